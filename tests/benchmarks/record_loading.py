"""Reading 44 records and 440, as a folder and as a zip, beside NumPy's parsing of the same numbers alone."""

import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np

import sidesway
from tests.benchmarks.timing import timed
from tests.support.record_formats import motion, peer

SET_SIZE = 44
POINTS = 6700  # the mean length of the FEMA P695 far-field records


def write_set(folder, count):
    """Different motions in the PEER layout, so that none is warned of as a twin."""
    folder.mkdir()
    for seed in range(count):
        (folder / f"motion-{seed:03}.AT2").write_text(peer(motion(seed, POINTS)))
    return folder


def numbers_alone(folder):
    """The floor: no format is recognised, and nothing is checked."""
    return [np.array(path.read_text().split("\n", 4)[4].split(), dtype=float) for path in folder.iterdir()]


def seconds(read, source, count):
    found, times = zip(*(timed(lambda: len(read(source))) for _ in range(3)), strict=True)
    assert set(found) == {count}
    return min(times)


def main(size=SET_SIZE):
    counts = size, 10 * size
    with tempfile.TemporaryDirectory() as scratch:
        folders = [write_set(Path(scratch, str(count)), count) for count in counts]
        zips = [shutil.make_archive(folder, "zip", folder) for folder in folders]
        print(
            f"| AT2 files of {POINTS} points | {counts[0]} records | {counts[1]} records | Ratio |\n|---|---|---|---|"
        )
        for name, read, sources in (
            ("`load_records`, a folder", sidesway.load_records, folders),
            ("`load_records`, a zip", sidesway.load_records, zips),
            ("NumPy, the numbers alone", numbers_alone, folders),
        ):
            few, many = (seconds(read, source, count) for source, count in zip(sources, counts, strict=True))
            print(f"| {name} | {few:.2f} s | {many:.2f} s | {many / few:.1f} |")
    print(f"| Target, for {SET_SIZE} | about 1 s | | about 10 |")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
