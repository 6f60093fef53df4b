"""Bars and springs: one law on one deformation. Laws side by side are links side by side."""

from collections.abc import Callable
from math import hypot

from sidesway_server.engine.compiled import laws
from sidesway_server.engine.compiled.jit import Record, Row, Table, inlined, record
from sidesway_server.engine.compiled.laws import LawList, Laws
from sidesway_server.engine.mesh.elements import RISE, SWAY, Bar, Spring, Stage, stage_of
from sidesway_server.engine.mesh.laws import Law, Parallel
from sidesway_server.engine.mesh.mesh import Mesh

# Its deformation is the moves of its second node from its first, times `cosines`, less `origin`. `equations` are the
# first node's two, then the second's. `area` is zero while it is not part of the frame, and `tangent` is for a unit of
# it. The rest is as for a member.
LINK = record(
    "deformation committed rate stress force drag tangent damping assembled cosines*2 origin area per_length is_damped",
    "equations*4 first_equation places*10 kind index",
)


def _parts(law: Law) -> list[Law]:
    return [each for part in law.parts for each in _parts(part)] if isinstance(law, Parallel) else [law]


def at_rest(
    element: Bar | Spring, mesh: Mesh, equation: Callable[[int, int], int], held: int, law_list: LawList
) -> list[Row]:
    """`equation` finds that of a node's freedom, and `held` is that of the held ones."""
    if isinstance(element, Bar):
        (x0, y0), (x1, y1) = (mesh.points[node] for node in element.nodes)
        length, area = hypot(x1 - x0, y1 - y0), element.area if stage_of(element) is Stage.ALWAYS else 0.0
        cosines = (x1 - x0) / length, (y1 - y0) / length
        equations = [equation(node, freedom) for node in element.nodes for freedom in (SWAY, RISE)]
    else:
        length, area, cosines = 1.0, 1.0, (1.0, 0.0)
        equations = [each for node in element.nodes for each in (equation(node, element.freedom), held)]
    for way in (0, 1):
        if equations[way] == equations[way + 2]:
            equations[way] = equations[way + 2] = held
    row = {"cosines": cosines, "area": area, "per_length": 1 / length, "is_damped": element.damped}
    row |= {"equations": equations, "first_equation": min(equations)}
    return [{**row, "kind": kind, "index": index} for kind, index in map(law_list.add, _parts(element.law))]


@inlined
def respond(link: Record, displacements: Table, states: Laws) -> None:
    at, cosines = link.equations, link.cosines
    move = cosines[0] * (displacements[at[2]] - displacements[at[0]])
    link.deformation = move + cosines[1] * (displacements[at[3]] - displacements[at[1]]) - link.origin
    stress, slope = laws.trial(states, link.kind, link.index, link.deformation * link.per_length)
    link.stress, link.force, link.tangent = stress, link.area * stress, slope * link.per_length


@inlined
def resist(link: Record, unbalance: Table, viscosity: float) -> None:
    force = link.force + link.drag + viscosity * link.damping * (link.deformation - link.committed)
    at, along_x, along_y = link.equations, link.cosines[0] * force, link.cosines[1] * force
    if along_x:
        unbalance[at[0]] += along_x
        unbalance[at[2]] -= along_x
    if along_y:
        unbalance[at[1]] += along_y
        unbalance[at[3]] -= along_y


@inlined
def assemble(link: Record, matrix: Table, viscosity: float) -> bool:
    """Brings its share of the frame's matrix up to date. Returns whether that changed."""
    stiffness = link.area * link.tangent + viscosity * link.damping
    if stiffness == link.assembled:
        return False
    change, link.assembled = stiffness - link.assembled, stiffness
    along_x, along_y = link.cosines[0], link.cosines[1]
    xx, xy, yy = change * along_x * along_x, change * along_x * along_y, change * along_y * along_y
    values = (xx, xy, yy, -xx, -xy, xx, -xy, -yy, xy, yy)
    for entry in range(10):
        matrix[link.places[entry]] += values[entry]
    return True


@inlined
def commit(link: Record, states: Laws, pace: float, stiffness_damping: float) -> None:
    if link.area:
        laws.commit(states, link.kind, link.index, link.deformation * link.per_length, link.stress)
    link.rate, link.committed = pace * (link.deformation - link.committed) - link.rate, link.deformation
    link.damping = link.is_damped * link.area * link.tangent
    link.drag = -stiffness_damping * link.damping * link.rate
