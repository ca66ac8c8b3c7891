"""Angles as people write them, and the messages where a cell could mean two things."""

import numpy as np
import pandas as pd
import pytest

import circkit as ck


def column(*cells, name="x", end="\n"):
    rows = (f"{i};{cell}" for i, cell in enumerate(cells))
    return end.join([f"id;{name}", *rows, ""]).encode()


def read(*cells, **options):
    return ck.read_angles(column(*cells), "x", **options)


DMS = 12 + 30 / 60 + 15 / 3600
WRITTEN = {
    "degrees": {
        **dict.fromkeys(["45°", "45 °", "45º", "45 deg", "45 degrees", "45 degs"], 45),
        **dict.fromkeys(["12°30'15\"", "12° 30′ 15″", "12d30m15s", "12 30 15"], DMS),
        "12 deg 30 min 15 secs": DMS,
        "-12°30'15\"": -DMS,
        "-0°30'": -0.5,
        "12°30'W": -12.5,
        "123:30:00": 123.5,
        "45,5°": 45.5,
        "４５": 45,
        "4.5e1": 45,
    },
    "compass": {
        **{"N": 0, "nne": 22.5, "WSW": 247.5, "north-east": 45, "NbE": 11.25},
        **{"N45E": 45, "S30E": 150, "S 30° W": 210, "n10w": 350, "N45°30'E": 45.5},
        **{"045": 45, "090°T": 90, "N120": 120},
    },
    "radians": {"1.5 rad": 1.5, "180°": np.pi},
    "hours": {
        **dict.fromkeys(["13:05", "1:05 pm", "1:05PM", "1.05 p.m.", "13h05"], 13 + 5 / 60),
        **dict.fromkeys(["1305", "1305 hrs", "1305Z"], 13 + 5 / 60),
        **dict.fromkeys(["24:00", "12:00 am", "2400", "midnight"], 0),
        **{"12:30 pm": 12.5, "0015": 0.25, "06:00:36": 6.01, "13.5": 13.5},
        "2022-01-10T23:30+01:00": 23.5,
        "2022-07-10T00:30:00.000-0400": 0.5,
        "2020:05:30 04:30:00": 4.5,
        "3/4/2020 4:30 PM": 16.5,
        "Sat, 30 May 2020 04:30:00 GMT": 4.5,
        "Sat May 30 04:30:00 2020": 4.5,
        "30MAY2020:04:30:00": 4.5,
        "202005300430": 4.5,
    },
    "week": {"2024-01-01": 0, "2024-01-07 12:00": 6.5, "Tuesday": 1, "Sun 06:00": 6.25},
    "year": {
        **dict.fromkeys(["2023-02-13", "13/02/2023", "2/13/23", "13.02.2023"], 43),
        **dict.fromkeys(["13 Feb 2023", "February 13, 2023", "20230213"], 43),
        "2023-01-01T12:00": 0.5,
    },
}


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"], ids=["LF", "CRLF", "CR"])
@pytest.mark.parametrize("unit", WRITTEN)
def test_each_way_of_writing_an_angle(unit, end):
    for cell, value in WRITTEN[unit].items():
        alone = f"x{end}{cell}{end}{cell}{end}".encode()
        for content in (column(cell, cell, end=end), alone):
            angles = ck.read_angles(content, "x", unit=unit)
            assert angles.values == pytest.approx([value, value]), content


@pytest.mark.parametrize(
    ("content", "unit"),
    [
        (column("NNE"), "compass"),
        (column("45°"), "degrees"),
        (column("2 rad"), "radians"),
        (column("13:05"), "hours"),
        (column("45", name="dir_deg"), "degrees"),
        (column("degT", "45").replace(b"0;", b";"), "compass"),
    ],
)
def test_a_unit_that_the_file_shows_need_not_be_given(content, unit):
    assert ck.read_angles(content, 1).unit.name == unit


@pytest.mark.parametrize(
    ("cells", "form", "hours"),
    [(["0.25", "0.75"], "serial", [6, 18]), (["45000.25"], "serial", [6])],
)
def test_spreadsheet_times_are_read_with_a_note_until_the_form_is_stated(
    cells, form, hours
):
    with pytest.warns(ck.CircularWarning, match=f"form='{form}'"):
        assert read(*cells, unit="hours").values == pytest.approx(hours)
    assert read(*cells, unit="hours", form=form).values == pytest.approx(hours)


def test_small_decimal_hours_can_be_told_from_fractions_of_a_day():
    assert read("0.25", "0.75", unit="hours", form="number").values.tolist() == [0.25, 0.75]


@pytest.mark.parametrize(
    "mark", ["", "NA", "n/a", "NaN", "null", "-", "?", "MM", "#N/A", "#DIV/0!", "***"]
)
def test_marks_for_a_missing_value(mark):
    contents = [column(10, mark, 20)] + [f"x\n{mark}\n10\n20\n".encode()] * bool(mark)
    for content in contents:
        with pytest.warns(ck.CircularWarning, match="Dropped 1 of 3 rows: 1 missing"):
            assert ck.read_angles(content, "x", unit="degrees").values.tolist() == [10, 20]


def test_declared_codes():
    for missing in ([0, 990], ["0", "990.0"], {"X": [0, 990]}):
        wind = read(170, 190, 0, 990, unit="compass", missing=missing)
        assert (len(wind), wind.dropped, wind.mean()) == (2, 2, pytest.approx(180))


@pytest.mark.parametrize("code", [990, -999, -99, -1])
def test_an_undeclared_code_is_flagged(code):
    with pytest.warns(ck.CircularWarning, match=rf"{code} \(line 4\).*missing=\[{code}\]"):
        read(170, 190, code, unit="compass")


