"""The checker accepts what is right, and names what is wrong."""

import numpy as np
import pytest

from circkit.widgets.lessons.checker import Exercise

STEPS = ["First <step>.", "Second step.", "Third step."]


def exercise(wanted, **options):
    return Exercise(solve=lambda: wanted, hint=STEPS, praise="Good.", rtol=1e-4, **options)


doubling = exercise([2.0, 8.0], probe=lambda f: [f(np.array([1.0])), f(np.array([1.0, 3]))])


@pytest.mark.parametrize(
    ("wanted", "right", "wrong"),
    [
        (0.34678, [0.35, 0.347, 0.3468, "0.35"], [0.3, 0.34, 0.346, 0.36, 0]),
        (0.375, [0.37, 0.38], [0.4, 0.376]),
        (0.3012, [0.30], [0.31]),
        (1634.2, [1600, 1630, 1634], [2000, 1640, 1635]),
        (96.2, [96], [100]),
        (99.7, [100], [99]),
        (-0.0897, [-0.09, -0.090], [0.09, -0.089]),
        (13, [13, 13.0], [10, 12, 14]),
        ([3.516, 8.493], [[3.5, 8.49], np.array([[3.52], [8.5]])], [[3.5, 8.4], [4, 8]]),
    ],
)
def test_an_answer_is_right_to_the_digits_given(wanted, right, wrong):
    assert [answer for answer in right if not exercise(wanted).check(answer)] == []
    assert [answer for answer in wrong if exercise(wanted).check(answer)] == []


def test_angles_are_rounded_across_the_seam():
    bedtime = exercise(23.842, period=24, atol=1e-4)
    assert bedtime.check(23.8) and bedtime.check(-0.16)
    assert not bedtime.check(23.9)
    assert "hours in a radian" in bedtime.check(-0.158 * np.pi / 12).message
    assert "degrees in an hour" in bedtime.check(357.6).message


def test_no_unit_is_blamed_for_a_chance_likeness():
    generic = f"Not yet. {STEPS[0]}"
    assert exercise(23.842, period=24, atol=0.02).check(23.6).message == generic
    assert exercise(100_000).check(1000).message == generic
    assert "percentage" in exercise(14.6).check(0.146).message


def test_a_known_mistake_is_not_taken_for_a_rounding():
    count = exercise(104, mistakes=[(100, "That is n.")])
    assert count.check(100).message == "Not yet. That is n."
    share = exercise(0.2, mistakes=[(0.4973, "That is the data's.")])
    assert share.check(0.5).message == "Not yet. That is the data's."


@pytest.mark.parametrize(
    ("wanted", "answer", "reply"),
    [
        (0.7, 40.1, "too large by a factor of 57.3, the number of degrees in a radian"),
        (40.107, 0.7, "too small by a factor of 57.3"),
        (0.146, 14.6, "percentage"),
        (0.146, 0.0232, "2π"),
        (2.688, 0.372, "reciprocal"),
        (2.688, -2.69, "sign"),
        (2.688, 7.2, "square of"),
        (2.688, 1.64, "square root of"),
        (2.688, 3, "one more digit"),
        (2.688, 2 + 1.8j, "complex"),
        (2.688, np.nan, "nan"),
        (2.688, np.inf, "inf"),
        (2.688, None, "None"),
        (2.688, np.mean, "Call it"),
        (2.688, "23:50", "not '23:50'"),
        (2.688, [1, 2, 3], "should be one number, but that is 3 numbers"),
        (2.688, [], "that is 0 numbers"),
        ([1.5, 4.0], 1.5, "should be 2 numbers, but that is one number"),
        ([1.5, 4.0], [[1, 2], [3]], "one shape"),
        ([1.5, 4.0], [4.0, 1.5], "wrong order"),
        ([1.5, 4.0], [1.5, 7.0], "Look again at entry 2"),
    ],
)
def test_the_usual_slips_are_named(wanted, answer, reply):
    verdict = exercise(wanted).check(answer)
    assert verdict.outcome == "wrong" and reply in verdict.message


def test_an_exception_is_reported_with_its_line_and_its_arguments():
    def broken(values):
        return 2 * values[5]

    message = doubling.check(broken).message
    assert "Called with ([1.0])" in message and "IndexError" in message
    assert "`return 2 * values[5]`" in message
    assert "missing 1 required" in doubling.check(lambda values, other: 0).message


@pytest.mark.parametrize(
    ("answer", "reply"),
    [
        (lambda values: 2 * values.sum(), "Right."),
        (lambda values: ..., "Replace the ..."),
        (lambda values: None, "returns nothing"),
        (lambda values: np.ones(3), "should return one number, but it returns 3 numbers"),
        (lambda values: 2 * values, "one shape"),
        (8.0, "Give the function itself"),
    ],
)
def test_a_function_is_judged_by_what_it_returns(answer, reply):
    assert reply in doubling.check(answer).message


def test_a_fault_in_the_exercise_is_not_blamed_on_the_student():
    with pytest.raises(ZeroDivisionError):
        Exercise(solve=lambda: 1 / 0, hint="", praise="").check(1)


def test_hints_come_one_at_a_time():
    wrong, undone = exercise(2.688).check(77), exercise(2.688).check([...])
    assert wrong.message == "Not yet. First <step>." and wrong.hints == STEPS[1:]
    assert undone.outcome == "undone" and undone.hints == STEPS
    page = undone._repr_html_()
    assert "First &lt;step&gt;.<details>" in page and page.count("</details>") == 3
    assert "<details>" not in exercise(2.688).check(2.688)._repr_html_()


def test_a_word_and_a_single_hint():
    word = Exercise(solve=lambda: "bias", hint="Think.", praise="Good.")
    assert word.check(" Bias") and word.check(3).message == "Not yet. Think."
