"""Triples as arrays: the form in which a load sends, keeps and compares them."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import count
from typing import Any, Self

import msgspec
import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from graphsearch.index.arrays import Ints, Mask, hashes_of
from graphsearch.ontology import ntriples
from graphsearch.ontology.terms import Iri, Triple

NO_RECORD = 0
"""The origin of triples that follow from the whole catalogue, and are made anew by every load."""

_STRINGS = msgspec.msgpack.Decoder(list[str])
_MIXERS = np.array([0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F], np.uint64).view(np.int64)


class TermDictionary(msgspec.Struct, frozen=True):
    """Distinct strings. They stay packed until asked for, and are compared by their hashes."""

    packed: bytes
    hashes: Ints

    @classmethod
    def of(cls, strings: list[str]) -> Self:
        return cls(msgspec.msgpack.encode(strings), hashes_of(strings))

    def __len__(self) -> int:
        return len(self.hashes)

    def strings(self) -> NDArray[np.object_]:
        return np.array(_STRINGS.decode(self.packed), object)

    def at(self, places: Ints) -> Self:
        return type(self)(
            msgspec.msgpack.encode(self.strings()[places].tolist()), self.hashes[places]
        )


class TripleBatch(msgspec.Struct, frozen=True):
    """Some triples, with their IRIs and texts numbered among themselves."""

    iris: TermDictionary
    texts: TermDictionary
    first_length: int
    """How many triples those terms were gathered for."""
    columns: list[tuple[str, str | None]]
    """A property, and the mark that follows its literals; None where it has IRIs."""
    subjects: Ints
    in_column: Ints
    objects: Ints
    """An IRI's number, or the complement of a text's: an index into ``joined`` arrays."""
    origins: Ints
    """Of each triple: the serial of a record. It is made anew whenever that is regrouped."""

    @classmethod
    def of(cls, triples: Iterable[Triple], origins: Ints | int = NO_RECORD) -> Self:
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
                rows += iris[subject], columns[link, ntriples.mark(value)], texts[str(value)]
        subjects, in_column, objects = np.array(rows, np.int32).reshape(-1, 3).T
        return cls(
            iris=TermDictionary.of(list(map(str, iris))),
            texts=TermDictionary.of(list(texts)),
            first_length=len(subjects),
            columns=[(str(link), mark) for link, mark in columns],
            subjects=subjects,
            in_column=in_column,
            objects=objects,
            origins=np.full(len(subjects), origins, np.int32),
        )

    def __len__(self) -> int:
        return len(self.subjects)

    def only(self, chosen: Mask) -> Self:
        """These triples. Terms that none uses are left out, once they are the greater part."""
        columns = ("subjects", "in_column", "objects", "origins")
        piece = replace(self, **{name: getattr(self, name)[chosen] for name in columns})
        if 2 * len(piece) >= self.first_length:
            return piece
        used, places = np.unique(np.stack([piece.subjects, piece.objects]), return_inverse=True)
        subjects, objects = (places - np.count_nonzero(used < 0)).astype(np.int32)
        iris, texts = self.iris.at(used[used >= 0]), self.texts.at(~used[used < 0][::-1])
        return replace(
            piece,
            iris=iris,
            texts=texts,
            first_length=len(piece),
            subjects=subjects,
            objects=objects,
        )

    def hashes(self) -> Ints:
        """Of each triple."""
        terms = joined(self.iris.hashes, self.texts.hashes)
        columns = hashes_of(map(str, self.columns))[self.in_column]
        subjects, objects = terms[self.subjects], terms[self.objects]
        mixed: Ints = (subjects * _MIXERS[0] ^ columns) * _MIXERS[1] + objects
        return mixed

    def ntriples(self) -> bytes:
        texts = np.array([*map(ntriples.term, self.texts.strings())], object)
        terms = joined("<" + self.iris.strings() + ">", texts)
        links = np.array([f" <{link}> " for link, _ in self.columns], object)[self.in_column]
        ends = np.array([f"{mark or ''} .\n" for _, mark in self.columns], object)[self.in_column]
        lines = np.stack([terms[self.subjects], links, terms[self.objects], ends], axis=1)
        return "".join(lines.ravel().tolist()).encode()


def joined(of_iris: NDArray[Any], of_texts: NDArray[Any]) -> NDArray[Any]:
    """One array for a piece's ``objects`` to index, from what is known of each kind of term."""
    return np.concatenate([of_iris, of_texts[::-1]])
