"""The hazard curve that suits an IDA's intensity measure, out of those that a request gives."""

from math import inf, log

import numpy as np

from sidesway.v1 import ida_pb2
from sidesway.v1.ida_pb2 import IdaResult, IntensityMeasure
from sidesway.v1.psda_pb2 import Hazard, HazardCurve
from sidesway_server.faults import InvalidInput
from sidesway_server.formulas.hazard import HazardFunction, rates_from_probabilities
from sidesway_server.model.notes import Notes
from sidesway_server.procedures.ida.intensity import describe_measure

# Ratios of two periods: the same for all purposes, and too far apart for one's hazard to stand for the other's.
_SAME_PERIOD = 1.02
_FOREIGN_PERIOD = 1.5
_AVERAGE, _PGA = ida_pb2.INTENSITY_MEASURE_AVERAGE_SA, ida_pb2.INTENSITY_MEASURE_PGA


def period_of(source: IdaResult | HazardCurve) -> float | None:
    if source.intensity_measure == _PGA:
        return 0.0
    return source.period_s if source.HasField("period_s") else None


def _name(source: IdaResult | HazardCurve) -> str:
    return describe_measure(source.intensity_measure, period_of(source))


def _family(source: IdaResult | HazardCurve) -> IntensityMeasure.ValueType | None:
    """Average Sa, peak ground acceleration or Sa; None if not known."""
    if source.intensity_measure == _AVERAGE:
        return _AVERAGE
    if period_of(source) == 0:
        return _PGA
    return ida_pb2.INTENSITY_MEASURE_SA if source.intensity_measure or period_of(source) else None


def _tabulated(curve: HazardCurve, field: str) -> HazardFunction:
    if bool(curve.annual_rates) == bool(curve.probabilities):
        raise InvalidInput(f"{field}.annual_rates", "Give either `annual_rates` or `probabilities`.")
    if curve.probabilities and not curve.time_span_years:
        raise InvalidInput(f"{field}.time_span_years", "Probabilities need their time span: give it, such as 50.")
    name = "probabilities" if curve.probabilities else "annual_rates"
    levels, values = np.array(curve.sa_g), np.array(curve.probabilities or curve.annual_rates)
    if len(levels) != len(values):
        raise InvalidInput(f"{field}.{name}", f"There are {len(values)} for {len(levels)} intensities: give one each.")
    for index in np.flatnonzero(np.diff(np.log(levels)) <= 0)[:1] + 1:
        raise InvalidInput(
            f"{field}.sa_g[{index}]", f"{levels[index]:g} g follows {levels[index - 1]:g} g: list them in rising order."
        )
    for index in np.flatnonzero(np.diff(values) > 0)[:1] + 1:
        raise InvalidInput(
            f"{field}.{name}[{index}]",
            f"The hazard curve rises from {values[index - 1]:g} to {values[index]:g} at {levels[index]:g} g, but "
            "stronger shaking cannot be more frequent: check that these are rates of exceedance, not return periods.",
        )
    usable = (values > 0) & (values < (1 if curve.probabilities else inf))
    rates = rates_from_probabilities(values[usable], curve.time_span_years) if curve.probabilities else values[usable]
    if len(rates) < 2 or rates[0] == rates[-1]:
        raise InvalidInput(
            f"{field}.{name}", "The hazard curve needs two different rates that are above zero and finite: extend it."
        )
    return HazardFunction(np.log(levels[usable]), np.log(rates))


def _check_match(curve: HazardCurve, ida: IdaResult, field: str, notes: Notes) -> None:
    own, other = period_of(ida), period_of(curve)
    ratio = max(own / other, other / own) if own and other else 1.0
    mismatch = f"The hazard is for {_name(curve)}, but the IDA is in {_name(ida)}"
    if _family(curve) is None:
        measure = "the IDA's" if _family(ida) is None else _name(ida)
        notes.assume(f"The hazard does not state its intensity measure, and is taken to be for {measure}.")
    elif _family(ida) is None:
        notes.warn(f"The IDA does not state its intensity measure: check that it is the hazard's, {_name(curve)}.")
    elif _family(curve) != _family(ida) or ratio > _FOREIGN_PERIOD:
        raise InvalidInput(
            field, f"{mismatch}: give the hazard for that, or run the IDA with the hazard's measure and period."
        )
    elif ratio > _SAME_PERIOD:
        way = "high" if (other or 0) < (own or 0) else "low"
        notes.warn(
            f"{mismatch}, so the annual rates are probably too {way}: give the hazard at the IDA's period or on both "
            f"sides of it, or run the IDA at a period of {other:g} s."
        )
    elif _family(curve) == _AVERAGE:
        span = ida.average_periods_s
        over = f", {min(span):.3g} to {max(span):.3g} s" if span else ""
        notes.warn(f"Check that the hazard's average Sa is taken over the same periods as the IDA's{over}.")
    elif own is None or other is None:
        notes.warn(f"{mismatch}: check that the periods are the same.")


def _pick(hazard: Hazard, ida: IdaResult, notes: Notes) -> HazardFunction:
    curves = list(hazard.curves)
    functions = [_tabulated(curve, f"hazard.curves[{index}]") for index, curve in enumerate(curves)]
    suited = [index for index, curve in enumerate(curves) if _family(curve) == _family(ida)]
    if len(curves) == 1 or (len(suited) == 1 and _family(ida)):
        index = suited[0] if suited else 0
        _check_match(curves[index], ida, f"hazard.curves[{index}]", notes)
        return functions[index]
    by_period = {period: index for index in suited if (period := period_of(curves[index]))}
    if not (own := period_of(ida)) or not suited or len(by_period) < len(suited):
        offered = ", ".join(list(dict.fromkeys(map(_name, curves)))[:12])
        raise InvalidInput(
            "hazard.curves",
            f"The IDA is in {_name(ida)}, and that does not pick one of the {len(curves)} hazard curves ({offered}): "
            "give only the right one, or state each measure and period.",
        )
    nearest = min(by_period, key=lambda period: abs(log(period / own)))
    if abs(log(nearest / own)) < 1e-3 or not min(by_period) < own < max(by_period):
        _check_match(curves[by_period[nearest]], ida, f"hazard.curves[{by_period[nearest]}]", notes)
        return functions[by_period[nearest]]
    short, long = max(each for each in by_period if each < own), min(each for each in by_period if each > own)
    between = functions[by_period[short]].towards(functions[by_period[long]], log(own / short) / log(long / short))
    if between is None:
        raise InvalidInput(
            "hazard.curves", f"The curves at {short:g} and {long:g} s share no intensities: extend them."
        )
    say = notes.warn if long > 3 * short else notes.assume
    say(f"The hazard at {own:.3g} s is interpolated log-log between the curves at {short:g} and {long:g} s.")
    return between


def resolve_hazard(hazard: Hazard, ida: IdaResult, notes: Notes) -> HazardFunction:
    if hazard.HasField("power_law") == bool(hazard.curves):
        raise InvalidInput("hazard", "Give the hazard either as a `power_law` or as tabulated `curves`.")
    if hazard.curves:
        if any(curve.probabilities for curve in hazard.curves):
            notes.assume("Probabilities of exceedance are converted to annual rates, for Poisson arrivals.")
        return _pick(hazard, ida, notes)
    law = hazard.power_law
    stated = HazardCurve(period_s=law.period_s if law.HasField("period_s") else None)
    if law.period_s and ida.intensity_measure == _AVERAGE:
        stated.intensity_measure = _AVERAGE
    _check_match(stated, ida, "hazard.power_law.period_s", notes)
    return HazardFunction.power_law(law.k, law.t)
