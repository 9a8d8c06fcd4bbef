import numpy as np
import pytest
from scipy import integrate, stats

from tests.workbooks.support import overall_check, refreshed

NAME = "1986-powell-treaty-accounting"


def year(claims, recoveries, quarters, cap, reinstatements):
    random = np.random.default_rng(claims)
    return {
        "quota_share": 0.35,
        "excess_layer": [300_000, 50_000],
        "policy_premium": 8e6,
        "gross_loss": random.lognormal(12, 1, claims).round(),
        "cumulative_written_premium": [4000, 4500, 6000, 13_000][:quarters],
        "slide_terms": [0.25, 0.6, 0.2, 0.2, 0.4],
        "slide_gross_losses": [1e6, 11e6, 14e6, 30e6][:quarters],
        "retro_claims": np.column_stack([random.lognormal(12.5, 0.5, claims).round(), np.full(claims, np.nan)]),
        "retro_loss_cap": cap,
        "retro_subject_premium": claims * 4e6,
        "loss_factor": 1.25,
        "reinstatement_loss": np.linspace(6e5, 1e6, recoveries),
        "months_elapsed": np.linspace(1, 11, recoveries),
        "reinstatements": reinstatements,
        "claim_count": 2,
        "severity": "table(0: 0.25, 750000: 0.75)",
        "layer_deductible": 200_000,
        "layer_reinstatements": reinstatements,
    }


SCENARIOS = {"a few losses": year(3, 2, 1, None, None), "the room full": year(500, 20, 4, 120_000, 2)}


@pytest.mark.parametrize("label", SCENARIOS)
def test_every_clause_follows_its_terms(label):
    inputs = SCENARIOS[label]
    results = refreshed(NAME, inputs)

    gross = inputs["gross_loss"]
    behind, ahead = (np.clip(subject - 50_000, 0, 300_000).sum() for subject in (0.65 * gross, gross))
    assert results["excess_loss"] == pytest.approx([behind, ahead])
    assert results["retained_loss"] == pytest.approx([0.65 * gross.sum() - behind, 0.65 * (gross.sum() - ahead)])
    assert results["share_premium"] == pytest.approx([0.35 * 8e6, 0.35 * 0.9 * 8e6])

    quarters = len(inputs["cumulative_written_premium"])
    assert results["recorded_premium"] == pytest.approx([400, 500, 750, 1300][:quarters])
    assert results["final_commission_rate"] == pytest.approx([0.36, 0.26, 0.23, 0.2][:quarters])

    rated = np.clip(inputs["retro_claims"][:, 0] - 100_000, 0, inputs["retro_loss_cap"] or 400_000).sum()
    rate = np.clip(1.25 * rated / inputs["retro_subject_premium"] + 0.02, 0.03, 0.09)
    assert results["retro_final_rate"] == pytest.approx([rate, 0.03])

    restorable = inputs["reinstatements"] or np.inf
    restored = np.diff(np.minimum(np.cumsum(inputs["reinstatement_loss"]) / 1e6, restorable), prepend=0)
    assert results["by_both"] == pytest.approx(restored * (1 - inputs["months_elapsed"] / 12))

    hits = np.arange(40)
    chances, limits = stats.poisson.pmf(hits, 1.5), np.clip(hits - 0.4, 0, restorable + 1)
    pure = 500_000 * (chances @ limits) / (1 + chances @ np.minimum(limits, inputs["reinstatements"] or 0))
    assert results["layer_premium"] == pytest.approx(pure / 0.75)
    swings = 1.25 * hits * (inputs["retro_loss_cap"] or 400_000) / inputs["retro_subject_premium"] + 0.02
    assert results["expected_swing"] == pytest.approx(chances @ np.clip(swings, 0.03, 0.09))
    ratio = stats.lognorm(np.sqrt(np.log(1.0225)), scale=0.62 / np.sqrt(1.0225))
    assert results["expected_commission"] == pytest.approx(0.37 - 0.2 * integrate.quad(ratio.sf, 0, 0.85)[0])


def test_a_provisional_commission_outside_its_bounds_fails_the_check():
    assert "provisional commission" in overall_check(NAME, {"slide_terms": [0.4, 0.65, 0.5, 0.25, 0.35]})


def test_a_minimum_below_the_deposit_allows_a_refund():
    results = refreshed(NAME, {"annual_minimum": 880, "cumulative_written_premium": [2000, 5000, 7000, 8000]})
    assert results["table_1_accrued_premium"] == pytest.approx([-30, 0, -50, -120])


def test_limited_reinstatements_need_the_losses_in_order():
    losses = {"reinstatement_loss": [9e5, 8e5], "months_elapsed": [9, 2], "reinstatements": 1}
    assert "order of time" in overall_check(NAME, losses)
