"""The frame's elevation, so that a user can see that the file says what was meant."""

from collections.abc import Sequence
from itertools import cycle

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from sidesway.report.figures import BLUE, COLOURS, GREY, INK, RED, label, new_figure, storey_axis, styled
from sidesway.report.sections import schedule
from sidesway.report.skeleton import Corner, Skeleton
from sidesway.report.units import SI, Units
from sidesway.report.wording import number
from sidesway.v1.description_pb2 import FrameDescription, PartDescription
from sidesway.v1.frame_pb2 import BASE_PINNED
from sidesway.v1.modes_pb2 import Mode
from sidesway.v1.place_pb2 import PART_KIND_BEAM, PART_KIND_BRACE, PART_KIND_COLUMN, PART_KIND_INFILL, Point

PANELS = {"wall": ("Wall", "#9aa5b1", ""), "masonry": ("Masonry", "#f3ddc9", "//")}
_WIDTHS = {PART_KIND_COLUMN: 2.4, PART_KIND_BEAM: 1.9, PART_KIND_BRACE: 1.2}
_PALETTE = (*COLOURS, "#8c564b", "#6a3d9a", "#a6a600", "#e7298a", "#7b8794")
_MOST_NAMED = 18


def draw_frame(axes: Axes, description: FrameDescription, units: Units = SI, *, colour: str | None = GREY) -> Skeleton:
    """Draws the frame to scale, in metres from the foot of column line 1, so that a `Point` can be marked on it.

    With `colour=None`, each section has a colour of its own.
    """
    skeleton, colours, members = Skeleton(description), _section_colours(description), _pieces(description)
    thinning = min(1.0, max(0.3, 14 / len(skeleton.levels)))
    for kind, (_, fill, hatch) in PANELS.items():
        panels = [piece.corners for piece in skeleton.pieces if piece.kind == kind]
        axes.add_collection(PolyCollection(panels, facecolor=fill, edgecolor="white", hatch=hatch, zorder=1))
    arms = [piece.corners for piece in skeleton.pieces if piece.kind == "arm"]
    axes.add_collection(LineCollection(arms, colors=PANELS["wall"][1], linewidths=3 * thinning, zorder=1))
    axes.add_collection(
        LineCollection(
            [[(part.start.x_m, part.start.y_m), (part.end.x_m, part.end.y_m)] for part in members],
            colors=[colour or colours[part.place.kind, part.section] for part in members],
            linewidths=[thinning * _WIDTHS[part.place.kind] for part in members],
            zorder=2,
        )
    )
    draw_ground(axes, skeleton, units)
    return skeleton


def draw_ground(axes: Axes, skeleton: Skeleton, units: Units, *, sizes: bool = True) -> None:
    """The supports, the numbers of the bays and storeys, and axes that fit the frame."""
    lines, levels = skeleton.lines, skeleton.levels
    margin = 0.05 * max(lines[-1], levels[-1] / 2)
    axes.axhline(0, color=INK, linewidth=0.8, zorder=1)
    support, size = "^" if skeleton.frame.base == BASE_PINNED else "s", 7 * min(1.0, max(0.3, 14 / len(levels)))
    axes.plot(skeleton.feet, [0] * len(skeleton.feet), support, color=INK, markersize=size, zorder=2, clip_on=False)
    across = min(0.0, skeleton.left) - margin, max(lines[-1], skeleton.right) + margin
    axes.set(xlim=across, ylim=(-margin / 2, levels[-1] + margin), aspect="equal")
    axes.grid(False)
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0, labelsize=8)
    # A narrow drawing has room for few labels beneath it.
    most = max(1, min(10, round(14 * lines[-1] / levels[-1])))
    axes.set_xticks(*_dimensions(lines, units if sizes else None, most))
    axes.set_yticks(*_dimensions(levels, units if sizes else None, 20))


