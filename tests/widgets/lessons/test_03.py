"""The numbers and claims in "Bias and variance"."""

import numpy as np
import pytest
from lessons import lesson
from scipy.stats import binom

import circkit as ck
from circkit.widgets import model
from circkit.widgets.lessons.n03_bias_and_variance import exercises

page = lesson("03")
truth = model("two opposite peaks")
best = ck.optimal_kappa(truth, 100)


def test_the_surveyors_are_biased_on_the_left_and_scattered_on_the_right():
    south = ck.kde(page["jfk"], 60).pdf(186)
    wide, narrow = (
        np.array([ck.kde(survey, kappa).pdf(186) for survey in page["surveys"]])
        for kappa in (1, 60)
    )
    assert wide.max() < 0.75 * south
    assert abs(narrow.mean() - south) < 2 * narrow.std() / np.sqrt(len(narrow))
    assert narrow.std() > 3 * wide.std()


def test_the_trade():
    smooth, rough, least = (ck.mise(truth, 100, kappa) for kappa in (3, 100, best))
    assert ck.ise(page["truth"], truth) < 1e-20
    assert smooth.bias2 > 0.9 * smooth.total and rough.variance > 0.9 * rough.total
    page.says(f"At κ = 3 the MISE is {smooth.total:.3f}")
    page.says(f"At κ = 100 it is {rough.total:.3f}")
    page.says(f"at κ = {best:.0f}, it falls to {least.total:.3f}")
    page.says(f"Set κ near {best:.0f}")
    page.says(f"to κ = {ck.optimal_kappa(truth, 1000):.0f}")
    page.says(f"bias is {smooth.bias2:.4f} and the variance is {smooth.variance:.4f}")


def test_bias_follows_curvature_and_variance_follows_height():
    peak, valley = (ck.mse(truth, x, 100, 6) for x in (np.pi, np.pi / 2))
    page.says(f"the bias is −{-peak.bias:.3f}")
    page.says(f"it is {valley.bias:+.3f}")
    page.says(f"is {peak.variance**0.5:.3f} at the peak and {valley.variance**0.5:.3f} in")
    x = np.arange(1.6, 3.1, 0.05)  # the slider's steps
    page.says(f"Near x = {x[abs(ck.mse(truth, x, 100, 6).bias).argmin()]:.2f} it vanishes")
    assert np.sign(ck.mse(truth, [2.5, 2.6], 100, 6).bias).tolist() == [1, -1]
    large, small = (binom(100, mean / 100).std() for mean in (20, 1))
    page.says(f"deviation of {large:.0f}, and one that averages 1 has about {small:.0f}")


def test_a_narrow_peak_has_more_bias_and_no_more_variance():
    unequal = model("unequal peaks")
    assert unequal.pdf(3) == pytest.approx(unequal.pdf(5), rel=0.05)
    error = ck.mse(unequal, [3, 5], 100, 6)
    wide, narrow = error.bias
    assert narrow < 1.5 * wide < 0
    assert error.variance[1] < error.variance[0]
    page.says(f"it is {wide:.3f} on the wide peak at x = 3, and {narrow:.3f} on the narrow")
    page.says("much alike, {:.3f} and {:.3f}".format(*error.variance**0.5))


def test_the_histogram_at_a_point_has_the_exact_mean():
    explorer = ck.widgets.OnePoint(x=3.15)
    heights, edges, _ = explorer.axes[1].patches[0].get_data()
    mean = np.average((edges[1:] + edges[:-1]) / 2, weights=heights)
    exact = ck.mse(truth, 3.15, 100, 6)
    assert mean == pytest.approx(exact.mean, abs=3 * np.sqrt(exact.variance / 300))


def test_the_simulation_agrees_with_the_formula_and_luck_matters():
    errors = page["errors"]
    exact = ck.mise(truth, 100, 14).total
    assert np.mean(errors) == pytest.approx(exact, abs=3 * np.std(errors) / np.sqrt(500))
    lucky, unlucky = np.sort(errors)[[49, -50]]
    page.says(f"more than {int(unlucky / lucky)} times")


def test_the_valley_is_flat():
    least, *missed = ck.mise(truth, 100, best * np.array([1, 1.5, 1 / 1.5])).total
    page.says(f"at most {np.ceil(100 * (max(missed) / least - 1)):.0f}%")


def test_what_the_exercises_say():
    before, after = ck.mise(truth, [100, 400], 3).total
    assert f"only {1 - after / before:.0%}" in exercises.more_data.praise
    assert exercises.catching_up.solve() > 200
    assert round(ck.mise(truth, 100, 3).bias2 / ck.mise(truth, 100, best).total) == 3


def test_the_worked_split():
    errors = np.array([0.25, 0.35]) - 0.4
    page.says(
        f"Their mean is {0.4 + errors.mean():.2f}, so the bias is {errors.mean():.2f}"
    )
    page.says(f"They lie {errors.std():.2f} from their mean")
    page.says(f"so the variance is {errors.var():.4f}")
    page.says(
        "are {:.4f} and {:.4f}, whose mean is {:.4f}".format(*errors**2, np.mean(errors**2))
    )
    page.says(f"the squared bias, {errors.mean() ** 2:.2f}, plus")


def test_the_worked_wave():
    phi, gamma = abs(truth.moment(2)), ck.KERNELS["vonmises"].coefficients(2, 3)
    assert abs(truth.moment(np.arange(1, 40))).argmax() + 1 == 2
    lost, noise = (1 - gamma) * phi, (1 - phi**2) / 100
    page.says(f"(1 - {gamma:.3f}) \\times {phi:.3f} = {lost:.3f}$")
    page.says(f"moment is $\\varphi_2 = {phi:.3f}$")
    page.says(f"by $\\gamma_2 = {gamma:.3f}$")
    page.says(f"its variance is $1 - {phi:.3f}^2$")
    page.says(f"The square of that is {lost**2:.3f}")
    page.says(f"(1 - {phi:.3f}^2)/100 = {noise:.4f}$")
    page.says(f"which leaves {gamma**2 * noise:.4f}")
    share, total = (lost**2 + gamma**2 * noise) / np.pi, ck.mise(truth, 100, 3).total
    page.says(f"gives {share:.3f} of the MISE of {total:.3f}")


def test_catching_up_must_allow_for_the_bias():
    check, exact = exercises.catching_up.check, exercises.catching_up.solve()
    target, single = ck.mise(truth, 100, best).total, ck.mise(truth, 1, 100)
    fewest = next(n for n in range(200, 300) if ck.mise(truth, n, 100).total <= target)
    assert check(exact) and check(round(exact, 1)) and check(fewest)
    left_out, scaled = (
        single.variance / target,
        ck.mise(truth, 100, 100).total * 100 / target,
    )
    for slip in (left_out, scaled):
        for answer in (slip, np.floor(slip), np.ceil(slip)):
            verdict = check(answer)
            assert not verdict and "squared bias" in verdict.message
    assert "in hundreds" in check(exact / 100).message
    assert "how many more" in check(fewest - 100).message
    page.says(f"That takes {exact:.1f} observations, so she needs {fewest}.")
    page.says(f"Leaving it out gives {left_out:.1f}.")
