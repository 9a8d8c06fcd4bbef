"""Bingham (1993): pricing to a target return, as the policyholder, the company and the shareholder see it."""

from workbooks.source.kit import (
    PLAIN,
    TEXT,
    WHOLE,
    Calc,
    Input,
    Sheet,
    Template,
    above,
    at_least,
    decimals,
    line,
    one_of,
    whole,
)
from workbooks.source.papers import bingham_1993_appendix as appendix
from workbooks.source.papers import bingham_1993_views as views
from workbooks.source.papers import bingham_1993_workings as workings
from workbooks.source.papers.bingham_1993_workings import RATE, RATIO, YEARS, terms

NAME = "1993-bingham-rate-of-return"
BASE = terms("liability_to_surplus", '"reserve"')
PRICED = terms("liability_to_surplus", "priced_basis", "priced_pattern", "priced_tax_pattern")
TIMES = decimals(2)


def build() -> Template:
    book = Template(
        NAME,
        title="Pricing to a target return",
        job="Find the loss ratio that earns a target return on surplus, with the cost of funds and the risk charge",
        topic="Finance",
        method=[
            "The underwriting loss is the cost of the policyholders' funds. The yield after tax, less that cost, is "
            "the risk charge. The return on surplus is the yield plus the risk charge times the leverage, so a target "
            "return fixes the cost of funds, and that fixes the loss ratio.",
            "The one-page version reaches much the same return from average payment dates alone.",
        ],
        use=[
            "Put the line and the target on Inputs, and the payout on Patterns. Base case shows what the line earns "
            "now, and the top of Pricing gives the loss ratio and the change in premium that earn the target.",
            'Priced case gives the accounts at a target price. Set its payout to "pattern" for your line; the paper '
            "has one payment. One page reads the mean years on Inputs, and not Patterns.",
        ],
        caveats=[
            "The paper applies one leverage to three liabilities: the loss reserve in the base case, all net "
            "liabilities in Tables 4 to 6, and funds before tax items on one page. Each sheet says which. If the tax "
            'pattern outlasts the payout, net liabilities turn negative: price on the basis "reserve".',
            "The one-page formula overstates the return where loss is paid over a year later than the tax law assumes. "
            "One page shows the paper's result and the right one.",
            *workings.CAVEATS,
        ],
    )
    _inputs(book)
    _pricing(book)
    _payouts(book)
    views.perspectives(book, "Base case", "Tables 1 to 3. Surplus follows the loss reserve.", "base", "linked")
    views.perspectives(
        book, "Priced case", "Tables 5 and 6. Surplus follows the liability chosen on Inputs.", "priced", "target"
    )
    _one_page(book)
    appendix.accident_year(book, "Exhibits A.1, A.2 and A.4")
    appendix.steady_state(book, "Exhibit A.3")
    sheet = book.sheet("Shareholder", "The shareholder's return in the base case", "Exhibit A.5.")
    appendix.shareholder(book, sheet, "linked")
    appendix.summary(book, sheet, "Steady state", "linked")
    workings.accounts(book, "Accounts", "Accounts of the base case", "linked", f"loss_ratio,{BASE}")
    workings.values(book)
    workings.shareholder_flows(book, "Flows", "The shareholder's flows in the base case", "linked")
    views.company_flows(book, "Cash", "base", "linked")
    workings.accounts(book, "Priced accounts", "Accounts of the priced case", "target", f"priced_loss_ratio,{PRICED}")
    views.company_flows(book, "Priced cash", "priced", "target")
    return book


def _inputs(book: Template) -> None:
    def priced(name: str, label: str, pattern: str) -> Calc:
        single = 'IF({pattern_year}>detail_payout_years,"",--({pattern_year}=detail_payout_years))'
        return Calc(name, label, RATE, f'IF(priced_payout="single",{single},IF({{{pattern}}}="","",{{{pattern}}}))')

    leverage = Input("liability_to_surplus", "Liability over surplus", TIMES, above(0), keep=True)
    patterns = [
        priced("priced_pattern", "Priced case", "payout_pattern"),
        priced("priced_tax_pattern", "Priced, by tax law", "tax_payout_pattern"),
    ]
    sheet = workings.inputs(book, [leverage], patterns)
    sheet.fields(
        "The target, and the priced case",
        [
            Input("detail_target_return", "Target return on surplus", RATIO, above(-1, 1), note="After tax", keep=True),
            Input(
                "priced_payout",
                "Payout",
                TEXT,
                one_of("single", "pattern"),
                value="single",
                note="single: one payment; pattern: as on Patterns",
                keep=True,
            ),
            Input("detail_payout_years", "Year of the single payment", PLAIN, whole(1, YEARS), keep=True),
            Input(
                "priced_basis",
                "Liability that surplus follows",
                TEXT,
                one_of("net", "reserve"),
                value="net",
                note="net: with tax items and retained earnings",
                keep=True,
            ),
        ],
    )
    sheet.lines(
        "Payouts to compare", 3, [Input("grid_payout_years", "Years to pay", PLAIN, whole(1, YEARS), keep=True)]
    )
    sheet.lines(
        "Targets to compare", 2, [Input("grid_target_returns", "Return on surplus", RATIO, above(-1, 1), keep=True)]
    )
    lags = {
        "premium": "collect premium",
        "loss": "pay loss",
        "expense": "pay expense",
        "tax_loss": "pay loss, by tax law",
    }
    sheet.fields(
        "The one-page version",
        [
            *(Input(f"{name}_lag", f"Mean years to {label}", TIMES, at_least(0)) for name, label in lags.items()),
            Input("surplus_yield", "Yield on surplus", RATE, at_least(0, 1), note="Before tax"),
            Calc(
                "pattern_lag",
                "Mean years on Patterns",
                TIMES,
                "SUMPRODUCT(pattern_year,payout_pattern)",
                note="To compare with those above",
            ),
            Calc("tax_pattern_lag", "The same, by tax law", TIMES, "SUMPRODUCT(pattern_year,tax_payout_pattern)"),
        ],
    )


