"""The hinge at side plates: bilinear, with a yield moment that falls with Mehanny and Deierlein's (2001) damage index.

The index is taken anew each time the moment changes sign. `formulas.reference_spring` states the same rules.
"""

from sidesway_server.engine.compiled.jit import Record, Row, inlined, kernel, record
from sidesway_server.engine.compiled.laws.imk import backbone
from sidesway_server.engine.mesh.laws import SidePlate

# The half cycle of plastic rotation under way runs in the direction `sign` from `start` to `extreme`. `largest` and
# `total` count the finished ones of each sign. `is_stale` says that `yield_moment` lacks the latest damage.
STATE = record(
    "rotation moment stiffness yield_moment hardening falling softening residual ultimate broken"
    " first_yield_moment start extreme sign largest*2 total*2 is_stale capacity alpha beta gamma tolerance"
)


def at_rest(law: SidePlate) -> Row:
    shape, peak = law.backbone, law.backbone.peak_ratio * law.backbone.yield_moment
    softening = peak / shape.post_peak_rotation
    return {
        **dict.fromkeys(("yield_moment", "first_yield_moment"), shape.yield_moment),
        "stiffness": shape.stiffness,
        "hardening": (peak - shape.yield_moment) / shape.plastic_rotation,
        "falling": peak + softening * (shape.yield_moment / shape.stiffness + shape.plastic_rotation),
        "softening": softening,
        "residual": shape.residual_ratio * shape.yield_moment,
        "ultimate": shape.ultimate_rotation,
        **vars(law.damage),
    }


@kernel
def _damaged_yield_moment(state: Record) -> float:
    index = 0.0
    for side in range(2):
        current = abs(state.extreme - state.start) if state.sign == 1 - 2 * side else 0.0
        largest = max(state.largest[side], current)
        followers = max(state.total[side] + current - largest, 0.0) ** state.beta
        index += ((largest**state.alpha + followers) / (state.capacity**state.alpha + followers)) ** state.gamma
    intact = max(0.0, 1 - index ** (1 / state.gamma))
    return float(state.residual + (state.first_yield_moment - state.residual) * intact)


@inlined
def _yield_moment(state: Record, elastic_moment: float) -> float:
    is_due = state.is_stale and elastic_moment * state.moment <= 0
    return _damaged_yield_moment(state) if is_due else float(state.yield_moment)


@kernel
def trial(state: Record, rotation: float) -> tuple[float, float]:
    if state.broken or abs(rotation) >= state.ultimate:
        return 0.0, 0.0
    moment = state.moment + state.stiffness * (rotation - state.rotation)
    sign, rising = 1.0 if moment > 0 else -1.0, _yield_moment(state, moment) * (1 - state.hardening / state.stiffness)
    strength, slope = backbone(sign * rotation, rising, state.hardening, state.falling, state.softening, state.residual)
    return (sign * strength, slope) if sign * moment > strength else (moment, state.stiffness)


@kernel
def commit(state: Record, rotation: float, moment: float) -> None:
    elastic_moment = state.moment + state.stiffness * (rotation - state.rotation)
    if elastic_moment * state.moment <= 0:
        state.yield_moment = _yield_moment(state, elastic_moment)
        state.is_stale = 0.0
    state.rotation, state.moment = rotation, moment
    if abs(rotation) >= state.ultimate:
        state.broken = 1.0
    if moment == elastic_moment:
        return
    plastic = rotation - moment / state.stiffness
    move = plastic - state.extreme
    # A retreat within the tolerance does not end a half cycle.
    if move * state.sign <= 0:
        if abs(move) < state.tolerance:
            return
        if state.sign:
            side, size = int(state.sign < 0), abs(state.extreme - state.start)
            state.largest[side], state.total[side] = max(state.largest[side], size), state.total[side] + size
        state.start, state.sign = state.extreme, 1.0 if move > 0 else -1.0
    state.extreme, state.is_stale = plastic, 1.0
