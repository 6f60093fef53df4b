"""A three-line backbone with peak-oriented loops that decay and pinch, for buckled braces and masonry.

The rules are Clough's, with the three refinements of Park, Reinhorn and Kunnath's model:

- it unloads at the first stiffness times a negative power of the ductility;
- it reloads towards the backbone at the furthest strain so far, which each reversal moves further out in proportion to
  the energy dissipated;
- on the way it passes a knee, before which it is soft.

Inside this file a `side` is 0 for tension and 1 for compression, and values are positive towards the side in hand.
"""

from itertools import pairwise

from sidesway_server.engine.compiled.jit import Record, Row, inlined, kernel, record
from sidesway_server.engine.mesh.laws import Pinched

# For each side: `furthest` is the strain that it aims at, `release` that at which its reloading starts, and `unloading`
# the stiffness with which it leaves the backbone. `way` is the sign of the last step.
STATE = record(
    "strain stress tangent way energy furthest*2 release*2 unloading*2 "
    "strains*2*3 stresses*2*3 knee_strain knee_stress decay_per_energy stiffness_decay"
)
# Reloading whose stiffness has decayed can arrive under the backbone. It climbs the rest this many times as steeply,
# since a node without mass could find no equilibrium within a jump.
_CLIMB = 20.0


def at_rest(law: Pinched) -> Row:
    sides = (law.tension, law.compression)
    area = sum((x1 - x0) * (y0 + y1) / 2 for side in sides for (x0, y0), (x1, y1) in pairwise(((0, 0), *side)))
    moduli = [side[0][1] / side[0][0] for side in sides]
    return {
        "tangent": moduli[0],
        "unloading": moduli,
        "strains": [[strain for strain, _ in side] for side in sides],
        "stresses": [[stress for _, stress in side] for side in sides],
        "knee_strain": law.knee[0],
        "knee_stress": law.knee[1],
        "decay_per_energy": law.loops.strength_decay / area,
        "stiffness_decay": law.loops.stiffness_decay,
    }


@inlined
def _backbone(state: Record, side: int, strain: float) -> tuple[float, float]:
    start, stress = 0.0, 0.0
    for corner in range(3):
        end, next_stress = state.strains[side, corner], state.stresses[side, corner]
        slope = (next_stress - stress) / (end - start)
        if strain <= end or (corner == 2 and slope > 0):
            return stress + slope * (strain - start), slope
        start, stress = end, next_stress
    return stress, 0.0


@inlined
def _branch(state: Record, side: int) -> tuple[float, float]:
    """The strains at which reloading towards a side starts, and at which it aims."""
    sign, back = 1.0 - 2.0 * side, state.unloading[1 - side]
    release, aim = state.release[side], state.furthest[side]
    if state.way == -sign and sign * state.stress <= 0:
        release = sign * (state.strain - state.stress / back)
        if state.furthest[1 - side] > state.strains[1 - side, 0]:
            aim *= 1 + state.decay_per_energy * (state.energy - state.stress**2 / (2 * back))
    return release, max(aim, state.strains[side, 0])


@kernel
def trial(state: Record, strain: float) -> tuple[float, float]:
    if strain == state.strain:
        return state.stress, state.tangent
    side = 0 if strain > state.strain else 1
    sign = 1.0 - 2.0 * side
    x, step, before = sign * strain, abs(strain - state.strain), sign * state.stress
    forward, beyond = state.unloading[side], x - state.furthest[side]
    if beyond >= 0:
        stress, tangent = _backbone(state, side, x)
        climbed = before + forward * (step + (_CLIMB - 1) * beyond)
        return (sign * climbed, _CLIMB * forward) if 0 < climbed < stress else (sign * stress, tangent)
    release, aim = _branch(state, side)
    if x < release:
        back = state.unloading[1 - side]
        return (sign * (before + back * step), back) if before + back * step < 0 else (0.0, 0.0)
    target = _backbone(state, side, aim)[0]
    at_knee = state.knee_stress * target
    knee = release + state.knee_strain * (aim - (target - at_knee) / forward - release)
    tangent = at_knee / (knee - release) if x < knee else (target - at_knee) / (aim - knee)
    stress = at_knee + tangent * (x - knee)
    # After a partial unloading it comes back elastically, until it meets those two lines.
    if before + forward * step < stress:
        return sign * (before + forward * step), forward
    return sign * stress, tangent


@kernel
def commit(state: Record, strain: float, stress: float) -> None:
    if strain == state.strain:
        return
    side = 0 if strain > state.strain else 1
    sign, tangent = 1.0 - 2.0 * side, trial(state, strain)[1]
    release, furthest = (
        (state.release[side], sign * strain) if sign * strain >= state.furthest[side] else _branch(state, side)
    )
    if furthest != state.furthest[side]:
        first = state.strains[side, 0]
        state.unloading[side] = state.stresses[side, 0] / first * max(furthest / first, 1.0) ** -state.stiffness_decay
    state.release[side], state.furthest[side] = release, furthest
    state.energy += (state.stress + stress) / 2 * (strain - state.strain)
    state.strain, state.stress, state.tangent, state.way = strain, stress, tangent, sign
