"""RunPushover: the capacity curve, its events and its mechanism."""

import asyncio
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from sidesway.v1 import pushover_pb2 as pb
from sidesway.v1.pushover_pb2 import RunPushoverRequest, RunPushoverResponse
from sidesway_server.engine.gauges import CAP, ULTIMATE, YIELD
from sidesway_server.engine.history import COLLAPSE_DRIFT
from sidesway_server.engine.modes import Modes
from sidesway_server.engine.pushover import Push, push_over
from sidesway_server.faults import InvalidInput, UnstableFrame
from sidesway_server.formulas.bilinear import cut_at, equal_energy_fit, strength_loss_displacement
from sidesway_server.formulas.constants import GRAVITY
from sidesway_server.formulas.displacement import effective_yield_displacement, n2_target, roof_participation
from sidesway_server.formulas.standard_2800 import force_exponent
from sidesway_server.model.describe import describe
from sidesway_server.model.notes import Notes
from sidesway_server.model.structure import Model
from sidesway_server.procedures.design_forces import design_coefficient, note_other_system
from sidesway_server.procedures.engines import ENGINES, choose_engine
from sidesway_server.procedures.member_forces import note_forces
from sidesway_server.procedures.modes import standing_model
from sidesway_server.procedures.pushover.mechanism import find_mechanism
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


def _spectrum(given: pb.DesignSpectrum) -> Callable[[float], float]:
    def sa(period: float) -> float:
        if not given.periods_s:
            return given.plateau_sa_g * min(1.0, given.corner_period_s / period)
        if not given.periods_s[0] <= period <= given.periods_s[-1]:
            raise InvalidInput("spectrum.periods_s", f"Extend the table to the oscillator's period, {period:.3g} s.")
        return float(np.interp(period, given.periods_s, given.sa_g))

    return sa


def _add_curve(response: RunPushoverResponse, model: Model, push: Push) -> None:
    sways, steps = np.array(push.sways), np.arange(len(push.shears))
    carried = np.cumsum(response.floor_forces[::-1])[::-1]
    for row, shear in zip(sways, push.shears, strict=True):
        drifts = np.diff(row, prepend=0.0) / model.storey_heights
        response.points.add(
            roof_displacement_m=row[-1], base_shear_n=shear, drift_ratios=drifts, storey_shears_n=shear * carried
        )
    for event in push.events:
        message = response.events.add(
            site=event.site.message(),
            milestone=_MILESTONES[event.milestone],
            buckled=event.site.buckles,
            roof_displacement_m=np.interp(event.moment, steps, sways[:, -1]),
            base_shear_n=np.interp(event.moment, steps, push.shears),
        )
        first = {YIELD: response.first_yield, ULTIMATE: response.first_ultimate}.get(event.milestone)
        counts = event.site.can_fail if event.milestone == ULTIMATE else event.site.is_on_member
        if first is not None and counts and not first.milestone:
            first.CopyFrom(message)


def _add_stop(response: RunPushoverResponse, model: Model, push: Push, notes: Notes) -> None:
    where = f"a roof drift of {100 * push.sways[-1][-1] / model.floor_heights[-1]:.3g} %"
    kept = f"{max(push.shears[-1], 0.0) / max(push.shears):.0%} of the peak strength"
    response.stop_reason = push.stop_reason
    response.stop_description = {
        pb.STOP_REASON_TARGET_REACHED: f"The push reached its target, {where}, at {kept}.",
        pb.STOP_REASON_STRENGTH_LOST: f"The frame was down to {kept} at {where}.",
        pb.STOP_REASON_NOT_CONVERGED: f"No equilibrium was found beyond {where}, at {kept}: the curve is cut short.",
    }[push.stop_reason]
    if push.stop_reason == pb.STOP_REASON_NOT_CONVERGED:
        notes.warn(response.stop_description)


