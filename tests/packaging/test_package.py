"""The commands of docs/install.md, typed in a clean root, and the package that they make."""

import os
import re
import shlex
import socket
import uuid

import pytest
from console_client import Console
from roots import Root, assert_controls, run

from harness import PATIENCE

CONFIG = "etc/sicp2mqtt/config.yaml"
UNIT = "usr/lib/systemd/system/sicp2mqtt.service"
ENABLED = "etc/systemd/system/multi-user.target.wants/sicp2mqtt.service"


def documented(source, heading):
    """The lines of the first block of commands under the heading."""
    block = re.search(rf"(?s)\n## {heading}\n.*?```sh\n(.*?)```", (source / "docs/install.md").read_text())[1]
    return [line.removeprefix("sudo ") for line in block.splitlines()]


@pytest.fixture(scope="session")
def built(store, source, tmp_path_factory):
    """A root in which a clone was built, installed and deleted; and the folder that got its build/*.deb."""
    tools, *package, _ = documented(source, "Debian package")
    root = Root(store, store.with_packages("documented", tools.removeprefix("apt install ").split()))
    run("git", "clone", "--quiet", source.as_uri(), root.path / "my clone")
    output = tmp_path_factory.mktemp("package")
    lines = ["cd '/my clone'", *documented(source, "From source"), *package, "cp --parents build/*.deb /output"]
    root.shell("\n".join([*lines, "cd /", "rm -r '/my clone'"]), [f"{output}:/output"])
    return root, output


@pytest.fixture(scope="session")
def installed_image(store, source, built):
    root = Root(store, store.base)
    root.shell(f"apt-get update; cd /output; {documented(source, 'Debian package')[-1]} -y", [f"{built[1]}:/output"])
    return store.buildah("commit", "--quiet", "--rm", "--format", "docker", root.name).strip()


@pytest.fixture
def installed(installed_image, new_root):
    return new_root(installed_image)


def test_an_installation_from_source_outlives_its_clone(built, contain, variables, display, mqtt):
    root = built[0]
    contain(root, "/usr/local/bin/sicp2mqtt", "run", env=variables, user="nobody:nogroup")
    assert_controls(display, mqtt)
    assert (root.path / "usr/local/share/man/man1/sicp2mqtt.1.gz").is_file()
    assert (root.path / "usr/local/share/bash-completion/completions/sicp2mqtt").is_file()
    assert not (root.path / "etc/sicp2mqtt").exists()


def test_lintian_finds_no_error(built):
    print(run("lintian", "--fail-on", "error", *built[1].glob("build/*.deb")))


def test_systemd_accepts_the_unit_and_finds_it_hardened(installed):
    installed.shell("apt-get install -y --no-install-recommends systemd")
    # It takes an unknown or malformed setting with only a warning.
    assert installed.shell("systemd-analyze verify --man=no sicp2mqtt.service 2>&1") == ""
    print(installed.shell(f"systemd-analyze security --offline=true --threshold=25 /{UNIT}"))
    assert installed.shell("systemctl is-enabled sicp2mqtt") == "enabled\n"


def test_the_service_does_its_job_and_tells_systemd(installed, contain, started, broker, display, mqtt):
    unit = dict(re.findall(r"(?m)^(\w+)=(.*)", (installed.path / UNIT).read_text()))
    assert installed.shell(f"id -Gn {unit['User']}").split() == ["sicp2mqtt", "dialout"]
    config = installed.path / CONFIG
    text = config.read_text().replace("mqtt://localhost:1883", broker.url)
    config.write_text(text.replace("\ndisplays:\n", f"\ndisplays:\n  lobby: {display.link}\n"))
    systemd = started.stack.enter_context(socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM))
    name = uuid.uuid4().hex
    systemd.bind("\0" + name)
    systemd.settimeout(PATIENCE)

    def next_news():
        return next(news for news in iter(lambda: systemd.recv(256), None) if news != b"WATCHDOG=1")

    def reload():
        words = shlex.split(unit["ExecReload"].replace("$$", "$"))
        owner = os.stat(f"/proc/{service.inner_pid()}")
        enter = ["nsenter", "--target", service.inner_pid(), "--mount", "--pid", "--root"]
        return run(*enter, "-S", owner.st_uid, "-G", owner.st_gid, "env", "-i", "MAINPID=1", *words, status=None)

    env = {"NOTIFY_SOCKET": "@" + name, "WATCHDOG_USEC": 3000000}
    service = contain(installed, *unit["ExecStart"].split(), env=env, user=f"{unit['User']}:{unit['User']}")
    assert [systemd.recv(256) for _ in range(3)] == [b"READY=1", b"WATCHDOG=1", b"WATCHDOG=1"]
    assert_controls(display, mqtt)

    assert reload().returncode == 0
    assert [next_news(), next_news()] == [b"RELOADING=1", b"READY=1"]
    config.write_text("dysplays:\n")
    refused = reload()
    assert (refused.returncode, 'unknown key "dysplays"' in refused.stderr) == (2, True)
    service.stop()
    assert next_news() == b"STOPPING=1"


