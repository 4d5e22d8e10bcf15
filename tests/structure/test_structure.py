"""The shape of the C code, as the compiler sees it. CTest runs this in the build folder."""

import graphlib
import json
import re
import shlex
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAHO, HTTP = "MQTTAsync.h", "microhttpd.h"
MODEL, WORKER, BROKER = "gateway/fleet/fleet.h", "gateway/worker/worker.h", "gateway/broker/broker.h"
MQTT, WEB, CLOCK = "gateway/mqtt/mqtt.h", "gateway/web/web.h", "gateway/base/clock.h"
FRAME, DISCOVERY = "protocol/wire/frame.h", "discovery/discovery.h"

# For each folder: a header that it may include, and those that it must not be able to.
BOUNDARIES = {
    "support": ("support/text.h", [FRAME, CLOCK]),
    "protocol": ("support/text.h", [CLOCK, DISCOVERY]),
    "discovery": (FRAME, [CLOCK, MODEL, PAHO]),
    "gateway/control": (FRAME, [WORKER, MODEL]),
    "gateway/fleet": (WORKER, [MQTT, BROKER, WEB, "gateway/json/value.h", DISCOVERY, PAHO, HTTP]),
    "gateway/json": (MODEL, [MQTT, BROKER, WEB, WORKER, PAHO, HTTP]),
    "gateway/mqtt": (BROKER, [WORKER, WEB, PAHO, HTTP]),
    "gateway/broker": (PAHO, [MODEL, MQTT, "gateway/control/view.h", HTTP]),
    "gateway/web": (HTTP, [MQTT, BROKER, WORKER, PAHO]),
}


def compile_commands():
    """{source, relative to the root: (words, object file)} for the product's C files."""
    found = {}
    for entry in json.loads(Path("compile_commands.json").read_text(encoding="utf-8")):
        source, words = Path(entry["file"]).resolve(), shlex.split(entry["command"])
        target = Path(entry["directory"], words[words.index("-o") + 1]).resolve()
        if source.is_relative_to(ROOT) and not target.is_relative_to(Path.cwd() / "tests"):
            found[str(source.relative_to(ROOT))] = (words, target)
    return found


def find_cycle(objects):
    """A list of files of which each uses a function or a variable of the next, the last being the first; or None."""
    owners, needs = {}, {}
    for source, path in objects.items():
        lines = subprocess.run(["nm", "-P", "-g", path], capture_output=True, text=True, check=True).stdout.splitlines()
        symbols = [line.split()[:2] for line in lines]
        needs[source] = {name for name, kind in symbols if kind == "U"}
        owners.update({name: source for name, kind in symbols if kind in "TDRB"})
    graph = {source: {owners[name] for name in names if name in owners} for source, names in needs.items()}
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        return error.args[1][::-1]
    return None


def can_include(words, header):
    """Whether a file with that compile command could."""
    paths = [word for before, word in zip(["", *words], words) if "-isystem" in (before, word) or word.startswith("-I")]
    command = [words[0], *paths, "-E", "-x", "c", "-"]
    return subprocess.run(command, input=f'#include "{header}"\n', capture_output=True, text=True).returncode == 0


class Structure(unittest.TestCase):
    def test_calls_between_files_run_one_way(self):
        objects = {source: target for source, (_, target) in compile_commands().items()}
        assert "gateway/fleet/fleet.c" in objects
        cycle = find_cycle(objects)
        assert cycle is None, f"these files call each other in a circle: {' -> '.join(cycle)}"

    def test_a_circle_of_calls_is_found(self):
        compiler = compile_commands()["support/text.c"][0][0]
        with tempfile.TemporaryDirectory() as folder:
            objects = {name: Path(folder, f"{name}.o") for name in "abc"}
            for caller, callee in "ab", "bc", "ca":
                code = f"void {callee}(void); void {caller}(void) {{ {callee}(); }}"
                subprocess.run([compiler, "-c", "-x", "c", "-o", objects[caller], "-"], input=code.encode(), check=True)
            assert set(find_cycle(objects)) == set("abc")

    def test_a_folder_cannot_include_what_it_must_not_know(self):
        commands = compile_commands()
        for folder, (allowed, forbidden) in BOUNDARIES.items():
            words = next(words for source, (words, _) in commands.items() if source.startswith(f"{folder}/"))
            assert all((ROOT / header).exists() for header in forbidden if "/" in header)
            within_reach = [header for header in [allowed, *forbidden] if can_include(words, header)]
            assert within_reach == [allowed], f"{folder}/ can include {within_reach}"

    def test_no_include_goes_round_the_boundaries(self):
        folders = "support", "protocol", "discovery", "simulator", "gateway"
        paths = [path for folder in folders for path in (ROOT / folder).rglob("*.[ch]")]
        by_path = re.compile(r'#\s*include\s*["<](/|.*\.\./)')
        offenders = [path for path in paths if by_path.search(path.read_text(encoding="utf-8"))]
        assert offenders == [], f"these include a header by a path that does not start at the root: {offenders}"


if __name__ == "__main__":
    unittest.main()
