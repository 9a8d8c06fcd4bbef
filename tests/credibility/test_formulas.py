import numpy as np
import pytest

import xlcasact as x
from tests.support import case, case_inputs, refused


@pytest.mark.parametrize(
    ("arguments", "claims"),
    [
        ((0.9, 0.05), (1.6448536269514722 / 0.05) ** 2),
        ((0.95, 0.1, 2), (1.959963984540054 / 0.1) ** 2 * 5),
        ((0.95, 0.1, 2, 0), (1.959963984540054 / 0.1) ** 2 * 4),
        ((0.99, 0.025, 0, 1.5), (2.5758293035489004 / 0.025) ** 2 * 1.5),
    ],
)
def test_full_standard_from_normal_quantiles(arguments, claims):
    assert x.cred_full_standard(*arguments) == pytest.approx(claims, rel=1e-13)


def test_classical_meets_mahler_exhibit_3():
    name = "1989-mahler-practical-credibility"
    inputs, printed = case_inputs(name), case(name)["figures"]["serious_credibility"]["printed"]
    sizes = np.array(inputs["serious_expected_losses"])[:, None]
    found = x.cred_classical(sizes, inputs["full_credibility_standards"][:1], 2 / 3)
    assert found == pytest.approx(np.array(printed), abs=0.005)


def test_buhlmann_gives_the_four_curves_of_mahler_exhibit_5():
    sizes = np.array([0, 10, 100, 1e6])
    assert x.cred_buhlmann(sizes, 100) == pytest.approx(sizes / (sizes + 100))
    assert x.cred_buhlmann(sizes, 100, 25) == pytest.approx((sizes + 25) / (sizes + 125))
    assert x.cred_buhlmann(sizes, 100, parameter_uncertainty=1.25) == pytest.approx(sizes / (1.25 * sizes + 100))
    assert x.cred_buhlmann(sizes, 100, 25, 1.25) == pytest.approx((sizes + 25) / (1.25 * sizes + 125))


def test_no_volume_has_no_credibility_even_where_k_is_zero():
    assert list(x.cred_buhlmann([0, 3], 0)) == [0, 1]


def test_k_for_a_mix_of_types():
    assert x.cred_buhlmann_k([5, 10, 15, 20], [0, 50, 50, 0]) == pytest.approx([2, 12.5, 6.25, 12.5])
    assert x.cred_buhlmann_k([1, 5], [3, 1], [2, 10]) == pytest.approx([4 / 3, 2, 3, 4])


def test_a_type_with_a_blank_weight_is_left_out():
    assert x.cred_buhlmann_k([5, 10, 15], [None, 1, 1]) == pytest.approx([2, 12.5, 6.25, 12.5])


@pytest.mark.parametrize(
    ("function", "arguments", "reason"),
    [
        (x.cred_full_standard, (1, 0.05), "probability is 1"),
        (x.cred_buhlmann, (10, 5, 0, 0.9), "parameter_uncertainty is 0.9"),
        (x.cred_full_standard, (0.9, 5), "margin is 5"),
        (x.cred_buhlmann_k, ([0.1, 0.1, 7], [1, 2, 0]), "same mean"),
        (x.cred_buhlmann_k, ([1, 2], [0, 0]), "Every value in weights is 0"),
        (x.cred_buhlmann_k, ([-1, 2],), "Poisson mean"),
    ],
)
def test_refusals(function, arguments, reason):
    with refused("#NUM!", reason):
        function(*arguments)
