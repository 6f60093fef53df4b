"""What an assessment comes to, in a few lines."""

from dataclasses import dataclass
from math import inf
from typing import Literal

from sidesway.report.assessment import ANALYSES, Assessment
from sidesway.report.behaviour_factor_tables import stated_factor
from sidesway.report.ida_tables import LIMIT_STATES, intensity_name
from sidesway.report.plain import in_words
from sidesway.report.psda_tables import (
    bound,
    chance,
    chance_interval,
    p695_category,
    p695_left_out,
    p695_margins,
    p695_outcome,
    years,
)
from sidesway.report.site_demand import SiteDemand
from sidesway.report.site_tables import worst_drift
from sidesway.report.tables import Table
from sidesway.report.uncertainty_tables import leading_parameters, parameter_name, ranking_doubt
from sidesway.report.units import Units
from sidesway.report.wording import counted, number, short_name, site_name, storey_names, words
from sidesway.v1.behaviour_factor_pb2 import ROUTE_IDA, BehaviourFactorResult
from sidesway.v1.ida_pb2 import LIMIT_STATE_COLLAPSE, LIMIT_STATE_CP, IdaResult
from sidesway.v1.psda_pb2 import P695_OUTCOME_FAILS_AT_MEMBER_FAILURE, RunPsdaResponse
from sidesway.v1.pushover_pb2 import MECHANISM_KIND_STOREY, STOP_REASON_NOT_CONVERGED, RunPushoverResponse
from sidesway.v1.stiffness_pb2 import (
    REGULARITY_EXTREME,
    REGULARITY_IRREGULAR,
    REGULARITY_UNSPECIFIED,
    ComputeStoreyStiffnessResponse,
)
from sidesway.v1.uncertainty_pb2 import UncertaintyResult

# Only a code's own test can be "good": no rate or factor is judged acceptable here.
Tone = Literal["good", "bad", "doubt", "plain"]


@dataclass(frozen=True)
class Verdict:
    analysis: str
    topic: str
    finding: str
    detail: str
    tone: Tone = "plain"


def verdicts(assessment: Assessment, units: Units) -> list[Verdict]:
    found = []
    if assessment.psda and assessment.ida:
        found += _risk(assessment.psda, assessment.ida)
    if assessment.uncertainty:
        found.append(_model_uncertainty(assessment.uncertainty))
    if assessment.ida:
        found.append(_collapse_capacity(assessment.ida))
    if demands := assessment.site_demands:
        found += map(_site_drift, demands)
    if assessment.stiffness:
        found += _regularity(assessment.stiffness)
    if assessment.pushover and assessment.pushover.HasField("bilinear"):
        found.append(_strength(assessment.pushover, sum(assessment.modes.frame.floor_weights_n), units))
    if assessment.behaviour_factor:
        found += _behaviour_factors(assessment.behaviour_factor)
    for name, title in ANALYSES.items():
        if gap := assessment.gap(name):
            unfinished = name in assessment.unfinished
            found.append(Verdict(name, title, "Not finished" if unfinished else "Does not apply", gap, "doubt"))
    mass = f"With {100 * assessment.modes.modes[0].mass_ratio:.0f} % of the mass, under gravity load."
    return [*found, Verdict("modes", "First period", f"{number(assessment.period)} s", mass)]


def verdicts_table(assessment: Assessment, units: Units) -> Table:
    rows = [(verdict.topic, verdict.finding, verdict.detail) for verdict in verdicts(assessment, units)]
    return Table(f"Verdicts on {assessment.circumstances.title}", (), rows)


