"""The prediction that a student commits to before an explorer shows its picture."""

import html
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from string import ascii_uppercase

import ipywidgets

SKIP = "Skip the question"


@dataclass(frozen=True)
class Choice:
    """One answer to a `Question`.

    Parameters
    ----------
    label : str
        The answer, as plain text.
    reply : str
        What to tell a student who chose it: why it tempts, and what to try. "Right." or
        "Not quite." is put in front.
    right : bool
        Whether it is correct.

    Examples
    --------
    >>> from circkit.widgets import Choice
    >>> Choice("It falls", "Watch the peak as κ grows.").verdict
    'Not quite.'
    """

    label: str
    reply: str
    right: bool = False

    @property
    def verdict(self) -> str:
        return "Right." if self.right else "Not quite."


@dataclass(frozen=True)
class Question:
    """What an `Explorer` asks before it shows its picture, controls and caption.

    Parameters
    ----------
    text : str
        The question, as plain text. In the gallery it stands alone, with no picture.
    choices : sequence of Choice
        From 2 to 26 answers, in the order shown. At least one is right.

    Examples
    --------
    >>> import circkit as ck
    >>> from circkit.widgets import Choice, Question
    >>> peaks = Question(
    ...     "What does a larger κ do to the number of peaks?",
    ...     [
    ...         Choice("Fewer", "A larger κ is a narrower bump. Try 500."),
    ...         Choice("More", "Narrow bumps stop merging.", right=True),
    ...     ],
    ... )
    >>> explorer = ck.explore([1.0, 2.0, 4.0], kappa=2, question=peaks)
    >>> peaks.labels
    ['A. Fewer', 'B. More']
    """

    text: str
    choices: Sequence[Choice]

    def __post_init__(self) -> None:
        if not 2 <= len(self.choices) <= len(ascii_uppercase):
            raise ValueError(f"Give from 2 to 26 choices, not {len(self.choices)}.")
        if not any(choice.right for choice in self.choices):
            raise ValueError(f"No answer to {self.text!r} is right. Give one right=True.")

    @property
    def labels(self) -> list[str]:
        """The choices with a letter each, by which a class can vote."""
        lettered = zip(ascii_uppercase, self.choices, strict=False)
        return [f"{letter}. {choice.label}" for letter, choice in lettered]


def asking(question: Question) -> str:
    """The question, as HTML."""
    return f"<p><b>Predict.</b> {html.escape(question.text)}</p>"


def replying(choice: Choice) -> str:
    """The reply to a choice, as HTML."""
    return f"<p><b>{choice.verdict}</b> {html.escape(choice.reply)}</p>"


def ballot(question: Question, on_answer: Callable[[], None]) -> ipywidgets.Widget:
    """A button for each choice and one to skip. Any of them calls `on_answer`.

    The choices stay open afterwards, so that a lecturer can show the reply to each.
    """
    buttons = [ipywidgets.Button(description=label) for label in question.labels]
    skip = ipywidgets.Button(description=SKIP).add_class("circkit-skip")
    text = ipywidgets.HTML(asking(question))
    reply = ipywidgets.HTML().add_class("circkit-reply")

    def answer(pressed: ipywidgets.Button) -> None:
        for button, choice in zip(buttons, question.choices, strict=True):
            mark = "circkit-right" if choice.right else "circkit-wrong"
            if button is pressed:
                button.add_class(mark)
                reply.value = replying(choice)
            else:
                button.remove_class(mark)
        skip.layout.display = "none"
        on_answer()

    for button in (*buttons, skip):
        button.on_click(answer)
    return ipywidgets.VBox([text, *buttons, skip, reply]).add_class("circkit-question")
