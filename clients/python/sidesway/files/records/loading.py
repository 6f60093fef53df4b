"""Gathers records from several sources, names them, and says what was assumed and what was left out."""

import itertools
import math
import os
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePath
from typing import Literal, TypeVar

import numpy as np

from sidesway.errors import FileError
from sidesway.files.numbers import Floats
from sidesway.files.problems import listed, printable, quoted, reading, warn
from sidesway.files.records.channel import Channel, acceleration_unit
from sidesway.files.records.conversion import READ_AS_G, Given, convert
from sidesway.files.records.far_field import load_p695
from sidesway.files.records.sources import Found, find
from sidesway.files.records.steps import with_steps
from sidesway.files.records.trimming import shaking
from sidesway.files.text import PathLike
from sidesway.v1.record_pb2 import Record

T = TypeVar("T")
Components = Literal["horizontal", "vertical", "all"]

_EVERY_FILE = "*"
_LONG_QUIET_S = 60


def load_records(
    *sources: PathLike,
    dt: float | Mapping[str, float] | None = None,
    unit: str | Mapping[str, str] | None = None,
    components: Components = "horizontal",
    trim: bool = False,
    steps: PathLike | Sequence[PathLike] = (),
) -> list[Record]:
    """The records in files, folders and zips, or "p695" for the FEMA P695 far-field set, in g.

    `dt` (in seconds) and `unit` apply to files that state none. Each is one value for all such files, or a mapping
    from file names to values, in which "*" stands for the rest. `steps` names the files or folders that list the
    records' steps, where they are not found by themselves. `trim` cuts the quiet stretches at both ends.
    Whatever was assumed or left out is reported as a SideswayWarning.
    """
    gathering = _Gathering(_by_file(dt), _by_file(unit), components, trim)
    gathering.check_options(sources)
    paths = [None if isinstance(source, str) and source.lower() == "p695" else Path(source) for source in sources]
    files = [replace(found, source=index) for index, path in enumerate(paths) if path for found in find(path)]
    lists = [Path(steps)] if isinstance(steps, str | os.PathLike) else [Path(one) for one in steps]
    kept = with_steps(files, lists)
    gathering.alone = len(kept) == len(paths) == 1
    for index, path in enumerate(paths):
        own = [found for found in kept if found.source == index]
        if path is None:
            gathering.add_p695()
        elif own or not any(found.source == index for found in files):  # and is not just a list of steps
            gathering.add_files(path, own)
    gathering.finish()
    return gathering.records


def _by_file(option: T | Mapping[str, T] | None) -> dict[str, T]:
    return {} if option is None else dict(option) if isinstance(option, Mapping) else {_EVERY_FILE: option}


