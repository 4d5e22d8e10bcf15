"""A display's own timer, edited through its entities."""

import pytest

from support import entity, wait_discovered

pytestmark = pytest.mark.usefixtures("_clean_slate")

# Page 1, enabled, 06:30 to 22:00, HDMI 1, Monday to Friday of each week.
FRAMES = {
    "philips": "0D 01 00 5A 11 06 1E 16 00 0D 3F 00 7B",
    "pd-q": "A6 01 00 00 00 0B 01 5A 11 06 1E 16 00 0D 3F 00 DA",
}


@pytest.mark.parametrize("dialect", list(FRAMES))
def test_five_quick_edits_of_a_page_all_reach_the_display(hass, simulate, start_gateway, mqtt, dialect):
    key = "timer_" + dialect.replace("-", "_")
    display = simulate(dialect, "--fault", "slow=50ms:opcode=5A")
    start_gateway({"displays": {key: display.config()}})
    wait_discovered(hass, mqtt, key)
    time = hass.time_platform
    field, seconds = ("time", ":00") if time == "time" else ("value", "")
    edits = [
        (f"{time}.set_value", "on", {field: "06:30" + seconds}, "06:30" + seconds),
        (f"{time}.set_value", "off", {field: "22:00" + seconds}, "22:00" + seconds),
        ("select.select_option", "source", {"option": "HDMI 1"}, "HDMI 1"),
        ("text.set_value", "days", {"value": "mon-fri"}, "mon,tue,wed,thu,fri"),
        ("switch.turn_on", "enabled", {}, "on"),
    ]
    ids = {part: entity(action.partition(".")[0], key, f"schedule_1_{part}") for action, part, _, _ in edits}
    hass.wait_states({ids["enabled"]: "off", ids["on"]: "unknown" if time == "time" else ""})

    steps = [{"action": action, "target": {"entity_id": ids[part]}, "data": data} for action, part, data, _ in edits]
    hass.ws("execute_script", sequence=steps)

    assert [result["status"] for result in mqtt.results(key, len(edits))] == ["ok"] * len(edits)
    assert display.sets()[-1] == FRAMES[dialect]
    hass.wait_states({ids[part]: shown for _, part, _, shown in edits})
    assert mqtt.state(key)["schedule_1"]["on"] == "06:30"
