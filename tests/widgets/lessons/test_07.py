"""The numbers and claims in "Local likelihood"."""

import re

import numpy as np
import pytest
from lessons import lesson
from scipy.stats import norm

import circkit as ck
from circkit import textbook
from circkit.studies.papers.likelihood_2018 import TABLE_1
from circkit.widgets.lessons.n07_local_likelihood import exercises

page = lesson("07")


def errors(explorer, **settings):
    explorer.set(**settings)
    return [float(number) for number in re.findall(r"\d+\.\d", explorer.caption)]


def test_the_ants():
    ants = page["ants"]
    page.says(f"directions that {len(ants)} of them took")
    page.says(f"Of the {len(ants)} ants, {np.sum(abs(ants.values - 180) < 25)} set off")
    kernel, local = (
        np.diff(page[fit].cdf([155, 205]))[0] for fit in ("kernel_fit", "local_fit")
    )
    page.says(f"a probability of only {kernel:.2f}")
    page.says(f"The other curve gives {local:.2f}")


def test_the_line_is_level_at_a_peak_and_the_parabola_bends():
    data = ck.widgets.LocalModel().data
    p0, p1, q0 = (
        ck.local_likelihood(data, 8, method=method, normalize=False)
        for method in ("p0", "p1", "q0")
    )
    peaks, valley = p0.modes()[:2], 3.0
    assert p1.pdf(peaks) == pytest.approx(p0.pdf(peaks))
    assert (q0.pdf(peaks) > 1.1 * p0.pdf(peaks)).all()
    assert q0.pdf(valley) < 0.9 * p0.pdf(valley)
    assert p1.pdf(1.2) < 0.9 * p0.pdf(1.2)
    assert p1.area < 0.95
    page.says(f"near x = {0.05 * round(peaks.min() / 0.05):.2f}")


def test_which_estimator_wins():
    explorer = ck.widgets.PeaksAndTails()
    p0, p1, q0 = errors(explorer)
    assert q0 < p1 < p0
    page.says(
        f"At κ = 6, P0 spills the peak into the tails, and its error is {p0 / q0:.0f} times"
    )
    assert np.argmax(errors(explorer, kappa=100)) == 2

    truth = explorer.controls["truth"].value
    for kappa in (6, 100):
        fits = [
            ck.local_likelihood(explorer.population, kappa, method=m)
            for m in ("p0", "p1", "q0")
        ]
        assert np.argmin([ck.ise(fit, truth) for fit in fits]) == 2
    data = ck.widgets.sample(truth, 200)
    beyond = data.values.max() + 0.6
    assert ck.local_likelihood(data, 6).pdf(beyond) < truth.pdf(beyond) / 10


def test_the_theory():
    truth, kappas = page["truth"], np.geomspace(1, 1e5, 2000)
    p0, p2 = (ck.likelihood_amise(truth, 500, 20, degree=p) for p in (0, 2))
    page.says(f"= {16 * p2.variance / p0.variance:.0f}/16$")
    small, large = (ck.likelihood_amise(truth, n, kappas).total.min() for n in (1e3, 1e4))
    page.says(f"n^{{{9 * np.log10(large / small):.0f}/9}}")
    page.says("average errors of {}, {} and {}".format(*TABLE_1[1].split()[6::2]))


def test_the_ghost():
    explorer = ck.widgets.FlatKernel(kappa=0)
    peaks = ck.local_likelihood(explorer.data, 0).peaks(min_height=0.01)
    assert peaks.heights == pytest.approx([peaks.heights[0]] * 2)
    explorer.set(kappa=0.95)
    page.says(re.search(r"\d+% as high", explorer.caption)[0] + " at κ = 0.95")
    near, far = ck.VonMises(0, 0.95).pdf([0, np.pi])
    page.says(f"at κ = 0.95 the second is {far / near:.0%} of the first")
    explorer.set(kappa=5)
    assert float(re.search(r"([\d.]+)% as high", explorer.caption)[1]) < 0.1


def test_the_needle():
    guarded, bare = (
        ck.local_likelihood(page["lonely"], 20, floor=floor, normalize=False).pdf(3.0)
        for floor in (0.01, 0)
    )
    assert guarded < 0.2 < 100 < bare
    plain = ck.kde(page["lonely"], 20).pdf(3.0)
    page.says(f"where the kernel estimate is {plain:.3f}")
    page.says(f"the factor at most about {guarded / plain:.0f}")
    *others, lone = page["lonely"]
    page.says(f"{len(others)} angles around 0, and a lone one at {lone:.0f} radians")


