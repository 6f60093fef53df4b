"""Gives each record of a set the step that the files beside it list for it."""

import contextlib
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import takewhile
from os.path import abspath
from pathlib import Path, PurePath

import numpy as np

from sidesway.errors import FileError
from sidesway.files import limits, words
from sidesway.files.problems import Problem, listed, printable, reading
from sidesway.files.records.channel import Channel
from sidesway.files.records.sources import Found, read_entry
from sidesway.files.records.step_lists import Entry, StepList, read_list, speaks_of_steps
from sidesway.files.records.timing import read_times
from sidesway.files.text import read_bytes

_FORM = "Give a table with a file's name and its step on each row."


def with_steps(files: list[Found], named: Sequence[Path]) -> list[Found]:
    """The files with the steps filled in, and without the lists that gave them. `named` are the lists of --steps."""
    records = [file for file in files if file.channels and not file.content] or [f for f in files if f.channels]
    lacking = [file for file in records if any(map(_lacks_step, file.channels))]
    taken = set(map(id, records))
    lists = [one for path in named for one in _named_lists(path)]
    if not named:
        lists = [one for file in files if file.content and id(file) not in taken and (one := _read(file))]
        known = {_path(file) for file in files}
        beside = [one for path in _neighbours(lacking) if path not in known and (one := _read_neighbour(path))]
        lists += [replace(one, unasked=True) for one in beside if not one.in_prose]
    if not lists:
        return files
    matching = _Matching(lists, [_path(file) for file in records], bool(named))
    filled = {id(file): matching.fill(file) for file in records}
    if named and not matching.used:
        raise FileError(printable(f"{listed(map(str, named))}: it gives the step of none of these records. {_FORM}"))
    used = {*matching.used, *(path.parent for path in matching.used), *(one.path for one in lists if named)}
    return [filled.get(id(file), file) for file in files if id(file) in filled or _path(file) not in used]


def _path(file: Found) -> PurePath:
    return PurePath(abspath(file.path))  # noqa: PTH100 (`resolve` would follow links out of the set)


def _lacks_step(channel: Channel) -> bool:
    return channel.dt is None and not channel.uneven


def _read(file: Found) -> StepList | None:
    with contextlib.suppress(Problem, OSError):
        return read_list(_path(file), file.content()) if file.content else None
    return None


def _read_neighbour(path: Path) -> StepList | None:
    return _read(Found(str(path), path.name, content=lambda: read_entry(path)))


def _named_lists(path: Path) -> list[StepList]:
    with reading(path):
        paths = _entries(path) if path.is_dir() else [path]
        files = [Found(str(one), one.name) for one in paths if not one.is_dir()]
        lists = [one for file in files if (one := read_list(_path(file), read_bytes(file.path)))]
        if not lists:
            raise Problem(f"it lists no steps. {_FORM}")
        return lists


def _entries(folder: Path) -> list[Path]:
    with contextlib.suppress(OSError):
        entries = [entry for entry in folder.iterdir() if not entry.name.startswith(".")]
        return sorted(entries) if len(entries) <= limits.FILE_COUNT else []
    return []


def _neighbours(lacking: list[Found]) -> list[Path]:
    """Files that are named as lists, beside the records or one folder up, and the files of folders that are."""
    homes = dict.fromkeys(Path(_path(file).parent) for file in lacking)
    found = []
    for folder in dict.fromkeys(folder for home in homes for folder in (home, home.parent)):
        for entry in _entries(folder):
            if entry.is_dir() and words.is_phrase(entry.name, "step", "time", "record") | words.means(
                entry.name, "time"
            ):
                found += _entries(entry)
            elif speaks_of_steps(entry.name) or words.said(entry.name, "list"):
                found.append(entry)
    return list(dict.fromkeys(found))


def _twin_name(path: PurePath) -> str:
    """What `acc/acc_3.csv` shares with `dts/dts_3.csv`, and `kobe.txt` with `kobe.dt`."""
    return re.sub(r"[\W_]+", "", words.without(path.stem, "step", "time", "acceleration", "record")).lower()


def _shared(one: Sequence[str], other: Sequence[str]) -> int:
    """How long a start two names, or two paths, have in common."""
    return sum(1 for _ in takewhile(bool, map(str.__eq__, one, other)))


def _numbers(name: str) -> list[int]:
    return [int(digits) for digits in re.findall(r"\d{1,15}", name)]


