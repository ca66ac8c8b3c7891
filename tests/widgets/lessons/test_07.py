"""The numbers and claims in "Local likelihood"."""

import re

import numpy as np
import pytest
from lessons import lesson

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


def test_the_needle():
    guarded, bare = (
        ck.local_likelihood(page["lonely"], 20, floor=floor, normalize=False).pdf(3.0)
        for floor in (0.01, 0)
    )
    assert guarded < 0.2 < 100 < bare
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


def test_the_worked_corrections():
    theta, x = page["ants"].radians, np.radians([180, 130])
    plain = textbook.kde(x, theta, 5)
    m, v = np.squeeze(textbook.sine_moments(x, theta, 5))
    q0 = ck.local_likelihood(theta, 5, normalize=False).pdf(x)
    for k, degrees in enumerate([180, 130]):
        page.says(f"| {degrees}° | {plain[k]:.3f} | {m[k]:.3f} | {v[k]:.3f} |")
        page.says(f"from {plain[k]:.3f} to {q0[k]:.3f}")
    page.says(f"v}} = {(5 * v[0]) ** -0.5:.2f}$")
    page.says(f"2v}} = {np.exp(-(m[1] ** 2) / (2 * v[1])):.2f}$")
