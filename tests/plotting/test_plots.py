"""What the figures show, read back from their artists and from screen coordinates."""

import io

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.path import Path

import circkit as ck
from circkit import plotting

mpl.use("agg")
TIDE = ck.Unit(12.42, "tide")
UNITS = [*ck.angles.UNITS.values(), TIDE]


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


def curves(ax):
    return [line for line in ax.lines if line.get_transform() == ax.transData]


def on_screen(ax, points):
    """Pixels right of and above the centre of the axes."""
    return ax.transData.transform(points) - ax.transAxes.transform((0.5, 0.5))


def peak_on_screen(ax):
    points = curves(ax)[0].get_xydata()
    return on_screen(ax, points[points[:, 1].argmax()])


def area(points):
    x, y = np.transpose(points)
    return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2


@pytest.mark.parametrize(
    ("unit", "angle", "direction", "label"),
    [
        ("compass", 90, (1, 0), "E"),
        ("compass", 0, (0, 1), "N"),
        ("degrees", 90, (0, 1), "90°"),
        ("degrees", -90, (0, -1), "−90°"),
        ("radians", np.pi, (-1, 0), "π"),
        ("hours", 18, (-1, 0), "18:00"),
        ("week", 0, (0, 1), "Mon"),
        ("year", 90, (1, 0.02), "Apr"),
    ],
)
def test_a_peak_points_at_its_label(unit, angle, direction, label):
    ax = ck.kde([angle] * 5, 20, unit=unit).plot()
    ax.figure.draw_without_rendering()
    (text,) = (text for text in ax.get_xticklabels() if text.get_text() == label)
    written = text.get_window_extent().get_points().mean(axis=0)
    for arrow in (peak_on_screen(ax), written - ax.transAxes.transform((0.5, 0.5))):
        assert arrow / np.hypot(*arrow) == pytest.approx(direction, abs=0.04)


@pytest.mark.parametrize("unit", UNITS, ids=str)
@pytest.mark.parametrize("axial", [False, True])
def test_an_unrolled_curve_is_the_density_in_its_unit(unit, axial):
    data = ck.Angles(unit.period * np.array([0.1, 0.3, 0.9]), unit, axial=axial)
    fit = ck.kde(data, 12, weights=[1, 2, 3])
    ax = fit.plot(polar=False)
    x, y = curves(ax)[0].get_data()
    assert ax.get_xlim() == pytest.approx((0, unit.period / (1 + axial)))
    assert y == pytest.approx(fit.pdf(x))
    assert np.trapezoid(y, x) == pytest.approx(1)
    assert ax.get_ylim()[1] > y.max()
    assert ax.get_ylabel() == f"density per {unit.per}"


@pytest.mark.parametrize("unit", UNITS, ids=str)
@pytest.mark.parametrize("polar", [False, True])
def test_no_label_is_cut_off_or_runs_into_the_next(unit, polar):
    ax = ck.kde(unit.period * np.array([0.1, 0.6]), 9, unit=unit).plot(
        polar=polar, title="Title", label="label"
    )
    ax.figure.draw_without_rendering()
    page, drawn = ax.figure.bbox.padded(1), ax.get_tightbbox()
    assert page.contains(*drawn.min) and page.contains(*drawn.max)
    boxes = [text.get_window_extent() for text in ax.get_xticklabels()]
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)


def test_axial_data_point_both_ways():
    ax = ck.kde(ck.Angles([5, 175, 30], "compass", axial=True), 10).plot()
    one, other = (on_screen(ax, line.get_xydata()) for line in curves(ax))
    assert one == pytest.approx(-other, abs=1e-6)


def test_a_narrow_peak_reaches_its_full_height():
    fit = ck.kde([1.2345], 1e6)
    assert curves(fit.plot())[0].get_ydata().max() > 0.99 * fit.pdf(1.2345)


def test_north_has_one_sector_and_area_is_probability():
    data = ck.Angles([355, 5, 360, 0, 0, 1, 2, 358, 359, 90], "compass")
    ax = data.plot(sectors=8)
    ax.figure.draw_without_rendering()
    north, east = (on_screen(ax, path.vertices) for path in ax.collections[0].get_paths())
    assert Path(north).contains_point((0, 50))
    assert np.hypot(*north.T).max() / np.hypot(*east.T).max() == pytest.approx(3)
    assert area(north) / area(east) == pytest.approx(9)


def test_a_dials_rings_have_the_values_written_under_it():
    ax = ck.kde([90], 20, unit="compass").plot(data=False)
    assert ax.get_yticks() == pytest.approx([0.005, 0.02])
    assert ax.get_xlabel() == "rings: 0.005 and 0.02 per degree"


@pytest.mark.parametrize("copies", [1, 3, 20, 500])
@pytest.mark.parametrize(
    ("values", "unit"),
    [
        (np.arange(10, 361, 10), "compass"),
        (np.arange(16) * 22.5, "compass"),
        (np.arange(5, 360, 10), "degrees"),
        (np.arange(24), "hours"),
        (np.arange(7), "week"),
    ],
)
def test_default_sectors_show_no_pattern_in_even_rounded_data(values, unit, copies):
    _, heights = plotting.sector_heights(ck.Angles(np.tile(values, copies), unit))
    assert np.ptp(heights) < 1e-12


def test_weights_count_as_repeats_and_a_zero_weight_has_no_tick():
    weighted = ck.Angles([0, 90, 200], "compass", weights=[3, 1, 0])
    repeated = ck.Angles([0, 0, 0, 90], "compass")
    assert plotting.sector_heights(weighted, 8)[1] == pytest.approx(
        plotting.sector_heights(repeated, 8)[1]
    )
    assert set(weighted.plot(polar=False).lines[0].get_xdata()) == {0, 90}


