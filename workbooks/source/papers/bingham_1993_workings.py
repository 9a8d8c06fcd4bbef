"""What Bingham's two templates share: the inputs, and the workings with a row for every year."""

from collections.abc import Sequence

from workbooks.source.kit import (
    FRACTION,
    PLAIN,
    WHOLE,
    Calc,
    Input,
    Labels,
    Spill,
    Template,
    above,
    at_least,
    decimals,
    percent,
    whole,
)
from workbooks.source.kit.sheet import Sheet
from xlcasact.catalogue.registry import functions

YEARS, ACCIDENT_YEARS = 50, 20
CALENDAR_ROWS = YEARS + ACCIDENT_YEARS
RATIO, RATE = percent(1), percent(2)
BALANCES = {
    "assets": "Assets",
    "loss_reserve": "Loss reserve",
    "discount_tax": "Tax on the discount",
    "unearned_tax": "Tax on unearned premium",
    "retained_earnings": "Retained earnings",
    "surplus": "Contributed surplus",
}
FLOWS = {
    "operating": "Operating earnings",
    "on_surplus": "Income on surplus",
    "capital": "Capital withdrawn",
    "contributed": "Capital and its income",
    "net": "Net to shareholder",
}
CAVEATS = [
    "The sample tax rules are those of 1986; enter today's. As in the paper, the tax law's pattern alone sets the "
    "discount, one rate taxes all income, and losses earn an immediate tax credit.",
    "The exhibits show the first 11 years, and totals over all years. The sheets after them have every year. Where "
    'flows have no rate of return, or several, the cell says "no single rate".',
]


def terms(leverage: str, basis: str, pattern: str = "payout_pattern", tax_pattern: str = "tax_payout_pattern") -> str:
    """The arguments that the RETURN functions share."""
    return (
        f"expense_ratio,{pattern},investment_yield,tax_rate,{leverage},{basis},{tax_pattern},"
        "tax_discount_rate,taxed_unearned"
    )


def irr(flows: str, years: str, value: str = "0") -> str:
    """Flows that are all zero, as a line's earnings are if it just breaks even, would balance at any rate."""
    arguments = f"{flows},{years},{value}"
    count = f"IF(ROUND((MAX({flows},0)-MIN({flows},0))/premium,9)=0,0,CASHFLOW_RATE_COUNT({arguments}))"
    return f'IF({count}=1,CASHFLOW_IMPLIED_RATE({arguments}),"no single rate")'


def inputs(book: Template, leverage: Sequence[Input], beside_patterns: Sequence[Calc] = ()) -> Sheet:
    sheet = book.sheet("Inputs", subtitle="The payout patterns are on Patterns.")
    sheet.fields(
        "One accident year",
        [
            Input("premium", "Premium", WHOLE, above(0), note="Received at the start"),
            Input("loss_ratio", "Loss ratio", RATIO, above(0, 5)),
            Input("expense_ratio", "Expense ratio", RATIO, FRACTION, note="Paid at the start"),
            Input("investment_yield", "Investment yield", RATE, above(0, 1), note="Before tax"),
            *leverage,
            Input("accident_years", "Years written before run-off", PLAIN, whole(1, ACCIDENT_YEARS), keep=True),
        ],
    )
    sheet.fields(
        "Tax",
        [
            Input("tax_rate", "Tax rate", RATIO, at_least(0, 0.9)),
            Input("tax_discount_rate", "Rate that discounts reserves", RATE, FRACTION),
            Input("unearned_share", "Premium unearned at year end", RATIO, FRACTION, keep=True),
            Input("unearned_offset_share", "Share of that taxed early", RATIO, FRACTION, keep=True),
            Calc("taxed_unearned", "Premium taxed a year early", RATIO, "unearned_share*unearned_offset_share"),
            Calc("after_tax_yield", "Yield after tax", RATE, "investment_yield*(1-tax_rate)"),
        ],
    )
    subtitle = "The share paid at each year end. Fill out the shorter with 0."
    book.sheet("Patterns", "Payout patterns", subtitle).table(
        "Share of loss paid",
        YEARS,
        [
            Labels("pattern_year", "Year", PLAIN, range(1, YEARS + 1)),
            Input("payout_pattern", "Expected", RATE, at_least(-1, 1), total="sum"),
            Input("tax_payout_pattern", "By tax law", RATE, at_least(-1, 1), total="sum"),
            *beside_patterns,
        ],
        room=True,
        gaps=False,
    )
    book.check(
        "Patterns: each adds to 100%",
        "AND(ROUND(payout_pattern_total,6)=1,ROUND(tax_payout_pattern_total,6)=1)",
        "Patterns: each must add to 100%. Give the share paid in each year, not the running total",
    )
    return sheet


