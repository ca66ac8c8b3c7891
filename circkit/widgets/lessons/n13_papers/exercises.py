"""Exercises for "The papers, recomputed"."""

import numpy as np

import circkit as ck

from ..checker import Exercise

_PAIRS = [(10.0, 12.0, 0.5), (10.0, 12.5, 0.5), (3.0, 1.0, 0.4), (3.0, 2.5, 0.4)]


def _cost(n: int) -> float:
    truth = ck.VonMises(0, 1)
    rule = ck.select_kappa(np.linspace(0, 1, n), "taylor", concentration=1, resolution=0)
    ours, least = ck.mise(truth, n, [rule.kappa, ck.optimal_kappa(truth, n)]).total
    return ours / least


samples_needed = Exercise(
    solve=lambda: 50 * (0.08 / 0.01) ** 2,
    hint="The standard error falls as one over the square root of the number of samples.",
    praise="Each further digit of accuracy costs a hundred times the work.",
    mistakes=[(400, "Eight times the samples divide the error only by √8.")],
)

agrees = Exercise(
    solve=lambda: [float(abs(a - b) <= 3 * np.hypot(se, se)) for a, b, se in _PAIRS],
    probe=lambda function: [function(*pair) for pair in _PAIRS],
    hint="Variances add, so the difference has the standard error √2 × error.",
    praise="Forgetting that the paper's number is noisy too would convict it unjustly.",
    mistakes=[
        (
            lambda printed, ours, error: abs(printed - ours) <= 3 * error,
            "That treats the printed value as exact. It has the same error as ours.",
        ),
        (
            lambda printed, ours, error: abs(printed - ours) <= 6 * error,
            "Standard errors do not add. Their squares do.",
        ),
    ],
)

lasting_cost = Exercise(
    solve=lambda: [_cost(n) for n in (500, 10**5)],
    rtol=0.003,
    hint="For each n, divide the exact MISE at the rule's κ by that at ck.optimal_kappa.",
    praise="More data do not cure it. A wrong constant in κ has a lasting cost.",
    mistakes=[
        ([1, 1], "That would be so for the corrected rule. Use rule (7) as printed.")
    ],
)
