"""IDA tables as other programs write them."""

import pytest

from sidesway import FileError, load_ida
from sidesway.v1 import history_pb2, ida_pb2
from tests.support.reading import heard

RUNS = [(name, sa, sa * slope) for name, slope in (("Kobe", 0.01), ("Bam", 0.02)) for sa in (0.25, 0.5, 2.0)]


def table(top, row="{name},{sa},{drift}"):
    return top + "\n" + "".join(row.format(name=n, sa=sa, drift=d, pct=d * 100, half=d / 2) + "\n" for n, sa, d in RUNS)


def wide(top, row):
    pairs = zip(RUNS[:3], RUNS[3:], strict=True)
    return top + "\n" + "".join(row.format(sa=a[1], kobe=a[2], bam=b[2]) + "\n" for a, b in pairs)


def points(ida):
    return [
        v for curve in ida.curves for run in curve.runs for v in (curve.record, run.sa_g, run.result.peak_drift_ratio)
    ]


PAIRS = "{sa},{kobe},{sa},{bam}"
# The file, and what a warning must name.
READ = {
    **{
        titles: (table(titles), "")
        for titles in (
            "GMID,Sa_T1,maxIDR",
            "Ground Motion,Sa(T1) [g],Max. Interstory Drift Ratio",
            "eq_name,IM,theta_max",
            "RSN,SaT1_g,MISDR",
            "filename,Intensity,peak storey drift (rad)",
            "Name,AvgSa,θmax",
            "Registro,Sa (g),Deriva",
        )
    },
    "a demand": (table("record,IM,EDP"), "EDP"),
    "per cent above": (table("Drifts in %\nrecord,Sa,drift", "{name},{sa},{pct}"), ""),
    "damping above": (table("Sa at 5% damping\nrecord,Sa,drift"), ""),
    "per mille": (table("record,Sa,drift (‰)", "{name},{sa},{pct}e1"), ""),
    "other drifts": (table("GM,Sa,roof drift,max drift,residual drift", "{name},{sa},{half},{drift},0"), "roof drift"),
    "each storey": (table("GM,Sa,IDR_1,IDR_2", "{name},{sa},{half},{drift}"), "largest"),
    "beside PGA": (table("GM,PGA,Sa,drift", "{name},9,{sa},{drift}"), "PGA"),
    "one direction": (table("GM,dir,Sa,drift", "{name},X,{sa},{drift}"), ""),
    "a number beside the name": (table("ID,Record,Sa,drift", "{sa},{name},{sa},{drift}"), "ID"),
    "a row of totals": (table("record,Sa,drift") + "Total,5.5,0.08\n", "left out Total"),
    "blocks": (
        "".join(
            f"Record: {r[0][0]}\nSa,drift\n" + "".join(f"{s},{d}\n" for _, s, d in r) for r in (RUNS[:3], RUNS[3:])
        ),
        "",
    ),
    "two rows for each record": (
        "Kobe Sa,0.25,0.5,2\nKobe IDR,0.0025,0.005,0.02\nBam Sa,0.25,0.5,2\nBam IDR,0.005,0.01,0.04\n",
        "",
    ),
    "names before": (wide("Kobe Sa (g),Kobe drift,Bam Sa (g),Bam drift", PAIRS), ""),
    "names after": (wide("IM_Kobe,IDR_Kobe,IM_Bam,IDR_Bam", PAIRS), ""),
    "drifts first": (wide("drift_Kobe,Sa_Kobe,drift_Bam,Sa_Bam", "{kobe},{sa},{bam},{sa}"), ""),
    "grouped by kind": (wide("Sa_Kobe,Sa_Bam,IDR_Kobe,IDR_Bam", "{sa},{sa},{kobe},{bam}"), ""),
    "names in a row above": (wide("Kobe,,Bam,\nSa,drift,Sa,drift", PAIRS), ""),
    "curves of two lengths": (wide("Kobe,Kobe,Bam,Bam\nSa,drift,Sa,drift", PAIRS) + "NaN,NaN,,\n", ""),
    "one column of Sa": (wide("Sa (g),Kobe,Bam,median", "{sa},{kobe},{bam},{bam}"), "read as the peak drift"),
    "a row for each record": ("record,0.25,0.5,2.0\nKobe,0.0025,0.005,0.02\nBam,0.005,0.01,0.04\n", "read as the peak"),
}


