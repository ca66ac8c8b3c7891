"""What an analysis found: as numbers, as text, as a table and as a figure."""

import io
import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..angles import Angles, Unit, warn
from ..io import Reading
from ..io.cells.taking import SUN_TIME
from ..io.notation.labels import distinct_names
from ..methods.cylinder.linear import usual
from . import significance, words
from .methods import Method
from .words import noting_warnings, once_each

if TYPE_CHECKING:
    from matplotlib.figure import Figure

LEVEL = 0.95
_MODES_SHOWN = 6
_SHARED = ("column", "response", "dropped", "method")  # topics that parts do not repeat
_FEW = 30  # independent rows, below which a density's band would hide the density
_MOST_GRID_POINTS = 20_000


@dataclass(frozen=True, eq=False)
class Report:
    r"""The result of `Recipe.run`. It prints as a short summary.

    Attributes
    ----------
    reading : Reading
    method : Method
    fit : Density or LocalRegression
    warnings : tuple of str
        The doubts that came up in reading and in fitting.
    parts : dict of str to Report
        The same analysis of each group, if the rows were split ``by`` a column.
    tests : dict
        The results of the tests, once it has been `tested`.

    Examples
    --------
    >>> from circkit.analysis import Recipe
    >>> print(Recipe(kappa=4).run(b"arrival\n23:30\n0:30\n1:30 am\n"))
    column   arrival, in hours
    n        3
    dropped  0
    mean     0.5 (00:30), resultant length 0.977
    interval 21.76 (21:45) to 3.24 (03:15), 95% for the mean
    spread   median 0.5 (00:30), standard deviation 0.819
    method   kernel estimate
    kappa    4, as given
    modes    0.5 (00:30)
    """

    reading: Reading
    method: Method
    fit: Any
    warnings: tuple[str, ...]
    parts: Mapping[str, "Report"] = field(default_factory=dict)
    tests: Mapping[str, Any] = field(default_factory=dict)

    @property
    def is_curve(self) -> bool:
        """Whether the estimate runs over one angle alone."""
        return self.reading.angles.dimension == 1 and self.reading.linear is None

    @property
    def _angles(self) -> Angles:
        """The angles that the estimate is of, which leaves out any calms."""
        return self.fit.angles if getattr(self.fit, "calm", 0) else self.reading.angles

    @property
    def level(self) -> float | None:
        """The level of the band; None if this estimate has no band."""
        has_band = self.is_curve and len(self.reading.angles) > 1
        return LEVEL if has_band and hasattr(self.fit, "interval") else None

    @property
    def band_options(self) -> dict[str, Any]:
        """The keywords with which the fit's ``plot`` draws the band."""
        return {"level": self.level} if self.reading.linear is None else {}

    @property
    def looks(self) -> dict[str, Any]:
        """All the keywords for the fit's ``plot``: the band, and the night of sun time."""
        looks = self.band_options
        if self.is_curve and self.reading.columns == (SUN_TIME,):
            looks["night"] = True
        if self.level and self.reading.response is None and self._effective_n < _FEW:
            looks["level"] = None
        if self.parts and self.level:  # the groups have a band each, or none has
            has_band = all(part.looks["level"] for part in self.parts.values())
            looks["level"] = self.level if has_band else None
        return looks

    @property
    def key(self) -> dict[str, str]:
        """The legend's text for the curve and for its band."""
        if self.looks.get("level"):
            return {"estimate": self.title, "band": "95% pointwise band"}
        few = f", from about {self._effective_n:.0f} independent rows: too few for a band"
        return {"estimate": self.title + few * bool(self.level)}

    @cached_property
    def modes(self) -> np.ndarray:
        """The peaks that matter, of a density or a response's curve, highest first."""
        angles, response = self.reading.angles, self.reading.response
        if response is None and self.reading.linear is None:
            return self.fit.modes(min_mass="auto")
        if not self.is_curve or isinstance(response, Angles):
            return np.empty(0)
        from scipy.signal import find_peaks  # which is slow to import

        x = _axis(angles.unit, 3600)[:-1]
        y = self._values(x, None)[0]
        if not np.nanmax(y) - np.nanmin(y) > 1e-9 * np.nanmax(np.abs(y)):
            return np.empty(0)  # a flat curve has only rounding error
        y = np.where(np.isnan(y), np.nanmin(y), y)
        start = np.argmin(y)  # cut at the lowest point, the circle loses no peak
        line = np.append(np.roll(y, -start), y[start])
        found, shape = find_peaks(line, prominence=0)
        peaks = (found + start) % len(y)
        # A peak matters if it rises by more than the band there is wide on either side.
        _, low, high = self._values(x[peaks], LEVEL)
        peaks = peaks[(shape["prominences"] > (high - low) / 2) | (y[peaks] == y.max())]
        return x[peaks[np.argsort(-y[peaks])]]

    @cached_property
    def mean(self) -> Any:
        """The angles' mean direction; None if they balance out."""
        try:
            return self._angles.mean()
        except ValueError:
            return None

    @property
    def title(self) -> str:
        """The estimator in words, with its family or its quantile."""
        family = str(getattr(self.fit, "family", "gaussian"))
        detail = f", {family}" * (family != "gaussian")
        return self.method.title + (
            f" at {self.fit.q:g}" if hasattr(self.fit, "q") else detail
        )

    @property
    def smoothing(self) -> Any:
        """The fit's κ, or Bernstein's order."""
        return getattr(self.fit, self.method.parameter)

    @property
    def selector(self) -> str | None:
        """What chose the smoothing; None if it was given."""
        return self.fit.selection.method if self.fit.selection else None

    def tested(self) -> "Report":
        """The same report with the tests that suit it, and for times the activity level."""
        with noting_warnings() as notes:
            if not self.parts:
                tests = significance.within(self.reading, self.fit)
            elif self.reading.response is None and len(self.parts) > 1:
                readings = {name: part.reading for name, part in self.parts.items()}
                tests = significance.between(readings)
            else:
                tests = {}
        parts = {name: part.tested() for name, part in self.parts.items()}
        warnings = self.warnings if parts else once_each([*self.warnings, *notes])
        return replace(self, warnings=warnings, parts=parts, tests=tests)

    def summary(self) -> dict[str, Any]:
        """The facts as plain values, fit for JSON. What does not apply is None."""
        angles, units = self._angles, [unit.name for unit in self._angles.units]
        undefined = ["The mean direction is undefined: the angles balance out."]
        is_undefined = self.mean is None and self.reading.response is None
        facts = {
            "columns": self.reading.columns,
            "unit": units[0] if len(set(units)) == 1 else units,
            "axial": angles.axial,
            "response": self.reading.response_column,
            "n": angles.n,
            "effective_n": self._effective_n,
            "dropped": self.reading.angles.dropped,
            "dropped_because": self.reading.dropped,
            "calm": getattr(self.fit, "calm", None),
            "mean": self.mean,
            "resultant_length": angles.resultant_length(),
            **self._spread,
            "method": self.title,
            "kappa": None,
            self.method.parameter: self.smoothing,
            "selector": self.selector,
            "bandwidth": self.fit.bandwidth if self.reading.linear else None,
            "modes": self.modes,
            "tests": self.tests,
            "by": {name: part.summary() for name, part in self.parts.items()},
            "warnings": [*self.warnings, *undefined * is_undefined],
        }
        return _plain(facts)

    def lines(self, with_modes: bool = True) -> dict[str, str]:
        """The summary in words, by topic, without the warnings and the parts."""
        reading, angles, calm = self.reading, self._angles, getattr(self.fit, "calm", 0)
        units = " × ".join(dict.fromkeys(map(str, angles.units)))
        count = f"{angles.n:,}" + f" in {len(angles):,} rows" * (angles.n != len(angles))
        if self._effective_n < 0.95 * angles.n:
            count += f", worth about {float(f'{self._effective_n:.2g}'):,.0f} independent"
        mean = "undefined" if self.mean is None else self._point(self.mean)
        length = words.numbers(np.round(angles.resultant_length(), 9), 3)
        median, std, interval = self._spread.values()
        spread = [
            f"median {self._point(median)}" if median is not None else "",
            f"standard deviation {words.numbers(std, 3)}" if std is not None else "",
        ]
        ends = " to ".join(map(self._point, interval or ()))
        how = f"chosen by {self.selector}" if self.selector else "as given"
        if self.selector and self.fit.selection.bound == "rounding":
            how = "the most that the rounding allows"
        lines = {
            "column": f"{' × '.join(map(str, reading.columns))}, in {units}",
            "number": self._number_in_words(),
            "response": "" if reading.response is None else str(reading.response_column),
            "n": count,
            "dropped": f"{reading.angles.dropped:,}"
            + f" ({reading.reasons})" * bool(reading.dropped),
            "calm": f"{calm:.1%}" if calm else "",
            "mean": f"{mean}, resultant length {length}",
            "interval": ends and f"{ends}, 95% for the mean",
            "spread": ", ".join(filter(None, spread)),
            "method": self.title,
            self.method.parameter: f"{words.numbers(self.smoothing, 4)}, {how}",
            "modes": self._modes_in_words() if with_modes else "",
            **significance.in_words(self.tests),
        }
        return {topic: text for topic, text in lines.items() if text}

    @cached_property
    def _effective_n(self) -> float:
        return float(self.fit.effective_n) if len(self.reading.angles) > 1 else 1.0

    @property
    def _spread(self) -> dict[str, Any]:
        """The summaries of a sample; None for each that the sample leaves in doubt."""
        angles = self._angles
        found: dict[str, Any] = dict.fromkeys(["median", "std", "mean_interval"])
        if self.reading.response is not None or self.mean is None:
            return found
        if "spread" not in angles.findings:  # kept there, as a slider makes many reports
            for name in found:
                with noting_warnings() as notes, suppress(ValueError):
                    found[name] = getattr(angles, name)()
                if name == "median" and notes:  # there are several
                    found[name] = None
            low, high = found["mean_interval"] or (0, np.inf)
            if np.any(np.subtract(high, low) >= [unit.period for unit in angles.units]):
                found["mean_interval"] = None  # it is the whole circle
            angles.findings["spread"] = found
        return angles.findings["spread"]

    def _number_in_words(self) -> str:
        if self.reading.pairs is None:
            return ""
        name, unit = self.reading.pairs.columns[1], self.reading.linear
        in_unit = f", in {unit}" * (str(unit) != "units")
        return f"{name}{in_unit}, with bandwidth {self.fit.bandwidth:.3g}"

    def _modes_in_words(self) -> str:
        if not len(self.modes):
            return (
                "none" if self.reading.response is None and not self.reading.linear else ""
            )
        shown = ", ".join(map(self._point, self.modes[:_MODES_SHOWN]))
        others = len(self.modes) - _MODES_SHOWN
        return f"{shown} and {others:,} lower" if others > 0 else shown

    def __str__(self) -> str:
        rows = list(self.lines(with_modes=not self.parts).items())
        if self.parts:  # the fit to all rows together is not what was asked for
            rows = [row for row in rows if row[0] != self.method.parameter]
        for name, part in self.parts.items():
            own = part.lines().items()
            rows += [("", ""), ("group", name), *(r for r in own if r[0] not in _SHARED)]
        return "\n".join(f"{topic:<9}{text}".rstrip() for topic, text in rows)

    def curve(self) -> pd.DataFrame:
        """The estimate on a grid that includes both ends of each axis, with any band."""
        if self.parts:
            curves = {name: part.curve() for name, part in self.parts.items()}
            stacked = pd.concat(curves).reset_index(level=0, allow_duplicates=True)
            names = distinct_names(["group", *stacked.columns[1:]])
            return stacked.set_axis(names, axis=1).reset_index(drop=True)
        angles, pairs = self.reading.angles, self.reading.pairs
        # A degree apart, or closer where that would step over a narrow peak.
        fineness = math.ceil(math.sqrt(np.max(getattr(self.fit, "kappa", 1e4))) / 20) or 1
        coarse = min(120, int(_MOST_GRID_POINTS ** (1 / angles.dimension)))
        axes = [_axis(u, 360 * fineness if self.is_curve else coarse) for u in angles.units]
        if pairs is not None:
            numbers = pairs.iloc[:, 1][usual(pairs.iloc[:, 1].to_numpy())]
            axes.append(np.linspace(numbers.min(), numbers.max(), 61))
        points = np.column_stack([x.ravel() for x in np.meshgrid(*axes, indexing="ij")])
        columns = self._values(points[:, 0] if self.is_curve else points, self.level)
        names = [*(angles.names if pairs is None else pairs.columns)]
        names += ["density" if self.reading.response is None else "estimate"]
        names += ["low", "high"] if self.level else []
        return pd.DataFrame(
            np.column_stack([points, *columns]), columns=distinct_names(names)
        )

    def _values(self, x: np.ndarray, level: float | None) -> list[np.ndarray]:
        """The estimate at `x`, and the ends of its band if there is a level."""
        with noting_warnings():  # about the rows, which the report has already
            if hasattr(self.fit, "curve"):  # which is NaN where a gap leaves no estimate
                value, ends, _ = self.fit.curve(x, level)
                return [value, *ends]
            evaluate = self.fit.pdf if self.reading.response is None else self.fit.predict
            return [evaluate(x), *(self.fit.interval(x, level) if level else ())]

    def figure(self) -> "Figure":
        """The estimate with its data and any band, on a figure unknown to pyplot."""
        from .figures import figure_of  # only now is matplotlib needed

        with noting_warnings() as notes:
            figure = figure_of(self)
        said = [note for each in (self, *self.parts.values()) for note in each.warnings]
        for note in once_each([*said, *notes])[len(once_each(said)) :]:
            warn(note)
        return figure

    def picture(self, kind: str = "png") -> bytes:
        """The `figure` as the content of a file of this kind, such as "pdf" or "svg"."""
        file = io.BytesIO()
        self.figure().savefig(file, format=kind, dpi=300, facecolor="white")
        return file.getvalue()

    def _point(self, point: Any) -> str:
        return words.point(point, self.reading.angles.units)


def _axis(unit: Unit, steps: int) -> np.ndarray:
    return unit.start + unit.period * np.arange(steps + 1) / steps


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {name: _plain(each) for name, each in value.items()}
    if isinstance(value, tuple | list):
        return [_plain(each) for each in value]
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value
