"""Reading a packed frame. Whatever can be read is a weighted sum of a few of the floats in its memory."""

from collections.abc import Iterator, Sequence

import numpy as np

from sidesway_server.engine.compiled.frame import TERM
from sidesway_server.engine.compiled.jit import Table, as_records
from sidesway_server.engine.compiled.packing import Packed
from sidesway_server.engine.interface import Array
from sidesway_server.engine.mesh.elements import SWAY, MemberElement
from sidesway_server.engine.mesh.mesh import Mesh
from sidesway_server.engine.mesh.probes import Channel, Quantity

# One value, as its addresses and weights.
Sum = list[tuple[int, float]]


class Reading:
    """Some values of a frame."""

    def __init__(self, memory: Array, sums: Sequence[Sum]) -> None:
        rows = [(weight, address, column) for column, terms in enumerate(sums) for address, weight in terms]
        self._memory, self.size, self.terms = memory, len(sums), as_records(np.array(rows, TERM))

    def now(self) -> Array:
        parts = self._memory[self.terms["address"]] * self.terms["weight"]
        return np.bincount(self.terms["column"], parts, self.size).astype(np.float64)


class Sums:
    """Where a mesh's values are in its packed frame."""

    def __init__(self, mesh: Mesh, packed: Packed) -> None:
        self._mesh, self._packed, self._frame = mesh, packed, packed.frame

    def _address(self, table: Table, row: int, field: str = "", entry: int = 0) -> int:
        offset = table.ctypes.data - self._frame.memory.ctypes.data + row * table.itemsize
        return int(offset + (table.dtype.fields[field][1] if field else 0)) // 8 + entry

    def sways(self) -> list[Sum]:
        displacements, equations = self._frame.displacements, self._packed.equations
        return [
            [(self._address(displacements, equations[node, SWAY]), share) for node, share in floor]
            for floor in self._mesh.floors
        ]

    def accelerations(self) -> list[Sum]:
        addresses = (self._address(self._frame.masses, row, "acceleration") for row in range(len(self._frame.masses)))
        return [[(next(addresses), share) for _, share in floor] for floor in self._mesh.floors]

    def drifts(self) -> list[Sum]:
        sways = self.sways()
        storeys = zip([[], *sways], sways, self._mesh.model.storey_heights, strict=False)
        return [[*_scaled(top, 1 / height), *_scaled(bottom, -1 / height)] for bottom, top, height in storeys]

    def base_shear(self) -> Sum:
        members, links = self._frame.members, self._frame.links
        terms = list(_scaled(self.sways()[0], -self._mesh.ground_softening))
        for foot in self._mesh.feet:
            for row in self._packed.rows[foot]:
                if isinstance(self._mesh.elements[foot], MemberElement):
                    terms += [(self._address(members, row, "forces", end), -members["chord"][row, 0]) for end in (1, 2)]
                else:
                    terms.append((self._address(links, row, "force"), links["cosines"][row, 0]))
        return terms

    def of_channels(self, channels: Sequence[Channel]) -> list[Sum]:
        return [value for channel in channels for value in self._of_channel(channel)]

    def _of_channel(self, channel: Channel) -> list[Sum]:
        frame, rows = self._frame, self._packed.rows[channel.element]
        match channel.quantity:
            case Quantity.TENSION:
                return [[(self._address(frame.links, row, "force"), 1.0) for row in rows]]
            case Quantity.DEFORMATION:
                first = self._address(frame.links, rows[0], "deformation")
            case Quantity.HINGES:
                first = self._address(frame.hinged, rows[0], "springs")
            case Quantity.END_FORCES:
                first = self._address(frame.members, rows[0], "forces")
            case Quantity.SECTION:
                section = int(frame.fibred["first_section"][rows[0] - len(frame.hinged)]) + channel.section
                first = self._address(frame.sections, section, "deformations")
        return [[(first + entry, 1.0)] for entry in range(channel.size)]


def _scaled(terms: Sum, factor: float) -> Iterator[tuple[int, float]]:
    return ((address, factor * weight) for address, weight in terms)
