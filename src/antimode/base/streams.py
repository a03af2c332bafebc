"""Counter-based random numbers for kernels: draw t of stream s depends on (key, s, t) alone."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from .compiling import instruction, kernel

# The increment and the mask of Wang Yi's wyrand generator.
STEP = np.uint64(0xA0761D6478BD642F)
MASK = np.uint64(0xE7037ED1A0B428DB)


@instruction(lambda left, right: tuple(map(np.uint64, divmod(int(left) * int(right), 2**64))))
def split(context: Any, left: Any, right: Any) -> Any:
    """The high and low words of a 128-bit product.

    Of random bits times n, the high word is a draw from range(n), and the low word is what
    is left of the bits for another draw.
    """

    def emit(target: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        wide, word = ir.IntType(128), ir.IntType(64)
        product = builder.mul(*(builder.zext(argument, wide) for argument in arguments))
        high = builder.trunc(builder.lshr(product, wide(64)), word)
        return target.make_tuple(
            builder, signature.return_type, [high, builder.trunc(product, word)]
        )

    return types.UniTuple(types.uint64, 2)(types.uint64, types.uint64), emit


@kernel
def random_bits(counter: np.uint64) -> np.uint64:
    """64 random bits. Add STEP to the counter for the next ones."""
    high, low = split(counter, counter ^ MASK)
    return high ^ low


@kernel
def stream_start(key: int, stream: int) -> np.uint64:
    """The counter at which one of the key's streams starts."""
    return random_bits(np.int64(key).view(np.uint64) + np.uint64(stream) * STEP)
