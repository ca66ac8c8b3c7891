"""Exact transforms on the circle, by binning and then correcting for the bins.

Write each angle as the centre of its cell plus a small offset, θ = t + δ. Then

    exp(ijθ) = exp(ijt) Σ_p (ijδ)^p / p!,

and a handful of powers reach double precision. So a sample is summed up by the totals
of δ^p in each cell, and the rest is one FFT per power, whatever the sample's size.
"""

import math
from collections.abc import Iterator

import numpy as np
from scipy import fft

TOLERANCE = 1e-14
CHUNK = 1 << 14  # points handled at a time: few enough to stay in the processor's cache


def plan(count: int, order: int) -> tuple[int, int]:
    """The numbers of cells and of powers that transform `count` points most cheaply."""
    fewest = 1 << int(4 * order + 3).bit_length()

    def cost(cells: int) -> float:
        # An FFT costs about as much per cell as binning does for a dozen points.
        return (powers_needed(order, cells) + 1) // 2 * (count + 12 * cells + 4000)

    cells = min((fewest << k for k in range(8)), key=cost)
    return cells, (powers_needed(order, cells) + 1) // 2 * 2  # powers come in pairs


def powers_needed(order: int, cells: int) -> int:
    """How many terms of the Taylor series hold up to frequency `order`."""
    largest_phase = order * math.pi / cells
    powers, remainder = 1, largest_phase
    while remainder > TOLERANCE * (powers + 1):  # offsets average out within a cell
        powers += 1
        remainder *= largest_phase / powers
    return powers


def _locate(
    angles: np.ndarray, cells: int
) -> Iterator[tuple[slice, np.ndarray, np.ndarray]]:
    """Chunk by chunk, each angle's cell and its offset in cell widths."""
    for first in range(0, len(angles), CHUNK):
        rows = slice(first, first + CHUNK)
        offset = angles[rows] * (cells / (2 * np.pi))
        nearest = np.rint(offset)
        offset -= nearest
        cell = nearest.astype(np.intp)
        cell &= cells - 1  # wraps around, since `cells` is a power of two
        yield rows, cell, offset


def offset_powers(
    angles: np.ndarray, weights: np.ndarray | None, cells: int, powers: int
) -> np.ndarray:
    """The weighted total of offset^p in each cell, with shape (powers, cells)."""
    # Adding into cells is the slow step, so each complex number carries two powers.
    pairs = np.zeros(((powers + 1) // 2, cells), complex)
    for rows, cell, offset in _locate(angles, cells):
        term = np.empty(len(cell), complex)
        term.real, term.imag = 1, offset
        if weights is not None:
            term *= weights[rows]
        np.add.at(pairs[0], cell, term)
        square = np.square(offset, out=offset).astype(complex)
        for pair in pairs[1:]:
            term *= square
            np.add.at(pair, cell, term)
    totals = np.stack([pairs.real, pairs.imag], axis=1).reshape(-1, cells)[:powers]
    return totals / len(angles) if weights is None else totals


def moments(angles: np.ndarray, weights: np.ndarray | None, order: int) -> np.ndarray:
    """c_j for j = 0, 1, …: up to `order`, and beyond as far as the same pass is exact."""
    cells, powers = plan(len(angles), order)
    while powers_needed(further := order + order // 8 + 1, cells) <= powers:
        order = further
    totals = offset_powers(angles, weights, cells, powers)
    transforms = fft.rfft(totals)[:, : order + 1].conj()
    step = 2j * np.pi / cells * np.arange(order + 1)
    result = transforms[-1]
    for p in range(powers - 1, 0, -1):  # Horner's rule for Σ step^p / p! · transforms[p]
        result = transforms[p - 1] + step / p * result
    return result


def evaluate(coefficients: np.ndarray, angles: np.ndarray) -> np.ndarray:
    """Σ_j c_j exp(-ijx) over j of both signs, given c_0, c_1, … of a real function.

    This is `moments` run backwards: a Taylor series about the centre of each cell.
    """
    order = len(coefficients) - 1
    cells, powers = plan(len(angles), order)
    step = 2j * np.pi / cells * np.arange(order + 1)
    scaled = [coefficients.conj()]
    for p in range(1, powers + 1):
        scaled.append(scaled[-1] * step / p)
    taylor = fft.irfft(np.array(scaled), cells, norm="forward")

    values = np.empty(len(angles))
    for rows, cell, offset in _locate(angles, cells):
        total = taylor[-1].take(cell)
        for term in taylor[-2::-1]:
            total *= offset
            total += term.take(cell)
        values[rows] = total
    return values
