"""Measures the gateway against the limits and a peer. scripts/bench runs it; docs/performance.md gives the method."""

import itertools
import json
import random
import statistics
import sys
import time
from pathlib import Path

from console_rows import console
from paho_rows import paho
from stage import Stage, cpu_seconds, machine, memory_mb, row, stolen_seconds

from harness import binary

BYTE_MS = 10 / 9600 * 1000
# The bytes of a request and its reply in the dialect pd-q.
SET_SOURCE, GET_SOURCE, GET_VIDEO = 13 + 9, 9 + 12, 9 + 15
CORE_POLL = (9 + 9) + GET_SOURCE + (9 + 10) + GET_VIDEO + (9 + 10)
CORE_VALUES = ("power", "source", "volume", "brightness", "temperature")
LONGEST_POLL = 10 + 16  # a schedule
SOURCE_COMMAND_MS = (SET_SOURCE + GET_SOURCE) * BYTE_MS
STATE_LEVELS = ("sicp2mqtt/+", "sicp2mqtt/+/+")


def percentile(times, percent):
    return statistics.quantiles(times, n=100, method="inclusive")[percent - 1]


def sources():
    return itertools.cycle(["VGA", "HDMI 2"])


def set_source(watch, key, source):
    return watch.round_trip(f"sicp2mqtt/{key}/set/source", source, f"sicp2mqtt/{key}/source")


def slide(watch, seconds):
    """Sends 200 values in `seconds`, and returns how long the last, which is like no other, took to be confirmed."""
    start = time.perf_counter()
    for step in range(199):
        watch.send("sicp2mqtt/a/set/volume", step % 90)
        watch.listen(start + (step + 1) * seconds / 200 - time.perf_counter())
    return watch.round_trip("sicp2mqtt/a/set/volume", "99", "sicp2mqtt/a/volume")


def serial(stage):
    stage.gateway(poll_interval="1h", displays={"a": stage.simulate(serial=True).link})
    stage.wait_online(["a"])
    watch = stage.stopwatch("sicp2mqtt/a/source", "sicp2mqtt/a/volume")
    source = sources()
    median = statistics.median(set_source(watch, "a", next(source)) for _ in range(200))
    ratio = median / SOURCE_COMMAND_MS
    row(
        "`set` to confirmed state, serial",
        f"median {ratio:.3f} × the wire time ({median:.1f} ms)",
        "1.05 ×",
        ratio <= 1.05,
    )

    one = statistics.median(
        watch.round_trip("sicp2mqtt/a/set/volume", str(v), "sicp2mqtt/a/volume") for v in range(50, 80)
    )
    ratios = [slide(watch, 2 + run / 200) / one for run in range(9)]
    figure = (
        f"last value in {statistics.median(ratios):.2f} × one command ({one:.1f} ms); worst of 9: {max(ratios):.2f} ×"
    )
    row("A slider: 200 values in 2 s on serial", figure, "2 ×", max(ratios) <= 2)


def lan(stage):
    gateway = stage.gateway(displays={"a": stage.simulate().link})
    echo = stage.program(Path(binary()).with_name("echo"), f"tcp://127.0.0.1:{stage.broker.port}")
    peer = stage.program(sys.executable, Path(__file__).with_name("peer.py"), stage.broker.port, stage.simulate().port)
    stage.wait_online(["a"])
    routes = {
        "gateway": ("sicp2mqtt/a/set/source", "sicp2mqtt/a/source"),
        "echo": ("echo/set", "echo/state"),
        "peer": ("peer/set/source", "peer/source"),
    }
    watch = stage.stopwatch(*(answer for _, answer in routes.values()))
    times = {name: [] for name in routes}
    # They take turns, each after a pause, so that all meet the same machine and none pays for another's aftermath.
    for source in itertools.islice(sources(), 2000):
        for name, (topic, answer) in routes.items():
            watch.listen(0.003)
            times[name].append(watch.round_trip(topic, source, answer))
    ours, bare, theirs = (statistics.median(times[name]) for name in routes)
    tail = percentile(times["gateway"], 99) / ours
    work = "`set` to confirmed state, LAN"
    row(work, f"median {ours / bare:.2f} × the bare echo ({ours:.2f} and {bare:.2f} ms)", "2 ×", ours <= 2 * bare)
    row("", f"{ours / theirs:.2f} × the peer ({theirs:.2f} ms)", "below 1 ×", ours < theirs)
    bare_tail = percentile(times["echo"], 99) / bare
    row("", f"p99 {tail:.1f} × the median; the echo's is {bare_tail:.1f} × its own", "5 ×", tail < 5)

    resident, floor, python = map(memory_mb, (gateway, echo, peer))
    row("One display", f"{resident:.1f} MB resident; the bare echo holds {floor:.1f}", "8 MB", resident <= 8)
    row("", f"{resident / python:.2f} × the peer ({python:.1f} MB)", "below 0.5 ×", resident < python / 2)


