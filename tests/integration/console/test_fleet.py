"""The fleet at a glance, and groups."""

import pytest
from playwright.sync_api import expect

MARKUP = """<img src=x onerror="console.error('ran')"> &amp; <b>"""


def test_cards_follow_the_displays_and_can_be_searched_and_filtered(site, open_tab, simulate):
    cafe, desk, door = (simulate("pd-q", "source=HDMI 1", "temperature=35") for _ in range(3))
    displays = {
        "cafe": cafe.config(name="Café", area="Ground floor"),
        "desk": desk.config(name="Desk", area="Office"),
        "door": door.config(name="Door", area="Ground floor"),
    }
    site.start(displays, groups={"public": {"name": "Public", "members": ["door", "desk"]}})
    tab = open_tab()
    headings = tab.page.get_by_role("heading", level=2)
    expect(headings).to_have_text(["Ground floor", "Office"])
    expect(tab.card("Café")).to_contain_text("On · HDMI 1")

    cafe.control("set source=DisplayPort", "set temperature=48")
    desk.control("set power=OFF")
    door.control("unplug")
    expect(tab.card("Café")).to_contain_text("On · DisplayPort")
    expect(tab.card("Café")).to_contain_text("48 °C")
    expect(tab.card("Desk")).to_contain_text("Standby")
    expect(tab.card("Door")).to_contain_text("refused")
    tab.press("Problems 1")
    expect(tab.shown_names()).to_have_text(["Door"])
    tab.press("All 3")

    search = tab.role("searchbox", "Search displays")
    for words, names in {"CAFE": ["Café"], "floor public": ["Door"], "attic": [], "": ["Café", "Door", "Desk"]}.items():
        search.fill(words)
        expect(tab.shown_names()).to_have_text(names)
    tab.press("By group")
    expect(headings).to_have_text(["Public", "In no group"])
    expect(tab.shown_names()).to_have_text(["Door", "Desk", "Café"])

    site.gateway.reload(site.config({"cafe": displays["cafe"]}))
    expect(tab.shown_names()).to_have_text(["Café"])


def test_a_wall_is_its_grid_and_is_commanded_as_one(site, open_tab, simulate):
    chain = simulate("pd-q", "--id", "1-6", pty=True)
    members = list("fedcba")
    displays = {key: chain.config(id=number) for number, key in enumerate(members, 1)}
    site.start(displays, groups={"wall": {"name": "Wall", "members": members, "layout": "3x2"}})
    tab = open_tab()
    boxes = [tab.card(key).bounding_box() for key in members]
    lefts, tops = (sorted({box[edge] for box in boxes}) for edge in "xy")
    places = [(lefts.index(box["x"]), tops.index(box["y"])) for box in boxes]
    assert places == [(0, 0), (1, 0), (2, 0), (0, 1), (1, 1), (2, 1)]

    tab.role("link", "Wall").click()
    tab.press("Run Tile as one picture")
    expect(tab.outcome("Tile as one picture")).to_have_text("Done")
    assert [state["values"]["tiling_position"] for state in chain.states()] == [1, 2, 3, 4, 5, 6]

    chain.control("id=2 refuse 44")
    tab.role("slider", "Volume").fill("9")
    expect(tab.outcome("Volume")).to_contain_text("e: ")
    assert [state["values"]["volume"] == 9 for state in chain.states()] == [True, False, True, True, True, True]


def test_names_and_labels_stay_text(site, open_tab, simulate):
    display = simulate("pd-q", "model=<b>65</b>&lt;", "source=HDMI 1")
    key = "a b?&%20<i>é"
    entry = display.config(name=MARKUP, area=f"area {MARKUP}", sources={"HDMI 1": "<u>in</u>"})
    site.start({key: entry}, groups={"__proto__": {"name": f"wall {MARKUP}", "members": [key], "layout": "1x1"}})
    tab = open_tab()
    made_of_markup = tab.page.locator("main :is(img, b, i, u)")
    expect(tab.role("heading", f"area {MARKUP}")).to_be_visible()
    expect(tab.card(MARKUP)).to_contain_text("<u>in</u>")
    expect(made_of_markup).to_have_count(0)

    tab.card(MARKUP).click()
    expect(tab.page).to_have_title(f"{MARKUP} · sicp2mqtt")
    expect(tab.fact("Key")).to_have_text(key)
    expect(tab.fact("Model")).to_have_text("<b>65</b>&lt;")
    tab.role("slider", "Volume").fill("3")
    expect(tab.outcome("Volume")).to_have_text("Done")
    expect(made_of_markup).to_have_count(0)
    tab.role("link", f"wall {MARKUP}").click()
    expect(tab.role("heading", f"wall {MARKUP}")).to_be_visible()


@pytest.mark.parametrize("address", ["#/displays/gone", "#/groups/%E0%A4"])
def test_an_old_bookmark_leads_back(site, open_tab, address):
    site.start()
    tab = open_tab(address)
    expect(tab.role("heading", "Not found")).to_be_visible()
    tab.role("link", "All displays").click()
    expect(tab.role("heading", "No displays yet")).to_be_visible()


def test_among_500_displays_a_change_redraws_one_card(site, open_tab, simulate):
    fleet = simulate("pd-q", "--count", "500", "source=HDMI 1", verbose=False)
    displays = {
        f"screen_{number:03}": {"link": link, "dialect": "pd-q", "area": f"Floor {number // 50 + 1}"}
        for number, link in enumerate(fleet.links)
    }
    site.start(displays, poll_interval="3s")
    tab = open_tab()
    expect(tab.role("button", "On 500")).to_be_visible()
    expect(tab.page.locator(".temperature:not(:empty)")).to_have_count(500)
    expect(tab.page.locator(".activity", has_text="HDMI 1")).to_have_count(500)
    tab.photograph("fleet-500")

    tab.page.evaluate("""() => {
        window.redrawn = new Set();
        const note = ({target}) => redrawn.add(target.closest(".card")?.getAttribute("href") ?? target.outerHTML);
        const fleet = document.querySelector(".fleet-section").parentNode;
        new MutationObserver((changes) => changes.forEach(note))
            .observe(fleet, {subtree: true, childList: true, attributes: true});
    }""")
    fleet.control("set volume=9", f"link={fleet.links[321]} set source=DisplayPort")
    expect(tab.card("screen_321")).to_contain_text("DisplayPort")
    assert tab.page.evaluate("[...redrawn]") == ["#/displays/screen_321"]

    tab.role("searchbox", "Search displays").fill("displayport")
    expect(tab.shown_names()).to_have_text(["screen_321"])
