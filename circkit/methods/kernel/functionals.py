"""The kernel estimate of ψ_r = ∫ f^(r) f, the average of f̂^(r) over the sample."""

from collections.abc import Sequence
from typing import Any

from numpy.typing import ArrayLike

from ...angles import UnitLike, as_angles, as_kappa, as_orders, choose
from ...distributions import fit_mixture
from ...kernels import KernelLike, as_kernel
from ...risk.functionals import optimal_functional_kappa, psi_estimate
from ...risk.problem import per_unit


def estimate_functional(
    data: Any,
    order: int | Sequence[int],
    kappa: ArrayLike | str = "auto",
    *,
    kernel: KernelLike = "vonmises",
    diagonal: bool = True,
    weights: ArrayLike | None = None,
    unit: UnitLike | None = None,
) -> float:
    """Estimate ψ_r = ∫ f^(r) f, in the data's unit. R(f″), for one, is ψ_4.

    Parameters
    ----------
    data, kernel, weights, unit
        As for `kde`.
    order : int, or one int per axis
        The order r of the derivative. If its total is odd, ψ_r is 0.
    kappa : float, one float per axis, or "auto"
        "auto" takes `optimal_functional_kappa` for a von Mises mixture fitted to the data.
    diagonal : bool
        Whether each angle is also paired with itself. That adds a bias, which at the right
        κ cancels the bias of smoothing, and it keeps an estimate of R(f″) positive.

    References
    ----------
    Di Marzio, Panzera and Taylor (2011): equation (5), and the ψ* of section 5.

    Examples
    --------
    >>> import circkit as ck
    >>> round(ck.estimate_functional([0.0, np.pi / 2], 0, kappa=2, diagonal=False), 5)
    0.06982
    """
    angles, kernel = as_angles(data, unit, weights), as_kernel(kernel)
    orders, sample = as_orders(order, angles.dimension), angles.empirical
    if isinstance(kappa, str):
        choose(kappa, {"auto": None}, "rule for kappa")
        kappa = 0.0
        if sum(orders) % 2 == 0:
            reference, n = fit_mixture(angles), max(sample.size, 2)
            kappa = optimal_functional_kappa(
                reference, orders, n, kernel=kernel, diagonal=diagonal
            )
    kappas = as_kappa(kappa, angles.dimension)
    estimate = psi_estimate(sample, orders, kappas, kernel, diagonal)
    return estimate * per_unit(angles.units, orders)
