"""From a Section message to the properties of the member or brace that has it."""

import json
from dataclasses import replace

from sidesway.v1.section_pb2 import ElasticSection, Section
from sidesway_server.faults import InvalidInput
from sidesway_server.model.concrete import concrete_depth, concrete_properties
from sidesway_server.model.hinges import defaults_used, explicit_hinge, override
from sidesway_server.model.materials import stiffened
from sidesway_server.model.notes import Notes
from sidesway_server.model.parts import Brace, Elastic, End, Kind, Place, Properties
from sidesway_server.model.setting import Setting
from sidesway_server.model.steel import steel_brace, steel_depth, steel_properties
from sidesway_server.model.steel.local_buckling import note_thin_brace


def map_field(field: str, key: str) -> str:
    """The path of one entry of a map in the request."""
    return f"{field}[{json.dumps(key, ensure_ascii=False)}]"


def _kind(section: Section, field: str) -> str:
    kind = section.WhichOneof("kind")
    if kind is None:
        raise InvalidInput(field, "Say what this section is: give one of elastic, steel and concrete.")
    return kind


def section_depth(section: Section, field: str, *, needed: bool) -> float:
    """Depth in the frame's plane; zero if it is neither known nor needed."""
    match _kind(section, field):
        case "steel":
            return steel_depth(section.steel, field)
        case "concrete":
            return concrete_depth(section.concrete, field)
    if needed and not section.elastic.HasField("depth_m"):
        raise InvalidInput(f"{field}.elastic.depth_m", "Rigid joints are sized by the members' depths: add depth.")
    return section.elastic.depth_m


def _elastic(given: ElasticSection, field: str, notes: Notes, *, in_shear: bool) -> Elastic:
    if not given.HasField("inertia_m4"):
        raise InvalidInput(f"{field}.elastic.inertia_m4", "A column, beam or wall bends: add its inertia.")
    if in_shear and not (given.shear_area_m2 and given.shear_modulus_pa):
        notes.assume("Where they are not given, the shear area is 5/6 of the area and the shear modulus is E/2.5.")
    shear_rigidity = (given.shear_modulus_pa or given.modulus_pa / 2.5) * (given.shear_area_m2 or given.area_m2 * 5 / 6)
    return Elastic(given.modulus_pa, given.area_m2, given.inertia_m4, shear_rigidity)


def _given_properties(section: Section, setting: Setting, notes: Notes, *, in_shear: bool) -> Properties:
    elastic = _elastic(section.elastic, setting.field, notes, in_shear=in_shear)
    hinge = explicit_hinge(section.hinge, setting.field) if section.HasField("hinge") else None
    if hinge and (defaults := defaults_used(section.hinge)):
        notes.assume(f"The hinges of section {setting.section_name!r} have {', '.join(defaults)}.")
    start, end = (End(hinge, rigid_length) for rigid_length in setting.rigid_lengths)
    strengths = (hinge.yield_moment, hinge.hogging_yield_moment) if hinge else None
    return Properties(elastic, (start, end), strengths=strengths, span_hinge=hinge)


def _with_span(properties: Properties, section: Section, setting: Setting) -> Properties:
    hinge = properties.span_hinge if setting.place.kind is Kind.BEAM else None
    if section.HasField("span_hinge") and setting.place.kind is Kind.BEAM:
        if hinge is None:
            cure = "Only a beam with hinges can have one in its span: give it a `hinge`, or use hinges for concrete."
            raise InvalidInput(f"{setting.field}.span_hinge", cure)
        hinge = override(hinge, section.span_hinge, setting.field, "span_hinge")
    start, end = (End(pinned=True) if pin else end for pin, end in zip(setting.pins, properties.ends, strict=True))
    return replace(properties, ends=(start, end), span_hinge=hinge)


def _with_stiffness(properties: Properties, factor: float) -> Properties:
    start, end = (replace(end, stub_inertia=end.stub_inertia * factor) for end in properties.ends)
    elastic = replace(properties.elastic, inertia=properties.elastic.inertia * factor)
    fibres = properties.fibres and stiffened(properties.fibres, factor)
    return replace(properties, elastic=elastic, ends=(start, end), fibres=fibres)


def member_properties(section: Section, setting: Setting, notes: Notes, *, in_shear: bool = False) -> Properties:
    kind = _kind(section, setting.field)
    if setting.connection_field and kind != "steel":
        raise InvalidInput(
            setting.connection_field,
            f"Any connection but `pinned` needs a steel section, which {setting.place} lacks: narrow the rule.",
        )
    if kind == "steel":
        properties = steel_properties(section, setting, notes)
    elif kind == "concrete":
        properties = concrete_properties(section, setting, notes)
    else:
        properties = _given_properties(section, setting, notes, in_shear=in_shear)
    if section.stiffness_factor:
        properties = _with_stiffness(properties, section.stiffness_factor)
        if properties.fibres:
            notes.assume(
                "In a fibre member, `stiffness_factor` scales the materials' moduli, so the axial stiffness too."
            )
    return replace(_with_span(properties, section, setting), depth=section_depth(section, setting.field, needed=False))


def brace_of(place: Place, name: str, joints: tuple[int, int], section: Section, length: float, notes: Notes) -> Brace:
    field = map_field("frame.sections", name)
    kind, axial, strengths = _kind(section, field), section.axial, None
    if kind == "concrete":
        raise InvalidInput(field, "A brace cannot have a concrete section: give it as elastic, with axial strengths.")
    if kind == "steel":
        modulus, area, (tension, compression) = steel_brace(section.steel, length, field, notes)
        note_thin_brace(name, section, field, notes)
        strengths = (axial.tension_n or tension, axial.compression_n or compression)
    else:
        modulus, area = section.elastic.modulus_pa, section.elastic.area_m2
        if section.HasField("axial"):
            if not (axial.tension_n and axial.compression_n):
                raise InvalidInput(f"{field}.axial", "Give the brace's strength in both tension and compression.")
            strengths = (axial.tension_n, axial.compression_n)
    rest = {given.name: value for given, value in axial.ListFields() if not given.name.endswith("_n")}
    return Brace(place, name, joints, modulus * (section.stiffness_factor or 1), area, strengths, **rest)
