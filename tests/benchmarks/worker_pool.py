"""Two workers against one, how much one worker idles, what a run costs the server, and a command from cold."""

import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

import sidesway
from tests.benchmarks.served import FRAME, timed_ida
from tests.benchmarks.timing import REPEATS, spread_of, timed
from tests.support.processes import Server


def ida(frame, records, workers):
    with tempfile.TemporaryDirectory() as folder, Server(f"--workers={workers}", f"--store={folder}") as server:
        return timed_ida(server, frame, records, hunt_and_fill={"max_runs": 20, "resolution": 0.02})


def main():
    frame, records = sidesway.load_frame(FRAME), sidesway.load_records("p695")
    command = [Path(sys.executable).with_name("sidesway"), "modes", FRAME, "--no-store"]
    cold = median(timed(subprocess.run, command, capture_output=True, check=True)[1] for _ in range(3))
    pairs = [[ida(frame, records, workers) for workers in (1, 2)] for _ in range(REPEATS)]
    assert all(one.result == two.result for one, two in pairs)
    runs, run_s = pairs[0][0].result.runs, median(one.run_s for one, _ in pairs)
    print(f"An IDA of {len(records)} records: {runs} runs of {1e3 * run_s / runs:.1f} ms, with an empty store.\n")
    print("| Figure | Measured | Target |\n|---|---|---|")
    print(f"| Two workers over one | {spread_of(one.seconds / two.seconds for one, two in pairs)} | 1.8 |")
    print(f"| The share of one worker's time in runs | {spread_of(one.run_s / one.tracing_s for one, _ in pairs)} | |")
    costs = spread_of(1e3 * each.processor_s[0] / runs for pair in pairs for each in pair)
    print(f"| The server's processor time for a run, stored and streamed, in ms | {costs} | 0.5 |")
    print(f"| `sidesway modes` from cold | {cold:.2f} s | about 2 s |")


if __name__ == "__main__":
    main()
