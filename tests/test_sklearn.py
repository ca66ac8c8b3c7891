"""The scikit-learn estimators."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import circkit as ck

pytest.importorskip("sklearn")

from sklearn.compose import make_column_transformer
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import parametrize_with_checks

from circkit.sklearn import CircularKDE, CircularRegressor


# The checks feed in arbitrary numbers, which rightly look like doubtful angles.
@pytest.mark.filterwarnings("ignore::circkit.angles.CircularWarning")
@parametrize_with_checks(
    [CircularKDE(2.0), CircularRegressor(2.0)],
    expected_failed_checks=lambda _: {
        "check_sample_weight_equivalence_on_dense_data": "it has 30 axes; the limit is 20"
    },
)
def test_scikit_learn_checks(estimator, check):
    check(estimator)


@pytest.fixture
def table():
    rng = np.random.default_rng(0)
    hour = rng.uniform(0, 24, 200)
    return pd.DataFrame(
        {"hour": hour, "load": np.sin(hour * np.pi / 6) + rng.normal(0, 0.3, 200)}
    )


def test_grid_search_in_a_pipeline(table):
    pipeline = make_pipeline(
        make_column_transformer(("passthrough", ["hour"])), CircularRegressor(unit="hours")
    )
    grid = {"circularregressor__kappa": [0.5, 40, 400]}
    search = GridSearchCV(pipeline, grid).fit(table, table.load)
    assert search.best_params_ == {"circularregressor__kappa": 40}
    direct = ck.local_regression(table.hour, table.load, 40, unit="hours")
    assert_allclose(search.predict(table), direct.predict(table.hour))


def test_defaults_choose_kappa_as_the_functions_do(table):
    X = table[["hour"]]
    regressor = CircularRegressor(unit="hours").fit(X, table.load)
    assert regressor.kappa_ == ck.local_regression(X, table.load, unit="hours").kappa
    peaked = np.random.default_rng(1).vonmises(0, 3, (200, 1))
    density = CircularKDE().fit(peaked)
    assert_allclose(density.score_samples(peaked), ck.kde(peaked).logpdf(peaked[:, 0]))
    assert_allclose(density.sample(5, 0), density.sample(5, 0))
    assert density.sample(5).shape == (5, 1)


@pytest.mark.parametrize(("step", "n", "d"), [(10, 2000, 1), (45, 500, 1), (45, 300, 2)])
def test_grid_search_does_not_choose_a_comb(step, n, d):
    exact = np.degrees(np.random.default_rng(2).vonmises(0, 2, (n, d)))
    X, grid = step * np.round(exact / step), {"kappa": [1, 3, 10, 30, 300, 3000]}
    best = GridSearchCV(CircularKDE(unit="degrees", quiet=True), grid, cv=3).fit(X)
    assert best.best_params_["kappa"] <= (30 if step == 10 else 10)
    bare = GridSearchCV(CircularKDE(unit="degrees", resolution=0), grid, cv=3).fit(X)
    assert bare.best_params_["kappa"] > best.best_params_["kappa"]


def test_counts_and_groups_reach_the_fit_and_copies_warn_the_scorer():
    X = np.random.default_rng(3).vonmises(0, 2, (100, 1))
    assert CircularKDE(5).fit(
        X, counts=[3] * 100, groups=False
    ).estimate_.effective_n == pytest.approx(300)
    with pytest.warns(ck.CircularWarning, match="GroupKFold"):
        CircularKDE(5).fit(np.repeat(X, 5, axis=0)).score(X)


def test_a_circular_response_is_scored_on_the_circle(table):
    direction = (15 * table.hour + 10 * table.load) % 360
    model = CircularRegressor(20, unit="hours", response_unit="compass")
    assert cross_val_score(model, table[["hour"]], direction).min() > 0.99
