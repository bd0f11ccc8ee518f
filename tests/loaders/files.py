"""Sample files, written by pymarc, and reading them back."""

import gzip
import io
import json
import unicodedata
import zipfile
from xml.sax.saxutils import escape

import pymarc

from graphsearch.loaders import sources


def record(number="1", title="Les misérables", author="Hugo, Victor"):
    made = pymarc.Record(leader="00000nam a2200000 i 4500")
    made.add_field(
        pymarc.Field("001", data=number),
        pymarc.Field("008", data="000101s1862".ljust(35) + "fre d"),
        pymarc.Field("100", ["1", " "], [pymarc.Subfield("a", author)]),
        pymarc.Field(
            "245", ["1", "0"], [pymarc.Subfield("a", title), pymarc.Subfield("c", "V. H.")]
        ),
    )
    return made


def iso2709(fields, leader=b"nam a22", length=len):
    """From raw bytes, for what pymarc would refuse to write."""
    directory = body = b""
    for tag, data in fields:
        directory += tag + b"%04d%05d" % (length(data) + 1, length(body))
        body += data + b"\x1e"
    base = 24 + len(directory) + 1
    head = b"%05d" % (base + length(body) + 1) + leader + b"%05d" % base + b" i 4500"
    return head + directory + b"\x1e" + body + b"\x1d"


def xml(*records):
    inner = "\n".join(pymarc.record_to_xml(one).decode() for one in records)
    return f'<collection xmlns="http://www.loc.gov/MARC21/slim">\n{inner}\n</collection>'


def read(folder, content, name="records"):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return list(sources.read(str(path), lambda _: None))


def fields(parsed):
    return [unicodedata.normalize("NFC", field) for field in parsed.record.fields]


def pymarc_fields(record):
    def flat(field):
        if field.is_control_field():
            return field.tag + field.data
        return (
            field.tag
            + "".join(field.indicators)
            + "".join(f"\x1f{c}{v}" for c, v in field.subfields)
        )

    return [unicodedata.normalize("NFC", flat(field)) for field in record.fields]


def marc_json(*records, between="\n", **options):
    return between.join(json.dumps(one.as_dict(), ensure_ascii=False, **options) for one in records)


def mrk(*records):
    return "\n".join(map(str, records))


def aleph(*records):
    lines = []
    for number, one in enumerate(records, 1):
        rows = [("FMT  ", "BK"), ("LDR  ", str(one.leader).replace(" ", "^"))]
        for field in pymarc_fields(one):
            if field.startswith("00"):
                rows.append((field[:3] + "  ", field[3:].replace(" ", "^")))
            else:
                rows.append((field[:5], field[5:].replace("\x1f", "$$")))
        lines += [f"{number:09} {tag} L {data}\n" for tag, data in rows]
    return "".join(lines)


def oai_record(identifier, one=None, *, deleted=False):
    """Without a record, a deleted header."""
    status = ' status="deleted"' if deleted or one is None else ""
    header = f"<header{status}><identifier>{identifier}</identifier></header>"
    metadata = f"<metadata>{pymarc.record_to_xml(one).decode()}</metadata>" if one else ""
    return f"<record>{header}{metadata}</record>\n"


def oai_response(content):
    return f'<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">\n{content}</OAI-PMH>'


def oai_list(*records, token=""):
    end = f'<resumptionToken cursor="0">{escape(token)}</resumptionToken>'
    return oai_response(f"<ListRecords>{''.join(records)}{end}</ListRecords>")


def sru(*contents, after=""):
    records = "".join(f"<s:record><s:recordData>{c}</s:recordData></s:record>\n" for c in contents)
    return f"<s:searchRetrieveResponse>\n{records}{after}</s:searchRetrieveResponse>"


def zipped(members):
    with zipfile.ZipFile(output := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return output.getvalue()


WRITERS = {
    "iso2709": lambda *records: b"".join(one.as_marc() for one in records),
    "marcxml": lambda *records: xml(*records).encode(),
    "json lines": lambda *records: marc_json(*records).encode(),
    "json array": lambda *records: f"[{marc_json(*records, between=',', indent=1)}]".encode(),
    "mnemonic": lambda *records: mrk(*records).encode(),
    "aleph": lambda *records: aleph(*records).encode(),
    "oai-pmh": lambda *records: oai_list(*map(oai_record, range(99), records)).encode(),
    "sru string": lambda *records: sru(*(escape(xml(one)) for one in records)).encode(),
    "gzip": lambda *records: gzip.compress(mrk(*records).encode(), mtime=0),
    "zip": lambda *records: zipped({f"{n}.mrc": one.as_marc() for n, one in enumerate(records)}),
}


def graph(catalog):
    catalog.export(output := io.BytesIO(), "ntriples")
    return set(output.getvalue().splitlines())


def numbers(catalog):
    return [group["record"] for group in catalog.groups()]
