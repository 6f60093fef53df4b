"""RunTimeHistory: one run of one record, with its histories and its hinges' damage indices."""

import asyncio

import numpy as np

from sidesway.v1 import history_pb2
from sidesway.v1.history_pb2 import (
    FloorHistory,
    HingeResponse,
    Histories,
    RunResult,
    RunSettings,
    RunTimeHistoryRequest,
    RunTimeHistoryResponse,
)
from sidesway_server.engine.choice import Engine
from sidesway_server.engine.history import FREE_PERIODS, MOST_FREE_SPELLS, Response, run_with_forces, trace_history
from sidesway_server.engine.history.excitation import time_step
from sidesway_server.engine.modes import Modes
from sidesway_server.faults import EngineFailure, InvalidInput
from sidesway_server.formulas.spectra import mean_spectral_acceleration
from sidesway_server.model.motion import Motion, resolve_motion
from sidesway_server.model.notes import Notes
from sidesway_server.model.notes.frame import note_damping
from sidesway_server.model.structure import Model
from sidesway_server.procedures.engines import ENGINES, choose_engine
from sidesway_server.procedures.history.damage import DAMAGE_ASSUMPTION, damage_indices
from sidesway_server.procedures.history.playback import playback
from sidesway_server.procedures.member_failure import note_survived_failure
from sidesway_server.procedures.member_forces import note_forces
from sidesway_server.procedures.modes import standing_model
from sidesway_server.procedures.steps import check_steps
from sidesway_server.procedures.symmetry import note_polarity
from sidesway_server.workers.interface import Workers

# What fits in a message of 128 MiB, with room for the rest of the response.
_MOST_VALUES = 16_000_000
_MOST_SCALE = 1e4


def _check_scale(request: RunTimeHistoryRequest) -> None:
    if request.HasField("scale") and request.HasField("sa_g"):
        raise InvalidInput("sa_g", "Give a scale factor or an Sa to scale to, not both.")
    if request.HasField("scale") and not request.scale:
        raise InvalidInput("scale", "A scale of zero leaves no motion: give the factor on the record, such as 1.")
    if request.HasField("sa_g") and not request.sa_g:
        raise InvalidInput("sa_g", "An Sa of zero leaves no motion: give it in g, such as 0.5.")


async def _scale(request: RunTimeHistoryRequest, motion: Motion, period: float, notes: Notes) -> float:
    if not request.sa_g:
        return request.scale or 1.0
    own = await asyncio.to_thread(mean_spectral_acceleration, motion.accelerations, motion.dt, [period])
    if abs(request.sa_g) > _MOST_SCALE * own:
        raise InvalidInput("sa_g", f"The record is too faint to scale that far, at {own:.2g} g: check its unit.")
    notes.assume(f"The record is scaled to a 5 %-damped Sa({period:.3g} s) of {abs(request.sa_g):g} g.")
    return request.sa_g / own


def _check_size(
    request: RunTimeHistoryRequest, model: Model, modes: Modes, motion: Motion, settings: RunSettings
) -> None:
    duration = len(motion.accelerations) * motion.dt + MOST_FREE_SPELLS * FREE_PERIODS * modes.periods[0]
    steps = duration / min(time_step(motion.dt, modes.periods, settings), settings.time_step_s or motion.dt)
    hinges = sum(end.hinge is not None for member in model.members for end in member.properties.ends)
    of_hinges = "hinge_histories" if request.hinge_histories else "damage" if request.HasField("damage") else ""
    per_step = (request.histories or request.playback) * (2 + 3 * model.storeys) + bool(of_hinges) * 2 * hinges
    if steps * per_step > _MOST_VALUES:
        raise InvalidInput(
            of_hinges or ("histories" if request.histories else "playback"),
            f"The histories would hold {steps * per_step:,.0f} values, and the limit is {_MOST_VALUES:,} "
            "(128 MiB): ask for the peaks alone, or trim the record.",
        )


def _histories(model: Model, response: Response) -> Histories:
    drifts = np.diff(response.sways, axis=1, prepend=0.0) / model.storey_heights
    floors = [
        FloorHistory(displacements_m=sways.tolist(), drift_ratios=ratios.tolist())
        for sways, ratios in zip(response.sways.T, drifts.T, strict=True)
    ]
    for floor, accelerations in zip(floors, response.accelerations.T, strict=False):
        floor.accelerations_g.extend(accelerations.tolist())
    times = np.arange(len(drifts)) * response.result.time_step_s
    return Histories(times_s=times.tolist(), base_shears_n=response.base_shears.tolist(), floors=floors)


