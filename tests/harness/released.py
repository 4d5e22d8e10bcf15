"""An installation as release 4ebe54a left it in the broker."""

from .process import ROOT


def retain_sample(mqtt, name):
    """Retains the lines "TOPIC PAYLOAD" of a file in tests/released/, and returns them as a dict."""
    lines = (ROOT / "tests" / "released" / name).read_text(encoding="utf-8").splitlines()
    messages = dict(line.partition(" ")[::2] for line in lines)
    for topic, payload in messages.items():
        mqtt.publish(topic, payload, retain=True)
    mqtt.sync()
    return messages


def retain_as_released(mqtt, simulate):
    """Retains its messages, starts its displays, and returns its configuration."""
    retain_sample(mqtt, "retained-with-discovery.txt")
    displays = {"foyer": simulate("philips").config(dialect="auto"), "hall-1": simulate("pd-q").config(dialect="auto")}
    return {"displays": displays, "groups": {"ground_floor": list(displays)}}
