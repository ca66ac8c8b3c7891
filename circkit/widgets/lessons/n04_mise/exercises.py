"""Exercises for "Exact and asymptotic MISE"."""

import numpy as np

import circkit as ck

from ..checker import Exercise

_CASES = [(ck.VonMises(0, 1), 50), (ck.VonMises(0, 6), 2000)]


def _first_size_within_a_tenth() -> int:
    truth = ck.VonMises(0, 1)

    def excess(n: int) -> float:
        kappa = ck.optimal_kappa(truth, n)
        return ck.amise(truth, n, kappa).total / ck.mise(truth, n, kappa).total - 1

    return next(10**power for power in range(1, 9) if excess(10**power) < 0.1)


larger_sample = Exercise(
    solve=lambda: 20 * (6400 / 200) ** (2 / 5),
    hint=[
        "You need not know the density. Only the ratio of the two sample sizes matters.",
        "The sample is 32 times as large, and κ grows as n to the power 2/5.",
    ],
    praise="It took 32 times the data to halve the width of the bumps.",
    mistakes=[
        (40, "The power 1/5 is for the width, 1/√κ. Square it for κ."),
        (640, "That has κ growing as fast as n. It grows as a smaller power."),
        (320, "The power 4/5 is for the error. For κ it is 2/5."),
    ],
)

asymptotic_kappa = Exercise(
    solve=lambda: [ck.optimal_kappa(truth, n, asymptotic=True) for truth, n in _CASES],
    probe=lambda function: [function(truth, n) for truth, n in _CASES],
    rtol=1e-3,
    hint=[
        "What are the sizes of the moments of f″? Differentiate twice.",
        "They are j² |φ_j|, with no flat part. So R(f″) is the sum of j⁴ |φ_j|², over π.",
        "Sum over j = np.arange(1, 200), and put the result in (2 √π n R)^(2/5).",
    ],
    praise="The weight j⁴ is why a little fine detail can dominate R(f″).",
    mistakes=[
        (
            lambda truth, n: (2 * np.sqrt(np.pi) * n * truth.roughness(1)) ** 0.4,
            "Two derivatives multiply a moment by j². Its square then has j⁴.",
        ),
        (
            lambda truth, n: (np.sqrt(np.pi) * n * truth.roughness(2)) ** 0.4,
            "A factor of 2 is missing. If you sum over positive j only, divide by π.",
        ),
        (
            lambda truth, n: (
                (2 * np.sqrt(np.pi) * n * (truth.roughness(2) + 1 / (2 * np.pi))) ** 0.4
            ),
            "The flat line has no curvature, so its 1/(2π) is not part of R(f″).",
        ),
    ],
)

large_enough = Exercise(
    solve=_first_size_within_a_tenth,
    hint=[
        "Try each n in turn. The best κ is ck.optimal_kappa(gentle, n).",
        "At that κ, divide ck.amise(...).total by ck.mise(...).total. Stop below 1.1.",
    ],
    praise="Even for this gentlest of densities. The part of the variance that the formula "
    "drops, R(f)/n, shrinks only a little faster than the parts it keeps.",
    mistakes=[
        (10, "The formula's κ is good that early. The question is about its error."),
        (10_000, "Close, but there the formula is still 14% too high."),
    ],
)

at_a_peak = Exercise(
    solve=lambda: [-3 / (2 * 25), np.sqrt(0.5 * np.sqrt(25 / np.pi) / (2 * 200))],
    hint=[
        "The bias needs the curvature and κ. The variance needs the height, κ and n.",
        "They are f″/(2κ) and f √κ / (2 √π n). Then take the root of the variance.",
    ],
    praise="The bias is as large as the noise, and no sample's scatter would reveal it.",
    mistakes=[
        ([-0.06, 0.003526], "The second is the variance. Take its square root."),
        ([0.06, 0.0594], "At a peak the estimate is too low, so its bias is negative."),
    ],
)
