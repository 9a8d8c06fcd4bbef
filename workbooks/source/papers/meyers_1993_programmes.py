"""The sheets of Meyers's template that price the programmes selected by the user: Tables 2 to 8."""

from typing import NamedTuple

from workbooks.source.kit import (
    FRACTION,
    PLAIN,
    WHOLE,
    Calc,
    Input,
    Sheet,
    Spill,
    Template,
    above,
    decimals,
    percent,
    whole,
)

LIMITS, PROGRAMMES = 12, 6
FACTOR = decimals(3)
MARKET = "market_policy_limits,market_claim_counts"
BASIS = f"severity,risk_load_multiplier,{MARKET},scale_variance,count_uncertainty,1+count_dispersion"


class Structure(NamedTuple):
    label: str
    excess_layers: int
    shares: int = 1


SELECTED = {
    "table_2": Structure("Table 2. Trial retentions", 1),
    "table_3": Structure("Table 3. One excess layer", 1),
    "table_4": Structure("Table 4. Two excess layers", 2),
    "table_5": Structure("Table 5. Three excess layers", 3),
    "table_7": Structure("Table 7. One excess layer in equal shares", 1),
}


def layer_costs(prefix: str, arguments: str) -> Spill:
    columns = {"severity": "Average severity", "process": "Process risk", "parameter": "Parameter risk"}
    items = [Calc(f"{prefix}_{column}", label, WHOLE) for column, label in columns.items()]
    return Spill(f"RISKLOAD_EQUILIBRIUM({arguments})", items)


def top_headings(excess_layers: int) -> list[str]:
    return ["Retention", *(f"Top of layer {n}" for n in range(1, excess_layers)), "Policy limit"]


def add_programmes(book: Template) -> None:
    _inputs(book)
    for table, structure in SELECTED.items():
        sheet = book.sheet(structure.label.partition(".")[0], structure.label, "As selected on Programmes.")
        _totals(book, sheet, table)
        _layers(book, sheet, table, structure.excess_layers + 1)
    _summary(book)


def _inputs(book: Template) -> None:
    sheet = book.sheet("Programmes", "Selected programmes", "A row is one programme. Any of these may be left empty.")
    for table, (label, excess_layers, _) in SELECTED.items():
        name, width = f"{table}_layer_tops", excess_layers + 1
        items = [
            Input(
                name,
                "Where each layer ends",
                WHOLE,
                above(0),
                width=width,
                headers=top_headings(excess_layers),
                optional=True,
            )
        ]
        if table == "table_7":
            items += [
                Input("table_7_charge_rates", "Charge", percent(1), FRACTION, optional=True),
                Input("table_7_share_counts", "Shares", PLAIN, whole(1), optional=True),
                Input(
                    "table_7_other_shares",
                    "Shares to compare",
                    PLAIN,
                    whole(1),
                    note="if any",
                    value=[2, 3],
                    optional=True,
                ),
            ]
        sheet.table(label, PROGRAMMES, items, room=True)
        lower, upper = f"{{{name}[:,$1:$-2]}}", f"{{{name}[:,$2:$-1]}}"
        terms = f',COUNT({lower})=SUMPRODUCT(({lower}>0)*(table_7_charge_rates<>"")*(table_7_share_counts>0))'
        book.check(
            f"Programmes, {label}: each row is whole and rises",
            f"AND(SUMPRODUCT(({lower}+{upper}>0)*(1-({lower}>0)*({upper}>{lower})))=0{terms * (table == 'table_7')})",
            f"Programmes, {label}: a row is half filled, or its amounts do not rise",
        )


