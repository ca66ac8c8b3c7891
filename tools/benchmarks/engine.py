"""Fitting and evaluating a kernel estimate at κ = 50, from a plain array."""

from collections.abc import Callable, Iterator

import numpy as np

import circkit as ck

from .harness import Row, peak_bytes, ticks

KAPPA = 50.0
GRID = np.linspace(-np.pi, np.pi, 512, endpoint=False)

Curve = tuple[np.ndarray, np.ndarray]


def _arviz(angles: np.ndarray) -> Curve:
    import arviz

    return arviz.kde(angles, circular=True, bw=KAPPA, grid_len=512)


def _kdepy(angles: np.ndarray) -> Curve:
    from KDEpy import FFTKDE

    # KDEpy knows only the line, so the data are laid out three times.
    tiled = np.concatenate([angles - 2 * np.pi, angles, angles + 2 * np.pi])
    grid = np.linspace(-4 * np.pi, 4 * np.pi, 2049)
    values = 3 * FFTKDE(bw=KAPPA**-0.5).fit(tiled).evaluate(grid)
    return grid[768:1280], values[768:1280]


def _against(
    name: str, peer: Callable[[np.ndarray], Curve], angles: np.ndarray, target: float
) -> Row:
    case = f"Speed against {name}, 10⁶ angles"
    try:
        x, values = peer(angles)
    except ImportError:
        return Row(case, None, note="needs the `benchmark` extra")
    exact = ck.kde(angles, KAPPA).pdf(x)
    error = np.abs(values - exact).max() / exact.max()
    # Taking turns gives both the same state of the machine.
    works = (lambda: ck.kde(angles, KAPPA).pdf(GRID)), (lambda: peer(angles))
    ours, theirs = np.min([[ticks(work, 2) for work in works] for _ in range(9)], axis=0)
    note = f"{name}: {theirs:.2g} ticks, with an error of {error:.0e} of the peak"
    return Row(case, theirs / ours, "×", at_least=target, note=note)


def run() -> Iterator[Row]:
    """Yield the rows of this area."""
    rng = np.random.default_rng(1)
    large = rng.vonmises(1.0, 2.0, 10**7)
    angles, pairs = large[: 10**6], large[: 2 * 10**6].reshape(-1, 2)

    circle = ticks(lambda: ck.kde(angles, KAPPA).pdf(GRID), repeats=9)
    yield Row("10⁶ angles, on 512 points", circle, at_most=4)
    yield _against("ArviZ", _arviz, angles, 1.5)
    yield _against("KDEpy", _kdepy, angles, 1)

    square = np.stack(np.meshgrid(GRID[::4], GRID[::4]), axis=-1)
    torus = ticks(lambda: ck.kde(pairs, KAPPA).pdf(square), repeats=3)
    yield Row("10⁶ points on the 2-torus, on a 128² grid", torus, at_most=12)

    def fit_large() -> None:
        ck.kde(large, KAPPA).pdf(GRID)

    yield Row("Time for 10⁷ angles over 10⁶", ticks(fit_large) / circle, "×", at_most=12)
    extra = peak_bytes(fit_large) / large.nbytes
    yield Row("Extra memory for 10⁷ angles over the input's", extra, "×", at_most=3)
