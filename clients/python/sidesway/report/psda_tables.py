"""Fragilities, annual rates and the FEMA P695 verdict."""

from math import expm1

from sidesway.report.ida_tables import LIMIT_STATES
from sidesway.report.tables import Sheet, Table
from sidesway.report.wording import ABSENT, counted, number, optional, short_name
from sidesway.v1 import ida_pb2, psda_pb2
from sidesway.v1.psda_pb2 import LimitStateRisk, P695Verdict, RunPsdaResponse

_OUTCOMES = {
    psda_pb2.P695_OUTCOME_FAILS_AT_MEMBER_FAILURE: "Fails at member failure",
    psda_pb2.P695_OUTCOME_NOT_PROVEN: "Not proven",
}
_UNMODELLED = {
    ida_pb2.UNMODELLED_FAILURE_SHEAR: "shear",
    ida_pb2.UNMODELLED_FAILURE_BUCKLING: "buckling",
    ida_pb2.UNMODELLED_FAILURE_TENSION: "yielding in tension",
}


def psda_tables(response: RunPsdaResponse) -> list[Table]:
    states = response.limit_states
    summary = Table(
        "Fragility and risk",
        ("Limit state", "Fitted median (g)", "Dispersion", "Annual rate", "Return (years)", "In 50 years (%)"),
        [
            (
                LIMIT_STATES[risk.limit_state],
                number(optional(risk, "median_sa_g")),
                number(optional(risk, "dispersion")),
                bound(risk, "≤ ") + rate(optional(risk, "annual_rate")),
                bound(risk, "≥ ") + years(optional(risk, "return_period_years")),
                bound(risk, "≤ ") + chance(optional(risk, "probability_in_50_years")),
            )
            for risk in states
        ],
        f"From {counted(response.records, 'record')}. The median and dispersion are those of a lognormal fit; "
        "the rate uses the capacities themselves.",
    )
    estimates = Table(
        "Other estimates of the annual rate",
        ("Limit state", f"{100 * response.confidence:g} % interval", "Lognormal fit", "Closed form", "Not reached"),
        [
            (
                LIMIT_STATES[risk.limit_state],
                f"{rate(risk.annual_rate_interval.low)} to {rate(risk.annual_rate_interval.high)}"
                if risk.HasField("annual_rate_interval")
                else ABSENT,
                rate(optional(risk, "annual_rate_lognormal")),
                rate(optional(risk, "annual_rate_closed_form")),
                str(risk.censored),
            )
            for risk in states
        ],
        "The interval comes from resampling the records; it leaves out doubt about the model and the hazard.",
    )
    return [summary, estimates, *([p695_table(response.p695)] if response.HasField("p695") else [])]


def risk_table(response: RunPsdaResponse) -> Table:
    """The report's: each figure to two digits, beside its interval."""
    rows = [
        (LIMIT_STATES[risk.limit_state], chance_with_interval(risk), return_period_with_interval(risk))
        for risk in response.limit_states
    ]
    note = (
        f"In brackets: the {100 * response.confidence:g} % interval from resampling the "
        f"{counted(response.records, 'record')}. It leaves out doubt about the model and the hazard."
    )
    return Table("", ("Limit state", "Chance of reaching it in 50 years (%)", "Return period (years)"), rows, note)


def estimates_table(response: RunPsdaResponse) -> Table:
    rows = [
        (
            LIMIT_STATES[risk.limit_state],
            *(number(optional(risk, field), digits) for field, digits in (("median_sa_g", 3), ("dispersion", 2))),
            bound(risk, "≤ ") + rate(optional(risk, "annual_rate"), 2),
            *(rate(optional(risk, field), 2) for field in ("annual_rate_lognormal", "annual_rate_closed_form")),
        )
        for risk in response.limit_states
    ]
    headings = "Limit state", "Centre of fit (g)", "Dispersion", "Annual rate", "By the fit", "By closed form"
    note = "The annual rate uses the records' own capacities. The fit is lognormal, and is the smooth fragility curve."
    return Table("Fitted fragilities, and the annual rates that they give", headings, rows, note)


def chance_interval(risk: LimitStateRisk) -> str:
    """In per cent in 50 years. Empty if there is none."""
    if not risk.HasField("annual_rate_interval"):
        return ""
    return " to ".join(
        chance(-expm1(-50 * end)) for end in (risk.annual_rate_interval.low, risk.annual_rate_interval.high)
    )


def chance_with_interval(risk: LimitStateRisk) -> str:
    interval = chance_interval(risk)
    return bound(risk, "≤ ") + chance(optional(risk, "probability_in_50_years")) + f" ({interval})" * bool(interval)


