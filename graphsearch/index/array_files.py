"""Saves dataclasses of arrays as ``.npy`` files, and memory-maps them back."""

from dataclasses import fields, is_dataclass
from pathlib import Path
from tokenize import TokenError
from typing import Any, TypeVar, get_type_hints

import numpy as np
from numpy.typing import NDArray

from graphsearch.errors import DamageError

T = TypeVar("T")


def save(structure: Any, folder: Path, prefix: str = "") -> None:
    """Write each array of a nested dataclass to its own file, such as ``links.offsets.npy``."""
    for field in fields(structure):
        value = getattr(structure, field.name)
        if is_dataclass(value):
            save(value, folder, f"{prefix}{field.name}.")
        else:
            np.save(folder / f"{prefix}{field.name}.npy", value)


def load(structure: type[T], folder: Path, prefix: str = "") -> T:
    """Memory-map what ``save`` wrote, read-only. Raises ``DamageError`` for a damaged file."""
    values: dict[str, Any] = {}
    for name, hint in get_type_hints(structure).items():
        if isinstance(hint, type) and is_dataclass(hint):
            values[name] = load(hint, folder, f"{prefix}{name}.")
        else:
            values[name] = _memory_map(folder / f"{prefix}{name}.npy")
    return structure(**values)


def _memory_map(path: Path) -> NDArray[Any]:
    try:
        return np.asarray(np.load(path, mmap_mode="r"))  # a plain view slices several times faster
    except (ValueError, EOFError, SyntaxError, TokenError):
        raise DamageError(f"{path} is not a whole array") from None
    except OSError as error:
        raise DamageError(f"cannot read {path}: {error.strerror}") from None
