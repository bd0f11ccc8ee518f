"""The limits on what one SPARQL query may cost, and on how many may run at once."""

from typing import Annotated

import msgspec
from msgspec import Meta

from graphsearch.errors import RequestError

_Seconds = Annotated[float, Meta(gt=0, le=10**6)]
_Count = Annotated[int, Meta(ge=1, le=10**9)]


class Limits(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """The limits on SPARQL queries. A value out of range raises ``RequestError``."""

    seconds: Annotated[_Seconds, Meta(description="The time that a query may take.")] = 30
    memory_mb: Annotated[
        int, Meta(ge=256, le=10**9), Meta(description="The memory of a query's process.")
    ] = 1024
    query_length: Annotated[_Count, Meta(description="The characters in a query.")] = 100_000
    nesting: Annotated[_Count, Meta(description="The depth of a query's brackets.")] = 64
    result_mb: Annotated[_Count, Meta(description="The size of an answer.")] = 32
    searches: Annotated[_Count, Meta(description="The text searches in a query.")] = 8
    search_rows: Annotated[_Count, Meta(description="The rows from a query's text searches.")] = (
        100_000
    )
    running: Annotated[_Count, Meta(description="Queries at once, in each server process.")] = 2
    waiting: Annotated[
        int, Meta(ge=0, le=1000), Meta(description="Queries that may wait for their turn.")
    ] = 6

    def __post_init__(self) -> None:
        # msgspec checks what it decodes, but not what a program passes.
        for field in msgspec.structs.fields(self):
            try:
                msgspec.convert(getattr(self, field.name), field.type)
            except msgspec.ValidationError as error:
                cause = str(error).replace("`", "").lower()
                raise RequestError(f"the SPARQL limit {field.name}: {cause}") from None
