"""``circkit gallery``: every explorer on one page, each made when it is scrolled to."""

from browsing import move_slider, screenshot, serving, wait_for_picture

from circkit.cli.lab import course_folder
from circkit.widgets.catalogue import chapters, explorers, title

CHAPTERS = chapters(course_folder())
LISTED = [kind for group in CHAPTERS.values() for kind in group]


def test_every_explorer_is_listed_once():
    assert sorted(LISTED, key=str) == sorted(explorers(), key=str)


def test_explorers_are_made_when_seen_and_ask_first(page, tmp_path):
    from playwright.sync_api import expect

    def place_of(kind):
        heading = page.get_by_role("heading", name=kind.__name__, exact=True)
        return page.locator(".widget-vbox", has=heading).last

    with serving(tmp_path, "gallery") as (address, token):
        page.goto(f"{address}/?token={token}")
        wait_for_picture(first := place_of(LISTED[0]))
        screenshot(page, "gallery")
        move_slider(first)
        made = page.locator(".circkit-explorer").count()
        assert made < 8 and made + page.locator(".circkit-waiting").count() >= len(LISTED)
        assert "import" not in page.inner_text("body")

        heading, (kind, *_) = list(CHAPTERS.items())[5]
        page.get_by_role("link", name=heading).click()
        place = place_of(kind)
        place.locator(".circkit-explorer").wait_for()
        expect(page.get_by_role("heading", name=heading)).to_be_in_viewport()
        screenshot(page, "gallery-5")
        if kind.question:
            assert title(kind) not in place.inner_text()
            place.get_by_role("button", name=kind.question.labels[1]).click()
            place.get_by_text(kind.question.choices[1].reply).wait_for()
        wait_for_picture(place)
        assert title(kind) in place.inner_text()
        page.goto("about:blank")