def return_period_with_interval(risk: LimitStateRisk) -> str:
    said, interval = bound(risk, "≥ ") + years(optional(risk, "return_period_years"), 2), risk.annual_rate_interval
    return f"{said} ({years(1 / interval.high, 2)} to {years(1 / interval.low, 2)})" if interval.low else said


def psda_sheet(response: RunPsdaResponse) -> Sheet:
    fields = (
        *("median_sa_g", "dispersion", "annual_rate", "annual_rate_lognormal", "annual_rate_closed_form"),
        *("annual_rate_lower_bound", "annual_rate_upper_bound", "return_period_years", "probability_in_50_years"),
    )
    interval = "annual_rate_interval"
    return Sheet(
        ("limit_state", *fields, f"{interval}_low", f"{interval}_high", "drift_ratio", "censored"),
        [
            (
                short_name(risk, "limit_state"),
                *(optional(risk, field) for field in fields),
                risk.annual_rate_interval.low if risk.HasField("annual_rate_interval") else None,
                risk.annual_rate_interval.high if risk.HasField("annual_rate_interval") else None,
                risk.drift_ratio,
                risk.censored,
            )
            for risk in response.limit_states
        ],
    )


def demand_hazard_sheet(response: RunPsdaResponse) -> Sheet:
    curve = response.demand_hazard
    return Sheet(("drift_ratio", "annual_rate"), list(zip(curve.drift_ratios, curve.annual_rates, strict=True)))


def bound(risk: LimitStateRisk, sign: str) -> str:
    """The sign, where some records never reached the limit state and the rate is therefore its upper bound."""
    bounded = risk.HasField("annual_rate") and risk.annual_rate == optional(risk, "annual_rate_upper_bound")
    return sign if bounded else ""


def rate(value: float | None, digits: int = 3) -> str:
    return f"{value:.{digits - 1}e}" if value else number(value)


def years(value: float | None, digits: int = 3) -> str:
    return number(None if value is None else float(f"{value:.{digits}g}"), digits)


def chance(value: float | None) -> str:
    return number(None if value is None else 100 * value, 2)


def p695_outcome(verdict: P695Verdict) -> str:
    outcome = _OUTCOMES.get(verdict.outcome, "Passes" if verdict.passes else "Fails")
    return outcome + ("" if verdict.far_field_set else " (indicative)")


def p695_margins(verdict: P695Verdict) -> str:
    at_failure = f", or {verdict.member_failure_ratio:.2f} at the first member failure"
    return f"{verdict.adjusted_collapse_margin_ratio:.2f}{at_failure * verdict.HasField('member_failure_ratio')}"


def p695_left_out(verdict: P695Verdict) -> str:
    return " and ".join(name for failure, name in _UNMODELLED.items() if failure in verdict.unmodelled_failures)


def p695_category(verdict: P695Verdict) -> str:
    return short_name(verdict, "design_category").title() + " (assumed)" * verdict.category_assumed


def p695_table(verdict: P695Verdict) -> Table:
    rows = [
        ("Verdict", p695_outcome(verdict)),
        ("Code period T", f"{number(verdict.period_s)} s"),
        ("Sa at T of the set when half of it causes collapse", f"{number(verdict.median_collapse_sa_g)} g"),
        ("Sa at T of the maximum considered earthquake", f"{number(verdict.mce_sa_g)} g"),
        ("Collapse margin ratio, CMR", number(verdict.collapse_margin_ratio)),
        ("Spectral shape factor, SSF", number(verdict.spectral_shape_factor)),
        ("Adjusted ratio, ACMR", number(verdict.adjusted_collapse_margin_ratio)),
        ("Least ACMR of one frame", number(verdict.acceptable_ratio)),
        ("Least mean ACMR of a group", number(verdict.acceptable_group_ratio)),
        ("Total dispersion", number(verdict.total_dispersion)),
        ("Probability of collapse in that earthquake", f"{chance(verdict.collapse_probability)} %"),
    ]
    if left_out := p695_left_out(verdict):
        rows.insert(1, ("Failures that the margin leaves out", left_out))
    if verdict.HasField("member_failure_ratio"):
        rows.insert(1, ("ACMR if a member's failure is collapse", number(verdict.member_failure_ratio)))
    if verdict.design_category:
        rows.insert(1, ("US seismic design category", p695_category(verdict)))
    if verdict.HasField("site_sa_g"):
        site, mce = number(verdict.site_sa_g), number(verdict.comparable_mce_sa_g)
        rows.append(("The site's 2,475-year intensity", f"{site} g, where the verdict's earthquake has {mce} g"))
    note = "FEMA P695 scales the records as one set, at its own period T, so its Sa is not the collapse capacity."
    if not verdict.far_field_set:
        note += " The verdict is indicative, because the records are not the whole normalised far-field set."
    return Table("FEMA P695 collapse margin", (), rows, note)
