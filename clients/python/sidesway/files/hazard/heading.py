"""What the titles of a hazard table and the text around it say of its values, and what of that was not used."""

import re
from collections.abc import Sequence
from dataclasses import replace

from sidesway.files import words
from sidesway.files.hazard.curve import Curve, Kind
from sidesway.files.intensity import (
    Intensity,
    factor_to_g,
    in_percent,
    named_intensity,
    named_periods,
    other_spectra,
    refuse_multiplier,
    refuse_other_measure,
    spectral,
    stated_damping,
    unit_name,
    unread_units,
)
from sidesway.files.numbers import NUMBER, is_number, to_float
from sidesway.files.problems import OtherContent, Problem, quoted

KINDS: tuple[Kind, ...] = ("return period", "probability", "rate")
CURE = "Title the columns, as in `Sa (g), annual rate`, `Sa (g), probability in 50 years` or `Sa (g), return period`."


def kinds_in(text: str) -> list[Kind]:
    text = re.sub(r"(?i)freq\w*\W+[\d.,]+ ?hz|%", " ", text)  # an oscillator's frequency is no rate
    return [kind for kind in KINDS if words.said(text, kind)]


def title_kind(title: str) -> Kind | None:
    kinds = kinds_in(title) or (["rate"] if words.said(title, "a year") else [])
    return kinds[0] if kinds else None


def _spans(text: str) -> set[float]:
    """The time spans that a text names. A return period is none, nor is that of a design level: `10% in 50 years`."""
    text = re.sub(r"(?i)\bone(?=.year)", "1", words.unaccented(text[:5000]).replace("_", " "))
    years = rf"({NUMBER})[ -]?{words.word('year')}"
    text = re.sub(
        rf"(?i){words.word('return period')}(?: period)?\W+(?:of )?{years}|{years} {words.word('return period')}",
        " ",
        text,
    )
    text = re.sub(rf"(?i)\d ?% (?:\w+ ){{0,4}}{years}", " ", text)
    span = rf"{words.word('span')}(?: ?[(\[]\w+[)\]])?(?:\W{{1,4}}| of | is )({NUMBER})"
    return {to_float(first or second) for first, second in re.findall(rf"(?i)(?<![\d.,]){years}|{span}", text)}


def years_in(text: str) -> float | None:
    spans = _spans(text)
    return spans.pop() if len(spans) == 1 else 1.0 if not spans and words.said(text, "annual") else None


def measure_in(cell: str) -> Intensity:
    """From a cell under a title such as `period` or `imt`."""
    intensity = spectral(to_float(cell)) if is_number(cell) else named_intensity(cell)
    if not intensity:
        refuse_other_measure(cell or "no stated measure")
    return intensity


def statistic_in(text: str) -> str:
    return "mean" if words.said(text, "mean") else words.said(text, "not the mean").lower() or "mean"


