"""Axes that know their unit: its ticks, its seam and, on a dial, which way it turns."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from numpy.typing import ArrayLike

from ..angles import Unit, UnitLike, as_numbers, as_unit, as_units
from .limits import fixed, set_limits
from .style import GREY, literal, styled

_UNITS: WeakKeyDictionary[Axes, tuple[Unit, ...]] = WeakKeyDictionary()
_TITLES = {
    "compass": "direction",
    "hours": "time of day",
    "week": "day",
    "year": "date",
    "months": "month",
}


@dataclass(frozen=True, kw_only=True)
class _Centred(Unit):
    """A unit whose period is shown around `centre`. Every mark follows its `start`."""

    centre: float

    @property
    def start(self) -> float:
        return self.centre - self.period / 2


def new_axes(polar: bool = False, size: tuple[float, float] | None = None) -> Axes:
    """Axes in circkit's style, on a new pyplot figure of `size` inches.

    Examples
    --------
    >>> from circkit.plotting import new_axes
    >>> new_axes(polar=True).name
    'polar'
    """
    import matplotlib.pyplot as plt

    # Made outside the style: the first figure starts the backend, whose settings must stay.
    size = size or ((4.6, 4.4) if polar else (6.8, 3.6))
    figure = plt.figure(figsize=size, layout="constrained")
    with styled():
        return figure.add_subplot(projection="polar" if polar else None)


def new_panels(
    layout: str = "AB",
    *,
    polar: str = "",
    widths: Sequence[float] | None = None,
    size: tuple[float, float] = (9, 3.6),
) -> list[Axes]:
    """Several axes on a new pyplot figure: one for each letter, round if it is in `polar`.

    Examples
    --------
    >>> from circkit.plotting import new_panels
    >>> dial, flat = new_panels("AB", polar="A", widths=(1, 2))
    """
    import matplotlib.pyplot as plt

    return mosaic(plt.figure(figsize=size, layout="constrained"), layout, polar, widths)


def mosaic(
    figure: Any,
    layout: str,
    polar: str,
    widths: Sequence[float] | None,
    heights: Sequence[float] | None = None,
) -> list[Axes]:
    """Divide a figure into styled axes, returned in the order of their letters."""
    with styled():
        named = figure.subplot_mosaic(
            layout,
            width_ratios=widths,
            height_ratios=heights,
            per_subplot_kw={letter: {"projection": "polar"} for letter in polar},
        )
    return [named[letter] for letter in sorted(named)]


def angle_axes(
    unit: str | Unit,
    ax: Axes | None = None,
    *,
    polar: bool | None = None,
    centre: float | None = None,
    name: str = "",
) -> Axes:
    """Axes whose x is an angle: a dial if they are polar, or else the circle unrolled.

    Parameters
    ----------
    unit : str or Unit
        Sets the ticks and the orientation.
    ax : Axes, optional
        The axes to set up. By default, new ones.
    polar : bool, optional
        Whether new axes are a dial. By default they are unrolled.
    centre : float, optional
        The angle in the middle of unrolled axes: 0 puts midnight or north there.
    name : str
        What the angle is, for the label.

    Examples
    --------
    >>> from circkit.plotting import angle_axes
    >>> [label.get_text() for label in angle_axes("compass").get_xticklabels()][:3]
    ['N', 'NE', 'E']
    """
    unit, ax = as_unit(unit), checked_axes(ax, polar)
    view = fixed(ax, "x")
    if ax.name == "polar":
        if centre is not None:
            raise ValueError("A dial has no middle. Use polar=False with centre=.")
        dial: Any = ax
        view = ax.get_xlim()  # which may be a wedge
        dial.set_theta_zero_location("N" if unit.zero == "north" else "E")
        dial.set_theta_direction(-1 if unit.clockwise else 1)
        values, labels = _ticks(unit, -unit.turn / 2 if unit.signed else 0, unit.turn)
        once = slice(None)
        if np.isclose(np.ptp(values), unit.turn):  # the two ends are the same place
            once = slice(1, None) if unit.signed else slice(-1)
        dial.set_xticks(values[once] % unit.turn * (2 * np.pi / unit.turn), labels[once])
        dial.tick_params(axis="x", pad=1 + 1.5 * max(map(len, labels)))
    else:
        unit = _around(unit, centre, view)
        unroll(ax.xaxis, unit, name)
    _UNITS[ax] = (unit,)
    _show_period(ax, "x", unit, view)
    return ax


def density_axes(
    unit: str | Unit,
    ax: Axes | None = None,
    *,
    top: float | None = None,
    bottom: float = 0.0,
    polar: bool | None = None,
    centre: float | None = None,
    name: str = "",
) -> Axes:
    """`angle_axes` whose y is a density, from `bottom` to `top`.

    On a dial the radius grows as the square root of the density, so that area is
    probability, as it is on unrolled axes.

    Examples
    --------
    >>> from circkit.plotting import density_axes
    >>> density_axes("hours", top=0.1).get_ylabel()
    'density per hour'
    """
    ax = angle_axes(unit, ax, polar=polar, centre=centre, name=name)
    own = ax.yaxis.get_major_locator()
    if ax.name == "polar":
        ax.set_yscale("function", functions=(_root, np.square))
        ax.yaxis.set_major_formatter(ticker.NullFormatter())
        locator = ticker.MaxNLocator(3, steps=[1, 2, 5, 10], prune="lower")
        bottom = 0.0
    else:
        ax.set_ylabel(literal(f"density per {as_unit(unit).per}"))
        locator = ticker.MaxNLocator(5, steps=[1, 2, 5, 10])
    ax.yaxis.set_major_locator(own if isinstance(own, ticker.FixedLocator) else locator)
    if top is not None:
        ax.set_ylim(bottom, top)
    return ax


def torus_axes(
    unit: UnitLike,
    ax: Axes | None = None,
    *,
    centre: ArrayLike | None = None,
    names: Sequence[str] = ("", ""),
) -> Axes:
    """The torus cut open into a square, with the first angle across and the second up.

    Examples
    --------
    >>> from circkit.plotting import torus_axes
    >>> torus_axes("degrees", names=("φ", "ψ")).get_ylabel()
    'ψ (degrees)'
    """
    ax = new_axes(size=(5.2, 4.8)) if ax is None else checked_axes(ax, polar=False)
    if (centres := np.array(centre, object)).shape not in {(), (2,)}:
        raise ValueError("Give one centre for both axes, or one for each.")
    centres, shown = np.broadcast_to(centres, 2), []
    for s, (which, each) in enumerate(zip("xy", as_units(unit, 2), strict=True)):
        view = fixed(ax, which)
        shown.append(_around(each, centres[s], view))
        axis = getattr(ax, f"{which}axis")
        unroll(axis, shown[s], names[s] or default_name(each, s), most=5)
        _show_period(ax, which, shown[s], view)
    _UNITS[ax] = tuple(shown)
    ax.set_box_aspect(1)
    ax.spines[:].set(visible=True, color=GREY)
    return ax


def log_axis(ax: Axes, which: str, low: float, high: float, label: str = "") -> Axes:
    """Make the ``"x"`` or ``"y"`` axis logarithmic, with plain numbers where they fit.

    Examples
    --------
    >>> from circkit.plotting import log_axis, new_axes
    >>> ax = log_axis(new_axes(), "x", 0.5, 500, "concentration κ")
    """
    ax.set(**{f"{which}scale": "log", f"{which}lim": (low, high), f"{which}label": label})
    axis = getattr(ax, f"{which}axis")
    if high / low < 50:
        axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
    is_extreme = (low < 5e-5 or high >= 1e6) and high / low >= 50
    axis.set_major_formatter(_power_of_ten if is_extreme else "{x:g}")
    axis.set_minor_locator(ticker.NullLocator())  # they double the cost of a background
    return ax


def grid(unit: str | Unit, points: int = 361) -> np.ndarray:
    """Evenly spaced angles over one period, with both ends, so that a curve closes.

    Examples
    --------
    >>> from circkit.plotting import grid
    >>> grid("hours", 5).tolist()
    [0.0, 6.0, 12.0, 18.0, 24.0]
    """
    unit = as_unit(unit)
    return np.linspace(unit.start, unit.start + unit.period, points)


def default_name(unit: Unit, axis: int) -> str:
    """What to call an axis of the torus that has no name of its own."""
    return _TITLES.get(unit.name, f"angle {axis}")


def units_of(ax: Axes) -> tuple[Unit, ...]:
    """The units that the axes were set up with: one on the circle, two on the torus.

    Examples
    --------
    >>> from circkit import plotting
    >>> plotting.units_of(plotting.angle_axes("hours"))[0].name
    'hours'
    """
    if ax not in _UNITS:
        raise ValueError(
            "These axes have no unit yet. Pass them to angle_axes, density_axes or "
            "torus_axes first."
        )
    return _UNITS[ax]


def in_use(ax: Axes | None, units: tuple[Unit, ...], centre: Any = None) -> bool:
    """Whether the axes already hold a plot to which one in these units can be added."""
    if not isinstance(ax, Axes) or ax not in _UNITS or not ax.has_data():
        return False
    kinds = [[(u.zero, u.clockwise, u.axial) for u in each] for each in (units, _UNITS[ax])]
    same_cycle = all(
        new.period == old.period or {new.name, old.name} == {"degrees", "radians"}
        for new, old in zip(units, _UNITS[ax], strict=False)
    )
    if kinds[0] != kinds[1] or not same_cycle:
        old, new = (" × ".join(map(str, each)) for each in (_UNITS[ax], units))
        raise ValueError(f"These axes show {old}, so {new} cannot be added. Use new axes.")
    middles = [each.start + each.period / 2 for each in _UNITS[ax]]
    if centre is not None and not np.allclose(centre, middles):
        raise ValueError(
            "These axes have another middle. Give centre= to their first plot."
        )
    return True


def place(ax: Axes, x: ArrayLike) -> np.ndarray:
    """The x coordinates at which these axes show angles in their own unit.

    Examples
    --------
    >>> from circkit.plotting import angle_axes, place
    >>> round(float(place(angle_axes("hours", polar=True), 12)), 4)
    3.1416
    """
    scale = 2 * np.pi / units_of(ax)[0].turn if ax.name == "polar" else 1.0
    return np.asarray(x, dtype=float) * scale


def checked_axes(ax: Axes | None, polar: bool | None) -> Axes:
    """New axes, or the given ones if they are of the kind asked for."""
    if ax is None:
        return new_axes(bool(polar))
    if not isinstance(ax, Axes):
        raise TypeError(f"ax must be one matplotlib Axes, not a {type(ax).__name__}.")
    if polar is not None and polar != (ax.name == "polar"):
        raise ValueError(
            f"This plot needs {'polar' if polar else 'rectangular'} axes. Make them with "
            f"figure.add_subplot(polar={polar}), or leave out ax=."
        )
    return ax


def unroll(axis: Axis, unit: Unit, name: str, most: int | None = None) -> None:
    """Give a straight axis the ticks and the label of a unit."""
    values, labels = _ticks(unit, unit.start, unit.period)
    if most is None:  # as many as there is room for
        ax: Any = axis.axes
        inches = ax.get_position().width * ax.figure.bbox.width / ax.figure.dpi
        most = int(inches / (0.075 * max(map(len, labels)) + 0.14)) + 1
    every = 1 if len(values) <= most else 3 if len(values) == 13 else 2
    axis.set_ticks(values[::every], labels[::every])
    if unit.name in _TITLES:
        axis.set_label_text(literal(name or _TITLES[unit.name]))
    else:
        axis.set_label_text(literal(f"{name or 'angle'} ({unit.name})"))


def _around(unit: Unit, centre: Any, view: tuple[float, float] | None) -> Unit:
    """The unit around `centre`; or around the user's limits, if they span the seam."""
    if centre is None:
        if view is None or unit.start <= min(view) <= max(view) <= unit.start + unit.period:
            return unit
        centre = sum(view) / 2
    middle = as_numbers(centre, "centre")
    if middle.ndim or abs(middle) > 1.5 * unit.turn:
        raise ValueError(f"centre must be one angle in {unit.name}, got {centre}.")
    same = {each.name: getattr(unit, each.name) for each in fields(Unit)}
    return _Centred(**same, centre=float(middle))


