"""An elastic element with a spring at each end. The springs' rotations are found here, so the frame never sees them.

Inside this file, rotations and moments are positive when sagging.
"""

from sidesway_server.engine.compiled import laws
from sidesway_server.engine.compiled.jit import Record, Row, inlined, record
from sidesway_server.engine.compiled.laws import LawList, Laws
from sidesway_server.engine.mesh.elements import HingedElement
from sidesway_server.engine.mesh.laws import Imk, Law, Linear, SidePlate

# `bending` is 4EI/L, and `held` the hogging moment of gravity on fixed ends. `springs` has the rotation and the moment
# of each, and `committed` likewise. `inverse` is that of the springs' and the element's stiffness, at `slopes`.
HINGED = record("springs*4 committed*4 slopes*2 inverse*3 axial bending held elastic*2", "kinds*2 indices*2")
_WARY_FROM, _MOST_ITERATIONS = 6, 100
# In radians: the unbalanced moment over `bending`.
_TOLERANCE = 1e-12
# Shares of `bending`. A joint whose hinges are all broken, or level, keeps the first in its tangent so that it can be
# solved. A spring that falls too steeply for the element would snap back; its tangent is then cut to the second.
_LEAST_SLOPE, _STEEPEST_FALL = 1e-7, -0.45


def _stiffness(law: Law) -> float:
    assert isinstance(law, Linear | Imk | SidePlate)
    return law.backbone.stiffness if isinstance(law, SidePlate) else law.stiffness


def at_rest(element: HingedElement, law_list: LawList) -> Row:
    length, (kinds, indices) = element.span.length, zip(*map(law_list.add, element.springs), strict=True)
    return {
        "axial": element.modulus * element.area / length,
        "bending": 4 * element.modulus * element.inertia / length,
        "held": element.span.load * length**2 / 12,
        "elastic": [_stiffness(law) for law in element.springs],
        # No slope equals this, so the first response sets the tangent.
        "slopes": (float("nan"),) * 2,
        "kinds": kinds,
        "indices": indices,
    }


@inlined
def _set_slopes(hinged: Record, member: Record, first: float, second: float) -> None:
    k, hinged.slopes[0], hinged.slopes[1] = hinged.bending, first, second
    first, second = first if first else _LEAST_SLOPE * k, second if second else _LEAST_SLOPE * k
    if k + first <= 0 or (k + first) * (k + second) < 0.27 * k * k:
        first, second = max(first, _STEEPEST_FALL * k), max(second, _STEEPEST_FALL * k)
    scale = 1 / ((k + first) * (k + second) - 0.25 * k * k)
    hinged.inverse[0], hinged.inverse[1], hinged.inverse[2] = scale * (k + second), scale * k / 2, scale * (k + first)
    member.has_new_tangent = 1
    member.tangent[0], member.tangent[4] = hinged.axial, scale * k * first * second / 2
    member.tangent[3] = scale * k * first * (0.75 * k + second)
    member.tangent[5] = scale * k * second * (0.75 * k + first)


@inlined
def respond(hinged: Record, member: Record, states: Laws, gravity: float) -> bool:
    """Returns whether the springs and the element came to agree.

    The first try goes on along the last slopes, and nearly always ends it. Otherwise it starts again elastically from
    the committed state, from where Newton's method seldom overshoots. When one spring breaks it can leap to and fro
    over the other's elastic range, so late steps are cut short each time that they turn back.
    """
    k, held, springs, inverse = hinged.bending, gravity * hinged.held, hinged.springs, hinged.inverse
    left, right = -member.deformations[1], member.deformations[2]
    a, a_moment, b, b_moment = springs[0], springs[1], springs[2], springs[3]
    a_slope, b_slope, agrees = hinged.slopes[0], hinged.slopes[1], False
    a_last = b_last = 0.0
    for iteration in range(_MOST_ITERATIONS):
        a_excess = k * (left - a - (right - b) / 2) - held - a_moment
        b_excess = k * (right - b - (left - a) / 2) - held - b_moment
        if iteration and abs(a_excess) + abs(b_excess) < _TOLERANCE * k:
            agrees = True
            break
        if iteration == 1:
            before = hinged.committed
            a, a_moment, b, b_moment = before[0], before[1], before[2], before[3]
            a_excess = k * (left - a - (right - b) / 2) - held - a_moment
            b_excess = k * (right - b - (left - a) / 2) - held - b_moment
            _set_slopes(hinged, member, hinged.elastic[0], hinged.elastic[1])
        a_step = inverse[0] * a_excess + inverse[1] * b_excess
        b_step = inverse[1] * a_excess + inverse[2] * b_excess
        if iteration >= _WARY_FROM:
            has_turned = a_step * a_last + b_step * b_last < 0
            reach, size = (abs(a_last) + abs(b_last)) * (0.4 if has_turned else 1.5), abs(a_step) + abs(b_step)
            if size > reach:
                a_step, b_step = a_step * reach / size, b_step * reach / size
        a, b, a_last, b_last = a + a_step, b + b_step, a_step, b_step
        a_moment, a_slope = laws.trial(states, hinged.kinds[0], hinged.indices[0], a)
        b_moment, b_slope = laws.trial(states, hinged.kinds[1], hinged.indices[1], b)
        if a_slope != hinged.slopes[0] or b_slope != hinged.slopes[1]:
            _set_slopes(hinged, member, a_slope, b_slope)
    springs[0], springs[1], springs[2], springs[3] = a, a_moment, b, b_moment
    member.forces[0], member.forces[1], member.forces[2] = hinged.axial * member.deformations[0], -a_moment, b_moment
    return agrees


@inlined
def commit(hinged: Record, states: Laws) -> None:
    springs = hinged.springs
    for end in range(2):
        laws.commit(states, hinged.kinds[end], hinged.indices[end], springs[2 * end], springs[2 * end + 1])
    for entry in range(4):
        hinged.committed[entry] = springs[entry]


@inlined
def revert(hinged: Record) -> None:
    for entry in range(4):
        hinged.springs[entry] = hinged.committed[entry]
