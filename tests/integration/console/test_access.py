"""The login, and a path prefix."""

from playwright.sync_api import expect
from proxy import PrefixProxy

TOKEN = "correct-horse-battery-staple"


def log_in(tab, token):
    tab.field("Token").fill(token)
    tab.press("Log in")


def test_the_login_lasts_until_the_user_or_a_restart_ends_it(site, open_tab, simulate):
    displays = {"lobby": simulate("pd-q").config()}
    site.start(displays, http={"token": TOKEN})
    tab = open_tab("#/displays/lobby")
    tab.excuses.append("status of 401")
    log_in(tab, TOKEN)
    expect(tab.role("heading", "lobby")).to_be_visible()
    tab.page.reload()
    expect(tab.role("heading", "lobby")).to_be_visible()
    assert tab.page.evaluate("[document.cookie, localStorage.length, sessionStorage.length]") == ["", 0, 0]

    site.stop()
    site.start(displays, http={"token": TOKEN})
    log_in(tab, TOKEN)
    tab.press("Log out")
    expect(tab.field("Token")).to_be_focused()
    tab.page.reload()
    log_in(tab, "wrong")
    expect(tab.role("alert")).to_contain_text("token")
    tab.audit("login")


def test_the_page_works_under_a_path_prefix(site, open_tab, simulate, started):
    display = simulate("pd-q", "volume=5")
    site.start({"lobby": display.config()}, http={"token": TOKEN})
    tab = open_tab(url=started.add(PrefixProxy(site.port)).url)
    log_in(tab, TOKEN)
    tab.card("lobby").click()
    expect(tab.role("slider", "Volume")).to_have_value("5")
    tab.role("slider", "Volume").fill("30")
    expect(tab.outcome("Volume")).to_have_text("Done")
    display.control("set volume=6")
    expect(tab.role("slider", "Volume")).to_have_value("6")
    tab.role("tab", "Frames").click()
    expect(tab.role("region", "Frames")).to_contain_text("get power")
