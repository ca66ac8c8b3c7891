"""The `Explorer` base, its controls and samples, and ``ck.explore``."""

import io
import warnings

import ipywidgets
import numpy as np
import pytest
from PIL import Image

import circkit as ck
from circkit.widgets import Explorer, controls, noise, samples
from circkit.widgets.player.recorder import unpack


class Level(Explorer):
    """Raise a line."""

    size = (3, 2)

    def make_controls(self):
        self.backgrounds = self.frames = 0
        return {
            "y": controls.slider("y", 2, 0, 10),
            "top": controls.dropdown("top", [10, 20]),
        }

    def background(self, top):
        self.backgrounds += 1
        self.panels()[0].set_ylim(0, top)

    def frame(self, y):
        self.frames += 1
        self.axes[0].axhline(y, color="red", linewidth=3)
        if y == 7:
            warnings.warn("<i>seven</i>", ck.CircularWarning, stacklevel=1)
        if y == 8:
            raise ValueError("<b>eight</b>")
        if y == 9:
            self.axes[0].set_title("nine")
        return f"y < {y + 1}"


def pixels(picture):
    return np.asarray(Image.open(io.BytesIO(picture)).convert("RGB"), float)


def ask_ahead(explorer, *wanted, scene=None):
    """The frames with which the kernel answers the page."""
    player, replies = explorer._player, []
    player.send = lambda _, frames: replies.extend(map(unpack, frames))
    for at in wanted:
        request = {"scene": scene or unpack(player.frame)["scene"], "wanted": [at]}
        player._handle_custom_msg(request, [])
    return replies


@pytest.fixture
def page_text(monkeypatch):
    """With pixels, the text under the picture is HTML."""
    monkeypatch.setenv("CIRCKIT_PIXELS", "1")
    return lambda explorer: explorer._stage.children[-1].value


def test_a_frame_is_what_a_full_drawing_would_be():
    explorer = Level()
    explorer.controls["y"].value = 5
    file = io.BytesIO()
    explorer.figure.savefig(file, format="png")
    assert np.abs(pixels(explorer.image.value) - pixels(file.getvalue())).mean() < 0.5
    assert [line.get_ydata()[0] for line in explorer.axes[0].lines] == [5]


def test_the_background_is_redrawn_only_for_the_controls_it_names():
    explorer = Level()
    explorer.controls["y"].value = 5
    assert (explorer.backgrounds, explorer.frames) == (1, 2)
    explorer.set(y=3, top=20)
    assert (explorer.backgrounds, explorer.frames) == (2, 3)


def test_saving_the_figure_does_not_spoil_later_frames():
    explorer = Level()
    first = explorer.image.value
    explorer.figure.savefig(io.BytesIO(), dpi=50, format="png")
    explorer.set(y=4)
    explorer.set(y=2)
    assert explorer.image.value == first


def test_an_error_is_shown_as_text_raised_and_then_forgotten(page_text):
    explorer = Level()
    first = explorer.image.value
    with pytest.raises(ValueError, match="eight"):
        explorer.controls["y"].value = 8
    assert "ValueError: &lt;b&gt;eight" in page_text(explorer)
    explorer.controls["y"].value = 2
    assert explorer.error is None and "ValueError" not in page_text(explorer)
    assert explorer.image.value == first


def test_a_warning_becomes_a_note_under_the_picture(page_text):
    explorer = Level(y=7)
    assert explorer.notes == ["<i>seven</i>"]
    assert "y &lt; 8" in page_text(explorer) and "&lt;i&gt;seven" in page_text(explorer)
    explorer.set(y=6)
    assert explorer.notes == []


def test_a_frame_recorded_ahead_is_the_one_that_comes_later_and_leaves_no_trace():
    explorer = ck.explore([1.0, 2.0], kappa=3)
    before = explorer.fit, explorer.caption, len(explorer.figure.findobj())
    (ahead,) = ask_ahead(explorer, [40])
    assert (explorer.fit, explorer.caption, len(explorer.figure.findobj())) == before
    explorer.main.value = 40
    assert unpack(explorer._player.frame) == ahead


def test_notes_are_recorded_ahead_and_errors_wait_for_the_slider():
    explorer = Level()
    seven, eight = ask_ahead(explorer, [7], [8])
    assert seven["text"] == [["words", "y < 8"], ["note", "Note: <i>seven</i>"]]
    assert "drawing" not in eight and explorer.error is None
    assert len(explorer.axes[0].lines) == 1
    with pytest.raises(ValueError):
        explorer.set(y=8)
    assert "ValueError: <b>eight" in unpack(explorer._player.frame)["text"][0][1]


