"""Steel: the properties of columns, beams, braces and panel zones, from shapes, grades and connections."""

import math
from dataclasses import replace

from sidesway.v1.frame_pb2 import PLASTICITY_FIBRES
from sidesway.v1.ida_pb2 import UNMODELLED_FAILURE_BUCKLING
from sidesway.v1.section_pb2 import Section
from sidesway.v1.steel_pb2 import SteelSection
from sidesway_server.faults import UnstableFrame
from sidesway_server.formulas import steel_hinges
from sidesway_server.formulas.steel_hinges import Regression, shear_modulus
from sidesway_server.formulas.steel_shapes import Shape, layers, reduced_plastic_modulus
from sidesway_server.model.hinges import no_weaker, override
from sidesway_server.model.materials import Fibre, FibreSection, Gauge, SteelCurve
from sidesway_server.model.notes import Notes
from sidesway_server.model.parts import Capacity, Elastic, End, Hinge, Kind, PanelZone, Properties
from sidesway_server.model.setting import BOUNDARY_FIBRES, Setting
from sidesway_server.model.steel.connections import complete_connection, hinge_distance
from sidesway_server.model.steel.local_buckling import note_thin_column
from sidesway_server.model.steel.section import Steel, shape_of, steel_of
from sidesway_server.model.steel.side_plates import side_plate_hinge

# The topic of a warning that an analysis replaces once it has the columns' real forces.
GRAVITY_BUCKLING = "buckles under gravity"


def steel_depth(section: SteelSection, field: str) -> float:
    return shape_of(section, field).depth


def _warn_of_range(setting: Setting, outside: tuple[str, ...], notes: Notes) -> None:
    """One warning for the beams and one for the columns, however their sections and members differ."""
    name, topic = setting.section_name, f"extrapolated {setting.place.kind}s"
    reasons = notes.gather(f"{topic} {name}", outside)
    sentence = f"The hinges of section {name!r} are extrapolated beyond the tests behind their regression: "
    notes.warn_of(topic, name, f"{sentence}{'; '.join(reasons)}.", len(reasons))


def _hinge(fit: Regression, plastic_moment: float, section: Section, setting: Setting, notes: Notes) -> Hinge:
    given, moment = section.hinge, fit.strength_ratio * plastic_moment
    if fit.outside and not (given.plastic_rotation_rad and given.post_peak_rotation_rad):
        _warn_of_range(setting, fit.outside, notes)
    derived = Hinge(
        moment,
        moment,
        fit.peak_ratio,
        fit.plastic_rotation,
        fit.post_peak_rotation,
        fit.residual_ratio,
        fit.ultimate_rotation,
        fit.deterioration,
    )
    return override(derived, given, setting.field)


def _elastic(shape: Shape, steel: Steel) -> Elastic:
    return Elastic(steel.modulus, shape.area, shape.inertia, shear_modulus(steel.modulus) * shape.shear_area)


def _beam_fit(
    shape: Shape, steel: Steel, section: Section, setting: Setting, distance: float, *, reduced: bool
) -> Regression:
    """For a hinge at that `distance` from the column's face."""
    if shape.is_box:
        return steel_hinges.box_hinge(shape, steel.expected_strength, 0.0)
    unbraced, shear_span = (
        section.steel.unbraced_length_m or setting.clear_length / 2,
        setting.clear_length / 2 - distance,
    )
    return steel_hinges.beam_hinge(
        shape.upright or shape, steel.expected_strength, shear_span, unbraced, reduced=reduced
    )


def _span_hinge(shape: Shape, steel: Steel, section: Section, setting: Setting, notes: Notes) -> Hinge:
    """Of the uncut section. A beam that only spans has no cycles to harden it, so yields at its plastic moment."""
    fit, plastic = (
        _beam_fit(shape, steel, section, setting, 0.0, reduced=False),
        shape.plastic_modulus * steel.expected_strength,
    )
    hinge = _hinge(fit, plastic, section, setting, notes if setting.is_braced else Notes())
    if setting.only_spans and not section.hinge.HasField("yield_moment_n_m"):
        return replace(hinge, yield_moment=plastic, hogging_yield_moment=plastic)
    return no_weaker(hinge, plastic, plastic)


