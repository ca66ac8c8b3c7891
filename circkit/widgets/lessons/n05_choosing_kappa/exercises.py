"""Exercises for "Choosing κ"."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Literal

import numpy as np

import circkit as ck

from ..checker import Exercise

_ANGLES = np.array([0.2, 0.5, 0.9, 1.0, 2.4, 5.9])
_KAPPAS = (1.0, 4.0, 12.0)


def _kappas_for_turtles() -> list[float]:
    turtles = ck.datasets.angles("turtles")
    return [float(ck.select_kappa(turtles, method)) for method in ("taylor", "lcv")]


def _least_squares(
    own_bumps: bool, *, derivative: int = 0, summed: bool = False
) -> Callable[[np.ndarray, float], float]:
    def score(theta: np.ndarray, kappa: float) -> float:
        fit = ck.kde(theta, kappa)
        others = (ck.kde(np.delete(theta, i), kappa) for i in range(len(theta)))
        heights = fit.pdf(theta) if own_bumps else list(map(ck.Density.pdf, others, theta))
        height = np.sum(heights) if summed else np.mean(heights)
        return fit.roughness(derivative) - 2 * float(height)

    return score


@cache
def _kappas_for_february(first: Literal[False] | None) -> list[float]:
    wind = ck.datasets.load("wind").dropna(subset="direction")
    wind = wind[(wind.station == "JFK") & (wind.time.dt.month == 2)]
    angles = ck.Angles(wind.direction, "compass")
    return [
        float(ck.select_kappa(angles, "lcv", groups=groups, resolution=10, quiet=True))
        for groups in (first, wind.time.dt.day)
    ]


turtles = Exercise(
    solve=_kappas_for_turtles,
    rtol=0.01,
    hint=[
        "ck.select_kappa takes the data and a selector's name.",
        "The names are 'taylor' and 'lcv', and the result has an attribute kappa.",
    ],
    praise="The rule of thumb smooths more: the turtles that swim the other way shorten "
    "the mean arrow, so it takes the data to be more spread out than they are.",
    mistakes=[([4.83, 8.49], "The first is 'reference'. Taylor's own rule is 'taylor'.")],
)

least_squares = Exercise(
    solve=lambda: [_least_squares(False)(_ANGLES, kappa) for kappa in _KAPPAS],
    probe=lambda function: [function(_ANGLES.copy(), kappa) for kappa in _KAPPAS],
    rtol=1e-3,
    hint=[
        "There are two terms: the estimate's roughness, and twice a mean height.",
        "The first is ck.kde(theta, kappa).roughness().",
        "The heights are held_out(theta, kappa). Subtract twice their mean.",
    ],
    praise="Add ∫f², which κ cannot change, and this is an unbiased guess at the MISE.",
    mistakes=[
        (
            _least_squares(True),
            "Each point is being scored by an estimate that contains its own bump. Leave "
            "it out.",
        ),
        (
            _least_squares(False, summed=True),
            "You have added up the hidden heights. Take their mean.",
        ),
        (
            _least_squares(False, derivative=2),
            "roughness(2) is for the second derivative. For the estimate itself, call "
            "roughness() with no number.",
        ),
    ],
)

hours_or_days = Exercise(
    solve=lambda: _kappas_for_february(False),
    rtol=0.03,
    hint=[
        "Give ck.select_kappa the angles, ck.Angles(february.direction, 'compass'), and "
        "the selector's name, 'lcv'.",
        "groups=False makes ck.select_kappa leave out one row at a time.",
        "For whole days, give a label for each row: groups=february.time.dt.day.",
    ],
    praise="One hour's wind predicts the next hour's very well, so leaving out hours "
    "rewards detail that is only the weather of a few days. There are just 28 days.",
    mistakes=[
        ([38.3, 38.3], "The second κ needs groups=, with a label for each row."),
        ([2.16, 2.43], "For the first, circkit hid blocks of hours. Give groups=False."),
        ([22.0, 3.54], "Those are the default selector's. Ask for 'lcv'."),
    ],
)

# Older copies of the notebook ask the same under this name. Their solution gives no
# groups=False, so its first κ is for blocks of hours. That is not the student's fault.
_in_blocks = replace(hours_or_days, solve=lambda: _kappas_for_february(None))
whole_days = replace(
    hours_or_days,
    probe=lambda answer: hours_or_days.solve() if _in_blocks.check(answer) else answer,
    praise="If your two κ are alike, circkit hid blocks of hours for the first. Give it "
    f"groups=False to hide single hours. {hours_or_days.praise}",
)
