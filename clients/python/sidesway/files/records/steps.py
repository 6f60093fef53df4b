"""Finds the files that list the steps of a set of records, among those named and beside them."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace
from os.path import abspath
from pathlib import Path, PurePath

from sidesway.errors import FileError
from sidesway.files import limits, words
from sidesway.files.problems import Problem, listed, printable, reading
from sidesway.files.records.sources import Found, read_entry
from sidesway.files.records.step_lists import StepList, read_list, speaks_of_steps
from sidesway.files.records.step_matching import Matching, lacks_step
from sidesway.files.text import read_bytes

_FORM = "Give a table with a file's name and its step on each row."


def with_steps(files: list[Found], named: Sequence[Path]) -> list[Found]:
    """The files with the steps filled in, and without the lists that gave them. `named` are the lists of --steps."""
    records = [file for file in files if file.channels and not file.content] or [f for f in files if f.channels]
    lacking = [file for file in records if any(map(lacks_step, file.channels))]
    taken = set(map(id, records))
    lists = [one for path in named for one in _named_lists(path)]
    if not named:
        lists = [one for file in files if file.content and id(file) not in taken and (one := _read(file))]
        known = {_path(file) for file in files}
        beside = [one for path in _neighbours(lacking) if path not in known and (one := _read_neighbour(path))]
        lists += [replace(one, unasked=True) for one in beside if not one.in_prose]
    if not lists:
        return files
    matching = Matching(lists, [_path(file) for file in records], bool(named))
    filled = {id(file): _filled(file, matching) for file in records}
    if named and not matching.used:
        raise FileError(printable(f"{listed(map(str, named))}: it gives the step of none of these records. {_FORM}"))
    used = {*matching.used, *(path.parent for path in matching.used), *(one.path for one in lists if named)}
    return [filled.get(id(file), file) for file in files if id(file) in filled or _path(file) not in used]


def _filled(file: Found, matching: Matching) -> Found:
    with reading(file.path):
        several = len(file.channels) > 1
        return replace(file, channels=tuple(matching.fill(_path(file), one, several) for one in file.channels))


def _path(file: Found) -> PurePath:
    return PurePath(abspath(file.path))  # noqa: PTH100 (`resolve` would follow links out of the set)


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
            if (
                entry.is_dir()
                and speaks_of_steps(entry.name)
                and not words.without(entry.name, "step", "time", "record", "list").strip(" _-")
            ):
                found += _entries(entry)
            elif speaks_of_steps(entry.name) or words.said(entry.name, "list"):
                found.append(entry)
    return list(dict.fromkeys(found))
