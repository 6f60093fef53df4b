"""ComputeBehaviourFactor: Uang's R, from a pushover or from records traced to failure."""

import asyncio
from collections.abc import AsyncGenerator
from contextlib import aclosing
from math import inf

from sidesway.v1 import behaviour_factor_pb2 as pb
from sidesway.v1.behaviour_factor_pb2 import (
    BehaviourFactorResult,
    ComputeBehaviourFactorRequest,
    ComputeBehaviourFactorResponse,
    FailureCriteria,
)
from sidesway.v1.ida_pb2 import INTENSITY_MEASURE_PGA, INTENSITY_MEASURE_SA_T1, IdaStart
from sidesway.v1.pushover_pb2 import (
    STOP_REASON_NOT_CONVERGED,
    LoadPattern,
    RunPushoverRequest,
    RunPushoverResponse,
)
from sidesway_server.engine.choice import Engine
from sidesway_server.faults import InvalidInput, UnstableFrame
from sidesway_server.formulas import setbacks
from sidesway_server.formulas.hunt_and_fill import rounded
from sidesway_server.model.notes import Notes
from sidesway_server.model.notes.frame import note_damping
from sidesway_server.model.notes.shear import FRAME_SHEAR, WALL_SHEAR
from sidesway_server.model.parts import Kind
from sidesway_server.model.resolve import resolve_frame
from sidesway_server.model.structure import Material, Model
from sidesway_server.procedures.behaviour_factor.by_ida import LEAST_USUAL_FACTOR, IdaRoute
from sidesway_server.procedures.behaviour_factor.failure_search import MOST_RUNS, Criteria
from sidesway_server.procedures.behaviour_factor.uang import (
    CapacityCurve,
    by_pushover,
    pushover_curve,
    strength_loss_sway,
)
from sidesway_server.procedures.engines import ENGINES, choose_engine, note_springs
from sidesway_server.procedures.ida import check_result_size
from sidesway_server.procedures.ida.engine_check import Check
from sidesway_server.procedures.ida.intensity import Measure, measure_records
from sidesway_server.procedures.ida.limit_states import usual_drifts
from sidesway_server.procedures.ida.rough_capacity import rough_capacity
from sidesway_server.procedures.modes import modes_under_gravity
from sidesway_server.procedures.pushover import push_each_way
from sidesway_server.procedures.pushover.directions import WAYS
from sidesway_server.procedures.record_names import check_names
from sidesway_server.procedures.spectra import resolve_motions
from sidesway_server.procedures.steps import check_steps
from sidesway_server.workers.interface import Workers


def _criteria(request: ComputeBehaviourFactorRequest, model: Model, notes: Notes) -> FailureCriteria:
    yields_in_braces = model.is_simply_braced and any(brace.strengths for brace in model.braces)
    if not yields_in_braces and not any(member.properties.strengths for member in model.members):
        raise InvalidInput(
            "frame.sections",
            "No beam or column has a strength, so there is no first hinge and no R: give them a `hinge`.",
        )
    _, drift = usual_drifts(concrete=model.material is Material.CONCRETE, infilled=bool(model.infills))
    drift = min(drift, request.settings.collapse_drift_ratio or drift)
    criteria = FailureCriteria(member_ultimate=True, strength_loss=0.2, drift_ratio=drift)
    criteria.MergeFrom(request.failure)
    if 0 < request.settings.collapse_drift_ratio < criteria.drift_ratio:
        raise InvalidInput(
            "settings.collapse_drift_ratio",
            f"Runs would end before the failure drift of {criteria.drift_ratio:g}: raise this, or lower that.",
        )
    causes = ["a member's ultimate rotation or strain"] * criteria.member_ultimate
    causes += [f"the pushover's loss of {100 * criteria.strength_loss:g} % of its strength"] * (
        criteria.strength_loss < 1
    )
    notes.assume(
        f"Failure is the first of: {'; '.join([*causes, f'a storey drift of {100 * criteria.drift_ratio:g} %'])}."
    )
    return criteria


def _push_request(request: ComputeBehaviourFactorRequest, criteria: FailureCriteria) -> RunPushoverRequest:
    push = RunPushoverRequest(
        frame=request.frame, pattern=request.pattern, direction=request.direction, engine=request.engine
    )
    if criteria.strength_loss >= 0.5 or criteria.drift_ratio >= 0.1:
        # Some storey always drifts as much as the roof does, so this is far enough.
        push.roof_drift_ratio = min(1.01 * criteria.drift_ratio, 0.25)
    return push


