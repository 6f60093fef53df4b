"""Masonry panels, as a compression strut on each diagonal."""

from math import hypot

from sidesway.v1.place_pb2 import MEMBER_END_UNSPECIFIED
from sidesway_server.engine.mesh.elements import Bar, Stage
from sidesway_server.engine.mesh.laws import Linear
from sidesway_server.engine.mesh.mesh import Mesh
from sidesway_server.engine.mesh.probes import NEVER, Channel, Probe, Quantity, Site
from sidesway_server.model.materials import ConcreteCurve
from sidesway_server.model.parts import Infill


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
    peak = (strut.strength / cosine, strut.peak_sway * cosine / length)
    residual = (strut.residual_strength / cosine, strut.residual_sway * cosine / length)
    # Masonry is built into a standing frame.
    element = mesh.add(Bar(nodes, 1.0, ConcreteCurve(*peak, *residual), damped=False, stage=Stage.BUILT_IN))
    site = Site(infill.place, MEMBER_END_UNSPECIFIED, (a.x + b.x) / 2, (a.y + b.y) / 2)
    sways = (strut.strength / strut.stiffness, strut.peak_sway, strut.residual_sway)
    mesh.probes.append(Probe(site, Channel(element, Quantity.DEFORMATION), (1 / cosine,), NEVER, sways))
    return element


def add_struts(mesh: Mesh) -> None:
    for infill in mesh.model.infills:
        for bottom, top in infill.diagonals:
            element = _add_strut(mesh, infill, bottom, top)
            if infill.place.storey == 1:
                mesh.feet.append(element)
