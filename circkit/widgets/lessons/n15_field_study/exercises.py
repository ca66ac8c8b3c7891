"""Exercises for "A field study"."""

import numpy as np

import circkit as ck

from ..checker import Exercise
from . import survey

_CASES = [([360, 362, 385, 430], 30), ([90, 5, 200, 20, 95, 60], 30), ([0, 10, 20, 29], 10)]


def _levels_of_the_deer() -> list[float]:
    times, cameras = survey.photos()["roe deer"]
    order = np.argsort(times)
    first = np.unique(ck.events(times[order], by=cameras[order]), return_index=True)[1]
    starts = times[order][first]
    sun = ck.sun_time(starts, survey.LATITUDE, survey.LONGITUDE, tz=0).values
    clock = (starts - starts.astype("datetime64[D]")) / np.timedelta64(1, "h")
    peaks = [ck.kde(each, 50, unit="hours").peaks().heights[0] for each in (sun, clock)]
    return [1 / (24 * peak) for peak in peaks]


winter_fox = Exercise(
    solve=lambda: 18 + 12 * (20 - 16) / 16,
    period=24,
    atol=0.02,
    hint=[
        "How long is this night, and what share of it has passed at 20:00?",
        "In sun time the night starts at 18:00, and lasts 12 hours.",
    ],
    praise="In a long night, sun time runs slower than the clock.",
    mistakes=[
        (22, "That moves sunset to 18:00. Now squeeze the 16-hour night into 12 as well."),
        (24, "That uses the length of the day, 8 hours. The photo was taken at night."),
    ],
)

count_events = Exercise(
    solve=lambda: [len(set(ck.events(np.array(m, "M8[m]"), f"{g}min"))) for m, g in _CASES],
    probe=lambda function: [function(np.array(minutes), gap) for minutes, gap in _CASES],
    hint=[
        "Put the times in order, and find the pause before each photo.",
        "np.diff(np.sort(minutes)) gives the pauses.",
        "Count the pauses that are long enough. The first photo starts an event too.",
    ],
    praise="ck.events does this for each camera and each species.",
    mistakes=[
        (
            lambda minutes, gap: np.sum(np.diff(np.sort(minutes)) >= gap),
            "That counts the long pauses. There is one more event than that.",
        ),
        (
            lambda minutes, gap: 1 + np.sum(np.diff(minutes) >= gap),
            "The times are in no particular order. Sort them first.",
        ),
        (
            lambda minutes, gap: 1 + np.sum(np.diff(np.sort(minutes)) > gap),
            "A pause of exactly the gap starts a new event too.",
        ),
    ],
)

by_the_clock = Exercise(
    solve=_levels_of_the_deer,
    hint=[
        "Make an estimate from each kind of time, with ck.kde and κ = 50.",
        "ck.activity_level(fit).value is the level of one estimate.",
    ],
    praise="The clock lowers the peaks, so the same deer seem to be active for far more "
    "of the day.",
    mistakes=[([0.21, 0.21], "That is the truth. The question asks for two estimates.")],
)
