"""The Dockerfile's cross-builds, under qemu-user."""

import re
import shutil

import pytest
from console_client import Console
from roots import assert_controls, run

QEMU = {"arm64": "qemu-aarch64-static", "armhf": "qemu-arm-static"}
# Those of the Raspberry Pi 4 and 2.
CPU = {"arm64": "cortex-a72", "armhf": "cortex-a7"}
pytestmark = pytest.mark.parametrize("arch", QEMU)


def qemu_mount(arch):
    path = shutil.which(QEMU[arch]) or shutil.which(QEMU[arch].removesuffix("-static"))
    assert path, f"{QEMU[arch]} is not installed"
    return f"{path}:/qemu"


def test_the_image_controls_a_display_and_has_its_console(arch, images, new_root, contain, variables, display, mqtt):
    root = new_root(images(arch)[1])
    env = {**variables, "SICP2MQTT_HTTP_LISTEN": "127.0.0.1:0"}
    gateway = contain(root, "/qemu", "-cpu", CPU[arch], *root.default_command(), env=env, mounts=[qemu_mount(arch)])
    assert_controls(display, mqtt)
    assert Console(gateway).keys() == ["lobby"]


def test_the_unit_tests_pass(arch, images, new_root, source):
    root = new_root(images(arch)[0])
    mounts = [*(f"{source}/{folder}:/src/{folder}" for folder in ("tests", "examples", "docs")), qemu_mount(arch)]
    root.shell(
        f"""apt-get update
        apt-get install -y --no-install-recommends libcmocka-dev:{arch} python3-minimal
        cmake /build -DSICP_TESTS=ON -DCMAKE_CROSSCOMPILING_EMULATOR=/qemu
        ninja -C /build -j $(nproc) -k 0 --quiet""",
        mounts,
    )
    (root.path / "etc/hosts").write_text("127.0.0.1 localhost\n")
    ctest = ["ctest", "--test-dir", "/build", "-j", "2", "--output-on-failure", "--no-tests=error", "--timeout", "600"]
    # The check of the sources' structure is the same on every architecture.
    ctest += ["--exclude-regex", "^structure$"]
    summary = run(*root.command(*ctest, env={"QEMU_CPU": CPU[arch]}, mounts=mounts, writable=True))
    assert int(re.search(r"0 tests failed out of (\d+)", summary)[1]) == len(list(source.glob("tests/unit/*/test_*.c")))
    assert "[  SKIPPED ]" not in (root.path / "build/Testing/Temporary/LastTest.log").read_text(errors="replace")
