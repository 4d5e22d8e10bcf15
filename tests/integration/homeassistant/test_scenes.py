"""A scene sets its entities in the order in which they are listed, and the editor does not put power first."""

import pytest

from support import entity, running_fleet, wait_values

MEMBERS = {"single": ["single"], "pair": ["pair_a", "pair_b"]}
PLATFORMS = {"power": "switch", "source": "select", "volume": "number", "brightness": "number"}
EVENING = {"source": "HDMI 1", "volume": 20, "brightness": 80}
MORNING = {"source": "VGA", "volume": 35, "brightness": 60}

each_target = pytest.mark.parametrize("key", list(MEMBERS))
each_place = pytest.mark.parametrize("place", [0, 2, 3], ids=["power first", "power in the middle", "power last"])


@pytest.fixture(scope="module")
def fleet(hass, broker, tmp_path_factory):
    dialects = {"single": "philips", "pair_a": "pd-q", "pair_b": "philips"}
    folder, groups = tmp_path_factory.mktemp("scenes"), {"pair": MEMBERS["pair"]}
    with running_fleet(hass, broker, folder, dialects, flags=["--warm-up", "500ms"], groups=groups) as running:
        yield running


def states_of(key, settings, power, place=0):
    ordered = list(settings.items())
    ordered.insert(place, ("power", power))
    return {entity(PLATFORMS[name], key, name): str(value) for name, value in ordered}


def prepare(hass, fleet, key, power):
    """Gives the displays the evening's settings at their remote control, and returns a mark."""
    for member in MEMBERS[key]:
        fleet.displays[member].control("set power=ON", *(f"set {name}={value}" for name, value in EVENING.items()))
    for member in MEMBERS[key]:
        hass.wait_states({**states_of(member, EVENING, "on"), entity("sensor", member, "state"): "ready"})
        fleet.displays[member].control(f"set power={power}")
    hass.wait_states(states_of(key, EVENING, power))
    return fleet.mqtt.mark()


def apply(hass, states):
    hass.call("scene.apply", entities=states)


def store_and_turn_on(hass, states):
    hass.rest("/api/config/scene/config/stored", {"name": "Stored", "entities": states})
    hass.call("scene.reload")
    hass.call("scene.turn_on", "scene.stored")


def assert_no_alarm(hass, fleet, key):
    fleet.mqtt.sync()
    assert fleet.mqtt.messages("sicp2mqtt/+/result/failure") == []
    assert hass.state(entity("event", key, "failure"))["state"] == "unknown"


@each_place
@each_target
@pytest.mark.parametrize("run", [apply, store_and_turn_on])
def test_a_scene_wakes_a_display_and_sets_it(hass, fleet, run, key, place):
    since = prepare(hass, fleet, key, "off")
    states = states_of(key, MORNING, "on", place)

    run(hass, states)

    assert [result["status"] for result in fleet.mqtt.results(key, len(states), since)] == ["ok"] * len(states)
    sent = [message.topic.rpartition("/")[2] for message in fleet.mqtt.messages(f"sicp2mqtt/{key}/set/+", since)]
    assert (sent.index("power") == 0) == (place == 0), "Home Assistant sent them in another order"
    for member in MEMBERS[key]:
        wait_values(fleet.displays[member], power="ON", **MORNING)
    hass.wait_states(states)
    assert_no_alarm(hass, fleet, key)


@each_target
def test_turning_off_and_repeating_the_settings_raises_no_alarm(hass, fleet, key):
    """Home Assistant leaves out what it takes to be so already. The script sends that too, as other tools do."""
    since = prepare(hass, fleet, key, "on")

    apply(hass, states_of(key, EVENING, "off"))
    hass.wait_states({entity("switch", key, "power"): "off"})
    hass.call("select.select_option", entity("select", key, "source"), option=EVENING["source"])
    hass.call("number.set_value", entity("number", key, "volume"), value=EVENING["volume"])

    fleet.mqtt.results(key, 3, since)
    for member in MEMBERS[key]:
        wait_values(fleet.displays[member], power="OFF", **EVENING)
    assert_no_alarm(hass, fleet, key)
