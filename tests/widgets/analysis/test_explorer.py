"""The analysis explorer, worked from Python as a user works it in the browser."""

import base64
import datetime
import io
import re
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import circkit as ck
from circkit.widgets.catalogue import positions

RNG = np.random.default_rng(5)
TABLE = pd.DataFrame(
    {
        "day": np.arange(40) // 4,
        "wind_dir": np.degrees(RNG.vonmises(2, 3, 40)).round(2) % 360,
        "swell": np.degrees(RNG.vonmises(1, 3, 40)).round(2) % 360,
        "speed": RNG.gamma(4, 2, 40).round(2),
    }
)


@pytest.fixture(scope="module")
def explorer():
    explorer = ck.widgets.Analysis("turtles")
    yield explorer
    explorer.close()


@pytest.fixture
def upload(explorer, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def send(text, name="mast.csv"):
        content = text if isinstance(text, bytes) else text.encode()
        Path(name).write_bytes(content)
        file = {
            "name": name,
            "type": "",
            "size": len(content),
            "content": memoryview(content),
        }
        explorer.form.upload.value = [file | {"last_modified": datetime.datetime.now()}]

    return send


def assert_the_code_repeats_it(explorer, x=None):
    matplotlib.use("agg")
    names = {}
    exec(explorer.code, names)
    plt.close("all")
    x = explorer.report.reading.angles.values[:5] if x is None else x
    evaluate = "pdf" if explorer.report.reading.response is None else "predict"
    repeated, shown = (getattr(f, evaluate)(x) for f in (names["fit"], explorer.report.fit))
    assert repeated == pytest.approx(shown)


def test_an_upload_is_drawn_at_once_and_a_guess_is_owned_up_to(explorer, upload):
    before = explorer.image.value
    upload(TABLE.to_csv(index=False, sep=";", decimal=","))
    assert explorer.image.value != before
    assert explorer.report.reading.angles.values.tolist() == TABLE.wind_dir.tolist()
    assert "'compass' is a guess" in explorer.notes[0]
    explorer.controls["unit"].value = "degrees"
    assert not explorer.notes


@pytest.mark.filterwarnings("ignore::circkit.CircularWarning")
@pytest.mark.parametrize(
    ("settings", "kind"),
    [
        ({"missing": "999", "axial": True, "selector": "lcv"}, "KernelDensity"),
        ({"groups": "day"}, "KernelDensity"),
        ({"counts": "day", "independent": True, "resolution": "1"}, "KernelDensity"),
        ({"weights": "speed", "unit": 400}, "KernelDensity"),
        ({"column": "speed", "north": "day", "towards": True}, "KernelDensity"),
        ({"method": "bernstein"}, "BernsteinDensity"),
        ({"method": "q0", "selector": "by hand"}, "LocalLikelihood"),
        ({"second": "swell"}, "KernelDensity"),
        ({"response": "speed", "groups": "day"}, "LocalRegression"),
        ({"response": "swell", "response_unit": "compass"}, "LocalRegression"),
        ({"second": "swell", "response": "speed", "method": "constant"}, "LocalRegression"),
    ],
)
def test_each_kind_of_analysis_follows_the_slider(explorer, upload, settings, kind):
    upload(TABLE.to_csv(index=False))
    explorer.set(**settings)
    assert type(explorer.report.fit).__name__ == kind
    assert explorer.report.reading.angles.dimension == 1 + ("second" in settings)
    pictures = {explorer.image.value}
    for value in [*positions(explorer.main), 7]:
        explorer.main.value = value
        pictures.add(explorer.image.value)
    assert len(pictures) >= 3 and "as given" in explorer.caption
    assert np.prod(explorer.report.smoothing) ** (
        1 / np.size(explorer.report.smoothing)
    ) == pytest.approx(7, rel=0.01)
    assert_the_code_repeats_it(explorer)


@pytest.mark.filterwarnings("ignore::circkit.CircularWarning")
@pytest.mark.parametrize("name", ["wind", "icu", "feldspar", "nests"])
def test_a_bundled_set_opens_as_it_is_described(explorer, name):
    explorer.controls["data"].value = name
    shown, described = explorer.report.reading.angles, ck.datasets.angles(name)
    assert shown.units == described.units
    assert np.array_equal(shown.values, described.values)
    assert_the_code_repeats_it(explorer)


def test_the_selector_places_the_slider(explorer):
    explorer.set(data="turtles", selector="taylor")
    chosen = ck.select_kappa(ck.datasets.angles("turtles"), "taylor", quiet=True)
    assert explorer.main.value == pytest.approx(chosen.kappa)


@pytest.mark.parametrize(
    ("content", "message", "remedy"),
    [
        (b"%PDF-1.7", "is a PDF", None),
        ("a\n1\n5\n20\n", "does not state its unit", {"unit": "hours"}),
        ("a\n01/02/2024\n03/04/2024\n", "day/month or month/day", {"dayfirst": True}),
        ("a\n47°\n47°\n", "Choose the selector “by hand”", {"selector": "by hand"}),
    ],
)
def test_a_problem_is_explained_and_can_be_mended(
    explorer, upload, content, message, remedy
):
    upload(content)
    assert message in explorer.caption
    assert (explorer.report, explorer.code, explorer.page.save.disabled) == (None, "", True)
    if remedy:
        explorer.set(**remedy)
        assert explorer.report is not None


def test_the_sheets_of_a_workbook(explorer, upload):
    file = io.BytesIO()
    with pd.ExcelWriter(file) as book:
        TABLE.to_excel(book, sheet_name="May", index=False)
        TABLE[:9].to_excel(book, sheet_name="June", index=False)
    upload(file.getvalue(), "book.xlsx")
    explorer.set(column="swell")
    explorer.set(sheet="June")
    assert explorer.report.reading.angles.values.tolist() == TABLE.swell[:9].tolist()
    assert "sheet='June'" in explorer.code


def test_names_stay_text_and_the_downloads_hold_the_estimate(explorer, upload):
    name = "=<b>$\\oops$</b>'); 1/0; ('"
    table = pd.DataFrame({name: TABLE.wind_dir, "note": "<i>calm</i>"})
    upload(table.to_csv(index=False), "it's <u>.csv")
    assert_the_code_repeats_it(explorer)
    for widget in (explorer.page.code, explorer.page.preview):
        assert "&lt;b&gt;" in widget.value and not re.search("<[biu]>", widget.value)

    explorer.page.save.click()
    links = re.findall(r'download="(\S+)" href="[^,]*,(\S+)"', explorer.page.links.value)
    files = {name: base64.b64decode(content) for name, content in links}
    assert files["figure.png"].startswith(b"\x89PNG") and b"<svg" in files["figure.svg"]
    curve = pd.read_csv(io.BytesIO(files["curve.csv"]))
    assert curve.columns[0] == "'" + name
    assert curve.density.to_numpy() == pytest.approx(
        explorer.report.fit.pdf(curve.iloc[:, 0])
    )
    explorer.main.value *= 2
    assert explorer.page.links.value == ""


def test_notes_name_the_controls_and_the_controls_answer_them(explorer, upload):
    upload((Path(__file__).parents[2] / "io/exports/camera_visits.csv").read_bytes())
    explorer.set(column="timestamp", unit="hours")
    for kappa in (None, 20):
        explorer.set(kappa=kappa)
        (note,) = explorer.notes
        assert "“groups”" in note and "tick “independent rows”" in note and "=" not in note
    assert "worth about" in explorer.caption
    explorer.set(groups="visit")
    assert explorer.notes == []
    explorer.set(independent=True, selector="taylor")
    assert "worth about" not in explorer.caption and explorer.controls["groups"].disabled
    assert "groups=False" in explorer.code


def test_a_note_says_where_a_folded_control_is(explorer, upload):
    upload("wind_dir 0 11 12 10 11 13 12 9 15".replace(" ", "\n"))
    explorer.set(unit="compass")
    assert "set “period” (under “More choices”) to 16" in explorer.notes[0]
    explorer.set(period="16")
    assert explorer.report.reading.angles.unit.period == 16


@pytest.mark.filterwarnings("ignore::circkit.CircularWarning")
def test_groups_side_by_side_and_their_tests(explorer, upload):
    upload(TABLE.assign(site=["<b>A</b>", "B"] * 20).to_csv(index=False))
    explorer.set(by="site", kappa=5)
    assert explorer.caption.startswith("<b>A</b>: n 20, κ 5 · B: n 20, κ 5")
    names = {}
    exec(explorer.code, names)
    plt.close("all")
    assert names["fits"]["B"].pdf(90) == pytest.approx(
        explorer.report.parts["B"].fit.pdf(90)
    )
    explorer.page.test.click()
    assert (
        "alike?" in explorer.page.results.value and "<b>" not in explorer.page.results.value
    )


@pytest.mark.filterwarnings("ignore::circkit.CircularWarning")
def test_a_family_counts_only_while_there_is_a_response(explorer, upload):
    upload(TABLE.to_csv(index=False))
    explorer.set(response="speed", family="gamma")
    assert "family='gamma'" in explorer.code
    assert_the_code_repeats_it(explorer)
    explorer.set(response=None)
    assert explorer.controls["response"].label == "none"
    assert explorer.controls["family"].disabled and "family" not in explorer.code


@pytest.mark.filterwarnings("ignore::circkit.CircularWarning")
@pytest.mark.parametrize(
    ("settings", "x"),
    [
        ({"linear": "speed", "groups": "day"}, [100, 8]),
        ({"linear": "speed", "response": "swell"}, [100, 8]),
        ({"response": "speed", "q": 0.9}, 100),
    ],
)
def test_an_angle_with_a_number(explorer, upload, settings, x):
    upload(TABLE.to_csv(index=False))
    explorer.set(**settings)
    before = explorer.image.value
    explorer.main.value *= 3
    assert explorer.image.value != before
    assert_the_code_repeats_it(explorer, x)


def test_it_opens_on_a_path(tmp_path):
    TABLE.to_csv(tmp_path / "mast.csv", index=False)
    opened = ck.widgets.Analysis(tmp_path / "mast.csv")
    assert opened.report.reading.angles.values.tolist() == TABLE.wind_dir.tolist()
    opened.close()


@pytest.mark.parametrize(("n", "level"), [(12, None), (80, 0.95)])
def test_the_code_asks_for_a_band_only_if_the_figure_has_one(n, level):
    table = pd.DataFrame({"dir": np.random.default_rng(0).normal(200, 30, n)})
    explorer = ck.widgets.Analysis(table, unit="compass")
    assert explorer.code.endswith(f"fit.plot(level={level})")
