import contextlib
from pathlib import Path

import pytest
from google.protobuf import json_format
from hypothesis import given, settings
from hypothesis import strategies as st

from sidesway.errors import FileError, SideswayWarning
from sidesway.files import fields
from sidesway.files.frames import dump_frame, line_of, load_frame, load_message, parse_frame
from sidesway.v1 import frame_pb2
from sidesway.v1.frame_pb2 import Frame
from sidesway.v1.history_pb2 import RunSettings
from tests.support.file_forms import PERSIAN, damages, encodings

TEXT = """\
name: bâtiment
storey_heights: [15 ft, 3200 mm]
bay_widths_m: 6
floor_weights: 50 tonf
sections:
  column:
    elastic: {modulus: 2e5 MPa, area: 0.16 m², inertia: 160000 cm4}
    hinge:
      yield_moment: 900 kN.m
columns:
  - section: column
  - section: column
    storeys: 1-2
damping: {ratio: 3 %}
"""


def test_an_empty_list_in_a_rule_is_pointed_out():
    with pytest.warns(SideswayWarning, match="on line 13, is empty, so the rule covers all storeys"):
        parse_frame(TEXT.replace("1-2", "[]"))


def test_values_arrive_in_si():
    frame = parse_frame(TEXT)
    section = frame.sections["column"]
    assert [*frame.storey_heights_m, *frame.bay_widths_m, *frame.floor_weights_n] == [4.572, 3.2, 6, 490332.5]
    assert (section.elastic.modulus_pa, section.elastic.inertia_m4, section.hinge.yield_moment_n_m) == (
        2e11,
        16e-4,
        9e5,
    )
    assert (frame.columns[1].storeys, frame.damping.ratio) == ([1, 2], 0.03)


@pytest.mark.parametrize(
    ("short", "long"),
    [
        ("beams: {connection: {side_plate: }}", "beams: [{connection: {side_plate: {}}}]"),
        ("beams: {connection: side-plate}", "beams: [{connection: {side_plate: {}}}]"),
        ("braces: {layout: Reverse-Diagonal}", "braces: [{layout: BRACE_LAYOUT_REVERSE_DIAGONAL}]"),
        ("columns: {storeys: [1, 3-5]}", "columns: [{storeys: [1, 3, 4, 5]}]"),
        ("columns: {section: no}\nname: 007", "columns: [{section: 'no'}]\nname: '007'"),
        ("modelling: {p_delta: no}", "modelling: {pDelta: false}"),
        ("bay_widths: ۳٫۵ m".translate(PERSIAN), "bay_widths_m: [3.5]"),
        ("damping:\n\tratio:\t0,05", "---\ndamping: {ratio: 5e-2}\n---\n"),
        (
            "columns: [&a {section: x, lines: 1}, {<<: *a, lines: 2}]",
            "columns: [{section: x, lines: 1}, {section: x, lines: 2}]",
        ),
    ],
)
def test_spellings_that_mean_the_same(short, long):
    assert parse_frame(short) == parse_frame(long) != Frame()


def test_a_switch_set_false_differs_from_one_left_out():
    modelling = parse_frame("modelling: {p_delta: false}\nbase: pinned").modelling
    assert modelling.HasField("p_delta")
    assert not modelling.HasField("rigid_floors")
    assert parse_frame("base: pinned").base == frame_pb2.BASE_PINNED


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("15 ft", "15", r"line 2: storey_heights\[0\]: '15' has no unit.*'15 m'.*storey_heights_m"),
        ("15 ft", "3200 m", "line 2: .*not plausible.*at most 50 m. Did you mean 'storey_heights: 3200 mm'"),
        ("15 ft", "0 m", "line 2: .*at least 0.3"),
        ("15 ft", ".nan", "line 2: .*not a finite number"),
        ("15 ft", "3,2 m", "line 2: .*decimals take a point"),
        ("_m: 6", "_m: [6 ft]", "line 3: .*the key says m but the value is '6 ft'"),
        ("_m: 6", "_m: 6\nbay_widths: 6 m", "line 4: 'bay_widths_m' and 'bay_widths' cannot both"),
        ("_m: 6", "_m:", "line 3: .*no value"),
        ("50 tonf", "50 t", "line 4: .*Write tonf"),
        ("2e5 MPa", "200 Pa", "line 7: sections.column.elastic.modulus: .*Did you mean 'modulus: 200 MPa'"),
        ("area: 0.16 m², ", "", "line 7: sections.column.elastic: 'area' is required"),
        ("    hinge:", "    steel: {shape: IPE300}\n    hinge:", "line 8: .*'elastic' and 'steel' cannot both"),
        ("yield_moment", "yeild_moment", "line 9: .*unknown key 'yeild_moment'. Did you mean 'yield_moment'"),
        ("storeys: 1-2", "stories: 1", r"line 13: columns\[1\]: unknown key 'stories'. Did you mean 'storeys'"),
        ("1-2", "1.5", "line 13: .*not a whole number"),
        ("1-2", "2-1", "line 13: .*must rise"),
        ("1-2", "1-999999999", "line 13: .*at most 500 numbers"),
        ("3 %", "3", "line 14: .*Did you mean 'ratio: 3 %'"),
        ("3 %", "0,03", "line 14: .*write decimals with a point"),
        ("{ratio: 3 %}", "0.03", "line 14: .*The keys here are: ratio, modes"),
        ("damping", "base: pined\ndamping", "line 14: .*Did you mean 'pinned'"),
        ("damping", "name: again\ndamping", "line 14: the key 'name' is already given on line 1"),
        ("damping", "---\ndamping", "line 15: a second YAML document"),
        ("3200 mm]", "3200 mm", "line 3: not valid YAML in what starts on line 2"),
        ("      yield", "\tyield", "line 9: .*tabs and some with spaces"),
        ("bâtiment", "!!python/object/apply:os.getcwd []", "line 1: YAML tags"),
        ("bâtiment", "&a [*a]", "line 1: the alias"),
        pytest.param("bâtiment", "[" * 5000, "line 1: .*limit of 20 levels", id="deep"),
        pytest.param("bâtiment", "x" * 1_000_001, "limit of 1 MB", id="large"),
    ],
)
def test_errors_give_the_line_the_key_and_the_cure(saved, old, new, message):
    with pytest.raises(FileError, match=r"frame\.yaml[:,].*" + message):
        load_frame(saved(TEXT.replace(old, new), "frame.yaml"))


