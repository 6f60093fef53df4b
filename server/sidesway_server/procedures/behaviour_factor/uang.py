"""Uang's behaviour factor and its parts, from a pushover or from records traced to failure."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

import numpy as np
from numpy.typing import NDArray

from sidesway.v1 import behaviour_factor_pb2 as pb
from sidesway.v1.behaviour_factor_pb2 import BehaviourFactor, ComputeBehaviourFactorRequest, FailureCriteria
from sidesway.v1.pushover_pb2 import STOP_REASON_NOT_CONVERGED, STOP_REASON_STRENGTH_LOST, RunPushoverResponse
from sidesway_server.formulas import ductility_factor as relations
from sidesway_server.formulas.bilinear import cut_at, equal_energy_fit, first_strength_loss, strength_loss_displacement
from sidesway_server.model.notes import Notes
from sidesway_server.procedures.behaviour_factor.failure_search import Failure

_USUAL_CORNER_PERIOD = 0.5
_CAUSES_BY_STOP = {
    STOP_REASON_NOT_CONVERGED: pb.FAILURE_CAUSE_NOT_CONVERGED,
    STOP_REASON_STRENGTH_LOST: pb.FAILURE_CAUSE_STRENGTH_LOSS,
}


@dataclass(frozen=True, eq=False)
class CapacityCurve:
    """From the origin to failure. `hinge_shear` is the most borne up to the first hinge; None if failure came first."""

    sways: NDArray[np.float64]
    shears: NDArray[np.float64]
    hinge_shear: float | None
    cause: pb.FailureCause.ValueType

    def factor(self, route: pb.Route.ValueType) -> BehaviourFactor:
        """All but the parts that need the elastic base shear."""
        fit, first_shear = equal_energy_fit(self.sways, self.shears), self.hinge_shear or float(self.shears.max())
        return BehaviourFactor(
            route=route,
            overstrength=fit.yield_shear / first_shear,
            ductility=fit.ductility,
            first_yield_base_shear_n=first_shear,
            yield_base_shear_n=fit.yield_shear,
            yield_displacement_m=fit.yield_displacement,
            ultimate_displacement_m=fit.ultimate_displacement,
            cause=self.cause,
            roof_displacements_m=self.sways.tolist(),
            base_shears_n=self.shears.tolist(),
        )


def _complete(factor: BehaviourFactor, elastic_shear: float, request: ComputeBehaviourFactorRequest) -> BehaviourFactor:
    factor.elastic_base_shear_n = elastic_shear
    factor.ductility_factor = elastic_shear / factor.yield_base_shear_n
    others = (request.redundancy_factor or 1.0) * (request.damping_factor or 1.0)
    factor.behaviour_factor = factor.overstrength * factor.ductility_factor * others
    return factor


def _pushed(push: RunPushoverResponse) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Where the roof springs back, a pushed frame would drop straight down the curve."""
    sways = np.maximum.accumulate([point.roof_displacement_m for point in push.points])
    return sways, np.array([point.base_shear_n for point in push.points])


def strength_loss_sway(push: RunPushoverResponse, loss: float) -> float:
    """Infinite if that share of the strength is not lost, or its loss does not count."""
    if loss >= 1:
        return inf
    roof, shears = _pushed(push)
    sways = [strength_loss_displacement(roof, shears, loss)]
    if any(event.buckled for event in push.events):
        # As in the pushover's ductility, nothing counts that is regained after the peak that precedes a failure.
        intact = cut_at(roof, shears, push.first_ultimate.roof_displacement_m or inf)
        sways.append(first_strength_loss(*intact, loss))
    return min(sway or inf for sway in sways)


