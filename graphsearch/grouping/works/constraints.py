"""The cannot-link constraints between works: what no amount of other evidence outweighs."""

from collections.abc import Hashable
from urllib.parse import urlsplit

from graphsearch.grouping.linkage.clustering import Constraints
from graphsearch.grouping.titles import parse_title
from graphsearch.grouping.works.candidates import WorkCandidate
from graphsearch.grouping.works.work_types import FILM


def constraints_of(candidate: WorkCandidate) -> Constraints:
    """Return a record's values of each kind of constraint. The kinds are worded for readers."""
    description, music = candidate.description, candidate.music
    is_film = candidate.scope.work_type == FILM
    single: dict[str, Hashable] = {
        "film or not": "film" if is_film else "other",
        "original or adaptation": candidate.derivation or "original",
        "part numbers": candidate.title.number,
        "numbers in a series": candidate.numbering,
        "levels": candidate.level,
        "dates in the uniform title": description.uniform_dates,
        "qualifiers of the uniform title": "" if is_film else candidate.qualifier,
    }
    if identifier := candidate.trusted_identifier:
        single[f"work identifiers of {urlsplit(identifier).netloc}"] = identifier
    if music:
        single |= {"opus numbers": music.opus, "keys": music.key}
        # "No. 2" of an opus may be "no. 8" of all the sonatas.
        single["numbers in the opus" if music.opus else "serial numbers"] = music.serial
        single |= {f"{siglum.upper()} numbers": number for siglum, number in music.catalogue}
    constraints = {kind: frozenset([value]) for kind, value in single.items() if value}
    parts = [parse_title(part.title)[0] for part in candidate.parts if candidate.is_omnibus]
    constraints["contents"] = frozenset([frozenset(parts)])
    if is_film and candidate.directors:
        constraints["directors"] = candidate.directors
    if is_film and (year := candidate.release_year):
        # Two pairs of years share one if the years differ by at most one, as countries' do.
        constraints["years of release"] = frozenset([year, year + 1])
    return constraints
