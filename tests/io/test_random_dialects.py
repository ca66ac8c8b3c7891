"""Tables written in random dialects come back as they were."""

import csv
import io
import warnings

import numpy as np
import pandas as pd
import pytest

import circkit as ck
from circkit.io.table import lines

TITLES = [
    "Survey 2024",
    "Wind at mast 7, 10 m above ground; see the notes.",
    "# logger 3.1",
    "Exported: 2024-01-31 10:15",
]
FOOTERS = ["", "\nSource: the harbour master, 2024", "# end of data", "\n\n"]
SITES = ["Zürich", "Oslo", "St. John's", 'the "Pit"', "a, b; c", "B12"]
POINTS = ["N", "NE", "E", "SE", "S", "SW", "W", "NW"]


def pick(rng, options):
    return options[rng.integers(len(options))]


def random_angles(rng, n, number):
    """A unit, some angles in it, and the cells that stand for them."""
    degrees, minutes = rng.integers(0, 360, n), rng.integers(0, 1440, n)
    hour, minute = np.divmod(minutes, 60)
    clock = list(zip(hour, minute, strict=True))
    fine = rng.uniform(-180, 180, n).round(2)
    return pick(
        rng,
        [
            ("degrees", fine, [number(x) for x in fine]),
            ("degrees", fine, [number(x) + "°" for x in fine]),
            ("compass", degrees, [f"{x:03}" for x in degrees]),
            ("compass", degrees // 45 * 45, [POINTS[x // 45] for x in degrees]),
            ("compass", degrees % 90 + 180, [f"S{x % 90}W" for x in degrees]),
            ("degrees", minutes / 60, [f"{d}°{m}'00\"" for d, m in clock]),
            ("hours", minutes / 60, [f"{h}:{m:02}" for h, m in clock]),
            ("hours", minutes / 60, [f"2024-03-09 {h:02}:{m:02}:00" for h, m in clock]),
            (
                "hours",
                minutes / 60,
                [f"{h % 12 or 12}:{m:02} {'ap'[h // 12]}m" for h, m in clock],
            ),
        ],
    )


def random_file(rng, n):
    """A file's content, the column and unit to ask for, and the angles that it holds."""
    separator = pick(rng, [",", ";", "\t", "|", " "])
    decimal = pick(rng, ".,")

    def number(x):
        return f"{x:.2f}".replace(".", decimal)

    unit, angles, cells = random_angles(rng, n, number)
    missing = (rng.random(n) < pick(rng, [0, 0.1])) & (np.arange(n) > 0)
    mark = pick(rng, ["NA", "n/a", "NaN", "#N/A"])
    columns = {"angle": np.where(missing, mark, cells).tolist()}
    others = {
        "site": rng.choice(SITES, n).tolist(),
        "speed": [number(x) for x in rng.gamma(2, 3, n)],
        "count": rng.integers(0, 99, n).tolist(),
    }
    columns |= {name: cells for name, cells in others.items() if rng.random() < 0.7}
    names = rng.permutation(list(columns)).tolist()
    rows = list(zip(*(columns[name] for name in names), strict=True))
    for _ in range(pick(rng, [0, 0, 2])):
        rows.insert(rng.integers(1, len(rows) + 1), ())

    file = io.StringIO()
    quoting = pick(rng, [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    writer = csv.writer(file, delimiter=separator, quoting=quoting, lineterminator="\n")
    has_header = rng.random() < 0.8 or len(names) == 1
    if has_header:
        for title in rng.choice(TITLES, rng.integers(3), replace=False):
            file.write(title + pick(rng, ["\n", "\n\n"]))
        file.write(pick(rng, ["", "", "#", "# "]))
        writer.writerow(map(pick(rng, [str, str.upper, str.title]), names))
    writer.writerows(rows)
    file.write(pick(rng, FOOTERS))

    content = file.getvalue().replace("\n", pick(rng, ["\n", "\r\n", "\r"]))
    encoding = pick(rng, ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
    column = "angle" if has_header else names.index("angle")
    return content.encode(encoding), column, unit, angles[~missing]


def check(seed, n):
    rng = np.random.default_rng(seed)
    content, column, unit, expected = random_file(rng, n)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"Dropped \d+ of [\d,]+ rows: \d+ missing\.$")
        angles = ck.read_angles(content, column, unit=unit)
    assert angles.values == pytest.approx(expected), (seed, content[:400])
    assert angles.dropped == n - len(expected), (seed, content[:400])


@pytest.mark.parametrize("n", [3, 8, 40])
def test_short_tables(n):
    for seed in range(60):
        check([seed, n], n)


def test_long_tables():
    for seed in range(8):
        check([seed], 1100)


@pytest.mark.parametrize(
    "late_line",
    [
        "Oslo,10.5,13:05",
        "Oslo ,NA, 13:05 ",
        "Oslo,45°,",
        "Oslo,oops,13:05",
        '"Oslo,\nNorway",10.5,13:05',
        "Oslo",
        "",
        "# serviced",
        "site,dir,time",
    ],
)
def test_the_fast_parser_agrees_with_the_careful_one(late_line, monkeypatch):
    rows = [f"New York,{i % 360}.5,{i % 24}:00" for i in range(1100)]
    rows[1050] = late_line
    content = "\n".join(["Title", "site,dir,time", *rows, "", "Source: us"]).encode()
    fast = ck.read_table(content)
    monkeypatch.setattr(lines, "_read_regular", lambda *_: None)
    careful = ck.read_table(content)
    pd.testing.assert_frame_equal(fast.fillna(np.nan), careful.fillna(np.nan))
    assert fast.attrs == careful.attrs


def test_a_bad_cell_far_down_a_long_file_is_named_with_its_line():
    rows = ["dir,speed", *["10,1"] * 5000, "1O,1", "20,1"]
    with pytest.warns(ck.CircularWarning, match=r"'1O' \(line 5002\)"):
        ck.read_angles("\n".join(rows).encode(), "dir", unit="degrees")
