"""One small table, saved in each of the ways in which people save tables."""

import datetime
import gzip
import io
import warnings
import zipfile

import numpy as np
import openpyxl
import pytest

import circkit as ck
from circkit.io.text import SIZE_LIMIT

HEADER = ["site", "direction", "speed"]
ROWS = [
    ["Zürich", "350.5", "1.25"],
    ["São Paulo", "10", "4.5"],
    ["Oslo", "-22.25", "0"],
    ["Oslo", "181.0", "12.75"],
    ["Cork", "95.125", "3"],
]
DIRECTIONS = [350.5, 10, -22.25, 181, 95.125]


def text(separator=",", header=HEADER, cell=str):
    rows = [header, *ROWS] if header else ROWS
    return "".join(separator.join(map(cell, row)) + "\n" for row in rows)


def with_commas(cell):
    return cell.replace(".", ",")


def quoted(cell):
    return f'"{cell}"'


def below_header(line):
    return text().replace("\n", f"\n{line}\n", 1)


PROSE = "Mast 7, wind at 10 m\nDirections are in degrees; 360 = north, 90 = east.\n\n"
FORMS = {
    "clean": text(),
    "tabs": text("\t"),
    "semicolons": text(";"),
    "bars": text("|"),
    "spaces": text("  ", cell=lambda cell: cell.replace(" ", "_")),
    "spaces and quotes": text(" ", cell=quoted),
    "fixed width": text("", cell=lambda cell: cell.ljust(12)),
    "decimal commas": text(";", cell=with_commas),
    "decimal commas and tabs": text("\t", cell=with_commas),
    "quoted decimal commas": text(cell=lambda cell: quoted(with_commas(cell))),
    "quoted numbers": text(cell=quoted),
    "padded cells": text(" , "),
    "separator at the end": text().replace("\n", ",\n"),
    "note for Excel": "sep=;\n" + text(";"),
    "title": "Wind survey 2024\n" + text(),
    "title in a spreadsheet": "Wind survey 2024,,\n,,\n" + text(),
    "prose": PROSE + text(),
    "details above": "Station,260\nLatitude,52.1\nExported,2024-01-31\n\n" + text(),
    "comments": "# made by a logger\n# version 2, 2024\n" + text(),
    "header behind #": PROSE + "# " + text(),
    "quoted header behind #": text(header=["#site", "#direction", "speed"], cell=quoted),
    "units row": below_header(",deg,m/s"),
    "units row behind #": below_header("#-,degT,m/s"),
    "units row of dashes": below_header(",-,-"),
    "blank rows": text().replace("\n", "\n\n"),
    "rows of separators": text().replace("Oslo,181", ",,\nOslo,181") + ",,\n,,\n",
    "footer": text() + "\nSource: the harbour master, 2024\n",
    "totals": text() + "Total,614.375,21.5\n",
    "statistics": text() + "\nMean,122.9,4.3\nMax,350.5,12.75\n",
    "end mark": text() + "END\n",
    "header repeated": text().replace("Cork", "site,direction,speed\nCork"),
    "stray spaces in names": text(header=[" site", "  direction ", "speed "]),
    "letter case in names": text(header=["SITE", "Direction", "Speed"]),
    "unit in the name": text(header=["site", "Direction (°)", "Speed [m/s]"]),
    "no final line end": text().rstrip(),
    "line break in a cell": text().replace("São Paulo", '"São\nPaulo"'),
    "JSON in a cell": text().replace("Cork", '"{""a"": [1, 2]}"'),
    "typographic minus": text().replace("-", "−"),
}
LINE_ENDS = pytest.mark.parametrize("end", ["\n", "\r\n", "\r"], ids=["LF", "CRLF", "CR"])


@LINE_ENDS
@pytest.mark.parametrize("form", FORMS)
def test_each_form_reads_as_the_clean_file_does(form, end):
    content = FORMS[form].replace("\n", end).encode()
    reading = ck.io.read_columns(content, "direction", unit="degrees", response="speed")
    assert reading.angles.values.tolist() == DIRECTIONS
    assert reading.response.tolist() == [1.25, 4.5, 0, 12.75, 3]
    assert reading.angles.dropped == 0
    # With no name to look for, the header must be found from the file alone.
    assert ck.read_table(content).iloc[:, 1].tolist() == DIRECTIONS


