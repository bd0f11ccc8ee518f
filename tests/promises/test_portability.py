"""The source avoids what newer Pythons have changed, and explains itself on other systems."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import graphsearch
from graphsearch.cli import main
from tests.promises.test_interface import commands

pytestmark = pytest.mark.slow

# 3.14 evaluates annotations lazily and has a new Union: use get_type_hints, get_origin, get_args.
TYPING_INTERNALS = {"__annotations__", "__origin__", "__args__", "__metadata__", "_GenericAlias"}
# The default start method is forkserver from 3.14 on. loky's workers are the same everywhere.
START_METHODS = {"multiprocessing", "concurrent.futures.ProcessPoolExecutor"}
REMOVED = {"cgi", "distutils", "imghdr", "imp", "pipes", "pkg_resources", "typing.ByteString"}
REMOVED |= {"ast.Num", "ast.Str", "pkgutil.find_loader", "sqlite3.version"}

WITHOUT_POSIX = """
import sys
sys.modules.update(dict.fromkeys(["fcntl", "grp", "pwd", "resource", "termios"]))
from graphsearch.cli import main
main()
"""


def names_in(source):
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Attribute(value, name):
                yield from (name, f"{getattr(value, 'id', '')}.{name}")
            case ast.Import(aliases):
                yield from (alias.name.partition(".")[0] for alias in aliases)
            case ast.ImportFrom(str(module), aliases):
                yield module.partition(".")[0]
                yield from (f"{module}.{alias.name}" for alias in aliases)
            case ast.Constant(str(text)) if text in TYPING_INTERNALS:
                yield text


def test_nothing_is_used_that_python_3_12_to_3_14_changed():
    banned = TYPING_INTERNALS | START_METHODS | REMOVED
    for path in Path(graphsearch.__file__).parent.rglob("*.py"):
        assert not banned.intersection(names_in(path.read_text(encoding="utf-8"))), path


def run_without_posix(folder, *arguments):
    command = [sys.executable, "-c", WITHOUT_POSIX, *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


def test_help_works_without_fcntl(tmp_path):
    assert "Commands:" in run_without_posix(tmp_path, "--help").stdout


@pytest.mark.parametrize(("name", "command"), [pytest.param(*c, id=c[0]) for c in commands(main)])
def test_without_fcntl_every_command_says_what_is_missing(tmp_path, name, command):
    arguments = ["x" for parameter in command.params if parameter.required]
    result = run_without_posix(tmp_path, *name.split()[1:], *arguments)
    (message,) = result.stderr.splitlines()
    assert result.returncode == 1 and "fcntl" in message
