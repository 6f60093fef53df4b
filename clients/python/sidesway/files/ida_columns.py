"""Which column of an IDA table holds what."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

from sidesway.files import words
from sidesway.files.intensity import other_measure
from sidesway.files.numbers import is_number
from sidesway.files.problems import Problem, listed, quoted
from sidesway.files.tables import Row, column_titles, has_figures, is_remark

SHARED = ("intensity_measure", "period_s", "tracing", "io_drift_ratio", "cp_drift_ratio", "collapse_drift_ratio")
REQUIRED = ("record", "sa_g", "peak_drift_ratio")
OUTCOMES = ("not_converged", "completed", "collapsed")  # also the titles of columns of flags
_OURS = {name.replace("_", ""): name for name in (*REQUIRED, "scale", "outcome", *SHARED)}


@dataclass(frozen=True)
class Layout:
    """A table with a row for each run."""

    titles: list[str]
    columns: dict[str, list[int]]  # by what they hold. Several name a record together, or give each storey's drift
    body: list[Row]
    text: list[str]  # the lines around it
    warnings: list[str] = field(default_factory=list)

    def title(self, name: str) -> str:
        return self.titles[self.columns[name][0]]

    def cells(self, place: int) -> list[str]:
        return ["".join(row.cells[place : place + 1]) for row in self.body]

    @property
    def spare(self) -> list[int]:
        used = {place for places in self.columns.values() for place in places}
        return [place for place, title in enumerate(self.titles) if title and place not in used]

    @property
    def unused(self) -> list[str]:
        return [self.titles[place] for place in self.spare]


def candidates(rows: list[Row]) -> Iterator[tuple[int, int, list[str]]]:
    """Each row that may be the titles, the row at which the runs would start, and the titles."""
    for index, row in enumerate(rows[:200]):
        end = index + 1
        end += end < len(rows) and not has_figures(rows[end])  # a row of units
        following = next((len(below.cells) for below in rows[end:] if not is_remark(below)), 0)
        for width in dict.fromkeys((len(row.cells), following)):
            padded = replace(rows[end - 1], cells=rows[end - 1].cells + [""] * (width - len(rows[end - 1].cells)))
            if end > index + 1 and (titles := column_titles([row, padded], width)) != column_titles([padded], width):
                yield index, end, titles
            yield index, index + 1, column_titles([row], width)


def parted(rows: list[Row], index: int, start: int) -> tuple[list[Row], list[str]]:
    """The rows of runs, and the text around them."""
    below = [row for row in rows[start:] if row.cells != rows[index].cells]
    is_run = [not is_remark(row) or bool(row.cells[2:] and has_figures(row)) for row in below]
    text = [*rows[:index], *(row for row, run in zip(below, is_run, strict=True) if not run)]
    return [row for row, run in zip(below, is_run, strict=True) if run], [row.prose for row in text[:200]]


def long_layout(rows: list[Row]) -> Layout | Problem:
    """The table, or else what it lacks."""
    best: tuple[list[str], dict[str, list[int]], int | None] = ([], {}, None)
    for index, start, titles in candidates(rows):
        columns = _columns(titles)
        if all(name in columns for name in REQUIRED):
            _check_single(titles, columns, rows[index].line)
            columns["peak_drift_ratio"] = _with_other_side(titles, columns["peak_drift_ratio"])
            return _with_statuses(Layout(titles, columns, *parted(rows, index, start)))
        if not any(map(is_number, titles)):
            best = max(best, (titles, columns, rows[index].line), key=lambda candidate: len(candidate[1]))
    missing = [name for name in REQUIRED if name not in best[1]]
    found = f" Its titles are: {listed(best[0])}." if best[1] else ""
    needs = f"an IDA table needs a row for each run with the columns {', '.join(REQUIRED)}"
    return Problem(f"{needs}, and lacks {listed(missing)}.{found}", best[2])


def _with_other_side(titles: list[str], places: list[int]) -> list[int]:
    """An envelope has a column for each way, such as `max drift` and `min drift`, and either may be the larger."""
    names = [re.sub(r"[^\w%‰]|_", "", words.without(one, "positive side", "negative side")).lower() for one in titles]
    alike = [place for place, name in enumerate(names) if name in {names[known] for known in places}]
    signed = any(words.said(titles[p], "negative side") or re.search(r"\w ?-(\s|$)", titles[p]) for p in alike)
    return alike if signed else places


def return_codes(cells: Iterable[str]) -> dict[str, str]:
    """The outcome for each cell, if they are OpenSees's codes beyond doubt: 0 for success, and negative for failure."""
    codes = {cell: re.fullmatch(r"(0|-[1-9]\d*)(?:[.,]0+)?", cell) for cell in cells if cell}
    outcomes = {cell: "" if code[1] == "0" else "not_converged" for cell, code in codes.items() if code}
    return outcomes if len(outcomes) == len(codes) and len(set(outcomes.values())) == 2 else {}


