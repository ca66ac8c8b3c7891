"""The numbers and claims in the toolkit."""

import re

import numpy as np
import pytest
from lessons import figures, lesson

import circkit as ck
from circkit.widgets import Arrows, Bootstrap, Likelihood, TwoWaves

page = lesson("00-toolkit")


def test_the_sections_that_it_lists_exist():
    headings = {title.replace(" ", "-") for title in re.findall(r"## (.*)", page.prose)}
    assert set(re.findall(r"\]\(#(.*?)\)", page.prose)) < headings


def test_arrows():
    page.says(f"is ${np.cos(np.pi / 3):.2f} + {np.sin(np.pi / 3):.2f}i$")
    z = page["z"]
    page.says(f"points at {np.angle(z, deg=True):.0f}° and has a length of {abs(z):.2f}")
    arrows = Arrows()
    page.says(f"grows from {figures(arrows)[1]} to {figures(arrows, j=2)[1]}")
    for name, long in [("three flocks", [3, 6]), ("no pattern", [])]:
        lengths = {j: float(figures(arrows, name=name, j=j)[1]) for j in range(1, 9)}
        assert [j for j, length in lengths.items() if length > 0.4] == long


def test_waves():
    waves = TwoWaves()
    ((one, both),) = {tuple(figures(waves, shift=shift)) for shift in (0, 70, 180)}
    page.says(f"\\pi = {one}$")
    page.says(f"stays at {both}")
    page.says(f"runs from {figures(waves, j=2, shift=0)[1]} when")
    assert figures(waves, shift=180)[1] == "0.00"
    x = page["x"]
    page.says(f"which is ${np.mean(np.exp(1j * x) * (1 + 0.8 * np.cos(x))).real:.1f}$")
    assert page["by_integral"] == pytest.approx(page["by_moments"])
    assert len(page["truth"].modes()) == 3


def test_taylor_series():
    page.says(f"gives {1 - 0.5**2 / 2}, and the cosine is {np.cos(0.5):.3f}")
    page.says(f"gives {1 - 2**2 / 2:.0f}, and the cosine is {np.cos(2):.2f}")


def test_likelihood():
    page.says(f"= {0.5**10:.4f}$")
    page.says(f"= {0.7**7 * 0.3**3:.4f}$")
    explorer = Likelihood()
    wide, best = figures(explorer)
    top, narrow = (figures(explorer, kappa=kappa)[0] for kappa in (float(best), 60))
    page.says(f"{wide} at κ = 1, reaches {top} at κ = {best}, and is {narrow} at κ = 60")
    assert float(figures(explorer, stray=True)[1]) < float(best) / 2
    assert max(map(abs, explorer.angles)) < 40


def test_the_bootstrap():
    turtles = page["turtles"]
    page.says(f"of {len(turtles)} turtles is {turtles.mean():.0f}°")
    assert 10 < min(page["means"]) < max(page["means"]) < 350
    explorer = Bootstrap()
    few, many = figures(explorer)[-1], figures(explorer, count=2000)[-1]
    page.says(f"{few}° wide from 200 resamples, and {many}° wide from 2,000")
    more_data = figures(explorer, n=300)[-1]
    page.says(f"With 300 angles it is {more_data}° wide")
    assert float(many) / float(more_data) == pytest.approx(np.sqrt(10), rel=0.2)


def test_the_table_of_notation_names_code_that_exists():
    table = page.prose.partition("## Notation")[2].partition("## Exercises")[0]
    assert all(hasattr(ck, name) for name in re.findall(r"`ck\.(\w+)`", table))
    assert set(re.findall(r'`"(\w+)"`', table)) < set(ck.SELECTORS)


def test_the_worked_arrows():
    z = page["z"]
    page.says(f"Their mean is ${z.real:.1f} + {z.imag:.1f}i$")
    page.says(f"should be the arrow at {np.angle(1j * 1j, deg=True):.0f}°")
    one, other = (np.angle(np.exp(1j * np.radians(a)) ** 2, deg=True) for a in (20, 200))
    page.says(f"20° to {one:.0f}°, and takes 200° to {2 * 200}°, which is {other:.0f}°")
    arrows = Arrows(name="three flocks")
    long = [j for j in range(1, 9) if float(figures(arrows, j=j)[1]) > 0.4]
    page.says("long at $j = {}$ and $j = {}$".format(*long))
    assert float(figures(arrows, name="two flocks", j=3)[1]) < 0.1


def test_the_worked_wave():
    x = np.arange(360)
    crests, moved = (x[np.cos(np.radians(3 * x - d)) > 1 - 1e-9] for d in (0, 90))
    page.says("at {}°, {}° and {}°".format(*crests))
    (step,) = set(moved - crests)
    page.says(f"moved on by {step}°")
    turned = 0.4j * np.exp(-1j * np.radians(30))
    page.says(f"back to {np.angle(turned, deg=True):.0f}°")
    page.says(f"0.4\\cos 60° = {turned.real:.1f}$")
    assert turned.real == pytest.approx(0.4 * np.cos(np.radians(30 - 90)))


def test_the_worked_roughness():
    x = page["x"]
    flat, wave = np.full_like(x, 1 / (2 * np.pi)), 0.8 * np.cos(x) / (2 * np.pi)
    first, second, both = (2 * np.pi * np.mean(g**2) for g in (flat, wave, flat + wave))
    page.says(f"(1/2\\pi)^2 = {first:.3f}$")
    page.says(f"({np.pi * wave.max():.1f}/\\pi)^2 = {second:.3f}$")
    page.says(f"simply add, to {both:.3f}")


def test_the_worked_rate():
    page.says(f"100^{{-1/2}} = {100**-0.5:.1f}$")
