"""The force-based element of Neuenhofer and Filippou (1997).

It has no iteration of its own. Its sections' deformations are corrected along with the frame's displacements, always
so that they add up to the element's, and their unbalance counts in the frame's test of convergence.
"""

from sidesway_server.engine.compiled import laws
from sidesway_server.engine.compiled.elements.member import times
from sidesway_server.engine.compiled.jit import Record, Row, Table, inlined, record
from sidesway_server.engine.compiled.laws import CONCRETE, LawList, Laws, concrete
from sidesway_server.engine.mesh.elements import FibreElement

FIBRED = record("", "first_section end_section")
# Pairs are axial, then sagging. `flexibility` has the entries 00, 01 and 11. `span_moment` is that of gravity on a
# simple span, and `floor` a trace of the first stiffness, which keeps a section that has lost all of it solvable.
# Its concrete fibres come first, and have loops of their own, since most of the time of such a frame is spent on them.
SECTION = record(
    "deformations*2 committed*2 correction*2 excess*2 flexibility*3 position length span_moment floor*2",
    "first_fibre end_concrete end_fibre",
)
FIBRE = record("y area stress", "kind index")
_LEAST_STIFFNESS = 1e-9
# A section's axial force and moment, and its axial, coupling and bending stiffness.
_Sums = tuple[float, float, float, float, float]


def at_rest(element: FibreElement, law_list: LawList, sections: list[Row], fibres: list[Row]) -> Row:
    """Its sections and fibres are added to those lists."""
    span, first_section = element.span, len(sections)
    for layers, x, weight in zip(element.sections, element.positions, element.weights, strict=True):
        first_fibre, uses = len(fibres), [(*law_list.add(layer.curve), layer) for layer in layers]
        for kind, index, layer in sorted(uses, key=lambda use: use[0] != CONCRETE):
            fibres.append({"y": layer.y, "area": layer.area, "kind": kind, "index": index})
        end_concrete = first_fibre + sum(use[0] == CONCRETE for use in uses)
        floor = [_LEAST_STIFFNESS * sum(f.curve.modulus * f.area * f.y**power for f in layers) for power in (0, 2)]
        loading = {
            "position": x,
            "length": weight * span.length,
            "span_moment": span.load * span.length**2 * x * (1 - x) / 2,
        }
        ends = {"first_fibre": first_fibre, "end_concrete": end_concrete, "end_fibre": len(fibres)}
        sections.append({**loading, **ends, "floor": floor})
    return {"first_section": first_section, "end_section": len(sections)}


@inlined
def _with_fibre(sums: _Sums, fibre: Record, stress: float, slope: float) -> _Sums:
    part, stiffness = stress * fibre.area, slope * fibre.area
    lever = stiffness * fibre.y
    return sums[0] + part, sums[1] - part * fibre.y, sums[2] + stiffness, sums[3] - lever, sums[4] + lever * fibre.y


@inlined
def _respond_section(section: Record, fibres: Table, states: Laws, gravity: float, least_slope: float) -> None:
    """Leaves in `excess` its forces, less those of the span's load."""
    strain, curvature = section.deformations[0], section.deformations[1]
    sums = 0.0, 0.0, section.floor[0], 0.0, section.floor[1]
    for index in range(section.first_fibre, section.end_concrete):
        fibre = fibres[index]
        stress, slope = concrete.trial(states.concrete[fibre.index], strain - fibre.y * curvature)
        if stress or slope:
            sums = _with_fibre(sums, fibre, stress, max(slope, least_slope))
    for index in range(section.end_concrete, section.end_fibre):
        fibre = fibres[index]
        fibre.stress, slope = laws.trial(states, fibre.kind, fibre.index, strain - fibre.y * curvature)
        sums = _with_fibre(sums, fibre, fibre.stress, max(slope, least_slope))
    force, moment, axial, coupling, bending = sums
    scale, flexibility = 1 / (axial * bending - coupling * coupling), section.flexibility
    flexibility[0], flexibility[1], flexibility[2] = scale * bending, -scale * coupling, scale * axial
    section.excess[0], section.excess[1] = force, moment - gravity * section.span_moment


