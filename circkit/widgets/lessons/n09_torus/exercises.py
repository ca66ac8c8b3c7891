"""Exercises for "The torus"."""

from collections.abc import Callable

import numpy as np
import scipy  # which loads scipy.stats, and its 30 MB, only when it is used

import circkit as ck

from ..checker import Exercise

_PAIRS = np.array(
    [
        [[-60, -40], [-63, -44]],
        [[175, 170], [-175, -166]],
        [[0, 90], [180, 0]],
        [[10, -170], [20, 170]],
    ]
)
_SPEEDS = np.array([0.3, 0.9, 1.4, 2.2, 3.5, 6.0])
_CASES = [(0.0, 1.0), (0.5, 2.0), (3.0, 0.5)]


def _reflected(v: float, h: float) -> float:
    mirrored = np.concatenate([_SPEEDS, -_SPEEDS])
    return 2 * scipy.stats.norm.pdf(v, mirrored, h).mean()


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
    hint=[
        "Fit first, with ck.kde, and then ask the fit for a region.",
        "The region is fit.region(0.9), and its area is its .share.",
    ],
    praise="That is more room than alanine has, and much less than glycine.",
    mistakes=[
        (0.9, "That is the region's probability. Its share is an area."),
        (
            0.155,
            "That region holds 90% of the estimate's own volume. Leave out held_out=False, "
            "to get the one that holds 90% of new residues.",
        ),
    ],
)

distance = Exercise(
    solve=lambda: [
        np.hypot(*np.degrees(ck.angles.wrap(np.radians(a - b)))) for a, b in _PAIRS
    ],
    probe=_distances,
    rtol=1e-6,
    hint=[
        "Take one axis at a time. How far is it from 175° to −175°?",
        "(a - b + 180) % 360 - 180 brings each difference into −180 to 180.",
        "Then use Pythagoras on the two differences.",
    ],
    praise="Two points in opposite corners of the square can be close neighbours.",
    mistakes=[
        (
            lambda a, b: np.hypot(*(a - b)),
            "That stays inside the square. From 175° to −175° is only 10°.",
        ),
        (
            lambda a, b: np.hypot(*((a - b) % 360)),
            "That always goes round the same way, so −10° becomes 350°. Take the shorter "
            "way on each axis.",
        ),
    ],
)

new_proteins = Exercise(
    solve=_shares_inside,
    atol=0.005,
    rtol=0,
    hint=[
        "Make each region as in exercise 1, from known, with the probability 0.95.",
        "region.contains(new.values) has a True or a False for each new residue.",
        "The mean of those is the share inside.",
    ],
    praise="Both come close, even on another family. With held_out=False, which trusts "
    "the estimate's own volume, the rough one holds only 88%.",
    mistakes=[
        ([0.95, 0.95], "That is what the regions promise. Count what they deliver."),
        (
            [0.166, 0.199],
            "Those are shares of the torus. Ask each region which of `new` it contains.",
        ),
    ],
)

reflected = Exercise(
    solve=lambda: [_reflected(v, h) for v, h in _CASES],
    probe=lambda function: [function(v, _SPEEDS.copy(), h) for v, h in _CASES],
    rtol=1e-6,
    hint=[
        "Without reflection it is np.mean(norm.pdf(v - speeds, scale=h)).",
        "The mirror image of a reading is at -speeds, so its offset is v + speeds.",
        "Add each reading's two bumps, and then average over the readings.",
    ],
    praise="At zero the two bumps are equal, so reflection exactly doubles the estimate "
    "there. Far from zero it changes nothing.",
    mistakes=[
        (
            lambda v, speeds, h: scipy.stats.norm.pdf(v, speeds, h).mean(),
            "That is the estimate without reflection. Add the mirror images' bumps.",
        ),
        (
            lambda v, speeds, h: scipy.stats.norm.pdf(v, np.r_[speeds, -speeds], h).mean(),
            "That has only half its area above zero. Divide by n, and not by 2n.",
        ),
    ],
)
