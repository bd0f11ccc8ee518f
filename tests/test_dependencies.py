import re
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def normal(requirement):
    return re.match(r"[\w-]+", requirement)[0].lower().replace("_", "-")


def test_each_is_bounded_both_ways():
    extras = [one for extra in PROJECT["optional-dependencies"].values() for one in extra]
    assert [r for r in PROJECT["dependencies"] + extras if ">=" not in r or "<" not in r] == []


def test_each_is_used_and_each_that_is_used_is_declared():
    source = "".join(path.read_text("utf-8") for path in (ROOT / "graphsearch").rglob("*.py"))
    modules, owners = (
        re.findall(r"^\s*(?:import|from) (\w+)", source, re.M),
        packages_distributions(),
    )
    used = {normal(owner) for module in modules for owner in owners.get(module, ())}
    required = set(map(normal, PROJECT["dependencies"]))
    extras = {
        normal(r) for name in ("eval", "dask") for r in PROJECT["optional-dependencies"][name]
    }
    assert required <= used
    assert used - required - extras <= {
        "graphsearch",
        "jinja2",
        "markupsafe",
        "werkzeug",
    }  # Flask's