@dataclass
class _Matching:
    lists: list[StepList]
    records: list[PurePath]
    named: bool
    used: set[PurePath] = field(default_factory=set)

    def __post_init__(self) -> None:
        self.homes = {record.parent for record in self.records}
        self.partners: dict[PurePath, PurePath] = {}
        self.lists = [self._with_names(one) for one in self.lists]
        self.by_name = [_by_name(one) for one in self.lists]
        self.twins = [_twin_name(one.path) for one in self.lists]

    def _with_names(self, steps: StepList) -> StepList:
        """Joins a bare list of steps to the list of names that runs parallel to it."""
        if not steps.steps or any(entry.names for entry in steps.entries):
            return steps
        known = {key for record in self.records for key in (record.name.lower(), record.stem.lower())}
        partners = [
            other
            for other in self.lists
            if other.path.parent == steps.path.parent and not other.steps and len(other.entries) == len(steps.entries)
            if known & _by_name(other).keys()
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

    def fill(self, file: Found) -> Found:
        with reading(file.path):
            several = len(file.channels) > 1
            return replace(file, channels=tuple(self._fill(_path(file), one, several) for one in file.channels))

    def _fill(self, record: PurePath, channel: Channel, several: bool) -> Channel:
        offers = list(self._offers(record, channel, several))
        if not offers:
            near = [one for one in self.lists if self._reaches(one, record) and (one.steps or one.is_named_so)]
            near = [
                one for one in near if not one.unasked or (one.is_named_so and (one.steps or one.times is not None))
            ]
            if not near or not _lacks_step(channel) or channel.step_doubt:
                return channel
            names = listed((one.path.name for one in near), 3)
            return replace(
                channel, step_doubt=f"it states no time step, and {names} lists steps but not clearly its own"
            )
        best = max(rank for rank, _, _ in offers)
        offers = [offer for offer in offers if offer[0] == best]
        _, source, entry = offers[0]
        if len({one.dt for _, _, one in offers}) > 1:
            given = listed(f"{one.dt:g} s in {other.path.name}" for _, other, one in offers if one.dt)
            return replace(channel, step_doubt=f"it has several steps: {given}") if _lacks_step(channel) else channel
        paths = {other.path for _, other, _ in offers}
        self.used |= paths | {names for names, steps in self.partners.items() if steps in paths}
        return _applied(channel, source, entry)

    def _offers(
        self, record: PurePath, channel: Channel, several: bool
    ) -> Iterator[tuple[tuple[int, ...], StepList, Entry]]:
        """Each step that a list has for the record, ranked by how surely, then by how near the list is."""
        twin = _twin_name(record)
        for one, by_name, its_twin in zip(self.lists, self.by_name, self.twins, strict=True):
            if not self._reaches(one, record) or one.in_prose:
                continue
            sure, entries = _look_up(by_name, record, channel.label if several else "")
            bare = not any(entry.names for entry in one.entries)
            if one.times is not None and (its_twin == twin or (not its_twin and len(one.times) == len(channel.values))):
                sure, entries = 3 if its_twin == twin else 1, [Entry([], read_times(one.times)[0], len(one.times))]
            elif bare and one.steps and (self.named or one.is_named_so):
                sure, entries = (3, one.entries) if its_twin == twin and not one.entries[1:] else (1, [])
                if not entries and (self.named or not its_twin or one.entries[1:]):
                    entries = self._by_order(one, record)
            near = _shared(one.path.parent.parts, record.parent.parts)
            yield from (((sure, one.is_named_so, near), one, entry) for entry in entries if entry.dt)

    def _by_order(self, one: StepList, record: PurePath) -> list[Entry]:
        """A bare list serves records that are numbered from 0 or 1, or any records if its steps are all alike."""
        home = [path for path in self.records if path.parent == record.parent]
        if one.path.parent != record.parent and not self.named and len(one.entries) != len(home):
            return []
        if len(set(one.steps)) == 1:
            return one.entries[:1]
        if any(record.stem.lower() in by_name for by_name in self.by_name):  # a list of names may give another order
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


def _look_up(by_name: dict[str, list[Entry]], record: PurePath, label: str) -> tuple[int, list[Entry]]:
    """The entries for a record, and how surely they are its own: by its name, or by a number in its name."""
    for key in (label, f"{record.parent.name}/{record.name}", record.name, record.stem):
        if entries := by_name.get(key.lower()):
            return 3, entries
    return 2, [entry for number in _numbers(record.stem)[:1] for entry in by_name.get(str(number), [])]


def _applied(channel: Channel, source: StepList, entry: Entry) -> Channel:
    name = source.path.name if source.entries[1:] else f"the file of its steps in {source.path.parent.name}"
    cautions = channel.cautions
    if entry.count and abs(entry.count - len(channel.values)) > 1:
        sentence = f"it has {len(channel.values)} points, but {source.path.name} is for {entry.count:.0f}."
        if source.times is not None:
            raise Problem(f"{sentence} Fetch both again.")
        cautions += (sentence,)
    if source.unused:
        cautions += (f"of {name}, these columns are not used: {listed(source.unused)}.",)
    if entry.unit and not channel.unit:
        channel = replace(channel, unit=entry.unit, unit_from=name, unit_doubt="")
    if _lacks_step(channel):
        cautions += (
            f"the step is taken from {name}{', in the order of the numbers in their names' * entry.by_order}.",
        )
        return replace(channel, dt=entry.dt, dt_from=name, step_doubt="", cautions=cautions)
    if channel.dt and entry.dt and not np.isclose(channel.dt, entry.dt, rtol=0.01):
        cautions += (f"{name} gives another step than the file itself, whose own is used.",)
    return replace(channel, cautions=cautions)
