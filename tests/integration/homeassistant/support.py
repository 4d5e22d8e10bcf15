"""What the Home Assistant tests share besides fixtures."""

import json

from hass import wait_equal

BASE = "sicp2mqtt"
QUICK = {"poll_interval": "300ms"}

# The media players are loaded when Home Assistant starts, long before these displays exist.
TRICKY_NAME = 'Café "{{ 1 + 1 }}": #2'
TRICKY_KEY = "{{Ü-1}}"
PLAYERS = {"tv": TRICKY_NAME, TRICKY_KEY: "Odd key", "never_seen": "Never seen"}


def entity(platform, key, name, base=BASE):
    return f"{platform}.{base}_{key}_{name}"


def wait_discovered(hass, mqtt, *keys, base=BASE):
    """Waits until Home Assistant has registered all that the gateway announces for these displays or groups."""
    for key in keys:
        mqtt.wait_latest(f"{base}/{key}/availability", "online")
        wait_registered(hass, mqtt, f"{base}_{key}")


def wait_registered(hass, mqtt, device_id):
    topic = f"homeassistant/device/{device_id}/config"
    mqtt.wait_latest(topic, lambda message: '"source"' in message.payload)

    def announced():
        return {part["uniq_id"]: part for part in json.loads(mqtt.latest(topic))["cmps"].values() if "uniq_id" in part}

    wait_equal(lambda: announced().keys() ^ hass.entities(device_id).keys(), set())
    if hass.release < (2025, 10):
        _rename_as_announced(hass, announced())


def _rename_as_announced(hass, parts):
    """Earlier releases ignore default_entity_id, so their users must do this by hand to use the dashboard."""
    entries = hass.entities()
    for part in parts.values():
        present = entries[part["uniq_id"]]["entity_id"]
        if present != part["def_ent_id"]:
            hass.ws("config/entity_registry/update", entity_id=present, new_entity_id=part["def_ent_id"])


def forget_all(hass, mqtt):
    """Clears what stopped gateways have left, in the broker and in Home Assistant."""
    for topic in mqtt.retained("homeassistant/device/#"):
        mqtt.publish(topic, retain=True)
    try:
        wait_equal(hass.entities, {})
    finally:
        for orphan in hass.registry():
            hass.ws("config/entity_registry/remove", entity_id=orphan["entity_id"])
        for topic in mqtt.retained():
            mqtt.publish(topic, retain=True)
        mqtt.sync()


def wait_values(display, display_id=None, **expected):
    """Waits until the simulated display itself has these values."""
    wait_equal(lambda: {name: display.values(display_id)[name] for name in expected}, expected)
