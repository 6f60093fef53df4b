"""How far the fitted side-plate spring of OpenSees is from the real one: on protocols, in earthquakes, at collapse."""

from itertools import pairwise

import numpy as np

import sidesway
from sidesway.v1.history_pb2 import OUTCOME_COMPLETED, RunSettings
from sidesway_server.engine.choice import Engine
from sidesway_server.engine.history import run_history, trace_history
from sidesway_server.engine.lone_hinge import lone_hinge
from sidesway_server.formulas.damage_indices import Loop, spring_mismatch
from sidesway_server.formulas.frame_spring import fit_frame_spring
from sidesway_server.formulas.mehanny_deierlein import DamageLaw
from sidesway_server.formulas.reference_spring import respond
from sidesway_server.model.motion import resolve_motion
from sidesway_server.model.notes import Notes
from sidesway_server.model.parts import Hinge
from sidesway_server.model.resolve import resolve_frame
from sidesway_server.model.steel.side_plates import reference_spring
from tests.benchmarks.served import FRAME, records_spread_over_the_set
from tests.support.steel import example, through

SPECIMENS = (
    ("IPE300", "HEB300", "ST-37", 5),
    ("IPE400", "HEB400", "ST-37", 5),
    ("IPE600", "HEB700", "ST-37", 7),
    ("W24x62", "W14x193", "A992", 6),
    ("W36x150", "W14x500", "A992", 9),
)
# Peak ground accelerations in g, and the bands of peak hinge rotation that are reported.
LEVELS = (0.6, 1.0, 1.5, 2.0)
BANDS = (0.005, 0.02, 0.04, 0.06, 0.2)


def plated_frame():
    """The four-storey example with side plates, and with stiff joints so that its beams do the yielding."""
    frame = sidesway.load_frame(FRAME.with_name("four-storey-steel.yaml"))
    frame.beams[-1].connection.side_plate.SetInParent()
    frame.modelling.panel_zones, frame.modelling.rigid_joints = False, True
    for name in ("lower-column", "upper-column"):
        frame.sections[name].steel.shape = "W24x192"
    return resolve_frame(frame, Notes(), nonlinear=True).with_fitted_springs()


def worst_hinge(model, record, scale):
    """Of the side-plate hinge that turns furthest: its peak rotation, and its errors in peak moment and energy."""
    motion = resolve_motion(record, "record")
    hinges = trace_history(model, motion, scale, RunSettings(), Engine.COMPILED, hinges=True).hinges
    spring, rotations, moments = max((h for h in hinges if h[0].hinge.side_plate), key=lambda h: np.abs(h[1]).max())
    loop = Loop(rotations, respond(reference_spring(spring.hinge, spring.stiffness), rotations), spring.stiffness)
    return loop.peak_rotation, *spring_mismatch(loop, moments, spring.hinge.side_plate.law.tolerance)


def print_protocols():
    print("| Beam, span | Moment at 4 % over Mp (0.8) | Peak moment, energy, to 4 % (10 %) | To 6 % |")
    print("|---|---|---|---|")
    with sidesway.connect(workers=1, store=False) as client:
        for beam, column, grade, span in SPECIMENS:
            beam_section, column_section = ({"steel": {"shape": shape, "grade": grade}} for shape in (beam, column))
            specimen = {"beam": beam_section, "column": column_section, "bay_width_m": span}
            tests = [client.connection_test(**specimen, max_drift_ratio=drift).cyclic for drift in (0.04, 0.06)]
            errors = (f"{t.frame_spring.peak_moment_error:.1%}, {t.frame_spring.energy_error:+.1%}" for t in tests)
            kept = min(abs(peak.moment_n_m) for peak in tests[0].peaks[-4:-2]) / tests[0].expected_plastic_moment_n_m
            print(f"| {beam}, {span} m | {kept:.2f} | {' | '.join(errors)} |")


def print_earthquakes():
    model, records = plated_frame(), records_spread_over_the_set(11)
    runs = [worst_hinge(model, r, level / np.abs(r.accelerations_g).max()) for r in records for level in LEVELS]
    print("\n| Peak rotation, rad | Histories | Peak moment: median, worst (10 %) | Energy: median, worst (10 %) |")
    print("|---|---|---|---|")
    for low, high in pairwise(BANDS):
        if band := [np.abs(errors) for rotation, *errors in runs if low <= rotation < high]:
            errors = (f"{np.median(column):.1%}, {column.max():.1%}" for column in np.transpose(band))
            print(f"| {low} to {high} | {len(band)} | {' | '.join(errors)} |")


def usual_hinge():
    backbone = (1.1, 0.04, 0.2, 0.4, 0.2)
    return Hinge(1.0, 1.0, *backbone, 0.0, side_plate=fit_frame_spring(DamageLaw(), *backbone))


def ratchet(reach):
    """The frame spring's excess of moment at `reach`, and 0.01 rad back from there.

    On the way the moment reverses after every 0.01 rad, but not far enough to yield: the worst case, since the
    reference spring then weakens and the IMK spring does not.
    """
    peaks = np.arange(0.01, reach + 0.005, 0.01)
    targets = [*np.column_stack([peaks, peaks - 0.0013]).ravel()[:-1], reach - 0.01]
    rotations, hinge = through(targets, 50), usual_hinge()
    with lone_hinge(hinge, 1e3) as moment_at:
        moments = np.array([moment_at(rotation) for rotation in rotations])
    return moments[[-51, -1]] / respond(reference_spring(hinge, 1e3), rotations)[[-51, -1]] - 1


def print_ratchet():
    print("\n| Drifting one way to, rad | Moment there | Moment on turning back |\n|---|---|---|")
    for reach in (0.02, 0.04, 0.06, 0.08, 0.1):
        print("| {} | {:+.0%} | {:+.0%} |".format(reach, *ratchet(reach)))


def collapse_scale(model, motion):
    """The least that collapses it, hunted in steps of a quarter and then bracketed to 1 %."""

    def stands(scale):
        return run_history(model, motion, scale, RunSettings(), Engine.COMPILED).outcome == OUTCOME_COMPLETED

    low = 0.5 / np.abs(motion.accelerations).max()
    while not stands(low):
        low /= 2
    while stands(1.25 * low):
        low *= 1.25
    high = 1.25 * low
    while high > 1.01 * low:
        middle = (low * high) ** 0.5
        low, high = (middle, high) if stands(middle) else (low, middle)
    return low


def print_collapse():
    """Both springs run on the compiled engine, so the spring is the only difference."""
    motions = [resolve_motion(record, "record") for record in sidesway.load_records("p695")]
    print("\n| Collapse with the fitted spring over the real one, 44 records | Geometric mean | Least | Greatest |")
    print("|---|---|---|---|")
    for name in ("side-plate-3", "side-plate-7", "side-plate-15"):
        model = resolve_frame(example(name), Notes(), nonlinear=True)
        fitted, real = (
            [collapse_scale(each, motion) for motion in motions] for each in (model.with_fitted_springs(), model)
        )
        ratios = np.divide(fitted, real)
        mean = np.exp(np.log(ratios).mean())
        print(f"| {name} | {mean - 1:+.1%} | {ratios.min() - 1:+.0%} | {ratios.max() - 1:+.0%} |", flush=True)


def main():
    print_protocols()
    print_earthquakes()
    print_ratchet()
    print_collapse()


if __name__ == "__main__":
    main()
