"""Asch (1986): claims-made years as shares of the occurrence cost, from losses by report lag."""

from workbooks.source.kit import (
    FRACTION,
    GENERAL,
    PLAIN,
    WHOLE,
    Calc,
    Input,
    Labels,
    Spill,
    Template,
    above,
    at_least,
    decimals,
    line,
    percent,
    whole,
)
from workbooks.source.papers.asch_1986_development import add_development

NAME = "1986-asch-claims-made-multipliers"
LAGS, EXPOSURE_YEARS = 20, 10
SHARE = decimals(3)
RISKS = ["Risk 1", "Risk 2"]


def build() -> Template:
    book = Template(
        NAME,
        title="Claims-made multipliers",
        job="Price claims-made years, and their tails, as shares of the occurrence cost",
        topic="Ratemaking",
        method=[
            "A claim's report lag is its report year less its occurrence year. The first claims-made year covers lag "
            "0, the second lags 0 and 1, and so on. Claims at lag k occurred k years ago, at a lower cost level, so "
            "their share is divided by k years of trend. The multiplier is the sum of the adjusted shares covered.",
        ],
        use=[
            "Put your trend and your claims by lag on Inputs, with 0 for a lag that has none. Clear the selection to "
            "use the claims' own shares. A selection overrides them, and needs no claims; what it leaves of 100% is "
            "one further lag. Multipliers shows the two side by side.",
            "Set the decimals to 15 to turn off the paper's rounding. The other multipliers, and all of Development "
            "data, may be left blank.",
        ],
        caveats=[
            "The shares that the paper carries into Exhibit 2 do not follow from the losses of Exhibit 1. They fit a "
            "loss of 84,747 at lag 5, where 87,747 is printed.",
            "The last row of Exhibit 1 is lag 11, as it has no lag 10. Here it is lag 10; no printed figure moves.",
            "The sample is small, and cut off at long lags. It is an illustration, not a benchmark.",
            "Exhibit 6's ultimates need paid and outstanding amounts that are not printed, so only its last row is "
            "here.",
            "The sheet Tails is an addition. It too takes the remainder as one lag, which overstates a short extension "
            "where the remainder is large; select more lags to avoid that.",
        ],
    )
    _inputs(book)
    _lags(book)
    _multipliers(book)
    _tails(book)
    _exposure(book)
    add_development(book)
    return book


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="Losses by report lag, and the selection. The paper's are in thousands.")
    sheet.fields(
        "Basis",
        [
            Input("annual_trend", "Loss trend", percent(1), above(-1, 1), note="A year"),
            Input("factor_decimals", "Decimals kept", PLAIN, whole(2, 15), note="At each step of Exhibit 2", keep=True),
        ],
    )
    tails = Input("tail_years", "Years to report", PLAIN, whole(1), value=[1, 2, 3, 5, 20], keep=True)
    sheet.lines("Extended reporting periods to price", 5, [tails])
    sheet.table(
        "Claims by lag",
        LAGS,
        [
            Labels("claim_lag", "Lag", PLAIN, range(LAGS)),
            Input("claim_counts", "Claims", WHOLE, at_least(0), optional=True),
            Input("trended_losses", "Trended losses", WHOLE, at_least(0), optional=True),
        ],
        room=True,
        gaps=False,
    )
    selected = Input("selected_lag_shares", "Selected share", SHARE, FRACTION, optional=True)
    lags = Labels("selected_lag", "Lag", PLAIN, range(LAGS - 1))
    sheet.table("Selection", LAGS - 1, [lags, selected], room=True, gaps=False, beside=True)
    other = Input("iso_multipliers", "Other multipliers", SHARE, at_least(0), optional=True)
    years = Labels("other_year", "Year", PLAIN, range(1, LAGS + 1))
    sheet.table("To compare", LAGS, [years, other], room=True, gaps=False, beside=True)
    book.check(
        "Inputs: each lag has its claims and its losses",
        'SUMPRODUCT(--((claim_counts="")<>(trended_losses="")))=0',
        "Inputs, Claims by lag: a row is half filled, or the lists differ in length",
    )
    book.check(
        "Inputs: there are losses by lag, or a selection",
        "SUM(trended_losses)+COUNT(selected_lag_shares)>0",
        "Inputs: enter the losses by lag, or a selection of shares",
    )
    book.check(
        "Inputs: the selected shares add to 1 at most",
        "ROUND(SUM(selected_lag_shares),9)<=1",
        "Inputs: the selected shares add to more than 1",
    )


