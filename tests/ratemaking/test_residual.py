import math

import pytest
from numpy.testing import assert_allclose

import xlcasact as xl
from tests.support import case, case_inputs, refused

HARWAYNE = "1961-harwayne-assigned-risk-size"


def test_table_a_from_its_rounded_frequencies():
    figures, voluntary = case(HARWAYNE)["figures"], case_inputs(HARWAYNE)["upstate_voluntary_share"]
    table = xl.rate_residual_market(voluntary, figures["upstate_fault_frequency"]["printed"], 1)
    assert_allclose(table[:, 0], figures["upstate_fault_free"]["printed"], atol=0.005)
    assert_allclose(table[:, 1], figures["upstate_ratio"]["printed"], atol=0.05)


@pytest.mark.parametrize(("variance", "clean"), [(1, math.exp(-0.3)), (1 + 1e-13, math.exp(-0.3)), (1.2, 1.2**-1.5)])
def test_closed_forms(variance, clean):
    expected = [clean, 0.66 / clean, 0.34 / (1 - clean)]
    assert_allclose(xl.rate_residual_market(0.66, 0.2, variance_to_mean=variance), expected, rtol=1e-12)


def test_with_no_claims_the_residual_ratio_is_blank():
    assert_allclose(xl.rate_residual_market(0.9, 0), [1, 0.9, math.nan])


def test_a_variance_below_the_mean_is_refused():
    with refused("#NUM!", "variance_to_mean is 0.5"):
        xl.rate_residual_market(0.9, 0.1, variance_to_mean=0.5)
