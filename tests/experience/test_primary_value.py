import numpy as np
import pytest

import xlcasact as x
from tests.support import case, case_inputs, refused

PAPER = "1961-bailey-experience-rating"


def test_bailey_tables():
    inputs, figures = case_inputs(PAPER), case(PAPER)["figures"]
    severity = np.column_stack([inputs["loss_size_grid"], -np.diff(inputs["claim_survival"], append=0)])
    values = [x.xmod_primary_value(inputs["sample_loss_sizes"], n, severity) for n in inputs["expected_claims"]]
    assert np.transpose(values) == pytest.approx(np.array(figures["primary_loss"]["printed"]), abs=0.5)
    limit, average, _ = x.xmod_primary_limit(inputs["expected_claims"], severity).T
    assert average == pytest.approx(figures["primary_loss_average"]["printed"], abs=0.05)
    assert limit == pytest.approx(figures["equal_average_limit"]["printed"], abs=0.5, rel=0.003)


@pytest.mark.parametrize("mean", [1e-3, 5000, 1e9])
@pytest.mark.parametrize("claims", [0.01, 30, 1e6])
def test_exponential_claims_in_closed_form(mean, claims):
    severity, multiples, odds = f"exponential(mean={mean})", np.array([3, 0, 0.1, 3, 20, 1e6]), claims / 2
    values = mean * (np.log1p(odds) - np.log1p(odds * np.exp(-multiples)))
    assert x.xmod_primary_value(mean * multiples, claims, severity, 2) == pytest.approx(values, rel=1e-9)
    excess = np.log1p(odds) / odds
    expected = [-mean * np.log(excess), mean * (1 - excess), 1 - excess]
    assert x.xmod_primary_limit(claims, severity, 2) == pytest.approx(expected, rel=1e-9)


def test_pareto_claims_in_closed_form():
    # With S = 1 / u^2 and 9 claims, Z = 9 / (9 + u^2), where u = 1 + t / 1000.
    severity, losses = "pareto(shape=2, scale=1000)", np.array([500, 1e5, 1e15])
    values = 3000 * (np.arctan((1 + losses / 1000) / 3) - np.arctan(1 / 3))
    assert x.xmod_primary_value(losses, 9, severity) == pytest.approx(values, rel=1e-10)
    average = 1000 - values[-1] / 9
    assert x.xmod_primary_limit(9, severity)[:2] == pytest.approx([1000 * average / (1000 - average), average])


def test_refusals():
    with refused("#NUM!", "nothing is known beyond 200"):
        x.xmod_primary_value(500, 10, [[100, 0.5], [200, 0.3]])
    with refused("#NUM!", "infinite"):
        x.xmod_primary_limit(10, "pareto(shape=0.9, scale=1000)")
    with refused("#NUM!", "count in full"):
        x.xmod_primary_limit(1e30, "exponential(mean=1)")
    with refused("#NUM!", "severity can be negative"):
        x.xmod_primary_value(1, 10, "normal(mean=1, sd=1)")
