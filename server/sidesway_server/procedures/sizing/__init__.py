"""SizeFrame: the design basis, the sections on offer, and the search for sizes that pass every check."""

import asyncio

from sidesway.v1.frame_pb2 import Frame
from sidesway.v1.sizing_pb2 import DesignCheck, SizeFrameRequest, SizeFrameResponse
from sidesway_server.engine.choice import Engine
from sidesway_server.model.describe import place_message
from sidesway_server.model.notes import Notes
from sidesway_server.model.resolve import resolve_frame
from sidesway_server.procedures.engines import ENGINES, choose_engine
from sidesway_server.procedures.sizing.analysis import COMBINATIONS
from sidesway_server.procedures.sizing.basis import resolve_basis
from sidesway_server.procedures.sizing.concrete import concrete_catalogue
from sidesway_server.procedures.sizing.groups import furnished, in_callers_terms, plan_groups
from sidesway_server.procedures.sizing.search import find_sizes
from sidesway_server.procedures.sizing.steel import steel_catalogue
from sidesway_server.procedures.sizing.trial import Task, first_model
from sidesway_server.workers.interface import Workers


def _prepare(frame: Frame, engine: Engine, notes: Notes) -> Task:
    basis = resolve_basis(frame, notes)
    plan = plan_groups(frame, basis.storeys_per_group)
    first_model(plan)
    if plan.layout.splices:
        notes.warn("Sizing changes a column's section only at floors, so the splices given are dropped.")
    catalogue = (concrete_catalogue if frame.design.HasField("concrete") else steel_catalogue)(plan, basis, notes)
    notes.assume(f"The load combinations are {', '.join(COMBINATIONS)}.")
    return Task(plan, basis, catalogue, engine)


async def size_frame(request: SizeFrameRequest, workers: Workers) -> SizeFrameResponse:
    notes = Notes()
    engine = await choose_engine(request.engine, workers, notes)
    task = await asyncio.to_thread(_prepare, request.frame, engine, notes)
    with in_callers_terms(task.plan):
        sized = await workers.call(find_sizes, task)
        frame = furnished(task.plan, {group: choice.section for group, choice in sized.choices.items()})
        # What an analysis of the frame would assume or warn of is better heard now.
        await asyncio.to_thread(resolve_frame, frame, notes, nonlinear=True)
    response = SizeFrameResponse(
        frame=frame,
        forces=sized.sway.forces,
        drift_forces=sized.sway.drift_forces,
        drift_ratios=sized.sway.drifts.tolist(),
        drift_limit_ratio=task.basis.drift_limit,
        period_s=sized.sway.period,
        assumptions=notes.assumptions,
        warnings=notes.warnings,
        engine=ENGINES[engine],
    )
    for group in sorted(task.plan.groups, key=lambda group: (group.places[0].storey, group.name)):
        response.groups.add(
            section=group.name,
            description=sized.choices[group].description,
            places=map(place_message, group.places),
            governed_by=sized.governing[group],
            checks=(
                DesignCheck(kind=c.kind, ratio=c.ratio, place=place_message(c.place), combination=c.combination)
                for c in sized.checks[group]
            ),
        )
    return response
