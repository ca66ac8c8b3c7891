"""The five papers in plain NumPy: each function reads like its equation.

Nothing here is checked or fast, and n × n arrays are built freely. The rest of circkit
computes the same numbers, and its tests hold it to these.

Angles are in radians. The sample is `theta`, and `x` are the points at which to
estimate. Both have shape (n,) on the circle, and (n, d) on the torus. A year stands
for its paper:

- 2008: Taylor, Automatic bandwidth selection for circular density estimation.
- 2009: Di Marzio, Panzera and Taylor, Local polynomial regression for circular predictors.
- 2011: Di Marzio, Panzera and Taylor, Kernel density estimation on the torus.
- 2014: Carnicero, Wiper and Ausín, Density estimation of circular data with Bernstein
  polynomials.
- 2018: Di Marzio, Fensore, Panzera and Taylor, Circular local likelihood.

Examples
--------
>>> import circkit as ck
>>> from circkit import textbook
>>> theta = np.array([0.1, 0.5, 0.6, 2.0])
>>> np.allclose(textbook.kde([0.3], theta, 5), ck.kde(theta, 5).pdf([0.3]))
True
"""

import numpy as np
from numpy import cos, exp, log, pi, sin, sqrt
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import i0e, ive

# The kernel estimate.


def von_mises(u: np.ndarray, kappa: ArrayLike) -> np.ndarray:
    """The kernel K(u) = exp(κ cos u) / (2π I_0(κ)). 2008, equation (4).

    Top and bottom are divided by exp(κ), so that a large κ cannot overflow.

    Examples
    --------
    >>> print(von_mises(np.array([0, pi]), 1).round(4))
    [0.3417 0.0462]
    """
    return exp(kappa * (cos(u) - 1)) / (2 * pi * i0e(kappa))


def offsets(x: ArrayLike, theta: ArrayLike) -> np.ndarray:
    """θ_i - x for each point x, each angle θ_i and each axis: shape (m, n, d).

    Examples
    --------
    >>> offsets([1.0], [1.5, 3.0]).tolist()
    [[[0.5], [2.0]]]
    """
    x, theta = np.asarray(x), np.asarray(theta)
    return theta.reshape(1, len(theta), -1) - x.reshape(len(x), 1, -1)


def bumps(x: ArrayLike, theta: ArrayLike, kappa: ArrayLike) -> np.ndarray:
    """K(θ_i - x), with a row for each x. On the torus the axes' kernels are multiplied.

    Examples
    --------
    >>> print(bumps([0], [0, pi], 1).round(4))
    [[0.3417 0.0462]]
    """
    return von_mises(offsets(x, theta), kappa).prod(axis=2)


def kde(x: ArrayLike, theta: ArrayLike, kappa: ArrayLike) -> np.ndarray:
    """f̂(x) = (1/n) Σ_i K(θ_i - x). 2011, equation (1).

    Examples
    --------
    >>> print(kde([0], [0, pi], 1).round(4))
    [0.194]
    """
    return bumps(x, theta, kappa).mean(axis=1)


def twiced(x: ArrayLike, theta: ArrayLike, kappa: ArrayLike) -> np.ndarray:
    """The estimate with the kernel 2 K_κ - K_{κ/2}. 2011, equation (7).

    Halving κ doubles the bias, so this difference cancels the bias's leading term.

    Examples
    --------
    >>> print(twiced([0.6], [0], 20).round(4))
    [-0.1093]
    """
    u = offsets(x, theta)
    kernel = 2 * von_mises(u, kappa) - von_mises(u, np.divide(kappa, 2))
    return kernel.prod(axis=2).mean(axis=1)


# The same estimate as a sum of waves, and its error. These are for the circle.


def gamma(j: ArrayLike, kappa: float) -> np.ndarray:
    """γ_j = I_j(κ) / I_0(κ): the share of the wave of frequency j that smoothing keeps.

    Examples
    --------
    >>> print(gamma([0, 1, 2], 2).round(3))
    [1.    0.698 0.302]
    """
    return ive(j, kappa) / ive(0, kappa)


def kde_fourier(
    x: np.ndarray, theta: np.ndarray, kappa: float, terms: int = 200
) -> np.ndarray:
    """f̂(x) = (1 + 2 Σ_j γ_j Re(c_j exp(-ijx))) / 2π, with c_j the mean of exp(ijθ).

    Examples
    --------
    >>> print(kde_fourier([0], [0, pi], 1).round(4))
    [0.194]
    """
    j = np.arange(1, terms + 1)
    c = exp(1j * np.outer(theta, j)).mean(axis=0)
    waves = (c * exp(-1j * np.outer(x, j))).real
    return (1 + 2 * waves @ gamma(j, kappa)) / (2 * pi)


