"""A display of every dialect, behind one gateway, with its entities enabled."""

import datetime
import json
import re
from types import SimpleNamespace

import pytest
from hass import wait_equal

from harness import DIALECTS, wait_until
from support import entity, running_fleet, wait_rare_discovered, wait_values

# Maker, highest volume, and some sources in their order, as in the manuals.
FACTS = {
    "hitachi-ds": ("Hitachi", 100, ["HDMI 1", "HDMI 2", "DisplayPort"]),
    "iiyama": ("iiyama", 100, ["HDMI 1", "HDMI 4", "DisplayPort", "VGA"]),
    "pd-q": (None, 100, ["HDMI 1", "HDMI 2", "HDMI 3", "DisplayPort", "DVI-D", "VGA", "SDM", "USB"]),
    "philips": ("Philips", 100, ["HDMI 1", "DisplayPort", "Media Player"]),
    "philips-classic": ("Philips", 60, ["HDMI 1", "HDMI 2", "DisplayPort", "OPS", "S-Video"]),
    "philips-monitor": ("Philips", 100, ["HDMI 1", "HDMI 2", "DisplayPort", "Mini DisplayPort", "DVI-D", "VGA"]),
    "planar-4k": ("Planar", 100, ["HDMI 1", "HDMI 2", "DisplayPort"]),
    "planar-classic": ("Planar", 60, ["HDMI 1", "DVI-D", "VGA", "USB", "Component", "Video"]),
}
HIGHEST_TAG = {"hitachi-ds": 7, "iiyama": 7, "iiyama-le": 7, "pd-q": 7, "philips": 8}
IDENTITY = {"model", "firmware", "serial_number"}
TICKING = {"clock", "date"}


def key_of(dialect):
    return dialect.replace("-", "_")


def is_tried(name):
    """The schedules' middle pages are like the first and the last, and would be most of the work."""
    return not re.search(r"schedule_[2-6]_", name)


@pytest.fixture(scope="module")
def fleet(hass, broker, tmp_path_factory):
    dialects = {key_of(dialect): dialect for dialect in DIALECTS}
    with running_fleet(hass, broker, tmp_path_factory.mktemp("fleet"), dialects, area="Hall") as running:
        wait_rare_discovered(hass, running.mqtt, "philips")
        running.disabled_at_first = {entry["entity_id"] for entry in hass.registry() if entry["disabled_by"]}
        for entity_id in filter(is_tried, running.disabled_at_first):
            hass.ws("config/entity_registry/update", entity_id=entity_id, disabled_by=None)
        # Or else it would reload the integration 30 s from now, in the middle of some test.
        hass.restart()
        running.registry = hass.entities()
        yield running


def show(hass, fleet, dialect):
    """One display: its simulator, its key, its entities and their ids by property, and the gateway's description."""
    key = key_of(dialect)
    hass.wait_states({entity("switch", key, "power"): "on"})
    prefix = f"sicp2mqtt_{key}-"
    entries = {id_.removeprefix(prefix): entry for id_, entry in fleet.registry.items() if id_.startswith(prefix)}
    properties = wait_until(lambda: fleet.mqtt.description(key), "its description")["properties"]
    return SimpleNamespace(
        display=fleet.displays[key],
        key=key,
        entries=entries,
        ids={name: entry["entity_id"] for name, entry in entries.items() if name in properties and is_tried(name)},
        properties=properties,
    )


@pytest.fixture(params=list(FACTS))
def shown(request, hass, fleet):
    return show(hass, fleet, request.param)


def as_state(entity_id, value):
    if entity_id.startswith(("switch.", "binary_sensor.", "light.")):
        return value.lower()
    if value is None:
        return "" if entity_id.startswith("text.") else "unknown"
    if entity_id.startswith("time."):
        return value + ":00"
    if isinstance(value, list):
        return ",".join(value)
    return json.dumps(value, separators=(",", ":")) if isinstance(value, dict) else value


