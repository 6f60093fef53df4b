"""The memory of a worker that has both engines loaded, and of its server, over 20,000 runs and over many models."""

from itertools import count
from statistics import median

import numpy as np
import psutil

import sidesway
from tests.benchmarks.served import COMPILED, FRAME
from tests.support.portals import shaking
from tests.support.processes import Server


class Gauge:
    """Reads both sizes, in MB, after every 50th run."""

    def __init__(self, server):
        (worker,) = server.engines()
        self._processes, self._runs, self.sizes = [worker, psutil.Process(server.process.pid)], count(), []

    def __call__(self, run):
        if next(self._runs) % 50 == 0:
            self.sizes.append([process.memory_info().rss / 1e6 for process in self._processes])

    def row(self, work):
        """Those of the first fifth are left out: the worker is still filling what it keeps."""
        fifth, cells = max(len(self.sizes) // 5, 1), []
        for sizes in zip(*self.sizes, strict=True):
            cells += [f"{max(sizes):.0f} MB", f"{median(sizes[-fifth:]) / median(sizes[fifth : 2 * fifth]):.2f}"]
        self.sizes.clear()
        return f"| {work} | {' | '.join(cells)} |"


def main(records=200, levels=100, models=300):
    frame, real = sidesway.load_frame(FRAME), sidesway.load_records("p695")
    short = [shaking(seed, duration=1.0, dt=0.02) for seed in range(records)]
    small = sidesway.load_frame(FRAME.with_name("two-storey-hinges.yaml"))
    print("| Work, one after another | Worker, largest | Last fifth over second | Server, largest | The same |")
    print("|---|--:|--:|--:|--:|")
    with Server("--workers=1", "--no-store") as server, server.connect() as client:
        gauge = Gauge(server)
        ida = client.ida(frame, real, on_run=gauge, engine="compiled", check_runs=1, hunt_and_fill={"max_runs": 4})
        print(gauge.row(f"{ida.runs} runs of seven storeys under real records, and one on OpenSeesPy"))
        for part in range(0, records, 20):
            client.ida(small, short[part : part + 20], levels_g=np.linspace(0.05, 2, levels), on_run=gauge, **COMPILED)
        print(gauge.row(f"{records * levels:,} short runs of two storeys"))
        client.uncertainty(
            small,
            short[:4],
            samples=models,
            records_per_sample=2,
            hunt_and_fill={"max_runs": 4},
            on_run=gauge,
            **COMPILED,
        )
        print(gauge.row(f"{models} different models"))
        # A worker that was replaced would be flat for that reason alone.
        assert server.metric("worker_restarts_total") == 0
    print("\nThe target is a worker under 350 MB, and flat.")


if __name__ == "__main__":
    main()
