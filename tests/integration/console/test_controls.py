"""The control for each type of property shows the display's value, and sets it."""

import pytest
from playwright.sync_api import expect

from harness import wait_until


@pytest.fixture
def open_philips(site, open_tab, simulate):
    """open_philips(VALUE...) gives a display that starts with these values, and a tab on its page."""

    def start(*values):
        display = simulate("philips", *values)
        site.start({"lobby": display.config()})
        return display, open_tab("#/displays/lobby")

    return start


def confirm(tab, label):
    tab.press(f"Set {label}")
    expect(tab.outcome(label)).to_have_text("Done")


def test_whatever_can_be_set_has_a_control_and_the_rest_is_shown(site, open_philips):
    _, tab = open_philips("temperature=28")
    expect(tab.fact("Temperature")).to_have_text("28 °C")
    expect(tab.fact("State")).to_have_text("ready")
    expect(tab.find_control("Failover")).to_be_visible()
    tab.role("searchbox", "Search settings").fill("")

    def agrees():
        properties = tab.page.request.get(f"{site.url}api/displays/lobby").json()["properties"].values()
        settable = [one["label"] for one in properties if one["access"] != "read"]
        readings = {one["label"] for one in properties if one["access"] == "read"}
        controls = tab.page.locator(".control > .label").all_text_contents()
        return sorted(controls) == sorted(settable) and readings <= set(tab.page.locator("dt").all_text_contents())

    wait_until(agrees)
    expect(tab.control("Time zone")).to_be_hidden()
    tab.page.get_by_text("More settings").click()
    expect(tab.control("Time zone")).to_be_visible()
    tab.audit("all-settings")


def test_a_colour_a_time_and_a_date(open_philips):
    display, tab = open_philips("led_strip=ON", "led_strip_color=0,16,255", "time_sync=OFF", "auto_restart_time=03:00")
    for find, label, before, after, name, value in [
        (tab.control, "LED strip color", "#0010ff", "#ff8000", "led_strip_color", "255,128,0"),
        (tab.find_control, "Daily restart time", "03:00", "04:30", "auto_restart_time", "04:30"),
        (tab.find_control, "Clock date", "2024-03-01", "2031-12-25", "date", "2031-12-25"),
    ]:
        entry = find(label).locator("input")
        expect(entry).to_have_value(before)
        entry.fill(after)
        confirm(tab, label)
        assert display.values()[name] == value


def test_a_number_that_may_be_a_name(open_philips):
    display, tab = open_philips("switch_on_delay=off")
    kind = tab.find_control("Switch-on delay").get_by_role("combobox")
    expect(kind).to_have_value("off")
    kind.select_option("A number (s)")
    tab.role("spinbutton", "Switch-on delay").fill("45")
    confirm(tab, "Switch-on delay")
    assert display.values()["switch_on_delay"] == 45
    kind.select_option("auto")
    confirm(tab, "Switch-on delay")
    assert display.values()["switch_on_delay"] == "auto"


def test_a_list_keeps_its_order(open_philips):
    display, tab = open_philips("failover=HDMI 1,HDMI 2")
    places = tab.find_control("Failover").get_by_role("combobox")
    expect(places.nth(1)).to_have_value("HDMI 2")
    places.nth(0).select_option("DisplayPort")
    places.nth(2).select_option("HDMI 1")
    confirm(tab, "Failover")
    assert display.values()["failover"].startswith("DisplayPort,HDMI 2,HDMI 1")


def test_a_schedule_is_set_in_one_write_and_a_draft_outlasts_changes(open_philips, mqtt):
    display, tab = open_philips()
    tab.role("tab", "Schedules").click()
    page = tab.role("group", "Schedule 2")
    page.get_by_label("On at").fill("07:30")
    page.get_by_label("Off at").fill("19:00")
    page.get_by_label("Source").select_option("HDMI 1")
    for box in ("Mon", "Fri", "Enabled"):
        page.get_by_label(box, exact=True).check()
    display.control("set volume=77")
    expect(tab.control("Volume").locator("input")).to_have_value("77")
    expect(page.get_by_label("On at")).to_have_value("07:30")
    assert display.sets() == []

    confirm(tab, "Schedule 2")
    assert len(display.sets()) == 1
    for part, value in {"enabled": "ON", "on": "07:30", "off": "19:00", "days": "mon,fri"}.items():
        mqtt.wait_state("lobby", f"schedule_2_{part}", value)

    assert mqtt.command("lobby", "schedule_2_off", "21:15")["status"] == "ok"
    expect(page.get_by_label("Off at")).to_have_value("21:15")
    page.get_by_label("Off at").fill("22:00")
    tab.press("Undo Schedule 2")
    expect(page.get_by_label("Off at")).to_have_value("21:15")
