"""Adding, editing and removing displays through the API."""

import json
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import quote

import pytest
from running import discovery_topic, settings, wait_announced


@pytest.fixture
def saved(tmp_path):
    return tmp_path / "data" / "displays.json"


@pytest.fixture
def start(start_console, saved):
    return lambda displays=None, **more: start_console(settings(displays or {}, data_dir=saved.parent, **more))


def add(console, key, link, status=201, **more):
    return console.call("POST", "/api/displays", {"key": key, "link": link, "timeout": "10s", **more}, status)


def keys(console):
    return [display["key"] for display in console.get("/api/displays")]


def test_an_added_display_is_announced_obeys_and_outlasts_a_restart(simulate, start, mqtt, saved):
    display = simulate("pd-q")
    console = start()
    configuration = console.gateway.config_file.read_bytes()
    assert not saved.parent.exists()
    made = add(console, "lobby", display.link, name="Lobby", area=None, id=1)
    entry = {"link": display.link, "timeout": "10s", "name": "Lobby", "id": 1}
    assert (made["name"], made["editable"], made["settings"]) == ("Lobby", True, entry)
    assert json.loads(saved.read_text()) == {"format": 1, "displays": {"lobby": entry}}
    wait_announced(mqtt, "lobby")
    assert '"Lobby"' in mqtt.latest(discovery_topic(mqtt, "lobby"))
    assert mqtt.command("lobby", "volume", 30)["status"] == "ok"
    assert console.gateway.config_file.read_bytes() == configuration

    console.gateway.stop()
    console = start()
    assert console.get("/api/displays/lobby")["settings"] == entry
    assert console.set("lobby", volume=31)[0]["status"] == "ok"
    assert display.values()["volume"] == 31


def test_editing_and_removing_disturb_no_other_display(simulate, start, mqtt, saved):
    hall, first, second = (simulate("pd-q") for _ in range(3))
    console = start({"hall": hall})
    wait_announced(mqtt, "hall")
    add(console, "lobby", first.link, area="Ground floor")
    wait_announced(mqtt, "lobby")
    topic = discovery_topic(mqtt, "lobby")

    edited = console.call("PUT", "/api/displays/lobby", {"link": second.link, "name": "Foyer", "timeout": "10s"})
    assert (edited["link"], edited["name"], edited["area"]) == (second.link, "Foyer", None)
    mqtt.wait_for(topic, lambda message: '"Foyer"' in message.payload)
    assert console.set("lobby", volume=30)[0]["status"] == "ok"
    assert (first.writes(), second.values()["volume"]) == ({}, 30)

    console.call("DELETE", "/api/displays/lobby", status=204)
    mqtt.wait_latest("sicp2mqtt/bridge/memory/lobby", "")
    assert mqtt.latest(topic) == ""
    assert [name for name in mqtt.retained() if "lobby" in name] == []
    assert (keys(console), json.loads(saved.read_text())["displays"]) == (["hall"], {})
    assert mqtt.payloads("sicp2mqtt/hall/availability") == ["online"]
    assert hall.state()["connections"] == 1


def test_the_users_displays_cannot_be_changed(simulate, start, saved):
    display = simulate("pd-q")
    console = start({"hall": display}, groups={"all": ["hall"]})
    for method in "PUT", "DELETE":
        refusal = console.call(method, "/api/displays/hall", {"link": display.link}, 409)
        assert refusal["message"] == "hall is in the gateway's configuration; change it there"
        console.call(method, "/api/displays/all", {"link": display.link}, 404)
    assert "already the key of a display" in add(console, "hall", display.link, 409, id=2)["message"]
    assert "already the key of a group" in add(console, "all", display.link, 409, id=2)["message"]
    assert not saved.exists()


