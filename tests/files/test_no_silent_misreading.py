"""Files made of random headings, titles and layouts give the true numbers, or an error or a warning names the doubt.

Each piece of wording that leaves doubt comes with the words that must be in the message about it. Any other warning is
no excuse for a wrong number.
"""

import random
import re

import numpy as np
import pytest

from sidesway import FileError, load_hazard, load_ida, load_records
from sidesway.v1.history_pb2 import OUTCOME_COLLAPSED, OUTCOME_NOT_CONVERGED
from tests.support.reading import heard
from tests.support.record_formats import motion

CASES = 100
CHATTER = [
    "Made by script v2, 2019-03-04",
    "Station 1498, 34.05 N 118.2 W",
    "Mw 6.9",
    "Source: our own study",
    "Model B",
]
SCALES = {"g": 1, "m/s2": 9.80665, "cm/s^2": 980.665, "gal": 980.665, "in/s2": 9.80665 / 0.0254}


def text_of(draw, heading, titles, rows, between=None):
    between, mark = between or draw.choice([",", ";", "\t", ", "]), draw.choice(["", "# ", "% "])
    heading = [line for line in (*heading, *draw.sample(CHATTER, draw.randint(0, 2))) if line]
    draw.shuffle(heading)
    body = [
        between.join(cell if isinstance(cell, str) else f"{cell:.9g}" for cell in row) for row in [titles, *rows] if row
    ]
    return "\n".join([mark + line for line in heading] + body) + "\n"


def record_file(draw):
    dt, unit = draw.choice([0.005, 0.01, 0.02]), draw.choice(list(SCALES))
    series = [motion(draw.randrange(999), 60, peak) for peak in (0.3, 0.2, 0.1)]
    names, doubt = draw.choice(
        [(names, "") for names in ("L T V", "N E U", "NS EW UD", "x y z", "H1 H2 Up", "Norte Este Vertical")]
        + [("ch1 ch2 ch3", "vertical"), ("Kobe Tabas", ""), ("GM1 GM2", ""), ("acc", ""), ("N E pysty", "pysty")]
    )
    parts = [(name, one * SCALES[unit]) for name, one in zip(names.split(), series, strict=False)]
    draw.shuffle(parts)
    truth = [one / SCALES[unit] for name, one in parts if name not in names.split()[2:]]
    step, odd = draw.choice(
        [(line, "") for line in (f"dt = {dt}", f"Time step (ms): {dt * 1000}", f"60 samples, {1 / dt:g} sps, 2019")]
        + [(f"Sampling rate {1 / dt:g} Hz", ""), (f"dt = {dt * 2} before it was resampled to {dt} s", "steps")]
        + [(f"Time step is one over {1 / dt:g}", "one over")]
    )
    saying, odder = draw.choice(
        [(line, "") for line in (f"Units: {unit}", f"Acceleration in {unit}", f"Unidades = {unit}", "", "")]
        + [("Units: see the paper", "see the paper")]
    )
    suffix = "" if saying else f" ({unit})"
    times = [(draw.choice(["time", "t", "Time (s)", "Tiempo", "T"]), np.arange(60) * dt)] * (draw.random() < 0.5)
    columns = times + [(name + suffix, one) for name, one in parts]
    layout = draw.choice(["columns", "columns", "rows", "blocks", "long"])
    if layout == "columns":
        text = text_of(
            draw, [step, saying], [title for title, _ in columns], zip(*(c for _, c in columns), strict=True)
        )
    elif layout == "rows":
        text = text_of(draw, [step, saying], [], [[title, *one] for title, one in columns])
    elif layout == "long":
        rows = [[name, *(t[n] for _, t in times), one[n]] for name, one in parts for n in range(60)]
        text = text_of(draw, [step, saying], ["component", *(title for title, _ in times), f"acc{suffix}"], rows)
    else:
        heading = [step, saying or f"Unit: {unit}"]
        blocks = [
            ([*heading, f"Component: {name}"], zip(*(t for _, t in times), one, strict=True)) for name, one in parts
        ]
        text = "".join(text_of(draw, top, [], rows, " ") for top, rows in blocks)
    doubt = doubt and f"{doubt}|ch3"
    return text, [value for one in truth for value in (dt, *one)], [doubt, odd, odder]


def records_in(path):
    records, said = heard(load_records, path)
    return [value for record in records for value in (record.dt_s, *record.accelerations_g)], said


