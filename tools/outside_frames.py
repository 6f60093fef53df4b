"""Print the rows of docs/evidence/validation.md that compare two whole frames with their authors' own models."""

import argparse
import warnings
from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import log
from pathlib import Path
from statistics import geometric_mean, stdev

import numpy as np

import sidesway
from sidesway import Client, Frame, IdaResult, Record
from sidesway.examples import example_text
from sidesway.v1.concrete_pb2 import DETERIORATION_FORM_YIELD_ROTATION
from sidesway.v1.history_pb2 import OUTCOME_COMPLETED, RunSettings
from sidesway.v1.ida_pb2 import LIMIT_STATE_COLLAPSE, HuntAndFill, IdaCurve
from sidesway.v1.section_pb2 import Hinge
from studies.command import run

_FRAMES = Path(__file__).parents[1] / "tests" / "frames"

# Stored by their authors: Shibks143/ida-spo-msa, model ID2433 v02. In s, kN and g.
CONCRETE_PERIODS = (1.837, 0.617, 0.344)
CONCRETE_PUSH = (0.0226, 0.0781, 0.1674, 0.2882, 0.4437)
CONCRETE_PEAK = 1788
CONCRETE_SA_AT_DRIFT = {0.01: 0.112, 0.02: 0.223, 0.04: 0.407}
CONCRETE_COLLAPSE, CONCRETE_DISPERSION = 0.611, 0.47

# Computed with amaelkady/OpenSEES_Models_SMF, without its composite slab and with its columns flagged as columns.
# The records were in their NGA-West2 processing. Those of the p695 extra are older, and give other drifts.
STEEL_PERIODS = (1.593, 0.482, 0.245)
STEEL_PUSH = (0.134, 0.286, 0.429, 0.526)
STEEL_PEAK = 1887
STEEL_SHEARS = {0.005: 1021, 0.01: 1772, 0.02: 1873, 0.03: 1743, 0.04: 1346}
STEEL_DRIFTS = (1.51, 2.12, 2.35, 2.06)
STEEL_COLLAPSE_SCALES = {"LOS000": (1.99, 2.20), "POE270": (2.50, 2.76), "MUL009": (2.70, 2.98)}
# What that model's script gives its beams: the yield moment, the rotations to the peak and past it, and Λ.
_THEIR_HINGES = {"lower-beam": (731.9e3, 0.0266, 0.209, 1.198), "upper-beam": (569.4e3, 0.0246, 0.209, 1.054)}
# Its springs and stubs take the inertia of the cut section, on top of the 0.9 that the beam between them takes.
THEIR_STIFFNESS_RATIO = 0.845
# Chosen to give their first period, to see how much of the difference in drift is that of the period.
SAME_PERIOD_STIFFNESS_RATIO = 0.82


def concrete_ida(client: Client, frame: Frame, records: Sequence[Record], tracing: HuntAndFill) -> IdaResult:
    settings = RunSettings(collapse_drift_ratio=0.12)
    return client.ida(
        frame, records, period_s=1.84, settings=settings, hunt_and_fill=tracing, engine="compiled", check_runs=0
    )


def collapse_capacities(ida: IdaResult) -> list[float]:
    return [each.sa_g for curve in ida.curves for each in curve.capacities if each.limit_state == LIMIT_STATE_COLLAPSE]


def _first_crossing(curve: IdaCurve, drift: float) -> float:
    points = [(0.0, 0.0), *((run.result.peak_drift_ratio, run.sa_g) for run in curve.runs)]
    below, above = next(pair for pair in pairwise(points) if pair[1][0] >= drift)
    return float(np.interp(drift, (below[0], above[0]), (below[1], above[1])))


def steel_frame(*, their_hinges: bool = False, stiffness_ratio: float | None = None) -> Frame:
    frame = sidesway.parse_frame(example_text("steel-4"))
    if stiffness_ratio:
        frame.beams[-1].connection.reduced_beam_section.stiffness_ratio = stiffness_ratio
    if their_hinges:
        for name, (moment, to_peak, past_peak, deterioration) in _THEIR_HINGES.items():
            hinge = Hinge(yield_moment_n_m=moment, deterioration=deterioration)
            hinge.plastic_rotation_rad, hinge.post_peak_rotation_rad = to_peak, past_peak
            frame.sections[name].hinge.CopyFrom(hinge)
    return frame


def named(folder: Path, component: str) -> Record:
    # Without a match, the reader names the file that it missed.
    return sidesway.load_records(next(folder.glob(f"*{component}.AT2"), folder / f"{component}.AT2"))[0]


def steel_drifts(client: Client, frame: Frame, folder: Path) -> list[float]:
    """Each storey's peak, in per cent."""
    history = client.history(frame, named(folder, "MUL009"), scale=1, engine="compiled")
    return [100 * drift for drift in history.result.peak_drift_ratios]


