"""What the Home Assistant tests share besides fixtures."""

import contextlib
import json
from types import SimpleNamespace

from hass import wait_equal

from harness import Gateway, MqttClient, Simulator

BASE = "sicp2mqtt"
QUICK = {"poll_interval": "300ms"}

# The media players are loaded when Home Assistant starts, long before these displays exist.
TRICKY_NAME = 'Café "{{ 1 + 1 }}": #2'
TRICKY_KEY = "{{Ü-1}}"
PLAYERS = {"tv": TRICKY_NAME, TRICKY_KEY: "Odd key", "never_seen": "Never seen"}


def entity(platform, key, name, base=BASE):
    return f"{platform}.{base}_{key}_{name}"


def is_identified(record):
    return record.payload and record.json["announced"].keys() - {"power", "responding", "state"}


def wait_discovered(hass, mqtt, *keys, base=BASE):
    """Waits until Home Assistant has registered all that the gateway announces for these displays or groups, and
    listens to it."""
    for key in keys:
        mqtt.wait_latest(f"{base}/{key}/availability", "online")
        mqtt.wait_latest(f"{base}/bridge/memory/{key}", is_identified)
        wait_registered(hass, mqtt, f"{base}_{key}")
    events = {
        entry["entity_id"]
        for entry in hass.registry()
        if entry["entity_id"].startswith("event.") and not entry["disabled_by"]
    }
    wait_equal(lambda: events - hass.states().keys(), set())
    hass.wait_subscribed(mqtt)


def wait_rare_discovered(hass, mqtt, key):
    """The rare settings of a `philips` display that is on are announced after the others, all at once."""
    mqtt.wait_latest(f"{BASE}/bridge/memory/{key}", lambda message: '"time_zone":"select"' in message.payload)
    wait_registered(hass, mqtt, f"{BASE}_{key}")


def wait_registered(hass, mqtt, device_id):
    main, times = (f"homeassistant/device/{device_id}{ending}/config" for ending in ("", "-time"))
    mqtt.wait_latest(main, lambda message: message.payload)

    def announced():
        messages = [json.loads(payload) for topic in (main, times) if (payload := mqtt.latest(topic))]
        return {part["uniq_id"] for message in messages for part in message["cmps"].values() if "uniq_id" in part}

    wait_equal(lambda: announced() ^ hass.entities(device_id).keys(), set())


def registered(hass):
    """What must outlive any restart. `id` is new whenever an entity is deleted and made again."""
    fields = ("id", "unique_id", "device_id", "original_name", "name", "disabled_by")
    return {entry["entity_id"]: [entry[field] for field in fields] for entry in hass.registry()}


@contextlib.contextmanager
def running_fleet(hass, broker, folder, dialects, *, flags=(), area=None, groups=None):
    """For a module's tests to share: a simulator for each of {key: dialect}, a gateway, and a client."""
    with contextlib.ExitStack() as stack:
        mqtt = stack.enter_context(contextlib.closing(MqttClient(broker)))
        stack.callback(forget_all, hass, mqtt)
        displays = {}
        for key, dialect in dialects.items():
            displays[key] = Simulator(dialect, "--listen", "127.0.0.1:0", *flags, verbose=False)
            stack.callback(displays[key].close)
            displays[key].wait_ready()
        entries = {key: one.config(**({"area": area} if area else {})) for key, one in displays.items()}
        config = {**QUICK, **hass.gateway_settings, "displays": entries, "groups": groups or {}}
        stack.callback(Gateway(folder / "gateway", broker, config).close)
        wait_discovered(hass, mqtt, *displays, *config["groups"])
        yield SimpleNamespace(displays=displays, mqtt=mqtt)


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
