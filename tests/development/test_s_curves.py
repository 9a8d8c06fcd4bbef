import numpy as np
import pytest

from tests.support import case, case_inputs, refused
from xlcasact import dev_s_curve, dev_s_curve_fit

NAME = "1997-ollodart-s-curves"
ASBESTOS = (np.arange(1978, 1996), case_inputs(NAME)["asbestos_paid"], 1979, 3 / 7)
POLLUTION = (np.arange(1983, 1996), case_inputs(NAME)["pollution_paid"], 1984, 3 / 5)


def rise(years, first_year, power, inflection):
    ends = [year - inflection for year in (years, first_year - 1)]
    end, start = (np.copysign(np.abs(distance) ** power, distance) for distance in ends)
    return end - start


def test_exhibit_ii_is_the_minimum_within_its_range():
    inflection, scale, *_ = dev_s_curve_fit(*POLLUTION, 1994, 1994.3)
    figure = case(NAME)["figures"]["pollution_power_cumulative"]
    printed = figure["printed"]
    for misprint in figure["misprints"]:
        printed[misprint["at"][0]] = misprint["correct"]
    assert dev_s_curve(np.arange(1973, 2028), 1984, 0.6, inflection, scale) == pytest.approx(printed, abs=3)


@pytest.mark.parametrize("data", [ASBESTOS, POLLUTION, (*ASBESTOS[:3], 1 / 7), (*POLLUTION[:3], 1 / 3)])
def test_no_inflection_on_a_fine_grid_does_better(data):
    years, paid, first_year, power = data
    grid = np.arange(first_year + 4, 2010, 0.001)
    curves = rise(years[1:], first_year, power, grid[:, None])
    errors = np.sum(np.square(paid[1:])) - (curves @ paid[1:]) ** 2 / (curves**2).sum(axis=1)
    inflection, _, _, error = dev_s_curve_fit(*data)
    assert inflection == pytest.approx(grid[errors.argmin()], abs=0.002)
    assert 0.98 * errors.min() < error <= errors.min()


@pytest.mark.parametrize(("inflection", "scale", "power"), [(2011.37, 4e-3, 0.2), (2023.5, 7e10, 0.6), (2012, 9, 0.5)])
def test_exact_data_give_back_their_curve(inflection, scale, power):
    years = np.arange(2001, 2021)
    found = dev_s_curve_fit(years, scale * rise(years, 2001, power, inflection), 2001, power)
    assert found[0] == pytest.approx(inflection, abs=1e-7)
    assert found[1:3] == pytest.approx([scale, scale * (inflection - 2000) ** power], rel=1e-7)


def test_a_bound_holds_the_inflection():
    assert dev_s_curve_fit(*POLLUTION, 1988, 1990)[0] == 1990


def test_a_straight_line_has_no_inflection():
    with refused("#NUM!", "did not converge"):
        dev_s_curve_fit(np.arange(1, 11), np.arange(1, 11), 1, 0.3)


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ((*POLLUTION[:3], 1), "power is 1"),
        ((*POLLUTION[:2], 1994, 0.5), "needs 3 years"),
        ((*POLLUTION, 1995, 1990), "must not be before"),
        (([1, 2, 3], [1, -5, -9], 1, 0.5, 1, 3), "must rise above 0"),
    ],
)
def test_refusals(arguments, reason):
    with refused("#NUM!", reason):
        dev_s_curve_fit(*arguments)
