"""The terms of a local polynomial, and least squares on them at many points at once."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.polynomial import polynomial

#: Beyond this, the powers of sin u are too alike for double precision to tell apart.
MAX_DEGREE = 7

Form = Literal["sine", "harmonic", "power"]


@dataclass(frozen=True)
class Basis:
    """The terms 1 and f_t(u_s), for t = 1, …, degree on each axis s, lowest t first.

    Here u is the offset of a datum from the point of the fit. Each axis has a form:

    - "sine": f_t = sin(u)^t, equation (1) of Di Marzio, Panzera and Taylor (2009);
    - "harmonic": sin u, 2 - 2 cos u and their products, which behave like u^t near 0 but
      unlike sin²u tell the far side of the circle from the near side;
    - "power": f_t = u^t, for a predictor on a line.
    """

    degree: int
    forms: tuple[Form, ...]

    @property
    def dimension(self) -> int:
        """The number of axes."""
        return len(self.forms)

    @property
    def size(self) -> int:
        """The number of terms."""
        return 1 + self.degree * self.dimension

    @property
    def powers(self) -> np.ndarray:
        """The t of each term on each axis, with shape (size, dimension)."""
        one_axis_each = np.eye(self.dimension, dtype=int)
        blocks = [t * one_axis_each for t in range(1, self.degree + 1)]
        return np.vstack([np.zeros(self.dimension, int), *blocks])

    def on_axis(self, axis: int, u: np.ndarray) -> np.ndarray:
        """f_0(u), …, f_degree(u), stacked along a new first axis."""
        values, form = np.ones((self.degree + 1, *u.shape)), self.forms[axis]
        for t in range(1, self.degree + 1):
            if t == 1:
                values[t] = u if form == "power" else np.sin(u)
            elif form != "harmonic":
                values[t] = values[t - 1] * values[1]
            elif t == 2:
                values[t] = (2 * np.sin(u / 2)) ** 2
            else:
                values[t] = values[t - 2] * values[2]
        return values

    def terms(self, offsets: Sequence[np.ndarray]) -> np.ndarray:
        """Every term at these offsets, stacked along a new first axis."""
        if self.dimension == 1:
            return self.on_axis(0, offsets[0])
        terms = np.ones((self.size, *offsets[0].shape))
        for s, u in enumerate(offsets):
            terms[1 + s :: self.dimension] = self.on_axis(s, u)[1:]
        return terms

    def contrast(self, orders: Sequence[int]) -> np.ndarray:
        """The c for which c·β is the polynomial's derivative of these orders at u = 0.

        It is not just r! β_r, since sin u = u - u³/6 + …: m‴ is 6 β_3 - β_1.
        """
        contrast, order = np.zeros(self.size), sum(orders)
        contrast[0], form = order == 0, self.forms[int(np.argmax(orders))]
        taylor = np.array([(-1) ** (k // 2) / math.factorial(k) for k in range(order + 3)])
        odd = np.arange(order + 3) % 2
        first = np.array([0.0, 1.0]) if form == "power" else taylor * odd
        second = polynomial.polymul(first, first)
        if form == "harmonic":
            second = polynomial.polysub([2.0], 2 * taylor * (1 - odd))
        for t in range(1, min(order, self.degree) + 1):
            series = polynomial.polypow(second, t // 2)
            series = np.pad(
                polynomial.polymul(series, first) if t % 2 else series, (0, order)
            )
            place = 1 + (t - 1) * self.dimension + int(np.argmax(orders))
            contrast[place] = math.factorial(order) * series[order]
        return contrast


def orthonormalise(gram: np.ndarray, floor: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Gram-Schmidt on the terms, under the kernel's weights at each of m points.

    Parameters
    ----------
    gram : ndarray, shape (size, size, m)
        The matrices XᵀWX.
    floor : ndarray, shape (size,) or (size, m)
        A term is lost if what the earlier terms leave of its square is no more than this.

    Returns
    -------
    factor : ndarray, shape (size, size, m)
        R, whose row t holds the t-th orthonormal polynomial, or 0 if that term is lost.
        RᵀR is the inverse of XᵀWX, and its first rows alone give fits of lower degree.
    complete : ndarray of bool, shape (m,)
        Where no term is lost.
    """
    factor = np.zeros_like(gram)
    complete = np.ones(gram.shape[-1], bool)
    for t in range(len(gram)):
        left = gram[t, t]
        factor[t, t] = 1
        for earlier in range(t):
            row = factor[earlier, : earlier + 1]
            overlap = np.einsum("am,am->m", row, gram[t, : earlier + 1])
            factor[t, : earlier + 1] -= overlap * row
            left = left - overlap**2
        kept = left > floor[t]
        factor[t, : t + 1] /= np.sqrt(np.where(kept, left, np.inf))
        complete &= kept
    return factor, complete
