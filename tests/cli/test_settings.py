import json

import pytest
from click.testing import CliRunner

from graphsearch.cli import main
from graphsearch.web import server

SETTINGS = """# The town's library
catalog = "books"
name = "Bibliothèque de Sète"
port = 8123
trust_proxy = true
sparql_seconds = 2.5
"""


@pytest.fixture
def served(demo, tmp_path, monkeypatch):
    """What ``serve`` would serve, and on which port; or its message."""
    (tmp_path / "books").symlink_to(demo.path)
    monkeypatch.setattr(server, "listen", lambda host, port: port)
    monkeypatch.setattr(server, "address", str)

    def served(content, *flags, **environment):
        found = []
        monkeypatch.setattr(server, "run", lambda site, port, _: found.append((site, port)))
        file = tmp_path / "library.toml"
        file.write_bytes(content if isinstance(content, bytes) else content.encode())
        result = CliRunner().invoke(
            main, ["serve", f"--config={file}", *flags], env=environment, catch_exceptions=False
        )
        return found[0] if found else result.output

    return served


def test_the_file_sets_what_flags_do(served, tmp_path):
    site, port = served(SETTINGS)
    assert (site.path, port) == (tmp_path / "books", 8123)
    assert site.branding.name == "Bibliothèque de Sète"
    assert (site.proxy.trusted, site.limits.seconds) == (True, 2.5)


def test_a_flag_beats_the_environment_which_beats_the_file(served):
    assert served(SETTINGS, GRAPHSEARCH_PORT="8124")[1] == 8124
    assert served(SETTINGS, "--port=8125", GRAPHSEARCH_PORT="8124")[1] == 8125
    assert not served(SETTINGS, GRAPHSEARCH_TRUST_PROXY="no")[0].proxy.trusted


def test_the_file_in_the_working_folder_is_read_by_every_command(demo, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "graphsearch.toml").write_text(SETTINGS.replace("books", str(demo.path)))
    assert json.loads(CliRunner().invoke(main, ["info", "--json"]).output) == demo.info()


@pytest.mark.parametrize(
    "saved",
    [
        SETTINGS.encode("utf-8-sig"),
        SETTINGS.encode("utf-16"),
        SETTINGS.encode("cp1252"),
        SETTINGS.replace("\n", "\r\n\r\n"),
        SETTINGS.replace("\n", "\r"),
        SETTINGS.replace("port", "PORT").replace("trust_proxy", "Trust-Proxy"),
        SETTINGS.replace("8123", '"8123"').replace("true", '"Yes"'),
    ],
)
def test_a_file_as_people_save_it(served, saved):
    assert served(saved) == served(SETTINGS)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Our settings\n" + SETTINGS, "line 1: expected '='"),
        ("\nport: 8123", "line 2: expected '='"),
        ("name = Town library", 'name = "text"'),
        ('name = "Town', "line 1: unterminated string"),
        ("prot = 1", "no setting 'prot'; did you mean port?"),
        ("[serve]\nport = 1", "no setting 'serve'"),
        ("port = 70000", "port: 70000 is not in the range"),
        ("port = 80.5", "port: '80.5' is not a valid integer"),
        ("port = [1]", "port takes one value"),
        ("port = 1\nPORT = 2", "port is set twice"),
        ('catalog = "a\\u0000"', "catalog"),
        pytest.param("port = " + "[" * 5000, "more than settings", id="nested"),
        pytest.param("#" * 70_000, "larger than 65,536 bytes", id="long"),
    ],
)
def test_a_mistake_names_the_file_and_the_cause(served, content, cause):
    (message,) = served(content).splitlines()
    assert "library.toml" in message and cause in message


def test_the_site_counts_facets_as_the_setting_says(served):
    assert served(SETTINGS)[0].facets == "index"
    assert served(SETTINGS + 'facets = "sparql"')[0].facets == "sparql"
    assert served(SETTINGS, GRAPHSEARCH_FACETS="sparql")[0].facets == "sparql"
    assert served(SETTINGS, "--facets=index", GRAPHSEARCH_FACETS="sparql")[0].facets == "index"
    assert "facets: 'none' is not one of" in served(SETTINGS + 'facets = "none"')


def test_a_search_counts_facets_as_the_setting_says_unless_it_says(demo, tmp_path):
    def counted_by(*flags, **environment):
        arguments = ["search", "quixote", "--json", f"--catalog={demo.path}", *flags]
        return json.loads(CliRunner().invoke(main, arguments, env=environment).stdout)["counted_by"]

    (tmp_path / "library.toml").write_text('facets = "sparql"')
    assert counted_by() == "index"
    assert counted_by(f"--config={tmp_path / 'library.toml'}") == "sparql"
    for flag, expected in (("auto", "sparql"), ("index", "index"), ("none", None)):
        assert counted_by(f"--facets={flag}", GRAPHSEARCH_FACETS="sparql") == expected