def test_a_display_is_one_device_behind_the_gateway(hass, shown):
    values = shown.display.values()
    expected = {
        "name": shown.key,
        "area_id": "hall",
        "manufacturer": FACTS[shown.display.dialect][0],
        "model": values.get("model"),
        "sw_version": values.get("firmware"),
        "serial_number": values["serial_number"],
        "via_device_id": hass.device("sicp2mqtt_bridge")["id"],
    }
    wait_equal(lambda: {name: hass.device(f"sicp2mqtt_{shown.key}")[name] for name in expected}, expected)
    assert hass.device("sicp2mqtt_bridge")["name"] == "Display gateway (sicp2mqtt)"


@pytest.mark.parametrize("dialect", DIALECTS)
def test_every_property_is_an_entity_with_the_displays_value(hass, fleet, dialect):
    shown = show(hass, fleet, dialect)
    values = shown.display.values()
    assert set(shown.properties) - set(shown.entries) <= IDENTITY | {"led_strip_color"}
    expected = {shown.ids["responding"]: "on"}
    for name, entity_id in shown.ids.items():
        assert entity_id.partition(".")[2] == f"sicp2mqtt_{shown.key}_{name}"
        if shown.properties[name]["access"] == "write":
            expected[entity_id] = "unknown"
        elif name in values and name not in TICKING:
            expected[entity_id] = as_state(entity_id, values[name])
    hass.wait_states(expected)


def test_entities_have_their_ranges_options_and_units(hass, shown):
    states = hass.states()
    attributes = {name: states[entity_id]["attributes"] for name, entity_id in shown.ids.items()}
    _, loudest, sources = FACTS[shown.display.dialect]
    assert (attributes["volume"]["min"], attributes["volume"]["max"]) == (0, loudest)
    assert [source for source in attributes["source"]["options"] if source in sources] == sources

    for name, entity_id in shown.ids.items():
        compared = {"number": ["min", "max"], "select": ["options"]}.get(entity_id.partition(".")[0], [])
        assert [attributes[name][key] for key in compared] == [shown.properties[name][key] for key in compared], name

    celsius = ("°C", "temperature", "measurement")
    sensors = {
        "temperature": celsius,
        "temperature_2": celsius,
        "operating_hours": ("h", "duration", "total_increasing"),
    }
    for name in sensors.keys() & attributes.keys():
        kind = tuple(attributes[name][key] for key in ("unit_of_measurement", "device_class", "state_class"))
        assert kind == sensors[name]


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_schedule_s_parts_are_entities_with_its_sources_and_tags(hass, fleet, dialect):
    """The description lists only whole schedules, so the tests above do not reach their parts."""
    shown = show(hass, fleet, dialect)
    states = hass.states()
    parts = {name: entry["entity_id"] for name, entry in shown.entries.items() if name.startswith("schedule_")}
    for name, entity_id in parts.items():
        assert entity_id.partition(".")[2] == f"sicp2mqtt_{shown.key}_{name}"

    pages = [name for name, about in shown.properties.items() if about["type"] == "schedule"]
    assert bool(pages) == bool(parts)
    for page in pages:
        assert {f"{page}_{key}" for key in ("enabled", "on", "off", "source", "days")} <= parts.keys()
        if is_tried(f"{page}_source"):
            assert states[parts[f"{page}_source"]]["attributes"]["options"] == shown.properties[page]["options"]
            if dialect in HIGHEST_TAG:
                tag = states[parts[f"{page}_tag"]]["attributes"]
                assert (tag["min"], tag["max"]) == (0, HIGHEST_TAG[dialect])


def test_a_device_starts_with_its_main_controls_and_little_else(hass, fleet, shown):
    entries = shown.entries.values()
    enabled = [entry for entry in entries if entry["entity_id"] not in fleet.disabled_at_first]
    main = {entry["original_name"] for entry in enabled if not entry["entity_category"]}
    assert main - {"Temperature", "LED strip"} == {"Power", "Source", "Volume", "Mute", "Brightness"}
    assert len(enabled) <= 32
    assert len({entry["original_name"] for entry in entries}) == len(entries)