def idle(stage):
    stage.gateway(displays={"a": stage.simulate().link})
    stage.wait_online(["a"])
    watch = stage.stopwatch("sicp2mqtt/a/source")
    times = []
    for step, source in enumerate(itertools.islice(sources(), 22)):
        watch.listen(1 + step * 0.05)
        times.append(set_source(watch, "a", source))
    row(
        "`set` on LAN after 1 to 2 s of quiet", f"median {statistics.median(times):.1f} ms, at most {max(times):.0f} ms"
    )


def time_chain(watch, keys, count):
    chance = random.Random(1)
    source = {key: sources() for key in keys}
    times = []
    for key in chance.choices(keys, k=count):
        watch.listen(chance.uniform(0.05, 0.15))
        times.append(set_source(watch, key, next(source[key])))
    for key in keys:
        watch.round_trip(f"sicp2mqtt/{key}/set/source", "HDMI 1", f"sicp2mqtt/{key}/result", "ok")
    return times


def time_poll_rounds(simulator, count):
    times = []
    for _ in range(count + 1):
        simulator.wait_for("<- A6 01 00 00 00 03 01 19 BC", simulator.mark())
        times.append(time.perf_counter())
    return [(after - before) * 1000 for before, after in zip(times, times[1:])]


def chain(stage):
    simulator = stage.simulate("--id", "1-25", serial=True, verbose=True)
    displays = {f"d{number}": {"link": simulator.link, "id": number} for number in range(1, 26)}
    stage.gateway(poll_interval="50ms", displays=displays)
    stage.wait_read(displays)
    ratio = statistics.median(time_poll_rounds(simulator, 7)) / (25 * CORE_POLL * BYTE_MS)
    row("A full core poll of a chain of 25", f"{ratio:.3f} × its wire time", "1.10 ×", ratio <= 1.1)

    dead = list(displays)[2::5]
    live = [key for key in displays if key not in dead]
    watch = stage.stopwatch("sicp2mqtt/+/source", "sicp2mqtt/+/result", "sicp2mqtt/+/availability")
    healthy = time_chain(watch, live, 200)
    waits = [(took - min(healthy)) / (LONGEST_POLL * BYTE_MS) for took in healthy]
    figure = f"waits {statistics.median(waits):.2f} × the longest exchange; at most {max(waits):.2f} ×"
    row("A command on that chain while it is polled", figure, "1 ×", max(waits) <= 1)

    simulator.control("fault silent:id=" + ",".join(key[1:] for key in dead))
    offline = 0
    while offline < len(dead):
        offline += watch.next().payload == "offline"
    watch.listen(40)
    ratio = percentile(time_chain(watch, live, 200), 90) / percentile(healthy, 90)
    row("The same with 5 of the 25 dead", f"p90 {ratio:.2f} × the healthy chain's", "1.5 ×", ratio <= 1.5)


def chain_of_25(stage, dialect):
    link = stage.simulate("--id", "1-25", serial=True).link
    return {f"d{number}": {"link": link, "id": number, "dialect": dialect} for number in range(1, 26)}


def time_start(stage, displays, until_remembered=False):
    """Returns the seconds from the start of the process to the last power, and to the last core value."""
    watch = stage.stopwatch("sicp2mqtt/+/+")
    watch.listen(0.5)
    start = time.perf_counter()
    gateway = stage.gateway(displays=displays)
    known_s = {}
    topics = {f"sicp2mqtt/{key}/{name}" for key in displays for name in CORE_VALUES}
    while len(known_s) < len(topics):
        arrival = watch.next()
        if arrival.topic in topics and arrival.payload not in ("None", ""):
            known_s.setdefault(arrival.topic, arrival.at - start)
    if until_remembered:
        stage.wait_read(displays)
    gateway.stop()
    return max(known_s[f"sicp2mqtt/{key}/power"] for key in displays), max(known_s.values())


def startup(stage):
    wire_s = 25 * CORE_POLL * BYTE_MS / 1000
    displays = chain_of_25(stage, "auto")
    runs = {"detected": time_start(stage, displays, until_remembered=True), "remembered": time_start(stage, displays)}
    with Stage() as other:
        runs["configured"] = time_start(other, chain_of_25(other, "pd-q"))
    powers_s = max(power_s for power_s, _ in runs.values())
    row("Starting with a chain of 25", f"every power in {powers_s:.2f} s", "2 s", powers_s <= 2)
    for name in ("configured", "remembered"):
        core_s = runs[name][1]
        figure = f"core values, dialect {name}: {core_s / wire_s:.2f} × their wire time ({core_s:.1f} s)"
        row("", figure, "1.5 ×", core_s <= 1.5 * wire_s)
    core_s = runs["detected"][1]
    row("", f"core values, with `dialect: auto` and nothing remembered: {core_s:.1f} s", "15 s", core_s <= 15)

    with Stage() as other:
        displays = chain_of_25(other, "pd-q")
        watch = other.stopwatch("sicp2mqtt/bridge/state", "sicp2mqtt/d25/result")
        began = time.perf_counter()
        other.gateway(displays=displays)
        assert watch.wait("sicp2mqtt/bridge/state", "online").at - began < 1
        took = watch.round_trip("sicp2mqtt/d25/set/brightness", "7", "sicp2mqtt/d25/result", '"ok"')
    row("", f"a command in the first second is confirmed in {took:.0f} ms", "1 s", took <= 1000)


