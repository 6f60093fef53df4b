"""A title, key or name that qualifies a known word changes the numbers, or is named in an error or a warning."""

import json

import numpy as np
import pytest

from sidesway import FileError, load_hazard, load_ida, load_records
from sidesway.v1.history_pb2 import OUTCOME_COLLAPSED, OUTCOME_NOT_CONVERGED
from tests.support.reading import heard, lines
from tests.support.record_formats import motion

SA = np.array([0.05, 0.2, 0.5, 1.25])
RATES = 1e-4 * SA**-2
EAST, NORTH, UP = (motion(seed, 60, peak) for seed, peak in enumerate((0.3, 0.2, 0.1)))
TIMES = np.arange(60) * 0.01


def table(top, *series):
    return lines(*series, top=top + "\n", between=",", form="{:.7g}")


def runs(top, *ends):
    return top + "\n" + "".join(f"Kobe,{sa},{end}\n" for sa, end in zip((0.2, 0.5, 0.9), ends, strict=True))


def peaks(records):
    return [np.abs(record.accelerations_g).max() for record in records]


@pytest.mark.parametrize(
    ("top", "name", "period"),
    [
        ("Sa (5 Hz),rate", "a.csv", 0.2),
        ("Frequency: 2.5 Hz\nSa,rate", "a.csv", 0.4),
        ("Sa (T = 50 ms),rate", "a.csv", 0.05),
        ("PSA_1.5,rate", "a.csv", 1.5),
        ("Sa,rate", "site_T0p5.csv", 0.5),
        ("Sa,rate", "site_10Hz.csv", 0.1),
        ("Filtered at 25 Hz\nVs30 of 760 ms-1\nSa,rate", "a.csv", 0),
    ],
)
def test_a_period_in_other_spellings(saved, top, name, period):
    hazard, _ = heard(load_hazard, saved(table(top, SA, RATES), name))
    assert hazard.curves[0].period_s == pytest.approx(period)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (table("Sa,median,mean,p84", SA, RATES / 2, RATES, RATES * 2), "not used: median, p84"),
        (table("Sa,16th,mean,84th", SA, RATES / 2, RATES, RATES * 2), "not used: 16th, 84th"),
        (table("Sa,mean rate,median rate", SA, RATES, RATES / 2), "not used: median rate"),
        (table("Sa,Fault rate,Total rate", SA, RATES / 2, RATES), "not used: Fault rate"),
        (table("Sa,rate 84%", SA, RATES), "84% fractile"),
        (table("Sa (2% damping),rate", SA, RATES), "5 % damping"),
        (table("Sa vertical,rate", SA, RATES), "shaken horizontally"),
        (table("Sa,incremental rate", SA, RATES), "incremental"),
        (table("values x 1e-3\nSa,rate", SA, RATES), "values x 1e-3"),
        (table("Sa in percent g\nSa,ARI", SA * 100, 1 / RATES), ""),
    ],
)
def test_the_curve_that_is_taken(saved, text, warning):
    hazard, said = heard(load_hazard, saved(text))
    (curve,) = hazard.curves
    assert [*curve.sa_g, *curve.annual_rates] == pytest.approx([*SA, *RATES])
    assert warning in said if warning else not said


def test_a_unit_in_a_hazards_name_is_pointed_out(saved):
    assert "its name says m/s2" in heard(load_hazard, saved(table("Sa,rate", SA, RATES), "site_ms2.csv"))[1]


@pytest.mark.parametrize(
    ("load", "text", "message"),
    [
        (load_hazard, table("Sa,rate (1/day)", SA, RATES), "'day', not in years"),
        (load_hazard, table("Sa,return period (kyr)", SA, 1 / RATES), "'kyr', not in years"),
        (load_hazard, table("Sa,rate/1000", SA, RATES), "multiplier"),
        (load_hazard, table("Sa,rate (‰)", SA, RATES), "thousandths"),
        (load_hazard, table("Sa (0.1 g),rate", SA, RATES), "not a unit"),
        (load_ida, runs("GM,Sa (x 0.1 g),drift", 0.01, 0.02, 0.03), "multiplier"),
        (load_ida, runs("GM,Sa,drift (1/1000)", 0.01, 0.02, 0.03), "multiplier"),
        (load_ida, runs("GM,Sa,drift (deg)", 0.01, 0.02, 0.03), "not a peak storey drift"),
        (load_ida, runs("GM,Sa,drift_mm", 0.01, 0.02, 0.03), "not a peak storey drift"),
        (load_ida, runs("GM,Sa,drift,model", "0.01,A", "0.02,A", "0.03,B"), "line 4: .*several frames"),
        (load_ida, runs("GM,Sa,drift,status", "0.01,", "0.02,NC", "0.03,C"), "'NC' is not a choice"),
        (load_records, table("time (min),acc (g)", TIMES, EAST), "not in s or ms"),
        (load_records, table("time (x 0.1 s),acc (g)", TIMES, EAST), "not in s or ms"),
        (load_records, table("Analysis dt = 0.001\nUnit: g", EAST), "says 'Analysis dt = 0.001'"),
    ],
)
def test_refusals(saved, load, text, message):
    with pytest.raises(FileError, match=message):
        load(saved(text))