def test_the_main_controls_change_the_display(hass, shown):
    hass.call("select.select_option", shown.ids["source"], option="VGA")
    hass.call("number.set_value", shown.ids["volume"], value=33)
    hass.call("number.set_value", shown.ids["brightness"], value=44)
    wait_values(shown.display, source="VGA", volume=33, brightness=44)
    hass.wait_states({shown.ids["source"]: "VGA", shown.ids["volume"]: 33, shown.ids["brightness"]: 44})

    hass.call("button.press", shown.ids["volume_up"])
    wait_values(shown.display, volume=34)
    hass.call("switch.turn_on", shown.ids["mute"])
    hass.wait_states({shown.ids["mute"]: "on"})
    values = shown.display.values()
    assert values["volume"] == 0 or values["mute"] == "ON"
    hass.call("switch.turn_off", shown.ids["mute"])
    hass.wait_states({shown.ids["mute"]: "off", shown.ids["volume"]: 34})

    for state in ("off", "on"):
        hass.call(f"switch.turn_{state}", shown.ids["power"])
        wait_values(shown.display, power=state.upper())
        hass.wait_states({shown.ids["power"]: state})


def operate(hass, state):
    """Gives an entity another value than it has, and returns that as the simulator tells it."""
    entity_id, attributes = state["entity_id"], state["attributes"]
    if entity_id.startswith("switch."):
        hass.call("switch.toggle", entity_id)
        return "OFF" if state["state"] == "on" else "ON"
    if entity_id.startswith("select."):
        option = next(option for option in attributes["options"] if option != state["state"])
        hass.call("select.select_option", entity_id, option=option)
        return option
    if entity_id.startswith("number."):
        present = int(state["state"])
        value = int(present + attributes["step"] if present < attributes["max"] else present - attributes["step"])
        hass.call("number.set_value", entity_id, value=value)
        return value
    schedule = {"enabled": True, "on": "06:30", "off": "22:00", "source": "HDMI 1", "days": ["mon"], "weekly": True}
    hass.call("text.set_value", entity_id, value=json.dumps(schedule))
    return {**schedule, "tag": None}


@pytest.mark.parametrize("dialect", ["philips", "pd-q", "planar-classic"])
def test_every_setting_changes_the_display(hass, fleet, dialect):
    """Those that are numbers, switches, choices or whole schedules; the others have tests of their own."""
    shown = show(hass, fleet, dialect)
    values = shown.display.values()
    readable = {
        name: id_
        for name, id_ in shown.ids.items()
        if shown.entries[name]["entity_category"] == "config"
        and shown.properties[name]["access"] != "write"
        and shown.properties[name]["type"] in ("number", "switch", "choice", "schedule")
        and values.get(name) is not None
        and not re.match(r"schedule_\d_", name)
    }
    assert "contrast" in readable
    # In this order, the wall has a second column before the position is raised.
    for name, entity_id in sorted(readable.items()):
        state = wait_until(lambda id_=entity_id: (now := hass.state(id_))["state"] not in ("unknown", "") and now, name)
        value = operate(hass, state)
        wait_values(shown.display, **{name: value})
        hass.wait_states({entity_id: as_state(entity_id, value)})


def test_the_led_strip_is_a_light_with_a_color(hass, fleet):
    strip = entity("light", "philips", "led_strip")
    hass.wait_states({strip: "off"})

    hass.call("light.turn_on", strip, rgb_color=[255, 128, 0])

    wait_values(fleet.displays["philips"], led_strip="ON", led_strip_color="255,128,0")
    wait_equal(lambda: hass.state(strip)["attributes"]["rgb_color"], [255, 128, 0])
    hass.call("light.turn_off", strip)
    hass.wait_states({strip: "off"})


