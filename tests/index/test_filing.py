import pytest

from graphsearch.index.filing import number_key, title_key


@pytest.mark.parametrize(
    ("key", "ordered"),
    [
        (title_key, ["9 tales", "101 tales", "20,000 tales", "Log", "Log 2", "Log 10", "Logs"]),
        (title_key, ["Log. Part one", "Log. Part 2", "Log. Part IX", "Log. Part 10"]),
        (number_key, ["vol. 1", "bk. 2", "2a", "2.5", "Book III", "four", "v. 10", "XL", "extra"]),
        (number_key, ["99-7", "99-12", "100-1"]),
    ],
)
def test_order(key, ordered):
    assert sorted(ordered, key=key, reverse=True) == ordered[::-1]
