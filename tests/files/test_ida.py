import pytest
from google.protobuf import json_format
from hypothesis import given, settings
from hypothesis import strategies as st

from sidesway.errors import FileError, SideswayWarning
from sidesway.files.ida import IDA_COLUMNS, ida_rows, load_ida
from sidesway.files.results import result_text
from sidesway.files.writing import csv_text
from sidesway.v1.history_pb2 import OUTCOME_COLLAPSED, RunResult
from sidesway.v1.ida_pb2 import IdaCurve, IdaResult, IdaRun, LimitDrifts
from sidesway.v1.modes_pb2 import AnalyzeModesResponse
from sidesway.v1.psda_pb2 import Hazard, PowerLaw
from tests.support.file_forms import damages, table_forms

RUNS = [(name, sa, sa * slope) for name, slope in (("Kobe", 0.02), ("Düzce", 0.05)) for sa in (0.25, 0.5, 1.5, 3.0)]
TITLES = "record,sa_g,peak_drift_ratio\n"


def ida(*names):
    def runs(name, strength):
        ends = [(0.1, 0.004, "COMPLETED"), (0.4, 0.017, "COMPLETED"), (0.5, 0, "FAILED"), (0.9, 0.05, "COMPLETED")]
        for sa, drift, outcome in [*ends, (1.1, 0.07, "NOT_CONVERGED"), (1.3, 0.081, "COLLAPSED")]:
            result = RunResult(outcome=f"OUTCOME_{outcome}", peak_drift_ratio=drift)
            yield IdaRun(record=name, sa_g=sa * strength, scale=sa / 3, result=result)

    return IdaResult(
        intensity_measure="INTENSITY_MEASURE_SA_T1",
        period_s=1 / 0.7,
        tracing="TRACING_HUNT_AND_FILL",
        limit_drifts=LimitDrifts(io_drift_ratio=0.01, cp_drift_ratio=0.04),
        collapse_drift_ratio=0.08,
        curves=[IdaCurve(record=name, runs=runs(name, 1 + index / 7)) for index, name in enumerate(names)],
    )


def as_csv(result):
    return csv_text(IDA_COLUMNS, ida_rows(result))


def points(result):
    return [
        value for c in result.curves for run in c.runs for value in (c.record, run.sa_g, run.result.peak_drift_ratio)
    ]


@pytest.mark.parametrize("write", [as_csv, result_text, json_format.MessageToJson])
def test_our_own_forms_read_back_whatever_the_names(saved, write):
    result = ida("=1+1", "-x", "'=a", "<script>", "$x^$", "../x", 'a,"b";c', "# 1", "007", "طبس ۱", " lead", "record")
    assert load_ida(saved(write(result))) == result


@settings(max_examples=60)
@given(
    st.lists(
        st.text(st.characters(codec="utf-8"), min_size=1).map(str.strip).filter(str.isprintable).filter(bool),
        min_size=1,
        max_size=3,
        unique=True,
    )
)
def test_any_printable_name_reads_back_from_csv(saved, names):
    assert load_ida(saved(as_csv(ida(*names)))) == ida(*names)


def test_a_persian_comma_stays_in_a_name(saved):
    result = ida("Tabas\u060c 1978", "Bam\u061b 2003")
    assert load_ida(saved(as_csv(result))) == result


def test_psda_from_the_csv_equals_psda_from_the_json(saved, client):
    hazard = Hazard(power_law=PowerLaw(k=1e-4, t=-2.5))
    table, whole = (client.psda(load_ida(saved(write(ida(*"abcde")))), hazard) for write in (as_csv, result_text))
    assert table.limit_states == whole.limit_states
    assert [state.drift_ratio for state in table.limit_states] == [0.01, 0.04, 0.08]


@settings(max_examples=100)
@given(form=table_forms(), percent=st.booleans())
def test_another_programs_table_reads_the_same_however_it_is_saved(saved, form, percent):
    titles = ["Record", "Sa (g)", "Max drift (%)"] if percent else ["record", "sa_g", "peak_drift_ratio"]
    rows = [(name, sa, drift * (100 if percent else 1)) for name, sa, drift in RUNS]
    assert points(load_ida(saved(form(titles, rows)))) == pytest.approx([value for run in RUNS for value in run])


@settings(max_examples=100)
@given(damage=damages())
def test_damage_gives_our_error_or_runs_that_were_written(saved, damage):
    def figures(result):
        return {(run.sa_g, run.result.peak_drift_ratio) for curve in result.curves for run in curve.runs}

    try:
        result = load_ida(saved(damage(as_csv(ida("a", "b")).encode())))
    except FileError:
        return
    assert figures(result) <= figures(ida("a", "b"))


def test_infinity_is_a_collapse_and_runs_are_sorted(saved):
    (curve,) = load_ida(saved(TITLES + "a,0.9,Inf\na,0,0\na,0.2,0.01\n")).curves
    assert [run.sa_g for run in curve.runs] == [0.2, 0.9]
    assert curve.runs[1].result == RunResult(outcome=OUTCOME_COLLAPSED, peak_drift_ratio=0.1)


