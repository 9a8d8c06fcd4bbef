import math

import numpy as np
import pytest

import xlcasact as xl
from benchmarks import simulation as model
from benchmarks.harness import peak_megabytes
from tests.support import case, case_inputs, refused

VENTER = "1986-venter-serious-claim-simulation"
LIVES = np.array(case_inputs(VENTER)["life_table"], dtype=float)
AGES, RATES = np.arange(110), 1 - np.append(LIVES[1:], 0) / LIVES
TABLE = np.column_stack([AGES, RATES])
# Nobody dies before 100, so that only the benefit rules decide the cost.
LONG_LIVED = np.column_stack([np.arange(101), np.arange(101) == 100]).astype(float)
WORKER, WIDOW, NOBODY = [[1, 50, 50, 1]], [[1, 30, 30, 0, 1]], [[1, 40, 40, 0]]
FULL_MODEL = model.CASES, list(model.TERMS.items()), model.MORTALITY, model.WAGES, model.REMARRIAGE
DRAWS = 20_000


def terms(**changes):
    rates = {"disabled_rate": 0.6, "spouse_rate": 0.5, "child_rate": 0.1, "orphan_rate": 0.3, "parent_rate": 0.2}
    return list(({"average_wage": 1000, "child_age_cv": 0} | rates | changes).items())


def claims(cases, mortality=TABLE, wages=None, remarriage=None, draws=DRAWS, **changes):
    return xl.life_simulated_claims.frame(cases, terms(**changes), mortality, wages, remarriage, draws)


def assert_mean(sample, expected):
    assert np.mean(sample) == pytest.approx(expected, abs=4 * np.std(sample) / math.sqrt(len(sample)))


@pytest.mark.parametrize(("size", "limit", "attachment"), [(1, 1e12, 0), (1, 4e5, 2e5), (3, 1e6, 2e6), (3, 2000, 1000)])
def test_each_accident_matches_a_plain_loop_over_claims_and_years(size, limit, attachment):
    loop, yearly = model.PlainLoop(), np.zeros((1500, 111))
    for row, chances in zip(yearly, np.random.default_rng(7).random((1500, 12)).tolist(), strict=True):
        payments = loop.yearly_payments(chances)
        row[: len(payments)] = payments
    ceded = np.clip(yearly.reshape(-1, size, 111).sum(axis=1).cumsum(axis=1) - attachment, 0, limit)
    values = np.diff(ceded, prepend=0) @ 1.06 ** -(np.arange(111) + 0.5)
    options = len(values), 7, f"table({size}: 1)", 0.06, limit, attachment

    table = xl.life_simulated_losses(*FULL_MODEL, *options, len(values))
    assert table[:, 0] == pytest.approx(np.sort(values), rel=1e-9, abs=1e-6)
    loss = ceded[:, -1]
    error, ratio = loss.std(ddof=1) / math.sqrt(len(loss)), loss.sum() / yearly.sum()
    summary = xl.life_simulated_excess(*FULL_MODEL, *options)
    assert summary == pytest.approx([np.mean(loss > 0), loss.mean(), error, ratio, values.mean()], rel=1e-9, abs=1e-9)


@pytest.mark.parametrize(
    ("household", "changes", "weeks_of_wage"),
    [
        ([1], {"disabled_maximum_years": 10}, 0.6 * 520),
        ([1], {"disabled_maximum_years": 10, "weekly_maximum": 400}, 0.4 * 520),
        ([1], {"disabled_maximum_years": 10, "wage_load": 0.1, "weekly_minimum": 80}, 0.08 * 520),
        ([1], {"disabled_maximum_years": 2.5, "escalation": 0.1}, 0.6 * 52 * (1 + 1.1 + 1.21 / 2)),
        ([1], {"disabled_maximum_total": 123_000, "fatal_maximum_total": 1}, 123),
        ([1], {"disabled_maximum_years": 30, "offset_rate": 0.2, "offset_to_age": 65}, 52 * (0.4 * 25 + 0.6 * 5)),
        ([1], {"offset_rate": 0.9, "offset_from_age": 62}, 52 * 0.6 * 22),
        ([1, 0, 0, 0, 0, 1, 0], {"disabled_maximum_years": 10, "offset_rate": 0.2}, 0.6 * 520),
        ([0, 1, 3, 10], {"fatal_maximum_years": 20, "family_maximum_rate": 0.7}, 52 * (0.7 * 8 + 0.5 * 12)),
        ([0, 0, 2, 10], {"majority_age": 21}, 52 * 0.4 * 11),
        ([0, 0, 2, 19], {"weekly_minimum": 80}, 0),
        ([0, 0, 0, 0, 2], {"fatal_maximum_years": 5}, 0.4 * 260),
        ([0], {"weekly_minimum": 80}, 0),
    ],
)
def test_each_benefit_rule_by_arithmetic(household, changes, weeks_of_wage):
    drawn = claims([[1, 40, 40, *household]], LONG_LIVED, draws=3, **changes)
    assert drawn.indemnity.tolist() == pytest.approx([1000 * weeks_of_wage] * 3)


