"""Miller and Miccolis (1989): obligations against the assets and premiums that support them, under scenarios."""

from workbooks.source.kit import (
    ANY_TEXT,
    FRACTION,
    TEXT,
    WHOLE,
    Calc,
    Input,
    Template,
    above,
    at_least,
    bars,
    decimals,
    percent,
)

NAME = "1989-miller-valuation-issues"
TERMS, SCENARIOS, TIMES = 30, 12, 120
SHARE, RATE = percent(1), percent(2)
AHEAD, MULTIPLE = at_least(0, 200), at_least(0, 10)
# Name, probability, change in rates, added inflation, amount, timing, assets received, premiums received.
INVENTED = [
    ("Expected", 0.5, 0, 0, 1, 1, 1, 0.98),
    ("Favorable", 0.2, 0, 0, 0.92, 1, 1, 0.99),
    ("Rates fall", 0.12, -0.02, 0, 1, 1, 1, 0.98),
    ("Inflation", 0.1, 0.02, 0.03, 1, 1, 1, 0.98),
    ("Early and large", 0.06, 0, 0, 1.15, 0.8, 1, 0.98),
    ("Recession", 0.02, -0.015, 0.01, 1.2, 1, 0.95, 0.9),
]


def build() -> Template:
    book = Template(
        NAME,
        title="Valuation under scenarios",
        job="Value obligations against the assets and premiums that support them, with the spread across scenarios",
        topic="Finance",
        citation="Robert Miller and Robert Miccolis, Seminar on Valuation Issues, Casualty Actuarial Society Forum, "
        "Fall 1989, pp. 221-246.",
        method=[
            "A valuation sets obligations against the assets and premiums behind them, at a date and on stated "
            "assumptions. A payment may vary in whether it happens, in its amount, in its timing and in its rate of "
            "interest. The answer is a value together with its uncertainty.",
            "Each scenario here moves all of these at once, since they depend on one another. Its payments are "
            "discounted at the spot rate for their own terms. Net worth is then weighted by the scenarios' chances.",
            "Economic earnings are the rise in net worth. Here dividends are added back and new capital is taken out.",
        ],
        use=[
            "Put the yield curve and last year's net worth on Inputs, the expected payments on Flows, and your "
            "scenarios on Scenarios. Read the result on Valuation.",
        ],
        caveats=[
            "The sample is invented. The paper is a dialogue with no data or formula, so nothing is replicated.",
            "The speakers leave open which rate to use and how to measure uncertainty. The spot curve, the scenarios "
            "and the standard deviation are our choices. The spread reflects only the scenarios listed. There is no "
            "tax and no risk margin.",
        ],
    )
    _inputs(book)
    _valuation(book)
    return book


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="The sample is invented. Payments are on Flows, and scenarios on Scenarios.")
    sheet.fields(
        "The past year",
        [
            Input("opening_net_worth", "Net worth a year ago", WHOLE, value=1780, note="On the same basis"),
            Input("dividends_paid", "Dividends paid", WHOLE, at_least(0), value=120),
            Input("capital_added", "Capital added", WHOLE, at_least(0), value=0),
        ],
    )
    sheet.table(
        "Yield curve",
        TERMS,
        [
            Input("curve_term", "Term", decimals(2), AHEAD, note="years", value=[0.5, 1, 2, 5, 10], rising=True),
            Input(
                "spot_rate",
                "Spot rate",
                RATE,
                above(-0.5, 0.5),
                note="zero-coupon",
                value=[0.035, 0.036, 0.038, 0.041, 0.045],
            ),
        ],
        room=True,
    )

    assets, obligations = [2900, 2700, 2000, 1300, 900, 600, 500, 1400], [3900, 2700, 1800, 1100, 700, 400, 200, 100]
    book.sheet("Flows", "Expected payments", "The sample is invented. Give 0 where nothing is paid.").table(
        "Payments",
        TIMES,
        [
            Input("flow_time", "Years ahead", decimals(2), AHEAD, value=[year + 0.5 for year in range(8)]),
            Input("asset_flow", "Assets", WHOLE, value=assets),
            Input("premium_flow", "Premiums", WHOLE, value=[900, 150, 0, 0, 0, 0, 0, 0]),
            Input("obligation_flow", "Obligations", WHOLE, value=obligations),
        ],
        room=True,
    )
    book.check(
        "Flows: the obligations add to more than 0",
        "SUM(obligation_flow)>0",
        "Flows: the obligations must add to more than 0. Enter them as positive amounts",
    )

    columns = [
        Input("scenario_name", "Scenario", TEXT, ANY_TEXT),
        Input("scenario_probability", "Probability", SHARE, FRACTION),
        Input("rate_change", "Rate change", RATE, at_least(-0.5, 0.5), note="every term"),
        Input("added_inflation", "Added inflation", RATE, above(-0.5, 0.5), note="a year"),
        Input("obligation_amount", "Obligation size", SHARE, MULTIPLE, note="of expected"),
        Input("obligation_timing", "Obligation time", SHARE, above(0, 10), note="of expected"),
        Input("assets_received", "Assets", SHARE, MULTIPLE, note="received"),
        Input("premiums_received", "Premiums", SHARE, MULTIPLE, note="received"),
    ]
    for column, values in zip(columns, zip(*INVENTED, strict=True), strict=True):
        column.value = values
    sheet = book.sheet(
        "Scenarios",
        subtitle="The sample is invented. A time of 80% pays a fifth sooner. Inflation acts on obligations.",
    )
    sheet.table("Departures from the expected payments", SCENARIOS, columns, room=True)
    book.check(
        "Scenarios: the probabilities add to 1",
        "ROUND(SUM(scenario_probability),6)=1",
        "Scenarios: the probabilities must add to 100%",
    )


