"""How readers report what is wrong. They know the line; whoever opened the file adds its name."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from sidesway.errors import FileError, warn_caller


class Problem(Exception):
    """Something wrong in the text being read, at a line counted from 1 if that is known."""

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line


class OtherContent(Problem):
    """The file is not damaged: it holds something else than was looked for. In a folder it is left out."""


@contextmanager
def reading(name: object) -> Iterator[None]:
    """Turns a problem met while reading into a FileError that names the file and line."""
    try:
        yield
    except Problem as problem:
        raise file_error(name, problem) from None
    except OSError as error:
        raise FileError(printable(f"{name}: cannot be read ({error.strerror or error}). Check the path.")) from None


def file_error(name: object, problem: Problem) -> FileError:
    where = f"{name}, line {problem.line}" if problem.line else str(name)
    return FileError(printable(f"{where}: {problem}"))


def warn(message: str) -> None:
    warn_caller(printable(message))


def printable(text: str) -> str:
    """The text without control characters, which could drive a terminal."""
    return "".join(c if c.isprintable() or c == "\u200c" else "?" for c in text)  # Persian spelling needs U+200C


def quoted(text: str) -> str:
    """A piece of the user's text, cut to fit in a sentence."""
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"


def listed(names: Iterable[str], most: int = 12) -> str:
    every = list(names)
    return ", ".join(every[:most]) + (f" and {len(every) - most} more" if len(every) > most else "")


def nearest(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the closest of the choices, or lists them when none is close."""
    every = list(choices)
    close = difflib.get_close_matches(word[:80].lower(), every, n=1, cutoff=0.55)
    return f"Did you mean '{close[0]}'?" if close else f"Use one of: {listed(every, 30)}."
