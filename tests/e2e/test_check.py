"""The configuration, as `sicp2mqtt check` reads and prints it."""

import os
import re
import subprocess

import pytest
import yaml

from harness import binary
from harness.process import ROOT, environment

MANUAL = (ROOT / "docs" / "configuration.md").read_text(encoding="utf-8")
SAMPLE = """\
mqtt:
  server: mqtts://broker.example
  verify: true
poll_interval: 5s
displays:
  wall:
    name: Süd, 東
    link: /dev/ttyUSB0
    id: 1
    dialect: pd-q
    mac: 02:00:00:aa:bb:01
    sources: {HDMI 1: Player}
"""


@pytest.fixture
def check(cli, tmp_path):
    """check(text or bytes, *arguments) runs the command on that file."""

    def run(content, *arguments, **options):
        (tmp_path / "config.yaml").write_bytes(content.encode() if isinstance(content, str) else content)
        return cli("check", "-c", "config.yaml", *arguments, **options)

    return run


def settings_of(done):
    assert (done.returncode, done.stderr) == (0, "")
    return yaml.safe_load(done.stdout)


def error_of(done):
    assert (done.returncode, done.stdout) == (2, "")
    return done.stderr


def fleet(count):
    return "displays:\n" + "".join(f"  d{n}: {{link: 'panel-{n}.example', area: Hall}}\n" for n in range(count))


def test_a_wake_address_is_shown_without_a_mac_which_the_display_may_tell(check):
    lobby = settings_of(check("displays: {lobby: {link: 192.0.2.10, wake_address: 192.0.2.255}}"))["displays"]["lobby"]
    assert (lobby["wake_address"], lobby.get("mac")) == ("192.0.2.255:9", None)


def test_the_effective_settings_include_the_defaults(check):
    assert settings_of(check(SAMPLE)) == {
        "mqtt": {
            "server": "mqtts://broker.example:8883",
            "verify": True,
            "keepalive": "30s",
            "base_topic": "sicp2mqtt",
        },
        "homeassistant": {"enabled": True, "discovery_prefix": "homeassistant"},
        "poll_interval": "5s",
        "log_level": "info",
        "displays": {
            "wall": {
                "name": "Süd, 東",
                "link": "/dev/ttyUSB0",
                "baud": 9600,
                "id": 1,
                "dialect": "pd-q",
                "timeout": "500ms",
                "mac": "02:00:00:aa:bb:01",
                "sources": {"HDMI 1": "Player"},
            }
        },
    }


SAVED = {
    "bom": SAMPLE.encode("utf-8-sig"),
    "utf-16": SAMPLE.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 big-endian without a mark": SAMPLE.encode("utf-16-be"),
    "crlf": SAMPLE.replace("\n", "\r\n"),
    "keys in capitals": re.sub(r"(?m)^(?!  wall)( *\w+:)", lambda key: key[0].upper(), SAMPLE),
    "values in another case": SAMPLE.replace("pd-q", "PD-Q").replace("HDMI 1", "hdmi1").replace("mqtts", "MQTTS"),
    "leading zero": SAMPLE.replace("id: 1", "id: 01"),
    "quoted number": SAMPLE.replace("id: 1", 'id: "1"'),
    "bare seconds": SAMPLE.replace("5s", "5"),
    "milliseconds": SAMPLE.replace("5s", "5000ms"),
    "dashed mac": SAMPLE.replace("02:00:00:aa:bb:01", "02-00-00-AA-BB-01"),
    "yes": SAMPLE.replace("true", "yes"),
    "on": SAMPLE.replace("true", "On"),
    "document marks": f"---\n{SAMPLE}...\n",
}


@pytest.mark.parametrize("form", SAVED)
def test_a_file_reads_the_same_however_it_was_saved(check, form):
    assert settings_of(check(SAVED[form])) == settings_of(check(SAMPLE))


