"""An accident year's accounts, its return on surplus, and the price that earns a target."""

from typing import Literal

import numpy as np

from xlcasact.cashflow.rates import implied_rates, only_rate
from xlcasact.catalogue import (
    Count,
    Fraction,
    GappedBlock,
    GappedList,
    NonNegative,
    Positive,
    Rate,
    Table,
    require,
    worksheet_function,
    wrong_kind,
)
from xlcasact.returns.model import AccidentYear, Basis, paired_patterns

MOST_CALENDAR_YEARS = 1000
MOST_ITEMS = 200


@worksheet_function(
    example='=RETURN_ACCIDENT_YEAR(10000, 0.8, 0.3, {0.4;0.35;0.25}, 0.08, 0.21, 4, "reserve")', apart=["tax_pattern"]
)
def return_accident_year(
    premium: Positive,
    loss_ratio: Positive,
    expense_ratio: NonNegative,
    pattern: GappedList,
    interest: Rate,
    tax_rate: Fraction,
    leverage: Positive,
    basis: Basis = "reserve",
    tax_pattern: GappedList | None = None,
    tax_interest: Rate = 0.0,
    taxed_unearned: Fraction = 0.0,
) -> Table:
    """The balance sheet, income and cash flows of one accident year, from its start until it has run off.

    There is a row for time 0, then one for each cell of the longer pattern. Balances stand at the start of the year,
    flows at its end, and income is after tax. Premium, expense and the tax on underwriting move at time 0.

    On the bases "reserve" and "net", surplus follows the liabilities and dividends are a constant share of it. On
    "premium", surplus is held for one year and income is paid out as it is reported.

    Args:
        premium: The year's premium.
        loss_ratio: Ultimate loss over premium.
        expense_ratio: Expense over premium.
        pattern: The share of loss paid at the end of each year. The shares add to 1.
        interest: The yearly yield on investments, before tax.
        tax_rate: The tax rate on underwriting and investment income.
        leverage: The amount named by basis, over surplus.
        basis: "reserve" (default) for the loss reserve, "net" for the reserve with the tax balances and retained
            earnings, or "premium".
        tax_pattern: The payout that the tax law assumes. It alone sets the discount. Default: pattern.
        tax_interest: The rate at which the tax law discounts reserves. Default 0.
        taxed_unearned: The share of premium taxed a year early: 0.1 if 20% of the unearned half is. Default 0.

    Columns:
        year: 0 for the start, then 1, 2, ...
        assets: Invested assets, the sum of the next five.
        loss_reserve: Unpaid loss, undiscounted.
        discount_tax: Tax paid early on the reserve's discount, as a negative liability.
        unearned_tax: Tax paid early on unearned premium, likewise.
        retained_earnings: Income reported and not yet paid out.
        surplus: Contributed surplus.
        underwriting_income: Premium less loss and expense, all in year 1.
        investment_income: The yield on the assets.
        net_income: The sum of those two.
        loss_paid: Loss payments.
        tax_paid: Tax on underwriting, with its timing items.
        underwriting_flow: Premium less expense, loss and that tax.
        dividend: Income paid to the shareholder.
        shareholder_flow: The dividend, and surplus returned or, if negative, put in.

    Source:
        Bingham, Surplus - Concepts, Measures of Return, and Determination (1993), Appendices A and B.
    """
    rows = 1 + max(len(pattern), 0 if tax_pattern is None else len(tax_pattern))
    actual, by_law = paired_patterns(pattern, tax_pattern)
    year = AccidentYear(
        loss_ratio, expense_ratio, actual, interest, tax_rate, leverage, basis, by_law, tax_interest, taxed_unearned
    )
    columns = [
        *(year.assets, year.loss_reserve, year.discount_tax, year.unearned_tax, year.retained_earnings, year.surplus),
        *(year.in_first_year(year.underwriting_income), year.net_yield * year.assets, year.net_income),
        *(loss_ratio * actual, -year.tax_flows, year.underwriting_flows, year.dividends, year.shareholder_flows),
    ]
    times = np.arange(len(actual) + 1)
    table = np.ma.masked_all((rows, 1 + len(columns)))
    table[times] = np.column_stack([times, *(premium * np.pad(c, (len(times) - len(c), 0)) for c in columns)])
    return table


