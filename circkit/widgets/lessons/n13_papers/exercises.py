"""Exercises for "The papers, recomputed"."""

import numpy as np

import circkit as ck

from ..checker import Exercise

_PAIRS = [(10.0, 12.0, 0.5), (10.0, 12.5, 0.5), (3.0, 1.0, 0.4), (3.0, 2.5, 0.4)]


def _cost(n: int) -> float:
    truth = ck.VonMises(0, 1)
    rule = ck.select_kappa(np.linspace(0, 1, n), "taylor", concentration=1, resolution=0)
    ours, least = ck.mise(truth, n, [float(rule), ck.optimal_kappa(truth, n)]).total
    return ours / least


samples_needed = Exercise(
    solve=lambda: 50 * (0.08 / 0.01) ** 2,
    hint=[
        "By what factor must the standard error shrink?",
        "It falls as 1/√N, so N must grow by the square of that factor.",
    ],
    praise="Each further digit of accuracy costs a hundred times the work.",
    mistakes=[
        (400, "Eight times the samples divide the error only by √8."),
        (64, "That is the factor by which the samples must grow. There were 50."),
    ],
)

agrees = Exercise(
    solve=lambda: [float(abs(a - b) <= 3 * np.hypot(se, se)) for a, b, se in _PAIRS],
    probe=lambda function: [function(*pair) for pair in _PAIRS],
    hint=[
        "Both numbers are noisy. What is the standard error of their difference?",
        "Variances add, so it is √2 × error.",
        "Compare abs(printed - ours) with three times that.",
    ],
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
        (
            lambda printed, ours, error: ours - printed <= 3 * np.sqrt(2) * error,
            "A gap counts in either direction. Take its absolute value.",
        ),
    ],
)

lasting_cost = Exercise(
    solve=lambda: [_cost(n) for n in (500, 10**5)],
    rtol=0.003,
    hint=[
        "Take one n at a time. You need two values of κ, and the MISE at each.",
        "The rule's κ is 0.5057 * n**0.4, and the best is ck.optimal_kappa(truth, n).",
        "Divide the MISE at the rule's κ by the MISE at the best.",
    ],
    praise="More data do not cure it. A wrong constant in κ has a lasting cost.",
    mistakes=[
        ([1, 1], "That would be so for the corrected rule. Use rule (7) as printed."),
        (
            [1.092, 1],
            "The first is right. For the second, work out both κ afresh at n = 100,000.",
        ),
    ],
)
