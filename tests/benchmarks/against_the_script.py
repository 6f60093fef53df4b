"""Four frames through gRPC on one worker, on each engine, against the customary script on the same runs."""

import sys
from statistics import median

import numpy as np

import sidesway
from sidesway.v1.frame_pb2 import PLASTICITY_FIBRES, PLASTICITY_HINGES
from sidesway.v1.history_pb2 import OUTCOME_COMPLETED
from tests.benchmarks.served import COMPILED, FRAME, records_spread_over_the_set
from tests.benchmarks.timing import timed
from tests.support.concrete_frames import model_of
from tests.support.customary import Script
from tests.support.customary_concrete import ConcreteScript
from tests.support.customary_steel import SteelScript, fibre_frame
from tests.support.jobs import suite


def infilled(plasticity):
    frame = sidesway.load_frame(FRAME.with_name("six-storey-infilled.yaml"))
    frame.modelling.concrete_members = plasticity
    return frame, ConcreteScript(model_of(frame), frame)


def cases():
    """Each name, frame, script and target, with records and their Sa(T1) in g: from elastic to heavy damage."""
    frame = sidesway.load_frame(FRAME)
    yield "seven", frame, Script(model_of(frame)), 250, (records_spread_over_the_set(7), (0.1, 0.4, 0.8, 1.4))
    # The script is slow on the infilled frame, so its records are short, which leaves the early stop little to save.
    far_field = sidesway.load_records("p695")
    short = [record for record in far_field if record.name.endswith(("POE270", "DZC180", "LOS000"))], (0.5, 1.5, 2.2)
    yield "infilled-hinges", *infilled(PLASTICITY_HINGES), 150, short
    frame = fibre_frame()
    steel = records_spread_over_the_set(3), (0.1, 0.4, 0.8)
    yield "steel-fibres", frame, SteelScript(model_of(frame), frame), 80, steel
    yield "infilled-fibres", *infilled(PLASTICITY_FIBRES), 40, short


def runs_on(client, engine, frame, job):
    """Each run with its record, from one call, whose time includes building the model and the summary."""
    records, levels = job
    ida = client.ida(frame, records, levels_g=levels, engine=engine, check_runs=0)
    return [(record, run) for record, curve in zip(records, ida.curves, strict=True) for run in curve.runs]


def drift_differences(client, frame, record, run, expected):
    """From the script's drifts: in the peak and in the worst storey, at our step and then at the script's."""
    settings = {"time_step_s": record.dt_s}
    (curve,) = client.ida(frame, [record], levels_g=[run.sa_g], settings=settings, **COMPILED).curves
    for each in (run, *curve.runs):
        drifts = np.array(each.result.peak_drift_ratios)
        yield from (abs(drifts.max() / expected.max() - 1), np.abs(drifts / expected - 1).max())


def compare(client, frame, script, job):
    """The compiled engine's time is the median of one call before the script's runs and one after each of them."""
    on_opensees, ours, theirs, errors, differing = timed(runs_on, client, "opensees", frame, job)[1], [], 0.0, [], 0
    runs, seconds = timed(runs_on, client, "compiled", frame, job)
    for record, run in runs:
        expected, long = timed(script.run, record.dt_s, list(record.accelerations_g), run.scale)
        theirs, survived = theirs + long, (run.result.outcome == OUTCOME_COMPLETED, expected.outcome == "completed")
        differing += survived[0] != survived[1]
        if all(survived):
            errors.append(list(drift_differences(client, frame, record, run, expected.drifts)))
        ours.append(timed(runs_on, client, "compiled", frame, job)[1])
    return len(runs), median([seconds, *ours]), on_opensees, theirs, np.max(errors, axis=0), differing


def main(names=()):
    speed_titles = "ms a run | Over the script | Target | Over our OpenSees"
    print(f"| Frame | Runs | {speed_titles} | Peak drift, any storey | The same at the script's step | Ends |")
    print("|---" * 9 + "|")
    with sidesway.connect(workers=1, store=False) as client:
        for name, frame, script, target, job in cases():
            if name in names or not names:
                client.ida(frame, suite(1), levels_g=[0.01], check_runs=1)
                count, ours, on_opensees, theirs, errors, differing = compare(client, frame, script, job)
                speeds = f"{1e3 * ours / count:.0f} | {theirs / ours:.0f} | {target} | {on_opensees / ours:.0f}"
                drifts = "{:.1%}, {:.1%} | {:.1%}, {:.1%}".format(*errors)
                print(f"| {name} | {count} | {speeds} | {drifts} | {differing} differ |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
