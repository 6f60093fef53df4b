"""The bilinear hinge of Ibarra, Medina and Krawinkler (2005), with Lignos and Krawinkler's (2011) backbone.

Three rules are not in the papers, but are how OpenSees's IMKBilin behaves: the falling line flattens as the yield
moment nears the residual; a hardening line that would start under the residual is flattened to start on it; and once
the hinge has been on the residual, it unloads at half its first stiffness.
"""

from math import inf

from sidesway_server.engine.compiled.jit import Record, Row, inlined, kernel, record
from sidesway_server.engine.compiled.laws import imk
from sidesway_server.engine.compiled.laws.imk import FALLING_BRANCH, STRENGTH, backbone, loss
from sidesway_server.engine.mesh.laws import Imk

# `flattening` is the softening for each unit of yield moment above the residual.
STATE = record(imk.FIELDS + " flattening*2 is_yielding has_yielded has_bottomed")


def at_rest(law: Imk) -> Row:
    flattening = law.peak_ratio / law.post_peak_rotation / (1 - law.residual_ratio)
    return {**imk.at_rest(law), "flattening": (flattening, flattening)}


@kernel
def _move(state: Record, rotation: float, keep: bool) -> tuple[float, float]:
    """Any move, with all that may happen on the way. If `keep`, it is committed."""
    start, start_moment, unloading, sign = state.rotation, state.moment, state.unloading, state.sign
    work, spent, broken = state.work, state.spent, state.broken > 0 or abs(rotation) >= state.ultimate
    if state.is_yielding and (rotation - start) * sign < 0:
        unloading = imk.turn_back(state, keep)
        if state.has_bottomed:
            unloading = state.stiffness / 2
    moment = start_moment + unloading * (rotation - start)
    crosses = moment * sign < 0
    if crosses:
        sign = -sign
    side = int(sign < 0)
    yield_moment, residual = state.yield_moment[side], state.residual[side]
    rising, hardening = state.rising[side], state.hardening[side]
    falling, softening = state.falling[side], state.softening[side]
    if crosses and not broken:
        start, work = start - start_moment / unloading, work - start_moment**2 / (2 * unloading)
        of_strength, of_falling = loss(state, STRENGTH, work), loss(state, FALLING_BRANCH, work)
        spent, broken = work, max(of_strength, of_falling) >= 1
        kept = max(1 - state.rate * of_strength, 0.0)
        yield_moment, hardening = kept * yield_moment, kept * hardening
        rising = yield_moment * (1 - hardening / state.stiffness)
        falling *= max(1 - state.rate * of_falling, 0.0)
        softening = state.flattening[side] * max(yield_moment - residual, 0.0)
        on_residual = sign * start + residual / unloading
        if hardening > 0 and rising + hardening * on_residual < residual:
            cap_rotation = (falling - rising) / (hardening + softening)
            if cap_rotation > on_residual and rising + hardening * cap_rotation > residual:
                hardening = (rising + hardening * cap_rotation - residual) / (cap_rotation - on_residual)
                rising = residual - hardening * on_residual
    if broken:
        if keep:
            state.broken, state.rotation, state.moment = 1.0, rotation, 0.0
        return 0.0, 0.0
    strength, tangent = backbone(sign * rotation, rising, hardening, falling, softening, residual)
    is_yielding = sign * moment >= strength
    moment, tangent = (sign * strength, tangent) if is_yielding else (moment, unloading)
    if keep:
        state.work += (state.moment + moment) * (rotation - state.rotation) / 2
        state.spent = spent
        state.rotation, state.moment, state.unloading, state.sign = rotation, moment, unloading, sign
        state.yield_moment[side], state.rising[side], state.hardening[side] = yield_moment, rising, hardening
        state.falling[side], state.softening[side] = falling, softening
        state.is_yielding = is_yielding
        if is_yielding:
            state.has_yielded = 1.0
            if strength <= residual:
                state.has_bottomed = 1.0
    return moment, tangent


@inlined
def _elastic_reach(state: Record) -> float:
    """Where the elastic line meets the backbone of the present side."""
    side, slope = int(state.sign < 0), state.unloading
    if state.is_yielding or state.broken or slope <= state.hardening[side]:
        return -inf
    at_zero = state.sign * (state.moment - slope * state.rotation)
    on_rising = (state.rising[side] - at_zero) / (slope - state.hardening[side])
    return float(min(on_rising, (state.falling[side] - at_zero) / (slope + state.softening[side])))


@inlined
def trial(state: Record, rotation: float) -> tuple[float, float]:
    if imk.is_elastic(state, rotation):
        return imk.elastic_moment(state, rotation), state.unloading
    return _move(state, rotation, False)


@inlined
def commit(state: Record, rotation: float, moment: float) -> None:
    if imk.is_elastic(state, rotation):
        imk.commit_elastically(state, rotation, moment)
        return
    _move(state, rotation, True)
    if state.has_yielded or state.broken:
        imk.set_elastic_range(state, _elastic_reach(state))
