"""docs/dialects.md does what it says, and docs/displays.md is what the dialect files say."""

import re
import shlex
import shutil
import subprocess
import sys

from harness import DIALECTS, binary
from harness.process import ROOT

GUIDE = (ROOT / "docs" / "dialects.md").read_text(encoding="utf-8")
WALKTHROUGH = GUIDE.partition("\n## Reference")[0]
EXAMPLES = ROOT / "examples" / "dialects"
EXAMPLE = EXAMPLES / "tbx-2201.yaml"


def blocks(language, text):
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


def console_steps():
    """Each command with a pattern for its output, in which "…" stands for any lines."""
    for step in "".join(blocks("console", WALKTHROUGH)).split("$ sicp2mqtt ")[1:]:
        command, _, output = step.partition("\n")
        yield command, re.escape(output).replace(re.escape("…\n"), "(.*\n)*")


def test_the_guides_commands_print_what_it_shows(simulate, cli, tmp_path):
    shutil.copy(EXAMPLE, tmp_path)
    display = None
    for command, pattern in console_steps():
        if command.startswith("simulate "):
            _, _, file, _, address = shlex.split(command)
            display = simulate(tmp_path / file)
            assert re.match(pattern, display.log.replace(display.link, address))
            continue
        done = cli(*shlex.split(command.replace(address, display.link) if display else command))
        assert done.returncode == 0, done.stderr
        assert re.fullmatch(pattern, done.stdout), f"{command} printed {done.stdout}"

    assert display.sets() == ["A6 01 00 00 00 04 01 C0 32 50", "A6 01 00 00 00 06 01 66 FF C8 FF 0E"]


def test_the_guides_snippets_are_from_the_example_file():
    *snippets, _configuration = blocks("yaml", WALKTHROUGH)
    assert snippets
    assert [snippet for snippet in snippets if snippet not in EXAMPLE.read_text(encoding="utf-8")] == []


def test_the_guides_configuration_detects_and_drives_the_display(simulate, start_gateway, broker, mqtt):
    display = simulate(EXAMPLE)
    config = blocks("yaml", WALKTHROUGH)[-1].replace("192.0.2.10", f'"{display.link}"')
    start_gateway(config.replace(EXAMPLE.name, f'"{EXAMPLE}"'), "--broker", broker.url)

    mqtt.wait_state("kiosk", "model", "TBX-2201")
    detected = display.sync()
    assert mqtt.command("kiosk", "color_temperature", "warm")["status"] == "ok"
    assert display.sets(detected) == ["A6 01 00 00 00 04 01 34 20 B6"]


def test_the_references_rules_load(cli, tmp_path):
    file = tmp_path / "mine.yaml"
    file.write_text("name: mine\nextends: generic\n" + blocks("yaml", GUIDE)[-1], encoding="utf-8")
    assert cli("dialects", file).stdout.startswith("mine is valid.")


def test_the_references_editions_choose_the_bytes(simulate, cli, tmp_path):
    file = tmp_path / "mine.yaml"
    file.write_text("name: mine\nextends: generic\n" + blocks("yaml", GUIDE)[-2], encoding="utf-8")
    for version, frame in [("2.10", "A6 01 00 00 00 04 01 61 04 C7"), ("V2.03", "A6 01 00 00 00 04 01 61 01 C2")]:
        display = simulate(file, f"sicp_version={version}", "model=XY55A")
        assert cli("set", display.link, "--dialect", file, "fan=high").stdout == "fan: high\n"
        assert display.sets() == [frame]


def test_a_zero_bezel_wall_counts_fifteen_columns(simulate, cli):
    file = EXAMPLES / "philips-zero-bezel.yaml"
    display = simulate(file)
    done = cli("set", display.link, "--dialect", file, "tiling=ON", "tiling_columns=3", "tiling_rows=2")
    assert done.returncode == 0, done.stderr
    assert display.sets() == ["09 01 00 22 01 02 00 12 3B"]


def supported_displays(*arguments):
    command = [sys.executable, ROOT / "scripts" / "supported-displays", "--binary", binary(), *arguments]
    return subprocess.run(command, capture_output=True, encoding="utf-8")


def test_the_table_of_displays_is_current():
    done = supported_displays("--check")
    assert done.returncode == 0, done.stderr


def test_an_owner_finds_every_dialect_by_a_model():
    by_model = (ROOT / "docs" / "displays.md").read_text(encoding="utf-8").partition("<!--")[0]
    assert sorted(re.findall(r"\| \[`([\w-]+)`\]\(#\1\) \|", by_model)) == sorted([*DIALECTS, "generic"])


def test_a_stale_table_is_noticed_and_rewritten(tmp_path):
    current = (ROOT / "docs" / "displays.md").read_text(encoding="utf-8")
    page = tmp_path / "displays.md"
    page.write_text(current.replace("0…60", "0…61"), encoding="utf-8")

    assert "out of date" in supported_displays("--check", page).stderr
    assert supported_displays(page).returncode == 0
    assert page.read_text(encoding="utf-8") == current
