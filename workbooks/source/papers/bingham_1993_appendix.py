"""The appendix that both of Bingham's papers print: one accident year, its steady state, and its shareholder."""

from collections.abc import Callable

from workbooks.source.kit import PLAIN, WHOLE, Calc, Divider, Template
from workbooks.source.kit.sheet import Sheet
from workbooks.source.papers.bingham_1993_workings import BALANCES, FLOWS, RATIO, irr

SHOWN = 11
# The papers print 0 for a return on no surplus.
RETURN = '0.0%;-0.0%;"-"'
VALUATIONS = ["Nominal", "PV at start", "PV at year end"]
_EARNING = {name: label for name, label in BALANCES.items() if name != "assets"}


def across(book: Template, sheet: Sheet, title: str, name: str, rows: list[Calc], first: str, years: str) -> None:
    """A statement with a leading column headed `first`, then the first years. `name` covers its rows."""
    header = Calc(f"{name}_years", "Year", PLAIN, f"{{{years}}}", first=f'"{first}"', key=years)
    sheet.lines(title, SHOWN + 1, rows, header=header, key=header.name)
    book.define(name, rows[0].name, rows[-1].name)


def _by_year(book: Template, sheet: Sheet, title: str, name: str, rows: list[Calc], first: str = "All years") -> None:
    """The same, where the paper prints the years alone."""
    across(book, sheet, title, f"{name}_in_all", rows, first, "linked_year")
    book.define(name, f"{rows[0].name}[$2:]", f"{rows[-1].name}[$2:]")


def _single(name: str, label: str, column: str, scale: str = "", strong: bool = False) -> Calc:
    return Calc(name, label, WHOLE, f"{{{column}}}{scale}", first=f"SUM({column}){scale}", strong=strong)


def _steady(name: str, label: str, column: str, scale: str = "", strong: bool = False) -> Calc:
    return Calc(name, label, WHOLE, f"SUM({{{column}[:0]}}){scale}", first=f"SUM({column}){scale}", strong=strong)


Row = Callable[..., Calc]


def _income(row: Row, name: str, source: str, before_tax: bool = False) -> list[Calc]:
    gross, earned = ("/(1-tax_rate)", "*investment_yield") if before_tax else ("", "*after_tax_yield")
    rows = [row(f"{name}_underwriting", "Underwriting income", "linked_underwriting_income", gross)]
    rows += [
        row(f"{name}_{key}", f"Income: {label.lower()}", f"{source}_{key}", earned) for key, label in _EARNING.items()
    ]
    rows += [Calc(f"{name}_sum", "Total income", WHOLE, "+".join(f"{{{r.name}}}" for r in rows), strong=True)]
    if source == "value":
        without = f"{{{name}_sum}}-{{{name}_retained_earnings}}"
        rows += [Calc(f"{name}_counted", "Total without retained earnings", WHOLE, without, strong=True)]
    return rows


def _balances(row: Row, name: str, source: str, scale: str = "") -> list[Calc]:
    return [row(f"{name}_{key}", label, f"{source}_{key}", scale, key == "assets") for key, label in BALANCES.items()]


def accident_year(book: Template, exhibits: str) -> None:
    sheet = book.sheet("Accident year", "One accident year", f"{exhibits}. Balances stand at the start of each year.")
    for name, title, source in (
        ("income_before_tax", "Income before tax", "linked"),
        ("income_after_tax", "Income after tax", "linked"),
        ("income_discounted", "Income after tax, discounted", "value"),
    ):
        rows = _income(_single, name, source, before_tax=name == "income_before_tax")
        across(book, sheet, title, name, rows, "All years", "linked_year")
    _by_year(book, sheet, "Balance sheet", "balance_sheet_nominal", _balances(_single, "nominal", "linked"))
    _by_year(
        book, sheet, "Balance sheet, discounted", "balance_sheet_discounted", _balances(_single, "present", "value")
    )
    funds = [
        _single("policyholder_funds", "Policyholder funds", "value_loss_reserve", "*(1+after_tax_yield)"),
        _single("shareholder_funds", "Shareholder funds", "value_surplus", "*(1+after_tax_yield)"),
    ]
    _by_year(book, sheet, "Funds, valued at the end of the accident year", "funds_year_end", funds)
    tax = {
        "tax_law_discounted_payments": _single("tax_payments", "Payments by law, discounted", "law_value"),
        "tax_discount_recovery": _single("tax_recovery", "Change in the discount", "law_recovery"),
        "discount_tax_recovered": _single("tax_recovered", "Tax recovered", "law_recovery", "*-tax_rate"),
    }
    across(book, sheet, "The tax law's discount", "tax_timing", list(tax.values()), "All years", "linked_year")
    for name, row in tax.items():
        book.define(name, f"{row.name}[$2:]")
    book.define("initial_tax_discount", "law_discount[$2]")


