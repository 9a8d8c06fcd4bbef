"""Bingham's short cuts, which replace a payout pattern by one average payment date."""

import numpy as np
import scipy

from xlcasact.catalogue import (
    Array,
    Each,
    EachFraction,
    EachNonNegative,
    EachRate,
    Fraction,
    NonNegative,
    Positive,
    Rate,
    Row,
    require,
    worksheet_function,
)

_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(24)
_CHANCES = _WEIGHTS / _WEIGHTS.sum()


def _annuity(years: Array, interest: Array | float) -> Array:
    """(1 - (1 + interest)^-years) / interest, in a form that holds at 0."""
    force = np.log1p(interest)
    return years * scipy.special.exprel(-force * years) / scipy.special.exprel(force)


def _discount_years(lag: Array, tax_lag: Array, tax_interest: Array | float, net_yield: Array | float) -> Array:
    """The tax law's discount in a reserve of 1, summed over the years until it is paid and valued at `net_yield`."""
    taxed_at_start = (1 + tax_interest) ** (lag - tax_lag)
    unwinding = (1 + net_yield) ** -(lag + 1) * _annuity(lag, (tax_interest - net_yield) / (1 + net_yield))
    return _annuity(lag, net_yield) - taxed_at_start * unwinding


@worksheet_function(example="=RETURN_TAX_BALANCE(2.5, 0.08, 0.34, 0.08)")
def return_tax_balance(
    lag: EachNonNegative,
    interest: EachRate,
    tax_rate: EachFraction,
    tax_interest: EachRate,
    tax_lag: EachNonNegative | None = None,
) -> Each:
    """Tax paid early because reserves are discounted, for a loss of 1 paid at one average date, summed over the years.

    It is a negative liability. Times the yield after tax, the two columns are Bingham's Z and K: the investment income
    lost. The balance t years on is -tax_rate x (1 - (1 + tax_interest)^(t - tax_lag)), and it ends at the earlier of
    lag and tax_lag. Bingham's formula runs on to lag, so past tax_lag it turns the discount into a gain.

    Args:
        lag: The mean years until loss is paid.
        interest: The yearly yield on investments, before tax.
        tax_rate: The tax rate on all income.
        tax_interest: The rate at which the tax law discounts reserves.
        tax_lag: The mean years until payment that the tax law assumes. Default: lag.

    Columns:
        nominal: The sum of the opening balances.
        discounted: The same, each discounted from the end of its year at the yield after tax.

    Source:
        Bingham, Rate of Return - Policyholder, Company, and Shareholder Perspectives (1993), Exhibits 4 and 5.
    """
    by_law = lag if tax_lag is None else np.where(np.isnan(tax_lag), lag, tax_lag)
    held, yields = np.minimum(lag, by_law), (0.0, interest * (1 - tax_rate))
    return np.column_stack([-tax_rate * _discount_years(held, by_law, tax_interest, rate) for rate in yields])


@worksheet_function(example="=RETURN_BENCHMARK_SURPLUS(0.75, 2, 0.1, 0.05, 2.33, 0.34, 0.08, 0.1)")
def return_benchmark_surplus(
    loss_ratio: Positive,
    lag: Positive,
    loss_cv: NonNegative,
    lag_cv: NonNegative,
    deviations: Positive,
    tax_rate: Fraction = 0.0,
    tax_interest: Rate = 0.0,
    taxed_unearned: Fraction = 0.0,
) -> Row:
    """A first benchmark for surplus: so many standard deviations of the funds that a premium of 1 must hold.

    The funds are the loss reserve less the tax paid early, summed over the years. The loss ratio and the payment lag
    are independent and normal. Bingham simulated them; this integrates. It covers no other risk, and is no capital
    model.

    Args:
        loss_ratio: The mean loss ratio.
        lag: The mean years until loss is paid.
        loss_cv: The standard deviation of the loss ratio, over its mean.
        lag_cv: The same for the lag. At most 0.5, as a normal lag can be negative.
        deviations: The number of standard deviations held: 2.33 for about 1 chance in 100.
        tax_rate: The tax rate. Default 0.
        tax_interest: The rate at which the tax law discounts reserves. Default 0.
        taxed_unearned: The share of premium taxed a year early. Default 0.

    Columns:
        funds: Net policyholder funds over premium, at the mean loss ratio and lag.
        surplus: Surplus over premium.

    Source:
        Bingham, Surplus - Concepts, Measures of Return, and Determination (1993), Table 5.
    """
    require(lag_cv <= 0.5, "lag_cv is {}; above 0.5 a normal lag is too often negative.", lag_cv)
    lags = lag * (1 + lag_cv * np.append(0.0, _NODES))
    held = lags - tax_rate * _discount_years(lags, lags, tax_interest, 0.0)
    at_mean, departures = held[0], held[1:] - held[0]
    drift = _CHANCES @ departures
    variance = (1 + loss_cv**2) * _CHANCES @ (departures - drift) ** 2 + (loss_cv * (at_mean + drift)) ** 2
    return [loss_ratio * at_mean - tax_rate * taxed_unearned, deviations * loss_ratio * np.sqrt(variance)]