def test_the_stray_angle():
    samples = page["clean"], np.append(page["clean"], 2.5)
    before, after = exercises.stray.solve()
    assert after / before == pytest.approx(0.5, abs=0.05)
    first, second = (ck.local_likelihood(data, "lscv").kappa for data in samples)
    assert second == pytest.approx(first, rel=0.05)
    p0 = [ck.local_likelihood(data, method="p0").kappa for data in samples]
    assert exercises.stray.mistakes[0][0] == pytest.approx(p0, rel=0.01)


def test_the_best_constant():
    page.says(" | ".join(f"{0.3 * np.log(g) - g:.3f}" for g in (0.2, 0.3, 0.4)))
    page.says(" | ".join(f"{0.3 * np.log(g):.3f}" for g in (0.2, 0.3, 0.4)))
    heights = np.linspace(0.01, 1, 100)
    page.says(f"best height is {heights[np.argmax(0.3 * np.log(heights) - heights)]:.2g}")


def test_the_worked_corrections():
    theta, x = page["ants"].radians, np.radians([180, 130])
    plain = textbook.kde(x, theta, 5)
    m, v = np.squeeze(textbook.sine_moments(x, theta, 5))
    q0 = ck.local_likelihood(theta, 5, normalize=False).pdf(x)
    lower, taller = np.exp(-(m**2) / (2 * v)), (5 * v) ** -0.5
    for k, degrees in enumerate([180, 130]):
        page.says(f"| {degrees}° | {plain[k]:.3f} | {m[k]:.3f} | {v[k]:.3f} |")
        page.says(f"{plain[k]:.3f} × {lower[k]:.3f} × {taller[k]:.2f} = {q0[k]:.2f}")
    page.says(f"With κ = 5 that is {1 / 5}")
    page.says(f"centre lies {m[1]:.3f} away")
    page.says(f"2v}} = {lower[1]:.3f}$")
    page.says(f"variance is {v[0]:.3f}, and not {1 / 5}")
    page.says(f"{{{1 / 5}/{v[0]:.3f}}} = {taller[0]:.2f}$")


def test_the_worked_model():
    page.says(f"$e^{{-1}} = {np.exp(-1):.2f}$")
    page.says(f"$e^{{{-1 + 2 * 0.1:.1f}}} = {np.exp(-1 + 2 * 0.1):.2f}$")


def test_the_moments_of_the_kernel_that_q0_acts_like():
    page.says(f"variance squared, so here it is {norm.moment(4):.0f}")
    half = norm(scale=np.sqrt(0.5))
    page.says(f"(1/2)^2 = {4 * half.moment(4):.0f}/4$")
    page.says(f"= {16 * half.expect(lambda z: (3 - z**2) ** 2 / 4):.0f}/16$")
    area, second = (norm.expect(lambda z, p=p: z**p * (3 - z**2) / 2) for p in (0, 2))
    page.says(f"its area is $(3 - 1)/2 = {area:.0f}$")
    page.says(f"(3Ez^2 - Ez^4)/2 = {abs(second):.0f}$")


def test_the_rate_of_the_constant_and_the_line():
    kappas = np.geomspace(1, 1e5, 2000)
    for degree in (0, 1):
        small, large = (
            ck.likelihood_amise(page["truth"], n, kappas, degree=degree).total.min()
            for n in (1e3, 1e4)
        )
        page.says(f"the rate $n^{{{5 * np.log10(large / small):.0f}/5}}$")


def test_at_zero_kappa_q0_is_the_formula_without_its_constant():
    theta, grid = page["ants"].radians, page["grid"]
    sines = np.sin(theta - grid[:, np.newaxis])
    m, v = sines.mean(axis=1), sines.var(axis=1)
    heights = np.exp(-(m**2) / (2 * v)) / np.sqrt(v)
    assert ck.local_likelihood(theta, 0).pdf(grid) == pytest.approx(
        heights / (2 * np.pi * heights.mean())
    )


def test_the_reply_to_a_variance_of_kappa():
    def slip(x, angles, kappa):
        m = np.squeeze(textbook.sine_moments([x], angles, kappa))[0]
        return textbook.kde([x], angles, kappa)[0] * np.exp(-(m**2) / (2 * kappa))

    assert "and not κ" in exercises.local_line.check(slip).message
