"""Lines of business for Bingham's two templates, and his model worked forward from the papers' definitions."""

import numpy as np

# One payment, then a payout that fills the room and outlasts the tax law's.
SHORT = {"payout_pattern": [1], "tax_payout_pattern": [1], "accident_years": 1, "loss_ratio": 0.6, "tax_rate": 0}
LONG = {
    "payout_pattern": 0.9 ** np.arange(50) / np.sum(0.9 ** np.arange(50)),
    "tax_payout_pattern": [0.0625] * 16 + [0] * 34,
    "accident_years": 20,
    "loss_ratio": 0.9,
    "tax_rate": 0.21,
}
ECONOMY = {"premium": 250_000, "expense_ratio": 0.26, "investment_yield": 0.05, "tax_discount_rate": 0.03}


def linked_year(inputs, leverage, loss_ratio=None):
    """The return, and each year's net income and opening surplus, where surplus follows the reserve."""
    premium, tax = inputs["premium"], inputs["tax_rate"]
    loss, net_yield = premium * (loss_ratio or inputs["loss_ratio"]), inputs["investment_yield"] * (1 - tax)
    paid, by_law = (loss * np.array(inputs[name]) for name in ("payout_pattern", "tax_payout_pattern"))
    years = np.arange(len(paid))
    reserve = np.array([paid[t:].sum() for t in years])
    discount = np.array([by_law[t:] @ (1 - 1.03 ** -(years[t:] - t + 1.0)) for t in years])
    funds, surplus = reserve - tax * discount - tax * 0.1 * premium * (years == 0), reserve / leverage
    underwriting, v = (premium * 0.74 - loss) * (1 - tax), (1 + net_yield) ** -(years + 1.0)
    paid_out = (underwriting + net_yield * funds @ v) / (surplus @ v)
    income, retained = underwriting * (years == 0), underwriting
    for t in years:
        income[t] += net_yield * (funds[t] + retained + surplus[t])
        retained += net_yield * (funds[t] + retained) - paid_out * surplus[t]
    return net_yield + paid_out, income, surplus
