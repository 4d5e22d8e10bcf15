"""`sicp2mqtt scan`, on ptys and on loopback addresses."""

import os
import subprocess

import pytest
import yaml
from wire import FRAMINGS, HARMLESS, each_framing, each_link, opcodes, start_in

from harness import DIALECTS, PATIENCE, binary


def found(done):
    assert done.returncode == 0, done.stderr
    return list(yaml.safe_load(done.stdout)["displays"].values())


@each_link
@each_framing
def test_scan_finds_each_framing_with_harmless_gets_alone(simulate, cli, framing, pty):
    display = start_in(simulate, framing, "--id", "2", pty=pty)
    done = cli("scan", display.link, "--id", "1-2")
    assert found(done) == [
        {"link": display.link, "id": 2, "dialect": FRAMINGS[framing], **({"baud": 9600} if pty else {})}
    ]
    assert f"on, {framing} framing" in done.stdout
    assert {0x19, 0xAD} <= set(opcodes(display, framing)) <= HARMLESS | {0x00}
    assert not any(display.writes().values())


def test_scan_tells_all_dialects_apart_and_run_takes_its_output(simulate, cli, start_gateway, broker, mqtt):
    displays = [simulate(dialect, f"volume={number}") for number, dialect in enumerate(DIALECTS, 1)]
    done = cli("scan", "--id", "1", *(display.link for display in displays))
    assert [entry["dialect"] for entry in found(done)] == DIALECTS

    start_gateway(done.stdout, "--broker", broker.url)
    for number in range(1, len(displays) + 1):
        mqtt.wait_state(f"display_{number}", "volume", number)


def test_scan_follows_a_chain_past_the_first_ids(simulate, cli):
    display = simulate("pd-q", "--id", "1,2,8,10,13,17", pty=True)
    done = cli("scan", display.link, "--dialect", "pd-q")
    assert [entry["id"] for entry in found(done)] == [1, 2, 8, 10, 13]
    assert "tried id 1-16 at 9600 baud (--id tries others)" in done.stderr


def test_scan_looks_for_the_id_of_a_silent_host(simulate, cli):
    display = simulate("pd-q", "--id", "5")
    assert [entry["id"] for entry in found(cli("scan", display.link, "--dialect", "pd-q"))] == [5]


@pytest.mark.parametrize("baud", [115200, 57600])
def test_scan_finds_the_baud_rate(simulate, cli, baud):
    display = simulate("iiyama", "--baud", baud, "--id", "1,2", pty=True)
    entries = found(cli("scan", display.link, "--id", "1-2"))
    assert [(entry["id"], entry["baud"], entry["dialect"]) for entry in entries] == [
        (1, baud, "iiyama"),
        (2, baud, "iiyama"),
    ]


def test_scan_searches_a_whole_subnet(simulate, cli, free_port):
    port = free_port()
    first = simulate("hitachi-ds", listen=f"127.0.4.1:{port}")
    last = simulate("philips", listen=f"127.0.7.254:{port}")
    silent = simulate("pd-q", "--fault", "silent", listen=f"127.0.5.0:{port}")
    outside = simulate("pd-q", listen=f"127.0.8.1:{port}")
    done = cli("scan", "127.0.4.0/22", "--port", port)
    assert [(entry["link"], entry["dialect"]) for entry in found(done)] == [
        (first.link, "hitachi-ds"),
        (last.link, "philips"),
    ]
    assert f"{silent.link}: no answer from id 1." in done.stderr
    assert "open on 3 of 1022 addresses" in done.stderr
    assert outside.state()["connections"] == 0


def test_an_empty_subnet_gets_one_line_of_advice(cli, free_port):
    done = cli("scan", "127.0.9.0/28", "--port", free_port())
    assert (done.returncode, done.stdout) == (1, "")
    (line,) = done.stderr.splitlines()
    assert "none of 14 addresses" in line
    assert "power-save mode" in line


def test_a_link_that_is_given_twice_is_listed_once(simulate, cli):
    display = simulate("pd-q")
    done = cli("scan", "--id", "1", "--port", display.port, display.link, "tcp://127.0.0.1", "127.0.0.1/32")
    assert len(found(done)) == 1


def test_scan_leaves_the_dialect_open_in_standby_and_for_a_stranger(simulate, cli):
    asleep, stranger = simulate("pd-q", "power=OFF"), simulate("generic")
    done = cli("scan", "--id", "1", asleep.link, stranger.link)
    assert found(done) == [{"link": asleep.link, "id": 1}, {"link": stranger.link, "id": 1}]
    assert "in standby" in done.stdout
    assert "docs/dialects.md" in done.stdout
    assert opcodes(asleep) == [0x19]


@pytest.mark.parametrize(
    "fault", ["close", "needs-gap", "noise", "lost-reply:opcode=B7:times=1", "refuse:opcode=B7:times=1"]
)
def test_a_fault_does_not_change_the_detected_dialect(simulate, cli, fault):
    display = simulate("planar-4k", "model=ZX1", "--fault", fault, pty=fault != "close")
    assert found(cli("scan", display.link, "--id", "1"))[0]["dialect"] == "planar-4k"


def test_odd_paths_labels_and_dialect_files_stay_valid_configuration(simulate, cli, tmp_path):
    (tmp_path / "my #1.yaml").write_text("name: my-panel\nextends: pd-q\n")
    display = simulate("pd-q", "--fault", "hostile-labels", pty=tmp_path / 'port: "é" #1')
    done = cli("scan", display.link, "--id", "1", "--dialect", "my #1.yaml", "--timeout", "3s")
    assert found(done) == [{"link": display.link, "id": 1, "baud": 9600, "dialect": "my-panel", "timeout": "3000ms"}]
    (tmp_path / "elsewhere").mkdir()
    (tmp_path / "elsewhere" / "config.yaml").write_text(done.stdout, encoding="utf-8")
    assert cli("check", "-c", "elsewhere/config.yaml").returncode == 0


def test_garbage_on_a_serial_link_suggests_the_baud_rate(simulate, cli):
    display = simulate("pd-q", "--fault", "bad-checksum", pty=True)
    done = cli("scan", display.link, "--id", "1", "--baud", "9600")
    assert (done.returncode, done.stdout) == (1, "")
    assert "no valid reply: check the baud rate" in done.stderr


def test_progress_shows_on_a_terminal_only(simulate, cli):
    display = simulate("pd-q", pty=True)
    arguments = ["scan", display.link, "--id", "1-2"]
    assert "Scanning" not in cli(*arguments).stderr

    screen, terminal = os.openpty()
    try:
        subprocess.run([binary(), *arguments], stdout=subprocess.PIPE, stderr=terminal, check=True, timeout=PATIENCE)
        assert b"Scanning: id 2 at 9600 baud" in os.read(screen, 4096)
    finally:
        os.close(screen)
        os.close(terminal)
