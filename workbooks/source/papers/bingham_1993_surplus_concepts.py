"""Bingham (1993): three measures of the return on surplus, the effect of growth, and a benchmark surplus."""

from workbooks.source.kit import (
    FRACTION,
    GENERAL,
    PLAIN,
    WHOLE,
    Calc,
    Divider,
    Input,
    Labels,
    Spill,
    Template,
    above,
    at_least,
    decimals,
    line,
    whole,
)
from workbooks.source.papers import bingham_1993_appendix as appendix
from workbooks.source.papers import bingham_1993_workings as workings
from workbooks.source.papers.bingham_1993_appendix import RETURN, SHOWN, VALUATIONS, valued
from workbooks.source.papers.bingham_1993_workings import BALANCES, CALENDAR_ROWS, RATIO, terms

NAME = "1993-bingham-surplus-concepts"
LINKED, ONE_YEAR = terms("reserve_to_surplus", '"reserve"'), terms("premium_to_surplus", '"premium"')
TIMES = decimals(2)


def build() -> Template:
    book = Template(
        NAME,
        title="Surplus and the return on it",
        job="Measure a line's return on surplus three ways, see what growth does to it, and size a benchmark surplus",
        topic="Finance",
        method=[
            "One accident year is followed until it has run off, with its tax and its investment income. If surplus "
            "follows the reserve and earnings are paid out in step with it, three measures agree: the internal rate "
            "of return, discounted income over discounted surplus, and a level book's calendar return.",
            "They part if surplus is withdrawn after one year. Growth also moves the calendar return, since it gives "
            "more weight to young accident years, which have not yet earned their investment income.",
        ],
        use=["Put the line on Inputs and its payout on Patterns. Read Returns first; the paper's exhibits follow it."],
        caveats=[
            *workings.CAVEATS,
            "The paper does not say how Table 4's losses are paid, or define Table 5's funds. One payment, and nominal "
            "net funds, fit them. Table 5 was simulated and runs about 3% above the exact values here. It allows only "
            "for the loss ratio and the payment date, and is no capital model.",
        ],
    )
    _inputs(book)
    _returns(book)
    appendix.accident_year(book, "Appendices A, B and D")
    appendix.steady_state(book, "Appendix C")
    appendix.shareholder(
        book, book.sheet("Shareholder", "Surplus follows the reserve", "Table 1, Appendix E."), "linked"
    )
    appendix.shareholder(book, book.sheet("One-year", "Surplus is held for one year", "Appendix E."), "one_year")
    _calendar(book)
    _annualized(book)
    _growth(book)
    _benchmark(book)
    workings.accounts(book, "Accounts", "Accounts: surplus follows the reserve", "linked", f"loss_ratio,{LINKED}")
    workings.values(book)
    workings.shareholder_flows(book, "Flows", "Flows: surplus follows the reserve", "linked")
    workings.accounts(
        book, "One-year accounts", "Accounts: surplus is held for one year", "one_year", f"loss_ratio,{ONE_YEAR}"
    )
    workings.shareholder_flows(book, "One-year flows", "Flows: surplus is held for one year", "one_year")
    return book


def _inputs(book: Template) -> None:
    leverage = [
        Input("reserve_to_surplus", "Loss reserve over surplus", TIMES, above(0), keep=True),
        Input("premium_to_surplus", "Premium over surplus", TIMES, above(0), note="If held one year", keep=True),
    ]
    sheet = workings.inputs(book, leverage)
    sheet.fields(
        "Growth and benchmark surplus",
        [
            Input("growth_rate", "Yearly growth of premium", RATIO, above(-1, 1), keep=True),
            Input("growth_table_target", "Target return on surplus", RATIO, above(-1, 1), keep=True),
            Input("benchmark_z", "Standard deviations held", TIMES, above(0), keep=True),
        ],
    )
    lists = [
        Input("growth_table_rates", "Growth: rates", RATIO, above(-1, 1), keep=True),
        Input("growth_table_payout_years", "Growth: years to pay", PLAIN, whole(1, workings.YEARS), keep=True),
        Input("benchmark_payout_years", "Benchmark: mean years to pay", TIMES, above(0), keep=True),
        Input("benchmark_loss_ratios", "Benchmark: mean loss ratio", RATIO, above(0, 5), keep=True),
    ]
    sheet.lines("Cases to compare", 4, lists)
    pairs = [
        Input("growth_table_yields", "Growth: yields before tax", RATIO, FRACTION, keep=True),
        Input("benchmark_lag_cvs", "Benchmark: CV of years to pay", RATIO, at_least(0, 0.5), keep=True),
        Input("benchmark_loss_cvs", "Benchmark: CV of loss ratio", RATIO, above(0, 2), keep=True),
    ]
    sheet.lines("Each case is taken with both of these", 2, pairs)


