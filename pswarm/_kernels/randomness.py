"""Random numbers for the kernels. A generator's whole state is one number in an array."""

import numpy as np
from numpy import uint64

from .jit.decorators import inlined, kernel


def random_state(seed: int, *stream: int) -> np.ndarray:
    """The state of one generator. Different `stream` numbers give unrelated generators."""
    return np.random.SeedSequence(seed, spawn_key=stream).generate_state(1, np.uint64)


@inlined
def random_bits(rng_state: np.ndarray) -> np.uint64:
    """64 random bits, by SplitMix64: a few instructions, and the same on every machine."""
    rng_state[0] += uint64(0x9E3779B97F4A7C15)
    z = rng_state[0]
    z = (z ^ (z >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> uint64(27))) * uint64(0x94D049BB133111EB)
    return z ^ (z >> uint64(31))


@kernel
def uniform(rng_state: np.ndarray) -> float:
    """A number strictly between 0 and 1."""
    return (np.int64(random_bits(rng_state) >> uint64(12)) + 0.5) * 2.0**-52


@kernel
def random_below(rng_state: np.ndarray, limit: int) -> int:
    """A random integer from 0 to limit - 1."""
    return int(uniform(rng_state) * limit)


def _ziggurat() -> np.ndarray:
    """The widths of 256 stacked boxes of equal area that cover the curve exp(-x)."""
    tail = 7.69711747013104972  # where the curve leaves the bottom box, if the top one fits
    area = (tail + 1) * np.exp(-tail)
    widths = [tail + 1, tail]
    while len(widths) < 256:
        widths.append(-np.log(np.exp(-widths[-1]) + area / widths[-1]))
    return np.array([*widths, 0.0])


_WIDTH = _ziggurat()
_HEIGHT = np.exp(-_WIDTH)


@kernel
def exponential(rng_state: np.ndarray) -> float:
    """Distributed as -log(uniform), but nearly always without the logarithm.

    This is the ziggurat method: a point in a random box is kept if it lies under the curve.
    """
    while True:
        bits = random_bits(rng_state)
        box = bits & uint64(255)
        x = np.int64(bits >> uint64(12)) * 2.0**-52 * _WIDTH[box]
        if x < _WIDTH[box + uint64(1)]:
            return x
        if box == 0:
            return _WIDTH[1] - np.log(uniform(rng_state))
        low, high = _HEIGHT[box], _HEIGHT[box + uint64(1)]
        if low + uniform(rng_state) * (high - low) < np.exp(-x):
            return x