def accounts(book: Template, name: str, title: str, basis: str, arguments: str) -> None:
    """A sheet with the whole result of RETURN_ACCIDENT_YEAR, whose columns are called `basis`_assets and so on."""
    labels = BALANCES | {"underwriting_income": "Underwriting income"}
    columns = [
        Calc(f"{basis}_{column}", labels.get(column, column.replace("_", " ").capitalize()), WHOLE)
        for column in functions()["RETURN_ACCIDENT_YEAR"].columns
    ]
    subtitle = "Balances stand at the start of the year, and flows at its end. Income is after tax."
    result = Spill(f"RETURN_ACCIDENT_YEAR(premium,{arguments})", columns)
    book.sheet(name, title, subtitle).table("One accident year", YEARS + 1, [result])
    book.check(
        f"{name}: the assets are what the cash flows leave",
        f"ROUND(SUMPRODUCT(ABS({_cash_gap(basis)}))/premium,8)=0",
        f"{name}: the balance sheet does not agree with the cash flows",
    )


def _cash_gap(basis: str) -> str:
    """Each year's rise in assets, less its cash flow."""
    before, after = f"{{{basis}_assets[:$-2]}}", f"{{{basis}_assets[$2:]}}"
    written, earned, paid = (
        f"{{{basis}_{column}[:$-2]}}" for column in ("underwriting_flow", "investment_income", "shareholder_flow")
    )
    return f"IF(ISNUMBER({after}),{after}-{before}-({written}+{earned}-{paid}),0)"


def values(book: Template) -> None:
    """The base case's balances at present value, and its tax discount."""
    law = "premium*loss_ratio*{tax_payout_pattern[-1]}"
    discount = "SUM({law_payment[0:]})-NPV(tax_discount_rate,{law_payment[0:]})"
    book.sheet("Values", "Present values, year by year", "Discounted to the start of the accident year.").table(
        "Opening balances at the yield after tax, and the tax law's discount",
        YEARS + 1,
        [
            Calc("value_year", "Year", PLAIN, "{linked_year}"),
            Calc("discount_factor", "Discount factor", decimals(4), "(1+after_tax_yield)^-{value_year}"),
            *(
                Calc(f"value_{name}", label, WHOLE, f"{{linked_{name}}}*{{discount_factor}}")
                for name, label in BALANCES.items()
            ),
            Calc("law_payment", "Payment by tax law", WHOLE, law, first="0"),
            Calc("law_value", "At the tax rate of discount", WHOLE, "{law_payment}/(1+tax_discount_rate)^{value_year}"),
            Calc("law_discount", "Opening discount", WHOLE, discount, first="0"),
            Calc(
                "law_recovery",
                "Change in the year",
                WHOLE,
                "N({law_discount[1]})-{law_discount}",
                first="0",
                last="-{law_discount}",
            ),
        ],
        key="linked_year",
    )


def shareholder_flows(book: Template, name: str, title: str, basis: str) -> None:
    """One accident year's flows, and beside them the calendar years of a level book."""
    formulas = {
        "operating": f"{{{basis}_dividend}}-{{{basis}_flow_on_surplus}}",
        "on_surplus": f"after_tax_yield*{{{basis}_surplus}}",
        "capital": f"{{{basis}_shareholder_flow}}-{{{basis}_dividend}}",
        "contributed": f"{{{basis}_flow_on_surplus}}+{{{basis}_flow_capital}}",
        "net": f"{{{basis}_shareholder_flow}}",
        "income": f"{{{basis}_net_income}}",
        "held": f"{{{basis}_surplus}}",
    }
    labels = FLOWS | {"income": "Net income", "held": "Opening surplus"}
    sheet = book.sheet(name, title, "Flows to the shareholder, at the end of each year.")
    single = [Calc(f"{basis}_flow_{row}", label, WHOLE, formulas[row]) for row, label in labels.items()]
    year = Calc(f"{basis}_flow_year", "Year", PLAIN, f"{{{basis}_year}}")
    sheet.table("One accident year", YEARS + 1, [year, *single], key=f"{basis}_year")
    book.define(f"{basis}_flows", single[0].name, single[-1].name)

    level = [Calc(f"{basis}_book_{row}", label, WHOLE) for row, label in labels.items()]
    stacked = f"RETURN_CALENDAR_YEARS({basis}_flows,accident_years,0,ROWS({basis}_book_year))"
    year = Calc(f"{basis}_book_year", "Year", PLAIN, "{i}-1", key=level[0].name)
    sheet.table("Calendar years of a level book", CALENDAR_ROWS, [year, Spill(stacked, level)], beside=True)
