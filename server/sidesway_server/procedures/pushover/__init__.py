"""RunPushover: the capacity curve, its events and its mechanism."""

import asyncio
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from sidesway.v1 import pushover_pb2 as pb
from sidesway.v1.pushover_pb2 import RunPushoverRequest, RunPushoverResponse
from sidesway_server.engine.gauges import CAP, ULTIMATE, YIELD
from sidesway_server.engine.modes import Modes
from sidesway_server.engine.pushover import Push, push_over
from sidesway_server.faults import InvalidInput, UnstableFrame
from sidesway_server.formulas.standard_2800 import force_exponent
from sidesway_server.model.describe import describe
from sidesway_server.model.notes import Notes
from sidesway_server.model.structure import Model
from sidesway_server.procedures.engines import ENGINES, choose_engine
from sidesway_server.procedures.member_forces import note_forces, note_struts_of_floors
from sidesway_server.procedures.modes import standing_model
from sidesway_server.procedures.pushover.directions import add_opposite, directions_to_push, weaker_first
from sidesway_server.procedures.pushover.measures import add_measures
from sidesway_server.procedures.symmetry import is_symmetric
from sidesway_server.workers.interface import Workers

_FURTHEST_ROOF_DRIFT = 0.1
_STRENGTH_KEPT = 0.5
_MILESTONES = {YIELD: pb.MILESTONE_YIELD, CAP: pb.MILESTONE_CAP, ULTIMATE: pb.MILESTONE_ULTIMATE}


def _check(request: RunPushoverRequest) -> None:
    forces, floors, spectrum = request.floor_forces, len(request.frame.storey_heights_m), request.spectrum
    if forces and request.pattern:
        raise InvalidInput("floor_forces", "Give a pattern or floor forces, not both.")
    if forces and (len(forces) != floors or not any(forces)):
        raise InvalidInput("floor_forces", f"Give one force for each of the {floors} floors, not all of them zero.")
    if request.HasField("spectrum") and spectrum.HasField("plateau_sa_g") == bool(spectrum.periods_s):
        raise InvalidInput("spectrum", "Give either the plateau's acceleration, or a table of periods and Sa.")
    if len(spectrum.periods_s) != len(spectrum.sa_g) or (np.diff(spectrum.periods_s) <= 0).any():
        raise InvalidInput("spectrum.periods_s", "List rising periods, with one Sa for each.")


def _shares(request: RunPushoverRequest, model: Model, modes: Modes) -> NDArray[np.float64]:
    heights = np.array(model.floor_heights)
    shape = {
        pb.LOAD_PATTERN_TRIANGULAR: heights,
        pb.LOAD_PATTERN_UNIFORM: np.ones(model.storeys),
        pb.LOAD_PATTERN_CODE: heights ** force_exponent(request.code_period_s or modes.periods[0]),
    }.get(request.pattern, np.array(modes.shapes[0]))
    forces = np.array(request.floor_forces) if request.floor_forces else shape * model.floor_masses
    return np.asarray(forces / forces.sum())


def _add_curve(response: RunPushoverResponse, model: Model, push: Push) -> None:
    sways, steps = np.array(push.sways), np.arange(len(push.shears))
    carried = np.cumsum(response.floor_forces[::-1])[::-1]
    for row, shear in zip(sways, push.shears, strict=True):
        drifts = np.diff(row, prepend=0.0) / model.storey_heights
        response.points.add(
            roof_displacement_m=row[-1], base_shear_n=shear, drift_ratios=drifts, storey_shears_n=shear * carried
        )
    braces_count = model.is_simply_braced
    for event in push.events:
        message = response.events.add(
            site=event.site.message(),
            milestone=_MILESTONES[event.milestone],
            buckled=event.site.buckles,
            roof_displacement_m=np.interp(event.moment, steps, sways[:, -1]),
            base_shear_n=np.interp(event.moment, steps, push.shears),
        )
        first = {YIELD: response.first_yield, ULTIMATE: response.first_ultimate}.get(event.milestone)
        counts = event.site.can_fail if event.milestone == ULTIMATE or braces_count else event.site.is_on_member
        if first is not None and counts and not first.milestone:
            first.CopyFrom(message)


