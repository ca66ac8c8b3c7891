"""The ``circkit`` command.

Each module here adds its sub-commands with ``add_parser(subparsers)``, and gives each a
``run=`` default: a function of the parsed arguments that may return an exit status. A
sub-command that also has an ``options=`` default receives there whatever it did not know.
"""

import argparse
import sys
from collections.abc import Sequence
from importlib import metadata
from typing import NoReturn

from . import fit, lab, pages, reproduce
from .console import keep_printable

__all__ = ["main"]


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message} (see {self.prog} --help)\n")


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    keep_printable()
    parser = _Parser(prog="circkit", description="Smoothing for circular data.")
    parser.add_argument("--version", action="version", version=_version())
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND")
    for module in (fit, lab, pages, reproduce):
        module.add_parser(subparsers)

    words = list(sys.argv[1:] if argv is None else argv)
    args, unknown = parser.parse_known_args(words)
    if "options" in args:
        args, args.options = _pass_on(parser, words)
    elif unknown:
        parser.error(f"unrecognized arguments: {' '.join(unknown)}")
    if "run" not in args:
        parser.print_help()
        return 0

    try:
        return args.run(args) or 0
    except (ValueError, TypeError, OSError, ImportError, MemoryError) as error:
        print(f"circkit: error: {' '.join(str(error).split())}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


def _pass_on(
    parser: argparse.ArgumentParser, words: list[str]
) -> tuple[argparse.Namespace, list[str]]:
    """Parse, keeping Jupyter's options whole: in ``--port 80``, 80 is no DIR."""
    with_values = {"--port", "--ip", "--browser", "--config", "--log-level", "--theme"}
    with_values |= {"--token", "--template", "--base_url", "--server_url", "--pool_size"}
    joined: list[str] = []
    for word in words:
        last = joined[-1] if joined else ""
        is_setting = last.startswith("--") and "." in last and "=" not in last
        if (last in with_values or is_setting) and not word.startswith("--"):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return parser.parse_known_args(joined)


def _version() -> str:
    try:
        return f"circkit {metadata.version('circkit-stats')}"
    except metadata.PackageNotFoundError:
        return "circkit (not installed)"
