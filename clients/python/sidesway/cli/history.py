"""`sidesway history`."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from sidesway.cli import terminal
from sidesway.cli.dynamics import RUNNING, Running
from sidesway.cli.engines import SOLVING, Solving
from sidesway.cli.inputs import READING, Reading, frame_file
from sidesway.cli.output import ANIMATED_OUTPUT, AnimatedOutput, check_target
from sidesway.cli.server import SERVER, Server
from sidesway.errors import InvalidInputError, ServerError
from sidesway.files.writing import csv_text, write_atomically
from sidesway.report.forces_tables import with_forces
from sidesway.report.history_tables import damage_sheet, history_sheet, history_tables, steps_sheet
from sidesway.report.wording import words
from sidesway.v1.damage_pb2 import DamageSettings
from sidesway.v1.history_pb2 import OUTCOME_COMPLETED, OUTCOME_FAILED
from sidesway.v1.record_pb2 import Record


def history(
    frame: Path,
    record: str,
    /,
    *,
    scale: float = 1.0,
    sa: Annotated[float | None, Parameter(metavar="G")] = None,
    channel: str | None = None,
    histories: Path | None = None,
    hinges: bool = False,
    damage: bool = False,
    member_forces: bool = False,
    running: Running = RUNNING,
    reading: Reading = READING,
    output: AnimatedOutput = ANIMATED_OUTPUT,
    solving: Solving = SOLVING,
    server: Server = SERVER,
) -> None:
    """Response of a frame to one record. --plot draws its sway, shear and drifts; --plot run.html animates it.

    Parameters
    ----------
    frame
        The frame file.
    record
        The record's file. It may also be a folder, a zip or p695, with --channel.
    scale
        The factor on the record. A negative one reverses it.
    sa
        Scale the record to this Sa at the first period, in g, in place of --scale. A negative one reverses it.
    channel
        Which of several channels to run: its number from 1, or a part of its name. Default: the first of a file.
    histories
        Save the floors' response at every step in this CSV file.
    hinges
        Add every hinge's rotation and moment at every step to --histories or --json.
    damage
        Give the damage indices of every hinge. With --csv, they take the place of the storeys.
    member_forces
        List the envelope of every member's forces. With --csv, it takes the place of the storeys.
    """
    if damage and member_forces and output.csv:
        raise InvalidInputError("--member-forces", "A CSV file holds one table: give this or --damage, not both.")
    if sa is not None and scale != 1:
        raise InvalidInputError("--sa", "Give --scale or --sa, not both.")
    if histories:
        check_target(histories, force=output.force)
    elif hinges and not output.json:
        raise InvalidInputError("--hinges", "Give --histories FILE or --json to receive the hinges' histories.")
    with server.connect() as client, frame_file(frame) as loaded:
        motion = _choose(reading.load([record]), channel, record)
        response = client.history(
            loaded,
            motion,
            scale=scale if sa is None else None,
            sa_g=sa,
            settings=running.settings(),
            histories=bool(histories or hinges or (output.plot and not output.animation)),
            playback=bool(output.animation),
            hinge_histories=hinges,
            damage=DamageSettings() if damage else None,
            engine=solving.engine,
        )
    result = response.result
    if result.outcome == OUTCOME_FAILED:
        raise ServerError(f"The run failed, so it is neither a collapse nor a survival. {result.reason}")
    if result.outcome != OUTCOME_COMPLETED:
        ending = f"The run ended at {result.end_time_s:.4g} s as {words(result, 'outcome')}"
        terminal.warn([f"{ending}: the peaks are those that it had reached."])
    sheet = damage_sheet(response) if damage else history_sheet(response)
    usual = history_tables(response, output.units), sheet
    output.show(response, *with_forces(*usual, response.member_forces, "in the run", output.units, every=member_forces))
    if histories:
        steps = steps_sheet(response)
        write_atomically(histories, csv_text(steps.columns, steps.rows), overwrite=output.force)
        terminal.say(f"Histories: {histories}")
    if output.animation:
        from sidesway.report.playback import run_page

        write_atomically(output.animation, run_page(response, output.units), overwrite=output.force)
        terminal.say(f"Animation: {output.animation}")
    elif output.plot:
        from sidesway.report.history_plot import history_figure

        output.save(history_figure(response, motion.name, response.scale or scale, output.units))


def _choose(records: list[Record], channel: str | None, source: str) -> Record:
    if channel is None:
        if len(records) == 1:
            return records[0]
        if Path(source).is_file() and len(records) <= 3:
            terminal.warn(
                [f"{source} has {len(records)} channels, and {records[0].name} is run. --channel picks another."]
            )
            return records[0]
        matches = records
    elif channel.isdecimal() and 1 <= int(channel) <= len(records):
        return records[int(channel) - 1]
    else:
        exact = [record for record in records if record.name == channel]
        matches = exact or [record for record in records if channel.casefold() in record.name.casefold()]
    if len(matches) == 1:
        return matches[0]
    names = [record.name for record in matches or records]
    listed = ", ".join(names[:6]) + (f" and {len(names) - 6} more" if len(names) > 6 else "")
    raise InvalidInputError(
        "--channel", f"Give a number from 1 to {len(records)}, or a name that picks one of {listed}."
    )
