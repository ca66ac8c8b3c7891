"""Choosing κ and the estimator for local likelihood."""

import numpy as np
import pytest

import circkit as ck

rng = np.random.default_rng(7)
ANGLES = np.r_[rng.vonmises(0, 4, 120), rng.vonmises(2.5, 8, 80)]
PAIRS = np.c_[rng.vonmises(0, 1, 200), rng.normal(rng.choice([-0.6, 0.6], 200), 0.2)]


def refitted(data, kappa, method, groups, weights):
    """The three criteria, from a new fit for each group that is left out."""
    options, logs = {"method": method, "normalize": False}, np.empty(len(data))
    for group in np.unique(groups):
        out = groups == group
        rest = ck.local_likelihood(data[~out], kappa, weights=weights[~out], **options)
        logs[out] = rest.logpdf(data[out])
    whole = ck.local_likelihood(data, kappa, weights=weights, **options)
    mean_log, mean = np.average([logs, np.exp(logs)], axis=1, weights=weights)
    return {
        "lcv": whole.area - 1 - mean_log,
        "lcv_normalized": np.log(whole.area) - mean_log,
        "lscv": whole.roughness() / whole.area**2 - 2 * mean / whole.area,
    }


@pytest.mark.parametrize(
    ("data", "method"),
    [
        *((ANGLES, method) for method in ("p0", "p1", "l0", "q0")),
        (ANGLES[::5], "p2"),
        *((PAIRS[:50], method) for method in ("p1_closed", "q0", "q0_product", "q_full")),
    ],
)
def test_down_dating_equals_refitting(data, method):
    weights = 1.0 + np.arange(len(data)) % 3
    scores = ck.likelihood_scores(data, [6], methods=[method], weights=weights)[method]
    for name, value in refitted(data, 6, method, np.arange(len(data)), weights).items():
        assert scores[name][0] == pytest.approx(value, abs=2e-3 if data.ndim > 1 else 1e-6)


@pytest.mark.parametrize(("d", "method"), [(1, "p1"), (1, "q0"), (1, "p3"), (2, "q_full")])
def test_groups_are_left_out_together(d, method):
    n = 300 if method == "p3" else 2000
    data = np.random.default_rng(1).vonmises(0, 2, (n, d)).squeeze()
    groups = np.array(list("abc"))[np.arange(n) % 3]
    groups[:20] = np.arange(20) // 6  # these are summed pair by pair
    scores = ck.likelihood_scores(data, [8], methods=[method], groups=groups)[method]
    for name, value in refitted(data, 8, method, groups, np.ones(n)).items():
        assert scores[name][0] == pytest.approx(value, abs=1e-5)


@pytest.mark.parametrize("criterion", ["lcv", "lcv_normalized", "lscv"])
def test_the_choice_is_the_lowest_score(criterion):
    fit = ck.local_likelihood(ANGLES, criterion)
    kappas = np.r_[fit.kappa, np.geomspace(0.1, 200, 25)]
    assert ck.likelihood_scores(ANGLES, kappas, methods="q0")["q0"][criterion].argmin() == 0
    assert (fit.selection.method, fit.selection.kappa) == (criterion, fit.kappa)


@pytest.mark.parametrize("criterion", ["lcv", "lscv"])
def test_p0_chooses_as_the_kernel_estimate_does(criterion):
    fit = ck.local_likelihood(ANGLES, criterion, method="p0")
    assert fit.kappa == pytest.approx(ck.select_kappa(ANGLES, criterion).kappa, rel=1e-3)


@pytest.mark.parametrize("data", [ANGLES, PAIRS])
def test_the_choice_ignores_rotation_and_unit(data):
    hours = (np.degrees(data) + 123) % 360 / 15
    expected = ck.local_likelihood(data).kappa
    assert ck.local_likelihood(hours, unit="hours").kappa == pytest.approx(
        expected, rel=1e-4
    )


def test_a_kappa_for_each_axis():
    fit = ck.local_likelihood(PAIRS, per_axis=True)
    assert fit.kappa[1] > 3 * fit.kappa[0]
    assert fit.selection.scores.min() < ck.local_likelihood(PAIRS).selection.scores.min()


