"""The numbers and claims in "Bernstein polynomials"."""

import numpy as np
import pytest
from lessons import figures, lesson
from scipy.stats import binom

import circkit as ck
from circkit.methods.bernstein import bernstein_basis
from circkit.widgets import model
from circkit.widgets.lessons.n08_bernstein import exercises
from circkit.widgets.lessons.n08_bernstein.explorers import RISK_ORDERS

page = lesson("08")


def hour_around(time):
    return f"between {int(time):02}:00 and {int(time) + 1:02}:00"


def half_hour(time):
    """The nearest half hour, as a clock shows it."""
    return "{:02}:{:02}".format(*divmod(30 * round(2 * time), 60))


def test_the_arrivals():
    icu, fit, x = page["icu"], page["fit"], np.arange(0, 24, 0.01)
    page.says(f"times of {len(icu)} patients")
    page.says(f"peak {hour_around(fit.modes()[0])}")
    page.says(f"rarest {hour_around(x[fit.pdf(x).argmin()])}")
    assert fit.origin == pytest.approx(7.5, abs=0.1)
    page.says(f"meet at about {half_hour(fit.origin)}")
    page.says(f"own cut was at {half_hour(fit.origin)} for order {fit.order}")
    page.says(f"the heights of {len(fit.weights)} bars")
    page.says(f"described by {len(fit.weights) + 1} numbers")
    minutes = np.round(60 * icu.values)
    assert np.all(minutes % 5 == 0) and np.mean(minutes % 15 == 0) > 0.6


def test_the_widths_of_the_bumps():
    y = np.linspace(0, 1, 20_001)

    def width(order, row):
        return np.sqrt(np.cov(y, aweights=bernstein_basis(order, y)[row], ddof=0))

    page.says(f"of {24 * width(6, 3):.1f} hours to {24 * width(24, 12):.1f}")
    assert f"deviation of {24 * width(6, 3):.1f} h" in ck.widgets.BernsteinBumps().caption
    assert (2 * np.pi * width(200, 100)) ** -2 == pytest.approx(200 / np.pi**2, rel=0.02)
    page.says(f"order 100 smooths like κ = {(2 * np.pi * width(100, 50)) ** -2:.0f}")
    turns = width(100, 50)
    page.says(f"width is {turns:.2f} of a turn, or {2 * np.pi * turns:.2f} radians")
    page.says(f"\\kappa = 1/{2 * np.pi * turns:.2f}^2$")
    share = binom(23, 0.5).std() / 23
    page.says(f"/ 23}} = {share:.3f}$")
    page.says(f"about {share:.3f} of a day, or {24 * share:.1f} hours")
    assert bernstein_basis(6, y).mean(axis=1) == pytest.approx(1, rel=1e-3)
    assert width(200, 0) == pytest.approx(1 / 200, rel=0.02)


def test_the_end_bins():
    explorer = ck.widgets.BernsteinOrigin()
    first, last, *_ = figures(explorer)
    page.says(f"cut at 10:00, and the first holds {first} patients against {last}")
    page.says(f"in the trough near {half_hour(explorer.chosen)}")
    origins, drawn = explorer.axes[1].lines[1].get_data()
    fits = [ck.bernstein(page["icu"], 8, origin=origin) for origin in origins[::7]]
    np.testing.assert_allclose(
        drawn[::7], [254 * (f.shares[0] - f.shares[-1]) for f in fits], atol=1e-9
    )
    assert drawn[:-1].sum() == 0
    crossings = origins[1:][np.diff(drawn > 0)]
    assert np.any(np.abs(crossings - 6) < 0.5)
    assert np.count_nonzero((crossings > 12) & (crossings < 19)) > 5


def test_the_patient_who_came_at_noon():
    origins = np.arange(24) + 0.5
    shares = [ck.bernstein([12], 8, origin=at, unit="hours").shares for at in origins]
    first, *_, last = (origins[held > 0] for held in np.transpose(shares))
    assert first[-1] < 12 < last[0] and len(first) == len(last) == 3
    page.says(f"first bin for origins from {half_hour(first[0] - 0.5)} to noon")
    page.says(f"last for origins from noon to {half_hour(last[-1] + 0.5)}")


def test_the_variance_of_one_bump():
    heights = bernstein_basis(3, np.array([6 / 24]))[:, 0] / 24
    page.says("are {:.3f}, {:.3f} and {:.3f} high".format(*heights))
    spread = np.sqrt(np.cov(heights, aweights=[0.25, 0.35, 0.40], ddof=0))
    chances = binom.pmf([0, 1, 2], 2, 6 / 24)
    page.says("chances were {:g}/16, {:g}/16 and {:g}/16".format(*16 * chances))
    assert heights == pytest.approx(chances * 3 / 24)
    page.says("probabilities 0.25, 0.35 and 0.40. Then")
    mean = heights @ [0.25, 0.35, 0.40]
    page.says(f"Its mean is {mean:.3f}, and its standard deviation is {spread:.3f}")
    page.says(f"a tenth of that, {spread / np.sqrt(100):.4f}")


