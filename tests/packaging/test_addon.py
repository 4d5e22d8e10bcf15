"""The add-on's image, against a stand-in for the Supervisor's API."""

import json
import re
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
import yaml
from console_client import Console
from roots import assert_controls, run

# These stand for 172.30.32.1, which is the host on the add-ons' network, and for the Supervisor's 172.30.32.2.
HOST, SUPERVISOR = "127.30.32.1", "127.30.32.2"
# Ingress passes the browser's headers on, and Home Assistant adds its own.
INGRESS = {
    "Host": "home.example.org",
    "Origin": "https://home.example.org",
    "Sec-Fetch-Site": "same-origin",
    "X-Forwarded-Host": "home.example.org",
    "X-Ingress-Path": "/api/hassio_ingress/Ab-3_x",
}
TOKEN = "token-4f9a"
PASSWORD = "pa$s \"wo'rd\\ #@: é`x`"


class Supervisor(BaseHTTPRequestHandler):
    """GET /services/mqtt and /addons/self/info, which answer as the Supervisor's api/services.py and api/apps.py do."""

    def do_GET(self):
        self.server.asked.add(self.path)
        if self.headers["Authorization"] != f"Bearer {TOKEN}":
            status, body = 401, "401: Unauthorized"
        elif self.path == "/addons/self/info":
            info = {"ip_address": HOST, "ingress_port": self.server.ingress_port}
            status, body = 200, json.dumps({"result": "ok", "data": info})
        elif self.path != "/services/mqtt":
            status, body = 404, "404: Not Found"
        elif self.server.service:
            status, body = 200, json.dumps({"result": "ok", "data": self.server.service})
        else:
            status, body = 400, json.dumps({"result": "error", "message": "Service not enabled"})
        self.send_response(status)
        self.end_headers()
        self.wfile.write(body.encode())


@pytest.fixture
def broker(start_broker):
    return start_broker(users={"addons": PASSWORD, "mine": "other"})


@pytest.fixture
def supervisor(broker, free_port):
    with HTTPServer((SUPERVISOR, 0), Supervisor) as server:
        server.asked = set()
        server.ingress_port = free_port()
        server.service = {"host": broker.host, "port": broker.port, "ssl": False, "protocol": "3.1.1"}
        server.service |= {"username": "addons", "password": PASSWORD, "addon": "core_mosquitto"}
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture(scope="session")
def addon_image(store, images):
    images(store.native)
    return store.build("addon", store.native, "--build-arg=BUILD_ARCH=amd64")


@pytest.fixture
def root(addon_image, new_root):
    return new_root(addon_image)


@pytest.fixture
def start_addon(source, root, contain, supervisor):
    def start(token=TOKEN, **options):
        defaults = yaml.safe_load((source / "config.yml").read_text())["options"]
        (root.path / "data").mkdir(exist_ok=True)
        # No name server is asked for the Mosquitto add-on's name.
        (root.path / "etc/nsswitch.conf").write_text("hosts: files\n")
        (root.path / "data/options.json").write_text(json.dumps({**defaults, **options}))
        env = {"SUPERVISOR_API": f"http://{SUPERVISOR}:{supervisor.server_port}", "SUPERVISOR_TOKEN": token}
        return contain(root, env=env, writable=True)

    return start


@pytest.fixture
def lobby(display):
    return {"key": "lobby", "link": display.link}


@pytest.fixture
def settings_for(start_addon, root):
    """What the gateway makes of the options. It is swapped for its own `check`, and so connects to nothing."""

    def check(**options):
        stand_in = root.path / "usr/local/bin/sicp2mqtt"
        stand_in.write_text("#!/bin/sh\nexec /usr/bin/sicp2mqtt check\n")
        stand_in.chmod(0o755)
        addon = start_addon(**options)
        assert addon.wait_exit() == 0, addon.log
        return yaml.safe_load(addon.log)

    return check


