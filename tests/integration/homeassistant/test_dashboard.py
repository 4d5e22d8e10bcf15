"""What `sicp2mqtt dashboard` prints. The pictures in a test's temporary folder are for people to look at."""

import pytest
import yaml
from browser import Browser
from hass import wait_equal

from harness import wait_until
from support import QUICK, TRICKY_KEY, TRICKY_NAME, entity, wait_discovered, wait_registered, wait_values

pytestmark = pytest.mark.usefixtures("_clean_slate")

ROWS = "hui-generic-entity-row"
FAULTS = "hui-error-card, hui-warning, hui-warning-element"


@pytest.fixture
def browser(hass, started):
    return started.add(Browser(started.new_path("chromium"), hass.tokens))


def load_dashboard(hass, cli, gateway, path):
    printed = cli("dashboard", "-c", gateway.config_file)
    assert printed.returncode == 0, printed.stderr
    assert "custom:" not in printed.stdout
    hass.ws("lovelace/dashboards/create", url_path=path, title="Displays")
    hass.ws("lovelace/config/save", url_path=path, config=yaml.safe_load(printed.stdout))


def photograph(browser, path):
    """Also checks that no card shows a fault. Icons are the last thing to arrive."""
    wait_until(lambda: all(browser.each("ha-icon", "!e.icon || !!e._path")), "the icons")
    wait_equal(lambda: browser.each("#ha-launch-screen", "true"), [])
    assert browser.each(FAULTS, "e.textContent") == []
    browser.photograph(path)


def test_the_dashboard_shows_what_each_display_has(hass, simulate, start_gateway, mqtt, cli, browser, tmp_path):
    chain = simulate("pd-q", "--id", "1,2", "source=DisplayPort", "volume=0", pty=True)
    displays = {
        "lobby": simulate("philips", "volume=35").config(dialect="auto", name="Lobby", sources={"HDMI 1": "Player"}),
        "canteen": simulate("planar-classic").config(dialect="auto", name="Canteen"),
        "wall_left": chain.config(id=1, name="Wall, left"),
        "wall_right": chain.config(id=2, name="Wall, right"),
    }
    wall = {"name": "Video wall", "members": ["wall_left", "wall_right"], "layout": "2x1"}
    gateway = start_gateway({**QUICK, "displays": displays, "groups": {"video_wall": wall}})
    wait_discovered(hass, mqtt, "video_wall", *displays)
    load_dashboard(hass, cli, gateway, "all-displays")

    browser.open("/all-displays", 1200, 510)

    controls = ["power", "source", "volume", "mute", "brightness"]
    rows = {"video_wall": [*controls, "tile", "untile"], **{key: [*controls, "temperature"] for key in displays}}
    rows["canteen"] = controls
    expected = [f"sicp2mqtt_{key}_{name}" for key, names in rows.items() for name in names]
    wait_equal(lambda: browser.each(ROWS, "e.config.entity.split('.')[1]"), expected)
    photograph(browser, tmp_path / "dashboard.png")

    browser.open("/config/devices/device/" + hass.device("sicp2mqtt_lobby")["id"], 1200, 830)
    wait_until(lambda: entity("switch", "lobby", "power") in (browser.each(ROWS, "e.config.entity") or []), "the page")
    photograph(browser, tmp_path / "device.png")


