"""An explorer's question, and the still that a notebook keeps."""

import pytest
from bs4 import BeautifulSoup

import circkit as ck
from circkit.widgets import Choice, Question

QUESTION = Question(
    "Is 1 <i>less</i> than 2?",
    [Choice("No", "Count <again>."), Choice("Yes", "By one.", right=True)],
)


@pytest.fixture
def explorer():
    return ck.explore([1.0, 2.0], kappa=3, question=QUESTION)


def showing(widget):
    """The widgets on the page that are not hidden."""
    if widget.layout.display != "none":
        yield widget
        for child in getattr(widget, "children", ()):
            yield from showing(child)


def press(explorer, label):
    (button,) = (
        w for w in showing(explorer.widget) if label in getattr(w, "description", "")
    )
    button.click()


def words(explorer):
    return " ".join(
        str(getattr(widget, "value", "")) for widget in showing(explorer.widget)
    )


def still(explorer):
    return BeautifulSoup(explorer._repr_mimebundle_()[0]["text/html"], "html.parser")


def test_only_the_question_shows_until_it_is_answered_and_the_reply_fits(explorer):
    kinds = {type(widget).__name__ for widget in showing(explorer.widget)}
    assert kinds == {"VBox", "HTML", "Button"}
    assert "&lt;i&gt;less" in words(explorer) and "peak" not in words(explorer)

    press(explorer, "A. No")
    assert explorer.main in showing(explorer.widget)
    assert "Not quite.</b> Count &lt;again&gt;." in words(explorer)
    press(explorer, "B. Yes")
    assert "Right.</b> By one." in words(explorer) and "Count" not in words(explorer)


def test_skipping_shows_the_picture_and_no_reply(explorer):
    press(explorer, "Skip")
    assert explorer.main in showing(explorer.widget)
    assert "By one" not in words(explorer)


def test_the_still_folds_away_the_picture_and_the_replies(explorer):
    assert "image/png" not in explorer._repr_mimebundle_()[0]
    page = still(explorer)
    assert not page.select("details[open]") and page.img.find_parent("details")
    assert explorer.caption in page.img["alt"]
    assert [fold.text for fold in page("details")[:2]] == [
        "A. NoNot quite. Count <again>.",
        "B. YesRight. By one.",
    ]
    press(explorer, "Skip")
    assert still(explorer).select("details[open] img")


def test_an_older_subclass_may_keep_its_own_attribute_of_that_name():
    class Mine(ck.widgets.CircleExplorer):
        question = "Where is the peak?"

    explorer = Mine(ck.Angles([1.0, 2.0]), 3)
    assert explorer.main in showing(explorer.widget) and still(explorer).img
    with pytest.raises(TypeError, match="Question, or None"):
        ck.explore([1.0, 2.0], kappa=3, question="Where is the peak?")


def test_a_question_needs_choices_and_a_right_one():
    with pytest.raises(ValueError, match="from 2 to 26"):
        Question("?", [Choice("a", "b", right=True)])
    with pytest.raises(ValueError, match="right=True"):
        Question("?", [Choice("a", "b")] * 2)