@pytest.mark.parametrize("case", READ)
def test_what_is_read(saved, case):
    ida, said = heard(load_ida, saved(READ[case][0]))
    assert points(ida) == pytest.approx([value for run in RUNS for value in run])
    assert READ[case][1] in said if READ[case][1] else not said


def test_a_column_of_drifts_may_be_shared(saved):
    ida, _ = heard(load_ida, saved("drift (%),Kobe,Bam\n1,0.4,0.3\n2,0.7,0.5\n"))
    assert points(ida) == pytest.approx(["Kobe", 0.4, 0.01, "Kobe", 0.7, 0.02, "Bam", 0.3, 0.01, "Bam", 0.5, 0.02])


def test_a_drift_may_be_a_word_and_a_zero_is_pointed_out(saved):
    ida, said = heard(load_ida, saved("GM,Sa,IDR\na,0.2,0.01\na,0.9,collapse\nb,0.2,0.01\nb,0.9,0\n"))
    assert ida.curves[0].runs[1].result.outcome == history_pb2.OUTCOME_COLLAPSED
    assert "zero in b" in said


def test_an_empty_cell_under_a_shared_intensity_is_pointed_out(saved):
    assert "empty cell of Bam" in heard(load_ida, saved("Sa,Kobe,Bam\n0.2,0.01,0.02\n0.9,0.04,\n"))[1]


@pytest.mark.parametrize(
    ("title", "survived", "ended", "outcome"),
    [
        ("converged", "True", "False", "NOT_CONVERGED"),
        ("Convergence", "1", "0", "NOT_CONVERGED"),
        ("is_converged", "yes", "no", "NOT_CONVERGED"),
        ("conv_flag", "1.0", "0.0", "NOT_CONVERGED"),
        ("Finished?", "Y", "N", "NOT_CONVERGED"),
        ("converged", "0", "-3", "NOT_CONVERGED"),
        ("ok", "0.0", "-1.0", "NOT_CONVERGED"),
        ("status", "0", "-2", "NOT_CONVERGED"),
        ("NonConvergence", "0", "1", "NOT_CONVERGED"),
        ("diverged", "false", "true", "NOT_CONVERGED"),
        ("convergence", "ok", "diverged", "NOT_CONVERGED"),
        ("status", "Converged", "Non-converged", "NOT_CONVERGED"),
        ("Result", "SUCCESS", "did not converge", "NOT_CONVERGED"),
        ("State", "No collapse", "COLLAPSE", "COLLAPSED"),
        ("status", "NC", "C", "COLLAPSED"),
        ("isCollapse", "0", "1", "COLLAPSED"),
        ("status,collapse", "ok,0", "ok,1", "COLLAPSED"),
    ],
)
def test_how_a_run_ended(saved, title, survived, ended, outcome):
    ida, said = heard(load_ida, saved(f"GM,Sa,IDR,{title}\na,0.2,0.01,{survived}\na,0.9,0.03,{ended}\na,1,,{ended}\n"))
    first, *others = (run.result.outcome for run in ida.curves[0].runs)
    assert first <= history_pb2.OUTCOME_COMPLETED
    assert others == [history_pb2.Outcome.Value(f"OUTCOME_{outcome}")] * 2
    assert not said


