"""Whatever is typed, a parser gives a result or a ``GraphsearchError``.

Inputs are samples with pieces cut, repeated and put in. ``FUZZ_ROUNDS=5000`` runs it for longer.
"""

import os
import random
import re
from contextlib import suppress

import msgspec
import pytest

from graphsearch import GraphsearchError, Limits
from graphsearch.analysis.tables.typed_files import read_text
from graphsearch.evaluation import grouping, trec
from graphsearch.grouping import corrections
from graphsearch.keyword import rankers
from graphsearch.keyword.query import gosee
from graphsearch.model.request import choices
from graphsearch.sparql.endpoint.guard import guard
from graphsearch.sparql.endpoint.tokens import tokenize

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "150"))

PIECES = [
    *"\"'“”«»()[]{}<>,;:.|=#\\/^@?$&*+-_ \t\r\n\0\x1a\x85\xa0\xad\u0301\u200b\u2028\ufeff",
    *"ßİıſ²٣１Ⅷ½字ーกﷺ😀\udcff",
    *("..", "nan", "inf", "1e999", "-1", "9" * 5000, "&#" + "9" * 5000, "l'" * 1200, "'''"),
    *("title:", "İSBN:", "sep=", "<top>", "\\u0053", "\\U00110000", "\\ud800", "service"),
]
ENCODINGS = ["utf-8"] * 4 + ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "cp932"]
QUERIES = [
    "PREFIX s: <urn:service#> SELECT * { s:a ?p 'a service'@en, _:service # service\n }",
    'ASK { SERVICE gs:search { ?w gs:matches "a"^^xsd:string ; gs:limit 3 ; gs:score ?s ;'
    " gs:filter 'year:1950..', 'language:eng' ; gs:level frbrer:C1002 . } }",
]


def mutants(*samples):
    chance = random.Random(samples[0])
    for _ in range(ROUNDS):
        text = chance.choice(samples)
        for _ in range(chance.randint(1, 4)):
            start = chance.randint(0, len(text))
            stop = start + chance.choice([0, 0, 1, 2, 8])
            piece = chance.choice([chance.choice(PIECES)] * 3 + ["", text[start:stop] * 3])
            text = text[:start] + piece + text[stop:]
        yield text, chance


def survives(read, *samples):
    """Some of the mutants must be read, or only the first check would have been tried."""
    answered = 0
    for text, chance in mutants(*samples):
        try:
            with suppress(GraphsearchError):
                read(text, chance)
                answered += 1
        except Exception as error:
            error.add_note(f"for {text[:500]!r}")
            raise
    assert answered


def test_queries(demo):
    def search(q, chance):
        match, display = (chance.choice(choices(name)[1:]) for name in ("match", "display"))
        msgspec.json.encode(demo.search(q, match=match, display=display, limit=2, facets="none"))
        demo.suggest(q)

    survives(search, 'title:"orient express" author:christie', "j.r.r. 1984 0-8065-1328-4 新華 c++")


def test_filters(demo):
    def search(text, _):
        msgspec.json.encode(demo.search(filter=text, limit=0, facets="index", bins=5))
        demo.search("java", facet_search=text, limit=0, facets="index")

    survives(search, "year:1950..1970", "language:eng", "author:<urn:a>", "topic:x")


def test_rankings():
    survives(
        lambda text, _: rankers.create_ranker(text),
        "bm25(k1=2, b=0.5)",
        "publications(matching=true)",
    )


def test_call_numbers(demo):
    survives(
        lambda text, _: demo.shelf(class_=text, limit=1), "823/.912 C55", "PR6005.H66 1934b v. 2"
    )


def test_ids_and_family_keys(demo):
    work = demo.search("orient express")["results"][0]["id"]
    key = demo.family(work)["children"][0]["key"]
    survives(lambda text, _: demo.family(work, node=text, levels="content", depth=0), key)
    survives(lambda text, _: demo.family(work, levels=text, depth=0), "content, language")
    survives(lambda text, _: demo.graph(work, text), f"{work} ^urn:a")
    survives(lambda text, _: (demo.cite(text), demo.resolve(text)), work)


def test_the_guard_leaves_no_service_and_accepts_its_own_output():
    def check(query, _):
        guarded = guard(query, Limits())
        written = guarded.text([[] for _ in guarded.searches])
        tokens = list(tokenize(written))
        assert "".join(token.text for token in tokens) == written
        assert not any(re.search("(?ai)service", t.text) for t in tokens if t.kind != "variable")
        assert guard(written, Limits()).searches == []

    survives(check, *QUERIES)


def read_corrections(path):
    return corrections.control_numbers(corrections.parse(read_text(path)))


def read_gosee(path):
    return gosee.check(path.parent)


@pytest.mark.parametrize(
    ("read", "samples"),
    [
        (read_corrections, ['# é\nmerge 1, "a b" annex/7\napart 1 2\n']),
        (read_gosee, ["stop: a é\nsame: a = b c\nphrase: a b, c d\nplain: a # b\n"]),
        (
            trec.read_topics,
            [
                "1\té a\n2\tb\n",
                'id,text\n1,"a, é"\n',
                "<top><num> Number: 1 <title> a &amp; é</top>",
            ],
        ),
        (trec.read_qrels, ["1 0 é 1\n1 0 b 2\n", "topic;record;grade\n1;é;1,0\n"]),
        (grouping.read_labels, ['record,work\n1,"a, é"\n2,b\n', "sep=;\nwork;record\né;1\n"]),
    ],
)
def test_typed_files(tmp_path, read, samples):
    def saved(text, chance):
        path = tmp_path / gosee.FILE_NAME
        path.write_bytes(text.encode(chance.choice(ENCODINGS), "replace"))
        read(path)

    survives(saved, *samples)
