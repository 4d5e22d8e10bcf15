"""`dialect: auto`: what the gateway takes a display for, what it sends to find out, and what it then offers."""

import json

import pytest
from wire import HARMLESS, POWER_ON, each_framing, each_link, opcodes, start_in, writes_sent

from harness import DIALECTS

# Labels that no rule knows, for the gets that carry a model or a platform in one family or another.
UNKNOWN_LABELS = ["--report", "A1 00=5A 58 39", "--report", "A2 01=5A 58 39"]
KNOWN_BY_LABEL = {"ag-neovo-qx", "ag-neovo-tbx", "iiyama", "iiyama-le"}
SIZED = {"philips": "sized", "philips-1-6": "sized-no-group", "philips-1-87": "sized"}

# Has the header framing and power, but shapes of its own; and C0, a get elsewhere, sets its brightness.
STRANGER_WITH_A_TRAP = """\
name: stranger
commands:
  power: {get: 19, set: 18, fields: [{property: power, off: 01, on: 02, example: ON}]}
  source: {get: AD, set: AC, fields: [{property: source, options: {VGA: 05, HDMI 1: 0D}}, {report: 00}]}
  volume: {get: 45, set: 44, fields: [{property: volume, range: [0, 100], example: 20}]}
  brightness: {set: C0, fields: [{property: brightness, range: [0, 100]}]}
"""
# Like the families with seven video bytes, but these start with a picture mode, and the source report has one byte.
STRANGER_WITH_A_LIKENESS = """\
name: stranger
extends: hitachi-ds
commands:
  source: {get: AD, set: AC, fields: [{property: source, options: {VGA: 05, HDMI 1: 0D}}]}
  model: {get: A1 00, fields: [{property: model, type: text, example: 55E7}]}
"""
MY_PANEL = """\
name: my-panel
extends: hitachi-ds
match: {model: "XY55*"}
commands:
  volume:
    get: 45
    set: 44
    fields: [{property: volume, range: [0, 30], example: 10}]
  fan:
    get: 62
    set: 61
    fields: [{property: fan, options: {auto: 01, low: 02}}]
"""


@pytest.fixture
def watch(start_gateway):
    """watch(display, **settings) runs a gateway that knows no more of the display than its link."""

    def start(display, dialects=(), **settings):
        lobby = {"link": display.link, **settings}
        return start_gateway({"poll_interval": "200ms", "dialects": list(dialects), "displays": {"lobby": lobby}})

    return start


def lobby_in(message):
    return message.json["lobby"]


def wait_described(mqtt, holds):
    """Waits until the display's entry in bridge/displays fits, and returns it."""
    return lobby_in(mqtt.wait_latest("sicp2mqtt/bridge/displays", lambda message: holds(lobby_in(message))))


def wait_dialect(mqtt, dialect):
    return wait_described(mqtt, lambda lobby: lobby["dialect"] == dialect and "volume" in lobby["properties"])


def entities(mqtt):
    """The state topics of the display's latest discovery message."""
    mqtt.sync()
    messages = [message for message in mqtt.messages("homeassistant/device/+/config") if "lobby/" in message.topic]
    components = json.loads(messages[-1].payload)["cmps"].values()
    return {component.get("stat_t", "").rpartition("/")[2] for component in components}


def assert_only_read(display, framing="header"):
    assert writes_sent(display, framing) == []
    assert not any(display.writes().values())


@each_link
@pytest.mark.parametrize("dialect", DIALECTS)
def test_each_dialect_is_recognised_without_a_write(simulate, watch, mqtt, dialect, pty):
    display = simulate(dialect, "volume=17", pty=pty)
    gateway = watch(display)
    wait_dialect(mqtt, dialect)
    mqtt.wait_state("lobby", "volume", 17)
    assert len(gateway.matching("recognised as")) == 1
    assert_only_read(display, SIZED.get(dialect, "header"))


@each_framing
def test_no_framings_probe_is_a_write_in_another(simulate, watch, mqtt, framing):
    display = start_in(simulate, framing, "volume=17", pty=True)
    watch(display)
    mqtt.wait_state("lobby", "volume", 17)
    assert not any(display.writes().values())
    assert not [frame for frame in display.frames() if frame["meaning"].startswith("set ")]


@pytest.mark.parametrize("dialect", [name for name in DIALECTS if name not in KNOWN_BY_LABEL])
def test_a_model_that_we_have_never_seen_is_recognised_by_its_answers(simulate, watch, mqtt, dialect):
    display = simulate(dialect, *UNKNOWN_LABELS)
    watch(display)
    wait_dialect(mqtt, dialect)
    assert not any(display.writes().values())


