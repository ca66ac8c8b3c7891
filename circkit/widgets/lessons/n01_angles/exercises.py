"""Exercises for "Why angles are different"."""

import numpy as np

import circkit as ck

from ..checker import Exercise

_BEDTIMES = [22.5, 23.0, 23.75, 0.5, 1.5]
_SAMPLES = [[350, 10], [0, 90], [10, 100, 190, 280], [200, 215, 290]]


def _share_from_the_south(kappa: float) -> float:
    fit = ck.kde(ck.datasets.angles("wind"), kappa)
    return fit.cdf(195) - fit.cdf(165)


bedtime = Exercise(
    solve=lambda: ck.Angles(_BEDTIMES, "hours").mean(),
    period=24,
    atol=0.02,
    hint=[
        "Midnight is a seam, so you need the circular mean. An hour is 2π/24 radians.",
        "In decimal hours, 22:30 is 22.5 and 00:30 is 0.5.",
        "Give the five numbers to ck.Angles with unit='hours', and take its mean().",
    ],
    praise="That is just before midnight, in the middle of the five.",
    mistakes=[
        (
            14.25,
            "That is the ordinary average, in the early afternoon. Midnight is a seam.",
        ),
        (23.67, "Check the minutes: 22:30 is 22.5 hours, not 22.3."),
    ],
)

arrow_length = Exercise(
    solve=lambda: [ck.Angles(angles, "degrees").resultant_length() for angles in _SAMPLES],
    probe=lambda function: [function(np.array(angles, float)) for angles in _SAMPLES],
    atol=1e-6,
    hint=[
        "Each angle is an arrow with two parts, a cosine and a sine.",
        "Convert to radians. Then average the cosines, and average the sines.",
        "The length is the square root of the sum of the two averages' squares.",
    ],
    praise="For 10°, 100°, 190° and 280° it is 0: the arrows cancel, and there is no mean.",
    mistakes=[
        (
            lambda angles: np.hypot(np.cos(angles).mean(), np.sin(angles).mean()),
            "np.cos and np.sin expect radians. Convert with np.radians first.",
        ),
        (
            lambda angles: abs(np.exp(1j * np.radians(angles)).sum()),
            "That is the length of the sum. Divide by the number of angles.",
        ),
    ],
)

sea_breeze = Exercise(
    solve=lambda: [_share_from_the_south(kappa) for kappa in (2, 50)],
    rtol=0.005,
    hint=[
        "Due south is 180°. Between which two directions is the arc?",
        "The area between two angles is the difference of two values of cdf.",
        "For each κ, make fit = ck.kde(jfk, kappa), and take fit.cdf(195) - fit.cdf(165).",
    ],
    praise="The data's own share is 0.146. Smoothing moves probability off a peak, and "
    "the wider the kernel, the more it moves. That is bias, the subject of notebook 3.",
    mistakes=[([0.00314, 0.00495], "Those are heights. A probability is an area.")],
)
