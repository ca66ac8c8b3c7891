"""Local likelihood: Di Marzio, Fensore, Panzera and Taylor (2018).

Start with `formulas`, which has the closed forms, and `criteria`, which chooses κ.
"""

from .estimate import LocalLikelihood
from .fit import likelihood_scores, local_likelihood
from .theory import likelihood_amise, likelihood_amse

__all__ = [
    "LocalLikelihood",
    "likelihood_amise",
    "likelihood_amse",
    "likelihood_scores",
    "local_likelihood",
]
