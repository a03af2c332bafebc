"""What the installed antimode offers to programs. Run at a release, it prints the record."""

import dataclasses
import inspect
import json
import subprocess
import sys

import typer

import antimode as am
from antimode.cli.app import app

# Between them, these show every key of the JSON format.
COMMANDS = [
    "modes --example faithful -c eruptions --track",
    "modes --example meuse -c om",
    "modes --example meuse -c cadmium --log --no-spacing",
    "modes --example meuse -c om --counts zinc --no-spacing",
    "modes --example meuse -c zinc --by cadmium --no-spacing",
    "signal --example faithful -c waiting --dips --smooth 9 --ripple 0.5",
    "runs --example faithful -c waiting",
    "runs --example meuse -c zinc --bins 3",
]


def arguments(function):
    return {
        name: {
            "position": place if given.kind <= given.POSITIONAL_OR_KEYWORD else None,
            "kind": given.kind.name,
            "default": "required" if given.default is given.empty else repr(given.default),
        }
        for place, (name, given) in enumerate(inspect.signature(function).parameters.items())
    }


def members(kind):
    """Each public attribute of a class, with its arguments if it is a method."""
    own = {
        name
        for base in kind.__mro__
        if base.__module__.startswith("antimode")
        for name in vars(base)
        if not name.startswith("_") or name in ("__len__", "__iter__", "__getitem__", "_repr_html_")
    }
    found = {
        name: arguments(getattr(kind, name)) if callable(getattr(kind, name)) else None
        for name in sorted(own)
    }
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    return found | dict.fromkeys(field.name for field in fields)


def library():
    """The exported names, and the classes that are only reached through a result."""
    waiting = am.load_example("faithful")["waiting"]
    track = am.track_features(waiting, widths=[0.2], n_resamples=9, rng=0).tracks[0]
    row = am.screen({"waiting": waiting}, n_resamples=19, rng=0)[0]
    things = {name: getattr(am, name) for name in am.__all__}
    things |= {"a track": type(track), "a sighting": type(track.sightings[0]), "a row": type(row)}
    return {
        name: {
            "bases": [base.__name__ for base in thing.__mro__ if _is_public(base)],
            "arguments": {} if issubclass(thing, Exception) else arguments(thing),
            "members": members(thing),
        }
        if inspect.isclass(thing)
        else {"bases": [], "arguments": arguments(thing), "members": {}}
        for name, thing in things.items()
    }


def _is_public(kind):
    return kind.__module__ == "builtins" or kind.__name__ in am.__all__


def flags():
    root = typer.main.get_command(app)
    return {
        f"{verb} {spelling}": {
            "switch": bool(getattr(option, "is_flag", False)),
            "repeats": option.multiple,
            "default": repr(option.default or None),
        }
        for verb, command in {"antimode": root, **root.commands}.items()
        for option in command.params
        for spelling in option.opts
    }


def leaves(value, path=""):
    """Each number or text of a JSON document by its path. A list shows its two ends."""
    if isinstance(value, dict):
        parts = value.items()
    elif isinstance(value, list):
        parts = [("first", value[0]), ("last", value[-1])][: len(value)] if value else []
    else:
        return {path: value}
    found = {
        key: leaf for name, part in parts for key, leaf in leaves(part, f"{path}/{name}").items()
    }
    return found or {path: value}


def _printed(line):
    words = [sys.executable, "-m", "antimode", *line.split(), "--json"]
    return leaves(json.loads(subprocess.run(words, capture_output=True, check=True).stdout))


if __name__ == "__main__":
    record = {"library": library(), "flags": flags(), "json": {c: _printed(c) for c in COMMANDS}}
    sections = (
        f'"{title}": {{\n' + ",\n".join(json.dumps({k: v})[1:-1] for k, v in part.items()) + "\n}"
        for title, part in record.items()
    )
    print("{" + ",\n".join(sections) + "}")
