"""No selector may hang, give NaN, or care about the unit or where zero is."""

import pickle

import numpy as np
import pytest

import circkit as ck
from circkit.kernels import KERNELS
from circkit.methods.kernel import SELECTORS
from circkit.tuning import search

METHODS = [name for name in SELECTORS if name != "ucv"]
ON_THE_TORUS = [name for name in METHODS if name != "fisher"]
VARIANTS = [{"moments": 3}, {"p": 0.24}, {"concentration": "ronchetti"}]
rng = np.random.default_rng(4)
SAMPLES = {
    "uniform": rng.uniform(0, 360, 150),
    "two": np.array([10.0, 75.0]),
    "two opposite": np.array([10.0, 190.0]),
    "three": np.array([10.0, 31.7, 200.2]),
    "tight": np.degrees(rng.vonmises(0, 1e4, 100)),
    "antipodal": np.degrees(rng.vonmises(0, 8, 100)) + 180 * (np.arange(100) % 2),
    "outlier": np.array([0.0, 1.0, 2.0, 180.0]),
    "far outlier": np.r_[np.degrees(rng.vonmises(0, 3000, 80)), 170.0],
    "rounded": np.round(np.degrees(rng.vonmises(0, 2, 300)), -1),
}


def assert_invariant(degrees, method, **options):
    views = [
        ck.Angles(degrees % 360, "degrees"),
        ck.Angles(np.radians(degrees + 123) % (2 * np.pi)),
        ck.Angles((41.3 - degrees) / 15 % 24, "hours"),
    ]
    first, *others = (
        ck.select_kappa(v, method, quiet=True, **options).kappa for v in views
    )
    assert np.all(np.isfinite(first)) and np.all(first > 0)
    for other in others:
        assert other == pytest.approx(first, rel=2e-3)
    return first


@pytest.mark.parametrize("sample", SAMPLES)
@pytest.mark.parametrize("method", METHODS)
def test_hard_samples(method, sample):
    kappa = assert_invariant(SAMPLES[sample], method)
    if sample == "tight":
        assert 1e4 < kappa < 3e5


@pytest.mark.parametrize("sample", SAMPLES)
@pytest.mark.parametrize("options", VARIANTS, ids=str)
def test_hard_samples_for_taylors_variants(options, sample):
    assert_invariant(SAMPLES[sample], "taylor", **options)


@pytest.mark.parametrize("sample", ["two", "uniform", "tight", "far outlier"])
@pytest.mark.parametrize("method", ON_THE_TORUS)
def test_hard_samples_on_the_torus(method, sample):
    x = SAMPLES[sample]
    kappa = assert_invariant(np.column_stack([x, np.r_[x[-2::-1], x[-1]]]), method)
    if sample == "tight":
        assert np.all((kappa > 1e4) & (kappa < 3e5))


@pytest.mark.parametrize("method", METHODS)
def test_evenly_spaced_angles_give_a_flat_estimate(method):
    fit = ck.kde(np.arange(0, 360, 30), method, unit="degrees", quiet=True)
    assert fit.pdf(np.arange(360)) == pytest.approx(1 / 360, rel=2e-3)


@pytest.mark.parametrize("method", METHODS)
def test_weights(method):
    x = np.radians(SAMPLES["antipodal"] / 3)
    weights = np.r_[np.full(80, 7.0), np.zeros(20)]
    expected = ck.select_kappa(x[:80], method).kappa
    assert ck.select_kappa(x, method, weights=weights).kappa == pytest.approx(
        expected, rel=1e-3
    )
    weights[80:] = 1e-7
    assert ck.select_kappa(x, method, weights=weights).kappa == pytest.approx(
        expected, rel=0.02
    )


