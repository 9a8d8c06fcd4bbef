import numpy as np
import pytest
from scipy import stats

from tests.workbooks.support import refreshed

NAME = "1986-wiser-mixing-reinsurance"
RISKS = {
    "direct_premium": [90_000, 250_000],
    "policy_limit": [600_000, 3_000_000],
    "underlying_retention": [5000, 25_000],
    "expected_loss_ratio": [0.7, 0.55],
    "severity_family": ["gamma", "gamma"],
    "severity_mean": [40_000, 90_000],
    "severity_cv": [2, 3],
    "excess_retention": [60_000, 100_000],
    "excess_limit": [100_000, 400_000],
    "excess_rate": [0.2, 0.25],
    "excess_commission": [0.1, 0.05],
    "policy_count": 20,
}


def grids(rows):
    return {
        "shares_ceded_grid": np.linspace(0.05, 0.95, rows),
        "multiples_of_mean": np.linspace(0.8, 1.9, rows),
        "simple_claims": np.column_stack([np.linspace(20_000, 200_000, rows), np.full(rows, 1 / rows)]),
    }


SCENARIOS = {
    "treaty limits that bind": RISKS | grids(2) | {"share_ceded": [0.25, 0.6]},
    "the room full, the treaty out of reach": RISKS | grids(15) | {"share_ceded": [0.95, 0]},
}


def claims(risk):
    """The policy's claim on a grid of 20: amounts and probabilities."""
    cv, retention, limit = (RISKS[name][risk] for name in ("severity_cv", "underlying_retention", "policy_limit"))
    ground_up = stats.gamma(cv**-2, scale=RISKS["severity_mean"][risk] * cv**2)
    amounts = np.arange(0, limit + 1, 20)
    above = ground_up.sf(retention + amounts[:-1] + 10) / ground_up.sf(retention)
    return amounts, -np.diff(above, prepend=1, append=0)


def net_of(amounts, risk, share):
    kept = (1 - share) * amounts
    return kept - np.clip(kept - RISKS["excess_retention"][risk], 0, RISKS["excess_limit"][risk])


@pytest.mark.parametrize("label", SCENARIOS)
def test_costs_and_tails_follow_the_risks(label):
    inputs = SCENARIOS[label]
    results = refreshed(NAME, inputs)
    for risk, share in enumerate(inputs["share_ceded"]):
        amounts, chances = claims(risk)
        count = RISKS["direct_premium"][risk] * RISKS["expected_loss_ratio"][risk] / (chances @ amounts)
        unmixed, mixed = (count * chances @ ((1 - s) * amounts - net_of(amounts, risk, s)) for s in (0, share))
        assert results[f"exhibit_{risk + 2}_mixing_cost"] == pytest.approx((1 - share) * unmixed - mixed, abs=0.02)

    amounts, chances = claims(0)
    count = 63_000 / (chances @ amounts)
    shares = inputs["shares_ceded_grid"]
    losses = np.array([count * chances @ net_of(amounts, 0, share) for share in shares]) / 90_000
    expenses = 0.25 - 0.25 * shares - 0.1 * 0.2 * (1 - shares)
    assert results["net_combined_ratio"] == pytest.approx((losses + expenses) / (0.8 * (1 - shares)), rel=1e-6)

    net = net_of(amounts, 0, inputs["share_ceded"][0])
    mean = 20 * count * chances @ net
    step = mean / 30_000
    grid = np.bincount(np.rint(net / step).astype(int), chances, 2**18)
    beyond = 1 - np.cumsum(np.fft.irfft(np.exp(20 * count * (np.fft.rfft(grid) - 1))))
    expected = np.interp(inputs["multiples_of_mean"] * mean, step * (np.arange(2**18) + 0.5), beyond)
    assert results["tail_2"] == pytest.approx(expected, abs=1e-4)

    sizes = inputs["simple_claims"][:, 0]
    premium_kept = 0.5 * np.minimum(sizes, 40_000).mean() / 0.8
    assert results["simple_net_ratio"] == pytest.approx(np.minimum(sizes / 2, 40_000).mean() / premium_kept)
