import numpy as np
import pytest
from scipy import stats

from tests.workbooks.support import Results, overall_check, template_of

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


WILDCARDS = extract(6, 2) | {
    "record_id": ["A1", "A?", "A*", "A~1", "a1 ", "A?"],
    "record_territory": [0, "?", "*", 1, "~", 1],
}
SCENARIOS = {"a few records": extract(12, 2), "the room full": extract(1000, 200), "wildcards": WILDCARDS}


@pytest.mark.parametrize("label", ["a few records", "the room full"])
def test_the_findings_follow_the_data(label):
    inputs = SCENARIOS[label]
    results = Results(NAME, inputs)
    assert results.check.startswith("Findings: to review")
    assert results.outcome.errors(results.book) == []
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


@pytest.mark.parametrize(
    ("field", "value", "edit", "finding"),
    [
        ("record_id", 1002, "repeated", "already used"),
        ("record_territory", 9, "unknown", "not allowed"),
        ("record_date", 42000, "misdated", "outside the period"),
        ("record_premium", 1, "misrated", "out of range"),
    ],
)
def test_one_wrong_record_is_marked_and_heads_every_sheet(field, value, edit, finding):
    cells = list(next(item.value for item in template_of(NAME).inputs if item.name == field))
    cells[7] = value
    results = Results(NAME, {field: cells})
    assert list(np.flatnonzero(results[edit])) == [7]
    assert finding in results.check


def test_a_code_or_identifier_is_never_a_wildcard():
    results = Results(NAME, WILDCARDS)
    assert list(np.flatnonzero(results["unknown"])) == [1, 2, 4]
    assert list(np.flatnonzero(results["repeated"])) == [4, 5]


@pytest.mark.parametrize(
    ("inputs", "message"),
    [({"code_territory": [1, 1, 3, 1, 2]}, "listed twice"), ({"ledger_premium": 300_000}, "against the accounts")],
)
def test_the_check_says_what_is_wrong(inputs, message):
    assert message in overall_check(NAME, inputs)


def test_a_broken_record_fails_the_check_and_is_marked():
    inputs = SCENARIOS["a few records"] | {"prior_records": []}
    results = Results(NAME, inputs | {"record_premium": [100, "n/a", None, *inputs["record_premium"][3:]]})
    assert "half filled" in results.check
    assert list(np.flatnonzero(results["incomplete"])) == [1, 2]
    assert results["codes_new"][1] == "not tested"
    assert results.outcome.errors(results.book) == []
