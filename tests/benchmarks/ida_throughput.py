"""An IDA repeated from the store, on Dask against the local pool, and with ten times the records."""

import tempfile
from pathlib import Path

import sidesway
from tests.benchmarks.served import FRAME, timed_ida
from tests.benchmarks.timing import REPEATS, spread_of
from tests.support.jobs import small_frame, suite
from tests.support.processes import Cluster, Server

FINE = {"hunt_and_fill": {"max_runs": 20, "resolution": 0.02}}


def local_and_on_dask(frame, records):
    """Pairs of the same IDA, one after the other."""
    with (
        Server("--workers=2", "--no-store") as local,
        Cluster(2) as cluster,
        Server(f"--dask={cluster.address}", "--no-store") as remote,
    ):
        remote.wait_for("ready", workers=2)
        return [[timed_ida(server, frame, records, **FINE) for server in (local, remote)] for _ in range(REPEATS)]


def main(few=22):
    frame, records = sidesway.load_frame(FRAME), sidesway.load_records("p695")
    with tempfile.TemporaryDirectory() as folder, Server("--workers=2", f"--store={folder}") as server:
        local, again = (timed_ida(server, frame, records, **FINE) for _ in range(2))
        run_bytes = sum(path.stat().st_size for path in Path(folder).iterdir()) / server.metric("runs_total")
        # Short records on a small frame, so that the cost of handling them is not hidden by that of the runs.
        small, large = (timed_ida(server, small_frame(), part) for part in (suite(few, 400), suite(10 * few, 401)))
    pairs = local_and_on_dask(frame, records)
    assert all(local.result == again.result == dask.result for _, dask in pairs)

    def row(figure, first, second, target):
        print(f"| {figure}: {first:.2f} s, {second:.2f} s | {first / second:.2f} | {target} |")

    print("| Figure | Measured | Target |\n|---|---|---|")
    row(f"An IDA of {len(records)} records over its repeat from the store", local.seconds, again.seconds, "")
    print(f"| The store's file over its runs, seven storeys | {run_bytes:,.0f} bytes | |")
    print(f"| Two Dask workers over two local | {spread_of(a.seconds / b.seconds for a, b in pairs)} | 0.85 |")
    # On two cores Dask's own processes also take time from the runs, which this share does not show.
    shares = spread_of(dask.run_s / 2 / dask.tracing_s for _, dask in pairs)
    print(f"| The share of the tracing for which the Dask workers held a run | {shares} | |")
    row(f"{large.result.runs:,} short runs over {small.result.runs}", large.seconds, small.seconds, "about 10")


if __name__ == "__main__":
    main()
