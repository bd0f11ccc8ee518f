from graphsearch.analysis import markup


def test_html_may_hold_any_character():
    html = "\ufffe<p>1 < 2 &amp; <b>3</b></p><html>4<br>5"
    assert markup.plain_text(html) == "\ufffe1 < 2 & 3 4 5"


def test_a_reference_needs_its_semicolon_unless_lenient():
    assert markup.unescape("&eacute; ?a=1&copy=2") == "é ?a=1&copy=2"
    assert markup.unescape("&eacute; &copy 2", lenient=True) == "é © 2"


def test_an_endless_number_is_no_error():
    assert markup.unescape(endless := f"&#{'1' * 5000};") == endless
