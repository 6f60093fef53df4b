"""Rolled shapes and steel grades, by name."""

import csv
import difflib
import re
from functools import cache
from importlib import resources

from sidesway_server.faults import InvalidInput
from sidesway_server.formulas.steel_shapes import Shape

# The table's columns after the name, each with the power of the millimetre that it is in.
COLUMNS = {
    "depth": 1,
    "width": 1,
    "web_thickness": 1,
    "flange_thickness": 1,
    "web_depth": 1,
    "area": 2,
    "inertia": 4,
    "plastic_modulus": 3,
    "minor_inertia": 4,
    "minor_plastic_modulus": 3,
}
_KSI = 6.894757e6
# Nominal yield strength, and the expected strength over it.
GRADES = {
    "S235": (235e6, 1.25),
    "S275": (275e6, 1.25),
    "S355": (355e6, 1.25),
    "S420": (420e6, 1.25),
    "S460": (460e6, 1.25),
    "ST-37": (235e6, 1.2),
    "ST-44": (275e6, 1.2),
    "ST-52": (355e6, 1.2),
    "A36": (36 * _KSI, 1.5),
    "A992": (50 * _KSI, 1.1),
    "A572-50": (50 * _KSI, 1.1),
    "A913-65": (65 * _KSI, 1.1),
    "A500-B": (46 * _KSI, 1.4),
    "A500-C": (50 * _KSI, 1.3),
    "A1085": (50 * _KSI, 1.25),
    "A53-B": (35 * _KSI, 1.6),
}
# A size in inches: 6, 0.5, 1/2 or 5-1/2.
_INCHES = re.compile(r"(?:(\d+)[ -]+)?(\d+)/([1-9]\d*)|(\d*\.?\d+)")


def _inches(text: str) -> list[float]:
    return [
        float(plain or int(whole or 0) + int(over) / int(under)) for whole, over, under, plain in _INCHES.findall(text)
    ]


def _hollow_key(name: str) -> str:
    """With its sizes as decimals. The wall of a rectangular tube goes in sixteenths, so 0.313 is 5/16."""
    sizes = _inches(name)
    if len(sizes) == 3 and abs(16 * sizes[2] - round(16 * sizes[2])) < 0.05:
        sizes[2] = round(16 * sizes[2]) / 16
    weight = re.search(r"(STD|XX?S)\W*$", name)
    return (
        ("PIPE" if "PIPE" in name else "HSS") + "X".join(f"{size:g}" for size in sizes) + (weight[1] if weight else "")
    )


def _key(name: str) -> str:
    """One spelling for them all: `he 300 b` and `IPB300` are `HEB300`."""
    name = name[:60].upper().replace("×", "X").replace("*", "X").strip()
    if name.startswith(("HSS", "PIPE")):
        return _hollow_key(name)
    key = re.sub(r"[\s_-]", "", name)
    key = re.sub(r"^([\dX]*)UK?([BC])([\dX]*)$", r"U\2\1\3", key)
    key = re.sub(r"^HE(\d+)([ABM])$", r"HE\2\1", key)
    return re.sub(r"^IPB([LV]?)", lambda match: {"": "HEB", "L": "HEA", "V": "HEM"}[match[1]], key)


@cache
def _shapes() -> dict[str, Shape]:
    text = resources.files("sidesway_server.model.steel").joinpath("shapes.csv").read_text()
    _, *rows = csv.reader(line for line in text.splitlines() if not line.startswith("#"))
    shapes = {}
    for name, *cells in rows:
        values = {key: float(cell) / 1000**power for (key, power), cell in zip(COLUMNS.items(), cells, strict=True)}
        is_hollow = name.startswith(("HSS", "Pipe"))
        is_round = is_hollow and name.count("x") < 2
        shapes[_key(name)] = Shape(name, **values, is_box=is_hollow, is_round=is_round, upright=None)
    return shapes


def family(name: str) -> list[Shape]:
    """The shapes of a series (`IPE`, `HEB`, `W`) or of one depth of it (`W24`), lightest first; empty if unknown."""
    key = _key(name)
    pattern = re.compile(re.escape(key) + ("X" if key[-1:].isdigit() else r"\d"))
    return sorted((shape for known, shape in _shapes().items() if pattern.match(known)), key=lambda shape: shape.area)


def _in_inches(depth: float, mass: float) -> str:
    """The W shape that a metric name, in mm and kg/m, stands for. The nearest spelling would be quite another."""

    def distance(shape: Shape) -> tuple[float, float]:
        inches, pounds = map(float, shape.name[1:].split("x"))
        return abs(25.4 * inches - depth), abs(1.488 * pounds - mass)

    return min(family("W"), key=distance).name


def _suggestions(key: str) -> list[str]:
    """The nearest sizes of the same series, or else the nearest spellings."""
    if metric := re.fullmatch(r"W(\d{3,4})X(\d+\.?\d*)", key):
        return [_in_inches(float(metric[1]), float(metric[2]))]
    if key.startswith(("HSS", "UB", "UC")) and len(wanted := _inches(key)) > 1:
        alike = (s.name for s in family(key[:2].replace("HS", "HSS")) if len(_inches(s.name)) == len(wanted))
        return sorted(
            alike, key=lambda name: sum(abs(a - b) / (a + b) for a, b in zip(_inches(name), wanted, strict=True))
        )[:2]
    if sizes := [shape.name for shape in family(key)][:3]:
        return sizes
    series = re.fullmatch(r"(W\d+X|IPE|HE[ABM])(\d+\.?\d*)", key)
    if series and (sizes := [shape.name for shape in family(series[1].removesuffix("X"))]):
        return sorted(sizes, key=lambda name: abs(float(name[len(series[1]) :]) - float(series[2])))[:2]
    return [_shapes()[match].name for match in difflib.get_close_matches(key, _shapes(), n=3, cutoff=0.65)]


def find_shape(name: str, field: str) -> Shape:
    if shape := _shapes().get(_key(name)):
        return shape
    near = _suggestions(_key(name))
    cure = f"did you mean {' or '.join(near)}?" if near else "give a `welded_i` or a `box` by its plates."
    raise InvalidInput(
        field,
        f"{name[:60]!r} is not in the catalogue of W, HSS and Pipe (in inches), IPE, HEA, HEB, HEM, UB and UC "
        f"shapes: {cure}",
    )


def _grade_key(name: str) -> str:
    """Without what leaves the strength alone: `S355J2` is `S355`, and `ASTM A572 Gr. 50` is `A57250`."""
    key = re.sub(r"^ASTM|GRADE|GR\.?", "", _key(name))
    return re.sub(r"^(S\d{3})(JR|J0|J2|K2|NL?|ML?)H?$|^(ST\d\d)[23]$", r"\1\3", key)


def find_grade(name: str, field: str) -> tuple[float, float]:
    """The nominal yield strength, and the expected strength over it."""
    for known, strengths in GRADES.items():
        if _grade_key(known) == _grade_key(name):
            return strengths
    raise InvalidInput(
        field, f"{name[:60]!r} is not a known grade: give one of {', '.join(GRADES)}, or yield_strength."
    )