@pytest.mark.parametrize("pasted", ["El\u00a0Düzce".encode(), "El Du\u0308zce\u200e".encode(), b"El D\xfczce"])
def test_names_that_look_the_same_are_one_record(saved, pasted):
    rows = "El Düzce,0.1,0.004\nEl Düzce,0.5,0.02\n".encode() + pasted + b",1.2,inf\n"
    (curve,) = load_ida(saved(TITLES.encode() + rows)).curves
    assert (curve.record, len(curve.runs)) == ("El Düzce", 3)


def test_names_that_differ_in_case_alone_are_pointed_out(saved):
    with pytest.warns(SideswayWarning, match="'Kobe' and 'KOBE' are read as two records"):
        assert len(load_ida(saved(TITLES + "Kobe,0.1,0.004\nKOBE,0.5,0.02\n")).curves) == 2


def test_full_width_figures_are_figures(saved):
    assert points(load_ida(saved(TITLES + "a,０．１,0.004\na,0.2,0.01\n"))) == ["a", 0.1, 0.004, "a", 0.2, 0.01]


@pytest.mark.parametrize("top", ["Sa in m/s2\nrecord,Sa,drift", "record,Sa (ms-2),drift", "record,Sa_ms2,drift"])
def test_the_unit_of_sa_is_found_in_its_title_or_above_the_table(saved, top):
    result = load_ida(saved(f"{top}\na,0.980665,0.004\na,1.96133,0.01\n"))
    assert points(result) == pytest.approx(["a", 0.1, 0.004, "a", 0.2, 0.01])


@pytest.mark.parametrize(("no", "yes"), [("False", "True"), ("0", "1"), ("", "yes")])
def test_a_column_may_mark_the_collapses(saved, no, yes):
    (curve,) = load_ida(saved(f"GM,Sa,IDR,Collapsed\na,0.2,0.01,{no}\na,0.9,0.06,{yes}\na,1,nan,{yes}\n")).curves
    assert [run.result.outcome == OUTCOME_COLLAPSED for run in curve.runs] == [False, True, True]


@pytest.mark.parametrize(("top", "sa"), [("Sa in m/s2\n", 0.1), ("", 0.980665)])
def test_the_unit_of_another_column_is_not_taken_for_that_of_sa(saved, top, sa):
    (curve,) = load_ida(saved(f"{top}GM Sa IDR PFA(cm/s2)\na 0.980665 0.004 90\na 2 0.01 170\n")).curves
    assert curve.runs[0].sa_g == pytest.approx(sa)


def test_a_column_of_collapses_that_is_not_understood_is_pointed_out(saved):
    with pytest.warns(SideswayWarning, match="column of collapses is not used"):
        load_ida(saved("GM,Sa,IDR,Collapse\na,0.2,0.01,1.4\na,0.9,0.06,1.4\n"))


def test_titles_may_give_the_period_and_units_on_a_row_of_their_own(saved):
    result = load_ida(saved("GM,Sa(T1=1.2s),IDR\n-,cm/s2,%\n1,98.0665,0.5\n1,196.133,1.5\n"))
    assert [result.period_s, *points(result)] == pytest.approx([1.2, "1", 0.1, 0.005, "1", 0.2, 0.015])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("record,sa_g,roof\na,0.1,0.01\n", "line 1: .*lacks peak_drift_ratio"),
        (TITLES, "no runs"),
        (TITLES + "a,0.1,0.0", "line 2: .*cut short"),
        (TITLES + "a,0.1,0.01\na,0.2,nan\n", "line 3: 'nan'"),
        (TITLES + "a,0.1,0.01\na,0.2,\n", "line 3: .*missing"),
        (TITLES + "a,0.1,-0.01\n", "line 2: .*not negative"),
        (TITLES + "a,0.1,0.01\n,0.2,0.02\n", "line 3: the record's name is missing"),
        (TITLES + "a,0.1,0.01\na,0.1,0.02\n", "line 3: 'a' has two different runs"),
        (TITLES + "a,0.1,0.01\nKobe,1995,0.1,0.02\n", "line 3: .*more cells"),
        (TITLES + "a,0.1,0.5\na,0.2,1.2\n", "percentages"),
        (as_csv(ida("a")).replace("collapsed", "fell"), "line 7: outcome: 'fell' is not a choice"),
        (as_csv(ida("a"))[:-30], "line 7: .*damaged, or of another IDA"),
        (result_text(ida("a"))[:-30], "cut short"),
        (result_text(AnalyzeModesResponse()), "not an IDA"),
        ('{"periods_s": [1]}', "not a valid IdaResult"),
    ],
    ids=range(15),
)
def test_refusals_name_the_cause(saved, text, message):
    with pytest.raises(FileError, match=message):
        load_ida(saved(text))
