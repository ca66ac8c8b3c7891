"""Score the defaults on rows as instruments write them, and print docs/rows.md's tables.

Every case is drawn from known truths. "error" is the default's ISE over that of the best
κ for the same sample, as a geometric mean. "covered" is the share of the truth, weighted
by its density, that lies inside the default 95% interval.
"""

import argparse
import warnings
import zlib
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.signal import lfilter
from scipy.special import ndtr

import circkit as ck
from circkit.distributions import Density, benchmark
from circkit.rows import rows_of

TURN = 2 * np.pi
GRID = np.linspace(0, TURN, 360, endpoint=False)
Rng = np.random.Generator
Instrument = Callable[[Density, Rng], np.ndarray]


def independent(truth: Density, rng: Rng, n: int = 1000) -> np.ndarray:
    """Independent draws."""
    return truth.sample(n, rng=rng) % TURN


def autoregression(rng: Rng, rho: float, n: int) -> np.ndarray:
    """An AR(1) process of variance 1."""
    noise = rng.normal(size=n) * np.sqrt(1 - rho**2)
    return lfilter([1], [1, -rho], noise, zi=[rho * rng.normal()])[0]


def through_quantiles(truth: Density, z: np.ndarray) -> np.ndarray:
    """Standard normal values, mapped through the truth's quantiles."""
    edges = np.linspace(0, TURN, 4001)
    return np.interp(ndtr(z), truth.cdf(edges) - truth.cdf(0), edges)


def logger(truth: Density, rng: Rng, rho: float = 0.96, n: int = 4000) -> np.ndarray:
    """Readings in time order."""
    return through_quantiles(truth, autoregression(rng, rho, n))


def gusty(truth: Density, rng: Rng, n: int = 8000) -> np.ndarray:
    """Quick gusts on top of slow weather."""
    weather, gusts = (autoregression(rng, rho, n) for rho in (0.99, 0.3))
    return through_quantiles(truth, 0.6 * weather + 0.8 * gusts)


def stations(truth: Density, rng: Rng, count: int = 4, n: int = 2000) -> np.ndarray:
    """Neighbours that share their weather, with one record after another."""
    weather, *own = (autoregression(rng, 0.9, n) for _ in range(count + 1))
    return through_quantiles(truth, np.ravel(0.96 * weather + 0.28 * np.array(own)))


def trajectory(truth: Density, rng: Rng, step: float = 0.7, n: int = 4000) -> np.ndarray:
    """A Metropolis walk, which lingers in each peak and often stands still."""
    heights = truth.pdf(np.arange(3600) * TURN / 3600).tolist()
    walk = [float(independent(truth, rng, 1)[0])]
    for move, luck in zip(rng.normal(0, step, n - 1), rng.random(n - 1), strict=True):
        here, there = walk[-1], (walk[-1] + move) % TURN
        old, new = (heights[int(x * 3600 / TURN) % 3600] for x in (here, there))
        walk.append(there if luck * old < new else here)
    return np.array(walk)


def interleaved(truth: Density, rng: Rng, strands: int = 5) -> np.ndarray:
    """Several loggers that write in turn."""
    return np.column_stack([logger(truth, rng, 0.9, 800) for _ in range(strands)]).ravel()


def camera(
    truth: Density,
    rng: Rng,
    visits: int = 200,
    photos: float = 8,
    seconds: float = 15,
    days: int = 100,
) -> np.ndarray:
    """Each visit gives a skewed number of photographs, and the file is in time order."""
    sizes = rng.geometric(1 / photos, visits)
    starts = independent(truth, rng, visits) + TURN * rng.integers(days, size=visits)
    waits = np.cumsum(rng.exponential(seconds * TURN / 86400, sizes.sum()))
    waits -= np.repeat(waits[np.cumsum(sizes) - sizes], sizes)
    return np.sort(np.repeat(starts, sizes) + waits) % TURN


def copied(truth: Density, rng: Rng, times: int = 10, n: int = 200) -> np.ndarray:
    """A join has repeated every row."""
    return np.repeat(independent(truth, rng, n), times)


def rounded(truth: Density, rng: Rng, points: int = 36, n: int = 2000) -> np.ndarray:
    """Rounded to so many points in a turn."""
    return to_lattice(independent(truth, rng, n), points)


def nudged(truth: Density, rng: Rng, points: int = 36, degrees: float = 0.5) -> np.ndarray:
    """Rounded, and then each corrected by a little."""
    return (
        rounded(truth, rng, points, 3000) + np.radians(rng.normal(0, degrees, 3000))
    ) % TURN


