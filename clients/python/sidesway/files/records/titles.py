"""What each column of a table of records holds, by its title, the other titles and its own numbers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sidesway.files import units, words
from sidesway.files.numbers import Floats
from sidesway.files.problems import Problem, listed, quoted
from sidesway.files.records.channel import acceleration_unit, is_vertical, swings
from sidesway.files.records.timing import NOT_SECONDS, looks_like_time
from sidesway.files.tables import bracketed
from sidesway.files.units import has_multiplier, measures

TITLE_CURE = (
    "Title each column as what it is, in the file's order: `time`, `NS (g)`, `EW (g)`, `UD (g)` or a record's name."
)
_DIRECTIONS = ("horizontal", "horizontal letter", "vertical", "vertical letter")


@dataclass(frozen=True)
class Column:
    # time, row number, acceleration, velocity, displacement, spectrum or other; or direction or name, where the title
    # gives no more than that
    kind: str
    unit: str | None = None
    vertical: bool = False
    directed: bool = False
    odd_unit: str = ""


def read_title(title: str) -> Column:
    name = words.unbracketed(title)
    # The unit is in brackets, or ends the title: "acc_g", "a, m/s2", "acc_cm_s2".
    spelt = units.respell_acceleration(title)
    endings = [spelt[gap.end() :] for gap in re.finditer(r"[\s_,:/]+", spelt[:80])]
    endings += [spelt] if spelt != "G" else []
    unit = next((unit for text in (*bracketed(spelt), *endings) if (unit := acceleration_unit(text))), None)
    accelerates = unit or words.said(title, "acceleration")
    if words.said(title, "spectrum"):
        return Column("spectrum")
    in_time = any(measures(text, "s") for text in bracketed(title) if text != "S")
    in_time |= bool(re.fullmatch(rf"t[ _/(\[]+(?i:{words.bare(*NOT_SECONDS)})[)\]]?", title))
    if not accelerates and (_is_time(name) or in_time):
        # `Time ns` is the time of the north-south component.
        others = [unit for unit in NOT_SECONDS if unit not in ("millisecond", "nanosecond")]
        if has_multiplier(title) or words.said(title, "other time", *others) or "ns" in bracketed(title):
            raise Problem(f"the times of {quoted(title)} are not in s or ms. Convert them.")
        return Column("time", "ms" if words.said(title, "millisecond") else "s")
    for kind, like in (("velocity", "m/s"), ("displacement", "m")):
        if (words.said(title, kind) and not unit) or any(measures(text, like) for text in bracketed(title)):
            return Column(kind)
    if words.said(name, "other series") and not (unit and words.said(name, "acceleration")):
        return Column("other")
    # A letter marks a component where it stands alone, or at an end of the title.
    parts = re.findall(r"[^\W_]+", words.without(re.sub(r"(?<=[a-z])(?=[A-Z]\d?$)", " ", name), "acceleration"))
    parts = [part for part in parts if not acceleration_unit(part) and not re.fullmatch(r"[cm]?m|s2", part)]
    letters = [re.sub(r"\d$", "", part) for part in (*parts[:1], *parts[-1:], *bracketed(title))]
    horizontal = words.said(title, "horizontal")
    vertical = bool(words.said(title, "vertical")) or (not horizontal and any(map(is_vertical, letters)))
    directed = bool(vertical or horizontal or any(words.means(letter, "horizontal letter") for letter in letters))
    odd = [
        text for text in bracketed(title) if not words.means(text, *_DIRECTIONS) and not re.fullmatch(r"[-+\d]+", text)
    ]
    if has_multiplier(title):
        return Column("acceleration", None, vertical, directed, title)
    if accelerates:
        return Column("acceleration", unit, vertical, directed, odd[-1] if odd and not unit else "")
    bare = words.means(re.sub(r"\d$", "", name), *_DIRECTIONS) or words.means(name, *_DIRECTIONS)
    odd = odd if bare else [text for text in odd if "/" in text or words.said(text, "raw")]
    return Column("direction" if bare else "name", None, vertical, directed, odd[-1] if odd else "")


def _is_time(name: str) -> bool:
    return bool(words.said(name, "time")) and not words.said(name, "of a series")


def read_titles(titles: Sequence[str], tops: Sequence[Floats]) -> list[Column]:
    """`tops` are the first numbers of each column. They tell a time called `T` from a transverse component."""
    columns = [read_title(title) for title in titles]
    names = [words.unbracketed(title).lower() for title in titles]
    for index, top in enumerate(tops):  # a station may be called Times Square, or SA01
        if columns[index].kind in ("time", "spectrum") and swings(top) and not looks_like_time(top) and index:
            columns[index] = Column("name") if columns[0].kind == "time" else columns[index]
    timed = any(column.kind == "time" for column in columns)
    for index, (column, top) in enumerate(zip(columns, tops, strict=True)):
        steps = np.diff(top)
        rises = looks_like_time(top) and steps.max() < 3 * steps.mean() + 0.01
        if column.kind == "time" or not rises:
            continue
        if (steps == 1).all() and not re.match(r"t\b", names[index]):
            columns[index] = Column("row number")
        elif column.kind in ("direction", "name") and (not timed or re.match(r"t\d*\b", names[index])):
            is_time = column.kind == "direction" or steps.mean() < 1
            columns[index] = Column("time", "s") if is_time else Column("other")
    letters = {name: index for index, name in enumerate(names) if columns[index].kind in ("direction", "name")}
    if "a" in letters and "b" not in letters:  # beside a, v is velocity and u or d displacement
        kinds = {"a": "acceleration", "v": "velocity", "u": "displacement", "d": "displacement", "x": "displacement"}
        for name in kinds.keys() & letters.keys():
            columns[letters[name]] = replace(columns[letters[name]], kind=kinds[name], vertical=False, directed=False)
    elif "d" in letters and {"n", "e"} <= letters.keys():
        columns[letters["d"]] = Column("direction", vertical=True, directed=True)
    if {"u", "v"} <= letters.keys() and "a" not in letters:
        raise Problem(f"its titles ({listed(titles, 4)}) leave open which column is the vertical. {TITLE_CURE}")
    return columns


def motions(columns: Sequence[Column]) -> list[int]:
    """The columns to take. A mere name is a record's, unless other titles show that records are titled otherwise."""
    kinds = [column.kind for column in columns]
    taken = {"acceleration", "direction"}
    explicit = [column for column in columns if column.kind == "acceleration"]
    if not explicit and (kinds.count("direction") < 2 or kinds.count("name") > 1):
        taken.add("name")
    by_direction = all(column.directed for column in explicit)
    return [
        index
        for index, column in enumerate(columns)
        if column.kind in taken or (column.kind == "name" and column.directed and by_direction)
    ]
