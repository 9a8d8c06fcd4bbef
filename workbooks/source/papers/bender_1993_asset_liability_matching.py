"""Bender (1993): the moments of a cash flow, the errors of repricing by them, and the break-even holding time."""

from workbooks.source.kit import (
    FRACTION,
    PLAIN,
    WHOLE,
    Calc,
    Input,
    Labels,
    Template,
    above,
    at_least,
    decimals,
    line,
    percent,
)

NAME = "1993-bender-asset-liability-matching"
TIMES, SHIFTS, MOMENTS = 120, range(-10, 11), 5
MONEY, YEARS, RATE = decimals(2), decimals(4), percent(2)
AHEAD = at_least(0, 200)


def build() -> Template:
    book = Template(
        NAME,
        title="Asset and liability matching",
        job="Compare the moments of asset and liability flows, and see what a change in rates does to surplus",
        topic="Finance",
        method=[
            "Moment n of a cash flow is the mean of time^n, with each payment weighted by its present value. The "
            "first is Macaulay's duration. The moments give a series for the value at a new rate, so assets and "
            "liabilities that agree in more moments stay closer when rates move.",
            "If the rate changes at once and stays there, one holding time still earns the original yield: the change "
            "in reinvestment income then offsets the change in price. Duration is a first estimate of that time.",
        ],
        use=[
            "Put the two yields on Inputs and your asset and liability payments on Flows. Read the result on Matching.",
            "To study one bond, put its terms and payment times on Inputs. Bond and Repricing follow it.",
        ],
        caveats=[
            "The payments on Flows are invented: the paper works only the bond.",
            "Rates are effective and yearly, even for half-yearly coupons, so Excel's PRICE and DURATION differ. The "
            "curve is flat and moves in parallel, and no payment depends on it.",
            "Bender's dollar duration and convexity are the first two moments, already divided by the price. The "
            "market's convexity is shown beside them. He adds rows rounded to cents; nothing is rounded here.",
        ],
    )
    _inputs(book)
    _bond(book)
    _repricing(book)
    _matching(book)
    return book


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="The yields, and one bond. Your own payments go on Flows.")
    sheet.fields(
        "Yields",
        [
            Input("original_yield", "Original yield, i", RATE, above(-0.5, 1), note="Effective, a year"),
            Input("new_yield", "New yield, j", RATE, above(-0.5, 1), note="After a change at time 0"),
            Input("yield_step", "Step in the charts", RATE, above(0, 0.04), value=0.005, keep=True),
        ],
    )
    sheet.fields(
        "One bond, for Bond and Repricing",
        [
            Input("par_value", "Par value", MONEY, above(0), keep=True),
            Input("redemption_value", "Redemption value", MONEY, above(0), note="Paid at the last time", keep=True),
            Input("coupon_rate", "Coupon rate", RATE, FRACTION, note="A year; it accrues from time 0", keep=True),
        ],
    )
    times = Input("payment_times", "Years ahead", MONEY, AHEAD, keep=True, rising=True)
    sheet.table("Payment times", TIMES, [times], room=True, gaps=False)

    assets, liabilities = [2600, 2900, 1900, 900, 500, 400, 400, 1900], [3400, 2500, 1700, 1100, 700, 400, 200, 100]
    book.sheet("Flows", "Asset and liability flows", "The sample is invented. Give 0 where only one side pays.").table(
        "Payments",
        TIMES,
        [
            Input("flow_time", "Years ahead", MONEY, AHEAD, value=[year + 0.5 for year in range(8)]),
            Input("asset_flow", "Assets", WHOLE, value=assets),
            Input("liability_flow", "Liabilities", WHOLE, value=liabilities),
        ],
        room=True,
    )
    book.check(
        "Flows: each side adds to more than 0",
        "MIN(SUM(asset_flow),SUM(liability_flow))>0",
        "Flows: each side must add to more than 0. Enter liabilities as positive amounts",
    )


def _bond(book: Template) -> None:
    def flow(since: str) -> str:
        return f"par_value*coupon_rate*{since}+redemption_value*({{payment_times}}=MAX(payment_times))"

    def moment(name: str, label: str, formula: str) -> Calc:
        return Calc(name, label, MONEY, formula, total="sum")

    coupon = flow("({payment_times}-{payment_times[-1]})")
    book.sheet("Bond", "The bond at both yields", "Tables B.1 and B.2.").table(
        "Payments and their present values",
        TIMES,
        [
            Calc("bond_time", "Time", MONEY, "{payment_times}", note="t"),
            Calc("table_b1_cash_flow", "Payment", MONEY, coupon, first=flow("{payment_times}"), total="sum"),
            Calc("table_b1_discount_factor", "Discount at i", decimals(7), "(1+original_yield)^-{bond_time}"),
            moment("bond_value", "Value at i", "{table_b1_cash_flow}*{table_b1_discount_factor}"),
            moment("first_term", "Value x t", "{bond_value}*{bond_time}"),
            moment("second_term", "Value x t^2", "{first_term}*{bond_time}"),
            Calc("table_b2_discount_factor", "Discount at j", decimals(7), "(1+new_yield)^-{bond_time}"),
            moment("table_b2_present_value", "Value at j", "{table_b1_cash_flow}*{table_b2_discount_factor}"),
        ],
        key="payment_times",
    )
    book.define("table_b1_moment_terms", "bond_value", "second_term")
    book.define("table_b1_moment_totals", "bond_value_total", "second_term_total")


