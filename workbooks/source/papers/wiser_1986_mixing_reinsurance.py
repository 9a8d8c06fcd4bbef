"""Wiser (1986): what a proportional cession costs when it is placed beneath an excess treaty."""

from workbooks.source.kit import (
    FRACTION,
    TEXT,
    WHOLE,
    Calc,
    Divider,
    Input,
    Labels,
    Sheet,
    Template,
    above,
    at_least,
    decimals,
    line,
    one_of,
    percent,
)
from workbooks.source.papers.wiser_1986_exhibits import CHANCE, RATIO, ROOM, Exhibit, treaty_of
from workbooks.source.papers.wiser_1986_portfolio import add_figures, add_portfolio

NAME = "1986-wiser-mixing-reinsurance"
RISKS = ["Casualty", "Property"]
BELOW_ONE = at_least(0, 0.999)


def build() -> Template:
    book = Template(
        NAME,
        title="The cost of mixing reinsurance",
        job="Find what a proportional cession beneath an excess treaty does to a risk's net result and volatility",
        topic="Reinsurance",
        method=[
            "After a share is ceded, the excess treaty sees only the rest of each claim, so fewer claims reach it. "
            "Its premium falls in proportion, but its expected losses fall faster. The difference is the cost of "
            "mixing. A reinsurance's cost is its premium less its commission and expected losses.",
            "The portfolio has a Poisson number of claims. Its total is found three ways: gross, with both "
            "reinsurances, and with the excess treaty alone.",
        ],
        use=[
            "Put one risk in each column of Inputs. The first is shown with no cession in Exhibit 1 and with its "
            "cession in Exhibit 2, and makes up the portfolio. The second is Exhibit 3.",
            "What if reruns the risks with one term changed. Example is a risk with a few sizes of claim.",
        ],
        caveats=[
            "The paper approximates the normal distribution, which moves its expected losses by a dollar or two.",
            "The portfolio's net claim is a table with the exact mean and variance, from TREATY_NET_SEVERITY.",
            "The property premium said to give a 95% combined ratio gives 96.2%. The mixed program's 1% point is "
            "143.5% of its mean, not 142%. The right figures are shown.",
            "Figures 1 and 2 state no parameters, so the first risk's are used. The charts of Figures 3 to 10 put the "
            "three programs together.",
        ],
    )
    _inputs(book)
    Exhibit(1, risk=1).add(book, "The first risk with no cession", share="0")
    Exhibit(2, risk=1).add(book, "The first risk with its cession", share="{share_ceded[$1]}")
    Exhibit(3, risk=2).add(book, "The second risk with its cession", share="{share_ceded[$2]}")
    for add in (_what_if, add_portfolio, add_figures, _example):
        add(book)
    return book


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="Two risks, and the reinsurance on each.")
    families = one_of("lognormal", "gamma", "weibull", "pareto")
    sheet.lines(
        "The risks",
        2,
        [
            Input("direct_premium", "Direct premium", WHOLE, above(0)),
            Input("policy_limit", "Policy limit", WHOLE, above(0)),
            Input("underlying_retention", "Insured's retention", WHOLE, at_least(0)),
            Input("expected_loss_ratio", "Expected loss ratio", RATIO, above(0)),
            Input("commission_ratio", "Commission", RATIO, FRACTION),
            Input("other_expense_ratio", "Other expenses", RATIO, FRACTION),
            Divider("First-dollar claim"),
            Input("severity_family", "Family", "General", families, value=["lognormal"] * 2, keep=True),
            Input("severity_mean", "Mean", WHOLE, above(0)),
            Input("severity_cv", "Coefficient of variation", decimals(2), above(0), note="Above 1 for a pareto"),
            Divider("Proportional cession"),
            Input("share_ceded", "Share ceded", RATIO, BELOW_ONE),
            Input("proportional_commission", "Ceding commission", RATIO, FRACTION),
            Input("proportional_expense_ratio", "Reinsurer's expenses", RATIO, FRACTION),
            Divider("Excess treaty"),
            Input("excess_retention", "Retention", WHOLE, at_least(0)),
            Input("excess_limit", "Limit", WHOLE, above(0)),
            Input("excess_rate", "Rate", RATIO, BELOW_ONE, note="On the premium that the cession leaves"),
            Input("excess_commission", "Ceding commission", RATIO, FRACTION),
            Input("excess_expense_ratio", "Reinsurer's expenses", RATIO, FRACTION),
        ],
        header=RISKS,
    )
    sheet.fields(
        "What if",
        [
            Input("high_ceding_commission", "A higher ceding commission", RATIO, FRACTION, keep=True),
            Input("low_excess_rate", "A lower excess rate", RATIO, above(0, 1), keep=True),
            Input("target_combined_ratio", "Target combined ratio", RATIO, above(0), note="Second risk", keep=True),
            Input("gearing_loss_ratio", "An underpriced loss ratio", RATIO, above(0), note="Second risk", keep=True),
        ],
    )
    sheet.fields(
        "Portfolio",
        [
            Input("policy_count", "Policies like the first risk", WHOLE, above(0), keep=True),
            Input("tail_probability", "Tail probability", CHANCE, at_least(0.000001, 0.5), keep=True),
            Input("alternative_share_ceded", "A quota share alone", RATIO, FRACTION, note="Share ceded", keep=True),
        ],
    )
    shares = Input("shares_ceded_grid", "Share ceded", percent(0), BELOW_ONE, keep=True)
    multiples = Input("multiples_of_mean", "Multiple of mean", percent(0), at_least(0), keep=True)
    sheet.table("For Cessions", ROOM, [shares], room=True)
    sheet.table("For Portfolio", ROOM, [multiples], room=True, beside=True)
    book.check(
        "Inputs: a pareto's coefficient of variation is above 1",
        'SUMPRODUCT((severity_family="pareto")*(severity_cv<=1))=0',
        "Inputs: a pareto needs a coefficient of variation above 1",
    )


