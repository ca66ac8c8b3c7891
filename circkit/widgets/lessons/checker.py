"""Check a student's answer, and say something useful about it."""

import html
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np


@dataclass(frozen=True, repr=False)
class Verdict:
    """What a check found. It is true only for a right answer."""

    outcome: Literal["right", "wrong", "undone"]
    message: str

    def __bool__(self) -> bool:
        return self.outcome == "right"

    def __repr__(self) -> str:
        return self.message

    def _repr_html_(self) -> str:
        color = {"right": "#009E73", "wrong": "#D55E00", "undone": "#AAAAAA"}[self.outcome]
        style = f"border-left: 4px solid {color}; padding: 0.3em 0.8em"
        return f'<div style="{style}">{html.escape(self.message)}</div>'


@dataclass(frozen=True, kw_only=True, repr=False)
class Exercise:
    """A question whose answer is a number, an array, a word or a function.

    Parameters
    ----------
    solve : callable
        Computes the right result. It takes no arguments, and runs only when needed.
    hint : str
        Shown after a wrong answer.
    praise : str
        Shown after a right answer: what the student has just found out.
    mistakes : sequence of (answer, str)
        Wrong answers that are to be expected, each with a hint of its own.
    probe : callable, optional
        Turns an answer into the result to compare. Where the answer is a function, this
        calls it on some test cases.
    rtol, atol : float
        The relative and absolute tolerance for numbers.
    period : float, optional
        Compare numbers as angles with this period, to within `atol`.

    Examples
    --------
    >>> from circkit.widgets.exercises import Exercise
    >>> opposite = Exercise(
    ...     solve=lambda: 270 + 180,
    ...     period=360,
    ...     atol=0.5,
    ...     hint="Add half a turn.",
    ...     praise="West faces east.",
    ...     mistakes=[(180, "That is only a quarter of a turn away.")],
    ... )
    >>> opposite.check(90)
    Right. West faces east.
    >>> opposite.check(0)
    Not yet. Add half a turn.
    """

    solve: Callable[[], Any]
    hint: str
    praise: str
    mistakes: Sequence[tuple[Any, str]] = ()
    probe: Callable[[Any], Any] | None = None
    rtol: float = 0.01
    atol: float = 1e-12
    period: float | None = None

    def check(self, answer: Any) -> Verdict:
        """Judge an answer. One that is still ``...`` is neither right nor wrong."""
        result = answer if _is_undone(answer) else self._result_of(answer)
        if _is_undone(result):
            return Verdict(
                "undone", "Replace the ... with your answer, and run this again."
            )
        if self._agree(result, self.solve()):
            return Verdict("right", f"Right. {self.praise}")
        for mistake, hint in self.mistakes:
            if self._agree(result, self._result_of(mistake)):
                return Verdict("wrong", f"Not yet. {hint}")
        return Verdict("wrong", f"Not yet. {self.hint}")

    def _result_of(self, answer: Any) -> Any:
        return answer if self.probe is None else self.probe(answer)

    def _agree(self, given: Any, wanted: Any) -> bool:
        if isinstance(wanted, str):
            return isinstance(given, str) and given.strip().lower() == wanted.lower()
        try:
            given = np.squeeze(np.asarray(given, dtype=complex))
        except (TypeError, ValueError):
            return False
        wanted = np.squeeze(wanted)
        if given.shape != wanted.shape or not np.isfinite(given).all():
            return False
        if self.period is None:
            return np.allclose(given, wanted, self.rtol, self.atol)
        gap = (given.real - wanted + self.period / 2) % self.period - self.period / 2
        return bool(np.all(np.abs(gap) <= self.atol))


def _is_undone(answer: Any) -> bool:
    if isinstance(answer, list | tuple):
        return any(map(_is_undone, answer))
    return answer is ...