def test_the_light_and_presence_sensors_show_how_they_are_set(hass, fleet):
    light = entity("binary_sensor", "philips", "light_sensor_status")
    presence = entity("sensor", "philips", "presence_sensor_status")
    assert not {light, presence} & fleet.disabled_at_first
    fleet.displays["philips"].control("set light_sensor=ON", "set presence_sensor=30 min")
    fleet.mqtt.publish("sicp2mqtt/philips/get")
    hass.wait_states({light: "on", presence: "30 min"})


def test_the_clock_is_set_by_hand_and_by_its_button(hass, fleet):
    display = fleet.displays["philips"]
    platform, field = ("date", "date") if hass.time_platform == "time" else ("text", "value")
    date = entity(platform, "philips", "date")
    hass.call("switch.turn_off", entity("switch", "philips", "time_sync"))

    hass.call(f"{platform}.set_value", date, **{field: "2021-04-10"})
    wait_values(display, date="2021-04-10")
    hass.wait_states({date: "2021-04-10"})

    hass.call("button.press", entity("button", "philips", "set_clock"))
    wait_until(lambda: hass.state(date)["state"] == f"{datetime.datetime.now().astimezone():%Y-%m-%d}", "today's date")


def test_rare_settings_are_disabled_at_first(fleet):
    rare = [("select", "time_zone"), ("select", "fan"), ("text", "failover"), ("switch", "schedule_2_enabled")]
    assert {entity(platform, "philips", name) for platform, name in rare} <= fleet.disabled_at_first


def test_the_gateways_link_counters_are_disabled_at_first(fleet):
    assert fleet.registry["sicp2mqtt_bridge-timeouts"]["entity_id"] in fleet.disabled_at_first


def test_a_change_at_the_display_comes_back(hass, shown):
    shown.display.control("set source=HDMI 1", "set volume=7", "set brightness=61")
    hass.wait_states({shown.ids["source"]: "HDMI 1", shown.ids["volume"]: 7, shown.ids["brightness"]: 61})
    if "temperature" in shown.ids:
        shown.display.control("set temperature=47")
        hass.wait_states({shown.ids["temperature"]: 47})
    for state in ("off", "on"):
        shown.display.control(f"set power={state}")
        hass.wait_states({shown.ids["power"]: state})


def test_a_setting_without_a_get_has_a_state_once_written(hass, fleet):
    cold_start = entity("select", "planar_classic", "cold_start")
    hass.wait_states({cold_start: "unknown"})
    hass.call("select.select_option", cold_start, option="on")
    hass.wait_states({cold_start: "on"})
    assert fleet.displays["planar_classic"].values()["cold_start"] == "on"


@pytest.mark.parametrize("dialect", ["planar-classic", "philips"])
def test_a_remote_key_can_be_pressed_twice(hass, fleet, dialect):
    keys = entity("select", key_of(dialect), "remote_key")
    for count in (1, 2):
        hass.call("select.select_option", keys, option="ok")
        wait_equal(lambda: fleet.displays[key_of(dialect)].writes().get("remote_key"), count)
        # Home Assistant's pages send nothing for the option that is shown already.
        assert hass.state(keys)["state"] == "unknown"


def test_home_assistant_asks_for_no_repair(hass, fleet):
    """That is how it announces a deprecated option."""
    issues = hass.ws("repairs/list_issues")["issues"]
    assert [issue for issue in issues if issue["domain"] in ("mqtt", "template", "universal", "sensor")] == []


def test_an_unknown_schedule_is_empty_text(hass, fleet):
    fleet.displays["pd_q"].control("report 5B 03=01 63 00 00 00 00 00 00")
    fleet.mqtt.publish("sicp2mqtt/pd_q/get")
    fleet.mqtt.wait_state("pd_q", "schedule_3", "None")
    hass.wait_states({entity("text", "pd_q", "schedule_3"): ""})
