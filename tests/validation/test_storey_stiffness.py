import random

import numpy as np
import pytest

from sidesway.errors import UnstableFrameError
from sidesway.v1 import frame_pb2
from tests.support.direct_stiffness import Mechanism, Solver
from tests.support.portals import HEIGHT, MODULUS, SPAN, portal, section
from tests.support.storey_results import methods, stiffnesses

# Computed by a separate solver, not published. In MN/m.
COMPUTED = {
    "three-storey-elastic": {
        "roof_load": [30.394, 19.282, 21.262],
        "floor_load": [43.557, 24.146, 21.262],
        "seismic_load": [32.497, 20.247, 18.046],
        "held_floors": [53.601, 58.170, 31.479],
        "force_pair": [43.557, 30.406, 28.435],
        "isolated_storey": [41.060, 41.060, 41.060],
    },
    "seven-storey-elastic": {"seismic_load": [76.365, 48.276, 45.637, 39.780, 37.080, 32.581, 29.686]},
}


@pytest.mark.parametrize("name", COMPUTED)
def test_computed_tables(client, frame, name):
    found, ours = stiffnesses(client.stiffness(frame(name))), Solver(frame(name)).methods()
    for method, table in COMPUTED[name].items():
        assert np.divide(found[method], 1e6) == pytest.approx(table, abs=5e-4)
        assert np.divide(ours[method], 1e6) == pytest.approx(table, abs=5e-4)


def random_section(chance, depths, widths=(0.2, 0.5)):
    depth, width = chance.uniform(*depths), chance.uniform(*widths)
    elastic = {"area_m2": depth * width, "inertia_m4": width * depth**3 / 12, "depth_m": depth}
    if chance.random() < 0.3:
        elastic |= {"shear_area_m2": 0.4 * depth * width, "shear_modulus_pa": 8e9}
    return {"elastic": {"modulus_pa": chance.uniform(2e10, 4e10), **elastic}}


def random_frame(seed):
    """Every member has a section of its own. The first seeds are the frames of one storey and of one bay."""
    chance = random.Random(seed)
    storeys = 1 if seed < 12 else chance.randint(2, 5)
    bays = 1 if 6 <= seed < 18 else chance.randint(1, 4)
    frame = frame_pb2.Frame(
        storey_heights_m=[chance.uniform(2.6, 5.5) for _ in range(storeys)],
        bay_widths_m=[chance.uniform(3, 9) for _ in range(bays)],
        floor_weights_n=[chance.uniform(1e5, 6e5) for _ in range(storeys)],
        base=chance.choice(["BASE_FIXED", "BASE_FIXED", "BASE_PINNED"]),
        modelling={switch: chance.random() < 0.5 for switch in ("rigid_floors", "rigid_joints", "shear_deformation")},
        gravity=chance.choice([None, {}]),
    )

    def add(rules, drawn, **rule):
        name = f"section-{len(frame.sections)}"
        frame.sections[name].MergeFrom(type(frame.sections[name])(**drawn))
        rules.add(section=name, **rule)

    kept = list(range(1, bays + 1))
    omitted, braced, walled = (chance.choice([0, 0, share]) for share in (0.2, 0.5, 0.3))
    for storey in range(1, storeys + 1):
        if storey > 1 and len(kept) > 1 and chance.random() < 0.25:
            frame.setbacks.add(storeys=range(storey, storeys + 1), bays=[kept.pop(chance.choice([0, -1]))])
        for line in [*kept, kept[-1] + 1]:
            add(frame.columns, random_section(chance, (0.3, 0.7)), storeys=[storey], lines=[line])
            if chance.random() < omitted:
                frame.columns.add(omit=True, storeys=[storey], lines=[line])
        for bay in kept:
            place = {"storeys": [storey], "bays": [bay]}
            add(frame.beams, random_section(chance, (0.3, 0.9)), **place)
            if chance.random() < omitted / 2:
                frame.beams.add(omit=True, **place)
            if chance.random() < walled:
                add(frame.walls, random_section(chance, (2, 3), (0.15, 0.3)), **place)
            elif chance.random() < braced:
                add(frame.braces, random_section(chance, (0.1, 0.2), (0.1, 0.2)), layout=chance.randint(1, 4), **place)
    return frame