def _respond(
    model: Model, motion: Motion, scale: float, request: RunTimeHistoryRequest, engine: Engine
) -> RunTimeHistoryResponse:
    """Runs in a worker."""
    with_hinges = request.hinge_histories or request.HasField("damage")
    if not (with_hinges or request.histories or request.playback):
        result, forces = run_with_forces(model, motion, scale, request.settings, engine)
        return RunTimeHistoryResponse(result=result, member_forces=forces)
    response = trace_history(
        model, motion, scale, request.settings, engine, hinges=with_hinges, timeline=request.playback
    )
    answer = RunTimeHistoryResponse(result=response.result, member_forces=response.forces)
    if request.histories:
        answer.histories.CopyFrom(_histories(model, response))
    if request.playback:
        answer.playback.CopyFrom(playback(model, motion, scale, response))
    for spring, rotations, moments in response.hinges:
        hinge = HingeResponse(site=spring.site.message(), peak_rotation_rad=np.abs(rotations).max())
        if request.hinge_histories:
            hinge.rotations_rad.extend(rotations.tolist())
            hinge.moments_n_m.extend(moments.tolist())
        if request.HasField("damage"):
            hinge.damage.CopyFrom(damage_indices(rotations, moments, spring.hinge, spring.stiffness, request.damage))
        answer.hinges.append(hinge)
    return answer


def _note_outcome(result: RunResult, notes: Notes) -> None:
    if result.outcome == history_pb2.OUTCOME_NOT_CONVERGED:
        doubt = " At so small a drift it may be numerical." if result.peak_drift_ratio < 0.04 else ""
        notes.warn(f"The run did not converge, which counts as collapse. {result.reason}{doubt}")
    elif result.outcome == history_pb2.OUTCOME_COLLAPSED:
        notes.warn(f"The frame collapsed, and the peaks are those reached by then. {result.reason}")
    elif result.outcome == history_pb2.OUTCOME_FAILED:
        notes.warn(f"The run failed, and has no result. {result.reason}")


async def run_time_history(request: RunTimeHistoryRequest, workers: Workers) -> RunTimeHistoryResponse:
    notes, motion = Notes(), resolve_motion(request.record, "record")
    _check_scale(request)
    check_steps([motion], "record", request.settings)
    engine = await choose_engine(request.engine, workers, notes, shaking=True)
    model, modes = await standing_model(request.frame, engine, workers, notes)
    scale = await _scale(request, motion, modes.periods[0], notes)
    note_damping(model, notes)
    await asyncio.to_thread(note_polarity, model, notes)
    asked = RunTimeHistoryRequest(
        settings=request.settings,
        histories=request.histories,
        playback=request.playback,
        hinge_histories=request.hinge_histories,
        damage=request.damage if request.HasField("damage") else None,
    )
    if not asked.settings.HasField("floor_accelerations"):
        asked.settings.floor_accelerations = True
    if not asked.settings.HasField("track_members"):
        asked.settings.track_members = True
    _check_size(request, model, modes, motion, asked.settings)
    check_steps([motion], "record", asked.settings, modes.periods)
    if request.settings.time_step_s > max(motion.dt, modes.periods[0] / 50):
        notes.warn("The time step is longer than the record's, and than a fiftieth of the first period: expect errors.")
    try:
        response = await workers.call(_respond, model, motion, scale, asked, engine)
    except EngineFailure as failure:
        response = RunTimeHistoryResponse(result=RunResult(outcome=history_pb2.OUTCOME_FAILED, reason=str(failure)))
    response.engine = ENGINES[engine]
    response.scale = scale
    if response.HasField("playback"):
        response.playback.record, response.playback.frame.name = request.record.name, request.frame.name
    _note_outcome(response.result, notes)
    note_forces(model, response.member_forces, notes)
    note_survived_failure(model, response.result, notes)
    if request.HasField("damage"):
        notes.assume(DAMAGE_ASSUMPTION)
    has_fibres = any(member.properties.fibres for member in model.members)
    if (request.hinge_histories or request.HasField("damage")) and (has_fibres or not response.hinges):
        notes.warn("Only hinges have histories and damage indices: fibre and elastic members are not listed.")
    notes.assume("Drifts are measured from the state under gravity, and the frame swings freely after the record ends.")
    response.assumptions.extend(notes.assumptions)
    response.warnings.extend(notes.warnings)
    return response
