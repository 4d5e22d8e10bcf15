"""TLS, WebSockets, secrets, ports, the documented ACL and how the binary is built."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from running import BRIDGE_STATE, ask_health, discovery_topic, settings, wait_announced
from sockets import open_sockets

from harness import binary, wait_until
from harness.process import ROOT

SECRET = "c0rrect-h0rse"


@pytest.fixture(scope="module")
def pki(tmp_path_factory):
    """A folder with NAME.pem and NAME.key for two authorities, and for what they have signed."""
    folder = tmp_path_factory.mktemp("pki")

    def openssl(line):
        subprocess.run(["openssl", *line.split()], cwd=folder, check=True, capture_output=True)

    def make(name, authority=None, names="DNS:client.example"):
        new = f"req -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout {name}.key -subj /CN={name}"
        if not authority:
            openssl(f"{new} -x509 -days 2 -out {name}.pem")
            return
        (folder / "extensions").write_text(f"subjectAltName={names}\n")
        openssl(f"{new} -out request")
        signer = f"-CA {authority}.pem -CAkey {authority}.key -CAcreateserial"
        openssl(f"x509 -req -in request {signer} -days 2 -extfile extensions -out {name}.pem")

    make("ca")
    make("other-ca")
    make("broker", "ca", "DNS:localhost,IP:127.0.0.1")
    make("elsewhere", "ca", "DNS:broker.example")
    make("client", "ca")
    make("stranger", "other-ca")
    openssl("pkey -in client.key -aes128 -passout pass:phrase -out locked.key")
    (folder / "both.pem").write_text((folder / "client.pem").read_text() + (folder / "client.key").read_text())
    return folder


@pytest.fixture
def listener(start_broker, free_port, pki):
    """listener(scheme) is a broker with a second listener of that kind, and that listener's URL."""

    def start(scheme, certificate="broker", client_certificates=False, host="127.0.0.1", **options):
        port = free_port()
        lines = [f"listener {port} 127.0.0.1"]
        if scheme.startswith("ws"):
            lines += ["protocol websockets", "socket_domain ipv4"]
        if scheme in ("mqtts", "wss"):
            lines += [f"cafile {pki}/ca.pem", f"certfile {pki}/{certificate}.pem", f"keyfile {pki}/{certificate}.key"]
            lines += [f"require_certificate {str(client_certificates).lower()}"]
        return start_broker(extra="\n".join(lines), **options), f"{scheme}://{host}:{port}"

    return start


def in_folder(pki, files):
    return {name: pki / value if isinstance(value, str) else value for name, value in files.items()}


@pytest.mark.parametrize(
    ("scheme", "server", "files"),
    [
        pytest.param("mqtts", {}, {"ca": "ca.pem"}, id="TLS to an address"),
        pytest.param("mqtts", {"host": "localhost"}, {"ca": "ca.pem"}, id="TLS to a name"),
        pytest.param("mqtts", {"certificate": "elsewhere"}, {"verify": False}, id="verify turned off"),
        pytest.param(
            "mqtts",
            {"client_certificates": True},
            {"ca": "ca.pem", "cert": "client.pem", "key": "client.key"},
            id="client certificate",
        ),
        pytest.param("mqtts", {"client_certificates": True}, {"ca": "ca.pem", "cert": "both.pem"}, id="key in cert"),
        pytest.param("ws", {}, {}, id="WebSocket"),
        pytest.param("wss", {}, {"ca": "ca.pem"}, id="WebSocket over TLS"),
    ],
)
def test_it_works_and_reconnects_over(scheme, server, files, listener, pki, simulate, start_gateway, connect, cli):
    broker, url = listener(scheme, **server)
    mqtt = connect(broker)
    config = settings({"lobby": simulate("pd-q")}, mqtt={"server": url, **in_folder(pki, files)})
    gateway = start_gateway(config, broker=broker)
    wait_announced(mqtt, "lobby")
    assert cli("health", "-c", gateway.config_file).stdout == "healthy\n"
    assert not gateway.matching("error|warning")

    broker.restart()
    wait_until(lambda: mqtt.retained("sicp2mqtt/lobby/availability"), "the reconnect")
    assert mqtt.command("lobby", "volume", " " * 16000 + "30") == {"property": "volume", "status": "ok", "value": 30}
    gateway.stop()
    mqtt.wait_latest(BRIDGE_STATE, "offline")


def test_a_reload_turns_tls_on_and_off(listener, pki, simulate, start_gateway, connect):
    broker, url = listener("mqtts")
    mqtt = connect(broker)
    displays = {"lobby": simulate("pd-q")}
    gateway = start_gateway(settings(displays), broker=broker)
    wait_announced(mqtt, "lobby")
    assert "libssl" not in Path(f"/proc/{gateway.pid}/maps").read_text()
    for volume, own in enumerate([{"server": url, "ca": pki / "ca.pem"}, {}]):
        since, seen = gateway.mark(), mqtt.mark()
        gateway.reload(settings(displays, mqtt=own))
        gateway.wait_for(f"connected to the broker {url if own else 'mqtt://'}", since)
        mqtt.wait_for(BRIDGE_STATE, "online", since=seen)
        assert mqtt.command("lobby", "volume", volume)["status"] == "ok"


