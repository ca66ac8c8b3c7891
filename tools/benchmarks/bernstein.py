"""The Bernstein estimate, its comparator and the mixture fit, each choosing its order."""

from collections.abc import Iterator
from functools import partial

import circkit as ck

from .harness import Row, ticks


def run() -> Iterator[Row]:
    """Yield the rows of this area."""
    for name, shape in [("M2", "one mode"), ("M13", "three modes")]:
        angles = ck.distributions.benchmark(name).sample(10**4, rng=1)
        fit = partial(ck.bernstein, angles, quiet=True)
        case = f"Bernstein, order and origin selected, 10⁴ angles, {shape}"
        yield Row(case, ticks(fit, repeats=3), at_most=100, note=f"order {fit().order}")

    many = ck.distributions.benchmark("M13").sample(10**6, rng=1)
    time = ticks(partial(ck.bernstein, many, quiet=True), repeats=2)
    yield Row("Bernstein, order and origin selected, 10⁶ angles", time, at_most=100)

    for name, fit in [
        ("Trigonometric sum, order selected", partial(ck.nnts, angles)),
        ("Von Mises mixture, size selected", partial(ck.distributions.fit_mixture, angles)),
    ]:
        yield Row(f"{name}, 10⁴ angles", ticks(fit, repeats=3))
