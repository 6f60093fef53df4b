"""What the free text around a plain table of accelerations says of it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from sidesway.files import units, words
from sidesway.files.numbers import NUMBER, to_float
from sidesway.files.records.channel import acceleration_unit, is_vertical
from sidesway.files.records.timing import NOT_SECONDS, TIME_UNITS, in_seconds, unit_after
from sidesway.files.tables import bracketed
from sidesway.files.units import has_multiplier

_FIGURE = rf"(?<![\d.])({NUMBER})(?:/(\d+))?(?![\d:]|\.\d|[-/]\d)"
# What lies between a word and its value, perhaps with the unit: `dt (ms) = `, `step_s,`, `spacing of `.
_IS = (
    rf"(?:[_ /]({words.bare(*TIME_UNITS)}|hz)| *[(\[] *(?:in )?([\w/.]+) *[)\]]|,? in (\w+))?"
    r"[\t ]*(?:[:=,;]+|is\b|of\b)?[\t ]*"
)
_MORE = r"(?:(?:, |[,;\t ])+0?\.0\d+)+"
_PER_SECOND = rf"k?hz|{words.bare('per second')}"
_DIRECTIONS = ("vertical", "horizontal", "vertical letter", "horizontal letter")


@dataclass(frozen=True)
class Stated:
    steps: tuple[float, ...] = ()
    in_turn: bool = False  # the steps are a list, with one for each column
    count: float | None = None
    duration: float | None = None
    units: tuple[str, ...] = ()  # of acceleration
    peak: tuple[str, str] | None = None  # and its unit
    other_motion: str = ""  # the word that calls it velocity, displacement or a spectrum
    component: str = ""
    vertical: bool = False
    factor: str = ""  # a scale factor other than 1
    # Lines that speak of these, and were not understood.
    odd_step: str = ""
    odd_time: str = ""  # a unit other than seconds, for the times as a whole
    odd_unit: str = ""
    odd_component: str = ""

    def under(self, first: "Stated") -> "Stated":
        """For a later block of a file, with the step and unit of the first where it says nothing of its own."""
        stated = self if self.steps or self.odd_step else replace(self, steps=first.steps, odd_step=first.odd_step)
        return stated if self.units or self.odd_unit else replace(stated, units=first.units, odd_unit=first.odd_unit)


def read_heading(lines: Sequence[str]) -> Stated:
    lines = [words.unaccented(line[:1000]).replace('"', "") for line in lines[:300]]
    if not lines:
        return Stated()
    text = "\n".join(lines)
    pair = re.search(rf"(?im)^\W*(\d{{1,9}})[\s,;]+({NUMBER})\s*NPTS\W+DT", text)
    steps = [to_float(pair[2])] if pair else [step for line in lines for step in stated_steps(line)]
    counts = [
        *_values(text, "count"),
        *map(float, re.findall(rf"(?im)(?:^\W*|, )(\d{{2,9}}) {words.bare('samples')}(?! per|/)", text)),
    ]
    peak_words = rf"{words.word('peak')}(?: ground)?(?: acc\w*\.?| value)?"
    peak = re.search(rf"(?i){peak_words}\s*[:=]\s*({NUMBER}) *([^\s,;]+)", text)
    peak_unit = acceleration_unit(peak[2]) if peak else None
    # The unit of a stated peak need not be that of the data.
    rest = re.sub(rf"(?i){peak_words}[^\n\d]{{0,30}}(?:\d[^\s,;]*(?: ?[^\s,;]+)?|$)", " ", text)
    named = _units(rest)
    motion = words.without(rest, "wave speed")
    other = words.said(motion, "velocity", "displacement") or "".join(re.findall("(?i)spectr", motion)[:1])
    component, vertical = _component(lines)
    factors = [factor for factor in _values(text, "factor") if factor != 1]
    unit_lines = [line for line in rest.split("\n") if _speaks_of_a_unit(line)]
    return Stated(
        steps=tuple(steps),
        in_turn=len(steps) > 1
        and any(re.search(rf"(?i){words.word('step')}\D+{NUMBER}{_MORE}$", line) for line in lines),
        count=to_float(pair[1]) if pair else next(iter(counts), None),
        duration=next(_values(words.without(text, "part of a duration"), "duration"), None),
        units=named,
        peak=(peak[1], peak_unit) if peak and peak_unit else None,
        other_motion="" if words.said(rest, "acceleration") else other,
        component=component,
        vertical=vertical,
        factor=f"{factors[0]:g}" if factors else "",
        odd_step="" if steps else _first_with_figures(lines, "step", "sampling rate"),
        odd_time=next(filter(_in_other_time, lines), ""),
        odd_unit=next((line for line in unit_lines if has_multiplier(line) or not named), ""),
        odd_component="" if component else next((line for line in lines if _after_component(line)), ""),
    )


def _speaks_of_a_unit(line: str) -> bool:
    of_another_motion = re.search(r"(?i)(?:^|values|data|\bin)\W+(?:[cm]?m|in|ft)(?:/s(?:ec)?)?\W*$", f" {line}")
    return bool(of_another_motion or words.said(line, "unit") or (has_multiplier(line) and _units(line)))


def _in_other_time(line: str) -> bool:
    """As in `Time is in minutes`, `dt unit: ms` and `Units: ms, g`."""
    lead = rf"{words.word('time', 'step', 'unit')}[^\d\n]{{0,30}}?{words.word(*NOT_SECONDS)}"
    return not words.said(line, "of a clock") and bool(
        re.search(rf"(?i){lead}(?![)\]]? *[:=,;]? *[-+.]?\d|[\^⁻²/])", line)
    )


def _first_with_figures(lines: Sequence[str], *meanings: str) -> str:
    return next((line for line in lines if words.said(line, *meanings) and re.search(r"\d", line)), "")


def _values(text: str, meaning: str) -> Iterator[float]:
    for match in re.finditer(rf"(?i){words.word(meaning)}{_IS}{_FIGURE}", text):
        yield to_float(match[4])


def stated_steps(line: str) -> Iterator[float]:
    """Every step that a line states, as a step or as a rate."""
    if not re.search(r"\d", line):
        return
    line = re.sub(rf"(?i){words.word('of the analysis')}\W?{words.word('step')}", " ", line)
    rate_first = rf"(?i)(?<![\w.])({NUMBER}) ?(?!k?hz)(?:{_PER_SECOND})\b"
    yield from (1 / rate for text in re.findall(rate_first, line) if (rate := to_float(text)) > 0)
    if alone := re.fullmatch(r"(?i)\W*(?:freq\w*\W+)?(\d{2,4}(?:\.0*)?) ?hz\W*", line):
        yield 1 / max(1.0, float(alone[1]))
    lead = rf"(?:{words.word('step')}|({words.word('sampling rate')})|{words.bare('sampled')}"
    lead += rf"|{words.bare('samples', 'values')} at(?= [\d.]+ ?m?s))"
    pattern = rf"(?i){lead}{_IS}{_FIGURE}(?:\s*(k?hz))?"
    for match in re.finditer(pattern, re.sub(rate_first, " ", line)):
        as_rate, *before, figure, divisor, after = match.groups()
        rest = match.string[match.end() :]
        more = re.match(_MORE, rest)
        unit = " ".join(filter(None, (*before, after, unit_after(rest[more.end() if more else 0 :]))))
        value = to_float(figure) / (float(divisor or 1) or np.inf)
        if value <= 0:
            continue
        per = re.match(rf"(?i) *\w* *(?:per |/) *({words.word(*TIME_UNITS)})", rest)
        if as_rate and per:
            yield in_seconds(1 / value, per[1])
        elif more:
            yield from (in_seconds(step, unit) for step in (value, *map(float, re.findall(r"[\d.]+", more[0]))))
        elif words.said(unit, *NOT_SECONDS):
            yield in_seconds(1 / value if as_rate and "/" in unit else value, unit)
        elif "hz" in unit.lower() or (as_rate and not words.means(unit, "second") and value > 1):
            yield 1 / (value * (1000 if "khz" in unit.lower() else 1))
        elif value < 1 or re.match(r"(?i)dt|time|sampl", match[0]):  # and not `step 2` of some procedure
            yield value


def _units(text: str) -> tuple[str, ...]:
    lead = rf"{words.word('unit', 'acceleration')}|\b(?:in|of|en|are)\b"
    after = re.findall(rf"(?i)(?=(?:{lead})[ \t:=,;]+([^\s,;()]+))", text)
    after += [name for line in text.split("\n") if words.said(line, "unit") for name in re.findall(r"\S+/\S+", line)]
    alone = re.findall(r"(?m)^\W*(\S+)\s*$|(?i:(?<![\d\s])\s+(gals?)\b)", text)
    spelt = map(units.respell_acceleration, (*bracketed(text), *after, *map("".join, alone)))
    found = [unit for name in (*spelt, *units.named_accelerations(text)) if (unit := acceleration_unit(name))]
    return tuple(dict.fromkeys(found))


def _after_component(line: str) -> str:
    match = re.search(
        rf"(?i){words.word('component')}\.?\s*(?:\d{{1,2}}\s*:|[:=,;])\s*(\S.*)|^\W*{words.word('component')}\.?\s+(\S.*)",
        line,
    )
    return (match[1] or match[2]) if match else ""


def _component(lines: Sequence[str]) -> tuple[str, bool]:
    """The component that the lines name, and whether it is vertical. Lines that name both kinds name none."""
    found: dict[bool, str] = {}
    for line in lines:
        before = re.search(rf"(?i)(\S+)[ _-]{words.word('component')}", line)
        after = re.findall(r"[\w-]+", _after_component(line))[:3]
        after = after[1:] if after[1:] and re.fullmatch(r"\d", after[0]) else after  # Channel 3: Up
        for label in (
            *after[:1],
            before[1] if before else "",
            "".join(re.findall(r"^\W*([A-Z]-?[A-Z]) ?[(\[]", line)),
            (words.unbracketed(line) or line).strip("#%!/*=-:>[]() "),
        ):
            if words.means(re.sub(r"\d$", "", label), *_DIRECTIONS) or words.means(label, *_DIRECTIONS):
                found.setdefault(is_vertical(label), label)
        if after and re.fullmatch(r"0|\d{2,3}", after[0]) and int(after[0]) <= 360:
            found.setdefault(False, after[0])
        # In a sentence, `up`, `down` and `ver` are ordinary words, unless they end it after a comma.
        plain = words.without(line, "also ordinary", "not a component")
        if label := words.said(plain, "vertical") or "".join(re.findall(r"(?i)[,;:] ?(up|down)\W*$", line)):
            found.setdefault(True, label)
            if re.search(r"(?i)horiz|\b(n-?s|e-?w)\b", line):
                found.setdefault(False, "")
    return (next(iter(found.values())), True in found) if len(found) == 1 else ("", False)
