"""Files in the forms of real exports, and others of each kind: none is misread."""

import bz2
import contextlib
import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import circkit as ck

EXPORTS = Path(__file__).with_name("exports")


def warning(pattern):
    if pattern is None:
        return contextlib.nullcontext()  # and any warning is an error
    return pytest.warns(ck.CircularWarning, match=pattern)


def table(*lines):
    return "\n".join([*lines, ""]).encode()


def column(name, cells):
    return table(f"id;{name}", *(f"{i};{cell}" for i, cell in enumerate(cells)))


COMPASS, HOURS, YEAR = ({"unit": name} for name in ("compass", "hours", "year"))


@pytest.mark.parametrize(
    ("file", "name", "options", "n", "mean", "note"),
    [
        ("tens_of_degrees.csv", "Wind Dir", {}, 12, 262.38, None),
        ("tens_of_degrees.csv", "Wind Dir", COMPASS, 12, 262.38, None),
        (
            "sector_index.csv",
            "wind_dir",
            COMPASS,
            16,
            10.879,
            "sliver.*16 sectors.*unit=16",
        ),
        ("sector_index.csv", "wind_dir", {"unit": 16}, 16, 11.747, None),
        ("month_numbers.csv", "month", {}, 12, 0.736, None),
        ("month_numbers.csv", "month", YEAR, 12, 0.736, "1 is January"),
        ("month_names.csv", "month", {}, 5, 0.615, None),
        ("month_names.csv", "month", YEAR, 5, 0.615, "1 is January"),
        ("calms.csv", "wd", COMPASS | {"missing": {"ws": 0}}, 80, 225.30, None),
        ("dotted_clock.csv", "time", HOURS | {"form": "hhmm"}, 12, 7.819, None),
        ("dotted_clock.csv", "time", HOURS, 12, 7.819, "7.45 is 07:45"),
        ("two_row_header.csv", "Clock", {"response": "O3 - ppb"}, 12, 11.5, None),
        ("a_p_clock.csv", "time", {}, 4, 0, None),
        ("past_24.csv", "time", {}, 4, 0, None),
        ("packed_wind.csv", "WND", COMPASS | {"missing": 999}, 3, 219.68, "packs several"),
        ("r_row_names.csv", "dir", COMPASS, 3, 219.68, None),
        ("german_points.csv", "dir", {}, 117, 239.27, None),
        ("workbook.ods", "dir", COMPASS, 3, 219.68, None),
        ("workbook.xls", "dir", COMPASS, 3, 219.68, None),
        ("header_changes.csv", "dir", COMPASS, 6, 212.5, None),
        ("hour_minute.csv", "hour", HOURS, 8, 7.1026, "joined with 'minute'"),
        ("hour_minute.csv", ["hour", "minute"], HOURS, 8, 7.1026, None),
        ("day_of_year.csv", "doy", YEAR, 6, 99, None),
        ("day_of_year.csv", "date", YEAR, 6, 99, None),
        ("touching_columns.txt", "PHI", {"unit": "degrees"}, 6, -91.39, None),
    ],
)
def test_an_export_gives_its_known_mean(file, name, options, n, mean, note):
    with warning(note):
        angles = ck.io.read_columns(EXPORTS / file, name, **options).angles
    period = angles.unit.period
    assert len(angles) == n
    assert (angles.mean() - mean + period / 2) % period == pytest.approx(
        period / 2, abs=6e-3
    )


def test_360_among_signed_angles_is_named_as_a_code():
    file, options = EXPORTS / "undefined_360.csv", {"unit": "degrees"}
    with warning(r"360 among signed angles.*line 2.*missing=\[360\]"):
        ck.read_angles(file, ["phi", "psi"], **options)
    pairs = ck.read_angles(file, ["phi", "psi"], missing=360, **options)
    assert (len(pairs), *pairs.mean().round(2)) == (12, -69.45, -35.31)


