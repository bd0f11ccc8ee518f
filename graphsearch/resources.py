"""Where the files that ship with the code are: in the wheel, or beside the package in a clone."""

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
    """The content of a TOML file in ``ontology/``. It is shared, so do not change it."""
    return tomllib.loads((ONTOLOGY / name).read_text(encoding="utf-8"))


@cache
def fingerprint() -> str:
    """Changes with any code or data that has a say in what a load makes of the records."""
    digest = blake2b(sys.version.encode(), digest_size=8)
    folders = ("analysis", "grouping", "index", "ingest", "loaders", "ontology", "storage")
    code = [*_PACKAGE.glob("*.py"), *(p for f in folders for p in _PACKAGE.glob(f"{f}/**/*.py"))]
    for path in sorted([*code, *ONTOLOGY.glob("*.*")]):
        digest.update(path.read_bytes())
    return digest.hexdigest()
