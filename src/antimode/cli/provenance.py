"""What a run records of itself, so that its result can be cited and made again."""

import shlex
from pathlib import Path
from typing import Any

from .. import __version__
from ..base.results import plain
from .flags import GivenFlag, given_flags
from .options import CommonOptions, ModesOptions

# These say where the input is, where the work runs or where the answer goes, and do not change it.
ASIDE = (
    "file", "example", "seed", "as_json", "plot", "report", "labels", "table", "force",
    "workers", "scheduler", "everything",
)  # fmt: skip


def _settings(options: CommonOptions) -> list[GivenFlag]:
    return [given for given in given_flags(options) if given.name not in ASIDE]


def record_of(options: CommonOptions) -> dict[str, Any]:
    """The settings go by the names of their flags, defaults included."""
    settings = {given.flag[2:].replace("-", "_"): given.value for given in _settings(options)}
    if not isinstance(options, ModesOptions) and len(settings["column"]) < 2:
        settings["column"] = next(iter(settings["column"]), None)  # as format 1 has it
    return {"version": __version__, "seed": options.seed, "settings": plain(settings)}


def command_line(options: CommonOptions) -> str:
    """With the seed and the level, and any other setting that is not at its default."""
    source = ["--example", options.example] if options.example else [Path(str(options.file)).name]
    words = ["antimode", type(options).__name__.removesuffix("Options").lower(), *source]
    for given in _settings(options):
        if given.value == given.default and given.name not in ("alpha", "resamples"):
            continue
        if isinstance(given.value, bool):
            words.append(given.flag if given.value else f"--no-{given.flag[2:]}")
            continue
        for value in given.value if isinstance(given.value, tuple) else [given.value]:
            words += [given.flag, str(value)]
    return shlex.join([*words, "--seed", str(options.seed)])
