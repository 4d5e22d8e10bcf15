"""What the Home Assistant tests share besides fixtures."""

import json

from hass import wait_equal

BASE = "sicp2mqtt"
QUICK = {"poll_interval": "300ms"}

# The media players are loaded when Home Assistant starts, long before these displays exist.
TRICKY_NAME = 'Café "{{ 1 + 1 }}": #2'
PLAYERS = {"tv": TRICKY_NAME, "never_seen": "Never seen"}


def entity(platform, key, name, base=BASE):
    return f"{platform}.{base}_{key}_{name}"


def announced(mqtt, key, base=BASE):
    """The entities of a device's latest discovery message, by property."""
    message = json.loads(mqtt.latest(f"homeassistant/device/{base}_{key}/config") or "{}")
    return {name: part for name, part in message.get("cmps", {}).items() if "uniq_id" in part}


def wait_discovered(hass, mqtt, *keys, base=BASE):
    """Waits until Home Assistant has registered all that the gateway announces for these displays or groups."""
    for key in keys:
        mqtt.wait_latest(f"{base}/{key}/availability", "online")
        mqtt.wait_latest(f"homeassistant/device/{base}_{key}/config", lambda message: '"source"' in message.payload)

        def differing(key=key):
            return {part["uniq_id"] for part in announced(mqtt, key, base).values()} ^ {*hass.entities(f"{base}_{key}")}

        wait_equal(differing, set())
        if hass.release < (2025, 10):
            _rename_as_announced(hass, announced(mqtt, key, base))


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
