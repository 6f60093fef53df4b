"""A stretch of a record file that knows its line, with the means to find things in it."""

import re
from dataclasses import dataclass
from itertools import pairwise

from sidesway.files.numbers import NUMBER, Floats, read_stream, to_float
from sidesway.files.problems import Problem

_HEADER_LENGTH = 30_000


@dataclass(frozen=True)
class Block:
    """Patterns ignore case. In them `#` stands for a captured number, and a space for any run of blanks or none."""

    text: str
    line: int = 1

    def find(self, pattern: str, *, anywhere: bool = False) -> re.Match[str] | None:
        return _compile(pattern).search(self.text, 0, len(self.text) if anywhere else _HEADER_LENGTH)

    def need(self, pattern: str, what: str) -> re.Match[str]:
        match = self.find(pattern)
        if not match:
            raise Problem(f"the header that starts here lacks {what}: the file is damaged. Fetch it again.", self.line)
        return match

    def word(self, pattern: str) -> str | None:
        match = self.find(pattern)
        return match[1].strip() if match else None

    def number(self, pattern: str, what: str) -> float:
        return to_float(self.need(pattern, what)[1])

    def after(self, match: re.Match[str]) -> "Block":
        """From the line after that on which the match ends."""
        end = self.text.find("\n", match.end())
        return self._from(end + 1 if end >= 0 else len(self.text))

    def before(self, match: re.Match[str] | None) -> "Block":
        """Up to the line on which the match starts."""
        return Block(self.text[: self.text.rfind("\n", 0, match.start()) + 1], self.line) if match else self

    def until(self, pattern: str) -> "Block":
        return self.before(self.find(pattern, anywhere=True))

    def take(self, count: int) -> tuple["Block", "Block"]:
        """The first `count` lines that are not blank, and the rest."""
        end = 0
        for _, line in zip(range(count), re.finditer(r"\S.*\n?", self.text), strict=False):
            end = line.end()
        return Block(self.text[:end], self.line), self._from(end)

    def parts(self, first_line: str) -> list["Block"]:
        """The stretches that each start at a line with this pattern."""
        starts = [match.start() for match in _compile(first_line).finditer(self.text)]
        parts, line, previous = [], self.line, 0
        for start, end in pairwise([*starts, len(self.text)]):
            line, previous = line + self.text.count("\n", previous, start), start
            parts.append(Block(self.text[start:end], line))
        return parts

    def numbers(self, width: int | None = None) -> Floats:
        self._check_last_number()
        return read_stream(self.text, self.line, width)

    def _from(self, start: int) -> "Block":
        return Block(self.text[start:], self.line + self.text.count("\n", 0, start))

    def _check_last_number(self) -> None:
        """A file cut within its last number has the right count, and `.18E-03` has become `.18`."""
        if not self.text or self.text[-1].isspace():
            return
        words = re.findall(r"[^\s.]*\.\d*(?:[EeDd][-+]?\d*)?|\S+", self.text[-600:])[1:]
        shapes = [re.sub(r"\d", "0", word.partition(".")[2]).replace("-", "+") for word in words]
        if len(shapes) > 10 and len(set(shapes[:-1])) == 1 and len(shapes[-1]) < len(shapes[0]):
            line = self.line + self.text.count("\n")
            raise Problem("the last number is cut short: the file is truncated. Fetch it again.", line)


def _compile(pattern: str) -> re.Pattern[str]:
    expanded = pattern.replace(" ", r"[^\S\n]*+").replace("#", f"({NUMBER})")
    return re.compile(expanded, re.IGNORECASE | re.MULTILINE | re.ASCII)
