"""The whole `sidesway assess` command under the 44 far-field records, on each engine and from the store.

`python -m tests.benchmarks.assessment quick` leaves out OpenSees, which takes minutes.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from sidesway.report.folder import load_assessment
from tests.benchmarks.timing import timed
from tests.support.commands import FRAMES, POWER_LAW, SIDESWAY
from tests.support.processes import clean_environment

FRAME = FRAMES / "seven-storey-hinges.yaml"


def command(store, *arguments):
    """Its seconds, from the start of Python to its end."""
    environment, words = clean_environment(SIDESWAY_STORE=str(store)), [*SIDESWAY, *map(str, arguments)]
    done, seconds = timed(subprocess.run, words, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return seconds


def assess(store, *flags):
    with tempfile.TemporaryDirectory() as out:
        seconds = command(store, "assess", FRAME, "p695", *POWER_LAW, "--out", out, *flags)
        return seconds, load_assessment(Path(out)).ida


def row(name, seconds, ida, reference):
    ratio = f"{reference / seconds:.1f}" if reference else ""
    check = f"{100 * ida.engine_check.worst_difference:.2f} %" if ida.engine_check.runs else ""
    print(f"| {name} | {ida.runs} | {seconds:.1f} | {ratio} | {ida.capacities[-1].median_sa_g:.3f} | {check} |")


def main(opensees=True):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # Compiles the engine if that is still to do, and reads every module once.
        command(folder / "warm", "history", FRAME, "p695", "--channel", 1, "--plot", folder / "warm.png")
        empty, stored = (assess(folder / "store") for _ in range(2))
        reference = opensees and assess(folder / "other", "--engine=opensees", "--max-runs=12", "--resolution=0.1")
    assert empty[1] == stored[1]
    print("| `assess` | Runs | Seconds | Speed (target 12) | Median collapse, g | Check |\n|---|---|---|---|---|---|")
    seconds = reference and reference[0]
    if reference:
        row("On OpenSeesPy, bracketed to 10 %", *reference, seconds)
    row("By default: compiled, checked, bracketed to 2 %", *empty, seconds)
    row("The same again, with every run stored", *stored, seconds)


if __name__ == "__main__":
    main(opensees=sys.argv[1:] != ["quick"])
