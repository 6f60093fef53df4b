"""How far the side-plate spring that runs in frames is from the reference spring, on protocols and in earthquakes."""

from itertools import pairwise

import numpy as np

import sidesway
from sidesway.v1.history_pb2 import RunSettings
from sidesway_server.engine.history import trace_history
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
from tests.benchmarks.hinge_frame import records_spread_over_the_set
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
    frame = example("steel-4")
    frame.beams[-1].connection.side_plate.SetInParent()
    frame.modelling.panel_zones, frame.modelling.rigid_joints = False, True
    for name in ("lower-column", "upper-column"):
        frame.sections[name].steel.shape = "W24x192"
    return resolve_frame(frame, Notes(), nonlinear=True)


def worst_hinge(model, record, scale):
    """Of the side-plate hinge that turns furthest: its peak rotation, and its errors in peak moment and energy."""
    hinges = trace_history(model, resolve_motion(record, "record"), scale, RunSettings(), hinges=True).hinges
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


def collapses(moment_at, ground, dt):
    """An oscillator of 1.5 s that yields at 1 % drift and a moment of 1, with P-Delta at 4 % of its stiffness."""
    frequency, drift, speed = 2 * np.pi / 1.5, 0.0, 0.0
    for acceleration in ground:
        speed -= dt * (acceleration + frequency**2 * (moment_at(drift) / 100 - 0.04 * drift) + 0.04 * frequency * speed)
        drift += dt * speed
        if abs(drift) > 0.1:
            return True
    return False


def collapse_scale(record, hinge, *, in_frames):
    """The least that collapses it, to 2 %."""
    scale = 0.03 / np.abs(record.accelerations_g).max()
    for step in (1.2, 1.02):
        while True:
            ground = (step * scale * np.array(record.accelerations_g)).tolist()
            with lone_hinge(hinge, 100.0) as frame_spring:
                if collapses(
                    frame_spring if in_frames else reference_spring(hinge, 100.0).move_to, ground, record.dt_s
                ):
                    break
            scale *= step
    return scale


def print_collapse():
    hinge = usual_hinge()
    ours, reference = (
        np.array([collapse_scale(record, hinge, in_frames=in_frames) for record in records_spread_over_the_set(22)])
        for in_frames in (True, False)
    )
    ratios = ours / reference - 1
    print("\n| Collapse intensity of an oscillator, 22 records | Median | Least | Greatest |\n|---|---|---|---|")
    print(f"| Spring in frames over reference | {np.median(ratios):+.0%} | {ratios.min():+.0%} | {ratios.max():+.0%} |")


def main():
    print_protocols()
    print_earthquakes()
    print_ratchet()
    print_collapse()


if __name__ == "__main__":
    main()
