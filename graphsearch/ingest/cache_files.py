"""Structures that hold arrays, as MessagePack. Unlike a pickle, reading one runs no code."""

from collections.abc import Iterator
from pathlib import Path
from typing import IO, TypeVar

import msgspec
import numpy as np

T = TypeVar("T")

_ARRAY = 1
_TYPE_LENGTH = 3
"""As in ``<i4``."""


def _encode(value: object) -> object:
    if isinstance(value, np.ndarray):
        return msgspec.msgpack.Ext(_ARRAY, value.dtype.str.encode() + value.tobytes())
    if isinstance(value, str):  # an Iri
        return str(value)
    raise NotImplementedError(type(value))


def _decode(_: int, data: memoryview) -> object:
    return np.frombuffer(bytes(data[_TYPE_LENGTH:]), str(data[:_TYPE_LENGTH], "ascii"))


def append(structure: object, file: IO[bytes]) -> None:
    """Its arrays must have one dimension."""
    content = msgspec.msgpack.encode(structure, enc_hook=_encode)
    file.write(len(content).to_bytes(8, "little"))
    file.write(content)


def write(structure: object, path: Path) -> None:
    with path.open("wb") as file:
        append(structure, file)


def read_all(kind: type[T], path: Path) -> Iterator[T]:
    decoder = msgspec.msgpack.Decoder(kind, ext_hook=_decode)
    with path.open("rb") as file:
        while size := file.read(8):
            yield decoder.decode(file.read(int.from_bytes(size, "little")))


def read(kind: type[T], path: Path) -> T:
    (structure,) = read_all(kind, path)
    return structure