def test_lifetimes_follow_the_papers_table():
    years = claims(WORKER).claimant_years
    assert_mean(years, xl.life_annuity(50, AGES, RATES, 0) + 0.5)
    for age, living in ((60, 79_529), (76, 46_946), (77, 44_101), (100, 542)):
        assert_mean(years > age - 50, living / 88_972)


def test_spouses_workers_and_parents_each_have_their_own_mortality():
    ages = np.arange(100)
    table = np.column_stack([ages, *(ages >= last for last in (80, 90, 60))]).astype(float)
    drawn = claims([*WORKER, *WIDOW, [1, 45, 45, 0, 0, 0, 0, 1]], table, draws=60)
    reached = np.floor(drawn.age + drawn.claimant_years + drawn.dependant_years)
    assert set(zip(drawn["case"], reached, strict=True)) == {(1, 60), (2, 90), (3, 80 - 20)}


def test_two_parents_are_paid_until_each_dies():
    drawn = claims([[1, 40, 40, 0, 0, 0, 0, 2]])
    assert_mean(drawn.indemnity, 2 * 200 * 52 * (xl.life_annuity(60, AGES, RATES, 0) + 0.5))


def test_cases_ages_and_wages_follow_their_weights():
    cases = [[1, 20, 30, 0, 0, 0, 0, 0, 2], [0, 35, 35, 0, 0, 0, 0, 0, 1], [3, 40, 60, 0, 0, 0, 0, 0, 1]]
    drawn = claims(cases, wages=[[0.5, 1, 3], [0, 1, 1], [4, None, 0]], wage_load=1.3)
    assert set(drawn["case"]) == {1, 3}
    assert_mean(drawn.age, 0.25 * 25 + 0.75 * 50)
    assert_mean(drawn.weekly_wage[drawn["case"] == 1], 1300 * 0.25)
    assert_mean(drawn.weekly_wage[drawn["case"] == 3], 1300 * (0.75 + 2) / 2)


def test_the_childrens_age_is_normal_with_a_sixth_of_its_mean():
    years = claims([[1, 40, 40, 0, 0, 2, 9]], LONG_LIVED, child_age_cv=None).dependant_years
    assert_mean(years, 9)
    assert_mean((years - 9) ** 2, 1.5**2)


def test_remarriage_reads_across_the_select_period_and_then_down():
    remarriage = [[30, 0.1, 0.2], [31, 0.9, 0.5], [32, 0.9, 0]]
    drawn = claims(WIDOW, LONG_LIVED, remarriage=remarriage, remarriage_award=2)
    for years, single in ((1, 0.9), (2, 0.72), (3, 0.36), (60, 0.36)):
        assert_mean(drawn.claimant_years > years, single)
    assert drawn.indemnity.to_numpy() == pytest.approx(26_000 * (drawn.claimant_years + 2 * drawn.remarried))


def test_children_become_orphans_when_the_spouse_remarries():
    drawn = claims([[1, 30, 30, 0, 1, 2, 8]], LONG_LIVED, remarriage=[[0, 1]], draws=5)
    assert drawn.indemnity.to_numpy() == pytest.approx(52 * (400 * 10 + (700 - 400) * drawn.claimant_years))


