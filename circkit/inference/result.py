"""The outcome of a test, with its null distribution."""

import numpy as np
from numpy.typing import ArrayLike

from ..angles import Immutable, frozen
from ..angles.types import Values
from ..plottable import Plottable


class TestResult(Immutable, Plottable):
    """A statistic beside the values that it takes when the null hypothesis is true.

    Attributes
    ----------
    method : str
        The test's name.
    hypothesis : str
        The null hypothesis, in words.
    statistic : float
        The observed value. Large values speak against the hypothesis.
    null : ndarray
        The statistic in each resample; for a test with a formula, its quantiles.
    pvalue : float
        The share of resamples at least as large, counting the data as one of them. It is
        therefore never below 1 / (resamples + 1). A test with a formula gives its own.
    kappa : float, ndarray or None
        The concentration, for a test that smooths.
    notes : tuple of str
        What was found about the rows, and allowed for.

    Examples
    --------
    >>> from circkit.inference import TestResult
    >>> TestResult("My test", "nothing happens", 3.0, [0.5, 1.0, 4.0]).pvalue
    0.5
    """

    __test__ = False  # tells pytest that this is no test, despite its name

    def __init__(
        self,
        method: str,
        hypothesis: str,
        statistic: float,
        null: ArrayLike,
        *,
        kappa: Values | None = None,
        pvalue: float | None = None,
        notes: tuple[str, ...] = (),
    ) -> None:
        self.notes, self._resampled = notes, pvalue is None
        self.method, self.hypothesis, self.kappa = method, hypothesis, kappa
        self.statistic = float(statistic)
        self.null = frozen(np.array(null, dtype=float))
        # A resample that ties with the data counts, whichever way it was rounded.
        ties = 1e-9 * np.abs(self.null).max(initial=0.0)
        as_large = np.count_nonzero(self.null >= self.statistic - ties)
        self.pvalue = float(
            (1 + as_large) / (1 + len(self.null)) if pvalue is None else pvalue
        )

    def __repr__(self) -> str:
        facts = [f"statistic = {self.statistic:.4g}"]
        if self.kappa is not None:
            facts += ["kappa = " + ", ".join(f"{k:.3g}" for k in np.atleast_1d(self.kappa))]
        verdict = f"p = {self.pvalue:.3g}"
        if self._resampled:
            verdict += ", the least possible" * (self.pvalue * (1 + len(self.null)) < 1.5)
            verdict += f" from {len(self.null)} resamples"
        lines = [f"null hypothesis: {self.hypothesis}", ", ".join(facts), verdict]
        return "\n  ".join([self.method, *lines, *self.notes])
