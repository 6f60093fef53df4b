"""Finds the channels in files, folders and zips."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePath, PurePosixPath

from sidesway.errors import FileError
from sidesway.files import archives, limits, units, words
from sidesway.files.problems import OtherContent, Problem, file_error, quoted, reading
from sidesway.files.records.channel import LEAST_POINTS, Channel, swings
from sidesway.files.records.formats import read_channels
from sidesway.files.text import read_bytes


@dataclass(frozen=True)
class Found:
    """A file, with its channels or the reason that it was left out."""

    path: str
    name: str
    channels: tuple[Channel, ...] = ()
    left_out: str = ""
    # For a file that may be a list of steps or an index, rather than a record.
    content: Callable[[], bytes] | None = None
    refusal: FileError | None = None  # of a file that was named, unless it proves to be such a list
    source: int = 0  # which of the user's sources it came from


def find(path: Path) -> Iterator[Found]:
    with reading(path):
        if path.is_dir():
            yield from _folder(path, depth=0)
        elif _is_archive(
            data := read_bytes(path, limits.ARCHIVE_BYTES if path.suffix == ".zip" else limits.FILE_BYTES)
        ):
            yield from _zip(path, data)
        else:
            yield _named(path, data)


def _named(path: Path, data: bytes) -> Found:
    try:
        channels = tuple(read_channels(data, path.absolute()))
    except OtherContent as other:
        return Found(str(path), path.name, content=lambda: data, refusal=file_error(path, other))
    return Found(str(path), path.name, channels, content=None if _is_convincing(channels) else lambda: data)


def _is_convincing(channels: tuple[Channel, ...]) -> bool:
    """Numbers without a unit are a record only if they look like one. A dead channel is dealt with later."""
    bare = [channel.values for channel in channels if not channel.unit]
    return all(len(values) >= LEAST_POINTS and (swings(values) or not values.any()) for values in bare)


def _is_archive(data: bytes) -> bool:
    return archives.is_zip(data) and not archives.is_workbook(data)


def _folder(folder: Path, depth: int) -> Iterator[Found]:
    """A folder's own records or, if it has none, those of the folders and zips in it.

    A download that was unpacked beside its zip, or a subfolder of rejects, is thus not taken by accident.
    """
    entries = sorted(entry for entry in folder.iterdir() if not entry.name.startswith((".", "~$", "__MACOSX")))
    if len(entries) > limits.FILE_COUNT:
        raise Problem(f"it holds more than the limit of {limits.FILE_COUNT} files.")
    inner = [entry for entry in entries if entry.is_dir() or entry.suffix.lower() == ".zip"]
    has_records = False
    for entry in entries:
        if entry not in inner:
            found = _member(str(entry), entry.name, partial(read_entry, entry))
            has_records |= bool(found.channels)
            yield found
    for entry in inner:
        if has_records or depth >= limits.FOLDER_DEPTH or (entry.is_dir() and entry.is_symlink()):
            yield Found(str(entry), entry.name, left_out="a folder or zip within the folder. Name it to read it.")
        elif entry.is_dir():
            yield from _folder(entry, depth + 1)
        else:
            yield from find(entry)


def read_entry(path: Path) -> bytes:
    if path.exists() and not path.is_file():
        raise OtherContent("it is not an ordinary file.")
    if path.stat().st_size > limits.FILE_BYTES:
        raise OtherContent(f"it is larger than the limit of {limits.FILE_BYTES // limits.MEGABYTE} MB.")
    return read_bytes(path)


def _zip(path: Path, data: bytes) -> Iterator[Found]:
    archive = archives.open_zip(data, limits.ARCHIVE_BYTES)
    for member in sorted(archive.infolist(), key=lambda member: member.filename):
        inside = PurePosixPath(member.filename.replace("\\", "/"))
        if inside.name and not member.is_dir() and not inside.name.startswith(".") and "__MACOSX" not in inside.parts:
            yield _member(f"{path}/{inside}", inside.name, partial(archives.read_member, archive, member))


def _member(path: str, name: str, read: Callable[[], bytes]) -> Found:
    """One of many files: left out if it is something else, but refused if it is a damaged record."""
    with reading(path):
        data = b""
        try:
            data = read()
            if _is_archive(data):
                raise OtherContent("it is a zip or an Office document. If it holds records, name it.")
            channels = tuple(read_channels(data, PurePath(path)))
            if not _is_convincing(channels):
                raise OtherContent("its numbers are too few, or never change sign. If it is a record, name it.")
        except OtherContent as other:
            if name.lower().endswith(".at2") and "not ground acceleration" not in str(other):
                raise Problem(f"it is named as a record, but {other} Fetch it again, or remove it.") from None
            said = "" if "not ground acceleration" in str(other) else _statement(data)
            return Found(path, name, left_out=f"{other}{said}", content=read)
    return Found(path, name, channels)


def _statement(data: bytes) -> str:
    """A README or a script may say what the records do not."""
    for line in data[:20_000].decode(errors="replace").splitlines()[:200] if b"\0" not in data[:2000] else []:
        names_a_step = words.said(line, "step", "sampling rate") and re.search(r"\d", line)
        if names_a_step or (units.named_accelerations(line) and words.said(line, "record", "unit", "acceleration")):
            return f" It says {quoted(line.strip())}, which is not used."
    return ""
