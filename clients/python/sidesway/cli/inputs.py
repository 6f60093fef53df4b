"""What commands read: frame files, records, and lists of numbers."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Literal

from cyclopts import Group, Parameter, Token

from sidesway.errors import FileError, InvalidInputError
from sidesway.v1.frame_pb2 import Frame
from sidesway.v1.record_pb2 import Record


@contextmanager
def frame_file(path: Path) -> Iterator[Frame]:
    """Loads a frame. Within the block, the server's complaint about one of its fields gains the file and line."""
    from sidesway.files.frames import line_of, load_frame

    frame = load_frame(path)
    try:
        yield frame
    except InvalidInputError as error:
        if error.field != "frame" and not error.field.startswith("frame."):
            raise
        field = error.field.removeprefix("frame").lstrip(".")
        line = line_of(path, field) if field else None
        where = f"{path}, line {line}" if line else str(path)
        raise FileError(": ".join(filter(None, (where, field, error.message)))) from error


def _ratio(_: object, tokens: Sequence[Token]) -> float:
    text = tokens[0].value.strip()
    try:
        return float(Decimal(text.removesuffix("%")) / 100) if text.endswith("%") else float(text)
    except (ArithmeticError, ValueError):
        raise ValueError("Give a ratio or a percentage, such as 0.04 or 4%.") from None


# The value of a flag that takes 0.04 or 4%.
Ratio = Annotated[float | None, Parameter(converter=_ratio)]


def numbers(text: str, flag: str) -> list[float]:
    """The value of a flag that takes numbers joined by commas."""
    try:
        values = [float(item) for item in text.split(",")]
    except ValueError:
        values = [math.nan]
    if not all(map(math.isfinite, values)):
        raise InvalidInputError(flag, f"{text!r} is not numbers joined by commas, such as 0.2,0.4.")
    return values


@Parameter(name="*", group=Group("Reading records", sort_key=7))
@dataclass(frozen=True, kw_only=True)
class Reading:
    dt: Annotated[tuple[str, ...], Parameter(metavar="[FILE=]S", show_default=False)] = ()
    """The time step of files that state none, in seconds: for all of them, or FILE=S for one. Can be repeated."""
    steps: Annotated[tuple[Path, ...], Parameter(metavar="LIST", show_default=False)] = ()
    """A file or folder that lists the records' steps, if it is not found beside them. Can be repeated."""
    unit: Annotated[tuple[str, ...], Parameter(metavar="[FILE=]UNIT", show_default=False)] = ()
    """The unit of files that state none, such as g or cm/s2: for all of them, or FILE=UNIT for one."""
    components: Literal["horizontal", "vertical", "all"] = "horizontal"
    """Which channels to take. Every analysis shakes the frame horizontally with them."""
    trim: bool = False
    """Cut the quiet stretches before and after the shaking."""

    def load(self, sources: Sequence[str]) -> list[Record]:
        from sidesway.files.records import load_records

        try:
            steps = {name: float(step) for name, step in _by_file(self.dt, "--dt").items()}
        except ValueError:
            raise InvalidInputError("--dt", "Give a number of seconds, such as 0.01 or motion.txt=0.01.") from None
        units = _by_file(self.unit, "--unit")
        return load_records(
            *sources, dt=steps, unit=units, components=self.components, trim=self.trim, steps=self.steps
        )


def _by_file(values: Sequence[str], flag: str) -> dict[str, str]:
    """From `VALUE` and `FILE=VALUE`. The file `*` stands for all the others."""
    chosen: dict[str, str] = {}
    for name, _, value in (text.rpartition("=") for text in values):
        if chosen.setdefault(name or "*", value) != value:
            raise InvalidInputError(
                flag, f"It has two values for {name or 'all files'}. For one file, give FILE=VALUE."
            )
    return chosen


READING = Reading()
