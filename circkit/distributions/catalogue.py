"""Named models: a standard benchmark of 20 densities, and those of the five papers."""

from functools import cache
from math import exp, log, pi, sqrt

from ..angles import choose
from .base import Density
from .combined import Mixture, Product
from .trigonometric import Cardioid, TrigonometricSum, Uniform
from .vonmises import BivariateVonMises, VonMises
from .wrapped import WrappedCauchy, WrappedNormal, WrappedNormalLaplace, WrappedSkewNormal

# The papers' abbreviations keep each model on a line or two.
VM, WN, WC, WSN = VonMises, WrappedNormal, WrappedCauchy, WrappedSkewNormal


def benchmark(name: str) -> Density:
    """One of the 20 test densities of Oliveira, Crujeiras and Rodríguez-Casal (2012).

    M1 to M6 are simple, M7 to M10 have two components, M11 to M16 have more, and M17 to
    M20 are complex. The parameters, in radians, are those that R's NPCirc evaluates.

    Examples
    --------
    >>> import circkit as ck
    >>> ck.distributions.benchmark("M5")
    WrappedCauchy(mu=3.142, rho=0.8)
    """
    return choose(name, _benchmarks(), "benchmark model")


def benchmarks() -> dict[str, Density]:
    """All 20 benchmark densities, by name.

    Examples
    --------
    >>> import circkit as ck
    >>> list(ck.distributions.benchmarks())[:3]
    ['M1', 'M2', 'M3']
    """
    return dict(_benchmarks())


def paper_model(name: str) -> Density:
    """A density that one of the five papers simulates from, in radians.

    Its name is the paper's year, the table or figure, and the model's place in it, such as
    "2018-table1-5". `paper_models` lists them.

    Examples
    --------
    >>> import circkit as ck
    >>> ck.distributions.paper_model("2018-table1-2")
    VonMises(mu=0, kappa=5)
    """
    return choose(name, _paper_models(), "paper model")


def paper_models(prefix: str | int = "") -> dict[str, Density]:
    """The papers' models by name: all, or those whose names begin with `prefix`.

    Examples
    --------
    >>> import circkit as ck
    >>> list(ck.distributions.paper_models("2011-table1"))
    ['2011-table1-d1', '2011-table1-d2', '2011-table1-d3']
    """
    found = {k: f for k, f in _paper_models().items() if k.startswith(str(prefix))}
    if not found:
        raise ValueError(
            f"No model's name begins with {prefix!r}. Begin with 2008, 2009, 2011, 2014 "
            "or 2018."
        )
    return found


def _numbered(prefix: str, *models: Density) -> dict[str, Density]:
    return {f"{prefix}{number}": model for number, model in enumerate(models, 1)}


@cache
def _benchmarks() -> dict[str, Density]:
    sigma = sqrt(-2 * log(0.9))  # the wrapped normal whose mean resultant length is 0.9
    return _numbered(
        "M",
        Uniform(),
        VM(pi, 1),
        WN(pi, sigma),
        Cardioid(pi, 0.5),
        WC(pi, 0.8),
        WSN(pi, 1, 20),
        Mixture([VM(0, 4), VM(pi, 4)]),
        Mixture([VM(2, 5), VM(4, 5)]),
        Mixture([VM(0, 2), VM(pi / sqrt(3), 2)], [1, 3]),
        Mixture([VM(pi, 5), WC(4 * pi / 3, 0.9)], [4, 1]),
        Mixture([VM(k * pi / 3, 6) for k in (1, 3, 5)]),
        Mixture([VM(k * pi / 2, 4) for k in (1, 2, 3)], [2, 1, 2]),
        Mixture([VM(0.5, 6), VM(3, 6), VM(5, 24)], [2, 2, 1]),
        Mixture([VM(k * pi / 2, 12) for k in range(4)]),
        Mixture(
            [VM(pi + 2, 3), WC(pi - 1, 0.6), WN(pi + 0.5, sigma), WSN(6, 1, 1)],
            [5, 6, 5, 4],
        ),
        Mixture([VM(k * pi / 5, 18) for k in (1, 3, 5, 7, 9)]),
        Mixture([Cardioid(pi, 0.5), WC(pi, 0.9)], [2, 1]),
        Mixture([VM(pi, 1), VM(pi - 0.8, 30), VM(pi, 30), VM(pi + 0.8, 30)], [3, 1, 1, 1]),
        Mixture(
            [VM(2, 3), VM(4, 3), VM(3.5, 50), VM(4, 50), VM(4.5, 50)], [16, 5, 5, 5, 5]
        ),
        Mixture(
            [WC(3 * pi / 4, 0.9), WC(7 * pi / 4, 0.9), WSN(0, 0.7, 20), WSN(pi, 0.7, 20)],
            [1, 1, 2, 2],
        ),
    )