def _risk(psda: RunPsdaResponse, ida: IdaResult) -> list[Verdict]:
    found = []
    if psda.HasField("p695"):
        margin = psda.p695
        detail = (
            f"Adjusted margin {p695_margins(margin)}; {margin.acceptable_ratio:.2f} is needed. "
            f"Maximum considered earthquake: {margin.mce_sa_g:.3g} g at {margin.period_s:.3g} s"
        )
        detail += f", in US seismic design category {p695_category(margin)}." if margin.design_category else "."
        fails = not margin.passes or margin.outcome == P695_OUTCOME_FAILS_AT_MEMBER_FAILURE
        tone: Tone = "bad" if fails else "good" if margin.far_field_set and not margin.unmodelled_failures else "doubt"
        if margin.far_from_site:
            times = number(margin.comparable_mce_sa_g / margin.site_sa_g, 2)
            detail, tone = f"{detail} That is {times} times the site's own 2,475-year earthquake.", "doubt"
        if left_out := p695_left_out(margin):
            detail += f" Members would fail by {left_out}, which the margin leaves out."
        found.append(Verdict("psda", "FEMA P695 margin", p695_outcome(margin), detail, tone))
    fails_sooner = bool(ida.unmodelled_failures) or any(curve.member_failure_sa_g for curve in ida.curves)
    for risk in reversed(psda.limit_states):
        name = LIMIT_STATES[risk.limit_state]
        topic = name if risk.limit_state == LIMIT_STATE_COLLAPSE else f"Beyond {name.lower()}"
        if risk.HasField("probability_in_50_years") and risk.HasField("return_period_years"):
            finding = f"{bound(risk, '≤ ')}{chance(risk.probability_in_50_years)} % in 50 years"
            detail = f"Once in {years(risk.return_period_years, 2)} years{bound(risk, ' or more')}."
            if interval := chance_interval(risk):
                detail = f"{100 * psda.confidence:g} % interval: {interval} %. {detail}"
            detail += f" At {100 * risk.drift_ratio:.3g} % drift"
            detail += ", or sooner where the IDA curve flattens." if risk.limit_state == LIMIT_STATE_CP else "."
            is_low = risk.limit_state == LIMIT_STATE_COLLAPSE and fails_sooner
            detail += " It may be too low, as members fail sooner." * is_low
            found.append(Verdict("psda", topic, finding, detail, "doubt" if is_low else "plain"))
        else:
            detail = "No record reached it." if risk.censored == psda.records else "See the warnings."
            found.append(Verdict("psda", topic, "No rate", detail, "doubt"))
    return found


def _site_drift(demand: SiteDemand) -> Verdict:
    topic, at = f"Drift, {demand.name} earthquake", f"{number(demand.sa_g)} g"
    if not demand.medians:
        return Verdict("deformation", topic, "Not known", f"Not every record was run as far as {at}.", "doubt")
    fallen = f" {demand.collapses} of {counted(demand.records, 'record')} cause collapse." * bool(demand.collapses)
    if (worst := max(demand.medians)) == inf:
        return Verdict("deformation", topic, "Collapse", f"At {at}.{fallen}", "bad")
    detail = f"The median at {at}, in storey {demand.medians.index(worst) + 1}"
    detail += f"; 84th percentile {worst_drift(demand.highs)} %" * (max(demand.highs) < inf and demand.records > 1)
    return Verdict(
        "deformation", topic, f"{worst_drift(demand.medians)} %", f"{detail}.{fallen}", "doubt" if fallen else "plain"
    )


def _model_uncertainty(result: UncertaintyResult) -> Verdict:
    topic, collapse = "Collapse, with model uncertainty", result.limit_states[-1]
    if not collapse.HasField("probability_in_50_years"):
        return Verdict("uncertainty", topic, "No rate", "See the warnings.", "doubt")
    said = [f"Gravity alone brings down {result.fallen_models} of the drawn models."] * bool(result.fallen_models)
    if collapse.HasField("model_dispersion"):
        said.append(f"The model adds a dispersion of {collapse.model_dispersion.value:.2f}.")
        if doubt := ranking_doubt(result):
            said.append(doubt)
        elif result.parameters:
            leaders = leading_parameters(result.parameters)
            names = [" of the ".join(reversed(parameter_name(each).lower().split(": "))) for each in leaders]
            said.append(f"What matters most: {', '.join(names)}." if names else "No one property stands out.")
    finding = f"{chance(collapse.probability_in_50_years.value)} % in 50 years"
    return Verdict("uncertainty", topic, finding, " ".join(said), "doubt" if result.fallen_models else "plain")


def _collapse_capacity(ida: IdaResult) -> Verdict:
    topic, records = "Collapse capacity", counted(len(ida.curves), "record")
    collapse = next((summary for summary in ida.capacities if summary.limit_state == LIMIT_STATE_COLLAPSE), None)
    if collapse is None:
        return Verdict("ida", topic, "Not found", "See the warnings.", "doubt")
    if not collapse.HasField("median_sa_g"):
        return Verdict(
            "ida", topic, "Not found", f"The frame survived every run of {collapse.censored} of {records}.", "doubt"
        )
    detail = f"The {intensity_name(ida)} at which half of {records} cause collapse"
    if collapse.HasField("p16_sa_g") and collapse.HasField("p84_sa_g"):
        detail += f" (16 to 84 %: {number(collapse.p16_sa_g)} to {number(collapse.p84_sa_g)} g)"
    if doubtful := collapse.resting_on_non_convergence:
        detail += f"; non-convergence sets {doubtful} of them"
    if failed := sum(curve.HasField("member_failure_sa_g") for curve in ida.curves):
        detail += f"; under {failed} of them a member fails sooner, but keeps its strength in the model"
    tone: Tone = "doubt" if doubtful or failed else "plain"
    return Verdict("ida", topic, f"{number(collapse.median_sa_g)} g", detail + ".", tone)


