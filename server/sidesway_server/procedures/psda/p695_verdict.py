"""The FEMA P695 verdict on an IDA."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sidesway.v1 import ida_pb2, psda_pb2
from sidesway.v1.ida_pb2 import IdaCurve, IdaResult
from sidesway.v1.psda_pb2 import P695Settings, P695Verdict
from sidesway_server.faults import InvalidInput
from sidesway_server.formulas import p695
from sidesway_server.formulas.capacities import Capacities
from sidesway_server.formulas.fragility import Lognormal
from sidesway_server.formulas.hazard import HazardFunction
from sidesway_server.formulas.ida_curve import Reach
from sidesway_server.formulas.spectra import geometric_mean
from sidesway_server.model.notes import Notes
from sidesway_server.procedures.ida.intensity import describe_measure
from sidesway_server.procedures.ida.limit_states import Reading
from sidesway_server.procedures.psda.site_hazard import period_of

# S_MS and S_M1 in g, and the epsilon of the rare motions.
_CATEGORIES = {
    psda_pb2.DESIGN_CATEGORY_DMAX: (1.5, 0.9, 1.5),
    psda_pb2.DESIGN_CATEGORY_DMIN: (0.75, 0.3, 1.0),
    psda_pb2.DESIGN_CATEGORY_CMAX: (0.75, 0.3, 1.0),
    psda_pb2.DESIGN_CATEGORY_CMIN: (0.5, 0.2, 1.0),
    psda_pb2.DESIGN_CATEGORY_BMAX: (0.5, 0.2, 1.0),
    psda_pb2.DESIGN_CATEGORY_BMIN: (0.25, 0.1, 1.0),
}
_MCE_YEARS = 2475
# The verdict's earthquake over the site's, within which they count as alike. A lenient verdict is the worse fault.
_NEAR_SITE = (0.8, 1.5)
_RATINGS = {
    psda_pb2.QUALITY_RATING_SUPERIOR: 0.1,
    psda_pb2.QUALITY_RATING_GOOD: 0.2,
    psda_pb2.QUALITY_RATING_FAIR: 0.35,
    psda_pb2.QUALITY_RATING_POOR: 0.5,
}


def _set_median(ida: IdaResult, period: float) -> float | None:
    """The median Sa of the normalised records, if the IDA kept it at that period."""
    periods, medians = ida.normalised_spectrum.periods_s, ida.normalised_spectrum.sa_g
    if len(periods) != len(medians) or list(periods) != sorted(periods):
        raise InvalidInput("ida.normalised_spectrum", "Give rising periods, with one acceleration for each.")
    if not periods or not periods[0] <= period <= periods[-1]:
        return None
    return float(np.exp(np.interp(np.log(period), np.log(periods), np.log(medians))))


def _is_far_field(ida: IdaResult, curves: Sequence[IdaCurve]) -> bool:
    medians = ((_set_median(ida, period) or 0.0) / known for period, known in p695.FAR_FIELD_MEDIANS.items())
    is_normalised = len(curves) == p695.FAR_FIELD_RECORDS and all(curve.normalisation_factor for curve in curves)
    return is_normalised and all(abs(ratio - 1) < 0.05 for ratio in medians)


def _to_set_intensity(ida: IdaResult, curves: Sequence[IdaCurve], period: float, notes: Notes) -> list[float] | None:
    """For each record, the set's median Sa at the period when that record's own intensity is 1 g."""
    if (median := _set_median(ida, period)) and all(curve.unscaled_sa_g for curve in curves):
        return [median / (curve.unscaled_sa_g * (curve.normalisation_factor or 1.0)) for curve in curves]
    own = period_of(ida)
    if ida.intensity_measure == ida_pb2.INTENSITY_MEASURE_AVERAGE_SA or (
        own is not None and abs(own / period - 1) > 0.02
    ):
        notes.warn(
            f"There is no FEMA P695 verdict: the IDA is not in Sa({period:.3g} s), and does not hold its records' "
            "spectrum. Give the whole result of the IDA, not a table of its runs."
        )
        return None
    notes.warn(
        "The IDA does not hold its records' spectrum, so the FEMA P695 verdict takes the median of their own "
        f"capacities, as Sa({period:.3g} s), where it should scale the set as a whole."
    )
    return [1.0] * len(curves)


def _category_name(category: psda_pb2.DesignCategory.ValueType) -> str:
    return psda_pb2.DesignCategory.Name(category).split("_")[-1].title()


def _period(given: P695Settings, ida: IdaResult, one_second_sa: float, notes: Notes) -> float:
    by_height = p695.code_period(ida.approximate_period_s, one_second_sa)
    if not (known := given.period_s or ida.design_period_s or by_height or ida.period_s or ida.first_period_s):
        raise InvalidInput("p695.period_s", "The IDA does not state a period: give the code period, Cu Ta.")
    period = max(known, p695.LEAST_PERIOD)
    taken = f"The FEMA P695 verdict is taken at {period:.3g} s"
    if given.period_s:
        return period
    if ida.design_period_s:
        notes.assume(f"{taken}, from the code period of the frame's design.")
    elif by_height:
        notes.assume(f"{taken}, from ASCE 7's code period Cu Ta for the frame's height and system.")
    else:
        notes.warn(f"{taken}, since the code period Cu Ta is not known. That often overstates the margin: give it.")
    return period


def _ductility(given: P695Settings, period: float, notes: Notes) -> float:
    """The effective yield displacement goes as the square of the longer of the two periods."""
    if not 0 < given.ductility_period_s < period:
        return given.ductility
    ductility = given.ductility * (given.ductility_period_s / period) ** 2
    notes.assume(
        f"The code period is longer than the {given.ductility_period_s:.3g} s that the pushover used, so the FEMA P695 "
        f"verdict takes its ductility of {given.ductility:.3g} as {ductility:.3g}."
    )
    return ductility


def _set_collapse(ends: Sequence[Reach], factors: Sequence[float]) -> float | None:
    scaled = [replace(end, intensity=end.intensity * factor) for end, factor in zip(ends, factors, strict=True)]
    return Capacities.of(scaled).fractile(0.5)


def _outcome(verdict: P695Verdict, notes: Notes) -> psda_pb2.P695Outcome.ValueType:
    """FEMA P695 counts a failure that the model does not simulate as collapse."""
    if not verdict.passes:
        return psda_pb2.P695_OUTCOME_FAILS
    if 0 < verdict.member_failure_ratio < verdict.acceptable_ratio:
        notes.warn(
            "The frame fails FEMA P695: it has its margin only by standing after a member has failed. With that "
            f"failure counted as collapse, the adjusted margin is {verdict.member_failure_ratio:.2f}, and "
            f"{verdict.acceptable_ratio:.2f} is needed."
        )
        return psda_pb2.P695_OUTCOME_FAILS_AT_MEMBER_FAILURE
    if verdict.unmodelled_failures:
        notes.warn(
            "The frame is not proven to pass FEMA P695: its margin leaves out the failures that the model does not "
            "simulate, which that method counts as collapse. Strengthen the members that the other warnings name."
        )
        return psda_pb2.P695_OUTCOME_NOT_PROVEN
    return psda_pb2.P695_OUTCOME_PASSES


def compare_with_site(
    verdict: P695Verdict, given: P695Settings, ida: IdaResult, hazard: HazardFunction, notes: Notes
) -> None:
    """The two are compared in the IDA's measure, the only one in which the hazard is known."""
    is_average, own = ida.intensity_measure == ida_pb2.INTENSITY_MEASURE_AVERAGE_SA, period_of(ida)
    periods = ida.average_periods_s if is_average else [verdict.period_s if own is None else own]
    if not periods or not (site := hazard.intensity_at(1 / _MCE_YEARS)):
        return
    shape = _CATEGORIES[verdict.design_category][:2]
    mce = geometric_mean([p695.mce_spectrum(abs(period), *shape) for period in periods])
    mce *= verdict.mce_sa_g / p695.mce_acceleration(verdict.period_s, *shape)
    verdict.site_sa_g, verdict.comparable_mce_sa_g = site, mce
    verdict.far_from_site = not _NEAR_SITE[0] <= mce / site <= _NEAR_SITE[1]
    if verdict.far_from_site:
        named = f"{'the assumed ' * verdict.category_assumed}US category {_category_name(verdict.design_category)}"
        notes.warn(
            f"The FEMA P695 verdict is too {'harsh' if mce > site else 'lenient'} for this site. It is for "
            f"{'the earthquake given' if given.mce_sa_g else named}, with {mce:.3g} g in "
            f"{describe_measure(ida.intensity_measure, own)}, but the site's hazard gives {site:.3g} g once in "
            f"{_MCE_YEARS:,} years. Give the site's category, or the Sa of its maximum considered earthquake."
        )


