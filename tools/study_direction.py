"""Print the tables of level, power and coverage in docs/direction.md and docs/times.md.

Run as ``python tools/study_direction.py [level] [power] [samples] [mean] [activity]``.
"""

import sys
import warnings
from collections.abc import Callable, Iterator

import numpy as np
from scipy.signal import lfilter
from scipy.special import ndtr

import circkit as ck
from circkit.distributions import Density, benchmark

TURN = 2 * np.pi
GRID = np.linspace(0, TURN, 4001)
Table = Iterator[list[str]]
Rng = np.random.Generator


def plain(truth: Density, n: int, rng: Rng) -> ck.Angles:
    """Independent rows."""
    return ck.Angles(truth.sample(n, rng))


def rounded(truth: Density, n: int, rng: Rng, step: float = 45) -> ck.Angles:
    """Rounded, without saying so."""
    return ck.Angles(step * np.round(np.degrees(truth.sample(n, rng)) / step), "degrees")


def counted(truth: Density, n: int, rng: Rng) -> ck.Angles:
    """A table of counts for sixteen points."""
    values, counts = np.unique(
        rounded(truth, n, rng, 22.5).values % 360, return_counts=True
    )
    return ck.Angles(values, "degrees", counts=counts)


def weighted(truth: Density, n: int, rng: Rng) -> ck.Angles:
    """With exponential weights."""
    return ck.Angles(truth.sample(n, rng), weights=rng.exponential(size=n))


def visits(truth: Density, n: int, rng: Rng, stated: bool = False) -> ck.Angles:
    """Each of n visits gives about eight photographs, about 15 seconds apart."""
    visit = np.repeat(np.arange(n), rng.geometric(1 / 8, n))
    elapsed = np.cumsum(rng.exponential(15 * TURN / 86400, len(visit)))
    elapsed -= elapsed[np.searchsorted(visit, visit)]
    times = (truth.sample(n, rng)[visit] + elapsed) % TURN
    return ck.Angles(times, groups=visit if stated else None)


def logger(truth: Density, n: int, rng: Rng) -> ck.Angles:
    """In time order: an AR(1) process with ρ = 0.9, through the truth's quantiles."""
    z = lfilter([np.sqrt(1 - 0.9**2)], [1, -0.9], rng.normal(size=n + 200))[200:]
    return ck.Angles(np.interp(ndtr(z), truth.cdf(GRID), GRID))


KINDS: dict[str, tuple[Callable[..., ck.Angles], int]] = {
    "10 independent": (plain, 10),
    "100 independent": (plain, 100),
    "1,000 independent": (plain, 1000),
    "20 rounded to 45°": (rounded, 20),
    "100 rounded to 45°": (rounded, 100),
    "1,000 rounded to 45°": (rounded, 1000),
    "500 counted at 16 points": (counted, 500),
    "100 weighted": (weighted, 100),
    "100 visits, as `groups=`": (lambda *given: visits(*given, stated=True), 100),
    "100 visits, not stated": (visits, 100),
    "2,000 from a logger": (logger, 2000),
}


def percent(outcomes: list, digits: int = 0) -> list[str]:
    """The mean of each column, in per cent."""
    shares = np.atleast_1d(100 * np.mean(outcomes, axis=0))
    return [f"{share:.{digits}f}" for share in shares]


def rejections(x: ck.Angles, rng: Rng) -> list[bool]:
    """What each test of uniformity says at 5%."""
    tests = [{"resamples": 99, "rng": rng}, {"method": "rayleigh"}, {"method": "watson"}]
    return [
        ck.uniformity_test(x, **each).pvalue <= 0.05 for each in [*tests, {"toward": 0}]
    ]


def level() -> Table:
    """Rejections among 2,000 uniform samples."""
    yield ["Rows", "smooth", "Rayleigh", "Watson", "V"]
    for name, (make, n) in KINDS.items():
        rng = np.random.default_rng(1)
        outcomes = [rejections(make(ck.Uniform(), n, rng), rng) for _ in range(2000)]
        yield [name, *percent(outcomes, 1)]


def power() -> Table:
    """Rejections among 500 samples of 50."""
    yield ["Truth", "smooth", "Rayleigh", "Watson", "V"]
    truths = {name: benchmark(name) for name in ("M7", "M11", "M14")}
    for name, truth in ({"vM(0, 0.5)": ck.VonMises(0, 0.5)} | truths).items():
        rng = np.random.default_rng(2)
        yield [name, *percent([rejections(plain(truth, 50, rng), rng) for _ in range(500)])]


def samples() -> Table:
    """Rejections among 600 sets of three samples from M8, of n, n and 2n."""
    yield ["Rows", "k samples"]
    truth = benchmark("M8")
    for name, (make, n) in KINDS.items():
        rng, outcomes = np.random.default_rng(3), []
        for _ in range(600):
            three = [make(truth, size, rng) for size in (n, n, 2 * n)]
            outcomes.append(ck.k_sample_test(three, resamples=39, rng=rng).pvalue <= 0.05)
        yield [name, *percent(outcomes, 1)]


def mean() -> Table:
    """Coverage in 500 samples, each from a von Mises density with a random mean."""
    yield ["Rows", "κ = 0.5", "κ = 2", "κ = 30"]
    for name, (make, n) in KINDS.items():
        rng, outcomes = np.random.default_rng(4), np.empty((500, 3))
        for (row, column), _ in np.ndenumerate(outcomes):
            mu = rng.uniform(0, TURN)
            x = make(ck.VonMises(mu, (0.5, 2, 30)[column]), n, rng)
            low, high = np.multiply(x.mean_interval(), x.unit.scale)
            outcomes[row, column] = (mu - low) % TURN <= ((high - low) % TURN or TURN)
        yield [name, *percent(list(outcomes))]


def activity() -> Table:
    """Coverage in 100 samples, and in brackets the interval's mean width."""
    truths = [benchmark(name) for name in ("M1", "M2", "M7", "M13")]
    levels = [min(1 / (TURN * truth.pdf(GRID).max()), 1) for truth in truths]
    yield ["Rows", *(f"{true:.2f}" for true in levels)]
    for name, (make, n) in KINDS.items():
        if n < 100 or make in (counted, weighted):
            continue
        rng, cells = np.random.default_rng(5), []
        for truth, true in zip(truths, levels, strict=True):
            found = [ck.activity_level(make(truth, n, rng), rng=rng) for _ in range(100)]
            low, high = np.transpose([tuple(each) for each in found])
            covered = np.mean((low <= true) & (true <= high + 1e-9))
            cells.append(f"{100 * covered:.0f} ({np.mean(high - low):.2f})")
        yield [name, *cells]


if __name__ == "__main__":
    warnings.simplefilter("ignore", ck.CircularWarning)
    tables = {each.__name__: each for each in (level, power, samples, mean, activity)}
    for asked in sys.argv[1:] or tables:
        print()
        for cells in tables[asked]():
            print(f"| {' | '.join(cells)} |", flush=True)
