"""The forces in a frame's members, each beside its strength."""

from collections.abc import Sequence

from sidesway.report.tables import Sheet, Table
from sidesway.report.units import Unit, Units
from sidesway.report.wording import ABSENT, diagonal_words, optional, place_name, short_name, words
from sidesway.v1.forces_pb2 import MemberForces
from sidesway.v1.place_pb2 import PART_KIND_BRACE

# Each demand's heading and field, and the field of its limit.
_AXIAL = (("Compression", "compression_n", "compression_strength_n"), ("Tension", "tension_n", "tension_strength_n"))
_SHEAR = ("Shear", "shear_n", "shear_strength_n")
_MOMENT = ("Moment", "moment_n_m", "moment_strength_n_m")
_STRETCH = (
    ("Shortening", "shortening_m", "buckling_shortening_m"),
    ("Elongation", "elongation_m", "yield_elongation_m"),
)
_Column = tuple[tuple[str, str, str], Unit]


def _cell(member: MemberForces, demand: str, limit: str, unit: Unit) -> str:
    value, most = optional(member, demand), optional(member, limit)
    if value is None:
        return ABSENT
    # What is left of a force that should be nothing is rounding.
    shown = unit.cell(value if unit.of(value) >= 0.005 else 0.0)
    return f"{shown} / {unit.cell(most)}" if most else shown


def _name(member: MemberForces) -> str:
    return place_name(member.place) + diagonal_words(member)


def _table(title: str, members: Sequence[MemberForces], columns: Sequence[_Column], note: str) -> Table:
    headings = ("Part", "Section", *(unit.heading(name) for (name, _, _), unit in columns))
    rows = [
        (_name(member), member.section, *(_cell(member, demand, limit, unit) for (_, demand, limit), unit in columns))
        for member in members
    ]
    return Table(title, headings, rows, note)


def forces_tables(forces: Sequence[MemberForces], when: str, units: Units) -> list[Table]:
    """`when` ends the titles, as in "under gravity"."""
    axial = [(check, units.force) for check in _AXIAL]
    members = _table(
        f"Member forces {when}",
        [member for member in forces if member.place.kind != PART_KIND_BRACE],
        [*axial, (_SHEAR, units.force), (_MOMENT, units.moment)],
        "Each force is followed by its strength, where that is known. Hardening lets a moment pass its yield value. "
        "A rigid floor carries the axial force of its beams.",
    )
    braces = _table(
        f"Brace forces {when}",
        [member for member in forces if member.place.kind == PART_KIND_BRACE],
        [*axial, *((check, units.displacement) for check in _STRETCH)],
        "Each value is followed by that at which the brace buckles or yields.",
    )
    return [table for table in (members, braces) if table.rows]


def nearest_strength(forces: Sequence[MemberForces], when: str, units: Units) -> list[Table]:
    """For each kind of part and of force, the member that is nearest to its strength; if any has one."""
    checks = [(check, units.force) for check in (*_AXIAL, _SHEAR)]
    checks += [(_MOMENT, units.moment), *((check, units.displacement) for check in _STRETCH)]
    rows = []
    for kind in sorted({member.place.kind for member in forces}):
        for (name, demand, limit), unit in checks:
            rated = [m for m in forces if m.place.kind == kind and m.HasField(demand) and getattr(m, limit)]  # type: ignore[arg-type]
            ratios = [getattr(member, demand) / getattr(member, limit) for member in rated]
            if ratios and max(ratios) >= 0.005:
                worst = rated[ratios.index(max(ratios))]
                values = unit.text(getattr(worst, demand)), unit.text(getattr(worst, limit)), f"{max(ratios):.2f}"
                rows.append((f"{words(worst.place, 'kind').capitalize()} {name.lower()}", _name(worst), *values))
    note = "A moment's limit is its yield value, which hardening lets it pass; a brace's is where it buckles or yields."
    headings = "Force", "Where", "Demand", "Limit", "Ratio"
    return [Table(f"The members nearest their strength {when}", headings, rows, note)] if rows else []


def forces_sheet(forces: Sequence[MemberForces]) -> Sheet:
    fields = [field for check in (*_AXIAL, _SHEAR, _MOMENT, *_STRETCH) for field in check[1:]]
    rows = [
        (
            short_name(member.place, "kind"),
            member.place.storey,
            member.place.line or None,
            member.place.bay or None,
            short_name(member, "diagonal") if member.diagonal else None,
            member.section,
            *(optional(member, field) for field in fields),
        )
        for member in forces
    ]
    return Sheet(("kind", "storey", "line", "bay", "diagonal", "section", *fields), rows)


def with_forces(
    tables: Sequence[Table], sheet: Sheet, forces: Sequence[MemberForces], when: str, units: Units, *, every: bool
) -> tuple[list[Table], Sheet]:
    """A result's tables and sheet, with the members nearest their strength; or with `every` member, in both."""
    if every:
        return [*tables, *forces_tables(forces, when, units)], forces_sheet(forces)
    return [*tables, *nearest_strength(forces, when, units)], sheet
