"""Run the course's notebooks, and save them in the form in which they are committed.

    python tools/refresh_notebooks.py           # all of them
    python tools/refresh_notebooks.py 01 torus  # those with these words in their names

A saved notebook keeps each explorer's still picture but not its live widget, which would
show as "model not found" until the notebook is run. Nothing is kept that differs from
one run to the next, so refreshing an unchanged notebook changes nothing.
"""

import argparse
import hashlib
import os
import sys
from collections import Counter
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError

NOTEBOOKS = Path(__file__).resolve().parents[1] / "notebooks"
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}


def find(words: list[str]) -> list[Path]:
    """The notebooks with any of `words` in their names; with no words, all of them."""
    paths = sorted(NOTEBOOKS.glob("*.ipynb"))
    names = [Path(word).name for word in words]
    for name in names:
        if not any(name in path.name for path in paths):
            sys.exit(f"No notebook has {name!r} in its name.")
    return [path for path in paths if not names or any(name in path.name for name in names)]


def tidy(notebook: nbformat.NotebookNode) -> None:
    """Remove live widgets and whatever depends on the run or on the editor."""
    notebook.metadata = nbformat.from_dict(METADATA)
    notebook.nbformat_minor = 5
    seen: Counter[str] = Counter()
    for cell in notebook.cells:
        seen[cell.source] += 1
        digest = hashlib.sha256(f"{seen[cell.source]}{cell.source}".encode())
        cell.id = digest.hexdigest()[:8]
        cell.metadata = {key: cell.metadata[key] for key in cell.metadata.keys() & {"tags"}}
        if cell.cell_type == "code":
            for output in cell.outputs:
                output.get("data", {}).pop(WIDGET_VIEW, None)
            cell.outputs = [output for output in cell.outputs if output.get("data") != {}]


def refresh(path: Path) -> None:
    """Run one notebook from the top and save it, unless a cell fails."""
    notebook = nbformat.read(path, 4)
    client = NotebookClient(
        notebook,
        kernel_name="python3",
        timeout=120,  # seconds for one cell
        resources={"metadata": {"path": path.parent}},
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
    )
    client.execute()
    tidy(notebook)
    nbformat.write(notebook, path)


def main() -> None:
    """Refresh the notebooks named on the command line."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", help="parts of the notebooks' names")
    os.environ.pop("MPLBACKEND", None)  # any but the kernel's own would lose the figures
    for path in find(parser.parse_args().names):
        try:
            refresh(path)
        except (CellExecutionError, CellTimeoutError) as error:
            sys.exit(f"{path.name} was left as it was.\n{error}")
        print(f"{path.name}: {path.stat().st_size / 1000:.0f} kB")


if __name__ == "__main__":
    main()
