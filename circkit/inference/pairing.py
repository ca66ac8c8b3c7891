"""What all comparisons of samples share: their arguments, their rows and their pool."""

import re
from collections.abc import Sequence
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ..angles import RADIANS, Angles, Unit, UnitLike, as_angles, from_radians, warn
from ..angles.types import Data, Groups, KappaLike
from ..distributions import Density
from ..kernels import KernelLike
from ..methods.kernel import KernelDensity, kde
from ..rows import Rows, rows_of
from ..rows.lattices import Lattice
from ..rows.rows import even_fractions, known

#: A sample, or an estimate that stands for its data.
Sample: TypeAlias = Data | Density
#: A column for each sample, or None for a sample that has none.
Columns: TypeAlias = Sequence[ArrayLike | None] | None
GroupColumns: TypeAlias = Sequence[Groups] | Literal[False] | None
_FINE = 2 * np.pi / 100  # no test sees a finer step


def as_sample(data: Sample, unit: UnitLike | None, **stated: Any) -> Angles:
    """A sample, or the one that an estimate was made from."""
    if isinstance(data, Density) and not hasattr(data, "data"):
        raise TypeError(
            f"{data!r} is a distribution, but this needs data. Give a sample, or an "
            "estimate made from one."
        )
    return as_angles(data.data if isinstance(data, Density) else data, unit, **stated)  # type: ignore[attr-defined]


def for_each(count: int, resolution: Any = None, **columns: Any) -> list[dict[str, Any]]:
    """Share out the keywords about the rows, which have an entry for each sample."""
    stated: list[dict[str, Any]] = [{"resolution": resolution} for _ in range(count)]
    for name, given in columns.items():
        given = [given] * count if given is None or given is False else given
        if not isinstance(given, tuple | list) or len(given) != count:
            form = "a pair" if count == 2 else f"a list of {count}"
            raise ValueError(
                f"Give {name} as {form}: a column for each sample, or None if it has none."
            )
        for each, column in zip(stated, given, strict=True):
            each[name] = column
    return stated


def compared(
    samples: Sequence[Sample],
    unit: UnitLike | None,
    quiet: bool,
    alike: bool = True,
    names: Sequence[Any] = (),
    **keywords: Any,
) -> tuple[list[Rows], tuple[str, ...]]:
    """The rows of samples on one circle or torus, and the notes on them, given once.

    With `alike`, they are first rounded alike, or a test would find the rounding.
    """
    pairs = zip(samples, for_each(len(samples), **keywords), strict=True)
    rows = [rows_of(as_sample(sample, unit, **stated)) for sample, stated in pairs]
    notes, news = [], []
    names = names or range(1, len(rows) + 1)
    for name, sample, each in zip(names, samples, rows, strict=True):
        check_comparable(rows[0].data.units, each.data.units)
        if each.freedom and each.note:
            notes.append(f"Sample {name}: {each.note}")
            if getattr(sample, "selection", None) is None:  # else choosing κ has said it
                news.append(notes[-1])
    if news and not quiet:
        warn(" ".join(_advising_once(news)))
    steps = np.array([each.steps for each in rows])
    for axis, step in enumerate(steps.max(axis=0)):
        if alike and step > _FINE and np.ptp(steps[:, axis]) > 1e-6 * step:
            coarsest = rows[steps[:, axis].argmax()]
            rows = [_rounded_like(each, coarsest, axis) for each in rows]
    return rows, _advising_once(notes)


def _advising_once(notes: Sequence[str]) -> tuple[str, ...]:
    """The notes on the samples, with each way to override them in the last that has it."""
    advice_given_later = r"( Pass [^.]*\.)(?=.*\1)"
    shortened = re.sub(advice_given_later, "", "\n".join(notes), flags=re.DOTALL)
    return tuple(shortened.splitlines())


def _rounded_like(rows: Rows, coarsest: Rows, axis: int) -> Rows:
    step, data = coarsest.steps[axis], rows.data
    waves = np.exp(2j * np.pi * coarsest.sample.points[:, axis] / step)
    zero = step * np.angle(waves.sum()) / (2 * np.pi)  # one of its points
    places = (rows.sample.points[:, axis] - zero) / step
    below, counts = np.floor(places), rows.counts
    share = _share_above(rows, axis, step * (below + 0.5 - places))
    moved = (share * counts + even_fractions(len(data))).astype(counts.dtype)
    parts = np.column_stack([counts - moved, moved])
    index, side = np.nonzero(parts)
    angles = rows.sample.points[index]
    angles[:, axis] = zero + step * (below[index] + side)
    data = data[index]._replace(values=from_radians(angles, data.units))
    if data.counts is not None:
        data = data._replace(counts=parts[index, side])
    lattices = (*rows.lattices[:axis], (Lattice(step),), *rows.lattices[axis + 1 :])
    snapped = known(data, lattices)
    labels = None if rows.labels is None else rows.labels[index]
    vars(snapped)["_dependence"] = rows.kind, labels
    return snapped


def _share_above(rows: Rows, axis: int, cuts: np.ndarray) -> np.ndarray:
    """Of the cell that each row was rounded from, the share beyond a cut so far from it."""
    if not (step := rows.steps[axis]):
        return (cuts < 0).astype(float)
    # Within a cell the density slopes as the cells on either side say.
    edges = np.add.outer(rows.sample.points[:, axis], step * np.arange(-1.5, 2))
    before, own, after = np.diff(rows.tallies[axis].below(edges)).T
    slope, cuts = ((after - before) / (2 * own)).clip(-2, 2), (cuts / step).clip(-0.5, 0.5)
    return 0.5 - cuts + slope * (0.25 - cuts**2) / 2


def pooled_fit(
    samples: Sequence[Rows], kappa: KappaLike, kernel: KernelLike
) -> KernelDensity:
    """One estimate from all the rows. Its κ does not change if they are shuffled."""
    draws = np.cumsum([0, *(len(each.shares) for each in samples)])
    labels = [each.by_row(np.arange(*draws[k : k + 2])) for k, each in enumerate(samples)]
    counts = np.concatenate([each.counts for each in samples])
    steps = np.array([each.steps for each in samples])
    pool = Angles(
        np.concatenate([each.sample.points for each in samples]) % (2 * np.pi),
        counts=counts if counts.max() > 1 else None,
        groups=np.concatenate(labels) if draws[-1] < len(counts) else False,
        resolution=steps.max(axis=0) if steps.any() else None,
    )
    # Whatever the doubts about κ, a test keeps its level; so it needs no warning.
    fit = kde(pool, kappa, kernel=kernel, quiet=True)
    if isinstance(kappa, str):
        # Pooling blurs what sets the samples apart, so the selector may smooth it away.
        sharper = np.maximum(fit.kappa, fit.kernel.equivalent(10.0))
        return kde(pool, sharper, kernel=kernel, quiet=True)
    if not fit.kappas.any():
        raise ValueError("At kappa = 0 all estimates are flat. Use a larger kappa.")
    return fit


def check_comparable(first: Sequence[Unit], second: Sequence[Unit]) -> None:
    """Refuse two sets of units in which the same angle means different things."""
    if len(first) != len(second):
        raise ValueError(
            f"One has {len(first)} axes and the other {len(second)}. Compare two of the "
            "same dimension."
        )
    for one, other in zip(first, second, strict=True):
        if one != other and {one.name, other.name} != {"degrees", RADIANS.name}:
            raise ValueError(
                f"One is in {one} and the other in {other}. Give both the same unit."
            )
        if one.axial != other.axial:
            raise ValueError("One is axial and the other is not. Declare both alike.")
