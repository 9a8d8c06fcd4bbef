"""The tables in which Bingham sees one case as the policyholder, the company and the shareholder do."""

from workbooks.source.kit import PLAIN, WHOLE, Calc, Template
from workbooks.source.kit.sheet import Sheet
from workbooks.source.papers.bingham_1993_workings import BALANCES, RATE, YEARS, irr

FEWEST_SHOWN, MOST_SHOWN = 4, 11
COLUMNS = ["Nominal", "Discounted"]


def _added(*rows: Calc) -> str:
    return "+".join(f"{{{row.name}}}" for row in rows)


def components(
    book: Template, sheet: Sheet, case: str, underwriting: str, on_surplus: str, balances: dict[str, tuple[str, str]]
) -> None:
    """Table 1's layout, from the formulas for each balance's nominal and discounted sum over the years."""

    def balance(key: str, label: str = "") -> Calc:
        nominal, discounted = balances[key]
        return Calc(f"{case}_{key}_balance", label or BALANCES[key], WHOLE, discounted, first=nominal)

    def earned(row: Calc, rate: str = "after_tax_yield") -> Calc:
        return Calc(row.name.replace("_balance", "_income"), row.label, WHOLE, f"{rate}*{{{row.name}}}")

    def rate(name: str, label: str, income: Calc, held: Calc, note: str = "") -> Calc:
        formula = f"{{{income.name}[$2]}}/{{{held.name}[$2]}}"
        return Calc(f"{case}_{name}", label, RATE, formula, note=note, strong=not note)

    parts = [balance("loss_reserve", "Loss funds"), balance("discount_tax"), balance("unearned_tax")]
    funds = Calc(f"{case}_funds_balance", "Net policyholder liabilities", WHOLE, _added(*parts))
    retained, surplus = balance("retained_earnings"), balance("surplus")
    net = Calc(f"{case}_operating_balance", "Operations", WHOLE, _added(funds, retained), strong=True)
    written = Calc(f"{case}_underwriting_balance", "Underwriting", WHOLE, f"{{{net.name}[$1]}}")
    held = [written, *parts, funds, retained, net, surplus]

    result = Calc(f"{case}_underwriting_income", "Underwriting", WHOLE, underwriting)
    on_funds, on_retained, on_capital = earned(funds), earned(retained), earned(surplus, on_surplus)
    # Discounting already counts the income on retained earnings.
    on_retained.last = '""'
    nominal = _added(result, on_funds, on_retained)
    operating = Calc(
        f"{case}_operating_income", "Operations", WHOLE, _added(result, on_funds), first=nominal, strong=True
    )
    total = Calc(f"{case}_total_income", "Total", WHOLE, _added(operating, on_capital), strong=True)
    income = [result, *map(earned, parts), on_funds, on_retained, operating, on_capital, total]

    rates = [
        rate("underwriting_return", "Underwriting return", result, written, "Minus the cost of policyholder funds"),
        rate("risk_charge", "Risk charge", operating, net, "Operating income over its balance"),
        rate("return", "Return on surplus", total, surplus),
    ]
    sheet.fields("Rates of return", rates)
    sheet.lines("Income after tax", len(COLUMNS), income, header=COLUMNS)
    sheet.lines("Balances, summed over the years", len(COLUMNS), held, header=COLUMNS)
    for name, rows in (("rates_of_return", rates), ("income", income), ("liabilities", held)):
        book.define(f"{case}_{name}", rows[0].name, rows[-1].name)


