"""Fleming (1986): the manufacturer of Exhibits 1 to 4, and the comparison with FASB 8."""

from workbooks.source.kit import (
    Calc,
    Divider,
    Input,
    Template,
    above,
    decimals,
)

AMOUNT, RATE = decimals(2), decimals(4)


def amount(name: str, label: str, formula: str, first: str = "", strong: bool = False) -> Calc:
    return Calc(name, label, AMOUNT, formula, first=first, strong=strong)


def add_illustrations(book: Template) -> None:
    sheet = book.sheet("Illustrations", subtitle="Exhibits 1 to 4, and FASB 8. Nothing here enters the other sheets.")
    opening = "{{maker_opening_balances[${}]}}".format
    sheet.lines(
        "A manufacturer that makes one sale",
        4,
        [Input("maker_opening_balances", "Opening balances", AMOUNT, keep=True)],
        header=["Inventory", "Cash", "Liabilities", "Capital"],
    )
    sheet.fields(
        "Exhibits 2 and 3. The sale",
        [
            Divider("In its own currency"),
            Input("maker_sale", "Sale, for cash", AMOUNT, keep=True),
            Input("maker_cost_of_sale", "Cost of the sale", AMOUNT, keep=True),
            Divider("In the parent's currency"),
            amount("maker_revenue", "Revenue", "maker_sale*AVERAGE(maker_rates)"),
            amount("maker_cost", "Cost", "maker_cost_of_sale*AVERAGE(maker_rates)"),
            amount("maker_income", "Net income", "maker_revenue-maker_cost", strong=True),
            amount(
                "maker_on_income", "Adjustment on it", "(maker_sale-maker_cost_of_sale)*{maker_rates[$2]}-maker_income"
            ),
            amount("maker_equity", "Opening equity, own currency", f"{{maker_assets[$1]}}-{opening(3)}"),
            amount("maker_on_equity", "Adjustment on it", "maker_equity*({maker_rates[$2]}-{maker_rates[$1]})"),
            amount("maker_adjustment", "Total adjustment", "maker_on_income+maker_on_equity", strong=True),
        ],
    )
    sheet.lines(
        "Exhibits 1 and 4. Its balance sheet",
        2,
        [
            Input("maker_rates", "Rate", RATE, above(0), keep=True),
            Divider("In its own currency"),
            amount("maker_inventory", "Inventory", "{maker_inventory[-1]}-maker_cost_of_sale", opening(1)),
            amount("maker_cash", "Cash", "{maker_cash[-1]}+maker_sale", opening(2)),
            amount("maker_assets", "Total assets", "{maker_inventory}+{maker_cash}", strong=True),
            amount("maker_retained", "Retained earnings", f"{{maker_assets}}-{opening(3)}-{opening(4)}"),
            Divider("In the parent's currency"),
            amount("parent_inventory", "Inventory", "{maker_inventory}*{maker_rates}"),
            amount("parent_cash", "Cash", "{maker_cash}*{maker_rates}"),
            amount("parent_assets", "Total assets", "{parent_inventory}+{parent_cash}", strong=True),
            amount("parent_liabilities", "Liabilities", f"{opening(3)}*{{maker_rates}}"),
            amount("parent_capital", "Capital", f"{opening(4)}*{{maker_rates[$1]}}"),
            amount(
                "parent_retained",
                "Retained earnings",
                "{parent_retained[-1]}+maker_income",
                "{maker_retained}*{maker_rates}",
            ),
            amount("parent_adjustment", "Adjustment to date", "maker_adjustment", "0"),
        ],
        header=["Opening", "Closing"],
    )
    book.define("exhibit_1_balance_sheet", "maker_inventory", "maker_retained")
    book.define("exhibit_2_income", "maker_revenue", "maker_income")
    book.define("exhibit_3_adjustment", "maker_on_income", "maker_adjustment")
    book.define("exhibit_4_balance_sheet", "parent_inventory", "parent_adjustment")

    assets, change = "{comparison_balances[$1]}", "({comparison_rates[$2]}-{comparison_rates[$1]})"
    sheet.lines(
        "FASB 8: the gain if reserves are held at the old rate",
        2,
        [
            Input("comparison_balances", "Assets, then loss reserves", AMOUNT, keep=True),
            Input("comparison_rates", "Opening rate, then closing", RATE, above(0), keep=True),
            amount(
                "comparison_exchange_gain",
                "Gain by FASB 52, then FASB 8",
                f"{assets}*{change}",
                f"({assets}-{{comparison_balances[$2]}})*{change}",
                strong=True,
            ),
        ],
    )
