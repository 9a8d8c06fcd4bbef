"""Werland and Pitts (1997): an earthquake rate and its zones, from a catastrophe model's output."""

from workbooks.source.kit import (
    ANY_NUMBER,
    FRACTION,
    PLAIN,
    TEXT,
    WHOLE,
    Calc,
    Divider,
    Input,
    Labels,
    Template,
    above,
    at_least,
    decimals,
    one_of,
    percent,
    whole,
)
from workbooks.source.papers.werland_1997_zones import MONEY, ZONES, add_areas, add_zones

NAME = "1997-werland-earthquake-pricing"
YEARS = 30
RATIO, FACTOR = percent(1), decimals(3)
LINES = ["Auto", "Homeowners", "Earthquake"]


def build() -> Template:
    book = Template(
        NAME,
        title="Earthquake pricing from a model",
        job="Turn a catastrophe model's losses by zip code into a statewide rate and zone rates",
        topic="Ratemaking",
        method=[
            "The statewide rate covers the modeled losses, the state's share of the net cost of reinsurance, and "
            "expenses. Its profit provision is the all-lines provision, scaled by the line's volatility.",
            "Areas with like loss costs form zones. A zone's rate is the statewide rate times its relativity.",
        ],
        use=[
            "Put the model's output on Areas. Give each area your own zone, or choose the suggested zones on Inputs: "
            "they have the least squared error in loss cost, weighted by insured value.",
            "The selected CVs are yours; Profit shows those of the results on Results beside them. A CV is unstable "
            "where the mean result is near 0, so any other measure of risk may be selected in its place.",
        ],
        caveats=[
            "The paper rounds the earthquake share of recoveries, the all-lines provision, the weighted CV and the "
            "rate before using them. Inputs can turn that off.",
            "The paper does not list its zones' members; they are recovered from its zone totals. They are not the "
            "five with the least squared error, so the suggested zones differ from them.",
            "Two inputs are corrected so that the paper's results follow: area 18's loss, printed as 490,786, and the "
            "state's premium, printed as 27,271,677.",
            "The authors tempered two catastrophes before they selected the homeowners and earthquake CVs. Those "
            "adjusted results are not published.",
        ],
    )
    for add in (_inputs, add_areas, _results, _statewide, _profit, add_zones):
        add(book)
    return book


def _rounded(formula: str, places: int) -> str:
    return f'IF(round_steps="yes",ROUND({formula},{places}),{formula})'


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="The selections. The data is on Areas and Results.")
    sheet.fields(
        "The rate",
        [
            Input("lae_factor", "Loss adjustment factor", FACTOR, above(0)),
            Input("loss_trend_factor", "Loss trend factor", FACTOR, above(0)),
            Input("exposure_trend_factor", "Exposure trend factor", FACTOR, above(0)),
            Input("fixed_expense", "Fixed expense", FACTOR, at_least(0), note="Per 1,000 of cover, trended"),
            Input("variable_expense", "Variable expense", RATIO, FRACTION),
            Input("current_rate", "Current rate", MONEY, above(0), note="Per 1,000 of cover"),
        ],
    )
    sheet.fields(
        "Reinsurance",
        [
            Input(
                "reinsurance_premium",
                "Premium",
                WHOLE,
                at_least(0),
                note="Countrywide, of treaties that cover earthquake",
            ),
            Input("expected_recovery", "Expected recovery", WHOLE, at_least(0), note="All perils"),
            Input("expected_earthquake_recovery", "Of which earthquake", WHOLE, at_least(0)),
            Input("state_written_premium", "State's earthquake premium", WHOLE, at_least(0)),
            Input("countrywide_written_premium", "Countrywide premium", WHOLE, above(0), note="Earthquake"),
        ],
    )
    sheet.fields(
        "Profit",
        [
            Input("dividend_model_return", "Cost of equity, by dividends", RATIO, ANY_NUMBER),
            Input("capm_return", "Cost of equity, by CAPM", RATIO, ANY_NUMBER),
            Input("investment_return", "Investment return", RATIO, ANY_NUMBER, note="On surplus, after tax"),
            Input("tax_rate", "Tax rate", RATIO, at_least(0, 0.99)),
            Input("premium_to_surplus", "Premium over surplus", MONEY, above(0)),
        ],
    )
    sheet.lines(
        "Lines of business",
        3,
        [
            Input("selected_cv", "Selected CV", FACTOR, above(0)),
            Input("premium_distribution", "Share of premium", RATIO, FRACTION),
        ],
        header=LINES,
    )
    sheet.fields(
        "Choices",
        [
            Input("zone_choice", "Zones to use", "General", one_of("mine", "suggested"), value="mine", keep=True),
            Input("suggested_zones", "Zones to suggest", PLAIN, whole(1, ZONES), value=5, keep=True),
            Input("round_steps", "Round as the paper does", "General", one_of("yes", "no"), value="yes", keep=True),
        ],
    )
    book.check(
        "Inputs: the lines' shares add to 100%",
        "ROUND(SUM(premium_distribution),3)=1",
        "Inputs: the lines' shares of premium do not add to 100%",
    )
    book.check(
        "Inputs: each part is within its whole",
        "AND(expected_earthquake_recovery<=expected_recovery,state_written_premium<=countrywide_written_premium)",
        "Inputs: the earthquake recovery, or the state's premium, is more than its whole",
    )
    book.check(
        "Inputs: a reinsurance premium has a recovery by which to share it",
        "OR(expected_recovery>0,reinsurance_premium=0)",
        "Inputs: there is a reinsurance premium but no expected recovery",
    )


