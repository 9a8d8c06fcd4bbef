"""Territories: grouping small areas into zones, and the zones' relativities."""

import numpy as np

from xlcasact.catalogue import (
    Array,
    ByRow,
    Count,
    FractionList,
    KeyList,
    NonNegativeList,
    NumberList,
    require,
    show,
    with_blanks,
    worksheet_function,
    wrong_kind,
)
from xlcasact.numerics.keys import key_name

MOST_AREAS_TIMES_ZONES = 2_000_000


def _with_one_more_zone(error: Array, sums: Array) -> tuple[Array, Array]:
    """For the first j values, the least error with one more zone than `error` has, and where that last zone starts.

    The best start never moves back as j grows, so each solved j halves the search for its neighbours. `sums`
    holds the running totals of w, w x and w x^2.
    """
    size = len(error) - 1
    least, best_start = np.full(size + 1, np.inf), np.zeros(size + 2, dtype=int)
    best_start[-1] = size
    for level in reversed(range(size.bit_length())):
        gap = 2**level
        ends = np.arange(gap, size + 1, 2 * gap)
        first = best_start[ends - gap]
        counts = np.minimum(best_start[np.minimum(ends + gap, size + 1)], ends - 1) - first + 1
        offsets = np.cumsum(counts) - counts
        starts = np.repeat(first - offsets, counts) + np.arange(counts.sum())
        weight, total, squares = sums[:, np.repeat(ends, counts)] - sums[:, starts]
        errors = error[starts] + squares - np.where(weight > 0, total**2 / weight, 0)
        least[ends] = np.minimum.reduceat(errors, offsets)
        is_least = errors == np.repeat(least[ends], counts)
        best_start[ends] = np.minimum.reduceat(np.where(is_least, starts, size), offsets)
    return least, best_start


@worksheet_function(example="=RATE_ZONES({2.5;1.5;0.9;3.75;1.1;2.25}, 3)")
def rate_zones(loss_costs: NumberList, zones: Count, weights: NonNegativeList = 1) -> ByRow:
    """A zone for each area, 1 the cheapest, such that the squared error of loss costs within zones is least.

    This is the best of all groupings, where k-means finds one that depends on its start. Areas with the same loss
    cost share a zone. Geography plays no part, so a zone need not be in one piece.

    Args:
        loss_costs: Each area's loss cost.
        zones: The number of zones.
        weights: Each area's weight, such as its exposure. An area of no weight joins the nearest zone. Default: equal.

    Source:
        Werland and Pitts, Pricing the Earthquake Exposure Using Modeling (1997).
    """
    values, position = np.unique(loss_costs[weights > 0], return_inverse=True)
    require(zones <= len(values), "zones is {}, but there are only {} different loss costs.", zones, len(values))
    require(
        zones * len(values) <= MOST_AREAS_TIMES_ZONES,
        "zones is {}; for this many areas the most is {}.",
        zones,
        MOST_AREAS_TIMES_ZONES // len(values),
    )
    weight = np.bincount(position, weights[weights > 0] / weights.max())
    scale = np.abs(values).max() or 1.0
    x = values / scale - np.average(values / scale, weights=weight)
    sums = np.pad(np.cumsum([weight, weight * x, weight * x**2], axis=1), ((0, 0), (1, 0)))

    error, best_starts = np.append(0.0, np.full(len(values), np.inf)), []
    for _ in range(zones):
        error, best_start = _with_one_more_zone(error, sums)
        best_starts.append(best_start)
    cuts = [len(values)]
    for best_start in reversed(best_starts):
        cuts.append(best_start[cuts[-1]])
    starts = cuts[:0:-1]
    means = np.add.reduceat(weight * values, starts) / np.add.reduceat(weight, starts)
    # In the best grouping every area is nearest to its own zone's mean, which also places those of no weight.
    return np.searchsorted(means[:-1] / 2 + means[1:] / 2, loss_costs) + 1


@worksheet_function(
    example='=RATE_TERRITORIES({"coast";"inland"}, {"coast";"inland";"inland"}, {900;200;400}, {300;200;500})',
    apart=["area_territories losses exposure"],
    total_row=True,
)
def rate_territories(
    territories: KeyList,
    area_territories: KeyList,
    losses: NonNegativeList,
    exposure: NonNegativeList,
    credibility: FractionList = 1,
) -> ByRow:
    """Each territory's loss cost and its relativity to the whole, from the losses and exposure of its areas.

    The complement of credibility is the loss cost of the whole. Relativities are then balanced, so that their mean
    over the exposure is 1. A territory with no exposure has blanks for both. The last row is the whole.

    Args:
        territories: The territories, each once. Every area's territory must be among them.
        area_territories: The territory to which each area belongs.
        losses: Each area's losses. Enter 0 for none: a blank leaves out the area's exposure too.
        exposure: Each area's exposure.
        credibility: The credibility of each territory. Default 1.

    Columns:
        exposure: The territory's exposure.
        losses: Its losses.
        loss_cost: Losses over exposure.
        relativity: Its loss cost, after credibility, over that of the whole.

    Source:
        Werland and Pitts, Pricing the Earthquake Exposure Using Modeling (1997), Exhibit 5.
    """
    row_of: dict[str, int] = {}
    for row, territory in enumerate(territories):
        if row_of.setdefault(key_name(territory), row) != row:
            raise wrong_kind(f"territories holds {show(territory)} twice; list each territory once.")
    for territory in area_territories:
        if key_name(territory) not in row_of:
            raise wrong_kind(f"area_territories holds {show(territory)}, which is not among the territories.")
    rows = [row_of[key_name(territory)] for territory in area_territories]
    exposure, losses = (np.bincount(rows, values, len(territories)) for values in (exposure, losses))
    exposed = exposure > 0
    require(exposed | (losses == 0), "A territory has losses of {} and no exposure.", losses)
    require(losses.sum() > 0, "losses are all 0, so there are no relativities.")

    loss_cost, overall = losses / exposure, losses.sum() / exposure.sum()
    blended = credibility * loss_cost + (1 - credibility) * overall
    relativity = blended / np.average(blended[exposed], weights=exposure[exposed])
    require(np.isfinite(relativity[exposed]), "The loss costs are too large or too small to compare.")
    by_territory = np.column_stack([exposure, losses, loss_cost, relativity])
    return with_blanks(np.vstack([by_territory, [exposure.sum(), losses.sum(), overall, 1]]))