def test_the_systems_authorities_are_trusted_by_default(listener, pki, simulate, start_gateway, connect):
    broker, url = listener("mqtts")
    config = settings({"lobby": simulate("pd-q")}, mqtt={"server": url})
    start_gateway(config, broker=broker, env={"SSL_CERT_FILE": pki / "ca.pem"})
    connect(broker).wait_online("lobby")


def test_a_renewed_file_is_read_at_the_next_connection(tmp_path, listener, pki, simulate, start_gateway, connect):
    broker, url = listener("mqtts")
    ca = tmp_path / "ca.pem"
    shutil.copy(pki / "other-ca.pem", ca)
    gateway = start_gateway(settings({"lobby": simulate("pd-q")}, mqtt={"server": url, "ca": ca}), broker=broker)
    gateway.wait_for("not signed by")
    shutil.copy(pki / "ca.pem", ca)
    connect(broker).wait_online("lobby")


OTHER_NAME = "its certificate is for another host name"
WANTS_CLIENT = {"client_certificates": True}


@pytest.mark.parametrize(
    ("scheme", "server", "files", "message"),
    [
        ("mqtts", {"certificate": "elsewhere"}, {"ca": "ca.pem"}, OTHER_NAME),
        ("mqtts", {"certificate": "elsewhere", "host": "localhost"}, {"ca": "ca.pem"}, OTHER_NAME),
        ("wss", {"certificate": "elsewhere"}, {"ca": "ca.pem"}, OTHER_NAME),
        ("mqtts", {}, {"ca": "other-ca.pem"}, "its certificate is not signed by .*other-ca.pem"),
        ("wss", {}, {"ca": "other-ca.pem"}, "its certificate is not signed by .*other-ca.pem"),
        ("mqtts", {}, {}, "not signed by an authority that this system trusts.*mqtt.ca"),
        ("mqtts", WANTS_CLIENT, {"ca": "ca.pem"}, "client certificate.*mqtt.cert"),
        ("mqtts", WANTS_CLIENT, {"ca": "ca.pem", "cert": "stranger.pem", "key": "stranger.key"}, "trusts.*mqtt.cert"),
        (
            "mqtts",
            {},
            {"ca": "ca.pem", "cert": "client.pem", "key": "stranger.key"},
            "stranger.key does not hold the key",
        ),
        ("mqtts", {}, {"ca": "ca.pem", "cert": "client.pem", "key": "locked.key"}, "without a passphrase"),
        ("mqtts", {}, {"ca": "ca.key"}, "ca.key holds no certificate"),
        ("mqtts", {}, {"ca": "ca.pem", "cert": "client.key"}, "client.key holds no certificate"),
    ],
)
def test_tls_is_refused_with_its_cause(scheme, server, files, message, listener, pki, simulate, start_gateway):
    broker, url = listener(scheme, **server)
    config = settings({"lobby": simulate("pd-q")}, mqtt={"server": url, **in_folder(pki, files)})
    gateway = start_gateway(config, broker=broker)
    assert re.search(message, gateway.wait_for(f"error: cannot connect to the broker {url}: "))
    assert not broker.process.matching("New client connected")


@pytest.mark.parametrize(("served", "typed"), [("mqtts", "mqtt"), ("mqtt", "mqtts"), ("mqtt", "ws"), ("ws", "mqtt")])
def test_a_port_of_another_kind_is_hinted_at(served, typed, listener, simulate, start_gateway):
    broker, url = listener(served)
    config = settings({"lobby": simulate("pd-q")}, mqtt={"server": url.replace(served, typed, 1)})
    line = start_gateway(config, broker=broker).wait_for("error: cannot connect")
    assert re.search("port wants mqtt://, mqtts://|port speaks TLS|the scheme", line)


@pytest.mark.parametrize("place", ["password", "password_file", "url", "variable"])
def test_the_password_shows_nowhere(place, tmp_path, simulate, start_broker, start_gateway, connect, cli):
    broker = start_broker(users={"gateway": SECRET})
    mqtt = connect(broker)
    (tmp_path / "secret").write_text(SECRET + "\n")
    env = {"SICP2MQTT_MQTT_PASSWORD": SECRET} if place == "variable" else {}
    login = {
        "password": {"password": SECRET},
        "password_file": {"password_file": tmp_path / "secret"},
        "url": {"server": broker.url.replace("//", f"//gateway:{SECRET}@")},
        "variable": {},
    }[place]
    account = login if place == "url" else {"server": broker.url, "user": "gateway", **login}
    config = json.dumps(settings({"lobby": simulate("pd-q")}, mqtt=account), default=str)
    gateway = start_gateway(config, "--verbose", broker=broker, env=env)
    wait_announced(mqtt, "lobby")
    ask_health(mqtt)
    published = repr(mqtt.messages())
    runs = [cli(command, "-c", gateway.config_file, env=env) for command in ("check", "health", "dashboard")]
    assert [run.returncode for run in runs] == [0, 0, 0]

    broker.users["gateway"] = "changed"
    broker.restart()
    gateway.wait_for("rejects the user name or the password")
    runs.append(cli("health", "-c", gateway.config_file, env=env))
    assert "rejects the user name or the password" in runs[-1].stderr
    gateway.reload(f"mqtt:\n  password: {SECRET}: x\n")
    gateway.wait_for("the old one stays")
    assert SECRET not in gateway.log + published + "".join(run.stdout + run.stderr for run in runs)