def test_aliases_that_would_expand_without_bound_are_refused():
    levels = [f"k{n}: &k{n} [{', '.join([f'*k{n - 1}'] * 9)}]" for n in range(1, 12)]
    with pytest.raises(FileError, match="limit of 50000 values"):
        parse_frame("\n".join(["k0: &k0 [x]", *levels]))


@given(encode=encodings())
def test_every_encoding_and_line_ending_gives_the_same_frame(saved, encode):
    assert load_frame(saved(encode(TEXT))) == parse_frame(TEXT)


def test_a_persian_name_survives_its_legacy_code_page(saved):
    name = "ساختمان هفت طبقه در تهران"
    assert load_frame(saved(f"name: {name}\n".encode("cp1256"))).name == name


@settings(max_examples=100)
@given(damage=damages())
def test_damage_raises_no_other_error_than_ours(saved, damage):
    with contextlib.suppress(FileError):
        assert list(load_frame(saved(damage(TEXT.encode()))).storey_heights_m) in ([4.572, 3.2], [])


def draw_into(draw, message):
    """Fills a message with plausible values, for whatever fields it has."""
    for field in message.DESCRIPTOR.fields:
        if not fields.is_required(field) and draw(st.integers(0, 2)):
            continue
        target = getattr(message, field.name)
        if fields.is_map(field):
            draw_into(draw, target[draw(st.text(max_size=8).filter(lambda name: name != "<<"))])
        elif field.message_type:
            inner = target.add() if field.is_repeated else target
            inner.SetInParent()
            draw_into(draw, inner)
        elif field.is_repeated:
            target.extend(draw(st.lists(values_of(field), max_size=12)))
        else:
            setattr(message, field.name, draw(values_of(field)))
    return message


def values_of(field):
    bounds = fields.quantity(field)
    if field.enum_type:
        return st.sampled_from(list(field.enum_type.values_by_number))
    if fields.is_real(field):
        return st.floats(bounds.min, bounds.max or 1e9)
    others = {field.CPPTYPE_STRING: st.text(max_size=12), field.CPPTYPE_BOOL: st.booleans()}
    return others.get(field.cpp_type, st.integers(int(bounds.min), int(bounds.max or 99)))


@settings(max_examples=60)
@given(st.data())
def test_any_frame_reads_back_exactly_from_yaml_and_from_json(data):
    frame = draw_into(data.draw, Frame())
    assert parse_frame(dump_frame(frame)) == frame
    assert parse_frame(json_format.MessageToJson(frame, preserving_proto_field_name=data.draw(st.booleans()))) == frame


def test_a_dumped_frame_has_engineering_units_and_a_line_for_each_rule():
    text = dump_frame(load_frame(Path(__file__).parent.parent / "frames/seven-storey-hinges.yaml"))
    assert "    elastic: {modulus: 200 GPa, area: 156 cm^2, inertia: 92000 cm^4}\n" in text
    assert "  - {section: column3, storeys: [3, 4]}\n" in text


@pytest.mark.parametrize(
    ("path", "line"),
    [
        ("frame.columns[1].storeys[1]", 13),
        ("columns[0].section", 11),
        ('frame.sections["column"].hinge.yield_moment_n_m', 9),
        ('frame.sections["column"].hinge.plastic_rotation_rad', 8),
        ("frame.bay_widths_m[0]", 3),
        ("frame.beams", None),
    ],
)
def test_the_line_of_a_field(saved, path, line):
    assert line_of(saved(TEXT), path) == line


def test_other_messages_load_by_the_same_rules(saved):
    assert load_message(saved("time_step: 5 ms"), RunSettings) == RunSettings(time_step_s=0.005)


def test_a_frame_without_a_name_takes_the_files(saved):
    assert load_frame(saved("base: fixed", "office.yaml")).name == "office"
