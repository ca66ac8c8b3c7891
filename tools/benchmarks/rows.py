"""What it costs to find out what the rows are, and to allow for it."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.signal import lfilter

import circkit as ck

from .harness import Row, ticks

N = 10**6
GRID = np.linspace(0, 2 * np.pi, 360)


def samples() -> dict[str, np.ndarray]:
    """A million rows of each kind."""
    rng = np.random.default_rng(1)
    plain = rng.vonmises(1.0, 2.0, N)
    visits = np.repeat(plain[: N // 10], 10)
    photos = visits + np.tile(np.arange(10) * 3e-4, N // 10)
    return {
        "independent": plain,
        "sorted": np.sort(plain),
        "from a logger": lfilter([0.28], [1, -0.96], rng.normal(size=N)) % (2 * np.pi),
        "in bursts": photos,
        "in bursts, shuffled": rng.permutation(photos),
        "in copies, shuffled": rng.permutation(visits),
        "rounded to 10°": np.radians(np.degrees(plain).round(-1)),
        "rounded, then nudged": np.radians(np.degrees(plain).round(-1) + rng.random(N)),
    }


def run() -> Iterator[Row]:
    """Yield the rows of this area."""
    kinds = samples()
    for name, angles in kinds.items():
        cost = ticks(lambda angles=angles: ck.kde(angles), 3)  # type: ignore[misc]
        yield Row(f"`kde`, 10⁶ rows, {name}", cost, at_most=8)

    def given(**rows: Any) -> float:
        return ticks(lambda: ck.kde(kinds["from a logger"], 20, **rows).pdf(GRID), 5)

    case = "A curve at a given κ, against the same with `resolution=0`"
    yield Row(case, given() / given(resolution=0), "×", at_most=1.2)

    def ratio(n: int, size: int, method: str, interval: bool) -> float:
        def cost(groups: np.ndarray | None) -> float:
            def work() -> None:
                fit = ck.kde(
                    kinds["independent"][:n], method, groups=groups, progress=False
                )
                if interval:
                    fit.interval(GRID)

            return ticks(work, 3 if method == "auto" or n < N else 1)

        return cost(np.arange(n) // size) / cost(None)

    for n, rows in [(10**4, "10⁴"), (N, "10⁶")]:
        for size in (10, 1000):
            case = f"`groups=` against none, {rows} rows in groups of {size}"
            yield Row(f"{case}: `kde`", ratio(n, size, "auto", False), "×", at_most=3)
            yield Row(f"{case}: with its interval", ratio(n, size, "auto", True), "×", 3)
            for method in ("lscv", "lcv"):
                yield Row(
                    f"{case}: {method.upper()}", ratio(n, size, method, False), "×", 3
                )

    counts = np.random.default_rng(2).multinomial(10**12, np.full(360, 1 / 360))
    table = np.arange(360)
    cost = ticks(lambda: ck.kde(table, unit="degrees", counts=counts).interval(table), 3)
    yield Row("`kde` and its interval, 10¹² observations in 360 counts", cost)
