"""Repeat a random experiment, with results that do not depend on who does the work."""

import pickle
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, TypeAlias, TypeVar

import numpy as np

from ..angles import as_count
from ..angles.types import Seed
from ..progress import batches

Case = TypeVar("Case")
Result = TypeVar("Result")
#: A number of processes (-1 for one per core), or a function that works like `map`.
Workers: TypeAlias = int | Callable[..., Iterable[Any]]

_TASKS = 200  # about this many keep the workers busy and the progress bar moving


def replicate(
    experiment: Callable[[Case, np.random.Generator], Result],
    cases: Sequence[Case],
    replications: int,
    *,
    rng: Seed = None,
    workers: Workers = 1,
    progress: bool | None = None,
    label: str = "simulating",
) -> list[list[Result]]:
    """Run ``experiment(case, rng)`` many times for each case.

    Each run has its own generator, fixed by `rng`, the case's position and the run's
    number. So more workers change nothing, and more replications only add results.

    Parameters
    ----------
    experiment : callable
        A function of a case and a generator.
    cases : sequence
        Its first arguments.
    replications : int
        Runs for each case.
    rng : int or numpy.random.Generator, optional
        The source of all the randomness.
    workers : int or callable
        A number of processes, -1 for one on each core, or a function like `map`, such
        as the ``map`` of a cluster's executor.
    progress : bool, optional
        Whether to show a progress bar; by default one appears after two seconds.
    label : str
        The bar's text.

    Returns
    -------
    list of list
        For each case, its results.

    Examples
    --------
    >>> from circkit.studies import replicate
    >>> def total(dice, rng):
    ...     return int(rng.integers(1, 7, dice).sum())
    >>> few, more = (replicate(total, [1, 10], count, rng=1) for count in (3, 5))
    >>> few[1] == more[1][:3]
    True
    """
    replications = as_count(replications, "replications")
    entropy = np.random.default_rng(rng).integers(1 << 62, size=2).tolist()
    size = max(1, min(replications, replications * len(cases) // _TASKS, 50))
    tasks = [
        (position, case, range(first, min(first + size, replications)))
        for position, case in enumerate(cases)
        for first in range(0, replications, size)
    ]
    work = partial(_run, experiment, entropy)
    results: dict[tuple[int, ...], Result] = {}
    bar = batches(len(tasks), 1, label, progress)
    for _, answer in zip(bar, _mapper(workers)(work, tasks), strict=True):
        # Dask's map gives futures. Answers are labelled, so they may come in any order.
        results.update(answer.result() if hasattr(answer, "result") else answer)
    return [[results[c, run] for run in range(replications)] for c in range(len(cases))]


def _run(
    experiment: Callable[[Any, np.random.Generator], Any],
    entropy: list[int],
    task: tuple[int, Any, range],
) -> dict[tuple[int, ...], Any]:
    position, case, runs = task
    seeds = (np.random.SeedSequence(entropy, spawn_key=(position, run)) for run in runs)
    return {seed.spawn_key: experiment(case, np.random.default_rng(seed)) for seed in seeds}


def _mapper(workers: Workers) -> Callable[..., Iterable[Any]]:
    if callable(workers):
        return workers
    if isinstance(workers, bool) or not isinstance(workers, int | np.integer):
        raise TypeError(
            f"workers must be a number of processes or a function like map, not "
            f"{workers!r}. For an executor or a pool, pass its .map."
        )
    if workers < 1 and workers != -1:
        raise ValueError(f"workers must be at least 1, or -1 for all cores; got {workers}.")
    return map if workers == 1 else partial(_in_processes, int(workers))


def _in_processes(count: int, work: Callable[..., Any], tasks: list[Any]) -> Iterator[Any]:
    # joblib's processes do not run the caller's script again, and they can be sent a
    # notebook's functions, so this works the same on every platform.
    from joblib import Parallel, delayed

    try:
        yield from Parallel(count, return_as="generator")(map(delayed(work), tasks))
    except pickle.PicklingError as error:
        raise TypeError(
            "The work cannot be sent to other processes, since it holds something such as "
            "an open file or a lock. Create that inside the function, or use workers=1."
        ) from error
