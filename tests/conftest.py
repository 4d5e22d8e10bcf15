"""The fixtures of the end-to-end and integration tests. harness/__init__.py shows how they are used."""

import contextlib
import functools
import itertools
import os
import sys

import pytest

from harness import Amqtt, Broker, Gateway, MqttClient, Simulator, reserve_port, run_cli


class Started:
    """What a test has started. It is closed last first, and shown if the test fails."""

    def __init__(self, folder):
        self.folder = folder
        self.things = []
        self.stack = contextlib.ExitStack()
        self._numbers = itertools.count(1)

    def add(self, thing):
        self.things.append(thing)
        self.stack.callback(thing.close)
        return thing

    def new_path(self, name):
        return self.folder / f"{name}-{next(self._numbers)}"


@pytest.fixture
def started(tmp_path):
    """`started.add(Process(...))` gives any other program the same care."""
    record = Started(tmp_path)
    with record.stack:
        yield record


@pytest.fixture
def free_port(started):
    """free_port() is a loopback TCP port that stays this test's own, and refuses connections until it is served."""
    return lambda: started.stack.enter_context(reserve_port()).getsockname()[1]


@pytest.fixture
def start_broker(started):
    """start_broker(users=…, persistence=…, extra=…). With running=False, the test calls start() itself."""

    def start(running=True, **options):
        options.setdefault("version", os.environ.get("SICP2MQTT_TEST_MQTT_VERSION"))
        new = started.add(Broker(started.new_path("broker"), **options))
        if running:
            new.start()
        return new

    return start


def pytest_generate_tests(metafunc):
    for marker, kinds in ("both_versions", ["5", "3.1.1"]), ("every_broker", ["5", "3.1.1", "amqtt"]):
        if metafunc.definition.get_closest_marker(marker):
            metafunc.parametrize("broker", kinds, indirect=True)


@pytest.fixture
def broker(request, started, start_broker):
    kind = getattr(request, "param", None)
    if kind != "amqtt":
        return start_broker(version=kind) if kind else start_broker()
    if sys.version_info < (3, 10):
        pytest.skip("amqtt needs Python 3.10")
    new = started.add(Amqtt(started.new_path("broker"), version="3.1.1"))
    new.start()
    return new


@pytest.fixture
def connect(started):
    """connect(broker, user=…, base=…) is a new recording client."""
    return lambda *arguments, **options: started.add(MqttClient(*arguments, **options))


@pytest.fixture
def mqtt(connect, broker):
    return connect(broker)


@pytest.fixture
def simulate(started):
    """simulate(dialect, *flags) serves on a free TCP port; or on a pty with pty=True or a path; or on listen=…."""

    def start(dialect, *flags, pty=False, listen="127.0.0.1:0", **options):
        place = ["--pty", started.new_path("tty") if pty is True else pty] if pty else ["--listen", listen]
        new = started.add(Simulator(dialect, *place, *flags, **options))
        new.wait_ready()
        return new

    return start


@pytest.fixture
def start_gateway(request, started):
    """start_gateway(config, *arguments, env=…, broker=…, prefix=[…]) does not wait for anything."""

    def start(config, *arguments, broker=None, **options):
        broker = broker or request.getfixturevalue("broker")
        return started.add(Gateway(started.new_path("gateway"), broker, config, *arguments, **options))

    return start


@pytest.fixture
def cli(tmp_path):
    """cli("get", link, env=…, stdin=…) runs a command to its end, in the test's folder."""
    return functools.partial(run_cli, cwd=tmp_path)


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item):
    report = (yield).get_result()
    record = (getattr(item, "funcargs", None) or {}).get("started")
    if report.failed and record:
        report.sections += [(f"last of {thing.name}", thing.tail()) for thing in record.things]
