"""Balcarek (1961): a reserve for closed claims that will reopen."""

from workbooks.source.kit import (
    ANY_TEXT,
    FRACTION,
    GENERAL,
    PLAIN,
    WHOLE,
    Calc,
    Input,
    Spill,
    Template,
    above,
    at_least,
    decimals,
    line,
    one_of,
    percent,
    points,
    whole,
)

NAME = "1961-balcarek-reopened-claims"
YEARS = 30
LAGS = 12
PROBABILITY, MONEY = decimals(5), decimals(2)


def build() -> Template:
    book = Template(
        NAME,
        title="Reopened claims",
        job="Reserve for workers compensation claims that are closed now and will reopen",
        topic="Reserving",
        method=[
            "Past closings give the chance that a closed claim reopens in each later year. A power curve smooths those "
            "chances. Each recent year's closings, times the chances still ahead of them, give the claims to come.",
            "A reopened claim costs a selected multiple of the average amount paid on the claims closed with it. "
            "Neither the closings nor their payments develop, so the reserve is known at the year end.",
        ],
        use=[
            "On Reopenings, give the share of each year's closed claims that reopened in each later year. Type 0 where "
            "none did, and leave future years blank. Do not count a claim that reopens in its year of closing.",
            "Read the ratios on Costs, and select one on Inputs. There, list the closings of at least as many years as "
            "a claim can take to reopen, ending with the year just ended.",
        ],
        caveats=[
            "The paper prints no claim counts and no reserve. The closings on Inputs are invented.",
            "The paper does not say how it fitted its curve. Ours keeps the first year's probability and the total of "
            "all years, which gives every cell of its Table 2.",
            "Reopening rates follow a company's closing practice, so use your own. Salzmann's discussion adds that the "
            "reserve belongs on top of case estimates: a formula reserve for reported claims already includes it.",
        ],
    )
    _inputs(book)
    _history(book)
    _probabilities(book)
    _unemployment(book)
    _reserve(book)
    return book


def _inputs(book: Template) -> None:
    closed = [46_200, 47_900, 45_100, 48_800, 51_300, 52_700, 50_400, 49_600]
    paid = [104, 112, 121, 126, 131, 138, 142, 151]
    sheet = book.sheet("Inputs", subtitle="The sample closings are invented. The history is on Reopenings and Costs.")
    sheet.fields(
        "Selections",
        [
            Input(
                "selected_cost_ratio",
                "Cost ratio",
                MONEY,
                at_least(0),
                value=4.5,
                note="Reopened cost over paid per closed claim",
            ),
            Input(
                "probability_basis", "Probabilities", GENERAL, one_of("fitted", "observed"), value="fitted", keep=True
            ),
            Input(
                "correlation_start_year",
                "Second correlation from",
                PLAIN,
                whole(),
                note="A year of reopening",
                keep=True,
            ),
        ],
    )
    sheet.table(
        "Recent closings",
        2 * LAGS,
        [
            Input("recent_year", "Year of closing", PLAIN, whole(), value=range(1952, 1960)),
            Input("closed_claims", "Claims closed", WHOLE, at_least(0), value=closed),
            Input("average_paid", "Average paid", MONEY, at_least(0), value=paid),
        ],
        room=True,
        gaps=False,
    )
    book.check(
        "Inputs: the recent years run in order, with none left out",
        "SUMPRODUCT(ISNUMBER({recent_year[$2:$-1]})*({recent_year[$2:$-1]}<>{recent_year[$1:$-2]}+1))=0",
        "Inputs: each year of closing must be one more than the year above it",
    )
    book.check(
        "Inputs: the closings go back as far as a claim can reopen",
        "COUNT(recent_year)>=COUNT(average_reopening_rate)",
        "Inputs: list as many years of closings as Reopenings has years after closing. Type 0 for a year with none",
    )


def _history(book: Template) -> None:
    average = 'IF(COUNT({reopening_rate[:,0]})=0,"",AVERAGE({reopening_rate[:,0]}))'
    book.sheet(
        "Reopenings", "Reopened claims as a share of closed claims", "Table 1, with the unemployment rates of Table 3."
    ).table(
        "Reopening rates",
        YEARS,
        [
            Input("closing_year", "Year of closing", PLAIN, whole()),
            Input(
                "reopening_rate",
                "Years after closing",
                percent(3),
                FRACTION,
                width=LAGS,
                headers=range(1, LAGS + 1),
                total=average,
                total_name="average_reopening_rate",
            ),
            Input("unemployment_rate", "Unemployed", percent(1), FRACTION, note="next year", optional=True),
        ],
        room=True,
        total_label="Average",
    )

    periods = [*(f"{year - 4} to {year}" for year in range(1945, 1959)), "Ten years", "1941 to 1958"]
    book.sheet(
        "Costs",
        "The cost of a reopened claim",
        "Table 4, a guide to the selected ratio. Both averages are by year of closing.",
    ).table(
        "Average costs",
        YEARS,
        [
            Input("cost_period", "Years of closing", GENERAL, ANY_TEXT, value=periods, optional=True),
            Input("paid_per_closed_claim", "Paid per closed claim", MONEY, above(0), optional=True),
            Input(
                "cost_per_reopened_claim",
                "Cost per reopened claim",
                MONEY,
                at_least(0),
                note="developed",
                optional=True,
            ),
            Calc(
                "cost_ratio",
                "Ratio",
                decimals(3),
                'IF({cost_per_reopened_claim}="","",{cost_per_reopened_claim}/{paid_per_closed_claim})',
            ),
        ],
        key="paid_per_closed_claim",
        room=True,
    )