def test_against_the_kernel():
    def least(name, origin):
        return ck.bernstein_mise(model(name), 100, RISK_ORDERS, origin=origin).total.min()

    wide, skewed = (
        ck.mise(truth, 100, ck.optimal_kappa(truth, 100)).total
        for truth in map(model, ["one wide peak", "skewed"])
    )
    assert min(least("one wide peak", q * np.pi / 2) for q in range(4)) > wide
    page.says(f"about {least('one wide peak', np.pi):.3f}, against the kernel's {wide:.3f}")
    page.says(f"is {least('skewed', np.pi):.3f} against the kernel's {skewed:.3f}")
    page.says(f"its least MISE is {least('skewed', 0):.3f}")
    assert np.argmin([least("skewed", q * np.pi / 2) for q in range(4)]) == 2
    x = np.arange(24) * np.pi / 12
    variance = ck.bernstein_mse(model("one wide peak"), x, 100, 100, origin=np.pi).variance
    assert variance.argmax() == 12


def test_the_usual_origin_is_far_from_the_cliff():
    drawn = ck.widgets.samples(model("skewed"), 100)
    assert all(np.cos(ck.bernstein(data, 80).origin - np.pi) < 0.5 for data in drawn)


def test_the_figures_quoted_after_the_exercises():
    small, large = exercises.best_orders.solve()
    assert f"call for {large / small:.1f} times" in exercises.best_orders.praise
    at_the_trough, positions = (wrong for wrong, _ in exercises.best_orders.mistakes)
    orders, truth = np.arange(3, 201), ck.VonMises(np.pi, 1)
    assert list(orders[positions]) == [small, large]
    risk = ck.bernstein_mise(truth, [[100], [3200]], orders, origin=0)
    assert list(orders[risk.total.argmin(axis=1)]) == at_the_trough
    start = ck.bernstein([1, 2, 4, 5, 9, 13, 14, 15, 17, 22], 4, origin=0, unit="hours")
    assert f"= {start.pdf(0):.3f} per hour" in exercises.four_weights.praise
    page.says("The bins hold {:.0f}, {:.0f}, {:.0f} and {:.0f}".format(*10 * start.shares))


def test_the_three_bars():
    times = [4] * 2 + [12] * 4 + [20] * 4
    fit = ck.bernstein(times, 3, origin=0, corrected=False, unit="hours")
    page.says("heights are {:g}, {:g} and {:g} per hour".format(*fit.shares / 8))
    chances = 16 * binom.pmf([0, 1, 2], 2, 6 / 24)
    page.says("{:g}/16 × 0.025 + {:g}/16 × 0.05 + {:g}/16 × 0.05".format(*chances))
    names = ["first", "second", "third"]
    for chance, name, height in zip(chances, names, fit.shares / 8, strict=True):
        page.says(f"= {chance:g}/16 | {name} | {height:g} |")
    page.says(f"= {fit.pdf(6):.3f} per hour")
    page.says(f"the first bar's height, {fit.pdf(1e-9):.3f}")
    page.says(f"the last bar's, {fit.pdf(24 - 1e-9):.2f}")


def test_the_derived_bias_and_variance():
    truth, y, k = ck.VonMises(1, 1), np.array([0.2, 0.5, 0.85]), 1000
    exact = ck.bernstein_mse(truth, 2 * np.pi * y, 1, k, origin=0)
    u, g = 2 * np.pi * y - 1, 2 * np.pi * truth.pdf(2 * np.pi * y)
    slope = -2 * np.pi * np.sin(u) * g
    curvature = (2 * np.pi) ** 2 * (np.sin(u) ** 2 - np.cos(u)) * g
    bias = ((1 - 2 * y) * slope + y * (1 - y) * curvature) / (2 * k)
    assert 2 * np.pi * exact.bias == pytest.approx(bias, rel=0.02)
    variance = g / 2 * np.sqrt(k / (np.pi * y * (1 - y)))
    assert (2 * np.pi) ** 2 * exact.variance == pytest.approx(variance, rel=0.1)


def test_no_time_in_the_exercise_is_on_an_edge():
    page.says("No time will fall exactly on the edge of a bin")
    for origin, k in exercises._CUTS:
        bins = (exercises._TIMES - origin) * k / 24
        assert abs(bins - bins.round()).min() > 0.001


def test_the_four_estimates():
    fits, hours = page["fits"], page["icu"].values
    usual, likeliest, *_ = fits.values()
    page.says(f"chose the order {usual.order}, close to the {page['fit'].order}")
    share = np.mean((hours >= 4) & (hours < 8))
    page.says(f"In the data, {share:.1%} of the patients")
    assert all(abs(fit.cdf(8) - fit.cdf(4) - share) < 0.01 for fit in fits.values())
    assert all(14 < fit.modes()[0] < 19 for fit in fits.values())
    page.says(f"{hour_around(usual.origin)} for order {usual.order}")
    assert likeliest.origin == pytest.approx(6, abs=0.1)
    page.says(f"likeliest origin is at {half_hour(likeliest.origin)}")
    dip, *others = sorted(fit.pdf(6) for fit in fits.values())
    assert dip == likeliest.pdf(6) < min(others) / 2
    page.says(f"hold {254 * likeliest.shares[[0, -1]].sum():.0f} patients between")
