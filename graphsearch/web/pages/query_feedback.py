"""How a search's words were read, as the results page tells it."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from graphsearch.analysis import tokenizer as text
from graphsearch.keyword.query import parser
from graphsearch.model import SearchResult, TermCount
from graphsearch.web.pages.search_state import SearchState


class Missing(NamedTuple):
    text: str
    suggestions: dict[str, str]
    """For each other spelling, the URL of this search with it."""


@dataclass(frozen=True)
class Reading:
    state: SearchState
    result: SearchResult
    like: str
    """What the results are to be like; empty for a search by words alone."""

    @property
    def searched(self) -> list[TermCount]:
        return [term for term in self.result["terms"] if not term["ignored"]]

    @property
    def ignored(self) -> list[str]:
        return [term["text"] for term in self.result["terms"] if term["ignored"]]

    @property
    def missing(self) -> list[Missing]:
        """The words that were not found, and that nothing took the place of."""
        return [
            Missing(term["text"], self._suggestions(term))
            for term in self.searched
            if not term["count"] and not term["correction"]
        ]

    @property
    def other_corrections(self) -> dict[str, str]:
        """The spellings that were not taken."""
        corrected = (term for term in self.searched if term["correction"])
        return {word: url for term in corrected for word, url in self._suggestions(term).items()}

    @property
    def rest_begins(self) -> int | None:
        """The place on this page of the first result that matches less well than those before."""
        well, asked = self.result["well_matched"], self.state.request
        if not well or asked.sort != "relevance":
            return None
        return max(well - asked.offset, 0)

    def _suggestions(self, term: TermCount) -> dict[str, str]:
        return {
            word: self.state.changed(q=respelled(self.state.request.q, term["text"], word)).url
            for word in term["suggestions"]
            if word != term["correction"]
        }


def respelled(q: str, typed: str, spelling: str) -> str:
    """The query with one term spelled otherwise. Its prefixes and quotation marks stay."""
    terms, words = parser.parse(q), tuple(text.tokenize(spelling))
    if all(term.text != typed for term in terms):  # several terms were searched as one phrase
        return parser.written(terms).replace(typed, spelling)
    return parser.written([replace(t, words=words) if t.text == typed else t for t in terms])
