"""Input at and past each limit. As a program, it loads them all under caps on memory and time."""

import gzip
import io
import itertools
import json
import os
import resource
import struct
import sys
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from random import Random
from threading import Thread
from typing import NamedTuple
from unittest import mock

from graphsearch import Catalog, GraphsearchError
from graphsearch.loaders.formats.spreadsheets import OLE_SIGNATURE
from graphsearch.loaders.rdf import document
from tests.loaders.files import WRITERS, iso2709, record, zipped
from tests.loaders.workbooks import edited, with_cell_at, xlsx
from tests.records import book

MEMORY_BYTES = 3 << 29
CPU_SECONDS = 120

LOADS = "loaded 1, with no warning"
RDF_LOADS = "the RDF describes no work"  # a warning, so it was loaded
EX = "http://example.org/"
RDF = f'<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="{EX}">'
FORMATS = ("iso2709", "marcxml", "json lines", "mnemonic", "aleph")
SAMPLES = {name: WRITERS[name](record()) for name in FORMATS}
SAMPLES["list"] = "Title,Author\nLes misérables,V. H.\n".encode()


def endless(beginning, filler):
    return itertools.chain([beginning], itertools.repeat(filler * (1 << 12)))


def with_text(format, text):
    return SAMPLES[format].replace(b"V. H.", text)


def fields(pattern, count):
    return [pattern.format(number) for number in range(count)]


def marc(*more):
    return book("1", "Tides", "Moor, Ann", *more)


