"""Two workers against one, a worker's memory over 1,000 runs, and a command from cold."""

import subprocess
import sys
from pathlib import Path
from statistics import median

import numpy as np
import psutil

import sidesway
from tests.benchmarks.hinge_frame import FRAME, records_spread_over_the_set
from tests.benchmarks.timing import timed
from tests.support.portals import shaking


def ida_time(frame, records, workers):
    with sidesway.connect(workers=workers, store=False) as client:
        client.ida(frame, records[:2], levels_g=[0.01])
        return timed(client.ida, frame, records)[1]


def worker_memory(frame):
    """The resident memory, in MB, of the process that has OpenSees loaded, after every 20th of 1,000 runs."""
    sizes = []

    def measure(run):
        if run.sa_g in levels[::20]:
            for process in psutil.Process().children(recursive=True):
                if any("opensees" in mapped.path for mapped in process.memory_maps()):
                    sizes.append(process.memory_info().rss / 1e6)

    levels = np.linspace(0.05, 0.6, 100).tolist()
    with sidesway.connect(workers=1, store=False) as client:
        client.ida(frame, [shaking(seed, duration=2.0, dt=0.02) for seed in range(10)], levels_g=levels, on_run=measure)
    return sizes


def main():
    frame, records = sidesway.load_frame(FRAME), records_spread_over_the_set(8)
    command = [Path(sys.executable).with_name("sidesway"), "modes", FRAME, "--no-store"]
    cold = median(timed(subprocess.run, command, capture_output=True, check=True)[1] for _ in range(5))
    scaling = ida_time(frame, records, 1) / ida_time(frame, records, 2)
    sizes = worker_memory(frame)
    early, late = median(sizes[: len(sizes) // 5]), median(sizes[-len(sizes) // 5 :])
    print("| Figure | Measured | Target |\n|---|---|---|")
    print(f"| Two workers over one, an IDA of {len(records)} records | {scaling:.2f} | 1.8 |")
    print(f"| A worker's memory, largest over 1,000 runs | {max(sizes):.0f} MB | 250 MB |")
    print(f"| The same, last fifth of the runs over the first | {late / early:.2f} | flat |")
    print(f"| `sidesway modes` from cold | {cold:.2f} s | about 2 s |")


if __name__ == "__main__":
    main()