@worksheet_function(example="=RETURN_ON_SURPLUS(0.8, 0.3, {0.4;0.35;0.25}, 0.08, 0.21, 4)", apart=["tax_pattern"])
def return_on_surplus(
    loss_ratio: Positive,
    expense_ratio: NonNegative,
    pattern: GappedList,
    interest: Rate,
    tax_rate: Fraction,
    leverage: Positive,
    basis: Basis = "reserve",
    tax_pattern: GappedList | None = None,
    tax_interest: Rate = 0.0,
    taxed_unearned: Fraction = 0.0,
    method: Literal["present value", "irr", "calendar"] = "present value",
    growth: Rate = 0.0,
) -> float:
    """The return on surplus after tax, by any of three measures, for the accounts of RETURN_ACCIDENT_YEAR.

    "present value" is discounted income over discounted surplus, at the yield after tax. "irr" is the internal rate of
    return of the shareholder's flows. "calendar" is a year's net income over its opening surplus, once the book has
    settled. Where surplus follows the liabilities and there is no growth, the three are equal.

    Args:
        loss_ratio: Ultimate loss over premium.
        expense_ratio: Expense over premium.
        pattern: The share of loss paid at the end of each year. The shares add to 1.
        interest: The yearly yield on investments, before tax.
        tax_rate: The tax rate on all income.
        leverage: The amount named by basis, over surplus.
        basis: "reserve" (default), "net" or "premium", as in RETURN_ACCIDENT_YEAR.
        tax_pattern: The payout that the tax law assumes. Default: pattern.
        tax_interest: The rate at which the tax law discounts reserves. Default 0.
        taxed_unearned: The share of premium taxed a year early. Default 0.
        method: "present value" (default), "irr" or "calendar".
        growth: The lasting yearly growth of premium. It affects only the calendar return. Default 0.

    Source:
        Bingham, Surplus - Concepts, Measures of Return, and Determination (1993), Tables 1 to 4.
    """
    actual, by_law = paired_patterns(pattern, tax_pattern)
    year = AccidentYear(
        loss_ratio, expense_ratio, actual, interest, tax_rate, leverage, basis, by_law, tax_interest, taxed_unearned
    )
    if method == "irr":
        flows = year.shareholder_flows
        return only_rate(implied_rates(flows, np.arange(float(len(flows)))), ' Use the method "present value".')
    return year.calendar_return(growth) if method == "calendar" else year.net_yield + year.operating_return


@worksheet_function(
    example="=RETURN_TARGET_LOSS_RATIO(0.15, 0.3, {0.4;0.35;0.25}, 0.08, 0.21, 4)", apart=["tax_pattern"]
)
def return_target_loss_ratio(
    target: Rate,
    expense_ratio: NonNegative,
    pattern: GappedList,
    interest: Rate,
    tax_rate: Fraction,
    leverage: Positive,
    basis: Basis = "reserve",
    tax_pattern: GappedList | None = None,
    tax_interest: Rate = 0.0,
    taxed_unearned: Fraction = 0.0,
) -> float:
    """The loss ratio at which the present value return of RETURN_ON_SURPLUS equals a target.

    The condition is a straight line in the loss ratio, so the answer is exact and needs no search.

    Args:
        target: The return on surplus to earn, after tax.
        expense_ratio: Expense over premium.
        pattern: The share of loss paid at each year end. The shares add to 1.
        interest: The yield on investments, before tax.
        tax_rate: The tax rate on all income.
        leverage: The amount named by basis, over surplus.
        basis: "reserve" (default), "net" or "premium", as in RETURN_ACCIDENT_YEAR.
        tax_pattern: The tax law's payout. Default: pattern.
        tax_interest: The tax law's discount rate for reserves. Default 0.
        taxed_unearned: The share of premium taxed a year early. Default 0.

    Source:
        Bingham, Rate of Return - Policyholder, Company, and Shareholder Perspectives (1993), Table 4.
    """
    actual, by_law = paired_patterns(pattern, tax_pattern)
    unpriced = AccidentYear(
        0.0, expense_ratio, actual, interest, tax_rate, leverage, basis, by_law, tax_interest, taxed_unearned
    )
    return unpriced.priced_to(target).loss_ratio


@worksheet_function(example="=RETURN_CALENDAR_YEARS({-209;359;245;125}, 3, 0.1)")
def return_calendar_years(
    amounts: GappedBlock, accident_years: Count, growth: Rate = 0.0, years: Count | None = None
) -> Table:
    """Calendar year totals, where successive accident years each repeat the first one's amounts, scaled for growth.

    Accident year a starts a - 1 years later and is (1 + growth)^(a - 1) times as large. Years after the last has run
    off are blank.

    Args:
        amounts: The first accident year's amounts, one row for each year of its development and one column for each
            item. A single row is read as one item, and gives a row.
        accident_years: How many years are written before run-off.
        growth: The yearly growth of premium. Default 0.
        years: The number of calendar years to show. Default: the rows of amounts, plus accident_years, less 1.

    Source:
        Bingham, Surplus - Concepts, Measures of Return, and Determination (1993), Appendices F and G.
    """
    across = len(amounts) == 1
    amounts = amounts.T if across else amounts
    years = years or len(amounts) + accident_years - 1
    amounts = amounts[: np.flatnonzero(~np.isnan(amounts).all(axis=1))[-1] + 1]
    if np.isnan(amounts).any():
        raise wrong_kind(f"amounts has a blank in year {np.isnan(amounts).any(axis=1).argmax() + 1}; give 0 if meant.")
    span = len(amounts) + accident_years - 1
    require(max(years, span) <= MOST_CALENDAR_YEARS, "That is {} calendar years; the most is 1,000.", max(years, span))
    require(amounts.shape[1] <= MOST_ITEMS, "amounts has {} columns; the most is {}.", amounts.shape[1], MOST_ITEMS)
    sizes = (1 + growth) ** np.arange(accident_years)
    totals = np.ma.masked_all((max(years, span), amounts.shape[1]))
    totals[:span] = np.apply_along_axis(np.convolve, 0, amounts, sizes)
    return totals[:years].T if across else totals[:years]