def _returns(book: Template) -> None:
    def measure(name: str, label: str, method: str) -> Calc:
        call = f"RETURN_ON_SURPLUS(loss_ratio,{{}},{method})"
        return Calc(f"{name}_return", label, RATIO, call.format(ONE_YEAR), first=call.format(LINKED), strong=True)

    shareholder = "{{{}_shareholder_flows_net_irr}}".format
    irr = Calc(
        "irr_return",
        "Internal rate of return",
        RATIO,
        shareholder("one_year"),
        first=shareholder("linked"),
        strong=True,
    )
    sheet = book.sheet("Returns", "Return on surplus", "After tax. Table 2, and Appendix E, parts 3 and 6.")
    target = "RETURN_TARGET_LOSS_RATIO(growth_table_target,{})".format
    sheet.lines(
        "Three measures",
        2,
        [
            measure("present_value", "Present value", '"present value"'),
            irr,
            measure("level", "Calendar year, level book", '"calendar"'),
            measure("growing", "Calendar year, growing book", '"calendar",growth_rate'),
            Calc(
                "target_loss_ratio", "Loss ratio that earns the target", RATIO, target(ONE_YEAR), first=target(LINKED)
            ),
        ],
        header=Labels("surplus_rule", "Surplus is held", GENERAL, ["Until paid", "For one year"]),
    )
    appendix.summary(book, sheet, "Steady state: surplus follows the reserve", "linked")
    appendix.summary(book, sheet, "Steady state: surplus is held for one year", "one_year")
    sheet.note("Discounted income leaves out the income on retained earnings, which the discounting already counts.")


def _calendar(book: Template) -> None:
    def rows(name: str, title: str, income: str, surplus: str) -> list[Calc | Divider]:
        ratio = f"IF({{{name}_surplus}}=0,0,{{{name}_income}}/{{{name}_surplus}})"
        return [
            Divider(title),
            Calc(f"{name}_income", "Net income", WHOLE, f"N({{{income}[1]}})", last=f"SUM({income})"),
            Calc(f"{name}_surplus", "Opening surplus", WHOLE, f"N({{{surplus}[1]}})", last=f"SUM({surplus})"),
            Calc(f"{name}_ros", "Return on surplus", RETURN, ratio, strong=True),
        ]

    sheet = book.sheet("Calendar years", subtitle="Appendix F. The book is written for some years, then runs off.")
    sheet.lines(
        "Reported results",
        SHOWN + 1,
        [
            *rows("accident_year", "One accident year", "linked_net_income", "linked_surplus"),
            *rows("level_calendar", "Level book", "linked_book_income", "linked_book_held"),
            *rows("growth_calendar", "Growing book", "growing_income", "growing_surplus"),
            *rows(
                "one_year_calendar",
                "Level book, surplus held for one year",
                "one_year_book_income",
                "one_year_book_held",
            ),
        ],
        header=Labels("calendar_year", "Year", PLAIN, [*range(1, SHOWN + 1), "All years"]),
    )
    for item, label in (("income", "Net income"), ("surplus", "Opening surplus")):
        size = f"(1+growth_rate)^({{{item}_origin}}-1)"
        cell = f'IF({{j}}<{{i}},"",{size}*INDEX(accident_year_{item},{{j}}-{{i}}+1))'
        origin = Calc(f"{item}_origin", "Accident year", PLAIN, 'IF({i}>accident_years,"",{i})')
        triangle = Calc(
            f"growth_{item}_triangle", "Calendar year", WHOLE, cell, width=SHOWN, headers=range(1, SHOWN + 1)
        )
        worth = [
            Calc(f"origin_{of}", f"Value of {of}", WHOLE, f"{size}*{{linked_summary_{of}[$3]}}", note="at year end")
            for of in ("income", "surplus")
        ]
        sheet.table(
            f"{label} of the growing book", SHOWN, [origin, triangle, *worth[: 2 * (item == "income")]], key=origin.name
        )
    book.define("growth_present_values", "origin_income", "origin_surplus")


