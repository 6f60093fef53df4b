"""The codes that judge irregularity, and the methods of storey stiffness, by the names that people write."""

import re
from difflib import get_close_matches

from sidesway.errors import InvalidInputError
from sidesway.v1 import stiffness_pb2 as pb

_METHODS = {
    name.removeprefix("STIFFNESS_METHOD_").lower(): value for name, value in pb.StiffnessMethod.items() if value
} | {"all": pb.STIFFNESS_METHOD_SEISMIC_LOAD}
_CODES = {
    "asce7-10": pb.IRREGULARITY_CODE_ASCE_7_10,
    "asce7-16": pb.IRREGULARITY_CODE_ASCE_7_16,
    "asce7-22": pb.IRREGULARITY_CODE_ASCE_7_22,
    "2800": pb.IRREGULARITY_CODE_STANDARD_2800,
    "nzs1170.5": pb.IRREGULARITY_CODE_NZS_1170_5,
    "is1893-2002": pb.IRREGULARITY_CODE_IS_1893_2002,
    "is1893-2016": pb.IRREGULARITY_CODE_IS_1893_2016,
}
# What else people write in a code's name, once case and punctuation are gone.
_SPELLINGS = (
    (r"sei|part1|^(iran(ian)?)?(standard|std)?(no)?(?=2800)", ""),
    (r"^asce720", "asce7"),
    (r"^nzs(1170(5(2004)?)?)?$", "nzs11705"),
)


def bare_name(name: str) -> str:
    return re.sub(r"[^a-z0-9]", "", name.lower())


def _known(bare: str, names: list[str], field: str, given: str) -> str:
    by_bare = {bare_name(name): name for name in names}
    if bare in by_bare:
        return by_bare[bare]
    editions = [name for key, name in by_bare.items() if bare and key.startswith(bare)]
    nearest = editions or [by_bare[key] for key in get_close_matches(bare, by_bare, n=1, cutoff=0.8)]
    cure = f"Did you mean {' or '.join(nearest)}?" if nearest else f"Give one of {', '.join(names)}."
    raise InvalidInputError(field, f"{given!r} does not name one {field.removeprefix('--')}. {cure}")


def irregularity_code(name: str, field: str = "--code") -> pb.IrregularityCode.ValueType:
    """The code that a user names, however it is spelt. An edition is never guessed."""
    bare = bare_name(name)
    for pattern, replacement in _SPELLINGS:
        bare = re.sub(pattern, replacement, bare)
    return _CODES[_known(bare, list(_CODES), field, name)]


def stiffness_method(name: str) -> pb.StiffnessMethod.ValueType:
    """The method behind the verdict. With `all`, it is the default one."""
    return _METHODS[_known(bare_name(name), list(_METHODS), "--method", name)]
