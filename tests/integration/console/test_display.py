"""A display's view: its controls, failures, plots, frames and report."""

import re

from playwright.sync_api import expect

from harness import wait_until


def open_display(site, open_tab, display, **settings):
    site.start({"lobby": display.config(**settings)})
    return open_tab("#/displays/lobby")


def test_a_failure_shows_its_cause_and_the_control_goes_back(site, open_tab, simulate):
    display = simulate("pd-q", "volume=5", "--ignore", "44")
    tab = open_display(site, open_tab, display, timeout="300ms")
    volume = tab.role("slider", "Volume")
    expect(volume).to_have_value("5")

    volume.fill("30")
    expect(tab.outcome("Volume")).to_contain_text("still")
    expect(volume).to_have_value("5")
    display.control("obey 44", "refuse 44")
    volume.fill("31")
    expect(tab.outcome("Volume")).to_contain_text("refused")
    tab.audit("failure")

    display.control("unplug")
    expect(tab.role("alert").filter(has_text="refused")).to_contain_text(display.link)
    expect(tab.page.locator(".badge")).to_have_text("Offline")
    display.control("obey 44", "plug")
    expect(tab.page.locator(".badge")).to_have_text("On")
    volume.fill("32")
    expect(tab.outcome("Volume")).to_have_text("Done")


def test_a_failure_reaches_a_user_who_has_left_the_view(site, open_tab, simulate):
    display = simulate("pd-q", "--no-answer", "18")
    tab = open_display(site, open_tab, display, name="Lobby", timeout="1s")
    tab.switch("Power", "Off").evaluate("button => { button.click(); location.hash = '#/'; }")
    expect(tab.page.locator(".toast")).to_contain_text("Lobby, Power: ")


def test_the_broker_is_away_and_the_page_says_why_and_still_controls(site, open_tab, simulate, start_broker):
    display = simulate("pd-q")
    broker = start_broker(running=False)
    site.start({"lobby": display.config()}, broker=broker)
    tab = open_tab("#/displays/lobby")
    banner = tab.role("status").filter(has_text=f"No connection to the broker at {broker.url}.")
    expect(banner).to_contain_text("check that it is running")
    tab.role("combobox", "Source").select_option("DisplayPort")
    expect(tab.outcome("Source")).to_have_text("Done")
    assert display.values()["source"] == "DisplayPort"
    tab.audit("broker-away")

    broker.start()
    expect(banner).to_be_hidden()
    expect(tab.page.get_by_text("Broker connected")).to_be_visible()


def test_controls_appear_once_a_sleeping_display_is_turned_on_and_detected(site, open_tab, simulate):
    display = simulate("pd-q", "power=OFF")
    tab = open_display(site, open_tab, display, dialect="auto")
    expect(tab.switch("Power", "Off")).to_have_attribute("aria-pressed", "true")
    expect(tab.role("slider")).to_have_count(0)

    tab.switch("Power", "On").click()
    expect(tab.role("slider", "Volume")).to_be_visible()
    expect(tab.fact("Dialect")).to_have_text("pd-q")
    expect(tab.outcome("Power")).to_have_text("Done")
    expect(tab.switch("Power", "On")).to_be_focused()


def test_a_display_that_is_starting_says_so(site, open_tab, simulate):
    display = simulate("pd-q", "power=OFF", "--warm-up", "10min")
    tab = open_display(site, open_tab, display)
    badge = tab.page.locator(".badge")
    expect(badge).to_have_text("Standby")
    tab.switch("Power", "On").click()
    expect(badge).to_have_text("Starting")
    expect(tab.fact("State")).to_have_text("starting")


def test_it_plots_follows_the_frames_and_hands_out_the_report(site, open_tab, simulate, tmp_path):
    display = simulate("pd-q", "temperature=41")
    tab = open_display(site, open_tab, display)
    tab.role("tab", "Frames").click()
    frames = tab.role("region", "Frames")
    expect(frames.get_by_role("row", name="get power").first).to_contain_text("A6 01 00 00 00 03 01 19 BC")
    display.control("set volume=77")
    expect(frames.get_by_role("row", name=re.compile("Received.*volume.*77")).first).to_contain_text("45 4D")

    with tab.page.expect_download() as download:
        tab.press("Download report")
    assert download.value.suggested_filename == "sicp2mqtt-report-lobby.txt"
    download.value.save_as(tmp_path / "report.txt")
    report = (tmp_path / "report.txt").read_text()
    assert "pd-q" in report
    assert "A6 01 00 00 00 03 01 19 BC" in report

    expect(tab.role("img", "Temperature in the last hour: 41 °C to 41 °C")).to_be_visible()
    expect(tab.role("img", re.compile(r"Reply time in the last hour: [\d.]+\sms"))).to_be_visible()


def test_all_of_it_works_by_keyboard(site, open_tab, simulate):
    display = simulate("pd-q", "volume=5")
    site.start({"lobby": display.config()})
    tab = open_tab()
    keyboard = tab.page.keyboard

    def tab_to(target):
        expect(target).to_be_visible()
        for _ in range(40):
            keyboard.press("Tab")
            if target.evaluate("element => element === document.activeElement"):
                return
        raise AssertionError(f"Tab does not reach {target}")

    tab_to(tab.card("lobby"))
    keyboard.press("Enter")
    expect(tab.role("heading", "lobby")).to_be_focused()
    expect(tab.role("slider", "Volume")).to_have_value("5")
    tab_to(tab.role("slider", "Volume"))
    for _ in range(3):
        keyboard.press("ArrowRight")
    wait_until(lambda: display.values()["volume"] == 8)
    expect(tab.role("slider", "Volume")).to_be_focused()

    tab_to(tab.role("tab", "Controls"))
    keyboard.press("ArrowRight")
    expect(tab.role("searchbox", "Search settings")).to_be_visible()
    keyboard.press("End")
    expect(tab.role("region", "Frames")).to_be_visible()
