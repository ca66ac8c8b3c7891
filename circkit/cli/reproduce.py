"""``circkit reproduce``: recompute the papers' tables and figures."""

import argparse
import io
from pathlib import Path
from typing import Any


def add_parser(subparsers: Any) -> None:
    """Add the ``reproduce`` sub-command."""
    parser = subparsers.add_parser(
        "reproduce",
        help="recompute the papers' tables and figures",
        description="Show each printed value beside its recomputed one, with a verdict. "
        "With no NAME, list the studies.",
    )
    add = parser.add_argument
    add("names", metavar="NAME", nargs="*", help="a study, a paper's year, or 'all'")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--quick", action="store_true", help="a few samples (the default)")
    mode.add_argument("--full", action="store_true", help="the papers' replication counts")
    add("--workers", type=int, default=1, metavar="N", help="processes; -1 for all cores")
    add("--seed", type=int, default=0, metavar="N", help="other samples (default: 0)")
    add("--csv", type=Path, metavar="OUT", help="write every cell to this file")
    add("--markdown", type=Path, metavar="OUT", help="write the results as a page")
    add("--figures", type=Path, metavar="DIR", help="save a PNG of each study here")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    """List the studies, or run the named ones."""
    from ..io.writing import check_writable
    from ..studies.papers import Run, list_studies
    from ..studies.papers.catalogue import matching

    if not args.names:
        for name, title in list_studies().items():
            print(f"{name:<14}{title}")
        print("\nRun one by its name, a paper's by its year, or all of them by 'all'.")
        return
    studies = matching(args.names)
    if args.seed < 0:
        raise ValueError(f"--seed must be 0 or more, got {args.seed}.")
    for path in filter(None, (args.csv, args.markdown)):
        check_writable(path)  # now, and not after an hour's work
    if args.figures:
        args.figures.mkdir(parents=True, exist_ok=True)

    settings, results = Run(args.full, args.seed, args.workers), []
    for study in studies:
        results.append(study.run(settings))
        print(results[-1], end="\n\n", flush=True)
        _save(results, args)  # after each study, so that an interruption loses little
    if not args.full and any(cell.replications for r in results for cell in r.cells):
        print("Quick mode: so few samples make the verdicts rough. Add --full for more.")


def _save(results: list[Any], args: argparse.Namespace) -> None:
    from ..io import write_csv, write_whole
    from ..studies.papers.result import as_markdown, as_table

    if args.csv:
        write_csv(as_table(results), args.csv)
    if args.markdown:
        write_whole(args.markdown, as_markdown(results).encode())
    if args.figures:
        import matplotlib.pyplot as plt

        plt.switch_backend("agg")
        figure, picture = results[-1].plot(), io.BytesIO()
        figure.savefig(picture, format="png", dpi=150)
        plt.close(figure)
        write_whole(args.figures / f"{results[-1].name}.png", picture.getvalue())