ALIAS_BOMB = "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}x]\n" for n in range(12))
WRONG = {
    "tab": (SAMPLE.replace("    id", "\tid"), r"config.yaml:9: a tab"),
    "code page": (SAMPLE.replace("東", "").encode("cp1252"), r"config.yaml:7: .*save the file as UTF-8"),
    "duplicate": (SAMPLE + "    ID: 2\n", r'config.yaml:13: duplicate key "ID"; the first is on line 9'),
    "typo": (SAMPLE.replace("dialect", "dialekt"), r'config.yaml:10: unknown key "dialekt"; did you mean "dialect"\?'),
    "size": (SAMPLE + "#" * 1024 * 1024, r"config.yaml: .*limit of 1024 KiB"),
    "nesting": ("displays: " + "[" * 5000, r"config.yaml:1: nested more than 16 levels"),
    "aliases": (ALIAS_BOMB, r"config.yaml:\d+: more than 200000 values"),
    "displays": (fleet(2001), r"config.yaml:2002: more than the limit of 2000 displays"),
    "key": (f"displays:\n  {'k' * 65}: h", r"config.yaml:2: .*limit of 64 bytes"),
}


@pytest.mark.parametrize("form", WRONG)
def test_a_wrong_file_is_refused_with_line_and_cause(check, form):
    content, message = WRONG[form]
    assert re.search(message, error_of(check(content)))


def test_the_largest_fleet_loads_and_so_does_its_printed_form(check):
    printed = check(fleet(2000) + "groups:\n  all: [" + ", ".join(f"d{n}" for n in range(2000)) + "]\n").stdout
    assert printed.count("link: ") == 2000
    assert check(printed).stdout == printed


@pytest.mark.parametrize("text", ["no", "012", "1e3", "~", "a: b", "{{ x }}", "*a", 'it\'s "x" \\', "<<a", "a\u2028b"])
def test_awkward_text_is_printed_as_text(check, text):
    given = {
        "displays": {text: {"link": "h", "area": text, "sources": {"VGA": text}}},
        "groups": {"all": [text]},
    }
    done = check(yaml.safe_dump(given, default_style='"'))
    settings = settings_of(done)
    assert settings["displays"][text]["area"] == settings["displays"][text]["sources"]["VGA"] == text
    assert settings["groups"]["all"]["members"] == [text]
    assert check(done.stdout).stdout == done.stdout


@pytest.mark.parametrize(
    ("mqtt", "arguments", "env"),
    [
        ("{user: u, password: hunter2}", [], {}),
        ("{user: u, password_file: secret}", [], {}),
        ("{}", ["--broker", "mqtt://u:hunter2@broker"], {}),
        ("{user: u}", [], {"SICP2MQTT_MQTT_PASSWORD": "hunter2"}),
    ],
)
def test_the_password_is_hidden(check, tmp_path, mqtt, arguments, env):
    (tmp_path / "secret").write_text("hunter2\n")
    done = check(f"mqtt: {mqtt}\ndisplays: {{a: h}}", *arguments, env=env)
    assert {"password", "password_file"} & settings_of(done)["mqtt"].keys()
    assert "hunter2" not in done.stdout


def test_what_is_probably_a_mistake_gets_a_warning(check, tmp_path):
    (tmp_path / "secret").write_text("hunter2 \n")
    done = check(
        "mqtt: {server: 'mqtts://b', user: u, password_file: secret, ca: secret}\ndisplays: {a: 'h?baud=1200'}"
    )
    assert done.returncode == 0
    assert done.stderr.splitlines() == [
        f"warning: the password in {tmp_path}/secret ends with a space, which counts as part of it",
        f"warning: {tmp_path}/secret is not in PEM format, which ca needs",
        "warning: config.yaml:2: baud has no effect on h:5000; a serial server has its own setting, "
        "or takes it from an rfc2217:// link",
    ]


def test_an_unknown_variable_is_only_a_warning(check):
    done = check(SAMPLE, env={"SICP2MQTT_MQTT_PASWORD": "hunter2", "SICP2MQTT_SERVER": "x", "SICP2MQTT_PORT": "1"})
    assert done.returncode == 0
    assert done.stderr.splitlines() == [
        "warning: ignoring the unknown variable SICP2MQTT_MQTT_PASWORD; did you mean SICP2MQTT_MQTT_PASSWORD?",
        "warning: ignoring the unknown variable SICP2MQTT_SERVER; did you mean SICP2MQTT_MQTT_SERVER?",
        "warning: ignoring the unknown variable SICP2MQTT_PORT",
    ]


