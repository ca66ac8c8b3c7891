"""Exercises for "Kernels" and "Better kernels"."""

from collections.abc import Callable

import numpy as np

import circkit as ck

from ..checker import Exercise
from ..sampling import model

_J = np.arange(1, 200)
_SAMPLES = [([0.3, 1.0, 4.0], 1), ([0.1, 0.2, 2.5, 6.0], 4)]


def _first_kappa_with(frequency: int, share: float) -> float:
    kappas = np.geomspace(1, 1e4, 4000)
    return np.interp(share, ck.KERNELS["vonmises"].coefficients(frequency, kappas), kappas)


def _turtles_length(kappa: float) -> float:
    return abs(ck.kde(ck.datasets.angles("turtles"), kappa).moment(1))


def _fejer_by_waves(sign: int, taper: Callable[[np.ndarray, int], np.ndarray]) -> Callable:
    def estimate(x: float, theta: np.ndarray, order: int) -> float:
        j = np.arange(1, order + 1)
        waves = np.cos(np.outer(j, theta + sign * x)).mean(axis=1)
        return (1 + 2 * taper(j, order) @ waves) / (2 * np.pi)

    return estimate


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


shrunken_arrow = Exercise(
    solve=lambda: _turtles_length(2),
    rtol=0.005,
    hint="The length is |c₁|, and smoothing multiplies c₁ by the kernel's γ₁ at κ = 2.",
    praise="The direction stays, and the arrow shrinks. An estimate is always more spread "
    "out than its data, unless its kernel can be negative.",
    mistakes=[
        (0.497, "That is the data's own length. Now pass it through the filter."),
        (0.698, "That is γ₁. What does it multiply?"),
    ],
)

quiet_ripple = Exercise(
    solve=lambda: _first_kappa_with(36, 0.005),
    rtol=0.03,
    hint="Compute γ₃₆ for an array of κ, and find where 2γ₃₆ passes 0.01.",
    praise="A kernel about 5° wide, half the step of the rounding, is enough to hide it.",
    mistakes=[(140, "There γ₃₆ is 0.01. The series has a factor of 2 before each wave.")],
)

fejer = Exercise(
    solve=lambda: [ck.kde(theta, m, kernel="fejer").pdf(0.7) for theta, m in _SAMPLES],
    probe=lambda function: [function(0.7, np.array(theta), m) for theta, m in _SAMPLES],
    atol=1e-8,
    hint="Follow `by_waves`, with j from 1 to the order and γ = 1 - j / (order + 1).",
    praise="You have made a kernel from its coefficients alone. It is never negative, "
    "which is far from obvious, and it returns in notebook 6.",
    mistakes=[
        (
            _fejer_by_waves(-1, lambda j, order: 1 - j / order),
            "Divide by order + 1, so that the last wave still counts.",
        ),
        (
            _fejer_by_waves(1, lambda j, order: 1 - j / (order + 1)),
            "Your estimate is mirrored. The sample's moments have +ijθ, the waves -ijx.",
        ),
    ],
)

waves_to_keep = Exercise(
    solve=lambda: ck.optimal_kappa(model("heavy tails"), 500, kernel="dirichlet"),
    hint="Keep wave j while |φ_j|² = 0.8^(2j) is above 1/(n + 1).",
    praise="ck.optimal_kappa agrees. Each tenfold rise in n buys only five more waves.",
    mistakes=[
        (27, "The rule compares the square of |φ_j| with 1/(n + 1)."),
        (14, "Wave 14 is the first that falls short. How many come before it?"),
    ],
)

data_saved = Exercise(
    solve=_sample_to_match_twiced,
    rtol=0.03,
    hint="Find the twiced kernel's least MISE at n = 1000. Then raise n until the von "
    "Mises kernel's, at its own best κ for that n, is as low.",
    praise="That is more than the efficiency of 1.5 suggests, because MISE falls more "
    "slowly than 1/n.",
    mistakes=[(1500, "That would be right if the MISE fell as 1/n. It falls more slowly.")],
)

best_possible = Exercise(
    solve=lambda: _least_mise("M7", 100, "vonmises") / _mise_of("M7", 100, _ideal(100)),
    rtol=0.01,
    hint="Put the ideal γ_j into the sum for the MISE, and divide the von Mises kernel's "
    "least MISE by the result.",
    praise="The odd waves of this truth are all zero, and the ideal filter shuts them out. "
    "No ordinary kernel can, but if you know that data are axial, axial=True does.",
    mistakes=[(0.372, "That is upside down: the von Mises kernel's MISE goes on top.")],
)