def _on_bond(function: str, *more: str) -> str:
    return f"CASHFLOW_{function}(table_b1_cash_flow,payment_times,{','.join(more)})"


def _repricing(book: Template) -> None:
    sheet = book.sheet("Repricing", "Repricing the bond, and the time to break even", "Appendix B.")
    both = "original_yield,new_yield"
    correction = "(dollar_duration^2-dollar_convexity)*(new_yield-original_yield)/(2*(1+original_yield))"
    sheet.fields(
        "The bond",
        [
            Calc("price_at_original_yield", "Price at i", MONEY, _on_bond("PV", "original_yield")),
            Calc("price_at_new_yield", "Price at j", MONEY, _on_bond("PV", "new_yield")),
            Calc("dollar_duration", "First moment, DD1", YEARS, _on_bond("DURATION", "original_yield")),
            Calc("dollar_convexity", "Second moment, DD2", YEARS, _on_bond("MOMENT", "original_yield", "2")),
            Calc("market_convexity", "Market convexity", YEARS, _on_bond("CONVEXITY", "original_yield")),
            Calc("characteristic_time", "Years to break even", YEARS, _on_bond("BREAKEVEN_TIME", both), strong=True),
            Calc("time_first_order_term", "First correction to DD1", YEARS, correction),
        ],
    )
    sheet.lines(
        "Estimates of the time",
        2,
        [
            Calc("time_estimates", "Years", YEARS, "dollar_duration+time_first_order_term", first="dollar_duration"),
            Calc("time_errors", "Error", RATE, "IF(characteristic_time=0,0,{time_estimates}/characteristic_time-1)"),
        ],
        header=Labels("time_order", "Order", PLAIN, [0, 1]),
    )
    book.define("time_first_order", "time_estimates[$2]")
    term = "{price_approximations}-{price_approximations[-1]}"
    sheet.lines(
        "Estimates of the price at j",
        MOMENTS + 1,
        [
            Calc("price_terms", "Term of the series", MONEY, term, first="{price_approximations}"),
            Calc("price_approximations", "Price", MONEY, _on_bond("PV_ESTIMATE", both, "price_order"), spill=True),
            Calc("price_errors", "Error", RATE, "ROUND({price_approximations}/price_at_new_yield-1,8)"),
        ],
        header=Labels("price_order", "Order", PLAIN, range(MOMENTS + 1)),
    )
    book.define("price_corrections", "price_terms[$2:]")

    def estimate(name: str, label: str, order: str) -> Calc:
        return Calc(name, label, MONEY, _on_bond("PV_ESTIMATE", "original_yield", "shifted_yield", order), spill=True)

    curves = [line("linear_error", "First order"), line("curved_error", "Second order")]
    sheet.chart("Error of the estimated price", "shifted_yield", curves, "New yield", "Error")
    sheet.table(
        "Price by new yield",
        len(SHIFTS),
        [
            Labels("yield_steps", "Steps", PLAIN, SHIFTS),
            Calc("shifted_yield", "New yield", RATE, "ROUND(original_yield+yield_step*{yield_steps},10)"),
            Calc("exact_price", "Exact", MONEY, _on_bond("PV", "shifted_yield"), spill=True),
            estimate("linear_price", "First order", "1"),
            estimate("curved_price", "Second order", "2"),
            Calc("linear_error", "Error, first", RATE, "ROUND({linear_price}/{exact_price}-1,8)"),
            Calc("curved_error", "Error, second", RATE, "ROUND({curved_price}/{exact_price}-1,8)"),
        ],
    )


def _matching(book: Template) -> None:
    def sides(name: str, format: str | list[str], function: str, more: str, gap: str) -> list[Calc]:
        call = f"CASHFLOW_{function}({{}}_flow,flow_time,{more})".format
        return [
            Calc(f"asset_{name}", "Assets", format, call("asset"), spill=True),
            Calc(f"liability_{name}", "Liabilities", format, call("liability"), spill=True),
            Calc(f"net_{name}", gap, format, f"{{asset_{name}}}-{{liability_{name}}}", strong=True),
        ]

    sheet = book.sheet("Matching", "Assets against liabilities", "Sections 3 and 4, applied to the payments on Flows.")
    yields = Calc("both_yields", "At a yield of", RATE, "new_yield", first="original_yield")
    sheet.lines("Present values", 2, sides("value", WHOLE, "PV", "both_yields", "Surplus"), header=yields)
    sheet.lines(
        "Moments at the original yield; the first is the duration",
        MOMENTS,
        sides(
            "moment",
            [decimals(3), decimals(2), decimals(1), WHOLE, WHOLE],
            "MOMENT",
            "original_yield,moment_order",
            "Gap",
        ),
        header=Labels("moment_order", "Order", PLAIN, range(1, MOMENTS + 1)),
    )
    sheet.fields("Years to break even", sides("time", decimals(3), "BREAKEVEN_TIME", "original_yield,new_yield", "Gap"))
    sheet.chart(
        "Surplus after a change in yield", "curve_yield", [line("net_curve", "Surplus")], "New yield", "Surplus"
    )
    sheet.table(
        "Present values by new yield",
        len(SHIFTS),
        [
            Calc("curve_yield", "New yield", RATE, "{shifted_yield}"),
            *sides("curve", WHOLE, "PV", "curve_yield", "Surplus"),
        ],
    )
