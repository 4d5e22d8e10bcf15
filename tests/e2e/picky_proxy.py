"""Makes Mosquitto behave as other brokers do, by standing between it and the gateway."""

import contextlib
import socket
import threading
from dataclasses import dataclass

CONNECT, PUBLISH, SUBSCRIBE = 1, 3, 8


@dataclass
class Packet:
    raw: bytes
    body: bytes

    @property
    def kind(self):
        return self.raw[0] >> 4

    @property
    def level(self):
        """Of a CONNECT: 5, or 4 for MQTT 3.1.1."""
        return self.body[6]

    @property
    def topic(self):
        """Of a PUBLISH; empty for any other packet."""
        return self.body[2 : 2 + int.from_bytes(self.body[:2], "big")].decode() if self.kind == PUBLISH else ""


@dataclass
class Reply:
    """What the gateway gets in place of the broker's answer."""

    data: bytes = b""
    hang_up: bool = True


def _read_packet(stream):
    head = stream.read(2)
    while len(head) >= 2 and head[-1] & 0x80:
        head += stream.read(1) or b"\0"
    if len(head) < 2:
        return None
    body = stream.read(sum((byte & 0x7F) << 7 * place for place, byte in enumerate(head[1:])))
    return Packet(head + body, body)


class PickyProxy:
    """`rule` is given each packet of the gateway, and returns a Reply, or None to pass it on."""

    name = "proxy"

    def __init__(self, broker, rule):
        self.rule = rule
        self.packets = []
        self._target = (broker.host, broker.port)
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._sockets = [self._listener]
        self.url = f"mqtt://127.0.0.1:{self._listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def of_kind(self, kind):
        return [packet for packet in self.packets if packet.kind == kind]

    def _accept(self):
        with contextlib.suppress(OSError):
            while True:
                near = self._listener.accept()[0]
                far = socket.create_connection(self._target)
                self._sockets += [near, far]
                for end in near, far:
                    end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                threading.Thread(target=self._copy, args=(near, far, self._judge), daemon=True).start()
                threading.Thread(target=self._copy, args=(far, near, lambda _: None), daemon=True).start()

    def _judge(self, packet):
        self.packets.append(packet)
        return self.rule(packet)

    @staticmethod
    def _copy(source, sink, judge):
        with contextlib.suppress(OSError, ValueError), source.makefile("rb") as stream:
            while packet := _read_packet(stream):
                reply = judge(packet)
                if not reply:
                    sink.sendall(packet.raw)
                    continue
                source.sendall(reply.data)
                if reply.hang_up:
                    break
        for end in source, sink:
            with contextlib.suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)

    def tail(self):
        return "\n".join(f"{packet.kind} {packet.topic} {len(packet.raw)}" for packet in self.packets[-30:])

    def close(self):
        for end in self._sockets:
            with contextlib.suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)
            end.close()
