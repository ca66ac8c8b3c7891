"""The selectors against the values that R packages give for the same samples."""

import json
from pathlib import Path

import pytest

import circkit as ck

PEERS = json.loads(Path(__file__).with_name("peers.json").read_text())
# Where 2% is allowed, the peer only approximates the maximum likelihood concentration.
KINDS = {
    "nrd": ("taylor", {}, 2e-2),
    "rt": ("taylor", {}, 2e-2),
    "overlap_bw": ("taylor", {"moments": 3}, 1e-4),
    "rot": ("reference", {}, 2e-2),
    "lcv_circular": ("lcv", {}, 1e-4),
    "lcv_npcirc": ("lcv", {}, 1e-4),
    "lcv_dirstats": ("lcv", {}, 1e-4),
    "lscv_circular": ("lscv", {}, 1e-4),
    "aa_ste_tight": ("ste", {}, 2e-2),
    "aa_dpi": ("dpi", {}, 2e-2),
    "ami": ("mixture", {"risk": "asymptotic"}, 1e-4),
    "emi": ("mixture", {}, 1e-3),  # the peer stops its search at about this precision
}


@pytest.mark.parametrize("case", PEERS["cases"], ids=lambda c: f"{c['kind']}-{c['sample']}")
def test_a_peer_agrees(case):
    method, options, tolerance = KINDS[case["kind"]]
    if fitted := case.get("mixture"):
        components = list(map(ck.VonMises, fitted["mu"], fitted["kappa"]))
        options = options | {"pilot": ck.Mixture(components, fitted["weights"])}
    choice = ck.select_kappa(PEERS["samples"][case["sample"]], method, **options)
    assert choice.kappa == pytest.approx(case["kappa"], rel=tolerance)


def test_the_search_has_no_hidden_ceiling():
    assert round(ck.select_kappa(PEERS["samples"]["seam"], "lcv").kappa) == 566


@pytest.mark.parametrize(
    ("sample", "peer"), [("unimodal", 17.42367), ("antipodal", 30.15062)]
)
def test_the_fitted_mixture_gives_what_dirstats_gives(sample, peer):
    choice = ck.select_kappa(PEERS["samples"][sample], "mixture")
    assert choice.kappa == pytest.approx(peer, rel=1e-3)
