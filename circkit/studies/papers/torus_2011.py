"""Di Marzio, Panzera and Taylor (2011), Kernel density estimation on the torus: figures."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from ... import datasets
from ...angles import Angles
from ...distributions import Density, VonMises, WrappedCauchy, inverse_a1
from ...inference import overlap, two_sample_test
from ...methods.kernel import kde
from ...risk import efficiency
from .cells import Cell, Claim
from .panels import Curves, Panel, Plots
from .study import Run, Study

# For each amino acid, the paper's sample size and its cross-validated κ.
AMINO_ACIDS = {
    "ALA": ("alanine", "8979", "132"),
    "GLU": ("glutamate", "6183", "114"),
    "GLY": ("glycine", "8334", "142"),
    "LYS": ("lysine", "5984", "121"),
}
KERNELS = {
    "von Mises": "vonmises",
    "twiced": "twiced",
    "Dirichlet": "dirichlet",
    "de la Vallée Poussin": "vallee_poussin",
}


def figure_1(run: Run) -> Iterator[Cell | Claim | Panel]:
    """Contours of probability for four amino acids, on our proteins.

    Our chains come in three families of close relatives, so a residue has near copies in
    other chains, and leaving out one point at a time undersmooths. The figure therefore
    uses the κ found by leaving out a family at a time. The same copies make the tests
    too ready to find a difference. Quick mode takes every tenth chain.
    """
    table = datasets.load("ramachandran")
    table = table[table.chain.isin(table.chain.unique()[:: 1 if run.full else 10])]
    fits = {}
    for code, (name, n, kappa) in AMINO_ACIDS.items():
        rows = table[table.residue == code]
        angles = Angles(rows[["phi", "psi"]], "degrees", names=("φ", "ψ"))
        fits[name] = fit = kde(angles, "lcv", groups=rows.family)
        yield Cell(name, "n", n, len(angles), other_data=True)
        yield Cell(name, "κ by LCV", kappa, kde(angles, "lcv").kappa, other_data=True)
        yield Cell(name, "κ, leaving out families", None, fit.kappa)
        options = {"levels": (0.3, 0.5, 0.7, 0.9), "data": False}
        yield Plots(f"{name}, κ = {fit.kappa:.0f}", {"": fit}, options)

    pairs = sorted(combinations(fits, 2), key=lambda p: overlap(fits[p[0]], fits[p[1]]))
    yield Claim(
        "Glycine overlaps each of the others less than any two of them do.",
        all("glycine" in pair for pair in pairs[:3]),
    )
    tests = (
        two_sample_test(
            fits[a].data,
            fits[b].data,
            "energy",
            resamples=199 if run.full else 39,
            rng=run.seed,
            progress=run.progress,
        )
        for a, b in pairs
    )
    yield Claim(
        "The energy test tells every pair apart, at the 5% level.",
        all(test.pvalue <= 0.05 for test in tests),
    )


def figure_2(run: Run) -> Iterator[Claim | Panel]:
    """The efficiency of four kernels relative to Fejér's.

    An efficiency is a ratio of least exact MISEs, so nothing is simulated. Above 1, a
    kernel beats Fejér's. The figure has no numbers to read off, so its claims are checked.
    Twicing loses to the plain kernel on the wrapped Cauchy's sharp peak when n is small,
    and at n = 625 de la Vallée Poussin's is no longer poor at low ρ.
    """
    rhos = np.linspace(0.1, 0.9, 41 if run.full else 9)
    truths: dict[str, list[Density]] = {
        "von Mises": [VonMises(0, inverse_a1(rho)) for rho in rhos],
        "wrapped Cauchy": [WrappedCauchy(0, rho) for rho in rhos],
    }
    sizes = (5, 25, 125, 625)
    # Indexed by family, size, ρ and kernel.
    ratios = np.array(
        [
            [[_efficiencies(f, n) for f in family] for n in sizes]
            for family in truths.values()
        ]
    )
    for name, family in zip(truths, ratios, strict=True):
        limits = (0.95 * family.min(), 1.05 * family.max())
        for n, curves in zip(sizes, family, strict=True):
            lines = {k: (rhos, curve) for k, curve in zip(KERNELS, curves.T, strict=True)}
            yield Curves(f"{name}\nn = {n}", "ρ", "efficiency", lines, ylim=limits)

    plain, twiced, _, poussin = np.moveaxis(ratios, -1, 0)
    yield Claim(
        "On average over ρ, the von Mises kernel beats Fejér's in every panel.",
        (plain.mean(axis=-1) > 1).all(),
    )
    for name, family in zip(truths, ratios, strict=True):
        yield Claim(
            f"For a {name} truth and n up to 125, twicing is the best on average.",
            (family[:3].mean(axis=1).argmax(axis=-1) == 1).all(),
        )
    yield Claim(
        "For vM with ρ = 0.9 and n = 625, de la Vallée Poussin's beats twicing.",
        poussin[0, -1, -1] > twiced[0, -1, -1],
    )
    yield Claim(
        "At ρ = 0.1, de la Vallée Poussin's loses to the von Mises kernel at every n.",
        (poussin[..., 0] < plain[..., 0]).all(),
    )


def _efficiencies(truth: Density, n: int) -> list[float]:
    return [efficiency(truth, n, kernel, "fejer") for kernel in KERNELS.values()]


STUDIES = [Study("2011-figure1", figure_1, 2), Study("2011-figure2", figure_2, 4)]
