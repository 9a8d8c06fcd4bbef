import numpy as np
import pytest

import xlcasact as x
from tests.credibility.reference import holdout_errors
from tests.support import refused

FORMULAS = [
    ({}, lambda e, f: np.minimum(1, np.sqrt(e / f))),
    ({"power": 2 / 3}, lambda e, f: np.minimum(1, (e / f) ** (2 / 3))),
    ({"method": "buhlmann"}, lambda e, k: e / (e + k)),
    (
        {"method": "buhlmann", "heterogeneity": 25, "parameter_uncertainty": 1.25},
        lambda e, k: (e + 25) / (1.25 * e + k + 25),
    ),
]


def invented_classes(seed, count=25):
    generator = np.random.default_rng(seed)
    volume, truth = generator.lognormal(5, 1.5, count), generator.normal(1, 0.3, count)
    observed, later = truth + generator.normal(size=(2, count)) * 4 / np.sqrt(volume)
    return volume, observed, later


@pytest.mark.parametrize(("options", "formula"), FORMULAS)
def test_the_error_is_the_weighted_mean_square(options, formula):
    volume, observed, later = invented_classes(0)
    trials = np.array([10, 300, 1e5])
    expected = holdout_errors(formula(volume, trials[:, None]), observed, 1, later, volume)
    assert x.cred_holdout_error(trials, volume, observed, 1, later, volume, **options) == pytest.approx(expected)


@pytest.mark.parametrize(("options", "formula"), FORMULAS)
@pytest.mark.parametrize("seed", range(4))
def test_no_constant_on_a_fine_grid_does_better(options, formula, seed):
    volume, observed, later = invented_classes(seed)
    constant, error = x.cred_holdout_constant(volume, observed, 1, later, volume, **options)
    errors = holdout_errors(formula(volume, np.geomspace(1e-3, 1e9, 10_000)[:, None]), observed, 1, later, volume)
    assert error <= errors.min() * (1 + 1e-12)
    assert error == pytest.approx(holdout_errors(formula(volume, constant), observed, 1, later, volume))


@pytest.mark.parametrize("scale", [1e-6, 1, 1e9])
@pytest.mark.parametrize(("options", "formula"), FORMULAS[:3])
def test_it_recovers_the_constant_that_made_the_later_period(options, formula, scale):
    volume, observed, _ = invented_classes(9)
    later = 1 + formula(volume, 700) * (observed - 1)
    found = x.cred_holdout_constant(volume * scale, observed, 1, later, **options)
    assert found[0] == pytest.approx(700 * scale, rel=1e-11)


def test_experience_that_repeats_itself_gets_full_credibility():
    classes = [0, 40, 90], [1, 0.5, 2], 1, [1, 0.5, 2]
    assert list(x.cred_holdout_constant(*classes)) == [40, 0]
    assert list(x.cred_holdout_constant(*classes, method="buhlmann")) == [0, 0]


@pytest.mark.parametrize("method", ["classical", "buhlmann"])
def test_experience_that_misleads_has_no_constant_and_the_complements_error(method):
    found = x.cred_holdout_constant([40, 90], [0.5, 2], 1, [1.2, 0.9], method=method)
    assert found == pytest.approx([np.nan, (0.2**2 + 0.1**2) / 2], nan_ok=True)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"parameter_uncertainty": 1.2}, "parameter_uncertainty belong"),
        ({"method": "buhlmann", "power": 1}, "power belongs"),
    ],
)
def test_refusals(options, reason):
    with refused("#NUM!", reason):
        x.cred_holdout_constant([40, 90], [0.5, 2], 1, [1.2, 0.9], **options)