def _annualized(book: Template) -> None:
    def summed(key: str) -> Calc:
        return valued(f"annual_{key}", BALANCES[key], f"SUM(linked_{key})", f"SUM(value_{key})")

    def ratio(name: str, label: str, format: str, top: str, bottom: str = "annual_surplus") -> Calc:
        return Calc(name, label, format, f"{{{top}}}/{{{bottom}}}")

    sheet = book.sheet("Annualized", "All years as one", "Table 3 and Appendix H: each balance, summed over the years.")
    funds = "{annual_loss_reserve}+{annual_discount_tax}+{annual_unearned_tax}"
    balances = [
        *map(summed, ("loss_reserve", "discount_tax", "unearned_tax")),
        Calc("annual_funds", "Net liabilities", WHOLE, funds, strong=True),
        summed("retained_earnings"),
        Calc("annual_net", "With retained earnings", WHOLE, "{annual_funds}+{annual_retained_earnings}", strong=True),
        summed("surplus"),
    ]
    income = [
        Calc(f"{b.name}_income", b.label, WHOLE, f"after_tax_yield*{{{b.name}}}", strong=b.strong) for b in balances
    ]
    returns = [
        ratio(
            "return_on_premium", "Operating income over premium", RATIO, "linked_summary_operating", "valued_premium"
        ),
        ratio(
            "return_on_liabilities", "Over liabilities and earnings", RATIO, "linked_summary_operating", "annual_net"
        ),
    ]
    nominal_premium = "premium*{annual_loss_reserve[$1]}/{annual_loss_reserve[$2]}"
    premium = valued("valued_premium", "Premium", nominal_premium, "premium")
    leverage = [
        ratio(f"{b.name}_leverage", b.label, TIMES, b.name) for b in (balances[0], balances[3], balances[5], premium)
    ]
    for name, title, rows, before in (
        ("annualized_balance", "Balances", balances, []),
        ("annualized_investment_income", "Investment income after tax", income, []),
        ("operating_returns", "Operating return", returns, [premium]),
        ("leverage_ratios", "Over surplus", leverage, []),
    ):
        sheet.lines(title, len(VALUATIONS), [*before, *rows], header=VALUATIONS)
        book.define(name, rows[0].name, rows[-1].name)
    reported = "premium/{annual_surplus[$1]}"
    sheet.fields("As reported", [Calc("reported_premium_to_surplus", "Premium over surplus", TIMES, reported)])

    def run_off(key: str) -> Calc:
        opening = f"{{linked_{key}[$2]}}"
        timing = f'IF({opening}=0,"",{{annual_{key}[$1]}}/{opening})'
        value = f"{opening}-{{annual_{key}_income[$2]}}"
        return Calc(f"run_off_{key}", BALANCES[key], [WHOLE, WHOLE, TIMES], value, first=opening, last=timing)

    def duration(balance: Calc) -> Calc:
        nominal = f"{{{balance.name}[$1]}}"
        years = f'IF({nominal}=0,"",ROUND(LN({nominal}/{{{balance.name}[1]}})/LN(1+after_tax_yield),8))'
        return Calc(f"{balance.name}_duration", balance.label, TIMES, years)

    settled = [run_off(key) for key in ("loss_reserve", "discount_tax", "unearned_tax", "surplus")]
    sheet.lines("Run-off", 3, settled, header=["Amount", "Discounted", "Mean years"])
    book.define("discounted_amounts", "run_off_loss_reserve[$2]", "run_off_surplus[$2]")
    book.define("average_timing", "run_off_loss_reserve[$3]", "run_off_surplus[$3]")
    durations = [duration(balance) for balance in (*balances[:4], balances[-1])]
    sheet.lines("Duration of the balance, in years", 2, durations, header=VALUATIONS[1:])
    book.define("balance_duration", durations[0].name, durations[-1].name)
    sheet.note(
        "This duration discounts the nominal balance to its value. It is not Macaulay's duration of the payments."
    )


def _pick(cases: str, every: int) -> str:
    """Go through a list of cases again and again, staying on each for so many rows."""
    step = "{i}-1" if every == 1 else f"INT(({{i}}-1)/{every})"
    return f"INDEX({cases},MOD({step},COUNT({cases}))+1)"


