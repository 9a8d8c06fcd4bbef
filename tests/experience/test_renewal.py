import pytest

import xlcasact as x
from tests.support import refused


def test_mclean_exhibit_9_from_his_trended_losses():
    found = x.xmod_group_renewal([32486.32, 35905.94], [31854, 32064], 0.8, 0.9)
    assert found == pytest.approx([0.151, 1.07], abs=0.0005)


def test_each_period_is_trended_for_its_own_time():
    assert x.xmod_group_renewal([100, 200], [150, 191], 0.5, 0.8, [2, 1], 0.1) == pytest.approx([0.125, 1])


def test_a_trend_with_no_years_is_refused():
    with refused("#NUM!", "years must say"):
        x.xmod_group_renewal([100], [150], 0.5, 0.8, None, 0.1)
