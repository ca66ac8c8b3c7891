"""The course's code: a folder for each notebook, with its explorers and exercises."""

from importlib import import_module
from pathlib import Path

from ..explorer import Explorer
from .listing import show

__all__ = ["course_explorers", "show"]


def course_explorers() -> dict[str, type[Explorer]]:
    """Every explorer that a lesson defines, by name, in the order of the course."""
    paths = sorted(Path(__file__).parent.glob("*/explorers.py"))
    modules = [import_module(f".{path.parent.name}.explorers", __name__) for path in paths]
    return {
        name: item
        for module in modules
        for name, item in vars(module).items()
        if isinstance(item, type)
        and issubclass(item, Explorer)
        and item.__module__ == module.__name__
    }
