"""Cunningham's two adjustments, which make an insurer's profit comparable with another firm's."""

import numpy as np

from xlcasact.cashflow.kinds import EachTime
from xlcasact.catalogue import Each, EachFraction, EachNumber, EachRate, Flag, worksheet_function


@worksheet_function(example="=RETURN_UNLEVERED_MARGIN({0.042;0.065}, {0.019;0.009}, 0.34)")
def return_unlevered_margin(
    margin: EachNumber, interest_ratio: EachNumber, tax_rate: EachFraction, before_tax: Flag = False
) -> Each:
    """The margin on sales after tax that a firm would earn if it had no debt.

    It is the margin after tax, plus interest_ratio x (1 - tax_rate).

    Args:
        margin: Profit over sales, after interest.
        interest_ratio: Interest expense over sales.
        tax_rate: The tax rate on profit.
        before_tax: TRUE if margin is before tax, as a partnership's is. Default FALSE.

    Source:
        Cunningham, Toward a Certain Equivalent Discounted Cash Flow Model of Insurance Ratemaking (1989), Table 1.
    """
    return margin * (1 - tax_rate if before_tax else 1) + interest_ratio * (1 - tax_rate)


@worksheet_function(example="=RETURN_CERTAIN_EQUIVALENT({100;100;100}, {1;2;3}, 0.1, 0.08)")
def return_certain_equivalent(amounts: EachNumber, times: EachTime, interest: EachRate, risk_free: EachRate) -> Each:
    """The sure payment that is worth as much as a risky one due at the same time.

    It is amount x ((1 + risk_free) / (1 + interest))^time: at the risk-free rate it has the value that the risky
    payment has at the risk-adjusted rate. Cunningham works only a level perpetuity; this takes each payment alone.

    Args:
        amounts: The expected payments.
        times: When each is due, in years.
        interest: The risk-adjusted yearly rate. For an obligation it is usually below the risk-free rate.
        risk_free: The risk-free yearly rate.

    Source:
        Cunningham, Toward a Certain Equivalent Discounted Cash Flow Model of Insurance Ratemaking (1989).
    """
    return amounts * np.exp(times * (np.log1p(risk_free) - np.log1p(interest)))