def favouring(truth: Density, rng: Rng, share: float = 0.3) -> np.ndarray:
    """Sixteen compass points, but some observers use only the main eight."""
    angles = independent(truth, rng, 2000)
    return np.where(rng.random(2000) < share, to_lattice(angles, 8), to_lattice(angles, 16))


def late(truth: Density, rng: Rng, minutes: float = 1) -> np.ndarray:
    """Logged on the hour, but late."""
    return (
        rounded(truth, rng, 24, 3000) + rng.exponential(minutes * TURN / 1440, 3000)
    ) % TURN


def components(
    truth: Density, rng: Rng, decimals: int = 0, points: int = 0, scale: float = 4
) -> np.ndarray:
    """Stored as rounded u and v, and turned back."""
    theta = rounded(truth, rng, points, 5000) if points else independent(truth, rng, 5000)
    wind = (1 + scale * rng.weibull(2, 5000)) * np.exp(1j * theta)
    return np.angle(wind.round(decimals)) % TURN


def events(truth: Density, rng: Rng, days: int = 100, n: int = 1000) -> np.ndarray:
    """Independent events, in the order in which they happened."""
    return np.sort(independent(truth, rng, n) + TURN * rng.integers(days, size=n)) % TURN


def loosely(truth: Density, rng: Rng) -> np.ndarray:
    """Independent events, in the order in which they were reported, up to hours later."""
    times = independent(truth, rng, 3000) + TURN * rng.integers(30, size=3000)
    return times[np.argsort(times + rng.exponential(0.3, 3000))] % TURN


def by_rank(angles: np.ndarray) -> np.ndarray:
    """Spelled out from a table of counts that lists the commonest value first."""
    values, counts = np.unique(angles, return_counts=True)
    return np.repeat(values[np.argsort(-counts)], np.sort(counts)[::-1])