def hazard_file(draw):
    sa, unit, span = np.array([0.05, 0.2, 0.5, 1.25]), draw.choice(list(SCALES)), draw.choice([30, 50])
    rates, period = draw.uniform(1e-5, 1e-4) * sa**-2, draw.choice([0.3, 1.5])
    chances = -np.expm1(-span * rates)
    kind, values, doubt = draw.choice(
        [
            ("Annual rate of exceedance", rates, ""),
            ("MAFE", rates, ""),
            ("Return period (years)", 1 / rates, ""),
            (f"Probability of exceedance in {span} years", chances, ""),
            (f"PoE in {span} yr (%)", chances * 100, ""),
            (f"{span}-year probability", chances, ""),
            ("Probability per annum", -np.expm1(-rates), ""),
            ("Probability", chances, "time span"),
            (f"Exceedance in {span} years", chances, "not annual"),
            ("Hazard", chances, "does not say"),
        ]
    )
    about, above = draw.choice([f"T = {period} s", f"SA({period})", f"Period: {period}"]), draw.random() < 0.5
    saying, layout, levels = draw.choice([f"Units: {unit}", f"Sa in {unit}"]), draw.randrange(3), sa * SCALES[unit]
    if layout == 0:
        text = text_of(draw, [kind, saying, about], ["lon", "lat", *levels], [[10, 45, *values]])
    else:
        heading = [kind, saying, about] if above else []
        titles = ["Sa", "value"] if above else [f"Sa({period}) ({unit})", kind]
        across = layout == 2 and not above
        rows = [[titles[0], *levels], [titles[1], *values]] if across else zip(levels, values, strict=True)
        text = text_of(draw, heading, [] if across else titles, rows)
    return text, [period, *sa, *rates], [doubt and f"{doubt}|Title the columns"]


def hazard_in(path):
    hazard, said = heard(load_hazard, path)
    return [value for curve in hazard.curves for value in (curve.period_s, *curve.sa_g, *curve.annual_rates)], said


def ida_file(draw):
    unit, percent, period = draw.choice(list(SCALES)), draw.random() < 0.5, draw.choice([0.8, 2.1])
    curves = {name: [(sa * n, sa / 30, sa == 0.9) for sa in (0.1, 0.4, 0.9)] for n, name in enumerate(["R1", "R2"], 1)}
    end, no, yes, doubt = draw.choice(
        [
            ("converged", "True", "False", ""),
            ("Iffinish", "1", "0", ""),
            ("status", "OK", "Collapse", ""),
            ("Collapsed", "no", "yes", ""),
            ("exit code", "0", "3", "exit code"),
            ("converged", "1", "-1", "converged"),
        ]
    )
    sa, drift = draw.choice(["Sa", "SaT1", "IM"]), draw.choice(["drift", "IDRmax", "Max drift", "MIDR"])
    above = draw.random() < 0.5
    heading = [
        draw.choice([f"T1 = {period} s", f"Period: {period}"]),
        *[f"Sa in {unit}", "Drifts in %" * percent] * above,
    ]
    titles = [sa, drift, end] if above else [f"{sa} ({unit})", drift + " (%)" * percent, end]
    cells = {
        n: [[a * SCALES[unit], d * 100**percent, yes if e else no] for a, d, e in runs] for n, runs in curves.items()
    }
    order, layout = draw.sample(range(3), 3), draw.randrange(3)
    if layout == 0:
        rows = [[*one, *two] for one, two in zip(*cells.values(), strict=True)]
        text = text_of(draw, heading, [f"{name}_{title}" for name in cells for title in titles], rows)
    else:
        keys = [draw.choice(["record", "GM", "EQRecord"]), *["direction"] * (layout == 2)]
        rows = [
            [*(["R", n] if layout == 2 else [n]), *(run[i] for i in order)] for n, runs in cells.items() for run in runs
        ]
        text = text_of(draw, heading, [*keys, *(titles[i] for i in order)], rows)
    return text, [period, *(value for runs in curves.values() for run in runs for value in (len(runs), *run))], [doubt]


def ida_in(path):
    ida, said = heard(load_ida, path)
    ends = (OUTCOME_COLLAPSED, OUTCOME_NOT_CONVERGED)
    runs = [
        (len(c.runs), r.sa_g, r.result.peak_drift_ratio, r.result.outcome in ends) for c in ida.curves for r in c.runs
    ]
    return [ida.period_s, *(value for run in runs for value in run)], said


@pytest.mark.parametrize(("make", "read"), [(record_file, records_in), (hazard_file, hazard_in), (ida_file, ida_in)])
def test_the_result_is_true_or_the_doubt_is_named(saved, make, read):
    for seed in range(CASES):
        text, truth, doubts = make(random.Random(seed))
        try:
            found, said = read(saved(text))
        except FileError as error:
            found, said = [], str(error)
        is_true = len(found) == len(truth) and np.allclose(found, truth, rtol=1e-6, atol=1e-9)
        assert is_true or any(re.search(doubt, said) for doubt in doubts if doubt), (seed, said, text[:600])