def test_its_only_sockets_are_connections_to_the_broker_and_the_display(simulate, start_gateway, broker, mqtt):
    display = simulate("pd-q", "--wake-listen", "127.0.0.1:0")
    gateway = start_gateway(settings({"lobby": display}))
    mqtt.wait_online("lobby")
    assert open_sockets(gateway) == sorted([("connected", broker.port), ("connected", display.port)])


def test_no_raw_frame_can_be_sent_over_mqtt(simulate, start_gateway, mqtt):
    display = simulate("pd-q")
    start_gateway(settings({"lobby": display}))
    mqtt.wait_online("lobby")
    assert mqtt.command("lobby", "raw", "18 01")["error"] == "unknown_property"
    assert mqtt.command("lobby", "source", "A6 01 00 00 00 04 01 18 01 BB")["error"] == "invalid_value"
    assert display.sets() == []


@pytest.fixture
def guarded(start_broker, tmp_path):
    """guarded() is a broker with the ACL of docs/security.md, and an `observer` who may do anything."""

    def start(edit=lambda text: text):
        acl = re.search(r"```\n(user gateway\n.*?)```", (ROOT / "docs" / "security.md").read_text(), re.DOTALL)[1]
        (tmp_path / "acl").write_text(edit(acl) + "\nuser observer\ntopic readwrite #\n")
        users = dict.fromkeys(["gateway", "homeassistant", "panel", "observer"], SECRET)
        return start_broker(users=users, extra=f"acl_file {tmp_path / 'acl'}")

    return start


def test_the_documented_acl_lets_the_gateway_health_and_clients_work(guarded, simulate, start_gateway, connect, cli):
    broker = guarded()
    observer, panel, assistant = (connect(broker, user=user) for user in ("observer", "panel", "homeassistant"))
    lobby = simulate("pd-q")
    gateway = start_gateway(settings({"lobby": lobby, "bar": simulate("pd-q")}), broker=broker)
    panel.wait_online("lobby", "bar")
    assert panel.command("lobby", "volume", 30)["status"] == "ok"
    assert assistant.command_json("lobby", {"volume": 31})["volume"]["status"] == "ok"
    assert cli("health", "-c", gateway.config_file).stdout == "healthy\n"

    since = assistant.mark()
    assistant.publish("homeassistant/status", "online")
    assistant.wait_for(discovery_topic(assistant, "lobby"), since=since)
    gateway.reload(settings({"lobby": lobby}))
    observer.wait_latest("sicp2mqtt/bridge/memory/bar", "")
    assert observer.latest(discovery_topic(observer, "bar")) == ""
    assert not gateway.matching("error|warning")


def test_the_documented_acl_keeps_each_user_to_its_topics(guarded, connect):
    broker = guarded()
    observer = connect(broker, user="observer")
    forged = ["sicp2mqtt/lobby/power", BRIDGE_STATE, "sicp2mqtt/bridge/memory/lobby", "sicp2mqtt/bridge/hello"]
    attempts = {
        "panel": [*forged, "homeassistant/device/x/config", "sicp2mqtt/lobby/get"],
        "homeassistant": [*forged, "sicp2mqtt/lobby/get"],
        "gateway": ["zigbee2mqtt/door/set", "homeassistant/status", "sicp2mqtt/lobby/get"],
    }
    for user, topics in attempts.items():
        client = connect(broker, user=user)
        for topic in topics:
            client.publish(topic, user)
        observer.wait_for("sicp2mqtt/lobby/get", user)
    assert {message.topic for message in observer.messages()} == {"sicp2mqtt/lobby/get"}


def test_an_acl_that_lets_the_gateway_read_nothing_is_reported(guarded, simulate, start_gateway):
    broker = guarded(lambda acl: acl.replace("topic readwrite sicp2mqtt/#", "topic write sicp2mqtt/#"))
    gateway = start_gateway(settings({"lobby": simulate("pd-q")}), broker=broker)
    assert "read and write sicp2mqtt/#" in gateway.wait_for("warning: .*ACL")


def test_the_binary_is_hardened():
    command = ["readelf", "--wide", "--program-headers", "--dynamic", "--dyn-syms", binary()]
    elf = subprocess.run(command, capture_output=True, text=True, check=True, env=os.environ | {"LC_ALL": "C"}).stdout
    assert re.search(r"\(FLAGS_1\).* PIE", elf)
    assert re.search(r"\(FLAGS_1\).* NOW", elf)
    assert "GNU_RELRO" in elf
    assert re.search(r"GNU_STACK .* RW  ", elf)
    assert "__stack_chk_fail" in elf