def test_paths_are_relative_to_where_they_were_written(cli, tmp_path):
    site = tmp_path / "site"
    site.mkdir()
    (site / "panel.yaml").write_text("name: my-panel\nextends: pd-q\n", encoding="utf-16")
    (site / "config.yaml").write_text("dialects: [panel.yaml]\ndisplays: {a: {link: ./tty, dialect: my-panel}}")
    env = {"SICP2MQTT_CONFIG": "site/config.yaml", "SICP2MQTT_DISPLAYS": "b=./tty"}
    settings = settings_of(cli("check", env=env))
    assert settings["dialects"] == [str(site / "panel.yaml")]
    assert [display["link"] for display in settings["displays"].values()] == [str(site / "tty"), str(tmp_path / "tty")]


def test_two_paths_to_one_device_are_one_link(check, simulate):
    alias = simulate("pd-q", pty=True).link
    displays = f"displays:\n  a: {alias}\n  b: {os.path.realpath(alias)}"
    assert "a and b both have id 1" in error_of(check(displays))
    assert settings_of(check(displays + "?id=2"))["displays"]["b"]["link"] == alias


def test_a_pipe_serves_as_the_file(cli):
    assert "wall" in settings_of(cli("check", "-c", "/dev/stdin", stdin=SAMPLE))["displays"]


@pytest.mark.parametrize(
    ("path", "cause"),
    [("missing", "No such file"), (".", "it is a directory"), ("/dev/zero", "limit"), ("fifo", "did not end")],
)
def test_what_is_no_file_is_refused(cli, tmp_path, path, cause):
    os.mkfifo(tmp_path / "fifo")
    assert re.search(f"cannot read {path}: .*{cause}", error_of(cli("check", "-c", path)))


@pytest.mark.parametrize("example", re.findall(r"```yaml\n(.*?)```", MANUAL, re.DOTALL), ids=len)
def test_the_manuals_files_load(check, tmp_path, example):
    (tmp_path / "mqtt-password").write_text("secret")
    (tmp_path / "console-token").write_text("0123456789abcdef")
    (tmp_path / "ca.pem").write_text("-----BEGIN CERTIFICATE-----\n")
    done = check(example)
    assert settings_of(done)["displays"].keys() == yaml.safe_load(example)["displays"].keys()
    assert check(done.stdout).stdout == done.stdout


def test_the_manuals_commands_run():
    lines = re.search(r"```sh\n(.*?)```", MANUAL, re.DOTALL)[1].splitlines()
    env = environment({"SICP2MQTT_CONFIG": "/dev/null"})
    for line in lines:
        command = ["sh", "-c", line.replace("sicp2mqtt check", '"$0" check'), binary()]
        done = subprocess.run(command, env=env, capture_output=True, text=True, check=False)
        assert [display["id"] for display in settings_of(done)["displays"].values()] == [1, 2]
    assert lines


def test_the_manuals_variables_and_defaults_are_the_real_ones(check):
    rows = re.findall(r"(?m)^\| `([\w.]+)` \| `(SICP2MQTT_\w+)` \| (?:`(.*?)` )?\|", MANUAL)
    assert len(rows) == 26
    printed = settings_of(check("displays: {a: h}", env={variable: "" for _, variable, _ in rows}))
    printed["mqtt"]["verify"] = settings_of(check(SAMPLE.replace("  verify: true\n", "")))["mqtt"]["verify"]
    printed["mqtt"].setdefault("version", "auto")
    printed["homeassistant"].setdefault("entities", "auto")
    printed["http"] = {}
    assert settings_of(check("displays: {a: h}", env={"STATE_DIRECTORY": "/nowhere"}))["data_dir"] == "/nowhere"
    for setting, variable, default in rows:
        section, _, key = setting.rpartition(".")
        assert variable == "SICP2MQTT_" + setting.upper().replace(".", "_")
        if key not in ("displays", "data_dir"):
            assert (printed[section] if section else printed).get(key) == yaml.safe_load(default), setting
        if key != "password":
            assert f"error: {variable}: " in error_of(check("http: {listen: 'localhost:0'}", env={variable: "\x01"}))