def p695_verdict(
    given: P695Settings, ida: IdaResult, curves: Sequence[IdaCurve], readings: Sequence[Reading], notes: Notes
) -> P695Verdict | None:
    """`curves` and `readings` are of the same records."""
    category = given.design_category or psda_pb2.DESIGN_CATEGORY_DMAX
    short_period_sa, one_second_sa, epsilon = _CATEGORIES[category]
    period = _period(given, ida, one_second_sa, notes)
    if (factors := _to_set_intensity(ida, curves, period, notes)) is None:
        return None
    ends = [reading.curve.end() for reading in readings]
    if (median := _set_collapse(ends, factors)) is None:
        notes.warn("There is no FEMA P695 verdict: the runs do not show where half of the records cause collapse.")
        return None

    ductility = _ductility(given, period, notes)
    ratings = [
        _RATINGS[rating or psda_pb2.QUALITY_RATING_GOOD]
        for rating in (given.design_rating, given.test_rating, given.model_rating)
    ]
    notes.assume(
        f"The FEMA P695 verdict is for US seismic design category {_category_name(category)} and a "
        f"ductility of {ductility:.3g}, with dispersions of {', '.join(map(str, ratings))} for design, tests and "
        "model."
    )
    mce = given.mce_sa_g or p695.mce_acceleration(period, short_period_sa, one_second_sa)
    shape_factor = p695.spectral_shape_factor(period, ductility, epsilon)
    adjusted, dispersion = shape_factor * median / mce, p695.total_dispersion(ductility, ratings)
    if not (far_field := _is_far_field(ida, curves)):
        notes.warn(
            "The FEMA P695 verdict is only indicative: its shape factor and dispersions hold for the 44 normalised "
            "far-field records, and these are not known to be that set. Use the records `p695`."
        )
    verdict = P695Verdict(
        period_s=period,
        median_collapse_sa_g=median,
        mce_sa_g=mce,
        collapse_margin_ratio=median / mce,
        spectral_shape_factor=shape_factor,
        adjusted_collapse_margin_ratio=adjusted,
        total_dispersion=dispersion,
        acceptable_ratio=p695.acceptable_ratio(dispersion, 0.2),
        acceptable_group_ratio=p695.acceptable_ratio(dispersion, 0.1),
        collapse_probability=Lognormal(adjusted, dispersion).probability(1.0),
        passes=adjusted >= p695.acceptable_ratio(dispersion, 0.2),
        far_field_set=far_field,
        design_category=category,
        category_assumed=not (given.design_category or given.mce_sa_g),
        ductility=ductility,
        unmodelled_failures=ida.unmodelled_failures,
    )
    failures = (curve.member_failure_sa_g for curve in curves)
    ends = [Reach(failure, 0.0) if failure else end for failure, end in zip(failures, ends, strict=True)]
    if (at_failure := _set_collapse(ends, factors)) and at_failure < median:
        verdict.member_failure_ratio = shape_factor * at_failure / mce
    verdict.outcome = _outcome(verdict, notes)
    return verdict
