"""Reads the crosswalks, which map other RDF vocabularies to the catalogue's own terms.

The files are in ``ontology/crosswalks/``, where ``common.toml`` explains their format. A *meaning*
is what a source property is read as: a key of ``TERMS``, or a notion such as "name" or "creator".
"""

import re
import tomllib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any, NamedTuple

from graphsearch import resources
from graphsearch.errors import CatalogError
from graphsearch.ontology.reader import ONTOLOGY, expand
from graphsearch.ontology.roles import ROLES
from graphsearch.ontology.terms import Iri, Kind

TERMS = {
    **{
        ONTOLOGY.value(term, "gs:name"): Iri(term)
        for term in ONTOLOGY.subjects_with("gs:name")
        if ":" in term  # a facet has a name too, but no IRI
        and expand("owl:Class") not in ONTOLOGY.values(term, "rdf:type")
    },
    **{code: role.iri for code, role in ROLES.items()},
}
"""The catalogue's own properties, by the names that crosswalks use for them."""

_NOTIONS = {"preferred_name", "name", "label", "variant", "name_part", "manifested_in", "creator"}
_NOTIONS |= {"about", "category", "other_year", "broader"}
_STEP = re.compile(r"(\^?)(\w+:[\w.-]+)((?:\[!?\w+:[\w.-]+\])*)")  # ^prefix:name[Class][!Class]
_RDA = re.compile(r"(http://rdaregistry\.info/Elements/\w/)(?:object/|datatype/)?(\w+)(?:\.en)?")


class Step(NamedTuple):
    """One step of a property path, with the classes that its value must and must not have."""

    property: str
    backwards: bool
    required: frozenset[str]
    excluded: frozenset[str]


Path = tuple[Step, ...]


class Rule(NamedTuple):
    """A property path in a source vocabulary, and the meaning that it is read as."""

    path: Path
    meaning: str


class Qualified(NamedTuple):
    """A link through an intermediate node, such as a bf:Contribution with an agent and a role."""

    path: Path  # from the subject to the intermediate node
    target: Path  # from the intermediate node to the linked entity
    kind: Path  # from the intermediate node to the role or relationship
    otherwise: str  # the meaning if the node gives none


@dataclass
class Crosswalks:
    """All the crosswalks merged. Rules are keyed by the canonical IRI of their first step."""

    classes: dict[str, Kind | None]
    """The kind of entity for each class IRI; None for an agent that may be a person or a body."""
    rules: dict[str, list[Rule]]
    qualified: dict[str, list[Qualified]]
    names: dict[str, str]  # meanings by local name, for properties of no known vocabulary
    citation_classes: set[str]  # a node of these classes only cites a resource...
    signs_of_description: set[str]  # ...unless it has one of these properties
    languages: list[str]  # the preferred languages of labels, best first


@lru_cache(maxsize=1 << 14)
def canonical_iri(iri: str) -> str:
    """Return one form for the variants of a term's IRI: http or https, and RDA's aliases."""
    iri = iri.replace("https://", "http://", 1)
    if rda := _RDA.fullmatch(iri):
        return rda[1] + re.sub(r"The(?=[A-Z])|Agent", "", rda[2])
    return iri


@cache
def crosswalks() -> Crosswalks:
    """Read and merge all the crosswalk files. Raises ``CatalogError`` if one is invalid."""
    merged = Crosswalks({}, defaultdict(list), defaultdict(list), {}, set(), set(), [])
    for path in sorted((resources.ONTOLOGY / "crosswalks").glob("*.toml")):
        try:
            _merge_file(tomllib.loads(path.read_text(encoding="utf-8-sig")), merged)
        except KeyError as error:
            raise CatalogError(f"cannot read the crosswalk {path}: {error} is unknown") from None
        except (OSError, ValueError) as error:
            raise CatalogError(f"cannot read the crosswalk {path}: {error}") from None
    return merged


def _merge_file(file: dict[str, Any], merged: Crosswalks) -> None:
    prefixes = file.get("prefixes", {})
    for name, terms in file.get("classes", {}).items():
        kind = None if name == "agent" else Kind[name.upper()]
        merged.classes |= dict.fromkeys(_expand_all(terms, prefixes), kind)
    for table in ("properties", "aliases"):
        for meaning, paths in file.get(table, {}).items():
            for path in _parse_paths(paths, prefixes):
                merged.rules[path[0].property].append(Rule(path, _validate_meaning(meaning)))
    for link in file.get("qualified", ()):
        (target,) = _parse_paths(link["target"], prefixes)
        (role,) = _parse_paths(link["kind"], prefixes)
        for path in _parse_paths(link["path"], prefixes):
            qualified = Qualified(path, target, role, _validate_meaning(link["otherwise"]))
            merged.qualified[path[0].property].append(qualified)
    for meaning, names in file.get("names", {}).items():
        merged.names |= dict.fromkeys(names.split(), _validate_meaning(meaning))
    if citations := file.get("citations"):
        merged.citation_classes |= _expand_all(citations["classes"], prefixes)
        merged.signs_of_description |= _expand_all(citations["unless"], prefixes)
    merged.languages += [language.lower() for language in file.get("languages", ())]


def _validate_meaning(meaning: str) -> str:
    if meaning not in TERMS and meaning not in _NOTIONS:
        raise KeyError(meaning)
    return meaning


def _parse_paths(text: str, prefixes: dict[str, str]) -> Iterator[Path]:
    for path_text in text.split():
        path = tuple(_parse_step(step, prefixes) for step in path_text.split("/"))
        if len(path) > 1 and any(step.backwards for step in path):
            raise ValueError(f"only a path of one step can go backwards, not {path_text}")
        yield path


def _parse_step(text: str, prefixes: dict[str, str]) -> Step:
    if not (step := _STEP.fullmatch(text)):
        raise ValueError(f"{text!r} is not a step of a path")
    required, excluded = (
        frozenset(_expand(name, prefixes) for name in re.findall(pattern, step[3]))
        for pattern in (r"\[(\w.*?)\]", r"\[!(.*?)\]")
    )
    return Step(_expand(step[2], prefixes), bool(step[1]), required, excluded)


def _expand_all(names: str, prefixes: dict[str, str]) -> set[str]:
    return {_expand(name, prefixes) for name in names.split()}


def _expand(name: str, prefixes: dict[str, str]) -> str:
    prefix, _, local = name.partition(":")
    return canonical_iri(prefixes[prefix] + local)
