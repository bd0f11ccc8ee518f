"""The manual's table of fields says what the code does.

Each tag gets a record with a marker in the first subfield that the table lists for it.
"""

import io
import re
from hashlib import blake2b
from pathlib import Path

import pytest

from graphsearch import resources
from graphsearch.ontology.terms import label
from tests.records import book, load_records

PAGE = (Path(__file__).parents[2] / "docs/library/marc.md").read_text(encoding="utf-8")
ROWS = re.findall(
    r"^\| ([\d, ]+) \|([\w ]*)\| ([a-z, ]+) \|", PAGE.split("## Every field")[1], re.M
)
FIELDS = [(tag, codes.strip()[:1], use) for tags, codes, use in ROWS for tag in tags.split(", ")]
# Fields that hold a number of a certain form.
NUMBERS = {
    "010": "2011987654",
    "019": "77665544",
    "020": "9780306406157",
    "022": "2049-3630",
    "023": "0378-5955",
    "776": "9781861972712",
}
DATA = {
    "264": "_1$b{}",
    "856": "40$uhttps://host.example/{}",
    "857": "40$uhttps://host.example/{}",
    "880": "__$6500-00$a{}",
    **dict.fromkeys(("800", "810", "811"), "1_$aMoor, Ann.$t{}"),
}


def marker(tag):
    digest = blake2b(tag.encode(), digest_size=10).digest()
    return NUMBERS.get(tag) or "".join("bcdfghjklmnpqrtvwxz"[byte % 19] for byte in digest)


def number(tag):
    return marker(tag) if tag == "001" else f"r{tag}"


def record(tag, code):
    if tag in ("001", "245"):
        return book(number(tag), marker(tag) if tag == "245" else "Tides")
    data = DATA.get(tag, f"__${code or 'a'}{{}}").format(marker(tag))
    return book(number(tag), f"Tides {tag}", None, f"{tag} {data}")


def tags(use):
    return [tag for tag, _, uses in FIELDS if use in uses]


@pytest.fixture(scope="module")
def catalog(tmp_path_factory):
    records = (record(tag, code) for tag, code, use in FIELDS if use != "read")
    return load_records(tmp_path_factory.mktemp("fields"), records)


def is_found(catalog, tag):
    results = catalog.search(marker(tag), display="manifestation", facets="none")["results"]
    return f"'{number(tag)}'" in repr(results)


def shown_text(catalog, work):
    """What the pages of a work, and of its version, edition and copies, have under a label."""
    expression = work["expressions"][0]
    entities = map(
        catalog.entity, (work["id"], expression["id"], expression["manifestations"][0]["id"])
    )
    shown = []
    for entity in entities:
        shown += [entity["title"], entity["links"], entity.get("items")]
        shown += [a["values"] for a in entity["attributes"] if label(a["property"])]
    return repr(shown).lower()


def test_each_tag_is_listed_once_and_no_note_is_missing():
    listed = [tag for tag, _, _ in FIELDS]
    assert len(listed) == len(set(listed))
    assert {use for _, _, use in FIELDS} <= {
        "shown, searched",
        "shown",
        "read",
        "private",
        "unused",
    }
    assert set(resources.read_toml("notes.toml")["fields"]) <= set(tags("shown"))


def test_exactly_the_searched_fields_are_found(catalog):
    found = {tag for tag in tags("shown") if is_found(catalog, tag)}
    assert sorted(found ^ set(tags("searched"))) == []


def test_the_shown_fields_are_shown(catalog):
    pages = [catalog.search(offset=n, limit=100, facets="none")["results"] for n in (0, 100, 200)]
    text = " ".join(shown_text(catalog, work) for page in pages for work in page)
    assert [tag for tag in tags("shown") if marker(tag) not in text] == []


def test_private_and_unused_fields_are_nowhere(catalog):
    dump = io.BytesIO()
    catalog.export(dump)
    text = dump.getvalue().decode().lower()
    assert marker("500") in text
    assert [tag for tag in tags("private") + tags("unused") if marker(tag) in text] == []
