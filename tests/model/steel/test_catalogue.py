import pytest

from sidesway_server.faults import InvalidInput
from sidesway_server.model.steel.catalogue import family, find_grade, find_shape

SERIES = ("IPE", "HEA", "HEB", "HEM", "W")


@pytest.mark.parametrize(
    ("name", "unit", "published"),
    [
        ("IPE300", 0.01, (53.81, 8356, 628.4, 603.8)),
        ("HEA200", 0.01, (53.83, 3692, 429.5, 1336)),
        ("HEB300", 0.01, (149.1, 25170, 1869, 8563)),
        ("W24x62", 0.0254, (18.2, 1550, 153, 34.5)),
        ("W21x73", 0.0254, (21.5, 1600, 172, 70.6)),
    ],
)
def test_shapes_have_the_properties_of_the_section_tables(name, unit, published):
    shape = find_shape(name, "")
    found = (shape.area / unit**2, shape.inertia / unit**4, shape.plastic_modulus / unit**3)
    assert (*found, shape.minor_inertia / unit**4) == pytest.approx(published, rel=1e-3)


def test_every_shape_agrees_with_its_own_plates():
    for shape in (shape for series in SERIES for shape in family(series)):
        clear, flange = shape.depth - 2 * shape.flange_thickness, shape.width * shape.flange_thickness
        modulus = flange * (shape.depth - shape.flange_thickness) + shape.web_thickness * clear**2 / 4
        assert shape.area == pytest.approx(2 * flange + clear * shape.web_thickness, rel=0.07), shape.name
        assert shape.plastic_modulus == pytest.approx(modulus, rel=0.07), shape.name
        assert 0 < shape.web_depth < clear
        assert find_shape(shape.name.lower(), "") is shape


def test_a_family_is_a_series_or_one_depth_of_it():
    assert [len(family(series)) for series in SERIES] == [18, 24, 24, 24, 289]
    assert [shape.name for shape in family("w4")] == ["W4x13"]
    assert family("UB") == []


@pytest.mark.parametrize(
    ("given", "name"),
    [
        ("ipe 300", "IPE300"),
        ("IPE-300", "IPE300"),
        ("he 300 b", "HEB300"),
        ("IPB300", "HEB300"),
        ("IPBl 200", "HEA200"),
        ("w 24 X 62", "W24x62"),
        ("W24×62", "W24x62"),
        ("w6x8.5", "W6x8.5"),
    ],
)
def test_any_spelling_is_found(given, name):
    assert find_shape(given, "").name == name


@pytest.mark.parametrize(
    ("given", "cure"),
    [
        ("IPE310", "did you mean IPE300 or IPE330?"),
        ("W24x63", "did you mean W24x62 or W24x68?"),
        ("IEP300", "did you mean IPE300"),
        ("W24", "did you mean W24x55"),
        ("W530x109", "did you mean W21x73?"),
        ("W360x287", "did you mean W14x193?"),
        ("W1100x499", "did you mean W44x335?"),
        ("UB457", "`welded_i` or a `box`"),
        ("", "`welded_i` or a `box`"),
    ],
)
def test_a_miss_suggests_a_cure(given, cure):
    with pytest.raises(InvalidInput) as caught:
        find_shape(given, "shape")
    assert caught.value.field == "shape"
    assert cure in caught.value.message


@pytest.mark.parametrize(
    ("given", "strength", "ratio"),
    [("s355 J2", 355e6, 1.25), ("St37-2", 235e6, 1.2), ("ASTM A572 Gr. 50", 344.7e6, 1.1), ("a36", 248.2e6, 1.5)],
)
def test_grades_in_any_spelling(given, strength, ratio):
    assert find_grade(given, "") == pytest.approx((strength, ratio), rel=1e-3)


def test_an_unknown_grade_lists_the_known_ones():
    with pytest.raises(InvalidInput, match=r"S235, .* or yield_strength"):
        find_grade("S356", "grade")
