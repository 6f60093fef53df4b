"""A connection test, or a calibration, as tables."""

from sidesway.report.damage import DAMAGE_HEADINGS, damage_values
from sidesway.report.tables import Sheet, Table
from sidesway.report.units import PERCENT, Units
from sidesway.report.wording import ABSENT, number
from sidesway.v1.connection_test_pb2 import Calibration, CyclicResponse, RunConnectionTestResponse
from sidesway.v1.section_pb2 import Section
from sidesway.v1.steel_pb2 import Connection, SidePlate


def _summary(cyclic: CyclicResponse, units: Units) -> Table:
    hinge, moment = cyclic.hinge, units.moment
    expected, nominal = map(moment.text, (cyclic.expected_plastic_moment_n_m, cyclic.plastic_moment_n_m))
    energies = (number(cyclic.positive_normalised_energy), number(cyclic.negative_normalised_energy))
    rows = [
        ("Kind", (cyclic.connection.WhichOneof("kind") or "").replace("_", " ")),
        ("Beam's plastic moment", f"{expected} expected, {nominal} nominal"),
        ("Hinge's yield moment", moment.text(hinge.yield_moment_n_m)),
        (
            "Hinge's rotations",
            f"{number(hinge.plastic_rotation_rad)} rad to the peak, {number(hinge.post_peak_rotation_rad)} rad beyond",
        ),
        ("Peak column shear", units.force.text(max(map(abs, cyclic.column_shears_n)))),
        ("Normalised energy", "{} positive, {} negative".format(*energies)),
    ]
    if cyclic.HasField("strength_ratio_at_4_percent"):
        kept = PERCENT.text(cyclic.strength_ratio_at_4_percent)
        rows.append(("At 4 % drift", f"{kept} of the nominal plastic moment at the column's face (80 % qualifies)"))
    if cyclic.HasField("frame_spring"):
        in_peaks, in_energy = cyclic.frame_spring.peak_moment_error, abs(cyclic.frame_spring.energy_error)
        rows.append(
            (
                "Fitted spring of OpenSeesPy",
                f"within {PERCENT.text(in_peaks)} in peaks, {PERCENT.text(in_energy)} in energy",
            )
        )
    return Table(
        "Connection", (), rows, "This is the response of a model. Only a physical test qualifies a connection."
    )


def _peaks(cyclic: CyclicResponse, units: Units) -> Table:
    yielded = [peak for peak in cyclic.peaks if peak.damage.mehanny_deierlein] or cyclic.peaks[-1:]
    rows = [
        (
            PERCENT.cell(peak.drift_ratio),
            number(peak.rotation_rad),
            units.moment.cell(peak.moment_n_m),
            *(ABSENT if value is None else f"{value:.3f}" for value in damage_values(peak.damage).values()),
        )
        for peak in yielded
    ]
    headings = (PERCENT.heading("Drift"), "Rotation (rad)", units.moment.heading("Moment"), *DAMAGE_HEADINGS.values())
    note = "The elastic steps before these are left out." if len(rows) < len(cyclic.peaks) else ""
    return Table("The hinge and its damage indices", headings, rows, note)


def _fit(calibration: Calibration, units: Units) -> Table:
    rows = [
        ("Points", str(len(calibration.fitted_moments_n_m))),
        ("Worst peak error", f"{PERCENT.text(calibration.peak_moment_error)} of that excursion's peak"),
        ("Moment error", f"{PERCENT.text(calibration.moment_error)} of the peak (root mean square)"),
        ("Energy error", PERCENT.text(calibration.energy_error)),
        ("Elastic stiffness", f"{units.moment.text(calibration.stiffness_n_m_per_rad)}/rad"),
    ]
    return Table("Fit to the measured loop", (), rows)


def fitted_yaml(calibration: Calibration) -> str:
    """The fitted values, as a frame file writes them."""
    from sidesway.files.frames import dump_message
    from sidesway.v1.frame_pb2 import BeamRule

    # A fit that was saved before its connection was kept is of side plates.
    plated = Connection(side_plate=SidePlate(damage=calibration.damage))
    rule = BeamRule(connection=calibration.connection if calibration.HasField("connection") else plated)
    return (
        f"# In the beam's section, beside `steel`:\n{dump_message(Section(hinge=calibration.hinge))}"
        f"# In the beam's rule, beside `section`:\n{dump_message(rule)}"
    )


def connection_tables(response: RunConnectionTestResponse, units: Units) -> list[Table]:
    tested = [_summary(response.cyclic, units), _peaks(response.cyclic, units)] if response.HasField("cyclic") else []
    return tested + ([_fit(response.calibration, units)] if response.HasField("calibration") else [])


def connection_sheet(response: RunConnectionTestResponse) -> Sheet:
    """The subassembly's loop if there is one, or else the measured loop with its fit."""
    if response.HasField("cyclic"):
        cyclic = response.cyclic
        rows = zip(cyclic.rotations_rad, cyclic.moments_n_m, cyclic.drift_ratios, cyclic.column_shears_n, strict=True)
        return Sheet(("rotation_rad", "moment_n_m", "drift_ratio", "column_shear_n"), list(rows))
    measured, fitted = response.calibration.measured, response.calibration.fitted_moments_n_m
    return Sheet(
        ("rotation_rad", "moment_n_m", "fitted_moment_n_m"),
        list(zip(measured.rotations_rad, measured.moments_n_m, fitted, strict=True)),
    )