def _note_push(
    request: ComputeBehaviourFactorRequest, push: RunPushoverResponse, curve: CapacityCurve, model: Model, notes: Notes
) -> None:
    # The push has the last word on shear: it repeats these where they stand.
    notes.withdraw(FRAME_SHEAR)
    notes.withdraw(WALL_SHEAR)
    for warning in push.warnings:
        notes.warn(warning)
    pattern = LoadPattern.Name(push.pattern)
    notes.assume(f"The pushover is {pattern.split('_')[-1].lower()}, to the {WAYS[push.direction]}.")
    notes.assume(
        "Vs is the largest base shear up to the first yield of a beam, column or wall, not the design base shear. The "
        f"redundancy factor is {request.redundancy_factor or 1:g} and the damping factor "
        f"{request.damping_factor or 1:g}."
    )
    if curve.cause in (pb.FAILURE_CAUSE_NOT_CONVERGED, pb.FAILURE_CAUSE_NOT_REACHED):
        notes.warn(f"The pushover ended before the frame failed, so its R is a lower bound. {push.stop_description}")
    if curve.hinge_shear is None:
        notes.warn("The pushover fails before any beam or column yields, so Vs is taken as its peak base shear.")
    if model.is_simply_braced:
        notes.assume("The beams are all pinned, so the first brace to yield or buckle counts as the first hinge.")
    elif any(brace.strengths for brace in model.braces):
        notes.warn("A brace that yields or buckles does not count as the first hinge, which lowers the overstrength.")


def _note_opposite(
    request: ComputeBehaviourFactorRequest,
    push: RunPushoverResponse,
    criteria: FailureCriteria,
    reported: pb.BehaviourFactor,
    notes: Notes,
) -> None:
    other = by_pushover(pushover_curve(push, criteria), push.period_s, request, Notes())[0].behaviour_factor
    say = notes.warn if other < 0.9 * reported.behaviour_factor else notes.assume
    say(f"Pushed to the {WAYS[push.direction]}, R is {other:.3g}, against {reported.behaviour_factor:.3g}.")


def _note_doubtful_factors(result: BehaviourFactorResult, notes: Notes) -> None:
    factors = [*result.factors, *([result.median_record] if result.HasField("median_record") else [])]
    if (least := min(factor.overstrength for factor in factors)) < LEAST_USUAL_FACTOR:
        notes.warn(
            f"The overstrength is {least:.2f}, below 1: the frame is past or near its peak when its first member "
            "yields, so the bilinear fit lies under that shear. Uang's parts do not suit such a curve, and R is rough."
        )
    if 0 < result.spread.median < LEAST_USUAL_FACTOR or result.factors[0].behaviour_factor < LEAST_USUAL_FACTOR:
        notes.warn("R is below 1, so this frame earns no reduction of the elastic forces.")


def _add_regression(result: BehaviourFactorResult, model: Model, notes: Notes) -> None:
    widths = [sum(model.bay_widths[bay - 1] for bay in bays) for bays in model.storey_bays]
    tops = {bay: height for height, bays in zip(model.floor_heights, model.storey_bays, strict=True) for bay in bays}
    indices = setbacks.setback_index(widths), setbacks.setback_index(sorted(tops.values(), reverse=True))
    result.storey_setback_index, result.bay_setback_index = indices
    height, (lowest, highest) = model.floor_heights[-1], setbacks.FITTED_HEIGHTS
    if (estimate := setbacks.regressed_behaviour_factor(height, *indices, infilled=bool(model.infills))) > 0:
        result.regression_estimate = estimate
    unlike = {
        "is not known to be concrete": model.material is not Material.CONCRETE,
        "has braces or walls": bool(model.braces or model.of_kind(Kind.WALL)),
        "is only partly infilled": 0 < len(model.infills) < sum(map(len, model.storey_bays)),
        f"is not {lowest} to {highest} m tall": not lowest - 1e-6 <= height <= highest + 1e-6,
        "has larger setbacks": max(indices) > setbacks.MOST_FITTED_INDEX + 1e-6,
    }
    result.regression_in_range = not any(unlike.values())
    if not result.regression_in_range:
        notes.assume(
            "The regression estimate is outside the range of the concrete moment frames that it was fitted to: this "
            f"frame {', and '.join(reason for reason, holds in unlike.items() if holds)}."
        )