@LINE_ENDS
@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_no_header(separator, end):
    content = text(separator, header=None).replace("\n", end).encode()
    assert ck.read_angles(content, 1, unit="degrees").values.tolist() == DIRECTIONS
    with pytest.raises(ValueError, match="no header was found"):
        ck.read_angles(content, "direction", unit="degrees")


@LINE_ENDS
@pytest.mark.parametrize(
    "encoding",
    ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "latin-1"],
)
def test_encodings(encoding, end):
    table = ck.read_table(text().replace("\n", end).encode(encoding))
    assert list(table.columns) == HEADER
    assert table["site"].tolist() == [row[0] for row in ROWS]
    assert table["direction"].tolist() == DIRECTIONS


@LINE_ENDS
@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1250", "směr větru"),
        ("cp1251", "направление"),
        ("gbk", "风向"),
        ("cp932", "風向"),
        ("cp850", "dirección"),
        ("mac_roman", "dirección"),
    ],
)
def test_a_code_page_is_found_from_the_column_asked_for(encoding, name, end):
    content = f"id;{name}\n1;45°\n2;90°\n".replace("\n", end).encode(encoding)
    assert ck.read_angles(content, name).values.tolist() == [45, 90]


def test_an_unknown_code_page_is_reported_and_can_be_stated():
    content = "город,dir\nМосква,10\n".encode("cp1251")
    with pytest.warns(ck.CircularWarning, match="encoding="):
        assert ck.read_table(content)["dir"].tolist() == [10]
    assert ck.read_table(content, encoding="cp1251")["город"].tolist() == ["Москва"]


def test_paths_open_files_and_archives(tmp_path):
    path = tmp_path / "wind (copy 2).CSV"
    path.write_bytes(content := text().encode())
    with zipfile.ZipFile(tmp_path / "wind.zip", "w") as archive:
        archive.write(path, "wind.csv")
    with path.open("rb") as binary, path.open(encoding="utf-8") as decoded:
        sources = [path, str(path), binary, decoded, io.StringIO(text()), content]
        for each in [*sources, gzip.compress(content), tmp_path / "wind.zip"]:
            assert ck.read_table(each)["direction"].tolist() == DIRECTIONS


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        for row in rows:
            page.append(row)
    book.save(file)
    return file.getvalue()


def test_a_workbook_with_notes_a_title_margins_and_a_total():
    rows = [[None, site, float(angle), float(speed)] for site, angle, speed in ROWS]
    table = [["Survey"], [], [None, *HEADER], [None, None, "deg", "m/s"], *rows]
    content = workbook(notes=[["Read me"]], wind=[*table, [None, "Total", 614.4, 21.5]])
    assert ck.io.sheet_names(content) == ["notes", "wind"]
    for sheet in (None, "Wind", 1):
        assert (
            ck.read_angles(content, "direction", sheet=sheet).values.tolist() == DIRECTIONS
        )
    with pytest.raises(ValueError, match="Its sheets are 'notes', 'wind'"):
        ck.read_table(content, sheet="rain")


def test_a_second_sheet_with_a_table_is_mentioned():
    content = workbook(May=[["dir"], [10]], June=[["dir"], [20]])
    with pytest.warns(ck.CircularWarning, match="Read sheet 'May'.*'June'"):
        assert ck.read_table(content)["dir"].tolist() == [10]


def test_a_workbooks_own_times():
    moment = datetime.datetime(2024, 1, 3, 18, 45)
    row = [moment, moment.time(), datetime.timedelta(hours=18.75), "6:45 pm"]
    content = workbook(times=[["a", "b", "c", "d"], row, row])
    assert (
        ck.read_angles(content, [0, 1, 2, 3], unit="hours").values[0].tolist()
        == [18.75] * 4
    )
    assert ck.read_angles(content, "a", unit="week").values[0] == 2 + 18.75 / 24