@pytest.mark.parametrize(
    ("name", "cell", "unit", "value"),
    [
        ("Dir (tens of degrees)", 27, "degrees", 270),
        ("dir (0.1 deg)", 2705, "degrees", 270.5),
        ("Azimuth (gon)", 300, "compass", 270),
        ("angle_gradians", 100, "degrees", 90),
        ("bearing (mils)", 4800, "compass", 270),
        ("phase (cycles)", 0.25, "degrees", 90),
        ("WindDeg", 45, "degrees", 45),
        ("dir (16 sectors)", 12, "compass", 270),
        ("sector (0-7)", 6, "compass", 270),
        ("minutes after midnight", 810, "hours", 13.5),
        ("Time (min)", 130, "hours", 130 / 60),
        ("seconds_since_midnight", 48600, "hours", 13.5),
        ("time (hh.mm)", 13.3, "hours", 13.5),
        ("MinuteOfDay", 420, "hours", 7),
        ("Start (min)", 420, "hours", 7),
        ("time (s)", 1800, "hours", 0.5),
        ("dir (10s of degrees true)", 27, "degrees", 270),
        ("DOY_first_flower", 32, "year", 31),
        ("Day of year (1-366)", 32, "year", 31),
        ("week_of_year", 2, "year", 10.5),
        ("Month (1-12)", 3, "months", 3),
        ("wd_10_deg", 270, "compass", 270),
        ("Richtung (Grad)", 270, "degrees", 270),
        ("Julian day", 32, "year", 31),
        ("DayOfYear", 1, "year", 0),
        ("Monat", 3, "months", 3),
    ],
)
def test_a_header_that_states_its_scale_is_believed(name, cell, unit, value):
    content = column(name, [cell, cell])
    for options in ({}, {"unit": unit}):
        angles = ck.read_angles(content, name, **options)
        assert (angles.unit.name, angles.values[0]) == (unit, pytest.approx(value))
    assert ck.read_angles(content, name, unit=10**6).values[0] == cell


@pytest.mark.parametrize(
    ("name", "cell", "value"),
    [
        ("x (deg*10)", 2700, 270),
        ("x (deg/10)", 27, 270),
        ("x (grad)", 390, 351),
        ("sector 1-8", 3, 90),
    ],
)
def test_the_numbers_settle_a_scale_that_the_words_leave_open(name, cell, value):
    with warning("was read in steps of"):
        assert ck.read_angles(column(name, [cell]), 1).values[0] == pytest.approx(value)


@pytest.mark.parametrize("cell", ["no direction", "(calm)"])
def test_a_bad_cell_begins_no_second_table(cell):
    with warning("1 unreadable"):
        assert (
            len(ck.read_angles(table("site,dir", "A,10", f"B,{cell}", "C,30"), 1, unit=360))
            == 2
        )


def test_a_name_of_two_words_cuts_no_number():
    content = table("  a b      c", "  836  -12.5", "  678       ", "  696   -8.8")
    assert ck.read_table(content)["a b"].tolist() == [836, 678, 696]


def test_cells_touch_also_in_lines_of_unequal_length():
    content = table("RES   PHI   PSI NOTE", "ALA -65.2 -40.1 ok", "GLY-120.5-135.0 fine")
    assert ck.read_table(content)["PSI"].tolist() == [-40.1, -135]


def test_a_scale_in_the_units_row_is_believed_unless_the_numbers_or_the_user_deny_it():
    content = table("speed,dir", "m/s,10s deg", "3,27", "4,9")
    assert ck.read_angles(content, "dir").values.tolist() == [270, 90]
    assert ck.read_angles(content, "dir", form="number").values.tolist() == [27, 9]
    with warning("labelled as tens of degrees, but its numbers are too large"):
        angles = ck.read_angles(column("dir (10s deg)", [270, 90]), 1, unit="compass")
    assert angles.values.tolist() == [270, 90]
    assert ck.read_angles(column("yday", [0, 99]), "yday").values.tolist() == [0, 99]


@pytest.mark.parametrize(
    ("period", "whole", "unit", "advice"),
    [
        (8, True, "compass", "unit=8"),
        (36, True, "degrees", "tens of degrees, pass unit=36"),
        (1, False, "degrees", "fractions of a turn"),
        (2 * np.pi, False, "compass", "unit='radians'"),
        (2 * np.pi, False, "hours", "unit='radians'"),
        (24, False, "degrees", "unit='hours'"),
        (400, False, "degrees", "gradians, pass unit=400"),
        (1440, True, "hours", "minutes after midnight, pass unit=1440"),
        (12, True, "year", "unit='months'"),
        (52, True, "year", "weeks"),
    ],
)
def test_values_that_look_like_another_unit_are_named(period, whole, unit, advice):
    values = np.random.default_rng(0).uniform(0, period, 200)
    values = np.ceil(values).astype(int) if whole else values.round(4)
    with warning(advice):
        ck.read_angles(column("x", values), "x", unit=unit)
    with warning(advice):
        ck.Angles(values, unit)


