"""The numbers and claims in "Bernstein polynomials"."""

import numpy as np
import pytest
from lessons import lesson

import circkit as ck
from circkit.methods.bernstein import bernstein_basis
from circkit.widgets import model
from circkit.widgets.lessons.n08_bernstein import exercises
from circkit.widgets.lessons.n08_bernstein.explorers import ORDERS

page = lesson("08")


def test_the_arrivals():
    icu, fit, x = page["icu"], page["fit"], np.arange(0, 24, 0.01)
    page.says(f"times of {len(icu)} patients")
    page.says(f"peak at about {fit.modes()[0]:02.0f}:00")
    page.says(f"rarest at about {x[fit.pdf(x).argmin()]:02.0f}:00")
    assert x[fit.pdf(x).argmin()] == pytest.approx(fit.origin, abs=0.01)
    found = ck.selection.find_rounding(icu).description()
    assert found == "rounded to 5 minutes and heaped every 15 minutes"


def test_the_widths_of_the_bumps():
    y = np.linspace(0, 1, 20_001)

    def width(order, row):
        return np.sqrt(np.cov(y, aweights=bernstein_basis(order, y)[row], ddof=0))

    page.says(f"of {24 * width(6, 3):.1f} hours to {24 * width(24, 12):.1f}")
    assert f"deviation of {24 * width(6, 3):.1f} h" in ck.widgets.BernsteinBumps().caption
    assert (2 * np.pi * width(200, 100)) ** -2 == pytest.approx(200 / np.pi**2, rel=0.02)
    assert width(200, 0) == pytest.approx(1 / 200, rel=0.02)


def test_the_end_bins():
    explorer = ck.widgets.BernsteinOrigin()
    assert "holds 40 patients and the last 17" in explorer.caption
    page.says("cut at 10:00, and the first holds 40 patients against 17")
    origins, drawn = explorer.axes[1].lines[1].get_data()
    fits = [ck.bernstein(page["icu"], 8, origin=origin) for origin in origins[::7]]
    np.testing.assert_allclose(
        drawn[::7], [254 * (f.shares[0] - f.shares[-1]) for f in fits], atol=1e-9
    )
    assert drawn[:-1].sum() == 0
    crossings = origins[1:][np.diff(drawn > 0)]
    assert np.any(np.abs(crossings - 6) < 0.5)
    assert np.count_nonzero((crossings > 12) & (crossings < 19)) > 5


def test_against_the_kernel():
    def least(name, origin):
        return ck.bernstein_mise(model(name), 100, ORDERS, origin=origin).total.min()

    wide, skewed = (
        ck.mise(truth, 100, ck.optimal_kappa(truth, 100)).total
        for truth in map(model, ["one wide peak", "skewed"])
    )
    assert min(least("one wide peak", q * np.pi / 2) for q in range(4)) > wide
    page.says(f"about {least('one wide peak', np.pi):.3f}, against the kernel's {wide:.3f}")
    page.says(f"wins: {least('skewed', np.pi):.3f} against {skewed:.3f}")
    assert least("skewed", 0) > skewed
    x = np.arange(24) * np.pi / 12
    variance = ck.bernstein_mse(model("one wide peak"), x, 100, 100, origin=np.pi).variance
    assert variance.argmax() == 12


def test_the_three_estimates():
    fits, hours = page["fits"], page["icu"].values
    page.says(f"chose the order {fits['Bernstein'].order} that we began with")
    assert fits["Bernstein"].order == page["fit"].order
    assert fits["Bernstein"].origin == pytest.approx(6, abs=0.1)
    share = np.mean((hours >= 4) & (hours < 8))
    page.says(f"In the data, {share:.1%} of the patients")
    assert all(abs(fit.cdf(8) - fit.cdf(4) - share) < 0.01 for fit in fits.values())
    dip, *others = (fit.pdf(6) for fit in fits.values())
    assert dip < min(others) / 2
    page.says(f"hold {254 * fits['Bernstein'].shares[[0, -1]].sum():.0f} patients between")
    assert all(14 < fit.modes()[0] < 19 for fit in fits.values())


def test_the_figures_quoted_after_the_exercises():
    small, large = exercises.best_orders.solve()
    assert f"call for {large / small:.1f} times" in exercises.best_orders.praise
    start = ck.bernstein([1, 2, 4, 5, 9, 13, 14, 15, 17, 22], 4, origin=0, unit="hours")
    assert f"= {start.pdf(0):.3f} per hour" in exercises.four_weights.praise
