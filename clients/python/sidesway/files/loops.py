"""Measured moment-rotation loops."""

import re

import numpy as np

from sidesway.files import units, words
from sidesway.files.layout import find_table
from sidesway.files.numbers import Floats
from sidesway.files.problems import Problem, listed, quoted, reading, warn
from sidesway.files.tables import Row, bracketed, read_matrix, read_rows
from sidesway.files.text import PathLike, read_bytes

_ASSUMED_ROTATION = 0.3  # the largest peak at which rotations without a unit are taken to be in radians


def load_loop(
    path: PathLike, *, rotation_unit: str | None = None, moment_unit: str | None = None
) -> tuple[Floats, Floats]:
    """The rotations in radians and the moments in N·m of a table, in its order.

    The units come from the titles, as in `rotation (rad), moment (kN.m)`, or else from the arguments. Two columns
    without titles are rotation, then moment.
    """
    with reading(path):
        found = find_table(read_rows(read_bytes(path)))
        titles, body = found.titles, found.body
        columns = _columns(titles, body)
        table = read_matrix(body, columns if titles[2:] else None)[:, [0, 1] if titles[2:] else columns]
        rotation_title, moment_title = (titles[column] if titles else "" for column in columns)
        if len(table) < 3 or not np.ptp(table, axis=0).all():
            raise Problem("a loop needs at least three points, over which rotation and moment both vary.")
        moment_factor = _factor(moment_title, moment_unit, "N*m")
        if moment_factor is None:
            raise Problem("the moments have no unit. Give it in their title, as in `moment (kN.m)`.")
        as_percent = body[0].cells[columns[0]].endswith("%")  # and so already ratios
        rotation_factor = 1.0 if as_percent else _factor(rotation_title, rotation_unit, "rad")
        peak = float(np.abs(table[:, 0]).max())
        if peak * (rotation_factor or 1) > (1 if rotation_factor else _ASSUMED_ROTATION):
            raise Problem(f"a rotation of {peak:g} is not plausible. Give the unit in the title: rad, mrad, deg or %.")
        if rotation_factor is None:
            warn(f"{path}: the rotations have no unit, and were read as radians.")
        if float(np.abs(table[:, 1]).max()) * moment_factor > 1e13:
            raise Problem("its moments are not plausible. Check their unit.")
        return table[:, 0] * (rotation_factor or 1), table[:, 1] * moment_factor


def _columns(titles: list[str], body: list[Row]) -> list[int]:
    found = [[i for i, title in enumerate(titles) if words.said(title, kind)] for kind in ("rotation", "moment")]
    # A storey's drift stands for the rotation only where the table has no other.
    found[0] = [i for i in found[0] if "drift" not in titles[i].lower()] or found[0]
    if all(len(places) == 1 for places in found) and found[0] != found[1]:
        return [found[0][0], found[1][0]]
    if len(body[0].cells) == 2 and not titles:
        return [0, 1]
    seen = f"its titles are {listed(titles)}" if titles else f"it has {len(body[0].cells)} columns without titles"
    raise Problem(f"{seen}. Title one column `rotation (rad)` and one `moment (kN.m)`, with their units.")


def _factor(title: str, given: str | None, target: str) -> float | None:
    endings = [title[gap.end() :].replace("_", "*") for gap in re.finditer(r"[\s_,:/]+", title[:80])]
    stated = None
    for text in (*bracketed(title), *endings):
        try:
            stated = _unit_factor(text, target)
            break
        except Problem:
            if text in bracketed(title)[-1:] and text != "-" and given is None:
                raise
    if given is not None and stated is not None and stated != _unit_factor(given, target):
        raise Problem(f"the title {quoted(title)} contradicts the unit {quoted(given)}. Keep one.")
    return stated if given is None else _unit_factor(given, target)


def _unit_factor(unit: str, target: str) -> float:
    return float(units.factor("%*rad" if target == "rad" and unit in ("%", "percent") else unit, target))
