"""Fixtures that only the end-to-end tests use."""

import functools
import os
import subprocess
from pathlib import Path

import pytest

pytest.register_assert_rewrite("console", "rig")

from console import Console  # noqa: E402
from rig import Rig  # noqa: E402


@pytest.fixture(scope="session")
def preload(tmp_path_factory):
    """preload(NAME) is the environment in which a program runs with tests/shims/NAME.c."""

    @functools.cache
    def build(name):
        source = Path(__file__).parents[1] / "shims" / f"{name}.c"
        library = tmp_path_factory.mktemp("shim") / f"{name}.so"
        compiler = os.environ.get("CC", "cc")
        subprocess.run([compiler, "-D_GNU_SOURCE", "-shared", "-fPIC", "-o", library, source, "-ldl"], check=True)
        # AddressSanitizer would insist on being the first library.
        return {"LD_PRELOAD": library, "ASAN_OPTIONS": "verify_asan_link_order=0"}

    return build


@pytest.fixture
def watch_over(start_gateway, mqtt):
    """watch_over(display, **settings) starts a gateway for one simulator, and returns a Rig once it has a verdict."""

    def start(display, *, poll="100ms", run=None, **settings):
        entry = {name: value for name, value in display.config(**{"timeout": "500ms", **settings}).items() if value}
        gateway = start_gateway({"poll_interval": poll, "displays": {"lobby": entry}}, **(run or {}))
        mqtt.wait_for("sicp2mqtt/lobby/availability")
        return Rig(display, gateway, mqtt)

    return start


@pytest.fixture
def replay(simulate, started):
    """replay(report, *flags) is a simulator that serves this text, or these bytes, of `sicp2mqtt report`."""

    def start(report, *flags, **options):
        path = started.new_path("report")
        path.write_bytes(report if isinstance(report, bytes) else report.encode())
        return simulate(None, "--replay", path, *flags, **options)

    return start


@pytest.fixture
def start_console(start_gateway, started):
    """start_console(config, **options) starts a gateway with its console on a free port, and returns a Console."""

    def start(config=None, **options):
        config = {**(config or {}), "http": {"listen": "127.0.0.1:0", **(config or {}).get("http", {})}}
        return started.add(Console(start_gateway(config, **options), config["http"].get("token")))

    return start
