import pytest

import xlcasact as x
from tests.support import case, refused


def test_the_indicated_premium_pays_for_everything():
    premium = 1 + x.rate_indication(0.65, 0.07, 0.25, -0.02)
    assert premium == pytest.approx(0.65 + 0.07 + (0.25 - 0.02) * premium)


def test_the_pure_premium_method_gives_werlands_change():
    losses = (19_500_000 * 1.15 * 1.25 + 7_592_703) / (10_965_281 * 1.19)
    printed = case("1997-werland-earthquake-pricing")["figures"]["exhibit_1_indicated_rate"]["printed"]
    assert 2.5 * (1 + x.rate_indication(losses, 0.265, 0.024, 0.182, 2.5)) == pytest.approx(printed, abs=0.005)


def test_the_complement_takes_the_rest_of_the_weight():
    changes = x.rate_indication(0.9, 0, 0.25, credibility=[1, 0.5, 0], complement=0.04)
    assert changes == pytest.approx([0.2, 0.12, 0.04])


def test_provisions_must_leave_room_for_losses():
    with refused("#NUM!", "add to 1;"):
        x.rate_indication(0.6, 0, 0.7, 0.3)
