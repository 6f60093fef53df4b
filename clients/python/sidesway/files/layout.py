"""Where a table of numbers lies among the rows of a file, and all that stands around it."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from sidesway.files import words
from sidesway.files.numbers import is_number
from sidesway.files.problems import OtherContent
from sidesway.files.tables import Row, column_titles, has_figures, is_gappy, is_remark, title_rows

_NO_TABLE = "it holds no table of numbers. Cells must be numbers alone, with any unit in their title."


@dataclass(frozen=True)
class Table:
    """Every row of the file is in `heading`, `body` or `remarks`, and every column in `body`, `keys` or `notes`."""

    heading: list[Row]
    body: list[Row]
    titles: list[str]  # empty if no row fits the columns
    remarks: list[Row]  # text among the numbers and below them
    notes: list[str]  # the titles of the columns that hold no number
    keys: dict[str, tuple[str, str]] = field(default_factory=dict)  # by meaning, a column's title and its one value

    def text(self, *, titled: bool) -> list[str]:
        """The lines around the numbers. `titled` is whether the titles are taken as such, and so are left out."""
        titles = title_rows(self.heading, len(self.titles)) if titled else []
        return [row.prose for row in (*self.heading, *self.remarks) if row not in titles][:300]


def find_table(rows: list[Row]) -> Table:
    """A damaged row stays in the table, to be refused there."""
    rows, notes = _without_notes(rows)
    start = next((i for i in range(len(rows)) if all(row.is_numeric for row in rows[i : i + 3])), None)
    if start is None:  # a short table with text below it
        start = next((i for i in range(len(rows) - 1) if rows[i].is_numeric and rows[i + 1].is_numeric), None)
    if start is None:
        raise OtherContent(_NO_TABLE)
    width = len(rows[min(start + 1, len(rows) - 1)].cells)
    while start and _looks_like_data(rows[start - 1], width):
        start -= 1
    body: list[Row] = []
    remarks: list[Row] = []
    for row in rows[start:]:
        (remarks if is_remark(row) else body).append(row)
    while body and _is_footer(body[-1]):
        remarks.append(body.pop())
    if not body:
        raise OtherContent(_NO_TABLE)
    return Table(rows[:start], body, column_titles(rows[:start], len(body[0].cells)), remarks, notes)


def keyed_tables(rows: list[Row], meanings: Sequence[str], least: int) -> list[Table]:
    """The tables of a file in long form, where columns such as `record` or `period` say to which each row belongs.

    On average a table has `least` rows or more. Without such columns, the list is empty.
    """
    for index, titles in enumerate(rows[:50]):
        if has_figures(titles) or not titles.cells[1:] or len(titles.cells) > 50:
            continue
        places = {place: meaning for place, cell in enumerate(titles.cells) if (meaning := _key(cell, meanings))}
        below = [row for row in rows[index + 1 :] if row.cells != titles.cells] if places else []
        data = [row for row in below if has_figures(row) and not is_remark(row)]
        if not data or any(len(row.cells) != len(titles.cells) for row in data[:20]):
            continue
        places = {
            p: m for p, m in places.items() if len({tuple(r.cells[p : p + 1]) for r in data}) * least <= len(data)
        }
        if places and len(places) < len(titles.cells):
            text = [row for row in below if is_remark(row) or not has_figures(row)]
            return _grouped(rows[:index], titles, text, data, places)
    return []


def _key(title: str, meanings: Sequence[str]) -> str:
    name = words.unbracketed(title.lstrip("#% "))
    return next((meaning for meaning in meanings if words.is_phrase(name, meaning, "name")), "")


def _grouped(above: list[Row], titles: Row, text: list[Row], data: list[Row], places: dict[int, str]) -> list[Table]:
    def narrowed(row: Row) -> Row:
        cells = [cell for place, cell in enumerate(row.cells) if place not in places] or [""]
        return replace(row, cells=cells, written=cells, text="\t".join(cells))

    groups: dict[tuple[str, ...], list[Row]] = defaultdict(list)
    key = ("",) * len(places)
    for row in data:  # a key may be written on its first row alone
        key = tuple("".join(row.written[place : place + 1]) or last for place, last in zip(places, key, strict=True))
        groups[key].append(narrowed(row))
    units = [narrowed(row) for row in text if row.line < data[0].line]
    tables = []
    for key, group in groups.items():
        table = find_table([*above, narrowed(titles), *units, *group])
        keys: dict[str, tuple[str, str]] = {}
        for (place, meaning), value in zip(places.items(), key, strict=True):
            keys[meaning] = titles.cells[place], f"{keys[meaning][1]} {value}" if meaning in keys else value
        tables.append(replace(table, keys=keys, remarks=[*table.remarks, *text[len(units) :]]))
    return tables


def _without_notes(rows: list[Row]) -> tuple[list[Row], list[str]]:
    """The rows without the columns that hold no number, and the titles of those."""
    half = rows[len(rows) // 2 :]
    if all(row.is_numeric and all(row.cells) for row in half[:50]) and len(half) > 50:
        width = len(half[0].cells)
        titles = next((row for row in reversed(rows[:50]) if not has_figures(row) and not is_remark(row)), None)
        if half[0].spaced or not titles or len(titles.cells) <= width:
            return rows, []
    data = [row for row in half if has_figures(row) and not is_remark(row)]
    if not data or data[0].spaced:
        return rows, []
    width = max(len(row.cells) for row in data)
    start = next((i for i, row in enumerate(rows[:200]) if len(row.cells) >= width and not has_figures(row)), None)
    if start is None:
        return rows, []
    # A short column beside long ones has numbers only near the top.
    data += [row for row in rows[start : len(rows) // 2] if is_gappy(row)]
    kept = sorted({place for row in data for place, cell in enumerate(row.cells) if is_number(cell.rstrip("% "))})
    notes = [title for place, title in enumerate(rows[start].cells) if title and place not in kept]
    if is_remark(rows[start]) and len(rows[start].cells) > width:
        return rows, []
    narrowed = [
        replace(row, cells=cells, written=cells) if row.cells[1:] and any(cells) else row
        for row in rows[start:]
        for cells in [[row.cells[place] for place in kept if place < len(row.cells)]]
    ]
    return rows[:start] + narrowed, notes


def _looks_like_data(row: Row, width: int) -> bool:
    if is_remark(row) or re.search(r"\d[/:]\d|\d{4}-\d\d-|=", row.text):
        return False
    if row.is_numeric or is_gappy(row):
        return len(row.cells) == width
    if sum(map(str.isalpha, row.cells)) > max(2, width / 2):  # a sentence that happens to have as many words
        return False
    if len(row.cells) == width and has_figures(row) and all(re.search(r"\d", cell) for cell in row.cells):
        return True
    mostly_figures = len(re.findall(r"[-+.,\d]", row.text)) > 2 * len(re.findall(r"[^\W\deE]", row.text))
    return len(row.cells) == width and bool(re.search(r"\d", row.text)) and (mostly_figures or is_number(row.cells[0]))


def _is_footer(row: Row) -> bool:
    words = re.match(r"\W*[^\W\d]{3}", row.text) and not is_gappy(row)
    return bool(words) or row.text == "/&"