@pytest.mark.parametrize("row", range(3))
def test_the_papers_medical_costs(row):
    age, medical = 20 + 20 * row, "lognormal(mu=10.8578, sigma=0.90463)"
    drawn = claims([[1, age, age, 1]], disabled_medical=medical, medical_age_scale=62.5)
    assert_mean(drawn.medical, case(VENTER)["figures"]["medical_mean"]["printed"][row])


def test_the_papers_deaths_in_an_accident():
    weibull = f"weibull(shape=0.375, scale={3 ** (-1 / 0.375)})"
    deaths = xl.life_simulated_losses(
        NOBODY, terms(fatal_medical=1), TABLE, None, None, 10**5, 1, weibull, points=10**5
    )
    deaths = deaths[:, 0]
    assert_mean(deaths > 1, math.exp(-3 * 1.5**0.375))
    assert_mean(deaths[deaths > 1] == 2, 0.522)
    assert_mean(deaths[deaths > 1] == 3, 0.208)


def test_simulated_layers_agree_with_the_exact_pension():
    layers = {"attachment": [0, 5e5, 1e6], "limit": [None, 5e5, None]}
    rules = terms(escalation=0.04, disabled_medical=70_000, medical_at_once=1)
    found = xl.life_simulated_excess.frame(
        cases=WORKER, terms=rules, mortality=TABLE, draws=DRAWS, interest=0.07, **layers
    )
    pension = {"benefit": 31_200, "age": 50, "ages": AGES, "mortality": RATES, "escalation": 0.04, "paid_at_once": 7e4}
    assert np.all(abs(found.expected_loss - xl.life_pension_excess(**layers, **pension)) < 4 * found.standard_error)
    discounted = xl.life_pension_excess(**layers, **pension, interest=0.07)
    assert np.all(abs(found.present_value / discounted - 1) < 4 * found.standard_error / found.expected_loss)


def test_the_result_is_a_distribution_that_keeps_the_mean_and_the_tail():
    table = xl.life_simulated_losses(*FULL_MODEL, draws=20_001)
    every = xl.life_simulated_losses(*FULL_MODEL, draws=20_001, points=20_001)[:, 0]
    assert table.shape == (500, 2)
    assert table[-5:, 0].tolist() == every[-5:].tolist()
    assert xl.dist_mean(xl.dist_compound(3, table)) == pytest.approx(3 * every.mean(), rel=1e-12)
    for attachment in np.quantile(every, [0.3, 0.9, 0.99]):
        layer = xl.dist_layer(table, attachment=attachment)
        assert xl.dist_mean(layer) == pytest.approx(np.maximum(every - attachment, 0).mean(), rel=1e-3)


def test_fewer_draws_than_points_leave_blank_rows():
    table = xl.life_simulated_losses(NOBODY, terms(fatal_medical=9), TABLE, draws=2, points=3)
    assert table == pytest.approx(np.array([[9, 0.5], [9, 0.5], [np.nan, np.nan]]), nan_ok=True)


def test_a_seed_gives_the_same_people_whatever_the_terms_and_the_number_of_draws():
    few, many = claims(model.CASES, wages=model.WAGES, draws=10), claims(model.CASES, wages=model.WAGES, spouse_rate=1)
    people = ["case", "age", "weekly_wage", "claimant_years", "dependant_years"]
    assert few[people].equals(many[people][:10])
    listed = xl.life_simulated_claims(*FULL_MODEL, 9000, 2)[:, -2:].sum(axis=1)
    assert xl.life_simulated_losses(*FULL_MODEL, 9000, 2, points=9000)[:, 0] == pytest.approx(np.sort(listed))
    assert not np.allclose(xl.life_simulated_claims(*FULL_MODEL, 9, 3)[:, -2:].sum(axis=1), listed[:9])


def test_a_hundred_thousand_claims_need_little_memory():
    assert peak_megabytes(lambda: model.simulated(100_000)) < 50


def test_terms_may_have_a_header_blank_rows_and_plain_spelling():
    rules = [["Term", "Value"], [" Average wage", "$1,000"], [None, None], ["DISABLED_RATE", "60%"], ["escalation", ""]]
    assert xl.life_simulated_claims.frame(WORKER, rules, TABLE).weekly_benefit[0] == 600


