"""A textbook direct-stiffness solver that works from the Frame message, and shares no code with the server.

Rigid floors, wall arms and supports are exact constraints. Each method is solved as its definition reads, with its own
loads and supports. Sections must be `elastic`.
"""

from itertools import accumulate

import numpy as np
from scipy.linalg import null_space

from sidesway.v1 import frame_pb2


class Mechanism(Exception):
    """The frame can move without straining."""


def ruled(rules, key, present):
    """The last rule at each (storey, line or bay), unless it omits."""
    found = {}
    for rule in rules:
        positions = getattr(rule, key)
        for storey, position in present:
            if (not rule.storeys or storey in rule.storeys) and (not positions or position in positions):
                found[storey, position] = rule
    return {place: rule for place, rule in found.items() if not rule.omit}


def flexure(section, length, in_shear):
    """A prismatic Timoshenko member along x."""
    e, area, inertia = section.modulus_pa, section.area_m2, section.inertia_m4
    rigidity = (section.shear_modulus_pa or e / 2.5) * (section.shear_area_m2 or area * 5 / 6)
    phi = 12 * e * inertia / (rigidity * length**2) if in_shear else 0
    chord = np.array(
        [[-1, 0, 0, 1, 0, 0], [0, 1 / length, 1, 0, -1 / length, 0], [0, 1 / length, 0, 0, -1 / length, 1]]
    )
    basic = np.zeros((3, 3))
    basic[0, 0] = e * area / length
    basic[1:, 1:] = e * inertia / length / (1 + phi) * np.array([[4 + phi, 2 - phi], [2 - phi, 4 + phi]])
    return chord.T @ basic @ chord


