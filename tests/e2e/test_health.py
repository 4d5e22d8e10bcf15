"""bridge/health, `sicp2mqtt health` and systemd's watchdog."""

import socket
import uuid

import pytest
from running import BRIDGE_STATE, ask_health, settings

from harness import PATIENCE, wait_until


@pytest.fixture
def systemd():
    """The socket on which systemd would listen, and the environment that names it."""
    name = f"sicp2mqtt-test-{uuid.uuid4().hex}"
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as listener:
        listener.bind("\0" + name)
        listener.settimeout(PATIENCE)
        yield listener, {"NOTIFY_SOCKET": "@" + name, "WATCHDOG_USEC": 300_000}


def drain(listener):
    """The notifications that are waiting."""
    found = []
    listener.setblocking(False)
    try:
        while True:
            found.append(listener.recv(256))
    except BlockingIOError:
        return found
    finally:
        listener.settimeout(PATIENCE)


def is_quiet(listener):
    try:
        return not listener.recv(256)
    except socket.timeout:
        return True


def test_bridge_health_counts_what_happens_on_each_link(simulate, start_gateway, mqtt, free_port):
    display, absent = simulate("pd-q"), f"127.0.0.1:{free_port()}"
    start_gateway(settings({"lobby": display.config(timeout="2s"), "bar": {"link": absent}}))
    mqtt.wait_online("lobby")
    health = ask_health(mqtt)
    assert health.keys() == {"status", "version", "uptime_s", "results_dropped", "links"}
    assert (health["status"], health["links"][absent]["connected"]) == ("ok", False)
    before = health["links"][display.link]
    assert before["exchanges"] == len(display.requests())
    assert before["latency_ms"] > 0
    assert [before[name] for name in ("connected", "bad_frames", "reconnects", "queue_depth")] == [True, 0, 0, 0]

    display.control("fault bad-checksum:times=1")
    assert mqtt.command("lobby", "volume", 30)["status"] == "ok"
    display.control("hang-up", "fault silent:times=1")
    assert mqtt.command("lobby", "volume", 31)["status"] == "ok"
    after = ask_health(mqtt)["links"][display.link]
    assert all(after[name] > before[name] for name in ("exchanges", "timeouts", "bad_frames", "reconnects"))
    assert mqtt.retained("sicp2mqtt/bridge/health") == {}


@pytest.mark.every_broker
def test_health_passes_with_a_display_offline_and_disturbs_nothing(start_gateway, mqtt, cli, free_port):
    gateway = start_gateway(settings({"lobby": {"link": f"127.0.0.1:{free_port()}"}}, mqtt={"client_id": "fixed"}))
    mqtt.wait_state("lobby", "availability", "offline")
    done = cli("health", "-c", gateway.config_file)
    assert (done.returncode, done.stdout, done.stderr) == (0, "healthy\n", "")
    ask_health(mqtt)
    assert mqtt.payloads(BRIDGE_STATE) == ["online"]


def test_health_fails_without_a_broker(cli, free_port):
    done = cli("health", "--broker", f"127.0.0.1:{free_port()}")
    assert (done.returncode, done.stdout) == (1, "")
    assert "cannot connect to the broker" in done.stderr


def test_health_fails_without_a_gateway_whatever_is_retained(broker, mqtt, cli):
    mqtt.publish(BRIDGE_STATE, "online", retain=True)
    mqtt.publish("sicp2mqtt/bridge/health", {"status": "ok"}, retain=True)
    mqtt.sync()
    done = cli("health", "--broker", broker.url)
    assert done.returncode == 1
    assert f"no gateway answers under sicp2mqtt on {broker.url}" in done.stderr


def test_systemd_is_told_of_start_reload_and_stop_even_without_a_broker(systemd, simulate, start_broker, start_gateway):
    listener, env = systemd
    config = settings({"lobby": simulate("pd-q")})
    gateway = start_gateway(config, env={**env, "WATCHDOG_USEC": 10**9}, broker=start_broker(running=False))
    assert [listener.recv(256) for _ in range(2)] == [b"READY=1", b"WATCHDOG=1"]
    gateway.reload(config)
    assert [listener.recv(256).split()[0] for _ in range(3)] == [b"RELOADING=1", b"READY=1", b"WATCHDOG=1"]
    gateway.stop()
    assert drain(listener) == [b"STOPPING=1"]


def test_a_stuck_worker_fails_health_and_starves_the_watchdog_until_it_moves(
    tmp_path, preload, systemd, simulate, start_gateway, mqtt, cli
):
    stuck = tmp_path / "stuck"
    listener, env = systemd
    env |= {**preload("stuck_send"), "SHIM_STUCK": stuck}
    lobby, serial = simulate("pd-q"), simulate("pd-q", pty=True)
    gateway = start_gateway(settings({"lobby": lobby.config(timeout="500ms"), "bar": serial}), env=env)
    mqtt.wait_online("lobby", "bar")

    stuck.touch()
    mqtt.publish("sicp2mqtt/lobby/get")
    listener.settimeout(2)
    wait_until(lambda: is_quiet(listener) and ask_health(mqtt)["status"] == "stuck", "the verdict", 30 + PATIENCE)
    done = cli("health", "-c", gateway.config_file)
    assert (done.returncode, done.stderr) == (1, f"error: the gateway is stuck on: {lobby.link}\n")
    assert mqtt.command("bar", "volume", 30)["status"] == "ok"
    assert drain(listener) == []

    stuck.unlink()
    assert listener.recv(256) == b"WATCHDOG=1"
    assert ask_health(mqtt)["status"] == "ok"

    stuck.touch()
    mqtt.publish("sicp2mqtt/lobby/get")
    ask_health(mqtt)
    gateway.stop()
    mqtt.wait_latest(BRIDGE_STATE, "offline")
