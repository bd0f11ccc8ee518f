import pytest

from graphsearch.analysis.tables import typed_files
from graphsearch.errors import SourceError

COLUMNS = ("record", "work")


def read(folder, content):
    path = folder / "table"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return [tuple(row.values()) for _, row in typed_files.read_table(str(path), COLUMNS)]


@pytest.mark.parametrize(
    "content",
    [
        "record\twork\n007\tÉté\n8\tNoël, hiver\n",
        "```tsv\nrecord\twork\n007\tE\u0301té\n8\t\x1b[1mNoël,\xa0hiver\x1b[0m\n```\n",
        'Labels\n\nRecord , Work\n="007", Été\n\n,\n8,"Noël, hiver" ',
        'sep=;\r\nwork;record;note\r\nÉté;\'007;"a\r\nb"\r\nNoël, hiver;8;\r\n'.encode("cp1252"),
        "record\twork\n007\tÉté\n\ufeffrecord\twork\n8\tNoël, hiver\n".encode("utf-16"),
    ],
)
def test_however_it_was_saved(tmp_path, content):
    assert read(tmp_path, content) == [("007", "Été"), ("8", "Noël, hiver")]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("1,a\n", "needs a header"),
        ("record,work\n1,Poems, new\n", "line 2: the row has more cells"),
        ('record,work\n1,a\n2,"b\n3,c\n', "line 3: a quotation mark"),
        ("record,work,Work\n1,a,b\n", "two columns are called work"),
        ("record,work\n9.91235E+14,a\n", "line 2: a spreadsheet has rounded"),
        (b"PK\x03\x04...", "save it as CSV"),
    ],
)
def test_what_could_be_misread_is_refused(tmp_path, content, cause):
    with pytest.raises(SourceError, match=cause):
        read(tmp_path, content)


def test_a_guessed_code_page_is_reported(tmp_path, caplog):
    read(tmp_path, "record,work\n1,Été\n")
    assert not caplog.messages
    read(tmp_path, "record,work\n1,Été\n".encode("cp1252"))
    assert "table: the text is not UTF-8; read as Windows-1252" in caplog.text


@pytest.mark.parametrize("content", ["same: à la, style", "1\tbrontë", "stop: é è"])
def test_a_lone_accent_is_read_as_western(tmp_path, content):
    (tmp_path / "list.txt").write_bytes(content.encode("cp1252"))
    assert typed_files.read_text(tmp_path / "list.txt") == content
