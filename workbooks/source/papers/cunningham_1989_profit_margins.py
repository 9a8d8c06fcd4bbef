"""Cunningham (1989): margins on sales with borrowing removed, and certain equivalent payments."""

from workbooks.source.kit import (
    ANY_TEXT,
    FRACTION,
    PLAIN,
    TEXT,
    Calc,
    Input,
    Template,
    above,
    at_least,
    bars,
    decimals,
    percent,
    whole,
)

NAME = "1989-cunningham-profit-margins"
GROUPS, YEARS, PAYMENTS = 24, 10, 60
MONEY, MARGIN = decimals(2), percent(1)


def build() -> Template:
    book = Template(
        NAME,
        title="Comparable profit margins",
        job="Support a profit provision with other industries' margins on sales, with their borrowing removed",
        topic="Finance",
        method=[
            "A firm that borrows pays part of its return as interest. Adding that interest back, less the tax it "
            "saved, gives the margin on sales that the firm would earn with no debt. Partnerships report before "
            "tax, so their margins are taxed first.",
            "Cunningham would take such a margin out of the premium and discount what is left at the risk-free rate. "
            "A certain equivalent is the sure payment that has, at that rate, the value of a risky one.",
        ],
        use=[
            "Put the years and their tax rates on Inputs. List the groups on Groups, corporations first, with their "
            "interest expense. Put their margins on Corporations and Partnerships, in the same order.",
            "Read the result on Margins. To restate risky payments of your own, list them on Equivalents.",
        ],
        caveats=[
            "The paper taxes the partnerships' interest at 34% in every year, though their margins before 1987 bear "
            "50%. Here each year has one rate, which lowers both averages. Its footnote divides interest by 1 less "
            "the tax rate; its text and numbers multiply, as is done here.",
            "Two scanned inputs were repaired: restaurants' interest in 1987 and appliances' margin in 1983. Banks "
            "and insurers are given no interest expense. The paper's 6% provision is a judgment, not a result.",
            "The paper restates only a perpetuity. The list of payments on Equivalents is our extension, and its "
            "numbers are invented.",
        ],
    )
    _inputs(book)
    _margins(book)
    _equivalents(book)
    return book


def _years(name: str) -> Calc:
    return Calc(f"{name}_years", "", PLAIN, "{margin_year}", key="margin_year")


def _inputs(book: Template) -> None:
    def block(name: str, label: str, optional: bool = False) -> Input:
        return Input(name, label, MARGIN, at_least(-1, 1), width=YEARS, headers=_years(name), optional=optional)

    sheet = book.sheet("Inputs", subtitle="The ratios to sales are on Groups, Corporations and Partnerships.")
    sheet.lines(
        "Years",
        YEARS,
        [Input("margin_year", "Year", PLAIN, whole()), Input("tax_rate", "Tax rate", MARGIN, FRACTION)],
        room=True,
        gaps=False,
    )
    sheet.fields(
        "Certain equivalents",
        [
            Input("risky_rate", "Risk-adjusted rate", percent(2), above(0, 1), keep=True),
            Input("risk_free_rate", "Risk-free rate", percent(2), above(-1, 1), keep=True),
            Input("risky_cash_flow", "Risky payment, yearly for ever", MONEY, keep=True),
            Input("savings_future_value", "Sure payment in one year", MONEY, keep=True),
            Input("savings_rate", "Its rate of interest", percent(2), above(-1, 1), keep=True),
        ],
    )

    book.sheet("Groups", "Industry groups", "Corporations first, then partnerships.").table(
        "Interest expense by group",
        GROUPS,
        [Input("industry_group", "Group", TEXT, ANY_TEXT), block("interest_expense_ratio", "Interest over sales")],
        room=True,
        gaps=False,
    )
    book.sheet("Corporations", subtitle="One row for each corporate group, in the order of Groups.").table(
        "Corporations' margins",
        GROUPS,
        [
            Calc("corporation", "Group", TEXT, '{industry_group}&""', key="corporate_net_margin[0,$1]"),
            block("corporate_net_margin", "Profit after tax, over sales"),
        ],
        room=True,
        gaps=False,
    )
    name = 'INDEX(industry_group,MIN(corporate_groups+{i},ROWS(industry_group)))&""'
    book.sheet("Partnerships", subtitle="One row for each remaining group, if there are any.").table(
        "Partnerships' margins",
        GROUPS,
        [
            Calc("partnership", "Group", TEXT, name, key="partnership_pretax_margin[0,$1]"),
            block("partnership_pretax_margin", "Profit before tax, over sales", optional=True),
        ],
        room=True,
        gaps=False,
    )
    cells = "COUNTA(industry_group)*COUNT(margin_year)"
    book.check(
        "Every group has interest and a margin in every year",
        f"AND(COUNT(corporate_net_margin,partnership_pretax_margin)={cells},COUNT(interest_expense_ratio)={cells},"
        f"COUNT(adjusted_margin)={cells})",
        "Each group needs an interest ratio and one margin for each year on Inputs, and no others",
    )


