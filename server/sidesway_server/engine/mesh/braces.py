"""Braces, as bars that yield in tension and lose strength once they buckle."""

from math import hypot, inf

from sidesway.v1 import place_pb2
from sidesway_server.engine.mesh.elements import Bar
from sidesway_server.engine.mesh.laws import Corners, ElasticPlastic, Law, Linear, Parallel, Pinched
from sidesway_server.engine.mesh.mesh import Mesh
from sidesway_server.engine.mesh.probes import NEVER, Channel, Probe, Quantity, Site
from sidesway_server.model.describe import diagonal_of
from sidesway_server.model.parts import Brace, Loops

# Enough slope after yield to keep a braced storey's matrix regular, and too little to add strength.
_HARDENING = 1e-5
# A buckled brace must straighten before it pulls.
_LOOPS = Loops(pinching=0.5)


def _corners(modulus: float, strain: float, reach: float, kept: float) -> Corners:
    """Yield at `strain`, the share `kept` of that stress at `reach` times that strain, and then a plateau."""
    second = reach * strain, kept * modulus * strain
    return (strain, modulus * strain), second, (2 * second[0], second[1] + _HARDENING * modulus * second[0])


def brace_law(brace: Brace, tension: float, compression: float) -> Law:
    """`tension` and `compression` are the strains at which it yields and buckles."""
    modulus = brace.modulus
    if brace.residual_ratio == 1:
        return Parallel(
            (ElasticPlastic(modulus * (1 - _HARDENING), tension, compression), Linear(modulus * _HARDENING))
        )
    buckled = _corners(modulus, compression, brace.residual_shortening_ratio, brace.residual_ratio)
    return Pinched(_corners(modulus, tension, 2, 1 + _HARDENING), buckled, _LOOPS)


def add_brace(mesh: Mesh, brace: Brace) -> None:
    a, b = (mesh.model.joints[index] for index in brace.joints)
    nodes = mesh.node(brace.joints[0]), mesh.node(brace.joints[1])
    if brace.strengths is None or mesh.model.is_linear:
        element = mesh.add(Bar(nodes, brace.area, Linear(brace.modulus), damped=True))
    else:
        tension, compression = (strength / (brace.area * brace.modulus) for strength in brace.strengths)
        element = mesh.add(Bar(nodes, brace.area, brace_law(brace, tension, compression), damped=True))
        channel, to_strain = Channel(element, Quantity.DEFORMATION), (1 / hypot(b.x - a.x, b.y - a.y),)
        where = brace.place, place_pb2.MEMBER_END_UNSPECIFIED, (a.x + b.x) / 2, (a.y + b.y) / 2
        pulled, pushed = (Site(*where, diagonal_of(mesh.model, brace), buckles) for buckles in (False, True))
        fracture = brace.ductility * tension
        mesh.probes.append(Probe(pulled, channel, to_strain, (tension, inf, fracture), NEVER))
        mesh.probes.append(Probe(pushed, channel, to_strain, NEVER, (compression, inf, fracture)))
    mesh.braces.append(element)
    if a.floor == 0:
        mesh.feet.append(element)
