"""Check a student's answer, and say something useful about it."""

import html
import math
import reprlib
import traceback
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

_COLORS = {"right": "#009E73", "wrong": "#D55E00", "undone": "#AAAAAA"}
_FEWEST_DIGITS = 2
_FACTORS = {
    180 / math.pi: "the number of degrees in a radian. Check the unit",
    12 / math.pi: "the number of hours in a radian. Check the unit",
    15: "the number of degrees in an hour. Check the unit",
    60: "the number of minutes in an hour. Check the unit",
    100: "which turns a share into a percentage. Check which is asked for",
    2 * math.pi: "which is 2π, the length of the circle",
}


@dataclass(frozen=True, repr=False)
class Verdict:
    """What a check found. It is true only for a right answer.

    In a notebook its `hints` are folded under the message, each inside the one before.
    """

    outcome: Literal["right", "wrong", "undone"]
    message: str
    hints: Sequence[str] = field(default=(), compare=False)

    def __bool__(self) -> bool:
        return self.outcome == "right"

    def __repr__(self) -> str:
        return self.message

    def _repr_html_(self) -> str:
        folds = "".join(
            f"<details><summary>{'Another hint' if step else 'A hint'}</summary>"
            f"{html.escape(hint)}"
            for step, hint in enumerate(self.hints)
        )
        style = f"border-left: 4px solid {_COLORS[self.outcome]}; padding: 0.3em 0.8em"
        ends = "</details>" * len(self.hints)
        return f'<div style="{style}">{html.escape(self.message)}{folds}{ends}</div>'


@dataclass(frozen=True, kw_only=True, repr=False)
class Exercise:
    """A question whose answer is a number, an array, a word or a function.

    A number is right if it is within the tolerance, or right to the digits given, of
    which there must be two. The usual slips are recognised without being listed: a wrong
    unit, sign, order or shape, a reciprocal, a square, and an exception in a function.

    Parameters
    ----------
    solve : callable
        Computes the right result. It takes no arguments, and runs only when needed.
    hint : str or sequence of str
        Help in steps, the gentlest first. The student unfolds them one at a time.
    praise : str
        Shown after a right answer: what the student has just found out.
    mistakes : sequence of (answer, str)
        Wrong answers peculiar to this question, each with a reply of its own.
    probe : callable, optional
        Turns an answer into the result to compare. Where the answer is a function, this
        calls it on some test cases.
    rtol, atol : float
        The relative and absolute tolerance for numbers.
    period : float, optional
        Compare numbers as angles with this period, to within `atol`.

    Examples
    --------
    >>> from circkit.widgets.lessons.checker import Exercise
    >>> opposite = Exercise(
    ...     solve=lambda: 270 + 180,
    ...     period=360,
    ...     atol=0.5,
    ...     hint=["Add half a turn.", "Half a turn is 180°."],
    ...     praise="West faces east.",
    ...     mistakes=[(180, "That is only a quarter of a turn away.")],
    ... )
    >>> opposite.check(90)
    Right. West faces east.
    >>> opposite.check(0)
    Not yet. Add half a turn.
    >>> opposite.check(1.57)
    Not yet. That is too small by a factor of 57.3, the number of degrees in a radian. ...
    """

    solve: Callable[[], Any]
    hint: str | Sequence[str]
    praise: str
    mistakes: Sequence[tuple[Any, str]] = ()
    probe: Callable[[Any], Any] | None = None
    rtol: float = 0.01
    atol: float = 1e-12
    period: float | None = None

    def check(self, answer: Any) -> Verdict:
        """Judge an answer. One that is still ``...`` is neither right nor wrong."""
        hints = [self.hint] if isinstance(self.hint, str) else list(self.hint)
        try:
            _require_done(answer)
            given = self._result_of(answer)
            wanted = self.solve()
            given = given if isinstance(wanted, str) else _numbers(given)
        except _Undone:
            message = "Replace the ... with your answer, and run this again."
            return Verdict("undone", message, hints)
        except _Unusable as problem:
            return Verdict("wrong", f"Not yet. {problem}", hints)

        if self._agree(given, wanted, digits=None):
            return Verdict("right", f"Right. {self.praise}")
        mistakes = [(self._result_of(wrong), reply) for wrong, reply in self.mistakes]
        # A known mistake may happen to be the right answer rounded. It stays a mistake.
        known = any(self._agree(given, wrong, digits=None) for wrong, _ in mistakes)
        if not known and self._agree(given, wanted):
            return Verdict("right", f"Right, to the digits given. {self.praise}")
        replies = [reply for wrong, reply in mistakes if self._agree(given, wrong)]
        if not replies and not isinstance(wanted, str):
            replies = list(self._slips(given, np.squeeze(wanted), hints[0]))
        reply = replies[0] if replies else hints[0]
        unseen = [hint for hint in hints if hint not in reply]
        return Verdict("wrong", f"Not yet. {reply}", unseen)

    def _result_of(self, answer: Any) -> Any:
        if self.probe is None:
            return answer
        if callable(answer):
            return self.probe(_watched(answer))
        try:
            return self.probe(answer)
        except TypeError:
            raise _Unusable("Give the function itself: its name, with no ( ).") from None

    def _slips(self, given: np.ndarray, wanted: np.ndarray, hint: str) -> Iterator[str]:
        """The usual slips that would explain a wrong answer, the likeliest first."""
        if given.shape != wanted.shape:
            yield self._wrong_shape(given.shape, wanted.shape)
            return
        if not np.isfinite(given).all():
            yield "That has a nan or an inf. Look for 0/0, or a log or root of a negative."
        if np.abs(given.imag).max() > 1e-9 and not np.iscomplexobj(wanted):
            yield "That is a complex number. Take its length, abs(z), or its part z.real."
        if self._agree(given, wanted, digits=1):
            yield "That agrees to one digit, too few to tell. Give one more digit."
        if given.ndim == 1 and self._agree(given[::-1], wanted):
            yield "Those are the right numbers in the wrong order."
        for factor, meaning in _FACTORS.items():
            for scale, side in [(factor, "large"), (1 / factor, "small")]:
                if self._could_be(given, scale) and self._agree(given, wanted, scale=scale):
                    yield f"That is too {side} by a factor of {factor:.3g}, {meaning}."
        if self._agree(given, -1.0 * wanted):
            yield "The sign is wrong."
        if self.period is None and np.all(wanted.real > 0):
            if self._agree(given, 1 / wanted):
                yield "That is the reciprocal of the answer: a ratio is upside down."
            if self._agree(given, wanted**2):
                yield "That is the square of the answer. Is a square root missing?"
            if self._agree(given, np.sqrt(wanted)):
                yield "That is the square root of the answer. Is a square missing?"
        right = self._matches(given, wanted, _FEWEST_DIGITS, 1)
        if right.ndim == 1 and right.any() and self.probe is None:
            places = ", ".join(map(str, 1 + np.flatnonzero(~right)))
            yield f"Part of that is right. Look again at entry {places}. {hint}"

    def _could_be(self, given: np.ndarray, scale: float) -> bool:
        """Whether `given` is small enough to be an answer in a unit of this scale."""
        if self.period is not None:  # many short turns would match almost any number
            largest = scale * self.period
        else:  # a percentage is at most 100, and a share at most 1
            largest = {100: 100, 1 / 100: 1}.get(scale, math.inf)
        return bool(np.abs(given).max() <= largest)

    def _wrong_shape(self, given: tuple[int, ...], wanted: tuple[int, ...]) -> str:
        if self.probe is not None and given[:1] == wanted[:1]:  # one row for each case
            ours, theirs = _in_words(wanted[1:]), _in_words(given[1:])
            return f"Your function should return {ours}, but it returns {theirs}."
        return f"The answer should be {_in_words(wanted)}, but that is {_in_words(given)}."

    def _agree(
        self, given: Any, wanted: Any, digits: int | None = _FEWEST_DIGITS, scale: float = 1
    ) -> bool:
        if isinstance(wanted, str):
            return isinstance(given, str) and given.strip().lower() == wanted.lower()
        wanted = np.squeeze(wanted)
        if given.shape != wanted.shape:
            return False
        return bool(self._matches(given, wanted, digits, scale).all())

    def _matches(
        self, given: np.ndarray, wanted: np.ndarray, digits: int | None, scale: float
    ) -> np.ndarray:
        """Which entries are `scale` times those wanted, perhaps rounded to `digits`."""
        with np.errstate(invalid="ignore"):  # an inf simply fails to match
            gap, allowed = given - scale * wanted, scale * self.atol
            if self.period is None:
                allowed = allowed + scale * self.rtol * np.abs(wanted)
            else:
                turn = scale * self.period
                gap = (gap.real + turn / 2) % turn - turn / 2
            if digits is not None:
                rounding = np.vectorize(_rounding)(given.real, (given - gap).real, digits)
                allowed = np.maximum(allowed, rounding)
            return np.abs(gap) <= allowed


