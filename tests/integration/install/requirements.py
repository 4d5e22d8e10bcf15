"""Prints what Home Assistant would install by itself for the integrations that the tests load, as it has no network."""

import json
import re
from pathlib import Path

import homeassistant
from homeassistant.const import Platform, __version__

ROOT = Path(homeassistant.__file__).parent
USED = "api automation blueprint config frontend hassio isal lovelace mqtt script template universal"

# It loads its default integrations whatever the configuration says.
defaults = re.search(r"^DEFAULT_INTEGRATIONS = {(.*?)^}", (ROOT / "bootstrap.py").read_text(), re.S | re.M)[1]
waiting = USED.split() + re.findall(r'^ +"(\w+)",', defaults, re.M) + ["recorder", *Platform]
seen, requirements = set(), {f"homeassistant=={__version__}"}
while waiting:
    name = waiting.pop()
    if name not in seen:
        seen.add(name)
        manifest = json.loads((ROOT / "components" / name / "manifest.json").read_text())
        requirements.update(manifest.get("requirements", []))
        waiting += manifest.get("dependencies", [])
print("\n".join(sorted(requirements)))