def mise(phi: np.ndarray, n: float, kappa: float) -> float:
    """The exact MISE, from the truth's moments φ_j = E exp(ijθ). 2009, proof of Theorem 1.

    `phi` holds φ_1, φ_2, … and must run on until both φ_j and γ_j have died out.

    Examples
    --------
    >>> phi = gamma(np.arange(1, 100), 1)  # the moments of a von Mises truth
    >>> round(mise(phi, 50, 3.409), 6)
    0.008256
    """
    kept, power = gamma(np.arange(1, len(phi) + 1), kappa), abs(phi) ** 2
    squared_bias = np.sum((1 - kept) ** 2 * power) / pi
    variance = np.sum(kept**2 * (1 - power)) / (n * pi)
    return float(squared_bias + variance)


def amise(phi: np.ndarray, n: float, kappa: float) -> float:
    """The MISE for a large κ: R(f″)/(4κ²) + √κ/(2√π n). 2011, equation (15).

    Examples
    --------
    >>> round(amise(gamma(np.arange(1, 100), 1), 50, 3.409), 4)
    0.0132
    """
    j = np.arange(1, len(phi) + 1)
    curvature = np.sum(j**4 * abs(phi) ** 2) / pi  # R(f″) = ∫ f″², by Parseval
    return float(curvature / (4 * kappa**2) + sqrt(kappa) / (2 * sqrt(pi) * n))


# Choosing κ.


def rule_of_thumb(theta: np.ndarray) -> float:
    """The κ for data that are von Mises, of concentration ν. 2008, equation (7).

    This is the rule as printed. Its bias lacks a term, so it smooths more than `amise`
    asks for when ν is small.

    Examples
    --------
    >>> round(rule_of_thumb(np.array([0.1, 0.5, 0.6, 2.0])), 2)
    3.15
    """
    length = abs(exp(1j * theta).mean())
    nu = brentq(lambda nu: gamma(1, nu) - length, 0, 1e6)  # maximum likelihood
    bessels = ive(2, 2 * nu) / ive(0, nu) ** 2
    return float((3 * len(theta) * nu**2 * bessels / (4 * sqrt(pi))) ** (2 / 5))


def leave_one_out(theta: np.ndarray, kappa: ArrayLike) -> np.ndarray:
    """f̂_{-i}(θ_i): at each angle, the estimate made from all the others.

    Examples
    --------
    >>> print(leave_one_out(np.array([0, pi]), 1).round(4))
    [0.0462 0.0462]
    """
    heights = bumps(theta, theta, kappa)
    np.fill_diagonal(heights, 0)
    return heights.sum(axis=1) / (len(theta) - 1)


def lcv(theta: np.ndarray, kappa: ArrayLike) -> float:
    """The mean of log f̂_{-i}(θ_i). Choose the κ that makes it largest. 2011, section 5.

    Examples
    --------
    >>> round(lcv(np.array([0, pi]), 1), 3)
    -3.074
    """
    return float(log(leave_one_out(theta, kappa)).mean())


def lscv(theta: np.ndarray, kappa: ArrayLike) -> float:
    """∫ f̂² - 2 mean f̂_{-i}(θ_i). Choose the κ that makes it least. 2011, section 5.

    Examples
    --------
    >>> round(lscv(np.array([0, pi]), 1), 4)
    0.0703
    """
    # Two bumps that lie u apart overlap by I_0(2κ cos(u/2)) / (2π I_0(κ)²).
    kappa = np.asarray(kappa)
    r = 2 * kappa * abs(cos(offsets(theta, theta) / 2))
    overlaps = i0e(r) * exp(r - 2 * kappa) / (2 * pi * i0e(kappa) ** 2)
    return float(overlaps.prod(axis=2).mean() - 2 * leave_one_out(theta, kappa).mean())


# Local likelihood. Each estimate is then divided by its integral: 2018, equation (2).


def sine_moments(
    x: ArrayLike, theta: ArrayLike, kappa: ArrayLike
) -> tuple[np.ndarray, np.ndarray]:
    """The mean m and variance v of sin(θ_i - x), weighted by the bumps: shape (m, d).

    Examples
    --------
    >>> print(*sine_moments([0], [-pi / 2, pi / 2], 1))
    [[0.]] [[1.]]
    """
    heights, sines = bumps(x, theta, kappa)[..., np.newaxis], sin(offsets(x, theta))
    shares = heights / heights.sum(axis=1, keepdims=True)
    m = np.sum(shares * sines, axis=1)
    v = np.sum(shares * (sines - m[:, np.newaxis]) ** 2, axis=1)
    return m, v