@pytest.mark.parametrize("centre", [0, 15, 90, 200])
def test_a_concentrated_sample_is_no_other_unit(centre):
    values = np.random.default_rng(0).normal(centre, 1.5, 200).round(2) % 360
    ck.read_angles(column("x", values), "x", unit="compass")
    ck.Angles(values.round(), "compass")


def test_a_bearing_is_read_as_one():
    assert ck.read_angles(EXPORTS / "wind_in_degrees.csv", 1).unit.name == "compass"
    assert ck.read_angles(column("phase (deg)", [10]), 1).unit.name == "degrees"
    sectors = ck.read_angles(EXPORTS / "sector_index.csv", "wind_dir", unit=16).unit
    assert (sectors.zero, sectors.clockwise, sectors.ticks[1]) == ("north", True, (4, "E"))


@pytest.mark.parametrize(
    "cells",
    [
        "NO O SO W ONO",
        "NO O ZO W ONO",
        "NØ Ø SØ V ØNØ",
        "NE E SE O ENE",
        "Nordost Ost Südost West Ostnordost",
        "nord-est est sud-est ouest est-nord-est",
        "noreste este sureste oeste ENE",
        "СВ В ЮВ З ВСВ",
        "北東 東 南東 西 東北東",
        "东北 东 东南 西 东北东",
    ],
)
def test_compass_points_in_other_languages(cells):
    for content in (column("x", cells.split()), table("x", *cells.split())):
        assert ck.read_angles(content, "x").values.tolist() == [45, 90, 135, 270, 67.5]


def test_a_stray_o_among_english_points_is_not_guessed():
    with warning("cannot be read as angles: 'O'"):
        assert len(ck.read_angles(column("x", ["E", "W", "O", "N"]), "x")) == 3


def test_a_column_of_yes_and_no_holds_no_compass_points():
    content = table("calm,dir", "Y,10", *["N,20"] * 3, "Y,30")
    assert ck.read_table(content)["dir"].tolist() == [10, 20, 20, 20, 30]


@pytest.mark.parametrize(
    ("unit", "value", "cells"),
    [
        (
            "hours",
            19.75,
            ["7:45p", "7:45:00 P", "19 h 45", "19.45 Uhr", "19u45", "19時45分"],
        ),
        ("hours", 19.75, ["午後7:45", "7:45 p. m."]),
        ("hours", 1.5, ["25:30"]),
        (
            "months",
            3,
            ["Mar", "MARCH", "März", "mars", "marzo", "3月", "Mar-21", "2021-03"],
        ),
        ("year", 99, ["10 Apr", "April 10th", "10-abr", "4月10日"]),
    ],
)
def test_more_spellings_of_clocks_and_months(unit, value, cells):
    for cell in cells:
        for content in (column("x", [cell, cell]), table("x", cell, cell)):
            assert ck.read_angles(content, "x", unit=unit).values[0] == value, cell


def test_the_names_of_months_can_still_head_columns():
    assert list(ck.read_table(table("Jan,Feb,Dec", "1,2,3", "4,5,6"))) == [
        "Jan",
        "Feb",
        "Dec",
    ]


@pytest.mark.parametrize(
    "cell", ["27015KT", "27015G25KT", "270/15", "W at 10 mph", "W 9 km/h"]
)
def test_a_packed_cell_gives_its_direction(cell):
    with warning("packs several values"):
        assert ck.read_angles(column("x", [cell] * 2), "x", unit="compass").values[0] == 270


