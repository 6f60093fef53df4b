"""Masonry panels, as a compression strut on each diagonal."""

from math import hypot

from sidesway.v1.place_pb2 import MEMBER_END_UNSPECIFIED
from sidesway_server.engine.mesh.elements import SWAY, Bar, Spring, Stage
from sidesway_server.engine.mesh.laws import Linear, Parallel, Pinched
from sidesway_server.engine.mesh.mesh import Mesh
from sidesway_server.engine.mesh.probes import NEVER, Channel, Probe, Quantity, Site
from sidesway_server.model.materials import ConcreteCurve
from sidesway_server.model.parts import Infill, Loops, Strut

# Where a spring has the panel's loops, the struts only bear on it, with these multiples of the panel's properties.
_BEARING_STIFFNESS, _BEARING_STRENGTH = 10, 1e4
# Over the panel's strength and stiffness: a backbone that reached zero would never reload, nor a level one hold a node.
_LEAST_RESIDUAL, _LEAST_SLOPE = 1e-3, 1e-6


def sliding_law(strut: Strut, loops: Loops, share: float = 1.0) -> Pinched:
    """That `share` of the panel's force against its sway, less the sway that the bearing struts take."""

    def corner(sway: float, force: float) -> tuple[float, float]:
        return sway - force / (_BEARING_STIFFNESS * strut.stiffness), share * force

    corners = (
        corner(strut.cracking_strength / strut.stiffness, strut.cracking_strength),
        corner(strut.peak_sway, strut.strength),
        corner(strut.residual_sway, max(strut.residual_strength, _LEAST_RESIDUAL * strut.strength)),
    )
    return Pinched(corners, corners, loops)


def _site(mesh: Mesh, infill: Infill) -> Site:
    a, b = (mesh.model.joints[index] for index in infill.diagonals[0])
    return Site(infill.place, MEMBER_END_UNSPECIFIED, (a.x + b.x) / 2, (a.y + b.y) / 2)


def _add_slider(mesh: Mesh, infill: Infill, loops: Loops) -> list[int]:
    """The heads of the two struts: nodes that rise with the top joints, but slide together on a spring.

    A loop is one law for both directions, which two struts that carry no tension cannot each have half of.
    """
    joints = [mesh.node(top) for _, top in infill.diagonals]
    heads, law = [mesh.add_twin(joint, SWAY) for joint in joints], sliding_law(infill.strut, loops, 0.5)
    mesh.tie(heads[0], heads[1], SWAY)
    limits = law.tension[0][0], law.tension[1][0], law.tension[2][0]
    for nodes in zip(joints, heads, strict=True):
        element = mesh.add(
            Spring(nodes, SWAY, Parallel((law, Linear(_LEAST_SLOPE * infill.strut.stiffness))), damped=False)
        )
        mesh.probes.append(Probe(_site(mesh, infill), Channel(element, Quantity.DEFORMATION), (1.0,), limits, limits))
    return heads


def _add_strut(mesh: Mesh, infill: Infill, bottom: int, top: int, head: int | None) -> int:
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
    if head is not None:
        strength = _BEARING_STRENGTH * strut.strength / cosine
        strain = strength / (_BEARING_STIFFNESS * linear.stiffness)
        bearing = ConcreteCurve(strength, strain, strength, 2 * strain)
        return mesh.add(Bar((nodes[0], head), 1.0, bearing, damped=False, stage=Stage.BUILT_IN))
    peak = (strut.strength / cosine, strut.peak_sway * cosine / length)
    residual = (strut.residual_strength / cosine, strut.residual_sway * cosine / length)
    element = mesh.add(Bar(nodes, 1.0, ConcreteCurve(*peak, *residual), damped=False, stage=Stage.BUILT_IN))
    sways = (strut.strength / strut.stiffness, strut.peak_sway, strut.residual_sway)
    mesh.probes.append(Probe(_site(mesh, infill), Channel(element, Quantity.DEFORMATION), (1 / cosine,), NEVER, sways))
    return element


def add_struts(mesh: Mesh) -> None:
    for infill in mesh.model.infills:
        loops = None if mesh.model.is_linear else infill.strut.loops
        heads = _add_slider(mesh, infill, loops) if loops else (None, None)
        for (bottom, top), head in zip(infill.diagonals, heads, strict=True):
            element = _add_strut(mesh, infill, bottom, top, head)
            if infill.place.storey == 1:
                mesh.feet.append(element)
