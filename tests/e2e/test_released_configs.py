"""Configuration files of release 4ebe54a. Beside each lies what that release's `check` printed for it."""

import pytest
import yaml

from harness.process import ROOT, run_cli

SAMPLES = ROOT / "tests" / "released" / "configs"


def flatten(value, path=()):
    if not isinstance(value, dict):
        return {path: value}
    return {key: leaf for name, part in value.items() for key, leaf in flatten(part, (*path, name)).items()}


@pytest.mark.parametrize("name", ["shop", "every-key"])
def test_every_setting_means_what_it_meant(name):
    then = flatten(yaml.safe_load((SAMPLES / f"{name}.checked").read_text(encoding="utf-8")))
    checked = run_cli("check", "-c", SAMPLES / f"{name}.yaml")
    assert (checked.returncode, checked.stderr) == (0, "")
    now = flatten(yaml.safe_load(checked.stdout))
    assert len(then) > 20
    assert {key: now.get(key) for key in then} == then
