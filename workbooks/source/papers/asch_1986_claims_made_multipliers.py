"""Asch (1986): claims-made years as shares of the occurrence cost, from losses by report lag."""

from workbooks.source.kit import (
    ANY_TEXT,
    FRACTION,
    GENERAL,
    PLAIN,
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

NAME = "1986-asch-claims-made-multipliers"
LAGS, YEARS, TRIANGLE_LAGS, EXPOSURE_YEARS = 20, 20, 12, 10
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
            "Put your claims by lag on Inputs, then select the lag shares. The selection does not follow the claims: "
            "Multipliers shows the two side by side. What the selection leaves of 100% is one further lag.",
            "Set the decimals to 15 to turn off the paper's rounding. The other multipliers, and all of Development "
            "data, may be left blank.",
        ],
        caveats=[
            "The shares that the paper carries into Exhibit 2 do not follow from the losses of Exhibit 1. They fit a "
            "loss of 84,747 at lag 5, where 87,747 is printed.",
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
    _development_data(book)
    _development(book)
    return book


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="Losses by report lag, and the selection. The paper's are in thousands.")
    sheet.fields(
        "Basis",
        [
            Input("annual_trend", "Loss trend", percent(1), above(-1), note="A year", keep=True),
            Input("factor_decimals", "Decimals kept", PLAIN, whole(2, 15), note="At each step of Exhibit 2", keep=True),
        ],
    )
    tails = Input("tail_years", "Years to report", PLAIN, whole(1), value=[1, 2, 3, 5, 20], keep=True)
    sheet.lines("Extended reporting periods to price", 5, [tails])
    sheet.table(
        "Claims by lag, from lag 0",
        LAGS,
        [
            Input("claim_counts", "Claims", WHOLE, at_least(0)),
            Input("trended_losses", "Trended losses", WHOLE, at_least(0)),
            Input("skipped_to_lag", "Lag, if not the next", PLAIN, whole(), value=[None] * 10 + [11], optional=True),
        ],
        room=True,
        gaps=False,
    )
    selected = Input("selected_lag_shares", "Selected share", SHARE, FRACTION, note="from lag 0")
    sheet.table("Selection", LAGS - 1, [selected], room=True, gaps=False, beside=True)
    other = Input("iso_multipliers", "Other multipliers", SHARE, at_least(0), note="from year 1", optional=True)
    sheet.table("To compare", LAGS, [other], room=True, gaps=False, beside=True)
    book.check(
        "Inputs: the selected shares add to 1 at most",
        "ROUND(SUM(selected_lag_shares),9)<=1",
        "Inputs: the selected shares add to more than 1",
    )


def _lags(book: Template) -> None:
    # The line for all lags follows the last lag, wherever that is.
    def by_lag(name: str, label: str, source: str, total: str) -> Calc:
        return Calc(name, label, WHOLE, f"IF({{i}}>lag_count,{total},INDEX({source},{{i}}))")

    lag = 'IF(INDEX(skipped_to_lag,{{i}})="",{},INDEX(skipped_to_lag,{{i}}))'.format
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
                f'IF({{i}}>lag_count+1,"",IF({{i}}>lag_count,"All lags",{lag("{report_lag[-1]}+1")}))',
                first=f'IF(lag_count=0,"",{lag(0)})',
            ),
            by_lag("lag_claims", "Claims", "claim_counts", "exhibit_1_total_claims"),
            by_lag("lag_losses", "Trended losses", "trended_losses", "exhibit_1_total_losses"),
            Calc("exhibit_1_average_size", "Average size", WHOLE, 'IF({lag_claims}=0,"",{lag_losses}/{lag_claims})'),
            Calc("exhibit_1_lag_share", "Share of losses", percent(1), "{lag_losses}/exhibit_1_total_losses"),
        ],
        key="report_lag",
    )
    book.check(
        "Lags: each is later than the one before",
        'SUMPRODUCT(({skipped_to_lag[$2:]}<>"")*({skipped_to_lag[$2:]}<={report_lag[:$-3]}))=0',
        "Inputs: a lag is not later than the one before it",
    )


