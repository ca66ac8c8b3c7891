"""The numbers and claims in "Regression"."""

import re

import numpy as np
import pytest
from lessons import figures, lesson

import circkit as ck
from circkit import textbook
from circkit.widgets.lessons.n10_regression import exercises

page = lesson("10")


def numbers(explorer):
    return re.findall(r"\d+(?:\.\d+)?", explorer.caption)


def test_the_flights():
    flights, fit = page["flights"], page["fit"]
    page.says(f"one of the {len(flights):,} flights")
    page.says(
        f"from {fit.predict(6):.0f} minutes at 06:00 to {fit.predict(21):.0f} minutes"
    )
    page.says(
        "midnight and {:02}:{:02}".format(*divmod(round(60 * flights.scheduled.min()), 60))
    )
    page.says(f"only {flights.date.nunique()} days")
    alone = ck.local_regression(
        flights.scheduled, flights.delay, 12, unit="hours", groups=False
    )
    assert np.ptp(page["each"].interval(21)) > 2 * np.ptp(alone.interval(21))


def test_the_criterion_is_level():
    kappas, scores = page["by_day"].selection.grid, page["by_day"].selection.scores
    level = scores[(kappas >= 3) & (kappas <= 100)]
    assert len(level) > 3 and np.ptp(level) < 0.001 * level.min()
    page.says(f"by less than {np.ceil(1000 * np.ptp(level) / level.min()) / 10}%")


def test_the_hill():
    explorer = ck.widgets.LocalFit(point=270)
    _, line, truth, many = numbers(explorer)
    explorer.set(degree=0)
    mean = numbers(explorer)[1]
    explorer.set(degree=2)
    _, parabola, _, few = numbers(explorer)
    page.says(f"the line gives {line} and the mean {mean}, where the truth is {truth}")
    page.says(f"Degree 2 can bend, and gives {parabola}")
    page.says(f"a mean of {many} observations, and the parabola as a mean of only {few}")


def test_the_crowd():
    explorer = ck.widgets.DesignDensity()
    page.says("it is {} for the mean, but only {} for the line".format(*numbers(explorer)))
    explorer.set(crowding=0)
    mean, line = numbers(explorer)
    assert mean == line
    page.says(f"bias of each is {mean}")


def test_the_formulas_for_bias_and_variance():
    design, x, kappa = ck.VonMises(np.pi / 2, 1.5), 2.5, 1000
    risks = [
        ck.regression_amse(np.sin, x, 50, kappa, sigma=2, design=design, degree=p)
        for p in (0, 1)
    ]
    curvature, pull = -np.sin(x) / (2 * kappa), 1.5 * np.cos(x) ** 2 / kappa
    assert [risk.bias for risk in risks] == pytest.approx(
        [curvature + pull, curvature], rel=0.01
    )
    at_south = ck.regression_amse(np.sin, np.pi, 50, 10, sigma=2, design=design, degree=0)
    assert at_south.bias == pytest.approx(1.5 / 10, rel=0.1)
    page.says(f"it gives {1.5 / 10} for the mean")
    variance = 4 / (50 * design.pdf(x)) * np.sqrt(kappa / (4 * np.pi))
    assert [risk.variance for risk in risks] == pytest.approx([variance] * 2, rel=0.01)


def test_the_best_kappa():
    line, cubic = (ck.widgets.RegressionRisk(degree=degree) for degree in (1, 3))
    page.says(f"best κ is near {line.best:.0f}. For the cubic it is near {cubic.best:.0f}")
    page.says(f"falls from {line.least:.4f} to {cubic.least:.4f}")
    assert ck.widgets.RegressionRisk(sigma=0.2).best > line.best
    assert ck.widgets.RegressionRisk(n=700).best > line.best


def test_the_breeze():
    page.says(
        "from {:.0f}° at 06:00 to {:.0f}° at 16:00".format(*page["breeze"].predict([6, 16]))
    )


def test_what_the_exercises_say():
    assert f"only {np.mean(page['smog'].residuals ** 2):.0f}:" in exercises.left_out.praise
    page.says(f"on {len(page['ozone'])} mornings")
    strongest = exercises.strongest_wind.solve()
    assert abs(strongest - 315) < 22.5
    wind = page["wind"]
    speed = ck.local_regression(wind.direction, wind.speed, 30, unit="compass")
    assert (
        "That is the speed"
        in exercises.strongest_wind.check(speed.predict(strongest)).message
    )