@pytest.mark.parametrize(
    ("top", "measure", "period", "warning"),
    [
        ("Fundamental period: 1.8 s\nGM,Sa,IDR", "SA", 1.8, ""),
        ("# T1 = 1.8, T2 = 0.6 s, dt = 0.01 s\nGM,Sa(T1),IDR", "SA", 1.8, ""),
        ("Period (s),1.8\nGM,IM,IDR", "SA", 1.8, ""),
        ("IM = Sa(1.8 s)\nGM,IM,IDR", "SA", 1.8, ""),
        ("T = 1.8 s\nGM,AvgSa,IDR", "AVERAGE_SA", 1.8, ""),
        ("Scaled by PGA\nGM,IM,IDR", "PGA", 0, ""),
        ("T1 = 1.8 s\nGM,Sa(1.0),IDR", "SA", 1, "T1 = 1.8 s"),
        ("T = 1.8 s or T = 0.6 s\nGM,Sa,IDR", "UNSPECIFIED", 0, "--ida-period"),
    ],
)
def test_the_measure_and_period(saved, top, measure, period, warning):
    ida, said = heard(load_ida, saved(table(top)))
    assert (ida_pb2.IntensityMeasure.Name(ida.intensity_measure), ida.period_s) == (
        f"INTENSITY_MEASURE_{measure}",
        period,
    )
    assert warning in said if warning else not said


def test_the_user_overrules_a_period_in_free_text_but_not_in_a_title(saved):
    assert heard(load_ida, saved(table("T = 1.8 s\nGM,Sa,IDR")), period=0.9)[0].period_s == 0.9
    with pytest.raises(FileError, match=r"1\.8 s, not the 0\.9 s given"):
        load_ida(saved(table("GM,Sa(1.8),IDR")), period=0.9)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table("GM,PGV,drift"), "PGV"),
        (
            wide("Sa_1,IDR_1,Sa_2,IDR_2", PAIRS).replace("\n0.5,", "\n,"),
            "line 3: the intensity or the drift is missing",
        ),
        (table("IM: PGV\nGM,IM,drift"), "PGV"),
        (table("GM,Sa,drift (mm)"), "not a peak storey drift ratio"),
        (table("GM,Sa,drift (roof)"), "not a peak storey drift ratio"),
        (table("GM,Sa,drift X,drift Y", "{name},{sa},{drift},{half}"), "could each be"),
        (table("GM,Sa,drift,status", "{name},{sa},{drift},0"), "'0' is not a choice"),
        (table("GM,Sa,drift,status", "{name},{sa},{drift},Failure"), "line 2: .*the frame's or the program's"),
        (table("GM,Sa,drift,ok", "{name},{sa},{drift},0"), "may mean the opposite"),
        (table("model,GM,Sa,drift", "A,{name},{sa},{drift}") + "B,Bam,0.5,0.03\n", "tells them apart, such as model"),
        (wide("Sa_1 (g),IDR_1 (%),Sa_2 (g),IDR_2", PAIRS), "differ in unit"),
        (wide("Sa,drift storey 1,drift storey 2", "{sa},{kobe},{bam}"), "a row for each run"),
        ('[{"gm": "a", "im": 0.1, "edp": 0.01}]', "another program's JSON"),
        ('{"curves": [{"im": [0.1], "drift": [0.01]}]}', "another program's JSON"),
    ],
)
def test_refusals_name_the_doubt(saved, text, message):
    with pytest.raises(FileError, match=message):
        load_ida(saved(text))


def test_codes_that_may_not_be_those_of_opensees(saved):
    table = "GM,Sa,IDR,{}\na,0.2,0.03,{}\na,0.5,0.04,{}\na,0.9,0.05,{}\n".format
    ida, said = heard(load_ida, saved(table("return code", 0, 0, -3)))
    assert [run.result.outcome for run in ida.curves[0].runs] == [0, 0, history_pb2.OUTCOME_NOT_CONVERGED]
    assert "read as the outcome" in said
    assert "OpenSees" in heard(load_ida, saved(table("converged", 1, 0, -3)))[1]
    with pytest.raises(FileError, match="0 throughout"):
        load_ida(saved(table("converged", 0, 0, 0)))
    with pytest.raises(FileError, match="outcome"):
        load_ida(saved(table("status", 1, 0, -3)))
    with pytest.raises(FileError, match="may mean the opposite"):  # true is -1 in Visual Basic
        load_ida(saved("GM,Sa,IDR,status\na,0.2,0.005,-1\na,0.8,0.03,0\n"))
