"""Published: peak loads of the FRESCO database. `python -m tools.infill_specimens` pushes all; these take a sample."""

from statistics import geometric_mean

import pytest

from tests.support.engines import on_one_engine
from tools.infill_specimens import bare_peaks, infilled_peaks, load_specimens

pytestmark = pytest.mark.filterwarnings("ignore::sidesway.SideswayWarning")


@pytest.fixture(scope="module")
def specimens(data):
    return load_specimens(data / "specimens" / "fresco_v1.csv")


def test_the_exclusions_leave_28_bare_and_75_infilled_frames(specimens):
    assert (sum(specimen.is_bare for specimen in specimens), len(specimens)) == (28, 103)


def test_a_row_is_read_as_its_paper_describes_it(specimens):
    """Mehrabi et al.'s specimen 4: 2311 by 1537 mm between centrelines, 8 bars to a column, and 294 kN in all."""
    frame = next(specimen for specimen in specimens if specimen["entry_id"] == 122).frame()
    column = frame.sections["column"].concrete
    sizes = (*frame.bay_widths_m, *frame.storey_heights_m, 2 * frame.gravity.joint_loads_n[0])
    assert sizes == pytest.approx((2.311, 1.537, 294e3), rel=0.002)
    groups = (column.top_bars, column.side_bars, column.bottom_bars)
    assert [bars.count + sum(size.count for size in bars.plus) for bars in groups] == [3, 2, 3]


@on_one_engine
def test_the_defaults_are_not_too_strong_on_average_nor_a_quarter_too_weak(client, specimens):
    sample = specimens[::7]
    peaks = bare_peaks(client, sample) + infilled_peaks(client, sample, "Saneinejad and Hobbs")
    assert len(peaks) == len(sample)
    assert 0.75 < geometric_mean(computed / measured for measured, computed in peaks) < 1.05