def test_it_uses_the_supervisors_broker_and_tells_no_secret(start_addon, root, lobby, display, mqtt):
    addon = start_addon(displays=[lobby], log_level="debug")
    assert_controls(display, mqtt)
    assert run(*root.command(*root.config["Healthcheck"]["Test"][1:])) == "healthy\n"
    assert [(path.name, path.stat().st_mode & 0o777) for path in root.path.glob("tmp/*")] == [("sicp2mqtt.json", 0o600)]
    addon.stop()
    for secret in (TOKEN, PASSWORD[:4]):
        assert secret not in addon.log + str(mqtt.messages())


@pytest.mark.parametrize("name", ["Café \"Süd\": #1 $(id) `id` \\n 'a' 📺", "no", "012", "{a: [b]}", "*x &y !z"])
def test_a_name_stays_text(name, start_addon, lobby, mqtt):
    start_addon(displays=[{**lobby, "name": name, "area": name}])
    device = mqtt.wait_for("homeassistant/device/sicp2mqtt_lobby/config").json["dev"]
    assert (device["name"], device["sa"]) == (name, name)


def test_it_starts_empty_and_keeps_a_display_that_is_added_through_ingress(start_addon, supervisor, display, mqtt):
    addon = start_addon()
    console = Console(addon, INGRESS, SUPERVISOR)
    assert console.address == f"{HOST}:{supervisor.ingress_port}"
    console.add(display)
    assert_controls(display, mqtt)
    addon.stop()
    assert Console(start_addon(), INGRESS, SUPERVISOR).keys() == ["lobby"]


def test_it_writes_a_dashboard_and_media_players_and_runs_if_it_cannot(start_addon, root, lobby):
    addon = start_addon(displays=[lobby])
    addon.wait_for("console is at")
    addon.stop()
    folder = root.path / "config/generated"
    assert "lobby" in str(yaml.safe_load((folder / "dashboard.yaml").read_text())["views"])
    assert "lobby" in str(yaml.safe_load((folder / "media-players.yaml").read_text())["media_player"])

    folder.rename(root.path / "config/former")
    folder.touch()
    addon = start_addon(displays=[lobby])
    addon.wait_for("console is at")
    assert "warning: cannot write /config/generated/dashboard.yaml" in addon.lines


def test_its_console_answers_only_the_supervisor(start_addon):
    neighbour = Console(start_addon(), {**INGRESS, "X-Forwarded-For": SUPERVISOR}, "127.30.33.5")
    assert [neighbour.ask("GET", path)[0] for path in ("/", "/api/displays", "/metrics")] == [403] * 3


def test_its_console_works_while_it_waits_for_the_mosquitto_addon(start_addon, supervisor, lobby, display, mqtt):
    service, supervisor.service = supervisor.service, None
    addon = start_addon(displays=[lobby])
    addon.wait_for("waiting for a broker: install and start the Mosquitto add-on")
    broker = json.loads(Console(addon, INGRESS, SUPERVISOR).ask("GET", "/api/gateway")[1])["broker"]
    assert ("core-mosquitto" in broker["server"], broker["connected"]) == (True, False)
    supervisor.service = service
    assert_controls(display, mqtt)


def test_it_can_be_stopped_while_it_waits(start_addon, supervisor, lobby):
    supervisor.service = None
    addon = start_addon(displays=[lobby])
    addon.wait_for("console is at")
    addon.stop()


def test_a_broker_of_ones_own_needs_no_supervisor(start_addon, supervisor, broker, lobby, display, mqtt):
    own = {"server": broker.url, "user": "mine", "password": "other"}
    addon = start_addon(token="wrong", displays=[lobby], mqtt=own)
    assert_controls(display, mqtt)
    assert supervisor.asked == {"/addons/self/info"}
    assert "the console is off, since the Supervisor does not name its port (HTTP 401)" in addon.log


def test_a_refusal_of_the_supervisor_is_named(start_addon, lobby):
    addon = start_addon(token="wrong", displays=[lobby])
    assert (addon.wait_exit(), addon.lines[-1]) == (1, "error: the Supervisor refuses to name its broker (HTTP 401)")


