"""Saying how sure we are: tests, the overlap of two densities, and SiZer maps."""

from .no_effect import no_effect_test
from .overlaps import Overlap, overlap, overlap_interval
from .result import TestResult
from .scale_space import SizerMap, sizer
from .two_sample import two_sample_test

__all__ = [
    "Overlap",
    "SizerMap",
    "TestResult",
    "no_effect_test",
    "overlap",
    "overlap_interval",
    "sizer",
    "two_sample_test",
]
