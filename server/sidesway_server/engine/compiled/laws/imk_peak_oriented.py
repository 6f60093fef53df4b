"""The peak-oriented hinge of Ibarra, Medina and Krawinkler (2005).

From zero moment it reloads towards the furthest point that it has reached on that side. It goes by way of the point
from which it last unloaded there, if that path is the steeper (Mahin and Bertero 1975).
"""

from sidesway_server.engine.compiled.jit import Record, Row, inlined, kernel, record
from sidesway_server.engine.compiled.laws import imk
from sidesway_server.engine.compiled.laws.imk import FALLING_BRANCH, RELOADING, STRENGTH, backbone, loss
from sidesway_server.engine.mesh.laws import Imk

# The reloading path of the present side runs from `origin` at zero moment, by the point `via`, to the backbone at
# `furthest`. `last` is where each side last began to unload. `is_loading` is whether the hinge is on that path.
STATE = record(
    imk.FIELDS + " origin via_rotation via_moment furthest*2 last_rotation*2 last_moment*2 is_loading has_yielded"
)


def at_rest(law: Imk) -> Row:
    rotations = [moment / law.stiffness for moment in law.yield_moments]
    return {**imk.at_rest(law), "furthest": rotations, "last_rotation": rotations, "last_moment": law.yield_moments}


@kernel
def _move(state: Record, rotation: float, keep: bool) -> tuple[float, float]:
    """Any move, with all that may happen on the way. If `keep`, it is committed."""
    start, start_moment, unloading, sign = state.rotation, state.moment, state.unloading, state.sign
    work, spent, broken = state.work, state.spent, state.broken > 0 or abs(rotation) >= state.ultimate
    if state.is_loading and (rotation - start) * sign < 0:
        unloading = imk.turn_back(state, keep)
        if keep:
            state.last_rotation[int(sign < 0)], state.last_moment[int(sign < 0)] = sign * start, sign * start_moment
    moment = start_moment + unloading * (rotation - start)
    crosses = moment * sign < 0
    if crosses:
        sign = -sign
    side = int(sign < 0)
    yield_moment, residual, furthest = state.yield_moment[side], state.residual[side], state.furthest[side]
    rising, hardening = state.rising[side], state.hardening[side]
    falling, softening = state.falling[side], state.softening[side]
    origin, via_rotation, via_moment = state.origin, state.via_rotation, state.via_moment
    if crosses and state.has_yielded and not broken:
        start, work = start - start_moment / unloading, work - start_moment**2 / (2 * unloading)
        of_strength, of_falling = loss(state, STRENGTH, work), loss(state, FALLING_BRANCH, work)
        of_reloading = loss(state, RELOADING, work)
        spent, broken = work, max(of_strength, of_falling, of_reloading) >= 1
        kept = max(1 - state.rate * of_strength, 0.0)
        yield_moment, hardening = kept * yield_moment, kept * hardening
        rising = yield_moment * (1 - hardening / state.stiffness)
        falling *= max(1 - state.rate * of_falling, 0.0)
        furthest *= 1 + state.rate * of_reloading
        origin, via_rotation, via_moment = sign * start, state.last_rotation[side], state.last_moment[side]
        peak = backbone(furthest, rising, hardening, falling, softening, residual)[0]
        is_steeper = via_moment * (furthest - origin) > peak * (via_rotation - origin)
        if not (origin < via_rotation < furthest and via_moment < peak and is_steeper):
            via_rotation, via_moment = origin, 0.0
    if broken:
        if keep:
            state.broken, state.rotation, state.moment = 1.0, rotation, 0.0
        return 0.0, 0.0
    turn = sign * rotation
    strength, tangent = backbone(max(turn, furthest), rising, hardening, falling, softening, residual)
    if state.has_yielded and turn < via_rotation and via_rotation > origin:
        tangent = via_moment / (via_rotation - origin)
        strength = tangent * (turn - origin)
    elif state.has_yielded and turn < furthest:
        tangent = (strength - via_moment) / (furthest - via_rotation)
        strength = via_moment + tangent * (turn - via_rotation)
    is_loading = sign * moment >= strength
    moment, tangent = (sign * strength, tangent) if is_loading else (moment, unloading)
    if keep:
        state.work += (state.moment + moment) * (rotation - state.rotation) / 2
        state.spent = spent
        state.rotation, state.moment, state.unloading, state.sign = rotation, moment, unloading, sign
        state.yield_moment[side], state.rising[side], state.hardening[side] = yield_moment, rising, hardening
        state.falling[side], state.furthest[side] = falling, max(furthest, turn) if is_loading else furthest
        state.origin, state.via_rotation, state.via_moment = origin, via_rotation, via_moment
        state.is_loading = is_loading
        if is_loading:
            state.has_yielded = 1.0
    return moment, tangent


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
        state.least = state.most = 0.0