def test_the_services_console_saves_in_its_state_directory(installed, contain, broker, display, mqtt, tmp_path):
    unit = dict(re.findall(r"(?m)^(\w+)=(.*)", (installed.path / UNIT).read_text()))
    config = installed.path / CONFIG
    text = config.read_text().replace("mqtt://localhost:1883", broker.url)
    config.write_text(text + "http: {listen: '127.0.0.1:0', token: a-token-of-ones-own}\n")
    # As systemd does: it makes the folder for the unit's user, and leaves all else read-only.
    folder = f"/var/lib/{unit['StateDirectory']}"
    (tmp_path / "state").mkdir(int(unit["StateDirectoryMode"], 8))
    os.chown(tmp_path / "state", int(installed.shell(f"id -u {unit['User']}")), -1)
    mounts = [f"{tmp_path}/state:{folder}"]
    service = contain(installed, *unit["ExecStart"].split(), mounts=mounts, user=f"{unit['User']}:{unit['User']}")
    Console(service, {"Authorization": "Bearer a-token-of-ones-own"}).add(display)
    assert_controls(display, mqtt)
    assert "lobby" in run(*installed.command("sicp2mqtt", "check", mounts=mounts)), "sudo sees the added displays"


def test_the_untouched_configuration_asks_for_displays(installed):
    done = installed.shell("sicp2mqtt run", status=None)
    assert (done.returncode, "no displays" in done.stderr) == (2, True)


def test_other_users_cannot_read_the_configuration_and_are_not_hindered_by_it(installed):
    check = installed.command("sicp2mqtt", "check", user="nobody:nogroup")
    refused = run(*check, status=None)
    advice = "use sudo, or -c with another file (/dev/null for none)"
    assert (refused.returncode, refused.stderr) == (2, f"error: user 65534 may not read /{CONFIG}; {advice}\n")
    own = run(*check, "lobby=192.0.2.10", status=None)
    assert (own.returncode, "lobby:" in own.stdout) == (0, True)
    assert f"going on without /{CONFIG}" in own.stderr


def test_the_configuration_survives_an_upgrade_and_a_removal_but_no_purge(installed, built):
    config = installed.path / CONFIG
    config.write_text("displays: {mine: /dev/ttyUSB0}\n")
    added = installed.path / "var/lib/sicp2mqtt/displays.json"
    added.parent.mkdir()
    added.touch()
    newer = "dpkg-deb -R /output/build/*.deb /new; sed -i 's/^Version: /&1:/' /new/DEBIAN/control; dpkg-deb -b /new"
    installed.shell(f"{newer}; dpkg -i /new.deb", [f"{built[1]}:/output"])
    assert installed.shell("dpkg-query -W sicp2mqtt").startswith("sicp2mqtt\t1:")
    assert config.parent.stat().st_mode & 0o777 == 0o750
    installed.shell("dpkg --remove sicp2mqtt")
    assert config.read_text() == "displays: {mine: /dev/ttyUSB0}\n"
    assert added.exists()
    assert (installed.path / ENABLED).is_symlink()
    installed.shell("dpkg --purge sicp2mqtt")
    assert installed.shell("find /etc /usr /var -name '*sicp2mqtt*'") == ""