def test_auto_takes_the_estimator_by_lscv_and_its_kappa_by_lcv():
    fit = ck.local_likelihood(ANGLES, method="auto")
    curves = ck.likelihood_scores(ANGLES, np.geomspace(2, 100, 40))
    lowest = {method: scores["lscv"].min() for method, scores in curves.items()}
    assert dict(fit.candidates) == pytest.approx(lowest, abs=2e-5)
    assert fit.method == min(lowest, key=lowest.get) == fit.candidates[0][0]
    assert fit.kappa == pytest.approx(ck.local_likelihood(ANGLES, method=fit.method).kappa)

    fixed = ck.local_likelihood(ANGLES, 2, method="auto")
    assert fixed.method == min(curves, key=lambda method: curves[method]["lscv"][0])
    assert (fixed.kappa, fixed.selection) == (2, None)


@pytest.mark.parametrize("criterion", ["lcv", "lscv"])
@pytest.mark.parametrize("method", ["p1", "q0"])
def test_rounding_does_not_show(method, criterion):
    angles = np.round(np.degrees(np.random.default_rng(2).vonmises(1, 1, 5000)), -1)
    with pytest.warns(ck.CircularWarning, match="rounded to 10 degrees"):
        fit = ck.local_likelihood(angles, criterion, method=method, unit="degrees")
    assert fit.kappa <= fit.selection.ceiling
    assert abs(fit.moment(36)) < 1e-3  # 4.6e-3 for Q0 at the ceiling of ck.kde
    options = {"method": method, "unit": "degrees", "resolution": 0, "quiet": True}
    bare = ck.local_likelihood(angles[:300], criterion, **options)
    assert bare.kappa > 10 * fit.selection.ceiling


def test_duplicated_rows_count_once():
    with pytest.warns(ck.CircularWarning, match="duplicates"):
        doubled = ck.local_likelihood(np.r_[ANGLES, ANGLES])
    assert doubled.kappa == pytest.approx(ck.local_likelihood(ANGLES).kappa, rel=1e-3)


@pytest.mark.parametrize("method", ["p1", "q0", "auto"])
def test_awkward_samples(method):
    options = {"method": method, "unit": "degrees", "quiet": True}
    for angles in ([0, 1, 2, 180], [10, 50], [90, 100, 110] * 20):
        assert np.isfinite(ck.local_likelihood(angles, **options).pdf(angles)).all()
    even = ck.local_likelihood(np.arange(0, 360, 30), **options)
    assert even.pdf([0, 15]) == pytest.approx(1 / 360, rel=0.01)
    with pytest.raises(ValueError, match=r"same|distinct|equal"):
        ck.local_likelihood([47] * 13, **options)


def test_criterion_4_penalises_q0s_constant_factor():
    """So on uniform data it smooths less than the normalised likelihood does."""
    data = np.random.default_rng(3).uniform(0, 2 * np.pi, 200)
    fits = [ck.local_likelihood(data, c, quiet=True) for c in ("lcv", "lcv_normalized")]
    assert fits[0].kappa > 3 * fits[1].kappa


def test_the_papers_main_finding():
    """Table 1, for vM(0, 5) and n = 500: 1000 × the mean ISE is 4.66, 2.77 and 2.23."""
    truth, rng, count = ck.VonMises(0, 5), np.random.default_rng(0), 40
    samples = [ck.Angles(truth.sample(500, rng)) for _ in range(count)]
    ises = 1000 * np.array([
        [ck.ise(ck.local_likelihood(data, method=m), truth) for m in ("p0", "p1", "q0")]
        for data in samples
    ])  # fmt: skip
    errors = ises.std(axis=0, ddof=1) * np.sqrt(1 / count + 1 / 200)
    assert (np.abs(ises.mean(axis=0) - [4.66, 2.77, 2.23]) < 3 * errors).all()
    assert ises[:, 0].mean() > ises[:, 1].mean() > ises[:, 2].mean()
