"""The frame's elevation, so that a user can see that the file says what was meant."""

from collections.abc import Sequence
from itertools import accumulate, cycle

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from sidesway.report.figures import COLOURS, GREY, INK, label, new_figure, styled
from sidesway.report.units import SI, Units
from sidesway.v1.description_pb2 import FrameDescription, PartDescription
from sidesway.v1.frame_pb2 import BASE_PINNED
from sidesway.v1.place_pb2 import (
    PART_KIND_BEAM,
    PART_KIND_BRACE,
    PART_KIND_COLUMN,
    PART_KIND_INFILL,
    PART_KIND_WALL,
    Point,
)

_WIDTHS = {PART_KIND_COLUMN: 2.4, PART_KIND_BEAM: 1.9, PART_KIND_BRACE: 1.2}
_PANELS = {PART_KIND_WALL: ("Wall", "#9aa5b1", ""), PART_KIND_INFILL: ("Masonry", "#f3ddc9", "//")}
_PALETTE = (*COLOURS, "#8c564b", "#6a3d9a", "#a6a600", "#e7298a", "#7b8794")
_MOST_NAMED = 18

Corner = tuple[float, float]


def draw_frame(axes: Axes, description: FrameDescription, units: Units = SI, *, colour: str | None = GREY) -> None:
    """Draws the frame to scale, in metres from the foot of column line 1, so that a `Point` can be marked on it.

    With `colour=None`, each section has a colour of its own.
    """
    lines = [0.0, *accumulate(description.bay_widths_m)]
    levels = [0.0, *accumulate(description.storey_heights_m)]
    thinning = min(1.0, max(0.3, 14 / len(levels)))
    colours = _section_colours(description)

    for kind, (_, fill, hatch) in _PANELS.items():
        panels = [_panel(part, lines, levels) for part in description.parts if part.place.kind == kind]
        axes.add_collection(PolyCollection(panels, facecolor=fill, edgecolor="white", hatch=hatch, zorder=1))
    walls = [part for part in description.parts if part.place.kind == PART_KIND_WALL]
    arms = [[(x, wall.end.y_m) for x in lines[wall.place.bay - 1 : wall.place.bay + 1]] for wall in walls]
    axes.add_collection(LineCollection(arms, colors=_PANELS[PART_KIND_WALL][1], linewidths=3 * thinning, zorder=1))
    members = _pieces(description)
    axes.add_collection(
        LineCollection(
            [[(part.start.x_m, part.start.y_m), (part.end.x_m, part.end.y_m)] for part in members],
            colors=[colour or colours[part.section] for part in members],
            linewidths=[thinning * _WIDTHS[part.place.kind] for part in members],
            zorder=2,
        )
    )

    margin = 0.05 * max(lines[-1], levels[-1] / 2)
    feet = [part.start.x_m for part in members if part.place.kind == PART_KIND_COLUMN and part.start.y_m == 0]
    axes.axhline(0, color=INK, linewidth=0.8, zorder=1)
    support = "^" if description.base == BASE_PINNED else "s"
    axes.plot(feet, [0] * len(feet), support, color=INK, markersize=7 * thinning, zorder=2, clip_on=False)
    edges = [0.0, lines[-1], *(x for wall in walls for x, _ in _panel(wall, lines, levels))]
    axes.set(xlim=(min(edges) - margin, max(edges) + margin), ylim=(-margin / 2, levels[-1] + margin), aspect="equal")
    axes.grid(False)
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0, labelsize=8)
    # A narrow drawing has room for few labels beneath it.
    across = max(1, min(10, round(14 * lines[-1] / levels[-1])))
    axes.set_xticks(*_dimensions(lines, units, across))
    axes.set_yticks(*_dimensions(levels, units, 20))


