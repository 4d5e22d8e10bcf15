"""From the discovery that release 4ebe54a left in the broker to today's."""

import pytest
from hass import wait_equal

from harness import wait_until
from harness.released import retain_as_released
from support import QUICK, registered, wait_registered

pytestmark = pytest.mark.usefixtures("_clean_slate")

DEVICES = ["sicp2mqtt_foyer", "sicp2mqtt_hall--1", "sicp2mqtt_ground_floor"]


def test_an_upgrade_keeps_every_entity_and_what_the_user_made_of_it(hass, simulate, start_gateway, mqtt, excuses):
    """The configuration stays as it was, so it names no release, and an older one refuses the message of the times."""
    if hass.time_platform != "time":
        excuses.append(r"Invalid MQTT device discovery payload for \S+-time, ")
    # The recorder may be behind when the user renames an entity that has only just appeared.
    excuses.append("Cannot migrate history for entity_id")
    config = retain_as_released(mqtt, simulate)
    for device in DEVICES:
        wait_registered(hass, mqtt, device)
    entries = hass.entities()
    update = "config/entity_registry/update"
    hass.ws(update, entity_id=entries["sicp2mqtt_foyer-volume"]["entity_id"], new_entity_id="number.loud", name="Loud")
    hass.ws("config/device_registry/update", device_id=hass.device("sicp2mqtt_foyer")["id"], name_by_user="Entrance")
    before = registered(hass)

    start_gateway({**QUICK, **config, "homeassistant": {}})

    new = {f"{device}-failure" for device in DEVICES} | {"sicp2mqtt_bridge-problem"}
    wait_until(lambda: new <= hass.entities().keys(), "the new entities")
    hass.wait_states({"number.loud": 20})
    hass.call("number.set_value", "number.loud", value=33)
    hass.wait_states({"number.loud": 33})
    assert len(before) > 150
    wait_equal(lambda: {id_: entry for id_, entry in registered(hass).items() if id_ in before}, before)
    assert hass.device("sicp2mqtt_foyer")["name_by_user"] == "Entrance"