class Solver:
    """A node is (floor, line), and the middle of bay b is line b + 0.5. `struts` is the stiffness of each infill."""

    def __init__(self, frame, struts=None):
        self.frame, self.storeys = frame, len(frame.storey_heights_m)
        self.xs, self.ys = [0, *accumulate(frame.bay_widths_m)], [0, *accumulate(frame.storey_heights_m)]
        cut = {(storey, bay) for setback in frame.setbacks for storey in setback.storeys for bay in setback.bays}
        self.panels = {(s + 1, b + 1) for s, b in np.ndindex(self.storeys, len(frame.bay_widths_m))} - cut
        lines = {(storey, bay + side) for storey, bay in self.panels for side in (0, 1)}
        self.walls = ruled(frame.walls, "bays", self.panels)
        self.arms = {(s - below, bay) for s, bay in self.walls for below in (0, 1)} - {(0, b) for _, b in self.panels}
        self.columns = ruled(frame.columns, "lines", lines)
        self.beams = {at: rule for at, rule in ruled(frame.beams, "bays", self.panels).items() if at not in self.arms}
        self.braces = ruled(frame.braces, "bays", self.panels - set(self.walls))
        self.struts = struts or {}
        # Each element is (storey, first node, second node, matrix).
        self.elements = [*self.frame_elements(), *self.truss_elements()]

    def point(self, node):
        floor, line = node
        return np.array([np.interp(line, range(1, len(self.xs) + 1), self.xs), self.ys[floor]])

    def section(self, rule):
        return self.frame.sections[rule.section].elastic

    def rigid_length(self, node, crossing):
        """Half the depth of the deepest of the columns, or beams, at a node."""
        floor, line = node
        places = [(floor, line), (floor + 1, line) if crossing is self.columns else (floor, line - 1)]
        depths = [self.section(crossing[place]).depth_m for place in places if place in crossing]
        return max(depths, default=0) / 2 * self.frame.modelling.rigid_joints

    def member(self, storey, first, second, rule, crossing, in_shear):
        span = self.point(second) - self.point(first)
        cos, sin = span / np.hypot(*span)
        a, b = (self.rigid_length(node, crossing) for node in (first, second))
        offsets = np.eye(6)
        offsets[1, 2], offsets[4, 5] = a, -b
        turn = offsets @ np.kron(np.eye(2), [[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])
        return storey, first, second, turn.T @ flexure(self.section(rule), np.hypot(*span) - a - b, in_shear) @ turn

    def frame_elements(self):
        in_shear = self.frame.modelling.shear_deformation
        for (storey, line), rule in self.columns.items():
            yield self.member(storey, (storey - 1, line), (storey, line), rule, self.beams, in_shear)
        for (storey, bay), rule in self.walls.items():
            yield self.member(storey, (storey - 1, bay + 0.5), (storey, bay + 0.5), rule, {}, True)
        for (storey, bay), rule in self.beams.items():
            brace = self.braces.get((storey, bay))
            step = 0.5 if brace and brace.layout == frame_pb2.BRACE_LAYOUT_CHEVRON else 1
            for line in np.arange(bay, bay + 1, step):
                yield self.member(storey, (storey, line), (storey, line + step), rule, self.columns, in_shear)

    def bar(self, storey, foot, top, rigidity=0, sway_stiffness=0):
        first, second = (storey - 1, foot), (storey, top)
        span = self.point(second) - self.point(first)
        cos, sin = span / np.hypot(*span)
        stretch = np.array([-cos, -sin, 0, cos, sin, 0])
        return (
            storey,
            first,
            second,
            (rigidity / np.hypot(*span) + sway_stiffness / cos**2) * np.outer(stretch, stretch),
        )

    def truss_elements(self):
        layouts = {
            frame_pb2.BRACE_LAYOUT_X: [(0, 1), (1, 0)],
            frame_pb2.BRACE_LAYOUT_CHEVRON: [(0, 0.5), (1, 0.5)],
            frame_pb2.BRACE_LAYOUT_REVERSE_DIAGONAL: [(1, 0)],
        }
        for (storey, bay), rule in self.braces.items():
            section = self.section(rule)
            for foot, top in layouts.get(rule.layout, [(0, 1)]):
                yield self.bar(storey, bay + foot, bay + top, rigidity=section.modulus_pa * section.area_m2)
        for (storey, bay), stiffness in self.struts.items():
            yield self.bar(storey, bay, bay + 1, sway_stiffness=stiffness)

    def assemble(self, storeys):
        """Those storeys alone: their stiffness, their constraints, and a row that gives each floor's mean sway."""
        base = storeys[0] - 1
        elements = [element for element in self.elements if element[0] in storeys]
        arms = [(floor, bay) for floor, bay in self.arms if floor in storeys]
        nodes = {node for _, *ends, _ in elements for node in ends}
        nodes = sorted(nodes | {(floor, bay + part) for floor, bay in arms for part in (0, 0.5, 1)})
        unit = np.eye(3 * len(nodes))
        rows = {node: unit[3 * index : 3 * index + 3] for index, node in enumerate(nodes)}
        stiffness = np.zeros_like(unit)
        for _, first, second, matrix in elements:
            freedoms = [3 * nodes.index(node) + freedom for node in (first, second) for freedom in range(3)]
            stiffness[np.ix_(freedoms, freedoms)] += matrix

        held = []
        for floor, line in nodes:
            if floor == base:
                pinned = base == 0 and self.frame.base == frame_pb2.BASE_PINNED and (1, line) in self.columns
                held += list(rows[floor, line][: 3 - pinned])
        for floor, bay in arms:
            u, v, turn = rows[floor, bay + 0.5]
            for side in (0, 1):
                held += list(
                    rows[floor, bay + side] - [u, v + (side - 0.5) * self.frame.bay_widths_m[bay - 1] * turn, turn]
                )
        sways = []
        for floor in storeys:
            level = [node for node in nodes if node[0] == floor]
            if self.frame.modelling.rigid_floors or not self.frame.modelling.HasField("rigid_floors"):
                held += [rows[node][0] - rows[level[0]][0] for node in level]
            served = [
                sum(self.frame.bay_widths_m[int(bay) - 1] for bay in (line - 1, line) if (floor, bay) in self.panels)
                for _, line in level
            ]
            sways.append(np.average([rows[node][0] for node in level], axis=0, weights=served))
        return stiffness, held, np.array(sways)

    @staticmethod
    def sway(stiffness, held, sways, forces):
        """Each floor's sway, from the base up, under a force on each floor."""
        free = null_space(np.array(held))
        reduced = free.T @ stiffness @ free
        values = np.linalg.eigvalsh(reduced)
        if values[0] < 1e-13 * values[-1]:
            raise Mechanism
        return np.array([0, *sways @ free @ np.linalg.solve(reduced, free.T @ sways.T @ forces)])

    def isolated(self, storey):
        """None where the storey cannot stand alone."""
        try:
            return 1 / self.sway(*self.assemble([storey]), np.ones(1))[1]
        except Mechanism:
            return None

    def methods(self):
        count = self.storeys
        stiffness, held, sways = self.assemble(range(1, count + 1))
        at, below = np.eye(count), np.eye(count, k=-1)

        def drifts(forces):
            return np.diff(self.sway(stiffness, held, sways, forces))

        forces = np.resize(self.frame.floor_weights_n, count) * self.ys[1:]
        from_top = [0]
        for i in reversed(range(count)):
            moved = self.sway(stiffness, [*held, *np.delete(sways, i, axis=0)], sways, at[i])[i + 1]
            from_top.append(1 / moved - from_top[-1])
        return {
            "roof_load": 1 / drifts(at[-1]),
            "floor_load": [1 / drifts(at[i])[i] for i in range(count)],
            "seismic_load": [forces[i:].sum() for i in range(count)] / drifts(forces),
            "held_floors": from_top[:0:-1],
            "force_pair": [1 / drifts(at[i] - below[i])[i] for i in range(count)],
            "isolated_storey": [self.isolated(i + 1) for i in range(count)],
        }