def _show_period(
    ax: Axes, which: str, unit: Unit, view: tuple[float, float] | None
) -> None:
    """Show one period; or else the user's limits, which setting the ticks has widened."""
    if view is None:
        set_limits(ax, which, unit.start, unit.start + unit.period)
    elif ax.name != "polar" or view != ax.get_xlim():
        ax.set(**{f"{which}lim": view})


def _ticks(unit: Unit, start: float, length: float) -> tuple[np.ndarray, list[str]]:
    """The ticks from `start` to ``start + length``, both included, and their labels."""
    numbers = unit.name in ("degrees", "radians")  # which do not come round again
    cycle, labels = unit.period if length == unit.period else unit.turn, dict(unit.ticks)
    first = -cycle / 2 if unit.signed else 0
    if not labels:
        marks = np.asarray(ticker.MaxNLocator(8).tick_values(first, first + cycle))
        labels = {value: f"{value:g}".replace("-", "−") for value in marks}
    elif numbers:
        labels[unit.turn] = {"degrees": "360°", "radians": "2π"}[unit.name]
        labels |= {-value: f"−{label}" for value, label in labels.items() if value}
    else:
        for turn in (-unit.turn, unit.turn):
            labels |= {value + turn: label for value, label in unit.ticks}
        if unit.name == "hours" and start == first:
            labels[unit.turn] = "24:00"
    slack = 1e-9 * length
    home = {v: text for v, text in labels.items() if -slack <= v - first <= cycle + slack}
    if start != first:  # around another centre, each angle keeps its usual name
        once = [v for v in home if v < first + cycle - slack]
        home = {v + laps * cycle: home[v] for laps in range(-4, 5) for v in once}
    shown = sorted(value for value in home if -slack <= value - start <= length + slack)
    return np.array(shown), [literal(home[value]) for value in shown]


def _power_of_ten(value: float, _position: int) -> str:
    raised = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
    exponent = round(np.log10(value))
    if abs(exponent) < 2 or not np.isclose(value, 10.0**exponent, atol=0):
        return f"{value:g}"
    return "10" + str(exponent).translate(raised)


def _root(values: ArrayLike) -> np.ndarray:
    return np.sqrt(np.maximum(values, 0))