@pytest.mark.parametrize(
    ("dialect", "flags", "taken_for"),
    [("iiyama", ["--refuse", "1D,A4"], "generic"), ("iiyama", [], "hitachi-ds"), ("ag-neovo-qx", [], "generic")],
)
def test_some_families_are_known_by_their_label_alone(simulate, watch, mqtt, dialect, flags, taken_for):
    display = simulate(dialect, *UNKNOWN_LABELS, *flags)
    watch(display)
    mqtt.wait_state("lobby", "volume", 20)
    wait_dialect(mqtt, taken_for)
    assert not any(display.writes().values())


@pytest.mark.parametrize("source", ["VGA", "DVI-D", "HDMI 1", "HDMI 2", "DisplayPort", "Mini DisplayPort"])
def test_the_monitor_is_never_taken_for_a_classic_display(simulate, cli, source):
    display = simulate("philips-monitor", f"source={source}", *UNKNOWN_LABELS, "--report", "33=64 00 32 32 00")
    assert json.loads(cli("get", display.link, "--json").stdout)["dialect"] == "philips-monitor"


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_display_in_standby_is_powered_on_at_once_and_then_recognised(simulate, watch, mqtt, dialect):
    framing = SIZED.get(dialect, "header")
    display = simulate(dialect, "power=OFF", "--warm-up", "500ms")
    gateway = watch(display)
    mqtt.wait_state("lobby", "power", "OFF")
    assert set(opcodes(display, framing)) == {0x19}
    assert not gateway.matching("recognised|no known dialect")

    results = mqtt.command_json("lobby", {"volume": 9, "power": "ON"})
    assert [(name, result["status"]) for name, result in results.items()] == [("power", "ok"), ("volume", "ok")]
    wait_dialect(mqtt, dialect)
    assert writes_sent(display, framing)[0] == POWER_ON[framing]
    assert display.values()["volume"] == 9
    assert not gateway.matching("no known dialect")


def test_a_display_that_is_switched_on_by_hand_is_recognised(simulate, watch, mqtt):
    display = simulate("planar-4k", "power=OFF")
    watch(display)
    mqtt.wait_state("lobby", "power", "OFF")
    display.control("set power=ON")
    wait_dialect(mqtt, "planar-4k")
    assert_only_read(display)


@pytest.mark.parametrize("file", [STRANGER_WITH_A_TRAP, STRANGER_WITH_A_LIKENESS], ids=["trap", "likeness"])
def test_a_stranger_gets_generic_and_nothing_but_harmless_gets(simulate, watch, mqtt, tmp_path, file):
    (tmp_path / "stranger.yaml").write_text(file)
    display = simulate(tmp_path / "stranger.yaml")
    gateway = watch(display)
    gateway.wait_for("lobby: fits no known dialect.*sicp2mqtt report.*docs/dialects.md")
    mqtt.wait_state("lobby", "volume", 20)
    properties = wait_dialect(mqtt, "generic")["properties"]
    assert [name for name, described in properties.items() if described["access"] != "read"] == ["power"]

    for name in ("volume", "brightness", "source"):
        assert mqtt.command("lobby", name, 5)["status"] == "error"
    assert set(opcodes(display)) <= HARMLESS
    assert mqtt.command("lobby", "power", "OFF")["status"] == "ok"
    assert writes_sent(display) == ["A6 01 00 00 00 04 01 18 01 BB"]
    assert len(gateway.matching("fits no known dialect")) == 1


@pytest.mark.parametrize("how", ["--refuse", "--no-answer"])
def test_what_a_display_refuses_is_not_offered(simulate, watch, mqtt, how):
    display = simulate("pd-q", how, "2F,43", pty=True)
    watch(display)
    mqtt.wait_state("lobby", "tiling_rows", 1)
    wait_described(mqtt, lambda lobby: "tiling" in lobby["properties"] and "treble" not in lobby["properties"])
    mqtt.wait_for("homeassistant/device/+/config", lambda message: "lobby/tiling" in message.payload)
    assert {"volume", "tiling"} <= entities(mqtt)
    assert not {"temperature", "treble", "bass"} & entities(mqtt)
    assert not any("lobby/temperature" in payload for payload in mqtt.payloads("homeassistant/device/+/config"))
    assert mqtt.command("lobby", "treble", 5)["error"] == "unsupported"
    assert_only_read(display)


def test_a_refused_get_is_offered_after_a_source_change_and_then_stays(simulate, watch, mqtt):
    display = simulate("pd-q", "source=USB", "brightness=61", "--no-brightness-on", "USB")
    watch(display)
    mqtt.wait_state("lobby", "source", "USB")
    assert "brightness" not in wait_dialect(mqtt, "pd-q")["properties"]

    display.control("set source=HDMI 1")
    mqtt.wait_state("lobby", "brightness", 61)
    mqtt.wait_for("homeassistant/device/+/config", lambda message: "lobby/brightness" in message.payload)

    display.control("set source=USB")
    mqtt.wait_state("lobby", "brightness", "None")
    assert "brightness" in entities(mqtt)
    assert "brightness" in wait_dialect(mqtt, "pd-q")["properties"]