def test_the_sector_on_the_seam_shows_at_both_ends():
    ax = ck.Angles([359, 1], "compass").plot(polar=False, sectors=4)
    paths = ax.collections[0].get_paths()
    assert all(any(path.contains_point((x, 1e-3)) for path in paths) for x in (1, 359))


def test_a_million_angles_make_a_small_file():
    data = ck.Angles(np.random.default_rng(0).vonmises(0, 1, 10**6))
    file = io.BytesIO()
    ck.kde(data, 50).plot().figure.savefig(file, format="svg")
    assert file.tell() < 500_000


def test_a_second_density_gets_another_look_and_the_axes_unit():
    ax = ck.kde([80, 100], 8, unit="degrees").plot(polar=False)
    ck.VonMises(np.pi / 2, 30).plot(ax)
    estimate, truth = curves(ax)
    assert [estimate.get_color(), truth.get_color()] == [
        *map(plotting.color, ["estimate", "truth"])
    ]
    assert np.trapezoid(truth.get_ydata(), truth.get_xdata()) == pytest.approx(1)
    assert ax.get_ylim()[1] > truth.get_ydata().max()


@pytest.mark.parametrize(("pair", "centre"), [((0, 1), (-60, 140)), ((1, 0), (140, -60))])
def test_contours_surround_the_point_with_the_first_angle_across(pair, centre):
    ax = ck.kde([[-60, 140]], 60, unit="degrees").plot(pair=pair, levels=[0.5])
    outline = ax.collections[-1].get_paths()[0].vertices
    middle = (outline.min(axis=0) + outline.max(axis=0)) / 2
    assert middle % 360 == pytest.approx(np.mod(centre, 360), abs=0.1)
    # Half of a round normal density lies within √(2 log 2) standard deviations.
    radius = np.degrees(np.sqrt(2 * np.log(2) / 60))
    assert np.hypot(*(outline - middle).T) == pytest.approx(radius, rel=0.03)


def test_three_angles_are_drawn_as_the_marginal_of_two():
    points = np.random.default_rng(0).vonmises([1, 2, 3], 4, (30, 3)) % (2 * np.pi)
    marginal = ck.kde(points, 8).plot(pair=(2, 0)).collections[-1]
    direct = ck.kde(points[:, [2, 0]], 8).plot(held_out=False).collections[-1]
    assert marginal.levels == pytest.approx(direct.levels, rel=1e-4)


def test_a_doughnut_shows_the_chosen_point_and_hides_the_far_side():
    def darkest(**view):
        ax = plotting.doughnut(ck.kde([[60, 140]], 20, unit="degrees"), **view)
        ax.figure.canvas.draw()
        red = np.asarray(ax.figure.canvas.buffer_rgba())[..., 0]
        return red.min(), np.nonzero(red == red.min())[1].mean() / red.shape[1]

    shade, across = darkest()
    assert shade < 10 and across == pytest.approx(0.5, abs=0.03)
    assert darkest(front=(60, 320))[0] > 50


def test_each_axis_of_a_torus_has_its_own_unit():
    ax = ck.kde([[3, 270], [22, 10]], 5, unit=("hours", "compass")).plot()
    assert (ax.get_xlim(), ax.get_ylim()) == ((0, 24), (0, 360))
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("time of day", "direction")


def test_plots_draw_on_the_given_axes_and_leave_global_settings_alone():
    plt.close(plt.figure())  # the first figure chooses a backend, which is a setting
    before = dict(mpl.rcParams)
    circle, torus = ck.kde([1.0, 2.0], 5), ck.kde([[1.0, 2.0]], 5)
    for thing in (circle, circle.data, torus, torus.data):
        ax = Figure().add_subplot()
        assert thing.plot(ax) is ax and ax.has_data()
    assert circle._repr_png_()[1:4] == torus._repr_png_()[1:4] == b"PNG"
    ck.explore(circle.data, kappa=5).close()
    assert plt.get_fignums() == []
    circle.plot(label="a")
    assert dict(mpl.rcParams) == before


def test_users_text_is_not_read_as_mathematics():
    text = r"_from $\nope to $5"
    data = ck.Angles([1.0, 2.0], names=text)
    ax = ck.kde(data, 5).plot(polar=False, label=text, title=text)
    ax.figure.draw_without_rendering()
    assert len(ax.get_legend().get_texts()) == 1


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda fit: fit.plot(plt.subplots()[1], polar=True), "needs polar axes"),
        (lambda fit: fit.plot(plt.subplots(2)[1]), "one matplotlib Axes"),
        (lambda fit: fit.plot(ck.Angles([1], "hours").plot()), "cannot be added"),
        (lambda fit: fit.plot(look="dotted"), "Unknown look"),
        (lambda fit: fit.plot(sectors=0), "sectors"),
        (lambda _: ck.kde([[1.0, 2.0]], 5).plot(polar=True), "cannot be drawn on a dial"),
        (lambda _: ck.kde([[1.0, 2.0]], 5).plot(pair=(0, 2)), "two different axes"),
        (lambda _: ck.kde([[1.0, 2.0]], 5).plot(level=0.9), "use levels="),
    ],
)
def test_mistakes_are_explained(draw, message):
    with pytest.raises((ValueError, TypeError), match=message):
        draw(ck.kde([1.0, 2.0], 5))
