"""Fifty callers at once, a stiffness call during an IDA that holds every worker, and two named callers' shares."""

import asyncio
import random
import secrets
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median

import numpy as np
import psutil

import sidesway
from tests.benchmarks.served import COMPILED, FRAME
from tests.benchmarks.timing import timed
from tests.support.jobs import small_frame, suite
from tests.support.processes import Cluster, Server, wait_until

CALLS = {
    "modes": lambda client: client.modes(small_frame()),
    "stiffness": lambda client: client.stiffness(small_frame()),
    "spectra": lambda client: client.spectra(suite(2, 4000), periods_s=[0.2, 1.0]),
    "history": lambda client: client.history(small_frame(), suite(1)[0], scale=3, histories=True),
    "ida": lambda client: client.ida(small_frame(), suite(2), levels_g=[0.2, 0.8], check_runs=0),
}


async def crowd(server, callers, seconds):
    """Each caller has its own connection. Counts answers by whether they are those of a quiet server."""
    async with sidesway.connect_async(server.address) as client:
        expected = {name: await call(client) for name, call in CALLS.items()}
    counts, memory, end = Counter(), [], time.monotonic() + seconds

    async def caller(seed):
        choose = random.Random(seed).choice
        async with sidesway.connect_async(server.address) as client:
            while time.monotonic() < end:
                name = choose(list(CALLS))
                try:
                    counts["right" if await CALLS[name](client) == expected[name] else "wrong"] += 1
                except sidesway.SideswayError:
                    counts["lost"] += 1

    async def watch():
        while time.monotonic() < end:
            memory.append(psutil.Process(server.process.pid).memory_info().rss / 1e6)
            await asyncio.sleep(0.25)

    await asyncio.gather(watch(), *map(caller, range(callers)))
    return counts, memory


def waits(server, **options):
    """What each stiffness call takes more than on an idle server, from an IDA's start to its end."""
    frame, records, pause = sidesway.load_frame(FRAME), sidesway.load_records("p695"), random.Random(0).uniform
    with ThreadPoolExecutor(1) as thread, server.connect() as client:
        client.ida(frame, suite(8), levels_g=[0.01], **COMPILED)
        idle = median(timed(client.stiffness, frame)[1] for _ in range(5))
        ida, extra = thread.submit(client.ida, frame, records, **options), []
        while not ida.done():
            time.sleep(pause(0.02, 0.2))
            extra.append(timed(client.stiffness, frame)[1] - idle)
        ida.result()
    return f"{median(extra):.2f} s, {max(extra):.2f} s of {len(extra)}"


async def shares(server, tokens, seconds):
    """The runs of a caller with five streams over those of a caller with one, and the time to free the workers."""
    frame, records = sidesway.load_frame(FRAME), sidesway.load_records("p695")[:22]
    work, runs = {"levels_g": np.linspace(0.3, 0.4, 100), **COMPILED}, [[] for _ in range(6)]
    many, one = (sidesway.connect_async(server.address, token=token) for token in tokens)
    async with many, one:
        calls = [
            asyncio.create_task(client.ida(frame, records, on_run=seen.append, **work))
            for client, seen in zip([one, *[many] * 5], runs, strict=True)
        ]
        await asyncio.to_thread(wait_until, lambda: all(runs))
        before = np.array([len(seen) for seen in runs])
        await asyncio.sleep(seconds)
        single, *others = [len(seen) for seen in runs] - before
        assert not any(call.done() for call in calls)
        for call in calls:
            call.cancel()
        await asyncio.wait(calls)
        _, freeing = await asyncio.to_thread(timed, wait_until, lambda: server.metric("busy_workers") == 0)
    return sum(others) / single, freeing


def main(callers=50, seconds=10):
    print("| Figure | Measured | Target |\n|---|---|---|")
    wait = "A stiffness call's wait during an IDA, median and longest:"
    with Server("--workers=2", "--no-store") as server:
        counts, memory = asyncio.run(crowd(server, callers, seconds))
        unsuccessful = server.metric("calls_total") - server.metric("calls_total", code="OK")
        quarter = len(memory) // 4
        early, late = median(memory[quarter : 2 * quarter]), median(memory[-quarter:])
        print(
            f"| {callers} callers for {seconds} s: calls right, wrong, lost, tried again "
            f"| {counts['right']:,}, {counts['wrong']}, {counts['lost']}, {unsuccessful:.0f} | none lost |"
        )
        print(f"| The server's memory, second quarter and last | {early:.0f} MB, {late:.0f} MB | flat |")
        print(f"| {wait} two local workers, with the check on OpenSeesPy | {waits(server)} | 1 s |")
    with Cluster(2) as cluster, Server(f"--dask={cluster.address}", "--no-store") as server:
        server.wait_for("ready", workers=2)
        print(f"| {wait} two Dask workers, without the check | {waits(server, **COMPILED)} | 1 s |")
    with tempfile.TemporaryDirectory() as folder:
        tokens, path = [secrets.token_hex(16) for _ in range(2)], Path(folder) / "tokens"
        path.write_text("many: {}\none: {}\n".format(*tokens))
        with Server("--workers=2", "--no-store", f"--token-file={path}") as server:
            ratio, freeing = asyncio.run(shares(server, tokens, seconds / 2))
    print(f"| The runs of a caller with five streams over those of a caller with one | {ratio:.2f} | 0.8 to 1.2 |")
    print(f"| Freeing the workers when those callers leave | {freeing:.2f} s | 1 s |")
    assert counts.keys() == {"right"}


if __name__ == "__main__":
    main()
