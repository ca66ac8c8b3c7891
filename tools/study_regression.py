"""Measure the defaults of regression on rows as instruments write them.

    python tools/study_regression.py [SAMPLES] [WORD]

For each case that has WORD in its name, this prints, over the samples of all three truths:
the squared error over that of the best κ for the sample, as a geometric mean; the median
number of peaks beyond the truth's; the coverage of the 95% interval; and how often the
rows drew a note on dependence. Then, or alone with the WORD "notes", it counts false notes
in 18 times as many samples. The manual's tables come from it.
"""

import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy.signal import find_peaks, lfilter
from scipy.special import expit, ndtr
from scipy.stats import gamma, norm, poisson

import circkit as ck
from circkit.angles.types import Floats

Two = tuple[Any, ...]

TURN = 2 * np.pi
GRID = np.linspace(0, TURN, 96, endpoint=False)
TRUTHS = [
    lambda x: np.cos(x - 1),
    lambda x: np.sin(2 * x) + 0.4 * np.cos(x),
    lambda x: 2.5 * np.exp(6 * (np.cos(x - 2) - 1)) + 0.5 * np.cos(x - 2) - 0.5,
]

# Each design gives angles and standard normal noise.


def memory(rng: Generator, n: int, rho: float) -> Floats:
    """An AR(1) series."""
    return lfilter([np.sqrt(1 - rho**2)], [1, -rho], rng.normal(size=n + 500))[500:]


def independent(rng: Generator, n: int = 400) -> Two:
    """No order at all."""
    return rng.vonmises(1, 0.7, n) % TURN, rng.normal(size=n)


def in_order(rng: Generator) -> Two:
    """Sorted by angle."""
    return np.sort(rng.uniform(0, TURN, 400)), rng.normal(size=400)


def logger(rng: Generator, rho: float, days: int = 12, daily: int = 96) -> Two:
    """Readings at even times, day after day."""
    return np.arange(days * daily) % daily * (TURN / daily), memory(rng, days * daily, rho)


def wind(rng: Generator, rho: float) -> Two:
    """A direction that wanders, rounded to 10°."""
    x = np.cumsum(rng.normal(0, 0.3, 2000))
    return np.rint(x * 36 / TURN) % 36 * (TURN / 36), memory(rng, 2000, rho)


def bursts(rng: Generator, shuffled: bool = False) -> Two:
    """Visits of several rows at nearly one angle, which share most of their noise."""
    visit = np.repeat(np.arange(150), rng.geometric(1 / 6, 150))
    visit = rng.permutation(visit) if shuffled else visit
    x = rng.uniform(0, TURN, 150)[visit] + rng.normal(0, 0.001, len(visit))
    return x % TURN, 0.9 * rng.normal(size=150)[visit] + 0.436 * rng.normal(size=len(visit))


def copies(rng: Generator) -> Two:
    """A join repeated every row five times."""
    rows = rng.permutation(1000) // 5
    return tuple(column[rows] for column in independent(rng, 200))


def trials(rng: Generator, directions: int = 8, nudge: float = 0.0) -> Two:
    """Fifteen rounds of an experiment."""
    x = np.tile(np.arange(directions) * (TURN / directions), 15)
    return (x + rng.normal(0, nudge, len(x))) % TURN, rng.normal(size=len(x))


# Each law gives the true curve and, from the noise, a response.


def normal(m: Floats, noise: Floats, sd: float = 0.7) -> Two:
    """The mean plus noise."""
    return m, m + sd * noise


def yes_or_no(m: Floats, noise: Floats, base: float = 0.0) -> Two:
    """A probability on the logit scale."""
    return expit(base + 1.5 * m), ndtr(noise) < expit(base + 1.5 * m)


def count(m: Floats, noise: Floats, base: float = 1.0) -> Two:
    """A Poisson count."""
    return np.exp(base + m), poisson.ppf(ndtr(noise), np.exp(base + m))


def amount(m: Floats, noise: Floats, shape: float = 2) -> Two:
    """A gamma amount."""
    return np.exp(m), np.exp(m) * gamma.ppf(ndtr(noise), shape) / shape


def quantile(m: Floats, noise: Floats, q: float) -> Two:
    """Noise whose spread grows with the mean."""
    return m + np.exp(m / 3) * norm.ppf(q) / 2, m + np.exp(m / 3) * noise / 2


