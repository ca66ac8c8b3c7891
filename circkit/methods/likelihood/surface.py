"""A local likelihood estimate before it is normalised."""

import math
from collections.abc import Sequence

import numpy as np

from ...fourier import Empirical
from ...fourier.sine_moments import SineMoments, SineSums
from ...kernels import as_kernel
from .guards import VARIANCE_FLOOR, Smoothing
from .methods import METHODS, Exact, Method

_CHUNK = 1 << 14  # points at a time: few enough to stay in the processor's cache


class Surface:
    """M_0(x) times one method's correction, in radians and without its constant factor.

    Several methods can share one `sums`, if it has the moments that each needs.
    """

    def __init__(self, sums: SineSums, method: Method, smoothing: Smoothing) -> None:
        self.sums, self.method, self.smoothing = sums, method, smoothing

    @classmethod
    def of(cls, sample: Empirical, method: Method, smoothing: Smoothing) -> "Surface":
        """The surface of a sample."""
        windows = as_kernel("vonmises").windows(smoothing.kappas)
        powers = method.powers(sample.dimension)
        # A lower floor lets through variances that a series cannot resolve.
        precise = smoothing.floor < VARIANCE_FLOOR / 100
        sums = SineSums(sample, windows, smoothing.kappas, powers, precise)
        return cls(sums, method, smoothing)

    def pilot(self) -> "Surface":
        """The closed form that an exact fit resembles."""
        return Surface(self.sums, METHODS["q_full"], self.smoothing)

    def log_values(self, seen: SineMoments, wanted: np.ndarray | bool = True) -> np.ndarray:
        """The log of the estimate; -inf where it is not `wanted`."""
        logs = np.full_like(seen.log_mass, -np.inf)
        rows = np.flatnonzero((seen.log_mass > -np.inf) & wanted)
        for first in range(0, len(rows), _CHUNK):
            chunk = rows[first : first + _CHUNK]
            part = seen[chunk]
            logs[chunk] = part.log_mass + self.method.log_correction(part, self.smoothing)
        return logs

    def at(self, points: np.ndarray) -> np.ndarray:
        """The estimate at any points."""
        return self._values(self.sums.at(points, tails=False))

    def shape(self, points: np.ndarray) -> np.ndarray:
        """The coefficients of each point's local model, but for the constant."""
        return self.method.shape(self.sums.at(points), self.smoothing)

    def on_axes(self, axes: Sequence[np.ndarray], rough: bool = False) -> np.ndarray:
        """The estimate at every combination of the axes' values."""
        values = self._values(self.sums.on_axes(axes), rough)
        return values.reshape([len(axis) for axis in axes])

    def _values(self, seen: SineMoments, rough: bool = False) -> np.ndarray:
        if not isinstance(self.method, Exact):
            return np.exp(self.log_values(seen))
        # Solving is hardest far from the data, where the closed form will do: both are ≈ 0.
        guess, log_lone = self.pilot().log_values(seen), math.log(self.sums.single_peak)
        far = guess < log_lone - (10 if rough else 100)
        if self.method.degree > 2:
            # A higher degree can follow a few angles at x beside a crowd. By Cantelli's
            # inequality they hold at most v/m² of the mass, and m²/v is about 200 here.
            far &= seen.log_mass < log_lone + math.log(2 if rough else 20)
        far |= seen.log_mass < log_lone - 25
        return np.exp(np.where(far, guess, self.log_values(seen, ~far)))
