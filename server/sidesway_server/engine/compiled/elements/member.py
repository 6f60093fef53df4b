"""What every member's element has: three deformations and their forces, its place in the frame, and its damping.

The deformations are its stretch, and the anticlockwise rotation of each end from the chord.
"""

from collections.abc import Callable

from sidesway_server.engine.compiled.jit import Record, Row, Table, inlined, record
from sidesway_server.engine.mesh.elements import RISE, SWAY, TURN, ElasticElement, MemberElement

# `equations` are those along the member, across it and of rotation, at one end and then the other. `chord` gives the
# chord's rotation from the move across the member and from each end's rotation. `tangent` is the 3 x 3 stiffness as its
# entries 00, 01, 02, 11, 12 and 22; `damping` is that at the last commit, and `assembled` what the frame's matrix has.
# `held` are the end moments under gravity with no deformation. `drag` is the damping force if it stays as committed.
# An element that sets the tangent sets `has_new_tangent` too. `places` are those of its entries in the skyline.
MEMBER = record(
    "deformations*3 committed*3 rates*3 forces*3 drag*3 chord*3 tangent*6 damping*6 assembled*6 held*2",
    "equations*6 has_new_tangent has_new_damping first_equation places*21",
)


def at_rest(element: MemberElement, equation: Callable[[int, int], int], held: int) -> Row:
    """`equation` finds that of a node's freedom, and `held` is that of the held ones."""
    span = element.span
    along, across = (RISE, SWAY) if span.upright else (SWAY, RISE)
    equations = [equation(node, freedom) for node in span.nodes for freedom in (along, across, TURN)]
    for way in (0, 1):
        if equations[way] == equations[way + 3]:
            equations[way] = equations[way + 3] = held
    tangent, moments = _elastic(element) if isinstance(element, ElasticElement) else ((0.0,) * 6, (0.0, 0.0))
    return {
        "equations": equations,
        "first_equation": min(equations),
        "chord": [value / span.length for value in (-1.0 if span.upright else 1.0, -span.offsets[0], span.offsets[1])],
        "tangent": tangent,
        "has_new_tangent": 1,
        "held": moments,
    }


def _elastic(element: ElasticElement) -> tuple[tuple[float, ...], tuple[float, float]]:
    length, (first, second) = element.span.length, (not pin for pin in element.pins)
    axial, bending = element.modulus * element.area / length, element.modulus * element.inertia / length
    near, far, share = (4, 2, 12) if first and second else (3, 0, 8)
    moment = element.span.load * length**2 / share
    tangent = (axial, 0.0, 0.0, first * near * bending, far * bending, second * near * bending)
    return tangent, (first * moment, -second * moment)


@inlined
def deformations_of(member: Record, displacements: Table) -> tuple[float, float, float]:
    at, chord = member.equations, member.chord
    first, second = displacements[at[2]], displacements[at[5]]
    turn = chord[0] * (displacements[at[4]] - displacements[at[1]]) + chord[1] * first + chord[2] * second
    return displacements[at[3]] - displacements[at[0]], first - turn, second - turn


@inlined
def times(matrix: Table, a: float, b: float, c: float) -> tuple[float, float, float]:
    """The product of a symmetric matrix, as its six entries, and a vector."""
    return (
        matrix[0] * a + matrix[1] * b + matrix[2] * c,
        matrix[1] * a + matrix[3] * b + matrix[4] * c,
        matrix[2] * a + matrix[4] * b + matrix[5] * c,
    )


@inlined
def respond_elastically(member: Record, gravity: float) -> None:
    now = member.deformations
    tension, first, second = times(member.tangent, now[0], now[1], now[2])
    member.forces[0], member.forces[1] = tension, first + gravity * member.held[0]
    member.forces[2] = second + gravity * member.held[1]


@inlined
def resist(member: Record, unbalance: Table, viscosity: float, has_moved: bool) -> None:
    """Takes its forces from the unbalance. `viscosity` turns `damping` and a step's deformation into a force."""
    forces, drag, at, chord = member.forces, member.drag, member.equations, member.chord
    tension, first, second = forces[0] + drag[0], forces[1] + drag[1], forces[2] + drag[2]
    if has_moved:
        now, before = member.deformations, member.committed
        a, b, c = times(member.damping, now[0] - before[0], now[1] - before[1], now[2] - before[2])
        tension, first, second = tension + viscosity * a, first + viscosity * b, second + viscosity * c
    both = first + second
    shear, on_first, on_second = chord[0] * both, chord[1] * both - first, chord[2] * both - second
    if at[0] != at[3]:
        unbalance[at[0]] += tension
        unbalance[at[3]] -= tension
    unbalance[at[1]] -= shear
    unbalance[at[4]] += shear
    unbalance[at[2]] += on_first
    unbalance[at[5]] += on_second


@inlined
def assemble(member: Record, matrix: Table, viscosity: float) -> bool:
    """Brings its share of the frame's matrix up to date. Returns whether that changed."""
    tangent, damping, old = member.tangent, member.damping, member.assembled
    is_current, member.has_new_damping = True, 0
    for entry in range(6):
        is_current &= tangent[entry] + viscosity * damping[entry] == old[entry]
    if is_current:
        return False
    for entry in range(6):
        old[entry] = tangent[entry] + viscosity * damping[entry] - old[entry]
    across, first, second = member.chord[0], member.chord[1], member.chord[2]
    # The forces under a unit move across the member, and under a unit rotation of each end.
    a0, a1, a2 = across * (old[1] + old[2]), across * (old[3] + old[4]), across * (old[4] + old[5])
    b0, b1, b2 = times(old, 0.0, 1 - first, -first)
    c0, c1, c2 = times(old, 0.0, -second, 1 - second)
    a, b, c = across * (a1 + a2), across * (b1 + b2), across * (c1 + c2)
    bb, cb, cc = b1 - first * (b1 + b2), c1 - first * (c1 + c2), c2 - second * (c1 + c2)
    upper = (old[0], -a0, a, -b0, b, bb, -old[0], a0, b0, old[0])
    lower = (a0, -a, -b, -a0, a, -c0, c, cb, c0, -c, cc)
    for entry in range(10):
        matrix[member.places[entry]] += upper[entry]
    for entry in range(11):
        matrix[member.places[10 + entry]] += lower[entry]
    for entry in range(6):
        old[entry] = tangent[entry] + viscosity * damping[entry]
    return True


@inlined
def commit(member: Record, pace: float, stiffness_damping: float) -> None:
    now, before, rates = member.deformations, member.committed, member.rates
    a = pace * (now[0] - before[0]) - rates[0]
    b = pace * (now[1] - before[1]) - rates[1]
    c = pace * (now[2] - before[2]) - rates[2]
    x, y, z = times(member.tangent, a, b, c)
    for entry in range(3):
        before[entry] = now[entry]
    if member.has_new_tangent:
        member.has_new_tangent, member.has_new_damping = 0, 1
        for entry in range(6):
            member.damping[entry] = member.tangent[entry]
    rates[0], rates[1], rates[2] = a, b, c
    member.drag[0], member.drag[1] = -stiffness_damping * x, -stiffness_damping * y
    member.drag[2] = -stiffness_damping * z
