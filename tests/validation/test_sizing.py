"""Sized frames, checked by hand and re-analysed by a separate solver. All answers here are computed, not published."""

from itertools import product
from math import pi

import numpy as np
import pytest
from scipy.linalg import eigh
from scipy.optimize import brentq

import sidesway
from sidesway.v1 import sizing_pb2
from sidesway_server.model.steel.catalogue import family, find_shape

PORTAL = """
    storey_heights: [4 m]
    bay_widths: [6 m]
    base: pinned
    floor_weights: [600 kN]
    gravity: {{leaning_loads: [600 kN]}}
    modelling: {{p_delta: false}}
    design:
      seismic_coefficient: 0.2
      system: intermediate
      deflection_amplification: 1
      drift_limit_ratio: {limit}
      steel: {{grade: S235, column_series: HEB}}
"""


def ratio(group, kind):
    return next(check.ratio for check in group.checks if check.kind == kind)


def test_portal_by_hand(client):
    """Statics gives 120 kN x 4 m / 2 = 240 kN m at each knee, and 80 kN in each column, whatever the sections.

    That needs Z of 1135 cm³: IPE360 has 1019 and IPE400 1307; HEB240 has 1053 and HEB260 1283. The sway is
    V h² (2h/Ic + L/Ib) / 12E = 63.6 mm, with Ic 14 920 and Ib 23 130 cm⁴, and 0.2 mm from the columns' strain.
    """
    response = client.size(sidesway.parse_frame(PORTAL.format(limit=0.05)))
    beam, column = response.groups
    assert (beam.description, column.description) == ("IPE400", "HEB260")
    assert beam.governed_by == column.governed_by == sizing_pb2.CHECK_KIND_STRENGTH
    assert ratio(beam, sizing_pb2.CHECK_KIND_STRENGTH) == pytest.approx(240 / (0.9 * 235 * 1.307), rel=2e-3)
    # A = 118.4 cm² and r = 6.58 cm, so the column buckles at 195.5 MPa.
    by_hand = 80 / (2 * 0.9 * 195.5 * 11.84) + 240 / (0.9 * 235 * 1.283)
    assert ratio(column, sizing_pb2.CHECK_KIND_STRENGTH) == pytest.approx(by_hand, rel=2e-3)
    assert response.drift_ratios[0] == pytest.approx(0.0638 / 4, rel=3e-3)


def test_portal_that_drift_governs(client):
    response = client.size(sidesway.parse_frame(PORTAL.format(limit=0.005)))

    def drift(beam, column):
        return (
            120e3 * 4 / (12 * 200e9) * (8 / column.inertia + 6 / beam.inertia) + 80e3 * 16 / 9 / 200e9 / column.area / 2
        )

    beam, column = (find_shape(group.description, "") for group in response.groups)
    lighter_beam, lighter_column = (family(s.name[:3])[family(s.name[:3]).index(s) - 1] for s in (beam, column))
    assert drift(beam, column) <= 0.005 < min(drift(lighter_beam, column), drift(beam, lighter_column))
    assert {group.governed_by for group in response.groups} == {sizing_pb2.CHECK_KIND_DRIFT}


HEIGHTS, BAYS = [4.0, 3.2, 3.2, 3.2], [6.0, 4.5, 5.0]
DEAD, LIVE = np.array([6e3, 6e3, 6e3, 5e3]), np.array([3e3, 3e3, 3e3, 1.5e3])
GRAVITY_WIDTH, MASS_WIDTH, COEFFICIENT = 4.0, 7.0, 0.11
WEIGHTS = (DEAD + 0.2 * LIVE) * MASS_WIDTH * [15.5, 15.5, 10.5, 10.5]
COMBINATIONS = [(1.4, 0, 0), (1.2, 1.6, 0), *((d, q, e) for d, q in ((1.2, 1), (0.9, 0)) for e in (1, -1))]


def sized(client, members):
    return client.size(
        sidesway.parse_frame(f"""
            storey_heights_m: {HEIGHTS}
            bay_widths_m: {BAYS}
            setbacks: [{{storeys: [3, 4], bays: [3]}}]
            area_loads:
              {{dead_pa: {DEAD.tolist()}, live_pa: {LIVE.tolist()}, gravity_width_m: {GRAVITY_WIDTH},
                mass_width_m: {MASS_WIDTH}}}
            design: {{seismic_coefficient: {COEFFICIENT}, force_exponent: 1, storeys_per_group: 2, {members}}}
        """)
    )


