from datetime import date, timedelta

import numpy as np
import pytest
from numpy.testing import assert_allclose

import xlcasact as xl
from tests.support import refused

_ = np.nan
ORIGINS = ["2022-12-31", "2022-01-01", "2022-01-01", "2024-03-01", "2024-03-01"]
PAID_ON = ["2023-01-01", "2022-12-31", "2024-12-31", "2024-03-01", "2025-01-01"]
AMOUNTS = [50, 100, -20, 7, 1000]


def test_years_with_an_empty_origin_and_a_late_transaction():
    triangle = xl.tri_from_records(ORIGINS, PAID_ON, AMOUNTS, "2024-12-31")
    assert_allclose(triangle, [[100, 150, 130], [0, 0, _], [7, _, _]])


def test_a_mid_year_valuation_moves_every_diagonal():
    triangle = xl.tri_from_records(ORIGINS, PAID_ON, AMOUNTS, "2024-06-30", size=4)
    assert_allclose(triangle, [[0, 150, 150, _], [0, 0, _, _], [7, _, _, _], [_, _, _, _]])


def test_a_start_makes_fiscal_years_and_leaves_out_earlier_origins():
    triangle = xl.tri_from_records(ORIGINS, PAID_ON, AMOUNTS, "2024-06-30", start="2022-07-01")
    assert_allclose(triangle, [[50, 50], [7, _]])


@pytest.mark.parametrize(("period", "months"), [("year", 12), ("quarter", 3), ("month", 1)])
def test_each_cell_is_the_sum_of_its_records(period, months):
    random = np.random.default_rng(5)
    origins = [date(2023, 1, 1) + timedelta(int(days)) for days in [0, *random.integers(731, size=99)]]
    paid_on = [origin + timedelta(int(random.integers(400))) for origin in origins]
    amounts = random.normal(100, 100, size=100)

    def index(day):
        return (12 * (day.year - 2023) + day.month - 1) // months

    size = 24 // months
    expected = np.full((size, size), _)
    for row in range(size):
        for age in range(size - row):
            records = zip(origins, paid_on, amounts, strict=True)
            expected[row, age] = sum(a for o, p, a in records if index(o) == row and index(p) <= row + age)
    assert_allclose(xl.tri_from_records(origins, paid_on, amounts, date(2024, 12, 31), period), expected)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"as_of": "2024-12-30"}, "last day of a month"),
        ({"as_of": "2021-12-31"}, "before the first origin"),
        ({"start": "2022-01-02"}, "first day of a month"),
        ({"size": 2}, "need 3 to"),
        ({"as_of": "2200-12-31", "period": "month"}, "the most is 1000"),
        ({"transaction_dates": [*PAID_ON[:3], "2024-02-29", PAID_ON[4]]}, "in record 4"),
    ],
)
def test_refusals(options, reason):
    given = {"origin_dates": ORIGINS, "transaction_dates": PAID_ON, "amounts": AMOUNTS, "as_of": "2024-12-31"}
    with refused("#NUM!", reason):
        xl.tri_from_records(**given | options)


def test_years_are_not_taken_for_dates():
    with refused("#NUM!", "not a year"):
        xl.tri_from_records([2022, 2022, 2022, 2024, 2024], PAID_ON, AMOUNTS, "2024-12-31", "year", "2022-01-01")