def _margins(book: Template) -> None:
    def block(name: str, label: str, formula: str, key: str = "", spill: bool = False) -> Calc:
        return Calc(name, label, MARGIN, formula, width=YEARS, headers=_years(name), key=key, spill=spill)

    sheet = book.sheet("Margins", "Margins with no debt", "Table 1 of the paper.")
    sheet.fields(
        "The groups' averages",
        [
            Calc("mean_margin", "Mean", MARGIN, "AVERAGE(average_adjusted_margin)", strong=True),
            Calc("median_margin", "Median", MARGIN, "MEDIAN(average_adjusted_margin)"),
            Calc("lowest_margin", "Lowest", MARGIN, "MIN(average_adjusted_margin)"),
            Calc("highest_margin", "Highest", MARGIN, "MAX(average_adjusted_margin)"),
        ],
    )
    unlevered = "RETURN_UNLEVERED_MARGIN(net_margin,interest_expense_ratio,tax_rate)"
    sheet.table(
        "Margin after tax, plus interest after tax",
        GROUPS,
        [
            Calc("margin_group", "Group", TEXT, "{industry_group}"),
            Calc("average_adjusted_margin", "Average", MARGIN, "AVERAGE({adjusted_margin[0,:]})", strong=True),
            block("adjusted_margin", "Adjusted margin", unlevered, spill=True),
        ],
        key="industry_group",
    )
    series = [bars("average_adjusted_margin", "Average")]
    sheet.chart("Average margin with no debt", "margin_group", series, "Group", "Margin on sales")

    sheet = book.sheet(
        "After tax", "Margins after tax", "The corporations' margins, then the partnerships' once taxed."
    )
    sheet.fields("Groups", [Calc("corporate_groups", "Corporations", PLAIN, "COUNT({corporate_net_margin[:,$1]})")])
    stacked = "IF({i}<=corporate_groups,{corporate_net_margin},INDEX(partnership_net_margin,{i}-corporate_groups,{j}))"
    sheet.table(
        "All groups",
        GROUPS,
        [
            Calc("net_group", "Group", TEXT, "{industry_group}", key="industry_group"),
            block("net_margin", "Profit after tax, over sales", stacked, "interest_expense_ratio"),
        ],
    )
    taxed = "{partnership_pretax_margin}*(1-{tax_rate})"
    sheet.table(
        "Partnerships",
        GROUPS,
        [
            Calc("taxed_partnership", "Group", TEXT, "{partnership}"),
            block("partnership_net_margin", "Profit after tax, over sales", taxed, "partnership_pretax_margin"),
        ],
    )


def _equivalents(book: Template) -> None:
    sheet = book.sheet("Equivalents", "Certain equivalents", "The sample payments are invented.")
    listed = "IF(COUNT(payment_time)=0,0,CASHFLOW_PV({},payment_time,{}))".format
    sheet.fields(
        "The paper's examples",
        [
            Calc("savings_present_value", "Value of the sure payment", MONEY, "savings_future_value/(1+savings_rate)"),
            Calc("perpetuity_value", "Value of the risky perpetuity", MONEY, "risky_cash_flow/risky_rate"),
            Calc("certain_equivalent", "Level sure payment of that value", MONEY, "perpetuity_value*risk_free_rate"),
        ],
    )
    sheet.fields(
        "Value of your payments",
        [
            Calc("risky_value", "Expected, at the risk-adjusted rate", MONEY, listed("risky_payment", "risky_rate")),
            Calc("sure_value", "Equivalents, at the risk-free rate", MONEY, listed("sure_payment", "risk_free_rate")),
        ],
    )
    equivalent = "RETURN_CERTAIN_EQUIVALENT(risky_payment,payment_time,risky_rate,risk_free_rate)"
    sheet.table(
        "Your payments",
        PAYMENTS,
        [
            Input("payment_time", "Years ahead", MONEY, at_least(0, 200), value=[1, 2, 3, 5], optional=True),
            Input("risky_payment", "Expected payment", MONEY, value=[400, 300, 200, 100], optional=True),
            Calc("sure_payment", "Certain equivalent", MONEY, equivalent, spill=True),
        ],
        room=True,
    )
    book.check(
        "Equivalents: each payment has a time",
        'SUMPRODUCT(--((payment_time="")<>(risky_payment="")))=0',
        "Equivalents: a row is half filled",
    )
