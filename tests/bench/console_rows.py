"""The benchmark's rows for the web console."""

import http.client
import itertools
import json
import os
import random
import socket
import statistics
import threading
import time
from pathlib import Path
from unittest import mock

from stage import Stage, cpu_seconds, memory_mb, row

from harness import binary, wait_until

PAGES = 5
CHANGES_A_SECOND = 10


def resident_with_one_display(program):
    with Stage() as stage:
        link = stage.simulate().link
        with mock.patch.dict(os.environ, SICP2MQTT=str(program)):
            gateway = stage.gateway(displays={"a": link})
        stage.wait_online(["a"])
        return memory_mb(gateway)


class Page:
    """Asks what a browser does that shows a display's frames: the event stream, the frames and the history."""

    def __init__(self, stage, port, key):
        self.key = key
        self.displays_heard = 0
        self._connection = http.client.HTTPConnection("127.0.0.1", port)
        self._stream = stage.enter_context(socket.create_connection(("127.0.0.1", port)))
        self._stream.sendall(b"GET /api/events HTTP/1.0\r\n\r\n")
        self._last_frame = 0
        stage.callback(self._connection.close)
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self):
        for line in self._stream.makefile("rb"):
            self.displays_heard += line == b"event: display\n"

    def get(self, path):
        self._connection.request("GET", path)
        answer = self._connection.getresponse()
        assert answer.status == 200, path
        return answer.read()

    def follow_frames(self):
        frames = json.loads(self.get(f"/api/displays/{self.key}/frames?after={self._last_frame}"))
        self._last_frame = frames[-1]["number"] if frames else self._last_frame


def keep_busy(pages, watch, keys, seconds):
    """Returns how long each command through MQTT took."""
    chance = random.Random(1)
    volumes = itertools.cycle(range(1, 98))
    times = []
    start = time.perf_counter()
    for tick in range(seconds * CHANGES_A_SECOND):
        watch.listen(start + tick / CHANGES_A_SECOND - time.perf_counter())
        key = chance.choice(keys)
        times.append(watch.round_trip(f"sicp2mqtt/{key}/set/volume", next(volumes), f"sicp2mqtt/{key}/result", "ok"))
        for page in pages if tick % 7 == 0 else ():
            page.follow_frames()
        for page in pages if tick % 100 == 0 else ():
            page.get(f"/api/displays/{page.key}/history")
        if tick % 150 == 0:
            pages[0].get("/metrics")
    return times


def console(stage):
    programs = binary(), Path(binary()).with_name("without_console")
    off, without = (statistics.median(resident_with_one_display(program) for _ in range(9)) for program in programs)
    figure = f"{off - without:.2f} MB more than a build without it ({off:.1f} and {without:.1f} MB)"
    row("A console that is off", figure, "1 MB", off - without <= 1)

    displays = {f"d{number}": link for number, link in enumerate(stage.simulate("--count", 500).links)}
    keys = list(displays)
    groups = {f"floor{floor}": keys[floor::10] for floor in range(10)}
    gateway = stage.gateway(displays=displays, groups=groups, http={"listen": "127.0.0.1:0"})
    port = int(gateway.wait_for("the console is at ").rstrip("/").rpartition(":")[2])
    pages = [Page(stage, port, key) for key in keys[:PAGES]]
    stage.wait_online(displays)
    watch = stage.stopwatch("sicp2mqtt/+/result")
    # Settings are first read again after a minute, and by then each display has filled its list of frames.
    keep_busy(pages, watch, keys, 60)
    heard = [page.displays_heard for page in pages]
    began, before = time.perf_counter(), cpu_seconds(gateway)
    times = keep_busy(pages, watch, keys, 60)
    percent = (cpu_seconds(gateway) - before) / (time.perf_counter() - began) * 100
    assert all(page.displays_heard - old > len(times) / 2 for page, old in zip(pages, heard)), "a page missed changes"

    start = time.perf_counter()
    late = Page(stage, port, keys[-1])
    wait_until(lambda: late.displays_heard >= len(keys), "the state")
    opened_ms = (time.perf_counter() - start) * 1000
    peak_mb = memory_mb(gateway, "VmHWM")
    row(f"500 LAN displays and {PAGES} open pages", f"{peak_mb:.1f} MB resident at the peak", "50 MB", peak_mb <= 50)
    row("", f"{percent:.1f}% of one core", "8%", percent <= 8)
    row("", f"`set` through MQTT: median {statistics.median(times):.1f} ms; a new page has all in {opened_ms:.0f} ms")
