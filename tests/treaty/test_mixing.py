import math

import numpy as np
import pytest
from scipy import integrate, stats

import xlcasact as x
from tests.support import case, case_inputs, refused

WISER = "1986-wiser-mixing-reinsurance"
CASUALTY = "layer(lognormal(mean=30000, cv=5), limit=1000000, attachment=100000, conditional=true)"
PROPERTY = "layer(lognormal(mean=67500, cv=10), limit=20000000)"


@pytest.mark.parametrize(("exhibit", "severity", "share"), [(1, CASUALTY, 0), (2, CASUALTY, 0.5), (3, PROPERTY, 0.9)])
def test_wisers_exhibits(exhibit, severity, share):
    figures = case(WISER)["figures"]
    gross, *split = figures[f"exhibit_{exhibit}_amounts"]["printed"][3]
    claims, _, excess_claims, _ = figures[f"exhibit_{exhibit}_frequency"]["printed"]
    found = x.treaty_mixing(severity, share, 2_000_000, 250_000)
    assert gross * found[:3] == pytest.approx(split, abs=2)
    assert claims * found[3] == pytest.approx(excess_claims, abs=0.0005)


def test_a_large_share_puts_the_treaty_out_of_reach():
    found = x.treaty_mixing(CASUALTY, [0.75, 0.9, 1], 2_000_000, 250_000)
    assert found == pytest.approx(np.array([[0.75, 0, 0.25, 0], [0.9, 0, 0.1, 0], [1, 0, 0, 0]]))


def test_the_net_of_a_table_is_exact():
    net = x.treaty_net_severity([[10, 0.5], [90, 0.25], [100, 0.125], [300, 0.125]], 0.5, 60, 40)
    assert net == "table(5: 0.5, 40: 0.375, 90: 0.125)"


@pytest.mark.parametrize("share", [0, 0.37, 0.9, 1])
def test_the_net_of_a_curve_keeps_its_mean_and_variance(share):
    sigma = math.sqrt(math.log(101))
    gross = stats.lognorm(sigma, scale=67500 / math.sqrt(101))

    def moment(order):
        def integrand(log):
            kept = (1 - share) * min(math.exp(log), 2e7)
            return (kept - min(max(kept - 250_000, 0), 1e6)) ** order * stats.norm.pdf(log, mu, sigma)

        bends = [math.log(2e7), *(math.log(end / (1 - share)) for end in (250_000, 1_250_000) if share < 1)]
        return integrate.quad(integrand, -10, 30, points=bends)[0]

    mu = math.log(gross.median())
    net = x.treaty_net_severity(PROPERTY, share, 1e6, 250_000)
    assert x.dist_moment([1, 2], net) == pytest.approx([moment(1), moment(2)], rel=1e-7)


def test_the_net_table_gives_the_same_aggregate_as_the_exact_net():
    exact = x.dist_compound(70, x.dist_layer(CASUALTY, 250_000))
    tabled = x.dist_compound(70, x.treaty_net_severity(CASUALTY, 0, 2_000_000, 250_000))
    amounts = x.dist_mean(exact) * np.array(case_inputs(WISER)["multiples_of_mean"])
    assert x.dist_sf(amounts, tabled) == pytest.approx(x.dist_sf(amounts, exact), abs=1e-6)


@pytest.mark.parametrize("shape", [0.4, 3])
def test_under_an_unlimited_treaty_any_claim_has_a_net_with_its_percentiles(shape):
    net = x.treaty_net_severity(f"pareto(shape={shape}, scale=1000)", 0.25, attachment=3e6)
    amounts = np.geomspace(1, 2.9e6, 500)
    assert x.dist_sf(amounts, net) == pytest.approx((1 + amounts / 750) ** -shape, abs=0.01)
    assert x.dist_mean(net) == pytest.approx(750 * (1 - 4001 ** (1 - shape)) / (shape - 1))


def test_the_net_needs_a_policy_limit():
    with refused("#NUM!", "no largest amount"):
        x.treaty_net_severity("exponential(mean=5)", 0.5, 100, 10)
