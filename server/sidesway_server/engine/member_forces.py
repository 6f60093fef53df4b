"""The forces in a frame's members and braces: their extremes over some states, each beside its strength."""

from collections.abc import Iterator, Sequence
from math import hypot

import numpy as np

from sidesway.v1.forces_pb2 import MemberForces, SectionForces
from sidesway_server.engine.interface import Array
from sidesway_server.engine.mesh.elements import MemberElement
from sidesway_server.engine.mesh.mesh import Mesh
from sidesway_server.engine.mesh.probes import Channel, Quantity
from sidesway_server.model.describe import diagonal_of, place_message
from sidesway_server.model.parts import Brace, Kind, Member

# What is kept of an element: its tension, the shear and the moment at each end, and the moment at any crest between.
_TENSION, _SHEAR, _MOMENT, _CREST = 0, 1, 3, 5
# The sagging and hogging strengths of a section, if it has any.
_Strengths = tuple[float, float] | None


class Envelope:
    """Takes in the values of its `channels`, state after state."""

    def __init__(self, mesh: Mesh) -> None:
        self._mesh = mesh
        self._members = [member for member in mesh.model.members if not member.is_wall_arm]
        indices = [index for member in self._members for index in mesh.members[member.place]]
        self._rows = {index: row for row, index in enumerate(indices)}
        spans = [element.span for index in indices if isinstance(element := mesh.elements[index], MemberElement)]
        self._lengths, self._loads = np.array([(span.length, span.load) for span in spans]).T
        self.channels = (
            *(Channel(index, Quantity.END_FORCES) for index in indices),
            *(Channel(bar, quantity) for bar in mesh.braces for quantity in (Quantity.TENSION, Quantity.DEFORMATION)),
        )
        self.size = 3 * len(indices) + 2 * len(mesh.braces)
        # The least values, then the greatest.
        self._forces = np.multiply.outer((np.inf, -np.inf), np.ones((len(indices), 6)))
        self._bars = np.multiply.outer((np.inf, -np.inf), np.ones((len(mesh.braces), 2)))

    def take(self, states: Array) -> "Envelope":
        """One state, or a row for each of several."""
        states, split = np.atleast_2d(states), 3 * len(self._rows)
        if not len(states):
            return self
        tension, first, second = (states[:, at:split:3] for at in range(3))
        lengths, loads = self._lengths, self._loads
        shear = (first + second) / lengths + loads * lengths / 2
        has_crest = (shear > 0) & (shear < loads * lengths)
        crest = np.where(has_crest, np.maximum(shear**2 / np.maximum(2 * loads, 1e-30) - first, 0.0), 0.0)
        forces = np.stack([tension, shear, shear - loads * lengths, -first, second, crest], axis=-1)
        for kept, values in ((self._forces, forces), (self._bars, states[:, split:].reshape(len(states), -1, 2))):
            np.minimum(kept[0], values.min(axis=0), out=kept[0])
            np.maximum(kept[1], values.max(axis=0), out=kept[1])
        return self

    def _moments(self, member: Member, side: int, rows: Sequence[int]) -> Iterator[tuple[float, float | None]]:
        """The size of each extreme moment between the hinges of a piece, with the strength that it is held against."""
        start, end = member.properties.ends
        spans = rows[bool(start.stub_length) : len(rows) - bool(end.stub_length)]
        within = member.at(side).span_strengths
        stations: dict[tuple[int, int], _Strengths] = {
            (row, column): within for row in spans for column in (_MOMENT, _MOMENT + 1, _CREST)
        }
        for at, station in enumerate(((spans[0], _MOMENT), (spans[-1], _MOMENT + 1))):
            if member.properties.ends[at].pinned:
                del stations[station]
            elif not member.splice:
                stations[station] = member.properties.strengths
        for (row, column), strengths in stations.items():
            low, high = self._forces[:, row, column]
            yield max(high, 0.0), strengths[0] if strengths else None
            yield max(-low, 0.0), strengths[1] if strengths else None

    def _piece(self, member: Member, side: int, rows: Sequence[int], *, signed: bool) -> MemberForces:
        """A member, or the part of a column below (side 0) or above its splice."""
        forces, capacity = self._forces[:, rows], member.at(side).capacity
        name = member.splice.section if member.splice and side else member.section
        message = MemberForces(place=place_message(member.place), section=name)
        has_axial = member.place.kind is not Kind.BEAM or not self._mesh.model.rigid_floors
        if has_axial:
            message.compression_n = max(0.0, -forces[..., _TENSION].min())
            message.tension_n = max(0.0, forces[..., _TENSION].max())
        message.shear_n = np.abs(forces[..., _SHEAR:_MOMENT]).max()
        message.moment_n_m, strength = max(self._moments(member, side, rows), key=lambda m: m[0] / (m[1] or 1.0))
        if strength:
            message.moment_strength_n_m = strength
        if capacity:
            message.compression_strength_n, message.tension_strength_n = capacity.compression, capacity.tension
            message.shear_strength_n = capacity.shear
        if signed:
            along = [member.properties.ends[0].rigid_length, member.length - member.properties.ends[1].rigid_length]
            if member.splice:
                along[1 - side] = member.splice.height
            for at, section in enumerate((message.start, message.end)):
                values = forces[0, -at]
                self._locate(section, member.joints, along[at] / member.length)
                section.shear_n, section.moment_n_m = values[_SHEAR + at], values[_MOMENT + at]
                if has_axial:
                    section.axial_n = values[_TENSION]
        return message

    def _locate(self, section: SectionForces, joints: tuple[int, int], share: float) -> None:
        a, b = (self._mesh.model.joints[index] for index in joints)
        section.point.x_m, section.point.y_m = a.x + share * (b.x - a.x), a.y + share * (b.y - a.y)

    def _brace(self, brace: Brace, extremes: Array, *, signed: bool) -> MemberForces:
        model, (least, greatest) = self._mesh.model, extremes
        message = MemberForces(
            place=place_message(brace.place), section=brace.section, diagonal=diagonal_of(model, brace)
        )
        message.compression_n, message.shortening_m = np.maximum(-least, 0.0) + 0.0
        message.tension_n, message.elongation_m = np.maximum(greatest, 0.0)
        if brace.strengths:
            a, b = (model.joints[index] for index in brace.joints)
            flexibility = hypot(b.x - a.x, b.y - a.y) / (brace.modulus * brace.area)
            message.tension_strength_n, message.compression_strength_n = brace.strengths
            message.yield_elongation_m, message.buckling_shortening_m = (flexibility * s for s in brace.strengths)
        for share, section in enumerate((message.start, message.end) if signed else ()):
            self._locate(section, brace.joints, share)
            section.axial_n = least[0]
        return message

    def messages(self, *, signed: bool = False) -> list[MemberForces]:
        """With the `signed` forces at each end, if it has taken one state only."""
        messages = []
        for member in self._members:
            rows = [self._rows[index] for index in self._mesh.members[member.place]]
            pieces = [rows[:1], rows[1:]] if member.splice else [rows]
            messages += [self._piece(member, side, piece, signed=signed) for side, piece in enumerate(pieces)]
        braces = enumerate(self._mesh.model.braces)
        return messages + [self._brace(brace, self._bars[:, index], signed=signed) for index, brace in braces]
