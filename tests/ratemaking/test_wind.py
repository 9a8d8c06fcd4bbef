import numpy as np
import pytest

import xlcasact as x
from tests.support import case, case_inputs, refused

HOMAN = "1997-homan-reinsurance-costs"
WIND, NON_WIND = [10, 20, 120, 10, 50], [100, 200, 200, 200, 200]


def test_homans_exhibit_2():
    given, figures = case_inputs(HOMAN), case(HOMAN)["figures"]
    history = given["wind_losses"], given["non_wind_losses"], 32_008_522
    terms = {"attachment": 19_550_000, "share": 0.95, "median": 0.113}
    table = x.rate_excess_wind.frame(*history, **terms)
    for name in ("excess_ratio", "excess_losses", "non_excess_losses"):
        figure = figures[f"exhibit_2_{name}"]
        assert list(table[name]) == pytest.approx(figure["printed"], abs=figure["tolerance"])
    factors = x.rate_excess_wind_factor(*history, **terms, event_loss=38_563_750, return_period=50)
    assert factors == pytest.approx([1.039, 1.030, 1.474], abs=0.0005)


def test_without_a_treaty_it_is_the_plain_procedure_and_the_minimum_ratio_itself_is_excess():
    assert x.rate_excess_wind(WIND, NON_WIND, 300)[:, 4] == pytest.approx([0, 0, 0.5, 0, 0.15])
    factor = 1 + 0.13 * (4 / 1.1 + 1 / 1.05) / 5
    assert x.rate_excess_wind_factor(WIND, NON_WIND, 300) == pytest.approx([factor, factor, np.nan], nan_ok=True)


def test_wind_above_the_top_of_the_treaty_stays_net():
    assert x.rate_excess_wind(WIND, NON_WIND, 300, 50, 100, 0.9)[2, 2] == pytest.approx(180 - 45)


def test_a_year_above_the_event_leaves_the_median_and_the_means():
    wind = [10, 30, 120, 10, 50]
    assert x.rate_excess_wind(wind, NON_WIND, 300, event_loss=150)[:, 4] == pytest.approx(
        [0, 0, np.nan, 0, 0.125], nan_ok=True
    )
    historical, event = 1 + 0.125 / 4 * (1 / 1.1 + 1 / 1.15 + 1 / 1.05 + 1 / 1.125) / 4, 1.5 / 1.125
    factors = x.rate_excess_wind_factor(wind, NON_WIND, 300, event_loss=150, return_period=20)
    assert factors == pytest.approx([0.95 * historical + 0.05 * event, historical, event])


@pytest.mark.parametrize(
    ("terms", "reason"),
    [
        ({"limit": 50}, "no attachment"),
        ({"multiple": 0.5}, "1 or more"),
        ({"event_loss": 500}, "both"),
        ({"event_loss": 500, "return_period": 0.02}, "1 year or more"),
        ({"event_loss": 1, "return_period": 50}, "less than every year"),
    ],
)
def test_terms_that_make_no_sense_are_refused(terms, reason):
    with refused("#NUM!", reason):
        x.rate_excess_wind_factor(WIND, NON_WIND, 300, **terms)
