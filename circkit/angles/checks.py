"""Checks on arguments, with messages that name the cause and the remedy."""

import difflib
import inspect
import os
import warnings
from collections.abc import Mapping
from typing import Any, Literal, TypeVar

import numpy as np

#: The largest concentration accepted: a kernel about 0.006° wide.
MAX_KAPPA = 1e8

_PACKAGE_FOLDER = os.path.dirname(os.path.dirname(__file__)) + os.sep
_READER_HINT = "ck.read_angles turns text such as '13:05' or 'NNE' into angles"

Option = TypeVar("Option")


class CircularWarning(UserWarning):
    """The input is doubtful, though a result could be computed.

    Examples
    --------
    >>> import warnings
    >>> import circkit as ck
    >>> with warnings.catch_warnings(record=True) as caught:
    ...     warnings.simplefilter("always", ck.CircularWarning)
    ...     _ = ck.Angles([10, 200, 350])  # these are not radians
    >>> len(caught)
    1
    """


def warn(message: str) -> None:
    """Issue a `CircularWarning` that points at the first line outside circkit."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and (
        frame.f_code.co_filename.startswith(_PACKAGE_FOLDER)
        or frame.f_globals.get("__name__") == "functools"  # cached properties
    ):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, CircularWarning, stacklevel=level)


def frozen(array: np.ndarray) -> np.ndarray:
    """Make an array read-only, so that a result cannot change under its caches."""
    array.flags.writeable = False
    return array


def choose(name: Any, options: Mapping[str, Option], what: str) -> Option:
    """Look up a named option, or say which names exist."""
    listed = ", ".join(repr(option) for option in options)
    if not isinstance(name, str):
        raise TypeError(f"The {what} must be a name, not {name!r}. Use one of {listed}.")
    key = name.strip().lower()
    for option, value in options.items():
        if option.lower() == key:
            return value
    close = difflib.get_close_matches(key, options, n=1)
    guess = f" Did you mean {close[0]!r}?" if close else ""
    raise ValueError(f"Unknown {what} {name!r}.{guess} Use one of {listed}.")


def as_numbers(values: Any, what: str, *, missing: bool = False) -> np.ndarray:
    """Copy `values` into an array of finite floats.

    With ``missing=True``, ``None``, NaN, pandas' NA and masked cells pass as NaN.
    """
    array = as_floats(values, what)
    if not np.isfinite(array).all():
        if np.isinf(array).any():
            raise ValueError(f"There are infinite values in {what}. Remove them.")
        if not missing:
            raise ValueError(f"There are missing values (NaN) in {what}. Remove them.")
    return array


def as_floats(values: Any, what: str, order: Literal["C", "F"] = "C") -> np.ndarray:
    """Copy `values` into an array of floats, with NaN for what is missing."""
    try:
        array = np.asarray(values)
    except ValueError:
        raise ValueError(
            f"The rows of {what} differ in length. Give every row one value per axis."
        ) from None
    if array.dtype.kind == "O":
        cells = [_as_number(cell, what) for cell in array.ravel()]
        array = np.reshape(cells, array.shape)
    elif array.dtype.kind not in "fiub" and array.size:
        _as_number(array.flat[0], what)  # raises, quoting the cell
    array = np.array(array, dtype=float, order=order)
    if np.ma.isMaskedArray(values):
        array[np.ma.getmaskarray(values)] = np.nan
    return array


def matches_codes(values: np.ndarray, codes: Any) -> np.ndarray:
    """Which values are among the codes, also if they were stored in single precision."""
    codes = np.asarray(codes, dtype=float).ravel()
    with np.errstate(over="ignore"):
        return np.isin(values, np.append(codes, codes.astype(np.float32)))


def _as_number(cell: Any, what: str) -> float:
    if cell is None or type(cell).__name__ == "NAType":  # without importing pandas
        return np.nan
    if isinstance(cell, str | bytes):
        raise TypeError(
            f"Found the text {str(cell)!r} in {what}, where numbers are needed; "
            f"{_READER_HINT}."
        )
    if isinstance(cell, complex | np.complexfloating):
        raise TypeError(f"Found complex numbers in {what}. Pass np.angle(z) instead.")
    if not isinstance(cell, np.datetime64 | np.timedelta64):
        try:
            return float(cell)
        except TypeError:
            pass
    raise TypeError(
        f"Found a {type(cell).__name__} in {what}, where a list or array of numbers is "
        f"needed; {_READER_HINT}."
    )


def _per_axis(values: np.ndarray, dimension: int, what: str) -> np.ndarray:
    if values.shape not in {(), (1,), (dimension,)}:
        raise ValueError(
            f"{what} has shape {values.shape}, but the dimension is {dimension}. "
            "Give one number, or one for each axis."
        )
    return np.broadcast_to(values, (dimension,))


def as_kappa(kappa: Any, dimension: int = 1) -> np.ndarray:
    """Check a concentration, and return it with one entry per axis."""
    values = _per_axis(as_numbers(kappa, "kappa"), dimension, "kappa")
    if values.min() < 0:
        raise ValueError(
            f"kappa is a concentration and cannot be negative, got {values.min():g}. "
            "Use 0 for a flat estimate, and larger values for less smoothing."
        )
    if values.max() > MAX_KAPPA:
        raise ValueError(
            f"kappa = {values.max():g} is above the limit of {MAX_KAPPA:g}, where the "
            "kernel is already only 0.006° wide. Use a smaller value."
        )
    return values


def as_count(value: Any, what: str, *, least: int = 1) -> int:
    """Check a whole number, such as a sample size; 1e6 counts as whole."""
    if isinstance(value, bool) or not isinstance(value, int | float | np.number):
        raise TypeError(f"{what} must be a whole number, not {value!r}.")
    if not (float(value).is_integer() and value >= least):
        raise ValueError(f"{what} must be a whole number, at least {least}; got {value}.")
    return int(value)


def as_orders(order: Any, dimension: int) -> tuple[int, ...]:
    """Check the order of a derivative, and return it with one entry per axis."""
    if np.ndim(order) == 0:
        order = as_count(order, "The order of a derivative", least=0)
        if order > 0 and dimension > 1:
            example = (order,) + (0,) * (dimension - 1)
            raise ValueError(
                f"On the torus a derivative needs one order per axis, such as {example}."
            )
    orders = _per_axis(np.asarray(order), dimension, "The order of the derivative")
    if np.size(order) != dimension and orders.any():
        raise ValueError(f"Give {dimension} orders, one per axis; got {order}.")
    return tuple(as_count(r, "The order of a derivative", least=0) for r in orders)


def as_level(level: Any) -> float:
    """Check a probability, such as the level of an interval or a region."""
    value = as_numbers(level, "level")
    if value.ndim or not 0 < value < 1:
        raise ValueError(
            f"level must be one number strictly between 0 and 1, got {level}. "
            "For 95%, write 0.95."
        )
    return float(value)
