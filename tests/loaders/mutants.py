"""Damaged copies of sound files, for fuzzing."""

import re

from tests.loaders.files import WRITERS, iso2709, record

SPLINTERS = [
    *(
        bytes([byte])
        for byte in b"\x00\x1b\x1d\x1e\x1f\r\n\t \"'\\$=,;:.()[]{}<>&#/-0a\x88\xe2\xff"
    ),
    *b"\x1b$1 \x1b(N \x1b)Q \x1bs \xef\xbb\xbf \xed\xa0\x80 \xef\xbf\xbe \xc3\x82\xc2\x85".split(),
    *b"<!-- --> <![CDATA[ ]]> <record> </record> <?x?> &#0; &#xD800; &#x110000; &amp;".split(),
    *b"{esc} {U+FFFF} {1F} {acute} \\ud800 \\u0000 null 1e999 $$ $6 $1 $t 9.7E+12 <br>".split(),
    *b'<< >> _: ^^ @en "@id" "@type" "@list" "@context" %zz 0000 99999'.split(),
    *(text.encode() for text in ("²", "٣", "İ", "ß", "\u2028", "\xa0", "\u0301", "\x98", "字")),
]
TAGS = (
    b"000 001 003 006 007 008 010 020 041 100 101 105 110 111 115 130 181 200 210 240 245 246 260 "
    b"327 336 410 423 461 464 490 500 505 511 600 604 650 700 701 710 730 773 830 852 856 880"
).split()

_BOOKS = [record("1"), record("2", "Hamlet ; and, Macbeth", "Shakespeare, W., 1564-1616")]
_RDF = 'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"'
_FRBR = "http://purl.org/vocab/frbr/core#"