@inlined
def respond(
    fibred: Record, member: Record, sections: Table, fibres: Table, states: Laws, gravity: float, downhill: bool
) -> tuple[float, float]:
    """Returns the sections' squared unbalance, and its work on their corrections.

    If `downhill`, softening is left out of the tangent.
    """
    f00 = f01 = f02 = f11 = f12 = f22 = stretch = first = second = 0.0
    for index in range(fibred.first_section, fibred.end_section):
        section = sections[index]
        _respond_section(section, fibres, states, gravity, 0.0 if downhill else -1e300)
        # The section's moment under a unit moment on each end.
        left, right, length = section.position - 1, section.position, section.length
        a, b, c = length * section.flexibility[0], length * section.flexibility[1], length * section.flexibility[2]
        f00, f01, f02 = f00 + a, f01 + b * left, f02 + b * right
        f11, f12, f22 = f11 + c * left * left, f12 + c * left * right, f22 + c * right * right
        turn = b * section.excess[0] + c * section.excess[1]
        stretch += a * section.excess[0] + b * section.excess[1]
        first, second = first + left * turn, second + right * turn
    c00, c01, c02 = f11 * f22 - f12 * f12, f02 * f12 - f01 * f22, f01 * f12 - f02 * f11
    scale, tangent = 1 / (f00 * c00 + f01 * c01 + f02 * c02), member.tangent
    tangent[0], tangent[1], tangent[2] = scale * c00, scale * c01, scale * c02
    tangent[3], tangent[4] = scale * (f00 * f22 - f02 * f02), scale * (f01 * f02 - f00 * f12)
    tangent[5], member.has_new_tangent = scale * (f00 * f11 - f01 * f01), 1
    # The end forces that the sections can all reach with no change in the element's deformation.
    tension, first, second = times(tangent, stretch, first, second)
    member.forces[0], member.forces[1], member.forces[2] = tension, first, second
    squares = work = 0.0
    for index in range(fibred.first_section, fibred.end_section):
        section = sections[index]
        force = section.excess[0] - tension
        moment = section.excess[1] - (section.position - 1) * first - section.position * second
        section.excess[0], section.excess[1] = force, moment
        squares += force * force + moment * moment
        work -= section.length * (force * section.correction[0] + moment * section.correction[1])
    return squares, work


@inlined
def aim(fibred: Record, member: Record, sections: Table, stretch: float, first: float, second: float) -> float:
    """Sets the sections' corrections for a change in its deformations. Returns their unbalance's work on them."""
    tension, first, second = times(member.tangent, stretch, first, second)
    work = 0.0
    for index in range(fibred.first_section, fibred.end_section):
        section = sections[index]
        force, flexibility = tension - section.excess[0], section.flexibility
        moment = (section.position - 1) * first + section.position * second - section.excess[1]
        strain, curvature = (
            flexibility[0] * force + flexibility[1] * moment,
            flexibility[1] * force + flexibility[2] * moment,
        )
        section.correction[0], section.correction[1] = strain, curvature
        work -= section.length * (section.excess[0] * strain + section.excess[1] * curvature)
    return work


@inlined
def commit(section: Record, fibres: Table, states: Laws) -> None:
    strain, curvature = section.deformations[0], section.deformations[1]
    section.committed[0], section.committed[1] = strain, curvature
    for index in range(section.first_fibre, section.end_concrete):
        concrete.commit(states.concrete[fibres[index].index], strain - fibres[index].y * curvature)
    for index in range(section.end_concrete, section.end_fibre):
        fibre = fibres[index]
        laws.commit(states, fibre.kind, fibre.index, strain - fibre.y * curvature, fibre.stress)
