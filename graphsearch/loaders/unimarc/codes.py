"""The lists of ``ontology/unimarc.toml``."""

import tomllib

from graphsearch import resources
from graphsearch.analysis import tokenizer

_DATA = tomllib.loads((resources.ONTOLOGY / "unimarc.toml").read_text(encoding="utf-8"))

RELATORS: dict[str, str] = _DATA["relators"]
CONTENTS_LABELS = frozenset(map(tokenizer.normalize, _DATA["contents_labels"]))
