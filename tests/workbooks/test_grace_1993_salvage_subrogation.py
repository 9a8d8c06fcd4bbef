import numpy as np
import pytest

from tests.workbooks.support import overall_check, refreshed

NAME = "1993-grace-salvage-subrogation"


def steady_book(size, years):
    """Every year follows one pattern and recovers 5% of its gross ultimate, so each method must find the truth."""

    def ultimates(count):
        return 1000 * 1.1 ** np.arange(count)

    def gross(age):
        return 1 - 0.7**age

    def recovered(age):
        return 0.05 * (1 - 0.8**age)

    def net(age):
        return gross(age) - recovered(age)

    def triangle(pattern):
        return [ultimate * pattern(np.arange(1, size - n + 1)) for n, ultimate in enumerate(ultimates(size))]

    ages = np.arange(years, 0, -1)
    inputs = {
        "gross_paid_triangle": triangle(gross),
        "recovery_triangle": triangle(recovered),
        "gross_tail": 1 / gross(size),
        "recovery_tail": 0.05 / recovered(size),
        "net_tail": 0.95 / net(size),
        "statement_ultimate_losses": ultimates(years),
        "unreported_decimals": None,
    }
    for name, pattern in (("recoveries", recovered), ("net_paid", net)):
        inputs[f"{name}_previous"] = (ultimates(years) * pattern(ages - 1))[:-1]
        inputs[f"{name}_latest"] = ultimates(years) * pattern(ages)
        inputs[f"{name}_oldest_year"] = 900 * pattern(years)
        inputs[f"{name}_prior_years"] = 900 * (pattern(np.inf) - pattern(years))
    return inputs


STEADY = {"three years": steady_book(3, 3), "the room full": steady_book(15, 30)}
LATE = {"recoveries_previous": [40, 0], "recoveries_latest": [50, 44, 0], "recoveries_prior_years": 0}
SCENARIOS = STEADY | {"no recoveries in a first year": STEADY["three years"] | LATE}


@pytest.mark.parametrize("label", STEADY)
def test_every_method_finds_a_steady_books_recoveries(label):
    inputs = SCENARIOS[label]
    results = refreshed(NAME, inputs)
    exhibits = {len(inputs["recovery_triangle"]): ["2", "3", "4_gross", "4_net"]}.items()
    for years, names in [*exhibits, (len(inputs["recoveries_latest"]), ["5", "6", "7"])]:
        reserves = 50 * 1.1 ** np.arange(years) * 0.8 ** np.arange(years, 0, -1)
        for name in names:
            assert results[f"exhibit_{name}_reserve"] == pytest.approx(reserves), name
    assert results["exhibit_4_gross_indicated_ratio"] == pytest.approx([0.05] * (len(inputs["recovery_triangle"]) + 1))


def test_method_3_serves_a_year_that_two_valuations_give_no_factor():
    results = refreshed(NAME, SCENARIOS["no recoveries in a first year"])
    assert results["exhibit_7_reserve"] == pytest.approx(np.array([0, 220, 1210]) * 94 / (1000 + 880))
    assert results["compared_reserve_5_total"] == "XX"


def test_a_selection_reaches_the_reserves():
    results = refreshed(NAME, {"recovery_selection": [4, 2]})
    assert results["exhibit_2_reserve"] == pytest.approx([0, 0, 0, 100, 0])
    assert results["exhibit_4_unreported"] == pytest.approx([0, 0, 0, 1 / 2, 7 / 8])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"recovery_triangle": [[None, 100]] * 5}, "blank in the other"),
        ({"recoveries_previous": [9, 0, *[9] * 7]}, "no factor reaches"),
        ({"net_paid_previous": [1] * 8}, "needs its previous amounts"),
        ({"net_selection": [None] * 4 + [1.1]}, "past the triangles"),
    ],
)
def test_mistakes_fail_the_check(change, message):
    assert message in overall_check(NAME, change)
