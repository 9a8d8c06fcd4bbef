"""Prospective experience rating of a group account."""

from xlcasact.catalogue import Fraction, NonNegativeList, Positive, PositiveList, Rate, Row, require, worksheet_function


@worksheet_function(example="=XMOD_GROUP_RENEWAL({25183;30173}, {31854;32064}, 0.8, 0.9, {3;2}, 0.09)")
def xmod_group_renewal(
    losses: NonNegativeList,
    premium: PositiveList,
    credibility: Fraction,
    permissible_loss_ratio: Positive,
    years: NonNegativeList | None = None,
    trend: Rate = 0.0,
) -> Row:
    """The change from manual rates that a group's trended, credibility-weighted experience indicates.

    The loss ratio is the sum of losses (1 + trend)^years, over the sum of premium. The change is
    credibility (loss ratio / permissible_loss_ratio - 1), so the manual rate takes the complement of credibility.

    Args:
        losses: The incurred claims of each experience period.
        premium: Each period's premium at the manual rates from which the change is measured.
        credibility: The credibility of all the periods together.
        permissible_loss_ratio: The share of premium that is meant for claims.
        years: The time from the middle of each period to the middle of the period being rated. Omit it if the losses
            are already trended.
        trend: The yearly rate of change in claim costs. Default 0.

    Columns:
        change: The indicated change from manual rates.
        loss_ratio: The trended loss ratio.

    Source:
        McLean, An Actuarial Analysis of a Prospective Experience Rating Approach for Group Hospital-Surgical-Medical
        Coverage (1961), Exhibit IX.
    """
    require(years is not None or trend == 0, "trend is {}, so years must say how long it runs for each period.", trend)
    trended = losses if years is None else losses * (1 + trend) ** years
    loss_ratio = trended.sum() / premium.sum()
    return [credibility * (loss_ratio / permissible_loss_ratio - 1), loss_ratio]
