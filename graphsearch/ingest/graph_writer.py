"""The graph on its way to the store and the index."""

import gc
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

import numpy as np

from graphsearch.index import array_files
from graphsearch.index.arrays import Mask, concat, contains
from graphsearch.index.triple_batch import TripleBatch
from graphsearch.index.triple_table import TripleTable
from graphsearch.ingest import cache_files
from graphsearch.ingest.index_builder import INDEX_BUILDERS, IndexBuilder
from graphsearch.ingest.workers import Workers
from graphsearch.ontology.terms import Triple
from graphsearch.ontology.user_model import USER_MODEL
from graphsearch.sparql import writing
from graphsearch.storage.checksums import checksum
from graphsearch.storage.generations import Generation

PIECE_SIZE = 100_000
"""Triples."""
MOST_PATCHED = 0.1
"""The share of triples. Changing one in a store costs ten times what loading it in bulk does."""


class Output:
    """Keeps the pieces on disk: for the store and the index, and then for the next load."""

    def __init__(self, generation: Generation) -> None:
        self._generation, self._pieces = generation, _pieces_of(generation)
        self._pieces.touch()
        self._previous: Generation | None = None
        self._dropped = generation.cache / "dropped"
        self._carried = 0
        self.triples = 0

    def carry_over(self, previous: Generation, is_kept: Mask) -> None:
        """Begin with the previous triples whose origins are kept."""
        self._previous = previous
        with self._dropped.open("wb") as dropped:
            for piece in cache_files.read_all(TripleBatch, _pieces_of(previous)):
                kept = is_kept[piece.origins]
                if not kept.all():
                    cache_files.append(piece.only(~kept), dropped)
                if kept.any():
                    self.add(piece.only(kept))
                    self._carried += 1

    def add(self, piece: TripleBatch) -> None:
        with self._pieces.open("ab") as file:
            cache_files.append(piece, file)
        self.triples += len(piece)

    def add_all(self, triples: Iterable[Triple]) -> None:
        for piece in _cut(triples):
            self.add(piece)

    def add_new(self, triples: Iterable[Triple]) -> None:
        """Those that are not there yet: the index would count a repeated one twice."""
        for piece in _without(list(_cut(triples)), cache_files.read_all(TripleBatch, self._pieces)):
            self.add(piece)

    def finish(self, workers: Workers) -> None:
        """Make the store and the parts of the index, side by side."""
        gc.collect()  # also empties the free lists, so the workers get the memory of this process
        index, submit = self._generation.index, workers.executor.submit
        index.mkdir()
        tasks = [submit(self._store)]
        tasks += [submit(_index, build, self._pieces, index) for build in INDEX_BUILDERS]
        for task in tasks:
            task.result()
        self._dropped.unlink(missing_ok=True)

    def _store(self) -> None:
        if not (self._previous and self._patch(self._previous)):
            pieces = cache_files.read_all(TripleBatch, self._pieces)
            writing.load(self._generation.store, map(TripleBatch.ntriples, pieces))

    def _patch(self, previous: Generation) -> bool:
        """Whether few enough triples changed for this to be the quicker way."""
        old = list(cache_files.read_all(TripleBatch, self._dropped))
        new = list(islice(cache_files.read_all(TripleBatch, self._pieces), self._carried, None))
        gone, come = _without(old, new), _without(new, old)
        if sum(map(len, gone + come)) > MOST_PATCHED * self.triples:
            return False
        removed, added = (b"".join(map(TripleBatch.ntriples, pieces)) for pieces in (gone, come))
        writing.patch(self._generation.store, previous.store, removed, added)
        return True

    @property
    def digest(self) -> str:
        return checksum(self._pieces)


def _pieces_of(generation: Generation) -> Path:
    return generation.cache / "triples"


def _cut(triples: Iterable[Triple]) -> Iterator[TripleBatch]:
    remaining = iter(triples)
    while len(piece := TripleBatch.of(islice(remaining, PIECE_SIZE))):
        yield piece


def _without(pieces: list[TripleBatch], others: Iterable[TripleBatch]) -> list[TripleBatch]:
    hashes = concat(piece.hashes() for piece in pieces)
    order = np.argsort(hashes)  # sought in order, they are found several times faster
    is_new = np.empty(len(order), np.bool_)
    is_new[order] = ~contains(np.sort(concat(piece.hashes() for piece in others)), hashes[order])
    masks = np.split(is_new, np.cumsum(list(map(len, pieces)), dtype=int))
    return [piece.only(mask) for piece, mask in zip(pieces, masks, strict=False) if mask.any()]


def _index(build: IndexBuilder, pieces: Path, folder: Path) -> None:
    for name, part in build(TripleTable(cache_files.read_all(TripleBatch, pieces)), USER_MODEL):
        array_files.save(part, folder, f"{name}.")
