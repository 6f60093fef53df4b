"""Model uncertainty under the far-field records: its time in plain IDAs, two seeds, and memory at ten times the models.

`python -m tests.benchmarks.uncertainty NAME…` prints only the results for those examples.
"""

import sys

import psutil

import sidesway
from sidesway.cli.terminal import print_tables
from sidesway.examples import example_text
from sidesway.report.uncertainty_tables import uncertainty_tables
from tests.benchmarks.timing import timed
from tests.support.jobs import small_frame, suite
from tests.support.processes import Server

HAZARD = sidesway.power_law(1e-4, -2.5)


def peak_memory(samples):
    """The most MB of the server, and of a worker. Short records on a small frame, so that models come and go fast."""
    peaks, count = [0.0, 0.0], iter(range(10**9))
    with Server("--workers=2", "--no-store") as server, server.connect() as client:
        process = psutil.Process(server.process.pid)

        def look(_):
            if not next(count) % 200:
                sizes = [each.memory_info().rss / 1e6 for each in (process, *process.children(recursive=True))]
                peaks[:] = max(peaks[0], sizes[0]), max(peaks[1], *sizes[1:])

        client.uncertainty(small_frame(), suite(44), samples=samples, check_runs=0, on_run=look)
    return peaks


def main(names=()):
    records = sidesway.load_records("p695")
    with Server("--workers=2", "--no-store") as server, server.connect() as client:
        for name in names:
            print_tables(uncertainty_tables(client.uncertainty(example(name), records, hazard=HAZARD)))
        if names:
            return
        frame = example("steel-4")
        client.uncertainty(frame, suite(2), samples=2)
        _, plain = timed(client.ida, frame, records)
        (first, seconds), (second, _) = (
            timed(client.uncertainty, frame, records, hazard=HAZARD, seed=s) for s in (0, 1)
        )
    print_tables(uncertainty_tables(first))
    gaps = [
        abs(one.value - other.value) / (one.seed_error**2 + other.seed_error**2) ** 0.5
        for states in zip(first.limit_states, second.limit_states, strict=True)
        for name in ("median_sa_g", "record_dispersion", "model_dispersion", "total_dispersion", "annual_rate")
        for one, other in [[getattr(state, name) for state in states]]
    ]
    few, many = peak_memory(100), peak_memory(1000)
    print("\n| Figure | Measured | Target |\n|---|---|---|")
    print(f"| The default on steel-4 over a plain IDA: {seconds:.1f} s, {plain:.1f} s | {seconds / plain:.1f} | 10 |")
    print(f"| The worst of {len(gaps)} gaps between two seeds, over its stated error | {max(gaps):.1f} | about 2 |")
    for name, small, large in zip(("The server's", "A worker's"), few, many, strict=True):
        print(f"| {name} memory, 1,000 models over 100: {large:.0f} MB, {small:.0f} MB | {large / small:.2f} | 1 |")


def example(name):
    return sidesway.parse_frame(example_text(name))


if __name__ == "__main__":
    main(sys.argv[1:])
