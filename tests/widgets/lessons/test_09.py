"""The numbers and claims in "The torus"."""

import numpy as np
import pytest
from lessons import figures, lesson
from scipy.stats import norm

import circkit as ck
from circkit.widgets.lessons.n09_torus import exercises
from circkit.widgets.lessons.n09_torus import explorers as curse

page = lesson("09")


def residue(name):
    return ck.datasets.angles("ramachandran", residue=name)


def share(name, level=0.9):
    return ck.kde(residue(name), 50).region(level).share


def test_the_data():
    page.says(f"the {len(page['enzyme'])} residues")
    page.says(f"pool {page['residues'].chain.nunique()} protein chains")
    page.says(f"from {page['residues'].family.nunique()} *families*")
    page.says(f"From {len(page['enzyme'])} pairs")
    page.says(f"uses all {len(page['enzyme'])} rows")
    assert page["fit"].modes()[0].round() == pytest.approx(page["helix"])


def test_the_room_that_each_amino_acid_needs():
    page.says(f"Alanine needs {share('ALA'):.0%} of the torus")
    page.says(f"Glycine needs {share('GLY'):.0%}")
    page.says(f"Proline needs only {share('PRO'):.0%}")
    glycine, alanine = (np.mean(residue(name).values[:, 0] > 0) for name in ("GLY", "ALA"))
    page.says(f"{glycine:.0%} of its residues have a positive φ, against {alanine:.0%}")
    page.says(f"locks φ near {residue('PRO').mean()[0]:.0f}°")
    page.says(f"90% of them covers {share('ALA'):.0%} of the torus")
    page.says(f"For 99%, alanine needs {share('ALA', 0.99):.0%} of the torus: four times")
    assert round(share("ALA", 0.99) / share("ALA")) == 4
    assert share("ALA") < exercises.serine.solve() < 0.7 * share("GLY")


def test_the_explorer_gives_the_area_of_the_region():
    shown = float(ck.widgets.AminoAcids().caption.split(" on ")[1].split("%")[0])
    assert shown == pytest.approx(100 * share("ALA"), abs=0.15)


def test_relatives_mislead_cross_validation():
    assert (
        ck.select_kappa(page["pairs"], "lcv", groups=False).kappa
        > 1.5 * page["chosen"].kappa
    )


def test_q0_keeps_the_helix_with_a_wider_kernel_and_fewer_modes():
    enzyme, q0 = page["enzyme"], page["local"]
    line = np.c_[np.full(181, -65), np.linspace(-180, 180, 181)]
    tall, low = ck.local_likelihood(enzyme, 7).pdf(line), ck.kde(enzyme, 7).pdf(line)
    page.says(f"Q0 is {tall.max() / low.max():.1f} times as tall")
    assert 0.75 < page["fit"].pdf(line).max() / tall.max() < 1

    p0 = ck.local_likelihood(enzyme, "lcv", method="p0", quiet=True)
    assert q0.kappa < p0.kappa / 3
    smooth, rough = (fit.peaks(min_height=0.005).heights for fit in (q0, p0))
    assert smooth[0] > rough[0] and len(smooth) < len(rough)


def test_the_curse():
    needed = np.array([curse.size_needed(d, 2) for d in curse.DIMENSIONS])
    one, two, six = (f"{float(f'{needed[d - 1]:.2g}'):,.0f}" for d in (1, 2, 6))
    page.says(f"For one angle, {one} observations")
    page.says(f"Two angles need {two}, and six need {six}")
    assert (needed[1:] / needed[:-1]).min() > 5
    page.says(f"It multiplies it by about {np.mean(needed[1:] / needed[:-1]):.0f}")

    truth = ck.Product(ck.VonMises(0, 2), ck.VonMises(0, 2))
    least = ck.mise(truth, needed[1], ck.optimal_kappa(truth, needed[1])).total
    assert least / truth.roughness() == pytest.approx(0.02, rel=1e-3)


def test_only_held_out_heights_keep_a_rough_regions_promise():
    assert exercises.new_proteins.solve() == pytest.approx([0.95, 0.95], abs=0.02)
    own = ck.kde(page["known"], 500).region(0.95, held_out=False)
    inside = own.contains(page["new"].values).mean()
    assert f"only {inside:.0%}" in exercises.new_proteins.praise


