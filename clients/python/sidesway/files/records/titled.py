"""Records side by side, each under its title."""

import contextlib
import re
from dataclasses import replace

import numpy as np

from sidesway.files import words
from sidesway.files.layout import Table
from sidesway.files.numbers import Floats, is_number, to_float
from sidesway.files.problems import OtherContent, Problem, listed, quoted
from sidesway.files.records.channel import Channel, swings, unit_ratio
from sidesway.files.records.heading import stated_steps
from sidesway.files.records.timing import is_usual_step, looks_like_time, timed
from sidesway.files.records.titles import Column, motions, read_title
from sidesway.files.records.untitled import wrapping
from sidesway.files.tables import Row, is_missing, read_matrix, title_rows

TOP = 200  # rows, which are enough to tell what a column is


def titles_of(table: Table) -> list[str]:
    """None where the row that fits the columns is a statement, such as `dt = 0.02, unit: g`."""
    states = any(re.search(r"[:=]", words.unbracketed(re.sub(r"^Unnamed: ", "", title))) for title in table.titles)
    states |= any(map(is_number, table.titles)) and table.body[0].spaced and read_title(table.titles[0]).kind != "time"
    if states or len(set(table.titles)) == len(table.titles):
        return [] if states else table.titles
    # Titles that repeat are told apart by a row above them, in which a name may span several columns.
    first = title_rows(table.heading, len(table.titles))[0]
    above = [row for row in table.heading if row.line < first.line][-1:]
    if not above or first.spaced or not 1 < len(above[0].cells) <= len(table.titles):
        return table.titles
    names = above[0].written + [""] * len(table.titles)
    for place in range(1, len(names)):
        names[place] = names[place] or names[place - 1]
    return [
        title if read_title(title).kind == "time" else f"{name} {title}".strip()
        for name, title in zip(names, table.titles, strict=False)
    ]


def top_of(body: list[Row], index: int) -> Floats:
    rows = [row for row in body[:TOP] if index < len(row.cells) and is_number(row.cells[index])]
    return read_matrix(rows, [index])[:, 0] if rows else np.empty(0)


def is_wrapped(body: list[Row], columns: list[Column]) -> bool:
    """Whether it is one record, several values to a line, below a sentence with as many words as there are columns."""
    kinds = {column.kind for column in columns}
    if "name" not in kinds or not body[0].spaced:
        return False
    with contextlib.suppress(Problem):
        table = read_matrix(body[:-1][:1000])
        if looks_like_time(table[:, 0]):
            return table.shape[1] > 2 and looks_like_time(table.ravel()[::2]) and not table.shape[1] % 2
        return len(body[-1].cells) < len(columns) or "time" in kinds or wrapping(table) < 0.8
    return False


def read_titled(body: list[Row], titles: list[str], columns: list[Column], notes: list[str]) -> list[Channel]:
    if wide := next((row for row in body if len(row.cells) > len(titles)), None):
        raise Problem(f"{quoted(wide.text)} has more values than there are titles. Correct it.", wide.line)
    times = [index for index, column in enumerate(columns) if column.kind == "time"]
    chosen = motions(columns)
    channels = {}
    # Without times, a step may stand in each title, or as the first number below it.
    steps = {index: step for index in chosen for step in stated_steps(titles[index])}
    firsts = ["".join(body[0].cells[index : index + 1]) for index in chosen]
    if not times and chosen[1:] and body[2:] and all(map(is_usual_step, firsts)) and body[0].cells != body[1].cells:
        steps, body = dict(zip(chosen, map(to_float, firsts), strict=True)), body[1:]
    for index in chosen:
        rows = _filled(body, index) if chosen[1:] else body
        time = [max((i for i in times if i < index), default=times[0])] if times else []
        table = read_matrix(rows, [*time, index])
        channel = Channel(table[:, -1], None, None, titles[index])
        # A name alone does not make an accelerogram of a list of magnitudes, or of temperatures.
        if columns[index].kind == "name" and chosen[1:] and channel.values.any() and not swings(channel.values):
            continue
        if time:
            channel = timed(channel, table[:, 0] * unit_ratio(columns[time[0]].unit or "s", "s"), rows)
        channels[index] = described(channel, columns[index])
        if index in steps and not time:
            channels[index] = replace(channels[index], dt=steps[index], dt_from="the top of its column")
    unused = [t for i, t in enumerate(titles) if i not in channels and columns[i].kind not in ("time", "row number")]
    if len(times) == len(titles):
        raise OtherContent("it holds times, but no column of accelerations. Their cells must be numbers alone.")
    is_index = unused or any(words.said(title, "record", "name") for title in notes)
    if not channels or (not times and is_index and all(columns[i].kind == "name" for i in channels)):
        raise OtherContent(f"its columns ({listed(titles, 4)}) are not accelerations.")
    warnings = left_out(unused + notes)
    if raised := [titles[index] for index in channels if words.said(titles[index], "in a structure")]:
        warnings += (f"{listed(raised)} may be a structure's response, but is taken as a ground motion.",)
    if len({len(channel.values) for channel in channels.values()}) > 1 and body[0].spaced:
        warnings += ("its columns differ in length, and spaces do not show which ends first. It is taken as the last.",)
    if len(channels) == 3 and not any(channel.vertical for channel in channels.values()):
        names = [re.sub(r"\d|column", "", words.unbracketed(titles[index])) for index in channels]
        numbered = not any(words.without(name, "component", "acceleration").strip(" _-") for name in names)
        if numbered or sum(columns[index].directed for index in channels) == 2:
            warnings += (
                f"{listed(titles[i] for i in channels)} are taken as horizontal. If one is the vertical, title it UD.",
            )
    return [replace(channel, warnings=warnings) for channel in channels.values()]


def _filled(body: list[Row], index: int) -> list[Row]:
    """Records side by side may differ in length. A gap in the last two rows is more likely damage."""
    end = len(body)
    while end and is_missing("".join(body[end - 1].cells[index : index + 1])):
        end -= 1
    return body[:end] if 0 < end < len(body) - 1 else body


def left_out(titles: list[str]) -> tuple[str, ...]:
    return (f"left out the column{'s' * bool(titles[1:])} {listed(titles)}.",) if titles else ()


def described(channel: Channel, column: Column) -> Channel:
    doubt = f"its title gives {quoted(column.odd_unit)}, which is not a known unit" if column.odd_unit else ""
    return replace(channel, unit=column.unit, vertical=column.vertical, unit_doubt=doubt)
