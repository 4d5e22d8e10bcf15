"""An installation as release 4ebe54a left it in the broker."""

from .process import ROOT


def retain_as_released(mqtt, simulate):
    """Retains its messages, starts its displays, and returns its configuration."""
    for line in (ROOT / "tests" / "released" / "retained-with-discovery.txt").read_text(encoding="utf-8").splitlines():
        topic, _, payload = line.partition(" ")
        mqtt.publish(topic, payload, retain=True)
    mqtt.sync()
    displays = {"foyer": simulate("philips").config(dialect="auto"), "hall-1": simulate("pd-q").config(dialect="auto")}
    return {"displays": displays, "groups": {"ground_floor": list(displays)}}
