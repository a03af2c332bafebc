"""From a caller's `rng` to random numbers."""

import numpy as np

from .errors import bad_setting

Seed = int | np.random.SeedSequence | np.random.BitGenerator | np.random.Generator | None


def generator(rng: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise bad_setting(
            "rng", rng, "is no seed", "give a whole number of 0 or more, or a NumPy Generator"
        ) from None


def draw_key(rng: Seed) -> int:
    """One number from `rng`, from which every chunk of work derives a stream of its own."""
    return int(generator(rng).integers(2**63))
