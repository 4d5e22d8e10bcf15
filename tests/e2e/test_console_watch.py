"""What the console shows for diagnosis: frames, the history and the metrics. tests/api has promtool read those."""

import time

import pytest
from running import settings, wait_announced

from harness import wait_until

HTTP = {"listen": "127.0.0.1:0"}


@pytest.fixture
def lobby(simulate):
    return simulate("pd-q", "volume=5", "temperature=41")


@pytest.fixture
def console(start_console, lobby, mqtt):
    running = start_console(settings({"lobby": lobby.config(name='The "A" \\ side')}))
    wait_announced(mqtt, "lobby")
    return running


def last_number(console, key="lobby"):
    return console.get(f"/api/displays/{key}/frames")[-1]["number"]


def metrics(console):
    lines = console.request("GET", "/metrics").text.splitlines()
    samples = (line.removeprefix("sicp2mqtt_").rpartition(" ") for line in lines if not line.startswith("#"))
    return {name: float(value) for name, _, value in samples}


def test_frames_come_with_their_bytes_and_meaning(console):
    after = last_number(console)
    console.set("lobby", volume=30)
    frames = console.get(f"/api/displays/lobby/frames?after={after}")
    at = [frame["bytes"] for frame in frames].index("A6 01 00 00 00 05 01 44 1E 14 ED")
    assert [(frame["direction"], frame["meaning"]) for frame in frames[at : at + 2]] == [
        ("sent", "set volume=30 audio_out_volume=20"),
        ("received", "status: done"),
    ]
    assert min(frame["number"] for frame in frames) > after
    assert abs(frames[at]["time"] / 1000 - time.time()) < 600


@pytest.mark.parametrize("after", ["", "-1", "x", "1.5"])
def test_after_must_be_a_number(console, after):
    assert "after" in console.get(f"/api/displays/lobby/frames?after={after}", status=400)["message"]


def test_a_large_fleet_keeps_few_frames_of_a_display_until_they_are_asked_for(start_console, lobby, mqtt):
    others = {f"d{number}": {"link": "/dev/null/absent", "id": number} for number in range(1, 256)}
    console = start_console(settings({"lobby": lobby, **others}, homeassistant=False))
    mqtt.wait_online("lobby")
    for volume in range(10):
        console.set("lobby", volume=volume)
    first = console.get("/api/displays/lobby/frames")
    assert len(first) == 32
    console.set("lobby", volume=10)
    assert console.get("/api/displays/lobby/frames")[:32] == first
    for volume in range(70):
        console.set("lobby", volume=volume)
    frames = console.get("/api/displays/lobby/frames")
    assert len(frames) == 256
    assert [frame["number"] for frame in frames] == sorted({frame["number"] for frame in frames})
    assert "volume=69" in frames[-1]["meaning"]


def test_each_display_of_a_chain_has_its_own_frames_and_silence_shows(start_console, lobby):
    console = start_console(settings({"lobby": lobby, "absent": lobby.config(id=9, timeout="100ms")}))
    wait_until(lambda: console.get("/api/displays/absent")["problem"], "the verdict")
    absent = console.get("/api/displays/absent/frames")
    assert {(frame["direction"], frame["bytes"][:5]) for frame in absent} == {("sent", "A6 09"), ("none", "")}
    assert {frame["bytes"][3:5] for frame in console.get("/api/displays/lobby/frames")} <= {"01", ""}
    assert metrics(console)['display_timeouts_total{display="absent"}'] >= 3
    assert set(console.get("/api/displays/absent/history")["reply_ms"]) == {None}


def test_frames_can_be_followed_through_a_reload(console, lobby):
    after = last_number(console)
    console.gateway.reload(settings({"lobby": lobby.config(timeout="9s")}, http=HTTP))
    console.gateway.wait_for("reloaded")
    console.set("lobby", volume=30)
    assert any(
        "set volume=30" in frame["meaning"] for frame in console.get(f"/api/displays/lobby/frames?after={after}")
    )


def test_the_history_gathers_samples_and_outlives_a_reload(console, lobby, simulate):
    def temperatures():
        return console.get("/api/displays/lobby/history")["temperature"]

    wait_until(lambda: temperatures()[-2:] == [41, 41], "a sample")
    lobby.control("set temperature=50")
    console.gateway.reload(settings({"bar": simulate("pd-q"), "lobby": lobby}, http=HTTP))
    console.gateway.wait_for("reloaded")
    console.call("POST", "/api/displays/lobby/get", status=204)
    wait_until(lambda: temperatures()[-1] == 50, "the new temperature")
    history = console.get("/api/displays/lobby/history")
    assert 41 in history["temperature"]
    assert len(history["reply_ms"]) == len(history["temperature"])
    assert 0 < max(filter(None, history["reply_ms"])) < 10_000
    assert 41 not in console.get("/api/displays/bar/history")["temperature"]


def test_metrics_tell_of_displays_links_results_and_the_broker(console, lobby, mqtt):
    console.set("lobby", volume=30)
    mqtt.command_json("lobby", {"volume": 500})
    found = metrics(console)
    assert {
        "broker_connected": 1,
        'display_online{display="lobby"}': 1,
        'display_power_on{display="lobby"}': 1,
        'display_temperature_celsius{display="lobby"}': 41,
        f'link_connected{{link="{lobby.link}"}}': 1,
        'results_total{result="ok"}': 1,
        'results_total{result="invalid_value"}': 1,
    }.items() <= found.items()
    assert found['display_reply_seconds_count{display="lobby"}'] >= 3
    assert any(name.startswith(r'display_info{display="lobby",name="The \"A\" \\ side"') for name in found)

    console.set("lobby", power="OFF")
    assert 'display_temperature_celsius{display="lobby"}' not in metrics(console)
