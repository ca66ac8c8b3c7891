"""One visit of an animal sets off many photographs. Label the visits."""

import datetime as dt
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .clock import Times, read


def events(
    times: Times,
    gap: str | dt.timedelta | np.timedelta64 = "30min",
    *,
    by: ArrayLike | Sequence[ArrayLike] | None = None,
) -> NDArray[np.intp]:
    """Label the rows that belong to one event, for ``groups=``.

    Parameters
    ----------
    times : array_like
        Dates with their times, in any order. A missing one is an event of its own.
    gap : str or timedelta
        A pause at least this long starts a new event: "30min", "1h", "90s".
    by : array_like, a list of them, or a DataFrame, optional
        What an event cannot span, such as the camera and the species of each row.

    Returns
    -------
    ndarray of int
        A label for each row, numbered from 0 in order of first appearance.

    Examples
    --------
    >>> import circkit as ck
    >>> times = ["2024-05-01 23:50", "2024-05-02 00:05", "2024-05-02 00:10"]
    >>> ck.events(times).tolist()
    [0, 0, 0]
    >>> ck.events(times, by=["fox", "hare", "fox"]).tolist()
    [0, 1, 0]
    """
    import pandas as pd

    clock, instants = read(times)
    stamps = (clock if instants is None else instants.tz_convert(None)).to_numpy()
    series = np.zeros(len(stamps), int) if by is None else _series(by, len(stamps))
    order = np.lexsort((stamps, series))
    goes_on = (np.diff(stamps[order]) < _as_gap(gap)) & (np.diff(series[order]) == 0)
    labels = np.empty(len(order), np.intp)
    labels[order] = np.cumsum(np.append(True, ~goes_on))
    return pd.factorize(labels)[0]


def _series(by: Any, n: int) -> np.ndarray:
    """A number for each combination of the columns' values."""
    import pandas as pd

    nested = isinstance(by, list | tuple) and len(by) and np.ndim(by[0])
    if nested and (len(by) != n or len(by[0]) == n):  # columns, and not a tuple a row
        by = dict(enumerate(np.asarray(column, object) for column in by))
        lengths = set(map(len, by.values()))
    else:
        lengths = {len(by) if np.ndim(by) else 0}
    if lengths != {n}:
        raise ValueError(
            f"by= needs a value for each of the {n} times. Give the columns themselves, "
            "as in by=table[['camera', 'species']], and not their names."
        )
    table = pd.DataFrame(by).reset_index(drop=True)
    return table.groupby(list(table), dropna=False, observed=True).ngroup().to_numpy()


def _as_gap(gap: Any) -> np.timedelta64:
    import pandas as pd

    # pandas would read a bare number as nanoseconds.
    if not str(gap).strip().replace(".", "").isdigit():
        length = pd.to_timedelta(gap, errors="coerce")
        if isinstance(length, pd.Timedelta) and length > pd.Timedelta(0):
            return length.to_timedelta64()
    raise ValueError(f"gap must be a positive time with its unit, as '30min'; got {gap!r}.")
