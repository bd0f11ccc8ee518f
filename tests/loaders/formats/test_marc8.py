import pytest

from tests.loaders.files import iso2709, read


def names(folder, *texts):
    fields = [(b"700", b"1 \x1fa" + text) for text in texts]
    content = iso2709([(b"001", b"1"), (b"245", b"00\x1faTides"), *fields], b"nam  22")
    (parsed,) = read(folder, content)
    return parsed.record.values("700", "a"), parsed.problems


@pytest.mark.parametrize(
    ("texts", "first"),
    [
        ([b"\xf6G\xf6halib"], "G\u0332h\u0332alib"),
        ([b"Tami\xf6l, Ku\xf2t\xf2ti"], "Tamil\u0332, Kuṭṭi"),
        ([b"Mar\xe2ia", b"Mari\xe2 a"], "María"),
        ([b"M\xe8uller", b"Mu\xe8ller", b"Mu\xe8ller"], "Müller"),
    ],
)
def test_rare_or_misplaced_accents_do_not_hide_marc8(tmp_path, texts, first):
    read_names, problems = names(tmp_path, *texts)
    assert (read_names[0], problems) == (first, [])


@pytest.mark.parametrize(
    "name", ["Höhne, Jörg", "Château, Irène", "Sáenz, Martín", "João Conceição", "Sjöström, Åsa"]
)
def test_windows_1252_under_a_marc8_leader_is_still_seen(tmp_path, name):
    warning = "the leader says MARC-8; read as Windows-1252"
    assert names(tmp_path, name.encode("cp1252")) == ([name], [warning])