@pytest.mark.parametrize(
    ("changes", "error", "reason"),
    [
        ({"terms": [["average_wage", 1], ["escalaton", 0.05]]}, "#VALUE!", "Did you mean escalation"),
        ({"terms": [["escalaton", "5%"], *terms()]}, "#VALUE!", "not a term"),
        ({"terms": [["average_wage", 1], ["average wage", 2]]}, "#VALUE!", "twice"),
        ({"terms": [["average_wage", 1]]}, "#VALUE!", "no disabled_rate"),
        ({"terms": terms(disabled_rate=60)}, "#NUM!", "disabled_rate is 60"),
        ({"terms": terms(weekly_minimum=9, weekly_maximum=8)}, "#NUM!", "at most weekly_maximum"),
        ({"terms": terms(disabled_medical="normal(5, 1)")}, "#NUM!", "negative amounts"),
        ({"terms": terms(disabled_medical="pareto(0.8, 1000)")}, "#NUM!", "no finite mean"),
        ({"terms": terms(escalation=1e30)}, "#NUM!", "overflow"),
        ({"cases": [[1, 50, 40, 1]]}, "#NUM!", "youngest first"),
        ({"cases": [[1, 50, None, 1]]}, "#VALUE!", "blank in its first three"),
        ({"cases": [[1, 50, 50, 1, 1]]}, "#NUM!", "disabled and has dependants"),
        ({"cases": [[1, 50, 50, 0, 1, 2]]}, "#NUM!", "no child's age"),
        ({"cases": [[1, 50, 95, 0, 0, 0, 0, 1]]}, "#NUM!", "beyond age 115, which a parent"),
        ({"mortality": TABLE[:100]}, "#NUM!", "Close it with a rate of 1"),
        ({"mortality": TABLE[55:]}, "#NUM!", "starts at age 55"),
        ({"mortality": np.column_stack([AGES, LIVES])}, "#NUM!", "rate of death is from 0 to 1"),
        ({"cases": [[1, 50, 50, 1, 0, 0, 0, 0, 3]], "wages": model.WAGES}, "#NUM!", "wage row 3"),
        ({"wages": [[1, 0.5], [1, 1]]}, "#NUM!", "rising"),
        ({"cases": WIDOW, "remarriage": [[35, 0.1]]}, "#NUM!", "remarriage starts at age 35"),
        ({"cases": WIDOW, "remarriage": [[20, None, 0.1]]}, "#VALUE!", "no blank among them"),
        ({"accident_claims": "poisson(2)"}, "#NUM!", "at least one claim"),
        ({"accident_claims": "table(1000: 1)"}, "#NUM!", "10,000,000 claims"),
    ],
)
def test_refusals(changes, error, reason):
    with refused(error, reason):
        xl.life_simulated_losses(**{"cases": WORKER, "terms": terms(), "mortality": TABLE} | changes)


def test_a_whole_pension_is_the_annuity_paid_through_the_year():
    in_advance, in_arrears = (xl.life_annuity(50, AGES, RATES, 0.06, 1, first, 0.03) for first in (True, False))
    expected = 100 * (in_advance / 1.06**0.5 + in_arrears * 1.06**0.5 / 1.03) / 2
    assert xl.life_pension_excess(100, 50, AGES, RATES, 0.06, escalation=0.03) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(("attachment", "limit"), [(0, 30), (20, 500), (700, 1234), (2500, 1e9), (1e6, 1)])
def test_a_layer_of_a_pension_against_each_time_of_death(attachment, limit):
    deaths = np.arange(0, 60, 0.005) + 0.0025
    chances = -np.diff(np.interp(np.arange(12_001) * 0.005 + 50.3, np.arange(111), np.append(LIVES, 0)))
    paid = 50 + np.cumsum(100 * 1.03 ** np.arange(60) * np.clip(deaths[:, None] - np.arange(60), 0, 1), axis=1)
    values = np.diff(np.clip(paid - attachment, 0, limit), prepend=0) @ 1.06 ** -(np.arange(60) + 0.5)
    found = xl.life_pension_excess(100, 50.3, AGES, RATES, 0.06, limit, attachment, 0.03, 50)
    assert found == pytest.approx(np.average(values, weights=chances), rel=1e-6)
