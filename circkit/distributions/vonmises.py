"""The von Mises distribution, the circle's counterpart of the normal, and its fit."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import i0e, i1e, ive

from ..angles import MAX_KAPPA, UnitLike, as_angles, as_kappa, as_numbers
from ..angles.types import Data
from .family import Family, as_parameter


class VonMises(Family):
    """f(θ) = exp(κ cos(θ - μ)) / (2π I_0(κ)).

    Parameters
    ----------
    mu : float
        The mean direction, in `unit`.
    kappa : float
        The concentration: 0 is uniform, and a large κ is a normal of variance 1/κ
        in radians. It does not depend on the unit.
    unit : str or Unit, optional
        The unit of `mu`, of the points and of samples; radians if not given.

    Examples
    --------
    >>> import circkit as ck
    >>> wind = ck.VonMises(270, 4, unit="compass")
    >>> round(wind.cdf(315) - wind.cdf(225), 3)
    0.858
    """

    parameters = ("mu", "kappa")

    def __init__(self, mu: float, kappa: float, *, unit: UnitLike | None = None) -> None:
        super().__init__(mu, unit)
        self.kappa = float(as_kappa(as_parameter(kappa, "kappa"))[0])

    @staticmethod
    def fit(
        data: Data,
        *,
        unit: UnitLike | None = None,
        weights: ArrayLike | None = None,
        counts: ArrayLike | None = None,
    ) -> "VonMises":
        """Fit by maximum likelihood: μ is the mean direction, and I_1(κ)/I_0(κ) = R̄.

        Parameters
        ----------
        data : Angles or array_like, shape (n,)
            The sample.
        unit, weights, counts : optional
            As for `Angles`.

        Examples
        --------
        >>> import circkit as ck
        >>> ck.VonMises.fit([350, 10, 30], unit="degrees")
        VonMises(mu=10, kappa=12.7, unit='degrees')
        """
        angles = as_angles(data, unit, weights, counts=counts)
        if angles.dimension > 1:
            raise ValueError(
                "A von Mises lives on the circle. Fit each column, and join the fits "
                "with ck.Product."
            )
        first_moment = angles.empirical.first_moments()[0]
        kappa = concentration(abs(first_moment))
        if kappa >= MAX_KAPPA:
            raise ValueError(
                "The angles are all the same, or within 0.006° of it, so the likelihood "
                "grows without bound in kappa. A fit needs angles that differ."
            )
        mu = float(angles.unit.from_radians(np.angle(first_moment)))
        return VonMises(mu, kappa, unit=angles.unit)

    def _log_shape(self, u: np.ndarray) -> np.ndarray:
        # κ(cos u - 1), written so that nothing cancels near u = 0.
        return -2 * self.kappa * np.sin(u / 2) ** 2 - math.log(2 * np.pi * i0e(self.kappa))

    def _shape_moments(self, j: np.ndarray) -> np.ndarray:
        return ive(j, self.kappa) / ive(0, self.kappa)

    def _draw_offsets(self, n: int, rng: np.random.Generator) -> np.ndarray:
        return rng.vonmises(0.0, self.kappa, n)


def inverse_a1(resultant_length: ArrayLike) -> Any:
    """The κ at which A_1(κ) = I_1(κ)/I_0(κ) equals a resultant length.

    This is the maximum likelihood concentration. It is solved to about 12 digits for
    every length from 0 to 1, and capped at 1e8, the largest κ.

    Examples
    --------
    >>> import circkit as ck
    >>> round(ck.distributions.inverse_a1(0.5), 6)
    1.15932
    """
    lengths = as_numbers(resultant_length, "the resultant length")
    if ((lengths < 0) | (lengths > 1 + 1e-9)).any():
        raise ValueError(f"A resultant length lies from 0 to 1, got {resultant_length!r}.")
    kappas = [concentration(length) for length in lengths.ravel().tolist()]
    return np.reshape(kappas, lengths.shape) if lengths.ndim else kappas[0]


def concentration(length: float) -> float:
    """`inverse_a1` for one number, without the checks: for use in inner loops."""
    if length < 1e-8:
        return float(2 * length)
    gap = 1 - length
    if gap <= 0.5 / MAX_KAPPA:
        return MAX_KAPPA
    if gap < 1e-3:
        # A_1 is too flat here for Newton's method, so invert its expansion in 1/κ.
        kappa = 0.5 / gap
        for _ in range(4):
            x = 1 / kappa
            kappa = (1 / 2 + x / 8 + x**2 / 8 + 25 * x**3 / 128 + 13 * x**4 / 32) / gap
        return min(float(kappa), MAX_KAPPA)
    kappa = length * (2 - length**2) / (1 - length**2)  # within 7%
    for _ in range(4):
        a1 = float(i1e(kappa) / i0e(kappa))
        kappa -= (a1 - length) / (1 - a1 / kappa - a1**2)
    return float(kappa)
