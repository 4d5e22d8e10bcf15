"""A real Home Assistant, driven through the APIs that its own pages use."""

import contextlib
import json
import os
import re
import urllib.error
import urllib.parse
import urllib.request

import websocket

from harness import PATIENCE, Process, wait_until

URL = "http://127.0.0.1:8123"
CONFIGURATION = """\
homeassistant:
  {name: Test, latitude: 0, longitude: 0, elevation: 0, unit_system: metric, time_zone: UTC, country: GB,
   currency: GBP, packages: {sicp2mqtt: !include sicp2mqtt.yaml}}
frontend:
config:
logbook:
logger: {default: warning}
automation: !include automations.yaml
script: !include scripts.yaml
scene: !include scenes.yaml
"""
FEW_ENTITIES = 8  # up to so many are quicker to ask for one by one
COMPLAINT = re.compile(r"\S+ \S+ (WARNING|ERROR|CRITICAL) ")
# What Home Assistant says of having no network, no pip and no media libraries. Every other complaint counts.
OF_THE_SANDBOX = re.compile(
    r"\[(homeassistant\.(bootstrap|components\.(analytics|camera|ffmpeg|marketplace|network|zeroconf)[.\w]*)"
    r"|aiohttp\.server|aiohttp_fast_zlib|haffmpeg\.\w+|zeroconf)\]"
    r"|Error setting up entry .* for (analytics|marketplace)$|Error during setup of component analytics"
)


def find_environment(programs):
    """Where tests/integration/install/homeassistant has put the release that is to be tested."""
    release = os.environ.get("HOMEASSISTANT_RELEASE")
    return programs / (f"homeassistant-{release}" if release else "homeassistant")


