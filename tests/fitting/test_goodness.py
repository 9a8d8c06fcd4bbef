import math

import numpy as np
import pytest
from scipy import integrate, stats

import xlcasact
from tests.support import refused

LOSSES = stats.lomax(1.6, scale=20_000).rvs(600, random_state=5)


def test_the_ranking_orders_every_family_and_explains_the_failures():
    table = xlcasact.fit_rank.frame(LOSSES, criterion="bic")
    fitted = table.dropna(subset="dist")
    assert len(table) == 14
    assert table.family[0] == "pareto"
    assert fitted.bic.is_monotonic_increasing
    assert "lowest attachment" in table.set_index("family").note["pareto1"]
    assert table.set_index("family").note["invgamma"] == "The mean is infinite."
    shape, _, scale = stats.lomax.fit(LOSSES, 1.6, floc=0, scale=20_000)
    top = stats.lomax.logpdf(LOSSES, shape, scale=scale).sum()
    assert table.iloc[0, 2:5].tolist() == pytest.approx([top, 4 - 2 * top, 2 * math.log(600) - 2 * top])


def test_the_ranking_takes_a_list_of_families():
    assert xlcasact.fit_rank(LOSSES, families=["Gamma", None, "lognormal"])[:, 1].tolist() == ["lognormal", "gamma"]
    with refused("#NUM!", "No family has a fit"):
        xlcasact.fit_rank([100, 100], 100)


def test_complete_claims_give_the_textbook_statistics_and_p_value():
    logs = np.log(LOSSES)
    row = xlcasact.fit_rank(LOSSES, families="lognormal")[0]
    u = np.sort(stats.norm.cdf(logs, logs.mean(), logs.std()))
    anderson = -600 - np.mean((2 * np.arange(1, 601) - 1) * (np.log(u) + np.log1p(-u[::-1])))
    assert row[5:7].tolist() == pytest.approx([stats.kstest(u, "uniform").statistic, anderson], rel=1e-6)

    exact = stats.kstest(LOSSES, stats.lomax(1.6, scale=19_000).cdf)
    found = xlcasact.fit_test("pareto(1.6, 19000)", LOSSES, fitted=False, draws=1999)
    assert found[0] == pytest.approx(exact.statistic)
    assert found[1] == pytest.approx(exact.pvalue, abs=0.035)


def test_a_limit_and_a_deductible_bound_the_statistics():
    losses = np.array([50, 120, 120, 400, 500, 500])
    found = xlcasact.fit_test("exponential(300)", losses, 500, 1000, False)
    u = -np.expm1(-losses / 300)

    def weighted_gap(t):
        return (np.mean(u[:4, None] <= t, axis=0)[0] * 4 / 6 - t) ** 2 / (t * (1 - t))

    assert found[0] == pytest.approx(u[3] - 3 / 6)
    assert found[2] == pytest.approx(6 * integrate.quad(weighted_gap, 0, u[-1], points=u[:4])[0])


@pytest.mark.parametrize("attachment", [0, np.tile([5000, 9000], 50)])
def test_refitting_gives_lilliefors_p_value_and_not_kolmogorovs(attachment):
    losses = stats.gamma(1.25, scale=100).rvs(100, random_state=11)
    gap = stats.kstest(losses, "expon", (0, losses.mean())).statistic
    samples = np.sort(np.random.default_rng(0).exponential(size=(5000, 100)), axis=1)
    u = -np.expm1(-samples / samples.mean(axis=1, keepdims=True))
    lilliefors = np.mean(np.abs(u - np.linspace(0.005, 0.995, 100)).max(axis=1) + 0.005 >= gap)
    assert stats.kstwo.sf(gap, 100) > lilliefors + 0.15
    found = xlcasact.fit_test(f"exponential({losses.mean()})", losses, None, attachment, draws=299)
    assert found[1] == pytest.approx(lilliefors, abs=0.07)


def test_a_curve_that_is_not_the_fit_must_say_so():
    with refused("#NUM!", "set fitted to FALSE"):
        xlcasact.fit_test("pareto(2, 20000)", LOSSES)
    with refused("#NUM!", "must be continuous"):
        xlcasact.fit_test("layer(pareto(2, 20000), limit=1e9)", LOSSES, fitted=False)


def test_chi_square_pools_thin_classes():
    found = xlcasact.fit_chi_square([1, 6, 30, 20, 2, 1], [2, 4, 28, 22, 3, 1], 1)
    assert found == pytest.approx([*np.insert(stats.chisquare([7, 30, 23], [6, 28, 26], ddof=1), 1, 1)])
    assert xlcasact.fit_chi_square([1, 3], [2, 2], 0, 0)[:2].tolist() == [1, 1]


def test_chi_square_refuses_a_missing_tail_and_too_few_classes():
    with refused("#NUM!", "whole tail"):
        xlcasact.fit_chi_square([50, 30, 20], [50, 30, 15])
    with refused("#NUM!", "needs at least 4"):
        xlcasact.fit_chi_square([50, 30, 20], [50, 30, 20], 2)
