"""An IDA repeated from the store, on Dask against the local pool, and with ten times the records."""

import tempfile
from pathlib import Path

import sidesway
from tests.benchmarks.hinge_frame import FRAME, records_spread_over_the_set
from tests.benchmarks.timing import timed
from tests.support.jobs import small_frame, suite
from tests.support.processes import Cluster, Server


def warm_ida(server, frame, records):
    """The result, and its seconds, once every worker has done a run."""
    with server.connect() as client:
        client.ida(frame, suite(4), levels_g=[0.01])
        return timed(client.ida, frame, records)


def main(real=12, few=44):
    frame, records = sidesway.load_frame(FRAME), records_spread_over_the_set(real)
    with tempfile.TemporaryDirectory() as folder, Server("--workers=2", f"--store={folder}") as server:
        (ida, first), (repeated, again) = (warm_ida(server, frame, records) for _ in range(2))
        run_bytes = sum(path.stat().st_size for path in Path(folder).iterdir()) / server.metric("runs_total")
    with Server("--workers=2", "--no-store") as server:
        _, local = warm_ida(server, frame, records)
        # Short records on a small frame, so that the cost of handling them is not hidden by that of the runs.
        (small, short), (large, long) = (warm_ida(server, small_frame(), suite(n)) for n in (few, 10 * few))
    with Cluster(2) as cluster, Server(f"--dask={cluster.address}", "--no-store") as server:
        server.wait_for("ready", workers=2)
        distributed, dask = warm_ida(server, frame, records)
        # On two cores Dask's own processes also take time from the runs, which this share does not show.
        busy = server.metric("run_seconds_total") / (2 * dask)
    assert ida == repeated == distributed
    print("| Figure | Measured | Target |\n|---|---|---|")
    print(f"| An IDA of {real} records over its repeat: {first:.1f} s, {again:.2f} s | {first / again:.0f} | 20 |")
    print(f"| The store's file over its runs, seven storeys | {run_bytes:,.0f} bytes | |")
    print(f"| Throughput of two Dask workers over two local: {dask:.1f} s, {local:.1f} s | {local / dask:.2f} | 0.90 |")
    print(f"| The share of that time for which the Dask workers held a run | {busy:.2f} | |")
    print(
        f"| {10 * few} records over {few}: {large.runs:,} runs in {long:.1f} s, {small.runs} in {short:.1f} s "
        f"| {long / short:.1f} | about 10 |"
    )


if __name__ == "__main__":
    main()
