"""What a measurement runs on: the programs, a client with a stopwatch, and the kernel's accounts."""

import collections
import contextlib
import itertools
import os
import re
import select
import socket
import tempfile
import time
from pathlib import Path

import paho.mqtt.client as paho

from harness import Broker, Gateway, Process, Simulator

Arrival = collections.namedtuple("Arrival", "at topic payload")


class Stopwatch:
    """An MQTT client without a thread, so that it adds as little as Python can. It sends with QoS 0, as Home Assistant
    does."""

    def __init__(self, broker, *topics):
        self.arrivals = collections.deque()
        self.client = paho.Client(paho.CallbackAPIVersion.VERSION2)
        self.client.on_message = self._on_message
        self.client.on_subscribe = lambda *_: self.arrivals.append(Arrival(0, "subscribed", ""))
        self.client.connect(broker.host, broker.port, keepalive=0)
        self.client.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.client.subscribe([(topic, 0) for topic in topics])
        self.wait("subscribed", "")

    def _on_message(self, _client, _data, message):
        self.arrivals.append(Arrival(time.perf_counter(), message.topic, message.payload.decode()))

    def _read(self, deadline):
        if select.select([self.client.socket()], [], [], max(deadline - time.perf_counter(), 0))[0]:
            self.client.loop_read()

    def next(self, patience=120):
        deadline = time.perf_counter() + patience
        while not self.arrivals:
            assert time.perf_counter() < deadline, "no message came"
            self._read(deadline)
        return self.arrivals.popleft()

    def wait(self, topic, part):
        while (arrival := self.next()).topic != topic or part not in arrival.payload:
            pass
        return arrival

    def listen(self, seconds):
        """Returns all that arrives in this time, and what was waiting."""
        deadline = time.perf_counter() + seconds
        while time.perf_counter() < deadline:
            self._read(deadline)
        heard = list(self.arrivals)
        self.arrivals.clear()
        return heard

    def send(self, topic, payload):
        sent = time.perf_counter()
        self.client.publish(topic, payload)
        return sent

    def round_trip(self, topic, payload, answer_topic, answer=None):
        """In milliseconds."""
        sent = self.send(topic, payload)
        return (self.wait(answer_topic, answer or payload).at - sent) * 1000

    def close(self):
        self.client.disconnect()


class Stage(contextlib.ExitStack):
    """A broker, and whatever is started beside it."""

    def __init__(self):
        super().__init__()
        self.folder = Path(self.enter_context(tempfile.TemporaryDirectory()))
        self._numbers = itertools.count()
        self.broker = self._keep(Broker(self.folder / "broker"))
        self.broker.start()

    def _keep(self, thing):
        self.callback(thing.close)
        return thing

    def simulate(self, *flags, serial=False, verbose=False, dialect="pd-q"):
        place = ["--pty", self.folder / "tty", "--baud", "9600"] if serial else ["--listen", "127.0.0.1:0"]
        simulator = self._keep(Simulator(dialect, *place, *flags, verbose=verbose))
        simulator.wait_ready()
        return simulator

    def gateway(self, **config):
        return self._keep(Gateway(self.folder / f"gateway-{next(self._numbers)}", self.broker, config))

    def program(self, *command):
        process = self._keep(Process(str(command[-1]), command))
        self.callback(process.kill)
        process.wait_for("^ready$")
        return process

    def stopwatch(self, *topics):
        return self._keep(Stopwatch(self.broker, *topics))

    def _wait_for_each(self, keys, pattern, start):
        """Until the topic of each key, which stands for the + of `pattern`, has a payload that begins with `start`."""
        watch = Stopwatch(self.broker, pattern)
        waiting = {pattern.replace("+", key) for key in keys}
        while waiting:
            arrival = watch.next()
            if arrival.payload.startswith(start):
                waiting.discard(arrival.topic)
        watch.close()

    def wait_read(self, keys):
        """On a slow wire a display is online before all of it has been read. Its record comes after that."""
        self._wait_for_each(keys, "sicp2mqtt/bridge/memory/+", "{")

    def wait_online(self, keys):
        self._wait_for_each(keys, "sicp2mqtt/+/availability", "online")


def memory_mb(process, field="VmRSS"):
    return int(re.search(rf"{field}:\s+(\d+)", Path(f"/proc/{process.pid}/status").read_text())[1]) * 1024 / 1e6


def cpu_seconds(process):
    """From the scheduler's own nanoseconds, since clock ticks are too coarse for a process that mostly sleeps."""
    tasks = Path(f"/proc/{process.pid}/task").iterdir()
    return sum(int((task / "schedstat").read_text().split()[0]) for task in tasks) / 1e9


def stolen_seconds():
    """The time for which a virtual machine's cores had work, and its host ran something else."""
    return int(Path("/proc/stat").read_text().split()[8]) / os.sysconf("SC_CLK_TCK")


def machine():
    model = re.search(r"(?:model name|Model)\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return f"{os.cpu_count()} cores of {model[1] if model else 'an unknown processor'}"


def row(work, figure, goal="", met=None):
    print(f"| {work} | {figure} | {goal} | {({True: 'met', False: '**missed**', None: ''})[met]} |", flush=True)
