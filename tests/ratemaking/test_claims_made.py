import numpy as np
import pytest
from numpy.testing import assert_allclose

import xlcasact as xl
from tests.support import case, case_inputs, refused

ASCH = "1986-asch-claims-made-multipliers"
SHARES = [0.4, 0.3, 0.2, 0.1]


def test_aschs_multipliers_but_for_his_rounding():
    selected = case_inputs(ASCH)["selected_lag_shares"]
    multipliers = xl.rate_claims_made_multipliers([*selected, 1 - sum(selected)], 0.11)[:, 2]
    assert_allclose(multipliers, case(ASCH)["figures"]["exhibit_2_multiplier"]["printed"], atol=0.0025)
    assert multipliers[-1] == pytest.approx(0.811, abs=0.0005)


def test_the_columns():
    table = xl.rate_claims_made_multipliers([0.5, 0, 0.5, None], 0.25)
    assert_allclose(table, [[1, 0.5, 0.5], [0.8, 0, 0.5], [0.64, 0.32, 0.82], [np.nan] * 3])


@pytest.mark.parametrize("retroactive", [0, 1, 3, 9, None])
@pytest.mark.parametrize("extended", [0, 1, 9])
def test_cover_is_the_sum_of_the_cells_covered(retroactive, extended):
    years = range(-9 if retroactive is None else -retroactive, 1)
    cells = [1.08**year * share for year in years for lag, share in enumerate(SHARES) if 0 <= year + lag <= extended]
    assert xl.rate_claims_made_cover(SHARES, 0.08, retroactive, extended) == pytest.approx(sum(cells))


def test_a_first_year_with_a_full_tail_is_an_occurrence_year():
    assert_allclose(xl.rate_claims_made_cover(SHARES, 0.08, [0, None], [3, 0]), [1, np.polyval(SHARES[::-1], 1 / 1.08)])


def test_aschs_growing_and_shrinking_risks():
    assert_allclose(xl.rate_claims_made_exposure([200, 300, 400], [0.5, 0.3, 0.2]), [100, 210, 330])
    assert xl.rate_claims_made_exposure([600, 500, 400], [0.5, 0.3, 0.2])[-1] == pytest.approx(470)
    assert_allclose(xl.rate_claims_made_exposure([125, 100], SHARES, 0.25), [50, 70])


def test_refusals():
    with refused("#NUM!", "lag_shares add to 100"):
        xl.rate_claims_made_multipliers([60, 40])
    with refused("#VALUE!", "blank at position 2"):
        xl.rate_claims_made_multipliers([0.6, None, 0.4])
