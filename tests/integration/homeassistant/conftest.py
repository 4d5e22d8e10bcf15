"""One Home Assistant and one broker serve all the tests, because a start takes long. Home Assistant remembers a deleted
entity's settings, so each test has keys of its own."""

import contextlib
import json
import re

import pytest
from hass import HomeAssistant, find_environment

from harness import Broker, MqttClient, run_cli
from harness.process import ROOT
from support import PLAYERS, forget_all

BROKER_IS_DOWN = re.compile("Error returned from MQTT server|Failed to connect to MQTT server|No ACK from MQTT server")


@pytest.fixture(scope="session")
def broker(tmp_path_factory):
    with contextlib.closing(Broker(tmp_path_factory.mktemp("broker") / "files")) as shared:
        shared.start()
        yield shared


def _media_players(folder):
    displays = {key: {"name": name, "link": f"127.0.0.1:{port}"} for port, (key, name) in enumerate(PLAYERS.items(), 1)}
    (folder / "gateway.yaml").write_text(json.dumps({"displays": displays}))
    printed = run_cli("dashboard", "-c", folder / "gateway.yaml", "--media-player")
    assert printed.returncode == 0, printed.stderr
    return printed.stdout


@pytest.fixture(scope="session")
def hass(installed, broker, tmp_path_factory):
    with contextlib.closing(HomeAssistant(find_environment(installed), tmp_path_factory.mktemp("hass"))) as shared:
        shared.write("sicp2mqtt.yaml", _media_players(tmp_path_factory.mktemp("players")))
        for blueprint in (ROOT / "examples" / "home-assistant").glob("*.yaml"):
            shared.write(f"blueprints/automation/sicp2mqtt/{blueprint.name}", blueprint.read_text())
        shared.start()
        shared.set_up(broker)
        yield shared


@pytest.fixture
def start_gateway(start_gateway, hass):
    """Names Home Assistant's release to the gateway, unless the test's configuration has such a section."""
    return lambda config, **options: start_gateway({**hass.gateway_settings, **config}, **options)


@pytest.fixture
def automate(hass):
    """automate(name, blueprint, **inputs) saves an automation as the editor does, and waits until it is on."""
    names = set()

    def save(name, blueprint, **inputs):
        names.add(name)
        config = {"alias": name, "use_blueprint": {"path": f"sicp2mqtt/{blueprint}.yaml", "input": inputs}}
        hass.rest(f"/api/config/automation/config/{name}", config)
        hass.call("automation.reload")
        hass.wait_states({f"automation.{name}": "on"})

    yield save
    for name in names:
        hass.rest(f"/api/config/automation/config/{name}", method="DELETE")
    hass.call("persistent_notification.dismiss_all")


@pytest.fixture(autouse=True)
def excuses(hass):
    """Fails a test during which Home Assistant logged a warning or an error that none of these patterns finds."""
    # Earlier releases say this for each disabled entity of a device that is removed, and remove it all the same.
    patterns = ["No device components to cleanup"] if hass.release < (2026, 12) else []
    yield patterns
    complaints = hass.take_complaints()
    unexcused = [line for line in complaints if not any(re.search(pattern, line) for pattern in patterns)]
    assert not unexcused, "\n".join(unexcused)


@pytest.fixture
def _broker_outage(hass, excuses):
    excuses.append(BROKER_IS_DOWN)
    since = len(hass.lines)
    yield
    # Home Assistant sends its birth message some seconds after it connects, even if the broker has gone by then.
    if any("_async_resubscribe_and_publish_birth_message" in line for line in hass.lines[since:]):
        excuses.append("Task exception was never retrieved")


@pytest.fixture
def _clean_slate(hass, broker):
    """Named in usefixtures, it is set up before the test's gateway, and so ends after it."""
    yield
    with contextlib.closing(MqttClient(broker)) as client:
        forget_all(hass, client)
