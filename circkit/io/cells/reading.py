"""Angles from a table or a file, with an account of every row that was left out."""

import warnings
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any, Literal

import numpy as np
import pandas as pd

from circkit.angles import Angles, CircularWarning, Unit, UnitLike, choose, frozen, warn
from circkit.angles.types import Resolution
from circkit.io.cells.choosing import find_column, name_and_unit
from circkit.io.cells.column import Column, Fate
from circkit.io.cells.ranges import flag_angles, flag_response
from circkit.io.cells.taking import Taking, as_list
from circkit.io.cells.times import NUMBER_FORMS
from circkit.io.notation.numbers import read_number, tidy
from circkit.io.table.frame import place
from circkit.methods.cylinder import Linear

Columns = str | int | Sequence[str | int] | None
_MOST_PARTS = 36


@dataclass(frozen=True, eq=False)
class Reading:
    r"""Angles, perhaps with a response, from the rows of a table that have them all.

    Attributes
    ----------
    angles : Angles
        Its `kept` is a mask over the table's rows.
    response : Series, Angles or None
        One value for each of the angles.
    columns : tuple
        The names of the angles' columns.
    response_column : str, int or None
    dropped : dict
        The number of rows left out, for each reason.
    warnings : tuple of str
        What the user was warned of.
    groups : ndarray or None
        One label for each of the angles.
    exposure : ndarray or None
    pairs : DataFrame or None
        The angle and the column ``linear``, side by side. Without a response it also has
        the calms, whose number is 0 and whose angle is NaN.
    about_pairs : dict
        The weights, counts and groups that were stated, for the rows of `pairs`.
    linear : Linear or None
        That column's unit, as its header has it, with a bound at 0 if none is negative.
    parts : dict of str to Reading
        The rows of each label in the column ``by``.

    Examples
    --------
    >>> import circkit as ck
    >>> ck.io.read_columns(b"wind\nNE\nX\n", missing="X").dropped
    {'declared missing': 1}
    """

    angles: Angles
    response: pd.Series | Angles | None
    columns: tuple[Hashable, ...]
    response_column: Hashable | None
    dropped: dict[str, int]
    warnings: tuple[str, ...]
    groups: np.ndarray | None = None
    exposure: np.ndarray | None = None
    pairs: pd.DataFrame | None = None
    about_pairs: Mapping[str, Any] = field(default_factory=dict)
    linear: Linear | None = None
    parts: Mapping[str, "Reading"] = field(default_factory=dict)

    @property
    def reasons(self) -> str:
        """Why rows were dropped, in words."""
        return _reasons(self.dropped)

    def report(self) -> str:
        """One line on the rows that were read, and on those that were dropped."""
        text = f"{len(self.angles):,} rows read, {self.angles.dropped:,} dropped"
        return f"{text} ({self.reasons})" if self.dropped else text


