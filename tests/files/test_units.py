import pytest

from sidesway.errors import FileError
from sidesway.files.units import parse_quantity

# As engineers write them, and as Pint, whose definitions are independent of ours, spells them.
SPELLINGS = {
    "m": {"ft": "ft", "in": "inch", "MM": "mm", "cm": "cm"},
    "m^2": {"m²": "m**2", "in2": "inch**2", "cm^2": "cm**2"},
    "m^4": {"cm4": "cm**4", "in**4": "inch**4", "mm⁴": "mm**4"},
    "N": {"kip": "kip", "kips": "kip", "lb": "lbf", "kgf": "kgf", "tonf": "tf", "KN": "kN", "MN": "MN", "daN": "daN"},
    "N/m": {"klf": "kip/ft", "plf": "lbf/ft", "tonf/m": "tf/m", "kN m^-1": "kN/m"},
    "N*m": {"kN.m": "kN*m", "kNm": "kN*m", "kN·m": "kN*m", "kip-ft": "kip*ft", "k-in": "kip*inch", "N mm": "N*mm"},
    "Pa": {"ksi": "ksi", "psf": "lbf/ft**2", "kgf/cm2": "kgf/cm**2", "N/mm²": "MPa", "Mpa": "MPa", "kN/(m*m)": "kPa"},
    "rad": {"deg": "degree", "°": "degree", "mrad": "mrad"},
    "m/s^2": {"g": "g0", "gal": "Gal", "cm/sec/sec": "cm/s**2", "in/s2": "inch/s**2", "g/10": "decig0"},
}


def test_factors_agree_with_pint():
    registry = pytest.importorskip("pint").UnitRegistry()
    for target, spellings in SPELLINGS.items():
        for ours, theirs in spellings.items():
            expected = registry.Quantity(2.5, theirs).to(target).magnitude
            assert parse_quantity(f"2.5 {ours}", target) == pytest.approx(expected, rel=1e-12), ours


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("350mm", "m", 0.35),
        ("3,2 m", "m", 3.2),
        ("0,125 m", "m", 0.125),
        ("1,500.5 kN", "N", 1500500),
        ("2e5 MPa", "Pa", 2e11),
        ("2.0D5 MPa", "Pa", 2e11),
        ("۳٫۲ m", "m", 3.2),
        ("2 %", "", 0.02),
        ("0.4", "g", 0.4),
    ],
)
def test_figures_convert_without_rounding_error(text, unit, value):
    assert parse_quantity(text, unit) == value


@pytest.mark.parametrize(
    ("text", "unit", "message"),
    [
        ("20 t", "N", "measures mass, not force. Write tonf"),
        ("240 kg/cm2", "Pa", "Write kgf/cm2"),
        ("5 kN", "m", "wrong kind of unit"),
        ("5 mN", "N", "not a known unit"),
        ("1,500 kN", "N", "Write 1500 or 1.500"),
        ("3 4 m", "m", "not a unit"),
        ("3 10 m", "m", "not a unit"),
        ("3 -m", "m", "not a unit"),
        ("12 ft 6 kip", "m", "not a unit"),
        ("3 m, 4 m", "m", "not a unit"),
        ("nan m", "m", "not a finite number"),
        ("1e999 m", "m", "too large"),
    ],
)
def test_refusals(text, unit, message):
    with pytest.raises(FileError, match=message):
        parse_quantity(text, unit)
