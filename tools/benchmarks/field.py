"""The activity level and the tests of direction, each from plain arrays."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import circkit as ck

from .harness import Row, ticks


def run() -> Iterator[Row]:
    """Yield the rows of this area."""
    rng = np.random.default_rng(1)
    truth = ck.distributions.benchmark("M13")
    small, large = truth.sample(1000, rng), truth.sample(10**5, rng)
    for case, method, target, note in [
        ("Activity level and interval", ck.activity_level, 50, "R's activity takes 135 s"),
        ("Smooth test of uniformity", ck.uniformity_test, 20, ""),
    ]:
        few, many = (ticks(partial(method, x, rng=1)) for x in (small, large))
        yield Row(f"{case}, n = 1000", few, at_most=target, note=note)
        yield Row(f"{case}, n = 10⁵", many / few, "× that", at_most=30)

    four = list(truth.sample(4000, rng).reshape(4, -1))
    test = partial(ck.k_sample_test, four, rng=1, progress=False)
    yield Row("Test for four samples, n = 1000 each", ticks(test, 2))
    times = np.datetime64("2024-01-01T00:00:00") + rng.integers(365 * 86400, size=10**5)
    sun = partial(ck.sun_time, times, 47.5, -93.5, tz=-6)
    yield Row("Sun time, n = 10⁵", ticks(sun, 2))
