"""Saying how sure we are: tests, the overlap of two densities, and SiZer maps."""

from .k_sample import k_sample_test
from .no_effect import no_effect_test
from .overlaps import Overlap, overlap, overlap_interval
from .result import TestResult
from .scale_space import SizerMap, sizer
from .two_sample import two_sample_test
from .uniformity import uniformity_test

__all__ = [
    "Overlap",
    "SizerMap",
    "TestResult",
    "k_sample_test",
    "no_effect_test",
    "overlap",
    "overlap_interval",
    "sizer",
    "two_sample_test",
    "uniformity_test",
]
