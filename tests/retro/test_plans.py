import numpy as np
import pytest

import xlcasact as x
from tests.support import case_inputs, refused

INPUTS = case_inputs("1993-gillam-california-table-l")
TABLE = {"entry_ratios": INPUTS["table_m_entry_ratios"], "charges": INPUTS["table_m_charges"]}
SAMPLE = np.random.default_rng(4).lognormal(10, 0.9, 300)
DIST = x.dist_empirical(SAMPLE)
LIMITS = [(0.6, 1.4), (0, 1.1), (0.85, None), (0, None), (0.89, 0.91)]


def average_premium(basic, minimum, maximum, eliminated=0.0):
    """Each risk of the sample rated by the plan's own formula."""
    loss_ratios = 0.62 * (1 - eliminated) * SAMPLE / SAMPLE.mean()
    return np.clip(1.07 * (basic + 1.125 * loss_ratios), minimum, maximum).mean()


@pytest.mark.parametrize(("minimum", "maximum"), [*LIMITS, (0.1, 0.2), (1, 1)])
@pytest.mark.parametrize("eliminated", [0, 0.2])
def test_expected_premium_is_the_average_over_a_sample(minimum, maximum, eliminated):
    found = x.retro_expected_premium(0.3, 0.62, 1.125, 1.07, minimum, maximum, DIST, elimination_ratio=eliminated)
    assert found == pytest.approx(average_premium(0.3, minimum, maximum, eliminated), rel=1e-12)


@pytest.mark.parametrize(("minimum", "maximum"), LIMITS)
@pytest.mark.parametrize("eliminated", [0, 0.2])
def test_a_balanced_plans_expected_premium_is_the_guaranteed_cost(minimum, maximum, eliminated):
    found = x.retro_basic_premium(0.22, 0.62, 1.125, 1.07, minimum, maximum, DIST, elimination_ratio=eliminated)
    assert average_premium(found[0], minimum, maximum, eliminated) == pytest.approx(1.07 * 0.84, rel=1e-12)


@pytest.mark.parametrize(
    "losses",
    [TABLE, {"dist": "pareto(shape=1.3, scale=9)"}, {"dist": "compound(poisson(mean=6), exponential(mean=900))"}],
)
def test_balance_holds_for_a_table_and_for_other_distributions(losses):
    plan = 0.62, 1.125, 1.07, 0.6, 1.2
    basic = x.retro_basic_premium(0.22, *plan, **losses)[0]
    assert x.retro_expected_premium(basic, *plan, **losses) == pytest.approx(1.07 * 0.84, rel=1e-12)


def test_the_balance_equations_in_closed_form():
    # An exponential's charge is exp(-r).
    converted = 1.125 * 0.62
    width, difference = 0.9 / (1.07 * converted), (0.84 - 0.6 / 1.07) / converted
    low = np.log(-np.expm1(-width) / difference)
    net_charge = converted * (np.exp(-low - width) - (np.exp(-low) + low - 1))
    found = x.retro_basic_premium(0.22, 0.62, 1.125, 1.07, 0.6, 1.5, "exponential(mean=7)")
    assert found == pytest.approx([0.22 - 0.125 * 0.62 + net_charge, net_charge, low, low + width])


def test_a_table_l_gives_the_same_plan_as_limited_losses_do():
    ratios = np.append(0, np.sort(SAMPLE)) * 0.8 / SAMPLE.mean()
    plan = 0.22, 0.62, 1.125, 1.07, 0.6, 1.4
    by_table = x.retro_basic_premium(*plan, None, ratios, x.retro_table_l(ratios, DIST, 0.2)[:, 0])
    assert by_table[:2] == pytest.approx(x.retro_basic_premium(*plan, DIST, elimination_ratio=0.2)[:2])


@pytest.mark.parametrize("minimum", [0, 0.3, 0.7])
def test_a_table_need_not_start_at_an_entry_ratio_of_zero(minimum):
    ratios = np.sort(SAMPLE)[5:] / SAMPLE.mean()
    basic = x.retro_basic_premium(0.22, 0.62, 1.125, 1.07, minimum, 1.1, None, ratios, x.retro_charge(ratios, DIST))[0]
    assert average_premium(basic, minimum, 1.1) == pytest.approx(1.07 * 0.84, rel=1e-12)


def test_gillam_example_1():
    # A maximum of 1.48 falls on the row that the paper reads for 1.5.
    assert x.retro_expected_premium(0.28, 1.2, 1, 1, 1, [1.48, 1.5], **TABLE) == pytest.approx([1.336, 1.344])
    assert x.retro_maximum_premium(1.48, 0.28, 1.2, 1, 1, 1, **TABLE) == pytest.approx(1.96)


def test_the_maximum_gives_the_premium_asked_for():
    maximum = x.retro_maximum_premium(0.9, 0.3, 0.62, 1.125, 1.07, 0.5, DIST, elimination_ratio=0.1)
    assert average_premium(0.3, 0.5, maximum, 0.1) == pytest.approx(0.9, rel=1e-12)


@pytest.mark.parametrize(
    ("function", "arguments", "error", "reason"),
    [
        (x.retro_expected_premium, (0.3, 0.6, 1, 1, 0.5, 1.5), "#VALUE!", "either dist"),
        (x.retro_expected_premium, (0.3, 0.6, 1, 1, 0.5, 1.5, DIST, [0, 1], [1, 0]), "#VALUE!", "either dist"),
        (x.retro_expected_premium, (0.3, 0.6, 1, 1, 1.5, 0.5, DIST), "#NUM!", "not be above"),
        (x.retro_expected_premium, (0.3, 0.6, 1, 1, 0.5, 1.5, None, [0, 1], [1, 0.2]), "#NUM!", "Extend"),
        (x.retro_basic_premium, (0.2, 0.6, 1, 1, 0.9, 1.5, DIST), "#NUM!", "guaranteed cost premium is 0.8"),
        (x.retro_basic_premium, (0.2, 0.6, 1, 1, 0.7, 1.5, None, [0, 1], [1, 0.2]), "#NUM!", "extend"),
        (x.retro_basic_premium, (0.25, 0.5, 1, 1, 0.625, 0.875, "table(0: 0.5, 2: 0.5)"), "#NUM!", "More than one"),
        (x.retro_expected_premium, (0.3, 0.6, 1, 0.03, 0.5, 1.5, DIST), "#NUM!", "tax_multiplier is 0.03"),
        (x.retro_maximum_premium, (2, 0.3, 0.6, 1, 1, 0, DIST), "#NUM!", "below 0.9"),
    ],
)
def test_refusals(function, arguments, error, reason):
    with refused(error, reason):
        function(*arguments)
