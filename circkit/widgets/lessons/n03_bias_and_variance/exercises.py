"""Exercises for "Bias and variance"."""

from collections.abc import Callable

import numpy as np

import circkit as ck

from ..checker import Exercise
from ..sampling import model

_TRUTH = model("two opposite peaks")
_PAIRS = [(ck.VonMises(1, 2), ck.VonMises(1.3, 3), 90), (ck.Uniform(), _TRUTH, 200)]


def _try_on_grids(function: Callable[..., float]) -> list[float]:
    grids = [np.linspace(0, 2 * np.pi, size, endpoint=False) for *_, size in _PAIRS]
    return [
        function(f.pdf(x), g.pdf(x)) for (f, g, _), x in zip(_PAIRS, grids, strict=True)
    ]


def _size_to_catch_up() -> float:
    target = ck.mise(_TRUTH, 100, ck.optimal_kappa(_TRUTH, 100)).total
    single = ck.mise(_TRUTH, 1, 100)
    return single.variance / (target - single.bias2)


more_data = Exercise(
    solve=lambda: ck.mise(_TRUTH, 400, 3).total,
    rtol=0.005,
    hint=[
        "Only one of the two parts depends on n.",
        "The variance is proportional to 1/n, and n is four times as large.",
    ],
    praise="Four times the work has removed only 5% of the error.",
    mistakes=[
        (0.00928, "You divided both parts by 4. The bias does not depend on n."),
        (0.03575, "The standard deviation halves, so the variance falls by more."),
    ],
)

squared_error = Exercise(
    solve=lambda: [ck.ise(f, g) for f, g, _ in _PAIRS],
    probe=_try_on_grids,
    rtol=1e-4,
    hint=[
        "An integral is a sum of heights times widths.",
        "The heights are the squared differences. How wide is the arc of one point?",
        "It is 2π divided by len(true).",
    ],
    praise="On a circle this plain sum is astonishingly accurate, as there are no ends.",
    mistakes=[
        (
            lambda fit, truth: np.mean((fit - truth) ** 2),
            "That is the average. An integral is the average times the length, 2π.",
        ),
        (
            lambda fit, truth: np.sum((fit - truth) ** 2),
            "Each point stands for a short arc. Multiply by its length.",
        ),
    ],
)

catching_up = Exercise(
    solve=_size_to_catch_up,
    rtol=0.002,  # admits the answer rounded up, but not one that leaves out the bias
    hint=[
        "First find your own MISE. That is her target.",
        "Her MISE is her squared bias + (her variance for n = 1)/n.",
        "ck.mise(truth, 1, 100) has both parts. Set that sum to the target, and solve.",
    ],
    praise="A κ that is far too large has cost more than half the data. With κ = 3, no n "
    "would do: its squared bias alone is three times the target.",
    mistakes=[
        (232.02, "Close, but you left out her squared bias. Take it off the target first."),
        (
            233,
            "Just too few. Her squared bias does not fall with n, so take it off the "
            "target first. Round up at the end.",
        ),
        (2.3355, "Your variance is for n = 100, so this answer is in hundreds."),
        (133.55, "That is how many more she needs. Give her whole sample."),
    ],
)
