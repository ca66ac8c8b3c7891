"""``circkit fit``, from the command's words to its output and its files."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import circkit as ck
from circkit.analysis import DENSITIES, REGRESSIONS
from circkit.cli import main

RNG = np.random.default_rng(3)
PHI, PSI = np.degrees(RNG.vonmises([[1], [-2]], 4, (2, 60))).round(3)
SPEED = (5 + 2 * np.cos(np.radians(PHI - 40)) + RNG.normal(0, 0.2, 60)).round(3)
WIND = "wind.csv --column phi --unit degrees"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pd.DataFrame({"phi": PHI, "psi": PSI, "speed": SPEED}).to_csv("wind.csv", index=False)
    Path("codes.txt").write_text("Mast 7\n# HH; DD\n1;170\n2;190\n3;0\n4;990\n5;-999\n")


@pytest.fixture
def fit(capsys):
    def run(words):
        assert main(["fit", *words.split()]) == 0
        printed = capsys.readouterr()
        assert printed.err == ""
        return json.loads(printed.out) if "--json" in words else printed.out

    return run


@pytest.mark.parametrize(
    "codes", ["0 990 -999", "-999,0,990", "0 --missing 990 --missing -999", "DD=0,990,-999"]
)
def test_declared_codes(fit, codes):
    facts = fit(f"codes.txt --column dd --unit compass --missing {codes} --kappa 8 --json")
    assert (facts["n"], facts["dropped"], facts["kappa"], facts["warnings"]) == (
        2,
        3,
        8,
        [],
    )
    assert [facts["mean"], *facts["modes"]] == pytest.approx([180, 180])


def test_the_summary_in_words_gives_advice_as_options(fit):
    text = fit("codes.txt --column DD --unit compass --missing 0 -999 --kappa 0")
    assert "n        3\ndropped  2 (2 declared missing)" in text
    assert "kappa    0, as given\nmodes    none" in text
    assert "first 990 (line 6)" in text and "pass --missing 990." in text


@pytest.mark.parametrize(
    "words", ["--method lcv", "--kappa lcv", "--method kde --kappa lcv"]
)
def test_a_selector_by_either_option(fit, words):
    facts, direct = fit(f"{WIND} {words} --json"), ck.kde(PHI, "lcv", unit="degrees")
    assert facts["selector"] == "lcv"
    assert facts["kappa"] == pytest.approx(direct.kappa)
    assert facts["modes"] == pytest.approx(direct.modes(min_mass="auto"))


@pytest.mark.parametrize("method", DENSITIES)
def test_each_density_is_saved_with_area_one(fit, method):
    fit(f"{WIND} --method {method} --csv out.csv")
    curve = pd.read_csv("out.csv")
    assert np.trapezoid(curve.density, curve.phi) == pytest.approx(1, abs=1e-3)
    if method == "kde":
        assert ((curve.low <= curve.density) & (curve.density <= curve.high)).all()


@pytest.mark.parametrize("method", REGRESSIONS)
def test_each_regression_finds_the_curve(fit, method):
    facts = fit(f"{WIND} --response speed --method {method} --csv out.csv --json")
    curve = pd.read_csv("out.csv").query("20 < phi < 90")
    truth = 5 + 2 * np.cos(np.radians(curve.phi - 40))
    assert np.abs(curve.estimate - truth).max() < 0.25
    assert facts["selector"] == "cv"


def test_groups_reach_the_selector_and_the_band(fit):
    times, visits = np.repeat(PHI[:30], 2) + np.tile([0, 0.1], 30), np.arange(60) // 2
    pd.DataFrame({"phi": times, "visit": visits}).to_csv("wind.csv", index=False)
    facts = fit(f"{WIND} --groups visit --kappa lcv --csv out.csv --json")
    direct = ck.kde(times, "lcv", unit="degrees", groups=visits, quiet=True)
    assert facts["kappa"] == pytest.approx(direct.kappa)
    curve = pd.read_csv("out.csv")
    assert curve.high.to_numpy() == pytest.approx(
        direct.interval(curve.phi, groups=visits)[1]
    )


def test_a_torus(fit):
    facts = fit(f"{WIND} --column 1 --kappa 5,9 --csv out.csv --plot out.svg --json")
    assert facts["kappa"] == [5, 9]
    grid = pd.read_csv("out.csv")
    assert grid.iloc[grid.density.argmax(), :2].tolist() == pytest.approx(
        facts["modes"][0], abs=3
    )
    assert "<svg" in Path("out.svg").read_text()


def test_axial_data_and_an_undefined_mean(fit):
    Path("lines.csv").write_text("strike\n5\n175\n")
    mean = fit("lines.csv --unit compass --axial --kappa 2 --json")["mean"]
    assert min(mean, 180 - mean) < 1e-9
    Path("cross.csv").write_text("0\n90\n180\n270\n")
    facts = fit("cross.csv --unit degrees --kappa 20 --json")
    assert facts["mean"] is None and "undefined" in facts["warnings"][0]


def test_a_name_stays_text_in_the_figure_the_csv_and_the_terminal(fit):
    Path("odd.csv").write_text("=cmd|$\\oops$\x1b[2J\n10\n20\n")
    assert "\x1b" not in fit("odd.csv --unit degrees --kappa 5 --csv out.csv")
    assert Path("out.csv").read_text().startswith("'=cmd|")
    Path("odd.csv").write_text("$\\oops$\n10\n20\n")  # not valid as mathematics
    fit("odd.csv --unit degrees --kappa 5 --plot out.pdf")
    assert Path("out.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("nothing.csv", "Cannot read nothing.csv: No such file"),
        (".", "Cannot read ."),
        ("wind.csv", "with --column. It could be any of 'phi', 'psi', 'speed'"),
        ("wind.csv --column phi", "Choose --unit 'degrees'"),
        ("wind.csv --column phi --unit deg", "Did you mean 'degrees'"),
        (f"{WIND} --kappa -1", "cannot be negative"),
        (f"{WIND} --kappa nan", "NaN"),
        (f"{WIND} --kappa big", "Unknown selector 'big'"),
        (f"{WIND} --method spline", "Use one of 'kde'"),
        (f"{WIND} --method lcv --kappa 3", "leave out --kappa"),
        (f"{WIND} --column psi --method bernstein", "circle"),
        (f"{WIND} --csv ./wind.csv", "is the input file"),
        (f"{WIND} --csv link.csv", "is the input file"),
        (f"{WIND} --csv out.png --plot out.png", "also the --plot file"),
        (f"{WIND} --csv out.csv --plot out.doc", "must end in one of .png"),
        (f"{WIND} --plot out.png --csv nowhere/out.csv", "no folder nowhere"),
    ],
)
def test_an_error_is_one_line_and_writes_nothing(words, message, capsys):
    os.link("wind.csv", "link.csv")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert main(["fit", *words.split()]) == 1
    printed = capsys.readouterr()
    assert printed.out == "" and printed.err.count("\n") == 1 and message in printed.err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_full_disk_leaves_older_outputs_as_they_were(monkeypatch, capsys):
    def write_half(path, content):
        with path.open("wb") as file:
            file.write(content[:10])
        raise OSError(28, "No space left on device")

    Path("out.csv").write_text("older")
    monkeypatch.setattr(Path, "write_bytes", write_half)
    assert main(["fit", *WIND.split(), "--csv", "out.csv"]) == 1
    assert "No space" in capsys.readouterr().err
    assert Path("out.csv").read_text() == "older" and len(os.listdir()) == 3


def test_as_a_program_that_reads_a_pipe_and_writes_to_an_ascii_terminal():
    command = [
        sys.executable,
        "-m",
        "circkit",
        "fit",
        "-",
        "--kappa",
        "5",
        "--plot",
        "a.png",
    ]
    done = subprocess.run(
        command,
        input="Richtung\n350°\n30°\n".encode("utf-16"),
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert b"mean     10 deg" in done.stdout
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")
