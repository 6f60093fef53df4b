"""Parts a file of numbers that is really several records: blocks one below another, or a record on each row."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from sidesway.files import limits, words
from sidesway.files.numbers import Floats, is_number, read_cells
from sidesway.files.problems import Problem, quoted
from sidesway.files.records.channel import LEAST_POINTS
from sidesway.files.records.heading import read_heading
from sidesway.files.records.timing import is_usual_step, looks_like_time
from sidesway.files.tables import Row, is_gappy, is_missing, is_remark, row_of, turned

_FIGURES = frozenset("+-.0123456789")
_COUNTED = re.compile(r"\d+ +[^\W\d]{4}")  # 4000 points
_NAME_THEM = "start each with a line such as `record Kobe` or `component NS`"


@dataclass
class _Stretch:
    heading: list[Row] = field(default_factory=list)
    numbers: list[Row] = field(default_factory=list)

    def values(self) -> Floats:
        return _figures([cell for row in self.numbers for cell in row.cells])

    def times(self) -> Floats | None:
        column = _figures([row.cells[0] for row in self.numbers])
        return column if self.numbers[-1].cells[1:] and looks_like_time(column) else None


def _figures(cells: list[str]) -> Floats:
    """What is damaged is passed over here, and refused when the record is read."""
    return np.array([float(re.sub("[dD]", "e", cell.replace(",", "."))) for cell in cells if _is_plain(cell)])


def _is_plain(cell: str) -> bool:
    return bool(re.fullmatch(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eEdD][-+]?\d+)?", cell, re.ASCII))


def is_whole(values: Floats) -> bool:
    """Whether the values could be a record by themselves: quiet at both ends, and strong between."""
    end, peak = max(2, len(values) // 50), float(np.abs(values).max(initial=0))
    ends = values[:end], values[-end:]
    return len(values) >= LEAST_POINTS and all(
        np.ptp(one) < 0.1 * peak and abs(one.mean()) < 0.25 * peak for one in ends
    )


def blocks(rows: list[Row]) -> tuple[list[list[Row]], tuple[str, ...]]:
    """The rows of each record, with its heading, and what the user should know of how they were parted."""
    stretches = _stretches(rows)
    if len(stretches) < 2:
        return [rows], ()
    if len(stretches) > limits.FILE_COUNT:
        raise Problem(f"it has more than the limit of {limits.FILE_COUNT} blocks of numbers.")
    found, warnings = [stretches[0].heading + stretches[0].numbers], []
    top = {row.text for row in stretches[0].heading}
    times = [stretch.times() for stretch in stretches]
    alike = len({len(stretch.numbers) for stretch in stretches}) == 1
    whole = any(column is None for column in times) and all(is_whole(stretch.values()) for stretch in stretches)
    for stretch, (before, now) in zip(stretches[1:], pairwise(times), strict=True):
        lines = [row.text for row in stretch.heading]
        stated, line = read_heading(lines), (stretch.heading or stretch.numbers)[0].line
        named = stated.component or stated.other_motion or any(words.said(text[:20], "record") for text in lines)
        if before is not None and now is not None:
            apart = now[0] < before[-1] or bool(stated.component and not top.issuperset(lines))
        else:
            apart = _has_sizes(stretch.numbers[0], stretch.numbers[:2]) or bool(
                named or stated.steps or stated.count or whole or (stated.units and not top.issuperset(lines))
            )
            if not apart and (top if lines else alike):
                what = quoted(lines[0]) if lines else "the empty line above"
                raise Problem(f"{what} may start another record. If so, {_NAME_THEM}. If not, remove it.", line)
            if not apart:
                warnings.append(
                    f"read as one record, across the breaks in its numbers. If it is several, {_NAME_THEM}."
                )
        if apart:
            found.append(stretch.heading + stretch.numbers)
            if not stated.component:
                warnings.append("read as several records, one below another. Check that none is a vertical.")
        else:
            found[-1] += [row for row in stretch.heading if row.text not in top] + stretch.numbers
    return found, tuple(dict.fromkeys(warnings))


def _stretches(rows: list[Row]) -> list[_Stretch]:
    """Runs of numbers, parted by text, by an empty line where those are rare, or by a time that starts again."""
    gaps = sum(below.line - row.line > 1 for row, below in pairwise(rows))
    rare_gaps = gaps * 10 < len(rows)
    stretches, size, line = [_Stretch()], 0, 0
    for index, row in enumerate(rows):
        last = stretches[-1]
        is_text = _is_text(row, after_text=not last.numbers)
        if size >= LEAST_POINTS and (
            is_text
            or (rare_gaps and row.line > line + 1)
            or _starts_again(last, rows, index)
            or _has_sizes(row, last.numbers[:3])
        ):
            stretches.append(last := _Stretch())
            size = 0
        if is_text:
            last.heading += [*last.numbers, row]
            last.numbers, size = [], 0
        else:
            last.numbers.append(row)
            size += len(row.cells)
        line = row.line
    if size < LEAST_POINTS and stretches[1:]:
        end = stretches.pop()
        stretches[-1].numbers += end.heading + end.numbers
    return stretches


def _is_text(row: Row, after_text: bool) -> bool:
    if row.text[0] in _FIGURES and not after_text and not _COUNTED.match(row.text):
        return False
    if is_gappy(row) or (len(row.cells) > 3 and all(map(is_number, row.cells[1:]))):
        return False
    # One stray letter in a number is damage.
    return is_remark(row) or bool(re.search(r"[^\W\d]{2}|^\D*[^\W\d]\D*$|^[^\W\deE][^.,]*$", row.text))


def _has_sizes(row: Row, others: list[Row]) -> bool:
    """Whether the row is a count and a step, such as `4684 0.01`, among rows of another length."""
    return len(row.cells) == 2 and len(others[-1].cells) != 2 and row.cells[0].isdigit() and is_usual_step(row.cells[1])


def _starts_again(stretch: _Stretch, rows: list[Row], index: int) -> bool:
    if rows[index].cells[0] != stretch.numbers[0].cells[0] or not rows[index].cells[1:]:
        return False
    first, again = ([row.cells[0] for row in three] for three in (stretch.numbers[:3], rows[index : index + 3]))
    return first == again and len(set(first)) == 3 and stretch.times() is not None


def upright(rows: list[Row], count: float | None) -> tuple[list[Row], tuple[str, ...]]:
    """Turns a table with a record on each row into one with a record in each column. `count` is the heading's."""
    across = [row for row in rows if len(row.cells) > LEAST_POINTS and is_number(row.cells[2])]
    if len(across) > max((len(row.cells) for row in across), default=0) or not across:
        return rows, ()
    labelled = not any(is_number(row.cells[0]) for row in across) and any(row.cells[0] for row in across)
    if (len(across) == 1 and not labelled) or count == sum(len(row.cells) for row in across):
        return rows, ()
    others = [row for row in rows if len(row.cells) <= LEAST_POINTS or not is_number(row.cells[2])]
    if any(row.is_numeric and row.line > across[0].line for row in others):  # the short end of a wrapped record
        return rows, ()
    firsts = [row.cells[0] for row in across if row.cells[0]]
    labelled |= len(firsts) > 1 and firsts in ([str(n + start) for n in range(len(firsts))] for start in (0, 1))
    series = [_series(row, labelled) for row in across]
    timed = [looks_like_time(values) for values in series]

    ragged = len({len(values) for values in series[:-1]}) > 1 or len(series[-1]) > len(series[0])
    if not (labelled or ragged or any(timed) or count == len(series[0]) or all(map(is_whole, series))):
        jumps = [abs(below[0] - values[-1]) for values, below in pairwise(series)]
        nearby = [abs(below[1] - below[0]) + abs(values[-1] - values[-2]) for values, below in pairwise(series)]
        if len(series) > 7 and sum(jumps) < sum(nearby):
            return rows, ("its long rows were read as one record. If each is a record, start each with its name.",)
        raise Problem(f"its {len(across)} rows may be one record or several. If several, start each row with a name.")
    if not labelled:
        names = ("time" if is_time else f"row {number}" for number, is_time in enumerate(timed, 1))
        across = [row_of([name, *row.cells], row.line) for name, row in zip(names, across, strict=True)]
    else:
        across = [row_of([f"row {r.cells[0]}", *r.cells[1:]], r.line) if is_number(r.cells[0]) else r for r in across]
    guessed = not labelled and timed.count(False) > 1
    return others + turned(across), ("read with a record on each row. Check that none is a vertical.",) * guessed


def _series(row: Row, labelled: bool) -> Floats:
    cells = [cell for cell in row.cells[labelled:] if not is_missing(cell)]
    if len(cells) < 2:
        raise Problem("this row has too few numbers to be a record. Complete or remove it.", row.line)
    return read_cells(cells, [row.line] * len(cells))
