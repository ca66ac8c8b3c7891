"""What every explorer must do. nbval never moves a control, so these tests do."""

import gc
import re
from pathlib import Path

import ipywidgets
import matplotlib.pyplot as plt
import pytest
from lessons import NUMBERS, lesson
from matplotlib.artist import Artist

from circkit import widgets
from circkit.widgets import Explorer, controls
from circkit.widgets.catalogue import explorers, positions
from circkit.widgets.lessons import course_explorers

# The analysis explorer is a form, not an experiment, and has tests of its own.
EXPLORERS = [explorer for explorer in explorers() if explorer.__name__ != "Analysis"]


@pytest.fixture(scope="module", params=EXPLORERS, ids=lambda explorer: explorer.__name__)
def explorer(request):
    explorer = request.param()
    yield explorer
    explorer.close()


def move_every_control(explorer):
    """Take each control to its ends or through its options, then all to their ends."""
    start = {name: control.value for name, control in explorer.controls.items()}

    def check(where):
        assert explorer.error is None, where
        assert explorer.may_warn or not explorer.notes, f"{where}: {explorer.notes}"
        assert "nan" not in explorer.caption.lower().replace(".", " ").split(), where

    check("at the start")
    for name, control in explorer.controls.items():
        pictures = {explorer.image.value: start[name]}
        for value in positions(control):
            if value == start[name]:
                continue
            if isinstance(control, ipywidgets.Button):
                control.click()
            else:
                control.value = value
            check(f"{name} = {value}")
            twin = pictures.setdefault(explorer.image.value, value)
            assert twin == value, f"{name} = {value} looks the same as {name} = {twin}"
        control.value = start[name]
        assert pictures.get(explorer.image.value) == start[name], f"{name} left a trace"

    for end in (0, -1):
        corner = {name: positions(c)[end] for name, c in explorer.controls.items()}
        explorer.set(**corner)
        check(corner)
    explorer.set(**start)


def test_has_few_controls_and_a_main_slider(explorer):
    assert 1 <= len(explorer.controls) <= 5
    assert "Slider" in type(explorer.main).__name__
    assert explorer.caption


def test_every_control_changes_the_picture(explorer):
    move_every_control(explorer)


def test_25_moves_leave_nothing_behind(explorer):
    def census():
        return len(explorer.figure.findobj()), plt.get_fignums()

    figure, panels, start = explorer.figure, explorer.figure.axes, explorer.main.value
    before = census()
    for value in positions(explorer.main, 25):
        explorer.main.value = value
    explorer.main.value = start
    assert explorer.figure is figure
    assert figure.axes == panels, "the main slider must not redraw the background"
    assert census() == before


def test_every_explorer_is_in_its_notebook_and_every_notebooks_in_the_gallery():
    shown = {
        (name, int(number[:2])) for number in NUMBERS for name in lesson(number).explorers
    }
    # Those of ck.explore ask no question, so the notebooks show subclasses that do.
    assert {(name, each.lesson) for name, each in course_explorers().items()} <= shown
    assert {name for name, _ in shown} <= set(widgets.__all__)


def test_the_teaching_plans_cover_every_notebook_with_its_own_explorers():
    manual = (Path(__file__).parents[3] / "docs" / "teaching.md").read_text("utf-8")
    plans = manual[manual.index("## One class") : manual.index("## Exercises")]
    by_name = {number.lstrip("0-"): lesson(number).explorers for number in NUMBERS}
    taught = set()
    for notebooks, named in re.findall(r"(?m)^\| [\d–]+ \| (.*?) \|(.*?)\|", plans):
        names = notebooks.split(", ")
        shown = {explorer for name in names for explorer in by_name[name]}
        assert set(re.findall(r"`(\w+)`", named)) <= shown, notebooks
        taught.update(names)
    assert taught == by_name.keys()


class Planted(Explorer):
    def make_controls(self):
        return {"x": controls.slider("x", 5, 0, 10), "unused": controls.toggle("unused")}

    def background(self):
        self.panels()

    def frame(self, x):
        self.axes[0].axhline(1 / (10 - x))


class Idle(Planted):
    def frame(self, x):
        self.axes[0].bar([0.5], [x / 10])


def test_a_planted_division_by_zero_at_a_sliders_end_fails_the_test():
    with pytest.raises(ZeroDivisionError):
        move_every_control(Planted())


def test_a_control_that_does_nothing_fails_the_test():
    with pytest.raises(AssertionError, match="unused = True looks the same"):
        move_every_control(Idle())


def test_old_frames_and_backgrounds_are_freed():
    def live_artists():
        gc.collect()
        return sum(issubclass(type(thing), Artist) for thing in gc.get_objects())

    class Redrawn(Idle):
        def background(self, unused):
            self.panels()

    explorer = Redrawn()
    before = live_artists()
    for move in range(25):
        explorer.set(x=move % 10, unused=move % 12 == 1)
    explorer.set(x=5, unused=False)
    assert live_artists() <= before
