"""Tables in text files and workbooks, whatever divides their cells and whatever stands around them."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

from sidesway.files import archives, limits, words
from sidesway.files.numbers import Floats, is_number, read_cells, split_figures
from sidesway.files.problems import OtherContent, Problem, listed, quoted
from sidesway.files.text import ascii_figures, decode

_DELIMITERS = ("\t", ";", ",", "|", " ")
_COMMENT = ("#", "%", "!", "//", "*")
_RULE = re.compile(r"[\s|:+]*+[-=_]{3}[-=_|:+\s]*")
_NEEDS_CARE = re.compile(r'"|\.\d*+(?:[eEdD][-+]?\d++)?[-+.]|\d[-+]\d*+\.')  # quotes, or numbers that touch
_MISSING = re.compile(r"(?i)[+-]?(nan|inf(inity)?|n/?a|null|none|#[a-z/0]+[!?]|#n/a|\*{4,15}|#{4,15})")


@dataclass(slots=True)  # never changed, but a frozen one is three times as slow to make
class Row:
    line: int
    cells: list[str]
    text: str
    written: list[str]  # the cells before their digits were made ASCII, for names
    spaced: bool  # divided at blanks, so that a cell of several words is in pieces

    @property
    def prose(self) -> str:
        """The text without the mark of a comment, which may be a `%`."""
        return self.text.lstrip('#%!/*"\t ,;')

    @property
    def is_numeric(self) -> bool:
        return all(is_number(cell.rstrip("% ")) for cell in self.cells if cell)


def read_rows(data: bytes) -> list[Row]:
    """The rows that are not empty. A workbook must have its table on one sheet."""
    sheets = read_tables(data)
    with_figures = {name: rows for name, rows in sheets.items() if sum(map(has_figures, rows[:200])) > 1}
    if len(with_figures) > 1:
        raise Problem(f"several sheets hold numbers ({listed(with_figures)}). Save the one to read on its own.")
    return next(iter((with_figures or sheets).values()))


def read_tables(data: bytes) -> dict[str, list[Row]]:
    """The rows of each sheet. A text file is one sheet without a name."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise OtherContent("old Office files such as .xls are not read. Save it as .xlsx or CSV.")
    if not archives.is_workbook(data):
        return {"": text_rows(decode(data))}
    sheets = {}
    for name, cells in archives.read_sheets(data).items():
        if all(len(row) < 2 or not any(row[1:]) for row in cells):  # perhaps text that was pasted into one column
            sheets[name] = text_rows("\n".join("".join(row).replace("\n", " ") for row in cells))
        else:
            sheets[name] = _tidy([(line, row, " ".join(row)) for line, row in enumerate(cells, 1)], spaced=False)
    return sheets


