"""Saves structures with NumPy arrays as MessagePack. Unlike a pickle, reading it runs no code."""

from collections.abc import Iterator
from pathlib import Path
from typing import IO, TypeVar

import msgspec
import numpy as np

T = TypeVar("T")

_ARRAY = 1  # the MessagePack extension code for an array
_DTYPE_LENGTH = 3  # an array's bytes begin with its dtype, such as "<i4"


def _encode(value: object) -> object:
    if isinstance(value, np.ndarray):
        return msgspec.msgpack.Ext(_ARRAY, value.dtype.str.encode() + value.tobytes())
    if isinstance(value, str):  # an Iri
        return str(value)
    raise NotImplementedError(type(value))


def _decode(_: int, data: memoryview) -> object:
    return np.frombuffer(bytes(data[_DTYPE_LENGTH:]), str(data[:_DTYPE_LENGTH], "ascii"))


def append(structure: object, file: IO[bytes]) -> None:
    """Append a structure to an open file. Its arrays must be one-dimensional."""
    content = msgspec.msgpack.encode(structure, enc_hook=_encode)
    file.write(len(content).to_bytes(8, "little"))
    file.write(content)


def write(structure: object, path: Path) -> None:
    """Write a file that holds one structure."""
    with path.open("wb") as file:
        append(structure, file)


def read_all(schema: type[T], path: Path) -> Iterator[T]:
    """Yield the structures in a file, in the order in which they were appended."""
    decoder = msgspec.msgpack.Decoder(schema, ext_hook=_decode)
    with path.open("rb") as file:
        while size := file.read(8):
            yield decoder.decode(file.read(int.from_bytes(size, "little")))


def read(schema: type[T], path: Path) -> T:
    """Read a file that holds one structure."""
    (structure,) = read_all(schema, path)
    return structure
