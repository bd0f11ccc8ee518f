"""Where a page lies among the results, and the way to the others."""

from dataclasses import dataclass

from graphsearch.web.pages.search_state import SearchState


@dataclass(frozen=True)
class Paging:
    state: SearchState
    total: int

    @property
    def current(self) -> int:
        """An offset inside a page counts as the page after it, so that one comes before."""
        return self._pages_for(self.state.request.offset) + 1

    @property
    def last(self) -> int:
        return self._pages_for(self.total)

    @property
    def numbers(self) -> list[int]:
        """The pages worth a link: both ends, and those beside this one."""
        near = {1, self.current - 1, self.current, self.current + 1, self.last}
        return sorted(number for number in near if 1 <= number <= self.last)

    def url(self, number: int) -> str:
        return self.state.changed(offset=(number - 1) * self.state.request.limit).url

    def _pages_for(self, results: int) -> int:
        limit = self.state.request.limit
        return -(-results // limit) if limit else 0
