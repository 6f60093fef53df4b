"""RunConnectionTest: a cruciform subassembly under a cyclic protocol, and calibration to a measured loop."""

import asyncio

import numpy as np

from sidesway.v1.connection_test_pb2 import (
    Calibration,
    CyclicResponse,
    ProtocolPeak,
    RunConnectionTestRequest,
    RunConnectionTestResponse,
    SpringMismatch,
)
from sidesway.v1.damage_pb2 import DamageSettings
from sidesway.v1.steel_pb2 import Connection, SidePlate
from sidesway_server.engine.choice import Engine
from sidesway_server.engine.lone_hinge import lone_hinge
from sidesway_server.formulas.cruciform import Path, impose
from sidesway_server.formulas.damage_indices import Loop, spring_mismatch
from sidesway_server.model.describe import hinge_message
from sidesway_server.model.notes import Notes
from sidesway_server.model.steel.side_plates import reference_spring
from sidesway_server.procedures.connection_test.calibration import check_loop, fit_loop
from sidesway_server.procedures.connection_test.subassembly import Subassembly, protocol_drifts, resolve_subassembly
from sidesway_server.procedures.engines import ENGINES, choose_engine
from sidesway_server.procedures.history.damage import DAMAGE_ASSUMPTION, damage_indices
from sidesway_server.workers.interface import Workers

_QUALIFYING_DRIFT = 0.04
# The fields of a request that asks for a fit alone.
_OF_FIT = ("measured", "connection", "engine")


def _peak(specimen: Subassembly, loop: Loop, drift: float, step: int, settings: DamageSettings) -> ProtocolPeak:
    so_far = Loop(loop.rotations[: step + 1], loop.moments[: step + 1], loop.stiffness)
    yield_energy = specimen.hinge.yield_moment * specimen.yield_rotation
    return ProtocolPeak(
        drift_ratio=drift,
        column_shear_n=loop.moments[step] * specimen.shear_per_moment,
        rotation_rad=loop.rotations[step],
        moment_n_m=loop.moments[step],
        positive_normalised_energy=so_far.energy(1) / yield_energy,
        negative_normalised_energy=so_far.energy(-1) / yield_energy,
        damage=damage_indices(so_far.rotations, so_far.moments, specimen.hinge, loop.stiffness, settings),
    )


def _qualifying_moment(path: Path) -> float | None:
    moments = []
    for sign in (1, -1):
        reached = np.flatnonzero(sign * np.array(path.drifts) > _QUALIFYING_DRIFT - 1e-6)
        if not len(reached):
            return None
        moments.append(sign * path.moments[int(reached[0])])
    return min(moments)


def _cycle(specimen: Subassembly, drifts: list[float], settings: DamageSettings, engine: Engine) -> CyclicResponse:
    """Runs in a worker."""
    hinge, stiffness, mismatch = specimen.hinge, specimen.cruciform.hinge_stiffness, None
    with lone_hinge(hinge, stiffness, engine) as frame_spring:
        spring = reference_spring(hinge, stiffness).move_to if hinge.side_plate else frame_spring
        path = impose(specimen.cruciform, spring, drifts)
        loop = Loop(np.array(path.rotations), np.array(path.moments), stiffness)
        if hinge.side_plate:
            moments = [frame_spring(rotation) for rotation in path.rotations]
            in_peaks, in_energy = spring_mismatch(loop, np.array(moments), hinge.side_plate.law.tolerance)
            mismatch = SpringMismatch(peak_moment_error=in_peaks, energy_error=in_energy, moments_n_m=moments)
    peaks = [_peak(specimen, loop, round(path.drifts[step], 7), step, settings) for step in path.arrivals]
    (nominal, expected), kept = specimen.plastic_moments, _qualifying_moment(path)
    return CyclicResponse(
        hinge=hinge_message(hinge),
        connection=specimen.connection,
        plastic_moment_n_m=nominal,
        expected_plastic_moment_n_m=expected,
        yield_rotation_rad=specimen.yield_rotation,
        drift_ratios=path.drifts,
        column_shears_n=(loop.moments * specimen.shear_per_moment).tolist(),
        rotations_rad=path.rotations,
        moments_n_m=path.moments,
        peaks=peaks,
        positive_normalised_energy=peaks[-1].positive_normalised_energy,
        negative_normalised_energy=peaks[-1].negative_normalised_energy,
        damage=peaks[-1].damage,
        strength_ratio_at_4_percent=None if kept is None else kept * specimen.face_ratio / nominal,
        face_moment_ratio=specimen.face_ratio,
        frame_spring=mismatch,
    )


