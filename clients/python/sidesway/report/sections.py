"""What a frame is made of, in the words of a drawing's schedule."""

from collections import Counter
from dataclasses import dataclass

from sidesway.report.tables import Table
from sidesway.report.units import Units
from sidesway.report.wording import ABSENT, spans, storey_names
from sidesway.v1 import place_pb2
from sidesway.v1.concrete_pb2 import Bars, ConcreteSection
from sidesway.v1.description_pb2 import FrameDescription, PartDescription
from sidesway.v1.steel_pb2 import BENDING_AXIS_WEAK, SteelSection

_KINDS = {
    place_pb2.PART_KIND_COLUMN: ("C", "Column"),
    place_pb2.PART_KIND_BEAM: ("B", "Beam"),
    place_pb2.PART_KIND_WALL: ("W", "Wall"),
    place_pb2.PART_KIND_BRACE: ("D", "Brace"),
    place_pb2.PART_KIND_INFILL: ("M", "Infill"),
}
_CONNECTIONS = {"reduced_beam_section": "reduced beam sections", "side_plate": "side plates"}
_USUAL_CONNECTIONS = {"steel": "welded", "concrete": "monolithic"}


@dataclass(frozen=True)
class Scheduled:
    """One section in one kind of part. `mark` is its label on the elevation, such as C1."""

    mark: str
    kind: place_pb2.PartKind.ValueType
    name: str
    parts: list[PartDescription]


def schedule(frame: FrameDescription) -> list[Scheduled]:
    uses: dict[tuple[place_pb2.PartKind.ValueType, str], list[PartDescription]] = {}
    for part in sorted(frame.parts, key=lambda part: (part.place.kind, part.place.storey)):
        for name in dict.fromkeys([part.section, *[part.splice.section] * part.HasField("splice")]):
            uses.setdefault((part.place.kind, name), []).append(part)
    counts: Counter[int] = Counter()
    entries = []
    for (kind, name), parts in uses.items():
        counts[kind] += 1
        entries.append(Scheduled(f"{_KINDS[kind][0]}{counts[kind]}", kind, name, parts))
    return entries


def _sizes(units: Units, *sizes: float) -> str:
    return " × ".join(_size(units, size) for size in sizes) + f" {units.displacement.label}"


def _size(units: Units, size: float) -> str:
    return f"{float(f'{units.displacement.of(size):.3g}'):g}"


def _stress(units: Units, stress: float) -> str:
    return f"{float(f'{units.stress.of(stress):.3g}'):g} {units.stress.label}"


def _steel(steel: SteelSection, units: Units) -> tuple[str, str]:
    form = steel.shape
    if steel.HasField("welded_i"):
        plates = steel.welded_i
        form = f"Welded I, {_sizes(units, plates.depth_m, plates.flange_width_m)}"
        form += f", flanges {_size(units, plates.flange_thickness_m)}, web {_size(units, plates.web_thickness_m)}"
    elif steel.HasField("box"):
        box = steel.box
        form = f"Box, {_sizes(units, box.depth_m, box.width_m or box.depth_m, box.thickness_m)}"
    form += ", weak axis" * (steel.axis == BENDING_AXIS_WEAK)
    form += f", doubler {_sizes(units, steel.doubler_thickness_m)}" * bool(steel.doubler_thickness_m)
    strengths = {"Fy": steel.yield_strength_pa, "expected Fy": steel.expected_strength_pa}
    said = [steel.grade, *(f"{name} {_stress(units, value)}" for name, value in strengths.items() if value)]
    return form, ", ".join(filter(None, said))


