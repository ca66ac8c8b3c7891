"""Exercises for "Better kernels"."""

from collections.abc import Callable

import numpy as np

import circkit as ck

from ..checker import Exercise
from ..sampling import model

_J = np.arange(1, 200)


def _mise_of(truth: str, n: int, gamma: Callable[[np.ndarray], np.ndarray]) -> float:
    """The MISE of a filter that is given as a function of the truth's |φ_j|²."""
    power = abs(model(truth).moment(_J)) ** 2
    kept = gamma(power)
    return float(np.sum((1 - kept) ** 2 * power + kept**2 * (1 - power) / n) / np.pi)


def _least_mise(truth: str, n: float, kernel: str) -> float:
    kappa = ck.optimal_kappa(model(truth), n, kernel=kernel)
    return ck.mise(model(truth), n, kappa, kernel=kernel).total


def _sample_to_match_twiced() -> float:
    from scipy.optimize import brentq

    target = _least_mise("M3", 1000, "twiced")
    return brentq(
        lambda n: _least_mise("M3", n, "vonmises") - target, 1000, 5000, rtol=1e-5
    )


def _ideal(n: int) -> Callable[[np.ndarray], np.ndarray]:
    return lambda power: power / (power + (1 - power) / n)


waves_to_keep = Exercise(
    solve=lambda: ck.optimal_kappa(model("heavy tails"), 500, kernel="dirichlet"),
    hint=[
        "A wave is worth keeping whole if its signal is above its noise.",
        "Keep wave j while |φ_j|² = 0.8^(2j) is above 1/(n + 1).",
    ],
    praise="ck.optimal_kappa agrees. Each tenfold rise in n buys only five more waves.",
    mistakes=[
        (27, "The rule compares the square of |φ_j| with 1/(n + 1)."),
        (14, "Wave 14 is the first that falls short. How many come before it?"),
    ],
)

data_saved = Exercise(
    solve=_sample_to_match_twiced,
    rtol=0.03,
    hint=[
        "First find the twiced kernel's least MISE at n = 1000. That is the target.",
        "ck.optimal_kappa and ck.mise both take kernel='twiced'.",
        "Raise n until the von Mises kernel's MISE, at its best κ for that n, is as low.",
    ],
    praise="That is more than the efficiency of 1.5 suggests, because MISE falls more "
    "slowly than 1/n.",
    mistakes=[(1500, "That would be right if the MISE fell as 1/n. It falls more slowly.")],
)

best_possible = Exercise(
    solve=lambda: _least_mise("M7", 100, "vonmises") / _mise_of("M7", 100, _ideal(100)),
    rtol=0.01,
    hint=[
        "For j = 1 to 100, find each wave's signal |φ_j|² and its noise.",
        "The ideal γ_j is signal / (signal + noise). Put it into the sum for the MISE.",
        "Divide the von Mises kernel's least MISE by the result.",
    ],
    praise="The odd waves of this truth are all zero, and the ideal filter shuts them out. "
    "No ordinary kernel can. But if opposite directions mean the same, say so with "
    "ck.Angles(..., axial=True), and the estimate has no odd waves either.",
    mistakes=[
        (0.372, "That is upside down: the von Mises kernel's MISE goes on top."),
        (0.855, "Divide the sum over the waves by π, as in the MISE of notebook 3."),
    ],
)
