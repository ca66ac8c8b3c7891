"""What every notebook must be. New notebooks are found by their file names."""

import re
from pathlib import Path

import matplotlib.pyplot as plt
import pytest
from lessons import CODE_BLOCK, FOLD, NOTEBOOKS, NUMBERS, explorer_shown_by, lesson, run

from circkit.widgets.lessons.checker import Exercise, Verdict

every_lesson = pytest.mark.parametrize("number", NUMBERS)
every_notebook = pytest.mark.parametrize("number", [path.name[:2] for path in NOTEBOOKS])


@every_notebook
def test_is_committed_as_it_ran_from_the_top(number):
    page = lesson(number)
    assert [cell.execution_count for cell in page.code] == [*range(1, len(page.code) + 1)]
    outputs = [output for cell in page.code for output in cell.outputs]
    assert "error" not in [output.output_type for output in outputs]
    assert not re.search(r"ipykernel_\d+|site-packages", str(outputs)), "a path is printed"


@every_notebook
def test_is_small_and_holds_no_dead_widget(number):
    page = lesson(number)
    assert page.path.stat().st_size < 1_000_000
    assert "widgets" not in page.notebook.metadata
    assert "widget-view" not in page.path.read_text(encoding="utf-8")


@every_notebook
def test_links_to_other_notebooks_lead_somewhere(number):
    linked = set(re.findall(r"\]\(([\w-]+\.ipynb)", lesson(number).prose))
    assert linked <= {path.name for path in NOTEBOOKS}


def test_the_index_links_to_every_lesson():
    assert [
        n for n in NUMBERS if f"({lesson(n).path.name})" not in lesson("00").prose
    ] == []


@every_lesson
def test_has_a_title_a_readable_length_references_and_a_test_of_its_numbers(number):
    page = lesson(number)
    assert page.cells[0].source.startswith(f"# {int(number)}. ")
    words = re.findall(r"[A-Za-z][\w'’-]*", re.sub(r"(?s)\$+.*?\$+", "", _text(page.prose)))
    assert 900 <= len(words) <= 1700
    assert "## References" in page.prose
    assert (Path(__file__).parent / f"test_{number}.py").exists()


@every_lesson
def test_each_explorer_has_a_question_a_still_picture_and_an_explanation(number):
    page = lesson(number)
    assert len(page.explorers) >= 2
    for before, cell, after in zip(
        page.cells, page.cells[1:], page.cells[2:], strict=False
    ):
        if name := explorer_shown_by(cell):
            assert "**Predict" in before.source, name
            assert any("image/png" in out.get("data", {}) for out in cell.outputs), name
            assert FOLD.search(after.source), name


@every_lesson
def test_exercises_are_committed_undone(number):
    checks = [cell for cell in lesson(number).code if ".check(" in cell.source]
    assert len(checks) == 3
    for cell in checks:
        assert cell.outputs[-1]["data"]["text/plain"].startswith("Replace the ...")


@every_lesson
def test_solutions_pass_and_wrong_answers_fail(number, monkeypatch):
    checked = []
    check = Exercise.check

    def remember(exercise, answer):
        checked.append((exercise, answer))
        return check(exercise, answer)

    page = lesson(number)
    namespace = dict(page.namespace)
    monkeypatch.setattr(Exercise, "check", remember)
    for solution in page.solutions:
        verdict = run(solution, namespace)
        assert isinstance(verdict, Verdict), f"must end with its check:\n{solution}"
        assert verdict, f"{verdict}\n{solution}"
    plt.close("all")

    assert len({id(exercise) for exercise, _ in checked}) == 3
    for exercise, answer in checked:
        nonsense = (lambda *_, **__: -12345.678) if callable(answer) else -12345.678
        assert check(exercise, nonsense).outcome == "wrong"
        assert exercise.mistakes, "list at least one likely mistake"
        for mistake, hint in exercise.mistakes:
            assert check(exercise, mistake) == Verdict("wrong", f"Not yet. {hint}")


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ("259.1812", "259.1799", True),
        ("0.0012345", "0.0012349", True),
        ("2.2e-16", "8e-15", True),
        ("1.2345e-05", "1.2349e-05", True),
        ("0.00123", "0.00124", False),
        ("12.34", "12.44", False),
        ("8342", "8343", False),
    ],
)
def test_the_sanitiser_keeps_three_significant_digits(one, other, same):
    from nbval.plugin import get_sanitize_patterns

    for regex, replace in get_sanitize_patterns(
        (Path(__file__).parents[2] / "nbval.cfg").read_text()
    ):
        one, other = re.sub(regex, replace, one), re.sub(regex, replace, other)
    assert (one == other) is same


def _text(prose):
    """The prose without its code, its tags and the addresses of its links."""
    return re.sub(r"<[^>]+>|\]\([^)]*\)", " ", CODE_BLOCK.sub("", prose))
