"""Score the κ selectors by simulation, and print the tables of docs/selection.md.

A selector's ratio on a density is its mean ISE over the least exact MISE of any fixed κ.
Its score is the geometric mean of its ratios. The mean ISE is estimated as that exact
MISE plus the mean excess over the best κ's ISE on the same samples. That is unbiased,
and much less noisy than the plain mean.
"""

import argparse
from functools import partial

import numpy as np

import circkit as ck
from circkit.distributions import BivariateVonMises, Density, WrappedSkewNormal, benchmark
from circkit.studies import replicate

VM, WC, WN = ck.VonMises, ck.WrappedCauchy, ck.WrappedNormal
SELECTORS = {name: {"method": name} for name in ck.selection.SELECTORS if name != "ucv"}
SELECTORS["taylor3"] = {"method": "taylor", "moments": 3}


def mix(*parts: tuple[float, Density]) -> Density:
    """A mixture, from pairs of a weight and a component."""
    return ck.Mixture([part for _, part in parts], [weight for weight, _ in parts])


#: None of the "other" densities was used in tuning "auto".
MODELS: dict[str, dict[str, Density]] = {
    "benchmark": {f"M{number}": benchmark(f"M{number}") for number in range(2, 21)},
    "other": {
        "nearly flat": VM(0, 0.4),
        "tight": VM(0, 500),
        "Cauchy": WC(0, 0.5),
        "skewed": WrappedSkewNormal(0, 1.5, 5),
        "plateau": mix(*[(1, WN(0.5 * k, 0.3)) for k in range(6)]),
        "spike on flat": mix((9, ck.Uniform()), (1, VM(0, 200))),
        "dawn and dusk": mix((4, WC(1.6, 0.75)), (5, WN(4.9, 0.35)), (1, ck.Uniform())),
        "tight pair": mix((1, VM(0, 300)), (2, VM(0.25, 150))),
        "comb": mix(*[(2.0**-k, WN(5 - 4 * 2.0**-k, 0.5 * 2.0**-k)) for k in range(4)]),
        "eight peaks": mix(*[(1, VM(k * np.pi / 4, 40)) for k in range(8)]),
    },
    "torus": {
        "round": ck.Product(VM(0, 2), VM(0, 2)),
        "narrow by wide": ck.Product(VM(0, 40), VM(0, 1)),
        "M8 by M5": ck.Product(benchmark("M8"), benchmark("M5")),
        "ridge": BivariateVonMises((0, 0), (2, 2), 3),
        "three clusters": mix(
            (5, ck.Product(VM(5, 30), VM(5.5, 20))),
            (4, ck.Product(VM(4, 5), VM(2.5, 10))),
            (1, ck.Product(VM(1, 15), VM(0.5, 10))),
        ),
    },
}


def ratios(methods: list[str], case: tuple, rng: np.random.Generator) -> list[float]:
    """One sample's estimate of each method's ratio."""
    truth, n, best_kappa, best_mise = case
    data = ck.Angles(truth.sample(n, rng=rng))
    kappas = [ck.select_kappa(data, quiet=True, **SELECTORS[m]).kappa for m in methods]
    best, *errors = (ck.ise(ck.kde(data, kappa), truth) for kappa in [best_kappa, *kappas])
    return [1 + (error - best) / best_mise for error in errors]


def main() -> None:
    """Print a row for each sample size and selector."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", choices=MODELS)
    parser.add_argument("--methods", nargs="+", choices=SELECTORS, default=list(SELECTORS))
    parser.add_argument("--sizes", nargs="+", type=int, default=[100, 500, 2000])
    parser.add_argument("--replications", type=int, default=200)
    parser.add_argument("--seed", type=int, default=2718)
    parser.add_argument("--workers", type=int, default=1)
    args = parser.parse_args()
    models, methods = MODELS[args.models], args.methods
    if args.models == "torus":
        methods = [method for method in methods if method != "fisher"]

    print(
        "| n | selector | score | standard error | worst ratio | on |\n" + "|---" * 6 + "|"
    )
    for n in args.sizes:
        cases = []
        for truth in models.values():
            kappa = ck.optimal_kappa(truth, n, per_axis=truth.dimension > 1)
            cases.append((truth, n, kappa, float(ck.mise(truth, n, kappa).total)))
        runs = replicate(
            partial(ratios, methods),
            cases,
            args.replications,
            rng=[args.seed, n],
            workers=args.workers,
            label=f"n = {n}",
        )
        for method, table in zip(methods, np.moveaxis(runs, -1, 0), strict=True):
            means = table.mean(axis=1)
            errors = table.std(axis=1, ddof=1) / np.sqrt(args.replications)
            score = np.exp(np.log(means).mean())
            error = score * np.linalg.norm(errors / means) / len(means)
            worst = f"{means.max():.2f} | {list(models)[means.argmax()]}"
            print(f"| {n} | {method} | {score:.3f} | {error:.3f} | {worst} |", flush=True)


if __name__ == "__main__":
    main()