@styled()
def elevation_figure(description: FrameDescription, units: Units = SI, modes: Sequence[Mode] = ()) -> Figure:
    """With the shapes of the first of the `modes` beside it, if any are given."""
    slenderness = sum(description.storey_heights_m) / sum(description.bay_widths_m)
    height = min(7.5, max(3.6, 1.9 + 3.4 * slenderness))
    figure, panels = new_figure(2, height=height, widths=[4, 1]) if modes else new_figure(height=height)
    axes = panels[0]
    skeleton = draw_frame(axes, description, units, colour=None)
    axes.set_title(label(description.name) or "Elevation")
    axes.set_xlabel("Bay (width)", loc="left")
    axes.set_ylabel("Storey (height)")
    key = _mark_sections(axes, description)
    kinds = {piece.kind for piece in skeleton.pieces}
    key += [
        Patch(facecolor=fill, edgecolor="white", hatch=hatch, label=name)
        for kind, (name, fill, hatch) in PANELS.items()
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
    base = "Pinned base" if pinned else "Fixed base"
    key.append(Line2D([], [], color=INK, marker="^" if pinned else "s", ls="", label=base))
    _draw_loads(axes, skeleton, units)
    if modes:
        _draw_modes(panels[1], modes)
    figure.legend(handles=key, loc="outside lower center", ncols=4)
    return figure


def _section_colours(description: FrameDescription) -> dict[tuple[int, str], str]:
    used = [(entry.kind, entry.name) for entry in schedule(description) if entry.kind in _WIDTHS]
    return dict(zip(used, cycle(_PALETTE)))


def _mark_sections(axes: Axes, description: FrameDescription) -> list[Artist]:
    """Writes each section's mark beside one of its parts in each storey, for a reader without colour. Gives the key."""
    entries, colours = schedule(description)[:_MOST_NAMED], _section_colours(description)
    is_low = len(description.storey_heights_m) <= 10
    for entry in entries:
        for part in {part.place.storey * is_low: part for part in reversed(entry.parts)}.values():
            share = 0.5 if not part.HasField("splice") else 0.3 if part.section == entry.name else 0.7
            share = 0.3 if entry.kind in (PART_KIND_BEAM, PART_KIND_BRACE) else share
            point = (
                part.start.x_m + share * (part.end.x_m - part.start.x_m),
                part.start.y_m + share * (part.end.y_m - part.start.y_m),
            )
            shift = {PART_KIND_BEAM: (0, 3), PART_KIND_INFILL: (-5, -3)}.get(entry.kind, (4, -3))
            axes.annotate(entry.mark, point, shift, textcoords="offset points", fontsize=7, in_layout=False)
    key: list[Artist] = [
        Line2D([], [], color=colour, linewidth=2.4, label=f"{entry.mark}: {label(entry.name, 22)}")
        for entry in entries
        if (colour := colours.get((entry.kind, entry.name)))
    ]
    return key + [Patch(color="none", label="and others")] * (len(key) < len(colours))


def _draw_loads(axes: Axes, skeleton: Skeleton, units: Units) -> None:
    """To the right of the frame: each floor's gravity load on the frame, and on the leaning column with its links."""
    frame, levels = skeleton.frame, skeleton.levels
    leaning, left, right = list(frame.floor_leaning_loads_n), *axes.get_xlim()
    gap, floors = 0.17 * max(right - left, levels[-1]), range(len(levels) - 1, 0, -max(1, len(levels) // 14))
    columns = {
        "On the\nframe" if leaning else "Gravity\nload": [
            load - (leaning[at] if leaning else 0) for at, load in enumerate(frame.floor_gravity_loads_n)
        ]
    }
    if any(leaning):
        columns["Leaning\ncolumn"], post = leaning, right + gap
        links = [[(skeleton.lines[-1], level), (post, level)] for level in levels[1:]]
        axes.add_collection(LineCollection(links, colors=GREY, linewidths=0.6, linestyles=":", zorder=1))
        axes.plot(
            [post] * len(levels),
            levels,
            "-o",
            color=GREY,
            mfc="white",
            linewidth=1.2,
            markersize=min(3.5, 40 / len(levels)),
        )
    style = {"textcoords": "offset points", "fontsize": 7.5}
    for at, (heading, loads) in enumerate(columns.items()):
        x = right + at * gap
        axes.annotate(f"{heading}\n({units.force.label})", (x, 0), (3, -3), va="top", **style)  # type: ignore[arg-type]
        for floor in floors:
            axes.annotate(f"↓{units.force.cell(loads[floor - 1])}", (x, levels[floor]), (3, 2), **style)  # type: ignore[arg-type]
    axes.set_xlim(left, right + len(columns) * gap)


def _draw_modes(axes: Axes, modes: Sequence[Mode]) -> None:
    for mode, line, colour in zip(modes, ("-", "--", ":"), (INK, BLUE, RED), strict=False):
        name = f"{number(mode.period_s)} s"
        axes.plot([0, *mode.shape], range(len(mode.shape) + 1), line, color=colour, linewidth=1.5, label=name)
    storey_axis(axes, len(modes[0].shape))
    axes.set(title="Modes", ylabel="Floor", xlim=(-1.1, 1.1), xticks=[0], ylim=(0, len(modes[0].shape) + 0.1))
    axes.tick_params(labelbottom=False, bottom=False)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0), labelspacing=0.2)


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


def _dimensions(edges: Sequence[float], units: Units | None, most: int) -> tuple[list[float], list[str]]:
    shown = range(1, len(edges), -(-(len(edges) - 1) // most))
    sizes = [
        f" ({round(units.length.of(edges[n] - edges[n - 1]), 2):g} {units.length.label})" if units else ""
        for n in shown
    ]
    return [(edges[n - 1] + edges[n]) / 2 for n in shown], [f"{n}{size}" for n, size in zip(shown, sizes, strict=True)]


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
