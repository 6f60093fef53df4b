"""How each run of an IDA table ended, from a column of status words or columns of flags."""

from collections.abc import Sequence

from sidesway.files import words
from sidesway.files.ida_columns import OUTCOMES, Layout, return_codes
from sidesway.files.problems import Problem, quoted

_SEVERITY = ("", "completed", "not_converged", "collapsed")
_CHOICES = "Write collapsed, not_converged, or failed for a run that crashed and says nothing of the frame."
_ZERO = "OpenSees returns 0 for success. Write true or false, or remove the column."
_FAILED = (
    "a status of `failed` is read as a run that crashed, which is neither a collapse nor a survival. "
    "If the frame failed, write collapsed or not_converged."
)


def read_outcomes(layout: Layout, warnings: list[str]) -> list[str]:
    """For each row one of OUTCOMES, or nothing, or the cell itself where that is not known here."""
    said = [[""] * len(layout.body)]
    for name in ("outcome", *OUTCOMES):
        if name in layout.columns:
            place, title = layout.columns[name][0], layout.title(name)
            cells = layout.cells(place)
            spellings = set(map(str.upper, cells))
            known = {cell: _status(cell, spellings) for cell in set(cells)}
            if name != "collapsed" and (codes := return_codes(known)):
                known |= codes
                if "" in known:
                    warnings.append(f"the empty cells of {quoted(title)} are taken as runs that converged.")
            elif name == "completed" and spellings - {""} in ({"0"}, {"0.0"}):
                raise Problem(f"{quoted(title)} is 0 throughout, and may mean the opposite of false. {_ZERO}")
            elif name == "outcome":
                if (odd := next((i for i, cell in enumerate(cells) if words.means(cell, "failure")), None)) is not None:
                    raise Problem(
                        f"{quoted(cells[odd])} may be the frame's or the program's. {_CHOICES}", layout.body[odd].line
                    )
                if title.lower() != "outcome" and "failed" in map(str.lower, known):
                    warnings.append(_FAILED)
            else:
                known = {cell: _flag(cell, name) if _is_flag(cell) else status for cell, status in known.items()}
                if spellings == {"", "X"}:
                    known = {cell: _flag("yes" if cell else "no", name) for cell in known}
                if not set(known.values()) <= set(_SEVERITY):
                    what = "collapses" if name == "collapsed" else "convergence"
                    reason = "it holds more than true and false, or 1 and 0"
                    reason += ", and is not OpenSees's 0 and negative codes alone" * (name != "collapsed")
                    warnings.append(f"its column of {what} is not used, since {reason}: {quoted(title)}.")
                    continue
            if name == "completed" and "" in known and "not_converged" not in known.values():
                warnings.append(f"the empty cells of {quoted(title)} are taken as runs that converged.")
            said.append([known[cell] for cell in cells])
    return [_worst(outcomes) for outcomes in zip(*said, strict=True)]


def _worst(outcomes: Sequence[str]) -> str:
    return max(outcomes, key=lambda outcome: _SEVERITY.index(outcome) if outcome in _SEVERITY else len(_SEVERITY))


def _status(cell: str, column: set[str]) -> str:
    # NC is `no collapse` where every other run collapsed. Beside survivals or blanks it may be `not converged`.
    others = column - {"NC"} if cell.upper() in ("C", "NC") and "NC" in column else set()
    if others and all(other == "C" or words.means(other, "collapsed") for other in others):
        return "collapsed" if cell.upper() == "C" else "completed"
    return next((outcome for outcome in OUTCOMES if words.means(cell, outcome)), cell)


def _is_flag(cell: str) -> bool:
    return not cell.startswith("-") and words.means(cell, "yes", "no")


def _flag(cell: str, name: str) -> str:
    if name == "completed":
        return "" if words.means(cell, "yes") else "not_converged"
    return name if words.means(cell, "yes") else ""
