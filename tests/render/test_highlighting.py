import lxml.html
import pytest
from hypothesis import given
from hypothesis import strategies as st

from graphsearch.analysis import tokenizer
from graphsearch.render.highlighting import Highlighter


def marked(shown, typed, forms=None, **options):
    term = {"text": typed, "correction": None, "forms": forms or tokenizer.tokenize(typed)}
    html = Highlighter([term], **options)(shown)
    paragraph = lxml.html.fromstring(f"<p>{html}</p>")
    assert paragraph.text_content() == shown
    assert {child.tag for child in paragraph} <= {"mark"}
    return [child.text for child in paragraph]


@pytest.mark.parametrize(
    ("shown", "typed", "expected"),
    [
        ("Cats, catalogues and a CAT", "cat", ["CAT"]),
        ("<b>amp</b> &amp; <mark>", "amp", ["amp", "amp"]),
        ("<mark>a</mark>", "mark", ["mark", "mark"]),
        ("E\u0301te\u0301, été", "été", ["E\u0301te\u0301", "été"]),
        ("‘God’s’ acre", "god's", ["God’s"]),
        ("İ ﬁne oﬃce, of\xadfice", "office", ["oﬃce", "of\xadfice"]),
        ("C, C++ and C#", "c++", ["C++"]),
        ("典字 新華字典 典", "字典", ["字典"]),
        ("ｶﾞｲﾄﾞとガイド", "ガイド", ["ｶﾞｲﾄﾞ", "ガイド"]),
        ("The story of The Who", "the who", ["The Who"]),
    ],
)
def test_what_is_marked(shown, typed, expected):
    assert marked(shown, typed) == expected


def test_a_phrase_is_marked_in_its_other_forms_and_synonyms():
    forms = ["motion", "picture", "pictures", "film"]
    shown = "Film: pictures of motion pictures"
    assert marked(shown, "motion picture", forms) == ["Film", "motion pictures"]


def test_words_that_need_only_be_near_are_marked_apart():
    assert marked("Peace after war", "war peace", near=True) == ["Peace", "war"]


@given(st.text(st.characters(exclude_categories=["Cc", "Cs", "Cn"])))
def test_a_word_is_found_after_any_text(before):
    assert marked(f"{before} , Zyzzyva, x", "zyzzyva") == ["Zyzzyva"]