def _totals(book: Template, sheet: Sheet, table: str) -> None:
    def total(column: str) -> str:
        return f"SUMIF({table}_programme,{{{table}_number}},{table}_{column})"

    limit = f"{{{table}_layer_tops[0,$-1]}}"
    items = [
        Calc(f"{table}_number", "Programme", PLAIN, "{i}"),
        Calc(f"{table}_limit", "Policy limit", WHOLE, f'IF({limit}="","",{limit})'),
        Calc(f"{table}_total_process", "Process risk", WHOLE, total("process")),
        Calc(f"{table}_total_cost", "Process risk and charge", WHOLE, f"{{{table}_total_process}}+{total('charge')}"),
        Calc(f"{table}_ilf", "Factor", FACTOR, total("layer_ilf"), strong=True),
    ]
    if table == "table_7":
        change = "INDEX(table_7_process,2*{table_7_number})*({table_7_share_counts}/{table_7_other_shares}-1)"
        other = f'IF({{table_7_other_shares}}="","",{{table_7_ilf}}+{change}/basic_cost)'
        items.append(Calc("table_7_other_ilf", "Factor at the shares to compare", FACTOR, other))
    sheet.table("Programmes", PROGRAMMES, items, key=f"{table}_limit")
    book.define(f"{table}_combined", f"{table}_total_process", f"{table}_total_cost")


def _layers(book: Template, sheet: Sheet, table: str, size: int) -> None:
    """A row for each layer, programme after programme."""
    programme, attachment, top = (f"{{{table}_{column}}}" for column in ("programme", "attachment", "top"))
    number = f"INT(({{i}}-1)/{size})+1"
    given = f"INDEX({table}_layer_tops,{number},MOD({{i}}-1,{size})+1)"
    below = f"IF({programme}={{{table}_programme[-1]}},{{{table}_top[-1]}},0)"
    layers = [
        Calc(f"{table}_programme", "Programme", PLAIN, number),
        Calc(f"{table}_attachment", "From", WHOLE, below, first="0"),
        Calc(f"{table}_top", "To", WHOLE, f'IF({given}="","",{given})'),
        Calc(f"{table}_width", "Width", WHOLE, f"{top}-{attachment}"),
    ]
    arguments, rate = f"{table}_width,{table}_attachment,{BASIS}", f"{{reinsurance_charge_rates[${size - 1}]}}"
    if table == "table_7":
        layers.append(
            Calc("table_7_shares", "Shares", PLAIN, f"IF({attachment}=0,1,INDEX(table_7_share_counts,{programme}))")
        )
        arguments, rate = f"{arguments},table_7_shares", f"INDEX(table_7_charge_rates,{programme})"
    costs = [
        Calc(f"{table}_charge", "Reinsurance charge", WHOLE, f'IF({attachment}=0,"",{rate}*{{{table}_severity}})'),
        Calc(f"{table}_layer_ilf", "Part of the factor", FACTOR, f"SUM({{{table}_layer_costs[0,:]}})/basic_cost"),
    ]
    sheet.table("Their layers", PROGRAMMES * size, [*layers, layer_costs(table, arguments), *costs], key=f"{table}_top")
    book.define(f"{table}_layer_costs", f"{table}_severity", f"{table}_charge")


def _summary(book: Template) -> None:
    def least(table: str, label: str) -> Calc:
        matches = f"{table}_limit={{policy_limits}}"
        formula = f'IF(COUNTIF({table}_limit,{{policy_limits}})=0,"",MIN(IF({matches},{table}_ilf)))'
        return Calc(f"{table}_summary", label, FACTOR, formula, first="{table_1_ilf}")

    subtitle = "Tables 6 and 8. Where several selected programmes match a limit, the cheapest is shown."
    book.sheet("Summary", "Factors under the selected programmes", subtitle).table(
        "Increased limit factors",
        LIMITS,
        [
            Calc("summary_limit", "Policy limit", WHOLE, "{policy_limits}"),
            Calc("summary_gross", "Without reinsurance", FACTOR, "{table_1_ilf}"),
            least("table_3", "One excess layer"),
            least("table_4", "Two excess layers"),
            least("table_5", "Three excess layers"),
            least("table_7", "Shared excess layer"),
            Calc("summary_unloaded", "Without risk load", FACTOR, "{unloaded_ilf}"),
        ],
        key="policy_limits",
    )
    book.define("table_8_summary", "summary_gross", "summary_unloaded")
