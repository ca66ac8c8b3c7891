"""The numbers and claims in "A field study"."""

import re

import numpy as np
import pytest
from lessons import lesson

import circkit as ck
from circkit.widgets.lessons.n15_field_study import exercises, survey

page = lesson("15")


def numbers(explorer):
    return re.findall(r"\d+\.\d+", explorer.caption)


def test_the_export_says_that_it_is_simulated_and_has_the_faults_described():
    page.says("The wood is simulated")
    assert "simulated data" in page["caption"]
    photos = page["photos"]
    assert photos.Camera.nunique() == 12
    assert photos[photos.Species == "roe deer"].Camera.nunique() == 8
    hours = page["warden"].time.dt.hour.groupby(page["warden"].Camera)
    before = hours.agg(["min", "max"])
    assert list(before.query("min < 10 or max >= 15").index) == ["C07"]
    assert photos[photos.species == "person"].time.dt.hour.between(10, 14).all()
    from_noon = (hours.get_group("C07") + 12) % 24
    first, last = (from_noon.min() + 12) % 24, (from_noon.max() + 13) % 24
    page.says(f"only between {first:02}:00 and {last:02}:00")


def test_the_simulation_is_the_inverse_of_sun_time():
    sun, dates = np.arange(365) * 7.3 % 24, survey.YEAR
    seconds = (3600 * survey.clock_hours(sun, dates, 57)).astype("timedelta64[s]")
    found = ck.sun_time(dates + seconds, 57, survey.LONGITUDE, tz=0).values
    assert np.abs((found - sun + 12) % 24 - 12).max() < 0.1


def test_the_events():
    times = [f"2023-05-01 {clock}" for clock in ("06:00", "06:02", "06:25", "07:10")]
    assert len(set(ck.events(times))) == 2
    pauses = np.diff(np.array(times, "M8[m]")).astype(int)
    page.says("The pauses are {}, {} and {} minutes".format(*pauses))
    counts = [*map(ck.widgets.EventGap().events, (10, 30, 60))]
    page.says(
        "{} events with a gap of 10 minutes, {} with 30, and {} with 60".format(*counts)
    )
    assert counts[1] == len(page["deer"].data)
    page.says(f"true number of visits is {survey.ANIMALS['roe deer'][1]}")
    photos, events = (page[name].species.value_counts() for name in ("animals", "visits"))
    page.says(f"have {photos['roe deer'] / photos['red fox']:.0f} times as many photos")
    page.says(f"only {events['roe deer'] / events['red fox']:.1f} times as many events")


def test_sun_time():
    page.says(f"06:00 to 18:00 is {6 + 12 * (8 - 4) // (20 - 4):02}:00")
    page.says(f"comes {8 - 4} hours into a day of {20 - 4}")
    night = 24 - (20 - 4)
    page.says(f"night lasts {night} hours")
    page.says(f"18:00 to 06:00 is {(18 + 12 * (26 - 20) // night) % 24:02}:00")
    page.says(f"The night is {(8 - 16) % 24} hours long, and {20 - 16} of them")
    page.says(f"18:00 to 06:00 is {exercises.winter_fox.solve():.0f}:00")
    explorer = ck.widgets.SunTime()
    page.says(f"sunrise moves by {numbers(explorer)[0]} hours")
    sun, clock = (max(line.get_ydata()) for line in explorer.axes[1].lines)
    assert clock / sun == pytest.approx(0.5, abs=0.06)
    explorer.set(latitude=0)
    assert max(explorer.axes[1].lines[1].get_ydata()) == pytest.approx(sun, rel=0.03)


def test_the_worked_activity_level():
    # A triangle with a peak of 0.10 and an area of 1, on a day of 24 hours.
    x = np.arange(0, 24, 0.01)
    density = np.interp(x, [0, 10, 20], [0, 0.1, 0])
    level = np.mean(density / density.max())
    page.says(f"(1/24)/0.10 = {level:.2f}")
    page.says(f"If {level:.0%} of the animals")
    page.says(f"active for {level:.0%} of the day")
    page.says(f"24 × 0.10 = {1 / level:.1f}")
    page.says(f"fills 1/{1 / level:.1f} = {level:.2f}")


def test_the_box():
    explorer = ck.widgets.ActivityBox()
    page.says(f"round an estimate with κ = {explorer.kappa}")
    page.says(f"This sample gives {numbers(explorer)[0]}")
    explorer.set(n=5000)
    page.says(f"Even 5,000 events give {numbers(explorer)[0]}")
    explorer.set(animal=survey.DEER)
    page.says("{} against a true {}".format(*numbers(explorer)))


def test_the_answer_and_the_truth():
    fox, deer, shared, levels = (page[name] for name in ("fox", "deer", "shared", "levels"))
    assert deer.kappa > fox.kappa and page["test"].pvalue < 0.01
    page.says(f"with p = {page['test'].pvalue:.3f}, chance alone")
    page.says(f"a fox is active for {levels['red fox'].value:.0%} of the day")
    page.says(f"and a deer for {levels['roe deer'].value:.0%}")
    assert deer.modes()[:2] == pytest.approx([18, 6], abs=1)
    assert fox.cdf(18) - fox.cdf(6) < 0.2
    true = {
        name: 1 / (24 * truth.peaks().heights[0])
        for name, (truth, *_) in survey.ANIMALS.items()
    }
    assert all(levels[name].low < true[name] < levels[name].high for name in true)
    assert shared.value - shared.low > shared.high - shared.value
    x = np.arange(0, 24, 0.1)
    both = np.minimum(fox.pdf(x), deer.pdf(x))
    assert both[(abs(x - 6) < 2) | (abs(x - 19) < 2)].sum() > both.sum() / 2
    assert shared.low < page["true_overlap"] < shared.high
    page.says(f"true level is {true['red fox']:.2f}")
    page.says(f"our estimate of {levels['red fox'].value:.2f}")
    page.says(f"true overlap, {page['true_overlap']:.2f}, is below our {shared.value:.2f}")


def test_the_clock_makes_the_deer_seem_busier():
    sun, clock = exercises.by_the_clock.solve()
    assert clock > 1.5 * sun


def test_bias_is_only_part_of_each_error():
    # With so many events there is little luck left, and the error is the smoothing's.
    fox, deer = (
        ck.kde(truth.sample(50_000, rng=1), page[name].kappa, unit="hours", groups=False)
        for name, truth in [("fox", survey.FOX), ("deer", survey.DEER)]
    )
    true, smoothed = (1 / (24 * each.peaks().heights[0]) for each in (survey.FOX, fox))
    assert true < smoothed < page["levels"]["red fox"].value
    assert page["true_overlap"] < ck.overlap(fox, deer) < page["shared"].value
