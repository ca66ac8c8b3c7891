"""Centres, night, groups, a user's own limits, and labels in other scripts."""

import io
import pickle
import warnings

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib import font_manager
from matplotlib.patches import Polygon

import circkit as ck
from circkit import plotting

mpl.use("agg")
SHARP = ck.kde([85, 90, 95], 60, unit="compass")
BROAD = ck.kde([200, 250, 300], 2, unit="compass")
LATE = ck.kde([22.5, 23, 0.5, 1], 8, unit="hours")


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


def curves(ax):
    return [line for line in ax.lines if line.get_transform() == ax.transData]


def ticks(ax):
    return {t.get_position()[0]: t.get_text() for t in ax.get_xticklabels()}


def test_midnight_in_the_middle():
    ax = LATE.plot(centre=0)
    x, y = curves(ax)[0].get_xydata().T
    assert ax.get_xlim() == (-12, 12) == (x[0], x[-1])
    np.testing.assert_allclose(y, LATE.pdf(x), atol=1e-12)
    assert [ticks(ax)[hour] for hour in (-12, -3, 0, 12)] == [
        "12:00",
        "21:00",
        "00:00",
        "12:00",
    ]
    (rug,) = (line for line in ax.lines if line not in curves(ax))
    np.testing.assert_allclose(rug.get_xdata()[::3], [-1.5, -1, 0.5, 1])


@pytest.mark.parametrize(
    "unit", [*ck.angles.UNITS.values(), ck.Unit(12.42, "tide")], ids=str
)
@pytest.mark.parametrize("share", [0, 0.3, 1])
def test_an_angle_keeps_its_label_around_any_centre(unit, share):
    usual = ticks(plotting.angle_axes(unit))
    moved = ticks(plotting.angle_axes(unit, centre=share * unit.period))
    assert len(moved) >= 4
    for x, label in moved.items():
        same = [
            text
            for at, text in usual.items()
            if abs(np.sin((x - at) * unit.scale / 2)) < 1e-9
        ]
        assert label in same or not same


def test_a_later_plot_follows_the_first_ones_centre():
    ax = LATE.plot(LATE.plot(centre=0))
    assert curves(ax)[1].get_xdata()[0] == -12
    with pytest.raises(ValueError, match="first plot"):
        LATE.plot(ax, centre=6)
    with pytest.raises(ValueError, match="polar=False"):
        LATE.plot(polar=True, centre=0)


def test_a_torus_has_a_centre_for_each_axis():
    ax = ck.kde([[10, 350]], 20, unit="degrees").plot(centre=(0, 90))
    assert (ax.get_xlim(), ax.get_ylim()) == ((-180, 180), (-90, 270))
    np.testing.assert_allclose(ax.lines[0].get_xydata(), [[10, -10]])


@pytest.mark.parametrize(
    ("options", "arcs"),
    [
        ({"polar": False, "night": True}, [(18, 24), (0, 6)]),
        ({"centre": 0, "night": ([20, 21], [4, 6])}, [(-3.5, 5)]),
        ({"night": True}, [(1.5 * np.pi, 2.5 * np.pi)]),
    ],
)
def test_night_is_shaded(options, arcs):
    shades = [each.get_xy()[:, 0] for each in LATE.plot(**options).findobj(Polygon)]
    np.testing.assert_allclose([(x.min(), x.max()) for x in shades], arcs, atol=1e-9)


def test_night_needs_a_day():
    with pytest.raises(ValueError, match="24 hours"):
        SHARP.plot(night=True)


@pytest.mark.parametrize("polar", [True, False])
@pytest.mark.parametrize("order", [1, -1])
def test_a_shared_scale_holds_every_curve(polar, order):
    panels = plt.subplots(1, 2, sharey=True, subplot_kw={"polar": polar})[1]
    for fit, ax in zip([SHARP, BROAD][::order], panels, strict=True):
        fit.plot(ax)
    for ax in panels:
        assert SHARP.pdf(90) < ax.get_ylim()[1] < 1.3 * SHARP.pdf(90)
        if polar:
            assert ax.get_xlabel() == "rings: {:g} and {:g} per degree".format(
                *ax.get_yticks()
            )


