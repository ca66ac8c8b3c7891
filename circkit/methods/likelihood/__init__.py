"""Local likelihood: Di Marzio, Fensore, Panzera and Taylor (2018).

estimate.py       `local_likelihood`, and the density that it returns
closed_forms.py   the formulas of P0, P1, L0 and Q0, and the floor under their variance
newton.py         the exact fit of any degree
methods.py        the table of those estimators, by name
area.py           the integral that normalises an estimate
criteria.py       cross-validation, which chooses κ
theory.py         asymptotic bias and variance

The plain twins are `circkit.textbook.p1` and `circkit.textbook.q0`.
"""

from .criteria import likelihood_scores
from .estimate import LocalLikelihood, local_likelihood
from .theory import likelihood_amise, likelihood_amse

__all__ = [
    "LocalLikelihood",
    "likelihood_amise",
    "likelihood_amse",
    "likelihood_scores",
    "local_likelihood",
]