def test_frames_recorded_ahead_end_with_any_change_but_a_sliders():
    explorer = Level()
    for change, outlives in [({"y": 3}, True), ({"top": 20}, False), ({}, False)]:
        scene = unpack(explorer._player.frame)["scene"]
        explorer.set(**change)
        assert bool(ask_ahead(explorer, [5], scene=scene)) is outlives


def test_a_subclass_with_its_own_page_is_not_called_ahead_and_may_show_the_pixels():
    class Beside(Level):
        def arrange(self, picture, text):
            return [ipywidgets.HBox([self.main, picture]), text]

    class Pixels(Level):
        def arrange(self, picture, text):
            return [self.main, self.image, text]

    assert [kind()._player.sliders[0]["ahead"] for kind in (Level, Beside)] == [True, False]
    _, image, text = Pixels(y=4)._stage.children
    assert image.value == Level(y=4).image.value and "y &lt; 5" in text.value


def test_a_frame_may_not_change_what_only_the_background_draws():
    with pytest.raises(RuntimeError, match="background"):
        Level(y=9)


def test_wrong_settings_are_explained():
    with pytest.raises(TypeError, match="Its controls are y, top"):
        Level(x=1)
    with pytest.raises(ValueError, match=r"Choose from \[10, 20\]"):
        Level(top=15)


def test_a_notebook_gets_both_the_widget_and_a_still():
    bundle, _ = Level()._repr_mimebundle_()
    assert {"application/vnd.jupyter.widget-view+json", "image/png"} <= bundle.keys()


def test_a_log_slider_has_a_step_at_its_starting_value():
    slider = controls.kappa_slider(30, 0.1, 1000)
    steps = (np.log10(30) - slider.min) / slider.step
    assert steps == pytest.approx(round(steps))


def test_samples_grow_with_n_and_change_with_the_seed():
    truth = ck.VonMises(1, 2)
    small, large = samples(truth, 20, 0, 3), samples(truth, 900, 0, 3)
    assert np.array_equal(small, np.array(large)[:, :20])
    assert len(np.unique([*small, *samples(truth, 20, 1, 3)])) == 120
    assert np.array_equal(noise(20, 0, 3), noise(900, 0, 3)[:, :20])


@pytest.mark.filterwarnings("ignore::circkit.CircularWarning")
@pytest.mark.parametrize("name", ["wind", "icu", "feldspar", "nests"])
def test_explore_starts_at_the_default_estimate(name):
    data = ck.datasets.angles(name)
    explorer = ck.explore(data)
    assert explorer.fit.kappas == pytest.approx(np.maximum(ck.kde(data).kappas, 0.01))


def test_explore_draws_the_estimate_at_the_sliders_kappa():
    explorer = ck.explore([23, 1, 12], unit="hours", kappa=3, weights=[1, 1, 4])
    explorer.controls["kappa"].value = 50
    x, y = explorer.axes[1].lines[-1].get_data()
    assert y == pytest.approx(ck.kde([23, 1, 12, 12, 12, 12], 50, unit="hours").pdf(x))
    assert explorer.controls["kappa"].description == "κ (±0.54 h)"


def test_explore_takes_counts_as_repeated_rows():
    rows, counts = np.array([[1.0, 2.0], [3.0, 0.5], [4.0, 4.0]]), [5, 1, 2]
    counted = ck.explore(rows, 4, counts=counts)
    repeated = ck.explore(np.repeat(rows, counts, axis=0), 4, groups=False)
    assert counted.caption == repeated.caption
    margins = (each.axes[1].lines[-1].get_ydata() for each in (counted, repeated))
    assert next(margins) == pytest.approx(next(margins))


def test_on_the_torus_the_slider_keeps_the_axes_in_proportion():
    explorer = ck.explore([[1.0, 2.0, 3.0], [2.0, 2.5, 1.0]], kappa=[4, 16, 8])
    explorer.controls["kappa"].value = 40
    assert explorer.fit.kappas == pytest.approx([10, 40, 20])


@pytest.mark.parametrize("kappa", [0, 1e6])
def test_explore_can_start_at_an_extreme(kappa):
    assert ck.explore([1.0, 2.0], kappa=kappa).fit.kappa == pytest.approx(kappa, abs=0.011)