def test_a_refused_get_is_asked_again_after_a_power_on(simulate, watch, mqtt):
    display = simulate("pd-q", "temperature=41", "--refuse", "2F")
    watch(display)
    mqtt.wait_state("lobby", "volume", 20)
    assert "temperature" not in wait_dialect(mqtt, "pd-q")["properties"]

    assert mqtt.command("lobby", "power", "OFF")["status"] == "ok"
    display.control("obey 2F")
    assert mqtt.command("lobby", "power", "ON")["status"] == "ok"
    mqtt.wait_state("lobby", "temperature", 41)
    wait_described(mqtt, lambda lobby: "temperature" in lobby["properties"])


def test_refusals_in_standby_take_nothing_away(simulate, watch, mqtt):
    display = simulate("pd-q")
    watch(display)
    mqtt.wait_state("lobby", "volume", 20)
    before = wait_dialect(mqtt, "pd-q")["properties"]
    display.control("set power=OFF")
    mqtt.wait_state("lobby", "power", "OFF")
    assert wait_dialect(mqtt, "pd-q")["properties"] == before
    assert {"volume", "source", "temperature"} <= entities(mqtt)


def test_sources_narrows_and_renames_a_detected_dialects_inputs(simulate, watch, mqtt):
    display = simulate("hitachi-ds", "source=HDMI 1")
    watch(display, sources={"hdmi1": "Player", "DisplayPort": "Laptop"})
    mqtt.wait_state("lobby", "source", "Player")
    assert wait_dialect(mqtt, "hitachi-ds")["properties"]["source"]["options"] == ["Player", "Laptop"]

    assert mqtt.command("lobby", "source", "laptop") == {"property": "source", "status": "ok", "value": "Laptop"}
    refusal = mqtt.command("lobby", "source", "VGA")
    assert refusal["error"] == "invalid_value"
    assert "Player, Laptop" in refusal["message"]
    assert writes_sent(display) == ["A6 01 00 00 00 07 01 AC 0A 00 00 00 07"]

    display.control("set source=VGA")
    mqtt.wait_state("lobby", "source", "None")


def test_sources_as_a_list_keeps_the_names(simulate, watch, mqtt):
    watch(simulate("planar-classic"), sources=["VGA", "hdmi_1"])
    assert wait_dialect(mqtt, "planar-classic")["properties"]["source"]["options"] == ["VGA", "HDMI 1"]


def test_a_users_dialect_is_recognised_and_extends_a_built_in_one(simulate, watch, mqtt, tmp_path):
    file = tmp_path / "my-panel.yaml"
    file.write_text(MY_PANEL)
    display = simulate(file, "model=XY55-A")
    watch(display, dialects=[file])
    assert wait_dialect(mqtt, "my-panel")["properties"]["volume"]["max"] == 30

    assert mqtt.command("lobby", "volume", 31)["error"] == "invalid_value"
    for name, value in [("volume", 30), ("fan", "low"), ("source", "HDMI 2")]:
        assert mqtt.command("lobby", name, value)["status"] == "ok"
    assert writes_sent(display) == [
        "A6 01 00 00 00 04 01 44 1E F8",
        "A6 01 00 00 00 04 01 61 02 C1",
        "A6 01 00 00 00 07 01 AC 06 00 00 00 0B",
    ]


def test_a_users_dialect_leaves_other_displays_to_the_built_in_ones(simulate, watch, mqtt, tmp_path):
    file = tmp_path / "my-panel.yaml"
    file.write_text(MY_PANEL)
    watch(simulate("hitachi-ds"), dialects=[file])
    assert "fan" not in wait_dialect(mqtt, "hitachi-ds")["properties"]


def test_a_mistake_in_a_users_dialect_stops_the_start_with_its_line(simulate, watch, tmp_path):
    file = tmp_path / "my-panel.yaml"
    file.write_text(MY_PANEL.replace("extends: hitachi-ds", "extends: hitachi"))
    display = simulate("hitachi-ds")
    gateway = watch(display, dialects=[file])
    assert gateway.wait_exit() == 2
    assert "my-panel.yaml:2:" in gateway.log
    assert display.state()["connections"] == 0


def test_a_new_panel_whose_reports_are_too_short_for_the_remembered_dialect_is_detected(simulate, start_gateway, mqtt):
    gateway = start_gateway({"displays": {"lobby": simulate("pd-q", "volume=90").config(dialect="auto")}})
    mqtt.wait_latest("sicp2mqtt/bridge/memory/lobby", lambda message: "volume" in message.payload)
    gateway.stop()
    panel = simulate("planar-classic")

    start_gateway({"displays": {"lobby": panel.config(dialect="auto")}})

    mqtt.wait_state("lobby", "volume", 20)
    assert panel.requests().count("A6 01 00 00 00 03 01 45 E0") <= 3, "each try of the volume costs a time-out"