def extract(
    table: pd.DataFrame,
    column: Columns = None,
    *,
    unit: UnitLike | None = None,
    axial: bool | Sequence[bool] = False,
    missing: Any = (),
    linear: str | int | None = None,
    response: str | int | None = None,
    response_unit: str | Unit | None = None,
    weights: str | int | None = None,
    counts: str | int | None = None,
    groups: str | int | Literal[False] | None = None,
    resolution: Resolution = None,
    exposure: str | int | None = None,
    by: str | int | None = None,
    components: str | None = None,
    sun: Sequence[Any] | None = None,
    dayfirst: bool | None = None,
    form: str | None = None,
) -> Reading:
    """Take angles from a DataFrame, and a response if asked, keeping the rows paired.

    Parameters
    ----------
    table : DataFrame
        From `read_table`, so that messages can name lines, or from anywhere else.
    column, unit, axial, missing, dayfirst, form
        As in `read_angles`.
    linear : str or int, optional
        A column of numbers to take beside the angle, such as a speed; see `Reading.pairs`.
    response : str or int, optional
        A column of numbers to regress on the angles. A code in a plain list of
        `missing` is applied to it only if it is not 0 and lies beyond its other values.
    response_unit : str or Unit, optional
        Give this if the response is itself an angle.
    weights, counts : str or int, optional
        A column of relative weights, or of how many observations each row stands for.
    groups : str, int or False, optional
        A column of labels, such as the day or the visit, shared by dependent rows. False
        declares the rows independent.
    resolution : float, optional
        As in `Angles`, which carry all four of these into every fit.
    exposure : str or int, optional
        A column of the effort, or the number of trials, behind each count in the response.
    by : str or int, optional
        A column of labels, such as the species, by which to split the rows into `parts`.
    components : {"from", "towards"}, optional
        The first two columns are then the east and north parts of one compass direction,
        as in `Angles.from_components`. Rows in which both are 0 are dropped as calm.
    sun : (latitude, longitude) or (latitude, longitude, tz), optional
        Turn the first column's timestamps into `sun_time` at this place.

    Returns
    -------
    Reading

    Examples
    --------
    >>> import pandas as pd
    >>> import circkit as ck
    >>> table = pd.DataFrame({"wind": ["N", "X", "ESE"], "speed": [4, 0, 7]})
    >>> reading = ck.io.extract(table, "wind", missing=["X"], response="speed")
    >>> reading.angles.values.tolist(), reading.response.tolist()
    ([0.0, 112.5], [4.0, 7.0])
    >>> reading.report()
    '2 rows read, 1 dropped (1 declared missing)'
    """
    if not isinstance(table, pd.DataFrame):
        raise TypeError(
            f"Expected a DataFrame, not {type(table).__name__}; see read_table."
        )
    for name, value in {"response_unit": response_unit, "exposure": exposure}.items():
        if response is None and value is not None:
            raise ValueError(f"{name}= needs a response column. Give response= too.")
    form = None if form is None else choose(form, {f: f for f in NUMBER_FORMS}, "form")
    taking = Taking(table, missing, dayfirst, form)
    taking.take_axes(as_list(column) or [None], unit, components, sun)
    d = len(taking.columns)
    if linear is not None and d > 1:
        raise ValueError(
            "A number goes with one angle. Choose one column, or leave out linear=."
        )
    if response_unit is not None:
        taking.take_angles([response], response_unit)
    elif response is not None:
        taking.take_numbers(response)
    amounts = {"weights": weights, "counts": counts, "exposure": exposure, "linear": linear}
    places = {
        k: taking.take_numbers(name) for k, name in amounts.items() if name is not None
    }
    fate = taking.fate_elsewhere(by)
    is_density = linear is not None and response is None
    calm = taking.calms(places["linear"], fate) if is_density else False
    values, dropped = _whole_rows(taking.columns, fate)
    taking.check_options()

    doubts = [doubt for each in taking.columns for doubt in each.doubts]
    if dropped.keys() - {"declared missing"}:  # the user knows of the codes they declared
        total = sum(dropped.values())
        doubts.insert(0, f"Dropped {total:,} of {len(table):,} rows: {_reasons(dropped)}.")
    if doubts:
        warn(" ".join(doubts))

    names = [each.name for each in taking.columns]
    labels = [name if isinstance(name, str) else f"column {name}" for name in names]
    units: list[Any] = [each.unit for each in taking.columns]
    kept = ~np.isnan(values[:, 0])
    stated = {key: frozen(values[kept, place]) for key, place in places.items()}
    grouping = None if groups is None or groups is False else _labels(table, groups, kept)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", CircularWarning)  # ours say the same, with the line
        angles = Angles(
            values[:, :d],
            units[:d],
            axial=axial,
            weights=stated.get("weights"),
            counts=stated.get("counts"),
            groups=False if groups is False else grouping,
            resolution=resolution,
            names=labels[:d],
        )
        y: Any = None if response is None else frozen(values[kept, d])
        if response_unit is not None:
            y = Angles(y, units[d], names=labels[d])
        elif response is not None:
            y = pd.Series(y, table.index[kept], name=labels[d], copy=False)
    response_name = None if response is None else names[d]
    facts = tuple(names[:d]), response_name, dropped, tuple(doubts)
    whole = Reading(angles, y, *facts, grouping, stated.get("exposure"))
    paired = kept | calm
    if linear is not None:
        name, words = name_and_unit(table, labels[-1])
        about: dict[str, Any] = {
            k: taking.columns[i].per_row()[0][paired] for k, i in places.items()
        }
        numbers, _ = about.pop("linear"), about.pop("exposure", None)
        if groups is not None:
            about["groups"] = groups is not False and _labels(table, groups, paired)
        whole = replace(
            whole,
            pairs=pd.DataFrame(np.c_[values[paired, 0], numbers], None, [labels[0], name]),
            about_pairs=about,
            linear=Linear(words, 0 if numbers.min() >= 0 else None),
        )
    if by is None:
        return whole
    return replace(whole, parts=_parts(whole, _labels(table, by, paired), kept[paired]))


def _labels(table: pd.DataFrame, name: str | int, kept: np.ndarray) -> np.ndarray:
    labels = table.iloc[:, find_column(table, name)]
    if (blank := labels.isna().to_numpy() & kept).any():
        raise ValueError(
            f"Column {name!r} has no label in {place(table, int(blank.argmax()))}, so that "
            "row is in no group. Label it, or choose another column."
        )
    return frozen(labels.to_numpy()[kept])


