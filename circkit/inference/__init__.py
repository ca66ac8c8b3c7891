"""Saying how sure we are.

- ``uniformity.py``, ``mean.py``: has one sample a direction, and where?
- ``two_sample.py``, ``k_sample.py``: do samples differ? ``pairing.py`` pools their rows.
- ``no_effect.py``: does y depend on an angle?
- ``overlaps.py``: the overlap of two densities, and its intervals.
- ``scale_space.py``: SiZer maps.
- ``result.py``: what a test returns.
"""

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
