"""Draw the manual's pictures: python tools/draw_pictures.py [PAGE ...].

A page's Python examples are run in order. One whose last line is ``# picture: NAME``
has its figure saved as docs/pictures/NAME.png.
"""

import re
import sys
import warnings
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

import matplotlib
import matplotlib.pyplot as plt

import circkit as ck

DOCS = Path(__file__).resolve().parents[1] / "docs"


def draw(page: Path) -> None:
    """Run a page's examples, and save the figures that it asks for."""
    names = {"__name__": "example"}
    for code in re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.M | re.S):
        exec(code, names)
        if asked := re.search(r"# picture: ([\w-]+)\s*\Z", code):
            if not plt.get_fignums():
                raise SystemExit(
                    f"The example for {asked[1]} in {page.name} draws nothing."
                )
            path = DOCS / "pictures" / f"{asked[1]}.png"
            plt.savefig(path, dpi=110, facecolor="white", bbox_inches="tight")
            print(path.relative_to(DOCS.parent))
        plt.close("all")


if __name__ == "__main__":
    matplotlib.use("Agg")
    warnings.simplefilter("ignore", ck.CircularWarning)
    (DOCS / "pictures").mkdir(exist_ok=True)
    pages = [DOCS / f"{Path(name).stem}.md" for name in sys.argv[1:]]
    for page in pages or sorted(DOCS.glob("*.md")):
        if "# picture:" in page.read_text("utf-8"):
            with TemporaryDirectory() as folder, chdir(folder):
                draw(page)
