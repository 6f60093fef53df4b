"""Size three side-plate frames, trace each by IDA, and set their capacities and rates beside the published ones."""

import sidesway
from studies.command import parser_for, publish, run, spread
from studies.steel.frames import PUBLISHED
from studies.steel.plots import pictures
from studies.steel.runs import run_frame
from studies.steel.tables import tables
from studies.steel.variants import run_variants, variants_table


def main() -> None:
    parser = parser_for("steel", __doc__, [frame.name for frame in PUBLISHED], "the 44 of p695", checked=11)
    options = parser.parse_args()
    chosen = [frame for frame in PUBLISHED if not options.frames or frame.name in options.frames]
    records = sidesway.load_records(*options.records or ["p695"], trim=True)
    with sidesway.connect(options.server, workers=options.workers) as client:
        outcomes = [run_frame(client, frame, records, options.results) for frame in chosen]
        varied = outcomes[len(outcomes) // 2]
        variants = run_variants(client, varied, spread(records, options.cross_check), options.results)
    publish(options, tables(outcomes) | {"variants": variants_table(varied, variants)}, pictures(outcomes))


if __name__ == "__main__":
    run(main)