def _add_stop(response: RunPushoverResponse, model: Model, push: Push) -> None:
    where = f"a roof drift of {100 * push.sways[-1][-1] / model.floor_heights[-1]:.3g} %"
    kept = f"{100 * max(push.shears[-1], 0.0) / max(push.shears):.0f} % of the peak strength"
    response.stop_reason = push.stop_reason
    response.stop_description = {
        pb.STOP_REASON_TARGET_REACHED: f"The push reached its target, {where}, at {kept}.",
        pb.STOP_REASON_STRENGTH_LOST: f"The frame was down to {kept} at {where}.",
        pb.STOP_REASON_NOT_CONVERGED: f"No equilibrium was found beyond {where}, at {kept}: the curve is cut short.",
    }[push.stop_reason]


def _respond(
    request: RunPushoverRequest, model: Model, modes: Modes, push: Push, shared: Notes, *, curve_only: bool
) -> RunPushoverResponse:
    if len(push.shears) < 2 or push.shears[1] <= 0:
        raise UnstableFrame("The frame resists no lateral load once it carries gravity: check its strengths and loads.")
    response = RunPushoverResponse(
        period_s=modes.periods[0],
        pattern=pb.LOAD_PATTERN_UNSPECIFIED if request.floor_forces else request.pattern or pb.LOAD_PATTERN_MODAL,
        floor_forces=_shares(request, model, modes).tolist(),
        frame=describe(model, request.frame.name),
    )
    notes = shared.copy()
    about_measures = Notes() if curve_only else notes
    _add_curve(response, model, push)
    _add_stop(response, model, push)
    add_measures(response, request, model, modes, push, about_measures)
    is_far_enough = response.HasField("ultimate_displacement_m") and not request.roof_drift_ratio
    if push.stop_reason == pb.STOP_REASON_NOT_CONVERGED and not is_far_enough:
        about_measures.warn(response.stop_description)
    response.member_forces.extend(push.peak_forces)
    failed = response.HasField("first_ultimate") or response.HasField("ultimate_displacement_m")
    note_forces(model, push.envelope, notes, to_failure=failed)
    response.assumptions.extend(notes.assumptions)
    response.warnings.extend(notes.warnings)
    return response


async def push_each_way(
    request: RunPushoverRequest, workers: Workers, *, curve_only: bool = False
) -> list[RunPushoverResponse]:
    """The push to report and then, unless the frame is symmetric, the opposite one.

    A caller that reads the curve in its own way asks for `curve_only`, and is not warned of the measures made here.
    """
    _check(request)
    notes = Notes()
    engine = await choose_engine(request.engine, workers, notes)
    model, modes = await standing_model(request.frame, engine, workers, notes)
    notes.assume("The push is monotonic, so hinges follow their backbones without cyclic deterioration.")
    shares = _shares(request, model, modes).tolist()
    target = (request.roof_drift_ratio or _FURTHEST_ROOF_DRIFT) * model.floor_heights[-1]
    kept = 0.0 if request.roof_drift_ratio else _STRENGTH_KEPT
    if symmetric := await asyncio.to_thread(is_symmetric, model):
        notes.assume("The frame is symmetric, so a push the other way gives the same curve.")

    directions = directions_to_push(request.direction, symmetric=symmetric)
    signs = (-1 if direction == pb.DIRECTION_LEFT else 1 for direction in directions)
    calls = (workers.call(push_over, model, shares, sign, target, kept, engine) for sign in signs)
    traced = await asyncio.gather(*calls)
    chosen, pushes = request.direction == pb.DIRECTION_BOTH, []
    peaks = [push.peak_forces for push in (traced if chosen else traced[:1])]
    await asyncio.to_thread(note_struts_of_floors, model, peaks, notes)
    for direction, push in zip(directions, traced, strict=True):
        # The stronger direction may be the one that overloads a member.
        judged = replace(push, envelope=[forces for each in traced for forces in each.envelope]) if chosen else push
        pushes.append(await asyncio.to_thread(_respond, request, model, modes, judged, notes, curve_only=curve_only))
        pushes[-1].direction, pushes[-1].engine = direction, ENGINES[engine]
    if chosen:
        pushes = weaker_first(pushes)
    if not symmetric:
        add_opposite(pushes[0], pushes[1], chosen=chosen, curve_only=curve_only)
    return pushes


async def run_pushover(request: RunPushoverRequest, workers: Workers) -> RunPushoverResponse:
    return (await push_each_way(request, workers))[0]
