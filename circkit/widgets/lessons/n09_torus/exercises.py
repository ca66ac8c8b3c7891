"""Exercises for "The torus"."""

from collections.abc import Callable

import numpy as np

import circkit as ck

from ..checker import Exercise

_PAIRS = np.array(
    [[[-60, -40], [-63, -44]], [[175, 170], [-175, -166]], [[0, 90], [180, 0]]]
)


def _serine_share() -> float:
    return ck.kde(ck.datasets.angles("ramachandran", residue="SER"), 50).region(0.9).share


def _distances(function: Callable[..., float]) -> list[float]:
    return [function(a.astype(float), b.astype(float)) for a, b in _PAIRS]


def _shares_inside() -> list[float]:
    known, new = (
        ck.datasets.angles("ramachandran", residue="ALA", family=name)
        for name in ("dehydrogenase", "trypsin")
    )
    return [ck.kde(known, k).region(0.95).contains(new.values).mean() for k in (30, 500)]


serine = Exercise(
    solve=_serine_share,
    rtol=0.03,
    hint="Fit with ck.kde, then take the fit's region(0.9) and that region's share.",
    praise="That is more room than alanine has, and much less than glycine.",
    mistakes=[(0.9, "That is the region's probability. Its share is an area.")],
)

distance = Exercise(
    solve=lambda: [
        np.hypot(*np.degrees(ck.angles.wrap(np.radians(a - b)))) for a, b in _PAIRS
    ],
    probe=_distances,
    rtol=1e-6,
    hint="On each axis, bring the difference into −180 to 180. Then use Pythagoras.",
    praise="Two points in opposite corners of the square can be close neighbours.",
    mistakes=[
        (
            lambda a, b: np.hypot(*(a - b)),
            "That stays inside the square. From 175° to −175° is only 10°.",
        )
    ],
)

new_proteins = Exercise(
    solve=_shares_inside,
    atol=0.005,
    rtol=0,
    hint="Give a list of two shares, from 0 to 1. A region's contains() takes new.values.",
    praise="The rough estimate has learnt the habits of one family, so its region breaks "
    "its promise on another. Test an estimate on data that are truly new.",
    mistakes=[([0.95, 0.95], "That is what the regions promise. Count what they deliver.")],
)
