"""The sheets of the template for Gillam's Table L discussion that build Tables M and L, and balance a plan."""

from workbooks.source.kit import (
    ANY_TEXT,
    TEXT,
    WHOLE,
    Calc,
    Input,
    Spill,
    Template,
    above,
    at_least,
    decimals,
    line,
    percent,
)
from workbooks.source.kit.sheet import Sheet

ROWS = 61
FACTOR, CHARGE = decimals(3), decimals(4)
PLAN = "plan_loss_ratio,plan_conversion,plan_tax,plan_minimum,plan_maximum"


def add_tables_m_and_l(book: Template, inputs: Sheet, own_table: str) -> None:
    """`own_table` is the user's entry ratios and charges, as two arguments."""
    count, severity = "negbin(size=12, prob=0.25)", "lognormal(mu=7, sigma=1.7)"
    inputs.fields(
        "One risk's claims, for building Tables M and L (invented)",
        [
            Input("claim_count", "Claim count", TEXT, ANY_TEXT, value=count, note="A distribution, or a Poisson mean"),
            Input("claim_severity", "Severity", TEXT, ANY_TEXT, value=severity),
            Input("accident_limit", "Accident limit", WHOLE, above(0), value=100_000),
            Input("entry_step", "Step between entry ratios", decimals(2), above(0), value=0.05, keep=True),
        ],
    )
    inputs.fields(
        "A plan to be balanced (invented)",
        [
            Input(
                "plan_expense_ratio", "Expenses, e", FACTOR, at_least(0), value=0.22, note="After discount, before tax"
            ),
            Input("plan_loss_ratio", "Expected loss ratio, E", FACTOR, above(0), value=0.62, note="Unlimited"),
            Input("plan_conversion", "Loss conversion factor, c", FACTOR, above(0), value=1.125),
            Input("plan_tax", "Tax multiplier, T", FACTOR, at_least(1), value=1.07),
            Input("plan_minimum", "Minimum premium, H", FACTOR, at_least(0), value=0.7),
            Input("plan_maximum", "Maximum premium, G", FACTOR, above(0), value=1.2),
        ],
    )
    book.check(
        "Inputs: the plan to be balanced can be",
        "AND(plan_minimum<plan_tax*(plan_expense_ratio+plan_loss_ratio),"
        "plan_maximum>plan_tax*(plan_expense_ratio+plan_loss_ratio))",
        "Inputs: to balance, a plan's minimum must be below T (e + E), and its maximum above it",
    )
    _tables(book)
    _balance(book, own_table)


def _tables(book: Template) -> None:
    table_l = [
        Calc("built_l_charge", "Charge", CHARGE, note="Table L"),
        Calc("built_l_savings", "Savings", CHARGE, note="Table L"),
    ]
    subtitle = "Entry ratios are to expected unlimited losses. Table L's charge includes the accident limit's."
    book.sheet("Built tables", "Tables M and L from a count and a severity", subtitle).table(
        "Charges and savings",
        ROWS,
        [
            Calc("built_ratio", "Entry ratio", decimals(2), "({i}-1)*entry_step"),
            Calc(
                "built_m_charge",
                "Charge",
                CHARGE,
                "RETRO_CHARGE(built_ratio,unlimited_losses)",
                note="Table M",
                spill=True,
            ),
            Calc(
                "built_m_savings",
                "Savings",
                CHARGE,
                "RETRO_SAVINGS(built_ratio,unlimited_losses)",
                note="Table M",
                spill=True,
            ),
            Spill("RETRO_TABLE_L(built_ratio,limited_losses,elimination_ratio)", table_l),
        ],
    )


def _balance(book: Template, own_table: str) -> None:
    sheet = book.sheet("Balance", "The basic premium that balances a plan", "On your table, and on the built ones.")
    limited = "DIST_COMPOUND(claim_count,DIST_LAYER(claim_severity,accident_limit))"
    eliminated = "DIST_EXCESS(accident_limit,claim_severity)/DIST_MEAN(claim_severity)"
    sheet.fields(
        "The risk's aggregate losses",
        [
            Calc("unlimited_losses", "Unlimited", TEXT, "DIST_COMPOUND(claim_count,claim_severity)"),
            Calc("limited_losses", "With each accident limited", TEXT, limited),
            Calc("risk_expected_losses", "Expected unlimited losses", WHOLE, "DIST_MEAN(unlimited_losses)"),
            Calc("elimination_ratio", "Share above the accident limit", percent(2), eliminated),
            Calc("guaranteed_cost", "Guaranteed cost premium", CHARGE, "plan_tax*(plan_expense_ratio+plan_loss_ratio)"),
        ],
    )
    bases = {
        "own": ("Your Table M", f",{own_table}"),
        "unlimited": ("Built Table M", "unlimited_losses"),
        "limited": ("With the accident limit", "limited_losses,,,elimination_ratio"),
    }
    sheet.lines(
        "The balanced plan",
        4,
        [
            Spill(f"RETRO_BASIC_PREMIUM(plan_expense_ratio,{PLAN},{losses})", [Calc(f"{basis}_plan", label, CHARGE)])
            for basis, (label, losses) in bases.items()
        ],
        header=["Basic premium", "Net charge", "Entry ratio at minimum", "Entry ratio at maximum"],
    )
    sheet.fields(
        "Its expected premium, which is the guaranteed cost",
        [
            Calc(f"{basis}_premium", label, CHARGE, f"RETRO_EXPECTED_PREMIUM({{{basis}_plan[$1]}},{PLAN},{losses})")
            for basis, (label, losses) in bases.items()
        ],
    )
    sheet.note(
        "With the accident limit, the entry ratios are to expected limited losses, and the basic premium includes the "
        "charge for that limit."
    )
    series = [
        line("built_m_charge", "Built Table M"),
        line("built_l_charge", "Built Table L"),
        line("built_m_savings", "Table M savings"),
    ]
    sheet.chart("Insurance charges", "built_ratio", series, "Entry ratio", "Share of expected losses", y_max=1)
