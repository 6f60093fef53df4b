"""The intensity measure that a title, a heading or a file's name speaks of, and the unit of its values."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from sidesway.files import units, words
from sidesway.files.numbers import NUMBER, to_float
from sidesway.files.problems import OtherContent, Problem, listed, quoted
from sidesway.files.tables import bracketed
from sidesway.files.units import has_multiplier, measures
from sidesway.v1 import ida_pb2

_PERIOD = r"(\d{1,2}(?:[.,p]\d{1,6})?|\.\d{1,6})"
_START = r"(?<![a-z])"


@dataclass(frozen=True)
class Intensity:
    measure: ida_pb2.IntensityMeasure.ValueType = ida_pb2.INTENSITY_MEASURE_UNSPECIFIED
    period: float | None = None

    def __bool__(self) -> bool:
        return self != Intensity()


def spectral(period: float) -> Intensity:
    return Intensity(ida_pb2.INTENSITY_MEASURE_SA if period else ida_pb2.INTENSITY_MEASURE_PGA, period)


def _in_seconds(line: str) -> str:
    """With a period in seconds for one in milliseconds, or for a frequency."""

    def period(match: re.Match[str]) -> str:
        value = float(re.sub("[,p]", ".", match[1]))
        if not value or (match[2] == "hz" and words.said(line, "processing", "sampling rate", "record")):
            return match[0]
        return f"{1 / value if match[2] == 'hz' else value / 1000:.4f} s"

    return re.sub(r"(?<![\d.])(\d{1,4}(?:[.,p]\d{1,9})?)[ _-]?(hz|ms)(?![a-z\d^⁻²]|-\d)", period, line)


def named_periods(text: str) -> list[float]:
    """The periods that a text names in the plainest way that it uses."""
    text = "\n".join(map(_in_seconds, words.unaccented(text[:5000]).lower().split("\n")))
    text = re.sub(rf"{words.word('step', 'duration', 'return period')}(?: period)?\W{{1,4}}[\d.,]+", " ", text)
    patterns = (
        rf"{_START}(?:avg)?p?sa(?:_avg\d?)? ?[(\[] ?(?:t1? ?= ?)?{_PERIOD} ?(?:s|sec)? ?(?:[)\]]|[,;] ?5 ?%)",
        rf"{_START}(?:p?sa[ _]?t?|(?<!\d)t(?:1?_)?)(\d{{1,2}}[.p]\d{{1,6}})",
        rf"{words.word('period')}(?: ?[(\[]s(?:ec)?[)\]])?(?: ?[=:,;\t] ?| is | of | (?=\d+[.,]\d)){_PERIOD}"
        r"(?![\d.,]*\s*y)(?!\d)",
        rf"(?<![\d.,])(?<![tf][2-9] = )(?<![tf][2-9]=){_PERIOD}[ _-]?(?:s|secs?|seconds?)(?![a-z\d])",
    )
    found = next((periods for pattern in patterns if (periods := re.findall(pattern, text))), [])
    return list(dict.fromkeys(float(re.sub("[,p]", ".", period)) for period in found))


def named_intensity(text: str) -> Intensity:
    """From names such as `PGA`, `SA(0.2)`, `SA1P0`, `AvgSA`, `T = 1.5 s` and `hazard_0.524sec`.

    A text that names several periods names none.
    """
    refuse_other_measure(words.said(text, "other measure"))
    periods = named_periods(text)
    period = periods[0] if len(periods) == 1 else None
    if words.said(text, "average"):
        return Intensity(ida_pb2.INTENSITY_MEASURE_AVERAGE_SA, period or None)
    if not periods and words.said(text, "pga"):
        period = 0.0
    return Intensity() if period is None else spectral(period)


def other_measure(title: str) -> str:
    """What a column of intensities holds, if its words or its unit show that it is no acceleration."""
    if name := words.said(title, "other measure", "other measure in a title", "velocity", "displacement"):
        return name
    if not words.said(words.without(title, "pga"), "spectrum"):  # `Sa (cm/s)` is more likely a slip
        for text in bracketed(title):
            if measures(text, "m") or measures(text, "m/s"):
                return title
    return ""


def refuse_other_measure(name: str) -> None:
    if name:
        kinds = {"sd": "Sd, a displacement", "sv": "Sv, a velocity"}
        raise OtherContent(f"it is for {kinds.get(name.lower(), name)}, not for PGA or spectral acceleration.")


def stated_factor(text: str) -> float | None:
    """The factor to g of the unit of acceleration that a text names."""
    named = units.named_accelerations(text)
    if len(factors := {float(units.factor(unit, "g")) for unit in named}) > 1:
        raise Problem(f"it names several units ({listed(named)}). Put the one that applies in its column's title.")
    return factors.pop() if factors else None


def given_factor(unit: str, stated: float | None = None) -> float:
    """The factor to g of the user's unit, which must be the one that the file states outright, if it does."""
    factor = float(units.factor(units.respell_acceleration(unit), "g"))
    if stated is not None and stated != factor:
        raise Problem(f"it states its intensities in {unit_name(stated)}, not in the {unit} given. Drop the option.")
    return factor