def _valuation(book: Template) -> None:
    def value(name: str, label: str, formula: str) -> Calc:
        return Calc(name, label, WHOLE, formula, total=f"SUMPRODUCT(scenario_probability,{name})")

    def on_curve(share: str, amounts: str, times: str = "flow_time") -> str:
        return f"{{{share}}}*CASHFLOW_PV_CURVE({amounts},{times},curve_term,spot_rate,{{rate_change}})"

    sheet = book.sheet("Valuation", "Net worth and its uncertainty", "Present values at the valuation date.")
    deviation = "SQRT(SUMPRODUCT(scenario_probability,departure,departure))"
    earnings = "expected_net_worth-opening_net_worth+dividends_paid-capital_added"
    on_equity = 'IF(opening_net_worth>0,economic_earnings/opening_net_worth,"")'
    sheet.fields(
        "Summary",
        [
            Calc("expected_net_worth", "Expected net worth", WHOLE, "net_worth_total", strong=True),
            Calc("net_worth_deviation", "Standard deviation", WHOLE, deviation),
            Calc("lowest_net_worth", "Lowest scenario", WHOLE, "MIN(net_worth)"),
            Calc("shortfall_chance", "Chance of a shortfall", SHARE, 'SUMIF(net_worth,"<0",scenario_probability)'),
            Calc("economic_earnings", "Economic earnings", WHOLE, earnings),
            Calc("return_on_equity", "Return on opening net worth", SHARE, on_equity),
        ],
    )
    times = "flow_time*{obligation_timing}"
    inflated = f"obligation_flow*(1+{{added_inflation}})^({times})"
    sheet.table(
        "By scenario",
        SCENARIOS,
        [
            Calc("scenario", "Scenario", TEXT, "{scenario_name}"),
            Calc("chance", "Probability", SHARE, "{scenario_probability}", total="sum"),
            value("asset_value", "Assets", on_curve("assets_received", "asset_flow")),
            value("premium_value", "Premiums", on_curve("premiums_received", "premium_flow")),
            value("obligation_value", "Obligations", on_curve("obligation_amount", inflated, times)),
            value("net_worth", "Net worth", "{asset_value}+{premium_value}-{obligation_value}"),
            Calc("departure", "Less the mean", WHOLE, "{net_worth}-expected_net_worth"),
        ],
        key="scenario_name",
        total_label="Weighted mean",
    )
    sheet.chart("Net worth by scenario", "scenario", [bars("net_worth", "Net worth")], "Scenario", "Net worth")
