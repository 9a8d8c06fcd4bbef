"""The excess wind procedure, net of a catastrophe treaty."""

import math

import numpy as np

from xlcasact.catalogue import (
    Array,
    ByRow,
    Fraction,
    NonNegative,
    NonNegativeList,
    Positive,
    PositiveList,
    Row,
    require,
    with_blanks,
    worksheet_function,
)
from xlcasact.treaty.layers import in_layer

_HISTORY = "{10;12;60;9;14}, {100;110;120;130;140}, 150"


def _ordinary_years(wind_ratio: Array, projected_non_wind: float, event_loss: float | None) -> Array:
    """Which years stay in the history: those above the modeled event would count it twice."""
    ordinary = wind_ratio * projected_non_wind <= (math.inf if event_loss is None else event_loss * (1 + 1e-12))
    require(ordinary.any(), "event_loss is {}, less than every year's wind at projected level.", event_loss)
    return ordinary


@worksheet_function(example=f"=RATE_EXCESS_WIND({_HISTORY}, 100, 50, 0.95)")
def rate_excess_wind(
    wind: NonNegativeList,
    non_wind: PositiveList,
    projected_non_wind: Positive,
    limit: NonNegative = math.inf,
    attachment: NonNegative = math.inf,
    share: Fraction = 1.0,
    multiple: Positive = 1.5,
    minimum_ratio: NonNegative = 0.25,
    median: NonNegative | None = None,
    event_loss: Positive | None = None,
) -> ByRow:
    """Each year's wind losses at projected level and net of a catastrophe treaty, and the part that is excess.

    Non-wind losses are the index of cost and exposure. A year's wind is netted as if it were one event. A year is
    excess if its net ratio is above multiple * median and at least minimum_ratio; all above the median is then excess.

    Args:
        wind: Each year's wind losses.
        non_wind: Each year's other losses.
        projected_non_wind: A year's non-wind losses at the projected level of cost and exposure.
        limit: The width of the treaty's layer. Default: unlimited.
        attachment: The wind loss at which the treaty starts to pay. Default: there is no treaty.
        share: The share of the layer that the treaty pays. Default 1.
        multiple: The multiple of the median that marks an excess year, 1 or more. Default 1.5.
        minimum_ratio: The least net ratio of an excess year. Default 0.25.
        median: The normal ratio of wind to non-wind losses. Default: the median of the years.
        event_loss: The gross loss from a modeled rare event. A year above it is left out, and its last four columns
            are blank. Omitted, all years count.

    Columns:
        wind_ratio: Wind over non-wind losses.
        projected_wind: That ratio times the projected non-wind losses.
        net_wind: The same, net of the treaty.
        net_ratio: Net wind over projected non-wind losses.
        excess_ratio: The net ratio less the median in an excess year, and otherwise 0.
        excess_losses: That ratio times the projected non-wind losses.
        non_excess_losses: Projected non-wind and net wind losses, less the excess.
        non_wind_share: Projected non-wind losses over non-excess losses.

    Source:
        Homan, Reflecting Reinsurance Costs in Rate Indications for Homeowners Insurance (1997), Exhibit 2.
    """
    require(multiple >= 1, "multiple is {}; it must be 1 or more.", multiple)
    require(attachment < math.inf or limit == math.inf, "limit is {}, but the treaty has no attachment.", limit)
    wind_ratio = wind / non_wind
    require(np.isfinite(wind_ratio * projected_non_wind), "wind is {}, too large beside non_wind.", wind)
    ordinary = _ordinary_years(wind_ratio, projected_non_wind, event_loss)
    median = float(np.median(wind_ratio[ordinary])) if median is None else median

    projected = wind_ratio * projected_non_wind
    net = projected - share * in_layer(projected, limit, attachment)
    net_ratio = net / projected_non_wind
    # A ratio that is exactly on a threshold must not cross it by the rounding of the steps above.
    is_excess = (net_ratio > multiple * median * (1 + 1e-12)) & (net_ratio >= minimum_ratio * (1 - 1e-12))
    excess_ratio = np.where(ordinary, np.where(is_excess, net_ratio - median, 0), np.nan)
    excess = excess_ratio * projected_non_wind
    non_excess = projected_non_wind + net - excess
    columns = [wind_ratio, projected, net, net_ratio, excess_ratio, excess, non_excess, projected_non_wind / non_excess]
    return with_blanks(np.column_stack(columns))


@worksheet_function(example=f"=RATE_EXCESS_WIND_FACTOR({_HISTORY}, 100, 50, 0.95, 1.5, 0.25, 0.1, 180, 50)")
def rate_excess_wind_factor(
    wind: NonNegativeList,
    non_wind: PositiveList,
    projected_non_wind: Positive,
    limit: NonNegative = math.inf,
    attachment: NonNegative = math.inf,
    share: Fraction = 1.0,
    multiple: Positive = 1.5,
    minimum_ratio: NonNegative = 0.25,
    median: NonNegative | None = None,
    event_loss: Positive | None = None,
    return_period: Positive | None = None,
) -> Row:
    """The factor that loads non-excess losses for excess wind, from the history and a modeled rare event.

    1 + mean excess ratio * mean non-wind share, from the columns of RATE_EXCESS_WIND. The event is treated as one
    more such year, and its factor has a weight of 1 / return_period.

    Args:
        wind: Each year's wind losses.
        non_wind: Each year's other losses.
        projected_non_wind: A year's non-wind losses at the projected level of cost and exposure.
        limit: The width of the treaty's layer. Default: unlimited.
        attachment: The wind loss at which the treaty starts to pay. Default: there is no treaty.
        share: The share of the layer that the treaty pays. Default 1.
        multiple: The multiple of the median that marks an excess year, 1 or more. Default 1.5.
        minimum_ratio: The least net ratio of an excess year. Default 0.25.
        median: The normal ratio of wind to non-wind losses. Default: the median of the years.
        event_loss: The gross loss from a modeled rare event, at projected level. A year above it is left out.
            Omitted, the history stands alone.
        return_period: The event's return period in years. Give it with event_loss.

    Columns:
        factor: The excess wind factor.
        historical: The factor from the history alone.
        event: The factor from the event alone, or a blank.

    Source:
        Homan, Reflecting Reinsurance Costs in Rate Indications for Homeowners Insurance (1997), Exhibit 2.
    """
    ordinary = _ordinary_years(wind / non_wind, projected_non_wind, event_loss)
    normal = float(np.median((wind / non_wind)[ordinary])) if median is None else median

    def factor(wind: Array, non_wind: Array) -> float:
        terms = limit, attachment, share, multiple, minimum_ratio, normal
        *_, excess_ratio, _, _, non_wind_share = np.asarray(
            rate_excess_wind(wind, non_wind, projected_non_wind, *terms)
        ).T
        return 1 + excess_ratio.mean() * non_wind_share.mean()

    historical = factor(wind[ordinary], non_wind[ordinary])
    if event_loss is None or return_period is None:
        require(event_loss is None and return_period is None, "Give both event_loss and return_period, or neither.")
        return [historical, historical, None]
    require(return_period >= 1, "return_period is {}; it must be 1 year or more, as 50 is for 2%.", return_period)
    event = factor(np.array([event_loss]), np.array([projected_non_wind]))
    return [historical + (event - historical) / return_period, historical, event]