STATION = """SOURCE: A WEATHER SERVICE (AWS)
Note: stations move, so these series are not homogeneous, and 1.5 m is nominal.

HH        = time (UT; 12 UT = 13 MET), in 1, 2, 3 ...
DD        = direction (360=north, 90=east, 180=south, 0=calm 990=variable)

# STN,YYYYMMDD,   HH,   DD,   FH, T10N

  260,20000801,    1,  170,   10,
  260,20000801,    2,    0,    0,
  260,20000801,    3,  990,   10,  121
  260,20000801,    4,  190,   20,
"""
BUOY = """#YY  MM DD hh mm WVHT SwD  STEEPNESS MWD
#yr  mo dy hr mn    m  -       -     degT
2022 06 05 12 40  0.5   E        N/A 100
2022 06 05 11 40   MM  MM      SWELL -99
2022 06 05 10 40  0.5 ESE VERY_STEEP  80
"""
FAULTS = (
    "# Faults, after a survey of 1979\n#Strike\tDip\tRake\n005\t61S\t62W\n175\t58N\t74E\n"
)
CAMERA = """id,timestamp,exif
a1,2022-01-10T23:30:00+01:00,"{""ISO"":640,""Make"":""X""}"
b2,2022-07-10T00:30:00+02:00,
"""
TRAJECTORY = """# Made by a simulation, 2021
@    title "Ramachandran Plot"
@    xaxis  label "Phi"
@    yaxis  label "Psi"
@TYPE xy
@ s0 symbol size 0.4
-60.5  140  GLY-33
-70.5  150  LEU-34
"""


@LINE_ENDS
@pytest.mark.parametrize(
    ("content", "column", "options", "n", "dropped", "mean"),
    [
        (STATION, "DD", {"unit": "compass", "missing": [0, 990]}, 2, 2, 180),
        (BUOY, "MWD", {"missing": [-99]}, 2, 1, 90),
        (BUOY, "SwD", {"missing": ["MM"]}, 2, 1, 101.25),
        (FAULTS, "Strike", {"unit": "compass", "axial": True}, 2, 0, 0),
        (CAMERA, "timestamp", {"unit": "hours"}, 2, 0, 0),
        (TRAJECTORY, [0, 1], {"unit": "degrees"}, 2, 0, [-65.5, 145]),
        (TRAJECTORY, ["phi", "psi"], {"unit": "degrees"}, 2, 0, [-65.5, 145]),
    ],
    ids=["station", "buoy", "letters", "faults", "camera", "xvg", "xvg by label"],
)
def test_files_from_the_field(content, column, options, n, dropped, mean, end):
    angles = ck.read_angles(content.replace("\n", end).encode(), column, **options)
    assert (len(angles), angles.dropped) == (n, dropped)
    period = angles.units[0].period
    gap = (angles.mean() - np.array(mean) + period / 2) % period - period / 2
    assert gap == pytest.approx(0, abs=1e-9)


def test_names_that_differ_only_in_case_stay_apart():
    assert ck.read_angles(BUOY.encode(), "mm", unit="degrees").values[0] == 40
    with pytest.raises(ValueError, match=r"ambiguous.*'MM', 'mm'"):
        ck.read_angles(BUOY.encode(), "Mm", unit="degrees")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"site,direction\n", "Found no rows"),
        (b"%PDF-1.7", "is a PDF"),
        (b"\xd0\xcf\x11\xe0\xa1", "not a readable .xlsx, .xls or .ods workbook"),
        (b'[{"direction": 10}]', "JSON"),
        (bytes(range(9)) * 50, "not a text file"),
        (b"PK\x03\x04 and no more", "damaged"),
        (gzip.compress(text().encode(), mtime=0)[:-20], "damaged"),
        (b"a,b\n1,2\n3,4,5\n6,7\n", "Line 3 .* 3 cells"),
    ],
)
def test_what_is_no_table_is_refused_with_the_cause(content, message):
    with pytest.raises(ValueError, match=message):
        ck.read_table(content)


def test_a_file_over_the_limit_is_refused_unread(tmp_path, monkeypatch):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(SIZE_LIMIT + 1)  # a hole, which takes no room on the disk
    with pytest.raises(ValueError, match="size limit of 1,000 MB"):
        ck.read_table(tmp_path / "huge.csv")
    monkeypatch.setattr("circkit.io.text.SIZE_LIMIT", 10_000)
    with pytest.raises(ValueError, match="size limit"):
        ck.read_table(gzip.compress(b"10\n" * 10_000))


def test_a_file_cut_off_anywhere_never_crashes():
    content = (PROSE + text(";", cell=with_commas)).encode()
    for length in range(len(content)):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ck.CircularWarning)
            try:
                values = ck.read_angles(
                    content[:length], "direction", unit="degrees"
                ).values
            except ValueError as error:
                assert type(error) is ValueError and str(error).endswith(".")
            else:
                assert values[:-1].tolist() == DIRECTIONS[: len(values) - 1]