def _with_statuses(layout: Layout) -> Layout:
    """A column that holds only status words gives the outcomes, whatever its title."""
    for place in [] if "outcome" in layout.columns else layout.spare:
        cells = set(layout.cells(place)) - {""}
        ends = all(words.means(cell, *OUTCOMES) for cell in cells) and any(
            not words.means(c, "completed") for c in cells
        )
        if ends or (words.means(layout.titles[place], "return code") and return_codes(cells)):
            warning = f"its column {quoted(layout.titles[place])} is read as the outcome of each run."
            return replace(layout, columns=layout.columns | {"outcome": [place]}, warnings=[warning])
    return layout


@lru_cache(maxsize=1024)
def meaning(title: str) -> tuple[str, int]:
    """What a column holds, and how plainly its title says so. Of two columns for one thing, the plainer is taken."""
    if ours := _OURS.get(re.sub(r"[\W_]+", "", title.lower())):
        return ours, 3
    name = words.unbracketed(title.replace("%", " ").replace("‰", " "))
    drift = (
        words.without(re.sub(r"\d", " ", name), "storey", "horizontal letter") if words.said(name, "drift") else name
    )
    if any(words.is_phrase(text, "drift", "of a drift", "percent") for text in (name, drift.strip())):
        is_plain = words.is_phrase(name, "drift", "of a drift", "percent")
        return "peak_drift_ratio", 2 if is_plain and not re.search(r"(?i)stor(e?y)\W*$", name) else 1
    is_other = words.said(name, "not a storey drift", "intensity", "collapsed", "time")
    if words.is_phrase(name, "demand", "of a drift", "drift") or (words.said(name, "drift") and not is_other):
        return "peak_drift_ratio", 0
    if words.is_phrase(name, "record", "name", "record"):
        return "record", 2
    if words.is_phrase(name, "component", "name", "record"):
        return "direction", 2
    for flag in OUTCOMES:
        if words.is_phrase(name, flag, "of a flag"):
            return flag, 2
    for key, known in (("outcome", "outcome"), ("scale", "scale"), ("period_s", "period"), ("record", "name")):
        if words.means(name, known):
            return key, 0
    if re.match(rf"(?i)\W*{words.word('intensity', 'average')}", words.unaccented(name)) or other_measure(title):
        if words.said(name, "collapsed", "drift", "displacement", "velocity", "before scaling") and not words.said(
            title, "other measure"
        ):
            return "", 0
        return "sa_g", -1 if other_measure(title) else 0 if words.said(name, "pga") else 2 if words.said(
            name, "spectrum"
        ) else 1
    return "", 0


def _columns(titles: Sequence[str]) -> dict[str, list[int]]:
    meanings = [meaning(title) for title in titles]
    best = {name: max(rank for other, rank in meanings if other == name) for name, _ in meanings if name}
    return {
        name: [place for place, found in enumerate(meanings) if found == (name, rank)] for name, rank in best.items()
    }


def _check_single(titles: list[str], columns: dict[str, list[int]], line: int) -> None:
    for name, places in columns.items():
        named = [titles[place] for place in places]
        by_storey = name == "peak_drift_ratio" and len({re.sub(r"\d+", "", title) for title in named}) == 1
        if places[1:] and name != "record" and not (by_storey and len(set(named)) == len(named)):
            raise Problem(f"{listed(named)} could each be `{name}`. Give one that title.", line)