class _Undone(Exception):
    """The student has not yet replaced a ``...``."""


class _Unusable(Exception):
    """The answer cannot be compared with the right one. The message says why."""


def _require_done(answer: Any) -> None:
    if answer is ...:
        raise _Undone
    if isinstance(answer, list | tuple):
        for item in answer:
            _require_done(item)


def _watched(function: Callable[..., Any]) -> Callable[..., Any]:
    """The student's function, with its failures put into words."""

    def call(*arguments: Any, **keywords: Any) -> Any:
        try:
            result = function(*arguments, **keywords)
        except Exception as error:
            # The first frame is this one, and the second the student's, if it was reached.
            frames = traceback.extract_tb(error.__traceback__)[1:2]
            line = "".join(f" at `{frame.line}`" for frame in frames if frame.line)
            raise _Unusable(
                f"Called with ({', '.join(map(_brief, arguments))}), your function "
                f"stopped{line} with {type(error).__name__}: {error}"
            ) from None
        _require_done(result)
        if result is None:
            raise _Unusable("Your function returns nothing. End it with `return`.")
        return result

    return call


def _numbers(given: Any) -> np.ndarray:
    if given is None:
        raise _Unusable("That is None. A print(...) shows a value, but does not keep it.")
    if callable(given):
        raise _Unusable("That is a function. Call it, with ( ), and give its result.")
    try:
        return np.squeeze(np.asarray(given, dtype=complex))
    except (TypeError, ValueError):
        raise _Unusable(
            f"The answer should be a number, or numbers of one shape, not {_brief(given)}."
        ) from None


def _rounding(given: float, exact: float, fewest: int) -> float:
    """How far `exact` can lie from `given`, if `given` is `exact` rounded."""
    size = min(abs(given), abs(exact))
    if not 0 < size < math.inf:
        return 0.0
    # Python does not keep the zero of 0.30, so that is taken to have `fewest` digits.
    written = len(f"{abs(given):.11e}".partition("e")[0].replace(".", "").rstrip("0"))
    last_place = 10.0 ** (math.floor(math.log10(size)) - max(written, fewest) + 1)
    return 0.500001 * last_place  # a tie may be rounded either way


def _in_words(shape: tuple[int, ...]) -> str:
    if len(shape) > 1:
        return f"an array of shape {shape}"
    return f"{shape[0]} numbers" if shape else "one number"


def _brief(value: Any) -> str:
    return reprlib.repr(value.round(3).tolist() if _is_numeric(value) else value)


def _is_numeric(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.dtype.kind == "f"