def _add_measures(
    response: RunPushoverResponse, request: RunPushoverRequest, model: Model, modes: Modes, push: Push, notes: Notes
) -> None:
    # Where the roof springs back, a pushed frame would drop straight down the curve.
    roof, shears = np.maximum.accumulate([sways[-1] for sways in push.sways]), np.array(push.shears)
    weight, peak = sum(model.floor_masses) * GRAVITY, float(shears.max())
    ultimate = strength_loss_displacement(roof, shears)
    end = roof[-1] if ultimate is None else ultimate
    last_step = min(int(np.flatnonzero(shears >= 0.8 * peak)[-1]) + 1, len(shears) - 1)
    response.peak_base_shear_n = peak
    response.mechanism.CopyFrom(find_mechanism(model, push, last_step))
    if ultimate is not None:
        response.ultimate_displacement_m = ultimate
    if push.events:
        fit = equal_energy_fit(*cut_at(roof, shears, end))
        response.bilinear.yield_displacement_m = fit.yield_displacement
        response.bilinear.yield_base_shear_n = fit.yield_shear
        response.bilinear.ultimate_displacement_m = fit.ultimate_displacement
        participation = roof_participation(model.floor_masses, modes.shapes[0])
        period = max(request.code_period_s, modes.periods[0])
        response.effective_yield_displacement_m = effective_yield_displacement(participation, peak / weight, period)
        response.ductility = end / response.effective_yield_displacement_m
        response.ductility_is_lower_bound = ultimate is None
        if ultimate is None:
            notes.warn("The push ended before a fifth of the strength was lost, so the ductility is a lower bound.")
        if (drift := max(response.points[last_step].drift_ratios)) > 1.5 * COLLAPSE_DRIFT:
            notes.warn(f"The ductility rests on a storey drift of {drift:.0%}, which the model cannot vouch for.")
        if shears[-1] >= peak:
            notes.warn("The base shear was still rising when the push ended, so the peak is a lower bound.")
        designed = request.frame.HasField("design") and design_coefficient(
            request.frame.design, model, modes.periods[0]
        )
        if design_shear := request.design_base_shear_n or (designed or 0.0) * weight:
            response.overstrength = peak / design_shear
            if not request.design_base_shear_n:
                note_other_system(request.frame.design, model, notes)
    if request.HasField("spectrum"):
        shape = np.array(response.floor_forces) / model.floor_masses if response.floor_forces[-1] else modes.shapes[0]
        formed = int(np.argmax(shears >= 0.999 * peak)) + 1
        spectrum, corner = _spectrum(request.spectrum), request.spectrum.corner_period_s
        target = n2_target(roof[:formed], shears[:formed], model.floor_masses, shape, spectrum, corner)
        response.target.CopyFrom(
            pb.TargetDisplacement(
                roof_displacement_m=target.roof_displacement,
                beyond_capacity=bool(target.roof_displacement > end),
                period_s=target.period,
                participation_factor=target.participation,
                sa_g=target.sa,
                strength_ratio=target.strength_ratio,
            )
        )
        notes.assume(
            "The N2 oscillator is fitted up to the peak base shear, in the shape of the forces over the masses."
        )
        if response.target.beyond_capacity:
            notes.warn("The target displacement lies beyond the ultimate displacement, or beyond the end of the push.")


def _respond(request: RunPushoverRequest, model: Model, modes: Modes, push: Push, notes: Notes) -> RunPushoverResponse:
    if len(push.shears) < 2 or push.shears[1] <= 0:
        raise UnstableFrame("The frame resists no lateral load once it carries gravity: check its strengths and loads.")
    response = RunPushoverResponse(
        period_s=modes.periods[0],
        pattern=pb.LOAD_PATTERN_UNSPECIFIED if request.floor_forces else request.pattern or pb.LOAD_PATTERN_MODAL,
        floor_forces=_shares(request, model, modes).tolist(),
        direction=request.direction or pb.DIRECTION_RIGHT,
        frame=describe(model, request.frame.name),
    )
    _add_curve(response, model, push)
    _add_stop(response, model, push, notes)
    _add_measures(response, request, model, modes, push, notes)
    response.member_forces.extend(push.peak_forces)
    failed = response.HasField("first_ultimate") or response.HasField("ultimate_displacement_m")
    note_forces(model, push.envelope, notes, to_failure=failed)
    response.assumptions.extend(notes.assumptions)
    response.warnings.extend(notes.warnings)
    return response


async def run_pushover(request: RunPushoverRequest, workers: Workers) -> RunPushoverResponse:
    _check(request)
    notes = Notes()
    engine = await choose_engine(request.engine, workers, notes)
    model, modes = await standing_model(request.frame, engine, workers, notes)
    notes.assume("The push is monotonic, so hinges follow their backbones without cyclic deterioration.")
    push = await workers.call(
        push_over,
        model,
        _shares(request, model, modes).tolist(),
        -1 if request.direction == pb.DIRECTION_LEFT else 1,
        (request.roof_drift_ratio or _FURTHEST_ROOF_DRIFT) * model.floor_heights[-1],
        0.0 if request.roof_drift_ratio else _STRENGTH_KEPT,
        engine,
    )
    response = await asyncio.to_thread(_respond, request, model, modes, push, notes)
    response.engine = ENGINES[engine]
    return response
