"""Explorers: figures that follow their sliders. The course's are in `lessons`."""

from . import controls
from .analysis import Analysis
from .density import CircleExplorer, TorusExplorer, explore
from .explorer import Explorer
from .lessons import course_explorers
from .lessons.sampling import model, model_dropdown, noise, sample, samples
from .question import Choice, Question

__all__ = [
    "Analysis",
    "Choice",
    "CircleExplorer",
    "Explorer",
    "Question",
    "TorusExplorer",
    "controls",
    "explore",
    "model",
    "model_dropdown",
    "noise",
    "sample",
    "samples",
]

_course = course_explorers()
globals().update(_course)
__all__.extend(_course)
