"""``circkit fit``: from a file to a summary, a figure and a curve."""

import argparse
import io
import json
import re
import sys
from contextlib import redirect_stderr
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ..analysis import Recipe, Report

PICTURE_KINDS = ("png", "pdf", "svg", "eps", "jpg", "jpeg", "tif", "tiff")
_PASSED_ON = (
    *("response", "response_unit", "exposure", "weights", "counts", "groups", "by"),
    *("linear", "dayfirst", "form"),
    *("sheet", "header", "separator", "decimal", "encoding"),
)
_FLAGS = {
    ("dayfirst", "True"): "--dayfirst",
    ("dayfirst", "False"): "--monthfirst",
    ("axial", "True"): "--axial",
    ("groups", "False"): "--independent",
}
_UNITS = (
    "degrees, compass, radians, hours, week, year, months, or the length of a cycle; once, "
    "or once per column"
)
_MISSING = "codes that mean no value; COLUMN=CODE applies to that column alone"
_COMPONENTS = "in place of a column, the east and north parts of a wind"
_SUN = "read timestamps as sun time at LATITUDE LONGITUDE [TIME-ZONE]"
_EXAMPLE = "circkit fit wind.csv --column DD --unit compass --missing 0 990 --plot wind.png"


def add_parser(subparsers: Any) -> None:
    """Add the ``fit`` sub-command."""
    parser = subparsers.add_parser(
        "fit",
        help="estimate a density or a regression from a file",
        description="Read angles from a CSV, TSV, space-separated or .xvg file, or a "
        "workbook, and smooth them. One column gives a density, two a torus, a response a "
        "regression.",
        epilog=f"example: {_EXAMPLE}",
    )
    # So that -999,990 and -9.9e3 are taken as values, not as unknown options.
    parser._negative_number_matcher = re.compile(r"-\.?\d")
    parser.set_defaults(run=run)
    parser.add_argument("file", metavar="FILE", help="the table; - for standard input")

    def add(flag: str, value: str, meaning: str, **more: Any) -> None:
        """Add an option to the current group. One with no `value` is a switch."""
        form: dict[str, Any] = {"metavar": value} if value else {"action": "store_true"}
        group.add_argument(flag, help=meaning, **form | more)

    either: dict[str, Any] = {"type": _name_or_number}
    group = parser.add_argument_group("the data")
    add("--column", "C", "a name or position from 0; repeat for a torus", action="append")
    add("--unit", "U", _UNITS, action="append", **either)
    add("--linear", "N", "a column of numbers, such as speeds, beside the angle")
    add("--axial", "", "the angles are undirected lines")
    add("--missing", "CODE", _MISSING, action="extend", nargs="+")
    add("--components", "", _COMPONENTS, action="store", nargs=2, metavar=("U", "V"))
    add("--towards", "", "the components' direction is where it goes")
    add("--sun", "PLACE", _SUN, nargs="+", **either)

    group = parser.add_argument_group("what the rows are; by default, found from the data")
    add("--counts", "C", "a column of how many observations a row stands for")
    add("--weights", "W", "a column of relative weights")
    add("--resolution", "STEP", "the rounding; 0 for none", type=float)
    group = group.add_mutually_exclusive_group()
    add("--groups", "G", "a column of labels that dependent rows share")
    add("--independent", "", "the rows do not depend on each other")

    group = parser.add_argument_group("a regression")
    add("--response", "Y", "a column to regress on the angles")
    add("--response-unit", "U", "its unit, if it is an angle too", **either)
    add("--family", "F", "gaussian (default), binomial, poisson or gamma")
    add("--quantile", "Q", "such as 0.9, in place of the mean", type=float, dest="q")
    add("--exposure", "E", "a column of the effort, or the number of trials")

    group = parser.add_argument_group("the estimate")
    add(
        "--method",
        "M",
        "kde (default), q0, p0, p1, l0 or bernstein; with a response, linear (default), "
        "constant or quadratic; or a selector, for the default method",
    )
    add(
        "--kappa",
        "K",
        "a concentration, one per axis as in 20,50, Bernstein's order, or a selector such "
        "as auto, lcv, lscv, taylor or ste; with a response, cv or plugin",
    )
    add("--bandwidth", "H", "the smoothing of the --linear column", type=float)
    add("--by", "B", "a column of labels: fit each group, and compare them")
    add("--test", "", "add the tests that suit, and an activity level")

    group = parser.add_argument_group("output")
    add("--plot", "OUT", "save the figure as .png, .pdf or .svg", type=Path)
    add("--csv", "OUT", "save the curve and its 95%% band", type=Path)
    add("--json", "", "print the summary as JSON")

    group = parser.add_argument_group("only where a message asks for them")
    add("--sheet", "S", "a sheet's name, or its position from 0")
    add("--header", "LINE", "the header's line from 1; 0 for none", type=int)
    add("--separator", "S", "a character, 'tab' or 'space'")
    add("--decimal", "MARK", "'.' or ','")
    add("--encoding", "E", "such as cp1251")
    add("--form", "F", "number, hhmm, hhmmss, yyyymmdd, serial or unix")
    add("--dayfirst", "", "03/04 is in April", default=None)
    add("--monthfirst", "", "in March", action="store_false", dest="dayfirst", default=None)


