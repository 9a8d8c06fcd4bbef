"""A portfolio of bonds whose cash meets a payout year by year."""

import numpy as np

from xlcasact.catalogue import ByRow, Fraction, FractionList, Series, worksheet_function


@worksheet_function(example="=CASHFLOW_LADDER({1200;900;400}, {0.04;0.045;0.05})", spread=["coupons"])
def cashflow_ladder(amounts: Series, coupons: FractionList, first_coupon_share: Fraction = 1.0) -> ByRow:
    """The par value to buy of a bond maturing in each year, so that coupons and maturities meet each year's payment.

    It works back from the last year: each bond and its last coupon cover what the longer bonds' coupons leave.
    A negative par means that those coupons exceed the year's payment, so an exact match needs a short sale.

    Args:
        amounts: The payment of each year, from the first. Give 0 for a year with none.
        coupons: The yearly coupon rate of the bond that matures in each year. 0 is a zero-coupon bond.
        first_coupon_share: The part of a year's coupon that every bond pays in the first year. Default 1.

    Source:
        Burville, The Value of Liabilities Is Equal to the Cost of Assets Needed to Offset Them (1989), Exhibit A.
    """
    par = np.empty(len(amounts))
    later_coupons = 0.0
    for year in reversed(range(len(amounts))):
        share = first_coupon_share if year == 0 else 1.0
        par[year] = (amounts[year] - share * later_coupons) / (1 + share * coupons[year])
        later_coupons += par[year] * coupons[year]
    return par
