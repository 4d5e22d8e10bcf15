"""Every view of a small site, on a desktop and a phone, light and dark. The README's picture comes from here."""

import pytest
from playwright.sync_api import expect
from tab import DESKTOP, PHONE, PICTURES

WALL = ["Top left", "Top centre", "Top right", "Bottom left", "Bottom centre", "Bottom right"]
OTHERS = [
    ("Reception", "Lobby", "philips", ["source=HDMI 2", "temperature=34", "volume=25", "brightness=70"]),
    ("Wayfinding", "Lobby", "philips", ["source=DisplayPort", "temperature=37"]),
    ("Shop window", "Lobby", "philips", ["source=Browser", "temperature=46"]),
    ("Lifts", "Lobby", "pd-q", ["power=OFF"]),
    ("Car park", "Lobby", "pd-q", []),
    ("Visitor info", "Lobby", "pd-q", ["source=HDMI 1", "temperature=35"]),
    ("Breakfast menu", "Café", "pd-q", ["source=USB", "temperature=39"]),
    ("Lunch menu", "Café", "pd-q", ["source=USB", "temperature=40"]),
    ("Drinks", "Café", "pd-q", ["source=USB", "temperature=38"]),
    ("Terrace", "Café", "pd-q", ["power=OFF"]),
]


def key_of(name):
    return name.lower().replace(" ", "_")


@pytest.fixture
def _showroom(site, simulate):
    chain = simulate("pd-q", "--id", "1-6", "source=DisplayPort", verbose=False)
    displays = {}
    for number, (name, degrees) in enumerate(zip(WALL, [42, 44, 43, 38, 40, 39]), 1):
        chain.control(f"id={number} set temperature={degrees}")
        displays[key_of(name)] = chain.config(id=number, name=name, area="Lobby")
    for name, area, dialect, values in OTHERS:
        display = simulate(dialect, *values, verbose=False)
        displays[key_of(name)] = display.config(name=name, area=area)
        if name == "Car park":
            display.control("unplug")
    wall = {"name": "Video wall", "members": [key_of(name) for name in WALL], "layout": "3x2"}
    site.start(displays, groups={"wall": wall})


@pytest.mark.usefixtures("_showroom")
@pytest.mark.parametrize(
    ("device", "scheme"), [("desktop", "light"), ("desktop", "dark"), ("phone", "light"), ("phone", "dark")]
)
def test_each_view_fits_and_is_accessible(open_tab, device, scheme):
    sharpness = 2 if PICTURES else 1
    tab = open_tab(color_scheme=scheme, device_scale_factor=sharpness, **{"desktop": DESKTOP, "phone": PHONE}[device])

    def audit(view):
        tab.audit(f"{view}-{device}-{scheme}")

    expect(tab.role("button", "Problems 1")).to_be_visible()
    expect(tab.page.locator(".temperature:not(:empty)")).to_have_count(13)
    audit("fleet")

    tab.role("link", "Video wall").click()
    expect(tab.role("slider", "Volume")).to_be_visible()
    audit("wall")

    tab.go("#/displays/reception")
    tab.role("slider", "Volume").fill("30")
    expect(tab.outcome("Volume")).to_have_text("Done")
    audit("display")
    for page in ("Settings", "Schedules"):
        tab.role("tab", page).click()
        audit(page.lower())
    tab.role("tab", "Frames").click()
    expect(tab.role("region", "Frames")).to_contain_text("get power")
    tab.press("Pause")
    audit("frames")

    tab.role("link", "Find displays").click()
    tab.press("Add without a scan")
    tab.role("dialog").get_by_text("More settings").click()
    audit("add")


def test_the_checks_notice_a_fault(site, open_tab):
    site.start()
    tab = open_tab()
    expect(tab.role("heading", "No displays yet")).to_be_visible()
    with tab.page.expect_console_message():
        tab.page.evaluate("document.querySelector('main').append(document.createElement('button')), console.error('x')")
    assert [fault.split(":")[0] for fault in tab.accessibility_faults()] == ["button-name"]
    assert len(tab.take_complaints()) == 1
