"""Rounded, heaped and duplicated data must not be drawn as a comb."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import circkit as ck
from circkit.methods.kernel import SELECTORS
from circkit.rows import find_rounding

METHODS = [name for name in SELECTORS if name != "ucv"]
rng = np.random.default_rng(7)
EXACT = np.degrees(rng.vonmises(2.0, 1.5, 3000)) % 360


def rounded(x, step):
    return np.round(x / step) * step


SPOILED = {
    "rounded to 10 degrees": rounded(EXACT, 10),
    "rounded to 22.5 degrees": rounded(EXACT, 22.5),
    "rounded to 1 degree and heaped every 10": rounded(EXACT, rng.choice([1, 10], 3000)),
    "heaped every 15 degrees": np.where(rng.random(3000) < 0.4, rounded(EXACT, 15), EXACT),
    "duplicates": np.repeat(EXACT[:600], 3),
}


def visible_modes(fit):
    heights = fit.pdf(fit.modes())
    return np.sum(heights > 0.2 * heights.max())


@pytest.mark.parametrize("cause", SPOILED)
@pytest.mark.parametrize("method", METHODS)
def test_no_comb_and_one_warning_with_the_cause(method, cause):
    with pytest.warns(ck.CircularWarning, match=cause) as caught:
        fit = ck.kde(SPOILED[cause], method, unit="degrees")
    assert len(caught) == 1 and caught[0].filename == __file__
    assert visible_modes(fit) <= 2


@pytest.mark.parametrize(
    "method", ["auto", "lcv", "lscv", "bcv", "dpi", "ste", "bootstrap"]
)
@pytest.mark.parametrize("cause", ["rounded to 10 degrees", "duplicates"])
def test_no_comb_on_the_torus(method, cause):
    x = SPOILED[cause]
    with pytest.warns(ck.CircularWarning, match=cause):
        choice = ck.select_kappa(
            np.column_stack([x, np.roll(x, 3)]), method, unit="degrees"
        )
    assert np.max(choice.kappa) < 25  # the exact optimum is 8 for 600 pairs, 14 for 3000


@pytest.mark.parametrize("method", ["auto", "lcv", "lscv", "dpi", "ste"])
def test_rounding_hardly_moves_the_choice(method):
    exact = ck.select_kappa(EXACT, method, unit="degrees")
    stated = ck.select_kappa(rounded(EXACT, 10), method, unit="degrees", resolution=10)
    assert stated.kappa == pytest.approx(exact.kappa, rel=0.25)


def test_the_protection_can_be_switched_off():
    with pytest.warns(ck.CircularWarning, match="upper bound"):
        assert (
            ck.select_kappa(rounded(EXACT, 10), "lcv", unit="degrees", resolution=0).kappa
            > 1e6
        )


def test_the_ceiling_keeps_the_ripple_at_a_thousandth():
    lattice = ck.Angles(np.arange(0, 360, 10), "degrees")
    fit = ck.kde(lattice, find_rounding(lattice).ceiling()[0])
    assert 360 * fit.pdf([0, 5]) - 1 == pytest.approx([1e-3, -1e-3], rel=1e-3)


@pytest.mark.parametrize("method", METHODS)
def test_three_tied_values(method):
    with pytest.warns(ck.CircularWarning, match="rounded to 10 degrees"):
        fit = ck.kde(np.repeat([90, 100, 110], 20), method, unit="degrees")
    assert len(fit.modes()) == 1


@pytest.mark.parametrize(
    ("values", "unit", "step"),
    [
        (np.radians(rounded(EXACT, 10)).round(2), "radians", np.radians(10)),
        (rounded(EXACT / 15, 1 / 12), "hours", 1 / 12),
        (rounded(EXACT[:40], 5) + 2.5, "degrees", 5),
        (np.radians(EXACT).round(1), "radians", 0.1),
    ],
)
def test_the_step_is_found(values, unit, step):
    assert find_rounding(ck.Angles(values, unit)).resolution == pytest.approx(
        step, rel=0.01
    )


def test_exact_data_raise_no_alarm():
    for model in ck.distributions.benchmarks().values():
        for n in (3, 10, 30, 1000):
            assert not find_rounding(ck.Angles(model.sample(n, rng=n)))


def test_equal_repeats_off_any_lattice_are_merged():
    found = find_rounding(ck.Angles([0.3, 1.1, 2.93, 4.0001] * 4))
    assert len(found.merged()[0]) == 4


def test_the_wind_at_jfk_has_a_few_modes():
    with pytest.warns(ck.CircularWarning, match="rounded to 10 degrees"):
        modes = ck.kde(ck.datasets.angles("wind", station="JFK")).modes()
    assert 2 <= len(modes) <= 8
    assert modes[:2] == pytest.approx([187, 314], abs=5)


def test_bursts_count_once():
    rng = np.random.default_rng(1)
    visits = np.repeat(rng.vonmises(0, 1, 30), rng.integers(5, 20, 30))
    with pytest.warns(ck.CircularWarning, match="narrow bursts"):
        assert ck.select_kappa(visits + rng.normal(0, 3e-4, len(visits))).kappa < 20


def test_the_note_says_when_rounding_set_kappa_and_when_peaks_are_blunted():
    x = rounded(np.degrees(ck.distributions.benchmark("M7").sample(2000, rng=1)), 45)
    with pytest.warns(
        ck.CircularWarning, match="not the selector, set kappa.*peaks are blunted"
    ):
        assert len(ck.kde(x, unit="degrees").modes()) == 2
    with pytest.warns(ck.CircularWarning, match="peaks are blunted"):
        ck.kde(x, 3, unit="degrees").interval(0)


def test_rounding_is_undone_for_the_waves_that_it_leaves():
    # A cardioid has one wave, so eight points lose nothing of it.
    edges = np.radians(np.arange(-22.5, 360, 45))
    counts = np.rint(1e9 * np.diff(edges + 0.8 * np.sin(edges)))
    fit = ck.kde(np.arange(8) * np.pi / 4, counts=counts, quiet=True)
    low, high = fit.interval([0, np.pi])
    # Rounding alone would make the wave 0.78. The margin for lost detail adds (1/3)⁴ of it.
    wave = 0.8 * (1 + 3**-4)
    ends = 2 * np.pi * np.array([high[0], low[1]])
    assert ends == pytest.approx([1 + wave, 1 - wave], abs=0.001)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (rounded(EXACT, 10) + rng.normal(0, 0.5, 3000), "heaped every 10 degrees"),
        (
            np.angle(
                np.round(5 * rng.weibull(4, 3000) * np.exp(1j * np.radians(EXACT))), True
            ),
            "components",
        ),
    ],
)
def test_near_lattices_are_named(values, words):
    with pytest.warns(ck.CircularWarning, match=words):
        assert visible_modes(ck.kde(values, "lcv", unit="degrees")) <= 2


@pytest.mark.parametrize("peaks", [5, 8, 12])
def test_evenly_spaced_peaks_are_no_lattice(peaks):
    centres = np.arange(3000) % peaks * 2 * np.pi / peaks
    x = np.random.default_rng(peaks).vonmises(centres, peaks**2)
    assert len(ck.kde(np.sort(x)).modes()) == peaks


def test_two_compass_points_are_not_two_observations():
    assert ck.kde([90] * 10 + [135] * 10, 2, unit="compass").effective_n == 20


def test_calms_are_named_as_a_possible_code():
    table = pd.read_csv(Path(__file__).parents[1] / "io/exports/calms.csv")
    with pytest.warns(
        ck.CircularWarning, match=r"exactly 0, which may be a code.*missing=\[0\]"
    ):
        assert ck.kde(table.wd, unit="compass").effective_n == 100


@pytest.mark.parametrize("step", [1e-9, 1, 10])
def test_a_pile_has_no_say_in_kappa(step):
    x = rounded(EXACT, step)
    piled = ck.select_kappa(np.append(x, np.zeros(400)), unit="degrees", quiet=True)
    assert "may be a code" in piled.notes[0]
    clean = ck.select_kappa(x, unit="degrees", quiet=True)
    assert piled.kappa == pytest.approx(clean.kappa, rel=0.1)
    assert not any("code" in note for note in clean.notes)


def test_sixteen_points_in_whole_degrees_are_named_by_their_step():
    with pytest.warns(ck.CircularWarning, match="rounded to 22.5 degrees"):
        ck.kde(rounded(EXACT[:800], 22.5).round(), unit="degrees")