def _results(book: Template) -> None:
    book.sheet(
        "Results", "Table 1. Underwriting results", "They inform the selected CVs, and feed nothing else."
    ).table(
        "Gain as a share of premium",
        YEARS,
        [
            Input("result_year", "Year", PLAIN, whole(0), value=range(1985, 1995), optional=True),
            Input("underwriting_results", "Line", RATIO, width=3, headers=LINES, optional=True),
        ],
        room=True,
    )


def _statewide(book: Template) -> None:
    sheet = book.sheet("Statewide", "The statewide rate", "Exhibits 1 and 2 of the paper.")
    thousands = "(SUM(zip_insured_value)*exposure_trend_factor)"
    change = (
        "RATE_INDICATION(loss_cost+reinsurance_cost,fixed_expense,variable_expense,earthquake_provision,current_rate)"
    )
    sheet.fields(
        "Exhibit 1. Indicated rate",
        [
            Calc("exhibit_1_modeled_losses", "Modeled losses", WHOLE, "SUM(zip_expected_loss)"),
            Calc("exhibit_1_dwelling_coverage", "Dwelling coverage", WHOLE, "1000*SUM(zip_insured_value)"),
            Divider("Per 1,000 of trended cover"),
            Calc(
                "loss_cost",
                "Trended losses and adjustment",
                FACTOR,
                f"exhibit_1_modeled_losses*lae_factor*loss_trend_factor/{thousands}",
            ),
            Calc(
                "reinsurance_cost",
                "Net cost of reinsurance",
                FACTOR,
                f"exhibit_2_state_net_cost/{thousands}",
                note="Exhibit 2",
            ),
            Calc(
                "exhibit_1_pure_premium",
                "Pure premium",
                FACTOR,
                "loss_cost+reinsurance_cost+fixed_expense",
                note="With the fixed expense",
            ),
            Calc(
                "exhibit_1_permissible_ratio",
                "Permissible ratio",
                FACTOR,
                "1-variable_expense-earthquake_provision",
                note="After variable expense and profit",
            ),
            Calc("unrounded_rate", "Rate before rounding", decimals(4), f"current_rate*(1+{change})"),
            Calc("exhibit_1_indicated_rate", "Indicated rate", MONEY, _rounded("unrounded_rate", 2), strong=True),
            Calc(
                "exhibit_1_indicated_change",
                "Indicated change",
                RATIO,
                "exhibit_1_indicated_rate/current_rate-1",
                strong=True,
            ),
        ],
    )
    share = _rounded("expected_earthquake_recovery/expected_recovery", 3)
    sheet.fields(
        "Exhibit 2. Net cost of reinsurance",
        [
            Calc(
                "exhibit_2_net_cost", "Premium less expected recovery", WHOLE, "reinsurance_premium-expected_recovery"
            ),
            Calc(
                "exhibit_2_earthquake_share",
                "Earthquake share of recoveries",
                RATIO,
                f"IF(expected_recovery=0,0,{share})",
            ),
            Calc(
                "exhibit_2_earthquake_net_cost",
                "Net cost for earthquake",
                WHOLE,
                "exhibit_2_net_cost*exhibit_2_earthquake_share",
            ),
            Calc(
                "exhibit_2_state_net_cost",
                "Net cost for the state",
                WHOLE,
                "exhibit_2_earthquake_net_cost*state_written_premium/countrywide_written_premium",
                note="By written premium",
            ),
        ],
    )


def _profit(book: Template) -> None:
    sheet = book.sheet("Profit", "The profit provision", "Exhibit 3, and Tables 2 and 3.")
    after_tax, before_tax = (f"exhibit_3_underwriting_return_{when}_tax" for when in ("after", "before"))
    sheet.fields(
        "All lines",
        [
            Calc(
                "exhibit_3_target_return",
                "Target return on surplus",
                RATIO,
                "AVERAGE(dividend_model_return,capm_return)",
            ),
            Calc(after_tax, "Underwriting return after tax", RATIO, "exhibit_3_target_return-investment_return"),
            Calc(before_tax, "Underwriting return before tax", RATIO, f"{after_tax}/(1-tax_rate)"),
            Calc(
                "exhibit_3_profit_provision",
                "Provision",
                RATIO,
                _rounded(f"{before_tax}/premium_to_surplus", 3),
                note="As a share of premium",
            ),
            Calc(
                "table_2_weighted_cv",
                "Weighted CV",
                FACTOR,
                _rounded("SUMPRODUCT(premium_distribution,selected_cv)", 2),
            ),
        ],
    )
    results = "{underwriting_results[:,i]}"
    sheet.table(
        "By line",
        3,
        [
            Labels("line_of_business", "Line", TEXT, LINES),
            Calc(
                "table_2_unadjusted_cv",
                "CV of the results",
                FACTOR,
                f'IF(ROUND(SUM({results}),9)=0,"",ABS(STDEV.P({results})/AVERAGE({results})))',
            ),
            Calc("line_cv", "Selected CV", FACTOR, "{selected_cv}"),
            Calc("table_2_risk_index", "Risk index", MONEY, "{line_cv}/table_2_weighted_cv"),
            Calc("table_3_surplus_ratio", "Surplus over premium", MONEY, "{table_2_risk_index}/premium_to_surplus"),
            Calc(
                "table_3_profit_provision",
                "Provision",
                RATIO,
                "exhibit_3_profit_provision*{table_2_risk_index}",
                strong=True,
            ),
        ],
    )
    book.define("earthquake_provision", "table_3_profit_provision[$-1]")
    book.check(
        "Profit: the provision is not negative",
        "exhibit_3_profit_provision>=0",
        "Profit: the all-lines provision is negative, so scaling it by risk gives the riskiest line the least",
    )
