"""Exercises for "Regression"."""

from collections.abc import Callable
from typing import Any

import numpy as np

import circkit as ck

from ..checker import Exercise

_THETA = np.array([0.1, 0.5, 1.4, 2.2, 3.0, 4.1, 5.2, 6.1])
_Y = np.array([2.0, 3.0, 5.0, 4.0, 1.0, 0.0, 2.0, 1.0])
_CASES = [(0.0, 2.0), (2.0, 5.0), (6.2, 10.0)]


def _strongest_wind() -> float:
    wind = ck.datasets.load("wind").query("station == 'JFK'").dropna()
    fit = ck.local_regression(wind.direction, wind.speed, 30, unit="compass")
    return float(fit.predict(np.arange(360)).argmax())


def _chances_of_stopping() -> np.ndarray:
    wind = ck.datasets.load("wind").query("station == 'JFK'").dropna()
    fit = ck.local_regression(
        wind.direction, wind.speed > 20, 30, unit="compass", family="binomial"
    )
    return np.asarray(fit.predict([315, 135]))


def _on_the_cases(function: Callable[..., Any]) -> list[Any]:
    return [function(x, _THETA.copy(), _Y.copy(), kappa) for x, kappa in _CASES]


def _left_out_error(kappa: float) -> float:
    ozone = ck.datasets.load("ozone")
    fit = ck.local_regression(ozone.direction, ozone.ozone, kappa, unit="compass")
    own = fit.equivalent_kernel(ozone.direction).diagonal()
    return float(np.mean((fit.residuals / (1 - own)) ** 2))


strongest_wind = Exercise(
    solve=_strongest_wind,
    period=360,
    atol=4,
    hint=[
        "The direction is the angle, and the speed is the response.",
        "Fit with ck.local_regression, and predict at every degree, np.arange(360).",
        "argmax() gives the position of the largest prediction, which here is its "
        "direction.",
    ],
    praise="The north-westerlies are the strongest, though the south wind is more common.",
    mistakes=[
        (187, "That is where the wind comes from most often. Smooth the speeds instead."),
        (15.2, "That is the speed. The question asks for its direction."),
    ],
)

local_mean = Exercise(
    solve=lambda: _on_the_cases(
        lambda x, theta, y, kappa: ck.local_regression(theta, y, kappa, degree=0).predict(x)
    ),
    probe=_on_the_cases,
    rtol=1e-6,
    hint=[
        "Follow the table of three flights: first a weight for each row.",
        "The weights are np.exp(kappa * np.cos(theta - x)).",
        "Divide the sum of weights × y by the sum of the weights.",
    ],
    praise="The kernel's constant cancels, so no Bessel function is needed.",
    mistakes=[
        (
            lambda x, theta, y, kappa: np.mean(np.exp(kappa * np.cos(theta - x)) * y),
            "Divide by the sum of the weights, not by the number of observations.",
        ),
        (
            lambda x, theta, y, kappa: np.mean(np.exp(kappa * (np.cos(theta - x) - 1)) * y),
            "Divide by the sum of the weights, not by the number of observations.",
        ),
        (
            lambda x, theta, y, kappa: np.average(
                y, weights=np.exp(-kappa * (theta - x) ** 2 / 2)
            ),
            "A normal curve has a seam: it puts 6.1 far from 0. Use the cosine.",
        ),
    ],
)

left_out = Exercise(
    solve=lambda: _left_out_error(2),
    hint=[
        "First find each row's weight in its own estimate.",
        "Row i of smog.equivalent_kernel(ozone.direction) is for the estimate at row i, "
        "so the own weights are its .diagonal().",
        "Divide smog.residuals by 1 minus those, then square, then average.",
    ],
    praise="The plain mean squared residual is only 384: rows help to fit themselves.",
    mistakes=[
        (384, "Those residuals still include each row's pull on its own fit."),
        (449, "Divide each residual first, and square it afterwards."),
    ],
)

crane = Exercise(
    solve=_chances_of_stopping,
    hint=[
        "What is the response? It is a yes or a no for each hour.",
        'Give wind.speed > 20 as y, with unit="compass" and family="binomial".',
        "predict([315, 135]) gives the two probabilities.",
    ],
    praise="The mean speed is under 20 from every side, so it could not have told you.",
    mistakes=[
        ([-1.47, -4.05], "Those are log odds. The question asks for probabilities."),
        ([0.188, 0.01746], 'That is a plain local line. Add family="binomial".'),
    ],
)
