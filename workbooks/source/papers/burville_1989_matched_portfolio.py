"""Burville (1989): reserves valued at the cost of a ladder of bonds that pays them."""

from workbooks.source.kit import (
    ANY_DATE,
    ANY_TEXT,
    DATE,
    FRACTION,
    GENERAL,
    PLAIN,
    TEXT,
    WHOLE,
    Calc,
    Input,
    Template,
    above,
    at_least,
    decimals,
    line,
    percent,
    points,
    whole,
)
from workbooks.source.kit.items import Valid

NAME = "1989-burville-matched-portfolio"
YEARS, YEARS_ACROSS = 30, 12
PORTFOLIOS = {
    "treasury": "Treasuries",
    "corporate_aa": "AA or better",
    "corporate_a": "A",
    "junk": "BBB or worse",
    "strip": "Strips",
}
WIDTH = len(PORTFOLIOS)


def build() -> Template:
    book = Template(
        NAME,
        title="Reserves at the cost of matching bonds",
        job="Value loss reserves, or price a portfolio transfer, at the cost of a bond ladder that pays the claims",
        topic="Finance",
        method=[
            "A portfolio holds one bond maturing in each year. Working back from the last year, each bond is just "
            "large enough to pay that year's claims together with the coupons of the longer bonds.",
            "A bond's cash arrives some days before or after the claims are paid. Each year's net offset earns or "
            "costs simple interest. The bonds' price plus that mismatch is the value of the reserves, and the "
            "equivalent rate discounts the claims to that value.",
        ],
        use=[
            "Put the expected payments on Payments. Name up to five portfolios on Inputs, and describe each one's "
            "bonds in its column of Bonds and Maturities. Leave the other columns empty. Read the result on Summary.",
        ],
        caveats=[
            "The cost allows for no defaults, so weaker bonds make the reserves look smaller. It has no risk margin.",
            "As in the paper, a bond's coupons all arrive on its maturity's day and month, prices hold no accrued "
            "interest, and the yearly mismatches are added without discounting. Bonds are listed shortest first.",
            "If a year's claims are less than the longer bonds' coupons, the match needs a short sale and the check "
            "fails. Use bonds with lower coupons, or strips, for the later years.",
        ],
    )
    _inputs(book)
    _summary(book)
    _ladders(book)
    _timing(book)
    _cash(book)
    return book


def _names(name: str) -> Calc:
    return Calc(f"{name}_portfolios", "", GENERAL, "{portfolio_name}", key="portfolio_name")


def _year(name: str, label: str = "Year") -> Calc:
    return Calc(f"{name}_year", label, PLAIN, "{payment_year}")