def _multipliers(book: Template) -> None:
    def rounded(formula: str) -> str:
        return f"ROUND({formula},factor_decimals)"

    def unrounded(shares: str) -> str:
        return f"INDEX(RATE_CLAIMS_MADE_MULTIPLIERS({shares},annual_trend),0,3)"

    is_last = "{i}>COUNT(selected_lag_shares)"
    sheet = book.sheet("Multipliers", "Claims-made multipliers", "Exhibits 2 and 3. The last row is the mature year.")
    sheet.table(
        "Share of the occurrence cost",
        LAGS,
        [
            Calc("program_year", "Year in program", PLAIN, 'IF({i}>COUNT(selected_lag_shares)+1,"",{i})'),
            Calc("latest_lag", "Lag added", PLAIN, "{program_year}-1"),
            Calc(
                "lag_share",
                "Selected share",
                SHARE,
                f"IF({is_last},MAX(1-SUM(selected_lag_shares),0),INDEX(selected_lag_shares,{{i}}))",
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
                f'SUMIF(report_lag,IF({is_last},">=","=")&{{latest_lag}},exhibit_1_lag_share)',
                note="from claims",
            ),
            Calc(
                "observed_multiplier", "Multiplier", SHARE, unrounded("observed_share"), note="from claims", spill=True
            ),
            Calc("other_multiplier", "Other", SHARE, "{iso_multipliers}", note="to compare", key="iso_multipliers"),
        ],
        key="program_year",
    )
    series = [line("exhibit_2_multiplier", "Selected"), line("other_multiplier", "Other (in the paper, ISO's)")]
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
                'IF(final_year="","",RATE_CLAIMS_MADE_COVER(lag_share,annual_trend,latest_lag,tail_years)'
                "-RATE_CLAIMS_MADE_COVER(lag_share,annual_trend,latest_lag,0*tail_years))",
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


def _development_data(book: Template) -> None:
    sheet = book.sheet("Development data", subtitle="Exhibit 4, and the data of Exhibits 6 and 7. Optional.")
    lags = range(TRIANGLE_LAGS)
    incurred = Input("incurred_by_lag", "Lag", WHOLE, width=TRIANGLE_LAGS, headers=lags, optional=True)
    sheet.table("Incurred losses, a row for each year of development", YEARS, [incurred], room=True)
    closed = Input("closed_claim_volume", "Losses", WHOLE, optional=True)
    sheet.lines("Closed claims, by lag", TRIANGLE_LAGS, [closed], header=lags, room=True)
    parts, years = ["Paid", "Outstanding"], [f"19{year}/{year + 1}" for year in range(73, 79)]
    sheet.table(
        "A claims-made program at two dates",
        YEARS,
        [
            Input("underwriting_year", "Year", TEXT, ANY_TEXT, value=years, optional=True),
            Input("program_first_valuation", "First date", WHOLE, width=2, headers=parts, optional=True),
            Input("program_second_valuation", "Second date", WHOLE, width=2, headers=parts, optional=True),
        ],
        room=True,
    )
    filled = 'MMULT((program_first_valuation<>"")+(program_second_valuation<>""),{1;1})'
    book.check(
        "Development data: each year of the program has its four amounts",
        f'SUMPRODUCT(--({filled}<>4*(underwriting_year<>"")))=0',
        "Development data: a row of the program is half filled",
    )


def _development(book: Template) -> None:
    sheet = book.sheet("Development", "Development of reported claims", "Exhibits 5 to 7.")
    lags, column = range(TRIANGLE_LAGS), "{incurred_by_lag[:,j]}"
    sheet.lines(
        "Exhibit 6. Closed claims against the latest incurred, by lag",
        TRIANGLE_LAGS,
        [
            # Looking for more than the largest finds the last number, past any gap.
            Calc(
                "latest_incurred",
                "Latest incurred",
                WHOLE,
                f'IF(COUNT({column})=0,"",LOOKUP(MAX({column})+1,{column}))',
            ),
            Calc(
                "exhibit_6_closed_share",
                "Share closed",
                percent(1),
                'IF(N({latest_incurred})=0,"",{closed_claim_volume}/{latest_incurred})',
                key="closed_claim_volume",
            ),
        ],
        header=lags,
    )
    sheet.table(
        "Exhibit 5. Incurred losses as a share of the latest",
        YEARS,
        [
            Calc("development_year", "Year", GENERAL, 'IF(COUNT({incurred_by_lag[0,:]})=0,"",{i})'),
            Calc(
                "exhibit_5_share_of_mature",
                "Lag",
                percent(0),
                'IF({latest_incurred}=0,"",{incurred_by_lag}/{latest_incurred})',
                width=TRIANGLE_LAGS,
                headers=lags,
                key="incurred_by_lag",
            ),
        ],
    )
    change = 'IF({0}=0,"",{1}/{0}-1)'.format
    sheet.table(
        "Exhibit 7. Development of the program between the two dates",
        YEARS,
        [
            Calc("developed_year", "Year", TEXT, "{underwriting_year}", key="underwriting_year"),
            Calc(
                "exhibit_7_incurred",
                "Incurred",
                WHOLE,
                "SUM({program_second_valuation[0,:]})",
                first_across="SUM({program_first_valuation[0,:]})",
                width=2,
                headers=["First date", "Second date"],
            ),
            Calc(
                "exhibit_7_change",
                "Change",
                "+0%;-0%;0%",
                change("{program_first_valuation}", "{program_second_valuation}"),
                last_across=change("{exhibit_7_incurred[0,$1]}", "{exhibit_7_incurred[0,$2]}"),
                width=3,
                headers=["Paid", "Outstanding", "Incurred"],
            ),
        ],
        key="program_first_valuation[0,$1]",
    )