@pytest.mark.parametrize(
    ("content", "unit", "values"),
    [
        (table("hh,mm,ss", "6,30,36", "7,0,0"), "hours", [6.51, 7]),
        (table("time,half", "12:30,AM", "1:00,p.m."), "hours", [0.5, 13]),
        (table("Hour,Min,AM/PM", "12,30,AM", "1,0,PM"), "hours", [0.5, 13]),
        (table("hour,site,minute", "6,A,30", "7,B,0"), "hours", [6.5, 7]),
        (table("month,day", "4,10", "1,1"), "year", [99, 0]),
    ],
)
def test_a_time_in_several_columns_is_joined(content, unit, values):
    with warning("was joined with"):
        assert ck.read_angles(content, 0, unit=unit).values == pytest.approx(values)


def test_an_hour_can_stand_alone():
    assert ck.read_angles(table("hour,delay_min", "6,30", "7,0"), 0).values[0] == 6
    assert ck.read_angles(table("hour,min,max", "6,30,35", "7,0,9"), 0).values[0] == 6
    assert (
        ck.read_angles(table("hour,minute", "6,30", "7,0"), 0, form="number").values[0] == 6
    )


@pytest.mark.parametrize("length", [3, 1500])
@pytest.mark.parametrize(
    ("lines", "expected", "note"),
    [
        (["speed,dir,site", "4,20,B"], [20], None),
        (["", "SPEED,Dir,site,gust", "4,20,B,9"], [20], None),
        (["speed,dir", "4,20"], [20], None),
        (["# speed,dir,site", "4,20,B", "site,dir,speed", "C,30,4"], [20, 30], None),
        (["site,gust,heading", "B,4,20"], [], "begins a second table"),
        (["site,dir,speed", ",rad,m/s", "B,1,4"], [], "begins a second table"),
    ],
)
def test_a_header_that_changes_part_way(lines, expected, note, length):
    content = table("site,dir,speed", *["A,10,3"] * length, *lines)
    with warning(note):
        assert ck.read_table(content)["dir"].tolist() == [10] * length + expected


def test_a_column_that_is_added_early_in_a_long_file():
    content = table("dir,speed", *["10,3"] * 20, "gust,dir,speed", *["9,20,4"] * 1500)
    assert ck.read_table(content)["dir"].tolist() == [10] * 20 + [20] * 1500


def test_names_from_two_header_rows():
    content = table(
        "time,Wind,,Wave,", ",dir,speed,dir,height", "1,10,3,200,1", "2,20,4,210,2"
    )
    frame = ck.read_table(content)
    for source in (content, frame):
        for name, first in {"Wave dir": 200, "wind dir": 10, "speed": 3, "time": 1}.items():
            assert ck.read_angles(source, name, unit="degrees").values[0] == first
    with warning("More than one column is named 'dir'"):
        ck.read_angles(content, "dir", unit="degrees")


def test_row_names_are_told_from_a_decimal_comma():
    named = table('"dir";"speed"', '"fox";200;3,1', '"owl";210;4')
    assert ck.read_table(named)["dir"].tolist() == [200, 210]
    with pytest.raises(ValueError, match="2 names, but the rows below have 3 cells"):
        ck.read_angles(table("id,dir", "1,200,5", "2,210,5", "3,220,5"), "dir", unit=360)


@pytest.mark.parametrize("length", [2, 1500])
def test_fixed_width_cells_that_touch(length):
    rows = [(i % 90, -60.5, 40.5) for i in range(length)] + [(100, -120.5, 1135.5)]
    content = table("  n   phi     t", *("{:3}{:6.1f}{:6.1f}".format(*row) for row in rows))
    assert ck.read_table(content).to_numpy().tolist() == [*map(list, rows)]


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (column("x", [10]), {"unit": "degrees", "form": "hhmm"}, "form= would have no"),
        (column("x", ["13:05"]), {"form": "hhmm"}, "form= would have no effect"),
        (column("x", ["13:05"]), {"dayfirst": True}, "no dates in 'x'"),
        (column("x", ["N"]), {"missing": {"y": 0}}, "no column 'y'"),
        (EXPORTS / "workbook.ods", {"separator": ";"}, "Leave out separator="),
        (pd.DataFrame({"x": ["N"]}), {"header": 1}, "Leave out header="),
    ],
)
def test_an_option_that_would_have_no_effect_is_refused(source, options, message):
    with pytest.raises(ValueError, match=message):
        ck.read_angles(source, "x", **options)


