"""displays.json on a disk that is full or read-only, under SIGKILL, and after damage."""

import errno
import json
import signal
import subprocess
from pathlib import Path

import pytest


@pytest.fixture
def data(tmp_path):
    (tmp_path / "data").mkdir()
    return tmp_path / "data"


@pytest.fixture
def link(simulate):
    return simulate("pd-q", "--id", "1,2").link


def file_of(**displays):
    return json.dumps({"format": 1, "displays": displays}, indent=1)


def add_second(console, link, status):
    return console.call("POST", "/api/displays", {"key": "second", "link": link, "id": 2}, status)


def keys(console):
    return [display["key"] for display in console.get("/api/displays")]


def test_a_full_or_read_only_disk_is_named_and_loses_nothing(start_console, data, link):
    """The gateway has a small disk of its own, in a mount namespace."""
    isolated = ["unshare", "--mount", "--map-root-user"]
    if subprocess.run([*isolated, "true"]).returncode:
        pytest.skip("this user may not make a mount namespace")
    mount = 'mount -t tmpfs -o size=256k none "$0" && exec "$@"'
    console = start_console({"data_dir": data}, prefix=[*isolated, "sh", "-c", mount, data])
    disk = Path(f"/proc/{console.gateway.pid}/root{data}")
    console.call("POST", "/api/displays", {"key": "first", "link": link}, 201)
    before = (disk / "displays.json").read_bytes()

    def remount(mode):
        beside_it = ["nsenter", "--target", str(console.gateway.pid), "--user", "--mount", "--preserve-credentials"]
        subprocess.run([*beside_it, "mount", "-o", f"remount,bind,{mode}", data], check=True)

    with pytest.raises(OSError, match=str(errno.ENOSPC)):
        (disk / "filler").write_bytes(bytes(256 * 1024))
    cause = f"cannot save {data}/displays.json: No space left on device; nothing was changed"
    assert add_second(console, link, 507) == {"error": "not_saved", "message": cause}
    assert console.call("DELETE", "/api/displays/first", status=507)["message"] == cause
    (disk / "filler").unlink()

    remount("ro")
    assert "Read-only file system" in add_second(console, link, 507)["message"]
    assert "Read-only file system" in console.get("/api/gateway")["cannot_add"]
    assert {path.name: path.read_bytes() for path in disk.iterdir()} == {"displays.json": before}
    assert keys(console) == ["first"]

    remount("rw")
    add_second(console, link, 201)


@pytest.mark.parametrize("step", ["write", "fsync", "rename", "renamed"])
def test_sigkill_during_a_save_leaves_the_old_file_or_the_new(start_console, preload, data, link, step):
    (data / "displays.json").write_text(file_of(first={"link": link}))
    console = start_console({"data_dir": data}, env={**preload("killed_save"), "SHIM_KILL_AT": step})
    with pytest.raises(ConnectionError):
        add_second(console, link, 201)
    assert console.gateway.wait_exit() == -signal.SIGKILL

    console = start_console({"data_dir": data})
    assert keys(console) == (["first", "second"] if step == "renamed" else ["first"])
    console.call("DELETE", "/api/displays/first", status=204)
    assert [path.name for path in data.iterdir()] == ["displays.json"]


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: "", "is empty"),
        (lambda text: text[:-3], "displays.json:"),
        (lambda text: "\0" * len(text), "displays.json"),
        (lambda text: text.replace('"format": 1', '"format": 2'), "displays.json:2: format 2 is that of a newer"),
        (lambda text: text.replace('"link"', '"lnk"'), 'displays.json:5: unknown key "lnk"'),
    ],
    ids=["empty", "cut", "zeros", "newer", "typo"],
)
def test_a_damaged_file_stops_the_start_and_is_left_as_it_is(start_gateway, data, link, damage, cause):
    damaged = damage(file_of(first={"link": link}))
    (data / "displays.json").write_text(damaged)
    gateway = start_gateway({"data_dir": data, "http": {"listen": "127.0.0.1:0"}})
    assert gateway.wait_exit() == 2
    assert cause in gateway.log
    assert {path.name: path.read_text() for path in data.iterdir()} == {"displays.json": damaged}


def test_a_file_that_changed_under_the_gateway_is_not_overwritten(start_console, data, link):
    console = start_console({"data_dir": data})
    by_hand = file_of(first={"link": link})
    (data / "displays.json").write_text(by_hand)
    assert "has changed since the gateway read it" in add_second(console, link, 409)["message"]
    assert (data / "displays.json").read_text() == by_hand

    console.gateway.send_signal(signal.SIGHUP)
    console.gateway.wait_for("reloaded the configuration")
    add_second(console, link, 201)
    assert list(json.loads((data / "displays.json").read_text())["displays"]) == ["first", "second"]


def test_without_a_data_dir_the_refusal_names_the_setting(start_console, link):
    assert "set data_dir" in add_second(start_console(), link, 409)["message"]
