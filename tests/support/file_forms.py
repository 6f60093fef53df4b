"""The ways in which people and their programs save the same table."""

import io

import openpyxl
from hypothesis import strategies as st

PERSIAN = str.maketrans("0123456789.", "۰۱۲۳۴۵۶۷۸۹٫")
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
ENDINGS = ["\n", "\r\n", "\r", "\r\r\n"]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


@st.composite
def encodings(draw):
    """A function from text to the bytes of its file."""
    encoding, ending, last = draw(st.sampled_from(ENCODINGS)), draw(st.sampled_from(ENDINGS)), draw(st.integers(0, 2))

    def encode(text):
        fits = encoding != "cp1252" or all(ord(c) < 256 for c in text)
        return (text.rstrip("\n") + "\n" * last).replace("\n", ending).encode(encoding if fits else "utf-8")

    return encode


@st.composite
def table_forms(draw):
    """A function from titles and rows to the bytes of their file."""
    delimiter = draw(st.sampled_from([",", ", ", ";", "\t", "   ", "xlsx", "quoted"]))
    figures = draw(st.sampled_from(["plain", "comma", "fortran", "persian", "minus"]))
    case = draw(st.sampled_from([str, str.upper, " {} ".format]))
    title, gaps, margin = draw(st.booleans()), draw(st.booleans()), draw(st.booleans())
    encode = draw(encodings())

    def cell(value):
        if isinstance(value, str):
            return f'"{value}"' if delimiter == "quoted" else value
        text = {
            "plain": repr(value),
            "comma": repr(value) if "," in delimiter else f"{value:.12f}".replace(".", ","),
            "fortran": f"{value:.12E}".replace("E", "D"),
            "persian": repr(value).translate(PERSIAN),
            "minus": repr(value).replace("-", "\u2212"),
        }[figures]
        return f'"{text}"' if delimiter == "quoted" else text

    def write(titles, rows):
        lines = [["Données du projet"], []] * title + [[case(text) for text in titles]]
        for index, row in enumerate(rows):
            lines += [list(row)] + [[]] * (gaps and index % 3 == 1)
        if delimiter == "xlsx":
            return workbook(data=[[None] * margin + line for line in lines])
        between = "," if delimiter == "quoted" else delimiter
        return encode("\n".join(between.join([""] * margin + [*map(cell, line)] + [""] * gaps) for line in lines))

    return write


@st.composite
def damages(draw):
    """A function that cuts bytes short, drops a line, or overwrites a byte with one that no number holds."""
    where, kind, junk = draw(st.floats(0, 0.9999)), draw(st.integers(0, 2)), draw(st.sampled_from(b"x?\x00\xff{"))

    def damage(data):
        at, lines = int(where * len(data)), data.split(b"\n")
        del lines[int(where * len(lines))]
        return (data[:at], b"\n".join(lines), data[:at] + bytes([junk]) + data[at + 1 :])[kind]

    return damage
