"""The dispersions and rates with model uncertainty, and the parameters that matter most."""

from collections.abc import Sequence
from math import hypot

from sidesway.report.ida_tables import LIMIT_STATES, intensity_name
from sidesway.report.psda_tables import chance, rate
from sidesway.report.tables import Sheet, Table
from sidesway.report.wording import ABSENT, counted, number, optional, short_name
from sidesway.v1.uncertainty_pb2 import LimitStateUncertainty, ParameterEffect, UncertaintyResult

_DISPERSIONS = ("record_dispersion", "model_dispersion", "total_dispersion")
_ESTIMATES = (
    *("median_sa_g", *_DISPERSIONS, "annual_rate", "nominal_median_sa_g", "nominal_annual_rate"),
    "probability_in_50_years",
)
# With fewer models the standard errors are themselves too rough to say that a parameter leads.
_MODELS_TO_RANK = 30


def parameter_name(parameter: ParameterEffect) -> str:
    """`beams.post_peak_rotation` is `Beams: post-peak rotation`."""
    name = parameter.name.replace("post_peak", "post-peak").replace("_", " ").replace(".", ": ")
    return name.replace("deterioration", "energy capacity").capitalize()


def may_be_chance(parameter: ParameterEffect) -> bool:
    return not parameter.HasField("effect_error") or abs(parameter.effect) <= 2 * parameter.effect_error


def leading_parameters(parameters: Sequence[ParameterEffect]) -> list[ParameterEffect]:
    """Those that cannot be told from the first in rank. None if its effect is within two standard errors of zero."""
    first = parameters[0]
    if may_be_chance(first):
        return []
    return [
        each
        for each in parameters
        if abs(first.effect) - abs(each.effect) <= hypot(first.effect_error, each.effect_error)
    ]


def ranking_doubt(result: UncertaintyResult) -> str:
    """Why the order of the parameters cannot be relied on. Empty if its leaders can."""
    if len(result.parameters) < 2:
        return ""
    if len(result.models) < _MODELS_TO_RANK:
        return f"With only {counted(len(result.models), 'model')}, another draw may rank the properties differently."
    return "" if leading_parameters(result.parameters) else "No one property stands out from chance."


def ranking_title(result: UncertaintyResult) -> str:
    return "Effects (order uncertain)" if ranking_doubt(result) else "What matters most"


def with_error(state: LimitStateUncertainty, field: str) -> str:
    if not state.HasField(field):  # type: ignore[arg-type]
        return ABSENT
    value, error = getattr(state, field).value, getattr(state, field).standard_error
    if field.endswith("annual_rate"):
        return f"{rate(value)} ± {100 * error / value:.0f} %"
    if field.startswith("probability"):
        return f"{chance(value)} ± {chance(error)}"
    return f"{value:.3f} ± {error:.3f}" if field in _DISPERSIONS else f"{number(value)} ± {number(error, 2)}"


def uncertainty_tables(result: UncertaintyResult) -> list[Table]:
    def rows(*fields: str) -> list[tuple[str, ...]]:
        return [
            (LIMIT_STATES[state.limit_state], *(with_error(state, field) for field in fields))
            for state in result.limit_states
        ]

    fallen = f" Gravity alone brings down {result.fallen_models} of the models." if result.fallen_models else ""
    tables = [
        Table(
            f"Capacities in {intensity_name(result)}, with model uncertainty",
            ("Limit state", "Median as given (g)", "Median (g)", "Record dispersion", "Model dispersion", "Total"),
            rows("nominal_median_sa_g", "median_sa_g", *_DISPERSIONS),
            f"From {counted(len(result.models), 'drawn model')}, {counted(len(result.records), 'record')} and "
            f"{counted(result.runs, 'run')}.{fallen} Each ± is one standard error. The medians are those of "
            "lognormal fits, and the record dispersion is that within a drawn model.",
        )
    ]
    if any(state.HasField("nominal_annual_rate") for state in result.limit_states):
        headings = "Limit state", "Annual rate as given", "With model uncertainty", "In 50 years, with it (%)"
        risks = rows("nominal_annual_rate", "annual_rate", "probability_in_50_years")
        tables.append(Table("Risk with and without model uncertainty", headings, risks))
    effects = [
        (
            parameter_name(each),
            f"{each.dispersion:.2f}",
            f"{each.effect:+z.3f}" + (f" ± {each.effect_error:.3f}" if each.HasField("effect_error") else ""),
            f"{100 * each.share:.0f}",
        )
        for each in result.parameters
    ]
    note = (
        "The effect is the change in the logarithm of the collapse capacity when the parameter rises by its "
        "dispersion. An effect within twice its standard error may be chance, and so may its share."
    )
    note = f"{ranking_doubt(result)} {note}".strip() if effects else "No parameter was varied."
    headings = "Parameter", "Dispersion", "Effect", "Share (%)"
    return [*tables, Table(ranking_title(result), headings, effects, note)]


def uncertainty_sheet(result: UncertaintyResult) -> Sheet:
    def cells(state: LimitStateUncertainty, part: str) -> list[float | None]:
        known = {field.name: value for field, value in state.ListFields()}
        return [getattr(known[field], part) if field in known else None for field in _ESTIMATES]

    return Sheet(
        ("limit_state", *_ESTIMATES, *(f"{field}_error" for field in _ESTIMATES), "models", "fallen_models"),
        [
            (
                short_name(state, "limit_state"),
                *cells(state, "value"),
                *cells(state, "standard_error"),
                len(result.models),
                result.fallen_models,
            )
            for state in result.limit_states
        ],
    )


def effects_sheet(result: UncertaintyResult) -> Sheet:
    return Sheet(
        ("parameter", "dispersion", "effect", "effect_error", "share"),
        [
            (each.name, each.dispersion, each.effect, optional(each, "effect_error"), each.share)
            for each in result.parameters
        ],
    )
