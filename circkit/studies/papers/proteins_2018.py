"""Di Marzio, Fensore, Panzera and Taylor (2018): the case study, on our proteins."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from ... import datasets
from ...methods.likelihood import LocalLikelihood, local_likelihood
from .cells import Cell, Claim
from .likelihood_2018 import LABELS, RIVALS
from .panels import Curves, Panel, Plots
from .study import Run, Study

QUICK_SIZE = 300
# The sample size, and then the modes, maximum and roughness of P0, P1, L0 and Q0.
TABLE_4 = {
    "ALA": "8979 10 5.53 23.7 8 5.13 25.0 5 3.26 8.9 5 4.17 15.6",
    "GLY": "8334 18 1.27 1.1 10 1.12 2.2 5 0.84 0.8 6 1.07 1.4",
    "ILE": "5570 6 3.96 8.6 3 3.72 8.8 2 1.70 1.4 3 2.71 3.8",
    "ASN": "4796 13 1.68 1.5 9 1.54 1.6 4 0.91 0.4 6 1.30 0.9",
}
MEASURES = ("modes", "maximum", "roughness")


def table_4(run: Run) -> Iterator[Cell | Claim]:
    """The modes, the maximum and the roughness of Ramachandran densities.

    The paper has 500 unrelated proteins. Ours are 277 close relatives, whose residues
    nearly repeat, so LCV smooths less and finds more modes. The paper does not define its
    roughness: ours is ∫ |∇f̂|² in radians, which like the printed values grows as the
    squared maximum. The quick mode takes 300 residues of alanine, and checks no claims.
    """
    found = []
    for residue in TABLE_4 if run.full else ["ALA"]:
        size, *printed = TABLE_4[residue].split()
        fits = [_fit(residue, method, run.full) for method in RIVALS]
        yield Cell(residue, "n", size, len(fits[0].data), other_data=True)
        found.append([_measures(fit) for fit in fits])
        for k, m in np.ndindex(len(RIVALS), len(MEASURES)):
            place = f"{residue}, {MEASURES[m]}", LABELS[RIVALS[k]]
            yield Cell(*place, printed[3 * k + m], found[-1][k][m], other_data=True)

    if not run.full:
        return
    modes, maxima, roughness = np.transpose(found, (2, 1, 0))
    p0, p1, l0 = (RIVALS.index(method) for method in ("p0", "p1", "l0"))
    yield Claim("P0 has the most modes.", bool((modes[p0] == modes.max(axis=0)).all()))
    yield Claim("P0 has the highest maximum.", bool((maxima.argmax(axis=0) == p0).all()))
    yield Claim("P1 is the roughest.", bool((roughness.argmax(axis=0) == p1).all()))
    least = all((each[l0] == each.min(axis=0)).all() for each in (modes, maxima, roughness))
    yield Claim("L0 has the fewest modes, the lowest maximum and least roughness.", least)


def figure_4(run: Run) -> Iterator[Cell | Claim | Panel]:
    """The Ramachandran density of alanine by P0 and by Q0, with two slices through each.

    Contours enclose shares of the probability, which shows the low ground as the paper's
    cube root does. The quick mode takes 300 of the residues.
    """
    yield from _figure("ALA", run.full, psi=2.5, phi=-1.1)


def figure_5(run: Run) -> Iterator[Cell | Claim | Panel]:
    """The Ramachandran density of asparagine by P0 and by Q0, with two slices through each.

    It is drawn like Figure 4.
    """
    yield from _figure("ASN", run.full, psi=0.7, phi=-1.1)


def _figure(
    residue: str, full: bool, psi: float, phi: float
) -> Iterator[Cell | Claim | Panel]:
    fits = {LABELS[method]: _fit(residue, method, full) for method in ("p0", "q0")}
    for label, fit in fits.items():
        yield Plots(f"{label}, κ = {fit.kappa:.3g}", {"": fit}, {"data": False})
        yield Cell(label, "κ", None, fit.kappa)
        yield Cell(label, "modes", None, _measures(fit)[0])

    x = np.linspace(-np.pi, np.pi, 361)
    slices = [
        (f"ψ = {np.degrees(psi):.0f}°", "φ (degrees)", [x, np.array([psi])]),
        (f"φ = −{-np.degrees(phi):.0f}°", "ψ (degrees)", [np.array([phi]), x]),
    ]
    for title, along, axes in slices:
        lines = {
            label: (np.degrees(x), np.cbrt(fit.pdf_on_axes(axes).ravel()))
            for label, fit in fits.items()
        }
        yield Curves(title, along, "cube root of the density", lines)
    fewer = _measures(fits["Q0"])[0] < _measures(fits["P0"])[0]
    if full:
        yield Claim("Q0 is the smoother estimate: it has fewer modes.", fewer)


@cache
def _fit(residue: str, method: str, full: bool) -> LocalLikelihood:
    data = datasets.angles("ramachandran", residue=residue)
    if not full:
        data = data[np.linspace(0, len(data) - 1, QUICK_SIZE).astype(int)]
    return local_likelihood(data, "lcv", method=method)


@cache
def _measures(fit: LocalLikelihood) -> tuple[float, float, float]:
    """The paper's three summaries, with its two filters against false modes."""
    _, heights = fit.peaks(min_height=0.005, min_drop=0.0001)
    roughness = fit.roughness((1, 0)) + fit.roughness((0, 1))
    return len(heights), float(heights[0] / fit.scale), roughness


STUDIES = [
    Study("2018-table4", table_4),
    Study("2018-figure4", figure_4, columns=2),
    Study("2018-figure5", figure_5, columns=2),
]
