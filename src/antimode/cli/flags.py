"""Turning a dataclass of options into a command's flags, and parsed flags back into one."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from inspect import Parameter, Signature
from typing import Annotated, Any, get_args, get_origin

import typer


def flag(*names: str, help: str, panel: str | None = None, **options: Any) -> Any:
    return typer.Option(*names, help=help, rich_help_panel=panel, **options)


@dataclass(frozen=True)
class Group:
    """Marks an option that is one of the library's own objects, with `flags` for its fields."""

    flags: Mapping[str, Any]
    without: tuple[str, ...] = ()


def as_command(kind: Any, run: Callable[[Any], None]) -> Callable[..., None]:
    """A function for Typer, with an argument for each field of `kind` and of its groups."""
    parameters: dict[str, Parameter] = {}
    groups: dict[str, tuple[Any, list[str]]] = {}

    def offer(name: str, annotation: Any, typer_info: Any, default: Any) -> None:
        if get_origin(annotation) is tuple:  # a flag that repeats
            annotation, default = list[get_args(annotation)[0]] | None, None  # type: ignore[misc]
        parameters[name] = Parameter(
            name,
            Parameter.KEYWORD_ONLY,
            default=default,
            annotation=Annotated[annotation, typer_info],
        )

    # A command's own options come before those that it shares.
    for option in sorted(fields(kind), key=lambda option: option.name not in kind.__annotations__):
        annotation, mark = get_args(option.type)
        if not isinstance(mark, Group):
            offer(option.name, annotation, mark, option.default)
            continue
        parts = [part for part in fields(annotation) if part.name not in mark.without]
        groups[option.name] = option.default, [part.name for part in parts]
        for part in parts:
            offer(part.name, part.type, mark.flags[part.name], getattr(option.default, part.name))

    def command(**parsed: Any) -> None:
        given = {
            name: tuple(value) if isinstance(value, list) else value
            for name, value in parsed.items()
            if value is not None
        }
        for name, (default, parts) in groups.items():
            given[name] = replace(default, **{p: given.pop(p) for p in parts if p in given})
        run(kind(**given))

    command.__signature__ = Signature(list(parameters.values()))  # type: ignore[attr-defined]
    command.__annotations__ = {name: given.annotation for name, given in parameters.items()}
    command.__doc__ = kind.__doc__
    return command
