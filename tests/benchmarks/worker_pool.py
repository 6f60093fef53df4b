"""Two workers against one, how much one worker idles, what a run costs the server, and a command from cold."""

import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

import sidesway
from tests.benchmarks.served import FRAME, timed_ida
from tests.benchmarks.timing import timed
from tests.support.processes import Server


def ida(frame, records, workers):
    with tempfile.TemporaryDirectory() as folder, Server(f"--workers={workers}", f"--store={folder}") as server:
        return timed_ida(server, frame, records, hunt_and_fill={"max_runs": 20, "resolution": 0.02})


def main():
    frame, records = sidesway.load_frame(FRAME), sidesway.load_records("p695")
    command = [Path(sys.executable).with_name("sidesway"), "modes", FRAME, "--no-store"]
    cold = median(timed(subprocess.run, command, capture_output=True, check=True)[1] for _ in range(3))
    one, two = (ida(frame, records, workers) for workers in (1, 2))
    assert one.result == two.result
    runs = one.result.runs
    print(f"An IDA of {len(records)} records: {runs} runs of {1e3 * one.run_s / runs:.1f} ms, with an empty store.\n")
    print("| Figure | Measured | Target |\n|---|---|---|")
    print(f"| Two workers over one: {two.seconds:.1f} s, {one.seconds:.1f} s | {one.seconds / two.seconds:.2f} | 1.8 |")
    print(f"| The same, from the start event to the last curve | {one.tracing_s / two.tracing_s:.2f} | |")
    print(f"| The share of that time which one worker spends in runs | {one.run_s / one.tracing_s:.3f} | |")
    costs = ", ".join(f"{1e3 * each.processor_s[0] / runs:.2f} ms" for each in (one, two))
    print(f"| The server's processor time for a run, stored and streamed: one worker, two | {costs} | 0.5 ms |")
    print(f"| `sidesway modes` from cold | {cold:.2f} s | about 2 s |")


if __name__ == "__main__":
    main()
