"""The public names, flags and routes. ``interface.txt`` only ever gains lines.

``python -m tests.promises.test_interface`` prints those that are to be added.
"""

import inspect
import re
from pathlib import Path

import click

import graphsearch
import graphsearch.ranking
import graphsearch.web
from graphsearch.cli import main
from graphsearch.cli.settings import Setting, settings_of

PROMISED = Path(__file__).with_name("interface.txt")
REFERENCE = (Path(__file__).parents[2] / "docs" / "reference.md").read_text(encoding="utf-8")
# A ranker is handed these, and never makes one.
HANDED = {
    "Question": "terms require_all display entities branches links counts lengths",
    "Hits": "text weight entities scores branches branch_scores",
}


def python_names():
    for module in (graphsearch, graphsearch.web, graphsearch.ranking):
        for name in module.__all__:
            thing, path = getattr(module, name), f"{module.__name__}.{name}"
            yield path
            if name in HANDED:
                fields = set(thing.__dataclass_fields__) & set(HANDED[name].split())
                yield from (f"{path}.{field}" for field in fields)
            elif name != "Ranker" and not name.endswith("Error"):
                yield from parameters(path, thing)
            if name in ("Catalog", "Progress"):
                for method in filter(lambda n: not n.startswith("_"), vars(thing)):
                    yield f"{path}.{method}"
                    yield from parameters(f"{path}.{method}", getattr(thing, method))


def parameters(path, function):
    for place, one in enumerate(inspect.signature(function).parameters.values()):
        position = f"{place}: " if one.kind == one.POSITIONAL_OR_KEYWORD else ""
        if one.name != "self":
            yield f"{path}({position}{one.replace(annotation=one.empty)})"


def commands(command=main, path="graphsearch"):
    if isinstance(command, click.Group):
        for name, below in command.commands.items():
            yield from commands(below, f"{path} {name}")
    else:
        yield path, command


def flags():
    for path, command in commands():
        arguments = [p.nargs for p in command.params if isinstance(p, click.Argument)]
        yield path + "".join(" ARGUMENT" if count == 1 else " ARGUMENT..." for count in arguments)
        for option in (p for p in command.params if isinstance(p, click.Option)):
            values = getattr(option.type, "choices", [""])
            yield from (f"{path} {flag} {v}".strip() for flag in option.opts for v in values)
            if option.envvar:
                yield f"environment {option.envvar}"
            if isinstance(option, Setting):
                yield f"setting {option.key}"


def routes():
    app = graphsearch.web.create_app("nowhere")
    for rule in app.url_map.iter_rules():
        path = re.sub(r"<[^<>]*:(\w+)>", r"<\1>", rule.rule)
        yield from (f"{method} {path}" for method in rule.methods - {"HEAD", "OPTIONS"})
    described = app.test_client().get("/openapi.json").json
    for path, operations in described["paths"].items():
        for parameter in operations.get("get", {}).get("parameters", ()):
            for value in parameter["schema"].get("enum", [""]):
                yield f"GET {path}?{parameter['name']}={value}"
    for name, schema in described["components"]["schemas"].items():
        yield from (f"JSON {name}.{field}" for field in schema.get("properties", ()))


def offered():
    rankings = (f"ranking {one['name']}" for one in graphsearch.Catalog("nowhere").rankings())
    return {*python_names(), *flags(), *routes(), *rankings}


def promised():
    return set(PROMISED.read_text(encoding="utf-8").splitlines())


def test_nothing_that_was_promised_has_gone():
    assert sorted(promised() - offered()) == []


def test_nothing_becomes_public_by_accident():
    assert sorted(offered() - promised()) == []


def test_the_reference_has_every_command_flag_setting_and_method():
    searching = {flag for one in main.commands["search"].params for flag in one.opts} - {"--json"}
    settings = list(settings_of(main))
    for path, command in commands():
        (row,) = re.findall(rf"^\| `{path.partition(' ')[2]}[ `].*", REFERENCE, re.M)[:1]
        options = [p for p in command.params if isinstance(p, click.Option) and p not in settings]
        assert not [p.opts for p in options if p.opts[0] not in searching and p.opts[0] not in row]
    methods = [name for name in vars(graphsearch.Catalog) if not name.startswith("_")]
    assert not [n for n in [*methods, *(s.key for s in settings)] if f"`{n}`" not in REFERENCE]


if __name__ == "__main__":
    print(*sorted(offered() - promised()), sep="\n")
