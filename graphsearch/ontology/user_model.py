"""The weights and thresholds of ranking, as ``gs:userModel`` states them."""

from dataclasses import dataclass, fields
from enum import IntFlag
from typing import Self

from graphsearch.ontology.source import ONTOLOGY, Source, expand


class Field(IntFlag):
    """Where a word stands. The first four can be asked for with a prefix, such as ``title:``."""

    TITLE = 1
    AUTHOR = 2
    SUBJECT = 4
    ISBN = 8
    OTHER = 16
    CLASS = 32


@dataclass(frozen=True)
class TextRule:
    field: Field
    weight: float
    names: bool


@dataclass(frozen=True)
class UserModel:
    """See ``ontology/frbr.ttl`` for the meaning of each number."""

    text: dict[str, TextRule]
    link_lengths: dict[str, float]
    work_share: float
    expression_share: float
    manifestation_share: float
    creator_share: float
    contributor_share: float
    subject_share: float
    saturation: float
    pooled_saturation: float
    resemblance_share: float
    length_penalty: float
    title_boost: float
    name_boost: float
    edition_boost: float
    derivative_factor: float
    name_share: float
    display_margin: float
    near_slop: float
    pair_gap: float
    pair_share: float

    @classmethod
    def read(cls, source: Source) -> Self:
        model = expand("gs:userModel")
        text = {
            source.value(rule, "sh:path"): TextRule(
                field=Field[source.value(rule, "gs:field").upper()],
                weight=float(source.value(rule, "gs:weight")),
                names=source.flag(rule, "gs:names"),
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
