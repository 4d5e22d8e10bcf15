"""How a failed command and an offline display show, and the gateway's own device."""

import datetime

import pytest
from hass import wait_equal

from harness import wait_until
from support import QUICK, entity, wait_discovered

pytestmark = pytest.mark.usefixtures("_clean_slate")


def notifications(hass):
    return {note["title"]: note["message"] for note in hass.ws("persistent_notification/get")}


def test_a_refused_command_is_an_event_and_stands_in_the_logbook(hass, simulate, start_gateway, mqtt):
    start_gateway({"displays": {"stubborn": simulate("pd-q", "--refuse", "44").config()}})
    wait_discovered(hass, mqtt, "stubborn")
    volume, event = entity("number", "stubborn", "volume"), entity("event", "stubborn", "failure")
    hass.wait_states({volume: 20, event: "unknown"})
    in_words = entity("sensor", "stubborn", "last_failure")
    began = datetime.datetime.now(datetime.timezone.utc).isoformat()

    hass.call("number.set_value", volume, value=30)

    cause = mqtt.results("stubborn", 1)[0]["message"]
    assert "refused volume" in cause
    attributes = wait_until(lambda: (now := hass.state(event)["attributes"]).get("message") and now, "the event")
    assert [attributes[name] for name in ("event_type", "property", "message")] == ["refused", "volume", cause]

    def logbook():
        lines = hass.ws("logbook/get_events", start_time=began, entity_ids=[event, in_words])
        return {line["entity_id"]: line["state"] for line in lines}

    wait_equal(logbook, {event: hass.state(event)["state"], in_words: cause})
    hass.wait_states({volume: 20})


def test_a_change_that_standby_prevents_is_an_alarm(hass, simulate, start_gateway, mqtt):
    display = simulate("pd-q", "power=OFF")
    start_gateway({"displays": {"asleep": display.config()}})
    wait_discovered(hass, mqtt, "asleep")
    hass.wait_states({entity("switch", "asleep", "power"): "off"})

    hass.call("scene.apply", entities={entity("number", "asleep", "volume"): "30"})

    wait_equal(lambda: hass.state(entity("event", "asleep", "failure"))["attributes"]["event_type"], "standby")
    assert display.sets() == []


def test_the_gateway_counts_its_displays_and_an_offline_one_tells_why(hass, simulate, start_gateway, mqtt, cli):
    displays = {"lit": simulate("pd-q"), "dark": simulate("pd-q", "power=OFF")}
    start_gateway({**QUICK, "displays": {key: display.config() for key, display in displays.items()}})
    wait_discovered(hass, mqtt, *displays)
    reason, problem = entity("sensor", "lit", "offline_reason"), entity("binary_sensor", "bridge", "problem")

    def counts(*figures):
        return {
            entity("sensor", "bridge", f"displays_{name}"): n
            for name, n in zip(["online", "offline", "on"], figures, strict=True)
        }

    version = {entity("sensor", "bridge", "version"): cli("--version").stdout.split()[1]}
    hass.wait_states({**counts(2, 0, 1), **version, problem: "off", reason: "Online"})
    assert hass.state(entity("sensor", "bridge", "started"))["state"].endswith("+00:00")
    since = mqtt.mark()
    hass.call("button.press", entity("button", "bridge", "refresh"))
    mqtt.wait_for("sicp2mqtt/lit/contrast", since=since)

    displays["lit"].control("unplug")

    hass.wait_states({**counts(1, 1, 0), problem: "on", entity("switch", "lit", "power"): "unavailable"})
    wait_until(lambda: "refused" in hass.state(reason)["state"], "the reason")
    assert hass.state(problem)["attributes"]["offline"] == ["lit"]


def test_the_blueprint_tells_of_failures_and_of_what_stays_offline(hass, simulate, start_gateway, mqtt, automate):
    display = simulate("pd-q")
    config = {**QUICK, "displays": {"watched": display.config(name="Shop")}}
    gateway = start_gateway(config)
    wait_discovered(hass, mqtt, "watched")
    hass.wait_states({entity("sensor", "watched", "offline_reason"): "Online"})
    automate(
        "failures",
        "failure-alert",
        failures=[entity("event", "watched", "failure")],
        displays=[entity("sensor", "watched", "offline_reason")],
        gateways=[entity("binary_sensor", "bridge", "state")],
        duration={"seconds": 1},
        also=[{"action": "mqtt.publish", "data": {"topic": "phone", "payload": "{{ title }}"}}],
    )

    mqtt.command("watched", "volume", "<b>{{ 1 }}")
    failed = "<p>volume (invalid_value): volume must be a number from 0 to 100, not &#34;&lt;b&gt;{{ 1 }}&#34;</p>"
    wait_equal(lambda: notifications(hass), {"A command to Shop failed": failed})
    display.control("unplug")
    wait_until(lambda: "refused" in notifications(hass).get("Shop is offline", ""), "the notification")
    display.control("plug")
    wait_equal(lambda: list(notifications(hass)), ["A command to Shop failed"])
    gateway.stop()
    mqtt.wait_for("phone", "Display gateway (sicp2mqtt) is offline")
    start_gateway(config)
    wait_equal(lambda: list(notifications(hass)), ["A command to Shop failed"])

    hass.wait_states({entity("switch", "watched", "power"): "on"})
    assert mqtt.payloads("phone")[:2] == ["A command to Shop failed", "Shop is offline"]
    assert len(mqtt.payloads("phone")) == 3, "the old failure was told again"
