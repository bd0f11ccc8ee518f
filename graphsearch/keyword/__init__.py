"""Keyword search: query processing, the inverted index, and the rankers that order the matches."""
