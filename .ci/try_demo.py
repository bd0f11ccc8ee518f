"""Run by a new environment's Python: start the demo, and use each kind of file that it ships."""

import json
import re
import subprocess
import sys
from pathlib import Path
from urllib.request import Request, urlopen

import graphsearch

assert Path(graphsearch.__file__).is_relative_to(sys.prefix), graphsearch.__file__
command = Path(sys.executable).with_name("graphsearch")


def get(url: str | Request) -> str:
    with urlopen(url, timeout=120) as response:
        return response.read().decode()


demo = [command, "demo", "--port=0", "--workers=1"]
with subprocess.Popen(demo, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as server:
    try:
        greeting = server.stderr.readline()
        assert greeting.startswith("Serving"), greeting + server.stderr.read()
        site = re.search(r"http://\S+", greeting)[0]
        found = json.loads(get(f"{site}api/search?q=orient+express"))
        assert "Orient Express" in found["results"][0]["title"]
        page = get(f"{site}search?q=don+quixote")
        assert "Cervantes" in page
        for file in re.findall(r'"/(static/[^"]+)"', page):
            assert get(site + file)
        assert "Orient Express" in get(f"{site}family?id={found['results'][0]['id']}")
        assert json.loads(get(f"{site}sparql?query=ASK%7B%3Fs%20a%20frbrer:C1001%7D"))["boolean"]
        assert "gs:search" in get(Request(f"{site}sparql", headers={"Accept": "text/html"}))
    finally:
        server.terminate()
assert server.returncode == 0
subprocess.run([command, "check", "--catalog=demo-catalog"], check=True, stdout=subprocess.DEVNULL)