async def compute_behaviour_factor(
    request: ComputeBehaviourFactorRequest, workers: Workers
) -> AsyncGenerator[ComputeBehaviourFactorResponse, None]:
    kind = request.intensity_measure or INTENSITY_MEASURE_SA_T1
    if kind not in (INTENSITY_MEASURE_SA_T1, INTENSITY_MEASURE_PGA):
        raise InvalidInput("intensity_measure", "For the behaviour factor, records are scaled by `sa_t1` or `pga`.")
    check_names((record.name for record in request.records), "records[{}].name")
    notes, motions = Notes(), await asyncio.to_thread(resolve_motions, request.records) if request.records else []
    check_steps(motions, "records[{}]", request.settings)
    model = await asyncio.to_thread(resolve_frame, request.frame, notes, nonlinear=True)
    criteria = _criteria(request, model, notes)
    check_result_size(model, request.records, MOST_RUNS, request.settings)
    engine = await choose_engine(request.engine, workers, notes, shaking=bool(request.records))
    note_springs(model, engine, notes)
    modes = await modes_under_gravity(model, 1, engine, workers, notes)
    kinds = (Kind.BEAM, Kind.COLUMN, Kind.WALL, *[Kind.BRACE] * model.is_simply_braced)
    if hinged := [place for place in modes.yielded if place.kind in kinds]:
        raise UnstableFrame(
            f"Gravity alone yields {hinged[0]}, so the base shear at the first hinge is zero and R has no meaning: "
            "check the loads, or strengthen it."
        )
    period = modes.periods[0]
    check_steps(motions, "records[{}]", request.settings, modes.periods)
    own = 0.0 if kind == INTENSITY_MEASURE_PGA else period
    measure = Measure(kind, own, (own,))
    records = await measure_records(request.records, motions, measure.periods, workers)

    push, *opposite = await push_each_way(_push_request(request, criteria), workers, curve_only=True)
    curve = pushover_curve(push, criteria)
    _note_push(request, push, curve, model, notes)
    factors = by_pushover(curve, period, request, notes)
    result = BehaviourFactorResult(frame_name=request.frame.name, factors=factors, failure=criteria, period_s=period)
    result.engine, result.direction = ENGINES[engine], push.direction
    for other in opposite:
        _note_opposite(request, other, criteria, factors[0], notes)
    if push.engine != result.engine:
        notes.assume("The pushover ran on OpenSeesPy, and the time histories on the compiled engine.")
        note_springs(model, Engine.OPENSEES, notes)
    if records:
        result.intensity_measure = kind
        note_damping(model, notes)
        sway = strength_loss_sway(push, criteria.strength_loss)
        if sway == inf and criteria.strength_loss < 1 and push.stop_reason == STOP_REASON_NOT_CONVERGED:
            notes.warn("The pushover does not show where strength is lost, so the IDA route cannot count that failure.")
        route = IdaRoute(
            request, model, Criteria(criteria.drift_ratio, sway, criteria.member_ultimate), factors[0], engine
        )
        start = IdaStart(records=len(records), runs=route.expected_runs * len(records), warnings=notes.warnings)
        start.intensity_measure, start.period_s = kind, own
        yield ComputeBehaviourFactorResponse(start=start)
        rough = await asyncio.to_thread(rough_capacity, model, period, modes.shapes[0], criteria.drift_ratio)
        faint = rounded(measure.usual_ratio(period) * rough.yielding / 10, 1)
        check = Check(request, model, engine, workers)
        async with aclosing(route.runs(records, faint, check, workers)) as runs:
            async for run in runs:
                yield ComputeBehaviourFactorResponse(run=run)
        await asyncio.to_thread(route.conclude, result, notes)
        check.report(result, notes)
    _note_doubtful_factors(result, notes)
    _add_regression(result, model, notes)
    result.assumptions.extend(notes.assumptions)
    result.warnings.extend(notes.warnings)
    yield ComputeBehaviourFactorResponse(result=result)
