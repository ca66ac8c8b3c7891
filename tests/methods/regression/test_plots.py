"""What a regression's plot shows."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

import circkit as ck

RNG = np.random.default_rng(0)
HOUR, NOISE = RNG.uniform(0, 24, 120), RNG.normal(0, 0.3, 120)


def axes(**options):
    return Figure().add_subplot(**options)


def test_curve_band_dots_and_labels():
    y = pd.Series(np.sin(HOUR * np.pi / 12) + NOISE, name="$5 to $9")
    fit = ck.local_regression(HOUR, y, 8, unit="hours")
    ax = fit.plot(axes())
    dots, curve = ax.lines
    assert_allclose(dots.get_data(), [HOUR, y])
    assert_allclose(curve.get_ydata(), fit.predict(curve.get_xdata()))
    assert ax.patches[0].get_xy()[:, 1].max() == pytest.approx(
        fit.interval(curve.get_xdata())[1].max()
    )
    assert ax.get_ylabel() == r"\$5 to \$9"
    fit.with_kappa(2).plot(ax, level=None, label="smoother")
    assert len(ax.lines) == 3 and ax.lines[2].get_color() != curve.get_color()
    slope = fit.plot(axes(), derivative=1).lines[0]
    assert_allclose(slope.get_ydata(), fit.derivative(slope.get_xdata()))
    assert fit.plot(axes(polar=True)).lines[1].get_xdata()[-1] == pytest.approx(2 * np.pi)
    assert fit._repr_png_()[1:4] == b"PNG"


def test_a_circular_response_draws_no_line_across_the_seam():
    y = ck.Angles((15 * HOUR + 100 + 30 * NOISE) % 360, "compass")
    ax = ck.local_regression(HOUR, y, 8, unit="hours").plot(axes(), data=False)
    assert ax.get_ylim() == (0, 360)
    assert len(ax.lines) == 2
    assert max(np.abs(np.diff(line.get_ydata())).max() for line in ax.lines) < 5


def test_a_gap_is_dotted_and_does_not_set_the_scale():
    ax = ck.local_regression(HOUR / 4 + 1, NOISE, 30, unit="hours").plot(axes())
    dotted = ax.lines[-1]
    assert dotted.get_linestyle() == ":"
    assert np.isfinite(np.interp(15, *dotted.get_data())) and np.isnan(
        np.interp(3, *dotted.get_data())
    )
    assert np.ptp(ax.get_ylim()) < 0.7 * np.ptp(ax.patches[0].get_xy()[:, 1])
    assert "too few data" in ax.texts[0].get_text()


def test_the_surface_has_its_first_angle_across():
    x = RNG.uniform(0, 360, (300, 2))
    y = np.cos(np.radians(x[:, 0] - 60)) + np.cos(np.radians(x[:, 1] - 240))
    mesh = ck.local_regression(x, y, 5, unit="degrees").plot(axes()).collections[0]
    peak = np.unravel_index(mesh.get_array().argmax(), mesh.get_array().shape)
    assert_allclose(mesh.get_coordinates()[peak], [60, 240], atol=15)


def test_a_linear_predictor_gets_ordinary_axes():
    fit = ck.local_regression(
        pd.Series(100 * HOUR, name="metres"), NOISE, 4, predictor="linear"
    )
    ax = fit.plot(axes())
    assert ax.get_xlabel() == "metres"
    assert ax.get_xlim() == pytest.approx((0, 2400), abs=100)
    with pytest.raises(ValueError, match="dial"):
        fit.plot(polar=True)


def test_a_gap_is_dotted_without_a_band_too():
    fit = ck.local_regression(6 + HOUR * 0.7, NOISE, 3, unit="hours")
    solid = fit.plot(axes(), level=None, data=False).lines[0].get_data()
    assert np.isnan(np.interp(2.5, *solid)) and np.isfinite(np.interp(12, *solid))


def test_centre_night_and_the_users_limits():
    fit = ck.local_regression(HOUR, np.sin(HOUR * np.pi / 12), 8, unit="hours")
    ax = fit.plot(axes(ylim=(-5, 5)), centre=0, night=True, level=None, data=False)
    assert (ax.get_xlim(), ax.get_ylim()) == ((-12, 12), (-5, 5))
    x, y = ax.lines[0].get_data()
    assert_allclose(y, fit.predict(x))
    assert ax.patches or ax.collections


def test_yes_or_no_is_shown_as_shares_of_sectors():
    hour = np.random.default_rng(1).uniform(0, 24, 2400)
    late = pd.Series(np.random.default_rng(2).random(2400) < 0.05, name="late")
    ax = ck.local_regression(hour, late, 3, family="binomial", unit="hours").plot(axes())
    assert ax.get_ylabel() == "probability of late"
    assert len(ax.lines[0].get_ydata()) == 24 and ax.get_ylim()[1] < 0.2


def test_several_quantiles_on_a_dial_are_a_rose():
    y = pd.Series(5 + np.sin(HOUR * np.pi / 12) + NOISE, name="ozone")
    direction = ck.Angles(15 * HOUR, "compass", names="direction (coming from)")
    fit = ck.local_quantile(direction, y, [0.9, 0.5], 5)
    ax = fit.plot(axes(polar=True))
    assert [text.get_text() for text in ax.get_legend().texts] == ["90%", "50%"]
    assert ax.get_xlabel() == "direction (coming from); rings: ozone"
    x, median = ax.lines[0].get_data()
    assert_allclose(median, fit.predict(np.degrees(x))[1], atol=0.25)
    assert len(ax.patches) == 2 and fit._repr_png_()[1:4] == b"PNG"
