"""The simulator of serious claims, against a plain loop over claims that draws the same random numbers."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import accumulate
from statistics import NormalDist
from time import perf_counter
from typing import Any

import numpy as np

import xlcasact
from benchmarks.harness import Measurement, best_time, peak_megabytes

# An invented state and population, with every rule in play.
MEDICAL_MU, MEDICAL_SIGMA = 10.8578, 0.90463
TERMS: dict[str, Any] = {
    "average_wage": 350,
    "wage_load": 1.3,
    "disabled_rate": 2 / 3,
    "spouse_rate": 0.5,
    "child_rate": 0.1,
    "orphan_rate": 0.35,
    "parent_rate": 0.2,
    "family_maximum_rate": 0.75,
    "weekly_minimum": 70,
    "weekly_maximum": 350,
    "escalation": 0.05,
    "fatal_maximum_years": 60,
    "fatal_maximum_total": 3e6,
    "disabled_maximum_years": 70,
    "disabled_maximum_total": 5e6,
    "majority_age": 18,
    "child_age_cv": 1 / 6,
    "parent_age_gap": 20,
    "remarriage_award": 2,
    "offset_rate": 0.15,
    "offset_from_age": 30,
    "offset_to_age": 65,
    "fatal_medical": 5000,
    "disabled_medical": f"lognormal(mu={MEDICAL_MU}, sigma={MEDICAL_SIGMA})",
    "medical_pivot_age": 40,
    "medical_age_scale": 62.5,
    "medical_at_once": 0.5,
}
# Weight, disabled, spouse, children and parents.
_HOUSEHOLDS = [(50, 1, 0, 0, 0), (35, 0, 1, 0, 0), (16, 0, 1, 1, 0), (16, 0, 1, 2, 0), (12, 0, 1, 3, 0)]
_HOUSEHOLDS += [(3, 0, 0, 1, 0), (1, 0, 0, 4, 0), (2, 0, 0, 0, 2), (1, 0, 1, 1, 1), (14, 0, 0, 0, 0)]
CASES: list[list[Any]] = [
    [weight, age, age + 10, disabled, spouse, children, age / 4, parents, 1 + (age > 30), 0.9]
    for weight, disabled, spouse, children, parents in _HOUSEHOLDS
    for age in range(17, 67, 10)
]
MORTALITY = [[age, *(min(0.0005 + level * 1.095**age, 1) for level in (7e-5, 5e-5, 9e-5))] for age in range(111)]
WAGES: list[list[float]] = [[0.5, 0.8, 1.2, 2, 3], [15, 40, 30, 14, 1], [5, 25, 38, 27, 5]]
REMARRIAGE = [[17, 0.06, 0.14, 0.1], [25, 0.03, 0.08, 0.05], [40, 0.01, 0.02, 0.015], [60, 0, 0.004, 0.002]]
INTEREST = 0.06


def _inverse(shares: Sequence[float], amounts: Sequence[float], share: float) -> float:
    i = bisect_right(shares, share) - 1
    return amounts[i] + (amounts[i + 1] - amounts[i]) * (share - shares[i]) / (shares[i + 1] - shares[i])


class PlainLoop:
    """The model as one would first write it: a claim at a time, and a year at a time, in plain Python."""

    def __init__(self) -> None:
        self.weights = list(accumulate(row[0] for row in CASES))
        self.dead = [[0.0, *(1 - np.cumprod([1 - row[i] for row in MORTALITY])).tolist()] for i in (1, 2, 3)]
        self.wage_shares = [[total / sum(row) for total in accumulate(row, initial=0)] for row in WAGES[1:]]
        self.remarried = [self._remarried(age) for age in range(len(MORTALITY))]

    @staticmethod
    def _remarried(age: int) -> list[float]:
        shares = [0.0]
        for year in range(len(MORTALITY)):
            row = max(bisect_right([row[0] for row in REMARRIAGE], age + max(year - 2, 0)) - 1, 0)
            shares.append(shares[-1] + (1 - shares[-1]) * REMARRIAGE[row][1 + min(year, 2)])
        return [*shares, 1.0]

    def _lifetime(self, table: int, age: float, chance: float) -> float:
        dead, whole = self.dead[table], int(age)
        living = 1 - dead[whole] - (age - whole) * (dead[whole + 1] - dead[whole])
        return _inverse(dead, range(len(dead)), 1 - chance * living) - age

    def yearly_payments(self, chances: list[float]) -> list[float]:
        """One claim's payments in each year, from its row of uniform numbers."""
        for_case, for_age, for_wage, for_life, for_remarriage, for_child_age, for_offset, for_medical = chances[:8]
        row = CASES[bisect_right(self.weights, for_case * self.weights[-1])]
        _, youngest, oldest, disabled, spouse, children, mean_age, parents, wage_row, offset_share = row
        age = youngest + for_age * (oldest - youngest)
        ratio = _inverse(self.wage_shares[wage_row - 1], [0, *WAGES[0]], for_wage)
        wage = TERMS["average_wage"] * TERMS["wage_load"] * ratio

        life = self._lifetime(2 if disabled else 1, age, for_life) if disabled or spouse else 0.0
        single = _inverse(self.remarried[int(age)], range(len(MORTALITY) + 2), for_remarriage) if spouse else math.inf
        claimant_end, child_ends = min(life, single), []
        if children:
            child_age = mean_age * (1 + TERMS["child_age_cv"] * NormalDist().inv_cdf(for_child_age))
            child_age = min(max(child_age, 0), TERMS["majority_age"])
            to_majority = TERMS["majority_age"] - child_age
            child_ends = [min(self._lifetime(0, child_age, u), to_majority) for u in chances[8 : 8 + children]]
        parent_age = age + TERMS["parent_age_gap"]
        parent_ends = [self._lifetime(0, parent_age, u) for u in chances[8 + children : 8 + children + parents]]
        offset = (TERMS["offset_from_age"] - age, TERMS["offset_to_age"] - age) if for_offset < offset_share else (0, 0)

        def weekly(rate: float) -> float:
            return min(max(rate * wage, TERMS["weekly_minimum"]), TERMS["weekly_maximum"]) if rate else 0.0

        def benefit(time: float) -> float:
            minors, claimant = sum(time < end for end in child_ends), time < claimant_end
            rate = TERMS["child_rate"] * minors + TERMS["parent_rate"] * sum(time < end for end in parent_ends)
            rate += TERMS["spouse_rate"] if claimant else (TERMS["orphan_rate"] - TERMS["child_rate"]) * (minors > 0)
            amount = weekly(TERMS["disabled_rate"] if disabled else min(rate, TERMS["family_maximum_rate"]))
            if claimant and offset[0] <= time < offset[1]:
                amount = max(amount - TERMS["offset_rate"] * wage, 0)
            return 52 * amount

        kind = "disabled" if disabled else "fatal"
        last = max([claimant_end, *child_ends, *parent_ends])
        stop = min(last, TERMS[f"{kind}_maximum_years"])
        changes = sorted({end for end in (claimant_end, *child_ends, *parent_ends, *offset) if 0 < end < stop} | {stop})
        medical, spread = TERMS["fatal_medical"], 0.0
        if disabled:
            mu = MEDICAL_MU + (TERMS["medical_pivot_age"] - age) / TERMS["medical_age_scale"]
            medical = math.exp(mu + MEDICAL_SIGMA * NormalDist().inv_cdf(for_medical))
            spread = medical * (1 - TERMS["medical_at_once"])

        payments, time, level, index, room = [], 0.0, benefit(0), 1.0, TERMS[f"{kind}_maximum_total"]
        for year in range(int(last) + 1):
            due = 0.0
            while changes and changes[0] <= year + 1:
                due += level * (changes[0] - time)
                time = changes.pop(0)
                level = benefit(time) if changes else 0.0
            due, time = due + level * (year + 1 - time), year + 1
            if int(min(single, 999)) == year and single < min(life, TERMS["fatal_maximum_years"]):
                due += TERMS["remarriage_award"] * 52 * weekly(TERMS["spouse_rate"])
            due = min(due * index, room)
            room, index = room - due, index * (1 + TERMS["escalation"])
            payments.append(due + spread * min(life - year, 1) / life if spread else due)
        payments[0] += medical - spread
        return payments

    def present_values(self, claims: int, seed: int = 1) -> list[float]:
        generator, discounts = np.random.default_rng(seed), [(1 + INTEREST) ** -(year + 0.5) for year in range(111)]
        values = []
        for _ in range(claims):
            payments = self.yearly_payments(generator.random(12).tolist())
            values.append(sum(payment * discount for payment, discount in zip(payments, discounts, strict=False)))
        return values


def simulated(claims: int, **options: Any) -> Any:
    return xlcasact.life_simulated_losses(
        CASES, list(TERMS.items()), MORTALITY, WAGES, REMARRIAGE, draws=claims, interest=INTEREST, **options
    )


def measurements() -> Iterator[Measurement]:
    for claims in (100_000, 1_000_000):
        started = perf_counter()
        looped = PlainLoop().present_values(claims)
        loop_seconds = perf_counter() - started
        np.testing.assert_allclose(simulated(claims, points=claims)[:, 0], np.sort(looped), rtol=1e-7)
        yield Measurement(
            work=f"`life_simulated_losses`, {claims:,} claims",
            seconds=best_time(partial(simulated, claims), repeats=3),
            megabytes=peak_megabytes(partial(simulated, claims)),
            peer="a plain loop over claims",
            peer_seconds=loop_seconds,
            target="20 times, 500 MB",
        )
