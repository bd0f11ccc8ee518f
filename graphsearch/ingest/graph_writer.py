"""Collects the triples of a generation (a catalogue version), and writes its store and index."""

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

_FILE_NAME = "triples"
TRIPLES_PER_BATCH = 100_000
MAX_PATCHED_SHARE = 0.1
"""Above this share of changed triples, bulk loading wins: it is ten times faster per triple."""


class GraphWriter:
    """Spools batches of triples to a cache file, which the next load can also start from."""

    def __init__(self, generation: Generation) -> None:
        self._generation, self._path = generation, generation.cache / _FILE_NAME
        self._path.touch()
        self._previous: Generation | None = None
        self._dropped_path = generation.cache / "dropped"  # previous triples not carried over
        self._carried_count = 0  # how many batches came from the previous generation
        self.triple_count = 0

    def carry_over(self, previous: Generation, is_unchanged: Mask) -> None:
        """Start with the previous generation's triples from the records that are unchanged."""
        self._previous = previous
        with self._dropped_path.open("wb") as dropped:
            for batch in _read(previous.cache / _FILE_NAME):
                stays = is_unchanged[batch.source_serials]
                if not stays.all():
                    cache_files.append(batch.select(~stays), dropped)
                if stays.any():
                    self.add_batch(batch.select(stays))
                    self._carried_count += 1

    def add_batch(self, batch: TripleBatch) -> None:
        """Add a batch of triples."""
        with self._path.open("ab") as file:
            cache_files.append(batch, file)
        self.triple_count += len(batch)

    def add_triples(self, triples: Iterable[Triple]) -> None:
        """Add triples that belong to no one record. Every load makes these again."""
        for batch in _batched(triples):
            self.add_batch(batch)

    def add_missing(self, triples: Iterable[Triple]) -> None:
        """Add only the triples that are not there yet: the index would count a duplicate twice."""
        for batch in _difference(list(_batched(triples)), _read(self._path)):
            self.add_batch(batch)

    def finish(self, workers: Workers) -> None:
        """Write the store and the parts of the index, in parallel."""
        gc.collect()  # also empties the free lists, so the workers get the memory of this process
        index, submit = self._generation.index, workers.executor.submit
        index.mkdir()
        tasks = [submit(self._write_store)]
        tasks += [submit(_write_index, build, self._path, index) for build in INDEX_BUILDERS]
        for task in tasks:
            task.result()
        self._dropped_path.unlink(missing_ok=True)

    def _write_store(self) -> None:
        if not (self._previous and self._patch(self._previous)):
            ntriples = map(TripleBatch.to_ntriples, _read(self._path))
            writing.create_store(self._generation.store, ntriples)

    def _patch(self, previous: Generation) -> bool:
        """Make the store by patching the previous one, if that is quicker. Return True if done."""
        old = list(_read(self._dropped_path))
        new = list(islice(_read(self._path), self._carried_count, None))
        removed, added = _difference(old, new), _difference(new, old)
        if sum(map(len, removed + added)) > MAX_PATCHED_SHARE * self.triple_count:
            return False
        old_text, new_text = (b"".join(map(TripleBatch.to_ntriples, b)) for b in (removed, added))
        writing.patch_store(self._generation.store, previous.store, old_text, new_text)
        return True

    @property
    def digest(self) -> str:
        """A checksum of all the triples."""
        return checksum(self._path)


def _read(path: Path) -> Iterator[TripleBatch]:
    return cache_files.read_all(TripleBatch, path)


def _batched(triples: Iterable[Triple]) -> Iterator[TripleBatch]:
    remaining = iter(triples)
    while len(batch := TripleBatch.of(islice(remaining, TRIPLES_PER_BATCH))):
        yield batch


def _difference(batches: list[TripleBatch], others: Iterable[TripleBatch]) -> list[TripleBatch]:
    """Return the triples of ``batches`` that are not in ``others``."""
    hashes = concat(batch.hashes() for batch in batches)
    order = np.argsort(hashes)  # sorted lookups are several times faster
    is_new = np.empty(len(order), np.bool_)
    is_new[order] = ~contains(np.sort(concat(batch.hashes() for batch in others)), hashes[order])
    masks = np.split(is_new, np.cumsum(list(map(len, batches)), dtype=int))
    return [batch.select(mask) for batch, mask in zip(batches, masks, strict=False) if mask.any()]


def _write_index(build: IndexBuilder, path: Path, folder: Path) -> None:
    for name, part in build(TripleTable(_read(path)), USER_MODEL):
        array_files.save(part, folder, f"{name}.")
