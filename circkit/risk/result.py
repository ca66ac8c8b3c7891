"""What the risk functions return."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from ..angles import frozen
from ..kernels import Kernel
from ..plottable import Plottable


@dataclass(frozen=True, eq=False, repr=False)
class _Decomposition:
    """A squared error, split into squared bias and variance."""

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if isinstance(value, np.ndarray | np.floating):
                value = frozen(np.array(value)) if value.ndim else float(value)
                object.__setattr__(self, field.name, value)

    def __reduce__(self) -> tuple[type, tuple]:
        return type(self), tuple(getattr(self, field.name) for field in fields(self))

    def _describe(self, *names: str) -> str:
        def brief(value: Any) -> str:
            if np.ndim(value) == 0:
                return f"{value:.4g}"
            digits: Any = {"float": "{:.4g}".format}
            return np.array2string(
                value, separator=", ", threshold=5, edgeitems=2, formatter=digits
            )

        parts = ", ".join(f"{name}={brief(getattr(self, name))}" for name in names)
        return f"{type(self).__name__}({parts})"


@dataclass(frozen=True, eq=False, repr=False)
class Risk(_Decomposition, Plottable):
    """The mean integrated squared error and its two parts: floats, or whole curves.

    Attributes
    ----------
    bias2, variance, total : float or ndarray
        The integrated squared bias, the integrated variance, and their sum.
    kappa, kernel
        What they were computed for.
    asymptotic : bool
        Whether they come from `amise`.

    Examples
    --------
    >>> import circkit as ck
    >>> ck.mise(ck.VonMises(0, 1), n=50, kappa=3)
    Risk(bias2=0.003421, variance=0.004953, total=0.008374)
    """

    bias2: Any
    variance: Any
    kappa: Any = None
    kernel: Kernel | None = None
    asymptotic: bool = False

    @property
    def total(self) -> Any:
        """The MISE."""
        return self.bias2 + self.variance

    def __repr__(self) -> str:
        return self._describe("bias2", "variance", "total")


@dataclass(frozen=True, eq=False, repr=False)
class PointwiseRisk(_Decomposition):
    """How an estimate at given points varies from sample to sample.

    Attributes
    ----------
    mean, bias, variance : float or ndarray
        The estimate's mean, that mean less the truth, and its variance.
    bias2, total : float or ndarray
        The squared bias, and the mean squared error.

    Examples
    --------
    >>> import circkit as ck
    >>> ck.mse(ck.VonMises(0, 2), 0.7, n=1, kappa=6)
    PointwiseRisk(mean=0.317, bias=-0.005339, variance=0.1141, total=0.1141)
    """

    mean: Any
    bias: Any
    variance: Any

    @property
    def bias2(self) -> Any:
        """The squared bias."""
        return self.bias**2

    @property
    def total(self) -> Any:
        """The MSE."""
        return self.bias2 + self.variance

    def __repr__(self) -> str:
        return self._describe("mean", "bias", "variance", "total")
