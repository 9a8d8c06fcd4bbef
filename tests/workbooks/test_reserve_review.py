import numpy as np
import pytest

from tests.reserving.published import RAA, TAYLOR_ASHE
from tests.workbooks.support import overall_check, refreshed

NAME = "reserve-review"


def review(triangle, **settings):
    origins = len(triangle)
    premium = 30_000 * 1.02 ** np.arange(origins)
    given = {"origin": [f"Period {n}" for n in range(origins)], "triangle": triangle, "premium": premium}
    return given | {"expected_loss_ratio": [0.7] * origins, "draws": 2000} | settings


def simulated(origins, ages):
    steps = np.random.default_rng(3).gamma(20, 100, (origins, ages)) * 0.9 ** np.arange(ages)
    return [row[: origins - n] for n, row in enumerate(steps.cumsum(axis=1).tolist())]


SCENARIOS = {
    "RAA": review(RAA),
    "small, with a zero": review([[100, 150, 165], [90, 140, 150], [0, 60], [80]]),
    "a negative amount, no ranges": review(
        [[-5, 150], [205, 250], [80]], premium=[0, 400, 400], mack_wanted="no", bootstrap_wanted="no"
    ),
    "the room full": review(
        simulated(40, 40),
        first_age=3,
        age_step=3,
        chosen_average="latest medial",
        own_factor=[None, 1.5],
        include=[[1]] * 38 + [[0]],
        tail_basis="exponential",
        decay=0.8,
        usual_method="BF",
        origin_method=["Chain ladder", *[None] * 38, "Cape Cod"],
    ),
}


def test_raa_gives_the_published_reserve_and_ranges():
    results = refreshed(NAME, SCENARIOS["RAA"])
    assert results["selected_reserve_total"] == pytest.approx(52135.23, abs=0.005)
    assert results["mack_total_error"] == pytest.approx(26909.01, abs=0.005)
    assert results["bootstrap_error"] == pytest.approx(18711, rel=0.06)
    sigma = np.sqrt(np.log1p((26909.01 / 52135.23) ** 2))
    assert results["mack_percentile"][4] == pytest.approx(52135.23 * np.exp(1.644854 * sigma - sigma**2 / 2))
    assert results["bootstrap_caution"] == "None"
    assert results["bar_share"].sum() == pytest.approx(1)
    assert results["bar_share"] @ results["bar_middle"] == pytest.approx(results["bootstrap_mean"], rel=0.01)


def test_a_zero_counts_in_a_triangle_that_is_not_square():
    results = refreshed(NAME, SCENARIOS["small, with a zero"])
    assert results["chain_ladder_ultimate"] == pytest.approx([165, 150, 60 * 315 / 290, 80 * 350 / 190 * 315 / 290])
    assert results["exponential_tail"] > 1


def test_the_estimates_stand_without_the_ranges():
    results = refreshed(NAME, SCENARIOS["a negative amount, no ranges"])
    assert results["summary_reserve"] == pytest.approx([80, 140, 160, 80])


def test_a_typed_sigma_serves_a_lone_ratio():
    results = refreshed(NAME, review([[100, 150], [110]], own_sigma=2, bootstrap_wanted="no"))
    assert results["summary_mack"] == pytest.approx(2 * np.sqrt(110 + 110**2 / 100))


def test_rises_and_falls_that_cancel_draw_a_caution():
    reported = [[1000, 1100, 1080, 1085, 1084], [900, 1050, 1070, 1066], [1100, 1150, 1151], [1000, 1120], [1050]]
    assert refreshed(NAME, review(reported))["summary_caution"] == "The errors disagree"


def test_every_selection_reaches_every_method():
    inputs = SCENARIOS["the room full"]
    results, rows = refreshed(NAME, inputs), inputs["triangle"]
    factors = []
    for age in range(39):
        ratios = [row[age + 1] / row[age] for row in rows[: 39 - age]][-5:]
        ratios = sorted(ratios[:-1] if age == 0 else ratios)
        factors.append(1.5 if age == 1 else np.mean(ratios[1:-1] or ratios))
    line = np.polyfit(np.arange(1, 40), np.log(np.array(factors) - 1), 1)
    tail = np.prod(1 + np.exp(np.polyval(line, np.arange(40, 140))))
    latest = np.array([row[-1] for row in rows])
    share = np.array([1 / np.prod([*factors[len(row) - 1 :], tail]) for row in rows])
    chain_ladder, bf = latest / share - latest, 0.7 * inputs["premium"] * (1 - share)
    weights = 0.8 ** np.arange(40)[::-1]
    cape_cod = weights @ latest / (weights @ (inputs["premium"] * share)) * inputs["premium"][-1] * (1 - share[-1])

    assert results["selected_factor"] == pytest.approx(factors)
    assert results["pattern"] == pytest.approx(share[:0:-1])
    assert results["selected_reserve"] == pytest.approx([chain_ladder[0], *bf[1:-1], cape_cod])
    assert [results[f"summary_{what}"] for what in ("excluded", "overruled", "others")] == [1, 1, 2]
    assert results["mack_total_reserve"] == pytest.approx(chain_ladder.sum())
    assert results["bootstrap_mean"] == pytest.approx(chain_ladder.sum(), rel=0.01)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"triangle": RAA[::-1]}, "oldest origin first"),
        ({"triangle": [[*row, *[0] * (10 - len(row))] for row in RAA]}, "every row runs to the last age"),
        ({"triangle": [*RAA[:5], RAA[5][:-1], *RAA[6:]]}, "missing latest amount"),
        ({"triangle": [np.diff(row, prepend=0) for row in TAYLOR_ASHE]}, "must be cumulative"),
        ({"triangle": [[-1, *RAA[0][1:]], *RAA[1:]]}, "turn Mack off"),
        ({"expected_loss_ratio": [68] * 10}, "at most 10"),
        ({"premium": [1] * 9, "expected_loss_ratio": [1] * 9}, "do not line up"),
        ({"own_factor": [None] * 9 + [1.01]}, "past the triangle"),
        ({"include": [[1] * 8 + [0]]}, "no average"),
        ({"own_factor": [1.1] * 9, "tail_basis": "inverse power"}, "no fit"),
    ],
)
def test_mistakes_fail_the_check(change, message):
    assert message in overall_check(NAME, {"draws": 100} | change)