def _beam(shape: Shape, steel: Steel, section: Section, setting: Setting, notes: Notes) -> Properties:
    connection, span = complete_connection(shape, setting, notes), _span_hinge(shape, steel, section, setting, notes)
    if not shape.is_box and not setting.only_spans:
        notes.assume(
            "Hinges of steel beams follow Lignos and Krawinkler (2011); the unbraced length is half the clear span "
            "where it is not given."
        )
    if all(setting.pins):
        return Properties(
            _elastic(shape, steel), strengths=(span.yield_moment, span.hogging_yield_moment), span_hinge=span
        )
    cut, distance, plated = (
        connection.reduced_beam_section,
        hinge_distance(connection),
        connection.HasField("side_plate"),
    )
    fit = _beam_fit(shape, steel, section, setting, distance, reduced=connection.HasField("reduced_beam_section"))
    hinge = _hinge(
        fit, reduced_plastic_modulus(shape, cut.cut_ratio) * steel.expected_strength, section, setting, notes
    )
    if plated:
        hinge = side_plate_hinge(hinge, connection.side_plate.damage, section, setting, notes)
    elastic = replace(_elastic(shape, steel), inertia=shape.inertia * (cut.stiffness_ratio or 1))
    stub_inertia = elastic.inertia * (connection.side_plate.stiffness_ratio if plated else 1)
    start, end = (
        End(hinge, rigid, face - rigid + distance, stub_inertia) if distance else End(hinge, rigid)
        for face, rigid in zip(setting.faces, setting.rigid_lengths, strict=True)
    )
    return Properties(
        elastic, (start, end), strengths=(hinge.yield_moment, hinge.hogging_yield_moment), span_hinge=span
    )


def _fibres(shape: Shape, steel: Steel, section: SteelSection, notes: Notes) -> FibreSection:
    notes.assume(
        "Fibre steel columns are bilinear, with 1 % hardening where it is not given. They neither buckle locally nor "
        "deteriorate, which overstates the collapse capacity of slender sections."
    )
    hardening = section.hardening if section.HasField("hardening") else 0.01
    curve, strain = (
        SteelCurve(steel.expected_strength, steel.modulus, hardening),
        steel.expected_strength / steel.modulus,
    )
    fibres = tuple(Fibre(level, area, curve) for level, area in layers(shape))
    return FibreSection(fibres, tuple(Gauge(flange.y, strain, strain) for flange in (fibres[0], fibres[-1])))


def _has_fibres(section: Section, setting: Setting, notes: Notes) -> bool:
    if setting.modelling.steel_columns == PLASTICITY_FIBRES:
        return setting.place.kind is Kind.COLUMN
    if setting.needs_fibres and not section.HasField("hinge"):
        notes.assume(BOUNDARY_FIBRES)
        return True
    return False


