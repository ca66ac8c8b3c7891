"""``circkit gallery`` and ``circkit app``: explorers as web pages, with no code showing."""

import argparse
import tempfile
from pathlib import Path
from typing import Any

from .lab import require

Cells = list[tuple[str, str]]  # each cell's type and source


def add_parser(subparsers: Any) -> None:
    """Add the ``gallery`` and ``app`` sub-commands."""
    for name, cells, summary in [
        ("gallery", gallery_cells, "show all the course's explorers on one page"),
        ("app", app_cells, "analyse your own file in the browser"),
    ]:
        parser = subparsers.add_parser(
            name,
            help=summary,
            description=f"{summary.capitalize()}.",
            epilog="Options such as --no-browser, --port and --ip go to Voilà.",
            allow_abbrev=False,
        )
        if name == "app":
            parser.add_argument(
                "file", metavar="FILE", nargs="?", type=Path, help="a table to open at once"
            )
        parser.set_defaults(run=run, page=f"circkit {name}", cells=cells, options=[])


def gallery_cells(args: argparse.Namespace) -> Cells:
    """Every explorer, in the order of the course, under the title of its notebook."""
    imports = (
        "from circkit.cli.lab import course_folder\n"
        "from circkit.widgets.gallery import gallery"
    )
    return [("code", f"{imports}\ngallery(course_folder())")]


def app_cells(args: argparse.Namespace) -> Cells:
    """The analysis explorer alone, on the user's file if there is one."""
    source = ""
    if args.file is not None:
        path = args.file.expanduser().resolve()
        if not path.is_file():
            raise FileNotFoundError(f"There is no file {path}. Check its name and folder.")
        source = f"Path({str(path)!r})"
    imports = "from pathlib import Path\nimport circkit as ck"
    return [
        ("markdown", "# Smooth your own angles"),
        ("code", f"{imports}\nck.widgets.Analysis({source}).widget"),
    ]


def run(args: argparse.Namespace) -> None:
    """Write the page as a notebook, and serve it with Voilà until interrupted."""
    require("voila")
    import nbformat

    from .server import LockedVoila

    new_cell = {
        "markdown": nbformat.v4.new_markdown_cell,
        "code": nbformat.v4.new_code_cell,
    }
    notebook = nbformat.v4.new_notebook(
        cells=[new_cell[kind](source) for kind, source in args.cells(args)],
        metadata={
            "title": args.page,
            "kernelspec": {
                "name": "python3",
                "display_name": "Python",
                "language": "python",
            },
        },
    )
    with tempfile.TemporaryDirectory(prefix="circkit-") as folder:
        path = Path(folder) / "page.ipynb"
        nbformat.write(notebook, path)
        LockedVoila.launch_instance(
            [
                str(path),
                # Each visit starts a kernel. End those whose page has been closed.
                "--MappingKernelManager.cull_idle_timeout=300",
                "--MappingKernelManager.cull_interval=60",
                *args.options,
            ]
        )
