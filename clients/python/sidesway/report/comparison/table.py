"""The figures on which frames are compared."""

from collections.abc import Mapping
from math import inf

from sidesway.report.assessment import ANALYSES, Assessment
from sidesway.report.behaviour_factor_tables import stated_factor
from sidesway.report.ida_tables import LIMIT_STATES, intensity_name
from sidesway.report.psda_tables import chance_with_interval, p695_margins, p695_outcome
from sidesway.report.site_demand import EARTHQUAKES, earthquake_name
from sidesway.report.stiffness_tables import FAILING
from sidesway.report.tables import Sheet, Table
from sidesway.report.units import PERCENT, Units
from sidesway.report.wording import ABSENT, counted, number, optional, storey_names
from sidesway.v1.ida_pb2 import LIMIT_STATE_COLLAPSE


def _collapse_median(one: Assessment) -> float | None:
    found = (each for each in (one.ida.capacities if one.ida else ()) if each.limit_state == LIMIT_STATE_COLLAPSE)
    return next((optional(each, "median_sa_g") for each in found), None)


def _site_drifts(one: Assessment) -> dict[int, tuple[float, float | None]]:
    """For each return period, its intensity and the median drift of the worst storey."""
    return {demand.years: (demand.sa_g, max(demand.medians, default=None)) for demand in one.site_demands}


def _strength(one: Assessment) -> float | None:
    return (one.pushover.usable_base_shear_n or one.pushover.peak_base_shear_n) if one.pushover else None


def _column(one: Assessment, units: Units) -> dict[str, str]:
    """Every row, in order; a dash where the assessment has no value."""
    frame, push, psda, stiffness = one.modes.frame, one.pushover, one.psda, one.stiffness
    weight, strength, median, drifts = (
        sum(frame.floor_weights_n),
        _strength(one),
        _collapse_median(one),
        _site_drifts(one),
    )
    bounded = "≥ " if push and push.ductility_is_lower_bound else ""
    cells = {
        "Frame": f"{counted(len(frame.storey_heights_m), 'storey')}, {counted(len(frame.bay_widths_m), 'bay')}",
        units.force.heading("Seismic weight"): units.force.cell(weight),
        "First period (s)": number(one.period),
        units.force.heading("Pushover strength"): units.force.cell(strength),
        "Strength over weight (%)": number(strength and 100 * strength / weight, 2),
        "Period-based ductility": bounded + number(optional(push, "ductility"), 2) if push else ABSENT,
        "R by pushover": stated_factor(one.behaviour_factor.factors[0]) if one.behaviour_factor else ABSENT,
    }
    for rule in ("soft", "weak"):
        checks = {each.storey: getattr(each, rule).verdict for each in (stiffness.storeys if stiffness else ())}
        failing = storey_names(storey for storey, verdict in checks.items() if verdict in FAILING)
        alone = storey_names(
            each.storey for each in (stiffness.storeys if stiffness else ()) if rule == "weak" and each.may_sway_alone
        )
        found = failing or (alone and f"columns of {alone}")
        cells[f"{rule.capitalize()} storey"] = found or ("none" if checks and all(checks.values()) else "not known")
    cells["Records"] = str(len(one.records.records))
    cells["Intensity measure"] = intensity_name(one.ida) if one.ida else ABSENT
    cells["Median collapse capacity (g)"] = number(median)
    cells["The same, over the 2,475-year intensity"] = number(
        median / drifts[2475][0] if median and 2475 in drifts else None, 2
    )
    failed = sum(curve.HasField("member_failure_sa_g") for curve in one.ida.curves) if one.ida else None
    cells["Records that fail a member before collapse"] = ABSENT if failed is None else str(failed)
    for years in EARTHQUAKES:
        drift = drifts.get(years, (0, None))[1]
        said = "collapse" if drift == inf else number(drift and PERCENT.of(drift), 2)
        cells[f"Median drift, {earthquake_name(years)} earthquake (%)"] = said
    risks = {risk.limit_state: risk for risk in (psda.limit_states if psda else ())}
    for state, name in LIMIT_STATES.items():
        topic = name if state == LIMIT_STATE_COLLAPSE else f"Beyond {name.lower()}"
        cells[f"{topic} in 50 years (%)"] = chance_with_interval(risks[state]) if state in risks else ABSENT
    cells["FEMA P695 margin"] = ABSENT
    if psda and psda.HasField("p695"):
        ratios = f"{p695_margins(psda.p695)} against {psda.p695.acceptable_ratio:.2f}"
        cells["FEMA P695 margin"] = f"{p695_outcome(psda.p695)}: {ratios}"
    cells["Warnings in its report"] = str(sum(map(len, one.remarks("warnings").values())))
    return cells