def _column(shape: Shape, steel: Steel, section: Section, setting: Setting, notes: Notes) -> Properties:
    load_ratio = max(setting.axial_load, 0.0) / (shape.area * steel.expected_strength)
    if load_ratio >= 1:
        raise UnstableFrame(
            f"Gravity crushes {setting.place}: its load is {load_ratio:.2f} times its squash load. Use a larger "
            "section, or put the weight that other columns carry on the leaning column (gravity.leaning_loads)."
        )
    unbraced = section.steel.unbraced_length_m or setting.clear_length
    critical = steel_hinges.buckling_stress(steel.expected_strength, steel.modulus, unbraced / shape.least_radius)
    if setting.axial_load > critical * shape.area:
        notes.warn_of(
            GRAVITY_BUCKLING,
            setting.section_name,
            f"Gravity alone would buckle columns of section {setting.section_name!r} between their restraints, "
            "which the model cannot show: use a larger section, or give its unbraced_length.",
        )
        notes.unmodelled.add(UNMODELLED_FAILURE_BUCKLING)
    if shape.is_box:
        fit = steel_hinges.box_hinge(shape, steel.expected_strength, load_ratio)
    else:
        fit = steel_hinges.column_hinge(shape.upright or shape, unbraced, load_ratio)
    plastic_moment = shape.plastic_modulus * steel.expected_strength
    if _has_fibres(section, setting, notes):
        if section.HasField("hinge"):
            sentence = f"Fibre columns have no hinges, so they ignore the `hinge` of section {setting.section_name!r}."
            notes.warn_of("idle hinge", setting.section_name, sentence)
        note_thin_column(setting.section_name, shape, steel, notes)
        start, end = (End(None, rigid) for rigid in setting.rigid_lengths)
        fibres, strength = _fibres(shape, steel, section.steel, notes), fit.strength_ratio * plastic_moment
        return Properties(_elastic(shape, steel), (start, end), fibres, (strength, strength))
    source = "box columns follow Lignos and Krawinkler" if shape.is_box else "I columns follow Lignos et al. (2019)"
    notes.assume(f"Hinges of steel {source}, under their gravity load.")
    hinge = _hinge(fit, plastic_moment, section, setting, notes)
    start, end = (End(hinge, rigid) for rigid in setting.rigid_lengths)
    return Properties(_elastic(shape, steel), (start, end), strengths=(hinge.yield_moment, hinge.hogging_yield_moment))


def steel_properties(section: Section, setting: Setting, notes: Notes) -> Properties:
    """A wall is treated as a column with hinges."""
    shape, steel = shape_of(section.steel, setting.field), steel_of(section.steel, setting.field, notes)
    is_beam, strength = setting.place.kind is Kind.BEAM, steel.expected_strength
    properties = (_beam if is_beam else _column)(shape, steel, section, setting, notes)
    if shape.upright and properties.has_hinges:
        notes.assume("No regression covers an I about its weak axis: its hinges have the rotations of the strong one.")
    unbraced = section.steel.unbraced_length_m or setting.clear_length / (2 if is_beam else 1)
    buckling = steel_hinges.buckling_stress(strength, steel.modulus, unbraced / shape.least_radius)
    return replace(
        properties, capacity=Capacity(0.6 * strength * shape.shear_area, strength * shape.area, buckling * shape.area)
    )


def steel_brace(
    section: SteelSection, length: float, field: str, notes: Notes
) -> tuple[float, float, tuple[float, float]]:
    """Modulus, area, and the strengths in tension and compression."""
    shape, steel = shape_of(section, field), steel_of(section, field, notes)
    notes.assume(
        "Steel braces buckle about their weaker axis by the AISC 360 column curve, over their whole length where no "
        "unbraced length is given."
    )
    slenderness = (section.unbraced_length_m or length) / shape.least_radius
    buckling = steel_hinges.buckling_stress(steel.expected_strength, steel.modulus, slenderness)
    return steel.modulus, shape.area, (shape.area * steel.expected_strength, shape.area * buckling)


def steel_panel_zone(column: SteelSection, beam_depth: float, field: str) -> PanelZone:
    """The panel's shear times the beam's depth, against its shear strain."""
    shape, steel = shape_of(column, field), steel_of(column, field)
    thickness = shape.web_thickness + column.doubler_thickness_m
    at_yield, plastic = steel_hinges.panel_shears(shape, steel.expected_strength, thickness, beam_depth)
    strain = steel.expected_strength / (math.sqrt(3) * shear_modulus(steel.modulus))
    return PanelZone(at_yield * beam_depth, strain, plastic * beam_depth, 4 * strain, hardening=0.03)
