"""A simulated year of camera traps. The wood, its animals and its faults are invented."""

from functools import cache

import numpy as np

import circkit as ck

LATITUDE, LONGITUDE, CAMERAS = 57, -4, 12
YEAR = np.arange("2023-01-01", "2024-01-01", dtype="datetime64[D]")

# The true activity, in sun time: sunrise is 06:00 and sunset 18:00.
DEER = ck.Mixture(
    [ck.VonMises(*peak, unit="hours") for peak in [(6.2, 20), (18, 20), (0, 0.3)]],
    [0.3, 0.4, 0.3],
)
FOX = ck.Mixture(
    [ck.VonMises(*peak, unit="hours") for peak in [(20, 6), (2, 2)]], [0.4, 0.6]
)
# For each species: its activity, its visits, and the mean number of triggers in a visit.
ANIMALS = {"roe deer": (DEER, 600, 5), "red fox": (FOX, 250, 1.3)}
PHOTOS_PER_TRIGGER, SECONDS_BETWEEN_TRIGGERS = 3, 60
WRONG_CLOCK = 7  # this camera was set to p.m. in the morning


def clock_hours(sun_hours: np.ndarray, dates: np.ndarray, latitude: float) -> np.ndarray:
    """The clock time, in UTC, at which each date reaches its sun time."""
    rise, set_ = ck.times.sunrise_sunset(dates, latitude, LONGITUDE, tz=0)
    halves, day = (sun_hours - 6) % 24 / 12, set_ - rise
    return np.where(halves < 1, rise + halves * day, set_ + (halves - 1) * (24 - day)) % 24


@cache
def photos() -> dict[str, tuple[np.ndarray, np.ndarray]]:
    """For each subject, the true time of every photo and the number of its camera."""
    rng = np.random.default_rng(0)

    def bursts(
        dates: np.ndarray, hours: np.ndarray, cameras: np.ndarray, mean_triggers: float
    ) -> tuple[np.ndarray, np.ndarray]:
        triggers = rng.geometric(1 / mean_triggers, len(dates))
        waits = [3 + rng.exponential(SECONDS_BETWEEN_TRIGGERS, count) for count in triggers]
        seconds = np.concatenate([np.cumsum(each) - each[0] for each in waits])
        starts = dates.repeat(triggers) + (3600 * hours.repeat(triggers) + seconds).astype(
            "timedelta64[s]"
        )
        times = np.add.outer(starts, np.arange(PHOTOS_PER_TRIGGER)).ravel()
        return times, cameras.repeat(PHOTOS_PER_TRIGGER * triggers)

    taken = {}
    for species, (activity, visits, triggers) in ANIMALS.items():
        dates = rng.choice(YEAR, visits)
        hours = clock_hours(activity.sample(visits, rng), dates, LATITUDE)
        taken[species] = bursts(dates, hours, 1 + rng.choice(CAMERAS, visits), triggers)

    # Waving branches set off a camera at any hour; batteries are changed in working hours.
    dates, hours = rng.choice(YEAR, 300), rng.uniform(0, 24, 300)
    taken["empty"] = bursts(dates, hours, 1 + rng.choice(CAMERAS, 300), 2)
    dates, cameras = (each.ravel() for each in np.meshgrid(YEAR[::60], range(CAMERAS)))
    taken["person"] = bursts(dates, rng.uniform(10, 15, len(dates)), 1 + cameras, 1)
    return taken


@cache
def camera_export() -> bytes:
    """The photos as a tagging program would list them: a CSV file, camera by camera."""
    rows = []
    for subject, (times, cameras) in photos().items():
        shown = times + np.timedelta64(12, "h") * (cameras == WRONG_CLOCK)
        for camera, time in zip(cameras, shown.tolist(), strict=True):
            # Two people did the tagging, and one of them used capitals.
            rows.append((camera, time, subject.capitalize() if camera > 8 else subject))
    lines = [
        f"IMG_{number:05}.JPG,C{camera:02},{time:%Y-%m-%d %H:%M:%S},{tag}"
        for number, (camera, time, tag) in enumerate(sorted(rows), 1)
    ]
    return "\n".join(["File,Camera,DateTime,Species", *lines, ""]).encode()
