"""Headings, titles and layouts of records, as researchers and their programs write them."""

import json

import numpy as np
import pytest

from sidesway import FileError, load_records
from tests.support.file_forms import workbook
from tests.support.reading import heard, lines
from tests.support.record_formats import block, motion, peer

A, B, V = (motion(seed, 100, peak).round(6) for seed, peak in ((1, 0.3), (2, 0.2), (3, 0.1)))
T = (np.arange(100) * 0.02).round(2)
GAL = 980.665


def check(records, *expected, dt=0.02):
    assert [record.dt_s for record in records] == [dt] * len(expected)
    for record, values in zip(records, expected, strict=True):
        assert record.accelerations_g == pytest.approx(values, abs=2e-6)


def csv(top, *series):
    return lines(*series, top=top + "\n", between=",")


def rows(*series, names=None):
    return "".join(
        ",".join([*names[n : n + 1], *map("{:.6f}".format, one)] if names else map("{:.6f}".format, one)) + "\n"
        for n, one in enumerate(series)
    )


@pytest.mark.parametrize(
    "line",
    [
        "Time Step: 0.02",
        "DT=.0200 SEC",
        "dt,0.02",
        "delta: 0.02",
        "Δt = 20 ms",
        "time_step_s = 2.0E-02",
        "Sampling interval (ms): 20",
        "dt = 1/50 s",
        "100 samples, 50 sps, 2019-03-04T00:00:00",
        "50 samples per second, recorded in 1994",
        "Sample rate: 0.02 s",
        "fs = 0.05 kHz",
        "SampleRate(Hz): 50",
        "sampled at 50 Hz",
        "100 points at equal intervals of 0.02 sec",
        "Intervalo de muestreo (s): 0,02",
        "Zeitschritt: 0.02 s",
        "时间步长: 0.02",
        "Step 2 of the processing, dt = 0.02",
    ],
)
def test_a_step_in_the_heading(saved, line):
    records, said = heard(load_records, saved(lines(A, top=f"# {line}\n")), unit="g")
    check(records, A)
    assert not said


@pytest.mark.parametrize(
    "line",
    [
        "Units: cm/s2",
        "UNIT=GAL",
        "Unidades: cm/seg2",
        "Aceleración (cm/s²)",
        "All values are in cm/s/s.",
        "单位: gal",
        "cm/s^2",
        "Units: gal, PGA = 0.3 g",
        "Acceleration in gal; Vs30 = 300 m/s",
        "unit,cm/s2",
        "UNITS ARE SEC AND CM/SEC/SEC",
    ],
)
@pytest.mark.parametrize("below", [False, True])
def test_a_unit_above_or_below_the_table(saved, line, below):
    body = lines(T, A * GAL)
    records, said = heard(load_records, saved(f"{body}# {line}\n" if below else f"{line}\n{body}"))
    check(records, A)
    assert not said


@pytest.mark.parametrize(
    "line",
    [
        "COMP. V",
        "Component: UD",
        "Componente vertical",
        "Chan 3: Up",
        "Kobe 1995, Takatori, UP",
        "channel = HNZ",
        "Bileşen: Düşey",
        "方向: 上下",
        "Z component",
        "Direction: U-D",
    ],
)
def test_a_vertical_in_the_heading(saved, line):
    with pytest.raises(FileError, match="vertical component"):
        load_records(saved(lines(T, A, top=line + "\n")), unit="g")


@pytest.mark.parametrize("line", ["Scaled up by hand", "Component: 090", "Port Island vertical array, NS", "ver 2.1"])
def test_words_that_mark_no_vertical(saved, line):
    check(heard(load_records, saved(lines(T, A, top=line + "\n")), unit="g")[0], A)


@pytest.mark.parametrize(
    "titles",
    [
        "Time,L,T,V",
        "t,N,E,U",
        "T,L,T,V",
        "time,N,E,D",
        "t (s),x,y,z",
        "Time,H1,H2,V",
        "time,ax,ay,az",
        "sec,ACCX,ACCY,ACCZ",
        "Time,Long,Trans,Vert",
        "Tiempo,N-S,E-O,Vertical",
        "Zaman,K-G,D-B,Düşey",
        "Zeit,Nord,Ost,Vertikal",
        "时间,南北,东西,竖向",
        "زمان,طولی,عرضی,قائم",
        "Time,000,090,UP",
        "Time,HNN,HNE,HNZ",
        "Time,Kobe_L,Kobe_T,Kobe_V",
        "aika,N00E,N90E,V",
        "time,acc_n_g,acc_e_g,acc_u_g",
        "Time(s),N(+),E(+),U(+)",
    ],
)
def test_three_components(saved, titles):
    records, said = heard(load_records, saved(csv(titles, T, A, B, V)), unit="g")
    check(records, A, B)
    assert "vertical component" in said


