"""Real brokers, each on a loopback port of its own."""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
from pathlib import Path

from .process import Process, reserve_port, wait_until


def _program(name):
    path = shutil.which(name, path=os.environ.get("PATH", "") + ":/usr/sbin:/usr/local/sbin")
    assert path, f"{name} is not installed; scripts/test installs it"
    return path


class Broker:
    """Mosquitto. `users` maps names to passwords, and turns anonymous clients away. `extra` is added to mosquitto.conf
    after the plain listener; take the ports of more listeners from the `free_port` fixture. The port outlives a
    restart. `version` is the MQTT version to which its gateways are pinned, and `queue` its max_queued_messages."""

    name = "mosquitto"
    host = "127.0.0.1"

    def __init__(self, folder, *, users=None, persistence=False, extra="", version=None, queue=0):
        self.queue = queue
        self.version = version
        self.folder = folder
        self.users = users or {}
        self.persistence = persistence
        self.extra = extra
        self.process = None
        self._reservation = reserve_port()
        self.port = self._reservation.getsockname()[1]
        self.url = f"mqtt://{self.host}:{self.port}"
        folder.mkdir()

    def _write_passwords(self):
        path = self.folder / "passwords"
        path.write_text("")
        path.chmod(0o600)
        for user, password in self.users.items():
            subprocess.run([_program("mosquitto_passwd"), "-b", path, user, password], check=True)
        return path

    def _write_configuration(self):
        lines = [
            # Without this, root's broker becomes another user, who cannot read the test's folder.
            "user root" if os.geteuid() == 0 else "",
            f"password_file {self._write_passwords()}" if self.users else "allow_anonymous true",
            f"persistence true\npersistence_location {self.folder}/" if self.persistence else "",
            "set_tcp_nodelay true",
            f"max_queued_messages {self.queue}",
            f"listener {self.port} {self.host}",
            self.extra,
        ]
        path = self.folder / "mosquitto.conf"
        path.write_text("\n".join(lines) + "\n")
        return path

    def start(self):
        self.process = Process(self.name, [_program("mosquitto"), "-c", self._write_configuration()])
        self.process.wait_for(r"mosquitto version \S+ running")

    def stop(self):
        self.process.close()

    def restart(self):
        self.stop()
        self.start()

    def freeze(self):
        """Connections stay open, and nothing is answered."""
        self.process.send_signal(signal.SIGSTOP)

    def thaw(self):
        self.process.send_signal(signal.SIGCONT)

    def tail(self):
        return self.process.tail(15) if self.process else ""

    def close(self):
        with self._reservation:
            if self.process:
                self.process.close()


class Amqtt(Broker):
    """A broker written in Python that speaks only MQTT 3.1.1. It takes no options."""

    name = "amqtt"

    def _is_listening(self):
        with socket.socket() as probe:
            return probe.connect_ex((self.host, self.port)) == 0

    def start(self):
        path = self.folder / "amqtt.yaml"
        settings = {
            "listeners": {"default": {"type": "tcp", "bind": f"{self.host}:{self.port}"}},
            "plugins": {"amqtt.plugins.authentication.AnonymousAuthPlugin": {"allow_anonymous": True}},
        }
        path.write_text(json.dumps(settings))
        self.process = Process(self.name, [sys.executable, Path(__file__).with_name("run_amqtt.py"), "-c", path])
        wait_until(self._is_listening, "amqtt to listen")

    def stop(self):
        if self.process and self.process.running():
            self.process.kill()

    def close(self):
        self.stop()
        super().close()
