import numpy as np
import pytest

from tests.support import case, case_inputs, refused
from xlcasact import tri_separation, tri_separation_fitted

NAME = "1997-taylor-mortgage-insurance"
_ = None


def test_taylors_section_2():
    inputs, figures = case_inputs(NAME), case(NAME)["figures"]
    counts, loans = np.array(inputs["claim_counts"], dtype=float), np.array(inputs["loans_advanced"]) / 1e4
    counts[np.add.outer(range(11), range(11)) == 4] *= 12 / 7
    shares, index = tri_separation(counts, loans).T
    assert shares[:11] == pytest.approx(figures["separation_development"]["printed"], abs=0.005)
    assert index[4:11] == pytest.approx(figures["separation_index"]["printed"], abs=0.5)
    assert np.isnan([*shares[11:], *index[:4], *index[11:]]).all()
    printed = np.array(figures["separation_fitted"]["printed"], dtype=float)
    assert tri_separation_fitted(counts, loans) / loans[:, None] == pytest.approx(printed, abs=0.5, nan_ok=True)


def test_a_full_triangle_with_recoveries_agrees_with_the_recursion_from_the_last_diagonal():
    size = 40
    cells = np.random.default_rng(2).gamma(5, 1e6, (size, size)) * np.append(0.85 ** np.arange(size - 3), [-0.01] * 3)
    diagonal = np.add.outer(range(size), range(size))
    cells[diagonal >= size] = np.nan
    shares, index = np.zeros(size), np.zeros(size)
    for k in reversed(range(size)):
        index[k] = cells[diagonal == k].sum() / (1 - shares.sum())
        shares[k] = np.nansum(cells[:, k]) / index.sum()
    assert tri_separation(cells)[:size] == pytest.approx(np.column_stack([shares, index]), rel=1e-9)


def test_a_hole_is_filled_and_the_future_follows_the_trend():
    exposure = np.array([1, 2, 3, 4])
    square = exposure[:, None] * np.array([0.5, 0.3, 0.2]) * 100 * 1.1 ** np.add.outer(range(4), range(3))
    known = np.where(np.add.outer(range(4), range(3)) < 4, square, np.nan)
    known[1, 1] = np.nan
    assert tri_separation_fitted(known, exposure, 0.1) == pytest.approx(square)


def test_spare_rows_and_columns_stay_blank():
    found = tri_separation_fitted([[6, 8, _], [12, _, _], [_, _, _]], trend=0)
    assert found == pytest.approx(np.array([[6, 8, _], [12, 8, _], [_, _, _]], dtype=float), nan_ok=True)


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (([[5, 3, 1]],), "do not fix"),
        (([[5, 0], [0, _]],), "do not fix"),
        (([[5, _, 1], [4, _, _], [3, _, _]],), "empty column before column 3"),
        (([[0, 0], [0, _]],), "add to 0"),
        (([[5, 3], [4, _]], [1, _]), "in row 2"),
        (([[5, 3], [0, _]],), "did not converge"),
    ],
)
def test_refusals(arguments, reason):
    with refused("#NUM!", reason):
        tri_separation(*arguments)


def test_selected_factors_and_a_tail():
    """The increments are 100 x (0.5, 0.3, 0.2) x 1.1^diagonal."""
    increments = [[50, 33, 24.2], [55, 36.3, _], [60.5, _, _]]
    shares, index = tri_separation(increments, factors=[2, _], tail=1.25).T
    assert shares[:3] == pytest.approx([0.32, 0.32, 0.16])
    assert index[:3] == pytest.approx([50 / 0.32, 88 / 0.64, 121 / 0.8])
    fitted = tri_separation_fitted(increments, trend=0.1, tail=1.25)
    assert fitted[2] == pytest.approx(121 * np.array([0.5, 0.3, 0.2, 0.25]) * 1.1 ** np.arange(4))