def test_the_three_flights():
    theta, delays = np.radians([0, 15, 30]), np.array([10, 20, 30])
    weights = np.exp(12 * (np.cos(theta) - 1))
    mean, line = (textbook.local_polynomial([0], theta, delays, 12, p)[0] for p in (0, 1))
    page.says("/ ({:.2f} + {:.2f} + {:.2f}) = {:.1f} minutes".format(*weights, mean))
    page.says(f"The mean said {mean:.1f}. A line through them says {line:.0f}")
    page.says(f"that is {12 / np.pi / np.sqrt(12):.1f} hours")
    shares = weights / weights.sum()
    for hour, delay, weight in zip((12, 13, 14), delays, weights, strict=True):
        page.says(f"| {hour}:00 | {delay} | {weight:.2f} |")
    page.says("({:.2f} × 10 + {:.2f} × 20 + {:.2f} × 30)".format(*weights))
    page.says("estimate: {:.3f}, {:.3f} and {:.3f}".format(*shares))
    variance = 100 * shares @ shares
    page.says("({:.3f}² + {:.3f}² + {:.3f}²) = {:.0f}".format(*shares, variance))
    page.says(f"a mean of* {100 / variance:.1f} flights")


def test_the_worked_odds():
    page.says(f"log odds of {np.log(0.5 / 0.5):.0f}, and 0.8 has {np.log(0.8 / 0.2):+.2f}")
    page.says(f"= {0.2 / 0.8}, and the log of that is −{-np.log(0.2 / 0.8):.2f}")
    page.says(
        f"log 0.2 = −{-np.log(0.2):.2f}, and a no scores log 0.8 = −{-np.log(0.8):.2f}"
    )


def test_the_long_delays():
    page.says(
        "from {:.0%} at 07:00 to {:.0%} at 21:00".format(*page["late"].predict([7, 21]))
    )


def test_the_cancellations():
    slots = page["slots"]
    totals = slots.groupby("hour")[["cancelled", "due"]].sum()
    for count, due in totals.loc[[8.5, 11.5]].to_numpy().tolist():
        page.says(
            f"{count} of {due}" + " flights" * (count == 8) + f" is {count / due:.1%}"
        )
    page.says(
        "is {:.1%} at 08:00 and {:.1%} at 19:00".format(*page["rate"].predict([8, 19]))
    )
    early, later = totals.cancelled[[8.5, 11.5]]
    page.says(f"08:00 had {early} cancellations in the month")
    page.says(f"11:00 only {later}")
    page.says(f"as in {later} of {totals.due[11.5]}")
    page.says(f"30 × 0.02 = {30 * 0.02:.1f}")
    page.says(f"only {slots.cancelled.sum()} cancellations")
    by_day = slots.groupby("date").cancelled.sum()
    assert by_day.nlargest(5).sum() > by_day.sum() / 2


def test_with_no_slope_the_rate_is_a_ratio():
    slots = page["slots"]
    fit = ck.local_regression(
        slots.hour,
        slots.cancelled,
        5,
        degree=0,
        unit="hours",
        family="poisson",
        exposure=slots.due,
    )
    kernel = np.exp(5 * np.cos((slots.hour - 15) * np.pi / 12))
    assert fit.predict(15) == pytest.approx(kernel @ slots.cancelled / (kernel @ slots.due))


def test_only_the_line_goes_below_zero():
    explorer = ck.widgets.YesOrNo(logistic=True)
    mean, line = map(float, figures(explorer))
    assert line < 0 < mean
    page.says(f"on {len(explorer.y)} invented flights")
    page.says(f"A probability of −{-line:.0%} is nonsense")
    assert min(explorer.axes[0].lines[-1].get_ydata()) > 0


def test_the_crane():
    chances = exercises.crane.solve()
    assert "log odds" in exercises.crane.check(np.log(chances / (1 - chances))).message
    wind = page["wind"]
    speed = ck.local_regression(wind.direction, wind.speed, 30, unit="compass")
    assert speed.predict(np.arange(360)).max() < 20


def test_the_shares_of_a_line():
    theta = np.radians([0, 15, 30])
    a, b, c = (textbook.local_polynomial([0], theta, y, 12)[0] for y in np.eye(3))
    page.says(f"{a:.2f} $y_1$ + {b:.2f} $y_2$ − {-c:.2f} $y_3$")


def test_leaving_out_the_noon_flight():
    theta, delays = np.radians([0, 15, 30]), np.array([10, 20, 30])
    full, own, without = (
        textbook.local_polynomial([0], angles, y, 12, 0)[0]
        for angles, y in [(theta, delays), (theta, np.eye(3)[0]), (theta[1:], delays[1:])]
    )
    page.says(f"10 − {full:.1f} = {10 - full:.1f}, and its share")
    page.says(f"of that estimate was {own:.3f}")
    page.says(f"give {without:.1f}, and the residual is {10 - without:.1f}")
    page.says(f"{10 - full:.1f} / (1 − {own:.3f})")
    assert (10 - full) / (1 - own) == pytest.approx(10 - without)


def test_the_replies_to_two_slips():
    smog, wind = page["smog"], page["wind"]
    own = smog.equivalent_kernel(page["ozone"].direction).diagonal()
    squared_first = np.mean(smog.residuals**2 / (1 - own))
    assert "square it afterwards" in exercises.left_out.check(squared_first).message
    line = ck.local_regression(wind.direction, wind.speed > 20, 30, unit="compass")
    assert "plain local line" in exercises.crane.check(line.predict([315, 135])).message
