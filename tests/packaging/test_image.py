"""The Dockerfile's result, and what the Compose file runs in it."""

import os
import random
import re
import socket
import threading
from pathlib import Path

import pytest
import yaml
from console_client import Console
from roots import DOCKER_ARCH, Contained, assert_controls, run

from harness import Process


@pytest.fixture
def image(store, images, new_root):
    return new_root(images(store.native)[1])


@pytest.fixture
def services(source):
    return yaml.safe_load((source / "docker/compose.yaml").read_text())["services"]


@pytest.fixture
def mount(tmp_path):
    """mount(target, content) is a mount of a file that any user may read."""

    def make(target, content):
        path = tmp_path / Path(target).name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        path.chmod(0o644)
        return f"{path}:{target}"

    return make


@pytest.mark.parametrize("arch", DOCKER_ARCH)
def test_it_is_small_and_holds_no_other_program(arch, images, new_root):
    root = new_root(images(arch)[1])
    sizes = {
        str(path.relative_to(root.path)): path.lstat().st_size for path in root.path.rglob("*") if not path.is_dir()
    }
    print(f"{arch}: {sum(sizes.values()) / 1e6:.1f} MB")
    assert sum(sizes.values()) < 25e6
    assert {name for name in sizes if not re.search(r"\.so(\.\d+)*$|/gconv-modules$|/copyright$", name)} == {
        "usr/bin/sicp2mqtt",
        "etc/nsswitch.conf",
        "etc/ssl/certs/ca-certificates.crt",
        "usr/lib/ssl/cert.pem",
    }


def test_it_runs_from_variables_as_pid_1_read_only_and_without_root(image, contain, variables, display, mqtt):
    gateway = contain(image, env=variables)
    assert_controls(display, mqtt)
    process = Path(f"/proc/{gateway.inner_pid()}")
    status = (process / "status").read_text()
    assert "Uid:\t65532\t65532\t" in status
    assert re.search(r"NSpid:.*\t1\n", status)
    assert os.statvfs(process / "root").f_flag & os.ST_RDONLY
    gateway.stop()
    mqtt.wait_latest("sicp2mqtt/bridge/state", "offline")


def test_it_runs_from_a_mounted_file_and_is_healthy_only_meanwhile(image, contain, mount, broker, display, mqtt):
    mounts = [
        mount("/etc/sicp2mqtt/config.yaml", f"mqtt:\n  server: {broker.url}\ndisplays:\n  lobby: {display.link}\n")
    ]
    kind, *check = image.config["Healthcheck"]["Test"]
    assert kind == "CMD", "the image has no shell"
    gateway = contain(image, mounts=mounts)
    assert_controls(display, mqtt)
    assert run(*image.command(*check, mounts=mounts)) == "healthy\n"
    gateway.stop()
    run(*image.command(*check, mounts=mounts), status=1)


def test_its_console_saves_in_a_new_volume(services, image, contain, broker, display, mqtt, tmp_path):
    target = services["gateway"]["volumes"][0].partition(":")[2]
    env = {"SICP2MQTT_MQTT_SERVER": broker.url, "SICP2MQTT_HTTP_LISTEN": "127.0.0.1:0"}
    without = contain(image, env=env)
    status, answer = Console(without).ask("POST", "/api/displays", {"key": "lobby", "link": display.link})
    assert (status >= 400, target in answer, "Read-only file system" in answer) == (True, True, True), answer
    without.stop()

    # Docker makes a new volume as a copy of the image's folder.
    run("cp", "-a", f"{image.path}{target}", tmp_path / "volume")
    mounts = [f"{tmp_path}/volume:{target}"]
    first = contain(image, env=env, mounts=mounts)
    Console(first).add(display)
    assert_controls(display, mqtt)
    first.stop()
    assert Console(contain(image, env=env, mounts=mounts)).keys() == ["lobby"]


def test_it_runs_as_another_user_too(image, variables):
    assert "lobby:" in run(*image.command(*image.default_command("check"), env=variables, user="1000:1000"))