def text_rows(text: str) -> list[Row]:
    if sum(map(text.count, "\n\t;,|")) + text.count(".") > 2 * limits.TABLE_CELLS:
        raise Problem(f"the table has more than the limit of {limits.TABLE_CELLS} cells.")
    lines = _lines(text)
    if re.match(r'(?i)"?sep=.', lines[0]):  # a hint to Excel
        lines[0] = ""
    filled = [ascii_figures(line[:2000]) for line in lines if line.strip()]
    sample = filled[len(filled) // 3 :: max(1, len(filled) // 60)]
    fits = {candidate: _fit(sample, candidate) for candidate in _DELIMITERS}
    if not any(fits.values()):  # titles alone, whose reader can say what is missing
        fits = {candidate: "".join(sample).count(candidate) for candidate in _DELIMITERS[:-1]}
    delimiter = max(fits, key=fits.__getitem__)
    if delimiter == " " and fits[rival := max(_DELIMITERS[:-1], key=fits.__getitem__)]:
        # Blanks may have won by a number in the heading alone.
        own = [line for line in sample if _fit([line], rival)]
        if 2 * _digits(own) > _digits([line for line in sample if line in own or rival not in line]) and fits[
            rival
        ] >= _fit(own, " "):
            delimiter = rival
    if delimiter == " " and text.isascii() and not _NEEDS_CARE.search(text):
        raw = [(number, line.split(), line) for number, line in enumerate(lines, 1)]
    else:
        raw = [(number, _split(line, delimiter), line) for number, line in enumerate(lines, 1) if line.strip()]
    return _tidy(raw, spaced=delimiter == " ")


def _lines(text: str) -> list[str]:
    """Persian commas and semicolons divide cells, unless ASCII commas do so throughout: then they are part of names."""
    lines = text.split("\n")
    commas = lines[0].count(",") if lines[0].isascii() else 0
    if text.isascii() or (commas > 1 and all(line.count(",") >= commas for line in lines if line)):
        return lines
    return text.replace("\u060c", ",").replace("\u061b", ";").split("\n")


def _digits(lines: list[str]) -> int:
    return sum(map(str.isdigit, "".join(lines)))


def _fit(sample: list[str], delimiter: str) -> float:
    """How much of the sample this delimiter turns into numbers."""
    score = 0.0
    for line in sample:
        cells = [cell.strip() for cell in _split(line, delimiter)]
        for cell in cells:
            torn = delimiter == "," and re.fullmatch(r"0\d+([eE].*)?", cell)  # the decimals of 0,0063
            alone = len(cells) == 1 and delimiter != " "
            if is_number(cell.rstrip("% ")) and not torn and not alone:
                score += 1 / sum(map(bool, cells))
    return round(score, 6)


def _split(line: str, delimiter: str) -> list[str]:
    if '"' in line and len(line) < 100_000:
        return next(csv.reader([line.strip(" ").replace("\0", "?")], delimiter=delimiter, skipinitialspace=True))
    return split_figures(ascii_figures(line)) if delimiter == " " else line.split(delimiter)


def _tidy(raw: list[tuple[int, list[str], str]], spaced: bool) -> list[Row]:
    """Rows without padding, and without the empty columns of a table that does not start at the left edge."""
    rows = []
    for line, written, text in raw:
        written = [cell.strip() for cell in written]
        while written and not written[-1]:
            written.pop()
        cells = written if text.isascii() else [ascii_figures(cell).strip() for cell in written]
        if any(cells) and (text[-1:].isdigit() or not _RULE.fullmatch(text)):
            rows.append(Row(line, cells, ascii_figures(text).strip(), written, spaced))
    margin = min((next(i for i, cell in enumerate(row.cells) if cell) for row in rows if row.cells[1:]), default=0)
    if not margin:
        return rows
    return [replace(r, cells=r.cells[margin:], written=r.written[margin:]) if r.cells[1:] else r for r in rows]


def has_figures(row: Row) -> bool:
    return any(map(is_number, row.cells))


def is_missing(cell: str) -> bool:
    return not cell or bool(_MISSING.fullmatch(cell))


def is_remark(row: Row) -> bool:
    return row.text.startswith(_COMMENT) and not is_gappy(row)


def is_gappy(row: Row) -> bool:
    """Whether the row holds only numbers and the marks that programs put where they have none."""
    return all(is_missing(cell) or is_number(cell) for cell in row.cells)


def row_of(cells: Sequence[str], line: int) -> Row:
    return Row(line, list(cells), " ".join(cells), list(cells), spaced=False)


def turned(rows: Sequence[Row]) -> list[Row]:
    """The columns as rows. Short rows are padded with empty cells."""
    return [row_of(cells, rows[-1].line) for cells in zip_longest(*(row.cells for row in rows), fillvalue="")]


def column_titles(heading: Sequence[Row], width: int) -> list[str]:
    """The title of each column, with its unit if that is on the next row. Empty if no row fits the columns."""
    fitting = [_fitted(row, width) for row in title_rows(heading, width)]
    if fitting[1:]:
        units = (unit.strip("()[] ") for unit in fitting[1])
        return [f"{name} ({unit})" if unit else name for name, unit in zip(fitting[0], units, strict=True)]
    return fitting[0] if fitting else []


def title_rows(heading: Sequence[Row], width: int) -> list[Row]:
    """The row of titles, and that of their units."""
    fitting = [row for row in heading[-3:] if _fitted(row, width)]
    return fitting[-2:] if fitting[1:] and is_unit_row(_fitted(fitting[-1], width)) else fitting[-1:]


def is_unit_row(cells: Sequence[str]) -> bool:
    unit = r"(?i)[(\[].*[)\]]|-?|%|m?g|gal|m?s|sec|m?rad|deg|years?|yr|[1a-z]+/[\w/^²]+|(k?N|kip)[-*.· ]?(m+|in|ft)"
    return all(re.fullmatch(unit, cell) for cell in cells)


def _fitted(row: Row, width: int) -> list[str]:
    cells = next((cells for cells in _readings(row) if len(cells) == width), [])
    if {"of", "at", "the"} & set(cells):  # a sentence, with as many words as there are columns
        return []
    return cells if any(re.search(r"[^\W\d]|%", cell) for cell in cells) else []


def _readings(row: Row) -> Iterator[list[str]]:
    """Ways to divide a heading, which need not be divided as the numbers are."""
    text = row.text[:5000].lstrip("#%!/* ")
    cells = [row.cells[0].lstrip("#%!/* "), *row.cells[1:]]
    if lead := re.match(rf"(?i){words.bare('columns')} ?[:=] *", text):
        text, cells = text[lead.end() :], []
    if not any(cell.startswith(("(", "[")) for cell in cells) or is_unit_row(cells):
        yield cells
    for divider in (r"\s*\t\s*", ";", r"\s{2,}", ",", r"(?<=[)\]])\s+(?![(\[])", r"\s+(?![(\[\s])"):
        yield [cell.strip() for cell in re.split(divider, text)]


def read_matrix(body: Sequence[Row], columns: Sequence[int] | None = None) -> Floats:
    """The numbers of the given columns, or of all, with a row for each of the table's. `5%` is read as 0.05."""
    width = len(body[0].cells) if columns is None else max(columns) + 1
    for row in body:
        if len(row.cells) < width or (columns is None and len(row.cells) > width):
            count = f"{len(row.cells)} value{'s' * (len(row.cells) > 1)}"
            raise Problem(
                f"{quoted(row.text)} has {count} where {width} are expected. Complete or remove it.", row.line
            )
    chosen = range(width) if columns is None else columns
    cells = [row.cells[column] for row in body for column in chosen]
    lines = [row.line for row in body for _ in chosen]
    if "%" not in "".join(cells):
        return read_cells(cells, lines).reshape(len(body), len(chosen))
    values = read_cells([cell.rstrip("% ") for cell in cells], lines)
    values[[cell.endswith("%") for cell in cells]] /= 100
    return values.reshape(len(body), len(chosen))


def bracketed(title: str) -> list[str]:
    """What stands in brackets in a title, where units go."""
    return [text.strip() for text in re.findall(r"[(\[{]([^()\[\]{}]{1,40})[)\]}]", title)]
