"""Meyers (1993): competitive market equilibrium risk loads, and the cheapest reinsurance programme."""

from workbooks.source.kit import (
    ANY_TEXT,
    FRACTION,
    SCIENTIFIC,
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
    whole,
)
from workbooks.source.papers.meyers_1993_programmes import (
    BASIS,
    FACTOR,
    LIMITS,
    MARKET,
    Structure,
    add_programmes,
    layer_costs,
    top_headings,
)

NAME = "1993-meyers-risk-load-reinsurance"
MARKET_LIMITS, THIN_LAYERS = 25, 8
BELOW_A_THIRD = at_least(0, 0.33)
SEARCHED = {
    "one_layer": Structure("One layer", 1),
    "two_layers": Structure("Two layers", 2),
    "three_layers": Structure("Three layers", 3),
    "two_shares": Structure("Two shares", 1, 2),
    "three_shares": Structure("Three shares", 1, 3),
}


def build() -> Template:
    book = Template(
        NAME,
        title="Equilibrium risk loads and reinsurance",
        job="Put process and parameter risk into increased limit factors, and find the cheapest reinsurance programme",
        topic="Risk loads",
        method=[
            "A layer's process risk follows its own second moment. Its parameter risk follows its covariance with the "
            "market's book, through an unknown scale on all claim sizes and an unknown factor on all claim counts.",
            "Expected loss and parameter risk are the same however a limit is cut. Cutting it lowers the process risk, "
            "but each reinsurer adds a charge. The cheapest programme has the least total of those two.",
        ],
        use=[
            "Fill Inputs and Market. Factors shows the loads without reinsurance. Search finds the best breaks for "
            "each limit under five structures, and Cheapest compares them.",
            "To price breaks of your own, such as round numbers near the best, enter them on Programmes. They flow to "
            "Tables 2 to 7, and to Summary for each policy limit that they match. Clear those you do not want.",
        ],
        caveats=[
            "The text gives Table 7 two and three reinsurers, but its figures need three and four shares. Both are "
            "shown. Sharing a layer is still cheapest, by less.",
            "Three of the paper's selections are not the cheapest on their own grid, so Search improves on them.",
            "The market's book acts only through its expected loss, so another mix of limits could fit as well.",
        ],
    )
    _inputs(book)
    _factors(book)
    _search(book)
    add_programmes(book)
    _consistency(book)
    return book


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="All results are for each ground-up claim. The market's book is on Market.")
    sheet.fields(
        "Claims and the price of risk",
        [
            Input("pareto_shape", "Pareto shape", decimals(3), above(0), note="q"),
            Input("pareto_scale", "Pareto scale", WHOLE, above(0), note="b"),
            Input(
                "other_severity",
                "Or another distribution",
                TEXT,
                ANY_TEXT,
                value=None,
                optional=True,
                note="Such as lognormal(mu=8, sigma=2)",
            ),
            Input("scale_variance", "Variance of the unknown scale", decimals(4), BELOW_A_THIRD, note="a"),
            Input("count_uncertainty", "Variance of the count's factor", decimals(4), at_least(0), note="c"),
            Input(
                "count_dispersion",
                "Count's variance over mean, less 1",
                decimals(4),
                at_least(0),
                note="d, which is 0 for a Poisson",
            ),
            Input("risk_load_multiplier", "Risk load multiplier", SCIENTIFIC, at_least(0), note="Lambda"),
        ],
    )
    charges = Input("reinsurance_charge_rates", "Share of the expected loss ceded", percent(1), FRACTION, keep=True)
    sheet.lines("Reinsurers' charges", 3, [charges], header=["One reinsurer", "Two", "Three"])
    steps = Input("search_steps", "Steps in each limit", WHOLE, whole(4, 200), value=100, keep=True)
    sheet.fields("Search", [steps])
    limits = Input("policy_limits", "Limit", WHOLE, above(0), note="basic first")
    sheet.table("Policy limits", LIMITS, [limits], room=True, gaps=False)

    book.sheet("Market", "The market's book", "The average insurer's expected claims at each policy limit.").table(
        "By limit",
        MARKET_LIMITS,
        [
            Input("market_policy_limits", "Policy limit", WHOLE, above(0)),
            Input("market_claim_counts", "Expected claims", decimals(1), at_least(0)),
        ],
        room=True,
    )


def _factors(book: Template) -> None:
    sheet = book.sheet("Factors", "Increased limit factors without reinsurance", "Table 1.")
    severity = 'IF(other_severity="",DIST("pareto",pareto_shape,pareto_scale),other_severity)'
    sheet.fields(
        "Basis",
        [
            Calc("severity", "Size of a claim", TEXT, severity),
            Calc("basic_cost", "Loaded cost of the basic limit", WHOLE, "SUM({table_1_costs[$1,:]})"),
        ],
    )
    sheet.table(
        "By policy limit",
        LIMITS,
        [
            Calc("limit", "Policy limit", WHOLE, "{policy_limits}"),
            layer_costs("table_1", f"policy_limits,0,{BASIS}"),
            Calc("table_1_ilf", "Factor with risk load", FACTOR, "SUM({table_1_costs[0,:]})/basic_cost", strong=True),
            Calc("unloaded_ilf", "Factor without", FACTOR, "{table_1_severity}/{table_1_severity[$1]}"),
        ],
        key="policy_limits",
    )
    book.define("table_1_costs", "table_1_severity", "table_1_parameter")


