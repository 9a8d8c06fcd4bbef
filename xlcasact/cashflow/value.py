"""Present values, and how they move with the rate of interest."""

import math
from typing import Literal

import numpy as np
import scipy

from xlcasact.cashflow.kinds import TermList, TimeList
from xlcasact.catalogue import Array, Number, NumberList, Rate, RateList, Whole, require, worksheet_function

HIGHEST_ORDER = 50
# Where flows cancel to this share of their size, what is left is mostly rounding.
_CANCELLED = 1e-12


def discounted(amounts: Array, times: Array, interest: Array | float) -> Array:
    return amounts * np.exp(-times * np.log1p(interest))


def _value_shares(amounts: Array, times: Array, interest: float) -> Array:
    """Each flow's share of the present value."""
    values = discounted(amounts, times, interest)
    require(
        abs(values.sum()) > _CANCELLED * np.abs(values).sum(),
        "The present value at an interest of {} is zero or too extreme to divide by. Take inflows and outflows apart.",
        interest,
    )
    return values / values.sum()


@worksheet_function(example="=CASHFLOW_PV({500;300;200}, {0.5;1.5;3.25}, 0.05)")
def cashflow_pv(amounts: NumberList, times: TimeList, interest: Rate) -> float:
    """Present value of amounts paid at any times. NPV needs even spacing, and XNPV needs dates.

    The sum of amount / (1 + interest)^time.

    Args:
        amounts: The payments, of either sign.
        times: When each is paid, in years from the valuation date. A negative time is in the past.
        interest: The effective yearly rate of interest.

    Source:
        Bender, Asset/Liability Matching (Five Moments) (1993).
    """
    return discounted(amounts, times, interest).sum()


@worksheet_function(
    example="=CASHFLOW_PV_CURVE({500;300;200}, {0.5;1.5;3.25}, {1;2;5}, {0.03;0.035;0.042})",
    apart=["terms spot_rates"],
)
def cashflow_pv_curve(
    amounts: NumberList, times: TermList, terms: TermList, spot_rates: RateList, spread: Number = 0.0
) -> float:
    """Present value of amounts paid at any times, each at the spot rate for its own term.

    Spot rates are joined by straight lines. The first serves all shorter terms, and the last all longer ones.

    Args:
        amounts: The payments, of either sign.
        times: When each is paid, in years from the valuation date.
        terms: The curve's terms, in years, shortest first.
        spot_rates: The effective yearly zero-coupon rate for each term. Par yields will not do.
        spread: Added to every spot rate. Default 0.

    Source:
        Miller and Miccolis, Seminar on Valuation Issues (1989).
    """
    require(np.diff(terms) > 0, "terms goes from {} to {}; each must be longer than the last.", terms[:-1], terms[1:])
    require(spot_rates.min() + spread > -1, "spread is {}, which takes a spot rate to -100% or below.", spread)
    return discounted(amounts, times, np.interp(times, terms, spot_rates) + spread).sum()


@worksheet_function(example="=CASHFLOW_MOMENT({500;300;200}, {0.5;1.5;3.25}, 0.05, {1,2,3})")
def cashflow_moment(amounts: NumberList, times: TimeList, interest: Rate, order: Whole) -> float:
    """The mean of time^order, with each payment weighted by its present value.

    Order 1 is the Macaulay duration. Two flows are matched to an order when their present values and their
    moments up to that order agree. Bender's "dollar" duration and convexity are orders 1 and 2.

    Args:
        amounts: The payments.
        times: When each is paid, in years from the valuation date.
        interest: The effective yearly rate of interest. At 0 the moments are undiscounted.
        order: The power of time.

    Source:
        Bender, Asset/Liability Matching (Five Moments) (1993).
    """
    return np.sum(_value_shares(amounts, times, interest) * times**order)


