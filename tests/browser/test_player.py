"""The player in JupyterLab and Voilà: ahead of the kernel, saved, and for everyone."""

import subprocess
import sys

import pytest
from browsing import (
    PICTURE,
    Lab,
    fingerprint,
    move_slider,
    redrawing,
    screenshot,
    serving,
    wait_for_picture,
    write_notebook,
)

CELLS = [
    """import circkit as ck
from circkit.widgets import Choice, Question
choices = [Choice("Fewer", "Look again."), Choice("More", "Bumps part.", right=True)]
jfk = ck.datasets.angles("wind", station="JFK")""",
    'ck.explore(jfk, kappa=5, question=Question("Peaks, as κ grows?", choices))',
    "ck.explore(jfk, kappa=5)",
]
# Whatever the page now sends to the kernel is lost.
CUT_THE_LINE = "() => { WebSocket.prototype.send = () => {} }"


@pytest.fixture
def server(tmp_path_factory):
    """A new one for each test, because JupyterLab restores the last page's layout."""
    folder = tmp_path_factory.mktemp("player")
    with serving(folder, "lab") as server:
        yield folder / "circkit-course", server


@pytest.fixture
def open_lab(browser, server, request):
    course, address = server
    pages = []

    def open_lab(cells=CELLS, **device):
        pages.append(
            browser.new_page(**{"viewport": {"width": 1280, "height": 900}} | device)
        )
        pages[-1].set_default_timeout(120_000)
        lab = Lab(pages[-1], *address)
        # On a phone, the file browser would leave the notebook no room to be drawn in.
        pages[-1].evaluate("window.jupyterapp.shell.collapseLeft()")
        lab.name = f"{request.node.name[:30]}.ipynb"
        write_notebook(course / lab.name, cells)
        lab.run(lab.name)
        return lab

    yield open_lab
    for page in pages:
        page.close()


@pytest.fixture
def expect():
    from playwright.sync_api import expect

    expect.set_options(timeout=60_000)
    return expect


def test_a_question_then_names_for_all_then_a_slider_that_needs_no_kernel(open_lab, expect):
    lab = open_lab(CELLS[:2], device_scale_factor=2)
    cell = lab.cell(1)
    expect(cell.get_by_role("button", name="A. Fewer")).to_be_visible()
    screenshot(lab.page, "player-asking")
    assert cell.locator(f":is({PICTURE}, img, .noUi-handle):visible").count() == 0
    assert "The estimate has" not in cell.inner_text()

    cell.get_by_role("button", name="A. Fewer").press("Enter")
    expect(cell.locator(".circkit-reply")).to_have_text("Not quite. Look again.")
    wait_for_picture(cell)
    screenshot(lab.page, "player-answered")
    slider = cell.get_by_role("slider", name="κ (±26°)")
    expect(slider).to_have_attribute("aria-valuetext", "5.00")
    expect(cell.get_by_role("combobox", name="kernel")).to_be_visible()
    expect(cell.get_by_role("checkbox", name="show the data")).to_be_visible()
    expect(cell.get_by_role("img", name="The estimate has")).to_be_visible()
    expect(cell.get_by_role("status")).to_contain_text("The estimate has")

    before = fingerprint(cell)
    with redrawing(cell):
        cell.get_by_role("checkbox").press("Space")
    assert fingerprint(cell) != before

    expect(cell.locator(PICTURE)).to_have_attribute("data-recorded", "main")
    lab.page.evaluate(CUT_THE_LINE)
    for _ in range(12):
        move_slider(cell)


def test_a_saved_notebook_shows_its_stills(open_lab, expect):
    lab = open_lab([*CELLS, CELLS[1]])
    lab.explorer(3)
    expect(lab.cell(3).locator(".circkit-still details[open]")).to_be_attached()
    lab.page.evaluate(f"{Lab.NOTEBOOK}.context.save()")
    lab.open(lab.name)

    for index, is_folded in [(1, True), (2, False), (3, False)]:
        cell = lab.cell(index)
        expect(cell.get_by_text("model not found")).to_be_attached()
        expect(cell.get_by_text("model not found")).to_be_hidden()
        expect(cell.locator(".circkit-still")).to_be_visible()
        expect(cell.locator("img")).to_be_visible(visible=not is_folded)
        screenshot(lab.page, f"player-reopened-{index}")


def test_on_a_phone_the_panels_are_stacked_and_a_finger_drags(open_lab, expect):
    phone = {"width": 390, "height": 844}
    lab = open_lab(viewport=phone, has_touch=True, device_scale_factor=3)
    cell = lab.explorer(2)
    label = cell.locator(".widget-slider .widget-label")
    assert label.evaluate("label => label.scrollWidth <= label.clientWidth")
    assert cell.locator(".noUi-base").bounding_box()["width"] > 150
    box = cell.locator(PICTURE).bounding_box()
    assert box["height"] > box["width"]

    handle, before = cell.locator(".noUi-handle").bounding_box(), fingerprint(cell)
    x, y = handle["x"], handle["y"] - 6  # a little off, as fingers are
    touch = lab.page.context.new_cdp_session(lab.page)
    with redrawing(cell):
        for kind, dx in [("Start", 0), ("Move", 30), ("Move", 60), ("End", None)]:
            points = [] if dx is None else [{"x": x + dx, "y": y}]
            event = {"type": f"touch{kind}", "touchPoints": points}
            touch.send("Input.dispatchTouchEvent", event)
    screenshot(lab.page, "player-phone")
    assert fingerprint(cell) != before


def test_one_setting_forces_pixels(open_lab):
    lab = open_lab(["%env CIRCKIT_PIXELS=1", *CELLS[:2]])
    cell = lab.explorer(2)
    assert cell.locator("canvas").count() == 0 and "The estimate has" in cell.inner_text()
    move_slider(cell)


def test_with_the_ipywidgets_of_colab(page, tmp_path, expect):
    """Colab has ipywidgets 7.7. Voilà can show that version's widgets too."""
    site = tmp_path / "site"
    pins = "ipywidgets==7.7.1", "ipython_genutils==0.2.0", "jupyterlab_widgets==1.1.11"
    pip = [sys.executable, "-m", "pip", "install", "--no-deps", "--retries=1", "--target"]
    if subprocess.run([*pip, site, *pins], capture_output=True).returncode:
        pytest.skip("pip could not fetch ipywidgets 7.7")
    check = "import ipywidgets\nassert ipywidgets.__version__ == '7.7.1'"
    first = f"import sys\nsys.path.insert(0, {str(site)!r})\n{check}"
    write_notebook(tmp_path / "old.ipynb", [first, *CELLS[:2], "ck.widgets.Analysis()"])

    extensions = {"JUPYTER_PATH": str(site / "share" / "jupyter")}
    voila = {"program": ("-m", "voila"), "environment": extensions}
    with serving(tmp_path, "old.ipynb", **voila) as (address, token):
        page.goto(f"{address}/?token={token}")
        asking, form = (page.locator(".jp-OutputArea:has(canvas)").nth(i) for i in (0, 1))
        wait_for_picture(asking)
        before = fingerprint(asking)
        with redrawing(asking):
            asking.get_by_role("slider", name="κ").press("ArrowRight")
        assert fingerprint(asking) != before
        wait_for_picture(form)
        expect(page.locator(".circkit-still:visible")).to_have_count(0)
        screenshot(page, "player-ipywidgets-7")
        page.goto("about:blank")
