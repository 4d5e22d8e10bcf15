"""Debian roots and images, made by debootstrap and buildah. They are kept in a cache, and no registry is asked."""

import json
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from harness import Process

ENTER = Path(__file__).with_name("enter")
DOCKER_ARCH = {"amd64": "amd64", "arm64": "arm64", "armhf": "arm"}


def run(*command, status=0, **options):
    """Returns stdout. With status=None, it returns the CompletedProcess, whatever its status."""
    done = subprocess.run([str(part) for part in command], capture_output=True, text=True, **options)
    if status is None:
        return done
    assert done.returncode == status, f"{command}:\n{done.stdout[-6000:]}\n{done.stderr[-6000:]}"
    return done.stdout


def debian_mirror():
    """The machine's own, as a list of one; or of none, which leaves the choice to debootstrap."""
    listed = run("apt-get", "indextargets", "--no-release-info", "--format", "$(REPO_URI)")
    return [uri for uri in listed.split() if uri.endswith("/debian/")][:1]


class Store:
    """Builds from `source`, a clone. Layers are reused for as long as what went into them is unchanged."""

    def __init__(self, cache, source):
        self.cache = cache
        self.source = source
        self.native = run("dpkg", "--print-architecture").strip()
        self.suite = re.search(r"ARG BASE=debian:([a-z]+)", (source / "docker/Dockerfile").read_text())[1]
        self.base = f"localhost/base-{self.suite}"
        self.buildah("rm", "--all")
        if self.buildah("inspect", self.base, status=None).returncode:
            self._bootstrap()

    def buildah(self, *arguments, **options):
        storage = ["--root", self.cache / "images", "--runroot", self.cache / "run", "--storage-driver", "overlay"]
        return run("buildah", *storage, *arguments, env={**os.environ, "BUILDAH_ISOLATION": "chroot"}, **options)

    def _bootstrap(self):
        folder = self.cache / "bootstrap"
        shutil.rmtree(folder, ignore_errors=True)
        # A first stage mounts /proc, which must not outlive an interrupted run.
        run("unshare", "--mount", "debootstrap", "--variant=minbase", self.suite, folder, *debian_mirror())
        for package in folder.glob("var/cache/apt/archives/*.deb"):
            package.unlink()
        # As in Debian's own images.
        (folder / "etc/dpkg/dpkg.cfg.d/no-sync").write_text("force-unsafe-io\n")
        container = self.buildah("from", "scratch").strip()
        self.buildah("copy", container, folder, "/")
        self.buildah("config", "--env", "PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin", container)
        self.buildah("commit", "--rm", "--format", "docker", container, self.base)
        shutil.rmtree(folder)

    def _build(self, name, *arguments):
        self.buildah("build", "--layers", "--pull-never", "--format", "docker", "--tag", name, *arguments)
        return f"localhost/{name}"

    def build(self, name, arch, *flags):
        """Runs the Dockerfile. Older buildahs would apply --platform to the compiler's stage too, hence TARGETARCH."""
        values = [f"BASE={self.base}", f"TARGETARCH={DOCKER_ARCH[arch]}", "CMAKE_FLAG=-DSICP_STRICT=ON"]
        flags = [*(f"--build-arg={value}" for value in values), *flags]
        return self._build(f"{name}-{arch}", "--file", self.source / "Dockerfile", *flags, self.source)

    def with_packages(self, name, packages):
        """The clean root, and these."""
        with tempfile.TemporaryDirectory() as folder:
            install = f"DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends {' '.join(packages)}"
            Path(folder, "Dockerfile").write_text(f"FROM {self.base}\nRUN apt-get update && {install}\n")
            return self._build(name, folder)

    def close(self):
        self.buildah("rm", "--all")
        self.buildah("rmi", "--prune")


class Root:
    """A fresh copy of an image. `path` is its top, and `config` its Entrypoint, User and so on."""

    def __init__(self, store, image):
        self.store = store
        self.name = store.buildah("from", "--pull-never", image).strip()
        self.path = Path(store.buildah("mount", self.name).strip())
        self.config = json.loads(store.buildah("inspect", "--type", "image", image))["Docker"]["config"]

    def shell(self, script, mounts=(), **options):
        """Runs lines as root, who may write and install."""
        volumes = [f"--volume={mount}" for mount in mounts]
        return self.store.buildah("run", *volumes, self.name, "sh", "-ec", script, **options)

    def command(self, *words, env=None, mounts=(), user=None, groups="", writable=False):
        """A command line that runs the words with the image's user and variables, by default on a read-only root."""
        variables = [*(self.config.get("Env") or []), *(f"{name}={value}" for name, value in (env or {}).items())]
        who = user or self.config.get("User") or "0:0"
        chroot = ["/usr/sbin/chroot", f"--userspec={who}", f"--groups={groups}", self.path]
        return [ENTER, self.path, "rw" if writable else "ro", *mounts, "--", "env", "-i", *variables, *chroot, *words]

    def default_command(self, *arguments):
        return [*(self.config.get("Entrypoint") or []), *(arguments or self.config["Cmd"])]

    def tail(self):
        return ""

    def close(self):
        self.store.buildah("rm", self.name)


class Contained(Process):
    """A running Root.command(). Signals go to the program, which is the child of unshare."""

    def inner_pid(self):
        children = run("pgrep", "--parent", self.pid, status=None).stdout.split()
        return int(children[0]) if children else None

    def send_signal(self, number):
        if self.running() and (pid := self.inner_pid()):
            os.kill(pid, number)


def assert_controls(display, mqtt, key="lobby"):
    """The main job, on a pd-q with id 1 that was started with volume=5: state comes out, and a command goes in."""
    mqtt.wait_state(key, "volume", 5)
    mqtt.wait_for("homeassistant/device/+/config", lambda message: f"sicp2mqtt/{key}" in message.payload)
    assert mqtt.command(key, "volume", 30) == {"property": "volume", "status": "ok", "value": 30}
    written = [frame["hex"] for frame in display.frames() if frame["meaning"].startswith("set ")]
    assert written == ["A6 01 00 00 00 05 01 44 1E 14 ED"]
