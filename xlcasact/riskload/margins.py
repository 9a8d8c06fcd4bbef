"""Loads that come from capital: an account's share of it, the assets that bound the deficit, and their cost."""

import math

import numpy as np

from xlcasact.catalogue import (
    ByRow,
    Each,
    EachNonNegative,
    EachNumber,
    Fraction,
    Positive,
    PositiveList,
    Rate,
    Series,
    require,
    worksheet_function,
)
from xlcasact.distributions import Dist
from xlcasact.distributions.base import LARGEST
from xlcasact.distributions.readers import dist_mean
from xlcasact.numerics.solving import least_where

MOST_YEARS = 1000


@worksheet_function(example="=RISKLOAD_MARGINAL_SD({9950;31607}, 995000)")
def riskload_marginal_sd(
    account_sd: EachNonNegative, portfolio_sd: EachNonNegative, correlation: EachNumber = 0
) -> Each:
    """What one more account adds to a portfolio's standard deviation.

    sqrt(S^2 + s^2 + 2 rho S s) - S, in a form that keeps its digits where the account is tiny. For a small,
    independent account it is close to s^2 / (2 S), so it follows the account's variance.

    Args:
        account_sd: The standard deviation of the account's loss, s.
        portfolio_sd: The standard deviation of the portfolio without the account, S.
        correlation: The correlation between the two, rho. Default 0.

    Source:
        Feldblum, Risk Loads for Insurers: Author's Reply (1993), section 1.
    """
    require(np.abs(correlation) <= 1, "correlation is {}; it must be from -1 to 1.", correlation)
    combined = np.hypot(portfolio_sd + correlation * account_sd, account_sd * np.sqrt(1 - correlation**2))
    share = np.where(account_sd > 0, account_sd / (combined + portfolio_sd), 0.0)
    return share * (account_sd + 2 * correlation * portfolio_sd)


@worksheet_function(example='=RISKLOAD_DEFICIT_ASSETS(0.003, "lognormal(mean=1000, cv=0.12848)")')
def riskload_deficit_assets(deficit_ratio: Positive, dist: Dist) -> float:
    """The assets that hold the expected policyholder deficit to a share of the expected loss.

    The least A with E[max(X - A, 0)] <= deficit_ratio E[X]. It can be below the mean, where the loss varies little
    or the ratio is high. The other way round, the ratio at given assets is DIST_EXCESS over DIST_MEAN.

    Args:
        deficit_ratio: The expected deficit over the expected loss, such as 0.003. It is not a chance of ruin.
        dist: The distribution of the total loss.

    Source:
        Philbrick, Errata and Additional Material Related to "Accounting for Risk Margins" (1997).
    """
    require(deficit_ratio <= 1, "deficit_ratio is {}; it must be at most 1.", deficit_ratio)
    mean = dist_mean(dist)
    require(0 < mean < math.inf, "dist has a mean of {}; a deficit ratio needs one above 0.", mean)
    deficit, top = deficit_ratio * mean, np.array([min(dist.high, LARGEST)])
    require(dist.excess(top) <= deficit, "deficit_ratio is {}; with so heavy a tail no assets meet it.", deficit_ratio)
    assets = float(least_where(lambda amount: dist.excess(amount) <= deficit, np.zeros(1), top)[0])
    require(
        dist.sf(np.nextafter(assets, 0)) >= 100 * dist.resolution,
        "deficit_ratio is {}, which rests on probabilities too small to calculate. Give a larger one.",
        deficit_ratio,
    )
    return assets


@worksheet_function(example="=RISKLOAD_RUNOFF_MARGIN({300;200;100}, 1.2335, 0.06, 0.15)", spread=["asset_factor"])
def riskload_runoff_margin(
    amounts: Series, asset_factor: PositiveList, interest: Rate, required_return: Rate, timing: Fraction = 0.5
) -> ByRow:
    """The risk margin at the start of each year of a run-off, split between policyholders and investors.

    The broad margin is (asset_factor - 1) times the discounted unpaid loss. The narrow margin is what lets investors
    earn their return on the rest: at time t, (required_return - interest) times the sum over j >= t of the broad
    margin at j over (1 + required_return)^(j - t + 1).

    Args:
        amounts: The expected loss payments of each year, in order.
        asset_factor: The assets needed for each unit of discounted loss: one number, or one for each year.
        interest: The yield on the assets, at which losses are discounted.
        required_return: The yearly return that investors require.
        timing: When in its year a payment falls, from 0 at the start to 1 at the end. Default 0.5.

    Columns:
        discounted_loss: The unpaid loss, valued at the start of the year.
        broad_margin: The assets needed above that.
        narrow_margin: The part of the broad margin that policyholders pay for.
        surplus: The part that investors supply.

    Source:
        Philbrick, Errata and Additional Material Related to "Accounting for Risk Margins" (1997).
    """
    require(len(amounts) <= MOST_YEARS, "amounts has {} years; the most is {}.", len(amounts), MOST_YEARS)
    years = np.arange(len(amounts))
    ahead = years - years[:, None]
    unpaid = np.triu((1 + interest) ** -(ahead + timing)) @ amounts
    broad = (asset_factor - 1) * unpaid
    narrow = (required_return - interest) * np.triu((1 + required_return) ** -(ahead + 1.0)) @ broad
    return np.column_stack([unpaid, broad, narrow, broad - narrow])