@cache
def _paper_models() -> dict[str, Density]:
    return _taylor_2008() | _torus_2009_and_2011() | _bernstein_2014() | _likelihood_2018()


def _taylor_2008() -> dict[str, Density]:
    return {"2008-figure1": VM(0, 1)} | _numbered(
        "2008-table1-",
        VM(0, 1),
        VM(0, 0.1),
        Mixture([VM(0, 4), VM(pi, 4)]),
        Mixture([VM(0, 2), VM(pi / sqrt(3), 2)], [3, 1]),
        Mixture([VM(0, 5), VM(pi / 2, 5)], [4, 1]),
    )


def _torus_2009_and_2011() -> dict[str, Density]:
    def power(d: int) -> Density:
        return VM(0, 1) if d == 1 else Product(*[VM(0, 1)] * d)

    models: dict[str, Density] = {"2009-figure2": VM(pi, 1)}  # a regression's design
    models |= {f"2009-figure3-d{d}": power(d) for d in (2, 3, 4)}
    return models | {
        f"2011-table{t}-d{d}": power(d) for t in (1, 2, 3, 4) for d in (1, 2, 3)
    }


def _bernstein_2014() -> dict[str, Density]:
    def cusp(mu: float) -> Density:
        # The printed (μ, 0.0001, 0.25, 1) is read as a variance and two mean tail lengths.
        return WrappedNormalLaplace(mu, 0.01, 0.25, 1)

    return _numbered(
        "2014-table1-",
        Cardioid(pi, 0.5),  # the paper does not state ρ
        VM(pi, 1),
        cusp(pi),
        TrigonometricSum([0, -0.3, -0.2]),
        Mixture([VM(pi / 3, 0.5), VM(2 * pi / 3, 2)], [7, 3]),
        Mixture([cusp(pi), cusp(9 * pi / 5)]),
    )


def _likelihood_2018() -> dict[str, Density]:
    # WN's second parameter is a standard deviation, and WC's the Cauchy's scale.
    heavy = Mixture([WC(0, exp(-0.225)), Uniform()])
    skewed = Mixture([WN(0, 1), WN(1, 0.5)], [3, 2])
    unequal = Mixture([WN(0, 0.3), WN(2, 0.6)])
    blobs = Mixture([Product(WN(0, 0.4), WN(0, 0.7)), Product(WN(pi, 0.5), WN(pi, 0.6))])
    figures = {"2018-figure2": VM(0, 5)} | _numbered(
        "2018-figure3-", heavy, Mixture([VM(-pi / 3, 5), VM(pi / 3, 5)])
    )
    circle = _numbered(
        "2018-table1-",
        Uniform(),
        VM(0, 5),
        heavy,
        skewed,
        Mixture([WN(0, 0.3), WN(1, 0.3)]),
        unequal,
        Mixture([WN(-2, 0.3), WN(0, 0.3), WN(2, 0.3)], [1, 2, 1]),
        Mixture([WN(2 * k * pi / 5, 0.2) for k in range(1, 6)]),
    )
    torus = _numbered(
        "2018-table2-",
        Product(WN(0, 1), WN(0, 1)),
        Product(VM(0, 1), VM(0, 10)),
        Product(skewed, skewed),
        Mixture([Product(WN(0, 0.5), WN(0, 0.5)), Product(WN(pi, 0.5), WN(pi, 0.5))]),
        blobs,
        Product(Mixture([WN(0, 0.5), WN(pi / 2, 0.5)]), WN(0, 0.5)),
        BivariateVonMises((0, 0), 1.9, 2),
        BivariateVonMises((0, 0), 4.9, 5),
    )
    both = _numbered("2018-table3-", VM(0, 5), unequal, Product(VM(0, 5), VM(0, 5)), blobs)
    return figures | circle | torus | both