def comparison_table(frames: Mapping[str, Assessment], units: Units) -> Table:
    columns = [_column(one, units) for one in frames.values()]
    note = "In brackets: the interval from resampling the records. Drifts are those of the worst storey."
    return Table("Comparison", ("", *frames), [(row, *(cells[row] for cells in columns)) for row in columns[0]], note)


def comparison_sheet(frames: Mapping[str, Assessment]) -> Sheet:
    def row(name: str, one: Assessment) -> tuple[str | float | None, ...]:
        rates = {
            risk.limit_state: optional(risk, "annual_rate") for risk in (one.psda.limit_states if one.psda else ())
        }
        drifts = _site_drifts(one)
        return (
            *(name, one.period, sum(one.modes.frame.floor_weights_n), _strength(one)),
            optional(one.pushover, "ductility") if one.pushover else None,
            one.behaviour_factor.factors[0].behaviour_factor if one.behaviour_factor else None,
            intensity_name(one.ida) if one.ida else None,
            _collapse_median(one),
            *map(rates.get, LIMIT_STATES),
            *(None if (drift := drifts.get(years, (0, None))[1]) == inf else drift for years in EARTHQUAKES),
        )

    columns = (
        *("frame", "period_s", "weight_n", "base_shear_n", "ductility", "behaviour_factor", "intensity_measure"),
        *("median_collapse_sa_g", "annual_rate_io", "annual_rate_cp", "annual_rate_collapse"),
        *(f"drift_ratio_{years}_years" for years in EARTHQUAKES),
    )
    return Sheet(columns, [row(name, one) for name, one in frames.items()])


def warnings(frames: Mapping[str, Assessment]) -> list[str]:
    """What differs besides the frames, and so may be taken for a difference between them."""

    def differing(values: Mapping[str, str]) -> str:
        return "; ".join(f"{name}: {value}" for name, value in values.items()) * (len(set(values.values())) > 1)

    idas = {name: one.ida for name, one in frames.items() if one.ida}
    said = [f"{name}: {notice}" for name, one in frames.items() for notice in one.circumstances.notices]
    said += [
        f"The assessment of {name} is incomplete. Not finished: {', '.join(ANALYSES[each] for each in one.unfinished)}."
        for name, one in frames.items()
        if one.unfinished
    ]
    if found := differing({name: one.circumstances.hazard for name, one in frames.items()}):
        said.append(f"The hazards differ ({found}), so the chances in 50 years may not be for one site.")
    if differing({name: intensity_name(ida) for name, ida in idas.items()}):
        said.append(
            "The frames have different intensity measures, so their IDA curves and fragilities are not on one scale. "
            "The drifts and the chances in 50 years can be compared, if each hazard is the site's for that measure."
        )
    if differing({name: repr(sorted(each.record for each in one.records.records)) for name, one in frames.items()}):
        said.append("The frames were shaken by different records, which accounts for some of the difference.")
    limits = {
        name: f"{100 * ida.limit_drifts.io_drift_ratio:g}, {100 * ida.limit_drifts.cp_drift_ratio:g} and "
        f"{100 * ida.collapse_drift_ratio:g} %"
        for name, ida in idas.items()
    }
    if found := differing(limits):
        said.append(f"The drifts of the three limit states differ ({found}).")
    if found := differing({name: one.stiffness.code_name for name, one in frames.items() if one.stiffness}):
        said.append(f"Soft and weak storeys are judged by different codes ({found}).")
    return list(dict.fromkeys(said))
