import numpy as np
import pytest
from scipy import stats

from tests.workbooks.support import Results, refreshed

NAME = "1997-cas-data-quality"
EDITS = ("incomplete", "repeated", "unknown", "misdated", "misrated")


def extract(records, codes):
    random = np.random.default_rng(records)
    exposure = random.integers(1, 30, records)
    return {
        "first_day": 45000,
        "last_day": 45364,
        "ledger_premium": 1_500_000,
        "record_id": random.integers(1, 5 * records, records),
        "record_date": random.integers(44990, 45380, records),
        "record_state": ["TX"] * records,
        "record_territory": random.integers(0, codes, records),
        "record_exposure": exposure,
        "record_premium": exposure * random.uniform(70, 130, records),
        "code_state": ["tx"] * codes,
        "code_territory": range(codes),
        "lowest_rate": random.uniform(70, 80, codes),
        "highest_rate": random.uniform(120, 130, codes),
        "prior_records": random.integers(3, 9, codes),
    }


SCENARIOS = {"a few records": extract(12, 2), "the room full": extract(1000, 200)}


@pytest.mark.parametrize("label", SCENARIOS)
def test_the_findings_follow_the_data(label):
    inputs = SCENARIOS[label]
    results = refreshed(NAME, inputs)
    exposure, premium, code = inputs["record_exposure"], inputs["record_premium"], inputs["record_territory"]
    rate, dates = premium / exposure, inputs["record_date"]
    assert results["repeated"].sum() == len(code) - len(set(inputs["record_id"]))
    assert np.array_equal(results["misdated"], (dates < 45000) | (dates > 45364))
    assert np.array_equal(
        results["misrated"], (rate < inputs["lowest_rate"][code]) | (rate > inputs["highest_rate"][code])
    )
    assert results["ledger_difference"][0] == pytest.approx(premium.sum() / 1_500_000 - 1)
    assert results["spearman"][0] == pytest.approx(stats.spearmanr(exposure, premium).statistic)
    assert results["kendall"][0] == pytest.approx(stats.kendalltau(exposure, premium).statistic)
    prior = inputs["prior_records"]
    test = stats.chisquare(np.bincount(code, minlength=len(prior)), prior / prior.sum() * len(code))
    assert results["profile_p_value"][0] == pytest.approx(test.pvalue)


def test_the_errors_put_in_the_sample_are_found():
    results = refreshed(NAME, {})
    assert [list(np.flatnonzero(results[edit])) for edit in EDITS] == [[], [9], [19], [14], [7]]
    assert results["suspect_code"][0] == "CT | 3"
    assert results["ledger_difference"][1] == "REVIEW"


def test_a_broken_record_fails_the_check_and_is_marked():
    inputs = SCENARIOS["a few records"] | {"prior_records": []}
    results = Results(NAME, inputs | {"record_premium": [100, "n/a", None, *inputs["record_premium"][3:]]})
    assert "half filled" in results.check
    assert list(np.flatnonzero(results["incomplete"])) == [1, 2]
    assert results["codes_new"][1] == "not tested"
    assert results.outcome.errors(results.book) == []