@pytest.mark.parametrize("seed", range(120))
def test_random_irregular_frames_against_a_separate_solver(client, seed):
    """A frame is refused, by place, if the solver finds a mechanism; or if only braces hold part of it up."""
    frame = random_frame(seed)
    try:
        found = stiffnesses(client.stiffness(frame))
    except UnstableFrameError as error:
        assert "storey" in str(error)
        if not frame.braces:
            with pytest.raises(Mechanism):
                Solver(frame).methods()
        return
    # The server's wall arms are very stiff, where the solver's are rigid.
    tolerance = 1e-3 if frame.walls else 1e-7
    for method, expected in Solver(frame).methods().items():
        pairs = [(ours, theirs) for ours, theirs in zip(found[method], expected, strict=True) if theirs is not None]
        if pairs:
            ours, theirs = np.transpose(pairs)
            if method == "held_floors":
                assert ours == pytest.approx(theirs, abs=tolerance * np.abs(theirs).max()), method
            else:
                assert 1 / ours == pytest.approx(
                    1 / theirs, rel=tolerance, abs=tolerance / 10 / np.abs(theirs).min()
                ), method


def test_the_random_frames_have_every_feature():
    frames = [random_frame(seed) for seed in range(120)]
    assert {(1, 1), (1, 2), (2, 1), (5, 4)} <= {(len(f.storey_heights_m), len(f.bay_widths_m)) for f in frames}
    assert {rule.layout for f in frames for rule in f.braces} == {1, 2, 3, 4}
    for feature in (
        lambda f: f.setbacks,
        lambda f: f.walls,
        lambda f: any(rule.omit for rule in f.columns),
        lambda f: any(rule.omit for rule in f.beams),
    ):
        assert sum(bool(feature(f)) for f in frames) >= 10


def test_infilled_frame_against_the_solver_with_one_strut_a_panel(client):
    """With columns that do not stretch, one diagonal at full stiffness is the same as two at half."""
    column, beam = section(1e-4, 2e5, area=1e3), section(2e-4, 2e5)
    frame = portal(column, beam, 3, 2, masonry={"brick": {"thickness_m": 0.2, "strength_pa": 5e6}})
    frame.infills.add(masonry="brick", storeys=[2, 3], bays=[1])
    response = client.stiffness(frame)
    panels = [part for part in response.frame.parts if part.HasField("infill")]
    struts = {(part.place.storey, part.place.bay): part.infill.stiffness_n_per_m for part in panels}
    assert len(struts) == 2
    for method, expected in Solver(frame, struts).methods().items():
        assert stiffnesses(response)[method] == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("seed", range(12))
