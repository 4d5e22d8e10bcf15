"""Serial ports and network paths that fail."""

import fcntl
import os
import socket
from pathlib import Path

import pytest
from rig import CALM, assert_logged, history
from wire import each_link, writes_sent

from harness import wait_until

OFFLINE_AT_FIRST = {"availability": ["offline", "online"], "power": ["None", "ON"]}
# Root opens any file, unless it gives these up.
CAPABILITIES = "-dac_override,-dac_read_search"
BOUND_BY_MODES = (
    ["setpriv", f"--bounding-set={CAPABILITIES}", f"--inh-caps={CAPABILITIES}"] if os.geteuid() == 0 else []
)


class Hosts:
    """The only name server that the gateway has."""

    def __init__(self, path, preload):
        self.path = path
        self.env = {**preload("hosts"), "SHIM_HOSTS": path}
        self.write("")

    def write(self, text):
        self.path.with_suffix(".new").write_text(text)
        self.path.with_suffix(".new").replace(self.path)


@pytest.fixture
def hosts(tmp_path, preload):
    return Hosts(tmp_path / "hosts", preload)


@pytest.fixture
def black_hole(started):
    """A port that neither takes nor refuses a connection, because its backlog is full."""
    server = started.stack.enter_context(socket.create_server(("127.0.0.1", 0), backlog=0))
    started.stack.enter_context(socket.create_connection(server.getsockname()))
    return f"127.0.0.1:{server.getsockname()[1]}"


def assert_unreachable(rig, cause):
    """Each command makes the gateway try the link again, so this is also a number of retries."""
    for name, value in [("volume", 30), ("power", "ON"), ("volume", 31)]:
        result = rig.command(name, value)
        assert result["error"] == "unreachable"
        assert cause in result["message"]


def assert_works_again(rig):
    rig.wait("availability", "online")
    assert writes_sent(rig.display) == []
    assert rig.display.writes() == {}
    rig.write(volume=32)


def each_cause(test):
    causes = [pytest.param(False, "refused the connection", id="tcp"), pytest.param(True, "is absent", id="serial")]
    return pytest.mark.parametrize(("pty", "cause"), causes)(test)


@each_cause
def test_a_link_that_is_unplugged_comes_back(simulate, watch_over, pty, cause):
    rig = watch_over(simulate("pd-q", pty=pty), timeout=CALM)
    for outages in (1, 2):
        rig.display.control("unplug")
        rig.wait("availability", "offline")
        assert rig.command("volume", 30)["error"] == "unreachable"
        rig.display.control(f"set treble={outages}", "plug")
        rig.wait("treble", outages)
    assert_works_again(rig)
    rig.assert_story(availability=["online", "offline"] * 2 + ["online"], log=[cause, "answers again"] * 2)


@each_cause
def test_a_link_that_is_absent_at_the_start_is_taken_when_it_appears(simulate, watch_over, pty, cause):
    display = simulate("pd-q", pty=pty)
    display.control("unplug")
    rig = watch_over(display, timeout=CALM, dialect="auto")
    assert_unreachable(rig, cause)
    display.control("plug")
    assert_works_again(rig)
    rig.assert_story(**OFFLINE_AT_FIRST, log=[cause, "answers again"])


@each_link
def test_a_link_that_is_back_before_the_next_poll_is_not_noticed(simulate, watch_over, pty):
    rig = watch_over(simulate("pd-q", pty=pty), poll="1h", timeout=CALM)
    rig.display.control("unplug", "plug")
    rig.write(volume=30)
    rig.assert_story()


def test_a_write_in_flight_when_the_adapter_is_pulled_gets_its_result(simulate, watch_over, mqtt):
    rig = watch_over(simulate("pd-q", "--fault", "lost-reply:opcode=44", pty=True), timeout=CALM)
    mqtt.publish("sicp2mqtt/lobby/set", {"volume": 30, "treble": 1})
    rig.display.wait_for("fault lost-reply")
    rig.display.control("unplug")
    assert [result["error"] for result in mqtt.results("lobby", 2)] == ["unreachable"] * 2
    rig.display.control("plug")
    rig.wait("volume", 30)
    assert rig.display.values()["treble"] == 50


def test_a_port_that_is_busy_at_the_start_is_taken_when_it_is_free(simulate, watch_over):
    display = simulate("pd-q", pty=True)
    with open(os.open(display.link, os.O_RDWR | os.O_NOCTTY), "rb", buffering=0) as terminal:
        fcntl.flock(terminal, fcntl.LOCK_EX)
        rig = watch_over(display, timeout=CALM)
        assert_unreachable(rig, "is busy")
    assert_works_again(rig)
    rig.assert_story(**OFFLINE_AT_FIRST, log=["is busy", "answers again"])


