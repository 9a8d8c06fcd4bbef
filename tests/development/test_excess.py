import math

import numpy as np
import pytest

from tests.support import case, case_inputs, refused
from xlcasact import dev_excess_factor, dev_excess_fit, dev_layer_factor

NAME = "1986-pinto-excess-loss-development"
INPUTS, FIGURES = case_inputs(NAME), case(NAME)["figures"]
RETENTIONS = np.array(INPUTS["retentions"])
OLT = [1.36556, *INPUTS["parameter_overrides"][0][1:], 10000]
OLT_LAYERS = (RETENTIONS[2:], [0.484, 0.372, 0.24, 0.144, 0.076], [3.15, 3.668, 4.485, 5.223, 6.081])


def model_factors(retentions, intervals):
    """Factors that follow the model exactly, with the parameters 1.5, 0.03, 1.2, -2, 4, -2.5."""
    a, b, total = [1.5], [0.03], 0.03
    for n in range(2, intervals + 1):
        a.append(1 + 1.2 / n**2)
        b.append(total * 4 / n**2.5)
        total += b[-1]
    return np.array(a) * (np.array(retentions)[:, None] / min(retentions)) ** np.array(b)


def test_the_fit_to_the_authors_rounded_logarithms_gives_their_parameters():
    logs = np.round(np.cumsum(np.log(INPUTS["mc_actual_factors"][:5]), axis=1), 3)
    retentions = 10000 * np.exp(np.round(np.log(RETENTIONS[:5] / 10000), 3))
    found = dev_excess_fit(retentions, np.exp(np.diff(logs, prepend=0)))
    assert found[:2] == pytest.approx([1.64008, 0.02402], abs=5e-6)
    assert found[2:] == pytest.approx([1.408, -2.456, 4.657, -2.006, 10000], abs=7e-4)


def test_exact_factors_give_back_their_model_in_any_order_and_with_blanks():
    retentions = [2e6, 5e5, 1e6, 5e6]
    factors = np.pad(model_factors(retentions, 5), [(0, 0), (0, 2)], constant_values=np.nan)
    factors[3, 2] = np.nan
    found = dev_excess_fit(retentions, factors)
    assert found == pytest.approx([1.5, 0.03, 1.2, -2, 4, -2.5, 5e5])
    assert dev_excess_factor(7e5, found, 3, 9) == pytest.approx(model_factors([5e5, 7e5], 9)[1, 2:].prod())


def test_a_selected_pair_stands_in_for_a_fit_that_fails():
    factors = model_factors([1, 2, 4], 4)
    factors[:, 3] = factors[0, 3] / np.array([1, 1.01, 1.02])
    with refused("#NUM!", "fitted b goes from .* in interval 4"):
        dev_excess_fit([1, 2, 4], factors)
    found = dev_excess_fit([1, 2, 4], factors, [None, 0.05, None, None, 3, -2])
    assert found == pytest.approx([1.5, 0.05, 1.2, -2, 3, -2, 1], rel=1e-3)


def test_a_row_of_retentions_and_a_column_of_intervals_give_the_olt_table():
    found = dev_excess_factor([list(RETENTIONS)], OLT, [[1], [2], [28]])
    assert found == pytest.approx(np.array(FIGURES["olt_fitted_factors"]["printed"])[[0, 1, 27]], abs=1e-5)
    assert dev_excess_factor(RETENTIONS[2:], OLT, 1, 28) == pytest.approx(OLT_LAYERS[2], abs=5e-4)


def test_the_layers_of_section_v():
    found = dev_layer_factor([950000, 450000, 200000, 50000], 50000, *OLT_LAYERS)
    printed = FIGURES["olt_layer_factors"]
    assert found == pytest.approx(printed["printed"], abs=printed["tolerance"])


def test_a_layer_between_retentions():
    ratio, factor = math.sqrt(0.484 * 0.372), 3.15 * (3.668 / 3.15) ** math.log2(1.5)
    expected = (ratio - 0.24) / (ratio / factor - 0.24 / 4.485)
    assert dev_layer_factor(175000, 75000, *OLT_LAYERS) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("function", "arguments", "reason"),
    [
        (dev_excess_fit, ([1, 2], [[1.5, 1.2], [1.6, 1.3]]), "needs 3 or more"),
        (dev_excess_fit, ([1, 1], [[1.5, 1.2], [1.6, 1.3]]), "two retentions"),
        (dev_excess_fit, ([1, 2], [[1.5, 0], [1.6, 1.3]]), "factors holds 0"),
        (dev_excess_factor, (1e5, OLT[:6], 1), "has 6 numbers"),
        (dev_excess_factor, (1e5, OLT, 5, 4), "must not be before"),
        (dev_layer_factor, (1e6, 5e5, *OLT_LAYERS), "within the retentions"),
        (dev_layer_factor, (1, 1, [1, 2], [0.4, 0.5], [2, 3]), "must fall"),
        (dev_layer_factor, (1, 1, [1, 2], [0.5, 0.4], [3, 2]), "no reported losses"),
    ],
)
def test_refusals(function, arguments, reason):
    with refused("#NUM!", reason):
        function(*arguments)
