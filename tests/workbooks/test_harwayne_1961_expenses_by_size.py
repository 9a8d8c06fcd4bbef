import numpy as np
import pandas as pd
import pytest

from tests.workbooks.support import overall_check, refreshed

NAME = "1961-harwayne-expenses-by-size"


def market(companies, bands):
    random = np.random.default_rng(companies)
    means = random.uniform(0.05, 0.3, (bands, 5))
    return {
        "first_floor": 250,
        "band_multiple": 3,
        "company": range(companies),
        "company_premium": 250 * 3 ** random.uniform(0, 14, companies),
        **{f"company_{letter}": random.uniform(0.02, 0.2, companies) for letter in "abd"},
        "auto_bi_companies": random.integers(1, 20, bands),
        "auto_bi_average": means,
        "auto_bi_lowest": means * 0.7,
        "auto_bi_highest": means * 1.2,
    }


EMPTY_BANDS = {
    "auto_bi_companies": [3, 0, 4, 0],
    "auto_bi_average": [[0.3] * 5, [0.9] * 5, [0.2] * 5],
    "auto_bi_lowest": [],
    "auto_bi_highest": [],
}
SCENARIOS = {"a few companies": market(4, 2), "the room full": market(300, 10), "empty bands": EMPTY_BANDS}


@pytest.mark.parametrize("label", ["a few companies", "the room full"])
def test_bands_curve_and_exhibits_follow_the_data(label):
    inputs = SCENARIOS[label]
    results = refreshed(NAME, inputs)
    premium, ratio = inputs["company_premium"], sum(inputs[f"company_{letter}"] for letter in "abd")
    bands = pd.Series(ratio).groupby(np.floor(np.log(premium / 250) / np.log(3)))
    means = bands.agg(lambda band: np.sort(band)[1:-1].mean() if len(band) > 4 else band.mean())
    assert results["band_e_mean"][means.index.astype(int)] == pytest.approx(means.to_numpy())
    assert results["band_e_mean_total"] == pytest.approx(np.average(means, weights=bands.size() * 3**means.index))
    assert results["company_curve"] == pytest.approx(np.polyfit(np.log10(premium), ratio, 1)[::-1])

    printed = inputs["auto_bi_average"]
    weights = inputs["auto_bi_companies"] * 2.0 ** np.arange(len(printed))
    totals = np.average(printed, axis=0, weights=weights)
    assert results["exhibit_8_summary"][:, 0] == pytest.approx(totals[[0, 1, 3, 2, 4]])
    assert results["auto_bi_lowest_to_mean"] == pytest.approx(np.full(printed.shape, -0.3))
    assert results["highest_group_excess"][0] == pytest.approx(printed[:, 4].max() - totals[4])
    total, dearest = np.average(printed[:-1, 2], weights=weights[:-1]), printed[:-1, 2].max()
    assert results["without_largest_group"][0] == pytest.approx([total, dearest, dearest - total])


def test_a_company_below_the_first_band_fails_the_check():
    assert "outside the 14 bands" in overall_check(NAME, {"first_floor": 2})


def test_a_band_with_no_companies_is_neither_the_dearest_nor_the_largest():
    results = refreshed(NAME, SCENARIOS["empty bands"])
    total = (3 * 0.3 + 4 * 4 * 0.2) / (3 + 4 * 4)
    assert results["highest_group_excess"][0] == pytest.approx(0.3 - total)
    assert results["without_largest_group"][0] == pytest.approx([0.3, 0.3, 0])


def test_extremes_left_from_longer_data_fail_the_check():
    inputs = {"auto_bi_companies": [3, 4], "auto_bi_average": [[0.1] * 5, [0.2] * 5]}
    assert "more rows of extremes" in overall_check(NAME, inputs)
