"""Seeded random numbers."""

import numpy as np

from xlcasact.catalogue import require

DEFAULT_SEED = 1
MOST_DRAWS = 1_000_000


def generator_for(seed: int, draws: int) -> np.random.Generator:
    """The generator for a function's `seed` argument, once its number of `draws` is known to be within the limit."""
    require(draws <= MOST_DRAWS, "draws is {}; the most is {}.", draws, MOST_DRAWS)
    return np.random.Generator(np.random.PCG64(seed))
