"""Each limit on input, tried by a load in a process with caps on its memory and time."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from tests.loaders import extremes

pytestmark = pytest.mark.slow


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux caps a process's memory")
def test_input_past_a_limit_is_refused_and_input_within_it_loads(tmp_path):
    command = [sys.executable, "-m", extremes.__name__, tmp_path]
    child = subprocess.run(command, capture_output=True, text=True, cwd=Path(__file__).parents[2])
    outcomes = dict(map(json.loads, child.stdout.splitlines()))
    assert (child.returncode, child.stderr) == (0, ""), f"after {[*outcomes][-1:]}"
    wrong = {
        name: outcomes[name] for name, said, _ in extremes.cases() if said not in outcomes[name]
    }
    assert wrong == {}
