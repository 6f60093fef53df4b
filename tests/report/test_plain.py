import ast
import re
from pathlib import Path

import pytest

import sidesway_server
from sidesway.report.plain import Plain


@pytest.mark.parametrize(
    ("written", "read"),
    [
        ("By seismic_load, no storey is soft.", "By seismic load, no storey is soft."),
        ("paulay_priestley", "Paulay–Priestley"),
        ("`io` is taken at `cp`.", "Immediate occupancy is taken at collapse prevention."),
        ("the leaning column (gravity.leaning_loads).", "the leaning column (leaning loads)."),
        ("Say `strut: huang_burton`.", "Say “strut: Huang–Burton”."),
        ("Give --dt S for it.", "Give the “dt” option for it."),
        ("1.76e-04 a year", "1.76 × 10⁻⁴ a year"),
    ],
)
def test_jargon_becomes_words(written, read):
    assert Plain()(written) == read


@pytest.mark.parametrize("name", ["floor_load", "a`b`", "--dt", "1e-3"])
def test_a_user_s_name_is_left_alone(name):
    assert Plain([name])(f"Section '{name}' or {name} is weak.") == f"Section '{name}' or {name} is weak."


def test_a_file_s_name_is_left_alone():
    sentence = "In runs/floor_load, floor_load.txt and my_site are empty."
    assert Plain()(sentence) == sentence


def test_no_sentence_of_the_server_keeps_its_jargon():
    """Every text with a space in it that is not a docstring, whether or not a test's frame brings it out."""
    package, left = Path(sidesway_server.__file__).parent, []
    for path in [*(package / "model").rglob("*.py"), *(package / "procedures").rglob("*.py")]:
        tree = ast.parse(path.read_text("utf-8"))
        hidden = {id(part) for node in ast.walk(tree) if isinstance(node, ast.Raise) for part in ast.walk(node)}
        hidden |= {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
        for node in ast.walk(tree):
            if isinstance(node, ast.JoinedStr) and id(node) not in hidden:
                hidden |= set(map(id, node.values))
                text = "".join(part.value if isinstance(part, ast.Constant) else "x" for part in node.values)
            elif isinstance(node, ast.Constant) and isinstance(node.value, str) and id(node) not in hidden:
                text = node.value
            else:
                continue
            left += re.findall(r"\S*(?:\w_\w|`|--\w)\S*", Plain()(text)) if " " in text else []
    assert left == []


def test_a_per_cent_sign_gets_its_space_but_not_in_a_name():
    assert Plain(["at 5%"])("Under 'at 5%', 55% and 10 %.") == "Under 'at 5%', 55 % and 10 %."
