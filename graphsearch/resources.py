"""Locates the shipped data files: inside the wheel, or next to the package in a clone."""

import sys
import tomllib
from functools import cache
from hashlib import blake2b
from pathlib import Path
from typing import Any

_PACKAGE = Path(__file__).parent
_ROOT = _PACKAGE / "shipped" if (_PACKAGE / "shipped").is_dir() else _PACKAGE.parent

ONTOLOGY = _ROOT / "ontology"
SHAPES = ONTOLOGY / "shapes.ttl"
DEMO = _ROOT / "data" / "demo"
SPARQL_MANUAL = _ROOT / "docs" / "linked-data" / "sparql.md"


@cache
def read_toml(name: str) -> dict[str, Any]:
    """Return a parsed TOML file of ``ontology/``. The result is shared, so do not change it."""
    return tomllib.loads((ONTOLOGY / name).read_text(encoding="utf-8"))


@cache
def fingerprint() -> str:
    """Hash all code and data that affect a load's output, so that stale caches are noticed."""
    digest = blake2b(sys.version.encode(), digest_size=8)
    folders = ("analysis", "grouping", "index", "ingest", "loaders", "ontology", "storage")
    code = [*_PACKAGE.glob("*.py"), *(p for f in folders for p in _PACKAGE.glob(f"{f}/**/*.py"))]
    for path in sorted([*code, *ONTOLOGY.glob("*.*"), *ONTOLOGY.glob("linkage/*")]):
        digest.update(path.read_bytes())
    return digest.hexdigest()
