import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sidesway.errors import FileError, SideswayWarning
from sidesway.files.records import load_records
from tests.support.file_forms import damages, table_forms, workbook
from tests.support.record_formats import block, motion

pytestmark = pytest.mark.filterwarnings("ignore::sidesway.errors.SideswayWarning")

A = motion().round(6)
T = (np.arange(len(A)) * 0.02).round(2)


def columns(*series, top="", form="{:.6f}", between=" "):
    return top + "".join(between.join(map(form.format, row)) + "\n" for row in zip(*series, strict=True))


@settings(max_examples=120)
@given(form=table_forms(), unit=st.sampled_from([("g", 1), ("m/s²", 9.80665), ("cm/s2", 980.665), ("gal", 980.665)]))
def test_a_table_reads_the_same_however_it_is_saved(saved, form, unit):
    rows = zip(T[:60].tolist(), (A[60:120] * unit[1]).round(9).tolist(), strict=True)
    (record,) = load_records(saved(form(["Time (s)", f"Acceleration ({unit[0]})"], rows)))
    assert record.dt_s == 0.02
    assert record.accelerations_g == pytest.approx(A[60:120], abs=1e-9)


@settings(max_examples=200)
@given(damage=damages())
def test_a_damaged_table_gives_our_error_or_what_is_left_of_the_motion(saved, damage):
    try:
        (record,) = load_records(saved(damage(columns(T, A, top="time acc(g)\n", form="{:.5E}").encode())))
    except FileError:
        return
    # Nothing in such a file says where it should start or end, or how many digits its last number had.
    count = len(record.accelerations_g)
    assert record.dt_s == 0.02
    assert record.accelerations_g in (pytest.approx(A[:count], abs=1e-6), pytest.approx(A[1:], abs=1e-6))


