"""Finding, adding, editing and removing displays."""

import json
import re

from playwright.sync_api import expect

from harness import wait_until

DISCOVERY = "homeassistant/device/+/config"


def discovered_names(mqtt):
    configs = [json.loads(payload) for payload in mqtt.retained(DISCOVERY).values()]
    return {config.get("dev", config.get("device"))["name"] for config in configs}


def set_volume(tab, volume):
    tab.role("slider", "Volume").fill(str(volume))
    expect(tab.outcome("Volume")).to_have_text("Done")


def written(display):
    return [frame["hex"] for frame in display.frames() if frame["meaning"].startswith("set ")]


def add_by_hand(tab, name, link):
    tab.press("Add without a scan")
    tab.field("Name").fill(name)
    tab.field("Link").fill(link)
    tab.press("Add display")


def test_from_an_empty_gateway_to_a_volume_change_and_again_after_a_restart(site, open_tab, simulate, mqtt):
    display = simulate("pd-q", "volume=5")
    site.start()
    configuration = site.gateway.config_file.read_bytes()
    tab = open_tab()
    expect(tab.role("heading", "No displays yet")).to_be_visible()
    tab.audit("welcome")

    tab.role("link", "Scan for displays").click()
    tab.scan(display.link)
    expect(tab.page.get_by_text(f"Found 1 display at {display.link}.")).to_be_visible()
    tab.audit("found")
    tab.press(f"Add id 1 at {display.link}")
    tab.field("Name").fill("Café entrance")
    tab.field("Area").fill("Lobby")
    expect(tab.field("Key")).to_have_value("cafe_entrance")
    tab.audit("add")
    tab.press("Add display")
    tab.role("link", "Open Café entrance").click()

    expect(tab.role("slider", "Volume")).to_have_value("5")
    set_volume(tab, 30)
    assert written(display) == ["A6 01 00 00 00 05 01 44 1E 14 ED"]
    mqtt.wait_state("cafe_entrance", "volume", 30)
    wait_until(lambda: "Café entrance" in discovered_names(mqtt))
    assert site.gateway.config_file.read_bytes() == configuration

    site.stop()
    expect(tab.page.get_by_text("No connection to the gateway.")).to_be_visible()
    for topic in mqtt.retained(DISCOVERY):
        mqtt.publish(topic, retain=True)
    wait_until(lambda: not discovered_names(mqtt))
    display.control("set volume=12")
    site.start()

    expect(tab.page.get_by_text("No connection to the gateway.")).to_be_hidden()
    expect(tab.role("slider", "Volume")).to_have_value("12")
    fresh = open_tab()
    fresh.card("Café entrance").click()
    set_volume(fresh, 40)
    assert written(display)[1:] == ["A6 01 00 00 00 05 01 44 28 14 DB"]
    expect(tab.role("slider", "Volume")).to_have_value("40")
    wait_until(lambda: "Café entrance" in discovered_names(mqtt))


def test_a_serial_scan_shows_its_progress_and_keeps_its_finds_when_stopped(site, open_tab, simulate, mqtt):
    chain = simulate("pd-q", "--id", "1,2", pty=True)
    site.start()
    tab = open_tab("#/find")
    tab.scan(chain.link, ids="1-250")
    expect(tab.role("progressbar", "Scan")).to_be_visible()
    expect(tab.page.get_by_text(re.compile(r"Trying id ([4-9]|\d\d+) "))).to_be_visible()
    tab.audit("scanning")

    tab.press("Stop")
    expect(tab.page.get_by_text(f"Stopped. Found 2 displays at {chain.link}")).to_be_visible()
    expect(tab.role("progressbar")).to_be_hidden()
    for display_id in (2, 1):
        tab.press(f"Add id {display_id} at {chain.link}")
        tab.field("Name").fill("Menu")
        tab.press("Add display")
        expect(tab.role("dialog")).to_be_hidden()
    mqtt.wait_online("menu", "menu_2")
    assert mqtt.command("menu", "volume", 7)["status"] == "ok"
    assert [chain.writes(display_id).get("volume") for display_id in (1, 2)] == [None, 1]


def test_a_scan_that_cannot_run_or_finds_nothing_says_why(site, open_tab, simulate, free_port, mqtt):
    display = simulate("pd-q")
    site.start({"lobby": display.config()})
    mqtt.wait_online("lobby")
    tab = open_tab("#/find")
    tab.excuses.append("status of 40[039]")

    tab.scan("127.0.0.1:99999")
    expect(tab.page.locator("form").get_by_role("alert")).to_contain_text("port")
    closed = f"127.0.0.1:{free_port()}"
    tab.scan(closed)
    expect(tab.page.get_by_text(f"Found no display at {closed}.")).to_be_visible()
    expect(tab.page.locator(".notes")).to_contain_text("refused")
    tab.scan(display.link)
    expect(tab.page.get_by_text(re.compile(f"{display.link}.* in use"))).to_be_visible()
    assert display.state()["connections"] == 1


def test_an_added_display_is_edited_and_removed_and_a_configured_one_is_not(site, open_tab, simulate, mqtt):
    configured, added = simulate("pd-q"), simulate("pd-q")
    site.start({"lobby": configured.config()})
    tab = open_tab("#/find")
    add_by_hand(tab, "Bar", added.link)
    expect(tab.role("heading", "Bar")).to_be_visible()

    tab.press("Edit")
    tab.field("Name").fill("Roof bar")
    tab.role("dialog").get_by_text("More settings").click()
    tab.field("Sources").fill("HDMI 1 = Player\nDisplayPort")
    tab.press("Save")
    expect(tab.role("heading", "Roof bar")).to_be_visible()
    expect(tab.role("combobox", "Source").locator("option:enabled")).to_have_text(["Player", "DisplayPort"])
    wait_until(lambda: "Roof bar" in discovered_names(mqtt))
    tab.press("Edit")
    expect(tab.field("Sources")).to_have_value("HDMI 1 = Player\nDisplayPort")
    tab.press("Cancel")

    tab.excuses.append(r"status of 404.*/history")  # the plot may ask once more before the view closes
    tab.press("Remove")
    tab.role("dialog").get_by_role("button", name="Remove").click()
    expect(tab.shown_names()).to_have_text(["lobby"])
    wait_until(lambda: "Roof bar" not in discovered_names(mqtt))

    tab.card("lobby").click()
    expect(tab.fact("Set up in")).to_have_text("The configuration")
    expect(tab.role("button", "Edit")).to_be_hidden()
    expect(tab.role("button", "Remove")).to_be_hidden()


def test_a_refused_display_keeps_what_was_typed(site, open_tab, simulate):
    taken, free = simulate("pd-q"), simulate("pd-q")
    site.start({"lobby": taken.config()})
    tab = open_tab("#/find")
    tab.excuses.append("status of 40[09]")
    add_by_hand(tab, "Twin", taken.link)
    expect(tab.role("dialog").get_by_role("alert")).to_contain_text("lobby")
    expect(tab.field("Name")).to_have_value("Twin")

    tab.field("Link").fill(free.link)
    tab.press("Add display")
    expect(tab.role("heading", "Twin")).to_be_visible()


def test_without_a_data_dir_the_page_says_why_it_cannot_add(site, open_tab):
    site.start(data_dir=None)
    tab = open_tab("#/find")
    expect(tab.page.get_by_text(re.compile("Displays cannot be added.*data_dir"))).to_be_visible()
    expect(tab.role("button", "Add without a scan")).to_be_disabled()
