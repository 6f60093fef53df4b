"""A pushover as tables."""

from sidesway.report.tables import Sheet, Table
from sidesway.report.units import PERCENT, Units
from sidesway.report.wording import counted, number, short_name, site_name, words
from sidesway.v1.place_pb2 import PART_KIND_BRACE
from sidesway.v1.pushover_pb2 import MILESTONE_ULTIMATE, PushoverEvent, RunPushoverResponse

_EVENTS_SHOWN = 12


def _summary(response: RunPushoverResponse, units: Units) -> Table:
    height = sum(response.frame.storey_heights_m)

    def sway(displacement: float) -> str:
        return f"{units.displacement.text(displacement)} ({PERCENT.text(displacement / height)} roof drift)"

    def failure(event: PushoverEvent) -> str:
        return f"{units.force.text(event.base_shear_n)} at {sway(event.roof_displacement_m)}: {site_name(event.site)}"

    pattern = words(response, "pattern") if response.pattern else "given forces"
    rows = [
        ("Load", f"{pattern}, to the {words(response, 'direction')}"),
        ("Peak base shear", units.force.text(response.peak_base_shear_n)),
    ]
    if response.HasField("opposite"):
        other = response.opposite
        rows.append((f"Peak to the {words(other, 'direction')}", units.force.text(other.peak_base_shear_n)))
    if response.HasField("first_yield"):
        first = response.first_yield
        rows.append(("First member yield", f"{units.force.text(first.base_shear_n)}: {site_name(first.site)}"))
    if response.HasField("bilinear"):
        fit = response.bilinear
        rows.append(
            ("Bilinear yield", f"{units.force.text(fit.yield_base_shear_n)} at {sway(fit.yield_displacement_m)}")
        )
    if response.HasField("first_ultimate"):
        rows.append(("First member failure", failure(response.first_ultimate)))
    if response.HasField("limiting_failure"):
        if response.limiting_failure != response.first_ultimate:
            rows.append(("First fibre or brace failure", failure(response.limiting_failure)))
    elif response.HasField("ultimate_displacement_m"):
        rows.append(("20 % strength loss", sway(response.ultimate_displacement_m)))
    if response.HasField("overstrength"):
        rows.append(("Overstrength (P695)", number(response.overstrength)))
    if response.HasField("ductility"):
        ductility = "at least " * response.ductility_is_lower_bound + number(response.ductility)
        rows.append(("Ductility (P695)", ductility + ", up to that failure" * response.HasField("limiting_failure")))
    if response.HasField("target"):
        beyond = ", beyond the capacity" * response.target.beyond_capacity
        rows.append(("N2 target", sway(response.target.roof_displacement_m) + beyond))
    rows.append(("Mechanism", response.mechanism.description))
    return Table("Pushover", (), rows, response.stop_description)


def _event_words(event: PushoverEvent) -> str:
    if event.site.place.kind != PART_KIND_BRACE:
        return words(event, "milestone")
    return "fractures" if event.milestone == MILESTONE_ULTIMATE else "buckles" if event.buckled else "yields"


def _sequence(response: RunPushoverResponse, units: Units) -> Table:
    rows = [
        (
            str(order),
            site_name(event.site),
            _event_words(event),
            units.displacement.cell(event.roof_displacement_m),
            units.force.cell(event.base_shear_n),
        )
        for order, event in enumerate(response.events[:_EVENTS_SHOWN], 1)
    ]
    headings = ("Order", "Where", "Event", units.displacement.heading("Roof"), units.force.heading("Base shear"))
    left = len(response.events) - len(rows)
    return Table(
        "Hinge sequence", headings, rows, f"The JSON result has {counted(left, 'more event')}." if left else ""
    )


def pushover_tables(response: RunPushoverResponse, units: Units) -> list[Table]:
    return [_summary(response, units), *([_sequence(response, units)] if response.events else [])]


def pushover_sheet(response: RunPushoverResponse) -> Sheet:
    """The reason for stopping is on every row, so that a curve which was cut short says so wherever it goes."""
    storeys = range(1, len(response.frame.storey_heights_m) + 1)
    reason = short_name(response, "stop_reason")
    return Sheet(
        ("roof_displacement_m", "base_shear_n", "stop_reason", *(f"drift_ratio_{storey}" for storey in storeys)),
        [(point.roof_displacement_m, point.base_shear_n, reason, *point.drift_ratios) for point in response.points],
    )
