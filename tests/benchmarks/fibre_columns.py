"""A frame with fibre steel columns through gRPC on one worker, against the customary script on the same runs."""

import numpy as np

import sidesway
from sidesway.v1.frame_pb2 import PLASTICITY_FIBRES
from sidesway.v1.history_pb2 import OUTCOME_COMPLETED
from sidesway_server.engine.opensees import ops
from sidesway_server.model.notes import Notes
from sidesway_server.model.resolve import resolve_frame
from sidesway_server.model.steel.section import shape_of
from tests.benchmarks.hinge_frame import records_spread_over_the_set
from tests.benchmarks.timing import timed
from tests.support.customary import Script
from tests.support.steel import example

# Sa(T1) in g: elastic, yielding, and far into the plastic range.
LEVELS = (0.1, 0.4, 0.8)


class SteelScript(Script):
    """Columns as in the OpenSees examples: five Lobatto points, 16 layers in the web and 4 in each flange."""

    def __init__(self, model, frame, system="UmfPack"):
        super().__init__(model, system)
        self.shapes = {name: shape_of(section.steel, name) for name, section in frame.sections.items()}

    def fibre_element(self, member, a, b, transform):
        shape, curve = self.shapes[member.section], member.properties.fibres.fibres[0].curve
        steel, section, integration, tag = (self.tag() for _ in range(4))
        outer, inner = shape.depth / 2, shape.depth / 2 - shape.flange_thickness
        # The flanges are widened by the fillets' area, or the two frames would not be the same.
        flange = (shape.area / 2 - inner * shape.web_thickness) / shape.flange_thickness / 2
        ops.uniaxialMaterial("Steel01", steel, curve.strength, curve.modulus, curve.hardening)
        ops.section("Fiber", section)
        ops.patch("rect", steel, 16, 1, -inner, -shape.web_thickness / 2, inner, shape.web_thickness / 2)
        ops.patch("rect", steel, 4, 1, inner, -flange, outer, flange)
        ops.patch("rect", steel, 4, 1, -outer, -flange, -inner, flange)
        ops.beamIntegration("Lobatto", integration, section, 5)
        ops.element("forceBeamColumn", tag, a, b, transform, integration)
        return tag


def fibre_frame():
    """The four-storey example, without the panel zones that the script lacks."""
    frame = example("steel-4")
    frame.modelling.panel_zones, frame.modelling.steel_columns = False, PLASTICITY_FIBRES
    return frame


def main(record_count=3):
    frame, records = fibre_frame(), records_spread_over_the_set(record_count)
    model = resolve_frame(frame, Notes(), nonlinear=True)
    script, banded = (SteelScript(model, frame, system) for system in ("UmfPack", "BandGeneral"))
    ours, theirs, theirs_banded, errors, differing = 0.0, 0.0, 0.0, [], 0
    with sidesway.connect(workers=1, store=False) as client:
        client.ida(frame, records[:1], levels_g=[0.01])
        for record in records:
            ida, seconds = timed(client.ida, frame, [record], levels_g=LEVELS)
            ours += seconds
            for run in ida.curves[0].runs:
                expected, seconds = timed(script.run, record.dt_s, list(record.accelerations_g), run.scale)
                theirs += seconds
                theirs_banded += timed(banded.run, record.dt_s, list(record.accelerations_g), run.scale)[1]
                survived = (run.result.outcome == OUTCOME_COMPLETED, expected.outcome == "completed")
                differing += survived[0] != survived[1]
                if all(survived):
                    by_storey = np.abs(np.array(run.result.peak_drift_ratios) / expected.drifts - 1).max()
                    errors.append((abs(run.result.peak_drift_ratio / expected.drifts.max() - 1), by_storey))
    runs, (in_peak, in_storey) = len(records) * len(LEVELS), np.max(errors, axis=0)
    print(f"{runs} runs of steel-4: {len(records)} records at Sa(T1) of {', '.join(map(str, LEVELS))} g.\n")
    print("| Figure | Measured | Target |\n|---|---|---|")
    print(f"| Time for one run | {ours / runs:.2f} s | |")
    print(f"| Speed over the customary script | {theirs / ours:.1f} | 2.5 |")
    print(f"| Speed over that script with BandGeneral | {theirs_banded / ours:.1f} | |")
    print(f"| Peak drift, worst of {len(errors)} surviving runs | {in_peak:.1%} | 3 % |")
    print(f"| Peak drift of any one storey, worst | {in_storey:.1%} | 3 % |")
    print(f"| Runs whose outcome differs | {differing} | |")


if __name__ == "__main__":
    main()