def steady_state(book: Template, exhibits: str) -> None:
    sheet = book.sheet("Steady state", "Calendar years of a level book", f"{exhibits}. The book is written for ever.")
    tables = {
        "steady_income_nominal": ("Income after tax", _income(_steady, "steady", "linked")),
        "steady_income_discounted": ("Income after tax, discounted", _income(_steady, "steady_value", "value")),
        "steady_balance_nominal": ("Balance sheet", _balances(_steady, "settled", "linked")),
        "steady_balance_discounted": ("Balance sheet, discounted", _balances(_steady, "settled_value", "value")),
        "steady_balance_year_end": (
            "Balance sheet, valued at the end of the accident year",
            _balances(_steady, "settled_end", "value", "*(1+after_tax_yield)"),
        ),
    }
    for name, (title, rows) in tables.items():
        _by_year(book, sheet, title, name, rows, "Settled")


def shareholder(book: Template, sheet: Sheet, basis: str) -> None:
    """The flows of one accident year and of a level book, each with its yearly return and its rates of return."""
    operating_value = f"{{{basis}_summary_operating[$2]}}"
    for source, title, table, returns, rates in (
        ("flow", "One accident year", "shareholder_flows", "annual_return", "irr"),
        ("book", "Calendar years of a level book", "calendar_flows", "calendar_return", "calendar_irr"),
    ):
        column, name = f"{basis}_{source}", f"{basis}_{table}"
        rows = [
            Calc(f"{name}_{key}", label, WHOLE, f"ROUND({{{column}_{key}}},8)", strong=key == "net")
            for key, label in FLOWS.items()
        ]
        rows[0].first, rows[1].first = f"-{operating_value}" if source == "flow" else '""', '""'
        paid = f"IF({{{column}_held}}=0,0,({{{column}_operating}}+{{{column}_on_surplus}})/{{{column}_held}})"
        yearly = Calc(f"{name}_return", "Income paid, over opening surplus", RETURN, paid, first='""')
        across(book, sheet, title, f"{name}_and_return", [*rows, yearly], "Start", f"{column}_year")
        book.define(name, rows[0].name, rows[-1].name)
        book.define(f"{basis}_{returns}", f"{yearly.name}[$2:]")

        priced = {"operating": operating_value} if source == "flow" else {}
        irrs = [
            Calc(f"{name}_{key}_irr", FLOWS[key], RATIO, irr(f"{column}_{key}", f"{column}_year", value))
            for key, value in (priced | {"contributed": "0", "net": "0"}).items()
        ]
        sheet.fields("Internal rates of return", irrs)
        book.define(f"{basis}_{rates}", irrs[0].name, irrs[-1].name)
    sheet.note(
        "Operating earnings open with minus their own present value, for their rate of return alone. That amount is "
        "no part of the net flow. A dash marks a year with no surplus."
    )


def valued(name: str, label: str, nominal: str, at_start: str) -> Calc:
    """A row under the three VALUATIONS."""
    return Calc(name, label, WHOLE, at_start, first=nominal, last=f"{{{name}[-1]}}*(1+after_tax_yield)")


def summary(book: Template, sheet: Sheet, title: str, basis: str) -> None:
    name, underwriting = f"{basis}_summary", f"SUM({basis}_underwriting_income)"
    funds = "after_tax_yield*SUM(value_loss_reserve,value_discount_tax,value_unearned_tax)"
    on_funds = f"after_tax_yield*(SUM({basis}_assets)-SUM({basis}_surplus))"
    rows = [
        valued(
            f"{name}_surplus",
            "Opening surplus",
            f"SUM({basis}_surplus)",
            f"SUMPRODUCT({basis}_surplus,discount_factor)",
        ),
        valued(f"{name}_underwriting", "Underwriting income", underwriting, underwriting),
        valued(f"{name}_funds", "Income on policyholder funds", on_funds, funds),
        Calc(f"{name}_operating", "Operating income", WHOLE, f"{{{name}_underwriting}}+{{{name}_funds}}"),
        Calc(f"{name}_investment", "Income on surplus", WHOLE, f"after_tax_yield*{{{name}_surplus}}"),
        Calc(f"{name}_income", "Total income", WHOLE, f"{{{name}_operating}}+{{{name}_investment}}", strong=True),
    ]
    ratios = [
        Calc(f"{row.name}_return", row.label, RATIO, f"{{{row.name}}}/{{{name}_surplus}}", strong=row.strong)
        for row in rows[3:]
    ]
    sheet.lines(title, len(VALUATIONS), [*rows, Divider("Over surplus"), *ratios], header=VALUATIONS)
    book.define(f"{basis}_return_summary", rows[0].name, rows[-1].name)
    book.define(f"{basis}_return_on_surplus", ratios[0].name, ratios[-1].name)
