"""Exercises for the toolkit."""

import numpy as np

import circkit as ck

from ..checker import Exercise

_ANGLES = np.array([0.3, 1.0, 1.4, 4.0])
_FREQUENCIES = (1, 2, 5)


def _spread_of_the_length() -> float:
    # To first order, the length moves only with the arrows' parts along the mean.
    theta = ck.datasets.angles("turtles").radians
    along = np.cos(theta - np.angle(np.exp(1j * theta).mean()))
    return float(along.std() / np.sqrt(len(theta)))


moment = Exercise(
    solve=lambda: [np.exp(1j * j * _ANGLES).mean() for j in _FREQUENCIES],
    probe=lambda function: [function(_ANGLES.copy(), j) for j in _FREQUENCIES],
    rtol=1e-6,
    hint=[
        "Multiply the angles by j, turn each into an arrow, and average the arrows.",
        "The arrows at the angles t are np.exp(1j * t). That 1j is i, not the frequency.",
    ],
    praise="Its length says how strong the wave is, and its direction is the shift.",
    mistakes=[
        (
            lambda theta, j: np.exp(1j * theta).mean() ** j,
            "That multiplies the angle of the mean. Multiply each angle, and then average.",
        ),
        (
            lambda theta, j: abs(np.exp(1j * j * theta).mean()),
            "That is the moment's length. Return the arrow itself.",
        ),
        (
            lambda theta, j: np.exp(1j * j * theta).sum(),
            "That is the sum of the arrows. A moment is their mean.",
        ),
        (
            lambda theta, j: np.exp(1j * theta).mean(),
            "That is always c₁. Python's 1j is i, so you still have to multiply by j.",
        ),
        (
            lambda theta, j: np.exp(j * theta).mean(),
            "The i is missing from the exponent. Python writes it as 1j.",
        ),
    ],
)

flat_error = Exercise(
    solve=lambda: (0.4**2 + 0.3**2) / np.pi,
    hint=[
        "Use Parseval's identity for a difference. What are the flat line's moments?",
        "They are all zero. Square each |φ_j|, add, and divide by π.",
    ],
    praise="You did not need to know where the crests are.",
    mistakes=[
        (0.25, "That is the sum of the squares. Now divide by π."),
        (0.156, "Square each moment first, and then add."),
        (0.2228, "Square each |φ_j| before you add."),
        (0.2387, "That is ∫f². In the difference, the flat parts cancel."),
    ],
)

length_error = Exercise(
    solve=_spread_of_the_length,
    rtol=0.1,  # a bootstrap's answer is itself a little random
    hint=[
        "Follow the code for the mean direction, with another statistic.",
        "Take resultant_length() of each resample, and then np.std of those.",
        "That is already the standard error. Do not divide it by a square root.",
    ],
    praise="The same three lines give a standard error for almost any statistic.",
    mistakes=[
        (0.497, "That is the length itself. How much does it vary between resamples?"),
        (0.0, "Draw with replacement, or every resample is the same."),
    ],
)
