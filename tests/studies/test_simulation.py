"""The simulation runner: right answers, whoever does the work."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from multiprocessing import get_all_start_methods
from threading import Lock

import numpy as np
import pytest

import circkit as ck
from circkit.studies import replicate, simulate


def draw(scale, rng):
    return scale * rng.random()


def backwards(function, tasks):
    return map(function, reversed(tasks))


def test_results_do_not_depend_on_the_workers():
    def run(workers):
        return simulate(
            ["M2", "M7"], [20, 50], ["dpi", 3], replications=3, rng=5, workers=workers
        )

    alone = run(1)
    assert list(alone.method) == ["dpi", "3"] * 4
    assert alone.equals(run(2)) and alone.equals(run(backwards))


def test_runs_have_streams_of_their_own():
    few = replicate(draw, [1, 1], 3, rng=0)
    with ThreadPoolExecutor(2) as pool:
        many = replicate(draw, [1, 1, 1], 400, rng=0, workers=pool.map)
    assert few == [runs[:3] for runs in many[:2]]
    assert len(np.unique(many)) == 1200
    assert few != replicate(draw, [1, 1], 3, rng=1)


def test_the_mean_ise_of_a_fixed_kappa_is_the_exact_mise():
    truth = ck.VonMises(90, 2, unit="degrees")
    kappa = ck.optimal_kappa(truth, 40)
    (row,) = simulate(truth, 40, kappa, replications=300, rng=1).itertuples()
    assert abs(row.ise - ck.mise(truth, 40, kappa).total) < 3 * row.ise_se
    assert abs(row.ratio - 1) < 3 * row.ratio_se < 0.2


def test_every_kind_of_method_sees_the_same_samples():
    methods = {
        "name": "taylor",
        "dict": {"kappa": "taylor"},
        "selection": lambda data: ck.select_kappa(data, "taylor"),
        "number": lambda data: ck.select_kappa(data, "taylor").kappa,
        "fit": lambda data: ck.kde(data, "taylor"),
    }
    rows = simulate("M3", 30, methods, replications=4, rng=1, summary=False)
    assert (rows.groupby("replication").ise.nunique() == 1).all()
    table = simulate("M3", 30, methods, replications=4, rng=1)
    errors = rows.ise[rows.method == "name"]
    assert table.ise_se[0] == pytest.approx(np.std(errors, ddof=1) / 2)


def test_warnings_are_counted_and_a_flat_truth_has_no_ratio():
    (row,) = simulate("M1", 50, "lscv", replications=20, rng=1).itertuples()
    assert 0.2 < row.warned < 1 and row.ratio == np.inf


def test_the_progress_bar(capsys):
    replicate(draw, [1], 5, progress=True, label="drawing")
    assert "drawing" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"methods": "lvc"}, "Unknown selector"),
        ({"methods": []}, "no methods"),
        ({"methods": [lambda x: 1, lambda x: 2]}, "same label"),
        ({"methods": partial(print, Lock()), "workers": 2}, "other processes"),
        ({"workers": 0}, "at least 1"),
        ({"replications": 1}, "at least 2"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        simulate("M2", 20, **arguments)


SCRIPT = """
import multiprocessing
multiprocessing.set_start_method({method!r}, force=True)
import circkit as ck

def rule(data):
    return len(data) ** 0.4

# As users write it: with no guard of __name__, and with a function of the script's own.
one, two = (ck.simulate("M2", 20, rule, replications=4, rng=1, workers=n) for n in (1, 2))
print(one.equals(two))
"""


@pytest.mark.parametrize("method", sorted({*get_all_start_methods()} - {"fork"}))
def test_workers_under_other_start_methods(method, tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT.format(method=method))
    printed = subprocess.check_output(
        [sys.executable, "script.py"], cwd=tmp_path, timeout=300
    )
    assert printed.split() == [b"True"]


@pytest.mark.filterwarnings("ignore")  # Dask's own, about its ports and its shutdown
def test_a_dask_cluster_gives_the_same_results():
    distributed = pytest.importorskip("distributed")
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "n_workers": 1}
    study = partial(simulate, "M2", 20, "taylor", replications=4, rng=1)
    with distributed.LocalCluster(**settings) as cluster, cluster.get_client() as client:
        assert study(workers=client.get_executor().map).equals(study())
        assert study(workers=client.map).equals(study())