@worksheet_function(example='=CASHFLOW_DURATION({500;300;200}, {0.5;1.5;3.25}, 0.05, "modified")')
def cashflow_duration(
    amounts: NumberList, times: TimeList, interest: Rate, method: Literal["macaulay", "modified"] = "macaulay"
) -> float:
    """The duration of amounts paid at any times, in years.

    Macaulay's is the mean time, weighted by present value. The modified duration is that over 1 + interest: the
    share of value lost for each unit rise in the rate.

    Args:
        amounts: The payments.
        times: When each is paid, in years from the valuation date.
        interest: The effective yearly rate of interest.
        method: "macaulay" (default) or "modified".

    Source:
        Bender, Asset/Liability Matching (Five Moments) (1993).
    """
    return cashflow_moment(amounts, times, interest, 1) / (1 + interest if method == "modified" else 1)


@worksheet_function(example="=CASHFLOW_CONVEXITY({500;300;200}, {0.5;1.5;3.25}, 0.05)")
def cashflow_convexity(amounts: NumberList, times: TimeList, interest: Rate) -> float:
    """The second derivative of present value with respect to the rate, over the present value.

    It is (first moment + second moment) / (1 + interest)^2. Bender gives the name to the second moment alone,
    which is CASHFLOW_MOMENT of order 2.

    Args:
        amounts: The payments.
        times: When each is paid, in years from the valuation date.
        interest: The effective yearly rate of interest.

    Source:
        Bender, Asset/Liability Matching (Five Moments) (1993).
    """
    return np.sum(_value_shares(amounts, times, interest) * times * (times + 1)) / (1 + interest) ** 2


@worksheet_function(example="=CASHFLOW_PV_ESTIMATE({500;300;200}, {0.5;1.5;3.25}, 0.05, 0.07, {0,1,2})")
def cashflow_pv_estimate(
    amounts: NumberList, times: TimeList, interest: Rate, new_interest: Rate, order: Whole = 2
) -> float:
    """The present value at a new rate, as Taylor's series about the present rate estimates it.

    Term n is the sum of t (t + 1) ... (t + n - 1) times each present value, times (-v D)^n / n!, where
    v = 1 / (1 + interest) and D is the change in the rate. CASHFLOW_PV at the new rate is the exact value.

    Args:
        amounts: The payments, of either sign.
        times: When each is paid, in years from the valuation date.
        interest: The present effective yearly rate.
        new_interest: The rate after the change.
        order: The last term: 1 uses duration, 2 (default) convexity too. At most 50.

    Source:
        Bender, Asset/Liability Matching (Five Moments) (1993), Appendix B.
    """
    require(order <= HIGHEST_ORDER, "order is {}; it must be at most {}.", order, HIGHEST_ORDER)
    term = discounted(amounts, times, interest)
    estimate = term.sum()
    for n in range(order):
        term = term * (times + n) / (n + 1) * (interest - new_interest) / (1 + interest)
        estimate += term.sum()
    return estimate


@worksheet_function(example="=CASHFLOW_BREAKEVEN_TIME({60;60;1060}, {1;2;3}, 0.06, 0.08)")
def cashflow_breakeven_time(amounts: NumberList, times: TimeList, interest: Rate, new_interest: Rate) -> float:
    """How long to hold an asset so that it earns the present rate, if the rate changes at once and stays there.

    At that time the change in reinvestment income offsets the change in price. It is
    ln(PV at the new rate / PV at the present rate) / ln((1 + interest) / (1 + new_interest)), which tends to the
    Macaulay duration as the change shrinks. Bender calls it the characteristic time.

    Args:
        amounts: The payments.
        times: When each is paid, in years from the valuation date.
        interest: The present effective yearly rate.
        new_interest: The rate after the change.

    Source:
        Bender, Asset/Liability Matching (Five Moments) (1993), equation 4.5.
    """
    shares = _value_shares(amounts, times, interest)
    fall = math.log1p(interest) - math.log1p(new_interest)
    # The gain in value for each unit of the fall, in a form that keeps its digits as the fall tends to 0.
    slope = np.sum(shares * times * scipy.special.exprel(fall * times))
    gain = slope * fall
    if abs(gain) < 0.5:
        return slope * math.log1p(gain) / gain if gain else slope
    ratio = np.sum(shares * np.exp(fall * times))
    require(ratio > 0, "The present value changes sign between the two rates, so no holding time breaks even.")
    return math.log(ratio) / fall