def _growth(book: Template) -> None:
    sheet = book.sheet("Growth", "Growth and the calendar return", "Table 4, and your own book year by year.")
    case = (
        'expense_ratio,--(pattern_year={case_years}),{case_yield},tax_rate,reserve_to_surplus,"reserve",,'
        "{case_yield},taxed_unearned"
    )
    settled = f'RETURN_ON_SURPLUS({{case_loss_ratio}},{case},"calendar",{{growth_table_rates}})'
    rates = Calc("case_growth", "", RATIO, "{growth_table_rates}")
    sheet.table(
        "Lines priced to the target, each paying its loss at one date",
        8,
        [
            Calc("case_yield", "Yield", RATIO, _pick("growth_table_yields", 4)),
            Calc("case_years", "Years to pay", PLAIN, _pick("growth_table_payout_years", 1)),
            Calc("case_loss_ratio", "Loss ratio", RATIO, f"RETURN_TARGET_LOSS_RATIO(growth_table_target,{case})"),
            Calc("case_combined_ratio", "Combined", RATIO, "{case_loss_ratio}+expense_ratio"),
            Calc("growth_table_ros", "Calendar return, at growth of", RATIO, settled, width=4, headers=rates),
        ],
    )
    book.define("growth_table_ratios", "case_loss_ratio", "case_combined_ratio")

    series = [line("level_ros", "Level book"), line("growing_ros", "Growing book")]
    sheet.chart("Your book's calendar return", "growing_year", series, "Calendar year", "Return on surplus")
    ratio = 'IF({{{1}}}=0,"",{{{0}}}/{{{1}}})'.format
    book.define("linked_results", "linked_flow_income", "linked_flow_held")
    stacked = "RETURN_CALENDAR_YEARS(linked_results,accident_years,growth_rate,ROWS(growing_year))"
    sheet.table(
        "Your book, growing and then in run-off",
        CALENDAR_ROWS,
        [
            Calc("growing_year", "Year", PLAIN, "{linked_book_year}"),
            Spill(stacked, [Calc("growing_income", "Net income", WHOLE), Calc("growing_surplus", "Surplus", WHOLE)]),
            Calc("growing_ros", "Return", RATIO, ratio("growing_income", "growing_surplus")),
            Calc("level_ros", "If level", RATIO, ratio("linked_book_income", "linked_book_held")),
        ],
        key="linked_book_year",
    )


def _benchmark(book: Template) -> None:
    benchmark = (
        "RETURN_BENCHMARK_SURPLUS(mean_loss_ratio,mean_lag,loss_cv,lag_cv,benchmark_z,tax_rate,tax_discount_rate,"
        "taxed_unearned)"
    )
    per_premium = [
        Calc(f"benchmark_{name}", f"{name.title()} over premium", decimals(3)) for name in ("funds", "surplus")
    ]
    book.sheet(
        "Benchmark",
        "Benchmark leverage",
        "Table 5, for the cases on Inputs. A CV is a standard deviation over its mean.",
    ).table(
        "Surplus that covers variation in the loss ratio and the payment date",
        16,
        [
            Calc("mean_lag", "Years to pay", TIMES, _pick("benchmark_payout_years", 4)),
            Calc("mean_loss_ratio", "Loss ratio", RATIO, _pick("benchmark_loss_ratios", 4)),
            Calc("lag_cv", "CV of years", RATIO, _pick("benchmark_lag_cvs", 2)),
            Calc("loss_cv", "CV of ratio", RATIO, _pick("benchmark_loss_cvs", 1)),
            Calc("lag_deviation", "SD of years", TIMES, "{mean_lag}*{lag_cv}"),
            Calc("loss_deviation", "SD of ratio", workings.RATE, "{mean_loss_ratio}*{loss_cv}"),
            Spill(benchmark, per_premium),
            Calc(
                "funds_leverage",
                "Funds over surplus",
                decimals(1),
                "{benchmark_funds}/{benchmark_surplus}",
                strong=True,
            ),
            Calc("premium_leverage", "Premium over surplus", decimals(1), "1/{benchmark_surplus}", strong=True),
        ],
    )
    book.define("benchmark_deviations", "lag_deviation", "loss_deviation")
    book.define("benchmark_leverage", "funds_leverage", "premium_leverage")
