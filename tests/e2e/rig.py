"""A gateway with one display, "lobby", and what the tests of faults ask about it."""

import itertools
import re

from harness import wait_until

# For faults that cost no time-out: one that a loaded machine does not reach.
CALM = "20s"


def fault_lines(gateway, key):
    """What the log says of a display, apart from its dialect and its commands' results."""
    found = (re.search(rf" {key}: (?!\{{|recognised as)(.*)", line) for line in gateway.lines)
    return [match[1] for match in found if match]


def assert_logged(gateway, key, *patterns):
    """These lines, in this order, and no others."""
    wait_until(lambda: len(fault_lines(gateway, key)) >= len(patterns), f"the log lines {patterns}")
    lines = fault_lines(gateway, key)
    assert len(lines) == len(patterns), lines
    assert all(map(re.search, patterns, lines)), lines


def history(mqtt, key, name):
    """The values that a topic has had. A repeat is no change."""
    return [value for value, _ in itertools.groupby(mqtt.payloads(f"sicp2mqtt/{key}/{name}"))]


def wait_requests(display, pattern, count):
    """Waits until the simulator has been sent so many more requests like this."""
    since = display.sync()
    for _ in range(count):
        since = display.index_of(f"<- .*{pattern}", since) + 1


class Rig:
    def __init__(self, display, gateway, mqtt):
        self.display = display
        self.gateway = gateway
        self.mqtt = mqtt
        self._results_due = 0

    def set(self, **values):
        """Sends one message, and returns each property's outcome: "ok", "superseded" or the error."""
        self._results_due += len(values)
        results = self.mqtt.command_json("lobby", values, timeout=90)
        return {name: result.get("error", result["status"]) for name, result in results.items()}

    def command(self, name, value):
        self._results_due += 1
        return self.mqtt.command("lobby", name, value, timeout=90)

    def write(self, **values):
        """Each value must be confirmed, published and on the display."""
        assert self.set(**values) == dict.fromkeys(values, "ok")
        assert values.items() <= self.display.values().items()
        for name, value in values.items():
            assert self.mqtt.latest(f"sicp2mqtt/lobby/{name}") == str(value)

    def wait(self, name, value):
        self.mqtt.wait_state("lobby", name, value)

    def wait_polls(self, count=3):
        wait_requests(self.display, "get power", count)

    def history(self, name):
        return history(self.mqtt, "lobby", name)

    def assert_story(self, *, availability=("online",), power=("ON",), log=()):
        """All that subscribers and the log were told since the start, by a gateway that never restarted."""
        self.wait("availability", availability[-1])
        self.wait("power", power[-1])
        self.mqtt.sync()
        assert self.history("availability") == list(availability)
        assert self.history("power") == list(power)
        assert_logged(self.gateway, "lobby", *log)
        assert len(self.mqtt.messages("sicp2mqtt/lobby/result")) == self._results_due
        assert self.mqtt.payloads("sicp2mqtt/bridge/state") == ["online"]
        assert self.gateway.running()

    def health(self):
        since = self.mqtt.mark()
        self.mqtt.publish("sicp2mqtt/bridge/get")
        (link,) = self.mqtt.wait_for("sicp2mqtt/bridge/health", since=since).json["links"].values()
        return link
