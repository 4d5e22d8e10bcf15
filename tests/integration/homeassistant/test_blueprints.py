"""The blueprints in examples/home-assistant/, set off by their own triggers."""

import datetime

import pytest

from harness import wait_until
from support import QUICK, entity, wait_discovered, wait_values

pytestmark = pytest.mark.usefixtures("_clean_slate")

WEEK = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]


def now():
    return datetime.datetime.now(datetime.timezone.utc)


def schedule_soon(save):
    """Calls save(time, weekday) with a moment just ahead; again with a later one if saving took too long."""
    for lead_s in (3, 10, 20):
        moment = (now() + datetime.timedelta(seconds=lead_s)).replace(microsecond=0)
        save(f"{moment:%H:%M:%S}", WEEK[moment.weekday()])
        if now() < moment:
            return
    pytest.fail("Home Assistant was too slow to save an automation before its time")


def test_opening_hours_turn_displays_on_only_on_opening_days(hass, simulate, start_gateway, mqtt, automate):
    displays = {key: simulate("pd-q", "power=OFF", "--warm-up", "1s") for key in ("shop", "window", "office")}
    start_gateway({**QUICK, "displays": {key: display.config() for key, display in displays.items()}})
    wait_discovered(hass, mqtt, *displays)
    power = {key: entity("switch", key, "power") for key in displays}
    hass.wait_states(dict.fromkeys(power.values(), "off"))
    later = f"{now() + datetime.timedelta(hours=6):%H:%M:%S}"

    def open_at(time, today):
        hours = {"opens": time, "closes": later}
        source = {"selects": [entity("select", "shop", "source")], "source": "VGA"}
        automate("office", "opening-hours", power=[power["office"]], days=sorted({*WEEK} - {today}), **hours)
        automate("window", "opening-hours", power=[power["window"]], days=[today], **hours)
        automate("shop", "opening-hours", power=[power["shop"]], days=[today], **hours, **source)

    schedule_soon(open_at)
    wait_values(displays["shop"], power="ON", source="VGA")
    wait_values(displays["window"], power="ON", source="HDMI 1")
    assert hass.state("automation.office")["attributes"]["last_triggered"]
    assert displays["office"].sets() == []

    def close_at(time, today):
        days = sorted({*WEEK} - {today})
        automate("shop", "opening-hours", power=[power["shop"]], days=days, opens=later, closes=time)

    schedule_soon(close_at)
    wait_values(displays["shop"], power="OFF")


def test_overheating_notifies_and_turns_off_only_the_hot_display(hass, simulate, start_gateway, mqtt, automate):
    displays = {key: simulate("pd-q") for key in ("hot", "cool", "vital")}
    start_gateway({**QUICK, "displays": {key: display.config() for key, display in displays.items()}})
    wait_discovered(hass, mqtt, *displays)
    sensors = [entity("sensor", key, "temperature") for key in displays]
    hass.wait_states(dict.fromkeys(sensors, 39))
    automate(
        "overheating",
        "overheating-alert",
        sensors=sensors,
        duration={"seconds": 1},
        power=[entity("switch", key, "power") for key in ("hot", "cool")],
        also=[{"action": "mqtt.publish", "data": {"topic": "phone", "payload": "{{ message }}"}}],
    )

    displays["cool"].control("set temperature=60")
    displays["vital"].control("set temperature=65")
    displays["hot"].control("set temperature=71")

    wait_values(displays["hot"], power="OFF")
    expected = ["hot Temperature is 71 °C.", "vital Temperature is 65 °C."]
    wait_until(lambda: len(mqtt.payloads("phone")) == len(expected), "two messages")
    assert sorted(mqtt.payloads("phone")) == expected
    notes = [note for note in hass.ws("persistent_notification/get") if note["title"] == "A display is too hot"]
    assert sorted(note["message"] for note in notes) == expected
    assert displays["cool"].sets() == displays["vital"].sets() == []