SEEDS = {name: write(*_BOOKS) for name, write in WRITERS.items()} | {
    "MARC-8": iso2709(
        [
            (b"001", b"8"),
            (b"100", b"1 \x1faTolsto\xe6i, Lev,\x1fd1828-1910.\x1f6880-01\x1f0(DLC)n 79"),
            (
                b"245",
                b"14\x1faThe \xa1\xe2od\xe2z :\x1fb\x1b(NMIR\x1b(B /\x1fctranslated by A. Moor.",
            ),
            (b"500", b"  \x1faTranslation of: \x1b$1!0!!0#\x1b(B. SiO\x1bb2\x1bs &#x0416;"),
            (b"505", b"00\x1fa1. Ebb -- 2. Flow\x1ftNeap /\x1frBo Berg"),
            (b"650", b" 0\x1faTides\x1fzNorway\x1fvFiction."),
            (b"700", b"12\x1fiSequel to:\x1faBerg, Bo.\x1ftEbb.\x1flEnglish"),
            (b"773", b"0 \x1faBerg, Bo, 1950-\x1ftWorks\x1fw(OCoLC)1\x1fz0806513284"),
            (b"856", b"40\x1fuhttps://library.example/8"),
        ],
        b"nam  22",
    ),
    "UNIMARC": iso2709(
        [
            (b"001", b"9"),
            (b"100", b"  \x1fa20000101d1862    m  y0frey0103    ba"),
            (b"101", b"1 \x1fafre\x1fceng"),
            (b"200", b"1 \x1f6a01\x1fa\x88Les \x89mis\xc2erables\x1feroman\x1ffV. Hugo"),
            (b"327", b"  \x1faContient : Fantine ; Cosette"),
            (b"461", b" 1\x1f1001x1\x1f12001 \x1fa\xeauvres\x1fv2\x1f1700 1\x1faHugo"),
            (b"606", b"  \x1faPauvres\x1fyFrance\x1f3123"),
            (b"700", b" 1\x1faHugo\x1fbVictor\x1ff1802-1885\x1f4070"),
            (b"710", b"12\x1faColloque\x1fd3\x1feParis"),
        ],
        b"nam0 22",
    ),
    "list": (
        "Id,Title,Author,Translator,Year,Language,ISBN,Tags,Summary,Pages,Shelf\n"
        '1,"Sult (Byen, #1)","Hamsun, Knut (1859-1952)",Ann Moor & Bo Berg,1890,nor; English,'
        '="0806513284","Hunger, Oslo",<p>Été<br>x</p>,"1,000",3\n'
        ",Pan: af Glahns papirer,J. R. van Dine Jr. (editor),,c1894,de,9780806513287,,,,\n"
    ).encode(),
    "copies": (
        b"biblionumber,Title,Imprint,Item type,Journal,Issue,Shelf,Barcode\n"
        b'1,Ebb [DVD] [North],"Oslo: Reef, 1987",,,,551.4 MOO,1; 2\n1,,,,,,Hall,3.1E+13\n'
        b'2,Flow,"Reef (1987), Edition: 2, 9 pages",journalArticle,Sea,2,,\n,Total,,,,,,3\n'
    ),
    "KBART": (
        b"publication_title\tprint_identifier\tdate_first_issue_online\tdate_last_issue_online"
        b"\ttitle_url\tfirst_author\tembargo_info\n"
        b"Sea &amp; sky\t0378-5955\t1968\t1990-01\thttps://a.example/\t\tP1Y\n"
        b"Sea &amp; sky\t0378-5955\t1995\t\thttps://b.example/\t\tR2M;P3D\n"
        b"Ebb: a log\t0806513284\t2001\t\thttps://c.example/\tMoor\t\n"
    ),
    "Turtle": (
        f"@prefix f: <{_FRBR}> . @prefix d: <http://purl.org/dc/terms/> .\n"
        '<#w> a f:Work ; d:title "Été"@fr ; d:creator [ d:title """Bo""" ] ; f:realization <#e> .\n'
        "<#e> d:language 'fre' ; d:issued 1999 ; d:subject ( <urn:x:a> \"A--B\"^^d:LCSH ) ."
    ).encode(),
    "RDF/XML": (
        f'<!DOCTYPE r [<!ENTITY f "{_FRBR}">]><rdf:RDF {_RDF} xmlns:f="&f;">\n'
        '<f:Work rdf:about="&f;w"><f:title xml:lang="fr">Été</f:title>\n'
        '<f:realization rdf:nodeID="e"/><f:note rdf:parseType="Literal"><b>x</b></f:note>'
        "</f:Work></rdf:RDF>"
    ).encode(),
    "JSON-LD": (
        f'{{"@context": {{"f": "{_FRBR}", "r": {{"@id": "f:realization", "@type": "@id"}}}},\n'
        '"@graph": [{"@id": "w", "@type": "f:Work", "r": ["e", "_:b"], "f:n": {"@list": [1.5]},\n'
        '"f:title": {"@value": "Été", "@language": "fr"}}]}'
    ).encode(),
}


def mutant(content, random):
    for _ in range(random.choice((1, 1, 2, 4))):
        at = random.randrange(len(content) + 1)
        end = at + random.choice((0, 0, 1, 1, 3, 12, 60))
        if random.random() < 0.3 and (parts := list(re.finditer(rb"[\w .]+", content))):
            at, end = random.choice(parts).span()
        source = random.randrange(len(content) + 1)
        choices = (
            b"",
            random.randbytes(1),
            random.choice(TAGS),
            random.choice(SPLINTERS),
            random.choice(SPLINTERS),
            content[source : source + random.randrange(40)],
        )
        content = content[:at] + random.choice(choices) + content[end:]
    return content


def refiled(sound, random):
    """The fields of a record under other tags, indicators and codes, as ISO 2709."""
    fields = []
    for field in sound.fields:
        tag, data = field[:3].encode(), field[3:].encode()
        if random.random() < 0.3:
            tag = random.choice(TAGS)
        if random.random() < 0.3:
            data = re.sub(rb"\x1f.", lambda _: b"\x1f%c" % random.choice(b"abcdtnp01346"), data)
        if random.random() < 0.3:
            data = mutant(data, random).translate(None, b"\x1d\x1e")
        fields.append((tag, data))
    return iso2709(fields, b"n%c%c a22" % (random.choice(b"acegijkmt"), random.choice(b"ams")))
