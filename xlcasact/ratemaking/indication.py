"""The overall rate indication."""

from xlcasact.catalogue import (
    Each,
    EachFraction,
    EachNonNegative,
    EachNumber,
    EachPositive,
    EachRate,
    require,
    worksheet_function,
)


@worksheet_function(example="=RATE_INDICATION(0.65, 0.07, 0.25, 0.05)")
def rate_indication(
    losses: EachNonNegative,
    fixed_expense: EachNonNegative,
    variable_expense: EachFraction,
    profit: EachNumber = 0,
    premium: EachPositive = 1,
    credibility: EachFraction = 1,
    complement: EachRate = 0,
) -> Each:
    """The indicated rate change, by the loss ratio or the pure premium method.

    (losses + fixed_expense) / (premium (1 - variable_expense - profit)) - 1. For the loss ratio method, give losses
    and fixed expense as ratios to premium at current rates. For the pure premium method, give them for one exposure,
    with the current rate as `premium`.

    Args:
        losses: Projected losses and adjustment expense: a ratio to premium, or an amount if premium is given.
        fixed_expense: Expenses that do not move with premium, in the same terms as losses.
        variable_expense: Expenses that move with premium, as a share of it.
        profit: The underwriting profit provision, as a share of premium. It may be negative. Default 0.
        premium: Premium at current rates, in the same terms as losses. Default 1, for ratios.
        credibility: The weight on this indication. Default 1.
        complement: The rate change that takes the rest of the weight. Default 0.

    Source:
        Homan, Reflecting Reinsurance Costs in Rate Indications for Homeowners Insurance (1997).
    """
    provisions = variable_expense + profit
    require(provisions < 1 - 1e-12, "variable_expense and profit add to {}; they must add to less than 1.", provisions)
    change = (losses + fixed_expense) / (premium * (1 - provisions)) - 1
    return credibility * change + (1 - credibility) * complement
