"""A work's expressions, gathered by content type and language."""

from collections import defaultdict
from dataclasses import dataclass

from graphsearch.model import Expression
from graphsearch.render.wording import version_label


@dataclass(frozen=True)
class VersionGroup:
    label: str
    expressions: list[Expression]

    @property
    def editions(self) -> int:
        return sum(expression["manifestation_count"] for expression in self.expressions)


def grouped(expressions: list[Expression]) -> list[VersionGroup]:
    """The group with the most editions first."""
    by_label = defaultdict(list)
    for expression in expressions:
        by_label[version_label(expression)].append(expression)
    groups = [VersionGroup(label, members) for label, members in by_label.items()]
    return sorted(groups, key=lambda group: -group.editions)