def test_wrong_settings_name_their_cause_and_change_nothing(simulate, start, saved):
    display = simulate("pd-q")
    console = start()
    add(console, "lobby", display.link)
    before = saved.read_bytes()
    for wrong, cause in [
        ({"key": None}, "key is missing"),
        ({"link": None}, "link is missing"),
        ({"key": "a/b"}, "must not hold /"),
        ({"key": ".."}, "cannot stand in a URL"),
        ({"key": "LOBBY"}, "differs only by case"),
        ({"id": 1}, "lobby and new both have id 1"),
        ({"id": 256}, "1 to 255"),
        ({"id": "2"}, "id must be a whole number"),
        ({"id": 2.5}, "id must be a whole number"),
        ({"name": 7}, "name must be a string"),
        ({"name": "x" * 256}, "limit of 255 bytes"),
        ({"dialect": "pdx"}, 'unknown dialect "pdx"'),
        ({"timeout": "soon"}, "timeout"),
        ({"sources": [["HDMI 1"]]}, "sources must be a list or a map of strings"),
        ({"wake_address": display.link}, '"wake_address" cannot be set here'),
    ]:
        message = console.call("POST", "/api/displays", {"key": "new", "link": display.link, "id": 2, **wrong}, 400)
        assert cause in message["message"]
        assert not message["message"].startswith(str(saved))
    twice = f'{{"link": "{display.link}", "id": 2, "id": 3}}'.encode()
    assert "given twice" in console.call("PUT", "/api/displays/lobby", twice, 400)["message"]
    renamed = console.call("PUT", "/api/displays/lobby", {"key": "foyer", "link": display.link}, 400)
    assert "a key cannot change" in renamed["message"]
    assert (saved.read_bytes(), keys(console)) == (before, ["lobby"])


def test_keys_and_names_stay_text_through_the_file(simulate, start):
    display = simulate("pd-q")
    texts = ["<<", "null", "~", "007", "a: b", "*x &y", '"\\', "Café 大厅 \N{GRINNING FACE}", "50% ?", "a\u2028b"]
    console = start()
    for number, text in enumerate(texts, 1):
        add(console, text, display.link, id=number, name=text)
    console.gateway.stop()
    console = start()
    assert keys(console) == texts
    assert [console.get(f"/api/displays/{quote(text, safe='')}")["name"] for text in texts] == texts


def test_displays_that_are_added_at_once_are_all_kept(simulate, start, saved):
    display = simulate("pd-q", "--id", "1-8")
    console = start()
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda number: add(console, f"d{number}", display.link, id=number), range(1, 9)))
    assert sorted(json.loads(saved.read_text())["displays"]) == sorted(keys(console)) == [f"d{n}" for n in range(1, 9)]


def test_one_display_does_not_change_the_baud_rate_of_others_unasked(simulate, start):
    theirs, ours = simulate("pd-q", pty=True), simulate("pd-q", "--id", "1,2", "--baud", "19200", pty=True)
    console = start({"hall": theirs})
    refusal = add(console, "new", theirs.link, 409, id=2, baud=19200)
    assert f"hall is on {theirs.link} too, and would go from 9600 to 19200 baud" in refusal["message"]

    add(console, "left", ours.link)
    add(console, "right", ours.link, id=2)
    console.call("PUT", "/api/displays/left", {"link": ours.link, "baud": 19200})
    console.wait_state("right", "power", "ON")
    assert "right is on" in console.call("DELETE", "/api/displays/left", status=409)["message"]


def test_a_display_can_be_renamed_while_its_adapter_is_unplugged(simulate, start):
    display = simulate("pd-q", pty=True)
    console = start()
    add(console, "lobby", display.link)
    display.control("unplug")
    assert console.call("PUT", "/api/displays/lobby", {"link": display.link, "name": "Foyer"})["name"] == "Foyer"


def test_a_display_that_a_group_lists_is_not_removed(simulate, start, saved):
    console = start()
    add(console, "lobby", simulate("pd-q").link)
    console.gateway.stop()
    console = start(groups={"all": ["lobby"]})
    message = console.call("DELETE", "/api/displays/lobby", status=409)["message"]
    assert message.startswith(f"the configuration needs lobby: {console.gateway.config_file}:")
    assert "lobby" in json.loads(saved.read_text())["displays"]


def test_adding_applies_no_edit_that_the_user_has_not_reloaded(simulate, start):
    display = simulate("pd-q")
    console = start({"hall": display})
    console.gateway.write_config("displays: [half an edit")
    add(console, "lobby", display.link, id=2)
    assert keys(console) == ["hall", "lobby"]


def test_a_link_is_not_opened_twice_under_two_names(simulate, start_console, preload, tmp_path):
    display = simulate("pd-q", "--id", "1,2")
    named = f"wall.example:{display.port}"
    (tmp_path / "hosts").write_text("wall.example 127.0.0.1\n")
    config = settings({"left": display.config(link=named)}, data_dir=tmp_path)
    console = start_console(config, env={**preload("hosts"), "SHIM_HOSTS": tmp_path / "hosts"})
    console.wait_state("left", "power", "ON")
    assert f"reaches {display.link} as {named}" in add(console, "right", display.link, 409, id=2)["message"]
    add(console, "right", named, id=2)
    console.wait_state("right", "power", "ON")
    assert display.state()["connections"] == 1