@styled()
def elevation_figure(description: FrameDescription, units: Units = SI) -> Figure:
    slenderness = sum(description.storey_heights_m) / sum(description.bay_widths_m)
    figure, [axes] = new_figure(height=min(7.0, max(3.0, 1.2 + 4 * slenderness)))
    draw_frame(axes, description, units, colour=None)
    axes.set_title(label(description.name) or "Elevation")
    axes.set(xlabel="Bay (width)", ylabel="Storey (height)")

    key: list[Artist] = [
        Line2D([], [], color=colour, linewidth=2.4, label=label(name, 24))
        for name, colour in list(_section_colours(description).items())[:_MOST_NAMED]
    ]
    if len(key) < len(_section_colours(description)):
        key.append(Patch(color="none", label="and others"))
    kinds = {part.place.kind for part in description.parts}
    key += [
        Patch(facecolor=fill, edgecolor="white", hatch=hatch, label=name)
        for kind, (name, fill, hatch) in _PANELS.items()
        if kind in kinds
    ]
    size = min(4.5, 50 / len(description.storey_heights_m))
    for name, marker, fill, points in (
        ("Hinge", "o", "white", _end_points(description, "hinge") + _middle_hinges(description)),
        ("Pin", "o", INK, _end_points(description, "pinned")),
        ("Splice", "_", INK, [_splice_point(part) for part in description.parts if part.HasField("splice")]),
    ):
        if points:
            x, y = zip(*points, strict=True)
            shown = size * (2.2 if name == "Splice" else 1)
            key += axes.plot(x, y, marker, color=INK, mfc=fill, mew=0.8, markersize=shown, zorder=3, label=name)
    pinned = description.base == BASE_PINNED
    key.append(Line2D([], [], color=INK, marker="^" if pinned else "s", ls="", label="Pinned" if pinned else "Fixed"))
    axes.legend(handles=key, loc="upper left", bbox_to_anchor=(1.02, 1))
    figure.set_layout_engine("compressed")
    return figure


def _splice_point(column: PartDescription) -> Corner:
    return column.start.x_m, column.start.y_m + column.splice.height_m


def _pieces(description: FrameDescription) -> list[PartDescription]:
    """The columns, beams and braces. The upper section of a spliced column comes last, to be drawn over it."""
    members = [part for part in description.parts if part.place.kind in _WIDTHS]
    for column in [part for part in members if part.HasField("splice")]:
        x, y = _splice_point(column)
        members.append(
            PartDescription(
                place=column.place, section=column.splice.section, start=Point(x_m=x, y_m=y), end=column.end
            )
        )
    return members


def _section_colours(description: FrameDescription) -> dict[str, str]:
    members = sorted(_pieces(description), key=lambda p: p.place.kind)
    return dict(zip(dict.fromkeys(part.section for part in members), cycle(_PALETTE)))


def _panel(part: PartDescription, lines: Sequence[float], levels: Sequence[float]) -> list[Corner]:
    left, right = lines[part.place.bay - 1 : part.place.bay + 1]
    if part.place.kind == PART_KIND_WALL and part.elastic.depth_m:
        left, right = part.start.x_m - part.elastic.depth_m / 2, part.start.x_m + part.elastic.depth_m / 2
    bottom, top = levels[part.place.storey - 1 : part.place.storey + 1]
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def _dimensions(edges: Sequence[float], units: Units, most: int) -> tuple[list[float], list[str]]:
    shown = range(1, len(edges), -(-(len(edges) - 1) // most))
    sizes = [f"{round(units.length.of(edges[n] - edges[n - 1]), 2):g} {units.length.label}" for n in shown]
    return [(edges[n - 1] + edges[n]) / 2 for n in shown], [
        f"{n} ({size})" for n, size in zip(shown, sizes, strict=True)
    ]


def _middle_hinges(description: FrameDescription) -> list[Corner]:
    beams = (part for part in description.parts if part.HasField("middle_hinge") and not part.HasField("splice"))
    return [((beam.start.x_m + beam.end.x_m) / 2, beam.start.y_m) for beam in beams]


def _end_points(description: FrameDescription, feature: str) -> list[Corner]:
    """The ends that have a `hinge`, or are `pinned`. Set in from the joints, where four would hide one another."""
    inset = 0.14 * min(*description.storey_heights_m, *description.bay_widths_m)
    points = []
    for part in description.parts:
        given = {field.name for field, _ in part.ListFields()}
        for end, near, far in (("start", part.start, part.end), ("end", part.end, part.start)):
            if f"{end}_{feature}" in given:
                run, rise = far.x_m - near.x_m, far.y_m - near.y_m
                share = inset / (run**2 + rise**2) ** 0.5
                points.append((near.x_m + share * run, near.y_m + share * rise))
    return points
