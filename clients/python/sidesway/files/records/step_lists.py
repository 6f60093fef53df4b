"""The files that stand beside a set of records and give their steps: tables, bare lists, JSON, and series of times."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import PurePath
from typing import Any

import numpy as np

from sidesway.files import archives, words
from sidesway.files.json_text import holds_json, parse_any_json
from sidesway.files.numbers import NUMBER, Floats, is_number, read_cells, to_float
from sidesway.files.problems import Problem
from sidesway.files.records.channel import LEAST_POINTS, acceleration_unit, is_vertical
from sidesway.files.records.heading import read_heading
from sidesway.files.records.timing import TIME_UNITS, in_seconds, looks_like_time
from sidesway.files.tables import Row, column_titles, has_figures, read_rows, row_of, text_rows, turned
from sidesway.files.text import decode

_STEPS_S = (1e-4, 0.1)  # between which a number without a title may be a step
_MOST_ROWS = 20_000
_UNIT = rf"(?:{words.bare(*TIME_UNITS)}|hz)"
_OF_STEPS = ("step", "time", "sampling rate")


@dataclass(frozen=True)
class Entry:
    names: list[str]  # the other cells of its row, of which any may name the record
    dt: float | None = None
    count: float | None = None
    unit: str | None = None
    vertical: bool = False
    by_order: bool = False


@dataclass(frozen=True)
class StepList:
    path: PurePath
    entries: list[Entry] = field(default_factory=list)
    times: Floats | None = None
    unused: list[str] = field(default_factory=list)  # titles
    in_prose: bool = False
    unasked: bool = False  # found near the records, and not among the files that the user named

    @cached_property
    def steps(self) -> list[float]:
        return [entry.dt for entry in self.entries if entry.dt]

    @cached_property
    def is_named_so(self) -> bool:
        """Whether it or its folder has a name such as `GMR_dts`, of which the word for a step is the main part."""
        return any(
            speaks_of_steps(name)
            and len(re.findall(r"[^\W\d_]+", words.without(stem, *_OF_STEPS, "record", "list"))) < 2
            for name, stem in ((self.path.name, self.path.stem), (self.path.parent.name,) * 2)
        )


def speaks_of_steps(name: str) -> bool:
    return bool(words.said(name, *_OF_STEPS))


def read_list(path: PurePath, data: bytes) -> StepList | None:
    """None if the file is no kind of list."""
    try:
        text = "" if archives.is_zip(data) else decode(data)
        if holds_json(text):
            return list_of_rows(path, _json_rows(parse_any_json(text)))
        # `kobe: 0.01` and `kobe dt=0.01` are rows too.
        rows = (
            text_rows(re.sub(r"(?i)\bdt ?= ?|(?<=\w) ?[:=] ?(?=[\d.]+ ?\w*$)", " ", text, flags=re.M)) if text else []
        )
        rows = rows or read_rows(data)
        found = _times(path, rows) or list_of_rows(path, rows)
    except Problem:
        return None
    if (found and found.entries[1:]) or (found and found.times is not None) or not text:
        return found
    if steps := read_heading(text.split("\n")).steps:
        return StepList(path, [Entry([], dt) for dt in dict.fromkeys(steps)], in_prose=len(rows) > 2)
    return found


def _times(path: PurePath, rows: list[Row]) -> StepList | None:
    numeric = [row for row in rows if row.is_numeric]
    cells = [cell for row in numeric for cell in row.cells if cell]
    if len(cells) < LEAST_POINTS or len(numeric) < len(rows) - 5:
        return None
    times = read_cells(cells, [0] * len(cells))
    if not looks_like_time(times) or np.mean(np.diff(times) > 0) < 0.9 or not times[-1] - times[0] < len(times) / 5:
        return None
    return StepList(path, times=times)


def list_of_rows(path: PurePath, rows: list[Row]) -> StepList | None:
    if len(rows) == 1 and not has_figures(rows[0]):  # names on one line
        rows = [row_of([name], 1) for name in re.split(r"[\s,;]+", rows[0].text)]
    elif len(rows) == 1 and rows[0].cells[1:] and rows[0].is_numeric:
        rows = turned(rows)
    if not rows or len(rows) > _MOST_ROWS:
        return None
    width = len(rows[-1].cells)
    start = next((i for i, row in enumerate(rows[:50]) if _are_titles(column_titles([row], width))), None)
    if (
        start is None
        and rows[1:]
        and not has_figures(rows[0])
        and has_figures(rows[1])
        and len(rows[0].cells) == width > 1
    ):
        start = 0
    titles = column_titles([rows[start]], width) if start is not None else []
    body = [row for row in rows[0 if start is None else start + 1 :] if not row.text.startswith("#")]
    body = body if titles else [row for row in body if len(row.cells) == width or is_number(row.cells[-1])]
    if not body:
        return None
    if not titles and len({len(row.cells) for row in body}) > 1:  # names with spaces in them
        body, width = [row_of([" ".join(row.written[:-1]), row.cells[-1]], row.line) for row in body], 2
    columns = [["".join(row.cells[place : place + 1]) for row in body] for place in range(width)]
    places = {meaning: _place(titles, meaning) for meaning in ("step", "sampling rate", "count", "unit", "component")}
    step = places["step"] if places["step"] is not None else places["sampling rate"]
    if step is None:
        # Peaks and scale factors may be as small as steps.
        names = [words.without(name, "step") for name in titles or [path.stem] * width]
        unnamed = [
            place
            for place, name in enumerate(names)
            if not words.said(name, "other series", "factor", "spectrum", "peak", "of the analysis")
        ]
        plausible = [place for place in unnamed if all(map(_is_plausible, columns[place]))]
        step = plausible[0] if len(plausible) == 1 else None
    entries = []
    for index, row in enumerate(body):
        count, unit, component = (
            "" if (place := places[key]) is None else columns[place][index] for key in ("count", "unit", "component")
        )
        dt = None if step is None else _step(columns[step][index], titles[step] if titles else "")
        names = [cell for place, cell in enumerate(row.written) if place not in (step, *places.values())]
        points = to_float(count) if count.isdecimal() else None
        entries.append(Entry(names, dt, points, acceleration_unit(unit) if unit else None, is_vertical(component)))
    used = [
        place
        for place, title in enumerate(titles)
        if place in (step, *places.values()) or words.said(title, "record", "name")
    ]
    return StepList(path, entries, unused=[title for place, title in enumerate(titles) if title and place not in used])


def _are_titles(cells: list[str]) -> bool:
    def known(cell: str) -> bool:
        name = re.sub(rf"(?i)[_ ]{_UNIT}$", "", words.unbracketed(cell))
        return any(words.is_phrase(name, meaning, "name") for meaning in ("record", "name", "step", "sampling rate"))

    return any(map(known, cells)) and not any(map(is_number, cells))


def _place(titles: list[str], meaning: str) -> int | None:
    places = [place for place, title in enumerate(titles) if words.said(title, meaning)]
    places = [place for place in places if not words.said(titles[place], "of the analysis")]
    if meaning != "count":
        places = [place for place in places if not words.said(titles[place], "count")]
    return places[0] if len(places) == 1 else None


def _is_plausible(cell: str) -> bool:
    step = _step(cell, "") or 0
    is_round = float(f"{step:.2g}") == step or (step and abs(1 / step - round(1 / step)) < 0.05)
    return bool(_STEPS_S[0] <= step <= _STEPS_S[1] and is_round)


def _step(cell: str, title: str) -> float | None:
    match = re.fullmatch(rf"(?i)({NUMBER}) ?({_UNIT})?", cell)
    if not match or (value := to_float(match[1])) <= 0:
        return None
    unit = match[2] or "".join(re.findall(rf"(?i)(?<=[\W_]){_UNIT}(?![a-z])", title.strip())[-1:])
    if unit.lower() == "hz" or (
        in_seconds(1, unit) == 1 and value > 1 and not words.said(title, "step") and words.said(title, "sampling rate")
    ):
        return 1 / value
    return in_seconds(value, unit)


def _json_rows(content: Any, depth: int = 0) -> list[Row]:
    """As a table: from names to steps or to objects, a list of objects, or parallel lists."""
    items = list(content.items() if isinstance(content, dict) else (("", value) for value in content))
    scalars = [(key, str(value)) for key, value in items if not isinstance(value, dict | list)]
    objects = [
        {"name": key} | {f"{k} ": v for k, v in value.items()} for key, value in items if isinstance(value, dict)
    ]
    lists = [[key, *map(str, value)] for key, value in items if isinstance(value, list) and _is_flat(value)]
    if lists[1:] and isinstance(content, dict) and any(speaks_of_steps(cells[0]) for cells in lists):
        return turned([row_of(cells, 0) for cells in lists])
    if objects and (keys := [key for key in objects[0] if any(words.said(key, w) for w in ("step", "sampling rate"))]):
        keys = list(dict.fromkeys(key for one in objects for key in one))
        return [
            row_of(cells, 0) for cells in (keys, *([str(one.get(key, ""))[:200] for key in keys] for one in objects))
        ]
    for _, value in items:
        if (
            isinstance(value, dict | list)
            and depth < 3
            and (rows := _json_rows(value, depth + 1))[1:]
            and not lists[1:]
        ):
            return rows
    if lists[1:]:
        return [row_of([cell for cell in cells if cell], 0) for cells in lists]
    if steps := [row_of([value], 0) for key, value in scalars if words.means(key, "step")]:
        return steps
    return [row_of([key, value] if key else [value], 0) for key, value in scalars]


def _is_flat(values: list[Any]) -> bool:
    return bool(values) and not any(isinstance(value, dict | list) for value in values)
