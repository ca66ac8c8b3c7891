"""The analysis explorer: from the user's own file to a figure and the code behind it."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import ipywidgets
import numpy as np

from ... import plotting
from ...analysis import Recipe, Report
from ...analysis.figures import draw_report
from ...analysis.words import noting_warnings, once_each
from ...angles import MAX_KAPPA, warn
from .. import controls
from ..density import width_unit
from ..explorer import Explorer
from . import page as analysis_page
from .form import Form
from .menus import BY_HAND, as_controls

_LEAST_KAPPA = 0.01  # a log slider cannot reach 0, but this is as flat
_HIGHEST_ORDER = 1000
_STEP = 0.04  # of the slider, in powers of ten


class Analysis(Explorer):
    """Upload a file or pick a data set, and take away a figure and its code.

    One column gives a density, two a torus, and a response a regression. The selector
    places the slider, which can then be moved by hand.

    Parameters
    ----------
    source : str, path, open file or DataFrame
        The name of a bundled data set, or your own table.
    **settings
        Starting values for the controls: ``column``, ``second``, ``unit``, ``axial``,
        ``missing`` (as typed), ``counts``, ``weights``, ``groups``, ``independent``,
        ``response``, ``family``, ``by``, ``method``, ``selector``, ``kappa`` and others.

    Attributes
    ----------
    report : circkit.analysis.Report or None
        The analysis on show; None while the caption explains what stands in its way.
    code : str
        Python that repeats it.

    Examples
    --------
    >>> import circkit as ck
    >>> explorer = ck.widgets.Analysis("ozone", response="ozone", kappa=3)
    >>> print(explorer.code.splitlines()[-2])
    fit = ck.local_regression(data.angles, data.response, 3.0, degree=1)
    """

    lesson = 12
    may_warn = True
    size = (9.0, 3.5)

    def __init__(self, source: Any = "wind", **settings: Any) -> None:
        self.form = Form(source)
        self.page = analysis_page.Page(self.form)
        self.report: Report | None = None
        self.code = ""
        self._chosen: Report | None = None  # the analysis as the selector would have it
        self._chosen_for: tuple[Any, ...] = ()
        self._problem = ""
        self._moved: tuple[Any, Any] = None, None  # the last recipe by hand, and its report
        self._drawing_notes: list[str] = []
        self._start: float | None = None  # where the selector put the slider
        self.form.upload.observe(self._on_upload, "value")
        super().__init__(**settings)

    def make_controls(self) -> dict[str, ipywidgets.Widget]:
        return {"kappa": controls.log_slider("κ", 10, 0.1, 1000)} | self.form.controls

    def arrange(self, *picture: ipywidgets.Widget) -> list[ipywidgets.Widget]:
        return self.page.arrange(self.main, *picture)

    def set(self, **settings: Any) -> None:
        # A menu's options depend on the menus before it, and each one moves the slider.
        first = ("data", "sheet", "header", "encoding", "decimal", "column", "response")
        then = ("linear", "response_unit", "method", "family", "q")
        order = [name for name in (*first, *then) if name in settings]
        kappa = settings.pop("kappa", None)
        if settings.get("groups") is False:  # as the library spells it
            settings |= {"groups": None, "independent": True}
        if isinstance(settings.get("unit"), int | float):
            settings["period"] = f"{settings.pop('unit'):.12g}"
        super().set(**{name: settings[name] for name in order} | settings)
        if "unit" in settings and self.form.unit_is_guessed:  # and the guess was the same
            self.form.unit_is_guessed = False
            self.redraw()
        if kappa is not None:
            super().set(kappa=kappa)

    def background(self, choices: tuple[Any, ...], surface_kappa: float | None) -> None:
        with noting_warnings() as self._drawing_notes:
            self._draw_background(surface_kappa)

    def _draw_background(self, surface_kappa: float | None) -> None:
        if self._chosen is None:
            message = "No estimate yet. The reason is written below."
            self.figure.text(0.5, 0.5, message, ha="center", color=plotting.color("data"))
            return
        report = self._at_slider() if surface_kappa else self._chosen
        fit, angles = report.fit, report.reading.angles
        is_density = report.reading.response is None
        if _is_drawn_whole(report):
            draw_report(self.figure, report)
            self.axes = self.figure.axes
            return
        if is_density and angles.dimension == 1:
            *self._panels, criterion = self.panels("ABC", polar="A", widths=(1, 1.35, 0.85))
            x = plotting.grid(angles.unit, plotting.points_for(fit))
            peak = max(fit.pdf(x).max(), plotting.sector_heights(angles)[1].max())
            for ax in self._panels:
                plotting.density_axes(angles.unit, ax, top=1.4 * peak, name=angles.names[0])
                if "night" in report.looks:
                    plotting.shade_night(ax, 18, 6)
                plotting.rug(plotting.rose(ax, angles), angles)
        else:
            *self._panels, criterion = self.panels("AB", widths=(1.8, 1))
            (ax,) = self._panels
            if is_density:
                plotting.scatter(
                    plotting.torus_axes(angles.units, ax, names=angles.names), angles
                )
                plotting.contour_key(self.figure)
            elif surface_kappa:
                fit.plot(ax)
            else:  # the rows alone, under a curve of no width
                fit.with_kappa(0).plot(ax, linewidth=0, **report.looks | {"level": None})
        if angles.dimension == 1:
            plotting.legend(self.figure, **report.key)
        if self._chosen.selector:
            self._chosen.fit.selection.plot(criterion)
            if legend := criterion.get_legend():
                legend.remove()  # there is no room, and the caption gives κ
            criterion.set_title(f"criterion of {self._chosen.selector}", size=10)
        else:
            criterion.set_axis_off()

    def frame(self, kappa: float) -> str:
        self.report, self.code = None, ""
        if self._chosen is None:
            self.page.show(None, "")
            return as_controls(self._problem)
        self.report = report = self._at_slider()
        self.code = self._recipe().code(self.form.loading, report.looks)
        self.page.show(report, self.code)
        with noting_warnings() as notes:
            for ax in () if _is_drawn_whole(report) else self._panels:
                _draw_estimate(ax, report)

        name, angles = report.method.parameter, report.reading.angles
        if self._chosen.selector and not (self._is_at_start() or _is_drawn_whole(report)):
            criterion, value = self.axes[-1], _typical(report.smoothing)
            if min(criterion.get_xlim()) < value < max(criterion.get_xlim()):
                criterion.axvline(value, **plotting.look("estimate", linewidth=1))
        width = controls.angular_width(kappa, **width_unit(angles.units[0]))
        self.main.description = f"κ ({width})" if name == "kappa" else name
        for note in once_each(
            [*self.form.doubts(), *report.warnings, *self._drawing_notes, *notes]
        ):
            if not note.startswith("Dropped"):  # which the caption says
                warn(as_controls(note))
        if report.parts:
            own = {group: part.lines(False) for group, part in report.parts.items()}
            each = (f"{g}: n {s['n']}, κ {s[name].split(', ')[0]}" for g, s in own.items())
            return " · ".join([*each, f"dropped: {report.lines(False)['dropped']}"])
        # On a torus the search for modes is too slow for a slider, and contours show them.
        lines = report.lines(with_modes=angles.dimension == 1)
        topics = [t for t in ("n", "dropped", "calm", "mean", name, "modes") if t in lines]
        return " · ".join(f"{t.replace('kappa', 'κ')}: {lines[t]}" for t in topics)

    def still(self) -> bytes:
        self.redraw()
        shown = ("data", "column", "second", "response", "unit", "method", "selector")
        used = [self.controls[name] for name in shown if self.form[name] is not None]
        return self._screen.png([self.caption, "   ·   ".join(map(controls.setting, used))])

    def _on_upload(self, change: Any) -> None:
        if change.new:
            (file,) = change.new
            if "problem" in file:
                self.form.refuse(file["problem"])
            else:
                self.form.take(file["name"], bytes(file["content"]))
            self.form.upload.value = ()  # so that the same file, corrected, can come again
            self.redraw()

    def _on_change(self, change: object) -> None:
        if not self.form.busy:
            super()._on_change(change)

    def _settings_for(self, method: Callable[..., object]) -> dict[str, Any]:
        if method != self.background:
            return super()._settings_for(method)
        # The background depends on the whole form, which also decides the slider's place.
        choices = (self.form.version, *(c.value for c in self.form.controls.values()))
        if choices != self._chosen_for:
            self._choose()
            self._chosen_for = choices
        # What has no curve to move is drawn anew for each κ.
        is_surface = self.form["second"] is not None and self.form["response"] is not None
        is_surface |= self._chosen is not None and _is_drawn_whole(self._chosen)
        return {
            "choices": choices,
            "surface_kappa": self.main.value if is_surface else None,
        }

    def _choose(self) -> None:
        """Read the columns, let the selector choose, and move the slider there."""
        self._chosen, self._problem = None, self.form.problem
        self._start, self._moved = None, (None, None)
        if self.form.table is None:
            return
        try:
            self._chosen = self._recipe().run(self.form.table)
        except (ValueError, TypeError) as error:
            self._problem = str(error)
            return
        name, start = self._chosen.method.parameter, _typical(self._chosen.smoothing)
        low, high = min(0.1, start), min(max(1000, 4 * start), MAX_KAPPA)
        self._move_slider(start, *((low, high) if name == "kappa" else (1, _HIGHEST_ORDER)))
        self._start = self.main.value

    def _move_slider(self, value: float, low: float, high: float) -> None:
        # A browser snaps the value to the nearest stop, so the value must be a stop.
        below, above = (
            int(math.log10(ratio) / _STEP) for ratio in (value / low, high / value)
        )
        slider, self._paused = self.main, True
        with slider.hold_sync(), slider.hold_trait_notifications():
            slider.min = math.log10(value) - below * _STEP
            slider.max = math.log10(value) + above * _STEP
            slider.step, slider.value = _STEP, value
        self._paused = False

    def _is_at_start(self) -> bool:
        return self._start is None or math.isclose(
            self.main.value, self._start, rel_tol=1e-3
        )

    def _recipe(self) -> Recipe:
        recipe = self.form.recipe()
        if self._is_at_start() and recipe.kappa != BY_HAND:
            return recipe
        if recipe.estimator.parameter == "order":
            return self.form.recipe(int(np.clip(round(self.main.value), 1, _HIGHEST_ORDER)))
        # Where each axis has its own κ, the slider keeps their ratio.
        chosen = np.maximum(self._chosen.smoothing if self._chosen else 1, _LEAST_KAPPA)
        scaled = np.minimum(chosen * self.main.value / _typical(chosen), MAX_KAPPA)
        rounded = [float(f"{kappa:.3g}") for kappa in np.atleast_1d(scaled)]
        recipe = self.form.recipe(rounded if len(rounded) > 1 else rounded[0])
        if self._chosen and self._chosen.reading.linear:  # only κ follows the slider
            bandwidth = float(f"{self._chosen.fit.bandwidth:.3g}")
            recipe = replace(recipe, options={**recipe.options, "bandwidth": bandwidth})
        return recipe

    def _at_slider(self) -> Report:
        assert self._chosen is not None
        if self._is_at_start():
            return self._chosen
        if (recipe := self._recipe()) != self._moved[0]:
            reading = self._chosen.reading
            self._moved = recipe, recipe.fit(reading, reading.warnings)
        return self._moved[1]


def _is_drawn_whole(report: Report) -> bool:
    """Whether the picture is the report's own figure, with no panel for the criterion."""
    return bool(report.parts or report.reading.linear or hasattr(report.fit, "q"))


def _typical(kappas: Any) -> float:
    """One number for the slider: the geometric mean over the axes."""
    return float(np.exp(np.mean(np.log(np.maximum(kappas, _LEAST_KAPPA)))))


def _draw_estimate(ax: Any, report: Report) -> None:
    fit, is_curve = report.fit, report.reading.angles.dimension == 1
    if report.reading.response is not None:
        if is_curve:
            limits = ax.get_ylim()
            fit.plot(ax, level=report.level, data=False, look="estimate")
            ax.set_ylim(limits)
    elif is_curve:
        if report.looks["level"]:
            plotting.confidence_band(ax, fit, **report.band_options)
        plotting.density_curve(ax, fit)
    else:
        plotting.contours(ax, fit, points=144)