class HomeAssistant:
    name = "Home Assistant"

    def __init__(self, venv, folder):
        self.venv = venv
        self.folder = folder
        self.process = self._socket = self.tokens = self.release = None
        self._earlier_lines = []
        self._judged = 0
        self._last_id = 0
        self.write("configuration.yaml", CONFIGURATION)
        self.write("automations.yaml", "[]")
        self.write("scripts.yaml", "{}")
        self.write("scenes.yaml", "[]")
        # Leaves only the step that makes a user: the others add cloud integrations.
        done = {"done": ["core_config", "analytics", "integration"]}
        self.write(".storage/onboarding", json.dumps({"version": 4, "key": "onboarding", "data": done}))

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")

    def start(self, timeout=6 * PATIENCE):
        self.process = Process(self.name, [self.venv / "bin/hass", "-c", self.folder, "--skip-pip", "--log-no-color"])
        wait_until(self._is_running, "Home Assistant to start", timeout)
        self._socket = websocket.create_connection("ws://127.0.0.1:8123/api/websocket", timeout=3 * PATIENCE)
        self._socket.recv()
        self._socket.send(json.dumps({"type": "auth", "access_token": self.tokens["access_token"]}))
        self.release = tuple(int(part) for part in json.loads(self._socket.recv())["ha_version"].split(".")[:2])

    def _is_running(self):
        assert self.process.running(), self.tail()
        try:
            self.tokens = self.tokens or self._onboard()
            config = self.rest("/api/config")
        except OSError:
            return False
        assert not config["recovery_mode"], self.tail()
        return config["state"] == "RUNNING"

    def _onboard(self):
        client = {"client_id": URL + "/"}
        user = {"name": "Test", "username": "test", "password": "test", "language": "en"}
        code = self.rest("/api/onboarding/users", {**client, **user})["auth_code"]
        form = urllib.parse.urlencode({**client, "grant_type": "authorization_code", "code": code})
        return self.rest("/auth/token", form=form)

    def set_up(self, broker):
        """What a user does once: adds the MQTT integration."""
        self.tokens["access_token"] = self.ws("auth/long_lived_access_token", client_name="tests", lifespan=1)
        flow = self.rest("/api/config/config_entries/flow", {"handler": "mqtt"})
        answers = {"broker": broker.host, "port": broker.port}
        if any(field["name"] == "other_settings" for field in flow["data_schema"]):
            answers["other_settings"] = {"set_client_cert": False, "set_ca_cert": "off", "transport": "tcp"}
        flow = self.rest("/api/config/config_entries/flow/" + flow["flow_id"], answers)
        assert flow["type"] == "create_entry", flow

    @property
    def gateway_settings(self):
        """What the manual tells this release's users to add to the gateway's configuration."""
        return {"homeassistant": {"version": "{}.{}".format(*self.release)}} if self.release < (2026, 5) else {}

    @property
    def time_platform(self):
        return "text" if self.gateway_settings else "time"

    def close(self):
        if self._socket:
            self._socket.close()
        if self.process:
            self.process.close()
            self._earlier_lines += self.process.lines
        self.process = self._socket = None

    def restart(self):
        self.close()
        self.start()

    @property
    def lines(self):
        return self._earlier_lines + (self.process.lines if self.process else [])

    def tail(self):
        return "\n".join(self.lines[-40:])

    def take_complaints(self):
        """The warnings and errors that were logged since the last call."""
        marker = f"end of line {len(self.lines)}"
        self.call("system_log.write", message=marker, logger="tests")
        self.process.wait_for(marker + "$")
        lines = self.lines[self._judged :]
        self._judged += len(lines)
        complaints = [line for line in lines if COMPLAINT.match(line) and not line.endswith(marker)]
        return [line for line in complaints if not OF_THE_SANDBOX.search(line)]

    def rest(self, path, body=None, *, form=None, method=None):
        data = form if body is None else json.dumps(body)
        headers = {"Authorization": "Bearer " + self.tokens["access_token"]} if self.tokens else {}
        request = urllib.request.Request(URL + path, data and data.encode(), headers, method=method)
        try:
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as response:
                return json.load(response)
        except urllib.error.HTTPError as error:
            raise OSError(f"{path}: {error.code} {error.read().decode()}") from None

    def ws(self, command, **fields):
        self._last_id += 1
        self._socket.send(json.dumps({"id": self._last_id, "type": command, **fields}))
        reply = json.loads(self._socket.recv())
        assert reply["success"], reply
        return reply["result"]

    def wait_subscribed(self, mqtt):
        """Home Assistant gathers its subscriptions and sends them later, in order. Until then it misses a message that
        is not retained, such as an event."""
        topic = f"test/subscribed/{self._last_id}"
        mqtt.publish(topic, "yes", retain=True)
        mqtt.sync()
        self.ws("mqtt/subscribe", topic=topic)
        assert json.loads(self._socket.recv())["event"]["topic"] == topic
        self.ws("unsubscribe_events", subscription=self._last_id)
        mqtt.publish(topic, "", retain=True)

    def call(self, action, entity_id=None, **data):
        domain, service = action.split(".")
        target = {"entity_id": entity_id} if entity_id else {}
        self.ws("call_service", domain=domain, service=service, service_data=data, target=target)

    def states(self):
        return {state["entity_id"]: state for state in self.rest("/api/states")}

    def state(self, entity_id):
        try:
            return self.rest(f"/api/states/{entity_id}")
        except OSError as error:
            if ": 404 " not in str(error):
                raise
        return None

    def wait_states(self, expected):
        """Waits until all these entities have these states at once. None stands for an entity that is not there."""
        wanted = {entity_id: None if state is None else str(state) for entity_id, state in expected.items()}

        def seen():
            state_of = self.states().get if len(wanted) > FEW_ENTITIES else self.state
            return {entity_id: (state_of(entity_id) or {}).get("state") for entity_id in wanted}

        wait_equal(seen, wanted)

    def device(self, identifier):
        devices = [d for d in self.ws("config/device_registry/list") if ["mqtt", identifier] in d["identifiers"]]
        assert len(devices) <= 1
        return devices[0] if devices else None

    def registry(self):
        """The MQTT entities, disabled ones too."""
        return [entry for entry in self.ws("config/entity_registry/list") if entry["platform"] == "mqtt"]

    def entities(self, identifier=None):
        """Those of one device, or all, by unique id."""
        entries = self.registry()
        if identifier:
            device = self.device(identifier)
            entries = [entry for entry in entries if device and entry["device_id"] == device["id"]]
        return {entry["unique_id"]: entry for entry in entries}


def wait_equal(read, expected):
    """Like wait_until, but a failure shows the difference."""
    with contextlib.suppress(AssertionError):
        wait_until(lambda: read() == expected)
        return
    seen = read()
    if isinstance(seen, dict) and isinstance(expected, dict):
        differing = [key for key in {**seen, **expected} if seen.get(key) != expected.get(key)]
        seen, expected = ({key: side.get(key) for key in differing} for side in (seen, expected))
    assert seen == expected, f"waited in vain for {expected}; saw {seen}"