@dataclass
class _Gathering:
    steps: dict[str, float]
    units: dict[str, str]
    components: Components
    trim: bool
    alone: bool = False
    peaks_in_g: list[float] = field(default_factory=list)  # of the records that state no unit
    records: list[Record] = field(default_factory=list)
    names: set[str] = field(default_factory=set)
    motions: dict[tuple[int, int, str], list[Floats]] = field(
        default_factory=dict
    )  # by their length, and where and what their peak is
    keys_used: set[str] = field(default_factory=set)
    # File names by what is said of them, so that a folder of like files gives one warning.
    warnings: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    left_out: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))

    def check_options(self, sources: tuple[PathLike, ...]) -> None:
        if not sources or not all(map(str, sources)):
            raise FileError("No records are named. Name files, folders or zips, or p695.")
        if self.components not in ("horizontal", "vertical", "all"):
            raise FileError(f"The components are horizontal, vertical or all, not {quoted(str(self.components))}.")
        for step in self.steps.values():
            if not (isinstance(step, float | int) and math.isfinite(step) and step > 0):
                raise FileError(f"--dt must be a positive number of seconds, not {step}.")
        for key, unit in self.units.items():
            if not (known := acceleration_unit(unit)):
                raise FileError(f"--unit {quoted(unit)} is not a unit of acceleration. Use g, m/s2, cm/s2 or the like.")
            self.units[key] = known

    def add_p695(self) -> None:
        if self.components == "vertical":
            raise FileError("The P695 set has no vertical components.")
        given = Given(self.steps.get(_EVERY_FILE), self.units.get(_EVERY_FILE), False, False)
        for record in load_p695():
            channel = Channel(np.array(record.accelerations_g), record.dt_s, "g")
            self.add(record.name, channel, given).normalisation_factor = record.normalisation_factor

    def add_files(self, path: Path, files: list[Found]) -> None:
        before, reasons = len(self.records), []
        several = sum(len(found.channels) for found in files) > 1 or not self.alone
        for found in files:
            if found.refusal:
                raise found.refusal
            given = self.given(found)
            if found.left_out:
                self.left_out[found.left_out].append(found.name)
                reasons.append(f"{found.name}: {found.left_out}")
            for index, channel in enumerate(found.channels, 1):
                name = f"{found.name}:{channel.label or index}" if found.channels[1:] else found.name
                if several and len(channel.values) > 1 and not np.ptp(channel.values):
                    self.left_out["a dead channel, whose values are all the same."].append(name)
                    reasons.append(f"{name}: every value is the same.")
                    before = before if self.alone else -1
                elif self.components in ("all", "vertical" if channel.vertical else "horizontal"):
                    with reading(found.path + name.removeprefix(found.name)):
                        self.add(name, channel, given)
                else:
                    kind = "vertical" if channel.vertical else "horizontal"
                    self.left_out[f"{kind} component. To take it, give --components all."].append(name)
                    before = -1  # the source does hold records
        if len(self.records) == before:
            raise FileError(printable(f"{path}: it holds no record. {' '.join(reasons[:3])}".strip()))

    def given(self, found: Found) -> Given:
        path = PurePath(found.path)
        keys = [key for key in (*self.steps, *self.units) if key == path.stem or _ends_with(path, PurePath(key))]
        self.keys_used.update(keys)
        step_key = next((key for key in keys if key in self.steps), _EVERY_FILE)
        unit_key = next((key for key in keys if key in self.units), _EVERY_FILE)
        # One value cannot be meant to overrule the several that a file gives its several records.
        alone = self.alone and len({(channel.dt, channel.unit) for channel in found.channels}) == 1
        return Given(self.steps.get(step_key), self.units.get(unit_key), step_key in keys, unit_key in keys, alone)

    def is_repeat(self, values: Floats) -> bool:
        """To a thousandth of the peak, since a copy in another unit is rounded otherwise."""
        at = int(np.abs(values).argmax())
        alike = self.motions.setdefault((len(values), at, f"{values[at]:.1e}"), [])
        if any(np.abs(values - other).max() <= 1e-3 * abs(values[at]) for other in alike):
            return True
        alike.append(values)
        return False

    def add(self, name: str, channel: Channel, given: Given) -> Record:
        values, dt, warnings = convert(channel, given)
        name = self.unique(printable(name))
        kept = shaking(values, dt)
        quiet = (len(values) - len(values[kept])) * dt
        if self.trim:
            values = values[kept]
            warnings += ["the quiet stretches at the ends were trimmed."] if quiet else []
        elif quiet > max(_LONG_QUIET_S, len(values) * dt / 2):
            warnings.append("more than half is quiet. --trim would cut that, and shorten every run.")
        if self.is_repeat(values):
            warnings.append("the same motion as an earlier record, so it counts more than once.")
        if READ_AS_G in warnings:
            self.peaks_in_g.append(float(np.abs(values).max()))
        for warning in warnings:
            self.warnings[warning].append(name)
        self.records.append(Record(name=name, dt_s=dt, accelerations_g=values.tolist()))
        return self.records[-1]

    def unique(self, name: str) -> str:
        numbered = (name if number == 1 else f"{name} ({number})" for number in itertools.count(1))
        free = next(candidate for candidate in numbered if candidate not in self.names)
        self.names.add(free)
        return free

    def finish(self) -> None:
        unused = sorted({*self.steps, *self.units} - self.keys_used - {_EVERY_FILE})
        if unused:
            raise FileError(printable(f"--dt or --unit is given for {listed(unused)}, but no such file was read."))
        omissions = [f"Left out {listed(names, 6)}: {reason}" for reason, names in self.left_out.items()]
        if not self.records:
            raise FileError(printable(f"No {self.components} record was found. {' '.join(omissions)}"))
        for omission in omissions:
            warn(omission)
        for warning, names in self.warnings.items():
            if warning == READ_AS_G:
                peaks = " to ".join(dict.fromkeys(f"{end(self.peaks_in_g):.3g}" for end in (min, max)))
                warning += f" (peak {peaks} g). If that is wrong, give --unit."
            warn(f"{listed(names, 6)}: {warning}")


def _ends_with(path: PurePath, end: PurePath) -> bool:
    return bool(end.parts) and path.parts[-len(end.parts) :] == end.parts
