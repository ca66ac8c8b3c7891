"""Exercises for "Kernels"."""

from collections.abc import Callable

import numpy as np

import circkit as ck

from ..checker import Exercise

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


shrunken_arrow = Exercise(
    solve=lambda: _turtles_length(2),
    rtol=0.005,
    hint=[
        "The mean arrow is the first moment. What does smoothing do to a moment?",
        "It multiplies c₁ by the kernel's γ₁. In the array c, c₁ is c[0].",
        "γ₁ is fit.kernel.coefficients(1, kappa=2).",
    ],
    praise="The direction stays, and the arrow shrinks. An estimate is always more spread "
    "out than its data, unless its kernel can be negative.",
    mistakes=[
        (0.497, "That is the data's own length. Now pass it through the filter."),
        (0.698, "That is γ₁. What does it multiply?"),
        (0.4716, "That is for κ = 10, the κ of `fit`. Give kappa=2."),
    ],
)

quiet_ripple = Exercise(
    solve=lambda: _first_kappa_with(36, 0.005),
    rtol=0.03,
    hint=[
        "A larger κ lets more of wave 36 through. Find where 2γ₃₆ passes 0.01.",
        "fit.kernel.coefficients(36, kappas) takes a whole array of κ.",
        "Or solve it by hand, with γ_j ≈ exp(-j²/(2κ)).",
    ],
    praise="A kernel about 5° wide, half the step of the rounding, is enough to hide it. "
    "circkit is stricter: its ceiling of 84.5 allows only 0.1%.",
    mistakes=[
        (140, "There γ₃₆ is 0.01. The series has a factor of 2 before each wave."),
        (84.5, "That is circkit's own ceiling, which allows a ripple of only 0.1%."),
    ],
)

fejer = Exercise(
    solve=lambda: [ck.kde(theta, m, kernel="fejer").pdf(0.7) for theta, m in _SAMPLES],
    probe=lambda function: [function(0.7, np.array(theta), m) for theta, m in _SAMPLES],
    atol=1e-8,
    hint=[
        "An estimate needs only the sample's moments and a filter, as in `by_waves`.",
        "Let j run from 1 to the order. Find c as we did for the turtles.",
        "Give by_waves the list [x], c and 1 - j / (order + 1).",
    ],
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

half_an_hour = Exercise(
    solve=lambda: (0.5 * np.pi / 12) ** -2,
    hint=[
        "The rule κ = 1/h² wants h in radians.",
        "A day of 24 hours is one turn, which is 2π radians.",
    ],
    praise="Half an hour is 7.5°. A κ has no unit, and so can be compared across data.",
    mistakes=[
        (4, "That has h in hours. The rule wants radians."),
        (1 / 7.5**2, "That has h in degrees. The rule wants radians."),
    ],
)
