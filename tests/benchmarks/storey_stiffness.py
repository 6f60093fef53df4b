"""All thirteen methods through gRPC on a warm server, against a script that builds one OpenSees model per load case.

The scripts do the six exact methods and nothing else. One builds the customary model, with its hinge springs, as
for any analysis; the other is written for this job alone, with bare elastic members. Times are medians of runs taken
in turn.
"""

from itertools import accumulate, count
from pathlib import Path
from statistics import median

import numpy as np
import psutil

import sidesway
from sidesway_server.engine.opensees import ops, session
from sidesway_server.model.notes import Notes
from sidesway_server.model.resolve import resolve_frame
from sidesway_server.procedures.stiffness.storeys import isolated_storeys
from tests.benchmarks.timing import timed
from tests.support.customary import Script
from tests.support.portals import HEIGHT, MODULUS, SPAN, portal, section
from tests.support.storey_results import stiffnesses

AREA, BAYS = 0.03, 3


def inertias(storey, storeys):
    """Of the columns and the beams. No two storeys are alike."""
    taper = 2 - storey / storeys
    return 8e-4 * taper, 6e-4 * taper


def tapering(storeys, bays=BAYS):
    sections, columns, beams = {}, [], []
    for storey in range(1, storeys + 1):
        for rules, kind, inertia in zip((columns, beams), "cb", inertias(storey, storeys), strict=True):
            sections[f"{kind}{storey}"] = section(inertia, 1e9 * inertia, area=AREA)
            rules.append({"section": f"{kind}{storey}", "storeys": [storey]})
    return portal(None, None, storeys, bays, sections, columns=columns, beams=beams)


def bare_model(storeys, alone):
    """Builds the frame, or one storey of it alone, and returns each floor's node."""
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    floors, tags = range(alone - 1, alone + 1) if alone else range(storeys + 1), count(1)
    for floor in floors:
        first = 100 * floor + 1
        column, beam = inertias(floor, storeys)
        for node in range(first, first + BAYS + 1):
            ops.node(node, SPAN * (node - first), HEIGHT * floor)
            if floor == floors[0]:
                ops.fix(node, 1, 1, 1)
                continue
            ops.element("elasticBeamColumn", next(tags), node - 100, node, AREA, MODULUS, column, 1)
            if node > first:
                ops.element("elasticBeamColumn", next(tags), node - 1, node, AREA, MODULUS, beam, 1)
                ops.equalDOF(first, node, 1)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    return {floor: 100 * floor + 1 for floor in floors[1:]}


def customary_model(model):
    storeys = list(isolated_storeys(model))

    def build(_, alone):
        builder = Script(storeys[alone - 1] if alone else model)
        builder.build()
        return dict(enumerate(builder.floors, alone or 1))

    return build


@session()
def script(build, storeys=12):
    def drifts(forces, held=(), alone=None):
        ops.wipe()
        nodes = build(storeys, alone)
        for floor in held:
            ops.fix(nodes[floor], 1, 0, 0)
        for floor in forces.keys() & nodes.keys():
            ops.load(nodes[floor], forces[floor], 0.0, 0.0)
        ops.constraints("Plain")
        ops.numberer("RCM")
        ops.system("UmfPack")
        ops.algorithm("Linear")
        ops.integrator("LoadControl", 1.0)
        ops.analysis("Static")
        assert ops.analyze(1) == 0
        return np.diff([0, *(ops.nodeDisp(node, 1) for node in nodes.values())])

    floors = range(1, storeys + 1)
    held = [1 / drifts({i: 1.0}, held=set(floors) - {i})[i - 1] for i in reversed(floors)]
    return {
        "roof_load": 1 / drifts({storeys: 1.0}),
        "floor_load": [1 / drifts({i: 1.0})[i - 1] for i in floors],
        "seismic_load": np.cumsum(floors[::-1])[::-1] / drifts({i: float(i) for i in floors}),
        "held_floors": list(accumulate(held, lambda above, both: both - above))[::-1],
        "force_pair": [1 / drifts({i: 1.0, i - 1: -1.0})[i - 1] for i in floors],
        "isolated_storey": [1 / drifts({i: 1.0}, alone=i)[0] for i in floors],
    }


def seconds(function, *arguments):
    return timed(function, *arguments)[1]


def peak_megabytes():
    """The high-water marks of the server and its worker, added; on other systems than Linux, their present size."""
    total = 0
    for process in psutil.Process().children(recursive=True):
        if psutil.LINUX:
            status = Path(f"/proc/{process.pid}/status").read_text().splitlines()
            total += sum(1024 * int(line.split()[1]) for line in status if line.startswith("VmHWM"))
        else:
            total += process.memory_info().rss
    return total / 1e6


def against_the_scripts(client):
    frame = tapering(12)
    ours = stiffnesses(client.stiffness(frame))
    builders = {
        "customary": customary_model(resolve_frame(frame, Notes(), nonlinear=False)),
        "bare elastic": bare_model,
    }
    rounds = [[seconds(client.stiffness, frame), *(seconds(script, b) for b in builders.values())] for _ in range(30)]
    served, *scripts = map(median, zip(*rounds, strict=True))
    print("| 12 storeys, 3 bays | Time | Sidesway is faster by | Target | Largest difference |\n|---|---|---|---|---|")
    print(f"| Sidesway: 13 methods, strength and verdicts | {1e3 * served:.1f} ms | | | |")
    for (name, build), taken in zip(builders.items(), scripts, strict=True):
        apart = max(np.abs(np.divide(theirs, ours[method]) - 1).max() for method, theirs in script(build).items())
        print(f"| 50 {name} models | {1e3 * taken:.0f} ms | {taken / served:.1f}× | 5× | {100 * apart:.2f} % |")
    print()


def growth(client):
    print(
        "| Storeys × bays | Time | Over 12 × 3 | Peak memory, server and worker | Over 12 × 3 |\n|---|---|---|---|---|"
    )
    first = None
    for storeys, bays, runs in ((12, BAYS, 20), (120, BAYS, 5), (200, 50, 1)):
        frame = tapering(storeys, bays)
        taken, memory = median(seconds(client.stiffness, frame) for _ in range(runs)), peak_megabytes()
        first = first or (taken, memory)
        time_cells, memory_cells = (
            f"{taken:.3g} s | {taken / first[0]:.3g}×",
            f"{memory:.0f} MB | {memory / first[1]:.2f}×",
        )
        print(f"| {storeys} × {bays} | {time_cells} | {memory_cells} |")


def main():
    with sidesway.connect(workers=1, store=False) as client:
        against_the_scripts(client)
        growth(client)


if __name__ == "__main__":
    main()
