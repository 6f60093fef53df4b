"""The frame in its deflected shape, with its damaged parts marked."""

from collections.abc import Iterable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.lines import Line2D

from sidesway.report.elevation import PANELS, draw_ground
from sidesway.report.figures import FAINT, INK, RED, SKY
from sidesway.report.skeleton import Corner, Skeleton
from sidesway.report.units import Units

# Each state has a shape of its own, so that they differ in grey too. The animation's player draws the same.
MARKS = {
    "yielded": ("o", "#ffe08a"),
    "cracked": ("s", "white"),
    "buckled": ("^", SKY),
    "past its peak": ("D", RED),
    "failed": ("X", INK),
}
_WIDTHS = {"column": 2.2, "beam": 1.6, "brace": 1.0, "arm": 2.6}


def draw_deflected(
    axes: Axes, skeleton: Skeleton, sways: Sequence[float], marks: dict[Corner, str], units: Units
) -> list[Line2D]:
    """`sways` are the floors', as they are to be drawn. Members stay straight between floors. Returns the key."""

    def moved(corners: Iterable[Corner]) -> list[Corner]:
        return [(x + float(np.interp(y, skeleton.levels, [0.0, *sways])), y) for x, y in corners]

    thinning = min(1.0, max(0.3, 12 / len(sways)))
    members = [piece for piece in skeleton.pieces if piece.kind in _WIDTHS]
    axes.add_collection(LineCollection([piece.corners for piece in members], colors=FAINT, linewidths=0.7, zorder=1))
    for kind, (_, fill, _) in PANELS.items():
        panels = [moved(piece.corners) for piece in skeleton.pieces if piece.kind == kind]
        axes.add_collection(PolyCollection(panels, facecolor=fill, zorder=1.5))
    widths = [thinning * _WIDTHS[piece.kind] for piece in members]
    axes.add_collection(LineCollection([moved(piece.corners) for piece in members], colors=INK, linewidths=widths))
    draw_ground(axes, skeleton, units, sizes=False)
    left, right = axes.get_xlim()
    axes.set_xlim(left + min(0.0, *sways), right + max(0.0, *sways))

    size = min(7.5, max(2.0, 42 / len(sways)), 42 / len(skeleton.lines))
    key = []
    for state, (marker, fill) in MARKS.items():
        if points := moved(point for point, reached in marks.items() if reached == state):
            x, y = zip(*points, strict=True)
            style = {"color": fill, "markeredgecolor": INK, "markeredgewidth": 0.1 * size, "markersize": size}
            key += axes.plot(x, y, marker, zorder=3, label=state.capitalize(), clip_on=False, **style)  # type: ignore[arg-type]
    return key
