"""Dictionary-encoded batches of triples: the form in which a load sends, caches and diffs them."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import count
from typing import Any, Self

import msgspec
import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from graphsearch.index.arrays import Ints, Mask, hash_strings
from graphsearch.ontology import ntriples
from graphsearch.ontology.terms import Iri, Triple

NO_RECORD = 0
"""The source serial of triples that follow from the whole catalogue. Every load rebuilds them."""

_DECODER = msgspec.msgpack.Decoder(list[str])
_HASH_MULTIPLIERS = np.array([0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F], np.uint64).view(np.int64)


class TermDictionary(msgspec.Struct, frozen=True):
    """Distinct strings, which stay packed until they are needed and are compared by hash."""

    packed: bytes  # the list of strings, as MessagePack
    hashes: Ints

    @classmethod
    def of(cls, strings: list[str]) -> Self:
        """Pack and hash the strings."""
        return cls(msgspec.msgpack.encode(strings), hash_strings(strings))

    def __len__(self) -> int:
        return len(self.hashes)

    def strings(self) -> NDArray[np.object_]:
        """Unpack the strings."""
        return np.array(_DECODER.decode(self.packed), object)

    def take(self, ids: Ints) -> Self:
        """Return a dictionary of the strings with these ids only."""
        return type(self)(msgspec.msgpack.encode(self.strings()[ids].tolist()), self.hashes[ids])


class TripleBatch(msgspec.Struct, frozen=True):
    """Triples as parallel arrays of ids, which refer to the batch's own dictionaries."""

    iris: TermDictionary
    texts: TermDictionary  # the lexical forms of the literals
    original_size: int
    """The number of triples that the dictionaries were built for."""
    columns: list[tuple[str, str | None]]
    """Each is a property IRI and its literals' language or datatype suffix (None for links)."""
    subjects: Ints
    column_ids: Ints  # each triple's position in columns
    objects: Ints
    """An IRI's id, or the complement (``~``) of a text's id. Either indexes a ``term_array``."""
    source_serials: Ints
    """The serial (integer id) of the record that each triple came from, or ``NO_RECORD``.

    Regrouping that record regenerates the triple.
    """

    @classmethod
    def of(cls, triples: Iterable[Triple], source_serials: Ints | int = NO_RECORD) -> Self:
        """Encode triples, given the source record of each or one for all."""
        iris: dict[str, int] = defaultdict(count().__next__)
        texts: dict[str, int] = defaultdict(count(-1, -1).__next__)
        columns: dict[tuple[str, str | None], int] = defaultdict(count().__next__)
        rows: list[int] = []
        for subject, link, value in triples:
            if type(value) is Iri:
                rows += iris[subject], columns[link, None], iris[value]
            elif type(value) is str:
                rows += iris[subject], columns[link, ""], texts[value]
            else:
                suffix = ntriples.literal_suffix(value)
                rows += iris[subject], columns[link, suffix], texts[str(value)]
        subjects, column_ids, objects = np.array(rows, np.int32).reshape(-1, 3).T
        return cls(
            iris=TermDictionary.of(list(map(str, iris))),
            texts=TermDictionary.of(list(texts)),
            original_size=len(subjects),
            columns=[(str(link), suffix) for link, suffix in columns],
            subjects=subjects,
            column_ids=column_ids,
            objects=objects,
            source_serials=np.full(len(subjects), source_serials, np.int32),
        )

    def __len__(self) -> int:
        return len(self.subjects)

    def select(self, chosen: Mask) -> Self:
        """Return the chosen triples. The dictionaries are compacted once under half remain."""
        arrays = self.subjects, self.column_ids, self.objects, self.source_serials
        rows = (array[chosen] for array in arrays)
        batch = type(self)(self.iris, self.texts, self.original_size, self.columns, *rows)
        if 2 * len(batch) >= self.original_size:
            return batch
        used, new_ids = np.unique(np.stack([batch.subjects, batch.objects]), return_inverse=True)
        subjects, objects = (new_ids - np.count_nonzero(used < 0)).astype(np.int32)
        iris, texts = self.iris.take(used[used >= 0]), self.texts.take(~used[used < 0][::-1])
        batch = replace(batch, subjects=subjects, objects=objects)
        return replace(batch, iris=iris, texts=texts, original_size=len(batch))

    def hashes(self) -> Ints:
        """Return a 64-bit hash of each triple, which is the same in any batch."""
        terms = term_array(self.iris.hashes, self.texts.hashes)
        columns = hash_strings(map(str, self.columns))[self.column_ids]
        subjects, objects = terms[self.subjects], terms[self.objects]
        mixed: Ints = (subjects * _HASH_MULTIPLIERS[0] ^ columns) * _HASH_MULTIPLIERS[1] + objects
        return mixed

    def to_ntriples(self) -> bytes:
        """Serialize the batch as N-Triples."""
        texts = np.array([*map(ntriples.term, self.texts.strings())], object)
        terms = term_array("<" + self.iris.strings() + ">", texts)
        links = np.array([f" <{link}> " for link, _ in self.columns], object)[self.column_ids]
        ends = np.array([f"{end or ''} .\n" for _, end in self.columns], object)[self.column_ids]
        lines = np.stack([terms[self.subjects], links, terms[self.objects], ends], axis=1)
        return "".join(lines.ravel().tolist()).encode()


def term_array(per_iri: NDArray[Any], per_text: NDArray[Any]) -> NDArray[Any]:
    """Join values per IRI and per text into one array that ``TripleBatch.objects`` can index."""
    return np.concatenate([per_iri, per_text[::-1]])