THREE_BLOCKS = [("NS", A), ("EW", B), ("UD", V)]
LONG = "".join(f"{name},{t},{a}\n" for name, one in THREE_BLOCKS for t, a in zip(T, one, strict=True))
# The file, its records, and what a warning must name.
LAYOUTS = {
    "blocks with times": ("".join(lines(T, one, top=f"Component {n}\nt a\n") for n, one in THREE_BLOCKS), [A, B], "UD"),
    "blocks under a letter": ("".join(lines(one, top=f"{n[0]}\n") for n, one in THREE_BLOCKS), [A, B], ":U"),
    "blocks under brackets": (lines(A, top="[X]\n") + lines(V, top="[Z]\n"), [A], ":Z"),
    "blocks under names": (lines(A, top="# Kobe\n") + lines(B, top="# Tabas\n"), [A, B], "several records"),
    "blocks, wrapped": (
        "".join(f"Record {n}\n" + block(x, "10.6f", 8) for n, x in enumerate([A, B])),
        [A, B],
        "several",
    ),
    "blocks after a gap": (lines(A) + "\n" + lines(B), [A, B], "several records"),
    "time starts again": (lines(T, A) + lines(T, B), [A, B], "several records"),
    "block of velocity": (lines(A, top="# Acceleration\n") + lines(B * 50, top="# Velocity\n"), [A], "velocity"),
    "titles on each page": (csv("t,a", T[:50], A[:50]) + csv("t,a", T[50:], A[50:]), [A], ""),
    "a remark on the way": (lines(T[:50], A[:50]) + "# the peak of this record\n" + lines(T[50:], A[50:]), [A], ""),
    "joined PEER files": ((peer(A) + "*** End Data ***\n" + peer(B, "360")).replace(".0100", ".0200"), [A, B], ""),
    "long form": ("component,time,acc\n" + LONG, [A, B], "UD"),
    "named rows": (rows(T, A, B, V, names=["time", "NS", "EW", "UD"]), [A, B], "UD"),
    "rows of two lengths": (rows(A, B[:80], names=["Kobe", "Bam"]), [A, B[:80]], ""),
    "numbered rows": (rows(A, B, names=["1", "2"]), [A, B], ""),
    "times in the last row": (rows(A, T), [A], ""),
    "long wrapped rows": (block(A, "10.6f", 30), [A], ""),
    "a sentence over wrapped values": ("Kobe Japan Takatori station NS\n" + block(A, "10.6f", 5), [A], ""),
    "pandas without names": (csv("0,1", T, A), [A], ""),
    "pandas with its index": (",time,acc\n" + "".join(f"{n},{T[n]},{A[n]}\n" for n in range(100)), [A], ""),
    "with velocity and displacement": (csv("t,a,v,d", T, A, B, V), [A], "columns v, d"),
    "a temperature": (csv("time,Kobe,Bam,T_air", T, A, B, 20 + V), [A, B], "T_air"),
    "a third in another language": (csv("time,N,E,pysty", T, A, B, V), [A, B], "pysty"),
    "numbered channels": (csv("time,ch1,ch2,ch3", T, A, B, V), [A, B, V], "If one is the vertical"),
    "records A, B and C": (csv("time,A,B,C", T, A, B, V), [A, B, V], ""),
    "an empty column": (csv("time,NS,EW,spare", T, A, B), [A, B], "spare"),
    "a stuck channel": (csv("time,NS,EW", T, A, B * 0 + 0.001), [A], "dead channel"),
    "padded with NaN": (csv("GM1,GM2", A, np.append(B[:80], [np.nan] * 20)), [A, B[:80]], ""),
    "titles in a comment": (lines(T, A, B, V, top="# Columns: time, NS, EW, UD\n"), [A, B], "UD"),
    "a time for each": (csv("t1,Kobe,t2,Bam", T, A, T, B), [A, B], ""),
    "a step first": (lines(A, top="0.02\n"), [A], ""),
    "a column of steps": (csv("dt,acc", T * 0 + 0.02, A), [A], ""),
    "json": (json.dumps({"name": "Kobe", "dT": 0.02, "accel_data": A.tolist()}, indent=1), [A], ""),
    "json components": (json.dumps({"dt": 0.02} | {n: one.tolist() for n, one in THREE_BLOCKS}), [A, B], "UD"),
    "dates for times": (
        "date,acc\n" + "".join(f"2019-03-04T23:59:{t:05.2f},{a}\n" for t, a in zip(T, A, strict=True)),
        [A],
        "",
    ),
    "components above titles": (csv("NS,,UD,\ntime,acc,time,acc", T, A, T, V), [A], "UD acc: vertical"),
    "names that are other words": (csv("time,Times Square,SA01", T, A, B), [A, B], ""),
    "rows of pandas": (",".join(map(str, range(100))) + "\n" + rows(A, B), [A, B], "each row"),
    "json samples": (json.dumps([{"t": t, "a": a} for t, a in zip(T, A, strict=True)]), [A], ""),
    "an odd component": (lines(T, A, top="Component: 3\n"), [A], "Component: 3"),
    "an odd step": (lines(A, top="Time step: one 50th\n"), [A], "one 50th"),
    "another duration": (lines(A, top="dt = 0.02\nDuration: 40 s\n"), [A], "duration of 40 s"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(saved, layout):
    text, expected, warning = LAYOUTS[layout]
    records, said = heard(load_records, saved(text), dt=0.02, unit="g")
    check(records, *expected)
    assert warning in said if warning else not said


def test_each_block_has_its_own_step_and_unit(saved):
    text = lines(A, top="# dt = 0.02, units: g\n") + lines(B * GAL, top="# dt = 0.01, units: gal\n")
    first, second = heard(load_records, saved(text))[0]
    check([first], A)
    check([second], B, dt=0.01)


@pytest.mark.parametrize(
    "content",
    [
        csv("dt = 0.02, 0.01\nGM1,GM2", A, B),
        csv("GM1 (dt=0.02),GM2 (dt=0.01)", A, B),
        csv("GM1,GM2\n0.02,0.01", A, B),
        rows([0.02, *A], [0.01, *B], names=["Kobe", "Bam"]),
        lines(A, top="100 0.02\n") + lines(B, top="100 0.01\n"),
        workbook(acc=[["GM1", "GM2"], *zip(A, B, strict=True)], dt=[["GM2", 0.01], ["GM1", 0.02]]),
    ],
    ids=range(6),
)
def test_records_in_one_file_keep_their_own_steps_against_one_for_all(saved, content):
    first, second = heard(load_records, saved(content), dt=0.02, unit="g")[0]
    check([first], A)
    check([second], B, dt=0.01)


WAVE = np.sin(np.arange(100) + 1.0) / 5
REFUSALS = {
    "two steps": (lines(A, top="dt = 0.005 s, resampled to 0.02 s\n"), "several steps"),
    "a step and a rate": (lines(A, top="dt = 0.01\nSampling rate: 50 Hz\n"), "several steps"),
    "counts": (lines(T, A, top="Units: counts\n"), "'Units: counts'"),
    "a multiplier": (lines(T, A, top="Units: g x 1e-3\n"), "not a known unit"),
    "a multiplier in the title": (csv("t,acc (g) x1000", T, A), "not a known unit"),
    "a velocity in Spanish": (lines(T, A, top="Velocidad del suelo\n"), "it holds velocity"),
    "a velocity by its unit": (lines(T, A, top="Units: cm/s\n"), "cm/s"),
    "u, v and w": (csv("t,U,V,W", T, A, B, V), "which column is the vertical"),
    "rows that may be one": (rows(WAVE, WAVE * 2), "one record or several"),
    "blocks that may be one": (lines(WAVE, top="# one\n") + lines(WAVE, top="# two\n"), "line 102: '# two' may start"),
    "one block without its component": (
        lines(A, top="dt 0.02\n") + lines(B, top="Component NS\n"),
        "line 2: this block",
    ),
    "columns that are alike": (lines(*(A * (1 + n / 20) for n in range(6))), "one record or several"),
}


@pytest.mark.parametrize("case", REFUSALS)
def test_refusals_name_the_doubt(saved, case):
    with pytest.raises(FileError, match=REFUSALS[case][1]):
        load_records(saved(REFUSALS[case][0]))


@pytest.mark.parametrize("options", [{"dt": 0.02, "unit": "g"}, {"dt": {"file.txt": 0.02}, "unit": {"file": "g"}}])
def test_the_user_overrules_what_was_read_from_free_text(saved, options):
    records, said = heard(load_records, saved(lines(A, top="The original had dt = 0.005 in gal\n")), **options)
    check(records, A)
    assert "0.005 s, but --dt 0.02 is used" in said
    assert "gal, but --unit g is used" in said


@pytest.mark.parametrize("name", ["kobe_vertical_acc.txt", "Kobe_UD_g.txt", "kobe-z.txt", "XX.STA..HNZ.txt"])
def test_a_vertical_by_its_name(saved, name):
    with pytest.raises(FileError, match="vertical component"):
        load_records(saved(lines(T, A), name))


def test_a_step_and_a_unit_in_the_name(saved):
    check(heard(load_records, saved(lines(A * GAL), "kobe_v2_dt0p02_gal.txt"))[0], A)
