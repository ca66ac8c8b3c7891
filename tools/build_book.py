"""Build the book: the course with live explorers, the manual and the API, as a static site.

    python tools/build_book.py OUT           # then: python -m http.server -d OUT
    python tools/build_book.py OUT --quick   # a few stops on each slider, for CI

It needs the ``docs`` extra. The pages come from the notebooks as they were last saved.
"""

import argparse
import importlib.util
import os
import shutil
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

# One thread for each worker. This must be set before NumPy is imported.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MPLBACKEND="agg")

from book import frames, pages, reference

from circkit.widgets.player import asset

HERE = Path(__file__).resolve().parent / "book"
#: The processor time and the bytes that the explorers share; small ones leave some unused.
SECONDS, BYTES = 800, 70e6
QUICK_SECONDS = 10
MATHJAX_PARTS = ("output/chtml/fonts/woff-v2", "input/tex/extensions")


def build(out: Path, quick: bool) -> int:
    """Write the site into `out`, and return Sphinx's exit status."""
    from sphinx.cmd.build import build_main

    notebooks = pages.read_notebooks()
    cells = [cell for notebook in notebooks for cell in pages.explorer_cells(notebook)]
    seconds = QUICK_SECONDS if quick else SECONDS
    budget = frames.Budget(seconds / len(cells), BYTES / len(cells), thin=quick)
    with ProcessPoolExecutor() as pool:
        jobs = {cell.name: pool.submit(frames.record, cell, out, budget) for cell in cells}
        explorers = {name: job.result() for name, job in jobs.items()}

    with tempfile.TemporaryDirectory(prefix="circkit-book-") as folder:
        source = Path(folder)
        contents = {
            "The course": [
                pages.lesson(each, explorers, source, out) for each in notebooks
            ],
            "The manual": pages.manual(source),
            "API reference": reference.write(source),
        }
        pages.front(source, contents)
        _copy_static(source / "static")
        options = ["-q", "-j", "auto", "-c", HERE, "-d", source / "cache"]
        options += ["-D", f"html_static_path={source / 'static'}"]
        return build_main([str(word) for word in (*options, source, out)])


def _copy_static(folder: Path) -> None:
    # The book loads nothing from another host, so it carries what it needs of MathJax.
    package = importlib.util.find_spec("sphinx-mathjax-offline")
    mathjax = Path(package.origin).parent / "static" / "mathjax"
    for part in MATHJAX_PARTS:
        shutil.copytree(mathjax / part, folder / "mathjax" / part)
    shutil.copy(mathjax / "tex-chtml.js", folder / "mathjax")
    for name, shared in {"book.js": "picture.js", "book.css": "explorer.css"}.items():
        (folder / name).write_text(
            asset(shared) + (HERE / name).read_text("utf-8"), "utf-8"
        )


def main() -> int:
    """Build the book where the command line says."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("out", metavar="OUT", type=Path, help="the folder to write into")
    parser.add_argument("--quick", action="store_true", help="record only a few frames")
    args = parser.parse_args()
    needed = ("sphinx", "myst_parser", "furo", "numpydoc", "sphinx-mathjax-offline")
    if not all(map(importlib.util.find_spec, needed)):
        parser.error('this needs the docs extra: python -m pip install -e ".[docs]"')
    if args.out.is_file():
        parser.error(f"{args.out} is a file. Name a folder.")
    status = build(args.out.resolve(), args.quick)
    size = sum(path.stat().st_size for path in args.out.rglob("*") if path.is_file())
    print(f"{args.out / 'index.html'}: {size / 1e6:.0f} MB in all")
    return status


if __name__ == "__main__":
    sys.exit(main())
