"""Storey stiffness, strength and irregularity as tables."""

from collections.abc import Sequence

from google.protobuf.message import Message

from sidesway.report.tables import Sheet, Table
from sidesway.report.units import SI, Units
from sidesway.report.wording import ABSENT, number, optional, short_name, words
from sidesway.v1 import stiffness_pb2 as pb
from sidesway.v1.stiffness_pb2 import ComputeStoreyStiffnessResponse, IrregularityCheck, MethodStiffness

FAILING = (pb.REGULARITY_IRREGULAR, pb.REGULARITY_EXTREME)
_VERDICTS = {pb.REGULARITY_REGULAR: "no", pb.REGULARITY_IRREGULAR: "yes", pb.REGULARITY_EXTREME: "extremely"}
_MARKS = {pb.REGULARITY_REGULAR: "", pb.REGULARITY_IRREGULAR: "*", pb.REGULARITY_EXTREME: "**"}
_UNCONFIRMED = "These limits are not confirmed against the standard."
_RATIOS = {
    "ratio_to_above": "Ratio to above",
    "ratio_to_mean_above": "To mean of three above",
    "ratio_to_below": "Ratio to below",
    "ratio_to_mean_below": "To mean of three below",
}


def chosen_method(response: ComputeStoreyStiffnessResponse) -> MethodStiffness:
    return next(entry for entry in response.methods if entry.method == response.method)


def _ratio(message: Message, field: str) -> str:
    ratio = optional(message, field)
    return ABSENT if ratio is None else f"{ratio:.3f}"


def _check_columns(name: str, checks: Sequence[IrregularityCheck]) -> list[list[str]]:
    """The ratios that the code uses, then its verdict; each column under its heading."""
    every = ([heading, *(_ratio(check, field) for check in checks)] for field, heading in _RATIOS.items())
    ratios = [column for column in every if set(column[1:]) != {ABSENT}]
    if len(ratios) > 1:
        ratios.append(["Governing", *(_ratio(check, "governing_ratio") for check in checks)])
    verdicts = [name, *(_VERDICTS.get(check.verdict, "not known") for check in checks)]
    limits = ["Limit", *(f"{check.limit:g}" if check.HasField("limit") else ABSENT for check in checks)]
    return [*(column for column in (*ratios, limits) if set(column[1:]) != {ABSENT}), verdicts]


def _by_storey(title: str, columns: Sequence[Sequence[str]], note: str = "") -> Table:
    """From columns that start with their headings."""
    headings, *rows = zip(["Storey", *map(str, range(1, len(columns[0])))], *columns, strict=True)
    return Table(title, headings, rows, note)


def _stiffness(response: ComputeStoreyStiffnessResponse, units: Units) -> Table:
    chosen, storeys = chosen_method(response), response.storeys
    columns = [
        [
            units.stiffness.heading("Stiffness"),
            *(units.stiffness.cell(optional(s, "stiffness_n_per_m")) for s in storeys),
        ],
        *_check_columns("Soft", [storey.soft for storey in storeys]),
    ]
    if chosen.method != pb.STIFFNESS_METHOD_SEISMIC_LOAD:
        columns.insert(1, ["Error", *(_error(storey) for storey in chosen.storeys)])
    if any(storey.methods_disagree for storey in storeys):
        columns.append(["Methods that differ", *(_dissent(storey, response.methods) for storey in storeys)])
    note = f"The beam-to-column stiffness ratio at mid-height is {number(response.beam_to_column_ratio, 2)}."
    return _by_storey(f"Stiffness by {short_name(response, 'method')}", columns, f"{note} {chosen.caution}".strip())


def _dissent(storey: pb.StoreyRegularity, entries: Sequence[MethodStiffness]) -> str:
    dissenting = sorted((e for e in entries if e.method in storey.dissenting_methods), key=lambda e: e.poor_judge)
    names = [short_name(entry, "method") for entry in dissenting]
    return ", ".join(names) if len(names) < 3 else f"{names[0]} and {len(names) - 1} more"


def _error(storey: pb.StoreyStiffness) -> str:
    return f"{round(100 * storey.error_ratio):+d} %" if storey.HasField("error_ratio") else ABSENT


def _side_by_side(title: str, entries: Sequence[MethodStiffness], units: Units) -> list[Table]:
    """Their stiffnesses; and for hand methods, their errors."""
    covered = [entry for entry in entries if entry.storeys]
    if not covered:
        return []

    def cell(storey: pb.StoreyStiffness) -> str:
        return units.stiffness.cell(optional(storey, "stiffness_n_per_m")) + _MARKS.get(storey.soft.verdict, "?")

    columns = [[short_name(entry, "method"), *map(cell, entry.storeys)] for entry in covered]
    tables = [_by_storey(units.stiffness.heading(title), columns, "* soft, ** extremely soft, ? no verdict.")]
    if not covered[0].exact:
        errors = [[short_name(entry, "method"), *map(_error, entry.storeys)] for entry in covered]
        tables.append(_by_storey("Their errors against seismic_load", errors))
    return tables


