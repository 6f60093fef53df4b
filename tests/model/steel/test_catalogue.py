import pytest

from sidesway_server.faults import InvalidInput
from sidesway_server.formulas.steel_shapes import layers, turned
from sidesway_server.model.steel.catalogue import family, find_grade, find_shape

SERIES = ("IPE", "HEA", "HEB", "HEM", "W", "UB", "UC")


@pytest.mark.parametrize(
    ("name", "unit", "published"),
    [
        ("IPE300", 0.01, (53.81, 8356, 628.4, 603.8)),
        ("HEA200", 0.01, (53.83, 3692, 429.5, 1336)),
        ("HEB300", 0.01, (149.1, 25170, 1869, 8563)),
        ("W24x62", 0.0254, (18.2, 1550, 153, 34.5)),
        ("W21x73", 0.0254, (21.5, 1600, 172, 70.6)),
        ("HSS6x6x1/2", 0.0254, (9.74, 48.3, 19.8, 48.3)),
        ("Pipe6STD", 0.0254, (5.20, 26.5, 10.6, 26.5)),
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


def test_british_shapes_weigh_what_their_names_say():
    for shape in (*family("UB"), *family("UC")):
        assert 7850 * shape.area == pytest.approx(float(shape.name.split("x")[-1]), rel=0.025), shape.name


def test_the_layers_of_every_shape_give_its_properties_about_both_axes():
    upright = [shape for series in (*SERIES, "HSS", "Pipe") for shape in family(series)]
    for shape in (*upright, *map(turned, upright)):
        moments = [sum(area * abs(level) ** power for level, area in layers(shape)) for power in range(3)]
        assert moments[::2] == pytest.approx([shape.area, shape.inertia]), shape.name
        assert moments[1] == pytest.approx(shape.plastic_modulus, rel=0.025), shape.name


def test_a_family_is_a_series_or_one_depth_of_it():
    assert [len(family(series)) for series in SERIES] == [18, 24, 24, 24, 289, 180, 24]
    assert [shape.name for shape in family("w4")] == ["W4x13"]
    assert family("UPN") == []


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
        ("hss 6 X 6 x .500", "HSS6x6x1/2"),
        ("HSS6x4x0.313", "HSS6x4x5/16"),
        ("HSS5.5x5 1/2x3/8", "HSS5-1/2x5-1/2x3/8"),
        ("HSS 6.625x.28", "HSS6.625x0.280"),
        ("pipe 3-1/2 std", "Pipe3-1/2STD"),
        ("457x191x67 UKB", "UB457x191x67"),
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
        ("channel", "`welded_i` or a `box`"),
        ("UB457x191x68", "did you mean UB457x191x67 or"),
        ("HSS6x6x0.45", "did you mean HSS6x6x1/2 or"),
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
    [
        ("s355 J2", 355e6, 1.25),
        ("St37-2", 235e6, 1.2),
        ("ASTM A572 Gr. 50", 344.7e6, 1.1),
        ("a36", 248.2e6, 1.5),
        ("A500 Gr C", 344.7e6, 1.3),
    ],
)
def test_grades_in_any_spelling(given, strength, ratio):
    assert find_grade(given, "") == pytest.approx((strength, ratio), rel=1e-3)


def test_an_unknown_grade_lists_the_known_ones():
    with pytest.raises(InvalidInput, match=r"S235, .* or yield_strength"):
        find_grade("S356", "grade")
