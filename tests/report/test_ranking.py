from dataclasses import replace

import pytest

from sidesway.report.folder import load_assessment
from sidesway.report.uncertainty_plot import uncertainty_figure
from sidesway.report.uncertainty_tables import uncertainty_tables
from sidesway.report.units import SI
from sidesway.report.verdicts import verdicts
from sidesway.v1.ida_pb2 import LIMIT_STATE_COLLAPSE
from sidesway.v1.uncertainty_pb2 import UncertaintyResult
from tests.report.conftest import RELEASED


@pytest.mark.parametrize(
    ("models", "effect", "doubt"), [(16, 0.09, "another draw may rank"), (100, 0.03, "stands out"), (100, 0.09, "")]
)
def test_a_doubtful_ranking_is_called_so_in_the_table_the_plot_and_the_verdict(models, effect, doubt):
    estimates = {name: {"value": 0.1} for name in ("probability_in_50_years", "model_dispersion")}
    result = UncertaintyResult(
        models=[{}] * models,
        limit_states=[{"limit_state": LIMIT_STATE_COLLAPSE, **estimates}],
        parameters=[
            {"name": "damping", "effect": effect, "effect_error": 0.02},
            {"name": "beams.strength", "effect": 0.01, "effect_error": 0.02},
        ],
    )
    table, plot = uncertainty_tables(result)[-1], uncertainty_figure(result).axes[1]
    found = verdicts(replace(load_assessment(RELEASED), uncertainty=result), SI)
    [detail] = [verdict.detail for verdict in found if verdict.analysis == "uncertainty"]
    assert table.title == plot.get_title("left") == ("Effects (order uncertain)" if doubt else "What matters most")
    assert doubt in table.note
    assert doubt in detail
    assert ("damping" in detail) == (not doubt)
