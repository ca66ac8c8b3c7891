"""Exercises for "Local likelihood"."""

from functools import cache

import numpy as np

import circkit as ck

from ..checker import Exercise

_ANGLES = np.array([-0.9, -0.3, 0.1, 0.2, 0.8, 2.0])
_CASES = [(0.0, 4.0), (1.0, 4.0), (-1.5, 10.0)]  # x and κ


def _closed_p1(
    x: float, angles: np.ndarray, kappa: float, method: str = "p1_closed"
) -> float:
    return ck.local_likelihood(angles, kappa, method=method, normalize=False).pdf(x)


@cache
def _chosen(stray: bool) -> float:
    angles = ck.VonMises(0, 5).sample(200, rng=1)
    return float(ck.local_likelihood(np.append(angles, [2.5] * stray)).kappa)


peak = Exercise(
    solve=lambda: 0.30 / np.sqrt(10 * 0.064),
    hint=[
        "Q0 has three factors. What is the second when m = 0?",
        "It is 1, which leaves M0 / √(κv).",
    ],
    praise="The data are narrower than the kernel, so there must be a peak here that the "
    "kernel has flattened. Q0 raises it by a quarter.",
    mistakes=[
        (0.30 / (10 * 0.064), "Take the square root of κv."),
        (0.30 * np.sqrt(10 * 0.064), "Divide by √(κv). At a peak, Q0 is above M0."),
    ],
)

local_line = Exercise(
    solve=lambda: [_closed_p1(x, _ANGLES, kappa) for x, kappa in _CASES],
    probe=lambda function: [function(x, _ANGLES, kappa) for x, kappa in _CASES],
    rtol=1e-6,
    hint=[
        "Start from a copy of the function q0 above.",
        "Put 1/κ in the place of v, both in the exponent and under the root.",
    ],
    praise="This is method='p1_closed'. Its factor is never above 1, so P1 can only lower "
    "the slopes. The peaks rise afterwards, when the area is brought back to 1.",
    mistakes=[
        (
            lambda x, angles, kappa: _closed_p1(x, angles, kappa, "l0"),
            "That still has the data's v in the exponent. Replace it there too.",
        ),
        (
            lambda x, angles, kappa: (
                _closed_p1(x, angles, kappa, "p0")
                * (_closed_p1(x, angles, kappa) / _closed_p1(x, angles, kappa, "p0"))
                ** (1 / kappa**2)
            ),
            "The kernel's variance is 1/κ, and not κ. So the exponent is −κm²/2.",
        ),
        (
            lambda x, angles, kappa: _closed_p1(x, angles, kappa, "q0"),
            "That is still Q0. Replace v by 1/κ.",
        ),
    ],
)

stray = Exercise(
    solve=lambda: [_chosen(False), _chosen(True)],
    rtol=0.02,
    hint=[
        "ck.local_likelihood(data) chooses κ for Q0, and keeps it as .kappa.",
        "Call it first with `clean`, and then with np.append(clean, 2.5).",
    ],
    praise="Left out, the stray angle falls in a tail that a parabola makes very thin, and "
    "its log density is hugely negative. LCV widens the kernel for that one angle's sake. "
    "Try kappa='lscv', which takes no logs.",
    mistakes=[([26.2, 10.9], "Those are P0's. Use method='q0', which is the default.")],
)
