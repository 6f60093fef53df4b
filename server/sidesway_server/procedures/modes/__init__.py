"""AnalyzeModes: periods and mode shapes, and the proof that a frame stands, with which other analyses start."""

import asyncio

import numpy as np

from sidesway.v1.frame_pb2 import Frame
from sidesway.v1.modes_pb2 import AnalyzeModesRequest, AnalyzeModesResponse, Mode
from sidesway_server.engine.choice import Engine
from sidesway_server.engine.modes import Modes, find_modes
from sidesway_server.model.describe import describe_with_input
from sidesway_server.model.notes import Notes
from sidesway_server.model.notes.frame import check_beams_stand, note_gravity
from sidesway_server.model.resolve import resolve_frame
from sidesway_server.model.structure import Model
from sidesway_server.procedures.engines import ENGINES, choose_engine, note_springs
from sidesway_server.procedures.member_forces import note_forces
from sidesway_server.workers.interface import Workers

_USUAL_COUNT = 12


async def modes_under_gravity(
    model: Model, count: int, engine: Engine, workers: Workers, notes: Notes, *, forces: bool = False
) -> Modes:
    """Raises UnstableFrame if the frame cannot stand."""
    modes = await workers.call(find_modes, model, count, engine, forces)
    if modes.yielded:
        others = f" and {len(modes.yielded) - 1} more" if len(modes.yielded) > 1 else ""
        notes.warn(
            f"Gravity alone yields {modes.yielded[0]}{others}, which lengthens the periods: check the loads. Without "
            "a `gravity` block, all the floor weight lies on the beams."
        )
    return modes


async def standing_model(frame: Frame, engine: Engine, workers: Workers, notes: Notes) -> tuple[Model, Modes]:
    """The start of every nonlinear analysis: the model, known to stand, and its first mode."""
    model = await asyncio.to_thread(resolve_frame, frame, notes, nonlinear=True)
    note_springs(model, engine, notes)
    return model, await modes_under_gravity(model, 1, engine, workers, notes)


async def analyze_modes(request: AnalyzeModesRequest, workers: Workers) -> AnalyzeModesResponse:
    notes = Notes()
    model = await asyncio.to_thread(resolve_frame, request.frame, notes, nonlinear=False)
    await asyncio.to_thread(check_beams_stand, model)
    note_gravity(model, notes)
    engine = await choose_engine(request.engine, workers, notes)
    modes = await modes_under_gravity(model, request.count or _USUAL_COUNT, engine, workers, notes, forces=True)
    return await asyncio.to_thread(_response, request, model, modes, engine, notes)


def _response(
    request: AnalyzeModesRequest, model: Model, modes: Modes, engine: Engine, notes: Notes
) -> AnalyzeModesResponse:
    note_forces(model, modes.forces, notes)
    if request.count > len(modes.periods):
        notes.warn(f"The frame has only {len(modes.periods)} sway modes.")
    response = AnalyzeModesResponse(
        frame=describe_with_input(model, request.frame),
        assumptions=notes.assumptions,
        warnings=notes.warnings,
        engine=ENGINES[engine],
        member_forces=modes.forces,
    )
    masses = np.array(model.floor_masses)
    for number, (period, shape) in enumerate(zip(modes.periods, modes.shapes, strict=True), 1):
        excitation = float(masses @ shape)
        factor = excitation / float(masses @ np.square(shape))
        ratio = factor * excitation / masses.sum()
        response.modes.append(
            Mode(number=number, period_s=period, shape=shape, participation_factor=factor, mass_ratio=ratio)
        )
    return response