def filler(characters):
    return [f"999 __$a{'x' * 99_993}"] * (characters // 100_000)


def nested(opening, closing, depth, middle=""):
    return opening * depth + middle + closing * depth


def marcxml_nested(depth):
    return with_text("marcxml", nested("<i>", "</i>", depth - 2).encode())


def rdfxml_nested(depth):
    return RDF + nested("<T><p>", "</p></T>", (depth - 2) // 2, "<T/>") + "</rdf:RDF>"


def with_entity(length, uses):
    doctype = f'<!DOCTYPE r [<!ENTITY a "{"x" * length}">]>'
    return f"{doctype}{RDF}<T><p>{'&a;' * uses}</p></T></rdf:RDF>"


def gzipped(content, times):
    return gzipped(gzip.compress(content), times - 1) if times else content


def swollen(megabytes, noise=0):
    """Copies of one record, mostly filler, in gzip members of a megabyte each."""
    one = iso2709([(b"001", b"1"), (b"245", b"00\x1faTides")]) + bytes(1 << 20)
    return gzip.compress(one + bytes(Random(1).choices(b" \t\0\x1a", k=noise))) * megabytes


def listing(count, name):
    """A zip that lists its one member many times."""
    archive = zipped({name: SAMPLES["iso2709"]})
    start, end = archive.index(b"PK\1\2"), archive.index(b"PK\5\6")
    entries = archive[start:end] * count
    return archive[:start] + entries + b"PK\5\6" + struct.pack("<8x2I2x", len(entries), start)


def packed_by(method):
    with zipfile.ZipFile(output := io.BytesIO(), "w", method) as archive:
        archive.writestr("a", SAMPLES["iso2709"])
    return output.getvalue()


def overlapping_fields():
    return b"00000nam a2200000   4500" + b"500999900000" * 9999 + b"\x1e" + b"\x1fa" * 5000


def cases():
    """A name, what the outcome must say, and a function that gives the input."""
    no_record = "67,108,864 bytes without a readable record"
    for format in FORMATS:
        beginning = SAMPLES[format].partition(b"V. H.")[0]
        yield f"{format}, endless record", no_record, lambda b=beginning: endless(b, b"x" * 16)
        yield (
            f"{format}, endless blanks",
            no_record,
            lambda f=format: endless(SAMPLES[f], b" " * 16),
        )
        yield f"{format}, long", "record is longer", lambda f=format: with_text(f, b"x" * 9_000_000)
    yield "endless lines", "2,000,000 lines", lambda: endless(SAMPLES["marcxml"], b"text\n")
    yield (
        "endless rubbish",
        "100,000 records in a row",
        lambda: endless(SAMPLES["iso2709"], b"x\x1d"),
    )
    yield "only blanks", "bytes are blank", lambda: endless(b"", b" ")
    yield "blanks between", "loaded 1", lambda: (SAMPLES["iso2709"] + b" " * 40_000_000) * 2
    yield "open comments", "not well-formed", lambda: with_text("marcxml", b"<!--" * 100_000)
    yield "overlapping fields", "record is longer", overlapping_fields

    yield "list, endless row", "a line is longer", lambda: endless(SAMPLES["list"], b"x")
    yield "list, long row", "row is longer", lambda: with_text("list", b"x" * 100_000)
    yield "list, row within", LOADS, lambda: with_text("list", b"x" * 99_000)

    stray = 'title,author\n"Tides,Ann Moor\n' + "\n" * 2_000 + 'Reefs",Bo Lake\n'
    yield "list, open quote", "loaded 2", lambda: stray

    kbart = b"publication_title\ttitle_url\nTides\thttps://a.example/"
    yield "KBART, endless row", "a line is longer", lambda: endless(kbart, b"x")
    yield "KBART, long row", "row is longer", lambda: kbart + b"x" * 100_000
    yield "KBART within", LOADS, lambda: kbart

    workbook = xlsx([["Title"], ["Tides"]])
    yield "workbook within", LOADS, lambda: workbook
    yield "workbook, cells past", "20,000,000 cells", lambda: with_cell_at("T", 1_000_001)
    yield "workbook, last cell", "20,000,000 cells", lambda: with_cell_at("XFD", 1_048_576)
    yield "workbook, memory past", "bytes of memory", lambda: with_cell_at("CA", 1_000_000)
    yield (
        "workbook, zip bomb",
        "more than 300 times its size",
        lambda: edited(workbook, b"</sheetData>", b" " * 70_000_000 + b"</sheetData>"),
    )
    yield "endless .xls", "larger than 536,870,912", lambda: endless(OLE_SIGNATURE, bytes(256))

    yield "text past", "longer than 2,000,000", lambda: marc(*filler(2_000_000))
    yield "text within", LOADS, lambda: marc(*filler(1_900_000))
    yield "field past", "field 520 is longer", lambda: marc(f"520 __$a{'x' * 99_994}")
    yield "field within", LOADS, lambda: marc(f"520 __$a{'x' * 99_993}")
    yield "fields past", "20,000 fields", lambda: marc(*fields("700 1_$aBerg, B{}", 19_997))
    yield "fields within", LOADS, lambda: marc(*fields("952 __$p{}", 19_996))
    credited = fields("700 1_$aBerg{}, Bo", 2000) + fields("508 __$aedited by Bo Berg{}", 2000)
    yield "names in prose", LOADS, lambda: marc(*credited)
    tied = fields("701 _1$6a01$aBerg{}", 2000) + fields("464 _1$tTide {}", 100)
    yield "UNIMARC scripts", LOADS, lambda: book("1", None, None, "200 1_$aTides", *tied)
    parts = fields("700 12$aMoor, Ann$tTide {}", 2000)
    yield "titles past", "may have 2,000", lambda: marc(*parts)
    yield "titles of a long record", "may have 198", lambda: marc(*parts[:200], *filler(10**6))
    translators = fields("700 1_$aBerg{}, Bo$4trl", 1000)
    yield "titles by names", "may have 250", lambda: marc(*parts[:250], *translators)
    yield "titles within", LOADS, lambda: marc(*fields("776 0_$tTide {}", 1999))

    yield "MARCXML depth past", "more than 10 deep", lambda: marcxml_nested(11)
    yield "MARCXML depth far past", "more than 10 deep", lambda: marcxml_nested(100_000)
    yield "MARCXML depth within", LOADS, lambda: marcxml_nested(10)
    for depth, outcome in ((100_000, "nested too deeply"), (500, LOADS)):
        deep = f', "x": {nested("[", "]", depth)}}}'.encode()
        yield f"JSON depth {depth}", outcome, lambda d=deep: SAMPLES["json lines"][:-1] + d
    for past, too_deep in enumerate((RDF_LOADS, "it is nested more than")):
        json_ld = f'{{"@id": "a", "{EX}p": {nested("[", "]", 127 + past, "1")}}}'
        turtle = f"<{EX}a> <{EX}p> 1 , {nested('(', ')', 100 + 9_901 * past)} ."
        yield f"RDF/XML depth {past}", too_deep, lambda p=past: rdfxml_nested(128 + 2 * p)
        yield f"JSON-LD depth {past}", too_deep, lambda text=json_ld: text
        yield f"Turtle depth {past}", too_deep, lambda text=turtle: text
    terms = {f"t{n}": f"t{n + 1}:x" for n in range(100_000)} | {"t100000": EX}
    defined = {"@context": terms, "@id": "a", "t0": 1}
    yield "context terms", "more than 128 other terms", lambda: json.dumps(defined)
    yield "triple terms", "more than 128 deep", lambda: "<a> <b> <c> , " + "<<( <a> <b> " * 90_000
    yield "entity past", "longer than 4,096", lambda: with_entity(4097, 1)
    yield "entities past", "would expand", lambda: with_entity(4096, 1_000_000)
    yield "entities within", RDF_LOADS, lambda: with_entity(4096, 200)

    yield "endless RDF", "536,870,912 characters", lambda: endless(b"<a> <b> <c> .", b" " * 16)
    yield "long literal", "16 MiB", lambda: f"<a> <b> <c> , '{'x' * 17_000_000}' ."
    prefix = f"@prefix e: <{EX}{'x' * 100_000}> . e:a e:p e:b"
    yield "long prefix", "triples spell more", lambda: prefix + " , e:b" * 100_000 + " ."
    yield "triples past", "triples, which are all held", lambda: "<a> a <c>" + ", 1" * 10_000 + " ."
    yield "triples within", RDF_LOADS, lambda: "<a> a <c>" + ", 1" * 9_999 + " ."

    grown = "more than 300 times its size; if that is right, unpack it first"
    yield "gzip past", grown, lambda: swollen(100)
    yield "gzip below the floor", "loaded 1", lambda: swollen(30)
    yield "gzip within", "loaded 1", lambda: swollen(70, noise=12_000)
    yield "nest past", grown, lambda: zipped(dict.fromkeys("abcdefgh", swollen(20, noise=12_000)))
    yield "packing past", "more than 4 times", lambda: gzipped(SAMPLES["iso2709"], 5)
    yield "packing within", LOADS, lambda: gzipped(SAMPLES["iso2709"], 4)
    yield "members past", "more than 200,000 files", lambda: listing(200_001, "a")
    yield "listing past", "list of files is longer", lambda: listing(600, "a" * 60_000)
    yield "bzip2 in a zip", "unpack it first", lambda: packed_by(zipfile.ZIP_BZIP2)

    spaces = gzip.compress(b" " * (1 << 20))
    yield "long response", "longer than 268,435,456", lambda: Answer("/oai", spaces * 4096)
    counted = b'{"results": {"bindings": [{"n": {"value": "5000001"}}]}}'
    yield "large endpoint", "triples, which are all held", lambda: Answer("/sparql", counted)


class Answer(NamedTuple):
    """What a server on loopback says to every request."""

    path: str
    body: bytes

    def served(self):
        body = self.body

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                self.wfile.write(b"HTTP/1.0 200 OK\r\n\r\n" + body)

        server = HTTPServer(("127.0.0.1", 0), Handler)
        Thread(target=server.serve_forever, daemon=True).start()
        os.environ["no_proxy"] = "127.0.0.1"
        return f"http://127.0.0.1:{server.server_port}{self.path}"


class Pipe(io.RawIOBase):
    def __init__(self, blocks):
        self._blocks, self._block = blocks, io.BytesIO()

    def readable(self):
        return True

    def readinto(self, buffer):
        while not (count := self._block.readinto(buffer)):
            self._block = io.BytesIO(next(self._blocks))
        return count


def outcome(content, folder):
    source = folder / "source"
    if isinstance(content, str | bytes):
        source.write_bytes(content.encode() if isinstance(content, str) else content)
    elif isinstance(content, Answer):
        source = content.served()
    else:
        source, sys.stdin = "-", io.TextIOWrapper(io.BufferedReader(Pipe(content)))
    try:
        report = Catalog(folder / "catalog").load(source)
    except GraphsearchError as error:
        return f"refused: {error}"
    finally:
        (folder / "source").unlink(missing_ok=True)
    return f"loaded {report['added']}, with {'; '.join(report['warnings'][:3]) or 'no warning'}"


def main(folder):
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, MEMORY_BYTES))
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
    for number, (name, _, make) in enumerate(cases()):
        (own := folder / str(number)).mkdir()
        with mock.patch.object(document, "MAX_TRIPLES", 10_000):  # the real one takes a minute
            print(json.dumps([name, outcome(make(), own)]), flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