def p1(x: ArrayLike, theta: ArrayLike, kappa: ArrayLike) -> np.ndarray:
    """A local line for log f: f̂ · Π I_0(κ)/I_0(r), with r² = κ² + a². 2018, equation (8).

    The slope a gives the local model the same mean sine m as the data.

    Examples
    --------
    >>> print(p1([0, 1], [-0.2, 0.2], 4).round(3))
    [0.71  0.009]
    """

    def slope(m: float, kappa: float) -> float:
        def mean_sine(a: float) -> float:
            r = np.hypot(kappa, a)
            return float(gamma(1, r) * a / r)

        return brentq(lambda a: mean_sine(a) - m, -1e8, 1e8, xtol=1e-13, maxiter=500)

    m, _ = sine_moments(x, theta, kappa)
    r = np.hypot(kappa, np.vectorize(slope)(m, kappa))
    return kde(x, theta, kappa) * np.prod(i0e(kappa) / i0e(r) * exp(kappa - r), axis=1)


def q0(x: ArrayLike, theta: ArrayLike, kappa: float | np.ndarray) -> np.ndarray:
    """A local parabola for log f: f̂ · exp(-½ Σ m²/v) · √(Σ 1/(κv)). 2018, equation (12).

    The sums are over the axes. The first factor thins the tails, where the data lie to
    one side. The second lifts the peaks, where they are less spread than the kernel.

    Examples
    --------
    >>> print(q0([0], [-0.2, 0.2], 4).round(3))
    [1.787]
    """
    m, v = sine_moments(x, theta, kappa)
    thinning = exp(-np.sum(m**2 / v, axis=1) / 2)
    lifting = sqrt(np.sum(1 / (kappa * v), axis=1))
    return kde(x, theta, kappa) * thinning * lifting


# Bernstein polynomials.


def bernstein_weights(theta: np.ndarray, k: int, origin: float) -> np.ndarray:
    """The share of the sample in each of k equal bins. 2014, equation (3.3).

    The bins are counted from the origin, and each includes its end but not its start.

    Examples
    --------
    >>> print(bernstein_weights(np.array([0.5, 1.0, 2.0, 5.0]), 4, origin=0))
    [0.5  0.25 0.   0.25]
    """
    y = (theta - origin) / (2 * pi) % 1
    return np.bincount((np.ceil(k * y).astype(int) - 1) % k, minlength=k) / len(theta)


def bernstein(x: np.ndarray, theta: np.ndarray, k: int, origin: float) -> np.ndarray:
    """Σ_j w_j β(y | j, k - j + 1) / 2π, with y the part of a turn from the origin to x.

    The first and last weights are averaged, so that the two ends meet. 2014, section 3.

    Examples
    --------
    >>> print(bernstein(np.array([0, pi]), np.array([0.5, 1.0, 2.0, 5.0]), 4, 0).round(3))
    [0.239 0.119]
    """
    from scipy.stats import beta

    w = bernstein_weights(theta, k, origin)
    w[0] = w[-1] = (w[0] + w[-1]) / 2
    j, y = np.arange(1, k + 1), (x - origin) / (2 * pi) % 1
    return beta.pdf(y[:, np.newaxis], j, k - j + 1) @ w / (2 * pi)


# Regression.


def local_polynomial(
    x: ArrayLike, theta: ArrayLike, y: np.ndarray, kappa: ArrayLike, degree: int = 1
) -> np.ndarray:
    """At each x, β_0 of the weighted least-squares fit of Σ_t β_t sin^t(θ - x) to y.

    Degree 0 is the Nadaraya–Watson estimate. 2009, equations (1) and (4).

    Examples
    --------
    >>> theta = np.array([0.0, 1.0, 2.0])
    >>> print(local_polynomial([1], theta, 3 + sin(theta - 1), 2).round(6))
    [3.]
    """
    estimates = []
    for u, weights in zip(offsets(x, theta), bumps(x, theta, kappa), strict=True):
        powers = [sin(u) ** t for t in range(1, degree + 1)]
        design = np.column_stack([np.ones(len(y)), *powers])
        root = sqrt(weights)
        coefficients = np.linalg.lstsq(root[:, np.newaxis] * design, root * y)[0]
        estimates.append(coefficients[0])
    return np.array(estimates)