def _probabilities(book: Template) -> None:
    sheet = book.sheet(
        "Probabilities", "The chance of reopening", "Table 2. The curve is a t^-b in the year t after closing."
    )
    curve = [Calc("curve_coefficient", "a", PROBABILITY), Calc("curve_exponent", "b", decimals(3))]
    sheet.fields("Fitted curve", [Spill("TRANSPOSE(RESERVE_REOPENING_CURVE(average_reopening_rate))", curve)])
    selected = 'IF(probability_basis="fitted",{fitted_probability},{observed_probability})'
    sheet.table(
        "By year after closing",
        LAGS,
        [
            Calc("lag", "Year", PLAIN, "{i}"),
            Calc("observed_probability", "(1) Observed", PROBABILITY, "{average_reopening_rate}", note="in the year"),
            Calc(
                "fitted_probability",
                "(2) Fitted",
                PROBABILITY,
                "curve_coefficient/{lag}^curve_exponent",
                note="in the year",
            ),
            Calc(
                "observed_cumulative",
                "(3) Observed",
                PROBABILITY,
                "SUM({observed_probability[0:]})",
                note="then or later",
            ),
            Calc("fitted_cumulative", "(4) Fitted", PROBABILITY, "SUM({fitted_probability[0:]})", note="then or later"),
            Calc("selected_probability", "Selected", PROBABILITY, selected, note="in the year", strong=True),
        ],
        key="average_reopening_rate",
    )
    series = [points("observed_probability", "Observed"), line("fitted_probability", "Fitted")]
    sheet.chart(
        "The chance of reopening",
        "lag",
        series,
        "Year after closing",
        "Probability, on a log scale",
        log_y=True,
        y_format=percent(3),
    )


def _unemployment(book: Template) -> None:
    def correlation(rates: str) -> str:
        return f'IF(COUNT({rates})>2,CORREL({rates},unemployment),"")'

    sheet = book.sheet(
        "Unemployment", "Reopening and unemployment", "Table 3. A correlation needs three years with both rates."
    )
    sheet.fields(
        "Correlation with the first-year rate",
        [
            Calc("whole_correlation", "All years", decimals(2), correlation("first_year_rate")),
            Calc("later_correlation", "Later years", decimals(2), correlation("later_rate")),
        ],
    )
    book.define("unemployment_correlation", "whole_correlation", "later_correlation")
    sheet.table(
        "By year of reopening",
        YEARS,
        [
            Calc("reopening_year", "Year", PLAIN, "{closing_year}+1"),
            Calc("unemployment", "Unemployed", percent(1), "{unemployment_rate}"),
            Calc(
                "first_year_rate",
                "First-year rate",
                percent(3),
                'IF({reopening_rate[0,$1]}="","",{reopening_rate[0,$1]})',
                note="all years",
            ),
            Calc(
                "later_rate",
                "First-year rate",
                percent(3),
                'IF({reopening_year}<correlation_start_year,"",{first_year_rate})',
                note="later years",
            ),
        ],
        key="unemployment_rate",
    )


def _reserve(book: Template) -> None:
    book.sheet(
        "Reserve", "The reserve for reopened claims", "Claims to reopen, times the average paid, times the cost ratio."
    ).table(
        "By year of closing",
        2 * LAGS,
        [
            Calc("reserve_year", "Year of closing", PLAIN, "{recent_year}"),
            Calc("closings", "Claims closed", WHOLE, "{closed_claims}", total="sum"),
            Calc("reopened_cost", "Cost of a reopened claim", MONEY, "{average_paid}*selected_cost_ratio"),
            Spill(
                "RESERVE_REOPENED(closed_claims,average_paid,selected_probability,selected_cost_ratio)",
                [
                    Calc("claims_to_reopen", "Claims to reopen", decimals(1), total="sum"),
                    Calc("reserve", "Reserve", WHOLE, total="sum", strong=True),
                ],
            ),
        ],
        key="recent_year",
    )
