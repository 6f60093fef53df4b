"""Write tests/release/VERSION from the code as it stands. Run it once, on the commit that is released.

The tests then hold every later commit to that folder. It is never written again.
"""

import hashlib
import shutil
import subprocess
import sys
import tomllib
from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory

import sidesway
import sidesway_server
from sidesway.examples.motions import synthetic_records
from tools import interface

ROOT = Path(__file__).parent.parent
RELEASES = ROOT / "tests/release"
BUF = Path(sys.executable).parent / "buf"
PLAN = """\
storey_heights: [3.2 m]
bay_widths: [5 m]
floor_weights: 300 kN
design:
  standard_2800: {base_acceleration: 0.35 g, soil: II}
  system: intermediate
  concrete: {strength: 30 MPa, bar_strength: 400 MPa}
"""


def engine_source() -> str:
    """A digest of the engine's source, made without the server's own fingerprint, which it is there to check."""
    files = sorted((Path(sidesway_server.__file__).parent / "engine").rglob("*.py"))
    return hashlib.sha256("".join(path.read_text("utf-8") for path in files).encode()).hexdigest()


def _write_lines(path: Path, lines: Iterable[str]) -> None:
    path.write_text("".join(f"{line}\n" for line in lines), "utf-8")


def _write_inputs(folder: Path) -> None:
    frame = sidesway.load_frame(ROOT / "tests/frames/two-storey-hinges.yaml")
    (folder / "frame.yaml").write_text(sidesway.dump_frame(frame))
    (folder / "plan.yaml").write_text(PLAN)
    (folder / "motions").mkdir()
    for name, record in zip("abc", synthetic_records(3), strict=True):
        values = (f"{value:.5f}" for value in record.accelerations_g[:800:2])
        _write_lines(folder / f"motions/{name}.txt", ["Synthetic, dt = 0.02 s, units: g", *values])
    (folder / "frames").mkdir()
    for path in sorted((Path(sidesway.__file__).parent / "examples").glob("*.yaml")):
        shutil.copy(path, folder / "frames")
        sidesway.save_result(sidesway.load_frame(path), folder / "frames" / f"{path.stem}.json")


def _write_results(folder: Path) -> None:
    frame, motions, out = folder / "frame.yaml", folder / "motions", folder / "assessment"
    interface.run("assess", frame, motions, interface.POWER_LAW, "--out", out, "--r-by-ida", "--no-store")
    for path in [*out.glob("*.png"), out / "report.html"]:
        path.unlink()
    for path in out.glob("*.csv"):
        if path.name != "ida.csv":
            _write_lines(path, path.read_text().splitlines()[:1])
    with TemporaryDirectory() as store:
        with sidesway.connect(workers=1, store=store) as client:
            client.ida(sidesway.load_frame(frame), sidesway.load_records(motions), levels_g=[0.3, 1])
        shutil.copy(Path(store) / "runs.sqlite", folder)
    _write_lines(folder / "engine.sha256", [engine_source()])


def main() -> None:
    folder = RELEASES / tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    if folder.exists():
        sys.exit(f"{folder} exists. Raise the version in pyproject.toml first.")
    folder.mkdir()
    subprocess.run([BUF, "build", "--exclude-source-info", "-o", folder / "protos.binpb"], cwd=ROOT, check=True)
    _write_inputs(folder)
    _write_results(folder)
    _write_lines(folder / "commands.txt", sorted(set(interface.commands())))
    _write_lines(folder / "python.txt", sorted(set(interface.python_names())))
    _write_lines(folder / "columns.txt", interface.csv_columns(folder, "--no-store"))


if __name__ == "__main__":
    main()
