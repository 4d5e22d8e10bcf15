"""pyamasicp, a client that we did not write, controls the simulator."""

import importlib
import sys
import types

import pytest

from harness import PATIENCE

pytestmark = pytest.mark.skipif(sys.version_info < (3, 10), reason="pyamasicp needs Python 3.10")


@pytest.fixture
def remote_for(monkeypatch):
    """pyamasicp imports three packages that it does not declare. Empty ones stand in for them, so it can neither look
    up a MAC address nor broadcast Wake-on-LAN, as it otherwise does when a connection fails."""
    for name in ("homeassistant", "getmac", "wakeonlan"):
        monkeypatch.setitem(sys.modules, name, types.ModuleType(name))
    client, commands = (importlib.import_module(f"pyamasicp.{name}") for name in ("client", "commands"))
    return lambda display: commands.Commands(
        client.Client("127.0.0.1", display.port, timeout=PATIENCE, mac=display.mac, wol_target="127.0.0.1")
    )


def test_pyamasicp_switches_the_power(simulate, remote_for):
    display = simulate("iiyama", "power=OFF")
    remote = remote_for(display)
    assert remote.get_power_state() is False
    remote.set_power_state(True)
    assert display.values()["power"] == "ON"
    assert remote.get_power_state() is True
    remote.set_power_state(False)
    assert display.values()["power"] == "OFF"


def test_pyamasicp_selects_a_source(simulate, remote_for):
    display = simulate("iiyama", "source=HDMI 1")
    remote = remote_for(display)
    assert remote.get_input_source()[0] == 0x0D
    remote.set_input_source(0x06)
    assert display.values()["source"] == "HDMI 2"
    assert remote.get_input_source()[0] == 0x06


def test_pyamasicp_sets_a_volume_that_we_read_back(simulate, remote_for, cli):
    display = simulate("iiyama")
    remote = remote_for(display)
    remote.set_volume(volume=42, output_volume=7)
    # It reverses the report's bytes.
    assert remote.get_volume() == [7, 42]
    assert cli("get", display.link, "volume", "audio_out_volume").stdout == "volume: 42\naudio_out_volume: 7\n"
