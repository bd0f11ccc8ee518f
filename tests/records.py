"""Small MARC records for tests, as mnemonic text."""

from graphsearch import Catalog


def book(number, title, author=None, *fields, year=2000, language="eng", kind="am", status="n"):
    """``title`` and ``author`` may go on with subfields; ``fields`` read like ``650 _0$aCats``."""
    fixed = f"000101s{year}".ljust(35) + language + " d"
    lines = [f"LDR 00000{status}{kind} a2200000 i 4500", f"001 {number}", f"008 {fixed}"]
    lines += [f"100 1_$a{author}"] if author else []
    lines += [f"245 10$a{title}"] if title else []
    text = ""
    for line in [*lines, *fields]:
        tag, data = line[:3], line[4:]
        if "$" in data:
            data = data[:2].replace("_", "\\") + data[2:]
        text += f"={tag}  {data}\n"
    return text


def load_records(folder, records):
    """Returns a new catalogue in the folder. ``catalog_of`` does this for a single test."""
    (folder / "records.mrk").write_text("\n".join(records), encoding="utf-8")
    catalog = Catalog(folder / "catalog")
    catalog.load(folder / "records.mrk")
    return catalog


def titles(result):
    return [unit["title"] for unit in result["results"]]


def records_of(unit):
    return {m["record"] for e in unit["expressions"] for m in e["manifestations"]}
