"""Commands over faulty links, while the broker restarts. scripts/chaos runs the long form.

The seed decides the commands, the faults' dice and when the upsets come. Timing still differs from run to run."""

import collections
import concurrent.futures
import itertools
import os
import random
import re
import threading
import time

import pytest
from tap import Tap

from harness import wait_until

COMMANDS = int(os.environ.get("CHAOS_COMMANDS", "400"))
SEED = int(os.environ.get("CHAOS_SEED", "1"))
RESTARTS = max(3, COMMANDS // 500)

FAULTS = [
    *(f"{name}:chance=0.01" for name in ["silent", "lost-reply", "late", "bad-checksum", "refuse", "slow=200ms"]),
    *(f"{name}:chance=0.05" for name in ["echo", "noise", "other-id", "split=1ms", "close"]),
    "endless:chance=0.002",
    # Only where a read can find it out: an ignored key press looks like any other.
    "ignore:opcode=32,42,44:chance=0.02",
    "short:opcode=19,33:chance=0.01",
]
LAN_FAULTS = ["half-open:chance=0.002", "one-connection", "greeting:chance=0.2", "split-greeting=2ms:chance=0.1"]
# dialect, scheme (none for a pty), ids, its key press, how it is busy while it starts or changes to its player
LINKS = [
    ("hitachi-ds", None, [1, 2, 3], ("volume_up", "PRESS"), "lags"),
    ("pd-q", None, [1], ("auto_adjust", "PRESS"), "silent"),
    ("pd-q", "tcp", [1, 2], ("auto_adjust", "PRESS"), "leads"),
    ("hitachi-ds", "tcp", [1], ("volume_down", "PRESS"), "closed"),
    ("philips", "tcp", [1], ("remote_key", "ok"), "partial"),
    ("philips", "rfc2217", [1], ("remote_key", "ok"), "refuses"),
    ("philips", None, [1], ("auto_adjust", "PRESS"), "partial"),
]
# Of the Philips on a pty. Its source is set with other bytes, it has no mute, and its schedule repeats the page.
OLDER_EDITION = ["sicp_version=V2.03", "--refuse", "46", "--report", "5B 01=11 06 1E 16 00 0D FF"]
PLAYERS = {"hitachi-ds": "Browser", "pd-q": "SDM", "philips": "Browser"}
LEVELS = ["volume", "brightness", "color", "treble"]

Command = collections.namedtuple("Command", "transaction name value")


class Driver:
    """Sends one display bursts of commands, and after each holds the results against the simulator."""

    def __init__(self, key, simulator, display_id, press, player, tap):
        self.key, self.simulator, self.id, self.press, self.tap = key, simulator, display_id, press, tap
        self.player = player
        self.dice = random.Random(f"{SEED} {key}")
        self.numbers = itertools.count()
        self.presses_seen = 0

    def settings(self):
        return self.simulator.config(link=self.simulator.address, id=self.id, timeout="150ms")

    def wishes(self):
        roll = self.dice.random()
        if roll < 0.25:
            return [self.press] * self.dice.randint(1, 3)
        wishes = [(self.dice.choice(LEVELS), self.dice.randint(0, 100)) for _ in range(self.dice.randint(1, 5))]
        if roll < 0.35:
            wishes.append(("source", self.dice.choice(["HDMI 1", "HDMI 2", "VGA", self.player])))
        if roll > 0.97:
            return [*wishes, ("power", "OFF")]
        if roll > 0.6:
            wishes.insert(self.dice.randint(0, len(wishes)), ("power", "ON"))
        return wishes

    def send(self, wishes):
        """Returns the commands, and whether the broker stayed up until all had their result."""
        commands = [Command(f"{self.key}-{next(self.numbers)}", *wish) for wish in wishes]
        session = self.tap.wait_session()
        for command in commands:
            session.publish(f"sicp2mqtt/{self.key}/set", {command.name: command.value, "transaction": command[0]})

        def answered():
            return all(command.transaction in self.tap.published for command in commands)

        self.tap.wait(lambda: session.ended or answered(), f"the results of {commands}")
        return commands, answered()

    def burst(self):
        if self.dice.random() < 0.02:
            self.simulator.control(f"id={self.id} start")
        since = self.simulator.sync()
        commands, answered = self.send(self.wishes())
        # Some may never have arrived. Once a later command has its result, those that did have theirs.
        while not answered:
            later, answered = self.send([("bass", self.dice.randint(0, 100))])
            commands += later
        with self.tap.changed:
            done = [(c, self.tap.published[c.transaction]) for c in commands if c.transaction in self.tap.published]
        state = self.simulator.state(self.id)
        self.check_presses([result for command, result in done if command.name == self.press[0]], state)
        self.check_values([pair for pair in done if pair[0].name != self.press[0]], state, since)

    def check_presses(self, results, state):
        pressed = state["writes"].get(self.press[0], 0) - self.presses_seen
        self.presses_seen += pressed
        confirmed = sum(result["status"] == "ok" for result in results)
        assert pressed <= len(results), f"{self.key}: a press was doubled: {pressed} for {results}"
        assert pressed >= confirmed, f"{self.key}: a false ok: {pressed} presses for {results}"

    def check_values(self, done, state, since):
        last = {command.name: command for command, _ in done}
        replies = [
            bytes.fromhex(f["hex"])[1:2] + f["meaning"].encode()
            for f in self.simulator.frames(since)
            if f["arrow"] == "->"
        ]
        for command, result in done:
            if result["status"] != "ok":
                continue
            assert result["value"] == command.value, result
            if command is last[command.name]:
                assert state["values"][command.name] == command.value, f"a false ok: {result}, but {state}"
            else:
                told = re.compile(rb"%c(.* )?%s=%s\b" % (self.id, command.name.encode(), str(command.value).encode()))
                assert any(map(told.match, replies)), f"a false ok: the display never reported {result}"

    def run(self, stop):
        try:
            while not stop.is_set():
                self.burst()
        finally:
            stop.set()


def start_links(simulate, tap):
    for number, (dialect, scheme, ids, press, busy) in enumerate(LINKS):
        flags = ["--id", ",".join(map(str, ids)), "--seed", SEED + number, "--warm-up", "700ms", "--cool-down", "200ms"]
        flags += ["--busy", busy, "--slow-source", f"{PLAYERS[dialect]}=700ms"]
        flags += ["--fault", "telnet"] if scheme == "rfc2217" else []
        flags += OLDER_EDITION if dialect == "philips" and not scheme else []
        # Without its MAC (82) no display is woken, or taken to be off when it is silent.
        simulator = simulate(dialect, *flags, "--refuse", "82", pty=not scheme)
        simulator.address = f"{scheme}://{simulator.link}" if scheme else simulator.link
        yield from (Driver(f"d{number}_{n}", simulator, n, press, PLAYERS[dialect], tap) for n in ids)


def cause_upsets(broker, tap, drivers, stop):
    """Each comes when so many commands have been received, and so with others under way."""
    dice = random.Random(SEED)
    kinds = ["kill", "restart"] * RESTARTS
    kinds = kinds[:RESTARTS] + ["unplug", "silence", "remote"] * RESTARTS
    dice.shuffle(kinds)
    for kind, count in zip(kinds, sorted(dice.sample(range(COMMANDS), len(kinds)))):
        tap.wait(lambda count=count: len(tap.received) >= count or stop.is_set(), "progress", timeout=600)
        target = dice.choice(drivers)
        if stop.is_set():
            return
        if kind in ("kill", "restart"):
            session = tap.wait_session()
            broker.process.kill() if kind == "kill" else broker.stop()
            tap.wait(lambda session=session: session.ended, "the connection to end")
            broker.start()
        elif kind == "remote":
            target.simulator.control(f"id={target.id} set contrast={dice.randint(0, 100)}")
        elif kind == "silence":
            target.simulator.control(f"fault silent:id={target.id}:times=8")
        else:
            target.simulator.control("unplug")
            time.sleep(dice.uniform(0, 1))
            target.simulator.control("plug")
    tap.wait(lambda: len(tap.received) >= COMMANDS or stop.is_set(), "the last commands", timeout=600)


def differences(mqtt, drivers):
    """Between what a new subscriber is given and what the displays hold, in all that they can report."""
    retained = mqtt.retained("sicp2mqtt/#")
    found = {}
    for driver in drivers:
        held = driver.simulator.values(driver.id)
        names = ["power", "source", "contrast", "bass", "audio_out_volume", "sharpness", "gamma", "model", *LEVELS]
        wanted = {"availability": "online", "responding": "ON", **{name: str(held[name]) for name in names}}
        for name, value in wanted.items():
            topic = f"sicp2mqtt/{driver.key}/{name}"
            if retained.get(topic) != value:
                found[topic] = (retained.get(topic), value)
    return found


def count_repeats(tap):
    """With QoS 1, a result whose acknowledgement went down with the broker is sent again on the next connection."""
    for copies in tap.copies.values():
        sessions, results = zip(*copies)
        assert len(set(sessions)) == len(sessions), f"two results on one connection: {results}"
        assert all(result == results[0] for result in results), f"different results: {results}"
    return sum(len(copies) > 1 for copies in tap.copies.values())


@pytest.mark.timeout(240 + COMMANDS // 4)
def test_no_result_is_lost_or_false_and_no_press_doubled(simulate, start_gateway, broker, mqtt, started):
    tap = started.add(Tap(broker))
    drivers = list(start_links(simulate, tap))
    simulators = list(dict.fromkeys(driver.simulator for driver in drivers))
    displays = {driver.key: driver.settings() for driver in drivers}
    gateway = start_gateway({"mqtt": {"server": tap.url}, "poll_interval": "300ms", "displays": displays})
    mqtt.wait_online(*displays)
    for simulator, (_, scheme, *_) in zip(simulators, LINKS):
        simulator.control(*(f"fault {fault}" for fault in FAULTS + (LAN_FAULTS if scheme else [])))

    stop = threading.Event()
    with concurrent.futures.ThreadPoolExecutor(len(drivers)) as pool:
        runs = [pool.submit(driver.run, stop) for driver in drivers]
        try:
            cause_upsets(broker, tap, drivers, stop)
        finally:
            stop.set()
        for run in runs:
            run.result()

    for simulator in simulators:
        # By name, since a server's Telnet is a fault to the simulator too, and must stay.
        simulator.control(*(f"clear {re.split('[=:]', fault)[0]}" for fault in FAULTS + LAN_FAULTS), "set power=ON")
    try:
        wait_until(lambda: not differences(mqtt, drivers), "the retained state", timeout=60)
    finally:
        assert differences(mqtt, drivers) == {}
    gateway.stop()

    assert len(tap.received) >= COMMANDS
    assert tap.received <= tap.published.keys(), "commands without a result"
    assert tap.copies.keys() <= tap.delivered.keys(), "results without a command"
    repeats = count_repeats(tap)
    for driver in drivers:
        assert driver.simulator.writes(driver.id).get(driver.press[0], 0) == driver.presses_seen

    outcomes = collections.Counter(result.get("error", result["status"]) for result in tap.published.values())
    struck = sum(len(simulator.matching(" fault ")) for simulator in simulators)
    carried_over = sum(copies[-1][0] is not tap.delivered[name] for name, copies in tap.copies.items())
    presses = sum(driver.presses_seen for driver in drivers)
    assert min(outcomes["ok"] - COMMANDS // 4, struck, presses) > 0, "the run was too tame or too wild to show anything"
    print(
        f"\nseed {SEED}: {len(tap.received)} commands acknowledged by the gateway, {len(tap.published)} results "
        f"{dict(outcomes)}; {presses} presses, {struck} faults, {RESTARTS} broker restarts; "
        f"{carried_over} results were published after an outage, {repeats} of them for the second time"
    )
