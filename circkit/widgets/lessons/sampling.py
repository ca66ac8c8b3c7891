"""Simulated samples that hold still while the sliders move.

If each move drew a fresh sample, a student could not tell what the slider did from what
chance did. So a sample depends only on its seed, and a larger one extends a smaller one.
"""

from functools import lru_cache

import ipywidgets
import numpy as np

import circkit as ck

from ...angles import Angles
from ...distributions import Density
from ..controls import dropdown

#: The models of Oliveira, Crujeiras and Rodríguez-Casal (2012) that the course uses most.
MODELS = {
    "one wide peak": "M2",
    "one narrow peak": "M3",
    "heavy tails": "M5",
    "skewed": "M6",
    "two opposite peaks": "M7",
    "two close peaks": "M8",
    "three peaks": "M11",
    "unequal peaks": "M13",
}
_FIRST_BLOCK = 256


@lru_cache
def model(name: str) -> Density:
    """A true density, by its name in `MODELS` or as a benchmark, such as ``"M17"``."""
    return ck.distributions.benchmark(MODELS.get(name, name))


def model_dropdown(*names: str, start: str | None = None) -> ipywidgets.Widget:
    """A menu of some of the `MODELS`, whose value is the density itself."""
    return dropdown(
        "truth", {name: model(name) for name in names}, model(start or names[0])
    )


def sample(truth: Density, n: int, seed: int = 0) -> Angles:
    """The first `n` of an endless sequence of angles that `seed` picks from `truth`.

    Examples
    --------
    >>> import circkit as ck
    >>> from circkit.widgets import sample
    >>> truth = ck.kde([1.0, 3.0], 5)
    >>> bool((sample(truth, 900).values[:20] == sample(truth, 20).values).all())
    True
    """
    return samples(truth, n, seed, 1)[0]


@lru_cache(maxsize=8)  # a kept sample keeps its moments, so a new κ costs almost nothing
def samples(truth: Density, n: int, seed: int = 0, count: int = 30) -> tuple[Angles, ...]:
    """`count` independent samples, each of which grows with `n` as `sample` does."""
    blocks = [_block(truth, seed, count, 0)]
    while sum(block.shape[1] for block in blocks) < n:
        blocks.append(_block(truth, seed, count, len(blocks)))
    return tuple(Angles(row[:n], truth.unit) for row in np.concatenate(blocks, axis=1))


def noise(n: int, seed: int = 0, count: int | None = None) -> np.ndarray:
    """Standard normal errors that grow with `n` too: shape (n,), or (count, n)."""
    rng = np.random.default_rng([seed, 0, 1])
    return rng.standard_normal(n) if count is None else rng.standard_normal((n, count)).T


@lru_cache(maxsize=32)
def _block(truth: Density, seed: int, count: int, index: int) -> np.ndarray:
    # A sampler's first draws may depend on how many it is asked for, so always ask for
    # the same blocks, each twice as long as the last.
    length = _FIRST_BLOCK << index
    draws = truth.sample(count * length, rng=[seed, index])
    return draws.reshape(count, length, *draws.shape[1:])