DESIGNS = {
    "independent": independent,
    "sorted": in_order,
    "logger, no memory": partial(logger, rho=0),
    "logger, 0.7": partial(logger, rho=0.7),
    "logger, 0.95": partial(logger, rho=0.95),
    "logger, 0.95, four days": partial(logger, rho=0.95, days=4, daily=720),
    "wind, no memory": partial(wind, rho=0),
    "wind, 0.9": partial(wind, rho=0.9),
    "bursts": bursts,
    "bursts, shuffled": partial(bursts, shuffled=True),
    "copies": copies,
    "trials, 8 directions": trials,
    "trials, 12 nudged": partial(trials, directions=12, nudge=0.005),
}
LAWS = {
    "binomial": (yes_or_no, {"family": "binomial"}),
    "binomial, rare": (partial(yes_or_no, base=-3), {"family": "binomial"}),
    "poisson": (count, {"family": "poisson"}),
    "poisson, rare": (partial(count, base=-2), {"family": "poisson"}),
    "gamma": (amount, {"family": "gamma"}),
    "median": (partial(quantile, q=0.5), {"q": 0.5}),
    "quantile 0.9": (partial(quantile, q=0.9), {"q": 0.9}),
}
CASES = {f"normal: {name}": (make, normal, {}) for name, make in DESIGNS.items()}
CASES["normal, quiet: logger, no memory"] = (
    DESIGNS["logger, no memory"],
    partial(normal, sd=0.05),
    {},
)
CASES["poisson, one count an hour"] = (
    partial(logger, rho=0, days=1, daily=24),
    partial(count, base=3),
    {"family": "poisson"},
)
CASES |= {
    f"{name}: {design}": (DESIGNS[design], *law)
    for name, law in LAWS.items()
    for design in ("independent", "logger, 0.7", "trials, 8 directions")
}


def peaks(curve: Floats) -> int:
    """How many peaks stand out by a twentieth of the curve's range."""
    from_lowest = np.roll(curve, -curve.argmin())
    closed = np.append(from_lowest, from_lowest[0])
    return len(find_peaks(closed, prominence=np.ptp(curve) / 20)[0])


def judge(
    case: str, truth: Callable, rng: Generator, rivals: int = 11
) -> tuple[float, ...]:
    """The error, the false peaks, the coverage and the note for one sample."""
    design, law, options = CASES[case]
    x, noise = design(rng)
    estimate = ck.local_quantile if "q" in options else ck.local_regression
    fit = estimate(x, law(truth(x), noise)[1], quiet=True, **options)
    at = GRID[:: 12 if "8 dir" in case else 8 if "12 nudged" in case else 1]
    target = law(truth(at), 0 * at)[0]
    low, high = fit.interval(at)
    covered, noted = np.mean((low <= target) & (target <= high)), bool(fit.rows.note)

    def curve(kappa: Any) -> Any:
        other = estimate(x, fit.y, kappa=kappa, quiet=True, **options)
        return other.predict(at) if "q" in options else other.curve(at)[0]

    errors = [np.mean((curve(k) - target) ** 2) for k in np.geomspace(1, 400, rivals)]
    own = curve(fit.kappa)
    ratio = np.mean((own - target) ** 2) / min(errors)
    return np.log(max(ratio, 1)), peaks(own) - peaks(target), covered, noted


def false_notes(samples: int) -> None:
    """Print how often independent errors draw a note, under each law in turn."""
    laws = [normal, partial(normal, sd=0.05), *(law for law, _ in LAWS.values())]
    print("\n| Independent errors | Noted |\n|---|--:|")
    for name in DESIGNS:
        if name in ("independent", "sorted") or "no memory" in name or "trials" in name:
            rng, noted = np.random.default_rng(1), []
            for k in range(samples):
                x, noise = DESIGNS[name](rng)
                y = laws[k // 3 % len(laws)](TRUTHS[k % 3](x), noise)[1]
                noted.append(bool(ck.local_regression(x, y, 1).rows.note))
            print(f"| {name} | {np.mean(noted):.1%} |", flush=True)


def main(samples: int | str = 60, word: str = "") -> None:
    """Print the table."""
    print("| Rows | Error | Extra peaks | Covered | Noted |\n|---|--:|--:|--:|--:|")
    for case in CASES:
        if word in case:
            rng = np.random.default_rng(1)
            table = np.array([judge(case, TRUTHS[k % 3], rng) for k in range(int(samples))])
            error, _, covered, noted = table.mean(axis=0)
            cells = f"{np.exp(error):.2f} | {np.median(table[:, 1]):g} | {covered:.0%}"
            print(f"| {case} | {cells} | {noted:.0%} |", flush=True)
    if word in "false notes":
        false_notes(18 * int(samples))


if __name__ == "__main__":
    main(*sys.argv[1:])
