"""Local likelihood at many points at once: maximise Σ K(θ_i - t) ℓ(Σ_p β_p f_p, y_i).

Where events are plenty this is the plain maximum. Two ridges on the slopes, which are 0
there, keep it finite elsewhere: one where the data say next to nothing about a slope, as
in a gap, and one on a slope so steep that it can only mean separation.
"""

import numpy as np

from ...fourier import relative_blocks
from ...fourier.direct import Neighbourhood
from .families import EDGE, Family
from .smoother import Smoother

#: The least information on a slope, in events, with slopes in η per width of the kernel.
_LEAST_INFORMATION = 0.1
_STEEPEST = 4.0
_NODES_PER_WIDTH = 50
_MOST_STEPS = 60


def local_maxima(
    smoother: Smoother,
    family: Family,
    trials: np.ndarray,
    points: np.ndarray,
    leave_out: bool = False,
) -> np.ndarray:
    """β with shape (terms, m). With `leave_out`, the points are the rows themselves."""
    pairs, basis = smoother.pairs, smoother.basis
    places, masses, y = pairs.points, trials, np.asarray(pairs.y)
    if not leave_out:
        places, masses, y = _merged(smoother, trials)
    if family.counted:
        y = np.maximum(y, EDGE * (pairs.centre or 1))
    scales = np.prod(np.minimum(smoother.widths, 0.5) ** basis.powers, axis=1)
    beta = np.zeros((len(points), basis.size))
    beta[:, 0] = family.link(masses @ y / masses.sum())  # where no row is within reach
    exclude = (pairs.labels, pairs.labels) if leave_out else None
    near = Neighbourhood(places, masses)
    for block, kernel, log_scale in relative_blocks(
        near, smoother.windows, points, exclude
    ):
        if (found := np.isfinite(log_scale)).any():
            terms = basis.terms([-u[found] for u in block.offsets]).swapaxes(0, 1)
            # One event weighs this much beside the kernel, whose largest weight is 1.
            event = np.exp(np.minimum(np.log(smoother.peak) - log_scale[found], 50))
            beta[block.rows[found]] = _newton(
                family,
                terms / scales[:, None],
                kernel[found],
                y[block.columns],
                event,
                basis.dimension,
            )
    return (beta / scales).T


def _newton(
    family: Family,
    terms: np.ndarray,
    kernel: np.ndarray,
    y: np.ndarray,
    event: np.ndarray,
    dimension: int,
) -> np.ndarray:
    """Newton's method from the local mean, halving any step that makes things worse."""
    (count, size), linear = terms.shape[:2], 1 + dimension
    kernel[kernel < 1e-16] = 0
    terms *= kernel[:, None] > 0  # or a slope could overflow where it has no weight
    mean, slopes = kernel @ y / kernel.sum(axis=1), np.arange(size) > 0
    gram = (terms * kernel[:, None]) @ terms.swapaxes(1, 2)
    gram *= (family.information(mean) / event)[:, None, None]
    # Higher powers are always much alike, so less is asked of them.
    lacking = np.maximum(
        _LEAST_INFORMATION - np.linalg.eigvalsh(gram[:, :linear, :linear])[:, 0],
        _LEAST_INFORMATION / 100 - np.linalg.eigvalsh(gram)[:, 0],
    )
    ridge = np.outer(lacking.clip(0) * event, slopes)

    steepest = _STEEPEST * np.where(np.arange(size) < linear, 1, 4)
    beta, step = np.zeros((2, count, size))
    beta[:, 0], lowest, busy = family.link(mean), np.full(count, np.inf), np.arange(count)
    for _ in range(_MOST_STEPS if size > 1 else 0):
        trial, u, k = beta[busy] + step[busy], terms[busy], kernel[busy]
        eta = (trial[:, None] @ u)[:, 0].clip(trial[:, :1] - 100, trial[:, :1] + 100)
        loss, first, second = family.loss(eta, y)
        excess = (trial - trial.clip(-steepest, steepest)) * slopes
        pull = ridge[busy] * trial + event[busy, None] * excess
        stiffness = ridge[busy] + event[busy, None] * (excess != 0)
        value = np.einsum("mn,mn->m", k, loss)
        value += (ridge[busy] * trial**2 + event[busy, None] * excess**2).sum(axis=1) / 2
        better = value <= lowest[busy] + 1e-12 * np.abs(value)
        gradient = (u @ (k * first)[..., None])[..., 0] + pull
        hessian = (u * (k * second)[:, None]) @ u.swapaxes(1, 2)
        diagonal = np.einsum("mtt->mt", hessian)
        diagonal += stiffness + 1e-12 * diagonal + 1e-200
        newton = -np.linalg.solve(hessian, gradient[..., None])[..., 0]
        newton /= np.maximum(np.abs(newton).max(axis=1, keepdims=True) / 2, 1)
        beta[busy[better]], lowest[busy[better]] = trial[better], value[better]
        step[busy] = np.where(better[:, None], newton, step[busy] / 2)
        busy = busy[np.abs(step[busy]).max(axis=1) > 1e-6]
        if not len(busy):
            break
    return beta + step


def _merged(smoother: Smoother, trials: np.ndarray) -> tuple[np.ndarray, ...]:
    """Fewer rows with the same likelihood, which is linear in y: places, trials, mean y.

    Tied rows become one. Very many rows on one axis are shared between the two nearest
    of a fine grid's nodes, which moves η by about 10⁻⁴.
    """
    points, totals = smoother.pairs.points, trials * smoother.pairs.y
    step = min(smoother.widths[0], 0.5) / _NODES_PER_WIDTH
    if points.shape[1] == 1 and len(points) > max(5000, 2 * np.ptp(points) / step):
        node, beyond = np.divmod((points[:, 0] - points.min()) / step, 1)
        index, shares = np.r_[node, node + 1].astype(np.intp), np.r_[1 - beyond, beyond]
        trials, totals = shares * np.tile(trials, 2), shares * np.tile(totals, 2)
        places = points.min() + step * np.arange(index.max() + 1)[:, None]
    else:
        places, index = np.unique(points, axis=0, return_inverse=True)
    masses, totals = (np.bincount(index.ravel(), each) for each in (trials, totals))
    return places[masses > 0], masses[masses > 0], totals[masses > 0] / masses[masses > 0]