def test_the_other_views_show_schedules_and_what_is_wrong(hass, simulate, start_gateway, mqtt, cli, browser, tmp_path):
    shop = simulate("philips", "--refuse", "44")
    plain, broken = simulate("planar-4k"), simulate("pd-q")
    displays = {
        "shop_window": shop.config(name="Shop window"),
        "menu_board": plain.config(name="Menu board"),
        "stairs": broken.config(name="Stairs"),
    }
    gateway = start_gateway({**QUICK, "displays": displays})
    wait_discovered(hass, mqtt, *displays)
    hours = {"enabled": True, "on": "06:30", "off": "22:00", "source": "HDMI 1", "days": ["sat", "sun"]}
    assert mqtt.command("shop_window", "schedule_1", hours)["status"] == "ok"
    refusal = mqtt.command("shop_window", "volume", 30)["message"]
    broken.control("unplug")
    reason = mqtt.wait_state("stairs", "availability/reason", lambda message: "refused" in message.payload).payload
    load_dashboard(hass, cli, gateway, "more-views")

    browser.open("/more-views/schedules", 1200, 560)
    parts = [f"sicp2mqtt_shop_window_schedule_1_{part}" for part in ("enabled", "on", "off", "source", "days")]
    wait_equal(lambda: browser.each(ROWS, "e.config.entity.split('.')[1]"), [*parts, "sicp2mqtt_shop_window_set_clock"])
    photograph(browser, tmp_path / "schedules.png")

    browser.open("/more-views/health", 1200, 500)
    failed_at = hass.state(entity("event", "shop_window", "failure"))["state"][:16].replace("T", " ")
    lists = [f"Stairs\n{reason}", f"Shop window, {failed_at}\n{refusal}"]
    wait_equal(lambda: browser.each("ha-markdown-element", "e.innerText.trim()"), lists)
    photograph(browser, tmp_path / "health.png")

    browser.open("/config/devices/device/" + hass.device("sicp2mqtt_bridge")["id"], 1200, 800)
    wait_until(lambda: entity("button", "bridge", "refresh") in (browser.each(ROWS, "e.config.entity") or []), "a page")
    photograph(browser, tmp_path / "gateway.png")


def test_a_dead_display_keeps_its_name_and_one_row(hass, simulate, start_gateway, mqtt, cli, browser):
    display = simulate("pd-q")
    name = TRICKY_NAME + " <b>*3*"
    gateway = start_gateway({**QUICK, "displays": {"dead": display.config(name=name)}})
    wait_discovered(hass, mqtt, "dead")
    load_dashboard(hass, cli, gateway, "dead-display")
    display.control("unplug")
    hass.wait_states({entity("switch", "dead", "power"): "unavailable"})

    browser.open("/dead-display", 600, 400)

    wait_equal(lambda: browser.each(ROWS, "e.config.entity"), [entity("switch", "dead", "power")])
    assert browser.each("hui-heading-card", "e.shadowRoot.textContent.trim()") == [name]
    browser.open("/dead-display/health", 600, 900)
    wait_equal(lambda: browser.each("ha-markdown-element b", "e.innerText"), [name])


@pytest.mark.parametrize(("dialect", "loudest"), [("planar-classic", 60), ("philips", 100)])
def test_a_media_player_works_as_a_tv(hass, simulate, start_gateway, mqtt, dialect, loudest):
    display = simulate(dialect, "volume=15")
    sources = {"HDMI 1": "{{ 2 }}", "VGA": "1.50"}
    start_gateway({**QUICK, "displays": {"tv": display.config(dialect="auto", sources=sources)}})
    wait_discovered(hass, mqtt, "tv")
    player = next(
        id_ for id_, state in hass.states().items() if state["attributes"].get("friendly_name") == TRICKY_NAME
    )

    def expect(**attributes):
        wait_equal(lambda: {name: hass.state(player)["attributes"].get(name) for name in attributes}, attributes)

    expect(
        device_class="tv", source="{{ 2 }}", source_list=["{{ 2 }}", "1.50"], volume_level=pytest.approx(15 / loudest)
    )

    hass.call("media_player.volume_set", player, volume_level=0.5)
    wait_values(display, volume=loudest // 2)
    expect(volume_level=0.5)
    for step, volume in [("up", loudest // 2 + 1), ("down", loudest // 2)]:
        hass.call(f"media_player.volume_{step}", player)
        wait_values(display, volume=volume)
    for muted in (True, False):
        hass.call("media_player.volume_mute", player, is_volume_muted=muted)
        expect(is_volume_muted=muted)
    for source, name in reversed(sources.items()):
        hass.call("media_player.select_source", player, source=name)
        wait_values(display, source=source)
    for state in ("off", "on"):
        hass.call(f"media_player.turn_{state}", player)
        wait_values(display, power=state.upper())
        hass.wait_states({player: state})


def test_a_key_that_looks_like_a_template_stays_text(hass, simulate, start_gateway, mqtt):
    display = simulate("pd-q")
    start_gateway({**QUICK, "displays": {TRICKY_KEY: display.config()}})
    wait_registered(hass, mqtt, "sicp2mqtt_-7B-7B-C3-9C--1-7D-7D")
    hass.wait_states({"media_player.odd_key": "on"})

    hass.call("media_player.volume_up", "media_player.odd_key")

    wait_equal(lambda: hass.state("media_player.odd_key")["attributes"].get("volume_level"), 0.21)