class Reanalysis:
    """The stiffness method on centrelines, with rigid floors. `stiffness(section, is_beam)` gives EA and EI."""

    def __init__(self, frame, stiffness):
        self.members = {}
        for is_beam, rules in ((False, frame.columns), (True, frame.beams)):
            for rule, storey in ((each, storey) for each in rules for storey in each.storeys):
                every = range(1, (4 if storey < 3 else 3) + (not is_beam))
                for position in (rule.bays if is_beam else rule.lines) or every:
                    self.members[is_beam, storey, position] = frame.sections[rule.section]
        self.parts = {
            place: self.part(*place, *stiffness(section, place[0])) for place, section in self.members.items()
        }
        matrix = sum(gather.T @ local @ gather for gather, local, _ in self.parts.values())
        to_drifts = np.eye(4) - np.eye(4, k=-1)
        self.first_order = matrix + np.diag(np.diag(matrix) == 0)
        self.second_order = self.first_order.copy()
        self.second_order[:4, :4] -= to_drifts.T @ np.diag(np.cumsum(WEIGHTS[::-1])[::-1] / HEIGHTS) @ to_drifts
        shares = WEIGHTS * np.cumsum(HEIGHTS)
        flexibility = np.linalg.inv(self.second_order)[:, :4]
        self.swayed = flexibility @ (COEFFICIENT * WEIGHTS.sum() * shares / shares.sum())
        self.drifts = to_drifts @ self.swayed[:4] / HEIGHTS
        self.period = 2 * pi / eigh(np.linalg.inv(flexibility[:4]), np.diag(WEIGHTS / 9.80665))[0][0] ** 0.5

    @staticmethod
    def part(is_beam, storey, position, ea, ei):
        def joint(floor, line):
            first = 4 + 8 * (floor - 1) + 2 * (line - 1)
            u, v, turn = np.eye(36)[[floor - 1, first, first + 1]] * bool(floor)
            return [u, v, turn] if is_beam else [v, -u, turn]

        ends = [(storey, position), (storey, position + 1)] if is_beam else [(storey - 1, position), (storey, position)]
        s = BAYS[position - 1] if is_beam else HEIGHTS[storey - 1]
        local = np.zeros((6, 6))
        local[np.ix_([0, 3], [0, 3])] = ea / s * np.array([[1, -1], [-1, 1]])
        bending = [[12, 6 * s, -12, 6 * s], [6 * s, 4 * s * s, -6 * s, 2 * s * s]]
        bending += [[-12, -6 * s, 12, -6 * s], [6 * s, 2 * s * s, -6 * s, 4 * s * s]]
        local[np.ix_([1, 2, 4, 5], [1, 2, 4, 5])] = ei / s**3 * np.array(bending)
        return np.array([row for end in ends for row in joint(*end)]), local, s

    def forces(self, dead, live, earthquake):
        """Each member's compression, and its moments at 201 points."""
        loads = {at: at[0] * GRAVITY_WIDTH * (dead * DEAD + live * LIVE)[at[1] - 1] for at in self.parts}
        fixed = {at: loads[at] * s * np.array([0, 6, s, 0, 6, -s]) / 12 for at, (_, _, s) in self.parts.items()}
        applied = -sum(gather.T @ fixed[at] for at, (gather, _, _) in self.parts.items())
        moved = np.linalg.solve(self.first_order, applied) + earthquake * self.swayed
        for at, (gather, local, s) in self.parts.items():
            ends, x = local @ gather @ moved + fixed[at], np.linspace(0, s, 201)
            yield at, ends[0], -ends[2] + ends[1] * x - loads[at] * x**2 / 2

    def worst(self, strength_ratio):
        """By section, the largest of `strength_ratio(section, place, axial, moments)`."""
        worst = {}
        for at, axial, moments in (member for factors in COMBINATIONS for member in self.forces(*factors)):
            worst[at] = max(worst.get(at, 0), strength_ratio(self.members[at], at, axial, moments))
        return worst

    def joints(self, column_moment, beam_moments):
        """At each joint below a roof, the columns' strength over the beams'."""
        cases = [{at: axial for at, axial, _ in self.forces(*factors)} for factors in COMBINATIONS[2:]]
        for (is_beam, storey, line), axial in product(self.members, cases):
            if not is_beam and storey > 1:
                columns = sum(
                    column_moment(self.members[at], axial[at]) for at in ((0, storey, line), (0, storey - 1, line))
                )
                beams = (self.members.get((True, storey - 1, bay)) for bay in (line - 1, line))
                left, right = (beam_moments(beam) if beam else (0, 0) for beam in beams)
                yield columns / max(left[0] + right[1], left[1] + right[0])


def reported(response, worst):
    """Each group's strength ratio as it is reported, and as it was found again."""
    for group in response.groups:
        found = max(worst[bool(place.bay), place.storey, place.bay or place.line] for place in group.places)
        yield ratio(group, sizing_pb2.CHECK_KIND_STRENGTH), found