def test_every_method_tends_to_the_shear_building(client, seed):
    """With rigid beams and columns that do not stretch, a storey's stiffness is the sum of 12EI/h³ by any method,
    plus EA·cos²/L for a brace."""
    chance = random.Random(seed)
    storeys, bays = seed % 4 + 1, seed % 3 + 1
    heights, expected = [chance.uniform(2.6, 5.5) for _ in range(storeys)], np.zeros(storeys)
    sections, columns = {"brace": section(1, area=1e-3)}, []
    for storey, line in np.ndindex(storeys, bays + 1):
        inertia = chance.uniform(1e-4, 5e-4)
        sections[f"{storey}-{line}"] = section(inertia, area=1e4)
        columns.append({"section": f"{storey}-{line}", "storeys": [storey + 1], "lines": [line + 1]})
        expected[storey] += 12 * MODULUS * inertia / heights[storey] ** 3
    frame = portal(None, section(1e3), storeys, bays, sections, storey_heights_m=heights, columns=columns)
    if seed % 2:
        frame.braces.add(section="brace", storeys=[storeys], bays=[1], layout=seed // 2 % 4 + 1)
        bars, run = {2: (2, SPAN), 3: (2, SPAN / 2)}.get(frame.braces[0].layout, (1, SPAN))
        expected[-1] += bars * MODULUS * 1e-3 * run**2 / np.hypot(run, heights[-1]) ** 3
    found = stiffnesses(client.stiffness(frame))
    assert len(found) == (12 if storeys == 1 else 13)
    for method, values in found.items():
        assert values == pytest.approx(expected, rel=1e-4), method


@pytest.mark.parametrize("ratio", [0.1, 1, 10])
@pytest.mark.parametrize("base", ["BASE_FIXED", "BASE_PINNED"])
def test_portal_in_closed_form(client, base, ratio):
    """Slope-deflection, with r the beam's EI/L over a column's: 24EI/h³ (1 + 6r)/(4 + 6r) on fixed bases, and
    6EI/h³ · 2r/(1 + 2r) on pinned ones. The hand methods that solve a portal must give the same."""
    frame = portal(section(1e-4, area=1e3), section(ratio * 1e-4 * SPAN / HEIGHT), base=base)
    factor = 24 * (1 + 6 * ratio) / (4 + 6 * ratio) if base == "BASE_FIXED" else 12 * ratio / (1 + 2 * ratio)
    response = client.stiffness(frame)
    exact = [name for name, entry in methods(response).items() if entry.exact]
    for method in (*exact, "hosseini", "caterino", *["ramasco", "paulay_priestley"] * (base == "BASE_PINNED")):
        assert stiffnesses(response)[method] == pytest.approx([factor * MODULUS * 1e-4 / HEIGHT**3], rel=1e-6), method


def test_wall_alone_in_closed_form(client):
    """A cantilever under a force at its tip sways x²(3H − x)/6EI + x/GA at height x."""
    wall = {"wall": section(2.0, area=1.2)}
    frame = portal(storeys=4, sections=wall, columns=[{"omit": True}], walls=[{"section": "wall"}])
    x = HEIGHT * np.arange(5)
    sways = x**2 * (3 * x[-1] - x) / (6 * MODULUS * 2.0) + x / (MODULUS / 2.5 * 1.2 * 5 / 6)
    found = stiffnesses(client.stiffness(frame))
    assert found["roof_load"] == pytest.approx(1 / np.diff(sways), rel=1e-6)
    assert found["hosseini"] == pytest.approx(found["seismic_load"], rel=1e-6)


def test_hand_methods_in_the_middle_of_a_tall_uniform_frame(client):
    """Far from the base and the roof, every joint of one bay turns alike: 24EI/h³ · r/(2 + r), here with r = 1."""
    frame = portal(section(1e-4, area=1e4), section(1e-4 * SPAN / HEIGHT), storeys=41)
    for method, values in stiffnesses(client.stiffness(frame)).items():
        if method not in ("floor_load", "held_floors", "force_pair", "isolated_storey", "shear_building"):
            assert values[20] == pytest.approx(24 * MODULUS * 1e-4 / HEIGHT**3 / 3, rel=2e-3), method


@pytest.mark.parametrize(("storeys", "beam_ratio", "bay"), [(2, 2, 1), (4, 0.125, 2), (8, 0.5, 2), (8, 2, 3)])
def test_hosseini_with_a_wall_is_within_a_tenth_of_the_exact_stiffness(client, storeys, beam_ratio, bay):
    column, beam = section(0.0052, area=0.25), section(beam_ratio * 0.0139, area=0.2)
    walls = [{"section": "wall", "bays": [bay]}]
    found = stiffnesses(
        client.stiffness(portal(column, beam, storeys, 3, {"wall": section(3.6, area=1.2)}, walls=walls))
    )
    assert found["hosseini"] == pytest.approx(found["seismic_load"], rel=0.1)


def test_hosseini_takes_a_bay_with_pinned_beams_as_a_truss(client):
    """One diagonal gives EA cos²α/L, and columns that are pinned at both ends nothing."""
    beams = [{"section": "beam", "connection": {"pinned": {}}}]
    braced = {"sections": {"brace": section(1e-6, area=2e-3)}, "braces": [{"section": "brace"}], "base": "BASE_PINNED"}
    found = stiffnesses(client.stiffness(portal(beams=beams, **braced)))
    by_hand = MODULUS * 2e-3 * SPAN**2 / np.hypot(SPAN, HEIGHT) ** 3
    assert [*found["hosseini"], *found["seismic_load"]] == pytest.approx([by_hand] * 2, rel=1e-3)
