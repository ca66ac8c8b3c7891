"""A progress bar that appears only when the work turns out to be long."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

_PATIENCE = 2.0  # seconds of work before a bar appears by itself


def batches(
    total: int, size: int, label: str, progress: bool | None = None
) -> Iterator[int]:
    """Split `total` repetitions into batches of at most `size`, and yield their sizes.

    With ``progress=None`` a bar appears after two seconds; True and False force the choice.

    Examples
    --------
    >>> from circkit.progress import batches
    >>> list(batches(250, 100, "resampling"))
    [100, 100, 50]
    """
    size, started, bar = max(1, size), time.monotonic(), None
    try:
        for done in range(0, total, size):
            slow = progress is None and time.monotonic() - started > _PATIENCE
            if bar is None and (progress or slow):
                from tqdm import tqdm

                bar = tqdm(desc=label, total=total, initial=done, leave=False)
            yield (count := min(size, total - done))
            if bar is not None:
                bar.update(count)
    finally:
        if bar is not None:
            bar.close()


@contextmanager
def counted(
    work: Callable[..., Any], label: str, progress: bool | None = None
) -> Iterator[Callable[..., Any]]:
    """The same for a search, whose length is unknown: count the calls of `work`."""
    started, calls, bar = time.monotonic(), 0, None

    def counting(*arguments: Any) -> Any:
        nonlocal calls, bar
        slow = progress is None and time.monotonic() - started > _PATIENCE
        if bar is None and (progress or slow):
            from tqdm import tqdm

            bar = tqdm(desc=label, initial=calls, unit=" values", leave=False)
        calls += 1
        if bar is not None:
            bar.update()
        return work(*arguments)

    try:
        yield counting
    finally:
        if bar is not None:
            bar.close()
