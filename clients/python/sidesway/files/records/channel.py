"""What every reader of a record format returns, and the checks against a header that they share."""

import re
from dataclasses import dataclass
from decimal import Decimal
from typing import NoReturn

import numpy as np

from sidesway.files import units, words
from sidesway.files.numbers import Floats
from sidesway.files.problems import OtherContent, Problem, quoted

IN_STRUCTURE = "recorded on a structure, so it may hold that structure's response and not the ground's motion."
LEAST_POINTS = 20  # of bare numbers, to be taken for a record without being named as one


@dataclass(frozen=True)
class Channel:
    """One acceleration series, as its file gives it."""

    values: Floats
    dt: float | None
    unit: str | None
    label: str = ""
    vertical: bool = False
    uncorrected: bool = False
    uneven: "UnevenTimes | None" = None
    unit_doubt: str = ""  # why the unit cannot be assumed
    warnings: tuple[str, ...] = ()
    step_doubt: str = ""  # why the user must give the step
    # Where a value was found that no format vouches for, such as "its heading". The user may overrule it.
    dt_from: str = ""
    unit_from: str = ""


@dataclass(frozen=True)
class UnevenTimes:
    times: Floats
    line: int | None  # of the first step that differs
    usual_dt: float | None = None  # to interpolate to, in a format whose steps are uneven by design


def is_vertical(label: str) -> bool:
    return words.means(re.sub(r"\d$|\(?[+-]\)?$", "", label.strip()), "vertical", "vertical letter")


def swings(values: Floats) -> bool:
    """Whether the values change sign, as those of every accelerogram do."""
    return bool(len(values) and values.min() < 0 < values.max())


def refuse_other_motion(kind: str) -> None:
    """Refuses a series that its header calls anything but ground acceleration."""
    named = [name for name in ("velocity", "displacement") if words.said(kind, name)]
    for name in ["a spectrum"] if "spectr" in kind.lower() else named:
        raise OtherContent(f"it holds {name}, not ground acceleration. Use the acceleration file.")


def refuse_counts() -> NoReturn:
    raise OtherContent(
        "it holds the recorder's raw counts. Remove the instrument's response to get acceleration, "
        'as with ObsPy\'s remove_response(output="ACC"), or fetch the processed record.'
    )


def acceleration_unit(text: str) -> str | None:
    """The text if it is a unit of acceleration, otherwise None."""
    unit = re.sub(r"(?i)^g'?s$", "g", re.sub(r"(?i)/seg", "/s", text.strip(" .,;")))
    try:
        units.factor(unit, "g")
    except Problem:
        return None
    return unit


def stated_unit(text: str) -> str:
    unit = acceleration_unit(text)
    if unit is None:
        raise Problem(f"its header gives the unit as {quoted(text)}, which is not a unit of acceleration.")
    return unit


def counted(values: Floats, count: float) -> Floats:
    """The values, if there are as many as the header states. Zeros that pad the last line are dropped."""
    if len(values) < count:
        raise Problem(
            f"the header states {count:.0f} points but {len(values)} follow: the file is truncated. Fetch it again."
        )
    if count < 1 or len(values) > count + 10 or values[int(count) :].any():
        raise Problem(f"the header states {count:.0f} points but {len(values)} follow. Correct it, or fetch it again.")
    return values[: int(count)]


def check_peak(values: Floats, stated: str | None, scale: float = 1.0) -> tuple[str, ...]:
    """Refuses values far from the peak in their header, and warns of a small difference.

    `scale` takes the header's unit to that of the values.
    """
    printed = Decimal((stated or "0").lower().replace(",", ".").replace("d", "e"))
    if not printed:  # left blank
        return ()
    peak, rounding = abs(float(printed)) * scale, float(Decimal(1).scaleb(int(printed.as_tuple().exponent))) * scale
    found = float(np.abs(values).max())
    # Agencies state the peak of raw data with or without its offset.
    miss = min(abs(found - peak), abs(float(np.abs(values - values.mean()).max()) - peak)) - rounding
    sentence = f"the header states a peak of {peak:.5g} but the data's is {found:.5g}"
    if not miss <= 0.05 * peak or not np.isfinite(peak):
        raise Problem(f"{sentence}: the file is damaged or was rescaled. Fetch it again.")
    return (f"{sentence}.",) if miss > 0.002 * peak else ()


def unit_ratio(unit: str, target: str) -> float:
    return float(units.factor(unit, target))