def _lags(book: Template) -> None:
    # The line for all lags follows the last lag, wherever that is.
    def by_lag(name: str, label: str, source: str, total: str) -> Calc:
        return Calc(name, label, WHOLE, f"IF({{i}}>lag_count,{total},INDEX({source},{{i}}))")

    sheet = book.sheet("Lags", "Claims by report lag", "Exhibit 1.")
    sheet.fields(
        "All lags",
        [
            Calc("lag_count", "Lags listed", PLAIN, "COUNT(claim_counts)"),
            Calc("exhibit_1_total_claims", "Claims", WHOLE, "SUM(claim_counts)"),
            Calc("exhibit_1_total_losses", "Trended losses", WHOLE, "SUM(trended_losses)"),
        ],
    )
    sheet.table(
        "By lag",
        LAGS + 1,
        [
            Calc(
                "report_lag",
                "Lag",
                PLAIN,
                'IF(OR(exhibit_1_total_losses=0,{i}>lag_count+1),"",IF({i}>lag_count,"All lags",{i}-1))',
            ),
            by_lag("lag_claims", "Claims", "claim_counts", "exhibit_1_total_claims"),
            by_lag("lag_losses", "Trended losses", "trended_losses", "exhibit_1_total_losses"),
            Calc("exhibit_1_average_size", "Average size", WHOLE, 'IF({lag_claims}=0,"",{lag_losses}/{lag_claims})'),
            Calc("exhibit_1_lag_share", "Share of losses", percent(1), "{lag_losses}/exhibit_1_total_losses"),
        ],
        key="report_lag",
    )


def _multipliers(book: Template) -> None:
    def rounded(formula: str) -> str:
        return f"ROUND({formula},factor_decimals)"

    def unrounded(shares: str) -> str:
        return f'IF(COUNT({shares})=0,"",INDEX(RATE_CLAIMS_MADE_MULTIPLIERS({shares},annual_trend),0,3))'

    is_last, is_selected = "{i}=mature_year", "COUNT(selected_lag_shares)>0"
    sheet = book.sheet("Multipliers", "Claims-made multipliers", "Exhibits 2 and 3. The last row is the mature year.")
    sheet.fields(
        "Basis",
        [
            Calc("share_source", "Shares used", GENERAL, f'IF({is_selected},"Selected","From claims")'),
            Calc("trend_used", "Loss trend", percent(1), "annual_trend", note="A year"),
            Calc(
                "mature_year", "Mature year", PLAIN, f"IF({is_selected},COUNT(selected_lag_shares)+1,COUNT(report_lag))"
            ),
        ],
    )
    sheet.table(
        "Share of the occurrence cost",
        LAGS,
        [
            Calc("program_year", "Year in program", PLAIN, 'IF({i}>mature_year,"",{i})'),
            Calc("latest_lag", "Lag added", PLAIN, "{program_year}-1"),
            Calc(
                "lag_share",
                "Share used",
                SHARE,
                f"IF({is_selected},IF({is_last},MAX(1-SUM(selected_lag_shares),0),INDEX(selected_lag_shares,{{i}})),"
                "{observed_share})",
            ),
            Calc(
                "exhibit_2_trend_adjustment",
                "Trend adjustment",
                SHARE,
                rounded("{exhibit_2_trend_adjustment[-1]}*" + rounded("1/(1+annual_trend)")),
                first="1",
                note="rounded",
            ),
            Calc(
                "exhibit_2_adjusted_share",
                "Adjusted share",
                SHARE,
                rounded("{lag_share}*{exhibit_2_trend_adjustment}"),
                note="rounded",
            ),
            Calc("exhibit_2_multiplier", "Multiplier", SHARE, "SUM({exhibit_2_adjusted_share[:0]})", strong=True),
            Calc("exact_multiplier", "Multiplier", SHARE, unrounded("lag_share"), note="unrounded", spill=True),
            Calc(
                "observed_share",
                "Share",
                SHARE,
                'IF(exhibit_1_total_losses=0,"",'
                f'SUMIF(report_lag,IF({is_last},">=","=")&{{latest_lag}},exhibit_1_lag_share))',
                note="from claims",
            ),
            Calc(
                "observed_multiplier", "Multiplier", SHARE, unrounded("observed_share"), note="from claims", spill=True
            ),
            Calc("other_multiplier", "Other", SHARE, "{iso_multipliers}", note="to compare", key="iso_multipliers"),
        ],
        key="program_year",
    )
    series = [line("exhibit_2_multiplier", "Multiplier"), line("other_multiplier", "Other (in the paper, ISO's)")]
    sheet.chart("Exhibit 3. Multipliers compared", "program_year", series, "Year in program", "Multiplier", y_min=0)


