"""Steel sections to choose from, and their checks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import ceil

import numpy as np

from sidesway.v1.section_pb2 import Section
from sidesway.v1.sizing_pb2 import CHECK_KIND_SHEAR, CHECK_KIND_STRENGTH, CHECK_KIND_STRONG_COLUMN
from sidesway.v1.steel_pb2 import SteelSection
from sidesway_server.faults import InvalidInput
from sidesway_server.formulas import steel_design
from sidesway_server.formulas.steel_shapes import Shape, box_shape, reduced_plastic_modulus
from sidesway_server.model.notes import Notes
from sidesway_server.model.parts import Kind, Place
from sidesway_server.model.steel.catalogue import family
from sidesway_server.model.steel.connections import USUAL_CUT_RATIO
from sidesway_server.model.steel.section import Steel, steel_of
from sidesway_server.procedures.sizing.basis import Basis
from sidesway_server.procedures.sizing.choice import Array, Choice, Demands, Size
from sidesway_server.procedures.sizing.groups import Plan

_FIELD = "frame.design.steel"
_BOX_DEPTHS_MM = range(120, 1201, 20)
_LEAST_SPAN_OVER_DEPTH = 5


@dataclass(frozen=True)
class SteelCatalogue:
    """`material` is a section without a form. `cuts` holds the cut ratio of each beam with a reduced section."""

    material: SteelSection
    steel: Steel
    shapes: Mapping[Kind, Sequence[Shape]]
    cuts: Mapping[Place, float]
    cure: str = "Choose a heavier series or a stronger grade, shorten the bays, or give the frame less load."

    @cached_property
    def sizes(self) -> Mapping[Kind, Sequence[Size]]:
        return {kind: [Size(s.depth, s.area, s.inertia) for s in shapes] for kind, shapes in self.shapes.items()}

    def _section(self, shape: Shape) -> Section:
        section = Section(steel=self.material)
        if shape.is_box:
            section.steel.box.depth_m, section.steel.box.thickness_m = shape.depth, shape.flange_thickness
        else:
            section.steel.shape = shape.name
        return section

    def beam(self, step: int, demands: Demands) -> Choice:
        shape, strength = self.shapes[Kind.BEAM][step], self.steel.nominal_strength
        moduli = np.array([reduced_plastic_modulus(shape, self.cuts.get(m.place, 0.0)) for m in demands.members])
        bending = demands.moment / (steel_design.RESISTANCE_FACTOR * strength * moduli[:, None])
        checks = (
            demands.worst(CHECK_KIND_STRENGTH, bending),
            demands.worst(CHECK_KIND_SHEAR, demands.shear / steel_design.shear_strength(shape, strength)),
        )
        probable = steel_design.HARDENING_FACTOR * self.steel.expected_strength * moduli
        # The shear between the hinges carries their moments on to the columns' centres.
        at_joints = probable * [member.length / member.hinge_span for member in demands.members]
        moments = {m.place: (moment, moment) for m, moment in zip(demands.members, at_joints.tolist(), strict=True)}
        return Choice(self._section(shape), shape.name, checks, moments)

    def column(self, step: int, demands: Demands, joint_moments: Array) -> Choice:
        shape, strength = self.shapes[Kind.COLUMN][step], self.steel.nominal_strength
        combined = [
            steel_design.interaction(shape, strength, self.steel.modulus, member.length, axial, moment)
            for member, axial, moment in zip(demands.members, demands.axial, demands.moment, strict=True)
        ]
        checks = [
            demands.worst(CHECK_KIND_STRENGTH, np.array(combined)),
            demands.worst(CHECK_KIND_SHEAR, demands.shear / steel_design.shear_strength(shape, strength)),
        ]
        if joint_moments.any():
            heaviest = demands.axial[:, demands.seismic].max(axis=1)
            moments = [max(steel_design.column_moment(shape, strength, axial), 1.0) for axial in heaviest]
            checks.append(demands.worst(CHECK_KIND_STRONG_COLUMN, joint_moments / moments))
        return Choice(self._section(shape), shape.name, tuple(checks))


def _boxes(steel: Steel) -> list[Shape]:
    slenderness = steel_design.box_slenderness(steel.nominal_strength, steel.modulus)
    plates = ((depth, ceil(depth / slenderness)) for depth in _BOX_DEPTHS_MM)
    return [box_shape(f"box {depth} x {wall}", depth / 1000, depth / 1000, wall / 1000) for depth, wall in plates]


def _rolled(series: str, kind: Kind, deepest: float, steel: Steel, basis: Basis) -> list[Shape]:
    """The ductile shapes of a series, less any that a lighter one beats in stiffness or strength."""
    field, column = f"{_FIELD}.{kind}_series", kind is Kind.COLUMN
    if not (shapes := [shape for shape in family(series) if not shape.is_box]):
        known = "IPE, HEA, HEB, HEM, UB, UC, W or one depth of W such as W24" + (", or box" if column else "")
        raise InvalidInput(field, f"{series[:40]!r} is not a series of shapes: give {known}.")
    kept: list[Shape] = []
    for shape in shapes:
        usable = shape.depth <= deepest and steel_design.is_ductile(
            shape, steel.nominal_strength, steel.modulus, column=column, special=basis.special
        )
        if usable and all(shape.inertia > k.inertia and shape.plastic_modulus > k.plastic_modulus for k in kept[-1:]):
            kept.append(shape)
    if not kept:
        raise InvalidInput(
            field, f"No {series[:40]} shape is both ductile in this steel and shallow enough: choose another series."
        )
    return kept


def steel_catalogue(plan: Plan, basis: Basis, notes: Notes) -> SteelCatalogue:
    given = basis.design.steel
    shared = ((field.name, value) for field, value in given.ListFields() if not field.name.endswith("_series"))
    material = SteelSection(**dict(shared))
    steel = steel_of(material, "frame.design")
    deepest = max(plan.frame.bay_widths_m) / _LEAST_SPAN_OVER_DEPTH
    beams, columns = given.beam_series or "IPE", given.column_series or "box"
    shapes = {
        Kind.BEAM: _rolled(beams, Kind.BEAM, deepest, steel, basis),
        Kind.COLUMN: [box for step, box in enumerate(_boxes(steel)) if box.depth <= deepest or not step]
        if columns.strip().lower() == "box"
        else _rolled(columns, Kind.COLUMN, deepest, steel, basis),
    }
    connections = {place: ruling.rule.connection for place, ruling in plan.layout.connections.items()}
    cuts = {
        place: connection.reduced_beam_section.cut_ratio or USUAL_CUT_RATIO
        for place, connection in connections.items()
        if connection.HasField("reduced_beam_section")
    }
    notes.assume(
        f"Beams are {beams} and columns {columns}, of seismically compact shapes at {steel.nominal_strength / 1e6:.0f} "
        "MPa, checked by AISC 360. Beams are braced against buckling and checked between their hinges; columns are "
        "braced at the floors."
    )
    return SteelCatalogue(material, steel, shapes, cuts)
