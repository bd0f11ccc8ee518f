"""Saving dataclasses of arrays to a folder, and mapping them back into memory."""

from dataclasses import fields, is_dataclass
from pathlib import Path
from tokenize import TokenError
from typing import Any, TypeVar, get_type_hints

import numpy as np
from numpy.typing import NDArray

from graphsearch.errors import DamageError

T = TypeVar("T")


def save(structure: Any, folder: Path, prefix: str = "") -> None:
    """Write a dataclass of arrays, or of such dataclasses, as one file an array."""
    for field in fields(structure):
        value = getattr(structure, field.name)
        if is_dataclass(value):
            save(value, folder, f"{prefix}{field.name}.")
        else:
            np.save(folder / f"{prefix}{field.name}.npy", value)


def load(structure: type[T], folder: Path, prefix: str = "") -> T:
    """Map what ``save`` wrote, read-only."""
    values: dict[str, Any] = {}
    for name, hint in get_type_hints(structure).items():
        if isinstance(hint, type) and is_dataclass(hint):
            values[name] = load(hint, folder, f"{prefix}{name}.")
        else:
            # A plain view: slicing an np.memmap costs several times as much.
            values[name] = np.asarray(_mapped(folder / f"{prefix}{name}.npy"))
    return structure(**values)


def _mapped(path: Path) -> NDArray[Any]:
    try:
        mapped: NDArray[Any] = np.load(path, mmap_mode="r")
    except (ValueError, EOFError, SyntaxError, TokenError):
        raise DamageError(f"{path} is not a whole array") from None
    except OSError as error:
        raise DamageError(f"cannot read {path}: {error.strerror}") from None
    return mapped