def _note_response(specimen: Subassembly, cyclic: CyclicResponse, notes: Notes) -> None:
    notes.assume(DAMAGE_ASSUMPTION)
    peak = max(map(abs, cyclic.moments_n_m))
    if peak > specimen.column_limit:
        notes.warn(
            f"The column would yield, at {100 * specimen.column_limit / peak:.0f} % of the peak load, but the test "
            "keeps it elastic: use a stronger column."
        )
    # Side plates carry the joint's shear themselves.
    if specimen.panel_limit and peak > specimen.panel_limit and not specimen.hinge.side_plate:
        notes.warn(
            f"The panel zone would yield, at {100 * specimen.panel_limit / peak:.0f} % of the peak load: model it "
            "(panel_zone), or give the column a doubler_thickness."
        )
    if max(map(abs, cyclic.rotations_rad)) >= specimen.hinge.ultimate_rotation:
        notes.warn(f"The hinge broke at its ultimate rotation of {specimen.hinge.ultimate_rotation:g} rad.")
    mismatch = cyclic.frame_spring
    if max(mismatch.peak_moment_error, abs(mismatch.energy_error)) > 0.1:
        notes.warn(
            "On this protocol, the fitted spring that OpenSeesPy runs in frames is off by up to "
            f"{100 * mismatch.peak_moment_error:.0f} % in peak moment, and by {100 * mismatch.energy_error:+.0f} % in "
            "energy. The compiled engine runs the reference spring itself."
        )


def _tested_connection(request: RunConnectionTestRequest, notes: Notes) -> Connection:
    if request.connection.WhichOneof("kind"):
        return request.connection
    notes.warn(
        "The kind of connection is not given, so the loop is fitted as one with side plates. If the test had a "
        "reduced beam section or a welded connection, say so: those have another hinge."
    )
    return Connection(side_plate=SidePlate())


def _with_fit(request: RunConnectionTestRequest, calibration: Calibration) -> RunConnectionTestRequest:
    fitted = RunConnectionTestRequest()
    fitted.CopyFrom(request)
    fitted.beam.hinge.MergeFrom(calibration.hinge)
    fitted.connection.CopyFrom(calibration.connection)
    return fitted


async def run_connection_test(request: RunConnectionTestRequest, workers: Workers) -> RunConnectionTestResponse:
    is_measured, notes, response = request.HasField("measured"), Notes(), RunConnectionTestResponse()
    is_tested = not is_measured or any(field.name not in _OF_FIT for field, _ in request.ListFields())
    if is_tested:
        drifts = protocol_drifts(request, notes)
        specimen = resolve_subassembly(request, Notes() if is_measured else notes)
    engine = await choose_engine(request.engine, workers, notes)
    if is_measured:
        await asyncio.to_thread(check_loop, request.measured)
        response = await workers.call(fit_loop, request.measured, _tested_connection(request, notes), engine)
    if is_tested:
        if is_measured:
            notes.assume("The subassembly has the fitted hinge.")
            specimen = resolve_subassembly(_with_fit(request, response.calibration), notes)
        response.cyclic.CopyFrom(await workers.call(_cycle, specimen, drifts, request.damage, engine))
        _note_response(specimen, response.cyclic, notes)
    response.engine = ENGINES[engine]
    response.assumptions.extend(notes.assumptions)
    response.warnings.extend(notes.warnings)
    return response
