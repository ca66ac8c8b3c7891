"""The controls that explorers are built from. Each is an ipywidget with a ``value``."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import ipywidgets
import traitlets

KERNEL_NAMES = {
    "vonmises": "von Mises",
    "wrapped_normal": "wrapped normal",
    "wrapped_cauchy": "wrapped Cauchy",
    "twiced": "twiced von Mises",
    "fejer": "Fejér",
    "dirichlet": "Dirichlet",
    "vallee_poussin": "de la Vallée Poussin",
    "uniform": "uniform",
    "epanechnikov": "Epanechnikov",
    "quartic": "quartic",
}


def _sized(width: int, label_width: str = "120px") -> dict[str, Any]:
    # Two sliders, or three menus, fit in a row. Labels have a fixed width so that a
    # slider does not shift under the mouse when its label changes.
    return {
        "layout": {"width": f"{width}px", "max_width": "98%"},
        "style": {"description_width": label_width},
    }


def angular_width(kappa: float, period: float = 360, symbol: str = "°") -> str:
    """The half-width of a kernel, 1/√κ radians, as text.

    This is the standard deviation of the normal curve that a von Mises kernel resembles.

    Examples
    --------
    >>> from circkit.widgets.controls import angular_width
    >>> angular_width(50), angular_width(50, 24, " h"), angular_width(0)
    ('±8.1°', '±0.54 h', 'flat')
    """
    if kappa * math.pi**2 < 1:  # wider than the circle
        return "flat"
    width = period / math.tau / math.sqrt(kappa)
    return f"±{width:.0f}{symbol}" if width >= 10 else f"±{width:.2g}{symbol}"


def kappa_slider(
    value: float = 10,
    low: float = 0.5,
    high: float = 500,
    *,
    zero: bool = False,
    label: str = "κ",
    period: float = 360,
    symbol: str = "°",
) -> ipywidgets.Widget:
    """A logarithmic slider whose value is κ, labelled with the kernel's angular width.

    Parameters
    ----------
    value, low, high : float
        Where it starts, and its ends.
    zero : bool
        Add a stop at κ = 0. The slider then takes only the values in its ``options``.
    label : str
        Its name.
    period, symbol : float and str
        The unit of the width: 24 and ``" h"`` for clock times.

    Examples
    --------
    >>> from circkit.widgets.controls import kappa_slider
    >>> slider = kappa_slider(50)
    >>> slider.value, slider.description
    (50.0, 'κ (±8.1°)')
    """
    if zero:
        stops = {float(f"{stop:.2g}") for stop in _geometric(low, high, 40)}
        control = steps(label, sorted({0.0, value} | stops), value)
    else:
        control = log_slider(label, value, low, high)

    def show_width(_change: object = None) -> None:
        control.description = f"{label} ({angular_width(control.value, period, symbol)})"

    control.observe(show_width, "value")
    show_width()
    return control


def n_slider(value: int = 100, low: int = 10, high: int = 2000) -> ipywidgets.Widget:
    """A slider for the sample size, through round numbers: 10, 15, 20, 30, 50, 70, ...

    Examples
    --------
    >>> from circkit.widgets.controls import n_slider
    >>> n_slider(5, low=1, high=20).options
    (1, 2, 3, 5, 7, 10, 15, 20)
    """
    sizes = {int(lead * 10**power) for power in range(9) for lead in (1, 1.5, 2, 3, 5, 7)}
    sizes = {size for size in sizes if low < size < high} | {low, value, high}
    return steps("sample size n", sorted(sizes), value)


def slider(
    label: str, value: float, low: float, high: float, step: float = 1
) -> ipywidgets.Widget:
    """An evenly spaced slider, of integers if all its numbers are integers."""
    numbers = {"value": value, "min": low, "max": high, "step": step}
    if all(isinstance(number, int) for number in numbers.values()):
        return ipywidgets.IntSlider(description=label, **numbers, **_sized(420))
    decimals = len(f"{step:.3f}".rstrip("0").partition(".")[2])
    return ipywidgets.FloatSlider(
        description=label, readout_format=f".{decimals}f", **numbers, **_sized(420)
    )


def log_slider(label: str, value: float, low: float, high: float) -> ipywidgets.Widget:
    """A slider of about a hundred steps, each of which multiplies by the same factor."""
    start, end = math.log10(low), math.log10(high)
    # The browser snaps to whole steps from the low end, so one must land on `value`.
    distance = math.log10(value) - start
    count = round(100 * distance / (end - start))
    return ipywidgets.FloatLogSlider(
        value=value,
        min=start,
        max=end,
        step=distance / count if count > 0 else (end - start) / 100,
        description=label,
        readout_format=".3r",
        **_sized(420),
    )


def steps(label: str, options: Iterable[Any], value: Any) -> ipywidgets.Widget:
    """A slider that stops only at the given values."""
    return ipywidgets.SelectionSlider(
        options=tuple(options), value=value, description=label, **_sized(420)
    )


def dropdown(
    label: str, options: Iterable[Any] | Mapping[str, Any], value: Any = None
) -> ipywidgets.Widget:
    """A menu of values, or of ``{text: value}``. It starts at `value`, or at the first."""
    pairs = list(options.items() if isinstance(options, Mapping) else options)
    start = {} if value is None else {"value": value}
    return ipywidgets.Dropdown(
        options=pairs, description=label, **start, **_sized(275, "75px")
    )


def kernel_dropdown(*names: str) -> ipywidgets.Widget:
    """A menu whose value is a kernel's name, such as ``"vonmises"``."""
    return dropdown("kernel", {KERNEL_NAMES[name]: name for name in names})


