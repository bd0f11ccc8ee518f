"""The statements on uniform titles, original scripts, numbers in series, and serials' runs."""

from collections import Counter
from collections.abc import Iterable, Iterator

from graphsearch.analysis import tokenizer
from graphsearch.analysis.scripts import is_romanized
from graphsearch.grouping.works.preferred_title import replaced_title
from graphsearch.ingest.triples.batches import EntityRefs
from graphsearch.loaders.description import Attribute, Description, Name, Title
from graphsearch.ontology.terms import GS


def of_work(title: Title, records: list[Description], refs: EntityRefs) -> Iterator[Attribute]:
    """Yield a work's other titles, its number in each series, and its run."""
    if replaced := replaced_title(title, records):
        yield GS.known_as, replaced
    pairs = [pair for record in records for pair in record.original_script_titles]
    if pairs:
        # A translation's title is not the work's, so the romanized forms must agree.
        key = tokenizer.normalize(title.proper)
        forms = [(one.proper, other.proper) for one, other in pairs]
        forms += [(one.full, other.full) for one, other in pairs if one.subtitle]
        if originals := [
            text for romanized, text in forms if tokenizer.normalize(romanized) == key
        ]:
            yield GS.original_script_title, _commonest(originals)

    numbers: dict[str, list[str]] = {}
    for record in records:
        for series in record.series:
            if number := dict(record.series_numbers).get(series.title):
                numbers.setdefault(refs[series].iri, []).append(number)
    for iri, given in numbers.items():
        yield GS.series_number, f"{iri} {_commonest(given)}"

    if runs := [record.run for record in records if record.run]:
        first = min(runs, key=lambda run: (run.first, run.label))
        last = max(runs, key=lambda run: (run.last, run.label))
        ends = first.label.partition("-")[0], last.label.rpartition("-")[2]
        yield GS.run, "-".join(dict.fromkeys(ends))


def of_manifestation(record: Description) -> Iterator[Attribute]:
    """Yield the manifestation's title in its original script."""
    for romanized, original in record.original_script_titles:
        if romanized.full == record.title.full:
            yield GS.original_script_title, original.full
            return


def of_agent(names: list[Name]) -> Iterator[Attribute]:
    """Yield an agent's name in its original script. ``names`` has the most used first."""
    originals = (name.original_script for name in names if not is_romanized(name.original_script))
    if (original := next(originals, "")) and original != names[0].name:
        yield GS.original_script_name, original


def _commonest(texts: Iterable[str]) -> str:
    return Counter(sorted(texts)).most_common(1)[0][0]
