"""Measures how long Home Assistant takes to load a fleet, for each of several builds of the gateway in turn.

Run it through `scripts/bench-homeassistant`.
"""

import argparse
import contextlib
import json
import os
import statistics
import tempfile
import time
from pathlib import Path

from hass import HomeAssistant, find_environment

from harness import Broker, Gateway, MqttClient, Simulator, wait_until

SAMPLE_S = 0.1
QUIET_S = 1.5
PATIENCE_S = 900


def cpu_s(hass):
    fields = Path(f"/proc/{hass.process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def wait_quiet(hass):
    """Returns the moment at which Home Assistant stopped working. Asking it for its states would slow it down."""
    busy_at, used = time.monotonic(), cpu_s(hass)
    while time.monotonic() < busy_at + QUIET_S:
        time.sleep(SAMPLE_S)
        before, used = used, cpu_s(hass)
        if used - before > SAMPLE_S / 7:
            busy_at = time.monotonic()
    return busy_at


def measure(hass, mqtt, entities, begin, cpu_before_s):
    """The wall time until every entity is there, and the CPU time until the discovery that answers Home Assistant's
    birth message has been dealt with too."""
    since, started = mqtt.mark(), time.monotonic()
    begin()

    def loaded_at():
        moment = wait_quiet(hass)
        states = hass.states()
        enabled = [entity["def_ent_id"] for entity in entities if entity.get("en", True)]
        return all(states.get(id_, {}).get("state", "unavailable") != "unavailable" for id_ in enabled) and moment

    wall_s = wait_until(loaded_at, "all entities", PATIENCE_S) - started
    mqtt.wait_for("homeassistant/status", "online", since, PATIENCE_S)
    wait_quiet(hass)
    used_s = cpu_s(hass) - cpu_before_s
    assert len(hass.registry()) == len(entities)
    return wall_s, used_s


def run(binary, folder, options):
    os.environ["SICP2MQTT"] = binary
    with contextlib.ExitStack() as stack:

        def keep(thing):
            return stack.enter_context(contextlib.closing(thing))

        broker = keep(Broker(folder / "broker"))
        broker.start()
        mqtt = keep(MqttClient(broker))
        fleet = keep(Simulator(options.dialect, "--listen", "127.0.0.1:6000", "--count", options.count, verbose=False))
        fleet.wait_ready()
        displays = {f"display_{number}": {"link": link} for number, link in enumerate(fleet.links)}
        keep(Gateway(folder / "gateway", broker, {"displays": displays, "poll_interval": "1h"}))
        for key in displays:
            mqtt.wait_state(key, "availability", "online", PATIENCE_S)

        hass = keep(HomeAssistant(find_environment(Path(os.environ["SICP2MQTT_TEST_PROGRAMS"])), folder / "hass"))
        hass.write("sicp2mqtt.yaml", "{}")
        hass.start()
        wait_quiet(hass)
        messages = mqtt.retained("homeassistant/device/#").values()
        entities = [entity for message in messages for entity in json.loads(message)["cmps"].values()]
        first = measure(hass, mqtt, entities, lambda: hass.set_up(broker), cpu_s(hass))
        hass.close()
        again = measure(hass, mqtt, entities, lambda: hass.start(PATIENCE_S), 0)
        return {
            "discovery, kB a display": sum(map(len, messages)) / options.count / 1000,
            "entities a display": len(entities) / options.count,
            "enabled ones": sum(entity.get("en", True) for entity in entities) / options.count,
            "first load, s": first[0],
            "first load, CPU s": first[1],
            "restart, s": again[0],
            "restart, CPU s": again[1],
        }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binaries", nargs="+", help="the first is what the others are compared with")
    parser.add_argument("--dialect", default="philips")
    parser.add_argument("--count", type=int, default=100, help="of displays")
    parser.add_argument("--rounds", type=int, default=3, help="the median is printed")
    options = parser.parse_args()

    runs = {binary: [] for binary in options.binaries}
    for _ in range(options.rounds):
        for binary, figures in runs.items():
            with tempfile.TemporaryDirectory() as folder:
                figures.append(run(binary, Path(folder), options))

    print(f"{options.count} displays of the dialect {options.dialect}: {', '.join(runs)}")
    for name in runs[options.binaries[0]][0]:
        first, *others = (statistics.median(one[name] for one in figures) for figures in runs.values())
        print(f"{name:26}{first:8.1f}" + "".join(f"{other:8.1f} ({other / first - 1:+4.0%})" for other in others))


if __name__ == "__main__":
    main()
