"""The user model: the weights and thresholds of ranking, read from ``ontology/frbr.ttl``."""

from dataclasses import dataclass, fields
from enum import IntFlag
from typing import Self

from graphsearch.ontology.reader import ONTOLOGY, TurtleGraph, expand


class Field(IntFlag):
    """A search field. A query can name the first four with a prefix, such as ``title:``."""

    TITLE = 1
    AUTHOR = 2
    SUBJECT = 4
    ISBN = 8
    OTHER = 16
    CLASS = 32  # a class number


@dataclass(frozen=True)
class TextRule:
    """How the literals of one property are indexed."""

    field: Field
    weight: float
    is_name: bool  # whether a value is a whole title or name of its entity


@dataclass(frozen=True)
class UserModel:
    """The ranking parameters. ``gs:userModel`` in ``ontology/frbr.ttl`` explains each one."""

    text: dict[str, TextRule]  # by property IRI
    link_lengths: dict[str, float]  # the cost of following each property in a graph search
    work_weight: float
    expression_weight: float
    manifestation_weight: float
    creator_weight: float
    contributor_weight: float
    subject_weight: float
    k1: float  # BM25's term-frequency saturation
    pooled_k1: float
    feedback_weight: float
    b: float  # BM25's length normalization
    title_boost: float
    name_boost: float
    edition_boost: float
    derivative_factor: float
    min_name_share: float
    display_margin: float
    near_slop: float
    pair_slop: float
    pair_weight: float

    @classmethod
    def read(cls, source: TurtleGraph) -> Self:
        """Read the model from the ontology, where ``title_boost`` is ``gs:titleBoost``."""
        model = expand("gs:userModel")
        text = {
            source.value(rule, "sh:path"): TextRule(
                field=Field[source.value(rule, "gs:field").upper()],
                weight=float(source.value(rule, "gs:weight")),
                is_name=source.flag(rule, "gs:isName"),
            )
            for rule in source.values(model, "gs:text")
        }
        lengths = {
            link: float(source.value(rule, "gs:length"))
            for rule in source.values(model, "gs:link")
            for link in source.subproperties(source.value(rule, "sh:path"))
        }
        numbers = {
            field.name: float(source.value(model, "gs:" + _camel_case(field.name)))
            for field in fields(cls)
            if field.type is float
        }
        return cls(text=text, link_lengths=lengths, **numbers)


def _camel_case(name: str) -> str:
    first, *rest = name.split("_")
    return first + "".join(map(str.capitalize, rest))


USER_MODEL = UserModel.read(ONTOLOGY)