def _pricing(book: Template) -> None:
    payout = 'IF(priced_payout="single","One payment, in year "&detail_payout_years,"As on Patterns")'
    sheet = book.sheet("Pricing", "The price that earns the target", "Returns are after tax.")
    solved = "RETURN_TARGET_LOSS_RATIO(detail_target_return,{})".format
    change = "loss_ratio/line_loss_ratio-1"
    sheet.fields(
        "Your line: paid as on Patterns, with surplus that follows the loss reserve",
        [
            Calc("line_return", "Return on surplus now", RATE, "base_return"),
            Calc("line_target", "Target", RATE, "detail_target_return"),
            Calc("line_loss_ratio", "Loss ratio that earns it", RATE, solved(BASE), strong=True),
            Calc("line_combined_ratio", "Combined ratio", RATE, "line_loss_ratio+expense_ratio"),
            Calc("premium_change", "Change in premium", RATIO, change, note="If all expense varies with premium"),
        ],
    )
    follows = 'IF(priced_basis="net","Net liabilities","The loss reserve")'
    sheet.fields(
        "The priced case",
        [
            Calc("priced_on", "Payout", TEXT, payout),
            Calc("priced_surplus", "Surplus follows", TEXT, follows),
            Calc("priced_loss_ratio", "Loss ratio that earns the target", RATE, solved(PRICED), strong=True),
            Calc("priced_combined_ratio", "Combined ratio", RATE, "priced_loss_ratio+expense_ratio"),
        ],
    )
    labels = ["First target", "Second target", "Break-even"]
    series = [line(f"grid_combined_ratio[:,${n}]", label) for n, label in enumerate(labels, 1)]
    sheet.chart("The cases compared on Payouts", "grid_combined_ratio_years", series, "Years to pay", "Combined ratio")


def _payouts(book: Template) -> None:
    sheet = book.sheet("Payouts", "The price for each payout and target", "Table 4. Returns are after tax.")

    def grid(name: str, label: str, format: str, formula: str, title: str) -> None:
        targets = Calc(f"{name}_targets", "", RATE, "{grid_target_returns}", last="after_tax_yield")
        years = Calc(f"{name}_years", "Years to pay", PLAIN, "{grid_payout_years}")
        sheet.table(title, 3, [years, Calc(name, label, format, formula, width=3, headers=targets)])

    single = terms("liability_to_surplus", '"net"', "--(pattern_year={grid_combined_ratio_years})", "")
    label = "At a return on surplus of"
    combined = f"expense_ratio+RETURN_TARGET_LOSS_RATIO({{grid_combined_ratio_targets}},{single})"
    charge = "({grid_risk_charge_targets}-after_tax_yield)/liability_to_surplus"
    grid("grid_combined_ratio", label, RATIO, combined, "Combined ratio")
    grid("grid_cost_of_funds", label, RATE, "after_tax_yield-{grid_risk_charge}", "Cost of policyholder funds")
    grid("grid_risk_charge", label, RATE, charge, "Risk charge")
    sheet.note("Each loss is paid at one date, and surplus follows net liabilities. The last column breaks even.")


