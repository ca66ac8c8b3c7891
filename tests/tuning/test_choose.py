"""The one door to the search."""

import numpy as np
import pytest

import circkit as ck
from circkit import progress
from circkit.rows import rows_of
from circkit.tuning import choose

ROUNDED = rows_of(ck.Angles(np.arange(0, 360, 10).repeat(3), "degrees"))


def test_rounding_limits_a_kappa_but_not_an_order():
    with pytest.warns(ck.CircularWarning, match="not the selector, set kappa"):
        assert choose(lambda k: (k - 300) ** 2, ROUNDED, "mine").kappa < 85
    assert choose(lambda m: (m - 300) ** 2, ROUNDED, "mine", parameter="order").kappa == 300


def test_quiet_keeps_the_note():
    assert "10 degrees" in choose(lambda k: -k, ROUNDED, "mine", quiet=True).notes[0]


def test_a_slow_search_shows_its_progress(capsys, monkeypatch):
    x = ck.VonMises(0, 1).sample(50, rng=1)
    ck.kde(x, "lcv")
    assert not capsys.readouterr().err
    monkeypatch.setattr(progress, "_PATIENCE", -1.0)
    ck.kde(x, "lcv", progress=False)
    assert not capsys.readouterr().err
    ck.kde(x, "lcv")
    assert "lcv: trying kappa" in capsys.readouterr().err
