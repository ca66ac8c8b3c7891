"""Local polynomial regression on angles, and of angles. Start in `fitting`.

- `fitting`, `arguments`: the two functions that users call, and their checks.
- `pairs`, `line`, `dependence`: the rows; a linear predictor; which rows go together.
- `basis`, `smoother`: the polynomial's terms, and least squares on them at each point.
- `estimate`, `variance`, `local`: the fit and its standard error; the result's methods.
- `selectors`, `leave_out`, `pilot`: choosing κ.
- `families`, `newton`, `likelihood`: yes/no, count and positive responses.
- `quantile`: quantiles in place of the mean.
- `theory`: the asymptotic bias and variance of the 2009 paper.

`circkit.textbook.local_polynomial` is the estimate in a few plain lines.
"""

from .fitting import local_quantile, local_regression
from .local import LocalRegression
from .quantile import LocalQuantile
from .theory import optimal_regression_kappa, regression_amse

__all__ = [
    "LocalQuantile",
    "LocalRegression",
    "local_quantile",
    "local_regression",
    "optimal_regression_kappa",
    "regression_amse",
]
