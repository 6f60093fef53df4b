"""The modes of a frame, and its parts as they were understood."""

from collections.abc import Iterable, Sequence

from sidesway.report.tables import Sheet, Table
from sidesway.report.units import PERCENT, Units
from sidesway.report.wording import ABSENT, number, optional, spans, words
from sidesway.v1.description_pb2 import FrameDescription, PartDescription
from sidesway.v1.modes_pb2 import AnalyzeModesResponse
from sidesway.v1.place_pb2 import Place
from sidesway.v1.section_pb2 import AxialStrength, ElasticSection, Hinge

Placed = tuple[Place, tuple[str, ...]]


def modes_tables(response: AnalyzeModesResponse, digits: int = 4) -> list[Table]:
    rows, total = [], 0.0
    for mode in response.modes:
        total += mode.mass_ratio
        shares = f"{100 * mode.mass_ratio:.1f}", f"{100 * total:.1f}"
        rows.append((str(mode.number), number(mode.period_s, digits), f"{mode.participation_factor:z.3f}", *shares))
    headings = "Mode", "Period (s)", "Participation", PERCENT.heading("Mass"), PERCENT.heading("Mass so far")
    return [Table("Modes under gravity load", headings, rows)]


def modes_sheet(response: AnalyzeModesResponse) -> Sheet:
    return Sheet(
        ("mode", "period_s", "participation_factor", "mass_ratio"),
        [(mode.number, mode.period_s, mode.participation_factor, mode.mass_ratio) for mode in response.modes],
    )


def storeys_table(frame: FrameDescription, units: Units) -> Table:
    storeys = zip(frame.storey_heights_m, frame.floor_weights_n, frame.floor_gravity_loads_n, strict=True)
    return Table(
        "Storeys",
        ("Storey", units.length.heading("Height"), *map(units.force.heading, ("Seismic weight", "Gravity load"))),
        [
            (str(storey), units.length.cell(height), units.force.cell(weight), units.force.cell(load))
            for storey, (height, weight, load) in enumerate(storeys, 1)
        ],
    )


def parts_tables(frame: FrameDescription, units: Units) -> list[Table]:
    tables = _members(frame, units), _hinges(frame, units), _braces(frame, units), _panels(frame, units)
    return [table for table in tables if table.rows]


def _members(frame: FrameDescription, units: Units) -> Table:
    def described(part: PartDescription, name: str, elastic: ElasticSection) -> Placed:
        sizes = units.area.cell(elastic.area_m2), units.inertia.cell(elastic.inertia_m4 or None)
        return part.place, (name, units.stress.cell(elastic.modulus_pa), *sizes, _model(part))

    cells = [described(part, part.section, part.elastic) for part in frame.parts if not part.HasField("infill")]
    cells += [
        described(part, f"{part.splice.section}, from {units.length.text(part.splice.height_m)} up", part.upper_elastic)
        for part in frame.parts
        if part.HasField("splice")
    ]
    headings = "Section", units.stress.heading("E"), units.area.heading("A"), units.inertia.heading("I"), "Model"
    return _grouped("Members", headings, cells)


def _model(part: PartDescription) -> str:
    if part.fibres:
        return "fibres"
    if part.start_pinned and part.end_pinned:
        return "pinned"
    if part.start_pinned or part.end_pinned:
        return f"pinned on the {'left' if part.start_pinned else 'right'}"
    if part.HasField("start_hinge") or part.HasField("end_hinge"):
        return "hinges"
    return "axial" if part.HasField("axial") else "elastic"


def _hinges(frame: FrameDescription, units: Units) -> Table:
    def described(hinge: Hinge) -> tuple[str, ...]:
        moments = hinge.yield_moment_n_m, hinge.hogging_yield_moment_n_m or hinge.yield_moment_n_m
        fields = "peak_ratio", "plastic_rotation_rad", "post_peak_rotation_rad", "ultimate_rotation_rad"
        rest = [number(optional(hinge, field)) for field in (*fields, "residual_ratio", "deterioration")]
        return " / ".join(dict.fromkeys(map(units.moment.cell, moments))), *rest

    cells = [
        (part.place, described(hinge))
        for part in frame.parts
        for hinge in (part.start_hinge, part.middle_hinge, part.end_hinge)
        if hinge.yield_moment_n_m
    ]
    note = (
        "My: yield moment (sagging / hogging where they differ). Mc, Mr: peak and residual moments. "
        "θp, θpc, θu: plastic, post-peak and ultimate rotations, and Λ: deterioration, all in radians."
    )
    return _grouped("Hinges", (units.moment.heading("My"), "Mc/My", "θp", "θpc", "θu", "Mr/My", "Λ"), cells, note)


def _braces(frame: FrameDescription, units: Units) -> Table:
    def described(axial: AxialStrength) -> tuple[str, ...]:
        residual = axial.compression_n * (axial.residual_ratio or 1)
        return tuple(map(units.force.cell, (axial.tension_n, axial.compression_n, residual)))

    cells = [(part.place, described(part.axial)) for part in frame.parts if part.HasField("axial")]
    headings = [units.force.heading(name) for name in ("Tension", "Compression", "After buckling")]
    return _grouped("Strength of braces", headings, cells)


def _panels(frame: FrameDescription, units: Units) -> Table:
    cells = [
        (
            part.place,
            (
                units.displacement.cell(part.infill.strut_width_m),
                units.stiffness.cell(part.infill.stiffness_n_per_m),
                units.force.cell(part.infill.strength_n),
                words(part.infill, "governed_by"),
                words(part.infill, "failure_mode").replace("crushing ", "crushing, with ")
                if part.infill.failure_mode
                else ABSENT,
            ),
        )
        for part in frame.parts
        if part.HasField("infill")
    ]
    headings = units.displacement.heading("Strut width"), units.stiffness.heading("Stiffness")
    note = "Stiffness and strength are horizontal. The failure mode, by Liauw and Kwan, does not change the strut."
    return _grouped("Masonry panels", (*headings, units.force.heading("Strength"), "Set by", "Failure"), cells, note)


def _grouped(title: str, headings: Sequence[str], parts: Iterable[Placed], note: str = "") -> Table:
    """One row for the parts that are alike, in as many storeys as have them in the same places."""
    across: dict[tuple[str, tuple[str, ...], int], set[int]] = {}
    for place, cells in sorted(parts, key=lambda part: (part[0].kind, part[0].storey)):
        across.setdefault((words(place, "kind"), cells, place.storey), set()).add(place.line or place.bay)
    storeys: dict[tuple[str, tuple[str, ...], str], list[int]] = {}
    for (kind, cells, storey), positions in across.items():
        storeys.setdefault((kind, cells, spans(positions)), []).append(storey)
    rows = [(kind, spans(numbers), where, *cells) for (kind, cells, where), numbers in storeys.items()]
    return Table(title, ("Part", "Storeys", "Lines or bays", *headings), rows, note)
