"""Reads a book list: a table with a book in each row, which becomes a MARC 21 record.

``docs/library/book-lists.md`` describes the columns, and ``ontology/booklist.toml`` names them.
"""

from graphsearch.loaders.formats.booklist.columns import header_score
from graphsearch.loaders.formats.booklist.identity import Numbering
from graphsearch.loaders.formats.booklist.reader import Reader

__all__ = ["Numbering", "Reader", "header_score"]
