"""Collapse under the 44 far-field records on each engine, by the same IDA, bracketed to 2 %."""

import sys

import numpy as np

import sidesway
from sidesway.v1.frame_pb2 import PLASTICITY_HINGES
from tests.benchmarks.served import FRAME
from tests.support.concrete_frames import bars, concrete, infilled


def frames():
    """Small ones, since OpenSees must run them too."""
    yield "steel", sidesway.load_frame(FRAME.with_name("two-storey-hinges.yaml"))
    yield "concrete", sidesway.load_frame(FRAME.with_name("rc5-from-bars.yaml"))
    beam = concrete(width_m=0.3, depth_m=0.5, top_bars=bars(4, 0.02), bottom_bars=bars(3, 0.02))
    modelling = {"concrete_members": PLASTICITY_HINGES, "boundary_columns": PLASTICITY_HINGES}
    shape = {"storeys": 3, "bay_widths_m": [4.0], "floor_weights_n": [6e5], "gravity": {"leaning_loads_n": [6e5]}}
    yield "infilled", infilled({"strength_pa": 4e6}, beam=beam, modelling=modelling, **shape)


def main(names=()):
    print(
        "| Frame | OpenSees, g | Compiled, g | Median (2 %) | Records within 2 % | Worst | On non-convergence (1 %) |"
    )
    print("|---" * 7 + "|")
    records, hunt = sidesway.load_records("p695"), {"resolution": 0.02, "max_runs": 16}
    with sidesway.connect(store=False) as client:
        for name, frame in (pair for pair in frames() if pair[0] in names or not names):
            idas = [
                client.ida(frame, records, engine=engine, hunt_and_fill=hunt) for engine in ("opensees", "compiled")
            ]
            theirs, ours = (np.array([curve.capacities[-1].sa_g for curve in ida.curves]) for ida in idas)
            medians, each = np.median([theirs, ours], axis=1), np.abs(ours / theirs - 1)
            unsure = " and ".join(str(ida.capacities[-1].resting_on_non_convergence) for ida in idas)
            cells = f"{medians[0]:.3f} | {medians[1]:.3f} | {medians[1] / medians[0] - 1:+.1%} | {(each <= 0.02).sum()}"
            print(f"| {name} | {cells} | {each.max():.0%} | {unsure} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
