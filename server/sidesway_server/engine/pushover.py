"""Pushing a frame sideways by displacement control, through its peak and down the falling branch."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from sidesway.v1 import pushover_pb2
from sidesway.v1.forces_pb2 import MemberForces
from sidesway_server.engine.choice import Engine
from sidesway_server.engine.gauges import ULTIMATE, YIELD, Gauges, crossing
from sidesway_server.engine.interface import Structure, force_tolerance
from sidesway_server.engine.member_forces import Envelope
from sidesway_server.engine.mesh.probes import Site
from sidesway_server.engine.modes import stand
from sidesway_server.formulas.constants import GRAVITY
from sidesway_server.model.structure import Model

_TOLERANCE = 1e-6
# Steps of roof drift start short, for stiff frames, and grow with the sway; no storey takes more than its limit.
_FIRST_STEP, _GROWTH, _LONGEST_STEP, _LONGEST_STOREY_STEP = 2e-5, 0.04, 2.5e-4, 1e-3
_MOST_STEPS = 5000
# A step that moves the roof by more than this drift has left the curve, for a far equilibrium of the fallen frame.
_LONGEST_LEAP = 0.02


@dataclass(frozen=True)
class Event:
    """`moment` counts steps, and may lie between two."""

    moment: float
    site: Site
    milestone: int


@dataclass
class Push:
    """A row of floor sways and a base shear for each step, positive in the direction of the push."""

    sways: list[NDArray[np.float64]]
    shears: list[float] = field(default_factory=lambda: [0.0])
    events: list[Event] = field(default_factory=list)
    stop_reason: pushover_pb2.StopReason.ValueType = pushover_pb2.STOP_REASON_NOT_CONVERGED
    # The members' forces at the peak; and their envelope while no member has failed, nor a fifth of the strength gone.
    peak_forces: list[MemberForces] = field(default_factory=list)
    envelope: list[MemberForces] = field(default_factory=list)


def _next_step(push: Push, model: Model, target: float, to_next_yield: float) -> float:
    """`to_next_yield` is in lengths of the last step. Steps end at a yield, so that the curve has its corners."""
    height, roof = model.floor_heights[-1], float(push.sways[-1][-1])
    step = min(max(_GROWTH * roof, _FIRST_STEP * height), _LONGEST_STEP * height, target / 50)
    if len(push.sways) > 1 and (last := roof - push.sways[-2][-1]) > 0:
        drift = np.abs(np.diff(push.sways[-1] - push.sways[-2], prepend=0.0) / model.storey_heights).max()
        step = min(step, max(last * _LONGEST_STOREY_STEP / drift, step / 20))
        has_yielded = any(event.site.is_on_member for event in push.events)
        step = min(step, max(1.0001 * to_next_yield * last, step / (4 if has_yielded else 1000)))
    return float(min(step, target - roof))


def _moves(push: Push, model: Model, step: float, target: float) -> Iterator[tuple[int, float]]:
    """The floors to steer by and their steps, in the order in which to try them."""
    yield -1, step
    # The roof springs back when the rest of the frame unloads faster than a failing storey gives way, but that
    # storey's own floor keeps moving. And a hinge that breaks is more easily stepped over than crept up on.
    # The storey whose brace has just buckled need not be the one with the largest drift.
    if push.events and (last := push.events[-1]).site.buckles and last.milestone == YIELD:
        buckled = last.site.place.storey - 1
        yield buckled, _LONGEST_STOREY_STEP * model.storey_heights[buckled]
    storey = int((np.diff(push.sways[-1], prepend=0.0) / model.storey_heights).argmax())
    for stride in (1, 4):
        yield storey, stride * _LONGEST_STOREY_STEP * model.storey_heights[storey]
        yield -1, min(3 * stride * step, target - push.sways[-1][-1])


def push_over(
    model: Model,
    shares: Sequence[float],
    direction: int,
    target: float,
    strength_kept: float,
    engine: Engine = Engine.OPENSEES,
) -> Push:
    """Push until the roof sways by `target`, or the base shear falls to the share `strength_kept` of its peak."""
    with stand(model, 1, engine) as (structure, _):
        return _push(structure, shares, direction, target, strength_kept)


def _push(structure: Structure, shares: Sequence[float], direction: int, target: float, strength_kept: float) -> Push:
    model, gauges, at_rest = structure.mesh.model, Gauges(structure.mesh.probes), structure.sways()
    # OpenSees finds its reference load from the unbalance, so that load must dwarf the tolerance.
    weight = sum(model.floor_masses) * GRAVITY
    forces = [direction * weight * share for share in shares]
    pusher = structure.start_push(forces, force_tolerance(model, _TOLERANCE))
    push, ratios, to_next_yield = (
        Push([np.zeros(model.storeys)]),
        gauges.ratios(structure.read(gauges.channels)),
        np.inf,
    )
    passed = ratios >= 1
    envelope, can_fail = Envelope(structure.mesh), np.array([site.can_fail for site in gauges.sites], dtype=bool)
    envelope.take(at_peak := structure.read(envelope.channels))
    push.events += [Event(0.0, gauges.sites[site], int(milestone)) for site, milestone in np.argwhere(passed)]
    while len(push.shears) <= _MOST_STEPS:
        step = _next_step(push, model, target, to_next_yield)
        if not any(pusher.advance(floor, direction * move) for floor, move in _moves(push, model, step, target)):
            break
        sways, shear = direction * (structure.sways() - at_rest), pusher.load_factor() * weight
        if sways[-1] - push.sways[-1][-1] > _LONGEST_LEAP * model.floor_heights[-1]:
            break
        before, ratios = ratios, gauges.ratios(structure.read(gauges.channels))
        moments = len(push.shears) - 1 + crossing(before, ratios)
        reached = (
            Event(moments[at, kind], gauges.sites[at], int(kind)) for at, kind in np.argwhere((ratios >= 1) & ~passed)
        )
        push.events += sorted(reached, key=lambda event: (round(event.moment, 6), event.milestone))
        if shear >= 0.8 * (peak := max(push.shears)):
            state = structure.read(envelope.channels)
            at_peak = state if shear > peak else at_peak
            if not passed[can_fail, ULTIMATE].any():
                envelope.take(state)
        passed |= ratios >= 1
        pace = (ratios - before)[:, YIELD]
        nearing = (pace > 1e-12) & ~passed[:, YIELD]
        to_next_yield = ((1 - ratios[nearing, YIELD]) / pace[nearing]).min(initial=np.inf)
        push.sways.append(sways)
        push.shears.append(shear)
        if sways[-1] >= target * (1 - 1e-6):
            push.stop_reason = pushover_pb2.STOP_REASON_TARGET_REACHED
            break
        if shear <= strength_kept * max(push.shears):
            push.stop_reason = pushover_pb2.STOP_REASON_STRENGTH_LOST
            break
    push.peak_forces, push.envelope = Envelope(structure.mesh).take(at_peak).messages(signed=True), envelope.messages()
    return push
