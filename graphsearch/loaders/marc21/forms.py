"""Reads the form of a work, such as "Poetry" or "Film", from a MARC 21 record."""

from collections.abc import Iterator
from functools import lru_cache

from graphsearch import resources
from graphsearch.loaders.marc21.fixed_fields import Material
from graphsearch.loaders.marc21.punctuation import trim
from graphsearch.loaders.record import Field, Record
from graphsearch.ontology.values import find_form, preferred_form

NONFICTION = "Non-fiction"

_CODES: dict[str, dict[str, str]] = resources.read_toml("marc21.toml")
_GENRES: dict[str, str] = resources.read_toml("forms.toml")["genres"]
_ANY_TEXT = "Text"  # a form that says no more than the content type


def forms(record: Record, materials: list[Material]) -> tuple[str, ...]:
    """Return the forms in 380. Unless one is known, add those of the codes and genre headings."""
    stated = [preferred_form(term) for term in map(trim, record.values("380", "a")) if term]
    if any(form != _ANY_TEXT and find_form(form) for form in stated):
        return tuple(dict.fromkeys(stated))
    inferred = list(filter(None, _coded_forms(record, materials)))
    is_text = record.leader[6] in "ati" and record.leader[7] != "s"
    if is_text and (genres := list(filter(None, map(_genre_form, record.get("655"))))):
        inferred = [form for form in inferred if form != NONFICTION] + genres
    return tuple(dict.fromkeys(stated + inferred))


@lru_cache(maxsize=4096)
def _genre_form(field: Field) -> str:
    if field.first("x"):  # "Poetry -- History and criticism"
        return ""
    term = trim(field.first("a"))
    is_fiction = term.endswith(" fiction") and not term.lower().endswith("non fiction")
    return "Fiction" if is_fiction else _GENRES.get(find_form(term), "")


def _coded_forms(record: Record, materials: list[Material]) -> Iterator[str | None]:
    if record.leader[7] == "s":
        yield "Periodical"
        return
    yield _CODES["form"].get(record.leader[6])
    for record_type, fixed in materials:
        if record_type == "i":  # a spoken recording
            yield from map(_CODES["recorded_text"].get, fixed[30:32])
        elif record_type in ("a", "t"):  # printed or manuscript text
            forms = [
                _CODES["literary_form"].get(fixed[33]),
                _CODES["biography"].get(fixed[34]),
                "Comics" if "6" in fixed[24:28] else None,
                "Thesis" if "m" in fixed[24:28] else None,
                "Conference papers" if fixed[29] == "1" else None,
            ]
            yield from forms if any(forms) or fixed[33] != "0" else [NONFICTION]  # 0: not fiction