def run_fleet(count, dialect="pd-q"):
    with Stage() as stage:
        displays = {
            f"d{number}": link for number, link in enumerate(stage.simulate("--count", count, dialect=dialect).links)
        }
        watch = stage.stopwatch("sicp2mqtt/+/availability", "homeassistant/device/+/config")
        start = time.perf_counter()
        gateway = stage.gateway(displays=displays)
        waiting = {f"sicp2mqtt/{key}/availability" for key in displays}
        waiting |= {f"homeassistant/device/sicp2mqtt_{key}/config" for key in displays}
        while waiting:
            arrival = watch.next()
            assert arrival.payload != "offline", arrival
            waiting.discard(arrival.topic)
        ready_s = arrival.at - start

        quiet = stage.stopwatch(*STATE_LEVELS)
        # Settings are first read again after a minute.
        quiet.listen(61 - ready_s)
        before = cpu_seconds(gateway)
        heard = [arrival for arrival in quiet.listen(60) if "/bridge/" not in arrival.topic]
        cpu_percent = (cpu_seconds(gateway) - before) / 60 * 100
        quiet.send("sicp2mqtt/bridge/get", "")
        health = json.loads(quiet.wait("sicp2mqtt/bridge/health", "").payload)
        lost = health["results_dropped"] + sum(
            link["timeouts"] + link["reconnects"] for link in health["links"].values()
        )
        return memory_mb(gateway, "VmHWM"), cpu_percent, ready_s, lost, len(heard)


def fleet(_stage):
    few_mb, few_percent, *_ = run_fleet(50)
    peak_mb, percent, ready_s, lost, published = run_fleet(500)
    row("500 LAN displays polled every 5 s", f"{peak_mb:.1f} MB resident at the peak", "40 MB", peak_mb <= 40)
    row("", f"{percent:.1f}% of one core", "5%", percent <= 5)
    row("", f"all detected, announced and online in {ready_s:.1f} s", "15 s", ready_s <= 15)
    figure = f"{lost} time-outs, reconnects or dropped results; {published} states published in a quiet minute"
    row("", figure, "0", lost == published == 0)
    memory, cpu = peak_mb / few_mb, percent / few_percent
    row("From 50 to 500 displays", f"memory {memory:.1f} ×, CPU {cpu:.1f} ×", "10 ×", max(memory, cpu) <= 10)
    peak_mb, percent, ready_s, *_ = run_fleet(500, "philips")
    figure = f"{peak_mb:.1f} MB at the peak, {percent:.1f}% of one core, online in {ready_s:.1f} s"
    row("500 `philips` displays with every command of SICP 2.10", figure)


def group(stage):
    links = stage.simulate("--count", 101, "--fault", "slow=50ms").links
    displays = {f"d{number}": link for number, link in enumerate(links)}
    stage.gateway(poll_interval="1h", displays=displays, groups={"all": list(displays)[1:]})
    stage.wait_online(displays)
    watch = stage.stopwatch("sicp2mqtt/+/result")
    times = {"d0": [], "all": []}
    for source in itertools.islice(sources(), 30):
        for key, measured in times.items():
            watch.listen(0.2)
            measured.append(watch.round_trip(f"sicp2mqtt/{key}/set/source", source, f"sicp2mqtt/{key}/result", '"ok"'))
    one, hundred = map(statistics.median, times.values())
    figure = f"median {hundred / one:.2f} × one display ({one:.0f} ms)"
    row("A group of 100 LAN displays that take 50 ms", figure, "1.5 ×", hundred <= 1.5 * one)


def main(names):
    parts = {part.__name__: part for part in (serial, lan, idle, chain, startup, fleet, group, console, paho)}
    if unknown := set(names) - set(parts):
        sys.exit(f"unknown part {unknown.pop()}; use some of: {' '.join(parts)}")
    print(f"Measured on {machine()}.\n\n| Work | Measured | Goal | |\n| --- | --- | --- | --- |")
    stolen = []
    for name in names or parts:
        start, before = time.perf_counter(), stolen_seconds()
        with Stage() as stage:
            parts[name](stage)
        stolen.append(f"{name} {(stolen_seconds() - before) / (time.perf_counter() - start):.1%}")
    print(f"\nTaken by the host, of one core: {', '.join(stolen)}.")


if __name__ == "__main__":
    main(sys.argv[1:])
