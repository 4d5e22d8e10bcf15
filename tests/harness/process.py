"""Child processes whose output can be waited for, and the waiting itself."""

import os
import re
import signal
import socket
import subprocess
import threading
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
# Generous, because it is only ever used up by a test that fails.
PATIENCE = float(os.environ.get("SICP2MQTT_TEST_PATIENCE", "30"))
SANITIZER_REPORT = re.compile(r"(ERROR|WARNING|FATAL|SUMMARY): \w+Sanitizer|: runtime error: ")


def binary():
    path = Path(os.environ.get("SICP2MQTT", ROOT / "build" / "sicp2mqtt")).resolve()
    assert path.is_file(), f"{path} does not exist: build it, or name another in $SICP2MQTT"
    return str(path)


def environment(extra=None):
    """The test's own environment, without settings that would reach the gateway."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("SICP2MQTT")}
    sanitizers = {
        "UBSAN_OPTIONS": "print_stacktrace=1",
        "TSAN_OPTIONS": f"suppressions='{ROOT / 'tests' / 'tsan.supp'}' second_deadlock_stack=1 atexit_sleep_ms=0",
    }
    return {**sanitizers, **inherited, **{name: str(value) for name, value in (extra or {}).items()}}


def reserve_port(host="127.0.0.1"):
    """A bound socket that does not listen. While it is open its port refuses connections and is given to nobody who
    asks for a free one, but a server that names the port can listen on it."""
    holder = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET)
    holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    holder.bind((host, 0))
    return holder


def wait_until(condition, what="the condition", timeout=PATIENCE):
    """Polls until `condition()` is true, and returns that value."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, f"waited {timeout:g} s in vain for {what}"
        time.sleep(0.02)
    return value


class Record:
    """A list that one thread appends to and others wait on."""

    def __init__(self):
        self.items = []
        self.ended = False
        self.changed = threading.Condition()

    def add(self, item):
        with self.changed:
            self.items.append(item)
            self.changed.notify_all()

    def end(self):
        with self.changed:
            self.ended = True
            self.changed.notify_all()

    def find(self, matches, since, timeout):
        """The index of the first item from `since` on that matches, or None if none came."""
        deadline = time.monotonic() + timeout
        while True:
            with self.changed:
                if not self.changed.wait_for(
                    lambda start=since: len(self.items) > start or self.ended, deadline - time.monotonic()
                ):
                    return None
                fresh = self.items[since:]
            for index, item in enumerate(fresh, since):
                if matches(item):
                    return index
            if not fresh or time.monotonic() > deadline:
                return None
            since += len(fresh)


def run_cli(*arguments, env=None, stdin="", cwd=None, timeout=4 * PATIENCE):
    """Runs `sicp2mqtt ARGUMENTS` to its end, and returns the CompletedProcess, with text."""
    done = subprocess.run(
        [binary(), *map(str, arguments)],
        input=stdin,
        capture_output=True,
        encoding="utf-8",
        errors="surrogateescape",
        env=environment(env),
        cwd=cwd,
        timeout=timeout,
    )
    assert not SANITIZER_REPORT.search(done.stderr), done.stderr
    assert done.returncode in (0, 1, 2), f"exit status {done.returncode}\n{done.stderr}"
    return done


class Process:
    """A running program. `lines` holds its stdout and stderr so far, in order."""

    def __init__(self, name, command, env=None, **popen_options):
        self.name = name
        self._output = Record()
        self.lines = self._output.items
        self._exit_collected = False
        self.popen = subprocess.Popen(
            [str(part) for part in command],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env=environment(env),
            **popen_options,
        )
        self.pid = self.popen.pid
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def _read(self):
        with self.popen.stdout:
            for line in self.popen.stdout:
                self._output.add(line.decode(errors="surrogateescape").rstrip("\n"))
        self._output.end()

    @property
    def log(self):
        return "\n".join(self.lines)

    def tail(self, count=60):
        return "\n".join(self.lines[-count:]).encode(errors="backslashreplace").decode()

    def mark(self):
        return len(self.lines)

    def matching(self, pattern, since=0):
        return [line for line in self.lines[since:] if re.search(pattern, line)]

    def index_of(self, pattern, since=0, timeout=PATIENCE):
        index = self._output.find(re.compile(pattern).search, since, timeout)
        assert index is not None, f"{self.name} printed nothing like {pattern!r}; its last lines:\n{self.tail(15)}"
        return index

    def wait_for(self, pattern, since=0, timeout=PATIENCE):
        """Returns the first line from `since` on in which the regular expression is found."""
        return self.lines[self.index_of(pattern, since, timeout)]

    def running(self):
        return self.popen.poll() is None

    def send_signal(self, number):
        self.popen.send_signal(number)

    def wait_exit(self, timeout=PATIENCE):
        """Returns the exit status, which is then the test's to judge."""
        status = self.popen.wait(timeout)
        self._reader.join(timeout)
        self._exit_collected = True
        return status

    def stop(self, number=signal.SIGTERM):
        """Signals the program, and checks that it ends with status 0."""
        self.send_signal(signal.SIGCONT)
        self.send_signal(number)
        try:
            status = self.wait_exit()
        except subprocess.TimeoutExpired:
            self.kill()
            raise AssertionError(f"{self.name} did not stop at signal {number}:\n{self.tail()}") from None
        self._check_sanitizers()
        assert status == 0, f"{self.name} ended with status {status}:\n{self.tail()}"

    def kill(self):
        self.popen.kill()
        self.wait_exit()

    def _check_sanitizers(self):
        starts = [index for index, line in enumerate(self.lines) if SANITIZER_REPORT.search(line)]
        assert not starts, f"{self.name}:\n" + "\n".join(self.lines[starts[0] : starts[0] + 150])

    def close(self):
        self.popen.stdin.close()
        if not self._exit_collected:
            self.stop()
        self._check_sanitizers()
