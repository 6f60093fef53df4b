import numpy as np
import pytest
from scipy import stats

from studies.concrete.regression import regress


def test_one_term_agrees_with_scipy():
    x, y = [1, 2, 4, 5, 8, 9], [2.1, 2.0, 3.9, 3.1, 5.5, 4.8]
    fit, line = regress([[value] for value in x], y), stats.linregress(x, y)
    assert fit.coefficients == pytest.approx((line.intercept, line.slope))
    assert fit.p_values == pytest.approx((line.pvalue,))


def test_a_factorial_design_by_hand():
    """At levels of ±1 a coefficient c has 4c² of squares, and the interaction is all the residual."""
    corners = np.array([(-1, -1), (1, -1), (-1, 1), (1, 1)])
    fit = regress(corners, [10 + 3 * a - b + 0.5 * a * b for a, b in corners])
    assert fit.coefficients == pytest.approx((10, 3, -1))
    assert fit.p_values == pytest.approx(stats.f.sf((36, 4), 1, 1))
    assert fit.mean_error == pytest.approx(np.mean(0.5 / np.array([8.5, 13.5, 5.5, 12.5])))


def test_terms_that_cannot_be_told_apart_give_no_fit():
    assert regress([(x, 2 * x) for x in range(6)], [1, 3, 2, 5, 4, 6]) is None
    assert regress([(1,), (2,)], [1, 2]) is None
    assert regress([], []) is None
