"""The response of a frame to one record."""

from collections.abc import Sequence

from sidesway.report.damage import DAMAGE_HEADINGS, damage_values
from sidesway.report.tables import Sheet, Table
from sidesway.report.units import PERCENT, Units
from sidesway.report.wording import ABSENT, number, short_name, site_name, words
from sidesway.v1.history_pb2 import RunTimeHistoryResponse


def history_tables(response: RunTimeHistoryResponse, units: Units) -> list[Table]:
    result = response.result
    facts = [
        ("Outcome", words(result, "outcome") + (f": {result.reason}" if result.reason else "")),
        ("Peak storey drift", PERCENT.text(result.peak_drift_ratio)),
        ("Peak roof sway", units.displacement.text(result.peak_roof_displacement_m)),
        ("Peak base shear", units.force.text(result.peak_base_shear_n)),
        ("Integration", f"steps of {result.time_step_s:.4g} s, to {result.end_time_s:.4g} s"),
    ]
    if response.scale not in (0, 1):
        facts.insert(1, ("Scale factor", number(response.scale, 4)))
    if result.ultimate_ratio:
        reached = f"{PERCENT.text(result.ultimate_ratio)} of its ultimate rotation or strain"
        facts.insert(-1, ("Most damaged member", reached + ": it has failed" * (result.ultimate_ratio >= 1)))
    storeys = Table(
        "Storeys",
        ("Storey", "Peak drift (%)", "Residual drift (%)", "Peak floor acceleration (g)"),
        [
            (str(storey), f"{100 * peak:.3f}", ABSENT if residual is None else f"{100 * residual:z.3f}", number(shake))
            for storey, peak, residual, shake in _storeys(response)
        ],
    )
    tables = [Table("Time history", (), facts), storeys]
    if damaged := [hinge for hinge in response.hinges if hinge.HasField("damage")]:
        rows = [
            (
                site_name(hinge.site),
                f"{hinge.peak_rotation_rad:.4f}",
                *(ABSENT if index is None else f"{index:.3f}" for index in damage_values(hinge.damage).values()),
            )
            for hinge in damaged
        ]
        note = "Each index reaches 1 at failure."
        tables.append(Table("Damage of hinges", ("Hinge", "Rotation (rad)", *DAMAGE_HEADINGS.values()), rows, note))
    return tables


def history_sheet(response: RunTimeHistoryResponse) -> Sheet:
    outcome = short_name(response.result, "outcome")
    columns = "storey", "peak_drift_ratio", "residual_drift_ratio", "peak_floor_acceleration_g", "outcome"
    return Sheet(columns, [(*storey, outcome) for storey in _storeys(response)])


def steps_sheet(response: RunTimeHistoryResponse) -> Sheet:
    """The floors, and the hinges if they were followed, at every step."""
    histories = response.histories
    series: dict[str, Sequence[float]] = {"time_s": histories.times_s, "base_shear_n": histories.base_shears_n}
    for storey, floor in enumerate(histories.floors, 1):
        series[f"floor_{storey}_displacement_m"] = floor.displacements_m
        series[f"storey_{storey}_drift_ratio"] = floor.drift_ratios
        series[f"floor_{storey}_acceleration_g"] = floor.accelerations_g
    for hinge in response.hinges:
        name = site_name(hinge.site).replace(",", "").replace(" ", "_")
        # The two halves of a beam on chevron braces both have a hinge at its middle.
        name += "_2" * (f"{name}_rotation_rad" in series)
        series[f"{name}_rotation_rad"] = hinge.rotations_rad
        series[f"{name}_moment_n_m"] = hinge.moments_n_m
    series = {name: values for name, values in series.items() if values}
    return Sheet(list(series), list(zip(*series.values(), strict=True)))


def damage_sheet(response: RunTimeHistoryResponse) -> Sheet:
    return Sheet(
        ("part", "storey", "line", "bay", "end", "peak_rotation_rad", *DAMAGE_HEADINGS, "dissipated_energy_n_m"),
        [
            (
                short_name(hinge.site.place, "kind"),
                hinge.site.place.storey,
                hinge.site.place.line or None,
                hinge.site.place.bay or None,
                short_name(hinge.site, "end") if hinge.site.end else None,
                hinge.peak_rotation_rad,
                *damage_values(hinge.damage).values(),
                hinge.damage.dissipated_energy_n_m,
            )
            for hinge in response.hinges
            if hinge.HasField("damage")
        ],
    )


def _storeys(response: RunTimeHistoryResponse) -> list[tuple[int, float, float | None, float | None]]:
    result = response.result
    residuals, shakes = result.residual_drift_ratios, result.peak_floor_accelerations_g
    return [
        (index + 1, peak, residuals[index] if residuals else None, shakes[index] if shakes else None)
        for index, peak in enumerate(result.peak_drift_ratios)
    ]
