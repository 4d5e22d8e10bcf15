"""A relay between the gateway and a broker, which notes what each of them acknowledged to the other.

A subscriber cannot tell a result that the gateway lost from one that went down with the broker, nor a command that was
dropped from one that never arrived. The packets can."""

import collections
import contextlib
import json
import socket
import threading

CONNECT, PUBLISH, PUBACK = 1, 3, 4


def packets(connection):
    """Yields each MQTT packet as (its bytes, type, QoS, body), until the connection ends."""
    with contextlib.suppress(OSError, IndexError), connection.makefile("rb") as stream:
        while True:
            head = bytes([stream.read(1)[0], stream.read(1)[0]])
            while head[-1] & 0x80:
                head += bytes([stream.read(1)[0]])
            length = sum((byte & 0x7F) << 7 * place for place, byte in enumerate(head[1:]))
            body = stream.read(length)
            if len(body) < length:
                return
            yield head + body, head[0] >> 4, head[0] >> 1 & 3, body


def packet(first_byte, body):
    assert len(body) < 1 << 14
    length = [len(body)] if len(body) < 128 else [len(body) & 0x7F | 0x80, len(body) >> 7]
    return bytes([first_byte, *length]) + body


def string(text):
    return len(text).to_bytes(2, "big") + text.encode()


def split_publish(body, version):
    """The topic, packet id and payload of a message with QoS 1."""
    end = 2 + int.from_bytes(body[:2], "big")
    payload = body[end + 2 :]
    if version == 5:
        assert payload[0] < 0x80, "the properties are longer than expected"
        payload = payload[1 + payload[0] :]
    return body[2:end].decode(), body[end : end + 2], payload


def dial(port):
    connection = socket.create_connection(("127.0.0.1", port))
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return connection


class Session:
    """One connection of the gateway, and one beside it for commands. Unlike a library, that never sends one again."""

    def __init__(self, port):
        self.ready = self.ended = False
        self.version = None
        self.broker = dial(port)
        self.sender = dial(port)
        self.sender.sendall(packet(CONNECT << 4, string("MQTT") + b"\x04\x02\x00\x00" + string("")))
        self._last_id = 0
        self._one_at_a_time = threading.Lock()

    def publish(self, topic, payload):
        with self._one_at_a_time, contextlib.suppress(OSError):
            self._last_id = self._last_id % 0xFFFF + 1
            body = string(topic) + self._last_id.to_bytes(2, "big") + json.dumps(payload).encode()
            self.sender.sendall(packet(PUBLISH << 4 | 2, body))


class Tap:
    """Commands and results are known by their transaction. Read the records while holding `changed`."""

    name = "tap"

    def __init__(self, broker):
        self.changed = threading.Condition()
        self.session = None
        self.delivered = {}  # to the gateway, in which session
        self.received = set()  # acknowledged by the gateway
        self.copies = collections.defaultdict(list)  # (session, result) for each time that the gateway sent it
        self.published = {}  # the results that the broker acknowledged
        self._port = broker.port
        self._server = socket.create_server(("127.0.0.1", 0))
        self.url = f"mqtt://127.0.0.1:{self._server.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        while True:
            try:
                gateway, _ = self._server.accept()
            except OSError:
                return
            gateway.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            with gateway, contextlib.suppress(OSError):
                self._relay(gateway, Session(self._port))

    def _relay(self, gateway, session):
        commands, results = {}, {}

        def from_broker(kind, qos, body):
            if kind == PUBACK and body[:2] in results:
                result = results.pop(body[:2])
                self.published[result["transaction"]] = result
            elif kind == PUBLISH and qos:
                topic, number, payload = split_publish(body, session.version)
                if topic.endswith("/set"):
                    commands[number] = json.loads(payload)["transaction"]
                    self.delivered[commands[number]] = session

        def from_gateway(kind, qos, body):
            if kind == CONNECT:
                session.version = body[len(string("MQTT"))]
            elif kind == PUBACK and body[:2] in commands:
                self.received.add(commands.pop(body[:2]))
            elif kind == PUBLISH and qos:
                topic, number, payload = split_publish(body, session.version)
                session.ready |= topic.endswith("/bridge/state")
                if topic.endswith("/result"):
                    results[number] = json.loads(payload)
                    self.copies[results[number]["transaction"]].append((session, results[number]))

        self.session = session
        with session.broker, session.sender:
            down = threading.Thread(target=self._pump, args=(session.broker, gateway, from_broker), daemon=True)
            down.start()
            self._pump(gateway, session.broker, from_gateway)
            down.join()
        with self.changed:
            session.ended = True
            self.changed.notify_all()

    def _pump(self, source, sink, note):
        for whole, *parts in packets(source):
            with self.changed:
                note(*parts)
                self.changed.notify_all()
            with contextlib.suppress(OSError):
                sink.sendall(whole)
        with contextlib.suppress(OSError):
            sink.shutdown(socket.SHUT_WR)

    def wait(self, condition, what, timeout=120):
        with self.changed:
            value = self.changed.wait_for(condition, timeout)
        assert value, f"waited {timeout} s in vain for {what}"
        return value

    def wait_session(self):
        """Returns the session in which the gateway takes commands."""
        return self.wait(
            lambda: self.session and self.session.ready and not self.session.ended and self.session, "the gateway"
        )

    def tail(self):
        return f"received without a result: {sorted(self.received - self.published.keys())}"

    def close(self):
        self._server.shutdown(socket.SHUT_RDWR)
        self._server.close()
