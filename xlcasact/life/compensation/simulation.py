"""The worksheet functions that simulate serious claims."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from xlcasact.catalogue import (
    Array,
    Block,
    Count,
    Each,
    EachNonNegative,
    EachPositive,
    GappedBlock,
    NonNegative,
    Positive,
    Rate,
    Table,
    Whole,
    require,
    with_blanks,
    worksheet_function,
)
from xlcasact.distributions import Dist, Distribution
from xlcasact.life.compensation.claims import Population
from xlcasact.life.compensation.payments import pay, weekly_benefit
from xlcasact.life.compensation.streams import Accidents
from xlcasact.life.compensation.terms import TermsTable
from xlcasact.numerics.draws import DEFAULT_SEED, MOST_DRAWS, generator_for

MOST_CLAIMS = 2_000_000
MOST_IN_AN_ACCIDENT = 10_000
MOST_LAYER_DRAWS = 10_000_000
MOST_LAYERS = 100
MOST_LISTED = 100_000
# Few enough that a batch's arrays stay in the processor's cache.
_CLAIMS_AT_ONCE = 8192

_EXAMPLE = (
    '{1,96,98,1,0;3,96,99,0,1}, {"average_wage",900;"disabled_rate",0.6;"spouse_rate",0.5}, '
    "{96,0.3;97,0.35;98,0.4;99,0.5;100,1}"
)


def _claim_counts(accident_claims: Distribution | None, draws: int, generator: np.random.Generator) -> Array:
    if accident_claims is None:
        return np.ones(draws, dtype=int)
    accident_claims.require_known(math.inf)
    require(
        not accident_claims.discrete or accident_claims.cdf(0.0) == 0,
        "accident_claims can be 0, and an accident has at least one claim. Leave out the 0, or add p0=0 to a count.",
    )
    counts = np.maximum(np.floor(accident_claims.sample(generator, draws) + 0.5), 1)
    require(counts <= MOST_IN_AN_ACCIDENT, "accident_claims gave an accident {} claims; the most is 10,000.", counts)
    require(counts.sum() <= MOST_CLAIMS, "These draws have {} claims; the most is {}.", counts.sum(), MOST_CLAIMS)
    return counts.astype(int)


def _batches(
    population: Population, accident_claims: Distribution | None, draws: int, seed: int, interest: float
) -> Iterator[Accidents]:
    generator = generator_for(seed, draws)
    counts = _claim_counts(accident_claims, draws, generator.spawn(1)[0])
    starts = np.flatnonzero(np.diff(np.cumsum(counts) // _CLAIMS_AT_ONCE, prepend=-1))
    for begin, end in pairwise([*starts, draws]):
        accident = np.repeat(np.arange(end - begin), counts[begin:end])
        yield pay(population.draw(generator, len(accident)), population.terms, accident, interest)


def _grouped(losses: Array, points: int) -> Array:
    """The means and shares of groups of neighbouring losses. The groups shrink toward the top, to one loss each."""
    rows = min(points, len(losses))
    from_top = np.arange(rows, -1, -1)
    bounds = len(losses) - from_top - np.rint((len(losses) - rows) * (from_top / rows) ** 3).astype(int)
    sizes = np.diff(bounds)
    return np.column_stack([np.add.reduceat(np.sort(losses), bounds[:-1]) / sizes, sizes / len(losses)])


@worksheet_function(
    example=f"=LIFE_SIMULATED_LOSSES({_EXAMPLE}, , , 1000, 1, , , , , 5)",
    apart=["mortality", "wages", "remarriage"],
    labels=False,
)
def life_simulated_losses(
    cases: Block,
    terms: TermsTable,
    mortality: Block,
    wages: GappedBlock | None = None,
    remarriage: GappedBlock | None = None,
    draws: Count = 10_000,
    seed: Whole = DEFAULT_SEED,
    accident_claims: Dist | None = None,
    interest: Rate = 0.0,
    limit: Positive = math.inf,
    attachment: NonNegative = 0.0,
    points: Count = 500,
) -> Table:
    """The simulated cost of a fatal or permanent total workers' compensation accident, as a table for DIST functions.

    Each claim draws a row of `cases`, an age evenly between its two, a wage, and a lifetime for each person paid.
    The age is the spouse's if there is one, else the worker's. The children share one age, which is normal about
    the row's. A spouse is paid until death or remarriage, a child until majority or death, a worker or parent for
    life. Payments are continuous. A layer attaches on the undiscounted payments of all an accident's claims, and
    each year's part is discounted from the middle of that year.

    The terms of the benefit. The weekly wage is average_wage times wage_load (default 1) times the drawn ratio. The
    benefit is a share of it: disabled_rate; or the sum of spouse_rate, child_rate for each child and parent_rate for
    each parent, up to family_maximum_rate (1). While no spouse is paid, the first child gets orphan_rate. It is
    held between weekly_minimum and weekly_maximum. The offset, offset_rate (0) times the wage, is then taken off
    while the worker or spouse is paid and is between offset_from_age and offset_to_age. The rest is paid 52 times a
    year and rises by escalation (0) on each anniversary. Remarriage pays remarriage_award (0) years of the benefit
    of a spouse alone, with no offset. All this stops at fatal_maximum_years or fatal_maximum_total, or at
    disabled_maximum_years or disabled_maximum_total. A maximum that is left out does not apply.

    The other terms. A child is paid until majority_age (18), and its age has a coefficient of variation of
    child_age_cv (1/6). A parent is parent_age_gap (20) years older than the drawn age. A death costs fatal_medical
    (0) at once. A disability costs disabled_medical (0), an amount or a distribution's text, times
    exp((medical_pivot_age - age) / medical_age_scale) if that scale is given; the pivot is 40 by default. The share
    medical_at_once (0.5) is paid at once, and the rest evenly over the worker's life.

    Args:
        cases: A row for each kind of claim: weight, youngest and oldest exact age, disabled (1 or 0), spouse (1 or
            0), children, their mean age, parents, row of wages, share subject to the offset. A blank is none; in
            the last two columns it is 1.
        terms: Two columns: names such as average_wage and spouse_rate, and their values.
        mortality: Columns: every whole age, the rate of death q, and if they differ the rates for spouses and for
            disabled workers. The last rate must be 1.
        wages: A row of the tops of wage bands, as ratios to the average, then rows of weights. A wage falls evenly
            within its band, and the first band starts at 0. Omitted, every ratio is 1.
        remarriage: Columns: the lowest age at the death that a row serves, then rates of remarriage in years 1, 2,
            ... Each later year reads the last column one age further down. Omitted, nobody remarries.
        draws: The number of accidents, up to 1,000,000. Default 10,000.
        seed: Any whole number. The same seed gives the same claims, whatever the terms. Default 1.
        accident_claims: The distribution of the number of claims in an accident. A continuous one is rounded to the
            nearest whole number, and to at least 1. Omitted, each accident has one claim.
        interest: The yearly rate at which payments are discounted. Default 0.
        limit: The width of the layer. Default: unlimited.
        attachment: Where the layer starts. Default 0.
        points: The rows of the result. Each is the mean of neighbouring draws, so the mean is kept and a percentile
            is close. The largest stand alone. Default 500, which a distribution's text can hold. As many as draws
            lists every one.

    Columns:
        amount: The cost of an accident, in rising order.
        probability: Its share of the draws.

    Source:
        Venter and Gillam, Simulating Serious Workers' Compensation Claims (1986).
    """
    require(points <= MOST_DRAWS, "points is {}; the most is {}.", points, MOST_DRAWS)
    batches = _batches(Population(cases, terms, mortality, wages, remarriage), accident_claims, draws, seed, interest)
    table = _grouped(np.concatenate([batch.layer_values(limit, attachment) for batch in batches]), points)
    return with_blanks(np.pad(table, ((0, points - len(table)), (0, 0)), constant_values=np.nan))


@worksheet_function(
    example=f"=LIFE_SIMULATED_EXCESS({_EXAMPLE}, , , 1000, 1, , 0.04, , {{0;50000}})",
    apart=["mortality", "wages", "remarriage"],
)
def life_simulated_excess(
    cases: Block,
    terms: TermsTable,
    mortality: Block,
    wages: GappedBlock | None = None,
    remarriage: GappedBlock | None = None,
    draws: Count = 10_000,
    seed: Whole = DEFAULT_SEED,
    accident_claims: Dist | None = None,
    interest: Rate = 0.0,
    limit: EachPositive = math.inf,
    attachment: EachNonNegative = 0.0,
) -> Each:
    """The cost of excess layers for each serious workers' compensation accident, with its sampling error.

    The model and its draws are those of LIFE_SIMULATED_LOSSES, and every layer meets the same accidents. A layer
    that few draws reach is poorly estimated, and so is its standard error. One that none reaches shows 0.

    Args:
        cases: The kinds of claim, as in LIFE_SIMULATED_LOSSES.
        terms: Two columns of names and values, as there.
        mortality: Ages and rates of death, as there.
        wages: Band tops and weights, as there. Omitted, everyone earns the average.
        remarriage: Ages and rates of remarriage, as there. Omitted, nobody remarries.
        draws: The number of accidents, from 2 to 1,000,000. Default 10,000.
        seed: Any whole number. Default 1.
        accident_claims: The distribution of the number of claims in an accident. Omitted, each has one.
        interest: The yearly rate at which payments are discounted. Default 0.
        limit: The width of each layer. Default: unlimited.
        attachment: Where each layer starts, for up to 100 layers. Default 0.

    Columns:
        chance: The share of accidents that reach the layer.
        expected_loss: The mean undiscounted loss to the layer.
        standard_error: The standard error of that mean.
        excess_ratio: That mean over the ground-up mean.
        present_value: The mean discounted loss to the layer.

    Source:
        Venter and Gillam, Simulating Serious Workers' Compensation Claims (1986).
    """
    require(draws > 1, "draws is 1; a standard error needs 2 or more.")
    require(len(limit) <= MOST_LAYERS, "There are {} layers; the most is {}.", len(limit), MOST_LAYERS)
    require(len(limit) * draws <= MOST_LAYER_DRAWS, "draws is {}; times the layers, it may be 10,000,000.", draws)
    population = Population(cases, terms, mortality, wages, remarriage)
    layers, batch_totals, present_value = list(zip(limit, attachment, strict=True)), [], np.zeros(len(limit))
    for batch in _batches(population, accident_claims, draws, seed, interest):
        batch_totals.append(batch.totals)
        present_value += [batch.layer_values(*layer).sum() / draws for layer in layers]
    totals = np.concatenate(batch_totals)
    require(totals.any(), "Every simulated accident costs nothing, so there is no excess ratio. Check the terms.")
    losses = (np.clip(totals - start, 0, width) for width, start in layers)
    chance, mean, sd = np.transpose([(np.mean(loss > 0), loss.mean(), loss.std(ddof=1)) for loss in losses])
    return np.column_stack([chance, mean, sd / math.sqrt(draws), mean / totals.mean(), present_value])


@worksheet_function(example=f"=LIFE_SIMULATED_CLAIMS({_EXAMPLE}, , , 5)", apart=["mortality", "wages", "remarriage"])
def life_simulated_claims(
    cases: Block,
    terms: TermsTable,
    mortality: Block,
    wages: GappedBlock | None = None,
    remarriage: GappedBlock | None = None,
    draws: Count = 20,
    seed: Whole = DEFAULT_SEED,
) -> Table:
    """The first claims that LIFE_SIMULATED_LOSSES draws, a row each, so that the benefit rules can be checked.

    Args:
        cases: The kinds of claim, as in LIFE_SIMULATED_LOSSES.
        terms: Two columns of names and values, as there.
        mortality: Ages and rates of death, as there.
        wages: Band tops and weights, as there. Omitted, everyone earns the average.
        remarriage: Ages and rates of remarriage, as there. Omitted, nobody remarries.
        draws: The number of claims, up to 100,000. Default 20.
        seed: Any whole number. Default 1.

    Columns:
        case: The row of cases that was drawn, from 1, not counting a header or blank rows.
        age: The age of the spouse if there is one, else of the worker.
        weekly_wage: The worker's wage.
        weekly_benefit: The first week's benefit.
        claimant_years: The years until the disabled worker dies, or the spouse dies or remarries.
        remarried: 1 if the spouse remarries, else 0.
        dependant_years: The years until the last child or parent ceases to qualify.
        indemnity: The total of the benefits, undiscounted.
        medical: The medical cost, undiscounted.

    Source:
        Venter and Gillam, Simulating Serious Workers' Compensation Claims (1986).
    """
    require(draws <= MOST_LISTED, "draws is {}; the most that can be listed is {}.", draws, MOST_LISTED)
    claims = Population(cases, terms, mortality, wages, remarriage).draw(generator_for(seed, draws), draws)
    people = [claims.case + 1, claims.age, claims.wage, weekly_benefit(claims, terms, 0.0)]
    durations = [claims.claimant_years, claims.remarries, claims.dependant_years.max(axis=0, initial=0.0)]
    costs = [stream.total for stream in pay(claims, terms, np.arange(draws)).paid]
    return np.column_stack([*people, *durations, *costs])