def pushover_curve(push: RunPushoverResponse, criteria: FailureCriteria) -> CapacityCurve:
    sways, shears = _pushed(push)
    drifts = np.array([max(map(abs, point.drift_ratios)) for point in push.points])
    ends = [(strength_loss_sway(push, criteria.strength_loss), pb.FAILURE_CAUSE_STRENGTH_LOSS)]
    if drifts.max() >= criteria.drift_ratio:
        ends.append((float(cut_at(drifts, sways, criteria.drift_ratio)[1][-1]), pb.FAILURE_CAUSE_DRIFT))
    if criteria.member_ultimate and push.HasField("first_ultimate"):
        ends.append((push.first_ultimate.roof_displacement_m, pb.FAILURE_CAUSE_MEMBER_ULTIMATE))
    end, cause = min(ends)
    if end == inf:
        cause = _CAUSES_BY_STOP.get(push.stop_reason, pb.FAILURE_CAUSE_NOT_REACHED)
    hinge, hinge_shear = push.first_yield, None
    if push.HasField("first_yield") and hinge.roof_displacement_m <= end:
        # The engine's steps may cut the corner at the first hinge.
        place = max(int(np.searchsorted(sways, hinge.roof_displacement_m)), 1)
        sways, shears = np.insert(sways, place, hinge.roof_displacement_m), np.insert(shears, place, hinge.base_shear_n)
        hinge_shear = float(shears[: place + 1].max())
    return CapacityCurve(*cut_at(sways, shears, end), hinge_shear, cause)


def _ductility_factor(
    factor: BehaviourFactor, period: float, request: ComputeBehaviourFactorRequest, notes: Notes
) -> float:
    if factor.relation == pb.DUCTILITY_RELATION_NASSAR_KRAWINKLER:
        notes.assume(f"Nassar and Krawinkler's relation is taken at {100 * request.hardening_ratio:g} % hardening.")
        return relations.nassar_krawinkler(factor.ductility, period, request.hardening_ratio)
    if factor.relation == pb.DUCTILITY_RELATION_NEWMARK_HALL:
        corner = request.corner_period_s or _USUAL_CORNER_PERIOD
        notes.assume(f"Newmark and Hall's relation is taken with a corner period of {corner:g} s.")
        return relations.newmark_hall(factor.ductility, period, corner)
    if factor.ductility > relations.MIRANDA_MOST_DUCTILITY:
        notes.warn(
            f"The ductility, {factor.ductility:.3g}, is above the 6 that Miranda's relations were fitted to: they are "
            "extended in a straight line."
        )
    on_rock = factor.relation == pb.DUCTILITY_RELATION_MIRANDA_ROCK
    return (relations.miranda_rock if on_rock else relations.miranda_alluvium)(factor.ductility, period)


def by_pushover(
    curve: CapacityCurve, period: float, request: ComputeBehaviourFactorRequest, notes: Notes
) -> list[BehaviourFactor]:
    factors = []
    for relation in dict.fromkeys(each or pb.DUCTILITY_RELATION_NASSAR_KRAWINKLER for each in request.relations or [0]):
        factor = curve.factor(pb.ROUTE_PUSHOVER)
        factor.relation = pb.DuctilityRelation.ValueType(relation)
        elastic_shear = factor.yield_base_shear_n * _ductility_factor(factor, period, request, notes)
        factors.append(_complete(factor, elastic_shear, request))
    return factors


def record_curve(failure: Failure) -> CapacityCurve:
    sways, shears = np.array([(point.roof_sway, point.base_shear) for point in failure.curve]).T
    return CapacityCurve(sways, shears, failure.first_yield.base_shear if failure.first_yield else None, failure.cause)


def mean_curve(curves: Sequence[CapacityCurve], first_to_fail: CapacityCurve) -> CapacityCurve:
    """The records' mean base shear at each roof sway, up to the first failure. A curve that ends sooner stays level."""
    end = first_to_fail.sways[-1]
    sways = first_to_fail.sways if len(curves) == 1 else np.linspace(0.0, end, 201)
    shears = np.mean([np.interp(sways, curve.sways, curve.shears) for curve in curves], axis=0)
    hinge_shears = [curve.hinge_shear for curve in curves if curve.hinge_shear]
    hinge_shear = float(np.mean(hinge_shears)) if first_to_fail.hinge_shear else None
    return CapacityCurve(sways, shears, hinge_shear, first_to_fail.cause)


def by_ida(
    curve: CapacityCurve, record: str, elastic_shear: float, request: ComputeBehaviourFactorRequest
) -> BehaviourFactor:
    factor = _complete(curve.factor(pb.ROUTE_IDA), elastic_shear, request)
    factor.record = record
    return factor
