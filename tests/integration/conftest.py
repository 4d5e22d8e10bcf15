"""These tests run other projects' programs on their usual ports, so they need a network of their own."""

import json
import os
import subprocess
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def only_loopback():
    links = json.loads(subprocess.run(["ip", "-json", "link", "show", "up"], capture_output=True, check=True).stdout)
    assert [link["ifname"] for link in links if link] == ["lo"], "run this through scripts/suites/, which isolates it"


@pytest.fixture(scope="session")
def installed(only_loopback):
    """The folder that holds those programs. It is handed out only where they cannot reach another machine."""
    return Path(os.environ["SICP2MQTT_TEST_PROGRAMS"])
