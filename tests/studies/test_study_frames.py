import pytest

from studies.concrete import frames as concrete
from studies.steel import frames as steel
from tests.support.steel import example


@pytest.mark.parametrize("published", steel.PUBLISHED, ids=lambda published: published.name)
def test_the_steel_examples_are_the_frames_of_the_study(client, published):
    frame = example(published.name)
    assert frame == client.size(steel.unsized(published)).frame
    assert client.modes(frame).modes[0].period_s == pytest.approx(published.period, rel=0.15)


def test_the_concrete_examples_are_the_frames_of_the_study(client):
    regular, setback = (client.size(concrete.unsized(concrete.Layout(6, kind))).frame for kind in (0, 2))
    filled, opened = concrete.infilled(regular), concrete.infilled(regular)
    opened.infills.add(storeys=[1], omit=True)
    for name, frame in {"": regular, "-setback": setback, "-infilled": filled, "-open-ground": opened}.items():
        frame.name = f"concrete-6{name}"
        assert example(frame.name) == frame


def test_the_setback_types():
    heights = {layout.name: layout.bay_storeys for layout in concrete.LAYOUTS}
    assert [heights[f"9T{kind}"] for kind in range(6)] == [
        (9, 9, 9),
        (9, 9, 6),
        (9, 9, 3),
        (9, 8, 6),
        (9, 8, 3),
        (9, 7, 6),
    ]
    assert len(set(heights.values())) == 23
    assert "3T5" not in heights
