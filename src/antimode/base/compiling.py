"""Lazy, cached compilation of kernels. With NUMBA_DISABLE_JIT=1 they run as plain Python."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import intrinsic

Function = TypeVar("Function", bound=Callable[..., Any])


def _compile(function: Function, **options: Any) -> Function:
    if numba.config.DISABLE_JIT:
        # Compiled integers wrap around in silence, and the random streams rely on that.
        return np.errstate(all="ignore")(function)
    jit = partial(numba.njit, nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)
    with suppress(Exception):  # numba's private classes have changed: use its public cache
        from .caching import with_sealed_cache

        return cast(Function, with_sealed_cache(jit()(function)))
    with suppress(RuntimeError):  # no writable cache folder: compile in each process instead
        return cast(Function, jit(cache=True)(function))
    return cast(Function, jit()(function))


def kernel(function: Function) -> Function:
    """Compile `function` on first call. It releases the GIL, so threads can share the work."""
    return _compile(function)


def vector_kernel(function: Function) -> Function:
    """A kernel whose input is finite, which lets `min` and `max` use vector instructions."""
    return _compile(function, fastmath={"nnan", "nsz"})


def approximate_kernel(function: Function) -> Function:
    """A vector kernel that may be off in the last bits, for quicker roots and divisions."""
    return _compile(function, fastmath=True)


def instruction(plain: Callable[..., Any]) -> Callable[[Callable[..., Any]], Any]:
    """Numba's `intrinsic`, with a `plain` twin that stands in when nothing is compiled."""
    return lambda typer: plain if numba.config.DISABLE_JIT else intrinsic(typer)
