"""Local linear regression, from plain arrays to a curve on 250 points."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import circkit as ck

from .harness import Row, ticks

GRID = np.linspace(0, 2 * np.pi, 250)


def _sample(n: int, dimension: int = 1) -> tuple[np.ndarray, np.ndarray]:
    rng = np.random.default_rng(1)
    x = rng.vonmises(np.pi, 1.0, (n, dimension))
    return x, np.sin(x).sum(axis=1) + 0.5 * np.cos(3 * x[:, 0]) + rng.normal(0, 0.5, n)


def _fit(x: np.ndarray, y: np.ndarray, kappa: Any = "auto", **options: Any) -> None:
    ck.local_regression(x, y, kappa, **options).predict(GRID)


def _band(x: np.ndarray, y: np.ndarray, **options: Any) -> None:
    ck.local_regression(x, y, **options).interval(GRID)


def _with_groups(x: np.ndarray, y: np.ndarray, repeats: int) -> Iterator[Row]:
    plain = ticks(partial(_band, x, y), repeats)
    grouped = (
        ticks(partial(_band, x, y, groups=np.arange(len(x)) // size), repeats)
        for size in (4, 20, len(x) // 25)
    )
    case = f"CV and an interval with groups=, over the time without, n = {len(x):,}"
    yield Row(case, max(grouped) / plain, "times", 3, note="The worst of three group sizes")


def _other_responses(small: np.ndarray, large: np.ndarray) -> Iterator[Row]:
    rng = np.random.default_rng(2)
    few, many = (
        ticks(
            partial(_fit, x, rng.poisson(np.exp(1 + np.sin(x[:, 0]))), family="poisson"), k
        )
        for x, k in ((small, 5), (large, 2))
    )
    yield Row("Poisson, κ chosen, n = 1000", few, at_most=50, note="NPCirc takes minutes")
    yield Row("The same at n = 10⁵, over that", many / few, "times", at_most=30)
    speed = 5 * rng.weibull(2, 10**4)
    table, y = np.c_[large[: 10**4], speed], speed * np.sin(large[: 10**4, 0])
    unit, y = ["radians", ck.Linear(low=0)], y + rng.normal(0, 3, 10**4)
    both = ticks(partial(ck.local_regression, table, y, unit=unit), 2)
    yield Row("On an angle and a number, κ and bandwidth chosen, n = 10⁴", both)
    yield Row("Their density, likewise", ticks(partial(ck.kde, table, unit=unit), 2))
    quantile = ticks(lambda: ck.local_quantile(small, y[:1000], 0.9).predict(GRID), 2)
    yield Row("A quantile, κ chosen, n = 1000", quantile)


def run() -> Iterator[Row]:
    """Yield the rows of this area."""
    small, large = _sample(1000), _sample(10**5)
    note = "NPCirc takes about 600 ticks"
    yield Row("With CV, n = 1000", ticks(partial(_fit, *small)), at_most=6, note=note)
    yield Row("With CV, n = 10⁵", ticks(partial(_fit, *large), repeats=2), at_most=200)
    yield Row("With the plug-in, n = 1000", ticks(partial(_fit, *small, "plugin")))
    yield Row(
        "At a given κ, n = 10⁶", ticks(partial(_fit, *_sample(10**6), 100), repeats=2)
    )
    band = ticks(lambda: ck.local_regression(*small, 40).interval(GRID))
    yield Row("A 95% interval at a given κ, n = 1000", band)
    torus = ticks(partial(ck.local_regression, *_sample(1000, 2)), repeats=1)
    yield Row("CV on the 2-torus, n = 1000", torus)
    test = ticks(partial(ck.no_effect_test, *small, rng=1), repeats=2)
    yield Row("Test of no effect, n = 1000, 999 resamples", test)
    yield from _with_groups(*small, 5)
    yield from _with_groups(*large, 1)
    yield from _other_responses(small[0], large[0])