def _what_if(book: Template) -> None:
    sheet = book.sheet("What if", subtitle="The net result with one term changed.")
    _other_terms(sheet)
    sheet.table(
        "The lognormals with these means and CVs",
        2,
        [
            Labels("risk", "Risk", TEXT, RISKS),
            Calc("lognormal_mu", "mu", decimals(7), "LN({severity_mean})-{lognormal_sigma}^2/2"),
            Calc("lognormal_sigma", "sigma", decimals(7), "SQRT(LN(1+{severity_cv}^2))"),
        ],
    )
    book.define("lognormal_parameters", "lognormal_mu", "lognormal_sigma")

    sheet = book.sheet("Cessions", "The first risk at each share ceded", "Ratios are to net premium.")
    expenses = (
        "{commission_ratio[$1]}+{other_expense_ratio[$1]}-{cession}*{proportional_commission[$1]}"
        "-(1-{cession})*{excess_rate[$1]}*{excess_commission[$1]}"
    )
    sheet.table(
        "Net results",
        ROOM,
        [
            Calc("cession", "Share ceded", percent(0), "{shares_ceded_grid}"),
            Calc("kept_premium", "Premium kept", RATIO, "(1-{cession})*(1-{excess_rate[$1]})"),
            Calc(
                "kept_losses",
                "Losses kept",
                RATIO,
                f"INDEX(TREATY_MIXING(exhibit_2_claim,{{cession}},{treaty_of(1)}),3)",
            ),
            Calc("net_loss_ratio", "Loss ratio", RATIO, "{expected_loss_ratio[$1]}*{kept_losses}/{kept_premium}"),
            Calc("net_expense_ratio", "Expense ratio", RATIO, f"({expenses})/{{kept_premium}}"),
            Calc("net_combined_ratio", "Combined ratio", RATIO, "{net_loss_ratio}+{net_expense_ratio}", strong=True),
        ],
        key="shares_ceded_grid",
    )
    book.define("cession_table", "net_loss_ratio", "net_combined_ratio")
    series = [line("net_combined_ratio", "Combined ratio"), line("net_loss_ratio", "Loss ratio")]
    sheet.chart("Net ratios as more is ceded", "cession", series, "Share ceded", "Ratio to net premium")