def test_the_worked_products():
    bump = ck.VonMises(0, 30, unit="degrees")
    near, far = bump.pdf([10, 20]) / bump.pdf(0)
    page.says(f"= {near:.2f} of its top, and at 20° to {far:.2f}")
    page.says(f"{near:.2f} × {far:.2f} = {near * far:.2f}")
    page.says(f"= {near * norm.pdf(1) / norm.pdf(0):.2f} as much")
    page.says(f"counts {near:.2f} ×")
    checked = len(page["ours"])
    page.says(f"among {checked} there is a {1 - 0.99**checked:.0%} chance")
    page.says(f"it holds {1000 / 5:g} of them")
    page.says(f"or {1000 / 5**2:g}. With four angles it holds {1000 / 5**4:g}")


def test_the_pair_breaks_up_before_either_angle():
    enzyme = page["enzyme"]
    alone = [ck.kde(each, 100, unit="degrees") for each in enzyme.values.T]
    most = max(len(fit.modes()) for fit in alone)
    assert len(ck.kde(enzyme, 100).modes()) > 2 * most


def test_half_of_the_modes_are_lone_residues():
    assert np.median(page["fit"].peaks().heights / page["one_bump"]) < 1.5


def test_the_derived_rate():
    for d in (2, 3):
        errors = curse.relative_error(d)[-21::20]
        power = np.log(errors[1] / errors[0]) / np.log(curse.SIZES[-1] / curse.SIZES[-21])
        assert power == pytest.approx(-4 / (4 + d), abs=0.01)
    one, two, six = (2 ** ((4 + d) / 4) for d in (1, 2, 6))
    page.says(f"{one:.1f} for one angle, {two:.1f} for two, and {six:.1f} for six")
    page.says(f"takes {one:.1f} times the data. With six angles it takes {six:.1f} times")


def test_the_estimate_is_halved_at_a_bound_unless_it_is_reflected():
    explorer = ck.widgets.SpeedAtZero(n=5000)
    for settings, share in [({}, 0.5), ({"bandwidth": 0.5}, 0.5), ({"reflect": True}, 1)]:
        estimate, truth = map(float, figures(explorer, **settings))
        assert estimate / truth == pytest.approx(share, rel=0.1)


def test_the_speeds_of_the_two_winds():
    page.says(f"anything under {page['wind'].speed.min():.0f} mph")
    speeds = np.arange(0, 40, 0.1)
    south, north_west = (
        speeds[page["both"].pdf(np.c_[np.full(400, angle), speeds]).argmax()]
        for angle in (187, 314)
    )
    page.says(f"about {south:.0f} mph, and the north-westerly about {north_west:.0f}")


def test_the_worked_volume():
    page.says(f"0.0002 × {10 * 10} = {0.0002 * 10 * 10:.2f}")


def test_a_contour_holds_more_of_the_residues_that_made_it():
    inside = page["fit"].region(0.8).contains(page["enzyme"]).mean()
    assert inside > 0.8
    page.says(f"the dots that made it: {inside:.0%}")


def test_the_outer_contour_moves_furthest():
    fits = [ck.kde(residue("ALA"), kappa) for kappa in (25, 300)]
    moves = [np.ptp([fit.region(p).share for fit in fits]) for p in (0.5, 0.9, 0.99)]
    assert moves == sorted(moves)


def test_the_list_of_modes():
    modes, heights = page["fit"].peaks()
    residues = (heights / page["one_bump"]).round()
    page.says(f"as high as {residues[4]:.0f} residues")
    lone = np.sum(residues == 1)
    page.says(f"The last {lone} modes are lone residues, and the {len(modes) - 5 - lone}")
    assert np.hypot(*(modes[1] - modes[0])) < 45
    assert (modes[2:4, 1] > 90).all() and (modes[:4, 0] < 0).all() and modes[4, 0] > 0


def test_the_reply_to_an_area_in_place_of_a_count():
    areas = [ck.kde(page["known"], kappa).region(0.95).share for kappa in (30, 500)]
    assert "shares of the torus" in exercises.new_proteins.check(areas).message


def test_the_reply_to_a_region_of_the_estimates_own_volume():
    own = ck.kde(residue("SER"), 50).region(0.9, held_out=False)
    assert "own volume" in exercises.serine.check(own.share).message


def test_q0_has_an_island_on_each_lone_residue_however_small():
    enzyme, p0 = page["enzyme"], page["fit"]
    q0 = ck.local_likelihood(enzyme, 30)
    lone = enzyme.values[np.argsort(p0.pdf(enzyme.values))[:4]]
    for ratio in q0.pdf(lone) / p0.pdf(lone):
        page.says(f"Q0 is {ratio:.0f} times as high as P0")
    region = q0.region(0.95, held_out=False)
    assert region.contains(lone).all()
    half_a_cell = 180 / curse.COARSE_POINTS
    assert not region.contains(lone + np.array([half_a_cell, 0])).any()
