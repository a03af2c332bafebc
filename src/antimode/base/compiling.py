"""Lazy, cached compilation of kernels."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def _compile(function: Function, **options: Any) -> Function:
    options |= {"nogil": True, "error_model": "numpy"}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # no writable cache folder: compile in each process instead
        return cast(Function, numba.njit(**options)(function))


def kernel(function: Function) -> Function:
    """Compile `function` on first call. It releases the GIL, so threads can share the work."""
    return _compile(function)


def vector_kernel(function: Function) -> Function:
    """A kernel whose input is finite, which lets `min` and `max` use vector instructions."""
    return _compile(function, fastmath={"nnan", "nsz"})


def approximate_kernel(function: Function) -> Function:
    """A vector kernel that may be off in the last bits, for quicker roots and divisions."""
    return _compile(function, fastmath=True)
