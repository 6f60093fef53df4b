"""What the long step and the early stop cost in accuracy and save in time: the same runs with and without them."""

import numpy as np

import sidesway
from sidesway.v1.history_pb2 import OUTCOME_COMPLETED
from tests.benchmarks.served import FRAME, records_spread_over_the_set
from tests.benchmarks.timing import timed
from tests.support.portals import portal, section
from tests.support.steel import example

OFF = {"long_steps": False, "early_stop": False}


def frames():
    """Each frame, with intensities from elastic to near collapse."""
    column = section(4e-4, 1.5e5, area=100, peak_ratio=1.1, plastic_rotation_rad=0.03, deterioration=1.0)
    stiff = portal(column, gravity={"leaning_loads_n": [5e5]}, modelling={})
    yield "Seven storeys, hinges", sidesway.load_frame(FRAME), (0.1, 0.4, 0.8)
    yield "One stiff storey, 0.17 s", stiff, (0.3, 1.0, 2.0)
    infilled = example("concrete-6-infilled")
    infilled.modelling.concrete_members = sidesway.v1.frame_pb2.PLASTICITY_HINGES
    infilled.modelling.boundary_columns = sidesway.v1.frame_pb2.PLASTICITY_HINGES
    yield "Six storeys, infilled", infilled, (0.3, 1.0, 1.8)


def differences(quick, plain):
    return (
        abs(quick.peak_drift_ratio / plain.peak_drift_ratio - 1),
        np.abs(np.divide(quick.peak_drift_ratios, plain.peak_drift_ratios) - 1).max(),
        abs(quick.peak_base_shear_n / plain.peak_base_shear_n - 1),
        np.abs(np.subtract(quick.residual_drift_ratios, plain.residual_drift_ratios)).max(),
    )


def main():
    records = records_spread_over_the_set(8)
    print("Worst differences over the runs that survive.\n")
    print("| Frame | Speed | Peak drift | Any storey | Base shear | Residual drift ratio | Outcomes changed |")
    print("|---|---|---|---|---|---|---|")
    with sidesway.connect(store=False) as client:
        for name, frame, levels in frames():
            client.ida(frame, records[:2], levels_g=[0.01])
            (quick, short), (plain, long) = (
                timed(client.ida, frame, records, levels_g=levels, settings=settings, check_runs=0)
                for settings in ({}, OFF)
            )
            results = ([run.result for curve in ida.curves for run in curve.runs] for ida in (quick, plain))
            pairs = list(zip(*results, strict=True))
            worst = np.max([differences(a, b) for a, b in pairs if a.outcome == b.outcome == OUTCOME_COMPLETED], axis=0)
            shares = " | ".join(f"{value:.1%}" for value in worst[:3])
            changed = sum(a.outcome != b.outcome for a, b in pairs)
            print(
                f"| {name} | {long / short:.2f} | {shares} | {worst[3]:.4f} | {changed} of {len(pairs)} |", flush=True
            )


if __name__ == "__main__":
    main()
