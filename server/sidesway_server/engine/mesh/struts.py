"""Masonry panels, as a compression strut on each diagonal."""

from math import hypot

from sidesway.v1.place_pb2 import MEMBER_END_UNSPECIFIED
from sidesway_server.engine.mesh.elements import Bar, Stage
from sidesway_server.engine.mesh.laws import Corners, Law, Linear, Pinched
from sidesway_server.engine.mesh.mesh import Mesh
from sidesway_server.engine.mesh.probes import NEVER, Channel, Probe, Quantity, Site
from sidesway_server.model.materials import ConcreteCurve
from sidesway_server.model.parts import Infill, Strut

# With loops, a strut's tension is its compression times this. It then forgets its gap as the other strut unloads, so
# that the two make one symmetric loop.
_TENSION_SHARE = 1e-3
# A backbone that reached zero would never reload.
_LEAST_RESIDUAL = 1e-3


def strut_law(strut: Strut, length: float, cosine: float) -> Law:
    """For a bar of unit area."""

    def corner(sway: float, force: float) -> tuple[float, float]:
        return sway * cosine / length, force / cosine

    if not strut.loops:
        peak, residual = corner(strut.peak_sway, strut.strength), corner(strut.residual_sway, strut.residual_strength)
        return ConcreteCurve(*peak[::-1], *residual[::-1])

    def corners(share: float) -> Corners:
        share /= 1 + _TENSION_SHARE
        return (
            corner(strut.cracking_strength / strut.stiffness, share * strut.cracking_strength),
            corner(strut.peak_sway, share * strut.strength),
            corner(strut.residual_sway, share * max(strut.residual_strength, _LEAST_RESIDUAL * strut.strength)),
        )

    return Pinched(corners(_TENSION_SHARE), corners(1.0), strut.loops)


def _add_strut(mesh: Mesh, infill: Infill, bottom: int, top: int) -> int:
    """With unit area, a stress is the strut's force."""
    a, b, strut = mesh.model.joints[bottom], mesh.model.joints[top], infill.strut
    nodes, length = (mesh.node(bottom), mesh.node(top)), hypot(b.x - a.x, b.y - a.y)
    cosine = abs(b.x - a.x) / length
    # Both diagonals at half stiffness are one at full stiffness, whichever way the frame sways.
    linear = Linear(strut.stiffness / 2 * length / cosine**2)
    if mesh.model.is_linear:
        return mesh.add(Bar(nodes, 1.0, linear, damped=False))
    # At rest, a real strut's tangent is all or nothing by the sign of a rounding error.
    mesh.add(Bar(nodes, 1.0, linear, damped=False, stage=Stage.STAND_IN))
    # Masonry is built into a standing frame.
    element = mesh.add(Bar(nodes, 1.0, strut_law(strut, length, cosine), damped=False, stage=Stage.BUILT_IN))
    site = Site(infill.place, MEMBER_END_UNSPECIFIED, (a.x + b.x) / 2, (a.y + b.y) / 2)
    cracking = strut.cracking_strength if strut.loops else strut.strength
    sways = (cracking / strut.stiffness, strut.peak_sway, strut.residual_sway)
    mesh.probes.append(Probe(site, Channel(element, Quantity.DEFORMATION), (1 / cosine,), NEVER, sways))
    return element


def add_struts(mesh: Mesh) -> None:
    for infill in mesh.model.infills:
        for bottom, top in infill.diagonals:
            element = _add_strut(mesh, infill, bottom, top)
            if infill.place.storey == 1:
                mesh.feet.append(element)