def _tails(book: Template) -> None:
    subtitle = "What extended reporting adds to a claims-made year, as a share of that year's occurrence cost."
    book.sheet("Tails", "The cost of extended reporting", subtitle).table(
        "By the year in which the program ends, unrounded",
        LAGS,
        [
            Calc("final_year", "Year in program", PLAIN, "{program_year}"),
            Calc("final_multiplier", "The year itself", SHARE, "{exact_multiplier}"),
            Calc(
                "tail_cost",
                "Added for so many years to report",
                SHARE,
                'IF(mature_year=0,"",IF(final_year="","",'
                "RATE_CLAIMS_MADE_COVER(lag_share,annual_trend,latest_lag,tail_years)"
                "-RATE_CLAIMS_MADE_COVER(lag_share,annual_trend,latest_lag,0*tail_years)))",
                width=5,
                headers=Calc("tail_length", "", PLAIN, "{tail_years}"),
                spill=True,
            ),
        ],
        key="program_year",
    )


def _exposure(book: Template) -> None:
    sheet = book.sheet("Exposure", "A risk that grows or shrinks", "The paper's example, with no trend. Optional.")
    years = range(1, EXPOSURE_YEARS + 1)
    shares = Input("example_lag_shares", "Share of losses", SHARE, FRACTION, optional=True)
    sheet.lines("Shares by lag", EXPOSURE_YEARS, [shares], header=range(EXPOSURE_YEARS), room=True, gaps=False)
    exposures = Input("example_exposures", "Exposure", WHOLE, at_least(0), width=2, headers=RISKS, optional=True)
    sheet.lines("By year, from the retroactive date", EXPOSURE_YEARS, [exposures], header=years, room=True, gaps=False)
    book.check(
        "Exposure: the shares add to 1 at most",
        "ROUND(SUM(example_lag_shares),9)<=1",
        "Exposure: the shares by lag add to more than 1",
    )
    covered = []
    for number, risk in enumerate(RISKS, 1):
        own, name = f"{{example_exposures[${number},:]}}", f"covered_exposure_{number}"
        formula = f'IF(COUNT({own})*COUNT(example_lag_shares)=0,"",RATE_CLAIMS_MADE_EXPOSURE({own},example_lag_shares))'
        latest = f'IF(COUNT({name})=0,"",INDEX({name},COUNT({name})))'
        covered.append(Spill(formula, [Calc(name, risk, WHOLE, total=latest)]))
    sheet.lines(
        "Exposure that each claims-made year covers", EXPOSURE_YEARS, covered, header=years, total_label="Latest"
    )
    book.define("mature_exposure", "covered_exposure_1_total", "covered_exposure_2_total")
