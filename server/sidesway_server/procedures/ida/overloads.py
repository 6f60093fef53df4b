"""The members that an IDA's runs would overload. Runs keep no member forces, so a pushover stands in for them."""

import asyncio

import numpy as np

from sidesway_server.engine.choice import Engine
from sidesway_server.engine.modes import Modes
from sidesway_server.engine.pushover import push_over
from sidesway_server.faults import EngineFailure
from sidesway_server.model.notes import Notes
from sidesway_server.model.parts import Kind
from sidesway_server.model.structure import Material, Model
from sidesway_server.procedures.member_forces import note_forces, note_struts_of_floors
from sidesway_server.procedures.symmetry import is_symmetric
from sidesway_server.workers.interface import Workers

_ROOF_DRIFT, _STRENGTH_KEPT = 0.1, 0.8


async def note_overloads(model: Model, modes: Modes, engine: Engine, workers: Workers, notes: Notes) -> None:
    """Where overturning can buckle a column. Concrete columns crush in the model, and their shear has its own check."""
    has_panels = bool(model.infills or model.of_kind(Kind.WALL))
    can_buckle = model.braces or (has_panels and model.material is Material.STEEL)
    if not can_buckle or not any(member.properties.capacity for member in model.members):
        return
    forces = np.array(modes.shapes[0]) * model.floor_masses
    shares, target = (forces / forces.sum()).tolist(), _ROOF_DRIFT * model.floor_heights[-1]
    signs = (1,) if await asyncio.to_thread(is_symmetric, model) else (1, -1)
    try:
        calls = (workers.call(push_over, model, shares, sign, target, _STRENGTH_KEPT, engine) for sign in signs)
        pushes = await asyncio.gather(*calls)
    except EngineFailure as failure:
        notes.warn(f"The members' forces were not checked against their strengths, as the pushover failed. {failure}")
        return
    notes.assume("The members' forces are checked against their strengths in a modal pushover, not in each run.")
    note_forces(model, [member for push in pushes for member in push.envelope], notes)
    note_struts_of_floors(model, [push.peak_forces for push in pushes], notes)
