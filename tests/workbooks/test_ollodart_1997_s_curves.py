import numpy as np
import pytest
from scipy import stats

from tests.support import case_inputs
from tests.workbooks.support import overall_check, refreshed

NAME = "1997-ollodart-s-curves"
CLEARED = dict.fromkeys(["asbestos_inflection_range", "pollution_inflection_range", "gamma_amount", "gamma_shape"])


def curve(years, first_year, power, inflection, scale):
    ends = (np.subtract(years, inflection), first_year - 1 - inflection)
    end, start = (np.copysign(np.abs(distance) ** power, distance) for distance in ends)
    return scale * (end - start)


def settings(name, first_year, power, paid):
    values = {
        "data_start": first_year,
        "first_year": first_year,
        "tested_from": first_year,
        "power": power,
        "paid": paid,
    }
    return {f"{name}_{key}": value for key, value in values.items()}


SHORT, LONG = (2015, 0.6, 2020.4, 900), (1965, 1 / 3, 2001.7, 4e7)
GAMMA = stats.gamma(4, loc=1964, scale=9)
SCENARIOS = {
    "one short book": CLEARED
    | {"first_year_shown": 2014, "last_year": 2040, "gamma_wanted": "no"}
    | settings("asbestos", *SHORT[:2], curve(range(2015, 2025), *SHORT))
    | settings("pollution", None, None, None),
    "the room full": CLEARED
    | {"first_year_shown": 1960, "last_year": 2079, "gamma_rate": None}
    | settings("asbestos", 1965, 0.6, 100 * np.ceil(5e4 * GAMMA.cdf(range(1965, 2025))))
    | settings("pollution", *LONG[:2], curve(range(1965, 2025), *LONG)),
}


def test_one_short_book_gives_back_its_curve():
    results = refreshed(NAME, SCENARIOS["one short book"])
    assert results["asbestos_power_cumulative"] == pytest.approx(curve(range(2014, 2041), *SHORT))
    reserve = curve(2040, *SHORT) - curve(2024, *SHORT)
    assert results["asbestos_reserve"] == pytest.approx([reserve, reserve])
    assert results["asbestos_scan_reserve"][results["asbestos_scan_rank"] == 1] == pytest.approx([reserve])


def test_the_room_full_gives_back_both_curves():
    inputs = SCENARIOS["the room full"]
    results = refreshed(NAME, inputs)
    assert results["pollution_ultimate"][0] == pytest.approx(curve(2079, *LONG))
    assert results["gamma_reserve"] == pytest.approx(5e6 * (GAMMA.cdf(2079) - GAMMA.cdf(2024)), rel=1e-3)
    actual, fitted = inputs["asbestos_paid"], results["asbestos_power_cumulative"][5:65]
    assert [results[f"asbestos_power_r_{number}"] for number in ("one", "two", "three")] == pytest.approx(
        [
            np.sum((fitted - actual) ** 2) / np.sum(fitted**2),
            1 - np.mean(np.log(fitted / actual) ** 2) / np.log(actual).var(),
            np.abs(fitted - actual).sum() / fitted.sum(),
        ]
    )


@pytest.mark.parametrize(
    ("left_over", "message"),
    [
        ({"asbestos_inflection_range": [1992.9, 1993.3]}, "held at an end of its range"),
        ({"gamma_wanted": "yes", "gamma_amount": 4144664.3, "gamma_shape": 11.056453}, "far from the data"),
    ],
)
def test_settings_left_over_from_the_paper_fail_the_check(left_over, message):
    assert message in overall_check(NAME, SCENARIOS["one short book"] | left_over)


def test_yearly_amounts_in_place_of_cumulative_ones_fail_the_check():
    yearly = np.diff(case_inputs(NAME)["asbestos_paid"], prepend=0)
    assert "must be cumulative" in overall_check(NAME, CLEARED | {"asbestos_paid": yearly, "gamma_wanted": "no"})
