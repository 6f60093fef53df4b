"""A Model as nodes, ties, loads and a few kinds of element, each with its law. It knows no solver."""

from itertools import groupby
from math import inf

from sidesway.v1.place_pb2 import MEMBER_END_UNSPECIFIED
from sidesway_server.engine.mesh.braces import add_brace
from sidesway_server.engine.mesh.elements import RISE, SWAY, TURN, Spring
from sidesway_server.engine.mesh.laws import Law, Linear, Parallel
from sidesway_server.engine.mesh.members import add_member
from sidesway_server.engine.mesh.mesh import Mesh
from sidesway_server.engine.mesh.probes import Channel, Probe, Quantity, Site
from sidesway_server.engine.mesh.struts import add_struts
from sidesway_server.model.materials import SteelCurve
from sidesway_server.model.parts import Joint, Kind, PanelZone, Place
from sidesway_server.model.structure import Model


def _add_floor(mesh: Mesh, joints: list[tuple[int, Joint]]) -> None:
    mass = mesh.model.floor_masses[joints[0][1].floor - 1]
    if mesh.model.rigid_floors:
        # The floor's one sway couples with all its joints, so it is numbered last, where it costs least.
        *others, master = (mesh.node(index) for index, _ in joints)
        for node in others:
            mesh.tie(master, node, SWAY)
        mesh.floors.append([(master, 1.0)])
    else:
        mesh.floors.append([(mesh.node(index), joint.mass / mass) for index, joint in joints if joint.mass])
    mesh.node_loads += [(mesh.node(index), -joint.load, 0.0) for index, joint in joints if joint.load]


def _add_joints(mesh: Mesh) -> None:
    model = mesh.model
    rocking = {member.joints[0] for member in model.of_kind(Kind.COLUMN)} if model.pinned_base else set()
    for index, joint in enumerate(model.joints):
        mesh.points[mesh.node(index)] = joint.x, joint.y
        if joint.floor == 0:
            mesh.supports[mesh.node(index)] = (SWAY, RISE) if index in rocking else (SWAY, RISE, TURN)
    for floor, joints in groupby(enumerate(model.joints), key=lambda pair: pair[1].floor):
        if floor:
            _add_floor(mesh, list(joints))


def _panel_zone_law(zone: PanelZone) -> Law:
    """Its trilinear loops are those of two bilinear springs side by side."""
    first = zone.yield_moment / zone.yield_rotation
    second = (zone.plastic_moment - zone.yield_moment) / (zone.plastic_rotation - zone.yield_rotation)
    third = zone.hardening * first
    second = max(second, 1.001 * third)
    web = SteelCurve((first - second) * zone.yield_rotation, first - second, 0.0)
    return Parallel((web, SteelCurve(second * zone.plastic_rotation, second, third / second)))


def _add_panel_zone(mesh: Mesh, index: int, joint: Joint, zone: PanelZone) -> None:
    node, is_linear = mesh.node(index), mesh.model.is_linear
    twin = mesh.beam_nodes[index] = mesh.add_twin(node, TURN)
    law = Linear(zone.yield_moment / zone.yield_rotation) if is_linear else _panel_zone_law(zone)
    element = mesh.add(Spring((node, twin), TURN, law, damped=True))
    if not is_linear:
        site = Site(Place(Kind.PANEL_ZONE, joint.floor, joint.line or 0), MEMBER_END_UNSPECIFIED, joint.x, joint.y)
        limits = (zone.yield_rotation, inf, inf)
        mesh.probes.append(Probe(site, Channel(element, Quantity.DEFORMATION), (1.0,), limits, limits))


def _add_p_delta(mesh: Mesh) -> None:
    """Gravity on a swayed storey acts as a spring of stiffness -P/h between its floors.

    With no vertical mass, the axial forces in a storey always add up to P. So these springs equal a P-Delta
    transformation of every column and a leaning column, without that column's equations.
    """
    model = mesh.model
    below = [(mesh.node(0), 1.0)]
    for floor, load, height in zip(mesh.floors, model.storey_loads, model.storey_heights, strict=True):
        for node, share in floor if load else ():
            x = mesh.points[node][0]
            under = min((other for other, _ in below), key=lambda other: abs(mesh.points[other][0] - x))
            mesh.add(Spring((under, node), SWAY, Linear(-share * load / height), damped=False))
        below = floor


def build_mesh(model: Model) -> Mesh:
    mesh = Mesh(model)
    _add_joints(mesh)
    for index, joint in enumerate(model.joints):
        if joint.panel_zone:
            _add_panel_zone(mesh, index, joint, joint.panel_zone)
    for member in model.members:
        add_member(mesh, member)
    for brace in model.braces:
        add_brace(mesh, brace)
    add_struts(mesh)
    if model.p_delta:
        _add_p_delta(mesh)
    return mesh
