"""``groups --doubtful`` lists the closest calls, and each line that it offers reverses one."""

from click.testing import CliRunner

from graphsearch.cli import main
from tests.grouping.outcomes import partition, reason_of
from tests.records import book

IMPRINT = "260 __$bFen Press"
RECORDS = [
    book("1", "Weirs of the lower river country", "Reed, Una", IMPRINT),
    book("2", "Weirs of the lower river country revisited", "Reed, Una", IMPRINT),
    book("3", "=Salt roads of the inland trade", "Holm, Eva"),
    book("4 b", "=Salt roads of the inland trade, illustrated", "Holm, Eva", year=2010),
    book("5", "Tides", "Moor, Ann"),
    book("6", "Tides", "Moor, Ann", year=2001),
]


def test_each_offered_line_reverses_its_decision(catalog_of):
    catalog = catalog_of(*RECORDS)
    assert partition(catalog) == {"1 2", "3", "4 b", "5 6"}
    assert reason_of(catalog, 5) == "same title, same creator"
    calls = list(catalog.doubtful_groups())
    assert {call["decision"]: call["correction"] for call in calls} == {
        "one work": "apart main/1 main/2",
        "two works": 'merge main/3 "main/4 b"',
    }
    assert all("one title begins the other" in call["evidence"] for call in calls)

    (catalog.path / "corrections.txt").write_text("\n".join(call["correction"] for call in calls))
    catalog.rebuild()
    assert partition(catalog) == {"1", "2", "3 4 b", "5 6"}
    assert list(catalog.doubtful_groups()) == []


def test_the_command_lists_them_and_an_update_drops_a_stale_one(catalog_of):
    catalog = catalog_of(*RECORDS)
    catalog.delete(["2"])
    output = CliRunner().invoke(main, ["groups", "--doubtful", "--catalog", catalog.path]).output
    header, row = (line.split("\t") for line in output.splitlines())
    assert dict(zip(header, row, strict=True))["record"].startswith("Holm, Eva / =Salt roads")
