"""``circkit gallery`` and ``circkit app``: explorers as web pages, with no code showing."""

import argparse
import html
import itertools
import json
import tempfile
from pathlib import Path
from typing import Any

from .lab import course_folder, require

Cells = list[tuple[str, str]]  # each cell's type and source


def add_parser(subparsers: Any) -> None:
    """Add the ``gallery`` and ``app`` sub-commands."""
    # The gallery's first explorers can be used while the later ones are still being drawn.
    at_once = ["--progressive_rendering=True"]
    for name, cells, settings, summary in [
        ("gallery", gallery_cells, at_once, "show all the course's explorers on one page"),
        ("app", app_cells, [], "analyse your own file in the browser"),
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
        parser.set_defaults(
            run=run, page=f"circkit {name}", cells=cells, settings=settings, options=[]
        )


def gallery_cells(args: argparse.Namespace) -> Cells:
    """Every explorer, in the order of the course, under the title of its notebook."""
    from ..widgets.catalogue import explorers, title

    links, cells = [], [("code", "import circkit as ck")]
    for lesson, group in itertools.groupby(explorers(), lambda explorer: explorer.lesson):
        name, text = _read_lesson(lesson)
        links.append(f"[{name}](#notebook-{lesson})")
        cells.append(("markdown", f'<h2 id="notebook-{lesson}">{html.escape(name)}</h2>'))
        for explorer in sorted(group, key=lambda kind: text.find(f": {kind.__name__}>")):
            cells.append(("markdown", f"### {title(explorer)} (`{explorer.__name__}`)"))
            cells.append(("code", f"ck.widgets.{explorer.__name__}().widget"))
    return [("markdown", f"# The circkit gallery\n\n{' · '.join(links)}"), *cells]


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
                *args.settings,
                *args.options,
            ]
        )


def _read_lesson(lesson: int) -> tuple[str, str]:
    """A notebook's title, and its whole text, in which each explorer has left its repr."""
    for path in course_folder().glob(f"{lesson:02d}-*.ipynb"):
        text = path.read_text(encoding="utf-8")
        return json.loads(text)["cells"][0]["source"][0].strip("# \n"), text
    return f"Lesson {lesson}", ""
