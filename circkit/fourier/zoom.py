"""Shorter series for data that leave most of an axis empty.

A narrow window cannot see across a gap wider than its reach, so such gaps can be closed
up without changing any sum over pairs. If the data then fit in 1/m of the turn, that
part can serve as the whole circle, and the series needs only every m-th frequency.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from .empirical import Empirical
from .window import Window

_TURN = 2 * np.pi
_SHORT = 1 << 14  # a series this short is not worth the sorting


class Zoom:
    """A sample, and magnified copies of it in which near pairs keep their offsets."""

    def __init__(self, sample: Empirical) -> None:
        self.sample = sample
        self._copies = {(1,) * sample.dimension: sample}

    @cached_property
    def _axes(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """On each axis: the order of the points, and the gap before each."""
        axes = []
        for column in self.sample.points.T % _TURN:
            order = np.argsort(column)
            axes.append((order, np.diff(column[order], prepend=column[order[-1]] - _TURN)))
        return axes

    def factors(self, reaches: Sequence[float]) -> tuple[int, ...]:
        """The largest powers of 2 by which the axes can be magnified for these reaches."""
        pairs = zip(self._axes, reaches, strict=True)
        filled = [np.minimum(gaps, reach).sum() for (_, gaps), reach in pairs]
        return tuple(2 ** max(int(math.log2(_TURN / length)), 0) for length in filled)

    def magnified(self, factors: tuple[int, ...]) -> Empirical:
        """The sample with its widest gaps cut until it fills 1/factor, then stretched."""
        if factors not in self._copies:
            points = self.sample.points.copy()
            for s, ((order, gaps), m) in enumerate(zip(self._axes, factors, strict=True)):
                if m > 1:
                    ranked = np.sort(gaps)
                    filled = np.cumsum(ranked) + ranked * np.arange(len(gaps))[::-1]
                    widest = np.interp(_TURN / m, np.r_[0, filled], np.r_[0, ranked])
                    points[order, s] = m * np.cumsum(np.minimum(gaps, widest))
            self._copies[factors] = Empirical(
                points, np.array(self.sample.weights), self.sample.counts
            )
        return self._copies[factors]

    def view(self, windows: Sequence[Window]) -> tuple[Empirical, Sequence[Window]]:
        """A sample and windows that have the same w(θ_i - θ_k), and a shorter series."""
        if len(windows) == 1 or math.prod(2 * w.terms + 1 for w in windows) < _SHORT:
            return self.sample, windows
        factors = self.factors([window.reach for window in windows])
        return self.magnified(factors), list(map(_stretched, windows, factors))


def _stretched(window: Window, m: int) -> Window:
    """The window w(u / m)."""
    if m == 1:
        return window
    logs = window.log_values
    return replace(
        window,
        values=lambda u: window.values(u / m),
        coefficients=lambda j: m * window.coefficients(m * j),
        terms=window.terms if math.isinf(window.terms) else math.ceil(window.terms / m),
        reach=min(m * window.reach, np.pi),
        log_values=None if logs is None else lambda u: logs(u / m),
    )
