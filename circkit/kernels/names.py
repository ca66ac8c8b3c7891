"""The kernels that can be asked for by name."""

from typing import TypeAlias

from ..angles import choose
from .base import Kernel
from .compact import EpanechnikovKernel, QuarticKernel, UniformKernel
from .higher_order import TwicedKernel
from .stable import WrappedCauchyKernel, WrappedNormalKernel
from .trigonometric import DirichletKernel, FejerKernel, ValleePoussinKernel
from .vonmises import VonMisesKernel

KERNELS: dict[str, Kernel] = {
    kernel.name: kernel
    for kernel in (
        VonMisesKernel(),
        WrappedNormalKernel(),
        WrappedCauchyKernel(),
        TwicedKernel(VonMisesKernel()),
        FejerKernel(),
        DirichletKernel(),
        ValleePoussinKernel(),
        UniformKernel(),
        EpanechnikovKernel(),
        QuarticKernel(),
    )
}

KernelLike: TypeAlias = str | Kernel


def as_kernel(kernel: KernelLike) -> Kernel:
    """Return the `Kernel` that a name stands for.

    Examples
    --------
    >>> as_kernel("twiced")
    <twiced kernel, can be negative>
    """
    if isinstance(kernel, Kernel):
        return kernel
    if isinstance(kernel, type) and issubclass(kernel, Kernel):
        raise TypeError(f"{kernel.__name__} is a class. Call it: {kernel.__name__}(...).")
    if callable(kernel):
        raise TypeError(
            "A function is not yet a kernel. Wrap it: ck.kernels.FunctionKernel(function)."
        )
    return choose(kernel, KERNELS, "kernel")