@pytest.fixture
def name_server():
    """The loopback address of a DNS server for which every name is 127.0.0.1."""
    address = f"127.{random.randrange(1, 255)}.{random.randrange(256)}.53"

    def serve():
        while (received := server.recvfrom(512))[0]:
            query, client = received
            is_ipv4 = query.endswith(b"\0\1\0\1")
            record = bytes.fromhex("C00C 0001 0001 0000003C 0004 7F000001") * is_ipv4
            server.sendto(query[:2] + bytes([0x81, 0x80, 0, 1, 0, is_ipv4, 0, 0, 0, 0]) + query[12:] + record, client)

    with socket.socket(type=socket.SOCK_DGRAM) as server:
        server.bind((address, 53))
        thread = threading.Thread(target=serve)
        thread.start()
        yield address
        server.sendto(b"", (address, 53))
        thread.join()


def test_it_asks_dns_and_trusts_its_own_certificates(
    image, contain, mount, name_server, start_broker, connect, free_port, display, tmp_path
):
    new = "openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -subj /CN=broker.example"
    run(*new.split(), "-addext", "subjectAltName=DNS:broker.example", cwd=tmp_path)
    port = free_port()
    broker = start_broker(extra=f"listener {port} 127.0.0.1\ncertfile {tmp_path}/cert.pem\nkeyfile {tmp_path}/key.pem")
    mqtt = connect(broker)
    bundle = image.path / "etc/ssl/certs/ca-certificates.crt"
    assert bundle.read_text().count("BEGIN CERTIFICATE") > 100
    bundle.write_text(bundle.read_text() + (tmp_path / "cert.pem").read_text())

    env = {
        "SICP2MQTT_MQTT_SERVER": f"mqtts://broker.example:{port}",
        "SICP2MQTT_DISPLAYS": f"lobby=lobby.example:{display.port}",
    }
    contain(image, env=env, mounts=[mount("/etc/resolv.conf", f"nameserver {name_server}\n")])
    assert_controls(display, mqtt)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_the_compose_gateway_uses_its_secret_and_a_serial_port_through_its_group(
    encoding, services, image, contain, mount, simulate, start_broker, connect
):
    service = services["gateway"]
    broker = start_broker(users={service["environment"]["SICP2MQTT_MQTT_USER"]: "sésame"})
    mqtt = connect(broker)
    chain = simulate("pd-q", "--id", "1,2", "volume=5", pty=True)
    port = Path(chain.link).resolve()
    os.chown(port, 0, int(service["group_add"][0]))
    port.chmod(0o660)
    mounts = [
        f"{port}:{service['devices'][0].partition(':')[2]}",
        mount(f"/run/secrets/{service['secrets'][0]}", "sésame\n".encode(encoding)),
    ]
    env = {**service["environment"], "SICP2MQTT_MQTT_SERVER": broker.url}
    assert "lobby:" in run(*image.command(*image.default_command("check"), env=env, mounts=mounts))

    # The example's LAN display has an address that is not ours to reach.
    env["SICP2MQTT_DISPLAYS"] = " ".join(word for word in env["SICP2MQTT_DISPLAYS"].split() if "=/dev/" in word)
    contain(image, env=env, mounts=mounts, groups=service["group_add"][0])
    assert_controls(chain, mqtt, "wall_left")


def test_the_demos_gateway_finds_its_displays(services, image, mount, started):
    # The demo has fixed ports, so it gets a network of its own.
    broker = started.add(Process("mosquitto", ["unshare", "--net", "sh", "-c", "ip link set lo up && exec mosquitto"]))
    broker.wait_for(" running$")
    inside = ["nsenter", "--net", "--target", broker.pid]
    hosts = mount("/etc/hosts", f"127.0.0.1 {' '.join(services)}\n")
    for name in ("lobby", "wall", "demo-gateway"):
        words = image.default_command(*services[name].get("command", []))
        command = image.command(*words, env=services[name].get("environment"), mounts=[hosts])
        started.add(Contained(name, [*inside, *command])).wait_for("^ready$|console is at .*:8080/")

    watcher = started.add(Process("mosquitto_sub", [*inside, "mosquitto_sub", "-v", "-t", "sicp2mqtt/+/volume"]))
    for key in ("lobby", "wall_left", "wall_right"):
        watcher.wait_for(rf"^sicp2mqtt/{key}/volume \d+$")
