"""A step in another unit of time is converted, refused or warned of, wherever it is stated."""

import pytest

from sidesway import FileError, load_records
from tests.support.reading import heard, lines, write_files

VALUES = [0.1 * (-1) ** i * (i % 7) / 7 for i in range(60)]
TIMES = [0.01 * i for i in range(60)]
PEER = "PEER NGA STRONG MOTION DATABASE RECORD\nKobe, 090\nACCELERATION TIME SERIES IN UNITS OF G\n"


@pytest.mark.parametrize(
    ("top", "dt"),
    [
        ("dt = 0.0005 min", 0.03),
        ("dt = 0.0005 (minutes)", 0.03),
        ("dt_min: 0.0005", 0.03),
        ("Time step in hours: 0.00001", 0.036),
        ("dt,0.5,ms", 0.0005),
        ("dt = 0.5 [ms]", 0.0005),
        ("dt = 5000 µs", 0.005),
        ("sampling interval 2 cs", 0.02),
        ("dt = 0.01 min = -0.086", 0.01),
        ("dt = 0.01, min -0.086", 0.01),
        ("dt = 0.0005 in minutes", 0.03),
        ("sampling rate: 3000 samples per minute", 0.02),
        ("sampling rate (1/min) = 3000", 0.02),
        ("dt = 0.01 NS", 0.01),
        (f"{PEER}NPTS= 60, DT= .0005 MIN", 0.03),
    ],
)
def test_a_heading_s_step(saved, top, dt):
    (record,), _ = heard(load_records, saved(lines(VALUES, top=f"{top}\n")))
    assert record.dt_s == pytest.approx(dt)


@pytest.mark.parametrize(
    "files",
    [
        {"kobe_dt0.0005min.txt": lines(VALUES)},
        {"kobe.txt": lines(VALUES), "steps.csv": "file,dt (min)\nkobe.txt,0.0005\n"},
        {"kobe.txt": lines(VALUES), "steps.csv": "file,dt\nkobe.txt,0.0005 min\n"},
    ],
)
def test_a_step_outside_the_file(tmp_path, files):
    (record,), _ = heard(load_records, write_files(tmp_path, files))
    assert record.dt_s == pytest.approx(0.03)


@pytest.mark.parametrize("top", ["time_min acc", "Time(h) acc", "t(min) acc", "Time(us) acc", "dt = 0.01 min"])
def test_times_in_another_unit_are_refused(saved, top):
    with pytest.raises(FileError, match=r"not in s or ms|states a step of 0\.6 s"):
        heard(load_records, saved(lines(TIMES, VALUES, top=f"{top}\n")))


@pytest.mark.parametrize("top", ["# All times are given in minutes", "# time unit: ms"])
def test_a_unit_stated_apart_from_the_times_is_named(saved, top):
    _, said = heard(load_records, saved(lines(TIMES, VALUES, top=f"{top}\n")), unit="g")
    assert "its step is read as 0.01 s" in said
