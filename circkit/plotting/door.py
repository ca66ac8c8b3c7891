"""Which function draws which result. Each registers itself, with ``@draw.register``."""

from functools import singledispatch
from typing import Any


@singledispatch
def draw(result: object, *args: Any, **options: Any) -> Any:
    """The work behind ``result.plot()``."""
    raise TypeError(f"circkit has no plot for a {type(result).__name__}.")


@singledispatch
def png(result: object) -> bytes | None:
    """The picture that a notebook shows for a result, or None for its text."""
    return None
