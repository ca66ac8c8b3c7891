"""The numbers and claims in "Kernels"."""

import numpy as np
import pytest
from lessons import figures, lesson
from scipy.optimize import brentq
from scipy.special import i0, i1

import circkit as ck
from circkit.widgets import Bumps, Filter, OnALine, SinMoments, sample
from circkit.widgets.lessons.n02_kernels import exercises
from circkit.widgets.lessons.n02_kernels import explorers as bumps
from circkit.widgets.lessons.n02_kernels import explorers as sin_moments

page = lesson("02")


def test_the_turtles():
    turtles, sizes = page["turtles"], abs(page["c"])
    first, second = page["fit"].modes()
    page.says(f"a peak at {first:.0f}° and a small one at {second:.0f}°")
    page.says(f"whether there are {len(turtles)} angles")
    page.says(f"sizes of {sizes[0]:.2f} and {sizes[1]:.2f}")
    noise = len(turtles) ** -0.5
    page.says(f"which is {noise:.2f} here")
    assert sizes[2:].max() < 1.5 * noise
    assert sizes[2] < noise
    single = ck.VonMises(0, brentq(lambda nu: i1(nu) / i0(nu) - sizes[0], 0, 10))
    expected = abs(single.moment(2))
    page.says(f"gives a wave 1 of {sizes[0]:.2f}")
    page.says(f"has the size {expected:.2f}. The data's is {sizes[1]:.2f}")
    excess = sizes[1] - expected
    page.says(f"difference is {excess / noise:.0f} times the noise of {noise:.2f}")
    assert [len(ck.kde(turtles, kappa).modes()) for kappa in (1, 2)] == [1, 2]


def test_width_matters_more_than_shape():
    def moved(n, kernel, kappa):
        data, own = sample(bumps.TRUTH, n), ck.KERNELS[kernel].equivalent(kappa)
        other, x = ck.kde(data, own, kernel=kernel), np.arange(0, 360, 0.05)
        return f"{180 * abs(other.pdf(x) - ck.kde(data, 12).pdf(x)).mean():.0%}"

    uniform = ck.KERNELS["uniform"]
    assert uniform.roughness(uniform.equivalent(12)) == pytest.approx(
        ck.VonMises(0, 12).roughness()
    )
    box, arch = (moved(7, kernel, 12) for kernel in ("uniform", "epanechnikov"))
    page.says(
        f"the box moves {box} of the probability to other places, and the arch {arch}"
    )
    assert f"puts {box} of" in Bumps(kernel="uniform").caption
    page.says(f"by four, moves {moved(7, 'vonmises', 3)}")
    box, arch = (moved(100, kernel, 12) for kernel in ("uniform", "epanechnikov"))
    page.says(f"The box moves only {box} and the arch {arch}")
    page.says(f"still moves {moved(100, 'vonmises', 3)}")


def test_the_filter():
    explorer = Filter()
    page.says(f"lets {figures(explorer)[-1]} waves keep more than half")
    explorer.set(kappa=1000, name="wind")
    page.says(f"It keeps {figures(explorer)[-1]}, only")
    assert explorer.sizes[36] == pytest.approx(1)
    page.says(f"c_{{36}} = {explorer.sizes[36]:.0f}$")
    page.says(f"the estimate has {len(ck.kde(explorer.data, 1000).modes())} teeth")
    tens = int(figures(explorer)[-1]) // 10 * 10
    (right,) = (choice for choice in Filter.question.choices if choice.right)
    assert right.label == f"{tens} to {tens + 10}"


def test_sin_moments():
    def eta(name, kappa):
        kernel = sin_moments.SHAPES[name]
        return kernel.eta(2, kernel.equivalent(kappa))

    for name in "von Mises", "wrapped Cauchy":
        page.says(f"falls from {eta(name, 10):.3f} to {eta(name, 40):.3f}")
    assert "η₂ = 0. This kernel has sin-order 4" in SinMoments(name="Lejeune–Sarda").caption
    assert 0 < eta("twiced von Mises", 40) < eta("von Mises", 40) / 5
    wide, narrow = (eta("twiced von Mises", kappa) for kappa in (10, 40))
    page.says(f"is {wide:.3f} at κ = 10, and {narrow:.3f} at κ = 40")


