"""Columns, beams and walls: rigid ends, stubs, pins, splices, shear springs, and the elements between them."""

from dataclasses import dataclass

from sidesway.v1 import place_pb2
from sidesway_server.engine.mesh.elements import RISE, SWAY, ElasticElement, Span, Spring
from sidesway_server.engine.mesh.fibres import add_fibre_element
from sidesway_server.engine.mesh.hinges import add_hinged_element
from sidesway_server.engine.mesh.laws import Linear
from sidesway_server.engine.mesh.mesh import Mesh
from sidesway_server.engine.mesh.probes import Site
from sidesway_server.model.materials import ConcreteCurve
from sidesway_server.model.parts import Hinge, Kind, Member

_BEAM_ENDS = (place_pb2.MEMBER_END_LEFT, place_pb2.MEMBER_END_RIGHT)
_COLUMN_ENDS = (place_pb2.MEMBER_END_BOTTOM, place_pb2.MEMBER_END_TOP)


@dataclass(frozen=True)
class _Station:
    """Where an element ends: `along` the member, which is `rigid` beyond its node."""

    node: int
    along: float
    rigid: float = 0.0
    end: place_pb2.MemberEnd.ValueType = place_pb2.MEMBER_END_MIDDLE
    hinge: Hinge | None = None
    pinned: bool = False


@dataclass(frozen=True)
class _Builder:
    mesh: Mesh
    member: Member

    @property
    def is_beam(self) -> bool:
        return self.member.place.kind is Kind.BEAM

    @property
    def middle_hinge(self) -> Hinge | None:
        return None if self.member.middle_joint is None else self.member.properties.span_hinge

    def point(self, along: float) -> tuple[float, float]:
        start = self.mesh.model.joints[self.member.joints[0]]
        return (start.x + along, start.y) if self.is_beam else (start.x, start.y + along)

    def slip(self, node: int, stiffness: float) -> int:
        """A node that slips across the member. With no moment arm, that is exactly what shear deformation does."""
        freedom = RISE if self.is_beam else SWAY
        twin = self.mesh.add_twin(node, freedom)
        self.mesh.add(Spring((node, twin), freedom, Linear(stiffness), damped=True))
        return twin

    def slides(self) -> bool:
        """A concrete beam lengthens as it cracks. Held by a rigid floor, it would be prestressed and far too strong."""
        fibres = self.member.properties.fibres
        return (
            self.is_beam
            and self.mesh.model.rigid_floors
            and not self.mesh.model.is_linear
            and fibres is not None
            and any(isinstance(fibre.curve, ConcreteCurve) for fibre in fibres.fibres)
        )

    def add_element(
        self, first: _Station, second: _Station, stub_inertia: float | None = None, *, side: int = 0
    ) -> None:
        """`side` is 1 above a splice."""
        mesh, member, properties = self.mesh, self.member, self.member.at(side)
        start, end, length = first.node, second.node, second.along - first.along
        if member.shear_deformation:
            # Under a load the shear varies along the member, and a spring at each end gives its mean.
            stiffness = properties.elastic.shear_rigidity / length
            start = self.slip(start, 2 * stiffness) if member.load else start
            end = self.slip(end, 2 * stiffness if member.load else stiffness)
        if stub_inertia is None and self.slides():
            end = mesh.add_twin(end, SWAY)
        span = Span((start, end), not self.is_beam, (first.rigid, second.rigid), length, member.load)
        sites = (
            Site(member.place, first.end, *self.point(first.along)),
            Site(member.place, second.end, *self.point(second.along)),
        )
        yields = stub_inertia is None and not mesh.model.is_linear
        elastic, pins = properties.elastic, (first.pinned, second.pinned)
        if yields and properties.fibres:
            element = add_fibre_element(mesh, properties.fibres, span, sites)
        elif yields and (first.hinge or second.hinge or self.middle_hinge):
            element = add_hinged_element(
                mesh, member, elastic, span, ((sites[0], first.hinge), (sites[1], second.hinge)), pins
            )
        else:
            element = mesh.add(
                ElasticElement(span, elastic.modulus, elastic.area, stub_inertia or elastic.inertia, pins)
            )
        mesh.members.setdefault(member.place, []).append(element)

    def stations(self, side: int) -> tuple[_Station, _Station]:
        """At the bottom or left end (side 0) or the other: the end of the rigid length, then of the stub if any."""
        mesh, member = self.mesh, self.member
        joint, end, inward = member.joints[side], member.properties.ends[side], (1, -1)[side]
        node = mesh.beam_nodes.get(joint, mesh.node(joint)) if self.is_beam else mesh.node(joint)
        name = (_BEAM_ENDS if self.is_beam else _COLUMN_ENDS)[side]
        rigid = inward * end.rigid_length
        face = _Station(node, side * member.length + rigid, rigid, name, end.hinge, end.pinned)
        if member.load and rigid:
            force = member.load * end.rigid_length
            mesh.node_loads.append((node, -force, -force * rigid / 2))
        if not end.stub_length:
            return face, face
        along = face.along + inward * end.stub_length
        tip = mesh.add_node(node, *self.point(along))
        if self.is_beam and mesh.model.rigid_floors:
            mesh.tie(node, tip, SWAY)
        return face, _Station(tip, along, 0.0, name, end.hinge)


def add_member(mesh: Mesh, member: Member) -> None:
    builder, (start, end) = _Builder(mesh, member), member.properties.ends
    (first_face, first), (last_face, last) = builder.stations(0), builder.stations(1)
    if start.stub_length:
        builder.add_element(first_face, first, start.stub_inertia)
    if member.middle_joint is not None:
        node, along = mesh.node(member.middle_joint), member.length / 2
        builder.add_element(first, _Station(node, along, hinge=builder.middle_hinge))
        first = _Station(node, along)
    if splice := member.splice:
        node = mesh.add_node(first.node, *builder.point(splice.height))
        below, above = (_Station(node, splice.height, 0.0, place_pb2.MEMBER_END_SPLICE, h) for h in splice.hinges)
        builder.add_element(first, below)
        first = above
    builder.add_element(first, last, side=1)
    if end.stub_length:
        builder.add_element(last, last_face, end.stub_inertia)
    if member.place.storey == 1 and not builder.is_beam:
        mesh.feet.append(mesh.members[member.place][0])