def toggle(label: str, value: bool = False) -> ipywidgets.Widget:
    """A box to tick."""
    layout = {"width": "auto", "margin": "2px 12px 2px 24px"}
    return ipywidgets.Checkbox(value, description=label, indent=False, layout=layout)


class NewSample(ipywidgets.Button):
    """A button whose ``value`` counts its clicks, to serve as a seed.

    Examples
    --------
    >>> from circkit.widgets.controls import NewSample
    >>> button = NewSample()
    >>> button.click()
    >>> button.value
    1
    """

    value = traitlets.Int(0)

    def __init__(self, label: str = "New sample") -> None:
        super().__init__(
            description=label, icon="refresh", layout={"margin": "2px 2px 2px 24px"}
        )
        self.on_click(lambda button: button.set_trait("value", button.value + 1))


def options_of(control: ipywidgets.Widget) -> list[Any]:
    """The values that a menu or a stepped slider offers; none for other controls."""
    options = getattr(control, "options", ())
    return [item[1] if isinstance(item, tuple) else item for item in options]


def stops_of(control: ipywidgets.Widget) -> list[Any]:
    """Every value at which a slider can be left; none for other controls."""
    if isinstance(control, ipywidgets.SelectionSlider):
        return options_of(control)
    even = ipywidgets.IntSlider | ipywidgets.FloatSlider | ipywidgets.FloatLogSlider
    if not isinstance(control, even) or not control.step:
        return []
    count = math.ceil((control.max - control.min) / control.step - 1e-6)
    if count > 10_000:  # as good as continuous
        return []
    stops = [control.min + k * control.step for k in range(count)] + [control.max]
    if isinstance(control, ipywidgets.FloatLogSlider):
        return [control.base**stop for stop in stops]
    return [round(stop, 12) for stop in stops]


def value_as_text(control: ipywidgets.Widget) -> str:
    """A control's value in words. Buttons have none."""
    value = getattr(control, "label", "") or control.value
    if isinstance(control, ipywidgets.Button) or not isinstance(value, str | int | float):
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{float(f'{value:.3g}'):g}" if isinstance(value, float) else str(value)


def setting(control: ipywidgets.Widget) -> str:
    """A control's name and value, for a still picture."""
    value = value_as_text(control)
    return value and f"{control.description}: {value}"


def _geometric(low: float, high: float, count: int) -> list[float]:
    return [low * (high / low) ** (step / count) for step in range(count + 1)]
