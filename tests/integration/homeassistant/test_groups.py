import pytest

from support import QUICK, entity, wait_discovered, wait_values

pytestmark = pytest.mark.usefixtures("_clean_slate")


def test_a_group_is_a_device_that_drives_and_tiles_its_members(hass, simulate, start_gateway, mqtt):
    chain = simulate("pd-q", "--id", "1,2", pty=True)
    displays = {"left": chain.config(id=1), "right": chain.config(id=2)}
    wall = {"name": "Video wall", "members": list(displays), "layout": "2x1"}
    start_gateway({**QUICK, "displays": displays, "groups": {"wall": wall}})
    wait_discovered(hass, mqtt, "wall", *displays)
    device = hass.device("sicp2mqtt_wall")
    assert (device["name"], device["via_device_id"]) == ("Video wall", hass.device("sicp2mqtt_bridge")["id"])
    enabled = {entry["original_name"] for entry in hass.entities("sicp2mqtt_wall").values() if not entry["disabled_by"]}
    controls = {"Power", "Source", "Volume", "Mute", "Brightness", "Tile as one picture", "Untile"}
    assert enabled == controls | {"Failed command", "Last failure"}
    source, power = entity("select", "wall", "source"), entity("switch", "wall", "power")
    hass.wait_states({source: "HDMI 1"})
    members = [entity("switch", key, "power") for key in displays] if hass.release >= (2026, 4) else None
    assert hass.state(power)["attributes"].get("group_entities") == members

    hass.call("select.select_option", source, option="DisplayPort")
    hass.call("button.press", entity("button", "wall", "tile"))
    for member in (1, 2):
        wait_values(chain, member, source="DisplayPort", tiling="ON", tiling_columns=2, tiling_position=member)
    hass.wait_states({source: "DisplayPort", entity("select", "right", "source"): "DisplayPort"})
    hass.call("button.press", entity("button", "wall", "untile"))
    for member in (1, 2):
        wait_values(chain, member, tiling="OFF")

    chain.control("id=2 set source=VGA")
    hass.wait_states({source: "unknown"})
    chain.control("id=2 set power=OFF")
    hass.wait_states({entity("switch", "right", "power"): "off", power: "on"})
    hass.call("switch.turn_off", power)
    hass.wait_states({entity("switch", "left", "power"): "off", power: "off"})
    assert {message.topic.split("/")[1] for message in mqtt.messages("sicp2mqtt/+/set/#")} == {"wall"}


def test_a_mixed_group_offers_what_all_members_have(hass, simulate, start_gateway, mqtt):
    displays = {"new": simulate("pd-q", "volume=90").config(), "old": simulate("planar-classic").config()}
    start_gateway({**QUICK, "displays": displays, "groups": {"mixed": list(displays)}})
    wait_discovered(hass, mqtt, "mixed")
    source, volume = entity("select", "mixed", "source"), entity("number", "mixed", "volume")
    hass.wait_states({source: "HDMI 1", volume: "unknown", entity("button", "mixed", "tile"): None})
    assert hass.state(source)["attributes"]["options"] == ["HDMI 1", "DVI-D", "VGA", "USB"]
    assert hass.state(volume)["attributes"]["max"] == 60

    hass.call("number.set_value", volume, value=60)
    hass.wait_states({volume: 60})