def clusters(_: Density, rng: Rng, count: int = 3, size: int = 200) -> np.ndarray:
    """Von Mises clusters of any width, joined end to end."""
    shapes = zip(rng.uniform(0, TURN, count), 10 ** rng.uniform(0, 2.5, count), strict=True)
    parts = [rng.vonmises(*shape, rng.integers(size // 2, 2 * size)) for shape in shapes]
    return np.concatenate(parts) % TURN


def needles(truth: Density, rng: Rng, count: int = 1, kappa: float = 5000) -> np.ndarray:
    """A third of the rows lie in needles that are real."""
    tips = rng.vonmises(rng.choice(rng.uniform(0, TURN, count), 500), kappa)
    return rng.permutation(np.append(independent(truth, rng), tips)) % TURN


def to_lattice(angles: np.ndarray, points: int) -> np.ndarray:
    """Round to so many points in a turn."""
    return np.round(angles * points / TURN) % points * TURN / points


def shuffled(instrument: Instrument) -> Instrument:
    """The same rows in a random order."""
    return lambda truth, rng: rng.permutation(instrument(truth, rng))


def then(instrument: Instrument, change: Callable[[np.ndarray], np.ndarray]) -> Instrument:
    """The same rows, changed."""
    return lambda truth, rng: change(instrument(truth, rng))


DEPENDENT: dict[str, Instrument] = {
    "logger, ρ = 0.6": partial(logger, rho=0.6, n=1000),
    "logger, ρ = 0.9, 500 rows": partial(logger, rho=0.9, n=500),
    "logger, ρ = 0.96": logger,
    "logger, ρ = 0.99": partial(logger, rho=0.99, n=10_000),
    "logger, rounded to 10°": then(logger, partial(to_lattice, points=36)),
    "five loggers, interleaved": interleaved,
    "four stations, one after another": stations,
    "gusts on slow weather": gusty,
    "Metropolis walk": trajectory,
    "camera, 200 visits of 8": camera,
    "camera, 30 visits of 15": partial(camera, visits=30, photos=15, seconds=3),
    "camera, 8 visits of 10": partial(camera, visits=8, photos=10),
    "camera, 2,000 visits of 5": partial(camera, visits=2000, photos=5),
    "camera, 200 visits, 2 min apart": partial(camera, seconds=120),
    "camera, shuffled": shuffled(camera),
    "camera, shuffled, visits of 2": shuffled(partial(camera, photos=2)),
    "camera, sorted, 2,000 visits": then(partial(camera, visits=2000, photos=5), np.sort),
    "camera, shuffled, to the minute": then(
        shuffled(camera), partial(to_lattice, points=1440)
    ),
    "10 copies": copied,
    "2 copies, shuffled": shuffled(partial(copied, times=2)),
    "5 copies, shuffled, to 1°": then(
        shuffled(partial(copied, times=5)), partial(to_lattice, points=360)
    ),
}
ROUNDED: dict[str, Instrument] = {
    "8 points": partial(rounded, points=8),
    "8 points, 200 rows": partial(rounded, points=8, n=200),
    "12 points": partial(rounded, points=12),
    "16 points": partial(rounded, points=16),
    "16 points, favouring 8": favouring,
    "36 points": rounded,
    "16 points, nudged by 2°": partial(nudged, points=16, degrees=2),
    "36 points, nudged by 0.5°": nudged,
    "36 points, nudged by 2°": partial(nudged, degrees=2),
    "hourly, 1 minute late": late,
    "hourly, 8 minutes late": partial(late, minutes=8),
    "36 points, then u and v to 0.1": partial(components, decimals=1, points=36),
    "u and v to 0.1": partial(components, decimals=1),
    "u and v whole, speed 4.5": components,
    "u and v whole, speed 10": partial(components, scale=10),
}
LOOK_ALIKES: dict[str, Instrument] = {
    **{f"{n} independent": partial(independent, n=n) for n in (30, 200, 2000, 50_000)},
    "sorted": then(independent, np.sort),
    "rounded to 1°": partial(rounded, points=360),
    "rounded to 10°, sorted": then(rounded, np.sort),
    **{
        f"events, {1000 // d} a day": partial(events, days=d)
        for d in (5, 20, 100, 300, 1000)
    },
    "2 clusters end to end": partial(clusters, count=2),
    "4 small clusters end to end": partial(clusters, count=4, size=25),
    "8 clusters end to end": partial(clusters, count=8),
    "a table by rank": lambda truth, rng: by_rank(rounded(truth, rng)),
    "events, loosely in order": loosely,
    "a needle": needles,
    "4 needles": partial(needles, count=4, kappa=2000),
    "κ = 500": lambda _, rng: rng.vonmises(1, 500, 1000),
}
TRUTHS = ["M2", "M7", "M8", "M9", "M11"]


def judge(angles: np.ndarray, truth: Density) -> tuple[float, float, int]:
    """The default's relative error, its coverage, and how many peaks too many it has."""
    fit, heights = ck.kde(angles), truth.pdf(GRID)
    kappas = np.append(np.geomspace(0.5, 500, 40), fit.kappa)
    errors = ck.ise_curve(fit.data, truth, kappas)
    low, high = fit.interval(GRID)
    covered = np.average((low <= heights) & (heights <= high), weights=heights)
    extra = len(fit.modes(min_height=0.05)) - len(truth.modes())
    return errors[-1] / errors.min(), covered, extra


def main() -> None:
    """Print a row for each kind of data."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=["dependent", "rounded", "look-alikes"])
    parser.add_argument("--samples", type=int, default=20, help="for each truth")
    parser.add_argument("--truths", nargs="+", default=TRUTHS)
    parser.add_argument("--only", default="", help="the cases whose names hold this")
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    warnings.simplefilter("ignore", ck.CircularWarning)
    cases = {"rounded": ROUNDED, "look-alikes": LOOK_ALIKES}.get(args.table, DEPENDENT)
    truths = [benchmark(name) for name in args.truths for _ in range(args.samples)]

    for name, instrument in cases.items():
        if args.only not in name:
            continue
        rng = np.random.default_rng([args.seed, zlib.crc32(name.encode())])
        samples = [ck.Angles(instrument(truth, rng)) for truth in truths]
        cells = [f"{np.mean([rows_of(x).kind is not None for x in samples]):.1%}"]
        if args.table != "look-alikes":
            runs = np.reshape(list(map(judge, samples, truths)), (-1, args.samples, 3))
            errors, covered = np.exp(np.log(runs[..., 0]).mean(1)), runs[..., 1].mean(1)
            cells += [
                f"{np.exp(np.log(errors).mean()):.2f} ({errors.max():.2f})",
                f"{covered.mean():.0%} ({covered.min():.0%})",
                f"{np.sum(np.median(runs[..., 2], axis=1) == 0)}",
            ]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
