"""The console's API: displays, groups, commands, events and the page's files."""

import re
import signal
from urllib.parse import quote

import pytest
from console import METHODS, OPENAPI, OPENAPI_FILE
from running import Relay, discovery_topic, settings, wait_announced

from harness import wait_until
from harness.process import ROOT

PAGE = ROOT / "gateway" / "web" / "page"


@pytest.fixture
def lobby(simulate):
    return simulate("pd-q", "volume=5")


@pytest.fixture
def console(start_console, lobby, mqtt):
    running = start_console(settings({"lobby": lobby.config(name="Lobby", area="Hall")}))
    wait_announced(mqtt, "lobby")
    return running


def test_a_display_is_listed_with_its_state_and_described_by_itself(console, lobby):
    (listed,) = console.get("/api/displays")
    assert {"key": "lobby", "name": "Lobby", "area": "Hall", "link": lobby.link, "id": 1}.items() <= listed.items()
    assert {"dialect": "pd-q", "online": True, "problem": None, "editable": False}.items() <= listed.items()
    assert {"power": "ON", "volume": 5}.items() <= listed["state"].items()
    assert "properties" not in listed

    detail = console.get("/api/displays/lobby")
    volume = {"type": "number", "access": "read_write", "min": 0, "max": 100, "label": "Volume", "category": "control"}
    assert volume.items() <= detail["properties"]["volume"].items()
    assert detail["properties"]["model"]["category"] == "diagnostic"
    assert detail["settings"] is None


def test_a_command_reaches_the_display_and_its_results_reach_both_faces(mqtt, console, lobby):
    results = console.set("lobby", volume=30, brightness=500, transaction="a1")
    by_property = {result["property"]: result for result in results}
    assert list(by_property) == ["volume", "brightness"]
    assert by_property["volume"] == {"property": "volume", "status": "ok", "value": 30, "transaction": "a1"}
    assert by_property["brightness"]["error"] == "invalid_value"
    assert lobby.sets() == ["A6 01 00 00 00 05 01 44 1E 14 ED"]
    assert console.get("/api/displays")[0]["state"]["volume"] == 30
    mqtt.wait_state("lobby", "volume", 30)
    mqtt.wait_for("sicp2mqtt/lobby/result", lambda message: message.json == by_property["volume"])


@pytest.mark.parametrize("body", [b"", b"{", b"[1]", b"{}", b"\xff\x00", b"[" * 5000], ids=lambda body: str(body[:4]))
def test_a_body_that_is_no_command_gets_one_result_with_the_cause(console, lobby, body):
    (result,) = console.call("POST", "/api/displays/lobby/set", body, status=400)
    assert (result["property"], result["error"]) == (None, "invalid_value")
    assert lobby.sets() == []


def test_get_has_the_display_read_again(console, lobby):
    lobby.control("set volume=9")
    console.call("POST", "/api/displays/lobby/get", status=204)
    console.wait_state("lobby", "volume", 9)


def test_a_silent_display_has_its_cause(start_console, free_port):
    link = f"127.0.0.1:{free_port()}"
    console = start_console({"displays": {"lobby": link}})
    problem = console.events().wait_for("display", lambda display: display["problem"])["problem"]
    assert problem["kind"] == "silent"
    assert re.search(f"{link}.*refused", problem["message"], re.IGNORECASE)
    assert console.set("lobby", volume=1)[0]["error"] == "unreachable"


