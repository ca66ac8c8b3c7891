"""Every study by name, and `reproduce`, which runs one."""

from collections.abc import Iterable

import numpy as np

from ...angles import choose
from ...angles.types import Seed
from ..parallel import Workers
from . import bernstein_2014, likelihood_2018, regression_2009, taylor_2008, torus_2011
from .result import Reproduction
from .study import Run, Study

_PAPERS = taylor_2008, regression_2009, torus_2011, bernstein_2014, likelihood_2018
STUDIES = {study.name: study for paper in _PAPERS for study in paper.STUDIES}


def list_studies() -> dict[str, str]:
    """The names that `reproduce` takes, each with its title.

    Examples
    --------
    >>> import circkit as ck
    >>> list(ck.studies.list_studies())[:2]
    ['2008-figure1', '2008-rules']
    """
    return {name: study.title for name, study in STUDIES.items()}


def reproduce(
    name: str,
    *,
    full: bool = False,
    rng: Seed = 0,
    workers: Workers = 1,
    progress: bool | None = None,
) -> Reproduction:
    """Recompute a table or figure from one of the five papers.

    Parameters
    ----------
    name : str
        One of `list_studies`.
    full : bool
        Use the paper's number of replications, which takes minutes. The default is a
        few of the same samples, and takes seconds.
    rng : int or numpy.random.Generator, optional
        The source of the samples. The default gives those of the documentation.
    workers, progress
        As for `replicate`.

    Examples
    --------
    >>> import circkit as ck
    >>> ck.studies.reproduce("2008-figure1").claims[0].verdict
    'holds'
    """
    seed = rng if isinstance(rng, int) else np.random.default_rng(rng).integers(1 << 62)
    return choose(name, STUDIES, "study").run(Run(full, int(seed), workers, progress))


def matching(names: Iterable[str]) -> list[Study]:
    """The studies meant by some names, each a study's, a paper's year or "all"."""
    groups: dict[str, list[Study]] = {"all": list(STUDIES.values())}
    for name, study in STUDIES.items():
        groups.setdefault(name.partition("-")[0], []).append(study)
    groups |= {name: [study] for name, study in STUDIES.items()}
    found = (study for name in names for study in choose(name, groups, "study"))
    return list(dict.fromkeys(found))
