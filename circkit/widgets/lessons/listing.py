"""Show a function's source in a notebook."""

import inspect
import re
from collections.abc import Callable
from dataclasses import dataclass

_EXAMPLES = re.compile(r'\n\n +(Examples\n +-+\n +)?>>> .*?\n( +""")', re.DOTALL)


@dataclass(frozen=True, repr=False)
class Listing:
    """Python code, which a notebook highlights."""

    code: str

    def __repr__(self) -> str:
        return self.code

    def _repr_markdown_(self) -> str:
        return f"```python\n{self.code}\n```"


def show(*functions: Callable[..., object]) -> Listing:
    '''The source of some functions, without the examples in their docstrings.

    Examples
    --------
    >>> from circkit.widgets.lessons import show
    >>> from circkit.plotting import color
    >>> show(color)
    def color(name: str) -> str:
        """The colour of a look, ..."""
        ...
    '''
    sources = [_EXAMPLES.sub(r"\n\2", inspect.getsource(each)) for each in functions]
    # A docstring that is down to one line closes on that line.
    code = re.sub(r'(?m)^( +"""[^\n"]+)\n +"""', r'\1"""', "\n\n".join(sources))
    return Listing(code.strip())
