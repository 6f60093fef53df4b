"""The behaviour factor as tables."""

from google.protobuf.message import Message

from sidesway.report.tables import Sheet, Table
from sidesway.report.units import Units
from sidesway.report.wording import ABSENT, counted, number, optional, short_name, words
from sidesway.v1 import behaviour_factor_pb2 as pb
from sidesway.v1.behaviour_factor_pb2 import BehaviourFactor, BehaviourFactorResult
from sidesway.v1.ida_pb2 import INTENSITY_MEASURE_PGA

_RELATIONS = {
    pb.DUCTILITY_RELATION_NASSAR_KRAWINKLER: "Nassar–Krawinkler",
    pb.DUCTILITY_RELATION_NEWMARK_HALL: "Newmark–Hall",
    pb.DUCTILITY_RELATION_MIRANDA_ROCK: "Miranda, rock",
    pb.DUCTILITY_RELATION_MIRANDA_ALLUVIUM: "Miranda, alluvium",
}
_PARTS = ("Rs", "μ", "Rμ", "R")
_COLUMNS = (
    "overstrength",
    "ductility",
    "ductility_factor",
    "behaviour_factor",
    "first_yield_base_shear_n",
    "yield_base_shear_n",
    "elastic_base_shear_n",
    "yield_displacement_m",
    "ultimate_displacement_m",
)


def route_name(factor: BehaviourFactor) -> str:
    if factor.route == pb.ROUTE_IDA:
        return "IDA"
    return f"Pushover ({_RELATIONS.get(factor.relation) or words(factor, 'relation')})"


def named_factors(result: BehaviourFactorResult) -> list[tuple[str, BehaviourFactor]]:
    """The median record leads the IDA's, since the first failure is only the worst of however many were run."""
    named = [(route_name(factor), factor) for factor in result.factors]
    if result.HasField("median_record"):
        named[-1:] = [("IDA, median record", result.median_record), ("IDA, first failure", result.factors[-1])]
    return named


def cause_name(result: Message) -> str:
    """What ended a route or a record's search, in the pushover's words."""
    return words(result, "cause").replace("member ultimate", "member failure")


def stated_factor(factor: BehaviourFactor) -> str:
    is_bound = factor.cause in (pb.FAILURE_CAUSE_NOT_REACHED, pb.FAILURE_CAUSE_NOT_CONVERGED)
    return "≥ " * is_bound + number(factor.behaviour_factor)


def _parts(factor: BehaviourFactor) -> tuple[str, ...]:
    return *map(number, (factor.overstrength, factor.ductility, factor.ductility_factor)), stated_factor(factor)


def _factors(result: BehaviourFactorResult) -> Table:
    rows = [(name, *_parts(factor), cause_name(factor)) for name, factor in named_factors(result)]
    note = "R = Rs × Rμ, with the overstrength beyond the first hinge Rs = Vy/Vs, and the ductility factor "
    note += "Rμ = Ve/Vy, which follows from the bilinear fit's μ = Δm/Δy."
    for factor in result.factors[:1]:
        if abs((others := factor.behaviour_factor / (factor.overstrength * factor.ductility_factor)) - 1) > 1e-9:
            note += f" R is then multiplied by {number(others)} for redundancy and added damping."
    for factor in result.factors:
        if factor.route == pb.ROUTE_IDA:
            note += f" The first failure is under {factor.record}: its R falls as records are added."
    return Table("Behaviour factor", ("Route", *_PARTS, "Failure"), rows, note)


def _shears(result: BehaviourFactorResult, units: Units) -> Table:
    force, sway = units.force, units.displacement
    rows = [
        (
            name,
            *map(force.cell, (each.first_yield_base_shear_n, each.yield_base_shear_n, each.elastic_base_shear_n)),
            *map(sway.cell, (each.yield_displacement_m, each.ultimate_displacement_m)),
        )
        for name, each in named_factors(result)
    ]
    headings = ("Route", *map(force.heading, ("Vs", "Vy", "Ve")), *map(sway.heading, ("Δy", "Δm")))
    note = "Vs is at the first hinge, Vy and Δy at the corner of the bilinear fit, and Ve and Δm at failure."
    return Table("Base shears and roof sways", headings, rows, note)


def _records(result: BehaviourFactorResult) -> Table:
    rows = [
        (
            entry.record,
            number(optional(entry, "sa_g")),
            *(_parts(entry.factor) if entry.HasField("factor") else [ABSENT] * len(_PARTS)),
            cause_name(entry),
        )
        for entry in result.records
    ]
    spread, note = result.spread, ""
    if spread.HasField("dispersion"):
        note = (
            f"Over {counted(spread.records, 'record')}, R runs from {number(spread.min)} to {number(spread.max)}: "
            f"median {number(spread.median)}, mean {number(spread.mean)}, dispersion {number(spread.dispersion, 2)}."
        )
    by_pga = result.intensity_measure == INTENSITY_MEASURE_PGA
    return Table("Record by record", ("Record", "PGA (g)" if by_pga else "Sa(T1) (g)", *_PARTS, "Failure"), rows, note)


def regression_table(result: BehaviourFactorResult) -> Table:
    outside = "" if result.regression_in_range else " (outside the range of concrete frames that it was fitted to)"
    rows = [
        ("Setback indices", f"S = {number(result.storey_setback_index)}, b = {number(result.bay_setback_index)}"),
        ("R by regression", number(optional(result, "regression_estimate")) + outside),
    ]
    return Table("Regression estimate for concrete moment frames", (), rows)


def behaviour_factor_tables(result: BehaviourFactorResult, units: Units, *, regression: bool = True) -> list[Table]:
    by_record = [_records(result)] if result.records else []
    return [_factors(result), _shears(result, units), *by_record, *[regression_table(result)] * regression]


def behaviour_factor_sheet(result: BehaviourFactorResult) -> Sheet:
    rows = [
        (
            short_name(factor, "route"),
            *(getattr(factor, column) for column in _COLUMNS),
            short_name(factor, "relation") if factor.relation else None,
            short_name(factor, "cause"),
            factor.record or None,
            result.spread.median if factor.route == pb.ROUTE_IDA else None,
        )
        for factor in result.factors
    ]
    return Sheet(("route", *_COLUMNS, "relation", "cause", "record", "median_behaviour_factor"), rows)
