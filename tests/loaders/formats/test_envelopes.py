from xml.sax.saxutils import escape

import pytest

from graphsearch import GraphsearchError
from tests.loaders import files
from tests.loaders.files import fields, oai_list, oai_record, pymarc_fields, read, record, sru, xml

BOOK = record("1", "Cats & <dogs> à Paris")
DIAGNOSTIC = (
    "<d:diagnostic><d:uri>info:srw/diagnostic/1/10</d:uri>"
    "<d:message>Query syntax error</d:message></d:diagnostic>"
)


@pytest.mark.parametrize(
    "pack", [str, escape, "<![CDATA[{}]]>".format, lambda x: escape(f'<?xml version="1.0"?>{x}')]
)
def test_sru_records_however_they_are_packed(tmp_path, pack):
    parsed_records = read(tmp_path, sru(pack(xml(BOOK)), pack(xml(BOOK))))
    assert [(fields(r), r.problems) for r in parsed_records] == [(pymarc_fields(BOOK), [])] * 2


def test_a_header_belongs_to_its_own_record_only(tmp_path):
    text = oai_list(oai_record("a&amp;b", BOOK), oai_record("gone")) + xml(BOOK)
    live, gone, plain = read(tmp_path, text)
    assert (live.oai_header.identifier, live.oai_header.deleted) == ("a&b", False)
    assert (gone.oai_header.identifier, gone.oai_header.deleted, gone.record) == (
        "gone",
        True,
        None,
    )
    assert plain.oai_header is None


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (files.oai_response('<error code="badArgument">No set</error>'), r"badArgument \(No set"),
        (sru(after=f"<s:diagnostics>{DIAGNOSTIC}</s:diagnostics>"), "Query syntax error"),
        ("<html><body>Sign in</body></html>", "no MARCXML record"),
        (f"<notes><!-- {xml(BOOK)} --></notes>", "no MARCXML record"),
    ],
)
def test_a_response_without_records_is_refused_with_the_cause(tmp_path, content, cause):
    with pytest.raises(GraphsearchError, match=cause):
        read(tmp_path, content)


@pytest.mark.parametrize(
    "content", [files.oai_response('<error code="noRecordsMatch"/>'), sru(), "<collection/>"]
)
def test_an_empty_answer_is_no_fault(tmp_path, content):
    (remark,) = read(tmp_path, content)
    assert (remark.text, remark.is_fault) == ("there are no records in it", False)


@pytest.mark.parametrize(
    ("content", "cause"), [(DIAGNOSTIC, "Query syntax"), ("<ead><title/></ead>", "no MARCXML")]
)
def test_something_else_in_a_records_place_is_accounted_for(tmp_path, content, cause):
    lost, kept = read(tmp_path, sru(content, xml(BOOK)))
    assert cause in lost.problems[0]
    assert fields(kept) == pymarc_fields(BOOK)


def test_a_file_that_is_cut_off_between_records_says_so(tmp_path):
    _, remark = read(tmp_path, xml(BOOK).removesuffix("</collection>"))
    assert remark.is_fault
    assert "cut off" in remark.text


def test_a_comment_that_never_ends_hides_no_later_record(tmp_path):
    lost, kept = read(tmp_path, xml(BOOK, BOOK).replace("V. H.", "<!--", 1))
    assert (lost.record, fields(kept)) == (None, pymarc_fields(BOOK))
