"""Kernels: each is its values and its Fourier coefficients."""

from .base import Kernel
from .compact import EpanechnikovKernel, QuarticKernel, UniformKernel
from .custom import CoefficientKernel, FunctionKernel
from .families import BatscheletKernel, JonesPewseyKernel, KatoJonesKernel, WrappedTKernel
from .higher_order import LejeuneSardaKernel, TwicedKernel
from .names import KERNELS, KernelLike, as_kernel
from .stable import WrappedCauchyKernel, WrappedNormalKernel, WrappedStableKernel
from .trigonometric import DirichletKernel, FejerKernel, ValleePoussinKernel
from .vonmises import VonMisesKernel

__all__ = [
    "KERNELS",
    "BatscheletKernel",
    "CoefficientKernel",
    "DirichletKernel",
    "EpanechnikovKernel",
    "FejerKernel",
    "FunctionKernel",
    "JonesPewseyKernel",
    "KatoJonesKernel",
    "Kernel",
    "KernelLike",
    "LejeuneSardaKernel",
    "QuarticKernel",
    "TwicedKernel",
    "UniformKernel",
    "ValleePoussinKernel",
    "VonMisesKernel",
    "WrappedCauchyKernel",
    "WrappedNormalKernel",
    "WrappedStableKernel",
    "WrappedTKernel",
    "as_kernel",
]