def _block(name: str, label: str, format: str, formula: str, total: str = "") -> Calc:
    """A value for each year of each portfolio in use."""
    in_use = f'IF({{portfolio_name}}="","",SUM({{{name}[:,0]}}))' if total else ""
    return Calc(
        name,
        label,
        format,
        formula,
        width=WIDTH,
        headers=_names(name),
        key="coupon_rate",
        total=in_use,
        total_name=total,
    )


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="The claims are on Payments, and the bonds on Bonds and Maturities.")
    sheet.fields(
        "Timing",
        [
            Input("first_payment_date", "First payment", DATE, ANY_DATE, value="1989-06-30", note="Then yearly"),
            Input(
                "first_payment_time",
                "Years until then",
                decimals(2),
                above(0, 1),
                value=0.5,
                note="From the valuation date",
            ),
            Input("first_year_coupon_share", "Share of a coupon in year 1", percent(0), FRACTION, keep=True),
            Input("reinvestment_rate", "Earned on early cash", percent(2), above(-1, 1), note="Simple", keep=True),
            Input("borrowing_rate", "Paid on late cash", percent(2), above(-1, 1), note="Simple", keep=True),
        ],
    )
    names = Input("portfolio_name", "Name", TEXT, ANY_TEXT, value=list(PORTFOLIOS.values()))
    sheet.lines("Portfolios", WIDTH, [names], header=range(1, WIDTH + 1), room=True)
    assets = Input("book_assets", "Book value", WHOLE, total="sum")
    sheet.lines("Assets", 4, [assets], header=["Bonds", "Equities", "Cash", "Other"])
    sheet.fields(
        "The rest of the balance sheet",
        [
            Input("asset_market_value", "Market value of all assets", WHOLE),
            Input("other_liabilities", "Liabilities other than reserves", WHOLE),
            Input("selected_portfolio", "Portfolio that values reserves", PLAIN, whole(1, WIDTH), value=WIDTH),
        ],
    )
    book.check(
        "Inputs: the selected portfolio is in use",
        'INDEX(portfolio_name,selected_portfolio)<>""',
        "Inputs: the portfolio that values reserves has no name, so it is not in use",
    )

    key = "liability_cash_flow"
    book.sheet("Payments", "Expected claim payments", "Give 0 for a year with none. The paper's are in $000.").table(
        "Payments by year",
        YEARS,
        [
            Calc("payment_year", "Year", PLAIN, "YEAR(first_payment_date)+{i}-1", key=key),
            Input(key, "Payment", WHOLE, at_least(0), total="sum", total_name="undiscounted_liabilities"),
            Calc("payment_date", "Paid on", DATE, "EDATE(first_payment_date,12*({i}-1))", key=key),
            Calc("payment_time", "Years ahead", decimals(2), "first_payment_time+{i}-1", key=key),
        ],
        room=True,
        gaps=False,
    )

    sheets: dict[str, list[tuple[str, str, str, Valid]]] = {
        "Bonds": [
            ("coupon_rate", "Coupon rate", percent(3), FRACTION),
            ("price_per_100", "Price for 100 of par", decimals(2), at_least(2, 300)),
        ],
        "Maturities": [("maturity_month", "Month", PLAIN, whole(1, 12)), ("maturity_day", "Day", PLAIN, whole(1, 31))],
    }
    for title, blocks in sheets.items():
        inputs = [Input(*block, width=WIDTH, headers=_names(block[0])) for block in blocks]
        heading = f"{title}: {' and '.join(item.label.lower() for item in inputs)}"
        book.sheet(title, heading, "One bond matures in each year of payments, in each named portfolio.").table(
            "The bonds on offer", YEARS, [_year(title.lower(), "Matures"), *inputs], room=True, gaps=False
        )
        for item in inputs:
            book.check(
                f"{title}, {item.label}: one for each year of each named portfolio",
                f'SUMPRODUCT(ABS(ISNUMBER({item.name})-({key}<>"")*(portfolio_name<>"")))=0',
                f"{title}, {item.label}: give one for each year of payments in each named portfolio, and no others",
            )


def _summary(book: Template) -> None:
    sheet = book.sheet("Summary", "The reserves at market value", "The paper's summary table and balance sheet.")
    rate = "CASHFLOW_IMPLIED_RATE(liability_cash_flow,payment_time,{total_cost})"
    sheet.lines(
        "Cost of each portfolio",
        WIDTH,
        [
            Calc("bond_cost", "Price of the bonds", WHOLE, "{asset_cost}"),
            Calc("mismatch_cost", "Mismatch", WHOLE, "{mismatch_total}"),
            Calc("total_cost", "Total cost", WHOLE, "{bond_cost}+{mismatch_cost}", strong=True),
            Calc("reserve_discount", "Discount in the reserves", WHOLE, "undiscounted_liabilities-{total_cost}"),
            Calc("equivalent_discount_rate", "Equivalent discount rate", percent(2), rate, strong=True),
        ],
        header=_names("summary"),
        key="portfolio_name",
    )
    chosen = Calc("selected_name", "Portfolio", TEXT, 'INDEX(portfolio_name,selected_portfolio)&""')
    sheet.fields("Selected to value the reserves", [chosen])
    selected = "INDEX(total_cost,selected_portfolio)"
    sheet.lines(
        "Balance sheet",
        2,
        [
            Calc("assets", "Assets", WHOLE, "asset_market_value", first="book_assets_total"),
            Calc("reserves", "Loss reserves", WHOLE, selected, first="undiscounted_liabilities"),
            Calc("liabilities", "All liabilities", WHOLE, "{reserves}+other_liabilities"),
            Calc("surplus", "Surplus", WHOLE, "{assets}-{liabilities}", strong=True),
        ],
        header=["Book", "Market"],
    )
    book.define("book_surplus", "surplus[$1]")
    book.define("market_value_surplus", "surplus[$2]")
    book.define("market_value_liabilities", "liabilities[$2]")
    series = [line("liability_cash_flow", "Claims paid"), points("selected_par", "Par that matures")]
    series += [line("selected_cost", "Its price today")]
    sheet.chart("Claims and the selected ladder", "payment_year", series, "Year", "Amount")


