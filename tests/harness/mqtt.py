"""An MQTT client that records what it sees, and speaks the gateway's topics."""

import json
import socket
import threading
import uuid
from dataclasses import dataclass

import paho.mqtt.client as paho
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties

from .process import PATIENCE, Record, wait_until

ANY = object()
SYNC_PREFIX = "harness/sync/"


@dataclass(frozen=True)
class Message:
    topic: str
    payload: str
    retained: bool  # true only if it came from the broker's store, not for a live message
    correlation: bytes = None  # MQTT 5

    @property
    def json(self):
        return json.loads(self.payload)


def _text(payload):
    return json.dumps(payload) if isinstance(payload, (dict, list, bool)) else str(payload)


def _fits(message, topic, payload):
    if not paho.topic_matches_sub(topic, message.topic):
        return False
    return payload is ANY or (payload(message) if callable(payload) else message.payload == _text(payload))


class MqttClient:
    """Subscribes to everything, again after each reconnect. A topic may hold wildcards. A payload to wait for is a
    value, or a function of the Message."""

    name = "mqtt"

    def __init__(self, broker, *, user=None, base="sicp2mqtt", subscription="#", speaks_5=False):
        self.base = base
        self._broker = broker
        self._user = user or next(iter(broker.users), None)
        self._subscription = subscription
        self._record = Record()
        self._syncs = Record()
        self._latest = {}
        self._subscribed = threading.Event()

        version = [paho.CallbackAPIVersion.VERSION2] if hasattr(paho, "CallbackAPIVersion") else []
        self.paho = paho.Client(*version, protocol=paho.MQTTv5 if speaks_5 else paho.MQTTv311)
        if self._user:
            self.paho.username_pw_set(self._user, broker.users[self._user])
        self.paho.on_connect = self._on_connect
        self.paho.on_subscribe = lambda *_: self._subscribed.set()
        self.paho.on_disconnect = lambda *_: self._subscribed.clear()
        self.paho.on_message = self._on_message
        self.paho.reconnect_delay_set(0.05, 0.2)
        self.paho.connect(broker.host, broker.port)
        self.paho.loop_start()
        self.wait_connected()

    def _on_connect(self, *_):
        self.paho.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.paho.subscribe([(self._subscription, 0), (SYNC_PREFIX + "#", 0)])

    def _on_message(self, _client, _data, message):
        if message.topic.startswith(SYNC_PREFIX):
            self._syncs.add(message.topic)
            return
        payload = message.payload.decode(errors="surrogateescape")
        correlation = getattr(getattr(message, "properties", None), "CorrelationData", None)
        self._latest[message.topic] = Message(message.topic, payload, bool(message.retain), correlation)
        self._record.add(self._latest[message.topic])

    def wait_connected(self):
        assert self._subscribed.wait(PATIENCE), "the test's own client could not connect"

    def sync(self):
        """Returns once all that the broker had for this client has arrived, after reconnecting if need be."""
        topic = SYNC_PREFIX + uuid.uuid4().hex

        def came_back():
            self.wait_connected()
            self.paho.publish(topic)
            return self._syncs.find(topic.__eq__, 0, timeout=0.5) is not None

        wait_until(came_back, "the broker to answer")

    def publish(self, topic, payload="", *, retain=False, qos=1, **properties):
        """MQTT 5's properties go by Paho's names, such as ResponseTopic."""
        self.wait_connected()
        packed = Properties(PacketTypes.PUBLISH) if properties else None
        for name, value in properties.items():
            setattr(packed, name, value)
        self.paho.publish(topic, payload if isinstance(payload, bytes) else _text(payload), qos, retain, packed)

    def mark(self):
        return len(self._record.items)

    def messages(self, topic="#", since=0):
        return [message for message in self._record.items[since:] if _fits(message, topic, ANY)]

    def payloads(self, topic, since=0):
        return [message.payload for message in self.messages(topic, since)]

    def latest(self, topic):
        """The last payload on exactly this topic, or None."""
        return self._latest[topic].payload if topic in self._latest else None

    def _index_of(self, topic, payload, since, timeout):
        index = self._record.find(lambda message: _fits(message, topic, payload), since, timeout)
        wanted = "anything" if payload is ANY else repr(payload)
        assert index is not None, f"waited in vain for {wanted} on {topic}; saw {self.payloads(topic, since)[-8:]}"
        return index

    def wait_for(self, topic, payload=ANY, since=0, timeout=PATIENCE):
        """Returns the first fitting Message from `since` on, which may have arrived already."""
        return self._record.items[self._index_of(topic, payload, since, timeout)]

    def wait_latest(self, topic, payload, timeout=PATIENCE):
        """Waits until the topic holds this payload now, whatever it held before."""
        since = self.mark()
        if topic in self._latest and _fits(self._latest[topic], topic, payload):
            return self._latest[topic]
        return self.wait_for(topic, payload, since, timeout)

    def retained(self, topic="#"):
        """What a new subscriber is given, as {topic: payload}."""
        client = MqttClient(self._broker, user=self._user, subscription=topic)
        try:
            client.sync()
            return {message.topic: message.payload for message in client.messages(topic) if message.retained}
        finally:
            client.close()

    def wait_state(self, key, name, value, timeout=PATIENCE):
        """Waits until a display's or a group's property, or its `availability`, has this value."""
        return self.wait_latest(f"{self.base}/{key}/{name}", value, timeout)

    def wait_online(self, *keys):
        for key in keys:
            self.wait_state(key, "availability", "online")

    def state(self, key):
        """A display's latest JSON of all properties."""
        return json.loads(self.latest(f"{self.base}/{key}") or "{}")

    def description(self, key):
        """A display's latest entry in bridge/displays, or {}."""
        return json.loads(self.latest(f"{self.base}/bridge/displays") or "{}").get(key, {})

    def results(self, key, count, since=0, transaction=ANY, timeout=PATIENCE):
        """Waits for `count` results from `since` on, and returns them in order."""
        found = []
        while len(found) < count:
            index = self._index_of(
                f"{self.base}/{key}/result",
                lambda message: transaction in (ANY, message.json.get("transaction")),
                since,
                timeout,
            )
            found.append(self._record.items[index].json)
            since = index + 1
        return found

    def command(self, key, name, value="", timeout=PATIENCE):
        """Publishes to KEY/set/NAME, and returns the next result."""
        since = self.mark()
        self.publish(f"{self.base}/{key}/set/{name}", value)
        return self.results(key, 1, since, timeout=timeout)[0]

    def command_json(self, key, values, timeout=PATIENCE):
        """Publishes a dict to KEY/set, and returns {property: result} in the order in which the results came."""
        since = self.mark()
        values = {"transaction": uuid.uuid4().hex, **values}
        self.publish(f"{self.base}/{key}/set", values)
        results = self.results(key, len(values) - 1, since, values["transaction"], timeout)
        return {result["property"]: result for result in results}

    def tail(self):
        return "\n".join(f"{message.topic} {message.payload[:200]!r}" for message in self._record.items[-40:])

    def close(self):
        self.paho.disconnect()
        self.paho.loop_stop()
