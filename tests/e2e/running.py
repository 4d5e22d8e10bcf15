"""What the tests of a running gateway's broker connection, limits and reloads share."""

import contextlib
import os
import re
import socket
import threading
from pathlib import Path

from harness import wait_until

BRIDGE_STATE = "sicp2mqtt/bridge/state"
DISCOVERY = "homeassistant/device/+/config"
# scripts/suites/limits sets this, on a build without sanitizers: only there does resident memory mean anything.
FULL_SIZE = bool(os.environ.get("SICP2MQTT_TEST_FULL_SIZE"))


def settings(displays, **more):
    """A configuration with time-outs that a loaded machine does not reach, and no poll that a test has not asked for.
    A display is a simulator or its entry."""
    entries = {key: entry if isinstance(entry, dict) else entry.config() for key, entry in displays.items()}
    calm = {key: {"timeout": "10s", **entry} for key, entry in entries.items()}
    return {"poll_interval": "1h", "displays": calm, **more}


def wait_announced(mqtt, *keys):
    """Waits until the displays are online, and bridge/displays has caught up with them."""
    mqtt.wait_online(*keys)
    wait_until(lambda: all(mqtt.description(key).get("model") for key in keys), "bridge/displays")


def discovery_topic(mqtt, key):
    return mqtt.wait_for(DISCOVERY, lambda message: f'"sicp2mqtt/{key}/availability"' in message.payload).topic


def ask_health(mqtt):
    since = mqtt.mark()
    mqtt.publish("sicp2mqtt/bridge/get")
    return mqtt.wait_for("sicp2mqtt/bridge/health", since=since).json


def reread(mqtt, key):
    """Has a display read again. Whatever the gateway had to say of it has then been published."""
    since = mqtt.mark()
    mqtt.publish(f"sicp2mqtt/{key}/get")
    mqtt.wait_for(f"sicp2mqtt/{key}/availability", since=since)


def resident_kb(process):
    return int(re.search(r"VmRSS:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())[1])


class Relay:
    """The network between one client and a broker, which can fail while others stay connected."""

    name = "relay"

    def __init__(self, broker):
        self._target = (broker.host, broker.port)
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]
        self.url = f"mqtt://127.0.0.1:{self.port}"
        self.attempts = 0
        self.cut_off = False
        self.one_way = False  # what the broker sends is lost
        self._near, self._far = [], []
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with contextlib.suppress(OSError):
            while True:
                near = self._listener.accept()[0]
                self.attempts += 1
                if self.cut_off:
                    near.close()
                    continue
                far = socket.create_connection(self._target)
                self._near.append(near)
                self._far.append(far)
                for pair in (near, far), (far, near):
                    threading.Thread(target=self._copy, args=pair, daemon=True).start()

    def _copy(self, source, sink):
        with contextlib.suppress(OSError):
            while data := source.recv(65536):
                if not (self.one_way and sink in self._near):
                    sink.sendall(data)
        # Only the broker's hanging up is passed on, so that it can be left with a dead connection.
        if sink in self._near:
            self.hang_up([sink])

    @staticmethod
    def hang_up(ends):
        for end in ends:
            with contextlib.suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)

    def drop_unnoticed(self):
        """Ends the client's connections only, and returns the broker's ends for hang_up."""
        far = list(self._far)
        self.hang_up(self._near)
        return far

    def cut(self):
        self.cut_off = True
        self.hang_up(self.drop_unnoticed())

    def mend(self):
        self.cut_off = False

    def tail(self):
        return f"{self.attempts} connections"

    def close(self):
        self.hang_up([self._listener])
        self.cut()
        for end in self._listener, *self._near, *self._far:
            end.close()