def unit_name(factor: float) -> str:
    names = ("g", "m/s2", "cm/s2", "mm/s2", "in/s2", "ft/s2", "mg", "%g")
    return next((name for name in names if float(units.factor(name, "g")) == factor), f"units of {factor:.4g} g")


def _title_factor(title: str) -> float | None:
    spelt = units.respell_acceleration(title)
    ending = re.search(r"(?i)(?<![a-z])([cm]?m|in|ft)/s\S*$|(?<![a-z])(gals?|mg|% ?g)$", spelt)
    for text in (*bracketed(spelt), *([ending[0]] if ending else [])):
        if measures(text, "g"):
            return float(units.factor(text, "g"))
        if "/" in text or text == "%" or measures(text, "m") or re.fullmatch(r"(?i)[\d.,]+ ?(g|gals?)", text):
            raise Problem(f"{quoted(text)} in the title {quoted(title)} is not a unit of acceleration.")
    if re.search(r"(?i)(?<![a-z])g\W*$", spelt):
        return 1.0
    return stated_factor(spelt)


def factor_to_g(title: str, above: str = "", unit: str | None = None) -> float:
    """For a column of accelerations: by its title, else the user's `unit`, else the text above, else in g."""
    if unit is not None:
        return given_factor(unit, _title_factor(title))
    if factor := _title_factor(title) or stated_factor(above):
        return factor
    # Such as `Units: mg`, or `Sa in ft/s/s`.
    lead = rf"{words.word('unit')} ?(?:[:=,;\t]|of|are) ?|{words.word('intensity')}(?: ?\([^()]*\))? (?:in |[(\[])"
    for text in re.findall(rf"(?i)(?:{lead})([^\s,;()\[\]]+)", words.unaccented(above)):
        if measures(text := text.rstrip("."), "g"):
            return float(units.factor(text, "g"))
    return 1.0


def unread_units(lines: list[str], factor: float) -> list[str]:
    """The lines of a heading that speak of a unit for the intensity, other than the one that was used."""

    def unread(line: str) -> bool:
        names = [*units.named_accelerations(line), *re.findall(r"[^\s,;:=()\[\]]+", line)]
        factors = {float(units.factor(name, "g")) for name in names if measures(name, "g")}
        if has_multiplier(line) and words.said(line, "unit", "intensity", "rate", "probability", "drift", "values"):
            return True
        return factor not in factors and bool(units.named_accelerations(line) or words.said(line, "unit"))

    return [line for line in lines if unread(line[:2000])]


def stated_damping(text: str) -> float | None:
    damping = words.bare("damping")
    match = re.search(rf"(?i)({NUMBER}) ?%\W*{damping}|{damping}(?:[ _]ratio)?\W+({NUMBER})", text)
    return to_float(match[1] or match[2]) if match else None


def other_spectra(titles: Sequence[str], lines: Sequence[str]) -> list[str]:
    """A warning for each title or line that speaks of another damping than 5 %, or of vertical motion."""
    warnings = []
    for where, text in [*(("title", title) for title in titles), *(("heading", line) for line in lines)]:
        if stated_damping(text) not in (None, 5, 0.05):
            warnings.append(f"its {where} says {quoted(text)}, but an IDA's Sa has 5 % damping.")
        if re.search(r"(?i)(?<![a-z])vertical", text) and not words.said(text, "horizontal"):
            warnings.append(f"its {where} says {quoted(text)}, but the frame is shaken horizontally.")
    return warnings


def in_percent(text: str) -> bool:
    """Whether a text puts values in per cent, which `5% damping`, `10 % in 50 years` and `%g` do not."""
    text = re.sub(r"(?i)\d ?(%|percent)|% ?g\b|percentile", "", units.respell_acceleration(text))
    return bool(words.said(text.replace("%", " % "), "percent"))


def refuse_multiplier(title: str) -> None:
    """`rate (x 1e-3)` may mean that the values were multiplied by that, or that they are to be."""
    if words.said(title, "logarithm"):
        raise Problem(f"the title {quoted(title)} speaks of logarithms. Give the values themselves.")
    if has_multiplier(title) or re.search(r"(?i)(?<!g)/ ?10+(?![\d.]|\W?y)", title):
        raise Problem(f"the title {quoted(title)} has a multiplier, which can be read both ways. Give the true values.")