def _cash_rows(case: str, source: str) -> dict[str, tuple[str, str]]:
    """Table 2's rows, each with its label and its formula for one year."""

    def added(*rows: str) -> str:
        return "+".join(f"{{{case}_cash_{row}}}" for row in rows)

    def account(column: str) -> str:
        return f"{{{source}_{column}}}"

    return {
        "premium": ("Premium", f"premium*({account('year')}=0)"),
        "expense": ("Expense", f"-expense_ratio*{added('premium')}"),
        "loss": ("Loss", f"-{account('loss_paid')}"),
        "tax": ("Tax", f"-{account('tax_paid')}"),
        "underwriting": ("All underwriting", account("underwriting_flow")),
        "on_reserve": ("Income on reserve", f"after_tax_yield*{account('loss_reserve')}"),
        "on_tax": ("Income on tax items", f"after_tax_yield*({account('discount_tax')}+{account('unearned_tax')})"),
        "on_retained": ("Income on retained earnings", f"after_tax_yield*{account('retained_earnings')}"),
        "investment": ("All income on funds", added("on_reserve", "on_tax", "on_retained")),
        "operating": ("All operations", added("underwriting", "investment")),
        "on_surplus": ("Income on surplus", f"after_tax_yield*{account('surplus')}"),
        "withdrawn": ("Earnings paid out", f"ROUND({added('on_surplus')}-{account('dividend')},8)"),
        "capital": ("Surplus put in", f"{account('dividend')}-{account('shareholder_flow')}"),
        "paid_out": ("Its income paid out", f"-{added('on_surplus')}"),
        "shareholder": ("All from shareholder", f"-{account('shareholder_flow')}"),
        "net": ("All sources", added("operating", "on_surplus", "shareholder")),
    }


def company_flows(book: Template, name: str, case: str, source: str) -> None:
    rows = [
        Calc(f"{case}_cash_{key}", label, WHOLE, formula) for key, (label, formula) in _cash_rows(case, source).items()
    ]
    contributed = f"{{{case}_cash_capital}}+{{{case}_cash_paid_out}}"
    rows += [Calc(f"{case}_cash_contributed", "Surplus and its income", WHOLE, contributed)]
    year = Calc(f"{case}_cash_year", "Year", PLAIN, f"{{{source}_year}}")
    book.sheet(name, f"The company's cash in the {case} case", "Flows to the company, at the end of each year.").table(
        "Cash flows", YEARS + 1, [year, *rows], key=f"{source}_year"
    )


def perspectives(book: Template, name: str, subtitle: str, case: str, source: str) -> None:
    """Tables 1 and 2, for the accounts whose columns are called `source`_assets and so on."""
    sheet, years, cash = book.sheet(name, subtitle=subtitle), f"{source}_year", f"{case}_cash"
    balances = {
        key: (f"SUM({source}_{key})", f"CASHFLOW_PV({source}_{key},{years},after_tax_yield)") for key in BALANCES
    }
    components(book, sheet, case, f"SUM({source}_underwriting_income)", "after_tax_yield", balances)

    irrs = [
        Calc(
            f"{case}_underwriting_irr",
            "Underwriting",
            RATE,
            irr(f"{cash}_underwriting", years),
            note="The cost of funds",
        ),
        Calc(
            f"{case}_operating_irr", "Operations", RATE, irr(f"{cash}_operating", years), note="Minus the risk charge"
        ),
        Calc(f"{case}_capital_irr", "Surplus and its income", RATE, irr(f"{cash}_contributed", years)),
        Calc(f"{case}_shareholder_irr", "Shareholder", RATE, irr(f"{cash}_shareholder", years), strong=True),
    ]
    sheet.fields("Internal rates of return", irrs)
    book.define(f"{case}_irrs", irrs[0].name, irrs[-1].name)

    # The total follows the last year in which cash moves, as it does in the paper.
    shown = f"MEDIAN({FEWEST_SHOWN},MAX(IF({cash}_underwriting<>0,{years},0)),{MOST_SHOWN})"
    header = Calc(f"{case}_shown_year", "End of year", PLAIN, f'CHOOSE(SIGN({{j}}-2-{shown})+2,{{j}}-1,"All years","")')
    rows = [
        Calc(
            f"{case}_shown_{key}",
            label,
            WHOLE,
            f'ROUND(IF({{{header.name}}}="All years",SUM({cash}_{key}),N({{{cash}_{key}}})),6)',
            strong=label.startswith("All"),
        )
        for key, (label, _) in _cash_rows(case, source).items()
    ]
    sheet.lines("Cash flows to the company", MOST_SHOWN + 2, rows, header=header, key=header.name)
    book.define(f"{case}_cash_flows", rows[0].name, rows[-1].name)