def test_every_dropped_row_is_accounted_for():
    cells = [10, "calm", "NA", 990, "inf", "about 40", *range(30)]
    content = b"Mast 7\n\n" + column(*cells).replace(b"\n3;", b"\n\n# serviced\n3;")
    with pytest.warns(
        ck.CircularWarning, match=r"'inf' \(line 10\), 'about 40' \(line 11\)"
    ):
        reading = ck.io.read_columns(content, "x", unit="compass", missing=990)
    assert reading.report() == (
        "31 rows read, 5 dropped "
        "(1 missing, 1 calm or variable, 1 declared missing, 2 unreadable)"
    )


@pytest.mark.parametrize("cell", ["35:00", "10:61", "2023-02-30 10:00", "13:00 am"])
def test_an_impossible_time_is_named(cell):
    with pytest.warns(ck.CircularWarning, match=rf"'{cell}' \(line 3\)"):
        assert read("10:00", cell, unit="hours").dropped == 1


def test_a_bad_last_cell_is_no_footer():
    with pytest.warns(ck.CircularWarning, match=r"'about 40 deg' \(line 4\)"):
        ck.read_angles(b"dir\n5\n20\nabout 40 deg\n", unit="degrees")
    assert len(ck.read_angles(b"leg,dir\nStart,10\nEnd,40\n", unit="degrees")) == 2


def test_pairs_stay_paired():
    content = b"phi,psi\nNaN,150\n-60,-45\n-120,130\n60,NaN\n"
    with pytest.warns(ck.CircularWarning, match="Dropped 2 of 4"):
        pairs = ck.read_angles(content, ["phi", "psi"], unit="degrees")
    assert pairs.values.tolist() == [[-60, -45], [-120, 130]]


@pytest.mark.parametrize(
    ("cells", "options", "message"),
    [
        ([10, 200], {}, "does not state its unit. Choose unit='degrees'"),
        (["03/04/2024"], {"unit": "year"}, r"line 2.*day/month or month/day.*dayfirst"),
        (["13/04/2024", "04/13/2024"], {"unit": "year"}, "mixes day-first"),
        (["2024-01-31"], {"unit": "hours"}, "no time of day.*unit='year' or unit='week'"),
        (["13:05"], {"unit": "degrees"}, "cannot be read as degrees. Use unit='hours'"),
        (["NNE"], {"unit": "hours"}, "not hours"),
        (["NO", "O", "SO", "N"], {}, "O, which is east in German and west in French"),
        (["up", "in", "out", "N"], {}, r"3 cells that cannot be read.*'up' \(line 2\)"),
        ([990], {"unit": "compass", "missing": 990}, "No row has a value"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_refused_with_the_choices(cells, options, message):
    with pytest.raises(ValueError, match=message):
        read(*cells, **options)


def test_the_order_of_day_and_month():
    assert read("03/04/2023", unit="year", dayfirst=True).values[0] == 92
    assert read("03/04/2023", unit="year", dayfirst=False).values[0] == 62
    assert read("03/04/2023", "13/04/2023", unit="year").values[0] == 92


def test_the_choice_of_column():
    content = b"site,direction,speed\nOslo,10,3\n"
    with pytest.raises(ValueError, match="any of 'direction', 'speed'"):
        ck.read_angles(content, unit="degrees")
    with pytest.raises(ValueError, match="Did you mean 'direction'"):
        ck.read_angles(content, "directon", unit="degrees")
    with pytest.raises(ValueError, match="positions run from 0 to 2"):
        ck.read_angles(content, 3, unit="degrees")
    with pytest.warns(ck.CircularWarning, match="More than one column is named 'a'"):
        ck.read_angles(b"a,a\n1,2\n", "a", unit="degrees")


def test_a_comma_that_may_be_a_separator_or_a_decimal_mark():
    content = b"12,5\n200,25\n"
    with pytest.warns(ck.CircularWarning, match="read as two columns.*decimal=','"):
        ck.read_angles(content, 0, unit="degrees")
    assert ck.read_angles(content, unit="degrees", decimal=",").values.tolist() == [
        12.5,
        200.25,
    ]
    assert ck.read_angles(content, [0, 1], unit="degrees").values[0].tolist() == [12, 5]


@pytest.mark.parametrize(("mark", "decimal"), [(".", ","), (",", ".")])
def test_a_mark_that_may_stand_for_thousands(mark, decimal):
    content = f"dir\tp\n10\t1{mark}006\n20\t998\n30\t994\n".encode()
    options = {"unit": "degrees", "response": "p"}
    with pytest.raises((ValueError, ck.CircularWarning), match=r"line 2.*thousands"):
        ck.io.read_columns(content, "dir", **options)
    reading = ck.io.read_columns(content, "dir", decimal=decimal, **options)
    assert reading.response.tolist() == [1006, 998, 994]


def test_a_code_for_calm_does_not_drop_a_response_of_zero():
    content = b"dir,t\n0,5\n10,0\n20,-999\n30,7\n"
    reading = ck.io.read_columns(
        content, "dir", unit="compass", response="t", missing=[0, -999]
    )
    assert reading.response.tolist() == [0, 7]


def test_a_data_frame_from_elsewhere_is_read_by_its_local_clock():
    times = pd.to_datetime(["2022-01-10 23:30", "2022-07-10 00:30"]).tz_localize("CET")
    angles = ck.io.extract(pd.DataFrame({"t": times}), unit="hours").angles
    assert angles.values.tolist() == [23.5, 0.5]
