"""A frame as lines and panels to draw, and where on them a damaged part is marked. In metres, from column line 1."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate

from sidesway.v1 import place_pb2, pushover_pb2
from sidesway.v1.description_pb2 import FrameDescription, PartDescription
from sidesway.v1.place_pb2 import PART_KIND_BRACE, PART_KIND_INFILL, PART_KIND_WALL, Site
from sidesway.v1.playback_pb2 import HistoryEvent
from sidesway.v1.pushover_pb2 import PushoverEvent

Corner = tuple[float, float]
# What a part can come to, from the mildest. Tables, plots and animations all use these words.
STATES = ("yielded", "cracked", "buckled", "past its peak", "failed")
# Which way a mark is set in from its joint, where those of four members would hide one another.
_INWARD = {
    place_pb2.MEMBER_END_BOTTOM: (0, 1),
    place_pb2.MEMBER_END_TOP: (0, -1),
    place_pb2.MEMBER_END_LEFT: (1, 0),
    place_pb2.MEMBER_END_RIGHT: (-1, 0),
}


def state_of(event: PushoverEvent | HistoryEvent) -> str:
    if event.milestone == pushover_pb2.MILESTONE_ULTIMATE:
        return "failed"
    if event.milestone == pushover_pb2.MILESTONE_CAP:
        return "past its peak"
    return "buckled" if event.buckled else "cracked" if event.site.place.kind == PART_KIND_INFILL else "yielded"


@dataclass(frozen=True)
class Piece:
    """`kind` is column, beam, brace or arm, with two corners; or wall or masonry, with four."""

    kind: str
    corners: Sequence[Corner]


class Skeleton:
    def __init__(self, frame: FrameDescription) -> None:
        self.frame = frame
        self.lines = [0.0, *accumulate(frame.bay_widths_m)]
        self.levels = [0.0, *accumulate(frame.storey_heights_m)]
        self._inset = 0.18 * min(*frame.storey_heights_m, *frame.bay_widths_m)
        self._braces = {
            (part.place.storey, part.place.bay, part.end.x_m > part.start.x_m): part
            for part in frame.parts
            if part.place.kind == PART_KIND_BRACE
        }
        # The panels come first, to lie behind the members.
        self.pieces = sorted(
            (piece for part in frame.parts for piece in self._pieces(part)), key=lambda p: -len(p.corners)
        )
        self.feet = [p.corners[0][0] for p in self.pieces if p.kind == "column" and p.corners[0][1] == 0]
        across = [x for piece in self.pieces for x, _ in piece.corners]
        self.left, self.right = min(across, default=0.0), max(across, default=self.lines[-1])

    def _pieces(self, part: PartDescription) -> list[Piece]:
        if part.place.kind not in (PART_KIND_WALL, PART_KIND_INFILL):
            kind = place_pb2.PartKind.Name(part.place.kind).removeprefix("PART_KIND_").lower()
            return [Piece(kind, [(part.start.x_m, part.start.y_m), (part.end.x_m, part.end.y_m)])]
        left, right = self.lines[part.place.bay - 1 : part.place.bay + 1]
        bottom, top = self.levels[part.place.storey - 1 : part.place.storey + 1]
        is_wall, arm = part.place.kind == PART_KIND_WALL, Piece("arm", [(left, top), (right, top)])
        if is_wall and part.elastic.depth_m:
            left, right = part.start.x_m - part.elastic.depth_m / 2, part.start.x_m + part.elastic.depth_m / 2
        corners = [(left, bottom), (right, bottom), (right, top), (left, top)]
        return [Piece("wall", corners), arm] if is_wall else [Piece("masonry", corners)]

    def mark(self, site: Site) -> Corner:
        slope = site.diagonal == place_pb2.DIAGONAL_RISING_RIGHT
        if site.diagonal and (brace := self._braces.get((site.place.storey, site.place.bay, slope))):
            # Off the middle, where crossed braces meet.
            return 0.65 * brace.start.x_m + 0.35 * brace.end.x_m, 0.65 * brace.start.y_m + 0.35 * brace.end.y_m
        across, up = _INWARD.get(site.end, (0, 0))
        return site.point.x_m + self._inset * across, site.point.y_m + self._inset * up

    def marks(self, events: Iterable[PushoverEvent | HistoryEvent]) -> dict[Corner, str]:
        """The worst state of each part."""
        return {
            self.mark(event.site): state_of(event) for event in sorted(events, key=lambda e: STATES.index(state_of(e)))
        }

    def magnification(self, sway: float, drift: float) -> float:
        """A round factor that makes the largest sway and drift ratio plain to see, and leaves the frame legible."""
        room = min(0.12 * max(self.levels[-1], self.lines[-1] / 2) / max(sway, 1e-9), 0.3 / max(drift, 1e-9))
        factors = [digit * 10**power for power in range(4) for digit in (1, 2, 3, 5)]
        return float(max((factor for factor in factors if factor <= room), default=1))
