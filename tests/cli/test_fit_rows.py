"""``circkit fit`` on rows as instruments write them, and what field work asks of it."""

import json
import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import circkit as ck
from circkit.cli import main
from circkit.cli.fit import as_options

EXPORTS = Path(__file__).parents[1] / "io" / "exports"


@pytest.fixture
def fit(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(source, words, status=0):
        if isinstance(source, pd.DataFrame):
            source.to_csv("table.csv", index=False)
        path = EXPORTS / source if isinstance(source, str) else "table.csv"
        assert main(["fit", str(path), *shlex.split(words)]) == status
        printed = capsys.readouterr()
        assert not re.search(r"\b[a-z_]{2,}=", printed.out + printed.err), "Python's words"
        if status:
            return printed.err
        assert printed.err == ""
        return json.loads(printed.out) if "--json" in words else printed.out

    return run


def test_a_cameras_bursts_are_found_and_the_user_can_overrule(fit):
    words = "--column timestamp --unit hours --json"
    found, told = (
        fit("camera_visits.csv", words + more) for more in ("", " --groups visit")
    )
    assert len(found["modes"]) == len(told["modes"]) == 2
    assert 0.5 < found["kappa"] / told["kappa"] < 2
    (note,) = found["warnings"]
    assert "--groups" in note and "--independent" in note and told["warnings"] == []
    alone = fit("camera_visits.csv", f"{words} --independent")
    assert found["effective_n"] < found["n"] / 5
    assert alone["effective_n"] == pytest.approx(alone["n"])


@pytest.mark.parametrize("kappa", ["", "--kappa 20"])
def test_a_loggers_neighbouring_rows_depend_on_each_other(fit, kappa):
    words = f"--column hour --unit hours --response activity {kappa} --csv out.csv --json"
    facts = fit("logger_series.csv", words)
    assert facts["modes"] == pytest.approx([15], abs=1.5)
    (note,) = facts["warnings"]
    assert "Neighbouring" in note and "--groups" in note


def test_calms_are_named_as_a_pile_and_can_be_dropped_by_their_speed(fit):
    words = "--column wd --unit compass --json"
    assert re.search("code.*--missing 0", " ".join(fit("calms.csv", words)["warnings"]))
    facts = fit("calms.csv", f"{words} --missing ws=0")
    assert (facts["n"], facts["dropped"], round(facts["mean"], 2)) == (80, 20, 225.30)


def test_a_tuning_curve_passes_near_the_means_of_its_trials(fit):
    fit("tuning.csv", "--column direction --unit degrees --response rate --csv out.csv")
    curve = pd.read_csv("out.csv").set_index("direction")
    assert curve.estimate[90] == pytest.approx(21.12, abs=0.5)


def test_counts_are_repeated_rows_and_weights_are_relative(fit):
    words = "--column bearing --unit compass --json"
    counted = fit("counts.csv", f"{words} --counts count")
    table = pd.read_csv(EXPORTS / "counts.csv")
    repeated = fit(table.loc[table.index.repeat(table["count"])], f"{words} --independent")
    weighted = fit("counts.csv", f"{words} --weights count")
    assert (counted["n"], weighted["n"]) == (71, 8)
    assert counted["kappa"] == pytest.approx(repeated["kappa"])
    for facts in (counted, weighted):
        assert [facts["mean"], facts["resultant_length"]] == pytest.approx(
            [302.52, 0.702], abs=5e-3
        )
    assert "pass --counts instead" in " ".join(weighted["warnings"])


def test_a_period_and_the_calendar(fit):
    assert "pass --unit 16" in fit("sector_index.csv", "--column wind_dir --unit compass")
    facts = fit("sector_index.csv", "--column wind_dir --unit 16 --json")
    assert facts["mean"] == pytest.approx(11.747, abs=1e-3)
    assert "mean     99 (10 April)" in fit("day_of_year.csv", "--column doy --unit year")
    assert "mean     0.74 (January)" in fit("month_numbers.csv", "--column month")


def test_a_bearing_is_drawn_as_one_or_the_output_says_how(fit):
    words = "--column 'Wind direction'"
    assert "in compass" in fit("wind_in_degrees.csv", words)
    assert "pass --unit 'compass'" in fit("wind_in_degrees.csv", f"{words} --unit degrees")


def test_components_and_which_way_they_point(fit):
    table = pd.DataFrame({"u": [3, 4, 0, 2], "v": [1, -1, 0, 0]})
    wind = fit(table, "--components u v --kappa 5 --plot out.svg --json")
    current = fit(table, "--components u v --towards --kappa 5 --json")
    assert (wind["n"], wind["dropped_because"]) == (3, {"calm or variable": 1})
    assert [wind["mean"], current["mean"]] == pytest.approx([268.5, 88.5], abs=0.1)
    assert "coming from" in Path("out.svg").read_text("utf-8")


def test_groups_are_fitted_apart_and_compared(fit):
    rng = np.random.default_rng(0)
    hours = np.concatenate([rng.normal(6, 1, 60), rng.normal(18, 1, 40), [3, 4]])
    table = pd.DataFrame(
        {"hour": hours, "kind": ["fox"] * 60 + ["owl"] * 40 + ["elk", None]}
    )
    facts = fit(table, "--column hour --by kind --test --csv out.csv --plot out.png --json")
    fox = ck.kde(hours[:60], unit="hours")
    assert facts["by"]["fox"]["kappa"] == pytest.approx(fox.kappa)
    assert (list(facts["by"]), facts["dropped"]) == (["fox", "owl"], 1)
    assert "For elk: Left out" in " ".join(facts["warnings"])
    assert facts["tests"]["same_distribution"]["pvalue"] < 0.01
    assert facts["by"]["owl"]["tests"]["uniformity"]["pvalue"] < 0.01
    activity = facts["by"]["fox"]["tests"]["activity"]
    assert activity["low"] < np.sqrt(2 * np.pi) / 24 < activity["high"]
    curve = pd.read_csv("out.csv").query("group == 'fox'")
    assert curve.density.to_numpy() == pytest.approx(fox.pdf(curve.hour))
    assert "group    owl\nn        40" in fit(table, "--column hour --by kind")


def test_sun_time_keeps_a_peak_at_dusk_sharp(fit):
    table = pd.DataFrame({"t": ["2024-06-21 21:22", "2024-12-21 15:54"]})
    facts = fit(table, "--sun 51.51 -0.13 Europe/London --kappa 9 --plot out.png --json")
    assert [facts["mean"], facts["resultant_length"]] == pytest.approx([18, 1], abs=0.02)
    assert "zone, last in --sun" in fit(table, "--sun 51.51 -0.13", status=1)
    table = pd.DataFrame({"t": ["01/06/2024 9:09 pm", "05/12/2024 3:53 pm"]})
    assert "Pass --dayfirst or" in fit(table, "--sun 51.51 -0.13 Europe/London", status=1)
    facts = fit(table, "--sun 51.51 -0.13 Europe/London --dayfirst --kappa 9 --json")
    assert facts["mean"] == pytest.approx(18, abs=0.05)


def test_counts_with_their_exposure_and_answers_of_yes_or_no(fit):
    rng = np.random.default_rng(1)
    x, nights = rng.uniform(0, 24, 400), rng.integers(1, 9, 400)
    share = 0.5 + 0.4 * np.cos(x * np.pi / 12)
    seen = np.where(rng.random(400) < share, "yes", "no")
    table = pd.DataFrame({"hour": x, "calls": rng.poisson(nights * share), "seen": seen})
    table["nights"] = nights
    for words, y, options in (
        ("calls --exposure nights", table.calls, {"family": "poisson", "exposure": nights}),
        ("seen", 1.0 * (seen == "yes"), {"family": "binomial"}),
    ):
        words += f" --family {options['family']} --test --csv out.csv --json"
        facts = fit(table, f"--column hour --response {words}")
        curve, direct = (
            pd.read_csv("out.csv"),
            ck.local_regression(x, y, unit="hours", **options),
        )
        assert curve.estimate.to_numpy() == pytest.approx(direct.predict(curve.hour))
        assert facts["tests"]["no_effect"]["pvalue"] < 0.01


def test_an_angle_with_a_number(fit):
    rng = np.random.default_rng(2)
    wind, speed = rng.uniform(0, 360, 500), rng.gamma(4, 2, 500)
    dust = speed + 5 * np.cos(np.radians(wind)) + rng.normal(0, 0.3, 500)
    table = pd.DataFrame({"wind": wind, "speed (m/s)": speed, "dust": dust})
    words = "--column wind --unit compass --csv out.csv --plot out.svg"
    assert "with bandwidth 1.5" in fit(table, f"{words} --linear speed --bandwidth 1.5")
    direct = ck.kde(
        np.c_[wind, speed], unit=["compass", ck.Linear("m/s", low=0)], bandwidth=1.5
    )
    grid = pd.read_csv("out.csv")
    assert grid.density.to_numpy() == pytest.approx(direct.pdf(grid.iloc[:, :2]))
    assert "per m/s" in Path("out.svg").read_text("utf-8")

    fit(table, f"{words} --linear speed --response dust")
    grid = pd.read_csv("out.csv").set_axis(["x", "s", "y"], axis=1).query("4 < s < 12")
    assert np.abs(grid.y - grid.s - 5 * np.cos(np.radians(grid.x))).mean() < 0.3

    assert "local quantile at 0.9" in fit(table, f"{words} --response dust --quantile 0.9")
    curve = pd.read_csv("out.csv")
    assert np.mean(dust < np.interp(wind, curve.wind, curve.estimate)) == pytest.approx(
        0.9, abs=0.03
    )


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--family poisson", "Give --response too"),
        ("--exposure ws", "Give --response too"),
        ("--quantile 0.5", "--quantile would have no effect"),
        ("--bandwidth 2", "Give --linear too"),
        ("--response ws --quantile 0.5 --family gamma", "does not go with --family"),
        ("--towards", "Give --components too"),
        ("--form hhmm", "--form would have no effect"),
        ("--monthfirst", "--monthfirst would have no effect"),
        ("--counts ws", "pass --weights instead"),
        ("--sheet 2", "Leave out --sheet"),
    ],
)
def test_an_option_without_effect_or_sense_is_an_error(fit, words, message):
    assert message in fit("calms.csv", f"--column wd --unit compass {words}", status=1)


def test_advice_for_one_column():
    assert as_options("To drop it, pass missing={'p 1': 990}.") == (
        "To drop it, pass --missing 'p 1'=990."
    )


@pytest.mark.parametrize("calm", [np.nan, 0])
def test_calms_are_a_share_and_no_direction(fit, calm):
    rng = np.random.default_rng(0)
    wind = pd.DataFrame({"wd": rng.normal(200, 40, 120), "ws": 1 + rng.gamma(3, 1, 120)})
    wind = wind.assign(k=rng.integers(1, 4, 120), site=["a", "b"] * 60)
    wind.loc[:29, ["wd", "ws"]] = calm, 0
    words = "--column wd --unit compass --linear ws --counts k --kappa 5 --bandwidth 1"
    found = fit(wind, f"{words} --independent --by site --json")
    for facts, rows in ((found, wind), (found["by"]["b"], wind[1::2])):
        moving = rows[rows.ws > 0]
        resultant = moving.k @ np.exp(1j * np.radians(moving.wd))
        assert facts["calm"] == pytest.approx(1 - moving.k.sum() / rows.k.sum())
        assert facts["mean"] == pytest.approx(np.angle(resultant, deg=True) % 360)
