"""Tells a record's format by its content, and reads its channels."""

import re
from dataclasses import replace
from pathlib import PurePath

import numpy as np

from sidesway.files import archives, units, words
from sidesway.files.json_text import holds_json, parse_any_json
from sidesway.files.problems import OtherContent, Problem
from sidesway.files.records import (
    afad,
    asa,
    bhrc,
    china,
    cosmos,
    csmip,
    cwb,
    dyna,
    geonet,
    itaca,
    json_series,
    knet,
    peer,
    plain,
    seed,
    slist,
    smc,
    usc,
)
from sidesway.files.records.block import Block
from sidesway.files.records.channel import Channel, refuse_other_motion
from sidesway.files.records.step_lists import list_of_rows
from sidesway.files.records.timing import in_seconds, unit_after
from sidesway.files.tables import Row, read_tables, text_rows
from sidesway.files.text import ascii_figures, decode

_READERS = (peer, dyna, itaca, knet, afad, bhrc, cosmos, smc, geonet, csmip, slist, cwb, asa, china, usc)
_SOURCE = "its name"


def read_channels(data: bytes, path: PurePath) -> list[Channel]:
    with np.errstate(all="ignore"):  # garbled exponents overflow; the checks that follow refuse them
        if form := seed.format_of(data):
            return _by_name(seed.read(data, form), path)
        if archives.is_zip(data) or data.startswith(b"\xd0\xcf"):
            return _by_name(_read_sheets(read_tables(data)), path)
        text = decode(data)
        if holds_json(text):
            return _by_name(json_series.read(parse_any_json(text)), path)
        file = Block(ascii_figures(text))
        for reader in _READERS:
            if reader.recognises(file):
                channels: list[Channel] = reader.read(file)
                return _by_name(channels, path) if reader is peer else channels
        return _by_name(plain.read(text_rows(text)), path)


def _read_sheets(sheets: dict[str, list[Row]]) -> list[Channel]:
    if len(sheets) == 1:
        return plain.read(*sheets.values())
    channels: list[Channel] = []
    passed_over: dict[str, str] = {}
    steps: dict[str, tuple[float | None, str]] = {}  # by a name in a sheet that lists them
    for sheet, rows in sheets.items():
        try:
            found = _by_name(plain.read(rows), PurePath(f"{sheet}.sheet"))
        except OtherContent as other:
            if (listing := list_of_rows(PurePath(sheet), rows)) and listing.steps:
                steps |= {name: (entry.dt, sheet) for entry in listing.entries for name in entry.names}
            passed_over[sheet] = f"left out the sheet {sheet}: {other}"
        except Problem as problem:
            raise Problem(f"sheet {sheet}: {problem}", problem.line) from None
        else:
            channels += [replace(one, label=f"{sheet} {one.label}" if found[1:] else sheet) for one in found]
    if not channels:
        raise OtherContent("no sheet of the workbook holds a record.")
    for index, channel in enumerate(channels):
        name = next((name for name in steps if f" {channel.label}".endswith(f" {name}")), None)
        if name and not channel.dt and not channel.uneven:
            channels[index] = replace(channel, dt=steps[name][0], dt_from=f"the sheet {steps[name][1]}", step_doubt="")
            passed_over[steps[name][1]] = f"steps are taken from the sheet {steps[name][1]}."
    return [replace(channel, warnings=(*channel.warnings, *passed_over.values())) for channel in channels]


def _by_name(channels: list[Channel], path: PurePath) -> list[Channel]:
    """Bare numbers say nothing of themselves, so the name of the file or its folder may be all that does."""
    folder = path.parent.name if words.means(path.parent.name, "velocity", "displacement", "vertical") else ""
    if not any(channel.unit for channel in channels) and not words.said(path.name, "acceleration"):
        name = re.sub(r"(?i)\.dt2$", ".disp", re.sub(r"(?i)\.vt2$", ".vel", path.name))
        refuse_other_motion(words.said(f"{name} {folder}", "velocity", "displacement"))
    channels = [_named_step_and_unit(channel, path.stem) for channel in channels]
    if len(channels) > 1:
        return channels
    # `up`, `ver` and single letters mark a component only at the end of a name, and `v2` is a version.
    last = re.split(r"[-_. ]", path.stem)[-1]
    inner = re.sub(r"(?i)up(?!.?down)|down|ver(?!t)", " ", path.stem)
    vertical = words.means(last, "vertical", "vertical letter") or bool(words.said(f"{inner} {folder}", "vertical"))
    vertical = vertical or path.stem.lower().endswith("dwn") or words.means(path.suffix.rstrip("12"), "vertical")
    vertical = vertical or words.means(path.suffix, "vertical letter")
    if not vertical and not channels[0].label and re.fullmatch(r"[VZz]\d", last):
        warning = f"the {last} in its name may mark a vertical, but it is taken as horizontal."
        return [replace(channels[0], warnings=(*channels[0].warnings, warning))]
    # A label in the file outweighs a name, which may be a station's.
    if vertical and words.means(channels[0].label, "horizontal", "horizontal letter"):
        warning = f"its name suggests a vertical, but the file says {channels[0].label}, which is used."
        return [replace(channels[0], warnings=(*channels[0].warnings, warning))]
    return [replace(channels[0], vertical=True)] if vertical else channels


def _named_step_and_unit(channel: Channel, stem: str) -> Channel:
    """From names such as `kobe_dt0.01_gal`."""
    step = re.search(r"(?i)(?<![a-z])dt[_=]?(0[.p]\d+)", stem)
    if step and not (channel.dt or channel.uneven or channel.step_doubt):
        # After a divider, `ns` or `h` is a component.
        of_time = unit_after(re.sub(r"^[_ ](ns|h)(?![a-z])", "-", stem[step.end() :]))
        channel = replace(channel, dt=in_seconds(float(step[1].lower().replace("p", ".")), of_time), dt_from=_SOURCE)
    if channel.unit or channel.unit_doubt:
        return channel
    if unit := re.search(r"(?i)[_ (-](gal|[cm]?m/s2)\)?$", units.respell_acceleration(stem)):
        warning = f"read in {unit[1]}, as its name says."
        return replace(channel, unit=unit[1], unit_from=_SOURCE, warnings=(*channel.warnings, warning))
    return channel
