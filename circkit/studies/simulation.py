"""Compare methods on samples from known densities: models × sizes × methods."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ..angles import Angles, CircularWarning, as_count, as_kappa, choose
from ..angles.types import Seed
from ..distributions import Density, benchmark
from ..kernels import Kernel, KernelLike, as_kernel
from ..methods.kernel import SELECTORS, kde
from ..risk import ise, mise, optimal_kappa
from ..tuning import Selection
from .parallel import Workers, replicate

if TYPE_CHECKING:
    from pandas import DataFrame

Model = Density | str
Method = str | float | Mapping[str, Any] | Callable[[Angles], Any]


def simulate(
    models: Model | Iterable[Model] | Mapping[Any, Model],
    sizes: int | Iterable[int],
    methods: Method | Iterable[Method] | Mapping[Any, Method] = "auto",
    *,
    replications: int = 200,
    kernel: KernelLike = "vonmises",
    summary: bool = True,
    rng: Seed = None,
    workers: Workers = 1,
    progress: bool | None = None,
) -> "DataFrame":
    """Measure the integrated squared error of some methods, all on the same samples.

    Parameters
    ----------
    models : Density or str, a list of them, or a dict from labels to them
        The true densities. A name, from "M1" to "M20", is a `benchmark` density.
    sizes : int or list of int
        The sample sizes.
    methods : one method, a list of them, or a dict from labels to them
        A method is a selector's name; a number, for a fixed κ; a dict of arguments for
        `kde`; or a function that takes `Angles` and returns a κ, a `Selection` or any
        fitted density.
    replications : int
        Samples for each model and size.
    kernel : str or Kernel
        The kernel that a κ is for.
    summary : bool
        If False, give a row for each sample and method instead of their averages.
    rng, workers, progress
        As for `replicate`. The results do not depend on the number of workers.

    Returns
    -------
    pandas.DataFrame
        A row for each ``model``, ``n`` and ``method``. ``ise`` is the mean ISE, as `ise`
        gives it, and ``ise_se`` its standard error. ``ratio`` and ``ratio_se`` are those
        over ``best_mise``, the least exact MISE of `kernel` with one fixed κ (inf for a
        uniform model, where that is 0). ``kappa`` and ``kappa_sd`` describe the choices,
        taking the geometric mean over axes; they are missing for a fit that has no κ.
        ``warned`` is the share of samples that gave a `CircularWarning`.

    Examples
    --------
    >>> import circkit as ck
    >>> table = ck.simulate("M7", 100, ["taylor", "lcv"], replications=20, rng=1)
    >>> (table.ratio > 2).tolist()
    [True, False]
    """
    import pandas as pd

    truths = {label: _as_model(f) for label, f in _labelled(models, "models").items()}
    counts = [as_count(n, "A sample size") for n in _labelled(sizes, "sizes").values()]
    ways, kernel = _labelled(methods, "methods"), as_kernel(kernel)
    for method in ways.values():
        _check_method(method)
    replications = as_count(replications, "replications", least=2 if summary else 1)

    cells = [(label, n) for label in truths for n in counts]
    results = replicate(
        partial(_one_sample, ways, kernel),
        [(truths[label], n) for label, n in cells],
        replications,
        rng=rng,
        workers=workers,
        progress=progress,
    )
    rows = [
        (label, n, method, run, *outcome)
        for (label, n), runs in zip(cells, results, strict=True)
        for run, outcomes in enumerate(runs)
        for method, outcome in zip(ways, outcomes, strict=True)
    ]
    keys = ["model", "n", "method"]
    samples = pd.DataFrame(rows, columns=[*keys, "replication", "ise", "kappa", "warned"])
    best = {(label, n): _best_mise(truths[label], n, kernel) for label, n in cells}
    samples["best_mise"] = [best[row[:2]] for row in rows]
    samples["ratio"] = (samples.ise / samples.best_mise).where(
        samples.best_mise > 0, np.inf
    )
    if not summary:
        return samples
    table = samples.groupby(keys, sort=False, as_index=False).agg(
        ise=("ise", "mean"),
        ise_se=("ise", "sem"),
        best_mise=("best_mise", "first"),
        ratio=("ratio", "mean"),
        kappa=("kappa", "mean"),
        kappa_sd=("kappa", "std"),
        warned=("warned", "mean"),
    )
    error = (table.ise_se / table.best_mise).where(table.best_mise > 0, np.inf)
    table.insert(7, "ratio_se", error)
    return table


def _one_sample(
    methods: dict[Any, Any],
    kernel: Kernel,
    case: tuple[Density, int],
    rng: np.random.Generator,
) -> list[tuple[float, float, bool]]:
    truth, n = case
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", CircularWarning)
        data, outcomes = Angles(truth.sample(n, rng=rng), truth.units), []
        for label, method in methods.items():
            caught.clear()
            try:
                fit = _fit(method, data, kernel)
            except Exception as error:
                error.add_note(f"In the method {label!r}, on {n} angles from {truth!r}.")
                raise
            warned = any(issubclass(each.category, CircularWarning) for each in caught)
            kappas = np.ravel(getattr(fit, "kappa", np.nan))
            outcomes.append((ise(fit, truth), kappas.prod() ** (1 / len(kappas)), warned))
    return outcomes


def _fit(method: Any, data: Angles, kernel: Kernel) -> Density:
    if isinstance(method, Mapping):
        return kde(data, **{"kernel": kernel, **method})
    found = method(data) if callable(method) else method
    if isinstance(found, Density):
        return found
    return kde(data, found.kappa if isinstance(found, Selection) else found, kernel=kernel)


def _best_mise(truth: Density, n: int, kernel: Kernel) -> float:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", CircularWarning)  # κ = 0 is right for a flat truth
        best = optimal_kappa(truth, n, kernel=kernel)
        return float(mise(truth, n, best, kernel=kernel).total)


def _labelled(things: Any, what: str) -> dict[Any, Any]:
    """One thing, a list or a dict, as a dict."""
    if isinstance(things, Mapping):
        labelled = dict(things)
    else:
        several = isinstance(things, Iterable) and not isinstance(things, str)
        listed = list(things) if several else [things]
        labelled = {getattr(each, "__name__", str(each)): each for each in listed}
        if len(labelled) < len(listed):
            raise ValueError(f"Two of the {what} have the same label. Name them in a dict.")
    if not labelled:
        raise ValueError(f"There are no {what}. Give at least one.")
    return labelled


def _as_model(model: Any) -> Density:
    if not isinstance(model, Density | str):
        raise TypeError(f"A model is a density, such as ck.VonMises(0, 1), not {model!r}.")
    return benchmark(model) if isinstance(model, str) else model


def _check_method(method: Any) -> None:
    """Fail now, and not in a worker, on what can be seen to be wrong."""
    if isinstance(method, str):
        choose(method, SELECTORS, "selector")
    elif not (callable(method) or isinstance(method, Mapping)):
        as_kappa(method, np.size(method))