def _one_page(book: Template) -> None:
    def result(name: str, label: str, after_tax: str, format: str = WHOLE, strong: bool = False) -> Calc:
        return Calc(name, label, format, after_tax, first=f"{{{name}[1]}}/(1-tax_rate)", strong=strong)

    def credit(name: str, amount: str) -> Calc:
        return result(f"{name}_credit", f"Credit on {name}", f"{amount}*(1-(1+after_tax_yield)^-{name}_lag)")

    sheet = book.sheet(
        "One page", "Total return on one page", "Exhibits 1 and 2. Surplus follows funds before tax items."
    )
    loss, on_surplus = "premium*loss_ratio", "surplus_yield*(1-tax_rate)"
    credits = [credit("premium", "-premium"), credit("loss", loss), credit("expense", "premium*expense_ratio")]
    results = [
        result("page_underwriting", "Underwriting income", "premium*(1-loss_ratio-expense_ratio)*(1-tax_rate)"),
        *credits,
        result("discount_credit", "Credit on the tax discount", "after_tax_yield*{one_page_discount_tax_balance}"),
        result("unearned_credit", "Credit on unearned premium tax", "after_tax_yield*{one_page_unearned_tax_balance}"),
        result("net_credit", "Net investment credit", "{one_page_funds_income}"),
        result("page_operating", "Operating income", "{page_underwriting}+{net_credit}", strong=True),
        result("surplus_credit", "Credit on surplus", "{one_page_surplus_income}"),
        result("page_total", "Total income", "{page_operating}+{surplus_credit}", strong=True),
        result("page_on_premium", "Operating return on premium", "{page_operating}/premium", RATIO),
        result("page_on_surplus", "Total return on surplus", "{page_total}/one_page_surplus", RATIO, strong=True),
    ]
    sheet.lines("Results at present value", 2, results, header=["Before tax", "After tax"])
    book.define("one_page_results", "page_underwriting", "page_total")
    book.define("one_page_returns", "page_on_premium", "page_on_surplus")

    gain = f"after_tax_yield*{loss}*{{overrun_tax_balance[$2]}}/one_page_surplus"
    label = "Without the overrun"
    sheet.fields(
        "Total return on surplus, after tax",
        [Calc("sound_return", label, RATE, f"one_page_return-{gain}", strong=True)],
    )
    sheet.note(
        "If loss is paid later than the tax law assumes, the paper's formula runs the discount on past the law's date "
        "and turns it into a gain. The exhibits keep that overrun, as the paper does. Rely on the return without it."
    )
    sheet.fields(
        "Surplus",
        [
            Calc("one_page_surplus", "Surplus at present value", WHOLE, "{one_page_surplus_balance[$2]}"),
            Calc("one_page_premium_to_surplus", "Premium over surplus", TIMES, "premium/one_page_surplus"),
        ],
    )
    book.check(
        "One page: the policyholders supply funds",
        "MIN(one_page_funds_balance)>0",
        "One page: premium is collected so late that there are no funds for surplus to follow",
    )
    funds = "premium*(loss_ratio*{0}+expense_ratio*{1}-{2})".format
    lags = ("loss_lag", "expense_lag", "premium_lag")
    unearned = "-premium*tax_rate*taxed_unearned"
    # Nominal retained earnings are whatever makes the nominal return equal the discounted one.
    unexplained = f"(one_page_return-{on_surplus})*{{one_page_surplus_balance}}-{{one_page_underwriting_income}}"
    scaled = "{one_page_retained_earnings_balance[$1]}*{one_page_funds_balance}/{one_page_funds_balance[$1]}"
    balances = {
        "loss_reserve": (funds(*lags), funds(*(f"PV(after_tax_yield,{lag},-1)" for lag in lags))),
        "discount_tax": (f"{loss}*{{paper_tax_balance}}",) * 2,
        "unearned_tax": (unearned, f"{unearned}/(1+after_tax_yield)"),
        "retained_earnings": (f"({unexplained})/after_tax_yield-{{one_page_funds_balance}}", scaled),
        "surplus": ("{one_page_loss_reserve_balance}/liability_to_surplus",) * 2,
    }
    views.components(book, sheet, "one_page", "{page_underwriting[$2]}", on_surplus, balances)
    _tax_balance(sheet)


def _tax_balance(sheet: Sheet) -> None:
    """Formula 3 of Exhibit 4, as the balance up to the tax law's date and what the formula adds after it."""
    balance = "RETURN_TAX_BALANCE(loss_lag,investment_yield,tax_rate,tax_discount_rate,tax_loss_lag)"
    net_rate = "ROUND((1+{overrun_rate})/(1+tax_discount_rate)-1,12)"
    annuities = f"PV({net_rate},{{overrun_years}},-1)/(1+tax_discount_rate)-PV({{overrun_rate}},{{overrun_years}},-1)"
    overrun = f"tax_rate*({annuities})/(1+{{overrun_rate}})^tax_loss_lag"
    rows = [
        Calc("law_tax_balance", "Up to the tax law's date", decimals(4), balance, spill=True),
        Calc("overrun_years", "Years of overrun", TIMES, "MAX(loss_lag-tax_loss_lag,0)"),
        Calc("overrun_rate", "Valued at", RATE, "after_tax_yield", first="0"),
        Calc("overrun_tax_balance", "Overrun", decimals(4), overrun),
        Calc("paper_tax_balance", "As in the paper", decimals(4), "{law_tax_balance}+{overrun_tax_balance}"),
    ]
    sheet.lines("Tax on the discount, for a loss of 1", len(views.COLUMNS), rows, header=views.COLUMNS)