def described(curve: Curve, x: str, y: str, lines: Sequence[str], unit: str | None, *, scaled: bool = False) -> Curve:
    """The curve in g, with all that the titles of its intensities (`x`), its values (`y`) and the heading say.

    The curve's own measure and statistic are kept, if it has them. `scaled` is whether its cells had a `%`.
    """
    above = "\n".join(lines)
    refuse_multiplier(x)
    refuse_multiplier(y)
    if words.said(y.replace("‰", " ‰ "), "per mille"):
        raise Problem(f"the title {quoted(y)} is in thousandths. Give the true values.")
    if words.said(above, "map") and not title_kind(y) and not words.said(above, "curve"):
        raise OtherContent("it is a hazard map or a uniform hazard spectrum, not a hazard curve.")
    if not words.said(f"{x} {above}", "spectrum", "pga", "acceleration"):
        refuse_other_measure(_other_motion(above))
    kind, guessed, warnings = title_kind(y), set(), list(curve.warnings)
    telling = [line for line in lines if kinds_in(line)]
    if not kind:
        kinds = kinds_in(re.sub(r"(?i)\d+[ -]y\w* return|return period\W+(of )?\d", " ", above))
        if len(kinds) > 1:
            raise Problem(f"the text above the table leaves open whether it holds {' or '.join(kinds)}. {CURE}")
        kind = kinds[0] if kinds else "rate"
        guessed |= {"kind"} if kinds else {"kind", "unsaid"}
    elif telling and kind not in kinds_in(above):
        warnings.append(_unused(telling[0], f"the title {quoted(y)}"))
    about = "\n".join(line for line in lines if kind in kinds_in(line) or words.said(line, "span"))
    if other := words.said(y, "other time") or (
        not words.said(y, "year", "annual") and words.said(about, "other time")
    ):
        raise Problem(f"it counts time in {quoted(other)}, not in years. Convert its values. {CURE}")
    years = years_in(y) or (None if _spans(y) else years_in(about) or years_in(above))
    if kind == "rate" and (years_in(y) or ("kind" in guessed and (years_in(about) or years_in(above)))) not in (
        None,
        False,
        1,
    ):
        raise Problem(f"the rates are not annual, or are probabilities. Convert them, or say which. {CURE}")
    if kind == "probability":
        guessed |= set() if years_in(y) else {"years"}
        if _spans(about) - {years}:
            warnings += [_unused(about, f"the title {quoted(y)}")] if years else []
    percent = kind != "return period" and not scaled and (in_percent(y) or any(map(_puts_in_percent, lines)))
    if not (intensity := curve.intensity or named_intensity(y) or named_intensity(x)):
        named = words.said(x, "spectrum", "acceleration")
        intensity = named_intensity(words.without(above, "other measure") if named else above)
        if intensity.period == 0 and words.said(x, "spectrum"):  # PGA is mentioned, but the title says Sa
            intensity = Intensity()
        guessed |= {"period"}
    factor = factor_to_g(x, above, unit)
    guessed |= {"in g"} if factor == 1 and unit is None else set()
    warnings += _unused_lines(lines, intensity, factor, bool(curve.intensity)) + other_spectra((x, y), lines)
    if words.said(y, "not cumulative") and "exc" not in y.lower():
        warnings.append(f"its column {quoted(y)} is read as how often each intensity is exceeded.")
    fractile = "" if words.said(y, "mean") else "".join(re.findall(r"(?<![\d.])\d\d ?(?:%|th)(?=\W*$)", y))
    return replace(
        curve,
        sa_g=curve.sa_g * factor,
        values=curve.values / (100 if percent else 1),
        kind=kind,
        years=years if kind == "probability" else None,
        intensity=intensity,
        statistic=curve.statistic or (fractile and f"the {fractile} fractile") or statistic_in(f"{x} {y} {above}"),
        warnings=tuple(warnings),
        guessed=frozenset(guessed),
    )


def _other_motion(text: str) -> str:
    text = re.sub(rf"(?i){words.bare('of a site')}[^\n,;]*", " ", words.without(text, "wave speed"))
    unit = re.search(r"(?i)(?:\bin |units?\W+|\()((?:[cm]?m|in|ft)(?:/s(?:ec)?)?)(?![\w/^²])", text)
    return words.said(text, "other measure", "velocity", "displacement") or (f"a measure in {unit[1]}" if unit else "")


def _puts_in_percent(line: str) -> bool:
    return in_percent(line) and bool(kinds_in(line) or words.said(line, "unit", "values"))


def _unused(line: str, instead: str) -> str:
    return f"its heading says {quoted(line.strip('#, '))}, but {instead} is followed."


def _unused_lines(lines: Sequence[str], intensity: Intensity, factor: float, listed: bool) -> list[str]:
    unit = unit_name(factor)
    warnings = [
        f"its heading says {quoted(line)}, but the intensities are read in {unit}."
        for line in unread_units(list(lines), factor)
    ]
    for line in lines:
        if in_percent(line) and not _puts_in_percent(line) and stated_damping(line) is None:
            warnings.append(f"its heading says {quoted(line)}, but the values are not read as percentages.")
        periods = named_periods(line)
        if (periods and intensity.period not in periods and not listed) or (
            not intensity and words.said(line, "other measure", "pga")
        ):
            read = "of no stated period" if intensity.period is None else f"for {intensity.period:g} s"
            warnings.append(f"its heading says {quoted(line)}, but a curve is read as {read}.")
    return warnings