def _ladders(book: Template) -> None:
    def ladder(number: int, name: str) -> Calc:
        named, coupons = f"{{portfolio_name[${number}]}}", f"{{coupon_rate[:,${number}]}}"
        formula = f'IF({named}="","",CASHFLOW_LADDER(liability_cash_flow,{coupons},first_year_coupon_share))'
        heading = Calc(f"{name}_heading", "", GENERAL, f'{named}&""')
        total = f'IF({named}="","",SUM({name}_par))'
        return Calc(f"{name}_par", "Par", WHOLE, formula, spill=True, headers=heading, total=total)

    ladders = [ladder(number, name) for number, name in enumerate(PORTFOLIOS, 1)]
    book.sheet("Ladders", "The bonds to buy", "Exhibit A: par value and market price.").table(
        "Holdings by year of maturity",
        YEARS,
        [
            _year("ladder", "Matures"),
            *ladders,
            _block("holding_cost", "Market price", WHOLE, "{par_value}*{price_per_100}/100", "asset_cost"),
            Calc("selected_par", "Par, selected", WHOLE, "INDEX({par_value[0,:]},selected_portfolio)"),
            Calc("selected_cost", "Price, selected", WHOLE, "INDEX({holding_cost[0,:]},selected_portfolio)"),
        ],
        key="liability_cash_flow",
    )
    book.define("par_value", ladders[0].name, ladders[-1].name)
    book.check(
        "Ladders: no bond is sold short",
        "ROUND(MIN(par_value),6)>=0",
        "Ladders: a par value is negative. In that year the longer bonds' coupons exceed the claims",
    )


def _timing(book: Template) -> None:
    lead = "{payment_date}-DATE({payment_year},{maturity_month},{maturity_day})"
    coupons = "{coupon_share}*SUMPRODUCT({par_value[0:,0]},{coupon_rate[0:,0]},{lead_days[0:,0]})"
    book.sheet(
        "Timing", "When the bonds' cash arrives", "A negative number of days is after the claims are paid."
    ).table(
        "Days ahead of the claims",
        YEARS,
        [
            _year("timing"),
            Calc("coupon_share", "Share of a coupon", percent(0), "1", first="first_year_coupon_share"),
            _block("lead_days", "Days early, for the bond that matures", PLAIN, lead),
            _block(
                "cash_days",
                "The year's cash from all bonds, times its days",
                WHOLE,
                f"{{par_value}}*{{lead_days}}+{coupons}",
            ),
        ],
        key="liability_cash_flow",
    )
    book.check(
        "Maturities: no bond matures before the valuation date",
        "MAX({lead_days[$1,:]})<=366*first_payment_time",
        "Maturities: a first bond matures before the valuation date. Bonds mature in the calendar year of the payment",
    )
    offset = 'IF({liability_cash_flow}=0,"",{cash_days}/{liability_cash_flow})'
    interest = "-{cash_days}/365*IF({cash_days}>0,reinvestment_rate,borrowing_rate)"
    book.sheet("Mismatch", "The cost of the mismatch", "Exhibit A: offsets and adjustments. A gain is negative.").table(
        "Interest on each year's net offset",
        YEARS,
        [
            _year("mismatch"),
            _block("offset_days", "Offset, in days", PLAIN, offset),
            _block("mismatch_by_year", "Mismatch adjustment", decimals(1), interest, "mismatch_total"),
        ],
        key="liability_cash_flow",
    )


def _cash(book: Template) -> None:
    for number, name in enumerate(PORTFOLIOS, 1):
        par, coupon = f"{{par_value[0,${number}]}}", f"{{coupon_rate[0,${number}]}}"
        flows, key = f"{name}_cash_flows", f"coupon_rate[0,${number}]"
        cash = f'IF({{j}}>{{i}},"",{par}*({coupon}*{{coupon_share[j]}}+({{i}}={{j}})))'
        later = f'IF({{i}}>COLUMNS({flows}),{par}*(1+{coupon}*({{i}}-COLUMNS({flows}))),"")'
        years = Calc(f"{name}_years", "", PLAIN, "{payment_year}")
        total = f'IF(COUNT({{{flows}[:,0]}})=0,"",SUM({{{flows}[:,0]}}))'
        subtitle = f"The body of Exhibit A, sheet {number}. Each year's total is that year's claims."
        sheet = book.sheet(f"Cash {number}", f"Cash from portfolio {number}", subtitle)
        sheet.fields("Portfolio", [Calc(f"{name}_name", "Name", TEXT, f'{{portfolio_name[${number}]}}&""')])
        sheet.table(
            "By bond and year",
            YEARS,
            [
                _year(name, "Matures"),
                Calc(flows, "Cash in year", WHOLE, cash, width=YEARS_ACROSS, headers=years, total=total),
                Calc(f"{name}_later", "Later years", WHOLE, later, total="sum"),
            ],
            key=key,
        )
