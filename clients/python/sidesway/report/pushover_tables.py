"""A pushover as tables."""

from sidesway.report.skeleton import state_of
from sidesway.report.tables import Sheet, Table
from sidesway.report.units import PERCENT, Units
from sidesway.report.wording import number, short_name, site_name, words
from sidesway.v1.pushover_pb2 import PushoverEvent, RunPushoverResponse

EVENTS_SHOWN = 12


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
        rows.append(("Overstrength over the design shear (P695)", number(response.overstrength)))
    if response.HasField("ductility"):
        ductility = "at least " * response.ductility_is_lower_bound + number(response.ductility)
        rows.append(
            (
                "Period-based ductility (P695)",
                ductility + ", up to that failure" * response.HasField("limiting_failure"),
            )
        )
    if response.HasField("target"):
        beyond = ", beyond the capacity" * response.target.beyond_capacity
        rows.append(("N2 target", sway(response.target.roof_displacement_m) + beyond))
    rows.append(("Mechanism", response.mechanism.description))
    return Table("Pushover", (), rows, response.stop_description)


def _sequence(response: RunPushoverResponse, units: Units, most: int | None, rest: str) -> Table:
    rows = [
        (
            str(order),
            site_name(event.site),
            state_of(event),
            units.displacement.cell(event.roof_displacement_m),
            units.force.cell(event.base_shear_n),
        )
        for order, event in enumerate(response.events[:most], 1)
    ]
    headings = ("Order", "Where", "State", units.displacement.heading("Roof sway"), units.force.heading("Base shear"))
    left = len(response.events) - len(rows)
    return Table(
        "Hinge sequence",
        headings,
        rows,
        f"These are the first {len(rows)} of {len(response.events)}. {rest}".strip() if left else "",
    )


def pushover_tables(
    response: RunPushoverResponse, units: Units, most: int | None = EVENTS_SHOWN, rest: str = ""
) -> list[Table]:
    """With the `most` first events. `rest` says where the others are."""
    return [_summary(response, units), *([_sequence(response, units, most, rest)] if response.events else [])]


def pushover_sheet(response: RunPushoverResponse) -> Sheet:
    """The reason for stopping is on every row, so that a curve which was cut short says so wherever it goes."""
    storeys = range(1, len(response.frame.storey_heights_m) + 1)
    reason = short_name(response, "stop_reason")
    return Sheet(
        ("roof_displacement_m", "base_shear_n", "stop_reason", *(f"drift_ratio_{storey}" for storey in storeys)),
        [(point.roof_displacement_m, point.base_shear_n, reason, *point.drift_ratios) for point in response.points],
    )


def events_sheet(response: RunPushoverResponse) -> Sheet:
    rows = [(site_name(e.site), state_of(e), e.roof_displacement_m, e.base_shear_n) for e in response.events]
    return Sheet(("site", "state", "roof_displacement_m", "base_shear_n"), rows)
