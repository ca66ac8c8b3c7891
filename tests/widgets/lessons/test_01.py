"""The numbers and claims in "Why angles are different"."""

import numpy as np
from lessons import figures, lesson

import circkit as ck
from circkit import plotting
from circkit.widgets.lessons.n01_angles import exercises, explorers

page = lesson("01")


def test_the_wind():
    jfk = page["jfk"]
    page.says(f"from {len(jfk):,} hourly readings")
    page.says(f"those {len(jfk):,} numbers is {jfk.values.mean():.0f}°")
    page.says(f"has {len(jfk):,} wind directions")
    page.says(f"was read {len(jfk):,} times")
    page.says(f"to the nearest {np.diff(np.unique(jfk.values)).min():.0f}°")
    page.says(f"they take only {len(np.unique(jfk.values))} values")
    page.says(f"mean at JFK is {jfk.mean():.0f}°")
    page.says(f"length of only {jfk.resultant_length():.2f}")
    page.says(f"there are {len(np.unique(jfk.values))} possible values")


def test_the_average_jumps_as_dots_cross_the_seam():
    seam = ck.widgets.Seam(centre=328)
    assert "average is 328°. The circular mean is 328°" in seam.caption
    seam.set(centre=332)
    assert f"average is {332 - 45}°. The circular mean is 332°" in seam.caption
    seam.set(centre=360)
    assert "average is 180°. The circular mean is 0°" in seam.caption
    page.says(f"falls by {360 / len(explorers.OFFSETS):.0f}°")


def test_24_sectors_make_a_comb_and_18_do_not():
    every_value = ck.Angles(np.unique(page["jfk"].values), "compass")
    assert np.ptp(plotting.sector_heights(every_value, 18)[1]) == 0
    comb = plotting.sector_heights(every_value, 24)[1]
    assert np.allclose(np.abs(np.log2(comb / np.roll(comb, 1))), 1)
    page.says(f"on which {len(ck.datasets.angles('turtles'))} turtles set off")


def test_the_peaks():
    peaks = {kappa: len(ck.kde(page["jfk"], kappa).modes()) for kappa in (1, 10, 30, 500)}
    assert peaks[1] == 1
    page.says(f"At κ = 10 there are {peaks[10]} peaks, and at κ = 30 there are {peaks[30]}")
    page.says(f"By κ = 500 there are {peaks[500]}")
    page.says(f"At κ = 30 that is {np.degrees(30**-0.5):.0f}°")
    highest, second = page["fit"].modes()[:2]
    page.says(f"The highest, at {highest:.0f}°")
    page.says(f"The next, at {second:.0f}°")


def test_the_default_estimate_shows_the_two_winds_and_not_the_lattice():
    modes = page["chosen"].modes()
    assert len(modes) < 10
    assert np.allclose(modes[:2], page["fit"].modes()[:2], atol=3)
    assert abs(page["chosen"].moment(36)) < 1e-3
    selection = page["chosen"].selection
    assert selection.bound == "rounding" and len(selection.notes) == 2
    page.says(f"no higher than {selection.kappa:.1f}, the ceiling")


def test_the_southerly_is_a_summer_wind_and_the_north_westerly_a_winter_one():
    wind = ck.datasets.load("wind").query("station == 'JFK'").dropna(subset="direction")
    summer, winter = (
        ck.kde(wind.direction[wind.time.dt.month.isin(months)], 30, unit="compass")
        for months in [(6, 7, 8), (12, 1, 2)]
    )
    assert summer.pdf(187) > 2 * winter.pdf(187)
    assert winter.pdf(314) > 2 * summer.pdf(314)


def test_the_share_quoted_after_the_last_exercise():
    share = np.mean(np.abs(page["jfk"].values - 180) < 15)
    assert f"own share is {share:.3f}." in exercises.sea_breeze.praise


def test_the_worked_mean():
    cos, sin = np.cos(np.radians(359)), np.sin(np.radians(359))
    page.says(
        f"they are {cos:.2f} and {sin:.2f}, and for 1° they are {cos:.2f} and {-sin:.2f}"
    )


def test_the_questions():
    seam = ck.widgets.Seam()
    averages = [float(figures(seam, centre=centre)[0]) for centre in range(320, 401, 2)]
    assert np.sum(np.diff(averages) < 0) == 8
    peaks = ck.widgets.Peaks()
    page.says(f"its kernel estimate has {figures(peaks)[1]} peaks")
    page.says(f"The same {figures(peaks)[1]}, but sharper")
    assert figures(peaks, kappa=1000)[1] == "36"


def test_the_arithmetic_of_the_seam():
    north = page["north"]
    page.says(f"Their average is {north.values.mean():.0f}°")
    z = np.exp(1j * np.radians(north.values)).mean()
    page.says(f"The averages are {z.real:.2f} and {abs(z.imag):.0f}")
    page.says(f"−90° is {ck.Angles([-90], 'compass').mean():.0f}°")
    page.says(f"6:00 is {np.degrees(ck.Angles([6], 'hours').radians[0]):.0f}°")
    seam = ck.widgets.Seam()
    last = max(c for c in range(300, 360, 2) if float(figures(seam, centre=c)[0]) > c - 1)
    page.says(f"Move the centre past {last + 2}°")


def test_when_a_sector_must_be_empty():
    page.says(f"With 24, each is {360 / 24:.0f}° wide")
    full = [k for k in range(4, 49) if plotting.sector_heights(page["jfk"], k)[1].all()]
    page.says(f"Beyond {max(full)} sectors some must be empty")


def test_the_two_winds_stay_highest_over_a_wide_range():
    page.says("for every κ from 10 to 100, the two highest are in the south and the north")
    for kappa in np.geomspace(10, 100, 12):
        highest = ck.kde(page["jfk"], kappa).modes()[:2]
        assert np.allclose(highest, [180, 315], atol=22.5)  # the nearest compass points
