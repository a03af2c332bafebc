"""Attributes that are worked out when first needed."""

import functools
from collections.abc import Callable
from contextlib import nullcontext
from typing import Any, NamedTuple, TypeVar, cast

Value = TypeVar("Value")


class cached_property(functools.cached_property[Value]):
    """Without Python 3.11's lock, which all instances share, so that threads would take turns."""

    def __init__(self, function: Callable[[Any], Value]) -> None:
        super().__init__(function)
        self.lock = nullcontext()


class _Later(NamedTuple):
    function: Callable[..., Any]
    arguments: tuple[Any, ...]


def later(function: Callable[..., Value], *arguments: Any) -> Value:
    """Stands for the function's value in a field that is `deferring`. All of it must pickle."""
    return cast(Value, _Later(function, arguments))


def deferring(*names: str) -> Callable[[type[Value]], type[Value]]:
    """Let these fields of a dataclass be given a value `later`."""

    def decorate(kind: type[Value]) -> type[Value]:
        for name in names:
            setattr(kind, name, _Deferred(name))
        return kind

    return decorate


def changed(result: Value, **changes: Any) -> Value:
    """As `dataclasses.replace`, but what is deferred stays so, and nothing is checked again."""
    other, names = object.__new__(type(result)), cast(Any, result).__dataclass_fields__
    vars(other).update(
        {name: own for name, own in vars(result).items() if name in names}, **changes
    )
    return other


class _Deferred:
    def __init__(self, name: str) -> None:
        self._name = name

    def __set__(self, owner: Any, value: Any) -> None:
        vars(owner)[self._name] = value

    def __get__(self, owner: Any, kind: Any = None) -> Any:
        if owner is None:
            return self
        if isinstance(value := vars(owner)[self._name], _Later):
            value = vars(owner)[self._name] = value.function(*value.arguments)
        return value