LAYOUTS = {
    "one column": (columns(A), 0.02),
    "wrapped": (block(A, "10.6f", 7) + "*** End Data ***\n", 0.02),
    "wrapped by two": (block(A, "10.6f", 2), 0.02),
    "one line": (block(A, "10.6f", 200), 0.02),
    "touching signs": (block(A, "12.5E", 6), 0.02),
    "decimal commas alone": (columns(A).replace(".", ","), 0.02),
    "row numbers": (columns(range(200), A), 0.02),
    "count first": (columns(A, top="200\n"), 0.02),
    "count and step": (columns(A, top="name\n200 0.0200\n"), None),
    "count then step": (columns(A, top="200\n0.02\n"), None),
    "step in words": (columns(A, top="# Time step (s): 0.02\n# Number of points: 200\n"), None),
    "spacing": ("200 points at equal spacing of 0.02 sec\n" + block(A, "10.6f", 8), None),
    "step in ms": (columns(A, top="dt = 20 ms\n"), None),
    "rate": (columns(A, top="Sampling rate: 50 Hz\n"), None),
    "unit in words": (columns(T, A * 980.665, top="PGA = 0.300 g\nUnits: cm/sec^2\n"), None),
    "late start": (columns(T + 20, A), None),
    "milliseconds": (columns(T * 1000, A, top="t (ms);a (g)\n", between=";"), None),
    "numbered rows with times": (columns(range(200), T, A), None),
    "pairs": (block(np.column_stack([T, A]).ravel(), "10.6f", 6), None),
    "unit row": (columns(T, A * 9.80665, top="Time\tAcc\ns\tm/s2\n", between="\t"), None),
    "unit in a name": (columns(T, A * 9.80665, top="time_s,acc_m_s2\n", between=","), None),
    "time last": (columns(A, T, top="acc [g],time [s]\n", between=","), None),
    "with velocity": (columns(T, A * 9, A, A * 3, top="Time[s] Vel[cm/s] Accel[g] Disp[cm]\n"), None),
    "with a vertical": (columns(T, A / 2, A, top="time,UD (g),NS (g)\n", between=","), None),
    "with a joined vertical": (columns(T, A, A / 2, top="time,AccX,AccZ\n", between=","), None),
    "step in msec": (columns(A, top="dt = 20 msec\n"), None),
    "unit with a power": (columns(T, A * 9.80665, top="t,acc (ms-2)\n", between=","), None),
    "unit run together": (columns(T, A * 9.80665, top="time,acc_mps2\n", between=","), None),
    "unit after a comma": (columns(T, A * 9.80665, top="Ground acceleration, m/s2\nt,a\n", between=","), None),
    "with notes": ("t,a (g),note\n" + columns(T, A, between=",").replace("\n", ",as found\n"), None),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_plain_layouts(saved, layout):
    text, dt = LAYOUTS[layout]
    (record,) = load_records(saved(text), dt=dt)
    assert record.dt_s == 0.02
    assert record.accelerations_g == pytest.approx(A, abs=1e-6)


def test_positive_numbers_that_touch_are_divided_by_their_columns(saved):
    values = np.where(A > 0, A * 1000 + 100, A * 100).round(4)
    (record,) = load_records(saved(block(values, "8.4f", 8)), dt=0.02, unit="gal")
    assert record.accelerations_g == pytest.approx(values / 980.665)


@pytest.mark.parametrize(("dt", "places"), [(1 / 256, 3), (0.0025, 3), (0.005, 2), (0.0039, 4), (1 / 60, 3)])
def test_rounded_times_give_the_true_step(saved, dt, places):
    times = (np.arange(2000) * dt).round(places)
    assert load_records(saved(columns(times, motion(count=2000))))[0].dt_s == pytest.approx(dt, rel=1e-9)


def with_row(index, row):
    lines = columns(T, A).splitlines()
    lines[index : index + 1] = [row] if row else []
    return "\n".join(lines)


REFUSALS = {
    "no step": (columns(A), "states no time step.*--dt"),
    "missing row": (with_row(99, ""), "line 100: the time step is uneven"),
    "time runs back": (with_row(50, "0.1 0.0"), "line 51: time goes from 0.98 to 0.1"),
    "nan": (with_row(7, "0.14 NaN"), "line 8: 'NaN' stands where a finite number should"),
    "nan first": (with_row(0, "0.0 nan"), "line 1: 'nan'"),
    "overflow stars": (with_row(199, "3.98 ********"), "line 200"),
    "short row": (with_row(9, "0.18"), "line 10.*has 1 value where 2"),
    "two decimal marks": (with_row(9, "0,18 0,001"), "line 10.*decimal mark"),
    "times alone": (columns(T), "it holds times, but no column of accelerations"),
    "units in the cells": (columns(T, A, top="time,acc\n", between=",").replace("\n", " g\n"), "numbers alone"),
    "cut in an exponent": (columns(T[:99], A[:99], form="{:.4E}").rpartition("E")[0], "lost its exponent"),
    "zeros": (columns(T, A * 0), "every value is zero"),
    "not in g": (columns(T, A * 981), "states no unit.*not plausible in g.*--unit"),
    "not in the stated unit": (columns(T, A * 981, top="t a(g)\n"), "294.3 g, which is not plausible"),
    "unknown unit": (columns(T, A, top="t acc(counts)\n"), "'counts'.*--unit"),
    "velocity": (columns(T, A, top="Time[s] Velocity[cm/s]\n"), "it holds velocity"),
    "velocity by its unit": (columns(T, A, top="t (s),x (cm/s)\n", between=","), "it holds velocity"),
    "displacement": (columns(T, A, top="Ground displacement at the station\n"), "it holds displacement"),
    "spectrum": (columns(T, abs(A), top="Period(s) Sa(g)\n"), "it holds a spectrum"),
    "untitled columns": (columns(T, A, A * 2, A * 3), "does not say what they hold"),
    "side by side": (columns(A, motion(2), motion(3)), "one record or several"),
    "two steps": (columns(T, A, top="dt = 0.01\n"), "states a step of 0.01 s but the times are 0.02 s apart"),
    "too few": (columns(A, top="quake\n300 0.02\n"), "300 points but 200 follow"),
    "times in ms": (columns(T * 1000, A), "20 s is not plausible"),
    "wrong peak": (columns(T, A, top="PGA: 0.6 g\nt a(g)\n"), "states a peak of 0.6"),
    "empty": ("\n", "empty"),
    "binary": (bytes(range(256)) * 9, "not a text file"),
}


@pytest.mark.parametrize("case", REFUSALS)
def test_refusals_name_the_cause(saved, case):
    content, message = REFUSALS[case]
    with pytest.raises(FileError, match=message):
        load_records(saved(content))


def test_bare_numbers_are_refused_if_the_file_is_named_as_a_velocity(saved):
    with pytest.raises(FileError, match="it holds velocity"):
        load_records(saved(columns(T, A), "kobe_vel.txt"))


def test_a_factor_in_the_header_is_not_applied_in_silence(saved):
    with pytest.warns(SideswayWarning, match="a factor of 0.5, but the values are taken as they stand"):
        (record,) = load_records(saved(columns(T, A, top="Scale factor: 0.5\ntime acc(g)\n")))
    assert record.accelerations_g == pytest.approx(A)


def test_uneven_times_are_interpolated_when_a_step_is_given(saved):
    with pytest.warns(SideswayWarning, match="interpolated to 0.02 s"):
        (record,) = load_records(saved(with_row(99, "")), dt=0.02)
    assert record.accelerations_g[98:101] == pytest.approx([A[98], (A[98] + A[100]) / 2, A[100]])


def test_a_workbook_gives_a_record_for_each_sheet_and_column(saved):
    one = [["time", "acc (g)"], *zip(T, A, strict=True)]
    two = [["time", "Tabas", "Bam"], *([t, a, -a if t < 2 else None] for t, a in zip(T, A, strict=True))]
    records = load_records(saved(workbook(Notes=[["From the site"]], Kobe=one, Iran=two), "set.xlsx"))
    assert [(record.name, len(record.accelerations_g)) for record in records] == [
        ("set.xlsx:Kobe", 200),
        ("set.xlsx:Iran Tabas", 200),
        ("set.xlsx:Iran Bam", 100),
    ]