def test_cells_in_memory():
    dates = pd.Series(pd.to_datetime(["2021-04-08", "2021-04-10", "2021-04-12"]))
    assert ck.read_angles(dates, unit="year").mean() == pytest.approx(99)
    assert ck.read_angles(["NNE", "W"]).values.tolist() == [22.5, 270]
    single = pd.Series(np.float32([10, 20, 999.9]))
    assert len(ck.read_angles(single, unit="compass", missing=[999.9])) == 2


def test_bzip2_is_told_from_text_that_begins_as_it_does():
    content = table("BZh91,dir", "1,10")
    for each in (content, bz2.compress(content, 1), bz2.compress(content)):
        assert ck.read_table(each)["dir"].tolist() == [10]


def test_a_written_csv_has_distinct_names_and_opens_in_excel(tmp_path):
    path = tmp_path / "out.csv"
    ck.io.write_csv(pd.DataFrame([[1, 2]], columns=["density", "density"]), path)
    assert path.read_bytes() == b"density,density.1\n1,2\n"
    ck.io.write_csv(pd.DataFrame({"風向": [1]}), path)
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")
    assert list(pd.read_csv(io.BytesIO(path.read_bytes()))) == ["風向"]


@pytest.mark.parametrize(
    "name",
    ["wind_dir_min", "Dir 10 min", "heading_sec", "Dir (0.1° accuracy)", "dir by month"],
)
def test_a_word_that_is_not_the_unit_rescales_nothing(name):
    file = column(name, [10, 200, 350])
    assert ck.read_angles(file, name, **COMPASS).values.tolist() == [10, 200, 350]
    with pytest.raises(ValueError, match="does not state its unit"):
        ck.read_angles(file, name)


def test_clocks_are_not_taken_for_the_minutes_that_a_name_suggests():
    hour, minute = np.divmod(np.arange(7, 1440, 47), 60)
    for cells in (100 * hour + minute, 60 * hour + minute):
        read = ck.read_angles(column("time_min", cells), "time_min", **HOURS)
        np.testing.assert_allclose(read.values, hour + minute / 60)


@pytest.mark.parametrize(
    ("name", "cells", "options", "values"),
    [
        ("yaw (cdeg)", [1050, 27000], {}, [10.5, 270]),
        ("Richtung (Dekagrad)", [9, 27], {}, [90, 270]),
        ("Minuten seit Mitternacht", [90, 750], {}, [1.5, 12.5]),
        ("ms_since_midnight", [5_400_000, 45_000_000], {}, [1.5, 12.5]),
        ("Tag des Jahres", [1, 100], {}, [0, 99]),
        ("day", ["mardi", "Sonntag", "sábado"], {}, [1, 6, 5]),
        ("wind", ["northerly", "south-westerly"], {}, [0, 225]),
        ("t", ["kl. 13:30", "7h6m"], {}, [13.5, 7.1]),
        ("t", ["13.30.00", "07.45.00"], HOURS, [13.5, 7.75]),
        ("t", ["02/2024", "11/2024"], {}, [2, 11]),
    ],
)
def test_more_spellings(name, cells, options, values):
    read = ck.read_angles(column(name, cells), name, **options)
    np.testing.assert_allclose(read.values, values)


def test_an_hour_finds_its_minute_in_camel_case():
    with warning("joined with 'ObsMin'"):
        read = ck.read_angles(table("ObsHour,ObsMin", "7,30", "9,15"), "ObsHour")
    assert read.values.tolist() == [7.5, 9.25]


@pytest.mark.parametrize(
    ("labels", "order"), [("cabbacbc", "abc"), ("ccaabb", "cab"), ("cabcab", "cab")]
)
def test_groups_are_sorted_unless_the_file_has_an_order(labels, order):
    rows = pd.DataFrame({"dir": 50 * np.arange(len(labels)), "site": list(labels)})
    assert "".join(ck.io.extract(rows, "dir", by="site", **COMPASS).parts) == order


def test_a_shifts_label_does_not_move_a_24_hour_clock():
    file = table("hour,shift", "11,PM", "13,AM", "18,PM")
    assert ck.read_angles(file, "hour").values.tolist() == [11, 13, 18]
