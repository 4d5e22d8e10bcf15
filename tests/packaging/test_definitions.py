"""The files that other programs read. These tests need no root."""

import re

import pytest
import yaml
from roots import run

from harness import binary, run_cli


def test_the_dockerfile_passes_hadolint(source):
    assert run("hadolint", "--failure-threshold", "style", source / "docker/Dockerfile") == ""


@pytest.mark.parametrize(
    ("schema", "file"), [("compose-spec", "docker/compose.yaml"), ("github-workflows", ".github/workflows/ci.yml")]
)
def test_the_file_fits_its_schema(source, schema, file):
    assert run("check-jsonschema", "--builtin-schema", f"vendor.{schema}", source / file).startswith("ok")


def test_the_supervisor_finds_one_addon_and_the_sources_beside_it(source):
    found = [path for path in source.glob("**/config.*") if path.suffix in (".yaml", ".yml", ".json")]
    assert found == [source / "config.yml"]
    assert yaml.safe_load((source / "repository.yaml").read_text())["name"]
    assert all((source / name).is_file() for name in ("Dockerfile", "DOCS.md", "translations/en.yaml"))


def test_the_addon_has_the_programs_version(source):
    version = re.search(r"(?m)^ +VERSION (\S+)", (source / "CMakeLists.txt").read_text())[1]
    assert yaml.safe_load((source / "config.yml").read_text())["version"] == version


def test_every_option_of_the_addon_has_a_label(source):
    labels = yaml.safe_load((source / "translations/en.yaml").read_text())["configuration"]
    schema = yaml.safe_load((source / "config.yml").read_text())["schema"]
    assert list(labels) == list(schema)
    for name, kind in schema.items():
        fields = kind[0] if isinstance(kind, list) else kind
        assert list(labels[name].get("fields", {})) == (list(fields) if isinstance(fields, dict) else [])


def test_the_packages_configuration_loads_with_its_examples_uncommented(source, tmp_path):
    text = (source / "packaging/sicp2mqtt.yaml").read_text().partition("\n\n")[2]
    text = re.sub(r"(?m)^#", "", text).replace("/var/lib/sicp2mqtt", str(tmp_path))
    refused = run_cli("check", "-c", "/dev/stdin", stdin=text)
    assert (refused.returncode, "needs http.token" in refused.stderr) == (2, True), "it must bring no usable token"
    done = run_cli("check", "-c", "/dev/stdin", stdin=text.replace("token: ''", "token: mine"))
    assert list(yaml.safe_load(done.stdout)["displays"]) == ["lobby", "wall_left", "wall_right"], done.stderr


@pytest.fixture(scope="module")
def flags():
    """{command: its flags}, as --help has them."""
    commands = re.findall(r"(?m)^  (\w+)  +\w", run_cli("--help").stdout)
    found = {}
    for command in commands:
        lines = re.findall(r"(?m)^ +(?:(-\w), )?(--[\w-]+)", run_cli(command, "--help").stdout)
        found[command] = {flag for line in lines for flag in line if flag}
    assert {"-c", "--config", "--broker"} < found["run"]
    return found


def test_the_manual_page_has_exactly_the_commands_and_flags_of_the_help(source, flags):
    done = run("man", "--warnings", "--encoding=ascii", "-l", source / "packaging/sicp2mqtt.1", status=None)
    assert (done.returncode, done.stderr) == (0, "")
    sections = dict(re.findall(r"(?ms)^([A-Z]+)$(.*?)(?=^\S)", done.stdout))
    assert re.findall(r"(?m)^ {7}(\w+)", sections["COMMANDS"]) == list(flags)
    heads = "\n".join(re.findall(r"(?m)^ {7}-.*", sections["OPTIONS"]))
    assert set(re.findall(r" (--?\w[\w-]*)", heads)) == set().union(*flags.values())


@pytest.fixture
def complete(source):
    def offered(*words):
        script = """source "$1"; shift; COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
                    _sicp2mqtt "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}" """
        return set(run("bash", "-c", script, "bash", source / "packaging/completion.bash", binary(), *words).split())

    return offered


def test_the_completion_has_exactly_the_commands_and_flags_of_the_help(complete, flags):
    assert complete("") == {*flags, "help"}
    assert complete("help", "") == set(flags)
    assert {command: complete(command, "-") for command in flags} == flags


def test_the_completion_offers_values_and_else_leaves_it_to_file_names(source, complete):
    assert complete("get", "--dialect", "") == {path.stem for path in source.glob("protocol/dialects/*.yaml")}
    assert complete("dialects", "pd") == {"pd-q"}
    assert complete("scan", "--baud", "1") == {"1200", "19200", "115200"}
    assert complete("run", "-c", "") == set()