def _all_methods(response: ComputeStoreyStiffnessResponse, units: Units) -> list[Table]:
    remarks = [
        (short_name(entry, "method"), f"Left out. {entry.not_covered}")
        if entry.not_covered
        else (short_name(entry, "method"), "Unreliable for finding a soft storey. " * entry.poor_judge + entry.caution)
        for entry in response.methods
        if entry.not_covered or entry.caution
    ]
    return [
        *_side_by_side(
            "Storey stiffness by exact methods", [entry for entry in response.methods if entry.exact], units
        ),
        *_side_by_side(
            "Storey stiffness by hand methods", [entry for entry in response.methods if not entry.exact], units
        ),
        Table("About the methods", (), remarks),
    ]


def _formulas(entries: Sequence[MethodStiffness]) -> list[Table]:
    rows = [(short_name(entry, "method"), entry.formula) for entry in entries if entry.formula and entry.storeys]
    note = (
        "c is EI/h of a column, b is EI/L of a beam, and V and h are the storey's shear and height. Each brace adds "
        "EA cos²α/L, and each masonry panel its initial stiffness."
    )
    return [Table("Hand formulas", (), rows, note)] if rows else []


def _strength(response: ComputeStoreyStiffnessResponse, units: Units) -> list[Table]:
    strengths = [storey.strength for storey in response.storeys]
    if not any(strength.HasField("strength_n") for strength in strengths):
        return []

    def forces(name: str, field: str) -> list[str]:
        return [units.force.heading(name), *(units.force.cell(optional(strength, field)) for strength in strengths)]

    index = [
        forces("Column mechanism", "column_mechanism_n"),
        forces("Beam index", "beam_mechanism_n"),
        ["Hinges in", *(words(strength, "mechanism") if strength.mechanism else ABSENT for strength in strengths)],
        forces("Compared", "compared_strength_n"),
        *_check_columns("Weak", [storey.weak for storey in response.storeys]),
    ]
    note = (
        "The beam index gives each storey half of the beams above and below it. It is not a strength: a storey can "
        "carry more. The lesser of the two is compared, with roof beams at half like the others."
    )
    tables = [_by_storey("Strength index", index, note)]
    if any(storey.weak_columns.HasField("governing_ratio") for storey in response.storeys):
        alone = _check_columns("Weak", [storey.weak_columns for storey in response.storeys])
        caution = "A second check, as if the beams never yielded. It matters only where the storey may sway alone."
        tables.append(_by_storey("Column mechanism alone", [index[0], *alone], caution))
    return tables


def _mass_and_width(response: ComputeStoreyStiffnessResponse, units: Units) -> Table:
    storeys = response.storeys
    columns = [[units.force.heading("Weight"), *map(units.force.cell, response.frame.floor_weights_n)]]
    if storeys[0].HasField("mass"):
        columns += _check_columns("Irregular", [storey.mass for storey in storeys])
    columns.append([units.length.heading("Width"), *(units.length.cell(storey.width_m) for storey in storeys)])
    return _by_storey("Mass and width", columns + _check_columns("Irregular", [storey.setback for storey in storeys]))


def stiffness_tables(
    response: ComputeStoreyStiffnessResponse, units: Units = SI, *, all_methods: bool = True
) -> list[Table]:
    methods = method_tables(response, units) if all_methods else _formulas([chosen_method(response)])
    return [*methods, *regularity_tables(response, units)]


def method_tables(response: ComputeStoreyStiffnessResponse, units: Units) -> list[Table]:
    return [*_all_methods(response, units), *_formulas(response.methods)]


def regularity_tables(response: ComputeStoreyStiffnessResponse, units: Units) -> list[Table]:
    """The evidence by the chosen method, and last the verdicts."""
    topics = ("Stiffness", "Strength", "Mass", "Setback", "Methods")
    verdicts = list(zip(topics, response.findings, strict=False))
    if response.HasField("waiver"):
        verdicts.append(("Waiver", response.waiver.description))
    return [
        _stiffness(response, units),
        *_strength(response, units),
        _mass_and_width(response, units),
        Table(f"Verdicts under {response.code_name}", (), verdicts, _UNCONFIRMED * response.code_unconfirmed),
    ]


def stiffness_sheet(response: ComputeStoreyStiffnessResponse, *, all_methods: bool = True) -> Sheet:
    """`soft` is before any waiver, and empty where there is no verdict."""
    rows = [
        (
            short_name(entry, "method"),
            storey.storey,
            optional(storey, "stiffness_n_per_m"),
            storey.soft.verdict in FAILING if storey.soft.verdict else None,
        )
        for entry in (response.methods if all_methods else [chosen_method(response)])
        for storey in entry.storeys
    ]
    return Sheet(("method", "storey", "stiffness_n_per_m", "soft"), rows)