def _parts(whole: Reading, labels: np.ndarray, has_angle: np.ndarray) -> dict[str, Reading]:
    codes, distinct = pd.factorize(labels)
    # Words keep the file's order if it has one, as blocks of seasons or a cycle of days do.
    changes = {(a, b) for a, b in pairwise(codes[:10_000]) if a != b}
    if labels.dtype.kind != "O" or len(changes) > len(distinct):
        codes, distinct = pd.factorize(labels, sort=True)
    if len(distinct) > _MOST_PARTS:
        raise ValueError(
            f"The column in by= has {len(distinct):,} labels, and at most {_MOST_PARTS} "
            "can be compared. For rows that depend on each other, pass groups= instead."
        )
    parts = {}
    for code, label in enumerate(distinct):
        pairs, rows = codes == code, codes[has_angle] == code
        if not whole.angles.empirical.weights[rows].any():
            continue  # its counts are all 0
        columns = {
            k: getattr(whole, k) for k in ("angles", "response", "groups", "exposure")
        }
        subset = {k: each[rows] for k, each in columns.items() if each is not None}
        if whole.pairs is not None:
            about = whole.about_pairs.items()
            subset["pairs"] = whole.pairs[pairs]
            subset["about_pairs"] = {k: x is not False and x[pairs] for k, x in about}
        name = f"{label:g}" if isinstance(label, float) else str(label)
        parts[name] = replace(whole, dropped={}, warnings=(), **subset)
    return parts


def parse_codes(words: Iterable[str]) -> list[Any] | dict[str | None, list[Any]]:
    """The ``missing=`` that typed words stand for. "T=99" is a code for column T alone.

    Examples
    --------
    >>> from circkit.io.cells.reading import parse_codes
    >>> parse_codes(["0,990", "X"]), parse_codes(["0", "T=-9.9"])
    ([0, 990, 'X'], {None: [0], 'T': [-9.9]})
    """
    codes: dict[str | None, list[Any]] = {None: []}
    for word in words:
        column, _, listed = word.rpartition("=")
        for code in filter(None, map(tidy, listed.split(","))):
            number = read_number(code)
            value = code if number is None else int(number) if number % 1 == 0 else number
            codes.setdefault(column or None, []).append(value)
    return codes if len(codes) > 1 else codes[None]


def _whole_rows(
    columns: list[Column], worst: np.ndarray
) -> tuple[np.ndarray, dict[str, int]]:
    """The values, with NaN across each row that lacks one, and why rows lack them."""
    values = np.empty((len(worst), len(columns)), order="F")
    for i, column in enumerate(columns):
        values[:, i], fate = column.per_row()
        _check_readable(column, fate, "angles" if column.unit else "numbers")
        worst = np.maximum(worst, fate)
    dropped = {
        fate.name.lower().replace("_", " "): count
        for fate in Fate
        if fate is not Fate.READ and (count := int(np.count_nonzero(worst == fate)))
    }
    if worst.all():
        names = " and ".join(repr(column.name) for column in columns)
        raise ValueError(
            f"No row has a value in {names} ({_reasons(dropped) or 'there are no rows'}). "
            "Check the choice of columns and the codes declared as missing."
        )
    values[worst > 0] = np.nan
    for i, column in enumerate(columns):
        if column.unit:
            flag_angles(column, values[:, i], column.unit)
        else:
            flag_response(column, values[:, i])
    return values, dropped


def _check_readable(column: Column, fate: np.ndarray, what: str) -> None:
    """A few bad cells are dropped and named. Many mean that something else is wrong."""
    bad = fate == Fate.UNREADABLE
    count, good = np.count_nonzero(bad), np.count_nonzero(fate == Fate.READ)
    if not count:
        return
    rows = np.flatnonzero(bad)[:3]
    examples = ", ".join(column.example_row(np.arange(len(bad)) == row) for row in rows)
    cells = "a cell" if count == 1 else f"{count:,} cells"
    more = f" and {count - 3:,} more" if count > 3 else ""
    problem = f"has {cells} that cannot be read as {what}: {examples}{more}"
    if good == 0 or count > max(2, 0.1 * (good + count)):
        raise column.error(
            f"{problem}. Check the column, correct the cells, or declare them with missing="
        )
    column.doubt(problem)


def _reasons(dropped: Mapping[str, int]) -> str:
    return ", ".join(f"{count:,} {reason}" for reason, count in dropped.items())