def survives(client: Client, frame: Frame, record: Record, scale: float) -> bool:
    return client.history(frame, record, scale=scale, engine="compiled").result.outcome == OUTCOME_COMPLETED


def _row(name: str, outside: Sequence[float], ours: Sequence[float], form: str) -> str:
    differences = ", ".join(f"{100 * (mine / theirs - 1):+.1f}" for theirs, mine in zip(outside, ours, strict=True))
    listed = (", ".join(format(value, form) for value in values) for values in (outside, ours))
    return f"| {' | '.join((name, *listed, differences))} % |"


def _periods(client: Client, frame: Frame) -> list[float]:
    return [mode.period_s for mode in client.modes(frame, count=3, engine="compiled").modes]


def _concrete_rows(client: Client, name: str, frame: Frame, records: Sequence[Record]) -> Iterator[str]:
    yield _row(f"{name}: periods, s", CONCRETE_PERIODS, _periods(client, frame), ".3f")
    push = client.pushover(frame, floor_forces=CONCRETE_PUSH, engine="compiled")
    yield _row("Peak base shear, kN", [CONCRETE_PEAK], [push.peak_base_shear_n / 1e3], ".0f")
    ida = concrete_ida(client, frame, records, HuntAndFill(resolution=0.05))
    crossings = [geometric_mean(_first_crossing(curve, at) for curve in ida.curves) for at in CONCRETE_SA_AT_DRIFT]
    yield _row("Sa at 1, 2 and 4 % drift, g", list(CONCRETE_SA_AT_DRIFT.values()), crossings, ".3f")
    capacities = collapse_capacities(ida)
    yield _row("Collapse, g", [CONCRETE_COLLAPSE], [geometric_mean(capacities)], ".3f")
    yield _row("Its dispersion", [CONCRETE_DISPERSION], [stdev(map(log, capacities))], ".2f")


def _steel_rows(client: Client, folder: Path | None) -> Iterator[str]:
    frame = steel_frame()
    push = client.pushover(frame, floor_forces=STEEL_PUSH, engine="compiled")
    yield _row("steel-4: peak base shear, kN", [STEEL_PEAK], [push.peak_base_shear_n / 1e3], ".0f")
    drifts = [point.roof_displacement_m / sum(frame.storey_heights_m) for point in push.points]
    shears = np.interp(list(STEEL_SHEARS), drifts, [point.base_shear_n / 1e3 for point in push.points])
    yield _row("Shear at 0.5 to 4 % roof drift, kN", list(STEEL_SHEARS.values()), shears.tolist(), ".0f")
    if folder is None:
        return
    for component, (low, high) in STEEL_COLLAPSE_SCALES.items():
        record, scale = named(folder, component), 0.9 * low
        while survives(client, frame, record, 1.02 * scale):
            scale *= 1.02
        yield f"| Collapse scale, {component} | {low:.2f} to {high:.2f} | {scale:.2f} to {1.02 * scale:.2f} | |"
    experiments = {
        "As it is": frame,
        "Their hinges": steel_frame(their_hinges=True),
        "And their stiffness": steel_frame(their_hinges=True, stiffness_ratio=THEIR_STIFFNESS_RATIO),
        "And their period": steel_frame(their_hinges=True, stiffness_ratio=SAME_PERIOD_STIFFNESS_RATIO),
    }
    for name, changed in experiments.items():
        yield _row(f"{name}: periods, s", STEEL_PERIODS, _periods(client, changed), ".3f")
        yield _row("Storey drifts, %", STEEL_DRIFTS, steel_drifts(client, changed, folder), ".2f")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.outside_frames", description=__doc__)
    parser.add_argument("records", nargs="?", help=f"a folder with {', '.join(STEEL_COLLAPSE_SCALES)} from NGA-West2")
    folder, records = parser.parse_args().records, sidesway.load_records("p695")
    names = {"Their hinges": "rc5-given-hinges", "From bars": "rc5-from-bars", "Λ by yield rotation": "rc5-from-bars"}
    frames = {name: sidesway.load_frame(_FRAMES / f"{file}.yaml") for name, file in names.items()}
    frames["Λ by yield rotation"].modelling.concrete_deterioration = DETERIORATION_FORM_YIELD_ROTATION
    warnings.simplefilter("ignore", sidesway.SideswayWarning)
    with sidesway.connect(workers=1) as client:
        print(*_steel_rows(client, Path(folder) if folder else None), sep="\n", flush=True)
        for name, frame in frames.items():
            print(*_concrete_rows(client, name, frame, records), sep="\n", flush=True)


if __name__ == "__main__":
    run(main)
