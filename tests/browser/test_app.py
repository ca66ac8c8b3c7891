"""The analysis explorer as the page that ``circkit app`` serves."""

import numpy as np
import pandas as pd
from browsing import move_slider, redrawing, screenshot, serving, wait_for_picture

from circkit.widgets.analysis.upload import LIMIT

NAME = "<b>$wind$</b> direction"


def test_an_uploaded_file_gives_a_figure_and_a_curve_to_keep(page, tmp_path):
    directions = np.degrees(np.random.default_rng(0).vonmises(2, 4, 200)) % 360
    rows = [f"{i};{x:.2f}".replace(".", ",") for i, x in enumerate([*directions, 990])]
    file = tmp_path / "mast 7.csv"
    file.write_bytes("\r\n".join(["Mast 7", "", f"hour;{NAME}", *rows]).encode("utf-16"))

    with serving(tmp_path, "app") as (address, token):
        page.goto(f"{address}/?token={token}")
        body = page.locator("body")
        wait_for_picture(body)
        screenshot(page, "app-start")

        with redrawing(body), page.expect_file_chooser() as chooser:
            page.get_by_role("button", name="Upload a file").click()
            chooser.value.set_files(file)
        page.get_by_text("n: 201").wait_for()
        assert f"Column '{NAME}' has values outside" in body.inner_text()
        screenshot(page, "app-uploaded")

        with redrawing(body):
            page.get_by_placeholder("codes, such as").fill("990")
            page.keyboard.press("Enter")
        page.get_by_text("n: 200 · dropped: 1").wait_for()
        page.wait_for_timeout(1000)  # for any echo of the slider's new place to come back
        assert "chosen by auto" in body.inner_text()
        move_slider(body)
        page.get_by_text("as given").wait_for()

        page.get_by_role("button", name="Save figure and curve").click()
        with page.expect_download() as download:
            page.get_by_text("curve.csv").click()
        curve = pd.read_csv(download.value.path())
        assert abs(curve[NAME][curve.density.idxmax()] - np.degrees(2)) < 15

        page.get_by_text("The first rows").click()
        page.get_by_placeholder("such as cp1251").scroll_into_view_if_needed()
        screenshot(page, "app-saved")
        assert page.locator(".widget-html b, .widget-html mjx-container").count() == 0


def test_it_opens_on_a_file_takes_a_long_one_and_says_why_it_refuses(page, tmp_path):
    directions = np.degrees(np.random.default_rng(0).vonmises(2, 4, 30_000)).round(3) % 360
    table = pd.DataFrame({"azimuth": directions, "remark": "no remark " * 15})
    table[:50].to_csv(tmp_path / "short.csv", index=False)
    table.to_csv(tmp_path / "long.csv", index=False)  # three pieces
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(LIMIT + 10**6)  # a hole, which takes no room on the disk

    with serving(tmp_path, "app", "short.csv") as (address, token):
        page.goto(f"{address}/?token={token}")
        page.get_by_text("n: 50 ·").wait_for()
        for name, text in {
            "huge": "257 MB, over the limit of 256",
            "long": "n: 30,000",
        }.items():
            with page.expect_file_chooser() as chooser:
                page.get_by_role("button", name="Upload a file").click()
            chooser.value.set_files(tmp_path / f"{name}.csv")
            page.get_by_text(text).wait_for()
            screenshot(page, f"app-{name}")
        page.get_by_role("button", name="Summary and tests").click()
        page.get_by_text("uniform?").wait_for()
        page.get_by_text("More choices").click()
        page.get_by_placeholder("latitude").scroll_into_view_if_needed()
        screenshot(page, "app-more")
