"""The quick book, served as plain files from a subfolder, with no kernel."""

import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote, urldefrag, urljoin

import pytest
from browsing import fingerprint, hosting, redrawing, screenshot, wait_for_picture
from bs4 import BeautifulSoup

from circkit.widgets import BiasVariance

ROOT = Path(__file__).parents[2]
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    pytest.importorskip("sphinx")
    out = tmp_path_factory.mktemp("host") / "course"
    command = [sys.executable, ROOT / "tools" / "build_book.py", out, "--quick"]
    built = subprocess.run(command, capture_output=True, text=True)
    assert built.returncode == 0, built.stderr
    return out


@pytest.fixture(scope="module")
def site(book):
    with hosting(book.parent) as address:
        yield f"{address}/{book.name}"


@pytest.fixture(scope="module")
def faults(page, site):
    """Whatever the browser complains of, or fetches from elsewhere."""
    seen = []
    page.on("console", lambda line: line.type == "error" and seen.append(line.text))
    page.on("pageerror", lambda error: seen.append(str(error)))
    here = (site, "data:", "blob:")
    page.on("request", lambda sent: sent.url.startswith(here) or seen.append(sent.url))
    return seen


def visit(page, address):
    page.goto(address)
    page.evaluate("window.MathJax?.startup?.promise")
    assert page.locator("mjx-merror, .math:not(:has(mjx-container))").count() == 0, address


def test_every_link_leads_to_a_file_and_a_place_in_it(book):
    pages = {
        path.as_uri(): BeautifulSoup(path.read_text("utf-8"), "html.parser")
        for path in book.rglob("*.html")
    }
    known = {path.as_uri() for path in book.rglob("*")}
    known |= {f"{uri}#{tag['id']}" for uri in pages for tag in pages[uri](id=True)}
    broken = set()
    for uri, soup in pages.items():
        targets = [tag.get("href") or tag["src"] for tag in soup.select("[href], [src]")]
        for target in (urljoin(uri, target) for target in targets):
            file, anchor = urldefrag(target)
            place = file.partition("?")[0] + (anchor and f"#{unquote(anchor)}")
            if not target.startswith(("https://", "http://")) and place not in known:
                broken.add((Path(uri).name, target.removeprefix(book.as_uri())))
        broken |= {(uri, tag.text) for tag in soup.select(".xref.myst:not(.download)")}
    assert not broken


def test_every_page_of_the_manual_and_the_reference_opens(book, site, page, faults):
    paths = [path.relative_to(book).as_posix() for path in sorted(book.rglob("*.html"))]
    assert {f"docs/{path.stem}.html" for path in ROOT.glob("docs/*.md")} < set(paths)
    faults.clear()
    for path in (path for path in paths if not path.startswith("notebooks/")):
        visit(page, f"{site}/{path}")
        assert not faults, path


def test_search_finds_a_function_and_a_lesson(site, page, faults):
    page.goto(f"{site}/search.html?q=bernstein")
    page.get_by_role("link", name="circkit.bernstein", exact=True).wait_for()
    page.locator(".search a[href*='notebooks/08']").first.wait_for()


@pytest.mark.parametrize("notebook", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_lesson_asks_first_and_its_controls_redraw(notebook, site, page, faults):
    faults.clear()
    visit(page, f"{site}/notebooks/{notebook.stem}.html")
    explorers = page.locator(".circkit-explorer").all()
    assert len(explorers) == notebook.read_text("utf-8").count("<Explorer: ")
    assert page.locator("details[open]").count() == 0
    for number, explorer in enumerate(explorers):
        explorer.scroll_into_view_if_needed()
        if explorer.locator(".circkit-question").count():
            assert explorer.locator(":is(canvas, input, .aside):visible").count() == 0
            explorer.get_by_role("button", name="B. ").click()
            reply = explorer.locator(".circkit-reply").inner_text()
            assert reply.startswith(("Right. ", "Not quite. "))
        wait_for_picture(explorer)
        screenshot(page, f"book-{notebook.stem[:6]}-{number}")
        assert explorer.locator("input[type=range]:disabled").count() == 0
        main, *others = explorer.locator(".controls :enabled:not(option)").all()
        before = fingerprint(explorer)
        for control in (main, *others):
            with redrawing(explorer):
                move(control)
            assert control is not main or fingerprint(explorer) != before
        assert "Could not" not in explorer.inner_text()
    assert not faults


def move(control):
    """Change a control with the keyboard: one way, or if it is at that end, the other."""
    kind, before = control.evaluate("control => [control.type, control.value]")
    for key in ("ArrowDown", "ArrowUp") if kind in ("range", "select-one") else ("Space",):
        control.press(key)
        if control.evaluate("control => control.value") != before:
            break


def test_a_slider_shows_the_frame_that_a_kernel_would(site, page):
    (notebook,) = (path for path in NOTEBOOKS if path.name.startswith("03"))
    visit(page, f"{site}/notebooks/{notebook.stem}.html")
    wait_for_picture(explorer := page.locator(".circkit-explorer").first)
    slider = explorer.get_by_role("slider", name="sample size")
    with redrawing(explorer):
        move(slider)
    expected = BiasVariance(n=int(slider.get_attribute("aria-valuetext")))
    assert expected.caption != BiasVariance().caption
    assert explorer.locator(".circkit-caption").inner_text() == expected.caption


def test_a_lesson_fits_a_phone(browser, site):
    phone = {"viewport": {"width": 390, "height": 844}, "has_touch": True}
    with browser.new_page(**phone, device_scale_factor=2) as page:
        visit(page, f"{site}/notebooks/{NOTEBOOKS[4].stem}.html")
        wait_for_picture(explorer := page.locator("article"))
        slider = explorer.get_by_role("slider").first
        assert slider.bounding_box()["width"] > 250
        with redrawing(explorer):
            slider.tap(position={"x": 250, "y": 10})
        screenshot(page, "book-phone")
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
