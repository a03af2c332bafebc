"""Print constraints that hold each dependency of the product to its declared lowest version."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads(Path("pyproject.toml").read_text())["project"]
extras = project["optional-dependencies"]
for_users = [
    own for name in extras if name not in ("test", "lint", "bench") for own in extras[name]
]
for requirement in [*project["dependencies"], *for_users]:
    name, version = requirement.split(">=")
    print(re.sub(r"\[.*\]", "", name), "==", version)