def steel_shape(section):
    """A, I and Z."""
    if section.steel.shape:
        shape = find_shape(section.steel.shape, "")
        return shape.area, shape.inertia, shape.plastic_modulus
    outer, inner = section.steel.box.depth_m, section.steel.box.depth_m - 2 * section.steel.box.thickness_m
    return outer**2 - inner**2, (outer**4 - inner**4) / 12, (outer**3 - inner**3) / 4


def test_steel_frame_meets_its_checks(client):
    response, fy = sized(client, "steel: {grade: S275}"), 275e6
    again = Reanalysis(response.frame, lambda section, _: 200e9 * np.array(steel_shape(section)[:2]))

    def strength_ratio(section, at, axial, moments):
        area, inertia, modulus = steel_shape(section)
        bending = np.abs(moments).max() / (0.9 * fy * modulus)
        euler = pi**2 * 200e9 * inertia / area / HEIGHTS[at[1] - 1] ** 2
        share = 0 if at[0] else abs(axial) / (0.9 * area * fy * (0.658 ** (fy / euler) if axial > 0 else 1))
        return share + 8 / 9 * bending if share >= 0.2 else share / 2 + bending

    assert response.period_s == pytest.approx(again.period)
    assert list(response.drift_ratios) == pytest.approx(5.5 * again.drifts)
    assert 0.022 < 5.5 * again.drifts.max() <= 0.025
    for said, found in reported(response, again.worst(strength_ratio)):
        assert said == pytest.approx(found, rel=1e-3)
        assert found <= 1
    joints = again.joints(
        lambda column, axial: steel_shape(column)[2] * (fy - axial / steel_shape(column)[0]),
        lambda beam: [1.1 * 1.25 * fy * steel_shape(beam)[2]] * 2,
    )
    assert 1 <= min(joints) < 1.3


def concrete_moment(section, axial=0.0, side=1):
    """Whitney's block, for f'c = 28 MPa and fy = 400 MPa. Side 1 sags."""
    c = section.concrete
    cover = 0.04 + c.ties.diameter_m
    if c.HasField("bars"):
        row, edge = c.bars.count // 4 + 1, cover + c.bars.diameter_m / 2
        levels = zip(np.linspace(edge, c.depth_m - edge, row), [row, *[2] * (row - 2), row], strict=True)
        layers = [(depth, count * pi * c.bars.diameter_m**2 / 4) for depth, count in levels]
    else:
        layers = []
        for bars, is_near in ((c.top_bars, side == 1), (c.bottom_bars, side == -1)):
            for layer in range(bars.layers or 1):
                inset = cover + bars.diameter_m / 2 + layer * (bars.diameter_m + max(bars.diameter_m, 0.025))
                area = bars.count / (bars.layers or 1) * pi * bars.diameter_m**2 / 4
                layers.append((inset if is_near else c.depth_m - inset, area))

    def resultants(axis):
        block = min(0.85 * axis, c.depth_m)
        forces = [(block / 2, 0.85 * 28e6 * block * c.width_m)]
        forces += [(d, a * (np.clip(600e6 * (1 - d / axis), -4e8, 4e8) - 0.85 * 28e6 * (d < block))) for d, a in layers]
        return sum(force for _, force in forces), sum(force * (c.depth_m / 2 - d) for d, force in forces)

    return resultants(brentq(lambda axis: resultants(axis)[0] - axial, 1e-4, 10))[1]


def test_concrete_frame_meets_its_checks(client):
    response = sized(client, "concrete: {strength: 28 MPa, bar_strength: 400 MPa, modulus: 25 GPa}")

    def stiffness(section, is_beam):
        area = section.concrete.width_m * section.concrete.depth_m
        return 25e9 * area, 25e9 * (0.35 if is_beam else 0.7) * area * section.concrete.depth_m**2 / 12

    def strength_ratio(section, at, axial, moments):
        if at[0]:
            return (
                max(moments.max() / concrete_moment(section), -moments.min() / concrete_moment(section, side=-1)) / 0.9
            )
        factor = np.interp(axial / (28e6 * section.concrete.width_m**2), [0, 0.1], [0.9, 0.65])
        return np.abs(moments).max() / (factor * concrete_moment(section, axial / factor))

    again = Reanalysis(response.frame, stiffness)
    assert response.period_s == pytest.approx(again.period)
    assert list(response.drift_ratios) == pytest.approx(5.5 * again.drifts)
    assert 5.5 * again.drifts.max() <= 0.025
    for group, (said, found) in zip(response.groups, reported(response, again.worst(strength_ratio)), strict=True):
        assert found <= 1.005
        # A column's ratio is reported along the ray from the origin, and found here at its axial force.
        assert said == pytest.approx(found, abs=0.005 if group.places[0].bay else 0.2)
    joints = again.joints(concrete_moment, lambda beam: (concrete_moment(beam), concrete_moment(beam, side=-1)))
    assert 1.2 <= min(joints) < 1.6
