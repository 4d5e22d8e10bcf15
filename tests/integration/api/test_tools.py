"""The HTTP API under schemathesis, and its metrics under promtool."""

import json
import re
import subprocess
import sys
import urllib.request
from pathlib import Path

import pytest

from harness import wait_until
from harness.process import ROOT

TOKEN = "0123456789abcdef"
OPENAPI_FILE = ROOT / "gateway" / "web" / "openapi.yaml"
MANUAL = (ROOT / "docs" / "http-api.md").read_text(encoding="utf-8")
# Made-up requests scan and add whatever link they name, so the gateway must not see this machine's serial ports.
WITHOUT_DEVICES = ["unshare", "--mount", "sh", "-c", 'mount -t tmpfs none /dev && exec "$@"', "sh"]


class Api:
    def __init__(self, gateway):
        self.gateway = gateway
        self.url = gateway.wait_for("the console is at ").rpartition(" ")[2].rstrip("/")

    def read(self, path, body=None):
        request = urllib.request.Request(self.url + path, body, {"Authorization": f"Bearer {TOKEN}"})
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as answer:
            return answer.read().decode()


@pytest.fixture
def api(installed, start_gateway, simulate, mqtt, free_port):
    """Its key "lobby", which the OpenAPI file has as its example, is a display that was added through the API."""
    assert installed.is_dir()
    displays = {
        'say "é" \\n': simulate("philips").config(name='a "b" \\ {c}', area="#, x=1"),
        "asleep": simulate("pd-q", "power=OFF").config(),
        "absent": {"link": f"127.0.0.1:{free_port()}"},
    }
    config = {
        "http": {"listen": "127.0.0.1:0", "token": TOKEN},
        "data_dir": "data",
        "displays": displays,
        "groups": {"wall": {"members": list(displays)[:1], "layout": "1x1"}},
    }
    running = Api(start_gateway(config, prefix=WITHOUT_DEVICES))
    running.read("/api/displays", json.dumps({"key": "lobby", "link": simulate("pd-q").link}).encode())
    mqtt.wait_online("lobby", *list(displays)[:2])
    wait_until(lambda: json.loads(running.read("/api/displays/absent"))["problem"], "the verdict on the absent display")
    return running


def promtool(installed, *arguments, text=""):
    command = [installed / "promtool/usr/bin/promtool", *arguments]
    done = subprocess.run(command, input=text, encoding="utf-8", capture_output=True, check=False)
    return done.returncode, done.stdout + done.stderr


def test_promtool_finds_nothing_in_the_metrics_and_the_manual_lists_them_all(api, installed):
    text = api.read("/metrics")
    assert promtool(installed, "check", "metrics", text=text) == (0, "")
    assert promtool(installed, "check", "metrics", text=text.replace('\\"', '"'))[0] != 0
    series = [line.rpartition(" ")[0] for line in text.splitlines() if not line.startswith("#")]
    assert len(series) == len(set(series))
    listed = re.findall(r"`(\w+)`", " ".join(re.findall(r"^\| (`.*?) \|", MANUAL.partition("## Metrics")[2], re.M)))
    assert set(re.findall(r"# TYPE sicp2mqtt_(\w+)", text)) == set(listed)


def test_promtool_takes_the_manuals_configuration_and_rules(installed, tmp_path):
    for name, start in ("config", "scrape_configs:"), ("rules", "groups:"):
        (tmp_path / name).write_text(re.search(f"```yaml\n({start}.*?)```", MANUAL, re.S)[1])
    for arguments in ("config", "--syntax-only", tmp_path / "config"), ("rules", tmp_path / "rules"):
        status, output = promtool(installed, "check", *arguments)
        assert status == 0, output


# A stream has no end, and a wrong token would have every later request slowed. tests/e2e has both.
@pytest.mark.parametrize(
    ("key", "chosen"),
    [
        ("lobby", ["--include-path-regex", "^/api/displays/", "--exclude-method", "DELETE"]),
        ("wall", ["--include-path-regex", "^/api/groups/"]),
        (None, ["--exclude-operation-id", "followEvents", "--exclude-operation-id", "logIn"]),
    ],
    ids=["a display", "a group", "any key"],
)
def test_schemathesis_gets_no_server_error_and_no_answer_that_breaks_the_file(api, tmp_path, key, chosen):
    run_schemathesis(api.url, tmp_path, key, *chosen, "--header", f"Authorization: Bearer {TOKEN}")
    assert api.gateway.running()
    assert len(json.loads(api.read("/api/displays"))) >= 3


def test_schemathesis_gets_no_server_error_from_the_login(installed, start_gateway, tmp_path):
    assert installed.is_dir()
    api = Api(start_gateway({"http": {"listen": "127.0.0.1:0"}}))
    run_schemathesis(api.url, tmp_path, None, "--include-path", "/api/session")


def run_schemathesis(url, folder, key, *flags):
    (folder / "schemathesis.toml").write_text(f'[parameters]\n"path.key" = "{key}"\n' if key else "")
    checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
    command = [Path(sys.executable).with_name("schemathesis"), "--no-color", "run", OPENAPI_FILE, "--url", url]
    command += ["--checks", checks, "--max-examples", "25", "--generation-deterministic", "--request-timeout", "120"]
    command += ["--phases", "examples,coverage,fuzzing", "--suppress-health-check", "all", *flags]
    done = subprocess.run(command, cwd=folder, encoding="utf-8", capture_output=True, check=False)
    print(done.stdout)
    assert done.returncode == 0, done.stderr
    assert int(re.search(r"(\d+) generated", done.stdout)[1]) >= 25