def _regularity(stiffness: ComputeStoreyStiffnessResponse) -> list[Verdict]:
    def storeys(rule: str, *grades: int) -> list[int]:
        return [s.storey for s in stiffness.storeys if s.HasField(rule) and getattr(s, rule).verdict in grades]  # type: ignore[arg-type]

    rules = {
        "soft": "Soft storey",
        "weak": "Weak storey",
        "mass": "Mass irregularity",
        "setback": "Setback irregularity",
    }
    found = []
    for rule, topic in rules.items():
        irregular, unjudged = (
            storeys(rule, REGULARITY_IRREGULAR, REGULARITY_EXTREME),
            storeys(rule, REGULARITY_UNSPECIFIED),
        )
        detail = f"By {stiffness.code_name}" + (
            f", with the {in_words(short_name(stiffness, 'method'))} method." if rule == "soft" else "."
        )
        if extreme := storeys(rule, REGULARITY_EXTREME):
            detail += f" Extremely {rule}: {storey_names(extreme)}."
        if unjudged:
            detail += f" No verdict on {storey_names(unjudged)}."
        if rule == "soft" and (disputed := [s.storey for s in stiffness.storeys if s.methods_disagree]):
            detail += f" Other methods disagree on {storey_names(disputed)}."
        by_columns = [storey.storey for storey in stiffness.storeys if rule == "weak" and storey.may_sway_alone]
        if by_columns:
            detail += f" Weak by the column mechanism, though not by the strength index: {storey_names(by_columns)}."
        if first := min(irregular or by_columns, default=0):
            check = getattr(stiffness.storeys[first - 1], rule if irregular else "weak_columns")
            if check.HasField("limit"):
                detail += f" Storey {first} has a ratio of {check.governing_ratio:.3f}, against {check.limit:g}."
        elif checks := [(s.storey, getattr(s, rule)) for s in stiffness.storeys if getattr(s, rule).limit]:
            storey, check = min(checks, key=lambda pair: pair[1].governing_ratio / pair[1].limit)
            detail += (
                f" Storey {storey} is nearest, with a ratio of {check.governing_ratio:.2f} against {check.limit:g}."
            )
        detail += " Its limits are not confirmed against the standard." * stiffness.code_unconfirmed
        if by_columns and not irregular:
            found.append(Verdict("stiffness", topic, f"Columns of {storey_names(by_columns)}", detail, "doubt"))
        elif irregular:
            found.append(Verdict("stiffness", topic, storey_names(irregular).capitalize(), detail, "bad"))
        elif unjudged:
            found.append(Verdict("stiffness", topic, "Not known", detail, "doubt"))
        elif rule in ("soft", "weak"):
            found.append(Verdict("stiffness", topic, "None", detail, "good"))
    return found


def _strength(pushover: RunPushoverResponse, weight: float, units: Units) -> Verdict:
    peak = pushover.usable_base_shear_n or pushover.peak_base_shear_n
    detail = f"{100 * peak / weight:.0f} % of the weight. {pushover.mechanism.description}"
    tone: Tone = (
        "doubt" if pushover.mechanism.kind == MECHANISM_KIND_STOREY and len(pushover.floor_forces) > 1 else "plain"
    )
    if pushover.HasField("overstrength"):
        detail += f" Overstrength over the design shear {number(pushover.overstrength)}."
    if pushover.HasField("limiting_failure"):
        detail += f" This is up to the first failure: {site_name(pushover.limiting_failure.site)}."
    if pushover.HasField("opposite"):
        other = pushover.opposite
        detail += f" Pushed to the {words(pushover, 'direction')}"
        detail += ", the less ductile way" * (other.peak_base_shear_n < peak and pushover.ductility < other.ductility)
        detail += f"; to the {words(other, 'direction')}, the peak is {units.force.text(other.peak_base_shear_n)}."
    if pushover.stop_reason == STOP_REASON_NOT_CONVERGED:
        detail, tone = f"{detail} {pushover.stop_description}", "doubt"
    return Verdict("pushover", "Pushover strength", units.force.text(peak), detail, tone)


def _behaviour_factors(result: BehaviourFactorResult) -> list[Verdict]:
    found = []
    for first in result.factors:
        by_median = first.route == ROUTE_IDA and result.HasField("median_record")
        factor = result.median_record if by_median else first
        detail = f"Overstrength beyond the first hinge {number(factor.overstrength)}, "
        detail += f"times a ductility factor of {number(factor.ductility_factor)}."
        if by_median:
            detail = f"For the median record. {detail} The first record to fail gives {stated_factor(first)}."
        tone: Tone = "doubt" if min(factor.overstrength, factor.behaviour_factor) < 0.98 else "plain"
        topic = "R by IDA" if first.route == ROUTE_IDA else "R by pushover"
        found.append(Verdict("behaviour_factor", topic, stated_factor(factor), detail, tone))
    return found
