"""Size concrete frames with setbacks, find R of each by IDA, bare and infilled, and set it beside the published values.

Only the records of the study's stations are taken from RECORDS. Unless all five stations are there, the tables are
printed and the manual's page is left as it is.
"""

import sys
from dataclasses import replace

import sidesway
from studies.command import parser_for, publish, run, spread
from studies.concrete.frames import LAYOUTS
from studies.concrete.plots import pictures
from studies.concrete.runs import Tracer, run_frame
from studies.concrete.setbacks import run_unresized
from studies.concrete.stations import load_stations, missing_stations
from studies.concrete.tables import tables
from studies.concrete.variants import run_variants


def main() -> None:
    parser = parser_for("concrete", __doc__, [layout.name for layout in LAYOUTS], "Abbar alone, from p695", checked=9)
    options = parser.parse_args()
    layouts = [layout for layout in LAYOUTS if not options.frames or layout.name in options.frames]
    records = load_stations(options.records)
    if missing := missing_stations(records):
        options.usual_page = None
        print(
            f"There is no record of {', '.join(missing)}, so the figures will differ from the manual's, whose page is "
            "left as it is. To add them, name a folder that holds PEER's files of those stations.",
            file=sys.stderr,
        )
    with sidesway.connect(options.server, workers=options.workers) as client:
        tracer = Tracer(client, records, options.results)
        outcomes = [outcome for layout in layouts for outcome in run_frame(tracer, layout)]
        variants = run_variants(replace(tracer, records=spread(records, options.cross_check)), outcomes)
        unresized = run_unresized(tracer, outcomes)
    publish(options, tables(outcomes, variants, unresized), pictures(outcomes))


if __name__ == "__main__":
    run(main)