def _name_or_number(text: str) -> str | float:
    try:
        return float(text)
    except ValueError:
        return text


def run(args: argparse.Namespace) -> None:
    """Fit, write the files asked for, and then print the summary."""
    from ..analysis.words import noting_warnings
    from ..io.writing import csv_bytes, write_together

    _check_outputs(args)
    source = sys.stdin.buffer if args.file == "-" else args.file
    contents = {}
    try:
        # A bar of progress is for a person; in a log it would bury any error.
        with redirect_stderr(sys.stderr if sys.stderr.isatty() else io.StringIO()):
            report = _recipe(args).run(source)
            report = report.tested() if args.test else report
        with noting_warnings() as notes:
            if args.plot:
                contents[args.plot] = report.picture(args.plot.suffix[1:].lower())
            if args.csv:
                contents[args.csv] = csv_bytes(report.curve())
    except (ValueError, TypeError) as error:
        raise ValueError(as_options(str(error))) from None
    except OSError as error:
        raise OSError(f"Cannot read {args.file}: {error.strerror}.") from None

    summary = report.summary()
    summary["warnings"] += [*notes, *_on_bearings(report, is_stated=bool(args.unit))]
    for facts in (summary, *summary["by"].values()):
        facts["warnings"] = [as_options(warning) for warning in facts["warnings"]]
    write_together(contents)

    if args.json:
        print(json.dumps(summary, indent=2, allow_nan=False))
        return
    for line in [*str(report).split("\n"), *(f"warning  {w}" for w in summary["warnings"])]:
        print(_printable(line))


def _recipe(args: argparse.Namespace) -> "Recipe":
    from ..analysis import Recipe
    from ..io.cells.reading import parse_codes

    reading = {name: getattr(args, name) for name in _PASSED_ON}
    reading["unit"] = args.unit[0] if args.unit and len(args.unit) == 1 else args.unit
    reading |= {"axial": args.axial, "missing": parse_codes(args.missing or [])}
    reading |= {"sun": args.sun} | ({"groups": False} if args.independent else {})
    if args.components:
        reading["components"] = "towards" if args.towards else "from"
    elif args.towards:
        raise ValueError(
            "--towards says which way components point. Give --components too."
        )
    columns = [*(args.components or ()), *(args.column or ())]
    method, kappa = args.method, _smoothing(args.kappa)
    options = {name: getattr(args, name) for name in ("family", "q", "bandwidth")}
    options = {name: value for name, value in options.items() if value is not None}
    usual = Recipe(reading=reading, options=options).estimator
    if (name := str(method).lower()) in ("auto", *usual.selectors):
        if kappa is not None:
            raise ValueError(f"--method {method} chooses kappa, so leave out --kappa.")
        method, kappa = None, name
    return Recipe(columns, reading, method, kappa, args.resolution, options)


def _on_bearings(report: "Report", is_stated: bool) -> list[str]:
    """Degrees are drawn as in mathematics, which is not how a map shows bearings."""
    from ..io.notation.labels import names_a_bearing

    name, angles = str(report.reading.columns[0]), report.reading.angles
    may_be_one = names_a_bearing(name, perhaps=not is_stated)
    if angles.dimension > 1 or angles.unit.name != "degrees" or not may_be_one:
        return []
    return [
        f"Column {name!r} is drawn with 0° on the right, anticlockwise. If it holds "
        "bearings, pass unit='compass' to put north at the top."
    ]


def _smoothing(text: str | None) -> Any:
    """What --kappa gives: a number, one for each axis, or a selector's name."""
    try:
        numbers = [float(part) for part in (text or "").split(",")]
    except ValueError:
        return text
    return numbers[0] if len(numbers) == 1 else numbers


def _check_outputs(args: argparse.Namespace) -> None:
    """Refuse, before any work is done, outputs that would fail or overwrite each other."""
    from ..io.writing import check_writable

    taken = {"the input file": Path(args.file).expanduser().resolve()}
    for option, path in (("--plot", args.plot), ("--csv", args.csv)):
        if path is None:
            continue
        target = check_writable(path)
        for what, other in taken.items():
            both_exist = target.exists() and other.exists()
            if target == other or (both_exist and target.samefile(other)):
                raise ValueError(f"{option} {path} is {what}. Choose another name.")
        taken[f"also the {option} file"] = target
    if args.plot and args.plot.suffix[1:].lower() not in PICTURE_KINDS:
        raise ValueError(
            f"--plot {args.plot} must end in one of .{', .'.join(PICTURE_KINDS)}."
        )


def as_options(message: str) -> str:
    """A message whose advice is in Python's keywords, with options in their place.

    Examples
    --------
    >>> from circkit.cli.fit import as_options
    >>> as_options("Pass missing=[0, 990], or unit='hours'.")
    "Pass --missing 0 990, or --unit 'hours'."
    """
    from ..analysis.words import reword

    def say(verb: str, keyword: str, value: str) -> str:
        name = {"q": "quantile"}.get(keyword, keyword.replace("_", "-"))
        option = _FLAGS.get((keyword, value), f"--{name} {value}")
        return f"{verb} {option}".strip()

    return reword(message.replace("Give kappa as", "Give kappa= as"), say)


def _printable(line: str) -> str:
    """A line with no control code from a column's name."""
    return "".join(letter if letter.isprintable() else "?" for letter in line)