@pytest.mark.parametrize(
    ("displays", "message"),
    [
        ([{"key": "a", "link": "/dev/null"}] * 2, 'two displays have the key "a"'),
        ([{"key": "a", "link": "/dev/null", "dialect": "pdx"}], "pdx"),
    ],
)
def test_wrong_options_are_named(displays, message, start_addon):
    addon = start_addon(displays=displays)
    assert addon.wait_exit() == 2
    assert message in addon.log


def test_the_example_on_its_page_loads(source, settings_for):
    example = re.search(r"(?s)```yaml\n(.*?)```", (source / "DOCS.md").read_text())[1]
    settings = settings_for(**yaml.safe_load(example))
    assert settings["displays"]["wall_left"]["sources"] == {"HDMI 1": "Player", "DisplayPort": "DisplayPort"}
    assert settings["groups"]["wall"]["members"] == ["wall_left", "wall_right"]


def test_cleared_fields_count_as_unset_and_the_supervisors_tls_is_followed(settings_for, supervisor):
    supervisor.service = {"host": "core-mosquitto", "port": 8883, "ssl": True}
    cleared = {"key": "a", "link": "/dev/null", "dialect": "", "timeout": "", "sources": []}
    settings = settings_for(displays=[cleared], mqtt={"server": "", "user": ""}, poll_interval="", discovery_prefix="")
    assert settings["mqtt"]["server"] == "mqtts://core-mosquitto:8883"
    assert settings["displays"]["a"]["dialect"] == "auto"


def test_every_option_of_the_form_reaches_the_gateway(source, root, settings_for):
    (root.path / "config").mkdir()
    (root.path / "config/mine.yaml").write_text("name: mine\nextends: pd-q\n")
    run(
        *["openssl", "req", "-x509", "-nodes", "-subj", "/CN=a", "-keyout", "k.pem", "-out", "c.pem"],
        cwd=root.path / "config",
    )
    labels = {"name": "N", "area": "A"}
    wake = {"mac": "02:00:00:aa:bb:01", "wake_address": "127.0.0.1:9"}
    serial = {"link": "/dev/ttyUSB0", "id": 2, "baud": "19200", "timeout": "1s"}
    files = {"ca": "c.pem", "cert": "c.pem", "key": "/config/k.pem"}
    options = {
        "displays": [{"key": "a", **labels, **wake, **serial, "dialect": "mine", "sources": ["HDMI 1 = a=b"]}],
        "groups": [{"key": "g", "members": ["a"], **labels, "broadcast": False, "stagger": "2s", "layout": "1x1"}],
        "mqtt": {"server": "mqtts://b", "user": "u", "password": "p", **files, "verify": False, "base_topic": "t"},
        "dialects": ["mine.yaml"],
        "poll_interval": "9s",
        "discovery_prefix": "ha",
        "homeassistant_version": "2025.3",
        "homeassistant_entities": "common",
        "log_level": "error",
    }
    schema = yaml.safe_load((source / "config.yml").read_text())["schema"]
    for pick in (lambda x: x, lambda x: x["displays"][0], lambda x: x["groups"][0], lambda x: x["mqtt"]):
        assert set(pick(options)) == set(pick(schema))

    settings = settings_for(**options)
    expected = {**labels, **wake, **serial, "baud": 19200, "dialect": "mine", "sources": {"HDMI 1": "a=b"}}
    assert settings["displays"]["a"] == expected
    assert settings["groups"]["g"].items() >= {**labels, "stagger": "2s", "layout": "1x1"}.items()
    assert settings["mqtt"].items() >= {"ca": "/config/c.pem", "key": "/config/k.pem", "verify": False}.items()
    assert settings["poll_interval"] == "9s"
    homeassistant = {name: str(value) for name, value in settings["homeassistant"].items()}
    assert homeassistant.items() >= {"discovery_prefix": "ha", "version": "2025.3", "entities": "common"}.items()
