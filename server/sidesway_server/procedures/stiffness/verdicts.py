"""The verdicts on a frame's regularity, as sentences."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from math import log

from sidesway.v1 import stiffness_pb2 as pb
from sidesway_server.formulas.irregularity import WAIVER_DRIFT_RATIO, Code, largest_drift_jump
from sidesway_server.procedures.stiffness.methods import FAILING, method_name


def storeys_named(numbers: Sequence[int], noun: str = "storey") -> str:
    """1, 2, 3, 5 as `storeys 1 to 3 and 5`."""
    names: list[str] = []
    for _, pairs in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        run = [str(number) for _, number in pairs]
        names += run if len(run) < 3 else [f"{run[0]} to {run[-1]}"]
    listed = f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else names[0]
    return f"{noun}{'s' * (len(numbers) > 1)} {listed}"


def _storeys_are(numbers: Sequence[int], noun: str = "storey") -> str:
    return f"{storeys_named(numbers, noun)} {'are' if len(numbers) > 1 else 'is'}"


def ratios_named(checks: Mapping[int, pb.IrregularityCheck]) -> str:
    """The ratio that is furthest from its limit, out of those of several storeys by their numbers."""
    number = max(checks, key=lambda each: abs(log(checks[each].governing_ratio / checks[each].limit)))
    ratio = f"a ratio of {checks[number].governing_ratio:.3f}" + f" in storey {number}" * (len(checks) > 1)
    return f"{ratio}, against a limit of {checks[number].limit:g}"


def weak_in_columns_only(response: pb.ComputeStoreyStiffnessResponse) -> dict[int, pb.IrregularityCheck]:
    return {storey.storey: storey.weak_columns for storey in response.storeys if storey.may_sway_alone}


def drift_waiver(drift_ratios: Sequence[float], code: Code) -> pb.DriftWaiver:
    rules = "soft-storey and mass rules" if code.mass else "soft-storey rule"
    jump = largest_drift_jump(drift_ratios)
    if jump is None:
        reason = "a storey's drift is not positive" if len(drift_ratios) > 2 else "there are under three storeys"
        return pb.DriftWaiver(description=f"{code.name}'s waiver of its {rules} by drift cannot be tested: {reason}.")
    limit = f"{100 * WAIVER_DRIFT_RATIO:.0f} %"
    found = f"the drift ratio of storey {jump.storey} is {100 * jump.ratio:.0f} % of the one above"
    if jump.waives:
        description = f"{code.name} waives its {rules}: at worst {found}, within {limit}."
    else:
        description = f"{code.name} does not waive its {rules}: {found}, over {limit}."
    return pb.DriftWaiver(applies=jump.waives, largest_ratio=jump.ratio, storey=jump.storey, description=description)


def _verdict(checks: Sequence[pb.IrregularityCheck], fault: str, noun: str = "storey", basis: str = "") -> str:
    def where(verdict: pb.Regularity.ValueType) -> list[int]:
        return [number for number, check in enumerate(checks, 1) if check.verdict == verdict]

    clauses = [
        f"{_storeys_are(numbers, noun)} {words}"
        for verdict, words in ((pb.REGULARITY_EXTREME, f"extremely {fault}"), (pb.REGULARITY_IRREGULAR, fault))
        if (numbers := where(verdict))
    ]
    if unknown := where(pb.REGULARITY_UNSPECIFIED):
        clauses.append(f"it is not known whether {_storeys_are(unknown, noun)} {fault}")
    sentence = basis + ("; ".join(clauses) or f"no {noun} is {fault}")
    failing = {n: check for n, check in enumerate(checks, 1) if check.verdict in FAILING and check.governing_ratio}
    ratio = f" {'At worst that' if len(failing) > 1 else 'That'} is {ratios_named(failing)}." if failing else ""
    return f"{sentence[0].upper()}{sentence[1:]}.{ratio}"


def _weak_verdict(response: pb.ComputeStoreyStiffnessResponse) -> str:
    checks = [storey.weak for storey in response.storeys]
    if not (hidden := weak_in_columns_only(response)):
        return _verdict(checks, "weak")
    by_columns = f"By the column mechanism, {_storeys_are(list(hidden))} weak, at {ratios_named(hidden)}."
    if all(check.verdict == pb.REGULARITY_REGULAR for check in checks):
        return f"{by_columns} The strength index is within the limit."
    return f"{_verdict(checks, 'weak', basis='By the strength index, ')} {by_columns}"


def verdicts(response: pb.ComputeStoreyStiffnessResponse) -> Iterator[str]:
    storeys = response.storeys
    yield _verdict([storey.soft for storey in storeys], "soft", basis=f"By {method_name(response.method)}, ")
    weak = _weak_verdict(response)
    yield " ".join([weak, *[storey.strength.not_known for storey in storeys if storey.strength.not_known][:1]])
    if storeys[0].HasField("mass"):
        yield _verdict([storey.mass for storey in storeys], "irregular in mass", "floor")
    else:
        yield f"{response.code_name} has no rule on mass."
    yield _verdict([storey.setback for storey in storeys], "irregular in width")
    if disputed := [storey.storey for storey in storeys if storey.methods_disagree]:
        dissenting = {method for storey in storeys for method in storey.dissenting_methods}
        only_poor = all(entry.poor_judge for entry in response.methods if entry.method in dissenting)
        aside = ", but those that differ are known to be unreliable for this" if only_poor else ""
        yield f"The methods disagree on whether {_storeys_are(disputed)} soft{aside}."
