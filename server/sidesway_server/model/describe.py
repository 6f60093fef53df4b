"""A model as the messages that show it to a caller."""

from sidesway.v1 import frame_pb2, place_pb2, section_pb2
from sidesway.v1.description_pb2 import FrameDescription, PartDescription
from sidesway.v1.infill_pb2 import InfillPanel
from sidesway_server.formulas.constants import GRAVITY
from sidesway_server.model.hinges import NUMBERS
from sidesway_server.model.layout import lay_out
from sidesway_server.model.parts import Brace, Hinge, Infill, Kind, Member, Place, Properties
from sidesway_server.model.structure import Material, Model

MATERIALS = {
    Material.STEEL: frame_pb2.MATERIAL_STEEL,
    Material.CONCRETE: frame_pb2.MATERIAL_CONCRETE,
    Material.UNKNOWN: frame_pb2.MATERIAL_UNSPECIFIED,
}


def place_message(place: Place) -> place_pb2.Place:
    line, bay = (place.position, 0) if place.on_line else (0, place.position)
    return place_pb2.Place(
        kind=place_pb2.PartKind.Value(f"PART_KIND_{place.kind.name}"), storey=place.storey, line=line, bay=bay
    )


def place_of(message: place_pb2.Place) -> Place:
    kind = Kind[place_pb2.PartKind.Name(message.kind).removeprefix("PART_KIND_")]
    return Place(kind, message.storey, message.line or message.bay)


def diagonal_of(model: Model, brace: Brace) -> place_pb2.Diagonal.ValueType:
    foot, top = (model.joints[index] for index in brace.joints)
    return place_pb2.DIAGONAL_RISING_RIGHT if top.x > foot.x else place_pb2.DIAGONAL_RISING_LEFT


def hinge_message(hinge: Hinge) -> section_pb2.Hinge:
    hysteresis = section_pb2.HYSTERESIS_PEAK_ORIENTED if hinge.peak_oriented else section_pb2.HYSTERESIS_BILINEAR
    message = section_pb2.Hinge(
        hysteresis=hysteresis, **{field: getattr(hinge, name) for name, field in NUMBERS.items()}
    )
    if hinge.side_plate:
        message.ClearField("deterioration")
    return message


def _part(model: Model, place: Place, section: str, joints: tuple[int, int]) -> PartDescription:
    start, end = (place_pb2.Point(x_m=model.joints[index].x, y_m=model.joints[index].y) for index in joints)
    return PartDescription(place=place_message(place), section=section, start=start, end=end)


def _stiffness(properties: Properties) -> section_pb2.ElasticSection:
    elastic = properties.elastic
    return section_pb2.ElasticSection(
        modulus_pa=elastic.modulus, area_m2=elastic.area, inertia_m4=elastic.inertia, depth_m=properties.depth or None
    )


def _member(model: Model, member: Member) -> PartDescription:
    part, (start, end) = _part(model, member.place, member.section, member.joints), member.properties.ends
    part.elastic.CopyFrom(_stiffness(member.properties))
    part.fibres, part.start_pinned, part.end_pinned = member.properties.fibres is not None, start.pinned, end.pinned
    middle = member.properties.span_hinge if member.middle_joint is not None else None
    if splice := member.splice:
        part.splice.section, part.splice.height_m = splice.section, splice.height
        part.upper_elastic.CopyFrom(_stiffness(splice.properties))
        middle = splice.hinges[0] or splice.hinges[1]
    for message, hinge in ((part.start_hinge, start.hinge), (part.end_hinge, end.hinge), (part.middle_hinge, middle)):
        if hinge:
            message.CopyFrom(hinge_message(hinge))
    return part


def _brace(model: Model, brace: Brace) -> PartDescription:
    part = _part(model, brace.place, brace.section, brace.joints)
    part.elastic.modulus_pa, part.elastic.area_m2 = brace.modulus, brace.area
    if brace.strengths:
        part.axial.tension_n, part.axial.compression_n = brace.strengths
        part.axial.residual_ratio, part.axial.ductility = brace.residual_ratio, brace.ductility
        part.axial.residual_shortening_ratio = brace.residual_shortening_ratio
    return part


def _infill(model: Model, infill: Infill) -> PartDescription:
    part = _part(model, infill.place, infill.masonry, infill.diagonals[0])
    part.infill.CopyFrom(InfillPanel.FromString(infill.strut.report))
    return part


def _leaning_loads(model: Model) -> list[float]:
    """What is left of each floor's load once its joints and beams have theirs."""
    left = [0.0, *model.floor_loads]
    for joint in model.joints:
        left[joint.floor] -= joint.load
    for member in model.members:
        start, end = (model.joints[index] for index in member.joints)
        left[end.floor] -= member.load * (end.x - start.x)
    return [rest if rest > 1e-9 * load else 0.0 for rest, load in zip(left[1:], model.floor_loads, strict=True)]


def describe(model: Model, name: str = "") -> FrameDescription:
    return FrameDescription(
        name=name,
        storey_heights_m=model.storey_heights,
        bay_widths_m=model.bay_widths,
        floor_weights_n=[mass * GRAVITY for mass in model.floor_masses],
        floor_gravity_loads_n=model.floor_loads,
        floor_leaning_loads_n=_leaning_loads(model),
        base=frame_pb2.BASE_PINNED if model.pinned_base else frame_pb2.BASE_FIXED,
        material=MATERIALS[model.material],
        parts=[
            *(_member(model, member) for member in model.members if not member.is_wall_arm),
            *(_brace(model, brace) for brace in model.braces),
            *(_infill(model, infill) for infill in model.infills),
        ],
    )


def describe_with_input(model: Model, frame: frame_pb2.Frame) -> FrameDescription:
    """Also the sections, masonry and connections as they were given, which the model does not keep."""
    description, connections = describe(model, frame.name), lay_out(frame).connections
    description.MergeFrom(FrameDescription(sections=frame.sections, masonry=frame.masonry))
    for part in description.parts:
        if part.place.kind == place_pb2.PART_KIND_BEAM:
            part.connection.SetInParent()
            if ruling := connections.get(place_of(part.place)):
                part.connection.CopyFrom(ruling.rule.connection)
    return description
