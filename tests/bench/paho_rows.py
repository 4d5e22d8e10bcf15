"""Compares Paho's clients as bare echoes, busy and after a quiet time. docs/architecture.md draws the conclusion."""

import statistics
from pathlib import Path

from stage import Stage, row

from harness import binary

ECHOES = {
    "asynchronous client": ["echo"],
    "synchronous client, on the caller's thread": ["echo_sync", "receive"],
    "synchronous client, with callbacks": ["echo_sync", "callbacks"],
}


def _round_trips(watch, pauses):
    times = []
    for number, pause in enumerate(pauses):
        watch.listen(pause)
        times.append(watch.round_trip("echo/set", f"<{number} {pause}>", "echo/state"))
    return times


def paho(_stage):
    for name, (program, *mode) in ECHOES.items():
        with Stage() as stage:
            stage.program(Path(binary()).parent / program, f"tcp://127.0.0.1:{stage.broker.port}", *mode)
            watch = stage.stopwatch("echo/state")
            busy = _round_trips(watch, [0.003] * 1000)
            quiet = _round_trips(watch, [1 + step * 0.02 for step in range(10)])
        figures = f"median {statistics.median(busy):.2f} ms; after 1 to 1.2 s of quiet at most {max(quiet):.0f} ms"
        row(f"A bare echo on Paho's {name}", figures)
