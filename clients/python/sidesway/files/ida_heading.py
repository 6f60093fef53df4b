"""The units, measure and period of an IDA table, from its titles and the text around it."""

import re
from typing import Literal

from sidesway.files import words
from sidesway.files.ida_columns import Layout, meaning
from sidesway.files.intensity import (
    Intensity,
    factor_to_g,
    in_percent,
    named_intensity,
    named_periods,
    other_measure,
    other_spectra,
    refuse_multiplier,
    refuse_other_measure,
    spectral,
    unit_name,
    unread_units,
)
from sidesway.files.problems import Problem, listed, quoted
from sidesway.files.tables import bracketed
from sidesway.files.units import measures
from sidesway.v1.ida_pb2 import INTENSITY_MEASURE_AVERAGE_SA, IdaResult

DriftUnit = Literal["ratio", "percent"]


def intensity_factor(layout: Layout, given: str | None, warnings: list[str]) -> float:
    title = layout.title("sa_g")
    refuse_other_measure(other_measure(title))
    refuse_multiplier(title)
    factor = factor_to_g(title, "\n".join(layout.text), given)
    unit = unit_name(factor)
    lines = [line for line in unread_units(layout.text, factor) if not in_percent(line)]
    warnings += [f"its heading says {quoted(line)}, but the intensities are read in {unit}." for line in lines]
    warnings += other_spectra([title], [line for line in layout.text if words.said(line, "intensity")])
    return factor


def drift_divisor(layout: Layout, given: DriftUnit | None, warnings: list[str]) -> float:
    """What the drifts are divided by to be ratios."""
    title = layout.title("peak_drift_ratio")
    refuse_multiplier(title)
    for text in (*bracketed(title), *re.findall(r"[_ ]([cm]m|deg\w*)$", title)):
        if measures(text, "m") or re.match("(?i)deg|°", text) or words.said(text, "not a storey drift"):
            raise Problem(f"{quoted(title)} is not a peak storey drift ratio. Give that, and title it so.")
    if len(places := layout.columns["peak_drift_ratio"]) > 1:
        warnings.append(f"a run's drift is the largest of {listed((layout.titles[place] for place in places), 4)}.")
    elif title and meaning(title)[1] < 2:
        warnings.append(f"its column {quoted(title)} is read as the peak drift ratio of any storey.")
    stated, chosen = _title_divisor(title), {"ratio": 1, "percent": 100}.get(given or "")
    if stated and chosen and stated != chosen:
        raise Problem(f"the title {quoted(title)} gives another unit than the {given} given. Drop the option.")
    if 100 in (stated, chosen) or stated == 1000:
        return stated or 100
    percent = [line for line in layout.text if in_percent(line)]
    about_drift = [line for line in percent if words.said(line, "drift", "unit", "demand") or "value" in line.lower()]
    if about_drift and not (stated or chosen or title.lower() == "peak_drift_ratio"):
        return 100
    odd = [line for line in layout.text if words.said(line, "drift") and words.said(line, "not a storey drift")]
    warnings += [
        f"its heading says {quoted(line)}, but the drifts are read as storey drift ratios." for line in percent + odd
    ]
    return 1


def _title_divisor(title: str) -> int | None:
    if "‰" in title or "mrad" in title.lower() or words.said(title, "per mille"):
        return 1000
    if in_percent(re.sub(r"(?<=[(\[])[\d.]+ ?%|\d", "", title)):  # `IDR1%` is in per cent, and `drift (5%)` is not
        return 100
    return 1 if re.search(r"(?i)[(\[](-|rad)[)\]]", title) else None


def set_intensity(ida: IdaResult, layout: Layout, period: float | None, warnings: list[str]) -> None:
    """The table's own columns come first, then the title of its intensities, the user's `period`, and the heading."""
    title, above = layout.title("sa_g"), "\n".join(layout.text)
    named = Intensity() if ida.intensity_measure else named_intensity(title)
    if named.period is not None and ida.HasField("period_s") and named.period != ida.period_s:
        ida.first_period_s = ida.period_s
    ida.MergeFrom(IdaResult(intensity_measure=named.measure, period_s=named.period))
    if ida.HasField("period_s"):
        if period is not None and abs(period - ida.period_s) > 0.005 * period:
            raise Problem(f"it is for a period of {ida.period_s:g} s, not the {period:g} s given. Drop the option.")
    elif not ida.intensity_measure or named:
        is_sa = words.said(title, "spectrum", "average")
        found = named_intensity(words.without(above, "other measure", "pga") if is_sa else above)
        found = (
            found
            if period is None
            else spectral(period)
            if found.measure != INTENSITY_MEASURE_AVERAGE_SA
            else Intensity(found.measure, period)
        )
        ida.MergeFrom(IdaResult(intensity_measure=named.measure or found.measure, period_s=found.period))
    for line in layout.text:
        periods = named_periods(line)
        if periods and not any(abs(one - ida.period_s) <= 0.005 * one for one in periods):
            read = f"for {ida.period_s:g} s" if ida.HasField("period_s") else "of no stated period. Give --ida-period"
            warnings.append(f"its heading says {quoted(line)}, but it is read as {read}.")