def _search(book: Template) -> None:
    subtitle = "The best breaks on a grid. Excess layers only one step wide mean that the reinsurance does not pay."
    sheet = book.sheet("Search", "The best programme of each structure", subtitle)
    for name, (label, excess_layers, shares) in SEARCHED.items():
        terms = f"{{reinsurance_charge_rates[${excess_layers * shares}]}},scale_variance,1+count_dispersion,{shares}"
        search = (
            f"RISKLOAD_BEST_LAYERS(policy_limits,{excess_layers},severity,risk_load_multiplier,{terms},search_steps)"
        )
        tops = [Calc(f"{name}_top_{n}", heading, WHOLE) for n, heading in enumerate(top_headings(excess_layers))]
        factor = f"({{table_1_severity}}+{{table_1_parameter}}+{{{name}_cost}})/basic_cost"
        sheet.table(
            label if shares == 1 else f"{label} of one layer",
            LIMITS,
            [
                Spill(search, [*tops, Calc(f"{name}_cost", "Process risk and charge", WHOLE)]),
                Calc(f"{name}_ilf", "Factor", FACTOR, factor, strong=True),
            ],
            key="policy_limits",
            beside=name in ("two_layers", "three_shares"),
        )

    sheet = book.sheet("Cheapest", "The cheapest programme for each limit", "The factors of the programmes on Search.")
    headings = ["None", *(structure.label for structure in SEARCHED.values())]
    factors = ",".join(f"{{{name}_ilf}}" for name in ("table_1", *SEARCHED))
    sheet.table(
        "Increased limit factors",
        LIMITS,
        [
            Calc("searched_limit", "Policy limit", WHOLE, "{policy_limits}"),
            Calc(
                "searched_ilf", "Reinsurance", FACTOR, f"CHOOSE({{j}},{factors})", width=len(headings), headers=headings
            ),
            Calc("cheapest_ilf", "Least", FACTOR, "MIN({searched_ilf[0,:]})", strong=True),
            Calc(
                "cheapest_structure",
                "With",
                TEXT,
                "INDEX(searched_ilf_headers,MATCH({cheapest_ilf},{searched_ilf[0,:]},0))",
                strong=True,
            ),
        ],
        key="policy_limits",
    )
    series = [
        line("table_1_ilf", "No reinsurance"),
        line("cheapest_ilf", "Cheapest programme"),
        line("unloaded_ilf", "No risk load"),
    ]
    sheet.chart("What reinsurance takes off the risk load", "limit", series, "Policy limit", "Increased limit factor")


def _consistency(book: Template) -> None:
    subtitle = "Table 9. Where the scale is very uncertain, a higher layer can cost more than a lower one."
    sheet = book.sheet("Table 9", "Layer prices that rise with the attachment", subtitle)
    sheet.fields(
        "An extreme basis, for this sheet only",
        [
            Input("table_9_scale_variance", "Variance of the unknown scale", decimals(4), BELOW_A_THIRD, keep=True),
            Input("table_9_count_uncertainty", "Variance of the count's factor", decimals(4), at_least(0), keep=True),
            Input("table_9_multiplier", "Risk load multiplier", SCIENTIFIC, at_least(0), keep=True),
            Input("table_9_layer_width", "Width of a layer", WHOLE, above(0), keep=True),
        ],
    )
    basis = f"severity,table_9_multiplier,{MARKET},table_9_scale_variance,table_9_count_uncertainty,1+count_dispersion"
    sheet.table(
        "The basic limit, then thin layers",
        1 + THIN_LAYERS,
        [
            Calc("table_9_attachment", "Attachment", WHOLE, "({i}-2)*table_9_layer_width", first="0"),
            Calc("table_9_width", "Width", WHOLE, "table_9_layer_width", first="{policy_limits[$1]}"),
            layer_costs("table_9", f"table_9_width,table_9_attachment,{basis}"),
            Calc("table_9_ilf", "Factor", FACTOR, "SUM({table_9_costs[0,:]})/SUM({table_9_costs[$1,:]})"),
        ],
    )
    book.define("table_9_costs", "table_9_severity", "table_9_parameter")
    bound = 'IF(other_severity="",(1{}SQRT(3*table_9_scale_variance))*pareto_scale/pareto_shape,"")'.format
    bounds = Calc("consistency_bounds", "Attachment", WHOLE, bound("+"), first=bound("-"))
    sheet.lines("For the Pareto, parameter risk turns to falling", 2, [bounds], header=["Between", "and"])
