import pytest

from graphsearch.render.wording import respell


@pytest.mark.parametrize(
    ("q", "typed", "spelling", "expected"),
    [
        ('author:Tolkein "the ring"', "tolkein", "tolkien", 'author:tolkien "the ring"'),
        ('"lord of teh" teh', "lord of teh", "lord of the", '"lord of the" teh'),
        ("cta catalogue ctas", "cta", "cat", "cat catalogue ctas"),
        ("Orient, expres", "orient expres", "orient express", "orient express"),
    ],
)
def test_a_suggestion_changes_only_its_term(q, typed, spelling, expected):
    assert respell(q, typed, spelling) == expected
