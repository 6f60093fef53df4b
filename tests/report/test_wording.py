import pytest
from hypothesis import given
from hypothesis import strategies as st

from sidesway.report.uncertainty_tables import leading_parameters
from sidesway.report.units import KGF, SI, US
from sidesway.report.wording import number, printable, short_name, spans
from sidesway.v1.history_pb2 import OUTCOME_NOT_CONVERGED, RunResult
from sidesway.v1.uncertainty_pb2 import ParameterEffect


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (None, "–"),
        (-0.0, "0"),
        (0.00123456, "0.00123"),
        (0.9996, "1.00"),
        (-12.345, "-12.3"),
        (1234.6, "1235"),
        (1234567.0, "1 234 567"),
        (5.356e-5, "5.36e-05"),
    ],
)
def test_numbers(value, text):
    assert number(value) == text


@given(st.floats(allow_nan=False, min_value=-1e300, max_value=1e300, allow_subnormal=False))
def test_a_number_reads_back_to_three_figures(value):
    assert float(number(value).replace(" ", "")) == pytest.approx(value, rel=0.005, abs=0)


@pytest.mark.parametrize(
    "quantity", ["length", "displacement", "area", "inertia", "force", "moment", "stiffness", "stress"]
)
def test_each_unit_has_the_size_that_pint_gives_its_label(quantity, pint_units):
    for system in (KGF, US):
        unit, si = getattr(system, quantity), getattr(SI, quantity)
        assert unit.size / si.size == pytest.approx(pint_units.Quantity(1, unit.label).m_as(si.label), rel=1e-12)
    assert si.size == pytest.approx(pint_units.Quantity(1, si.label).to_base_units().magnitude, rel=1e-12)


@pytest.fixture(scope="module")
def pint_units():
    import pint

    return pint.UnitRegistry()


def test_spans():
    assert spans([5, 1, 2, 3, 3, 7, 8]) == "1–3, 5, 7–8"


def test_an_enum_is_spelt_without_its_prefix_even_if_it_is_unknown():
    assert short_name(RunResult(outcome=OUTCOME_NOT_CONVERGED), "outcome") == "not_converged"
    assert short_name(RunResult(outcome=99), "outcome") == "unknown_99"


def test_escapes_are_spelt_out_and_other_scripts_are_kept():
    assert printable("a\x1b[2J\n\u202eb") == r"a\x1b[2J\n\u202eb"
    assert printable("قاب\u200cها Δ") == "قاب\u200cها Δ"


@pytest.mark.parametrize(("effects", "count"), [((0.09, 0.02), 1), ((-0.08, 0.07, 0.01), 2), ((0.03, 0.01), 0)])
def test_a_parameter_leads_only_beyond_the_sampling_error(effects, count):
    ranked = [ParameterEffect(effect=effect, effect_error=0.02) for effect in effects]
    assert leading_parameters(ranked) == ranked[:count]
