import numpy as np
import pytest

from tests.support import refused
from xlcasact import tri_translation

_ = None
PAID, OUTSTANDING = [[0, 10, 60], [5, 25, _], [8, _, _]], [[40, 40, 0], [30, 20, _], [50, _, _]]
CLOSING, AVERAGE = [0.5, 0.25, 0.4, 9], [0.75, 0.375, 0.3, 9]


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("booked", [[20, 3.75 + 10, 3.75 + 15], [1.875 + 7.5, 1.875 + 6 + 8, _], [2.4 + 20, _, _]]),
        ("restated", [[16, 20, 24], [14, 18, _], [23.2, _, _]]),
        ("origin", [[30, 37.5, 45], [13.125, 16.875, _], [17.4, _, _]]),
    ],
)
def test_each_method(method, expected):
    found = tri_translation(PAID, CLOSING, AVERAGE, OUTSTANDING, method)
    assert found == pytest.approx(np.array(expected, dtype=float), nan_ok=True)


def test_without_reserves_it_is_the_paid_triangle():
    assert tri_translation(PAID, CLOSING, AVERAGE)[0] == pytest.approx([0, 3.75, 18.75])


def test_a_hole_can_be_restated_but_not_booked():
    paid = [[5, _, 60], [5, 25, _]]
    assert tri_translation(paid, CLOSING, AVERAGE, method="restated")[0, 2] == pytest.approx(24)
    with refused("#NUM!", "blank in row 1, column 2"):
        tri_translation(paid, CLOSING, AVERAGE)


def test_a_missing_rate_is_refused():
    with refused("#NUM!", "average_rates needs a rate above 0 at position 3"):
        tri_translation(PAID, CLOSING[:2], AVERAGE[:2])


def test_a_reserve_needs_its_payment():
    with refused("#NUM!", "row 2, column 2"):
        tri_translation([[1, 2], [1, _]], CLOSING, AVERAGE, [[1, 2], [1, 3]])