@pytest.mark.parametrize("name", sin_moments.SHAPES)
def test_the_areas_that_cancel_are_in_the_picture(name):
    kernel, u = sin_moments.SHAPES[name], np.radians(sin_moments.U)
    product = np.sin(u) ** 2 * kernel.values(u, kernel.equivalent(10)) * np.pi / 180
    low, high = SinMoments(name=name).axes[1].get_ylim()
    assert low < product.min()
    assert product.max() < high


def test_the_width_quoted_after_the_second_exercise():
    width = np.degrees(exercises.quiet_ripple.solve() ** -0.5)
    assert f"about {width:.0f}° wide" in exercises.quiet_ripple.praise


def test_the_bridge_to_the_line():
    page.says(f"- 1)}} = {np.exp(25 * (np.cos(0.2) - 1)):.3f}$")
    page.says(f"= {np.exp(-0.5):.3f}$")
    assert page["on_a_line"](62)[0] == pytest.approx(
        ck.kde(page["turtles"], 25).pdf(62), rel=0.01
    )
    explorer = OnALine()
    assert figures(explorer)[1:] == ["100", "0"]
    _, height, lost = figures(explorer, heading=360)
    assert 45 < int(height) < 55
    page.says(f"{lost}% of it here")
    away, on = (figures(explorer, heading=at, automatic=True)[0] for at in (180, 360))
    page.says(f"is {away}° with the flock at 180°, and {on}° with")


def test_the_worked_filter():
    for j in (1, 2):
        page.says(f"\\cos {30 * j}° = {np.cos(np.radians(30 * j)):.2f}$")
    page.says(f"\\cos 90° = {np.cos(np.radians(90)):.0f}$")
    gamma, size = page["gamma"][1], abs(page["c"][1])
    page.says(f"= {gamma:.2f}$, and its size goes from {size:.2f} to {gamma * size:.2f}")
    assert abs(page["fit"].moment(2)) == pytest.approx(gamma * size)
    eta = ck.KERNELS["vonmises"].eta(2, 10)
    page.says(
        f"= {eta:.3f}$, so a peak whose curvature is −2 is lowered by about {eta:.3f}"
    )


def test_the_filter_is_nearly_a_bell():
    u = np.linspace(-np.pi, np.pi, 720, endpoint=False)

    def normal(j, h):
        bump = np.exp(-((u / h) ** 2) / 2)
        return np.cos(j * u) @ bump / bump.sum()

    assert normal(2, 10**-0.5) == pytest.approx(np.exp(-(2**2) / (2 * 10)))
    exact = page["gamma"][1]
    page.says(f"gives {normal(2, 10**-0.5):.2f} for wave 2, close to the exact {exact:.2f}")
    at, twice = ck.KERNELS["vonmises"].coefficients([30, 60], 30**2)
    page.says(f"It is {at:.2f} at $j = \\sqrt\\kappa$ and {twice:.2f} at twice that")


def test_the_worked_sin_moments():
    page.says(f"is the {np.mean([0.2, 0.4]):.1f} in the middle")
    sines = np.sin(np.radians([-30, 30]))
    page.says("is ${:.1f}$ or ${:.1f}$ with equal".format(*sines))
    page.says(f"= {sines.mean():.0f}$ and $\\eta_2 = {np.mean(sines**2):.2f}$")
    assert page["eta"] == pytest.approx(ck.KERNELS["vonmises"].eta(2, 10))
    for name, phrase in [
        ("von Mises", "The von Mises kernel has sin-order {}"),
        ("Lejeune–Sarda", "so its sin-order is {}"),
    ]:
        kernel = sin_moments.SHAPES[name]
        etas = {p: kernel.eta(p, kernel.equivalent(10)) for p in range(1, 7)}
        page.says(phrase.format(min(p for p in etas if abs(etas[p]) > 1e-9)))


def test_the_ripple_at_the_ceiling():
    ceiling = ck.kde(ck.datasets.angles("wind"), quiet=True).kappa
    ripple = 2 * ck.KERNELS["vonmises"].coefficients(36, ceiling)
    assert f"only {ripple:.1%}" in str(exercises.quiet_ripple.check(ceiling))
    assert f"{ceiling:.1f} allows only {ripple:.1%}" in exercises.quiet_ripple.praise