def _concrete(section: ConcreteSection, units: Units) -> tuple[str, str]:
    def bars(group: Bars) -> str:
        sizes = [(group.count, group.diameter_m), *((more.count, more.diameter_m) for more in group.plus)]
        return " + ".join(f"{count} Ø{_size(units, diameter)}" for count, diameter in sizes)

    groups = {"": section.bars, " top": section.top_bars, " bottom": section.bottom_bars, " side": section.side_bars}
    said = [_sizes(units, section.width_m, section.depth_m)]
    said += [bars(group) + where for where, group in groups.items() if group.count]
    ties = f"ties Ø{_size(units, section.ties.diameter_m)} at {_size(units, section.ties.spacing_m)}"
    said.append(ties if section.HasField("ties") else "no ties")
    return ", ".join(said), f"f′c {_stress(units, section.strength_pa)}, fy {_stress(units, section.bar_strength_pa)}"


def specification(frame: FrameDescription, entry: Scheduled, units: Units) -> tuple[str, str]:
    """Its form and its material. Where the result has no more than its stiffness, that is given."""
    if entry.kind == place_pb2.PART_KIND_INFILL:
        if entry.name not in frame.masonry:
            return "Masonry", ABSENT
        masonry = frame.masonry[entry.name]
        return f"Masonry, {_sizes(units, masonry.thickness_m)} thick", f"f′m {_stress(units, masonry.strength_pa)}"
    if (section := frame.sections.get(entry.name)) and section.HasField("steel"):
        return _steel(section.steel, units)
    if section and section.HasField("concrete"):
        return _concrete(section.concrete, units)
    first = entry.parts[0]
    elastic = first.elastic if first.section == entry.name else first.upper_elastic
    inertia = f", I {units.inertia.text(elastic.inertia_m4)}" * bool(elastic.inertia_m4)
    return f"A {units.area.text(elastic.area_m2)}{inertia}", f"E {units.stress.text(elastic.modulus_pa)}"


def _connection(frame: FrameDescription, beam: PartDescription) -> str:
    if beam.start_pinned and beam.end_pinned:
        return "pinned"
    usual = _USUAL_CONNECTIONS.get(frame.sections[beam.section].WhichOneof("kind") or "", "moment-resisting")
    if beam.start_pinned or beam.end_pinned:
        return f"{usual} with the {'left' if beam.start_pinned else 'right'} end pinned"
    return _CONNECTIONS.get(beam.connection.WhichOneof("kind") or "", usual)


def connections(frame: FrameDescription) -> str:
    """A sentence on how the beams meet their columns. Empty for a result that does not say."""
    beams = [part for part in frame.parts if part.HasField("connection")]
    kinds: dict[str, list[place_pb2.Place]] = {}
    for beam in beams:
        kinds.setdefault(_connection(frame, beam), []).append(beam.place)

    def located(kind: str) -> str:
        bays, storeys = {place.bay for place in kinds[kind]}, {place.storey for place in kinds[kind]}
        in_bays = [beam.place for beam in beams if beam.place.bay in bays]
        in_storeys = [beam.place for beam in beams if beam.place.storey in storeys]
        of_bays = f"{'bay' if len(bays) == 1 else 'bays'} {spans(bays)}"
        if len(in_bays) == len(kinds[kind]):
            return f"{kind} in {of_bays}"
        if len(in_storeys) == len(kinds[kind]):
            return f"{kind} in {storey_names(storeys)}"
        is_block = sum(place.storey in storeys for place in in_bays) == len(kinds[kind])
        return f"{kind} in {'' if is_block else 'parts of '}{of_bays} of {storey_names(storeys)}"

    return f"Beam connections: {'; '.join(map(located, kinds) if len(kinds) > 1 else kinds)}." if kinds else ""


def sections_table(frame: FrameDescription, units: Units) -> Table:
    """The elevation knows a section by its mark, and warnings know it by its name, so both are given."""
    rows = [
        (
            f"{_KINDS[entry.kind][1]} {entry.mark}",
            entry.name,
            spans(part.place.storey for part in entry.parts),
            *specification(frame, entry, units),
        )
        for entry in schedule(frame)
    ]
    return Table("Sections", ("Member", "Name", "Storeys", "Section", "Material"), rows, connections(frame))
