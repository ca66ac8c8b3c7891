"""Local likelihood: fitting, normalising and choosing κ, from plain arrays."""

from collections.abc import Iterator

import numpy as np

import circkit as ck

from .harness import Row, ticks

GRID = np.linspace(-np.pi, np.pi, 512, endpoint=False)


def run() -> Iterator[Row]:
    """Yield the rows of this area."""
    rng = np.random.default_rng(1)
    angles = rng.vonmises(1.0, 2.0, 10**6)
    fixed = ticks(lambda: ck.local_likelihood(angles, 50).pdf(GRID), repeats=9)
    yield Row("Q0 at κ = 50, normalised, 10⁶ angles, on 512 points", fixed, at_most=10)

    proteins = ck.datasets.angles("ramachandran").values
    pairs = proteins[rng.choice(len(proteins), 10**4, replace=False)]

    def select(per_axis: bool) -> float:
        fit = ck.local_likelihood(pairs, unit="degrees", per_axis=per_axis, quiet=True)
        return fit.pdf([-60, -45])

    case = "Q0 with LCV, 10⁴ Ramachandran pairs"
    yield Row(case, ticks(lambda: select(False), repeats=2), at_most=500)
    yield Row(f"{case}, a κ for each axis", ticks(lambda: select(True), 1), at_most=500)

    some, blocks = angles[: 10**4], np.arange(10**4) // 25
    alone, grouped = (
        ticks(lambda g=groups: ck.local_likelihood(some, groups=g), 2)
        for groups in (False, blocks)
    )
    yield Row(
        "Q0 with LCV, 10⁴ angles: groups of 25 over none",
        grouped / alone,
        "times",
        at_most=3,
    )

    for method in ("q0", "auto", "p2"):
        time = ticks(
            lambda m=method: ck.local_likelihood(angles[:500], method=m).pdf(GRID), 2
        )
        yield Row(f"`method={method!r}` with LCV, 500 angles", time)