@pytest.mark.parametrize(
    "text",
    [
        runs("GM,Sa,max drift,min drift", "0.01,-0.005", "0.01,-0.02", "0.02,-0.03"),
        runs("GM,Sa,drift+,drift-", "0.01,0.005", "0.01,0.02", "0.02,0.03"),
        runs("GM,Sa,drift (5%)", 0.01, 0.02, 0.03),
        runs("GM,Sa,PSDR", 0.01, 0.02, 0.03),
        "Kobe_IM,Kobe_EDP,Bam_IM,Bam_EDP\n0.2,0.01,0.2,0.04\n0.5,0.02,0.5,0.05\n0.9,0.03,0.9,0.06\n",
        "Sa (g),SF,Kobe,Bam\n0.2,0.04,0.01,0.04\n0.5,0.1,0.02,0.05\n0.9,0.18,0.03,0.06\n",
    ],
)
def test_the_drifts_that_are_taken(saved, text):
    ida, _ = heard(load_ida, saved(text))
    assert [run.result.peak_drift_ratio for run in ida.curves[0].runs] == [0.01, 0.02, 0.03]


@pytest.mark.parametrize(
    ("title", "survived", "ended", "outcome"),
    [
        ("remarks", "", "did not converge", OUTCOME_NOT_CONVERGED),
        ("collapsed", "", "x", OUTCOME_COLLAPSED),
        ("status", "NC", "Collapse", OUTCOME_COLLAPSED),
    ],
)
def test_only_the_last_run_ended(saved, title, survived, ended, outcome):
    ida, _ = heard(
        load_ida, saved(runs(f"GM,Sa,drift,{title}", f"0.01,{survived}", f"0.02,{survived}", f"0.03,{ended}"))
    )
    assert [run.result.outcome == outcome for run in ida.curves[0].runs] == [False, False, True]


def test_an_idas_frequency_is_read_and_its_damping_pointed_out(saved):
    ida, said = heard(load_ida, saved(runs("f1 = 0.5 Hz\nGM,Sa (2% damping),drift", 0.01, 0.02, 0.03)))
    assert ida.period_s == 2
    assert "5 % damping" in said


def as_json(**series):
    return json.dumps({"dt": 0.01, "unit": "g"} | series, default=list)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (as_json(EW={"data": EAST}, NS={"data": NORTH}, UD={"data": UP}), "vertical"),
        (as_json(acc={"x": EAST, "y": NORTH}, vel={"x": UP, "y": UP}), "left out 'vel'"),
        (table("Unit: g\ntime,AccelE,AccelN,AccelU", TIMES, EAST, NORTH, UP), "vertical component"),
        (table("EW (g) dt=0.01", EAST) + table("NS", NORTH) + table("UD", UP), "vertical component"),
        (table("time,base acc (g),roof acc (g)", TIMES, EAST, NORTH), "a structure's response"),
    ],
    ids=range(5),
)
def test_the_records_that_are_taken(saved, text, warning):
    records, said = heard(load_records, saved(text))
    assert peaks(records) == pytest.approx([0.3, 0.2])
    assert warning in said


def test_a_motion_in_two_units_is_pointed_out(saved):
    _, said = heard(load_records, saved(table("time,acc (g),acc (m/s2)", TIMES, EAST, EAST * 9.81)))
    assert "the same motion" in said


def test_a_step_after_a_count(saved):
    (record,) = load_records(saved(table("60 points at 0.01 sec, in milli-g", EAST * 1000)))
    assert (record.dt_s, *peaks([record])) == pytest.approx((0.01, 0.3))


def test_the_solvers_step_in_an_index_is_not_the_records(tmp_path):
    (tmp_path / "kobe.txt").write_text(lines(EAST))
    (tmp_path / "index.csv").write_text("file,analysis dt,record dt\nkobe,0.001,0.01\nbam,0.002,0.02\n")
    (record,), _ = heard(load_records, tmp_path, unit="g")
    assert record.dt_s == 0.01
