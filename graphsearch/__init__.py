"""A search engine for library catalogues that gathers editions under their works.

The names in ``__all__`` are public. Everything else may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from graphsearch.errors import GraphsearchError

if TYPE_CHECKING:
    from graphsearch.catalog import Catalog
    from graphsearch.model.limits import Limits
    from graphsearch.model.progress import Progress

__all__ = ["Catalog", "GraphsearchError", "Limits", "Progress"]

# Imported late, so that `graphsearch --help` does not wait for NumPy and Oxigraph.
_MODULES = {"Catalog": "catalog", "Limits": "model.limits", "Progress": "model.progress"}


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
