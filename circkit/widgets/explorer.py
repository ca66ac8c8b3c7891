"""The base of every explorer: a few controls, and a figure that follows them."""

import copy
import html
import inspect
import os
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from types import SimpleNamespace
from typing import Any, ClassVar

import ipywidgets
import traitlets
from IPython.display import display
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..angles import CircularWarning
from ..plotting.axes import mosaic
from ..plotting.style import styled
from .controls import options_of, setting
from .player import DRAWING, Frame, Player, asset
from .player.recorder import Drawing, pack
from .question import Question, ballot
from .screen import PAGE_DPI, Screen
from .still import WIDGET_VIEW, hide_still, still_output


class Explorer:
    """A figure that is redrawn whenever one of its controls moves.

    A subclass writes three methods:

    ``make_controls()``
        Returns the controls by name. The first is the main slider.
    ``background(...)``
        Makes the `panels` and draws what stays still: limits, labels, legends, fixed
        curves. It runs again only when a control *named among its parameters* moves.
    ``frame(...)``
        Draws what moves, with ordinary matplotlib calls, and returns a caption. It too
        receives the controls that it names. What it drew last time is removed for it.
        It is also called ahead of time, for places that a slider has not yet reached.

    Parameters
    ----------
    **settings
        Starting values for the controls, by name. ``question=`` replaces the class's
        `Question`; with None, the picture shows at once.

    Attributes
    ----------
    controls : dict of str to ipywidgets.Widget
        Setting a control's ``value`` redraws the picture.
    image : ipywidgets.Image
        The picture in pixels.
    figure : matplotlib.figure.Figure
        The same picture, for ``savefig``.
    caption : str
        The line of text under the picture.
    notes : list of str
        The warnings that this picture raised, which are shown under it.
    error : Exception or None
        Why the picture could not be drawn. It is shown under the picture, and raised.

    Examples
    --------
    >>> import circkit as ck
    >>> from circkit import plotting
    >>> from circkit.widgets import Explorer, controls
    >>> class Bump(Explorer):
    ...     def make_controls(self):
    ...         return {"kappa": controls.kappa_slider(4, high=30)}
    ...
    ...     def background(self):
    ...         (ax,) = self.panels("A")
    ...         plotting.density_axes("radians", ax, top=2.5)
    ...
    ...     def frame(self, kappa):
    ...         bump = ck.VonMises(3, kappa)
    ...         plotting.density_curve(self.axes[0], bump)
    ...         return f"The peak is {bump.pdf(3):.2f} high."
    >>> explorer = Bump()
    >>> explorer.controls["kappa"].value = 25
    >>> explorer.caption
    'The peak is 1.98 high.'
    """

    size: ClassVar[tuple[float, float]] = (9.0, 3.6)
    """Width and height in inches. Nine inches fill a notebook in a 1280-pixel window."""

    lesson: ClassVar[int]
    """The notebook of the course that it belongs to."""

    may_warn: ClassVar[bool] = False
    """Whether warnings are part of what it shows. If not, the tests forbid them."""

    record_ahead: ClassVar[bool] = True
    """Make it False if ``frame`` does more than draw and set attributes. It counts as
    False for a class with its own `arrange`, whose frames may write to its widgets."""

    question: Question | None = None
    """What a student must predict, or skip, before seeing anything else."""

    background: Callable[..., None]
    frame: Callable[..., str | None]

    def __init__(self, **settings: Any) -> None:
        self.controls = self.make_controls()
        if "question" in settings.keys() - self.controls.keys():
            self.question = settings.pop("question")
            if not isinstance(self.question, Question | None):
                raise TypeError("question must be a circkit.widgets.Question, or None.")
        self.caption = ""
        self.notes: list[str] = []
        self.error: Exception | None = None

        self._screen = Screen(self.size)
        self._drawn_for: dict[str, Any] | None = None  # the background's settings
        self._background_notes: list[str] = []
        self._paused = False

        self._text = ipywidgets.HTML().add_class("circkit-caption")
        self._player: Player | None = None
        self._backdrop = b""  # the recorded background
        self._drawing: Drawing = []
        if not wants_pixels():
            self._player = Player(self._frame_at)
        parts = self.arrange(self._player or self.image, self._text)
        if self._player and "image" in vars(self):  # `arrange` put the pixels on the page
            self._player.close()
            self._player, parts = None, self.arrange(self.image, self._text)
        self._text.layout.display = "none" if self._player else None

        css = f"<style>{asset('explorer.css')}{hide_still(type(self).__name__)}</style>"
        style = ipywidgets.HTML(css, layout={"display": "none"})
        self._asked = False
        self._stills: list[Any] = []  # the outputs that hold its still
        self._stage = ipywidgets.VBox(parts)
        asking = []
        # A subclass written before there were questions may use the name for its own ends.
        self._question = self.question if isinstance(self.question, Question) else None
        if self._question:
            self._stage.layout.display = "none"
            asking = [ballot(self._question, self._unveil)]
        self.widget = ipywidgets.VBox(
            [style, *asking, self._stage], layout=self._page_width()
        )
        self.widget.add_class("circkit-explorer")

        for control in self.controls.values():
            control.observe(self._on_change, "value")
        self.set(**settings)

    def make_controls(self) -> dict[str, ipywidgets.Widget]:
        """The controls by name, the main slider first."""
        raise NotImplementedError

    def arrange(self, *picture: ipywidgets.Widget) -> list[ipywidgets.Widget]:
        """The page from top to bottom: the controls, then the picture and its text."""
        wrapping = {"flex_flow": "row wrap", "align_items": "center"}
        return [ipywidgets.HBox(list(self.controls.values()), layout=wrapping), *picture]

    def panels(
        self,
        layout: str = "A",
        *,
        polar: str = "",
        widths: Sequence[float] | None = None,
        heights: Sequence[float] | None = None,
    ) -> list[Axes]:
        """Divide the figure into panels, which are also kept as ``self.axes``.

        Parameters
        ----------
        layout : str
            A letter for each panel: ``"AB"`` is two side by side, and ``"AB;AC"`` is a
            tall one beside two short ones. They are returned in alphabetical order.
        polar : str
            The letters of the panels that are round.
        widths, heights : sequence of float, optional
            The relative sizes of the columns and of the rows.
        """
        self.axes = mosaic(self.figure, layout, polar, widths, heights)
        return self.axes

    @property
    def figure(self) -> Figure:
        return self._screen.figure

    @cached_property
    def image(self) -> ipywidgets.Image:
        # Pixels cost more than a drawing, so they are made only once someone has asked.
        image = ipywidgets.Image(format="jpeg", layout=self._page_width() | {"margin": "0"})
        if getattr(self, "_drawn_for", None) is not None:
            with DRAWING:
                image.value = self._screen.jpeg()
        return image

    @property
    def main(self) -> ipywidgets.Widget:
        """The main slider."""
        return next(iter(self.controls.values()))

    def set(self, **settings: Any) -> None:
        """Move any number of controls, by name, and redraw once."""
        if unknown := settings.keys() - self.controls.keys():
            raise TypeError(
                f"{type(self).__name__} has no control named {min(unknown)!r}. "
                f"Its controls are {', '.join(self.controls)}."
            )
        self._paused = True
        try:
            for name, value in settings.items():
                self.controls[name].value = value
        except traitlets.TraitError as error:
            choices = options_of(self.controls[name])
            remedy = f"Choose from {choices}." if choices else str(error)
            raise ValueError(f"{name} cannot be {value!r}. {remedy}") from None
        finally:
            self._paused = False
        self.redraw()

    def redraw(self) -> None:
        """Bring the picture and its text up to date with the controls."""
        with _drawing() as caught:
            self.caption, self.error = "", None
            try:
                self._draw(caught)
            except Exception as error:
                # A browser shows nothing of an exception in a callback, so we do.
                self.error = error
                raise
            finally:
                self.notes = self._notes(caught)
                self._send(_lines(self.caption, self.notes, self.error))

    def still(self) -> bytes:
        """The picture as a PNG, with the settings and the caption written under it."""
        settings = filter(None, map(setting, self.controls.values()))
        with DRAWING:
            footer = [self.caption, "   ·   ".join(settings)]
            return self._screen.png([*map(_typeset, footer)])

    def close(self) -> None:
        """Take the explorer off the page, so that its memory can be freed."""
        widgets = [self.widget, *filter(None, [vars(self).get("image")])]
        for widget in widgets:
            widgets.extend(getattr(widget, "children", ()))
            widget.close()

    def _unveil(self) -> None:
        self._stage.layout.display, self._asked = None, True
        while self._stills:
            self._stills.pop().update(self._still_output(), raw=True)

    def _on_change(self, _change: object) -> None:
        if not self._paused:
            self.redraw()

    def _draw(self, caught: list[warnings.WarningMessage]) -> None:
        settings = self._settings_for(self.background)
        if settings != self._drawn_for:
            self._drawn_for, self._background_notes = None, []  # in case it fails
            with self._screen.new_background():
                self.background(**settings)
            if self._player:
                named = {"title": title(type(self))}
                self._backdrop = pack(self._screen.recorded_background() | named)
                self._drawing = []
            self._drawn_for = settings
            self._background_notes = [str(note.message) for note in caught]
        with self._screen.new_frame():
            self.caption = self.frame(**self._settings_for(self.frame)) or ""
        if self._player:
            self._drawing = self._screen.recorded_frame()
        if "image" in vars(self):
            self.image.value = self._screen.jpeg()

    def _send(self, text: list[tuple[str, str]]) -> None:
        if self._player:
            frame = {"drawing": self._drawing, "text": text}
            self._player.show(self._backdrop, frame, self.controls, self._played_ahead())
        else:
            divs = (f'<div class="circkit-{k}">{html.escape(t)}</div>' for k, t in text)
            # An Image widget takes no text alternative, so an empty one stands under it.
            alt = f'<div role="img" aria-label="{html.escape(title(type(self)))}"></div>'
            self._text.value = f'{alt}<div role="status">{"".join(divs)}</div>'

    def _played_ahead(self) -> list[str]:
        """The controls that change the frame and nothing else."""
        if not self.record_ahead or type(self).arrange is not Explorer.arrange:
            return []
        if self._drawn_for is None:
            return []
        named = inspect.signature(self.frame).parameters.keys() - self._drawn_for.keys()
        return [name for name in self.controls if name in named]

    def _frame_at(self, values: dict[str, Any]) -> Frame:
        """The frame for other values of some sliders, with no trace left on this one."""
        double = copy.copy(self)
        stand_ins = {name: SimpleNamespace(value=value) for name, value in values.items()}
        double.controls = self.controls | stand_ins
        with _drawing() as caught, self._screen.aside() as drawing:
            caption = double.frame(**double._settings_for(double.frame)) or ""
        return {"drawing": drawing, "text": _lines(caption, self._notes(caught), None)}

    def _notes(self, caught: list[warnings.WarningMessage]) -> list[str]:
        notes = self._background_notes + [str(note.message) for note in caught]
        return list(dict.fromkeys(notes))

    def _page_width(self) -> dict[str, str]:
        return {"width": "100%", "max_width": f"{self.size[0] * PAGE_DPI:.0f}px"}

    def _settings_for(self, method: Callable[..., object]) -> dict[str, Any]:
        names = inspect.signature(method).parameters
        return {name: self.controls[name].value for name in names}

    def __repr__(self) -> str:
        return f"<Explorer: {type(self).__name__}>"

    def _widget_output(self) -> dict[str, Any]:
        # Written out, because ipywidgets 7 and 8 have no method for it in common.
        view = {"version_major": 2, "version_minor": 0, "model_id": self.widget.model_id}
        return {WIDGET_VIEW: view}

    def _still_output(self) -> dict[str, Any]:
        png, width = self.still(), round(self.size[0] * PAGE_DPI)
        name, alt = type(self).__name__, f"{title(type(self))}. {self.caption}"
        return still_output(name, png, width, alt, self._question, self._asked)

    def _ipython_display_(self) -> None:
        display(self._widget_output(), raw=True)
        if handle := display(self._still_output(), raw=True, display_id=True):
            self._stills.append(handle)

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """Both outputs in one, for whatever displays objects without IPython."""
        width = {"image/png": {"width": round(self.size[0] * PAGE_DPI)}}
        return self._widget_output() | self._still_output(), width


def title(explorer: type[Explorer]) -> str:
    """What an explorer shows: the first line of its docstring."""
    return (explorer.__doc__ or explorer.__name__).strip().splitlines()[0].removesuffix(".")


def wants_pixels() -> bool:
    """Whether CIRCKIT_PIXELS is set, for a server that lacks anywidget's extension."""
    return os.environ.get("CIRCKIT_PIXELS", "") not in ("", "0")


@contextmanager
def _drawing() -> Iterator[list[warnings.WarningMessage]]:
    """Draw alone and in circkit's style, and collect the warnings."""
    with DRAWING, styled(), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", CircularWarning)
        yield caught


def _lines(
    caption: str, notes: list[str], error: Exception | None
) -> list[tuple[str, str]]:
    """The text under a picture: each line's kind, and its words."""
    lines = [("words", _typeset(caption))] if caption else []
    lines += [("note", f"Note: {note}") for note in notes]
    if error is not None:
        lines.append(("error", f"Could not draw this. {type(error).__name__}: {error}"))
    return lines


def _typeset(text: str) -> str:
    """Give negative numbers a real minus sign, as the axes do."""
    return re.sub(r"(?<=[ (])-(?=\d)", "−", text)
