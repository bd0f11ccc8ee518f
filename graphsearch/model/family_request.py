"""The request for a family: a tree of a work's versions, related works or author's works."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self

from msgspec import Meta

from graphsearch.errors import RequestError
from graphsearch.model.request import MAX_LIMIT, Logic, Request, Value, Values

View = Literal["versions", "related", "author"]

LEVELS: dict[View, tuple[str, ...]] = {
    "versions": ("language", "content", "version"),
    "related": ("relationship", "form"),
    "author": ("role", "form"),
}
"""What each view's tree is grouped by, level by level, in the default order."""


class FamilyRequest(Request, frozen=True, omit_defaults=True):
    """Which tree to build, and which node's editions or works to list."""

    id: Annotated[Value, Meta(description="An entity's IRI.")]
    view: Annotated[
        str,
        Meta(
            description="Which tree. The default is the first that the entity has.",
            extra_json_schema={"enum": ["", *LEVELS]},
        ),
    ] = ""
    levels: Annotated[
        str, Meta(max_length=100, description="The levels that come first: content,language.")
    ] = ""
    node: Annotated[str, Meta(max_length=1000, description="The key of the node to list.")] = ""
    agent: Annotated[Value, Meta(description="Which of a work's creators view=author shows.")] = ""
    filter: Annotated[Values, Meta(description="facet:value, as in a search.")] = ()
    logic: Annotated[Logic, Meta(description="How the filters combine.")] = "andor"
    depth: Annotated[
        int, Meta(ge=0, le=100, description="Levels that are opened below the listed node.")
    ] = 100
    fan_out: Annotated[
        int, Meta(ge=12, le=1000, description="Children per node; more are put into groups.")
    ] = 1000
    limit: Annotated[int, Meta(ge=0, le=MAX_LIMIT, description="Editions or works listed.")] = 25
    offset: Annotated[int, Meta(ge=0, le=10**9, description="Editions or works to skip.")] = 0

    @classmethod
    def parse(cls, parameters: Mapping[str, object]) -> Self:
        """Build a request, in which an empty value means the default. Raises ``RequestError``."""
        values = {name: value for name, value in parameters.items() if value not in (None, "")}
        if "id" not in values:
            raise RequestError("the parameter id is required")
        request = super().parse(values)
        if request.view not in ("", *LEVELS):
            raise RequestError(f"view must be one of: {', '.join(LEVELS)}")
        return request

    def level_order(self, view: View) -> tuple[str, ...]:
        """Return all of a view's levels, with the requested ones first."""
        requested = [name for part in self.levels.split(",") if (name := part.strip())]
        if not set(requested) <= set(LEVELS[view]):
            raise RequestError(f"levels of view={view} must be among: {', '.join(LEVELS[view])}")
        return tuple(dict.fromkeys([*requested, *LEVELS[view]]))
