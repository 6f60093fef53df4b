"""Running commands and a server for them, on small inputs."""

import csv
import io
import json
import subprocess
import sys
import time
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path

from sidesway.cli import main
from sidesway.examples.motions import synthetic_records

FRAMES = Path(__file__).parents[1] / "frames"
SIDESWAY = [sys.executable, "-c", "import sys, sidesway.cli; sys.exit(sidesway.cli.main())"]
POWER_LAW = ("--power-law", "5.356e-5,-2.021")


@dataclass(frozen=True)
class Ran:
    status: int
    out: str
    err: str

    @property
    def rows(self):
        assert self.status == 0, self.err
        return list(csv.DictReader(io.StringIO(self.out)))

    def column(self, name):
        return [float(row[name]) for row in self.rows]

    @property
    def error(self):
        """The sentence of a command that failed as it should."""
        assert self.status in (1, 2)
        assert "fault of its own" not in self.err
        [sentence] = [line for line in self.err.splitlines() if line.startswith("Error: ")]
        return sentence


def run(*arguments):
    """In this process, which saves a second of imports each time."""
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        status = main([str(argument) for argument in arguments])
    return Ran(status, out.getvalue(), err.getvalue())


@contextmanager
def serving(folder, *flags):
    """`sidesway serve` on a free port of loopback."""
    log = folder / "server.log"
    with log.open("w") as file, subprocess.Popen([*SIDESWAY, "serve", "--port=0", *flags], stderr=file) as process:
        try:
            for _ in range(1200):
                if lines := [line for line in log.read_text().split("\n")[:-1] if '"listening"' in line]:
                    break
                assert process.poll() is None, log.read_text()
                time.sleep(0.05)
            yield json.loads(lines[0])["address"]
        finally:
            process.terminate()


def write_motions(folder, names):
    """Eight seconds of a synthetic motion under each name, in the PEER layout."""
    folder.mkdir()
    for name, record in zip(names, synthetic_records(len(names)), strict=True):
        values = record.accelerations_g[:800:2]
        heading = "PEER NGA STRONG MOTION DATABASE RECORD\nSynthetic\nACCELERATION TIME SERIES IN UNITS OF G\n"
        lines = ["".join(f"{value:15.6E}" for value in values[start : start + 5]) for start in range(0, 400, 5)]
        (folder / name).write_text(heading + "NPTS=  400, DT=   .0200 SEC\n" + "\n".join(lines) + "\n")
    return folder
