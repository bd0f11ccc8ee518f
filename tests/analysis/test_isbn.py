"""The ISBN parser agrees with python-stdnum, which is too slow to use in a load."""

from random import Random

from stdnum import isbn as reference

from graphsearch.analysis import isbn


def test_validation_conversion_and_hyphens_agree_with_stdnum():
    random = Random(1)
    for prefix in ("", "978", "979", "977") * 25:
        for check_digit in "0123456789X":
            number = f"{prefix}{random.randrange(10**9):09}{check_digit}"
            is_valid = reference.is_valid(number)
            assert isbn.is_valid(number) == is_valid
            assert isbn.isbn13(number) == (reference.to_isbn13(number) if is_valid else None)
            assert isbn.hyphenate(number) == (reference.format(number) if is_valid else "")
            if is_valid and prefix != "979":
                assert isbn.equivalent_forms(number)[1] == reference.to_isbn10(number)


def test_an_isbn_is_found_among_other_text():
    assert isbn.isbn13("0-8065-1328-4 (pbk.)") == "9780806513287"
    assert isbn.transcribed("0-8065-1328-x (pbk.)") == "080651328X"
    assert isbn.compact_in_query("0-8065-1328-4 or 0-8065-1328-5") == "0806513284 or 0-8065-1328-5"
