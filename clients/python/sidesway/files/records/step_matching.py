"""Which entry of which list belongs to a record."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, takewhile
from pathlib import PurePath

import numpy as np

from sidesway.files import words
from sidesway.files.problems import Problem, listed
from sidesway.files.records.channel import Channel
from sidesway.files.records.step_lists import Entry, StepList
from sidesway.files.records.timing import read_times

# How surely an entry is a record's own.
_BY_NAME, _BY_NUMBER, _BY_DEFAULT = 3, 2, 1


def lacks_step(channel: Channel) -> bool:
    return channel.dt is None and not channel.uneven


def _twin_name(path: PurePath) -> str:
    """What `acc/acc_3.csv` shares with `dts/dts_3.csv`, and `kobe.txt` with `kobe.dt`."""
    return re.sub(r"[\W_]+", "", words.without(path.stem, "step", "time", "acceleration", "record")).lower()


def _shared(one: Sequence[str], other: Sequence[str]) -> int:
    """How long a start two names, or two paths, have in common."""
    return sum(1 for _ in takewhile(bool, map(str.__eq__, one, other)))


def _numbers(name: str) -> list[int]:
    return [int(digits) for digits in re.findall(r"\d{1,15}", name)]


class Matching:
    def __init__(self, lists: list[StepList], records: list[PurePath], named: bool) -> None:
        """`named` is whether the user named the lists, so that they serve every record, wherever it lies."""
        self.records, self.named, self.lists = records, named, lists
        self.used: set[PurePath] = set()
        self.homes = {record.parent for record in records}
        self.known = {key for record in records for key in (record.name.lower(), record.stem.lower())}
        self.partners: dict[PurePath, PurePath] = {}
        self.lists = [self._with_names(one) for one in lists]
        self.own: dict[object, list[StepList]] = defaultdict(list)  # files for one record each, by their names' keys
        self.shared: list[tuple[StepList, dict[str, list[Entry]]]] = []
        for one in (one for one in self.lists if not one.in_prose):
            is_single = one.times is not None or (len(one.entries) == 1 and not one.entries[0].names)
            if is_single and (twin := _twin_name(one.path)):
                for key in (twin, tuple(_numbers(one.path.stem))):
                    self.own[key].append(one)
            if not is_single or not re.search(r"\d", one.path.stem):
                self.shared.append((one, _by_name(one)))
        self.doubts = [
            one
            for one in self.lists
            if (one.is_named_so and (one.steps or one.times is not None))
            or (not one.unasked and (one.steps or one.is_named_so))
        ]

    def _with_names(self, steps: StepList) -> StepList:
        """Joins a bare list of steps to the list of names that runs parallel to it."""
        if not steps.steps or any(entry.names for entry in steps.entries):
            return steps
        partners = [
            other
            for other in self.lists
            if other.path.parent == steps.path.parent and not other.steps and len(other.entries) == len(steps.entries)
            if self.known & _by_name(other).keys()
        ]
        partners.sort(key=lambda other: -_shared(other.path.name, steps.path.name))
        if not partners:
            return steps
        nearest = _shared(partners[0].path.name, steps.path.name)
        partners = [one for one in partners if _shared(one.path.name, steps.path.name) == nearest]
        self.partners |= {one.path: steps.path for one in partners}
        names = zip(*(one.entries for one in partners), strict=True)
        entries = [
            replace(e, names=[n for one in row for n in one.names]) for e, row in zip(steps.entries, names, strict=True)
        ]
        return replace(steps, entries=entries)

    def _reaches(self, one: StepList, record: PurePath) -> bool:
        """A list serves its own folder and those below, or its sister folders if its own has no records."""
        folder = one.path.parent
        return self.named or folder in record.parents or (folder not in self.homes and folder.parent in record.parents)

    def fill(self, record: PurePath, channel: Channel, several: bool) -> Channel:
        offers = [
            ((bool(entry.dt), sure, one.is_named_so, _shared(one.path.parent.parts, record.parent.parts)), one, entry)
            for sure, one, entry in self._offers(record, channel, channel.label if several else "")
            if (entry.dt or entry.unit or entry.vertical) and self._reaches(one, record)
        ]
        best = max((rank for rank, _, _ in offers), default=None)
        chosen = [(one, entry) for rank, one, entry in offers if rank == best]
        if len({entry.dt for _, entry in chosen}) > 1:
            given = listed(f"{entry.dt:g} s in {one.path.name}" for one, entry in chosen)
            return replace(channel, step_doubt=f"it has several steps: {given}") if lacks_step(channel) else channel
        if chosen:
            paths = {one.path for one, _ in chosen}
            self.used |= paths | {names for names, steps in self.partners.items() if steps in paths}
            channel = _applied(channel, *chosen[0])
        if lacks_step(channel) and not channel.step_doubt:
            near = list(islice((one.path.name for one in self.doubts if self._reaches(one, record)), 3))
            doubt = f"it states no time step, and {listed(near)} may give steps, but not clearly its own"
            return replace(channel, step_doubt=doubt) if near else channel
        return channel

    def _offers(self, record: PurePath, channel: Channel, label: str) -> Iterator[tuple[int, StepList, Entry]]:
        numbers = tuple(_numbers(record.stem))
        for sure, key in ((_BY_NAME, _twin_name(record)), (_BY_NUMBER, numbers)):
            for one in self.own.get(key, []) if key else []:
                if self.named or one.is_named_so or (sure == _BY_NAME and one.times is not None):
                    yield sure, one, _single(one)
        for one, by_name in self.shared:
            keys = (label, f"{record.parent.name}/{record.name}", record.name, record.stem)
            if entries := next((by_name[key.lower()] for key in keys if key.lower() in by_name), None):
                yield from ((_BY_NAME, one, entry) for entry in entries)
            elif by_name and numbers and not self.known & by_name.keys():
                yield from ((_BY_NUMBER, one, entry) for entry in by_name.get(str(numbers[0]), []))
            elif not by_name and (self.named or (one.is_named_so and (one.entries[1:] or not _twin_name(one.path)))):
                if one.times is None:
                    yield from ((_BY_DEFAULT, one, entry) for entry in self._by_order(one, record))
                elif len(one.times) == len(channel.values):
                    yield _BY_DEFAULT, one, _single(one)

    def _by_order(self, one: StepList, record: PurePath) -> list[Entry]:
        """A bare list serves records that are numbered from 0 or 1, or any records if its steps are all alike."""
        home = [path for path in self.records if path.parent == record.parent]
        if one.path.parent != record.parent and not self.named and len(one.entries) != len(home):
            return []
        if len(set(one.steps)) == 1:
            return one.entries[:1]
        if any(record.stem.lower() in by_name for _, by_name in self.shared):  # a list of names may give another order
            return []
        numbers = [_numbers(path.stem) for path in home]
        for start in (0, 1):
            if sorted(numbers) == [[start + index] for index in range(len(one.entries))]:
                return [replace(one.entries[_numbers(record.stem)[0] - start], by_order=True)]
        return []


def _by_name(one: StepList) -> dict[str, list[Entry]]:
    found = defaultdict(list)
    for entry in one.entries:
        for name in entry.names:
            path = PurePath(name.replace("\\", "/").strip("'\" :").lower())
            stem = re.sub(r"\.[a-z]\w{0,4}$", "", path.name)
            for key in {"/".join(path.parts[-2:]), path.name, stem, stem.lstrip("0") if stem.isdigit() else ""} - {""}:
                found[key].append(entry)
    return found


def _single(one: StepList) -> Entry:
    return one.entries[0] if one.times is None else Entry([], read_times(one.times)[0], len(one.times))


def _applied(channel: Channel, source: StepList, entry: Entry) -> Channel:
    is_own = not source.entries[1:] and not entry.names and _twin_name(source.path)
    name = f"its own file of steps in {source.path.parent.name}" if is_own else source.path.name  # one warning for all
    warnings = channel.warnings
    if entry.count and abs(entry.count - len(channel.values)) > 1:
        sentence = f"it has {len(channel.values)} points, but {source.path.name} is for {entry.count:.0f}."
        if source.times is not None:
            raise Problem(f"{sentence} Fetch both again.")
        warnings += (sentence,)
    if source.unused:
        warnings += (f"of {name}, these columns are not used: {listed(source.unused)}.",)
    if entry.unit and not channel.unit:
        channel = replace(channel, unit=entry.unit, unit_from=name, unit_doubt="")
        warnings += (f"read in {entry.unit}, as {name} says.",)
    channel = replace(channel, vertical=channel.vertical or entry.vertical)
    if entry.dt and lacks_step(channel):
        warnings += (
            f"the step is taken from {name}{', in the order of the numbers in their names' * entry.by_order}.",
        )
        return replace(channel, dt=entry.dt, dt_from=name, step_doubt="", warnings=warnings)
    if channel.dt and entry.dt and not np.isclose(channel.dt, entry.dt, rtol=0.01):
        warnings += (f"{name} gives another step than the file itself, whose own is used.",)
    return replace(channel, warnings=warnings)
