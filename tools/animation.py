"""Writes docs/images/sway.gif: the example steel frame under one far-field record, scaled to just short of collapse.

python -m tools.animation
"""

import io
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

import sidesway
from sidesway.examples import example_text
from sidesway.report.deflection import draw_deflected
from sidesway.report.figures import BLUE, GREY, render, styled
from sidesway.report.skeleton import Skeleton
from sidesway.report.units import SI
from sidesway.v1.playback_pb2 import Playback

TARGET = Path(__file__).parents[1] / "docs/images/sway.gif"
_RECORD = "RSN953_NORTHR_MUL009"
_START_S, _END_S, _STEP_S = 3.0, 14.0, 0.1


@styled()
def _picture(run: Playback, skeleton: Skeleton, time: float, magnification: float, reach: float) -> Image.Image:
    figure = Figure(figsize=(3.8, 3.1))
    frame, record = figure.add_axes((0, 0.26, 1, 0.73)), figure.add_axes((0.04, 0.01, 0.92, 0.15))
    sways = [magnification * float(np.interp(time, run.times_s, floor.displacements_m)) for floor in run.floors]
    marks = skeleton.marks(event for event in run.events if event.time_s <= time)
    key = draw_deflected(frame, skeleton, sways, marks, SI)
    frame.set_xlim(skeleton.left - reach, skeleton.right + reach)
    record.plot(run.times_s, run.ground_accelerations_g, color=GREY, linewidth=0.6)
    record.axvline(time, color=BLUE)
    record.set_xlim(0, 1.5 * _END_S)
    for axes in (frame, record):
        axes.set_axis_off()
    if key:
        figure.legend(handles=key, loc="center left", bbox_to_anchor=(0, 0.2), ncols=3, handletextpad=0, fontsize=7)
    figure.text(0.96, 0.2, f"Sway × {magnification:g}", ha="right", va="center", fontsize=7)
    return Image.open(io.BytesIO(render(figure))).convert("RGB")


def main() -> None:
    frame = sidesway.parse_frame(example_text("steel-4"))
    records = [record for record in sidesway.load_records("p695") if record.name == _RECORD]
    with sidesway.connect(workers=1) as client:
        [curve] = client.ida(frame, records, engine="compiled").curves
        response = client.history(frame, records[0], sa_g=curve.capacities[-1].sa_g, playback=True)
    run, peaks, skeleton = response.playback, response.result, Skeleton(response.playback.frame)
    magnification = skeleton.magnification(peaks.peak_roof_displacement_m, peaks.peak_drift_ratio)
    reach = magnification * peaks.peak_roof_displacement_m + 0.5
    times = np.arange(_START_S, _END_S, _STEP_S).tolist()
    pictures = [_picture(run, skeleton, time, magnification, reach) for time in times]
    # One palette for all, so that colours do not flicker and what stands still costs nothing.
    palette = pictures[-1].quantize(32, Image.Quantize.FASTOCTREE)
    first, *rest = (picture.quantize(palette=palette, dither=Image.Dither.NONE) for picture in pictures)
    first.save(TARGET, save_all=True, append_images=rest, duration=[1000 * _STEP_S] * len(rest) + [1500], loop=0)


if __name__ == "__main__":
    main()