@pytest.mark.parametrize("kernel", KERNELS)
def test_every_kernel_gets_a_good_kappa_or_a_reason(kernel):
    truth = ck.VonMises(0, 3)
    x = ck.Angles(truth.sample(300, rng=2))
    best = ck.mise(
        truth, 300, ck.optimal_kappa(truth, 300, kernel=kernel), kernel=kernel
    ).total
    for method in METHODS:
        try:
            kappa = ck.select_kappa(x, method, kernel=kernel).kappa
        except ValueError as error:
            assert method not in ("auto", "reference", "lscv", "mixture")
            assert f"{kernel} kernel" in str(error) and "Use " in str(error)
        else:
            limit = 1.3 if method == "auto" else 4
            assert ck.mise(truth, 300, kappa, kernel=kernel).total < limit * best, method


@pytest.mark.parametrize("method", METHODS)
def test_one_value_has_no_spread(method):
    with pytest.raises(ValueError, match="all the angles are the same"):
        ck.select_kappa([47] * 13, method, unit="degrees")


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("lvc", {}, "Did you mean 'lcv'"),
        ("lcv", {"stages": 2}, "no option 'stages'"),
        ("lcv", {"derivative": 1}, "not for a derivative"),
        ("lcv", {"groups": [1, 1, 1, 1]}, "one group"),
        ("lcv", {"groups": [1, 2]}, "one value for each row"),
        ("lcv", {"groups": ["a", None, "b", "b"]}, "no label"),
        ("lcv", {"weights": [1, 0, 0, 0]}, "only one angle"),
        ("lcv", {"resolution": -1}, "step of rounding"),
        ("dpi", {"groups": True}, "groups=False"),
        ("dpi", {"counts": [1, 2, 0.5, 1]}, "whole numbers"),
        ("dpi", {"counts": [1, 2, -1, 1]}, "negative"),
        ("ste", {"stages": 1}, "at least 2"),
        ("taylor", {"p": 0.75}, "between 0 and 0.5"),
        ("taylor", {"p": 0.2, "moments": 2}, "goes with"),
        ("auto", {"kernel": "uniform", "derivative": 1}, "no derivative"),
    ],
)
def test_bad_input(method, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        ck.select_kappa([0.1, 0.5, 0.6, 1.3], method, **options)


def test_the_search_follows_a_falling_score_and_warns_at_its_bounds():
    assert search(lambda k: k + 9e12 / k, "far").kappa == pytest.approx(3e6, rel=1e-4)
    two_dips = lambda k: min(np.log(k / 0.5) ** 2 + 1, np.log(k / 300) ** 2)  # noqa: E731
    assert search(two_dips, "dips").kappa == pytest.approx(300, rel=1e-4)
    assert search(two_dips, "dips", near=2).kappa == pytest.approx(0.5, rel=1e-4)
    for score, bound in [(lambda k: k, "lower"), (lambda k: -k, "upper")]:
        with pytest.warns(ck.CircularWarning, match=f"{bound} bound"):
            assert search(score, "slope").bound == bound


def test_a_selection_pickles_and_cannot_change():
    choice = pickle.loads(pickle.dumps(ck.select_kappa([0.1, 0.5, 0.6, 1.3], "lcv")))
    assert choice.grid[choice.scores.argmin()] == float(choice)
    with pytest.raises(AttributeError):
        choice.kappa = 1


@pytest.mark.parametrize(
    ("d", "options"), [(1, {}), (2, {}), (1, {"kernel": "fejer"}), (1, {"method": "ste"})]
)
def test_the_plot_marks_the_lowest_point(d, options):
    from matplotlib.figure import Figure

    choice = ck.select_kappa(np.random.default_rng(0).vonmises(0, 3, (90, d)), **options)
    lines = choice.plot(Figure().add_subplot()).lines
    for kappa, curve, dot in zip(
        np.ravel(choice.kappa), lines[::2], lines[1::2], strict=True
    ):
        assert dot.get_xdata()[0] == kappa
        assert dot.get_ydata()[0] == pytest.approx(curve.get_ydata().min())
