"""What every notebook must be. New notebooks are found by their file names."""

import html
import itertools
import re
from pathlib import Path

import matplotlib.pyplot as plt
import pytest
from lessons import FOLD, NOTEBOOKS, NUMBERS, explorer_shown_by, lesson, run, words

from circkit import textbook, widgets
from circkit.widgets.lessons import show
from circkit.widgets.lessons.checker import Exercise, Verdict

every_lesson = pytest.mark.parametrize("number", NUMBERS)
every_notebook = pytest.mark.parametrize("number", ["00-index", *NUMBERS])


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


def opening(number):
    """The minutes and the prerequisites, from the line under the title."""
    line = lesson(number).cells[0].source.split("\n\n")[1]
    match = re.fullmatch(r"\*About (\d+) minutes\. Needs (.*)\.\*", line)
    assert match, line
    return int(match[1]), re.findall(r"\]\((00-toolkit|\d\d)", match[2])


def everything_before(number):
    needs = opening(number)[1]
    return set(needs).union(*map(everything_before, needs))


@every_lesson
def test_the_index_gives_its_minutes_and_prerequisites(number):
    page, (minutes, needs) = lesson(number), opening(number)
    assert minutes == page.minutes
    rows = [line.split("|") for line in lesson("00-index").prose.splitlines()]
    (row,) = (row for row in rows if len(row) == 7 and page.path.name in row[2])
    assert int(row[4]) == minutes
    assert re.findall(r"\w+", row[5]) == [need.lstrip("0-") for need in needs]


@every_lesson
def test_leans_on_no_earlier_notebook_that_it_does_not_list(number):
    text = lesson(number).prose.partition("## References")[0]
    lists = re.findall(r"[Nn]otebooks? (\d+(?:(?:,| and| to) \d+)*)", text)
    named = {f"{int(n):02}" for n in re.findall(r"\d+", " ".join(lists))}
    named |= set(re.findall(r"\]\((00-toolkit|(?!00)\d\d)", text))
    assert {other for other in named if other < number[:2]} <= everything_before(number)


@every_lesson
def test_has_the_parts_of_a_lesson_and_a_test_of_its_numbers(number):
    page = lesson(number)
    title = f"# {int(number)}. " if number.isdigit() else "# Toolkit"
    assert page.cells[0].source.startswith(title)
    assert 900 <= len(words(page.prose)) <= 4000
    headings = re.findall(r"(?m)^## (.*)", page.prose)
    assert headings[-4:] == ["Exercises", "Summary", "Open problem", "References"]
    summary = page.prose.partition("## Summary")[2].partition("## Open")[0]
    assert [line[:2] for line in summary.strip().splitlines()] == ["- "] * 3
    assert (Path(__file__).parent / f"test_{number.replace('-', '_')}.py").exists()


@every_lesson
def test_each_explorer_is_saved_behind_its_question_and_its_explanation_is_folded(number):
    page = lesson(number)
    assert len(page.explorers) >= 2
    assert "**Predict" not in page.prose, "the explorer asks its own question"
    for cell, after in itertools.pairwise(page.cells):
        name = explorer_shown_by(cell)
        if name in (None, "Analysis"):  # a tool, and not an experiment
            continue
        still, question = cell.outputs[-1]["data"], getattr(widgets, name).question
        assert html.escape(question.text) in still["text/html"], name
        assert "<img" in still["text/html"] and "image/png" not in still, name
        assert "<img" not in FOLD.sub("", still["text/html"]), name
        assert FOLD.match(after.source), name


@every_lesson
def test_each_question_has_one_right_answer_and_a_reply_to_each_choice(number):
    for question in lesson(number).questions:
        assert sum(choice.right for choice in question.choices) == 1, question.text
        assert len({choice.reply for choice in question.choices}) == len(question.choices)


@pytest.mark.parametrize(
    ("number", "name"), [("04", "amise"), ("05", "lscv"), ("07", "q0")]
)
def test_code_in_a_derivation_is_the_textbooks(number, name):
    assert show(getattr(textbook, name)).code in lesson(number).prose


def test_a_cell_that_hangs_fails():
    with pytest.raises(pytest.fail.Exception, match="still running"):
        run("while True: pass", {}, seconds=0.05)


@every_lesson
def test_exercises_are_committed_undone(number):
    checks = [cell for cell in lesson(number).code if ".check(" in cell.source]
    assert len(checks) == len(lesson(number).solutions) >= 3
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

    assert len({id(exercise) for exercise, _ in checked}) == len(page.solutions)
    for exercise, answer in checked:
        nonsense = (lambda *_, **__: -12345.678) if callable(answer) else -12345.678
        assert check(exercise, nonsense).outcome == "wrong"
        assert not isinstance(exercise.hint, str) and len(exercise.hint) > 1, "give steps"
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
