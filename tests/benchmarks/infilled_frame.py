"""The six-storey infilled frame through gRPC on one worker, against the customary script on the same runs."""

from pathlib import Path
from time import perf_counter

import numpy as np

import sidesway
from sidesway.v1.frame_pb2 import PLASTICITY_FIBRES, PLASTICITY_HINGES
from sidesway.v1.history_pb2 import OUTCOME_COMPLETED, Outcome
from sidesway_server.model.notes import Notes
from sidesway_server.model.resolve import resolve_frame
from tests.benchmarks.timing import processor_time, timed
from tests.support.customary_concrete import ConcreteScript

FRAME = Path(__file__).parent.parent / "frames" / "six-storey-infilled.yaml"
# Records with Sa(T1) in g: nearly elastic, near the infills' peak, and far past it. The script is slow, so they are
# short ones, which leaves the early stop little to save. Two are sampled at 0.01 s, which only we subdivide.
RUNS = {"POE270": 0.5, "DZC180": 1.5, "LOS000": 2.2}
MEMBERS = {"hinges": (PLASTICITY_HINGES, 5), "fibres": (PLASTICITY_FIBRES, 2.5)}


def clocks():
    """The wall clock, and the processor time of this process, the server and its worker together."""
    return np.array([perf_counter(), processor_time()])


def compare(client, frame, runs):
    """Prints each run. Returns our times and the script's."""
    script = ConcreteScript(resolve_frame(frame, Notes(), nonlinear=True), frame)
    ours, theirs = np.zeros(2), np.zeros(2)
    for record, level in runs:
        ida, short = timed(client.ida, frame, [record], levels_g=[level], clock=clocks)
        (run,) = ida.curves[0].runs
        expected, long = timed(script.run, record.dt_s, list(record.accelerations_g), run.scale, clock=clocks)
        ours, theirs = ours + short, theirs + long
        if (run.result.outcome, expected.outcome) == (OUTCOME_COMPLETED, "completed"):
            by_storey = np.abs(np.array(run.result.peak_drift_ratios) / expected.drifts - 1).max()
            errors = f"{run.result.peak_drift_ratio / expected.drifts.max() - 1:+.1%} | {by_storey:.1%}"
        else:
            errors = f"{Outcome.Name(run.result.outcome)} | script {expected.outcome}"
        wall, processor = long / short
        print(
            f"| {record.name} at {level} g | {short[0]:.2f} s | {wall:.1f} | {processor:.1f} "
            f"| {run.result.peak_drift_ratio:.2%} | {errors} |",
            flush=True,
        )
    return ours, theirs


def main():
    frame, records = sidesway.load_frame(FRAME), sidesway.load_records("p695")
    runs = [(next(record for record in records if name in record.name), level) for name, level in RUNS.items()]
    with sidesway.connect(workers=1, store=False) as client:
        client.modes(frame)
        for name, (plasticity, target) in MEMBERS.items():
            print(
                f"| With {name} | Time | Speed over the customary script | In processor time | Peak drift "
                "| Its difference | Worst of any storey |\n" + "|---" * 7 + "|"
            )
            frame.modelling.concrete_members = plasticity
            ours, theirs = compare(client, frame, runs)
            wall, processor = theirs / ours
            print(f"| All | {ours[0]:.2f} s | {wall:.1f} | {processor:.1f} | | | |")
            print(f"| Target | | {target} | {target} | | 3 % | |\n")


if __name__ == "__main__":
    main()