def _other_terms(sheet: Sheet) -> None:
    override = (
        "{{exhibit_{0}_combined_ratio[$4]}}"
        "-(high_ceding_commission-{{proportional_commission}})*{{exhibit_{0}_premium[$2]}}/{{exhibit_{0}_premium[$4]}}"
    ).format
    sheet.lines(
        "At the higher ceding commission",
        2,
        [Calc("override_combined_ratio", "Net combined ratio", RATIO, override(3), first=override(2))],
        header=RISKS,
    )
    low_rate = "{{exhibit_{0}_losses[$3]}}/(low_excess_rate*{{direct_premium[$1]}}*(1-exhibit_{0}_share))".format
    sheet.lines(
        "The first risk at the lower excess rate",
        2,
        [Calc("low_rate_excess_loss_ratio", "Excess reinsurer's loss ratio", RATIO, low_rate(2), first=low_rate(1))],
        header=["No cession", "Cession"],
    )
    kept_expenses = "{commission_ratio[$2]}+{other_expense_ratio[$2]}-exhibit_3_share*high_ceding_commission"
    sheet.fields(
        "The second risk",
        [
            Calc(
                "target_loss_ratio",
                "Net loss ratio that meets the target",
                RATIO,
                "target_combined_ratio-{exhibit_3_expense_ratio[$4]}",
            ),
            Calc(
                "property_target_premium",
                "Direct premium that meets it",
                WHOLE,
                'IF(target_loss_ratio>0,{direct_premium[$2]}*{exhibit_3_loss_ratio[$4]}/target_loss_ratio,"none")',
                note="Expected losses are unchanged",
            ),
            Calc(
                "gearing_combined_ratio",
                "Net combined ratio if underpriced",
                RATIO,
                f"gearing_loss_ratio+({kept_expenses})/(1-exhibit_3_share)",
                note="Higher commission, and no excess treaty",
            ),
        ],
    )


def _example(book: Template) -> None:
    sheet = book.sheet("Example", "The opening example", "The excess rate is fair for the risk with no cession.")
    sheet.fields(
        "Terms",
        [
            Input("simple_claim_count", "Claims a year", decimals(1), above(0), keep=True),
            Input("simple_retention", "Excess retention", WHOLE, above(0), keep=True),
            Input("simple_loss_ratio", "Loss ratio in the prices", RATIO, above(0), keep=True),
            Input("simple_share_ceded", "Share ceded", RATIO, BELOW_ONE, keep=True),
        ],
    )
    mean = "DIST_MEAN(simple_claims)"
    mixed = "INDEX(TREATY_MIXING(simple_claims,simple_share_ceded,,simple_retention),{})".format
    priced = "simple_loss_ratio/(1-simple_share_ceded)"
    sheet.fields(
        "Results",
        [
            Calc("simple_premium", "Gross premium", WHOLE, f"simple_claim_count*{mean}/simple_loss_ratio"),
            Calc("simple_rate", "Excess rate", RATIO, f"DIST_EXCESS(simple_retention,simple_claims)/{mean}"),
            Calc(
                "simple_excess_ratio",
                "Excess reinsurer's loss ratio",
                RATIO,
                f'IF(simple_rate=0,"",{priced}*{mixed(2)}/simple_rate)',
                note="After the cession",
            ),
            Calc("simple_net_ratio", "Net loss ratio", RATIO, f"{priced}*{mixed(3)}/(1-simple_rate)"),
        ],
    )
    book.define("simple_example_ratios", "simple_rate", "simple_net_ratio")
    sizes = Input(
        "simple_claims", "A claim", [WHOLE, RATIO], at_least(0), width=2, headers=["Size", "Probability"], keep=True
    )
    sheet.table("Sizes of claim", ROOM, [sizes], room=True)
    book.check(
        "Example: the probabilities add to 100%",
        "ROUND(SUM({simple_claims[:,$2]}),9)=1",
        "Example: the probabilities of the sizes do not add to 100%",
    )