def test_a_port_that_is_forbidden_at_the_start_is_taken_once_allowed(simulate, watch_over):
    display = simulate("pd-q", pty=True)
    os.chmod(display.link, 0)
    rig = watch_over(display, timeout=CALM, run={"prefix": BOUND_BY_MODES})
    assert_unreachable(rig, "no permission to open")
    os.chmod(display.link, 0o600)
    assert_works_again(rig)
    rig.assert_story(**OFFLINE_AT_FIRST, log=["no permission to open .* the mode 000", "answers again"])


def test_a_new_cause_is_logged_and_one_that_keeps_changing_is_not(simulate, watch_over, tmp_path):
    link = tmp_path / "port"
    rig = watch_over(simulate("pd-q", pty=True), link=str(link), timeout=CALM)
    for _ in range(3):
        link.touch()
        assert "is not a serial port" in rig.command("volume", 30)["message"]
        link.unlink()
        assert "is absent" in rig.command("volume", 30)["message"]
    link.symlink_to(Path(rig.display.link).resolve())
    assert_works_again(rig)
    rig.assert_story(**OFFLINE_AT_FIRST, log=["is absent", "is not a serial port"] * 2 + ["answers again"])


def test_a_display_at_115200_baud_works_at_that_rate(simulate, watch_over):
    rig = watch_over(simulate("iiyama", "--baud", "115200", pty=True), baud=115200, timeout=CALM)
    rig.write(volume=30)
    rig.assert_story()


def test_a_display_at_another_rate_is_reported_with_the_rate_that_was_tried(simulate, watch_over):
    rig = watch_over(simulate("iiyama", "--baud", "115200", pty=True), timeout="100ms")
    rig.assert_story(availability=["offline"], power=["None"], log=["at 9600 baud.*tries ids and baud rates"])


def test_a_host_name_that_does_not_resolve_is_looked_up_until_it_does(simulate, watch_over, hosts):
    display = simulate("pd-q")
    rig = watch_over(display, link=f"lobby.invalid:{display.port}", timeout=CALM, run={"env": hosts.env})
    assert_unreachable(rig, 'the host name "lobby.invalid" does not resolve')
    hosts.write("lobby.invalid 127.0.0.1")
    assert_works_again(rig)
    rig.assert_story(**OFFLINE_AT_FIRST, log=["does not resolve", "answers again"])


@pytest.mark.parametrize("old_address", ["unplug", "fault silent"])
def test_a_host_name_is_followed_to_its_new_address(simulate, watch_over, hosts, old_address):
    before = simulate("pd-q")
    after = simulate("pd-q", "volume=77", listen=f"127.0.0.2:{before.port}")
    hosts.write("lobby.invalid 127.0.0.1")
    rig = watch_over(before, link=f"lobby.invalid:{before.port}", poll="1s", run={"env": hosts.env})
    hosts.write("lobby.invalid 127.0.0.2")
    before.control(old_address)
    rig.display = after
    rig.wait("volume", 77)
    rig.write(volume=30)
    rig.assert_story()


def test_a_host_that_drops_connections_is_reported_for_all_its_displays_at_once(start_gateway, mqtt, black_hole):
    """One time-out for each try of each display would take longer than this test waits."""
    keys = [f"d{n}" for n in range(1, 51)]
    displays = {key: {"link": black_hole, "id": n, "timeout": "1s"} for n, key in enumerate(keys, 1)}
    gateway = start_gateway({"displays": displays})
    for key in keys:
        mqtt.wait_state(key, "availability", "offline")
        assert_logged(gateway, key, "does not answer a connection")


def test_bad_links_never_delay_a_good_one(simulate, start_gateway, mqtt, hosts, black_hole, free_port, tmp_path):
    """Each bad link waits for longer than this test does."""
    good = simulate("pd-q")
    stuck = {
        "silent": simulate("pd-q", "--fault", "silent"),
        "silent_serial": simulate("pd-q", "--fault", "silent", pty=True),
        "babbling": simulate("philips", "--fault", "endless"),
    }
    links = {key: display.link for key, display in stuck.items()}
    links |= {"dropped": black_hole, "no_dns": "hangs.invalid", "refused": f"127.0.0.1:{free_port()}"}
    links |= {"absent": str(tmp_path / "absent")}
    hosts.write("hangs.invalid never\ngood.invalid 127.0.0.1")
    displays = {key: {"link": link, "timeout": "60s"} for key, link in links.items()}
    displays["good"] = good.config(link=f"good.invalid:{good.port}", timeout=CALM)
    gateway = start_gateway({"poll_interval": "100ms", "displays": displays}, env=hosts.env)

    mqtt.wait_online("good")
    for key in links:
        mqtt.publish(f"sicp2mqtt/{key}/set/power", "ON")
    good.control("hang-up", "set brightness=7")
    assert [mqtt.command("good", "volume", volume)["value"] for volume in range(20)] == list(range(20))
    mqtt.wait_state("good", "brightness", 7)
    assert history(mqtt, "good", "availability") == ["online"]

    gateway.stop()
    wait_until(lambda: all(mqtt.messages(f"sicp2mqtt/{key}/result") for key in links), "a result from each bad link")
