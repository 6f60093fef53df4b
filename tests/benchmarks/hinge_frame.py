"""The seven-storey hinge frame through gRPC on one worker, against the customary script on the same runs."""

from pathlib import Path
from statistics import median

import numpy as np

import sidesway
from sidesway.v1.history_pb2 import OUTCOME_COMPLETED
from sidesway_server.model.notes import Notes
from sidesway_server.model.resolve import resolve_frame
from studies.command import spread
from tests.benchmarks.timing import timed
from tests.support.customary import Script

FRAME = Path(__file__).parent.parent / "frames" / "seven-storey-hinges.yaml"
# Sa(T1) in g: elastic, yielding, near collapse, and past the median collapse.
LEVELS = (0.1, 0.4, 0.8, 1.4)


def records_spread_over_the_set(count):
    return spread(sidesway.load_records("p695"), count)


def capacity(survives, low, high):
    """The collapse intensity between a survivor and a collapse, to 0.5 %."""
    while survives(high):
        low, high = high, 1.3 * high
    while high > 1.005 * low:
        middle = (low * high) ** 0.5
        low, high = (middle, high) if survives(middle) else (low, middle)
    return low


def compare(client, frame, record, scripts):
    """Times for each solver; drift errors of the runs that both survive; outcomes that differ; both capacities."""
    values = list(record.accelerations_g)
    ida, seconds = timed(client.ida, frame, [record], levels_g=LEVELS)
    times, errors, differing = {"ours": seconds}, [], 0
    for name, script in scripts.items():
        times[name] = 0.0
        for run in ida.curves[0].runs:
            expected, seconds = timed(script.run, record.dt_s, values, run.scale)
            times[name] += seconds
            survived = (run.result.outcome == OUTCOME_COMPLETED, expected.outcome == "completed")
            if name == "UmfPack":
                differing += survived[0] != survived[1]
            if name == "UmfPack" and all(survived):
                by_storey = np.abs(np.array(run.result.peak_drift_ratios) / expected.drifts - 1).max()
                errors.append((abs(run.result.peak_drift_ratio / expected.drifts.max() - 1), by_storey))

    def we_survive(scale):
        result = client.history(frame, record, scale=scale, settings={"floor_accelerations": False}).result
        return result.outcome == OUTCOME_COMPLETED

    def script_survives(scale):
        return scripts["BandGeneral"].run(record.dt_s, values, scale).outcome == "completed"

    per_g = ida.curves[0].runs[0].scale / LEVELS[0]
    capacities = [capacity(survives, 0.4 * per_g, 1.1 * per_g) / per_g for survives in (we_survive, script_survives)]
    return times, errors, differing, capacities


def main():
    frame, records = sidesway.load_frame(FRAME), records_spread_over_the_set(7)
    model = resolve_frame(frame, Notes(), nonlinear=True)
    scripts = {system: Script(model, system) for system in ("UmfPack", "BandGeneral")}
    with sidesway.connect(workers=1, store=False) as client:
        client.ida(frame, records[:1], levels_g=[0.01])
        times, errors, differing, capacities = zip(*(compare(client, frame, r, scripts) for r in records), strict=True)
    total = {name: sum(each[name] for each in times) for name in times[0]}
    errors, (ours, theirs) = np.concatenate(errors), np.transpose(capacities)
    runs = len(records) * len(LEVELS)
    print(f"{runs} runs: {len(records)} records at Sa(T1) of {', '.join(map(str, LEVELS))} g.\n")
    print("| Figure | Measured | Target |\n|---|---|---|")
    print(f"| Time for one run | {total['ours'] / runs:.2f} s | |")
    print(f"| Speed over the customary script | {total['UmfPack'] / total['ours']:.1f} | 6 |")
    print(f"| Speed over that script with BandGeneral | {total['BandGeneral'] / total['ours']:.1f} | |")
    print(f"| Peak drift, worst of {len(errors)} surviving runs | {errors[:, 0].max():.1%} | 3 % |")
    print(f"| Peak drift of any one storey, worst | {errors[:, 1].max():.1%} | 3 % |")
    print(f"| Runs whose outcome differs | {sum(differing)} | |")
    print(f"| Median collapse capacity, {median(ours):.3f} g | {median(ours) / median(theirs) - 1:+.1%} | 2 % |")
    print(f"| Collapse capacity, worst record | {np.abs(ours / theirs - 1).max():.1%} | |")


if __name__ == "__main__":
    main()
