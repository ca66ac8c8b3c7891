"""The numbers and claims in "When rows are not independent"."""

import re

import numpy as np
import pytest
from lessons import figures, lesson, run
from scipy.stats import sem, t

import circkit as ck
from circkit.widgets.lessons.n14_dependence import exercises, explorers

page = lesson("14")


def test_the_worked_numbers():
    page.says(f"√3 = {np.sqrt(3):.1f} times")
    variance = np.sum([[1, 0.5], [0.5, 1]])
    page.says(f"= {variance:g}, where independent rows would give 2. So τ = {variance / 2}")
    blocks = [0.2, 0.5, 0.3, 0.4]
    page.says(f"Their mean is {np.mean(blocks):.2f}")
    page.says(f"{np.std(blocks, ddof=1):.2f}/√4 = {sem(blocks):.3f}")
    page.says(f"divides by 4 − 1, is {np.std(blocks, ddof=1):.2f}")
    low, high = t.interval(0.95, 3, np.mean(blocks), sem(blocks))
    page.says(f"{t.ppf(0.975, 3):.2f} × {sem(blocks):.3f}, or {low:.2f} to {high:.2f}")
    for share in (0.5, 0.9):
        page.says(f"{share}² + {1 - share:.1f}² = {share**2 + (1 - share) ** 2:.2g}")
    page.says(f"for four blocks it is {t.ppf(0.975, 3):.2f}")
    page.says(f"multiple for two is {t.ppf(0.975, 1):.1f}")


def test_simulated_records_have_the_variance_that_is_derived():
    tau, worth = re.findall(r"(?:is|worth) (\d+)", ck.widgets.Memory().caption)
    page.says(f"the variance is {tau} times that of independent hours")
    page.says(f"the record is worth {worth} readings")
    page.says(f"finds the {tau} exactly")
    page.says(f"the memory's length, here {tau} hours")
    page.says(f"1.9/0.1 = {1 + 2 * np.sum(0.9 ** np.arange(1, 500)):.0f}")
    page.says(f"About {round(int(worth), -1)} There are")
    spells = 1 + np.count_nonzero(np.diff(explorers.records(0.9, 0, 400)), axis=1).mean()
    page.says(f"makes about {round(spells, -1):.0f} spells")
    page.says(f"There are about {round(spells, -1):.0f} fresh draws")
    values = np.cos(np.radians(explorers.records(0.9, 0, 400)))
    found = values.mean(axis=1).var() / (values.var() / explorers.HOURS)
    assert found == pytest.approx(int(tau), rel=0.2)  # three standard errors


def test_the_memory_of_the_real_wind():
    tau, n = page["tau"], len(page["z"])
    page.says(f"has {n:,} hourly readings")
    page.says(f"√{tau:.0f}, or about {np.sqrt(tau):.0f} times too narrow")
    page.says(f"not give {np.sqrt(tau):.0f} times the width?")
    page.says(f"Is it really {n:,} pieces")
    assert n / tau == pytest.approx(365, rel=0.1)
    assert page["r"][23] > 0.1 > page["r"][47]


def test_the_blocks():
    def shown(length):
        return re.findall(r"\d+%", ck.widgets.Blocks(length=length).caption)

    page.says(f"only {shown(1)[0]} of those")
    page.says("it is {}, and the intervals reach ±{}".format(*shown(100)))
    assert round(100 / float(figures(ck.widgets.Memory())[0])) == 5
    page.says("100 hours, about five times τ")
    reach = int(shown(100)[1][:-1]) / 100
    page.says(f"runs {reach} up and {reach} down")
    page.says(f"from {len(explorers.block_intervals(0.9, 0, 100)[0])} records")
    page.says("the coverage is {}, but the intervals reach ±{}".format(*shown(500)))


def test_twins_fool_cross_validation_and_groups_cure_it():
    def chosen(photos):
        explorer.set(photos=photos)
        return [int(k.replace(",", "")) for k in re.findall(r"κ = (\S+)", explorer.caption)]

    explorer = ck.widgets.Bursts()
    page.says(f"A camera sees {explorers.VISITS} visits")
    (single, _), (twins, _) = chosen(1), chosen(2)
    page.says(f"chooses κ = {single} for their times")
    page.says(f"About {single * 2**0.4:.0f}, as for twice the data")
    page.says(f"from {single} to over 1,000")
    assert twins > 1000
    assert chosen(5)[1] == pytest.approx(single, rel=0.15)


def test_shuffling_hides_the_memory():
    assert ck.kde(page["shuffled"], 30).effective_n == pytest.approx(len(page["wind"]))


def test_the_claims_of_the_exercises():
    hours, weeks = exercises.odd_and_even.solve()
    assert hours == 0.001 and weeks > 0.05
    namespace = dict(page.namespace)
    run(page.solutions[1], namespace)
    error, z = namespace["block_error"], page["z"][:8000]
    assert error(z, 100) > 3 * error(z, 1)


def test_stated_and_found_groups_widen_the_interval():
    independent, by_week, found = (
        ck.kde(page["wind"].direction, unit="compass", groups=groups, quiet=True)
        for groups in (False, page["week"], None)
    )
    page.says("the year is worth a few hundred readings")
    assert 200 < by_week.effective_n < 500
    first, weekly, unstated = (
        np.ptp(fit.interval(315)) for fit in (independent, by_week, found)
    )
    assert 2 < weekly / first < 4
    page.says("circkit is more cautious still")
    assert weekly < unstated < 2 * weekly
    assert by_week.effective_n / 3 < found.effective_n < by_week.effective_n
    page.says("its blocks last a month")
    assert "in 12 blocks" in found.selection.notes[0]

    page.says(f"here κ is {page['fit'].kappa:.1f}, the ceiling that the rounding sets")
    assert "at the rounding bound" in str(page["fit"].selection)
    hours, weeks = (
        np.ptp(ck.kde(fit.data, 10).interval(315, method="plain"))
        for fit in (independent, by_week)
    )
    page.says(f"the weeks do give about {weeks / hours:.0f} times the width")

    z = np.exp(2 * found.kappa * (np.cos(np.radians(found.data.values - 315)) - 1))
    narrow = 1 + 2 * sum(np.corrcoef(z[:-k], z[k:])[0, 1] for k in page["lags"])
    assert narrow < 0.7 * page["tau"]


def test_three_copies_of_each_row():
    once = explorers.TRUTH.sample(100, rng=0)
    labels = np.repeat(np.arange(100), 3)
    copies = ck.Angles(once[labels], "compass", groups=labels)
    worth = ck.kde(copies, 10).effective_n
    page.says(f"the {len(copies)} rows have an **effective sample size** of {worth:.0f}")
    page.says(f"Our copies have τ = {len(copies) / worth:.0f}")
