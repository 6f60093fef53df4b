import pytest

from sidesway.codes import irregularity_code
from sidesway.errors import InvalidInputError
from sidesway.examples import example_text
from sidesway.v1.stiffness_pb2 import IrregularityCode
from tests.support.commands import run


@pytest.fixture
def soft(here):
    (here / "soft.yaml").write_text(example_text("soft-storey"))
    return here / "soft.yaml"


def test_the_csv_holds_the_default_method(soft):
    rows = run("stiffness", soft, "--csv").rows
    assert list(rows[0]) == ["method", "storey", "stiffness_n_per_m", "soft"]
    assert [(row["method"], row["soft"]) for row in rows] == [("seismic_load", "true")] + [
        ("seismic_load", "false")
    ] * 4


def test_all_methods_and_a_storey_without_a_verdict(soft):
    rows = run("stiffness", soft, "--csv", "--method", "all").rows
    assert len(rows) == 13 * 5
    assert [(row["method"], row["storey"]) for row in rows if not row["soft"]] == [("held_floors", "1")]


def test_methods_that_do_not_cover_the_frame_say_so(soft):
    soft.write_text(soft.read_text() + "base: pinned\n")
    ran = run("stiffness", soft, "--csv", "--method", "all")
    assert "schultz" not in {row["method"] for row in ran.rows}
    assert "schultz is left out" in ran.err
    assert "Left out. It has no formula for pinned bases." in run("stiffness", soft, "--method", "all").out
    assert "pinned" in run("stiffness", soft, "--method", "schultz").error


def test_the_table_gives_verdicts_ratios_and_the_waiver(soft):
    out = run("stiffness", soft, "--method", "Paulay-Priestley", "--units", "us").out
    for words in ("kip/in", "To mean of three above", "storey 1 is extremely soft", "extremely weak", "does not waive"):
        assert words in out
    out = run("stiffness", soft, "--code", "NZS 1170.5").out
    assert "To mean of three below" in out and "waive" not in out


@pytest.mark.parametrize("method", ["all", "held_floors"])
def test_the_plot(soft, method):
    assert run("stiffness", soft, "--method", method, "--plot", "k.svg").status == 0
    assert "Soft limit, ASCE 7-16" in (soft.parent / "k.svg").read_text()


@pytest.mark.parametrize(
    ("code", "names"),
    [
        ("ASCE_7_16", ["asce7-16", "ASCE 7-16", "ASCE/SEI 7-16", "asce_7_16", "ASCE 7-2016"]),
        ("ASCE_7_10", ["asce7-10"]),
        ("ASCE_7_22", ["ASCE7-22"]),
        ("STANDARD_2800", ["2800", "Standard 2800", "standard_2800", "Iranian Standard No. 2800"]),
        ("NZS_1170_5", ["nzs1170.5", "NZS 1170.5:2004", "nzs"]),
        ("IS_1893_2002", ["is1893-2002"]),
        ("IS_1893_2016", ["is1893-2016", "IS 1893 (Part 1):2016"]),
    ],
)
def test_code_names_are_forgiving(code, names):
    assert {irregularity_code(name) for name in names} == {IrregularityCode.Value(f"IRREGULARITY_CODE_{code}")}


@pytest.mark.parametrize(
    ("name", "cure"), [("is1893", "is1893-2002 or is1893-2016"), ("ec8", "Give one of"), ("", "Give")]
)
def test_a_code_is_never_guessed(name, cure):
    with pytest.raises(InvalidInputError, match=cure):
        irregularity_code(name)


def test_a_mistyped_method_gets_the_nearest(soft):
    assert "Did you mean schultz?" in run("stiffness", soft, "--method", "shultz").error


def test_a_hand_method_prints_its_formula(here):
    assert "K = Σ (12c/h²) B/(B + 2c)" in run("stiffness", "frame.yaml", "--method", "heidebrecht").out
