"""Many related sums at the same points, as a local polynomial needs them.

The windows are a kernel times one function after another. Their coefficients come from
one FFT of their values, so each is exact relative to its own size.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy import fft

from . import cells, costs, transforms
from .empirical import MAX_COEFFICIENTS, Empirical
from .window import Window, wrap

_LARGEST_TABLE = 1 << 19  # waves kept for reuse: 8 MB


def sampling_grid(order: int) -> np.ndarray:
    """Offsets at which to sample a window whose series ends at `order`."""
    size = fft.next_fast_len(2 * order + 2, real=True)
    return wrap(np.arange(size) * (2 * np.pi / size))


def spectra(values: np.ndarray, order: int) -> np.ndarray:
    """Centred coefficients, up to `order`, of each row of values on `sampling_grid`."""
    negative = fft.rfft(values)[:, : order + 1] * (2 * np.pi / values.shape[1])
    return np.concatenate([negative[:, :0:-1], negative.conj()], axis=1)


def series_is_cheaper(
    windows: Sequence[Window], orders: Sequence[float], size: int, count: int, sums: int
) -> bool:
    """Whether `sums` series at `count` points beat direct sums over `size` data."""
    if math.prod(2 * order + 1 for order in orders) * sums > MAX_COEFFICIENTS:
        return False
    whole = [int(order) for order in orders]
    series = sums * costs.transform(count, whole) / (3 if len(whole) == 1 else 1)
    pairs = count * size * windows[0].reach / np.pi
    return series < 5e4 + pairs * (2 * costs.PAIR * len(windows) + 2 * sums)


class Sites:
    """Points at which sums are taken, perhaps for one κ after another.

    Parameters
    ----------
    points : ndarray, shape (m, d)
        In radians.
    reused : bool
        Whether it pays to keep a table of exp(ijx).
    """

    def __init__(self, points: np.ndarray, reused: bool = False) -> None:
        self.points, self.reused = points, reused
        self._waves = np.empty((0, len(points)))

    def __len__(self) -> int:
        return len(self.points)

    def convolve(self, sample: Empirical, windows: Sequence[np.ndarray]) -> np.ndarray:
        """Σ a_i Π_s w_s(x_s - θ_is), with a row for each row of the axes' `spectra`."""
        orders = [each.shape[1] // 2 for each in windows]
        moments = sample.moments(orders)
        if len(windows) > 1:
            rows = zip(*windows, strict=True)
            return np.array([moments.filtered(row).at(self.points) for row in rows])

        order = orders[0]
        series = (windows[0] * moments.coefficients)[:, order:] / (2 * np.pi)
        if len(self) * order > _LARGEST_TABLE / (1 if self.reused else 16):
            return np.array([cells.evaluate(row, self.points[:, 0]) for row in series])
        series[:, 1:] *= 2  # frequencies j and -j together give a cosine and a sine
        return series.view(float) @ self._cosines_and_sines(order)

    def _cosines_and_sines(self, order: int) -> np.ndarray:
        table = self._waves  # read once, since a slider may call from another thread
        if len(table) < 2 * (order + 1):
            ample = 2 * order if self.reused else order
            waves = transforms.waves(self.points[:, 0], ample).T[ample:]
            table = np.stack([waves.real, waves.imag], axis=1).reshape(
                2 * len(waves), len(self)
            )
            self._waves = table
        return table[: 2 * (order + 1)]
