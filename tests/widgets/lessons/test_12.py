"""The numbers and claims in "Your own data"."""

import numpy as np
import pytest
from lessons import lesson

import circkit as ck
from circkit.widgets.lessons.n12_your_data import exercises

page = lesson("12")


def test_the_file_holds_the_bundled_readings():
    bundled = ck.datasets.angles("wind", station="EWR")
    assert np.array_equal(page["wind"].values, bundled.values)
    page.says(f"others are {page['wind'].dropped / len(page['table']):.0%} of the year")
    page.says(f"made of {(page['table'].Direction == 0).sum()} calm hours")
    page.says(f"a speed of {page['table'].Speed.max():.0f} miles per hour")
    assert abs(page["table"].Direction[page["table"].Speed.idxmax()] - 270) <= 10


def test_the_two_highest_hasty_peaks_are_false():
    hasty, careful = (ck.kde(page[name], 30).modes() for name in ("hasty", "wind"))
    assert hasty[:2] == pytest.approx([270, 0], abs=4)
    assert np.abs((careful[:, None] - hasty[:2] + 180) % 360 - 180).min() > 15


def test_where_codes_land_and_how_few_make_the_highest_peak():
    page.says(f"990 lands on {990 % 360}°")
    page.says(f"Two whole turns are {2 * 360}°")
    page.says(f"is read as {990 % 360}°")
    page.says(f"a wind from {-999 % 360}°")
    explorer = ck.widgets.Codes(share=3, code=990)
    x, heights = explorer.axes[1].lines[-1].get_data()
    assert x[heights.argmax()] == pytest.approx(270, abs=2)
    assert "the mean is 271°; it should be 271°" in explorer.caption
    # The explorer's short cut is the estimate from a sample with the coded rows in it.
    coded = np.append(page["wind"].values, [270] * round(len(page["wind"]) * 3 / 97))
    assert heights == pytest.approx(ck.kde(coded, 30, unit="compass").pdf(x), rel=1e-3)


def test_the_least_whole_percentage_that_puts_the_highest_peak_at_west():
    explorer = ck.widgets.Codes()

    def west_wins(share):
        explorer.set(share=share)
        x, heights = explorer.axes[1].lines[-1].get_data()
        return abs(x[heights.argmax()] - 270) < 5

    least = next(filter(west_wins, range(16)))
    page.says(f"Just {least}% of the rows")
    (right,) = (choice for choice in explorer.question.choices if choice.right)
    assert right.label == f"About {least}%"


def test_what_the_rows_are_worth():
    fit, weeks = page["fit"], len(set(page["weeks"]))
    page.says(f"as much as {fit.effective_n:.0f} independent readings")
    page.says(f"more than the {weeks} weeks")
    assert weeks < fit.effective_n < len(page["wind"]) / 10
    page.says(f"then draw {len(ck.kde(page['wind'], 500).modes())} spikes")


def test_the_form_with_both_codes():
    page.says("type `990, 0`")
    form = ck.widgets.Analysis(page["file"], unit="compass", missing="990, 0")
    assert f"n: {len(page['wind']):,}" in form.caption
    assert "84.5, the most that the rounding allows" in form.caption


def test_the_finished_figure():
    fit = page["fit"]
    assert fit.modes()[0] == pytest.approx(225, abs=11.25)
    assert any(5 < mode < 30 for mode in fit.modes())
    arc = np.arange(220, 330, 10)
    by_week = np.subtract(*fit.interval(arc))
    by_hour = np.subtract(*fit.interval(arc, groups=False))
    assert round(np.mean(by_week / by_hour)) == 2
    page.says("about twice as wide")
    assert np.ptp(fit.pdf(arc)) < np.mean(-by_week)
    mode = fit.modes()[0]
    low, high = fit.interval(mode)
    page.says(f"At {mode:.0f}° the curve is {fit.pdf(mode):.4f} high")
    page.says(f"runs from {low:.4f} to {high:.4f}")
    assert (low + high) / 2 > fit.pdf(mode)


def test_the_impossible_speed():
    with_it = ck.io.extract(
        page["table"], "Direction", unit="compass", missing=[0, 990], response="Speed"
    )
    wrong = ck.local_regression(with_it.angles, with_it.response, 30).predict(260)
    page.says(f"the answer is {wrong:.1f} miles per hour")
    page.says(f"Without it, it is {exercises.westerly.solve():.1f}")
    assert "impossible. Look" in exercises.westerly.check(wrong).message


def test_the_cracks():
    explorer = ck.widgets.Lines()
    arrows, lines = explorer.caption.split(" As lines")
    assert float(arrows.split()[-1].rstrip(".")) < 0.05
    explorer.set(turned=3)
    assert explorer.caption.endswith(lines) and not explorer.caption.startswith(arrows)
    page.says(f"Twice 200° is 400°, which on a circle is also {400 % 360}°")
    line = ck.Angles([20, 200], "compass", axial=True).mean()
    page.says(f"Twice 20° is {2 * line:.0f}°")
    page.says(f"of 40° stands for the line along {line:.0f}° and {line + 180:.0f}°")


def test_the_rounding_sets_kappa_and_the_caption_says_so():
    fit, jfk = page["fit"], ck.datasets.angles("wind", station="JFK")
    assert "at the rounding bound" in repr(fit.selection)
    assert ck.kde(jfk, quiet=True).kappa == pytest.approx(fit.kappa)
    page.says(f"κ = {fit.kappa:.1f}, the ceiling set by the rounding")
    page.says(f'κ = {fit.kappa:.1f} is "at the rounding bound"')
    page.says(f"from {len(page['wind']):,} hourly readings")
    page.says(f"Another {page['wind'].dropped} hours")
