"""The two long-running commands of the binary."""

import json
import re
import signal
import threading

from .process import ROOT, Process, binary

DIALECTS = sorted(path.stem for path in (ROOT / "protocol" / "dialects").glob("*.yaml") if path.stem != "generic")
FRAME_LINE = re.compile(r"(?P<link>.+?) (?P<arrow><-|->) (?P<hex>[0-9A-F]{2}(?: [0-9A-F]{2})*)  (?P<meaning>.*)")


class Simulator(Process):
    """`sicp2mqtt simulate`. `link` is its address and `links` those of a fleet. With `--wake-listen 127.0.0.1:0`,
    `wake_address` is where it takes packets for `mac`. Frames are given as hex text, such as "A6 01 00"."""

    mac = "02:00:00:00:00:01"

    def __init__(self, dialect, *flags, verbose=True):
        command = [
            binary(),
            "simulate",
            *(["--dialect", dialect] if dialect else []),
            *flags,
            *(["--verbose"] if verbose else []),
        ]
        super().__init__(f"simulator {dialect}", command)
        self.dialect = str(dialect)
        self.links = []
        self.link = self.wake_address = None
        self._one_line_at_a_time = threading.Lock()

    def wait_ready(self):
        self.wait_for("^ready$")
        self.links = [line.removeprefix("listening on ") for line in self.matching("^listening on ")]
        self.link = self.links[0]
        self.wake_address = next((line.removeprefix("waking on ") for line in self.matching("^waking on ")), None)

    @property
    def port(self):
        return int(self.link.rpartition(":")[2])

    def config(self, **settings):
        """Its entry under `displays:`. Pass dialect="auto" to have it detected."""
        wake = {"mac": self.mac, "wake_address": self.wake_address} if self.wake_address else {}
        return {"link": self.link, "dialect": self.dialect, **wake, **settings}

    def try_control(self, line):
        """Sends a control line, and returns the lines printed up to and with its "ok" or "error: …"."""
        with self._one_line_at_a_time:
            since = self.mark()
            self.popen.stdin.write(line.encode() + b"\n")
            self.popen.stdin.flush()
            return self.lines[since : self.index_of("^(ok$|error: )", since) + 1]

    def control(self, *lines):
        for line in lines:
            answer = self.try_control(line)[-1]
            assert answer == "ok", f"{line}: {answer}"

    def states(self):
        """For each display: link, id, open, connections (accepted so far), values, and writes (a count by property)."""
        return [json.loads(line) for line in self.try_control("state") if line.startswith("{")]

    def state(self, display_id=None):
        return next(state for state in self.states() if display_id in (None, state["id"]))

    def values(self, display_id=None):
        return self.state(display_id)["values"]

    def writes(self, display_id=None):
        return self.state(display_id)["writes"]

    def sync(self):
        """Returns a mark that comes after every frame that the simulator has handled by now."""
        if self.running():
            self.control("")
        return self.mark()

    def frames(self, since=0):
        """Both directions, as matches with the groups link, arrow (<- or ->), hex and meaning."""
        return [match for match in map(FRAME_LINE.fullmatch, self.lines[since : self.sync()]) if match]

    def requests(self, since=0):
        return [frame["hex"] for frame in self.frames(since) if frame["arrow"] == "<-"]

    def replies(self, since=0):
        return [frame["hex"] for frame in self.frames(since) if frame["arrow"] == "->"]

    def sets(self, since=0):
        """The requests that are no get of its dialect, unknown opcodes included."""
        frames = self.frames(since)
        return [f["hex"] for f in frames if f["arrow"] == "<-" and not f["meaning"].startswith(("get ", "no frame"))]


class Gateway(Process):
    """`sicp2mqtt run`. `config` is a dict, a file's text, or None for no file. A dict's `mqtt` gets the broker's
    address and its first user, unless it has its own."""

    def __init__(self, folder, broker, config, *arguments, env=None, prefix=(), **popen_options):
        folder.mkdir()
        self.broker = broker
        self.config_file = folder / "gateway.yaml"
        if broker.version:
            env = {"SICP2MQTT_MQTT_VERSION": broker.version, **(env or {})}
        if config is not None:
            self.write_config(config)
            arguments = ("-c", self.config_file, *arguments)
        super().__init__("gateway", [*prefix, binary(), "run", *arguments], env, cwd=folder, **popen_options)

    def write_config(self, config):
        if isinstance(config, dict):
            own = config.get("mqtt", {})
            defaults = {"server": self.broker.url}
            if self.broker.users and "user" not in own:
                defaults["user"], defaults["password"] = next(iter(self.broker.users.items()))
            # JSON is YAML.
            config = json.dumps({**config, "mqtt": {**defaults, **own}}, indent=2, ensure_ascii=False, default=str)
        self.config_file.write_text(config, encoding="utf-8")

    def reload(self, config):
        self.write_config(config)
        self.send_signal(signal.SIGHUP)