def test_a_wall_is_listed_commanded_and_followed(start_console, simulate):
    left, right = simulate("pd-q"), simulate("pd-q")
    wall = {"members": ["right", "left"], "layout": "2x1"}
    console = start_console(settings({"right": right, "left": left}, groups={"wall": wall}))
    events = console.events()
    assert events.wait_for("keys") == {"displays": ["right", "left"], "groups": ["wall"]}
    assert console.call("POST", "/api/groups/wall/set", {"volume": 7})[0]["status"] == "ok"
    assert [left.values()["volume"], right.values()["volume"]] == [7, 7]
    events.wait_for("group", lambda group: group["state"].get("volume") == 7)
    (listed,) = console.get("/api/groups")
    assert (listed["members"], listed["layout"]) == (["right", "left"], {"columns": 2, "rows": 1})
    assert "volume" in console.get("/api/groups/wall")["properties"]
    assert "/api/groups" in console.get("/api/displays/wall", status=404)["message"]


def test_a_stream_starts_with_the_state_and_follows_commands_from_mqtt(console, mqtt):
    events = console.events()
    names = [name for name, _ in events.items if name != "scan"]
    assert names[:4] == ["gateway", "keys", "display", "synced"]
    mqtt.command("lobby", "volume", 44)
    events.wait_for("display", lambda display: display["state"]["volume"] == 44)


def test_a_reload_sends_the_new_keys_and_names(console, lobby, simulate):
    events = console.events()
    since = events.mark()
    displays = {"bar": simulate("pd-q"), "lobby": lobby.config(name="Foyer")}
    console.gateway.reload(settings(displays, http={"listen": "127.0.0.1:0"}))
    assert events.wait_for("keys", since=since)["displays"] == ["bar", "lobby"]
    events.wait_for("display", lambda display: display["name"] == "Foyer")
    events.wait_for("display", lambda display: display["key"] == "bar" and display["online"])


@pytest.mark.parametrize("http", [{}, {"listen": "127.0.0.2:0"}])
def test_another_address_needs_a_restart(console, lobby, http):
    console.gateway.reload(settings({"other": lobby}, http=http))
    console.gateway.wait_for("a new http.listen needs a restart")
    assert console.get("/api/displays")[0]["key"] == "lobby"


def test_keys_and_names_stay_text(start_console, lobby):
    key, name = 'café "1" 50%', '</script>"\\ data: x'
    console = start_console(settings({key: lobby.config(name=name)}))
    assert console.get(f"/api/displays/{quote(key)}")["name"] == name
    assert console.events().wait_for("display")["key"] == key


@pytest.mark.parametrize("key", ["nobody", "lobby%00", "lobby%2Fset", "%", "%zz", "%FF", "lobby/"])
def test_an_unknown_key_is_not_found(console, key):
    assert console.get(f"/api/displays/{key}", status=404)["error"] == "not_found"


def test_the_gateway_starts_with_no_display(start_console):
    console = start_console()
    assert console.get("/api/displays") == []
    events = console.events()
    assert events.wait_for("keys") == {"displays": [], "groups": []}
    gateway = events.wait_for("gateway", lambda gateway: gateway["broker"]["connected"])
    assert "data_dir" in gateway["cannot_add"]
    assert "pd-q" in gateway["dialects"]


def test_displays_are_controlled_while_the_broker_is_away(start_console, start_broker, connect, lobby):
    broker = start_broker(running=False)
    console = start_console(settings({"lobby": lobby}), broker=broker)
    events = console.events()
    away = events.wait_for("gateway", lambda gateway: gateway["broker"]["error"])["broker"]
    assert not away["connected"]
    assert "check that it is running" in away["error"]
    assert console.set("lobby", volume=30)[0]["status"] == "ok"

    broker.start()
    assert events.wait_for("gateway", lambda gateway: gateway["broker"]["connected"])["broker"]["error"] is None
    connect(broker).wait_state("lobby", "volume", 30)


