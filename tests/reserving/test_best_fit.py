import numpy as np
import pytest
from scipy import stats

from tests.support import refused
from xlcasact import reserve_best_fit

# Clarke (1986), Section 4: development year 3.
RATIOS = [0.531, 0.658, 0.503, 0.436, 0.462, 0.735, 0.404, 0.391]
ULTIMATES = [0.91, 0.921, 0.757, 0.702, 0.7, 1.038, 0.696, 0.722]
_ = None


def test_clarkes_1983_account():
    *found, t_value, freedom = reserve_best_fit([*RATIOS, 0.407, 0.3957], [*ULTIMATES, _, _])[-1]
    assert found == pytest.approx([0.6865, 0.1086, 0.0875, 1.002, 0.29], abs=0.001)
    line = stats.linregress(RATIOS, ULTIMATES)
    assert (t_value, freedom) == pytest.approx((line.slope / line.stderr, 6))


def test_the_interval_agrees_with_the_matrix_formula():
    design, new = np.vander(RATIOS, 2), np.vander([0.1, 0.9], 2)
    line, (squares,), *_rest = np.linalg.lstsq(design, ULTIMATES)
    variance = squares / 6 * (1 + np.diag(new @ np.linalg.inv(design.T @ design) @ new.T))
    expected = np.column_stack([new @ line, stats.t.ppf(0.995, 6) * np.sqrt(variance)])
    assert reserve_best_fit([*RATIOS, 0.1, 0.9], [*ULTIMATES, _, _], 0.99)[-2:, :2] == pytest.approx(expected)


def test_each_origin_is_read_at_its_own_age():
    triangle = [[_, 0.5, 0.6], [0.1, 0.7, 0.8], [0.2, 0.9, _], [0.4, 1.3, _], [0.3, _, _]]
    found = reserve_best_fit(triangle, [0.6, 0.8, 1.0, 1.4, _])
    assert np.isnan(found[:2]).all()
    assert found[2] == pytest.approx([1.0, 0, 0, 1, 0.1, np.nan, 2], nan_ok=True)
    assert found[4] == pytest.approx([1.2, 0, 0, 2, 0.6, np.nan, 1], nan_ok=True)


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (([1, 2, 3], [1, 2, _]), "No origin has a line"),
        (([0.1] * 3, [1, 2, 3]), "No origin has a line"),
        ((RATIOS, ULTIMATES, 1), "confidence is 1"),
    ],
)
def test_refusals(arguments, reason):
    with refused("#NUM!", reason):
        reserve_best_fit(*arguments)
