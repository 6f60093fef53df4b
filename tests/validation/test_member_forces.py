"""Member forces against closed forms and against the loads, and the warnings that follow from them."""

from collections import defaultdict
from math import hypot

import numpy as np
import pytest

from sidesway.report.forces_tables import forces_sheet
from sidesway.v1.history_pb2 import RunSettings
from sidesway.v1.place_pb2 import PART_KIND_BEAM, PART_KIND_COLUMN, PART_KIND_WALL
from sidesway_server.engine.history import run_with_forces
from sidesway_server.engine.modes import find_modes
from sidesway_server.engine.pushover import push_over
from sidesway_server.model.motion import resolve_motion
from tests.support.braced_frames import random_steel_frame
from tests.support.concrete_frames import model_of
from tests.support.portals import HEIGHT, SPAN, portal, section, shaking
from tests.support.steel import rolled, steel_portal


def unbalance(model, forces, floor_forces):
    """The largest force or moment left over at any joint above the ground. Rigid floors share the horizontal one."""
    left = defaultdict(lambda: np.zeros(3))
    for joint in model.joints:
        share = joint.mass and joint.mass / model.floor_masses[joint.floor - 1]
        left[round(joint.x, 6), round(joint.y, 6)] += (share * floor_forces[joint.floor - 1], -joint.load, 0.0)
    for member in forces:
        run, rise = member.end.point.x_m - member.start.point.x_m, member.end.point.y_m - member.start.point.y_m
        c, s = run / hypot(run, rise), rise / hypot(run, rise)
        for sign, cut in ((1, member.start), (-1, member.end)):
            on_joint = c * cut.axial_n + s * cut.shear_n, s * cut.axial_n - c * cut.shear_n, cut.moment_n_m
            left[round(cut.point.x_m, 6), round(cut.point.y_m, 6)] += sign * np.array(on_joint)
    # A brace that meets a beam's middle loads the beam, whose two ends then carry that on.
    for beam in (m for m in model.members if m.middle_joint is not None):
        middle = model.joints[beam.middle_joint]
        [ends] = (
            f
            for f in forces
            if (f.place.kind, f.place.storey, f.place.bay) == (PART_KIND_BEAM, beam.place.storey, beam.place.position)
        )
        carried = ends.end.axial_n - ends.start.axial_n, ends.start.shear_n - ends.end.shear_n - beam.load * beam.length
        left[round(middle.x, 6), round(middle.y, 6)] += (*carried, 0.0)
    rows = {point: row for point, row in left.items() if point[1] > 0}
    sideways = defaultdict(float)
    for (x, y), row in rows.items():
        sideways[y if model.rigid_floors else (x, y)] += row[0]
    return max(np.abs(list(sideways.values())).max(), max(np.abs(row[1:]).max() for row in rows.values()))


@pytest.mark.parametrize("seed", range(6))
def test_every_joint_of_a_random_frame_is_in_equilibrium(engine, seed):
    model = model_of(random_steel_frame(seed))
    assert unbalance(model, find_modes(model, 1, engine, True).forces, np.zeros(model.storeys)) < 10
    shares = np.array(model.floor_heights) / sum(model.floor_heights)
    push = push_over(model, shares.tolist(), -1, 0.006 * model.floor_heights[-1], 0.0, engine)
    assert push.events
    assert unbalance(model, push.peak_forces, -max(push.shears) * shares) < 10


@pytest.mark.parametrize(("connection", "share"), [({"pinned": {}}, 1 / 8), (None, 1 / 12)])
def test_a_loaded_beam_has_the_forces_of_the_textbook(engine, connection, share):
    frame = portal(section(1e3, area=100), section(1e-4), gravity={"beam_loads_n_per_m": [2e4]})
    frame.beams.add(section="beam", connection=connection)
    column, _, beam = find_modes(model_of(frame), 1, engine, True).forces
    assert (beam.moment_n_m, beam.shear_n, column.compression_n) == pytest.approx(
        (share * 2e4 * SPAN**2, 6e4, 6e4), rel=1e-4
    )
    assert not beam.HasField("compression_n") and not beam.HasField("moment_strength_n_m")


def test_the_envelope_of_a_yielding_portal_reaches_its_plastic_forces(engine):
    model = model_of(portal(section(1e-4, 1e5, area=100), damping={"ratio": 0}))
    result, (column, _, beam) = run_with_forces(model, resolve_motion(shaking(), ""), 2.0, RunSettings(), engine)
    assert (column.moment_n_m, column.moment_strength_n_m) == pytest.approx((1e5, 1e5), rel=1e-3)
    assert (column.shear_n, result.peak_base_shear_n / 2) == pytest.approx((2e5 / HEIGHT,) * 2, rel=1e-3)
    assert (column.tension_n, column.compression_n, beam.shear_n) == pytest.approx((2e5 / SPAN,) * 3, rel=2e-3)
    assert not column.HasField("start")


def test_a_wall_is_warned_of_by_the_shear_that_it_really_takes(client, frame):
    wall = frame("faults/wall-no-ties")
    push, run = (
        client.pushover(wall, roof_drift_ratio=0.015, engine="compiled"),
        client.history(wall, shaking(duration=1.5, peak=1.5), engine="compiled"),
    )
    for result in (push, run):
        [warning] = (warning for warning in result.warnings if "in shear" in warning)
        assert "would fail in shear: the wall of storey 1, bay 2 takes" in warning
    lowest = [
        m for m in push.member_forces if m.place.storey == 1 and m.place.kind in (PART_KIND_COLUMN, PART_KIND_WALL)
    ]
    assert 1.1e6 < lowest[-1].shear_n < 1.6e6
    assert lowest[-1].shear_strength_n == pytest.approx(0.17 * 30**0.5 * 200 * 3954 * (1 + 0.384 / 14), rel=0.01)
    assert any("would fail in shear before flexure" in warning for warning in client.modes(wall).warnings)


def test_a_column_that_braces_would_buckle_is_warned_of_once(client):
    sections, braces = {"brace": rolled("HSS8x8x1/2", "A500-C")}, [{"section": "brace", "layout": "BRACE_LAYOUT_X"}]
    frame = steel_portal(rolled("IPE200"), connection={"pinned": {}}, storeys=3, sections=sections, braces=braces)
    push = client.pushover(frame, roof_drift_ratio=0.005)
    [warning] = (warning for warning in push.warnings if "would buckle" in warning)
    assert "the column of storey 1, line 2" in warning


def test_the_sheet_has_a_row_for_each_member_and_each_piece_of_a_spliced_column(client):
    forces = client.modes(random_steel_frame(1)).member_forces
    sheet = forces_sheet(forces)
    rows = [dict(zip(sheet.columns, row, strict=True)) for row in sheet.rows]
    top = [row["section"] for row in rows if (row["kind"], row["storey"], row["line"]) == ("column", 2, 1)]
    assert top == ["column", "upper"]
    assert rows[0]["compression_n"] == forces[0].compression_n > 0
    assert rows[-1]["diagonal"].startswith("rising") and rows[-1]["shear_n"] is None