@pytest.mark.parametrize("control", ["set power=OFF", "unplug"])
def test_a_broker_that_comes_late_still_hands_back_what_a_dark_display_is(
    start_console, start_gateway, started, broker, mqtt, lobby, control
):
    config = settings({"lobby": lobby.config(dialect="auto", timeout="1s")})
    first = start_gateway(config)
    wait_announced(mqtt, "lobby")
    topic = discovery_topic(mqtt, "lobby")
    announced = mqtt.latest(topic)
    first.stop()
    lobby.control(control)

    relay = started.add(Relay(broker))
    relay.cut()
    console = start_console({**config, "mqtt": {"server": relay.url}})
    wait_until(lambda: console.get("/api/displays/lobby")["state"]["state"], "a verdict on the display")
    assert console.get("/api/displays/lobby")["dialect"] is None
    since = mqtt.mark()
    relay.mend()
    assert mqtt.wait_for(topic, since=since).payload == announced
    assert console.get("/api/displays/lobby")["dialect"] == "pd-q"

    lobby.control("set power=ON" if "power" in control else "plug")
    console.call("POST", "/api/displays/lobby/get", status=204)
    console.wait_state("lobby", "power", "ON")
    assert console.set("lobby", volume=30)[0]["status"] == "ok"


def test_a_broker_that_comes_late_still_hands_back_what_cannot_be_read(
    start_console, start_gateway, started, broker, mqtt, lobby
):
    config = settings({"lobby": lobby})
    first = start_gateway(config)
    wait_announced(mqtt, "lobby")
    mqtt.command_json("lobby", {"volume_min": 0, "volume_max": 50, "volume_at_power_on": 20, "mute": "ON"})
    mqtt.wait_for("sicp2mqtt/bridge/memory/lobby", lambda message: message.json.get("volume_before_mute") == 5)
    first.stop()

    relay = started.add(Relay(broker))
    relay.cut()
    console = start_console({**config, "mqtt": {"server": relay.url}})
    console.wait_state("lobby", "mute", "ON")
    since = mqtt.mark()
    relay.mend()
    assert mqtt.wait_for("sicp2mqtt/lobby", since=since).json["volume_max"] == 50
    assert console.set("lobby", mute="OFF")[0]["status"] == "ok"
    assert lobby.values()["volume"] == 5


def test_a_stop_answers_a_waiting_command_and_ends_the_streams(console, lobby):
    events = console.events()
    lobby.control("fault silent")
    since = lobby.sync()
    waiting = console.send("POST", "/api/displays/lobby/set", {"volume": 30})
    lobby.index_of("<- ", since)
    console.gateway.send_signal(signal.SIGTERM)
    assert console.receive(waiting).json[0]["message"] == "the gateway is stopping"
    wait_until(lambda: events.ended, "the end of the stream")
    assert console.gateway.wait_exit() == 0


def test_every_file_of_the_page_is_compiled_in(start_console):
    console = start_console()
    types = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
    for path in (path for path in PAGE.rglob("*") if path.suffix in types):
        answer = console.request("GET", f"/{path.relative_to(PAGE)}")
        assert (answer.body, answer.headers.get_content_type()) == (path.read_bytes(), types[path.suffix])
    assert console.request("GET", "/").body == (PAGE / "index.html").read_bytes()
    for path in "/", "/metrics", "/api/events":
        assert console.receive(console.send("HEAD", path)).status == 200
    assert console.request("GET", "/../openapi.yaml").status == 404
    assert console.request("GET", "/api/openapi.yaml").body == OPENAPI_FILE.read_bytes()


def test_the_server_has_exactly_the_operations_of_the_openapi_file(start_console):
    """Console holds each answer to the file. A method that a path lacks is answered with those that it has."""
    console = start_console()
    for path, item in OPENAPI["paths"].items():
        answer = console.request("PATCH", path.replace("{key}", "lobby"))
        assert answer.status == 405, path
        assert set(answer.headers["Allow"].split(", ")) == {method.upper() for method in METHODS if method in item}
    table = (ROOT / "gateway" / "web" / "routes.c").read_text()
    routed = set(re.findall(r'\{"[A-Z]+", "(/[^"]+)"', table))
    assert routed == {path.replace("{key}", "*") for path in OPENAPI["paths"]}
