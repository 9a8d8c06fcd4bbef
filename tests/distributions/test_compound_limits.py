import math

import pytest

import xlcasact as x


def test_a_limit_keeps_its_own_probability_among_amounts_that_share_no_grid():
    claims = x.dist_layer([[123_456.789, 0.5], [100_000 * math.pi, 0.2], [2e6, 0.3]], 1e6)
    total = x.dist_compound(1, claims)
    one_full_claim_alone = 0.3 * math.exp(-1)
    assert x.dist_sf(1e6 - 1, total) - x.dist_sf(1e6, total) == pytest.approx(one_full_claim_alone, abs=1e-7)