@pytest.mark.parametrize("polar", [True, False])
def test_limits_set_beforehand_are_kept(polar):
    left, right = plt.subplots(1, 2, sharey=True, subplot_kw={"polar": polar})[1]
    left.set_ylim(0, 0.02)
    left.set_xlim(*(view := (0.5, 2.5) if polar else (30, 120)))
    SHARP.plot(left), BROAD.plot(left), SHARP.data.plot(right)
    assert left.get_ylim() == right.get_ylim() == (0, 0.02)
    assert left.get_xlim() == view


def test_limits_set_between_two_plots_are_kept():
    ax = BROAD.plot(polar=False)
    ax.set_ylim(0, 0.02)
    assert SHARP.plot(ax).get_ylim() == (0, 0.02)


def test_limits_across_the_seam_are_filled():
    ax = plt.axes(xlim=(-6, 6))
    assert curves(LATE.plot(ax))[0].get_xdata()[0] <= -6
    assert ax.get_xlim() == (-6, 6)


def test_the_caption_follows_the_rings():
    ax = SHARP.plot()
    ax.set_ylim(0, 1)
    assert ax.get_xlabel() == "rings: 0.2 and 0.5 per degree"
    ax.set_yticks([0.1, 0.2, 0.4])
    assert ax.get_xlabel() == "rings: 0.1, 0.2 and 0.4 per degree"
    assert pickle.loads(pickle.dumps(ax.figure)).axes[0].get_xlabel() == ax.get_xlabel()
    ax.set_xlabel("mine")
    assert BROAD.plot(ax).get_xlabel() == "mine"


def test_many_groups_all_look_different():
    fits = {f"_{k}$": ck.VonMises(k, 3, unit="hours") for k in range(12)}
    ax = plotting.plot_groups(fits, centre=0, night=True)
    assert len({(line.get_color(), str(line._dash_pattern)) for line in curves(ax)}) == 12
    assert len(ax.get_legend().texts) == 12
    assert len(ax.findobj(Polygon)) == 1


@pytest.mark.parametrize("polar", [True, False])
def test_panels_have_one_scale(polar):
    panels = plotting.plot_panels(
        {"a": SHARP, "b": BROAD, 3: BROAD}, columns=2, polar=polar
    )
    assert [ax.get_title() for ax in panels] == ["a", "b", "3"]
    ((_, top),) = {ax.get_ylim() for ax in panels}
    assert top > SHARP.pdf(90)


def test_panels_of_surfaces_have_one_scale_of_colour():
    wind = np.random.default_rng(1).uniform(0, [360, 10], (200, 2))
    unit = ["compass", ck.Linear("m/s", low=0)]
    fits = {
        k: ck.local_regression(wind, k * wind[:, 1], 2, bandwidth=3, unit=unit)
        for k in (1, 5)
    }
    panels = plotting.plot_panels(fits, polar=True)
    (low,), (high,) = (ax.collections for ax in panels)
    assert low.levels.tolist() == high.levels.tolist() and low.levels[-1] > 45
    assert [len(ax.child_axes) for ax in panels] == [1, 1]


@pytest.mark.parametrize("groups", [[SHARP], {}, {"a": [1.0, 2.0]}])
def test_groups_need_names_and_units(groups):
    with pytest.raises(TypeError, match="Give"):
        plotting.plot_groups(groups)


def test_a_letter_of_another_font_is_drawn_from_it():
    # Matplotlib ships STIX, which has letters that its default font lacks.
    ax = SHARP.plot(title="の")
    first, fallback = ax.title.get_fontfamily()
    assert not font_manager.get_font(font_manager.findfont("DejaVu Sans")).get_char_index(
        ord("の")
    )
    assert first == "sans-serif" and fallback
    ax.figure.savefig(io.BytesIO())  # a missing letter would warn, and so fail


def test_letters_that_no_font_has_draw_one_warning(monkeypatch):
    monkeypatch.setattr(plotting.fonts, "_best_family", lambda letters: None)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        ax = BROAD.plot(SHARP.plot(label="风向"), label="東京")
        ax.figure.savefig(io.BytesIO())
    assert [str(each.message)[:17] for each in caught] == ["No installed font"]
