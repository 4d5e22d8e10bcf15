"""What is tested here is the last commit, as a user would get it, and not the work tree."""

import fcntl
import functools
import os
from pathlib import Path

import pytest
from roots import Contained, Root, Store, run

from harness.process import ROOT


@pytest.fixture(scope="session")
def source(tmp_path_factory):
    clone = tmp_path_factory.mktemp("source") / "sicp2mqtt"
    run("git", "clone", "--quiet", ROOT.as_uri(), clone)
    return clone


@pytest.fixture(scope="session")
def store(source):
    if os.geteuid() != 0 or run("unshare", "--mount", "--pid", "--fork", "true", status=None).returncode:
        reason = "needs root, and in Docker --privileged, to make and enter Debian roots"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "sicp2mqtt" / "packaging"
    cache.mkdir(parents=True, exist_ok=True)
    with (cache / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        opened = Store(cache, source)
        yield opened
        opened.close()


@pytest.fixture(scope="session")
def images(store):
    """images(arch) gives the Dockerfile's stage "build" and its result. A name keeps a stage's layers in the cache."""

    @functools.cache
    def build(arch):
        store.build("tools", arch, "--target=tools")
        return store.build("build", arch, "--target=build"), store.build("gateway", arch)

    return build


@pytest.fixture
def new_root(store, started):
    return lambda image: started.add(Root(store, image))


@pytest.fixture
def contain(started):
    """contain(root, *words, env=…, mounts=…) starts the words there, or else the image's own command."""

    def start(root, *words, **options):
        return started.add(Contained("contained", root.command(*(words or root.default_command()), **options)))

    return start


@pytest.fixture
def display(simulate):
    return simulate("pd-q", "volume=5")


@pytest.fixture
def variables(broker, display):
    return {"SICP2MQTT_MQTT_SERVER": broker.url, "SICP2MQTT_DISPLAYS": f"lobby={display.link}"}
