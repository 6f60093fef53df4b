import pytest

from sidesway.report.folder import load_assessment
from sidesway.report.outline import appendices
from sidesway.report.units import SI
from sidesway.v1.ida_pb2 import INTENSITY_MEASURE_SA
from tests.report.conftest import RELEASED


def test_the_appendix_gives_the_intensity_that_the_ida_scaled_by():
    saved = load_assessment(RELEASED)
    saved.ida.intensity_measure, saved.ida.period_s = INTENSITY_MEASURE_SA, 1.5
    for index, curve in enumerate(saved.ida.curves, 1):
        curve.unscaled_sa_g = index / 10
    table = list(appendices(saved, SI))[-1].blocks[1]
    assert table.headings[-1] == "Sa(1.5 s) (g)"
    assert {row[0]: float(row[-1]) for row in table.rows} == pytest.approx(
        {curve.record: curve.unscaled_sa_g for curve in saved.ida.curves}
    )
