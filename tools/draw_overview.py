"""Draw the README's picture, with default settings: ``python tools/draw_overview.py``."""

from pathlib import Path

import circkit as ck

PICTURE = Path(__file__).resolve().parents[1] / "docs" / "overview.png"


def main() -> None:
    """Three bundled data sets, each with the estimate that circkit chooses."""
    dial, torus, flat = ck.plotting.new_panels(
        "ABC", polar="A", widths=(1, 1, 1.25), size=(11.5, 3.9)
    )
    ck.kde(ck.datasets.angles("wind")).plot(dial, title="Wind at JFK")

    glycine = ck.datasets.load("ramachandran").query("residue == 'GLY'")
    pairs = ck.Angles(glycine[["phi", "psi"]], "degrees", names=("φ", "ψ"))
    ck.kde(pairs).plot(torus, data=False, title="Backbone angles of glycine")

    direction, speed = ck.datasets.regression("wind")
    ck.local_regression(direction, speed).plot(
        flat, data=False, title="Wind speed by direction"
    )
    flat.set_ylabel("mean speed (mph)")
    flat.figure.savefig(PICTURE, dpi=110, bbox_inches="tight")


if __name__ == "__main__":
    main()
