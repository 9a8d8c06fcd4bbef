"""The sheets of the template for McLean (1961) that rescale a credibility table for a rise in claim incidence."""

from workbooks.source.kit import FRACTION, PLAIN, WHOLE, Calc, Input, Template, above, at_least, decimals, line, whole

YEARS, PROJECTED, LEVELS = 10, 5, 101
INCIDENCE, FACTOR = decimals(1), decimals(3)
CONTRACTS = ["Individual", "Family"]
PLACES = ["In-patient", "Out-patient"]
SERIES = [f"{place}, {contract.lower()}" for place in PLACES for contract in CONTRACTS]


def add_credibility_table(book: Template) -> None:
    _incidence(book)
    _rescaling(book)
    _table(book)


def _incidence(book: Template) -> None:
    sheet = book.sheet("Incidence", "Claim incidence", "When the credibility table was made, and since.")
    base_years = ["First year", "Second year"]
    claims = Input("base_claim_count", "Claims", WHOLE, at_least(0), width=2, headers=base_years)
    sheet.lines("When the table was made", 2, [claims], header=PLACES)
    in_force = Input("base_contracts_in_force", "Contracts in force", WHOLE, above(0))
    sheet.lines("Contracts over those two years", 3, [in_force], header=["Start", "Middle", "End"])
    sheet.lines(
        "Now",
        2,
        [
            Input("contract_mix", "Contracts", WHOLE, at_least(0)),
            Input("diagnostic_incidence", "Diagnostic claims per 1,000", INCIDENCE, at_least(0)),
        ],
        header=CONTRACTS,
    )
    weights = Input("incidence_weight", "Weight", decimals(2), at_least(0), keep=True)
    sheet.lines("Weight of each kind of claim", 3, [weights], header=[*PLACES, "Diagnostic"])
    sheet.table(
        "Recent years, without diagnostic claims",
        YEARS,
        [
            Input("incidence_year", "Year", PLAIN, whole(), rising=True),
            Input("incidence", "Claims per 1,000 contracts", INCIDENCE, at_least(0), width=len(SERIES), headers=SERIES),
        ],
        room=True,
        gaps=False,
    )
    years = Input("projection_year", "Year", PLAIN, whole(), rising=True)
    sheet.table("Years to project", PROJECTED, [years], room=True, gaps=False, beside=True)
    book.check(
        "Incidence: there are two whole recent years, and two to project",
        "AND(MIN(COUNT(incidence_year),COUNT(projection_year))>1,COUNT(incidence)=COLUMNS(incidence)*COUNT(incidence_year))",
        "Incidence: give at least two recent years, each with all four figures, and two years to project",
    )


def _rescaling(book: Template) -> None:
    sheet = book.sheet("Rescaling", "The rise in claim incidence", "Exhibits I to IV. Claims per 1,000 contracts.")
    per_thousand = (
        "ROUND(1000*{base_claim_count}/AVERAGE({base_contracts_in_force[i]},{base_contracts_in_force[i+1]}),0)"
    )
    sheet.lines(
        "Exhibit I. When the table was made",
        2,
        [
            Calc("base_incidence", "Incidence", WHOLE, per_thousand, width=2, headers=["First year", "Second year"]),
            Calc("base_average_incidence", "Average", WHOLE, "ROUND(AVERAGE({base_incidence[:,0]}),0)"),
        ],
        header=PLACES,
    )
    projected = "{trend_start}+{trend_slope}*({projection_year[i]}-MIN(incidence_year))"
    years = Calc("projected_year", "", PLAIN, "{projection_year}", key="projection_year")
    last = "INDEX({{projected_incidence[:,0]}},MATCH(LARGE(projection_year,{}),projection_year,0))".format
    sheet.lines(
        "Exhibit II. Straight lines",
        len(SERIES),
        [
            Calc(
                "trend_start",
                "In the first year",
                INCIDENCE,
                "FORECAST(MIN(incidence_year),{incidence[:,0]},incidence_year)",
            ),
            Calc("trend_slope", "Yearly change", INCIDENCE, "SLOPE({incidence[:,0]},incidence_year)"),
            Calc(
                "projected_incidence",
                "Projected",
                INCIDENCE,
                projected,
                width=PROJECTED,
                headers=years,
                key="projection_year[i]",
            ),
            Calc("future_average_incidence", "Average of the last two", INCIDENCE, f"AVERAGE({last(2)},{last(1)})"),
            Calc("latest_incidence", "Latest observed", INCIDENCE, "INDEX({incidence[:,0]},COUNT(incidence_year))"),
        ],
        header=SERIES,
    )
    book.define("trend_line", "trend_start", "trend_slope")
    growth = "({future_average_incidence}+{future_average_incidence[2]})/({latest_incidence}+{latest_incidence[2]})"
    sheet.lines(
        "Exhibit III. Diagnostic claims grow as the others do",
        2,
        [
            Calc("diagnostic_growth", "Growth", FACTOR, growth),
            Calc(
                "future_diagnostic_incidence",
                "Future incidence",
                INCIDENCE,
                "{diagnostic_growth}*{diagnostic_incidence}",
            ),
        ],
        header=CONTRACTS,
    )
    kinds = {
        "in_patient": ("In-patient", "{future_average_incidence[$1:$2]}"),
        "out_patient": ("Out-patient", "{future_average_incidence[$3:$4]}"),
        "diagnostic": ("Diagnostic", "future_diagnostic_incidence"),
    }
    future = "ROUND(SUMPRODUCT(TRANSPOSE(incidence_weight),ROUND(composite_incidence,0)),0)"
    base = "ROUND(SUMPRODUCT({incidence_weight[$1:$2]},base_average_incidence),0)"
    stepped = "ROUND(incidence_factor/factor_step,0)*factor_step"
    used = 'IF(selected_adjustment="",credibility_adjustment_factor,selected_adjustment)'
    sheet.fields(
        "Exhibit IV. The adjustment factor",
        [
            *(
                Calc(f"composite_{kind}", label, INCIDENCE, f"SUMPRODUCT(contract_mix,{cells})/SUM(contract_mix)")
                for kind, (label, cells) in kinds.items()
            ),
            Calc("future_weighted", "Weighted, in future", WHOLE, future, note="From whole numbers"),
            Calc("base_weighted", "Weighted, when made", WHOLE, base),
            Calc("incidence_factor", "Rise in incidence", FACTOR, "future_weighted/base_weighted"),
            Calc("credibility_adjustment_factor", "Adjustment factor", decimals(2), stepped),
            Calc(
                "adjustment_used", "Factor used", decimals(2), used, note="Or the one selected on Inputs", strong=True
            ),
        ],
    )
    book.define("composite_incidence", "composite_in_patient", "composite_diagnostic")
    book.define("weighted_incidence", "future_weighted", "base_weighted")
    series = [line("credibility_level", "Present"), line("credibility_level", "Revised", x="revised_lower_limit")]
    sheet.chart(
        "The credibility table", "present_lower_limit", series, "Weighted contract months", "Credibility", y_max=1
    )


def _table(book: Template) -> None:
    upper = 'IF({revised_lower_limit[1]}="","",{revised_lower_limit[1]}-1)'
    revised = "ROUND({present_lower_limit}/adjustment_used,0)"
    book.sheet("Credibility", "The credibility table", "Exhibit V. The limits are weighted contract months.").table(
        "Present and revised limits",
        LEVELS,
        [
            Input("credibility_level", "Credibility", decimals(2), FRACTION, rising=True),
            Input("present_lower_limit", "Lower limit", WHOLE, at_least(0), note="present", rising=True),
            Calc("revised_lower_limit", "Lower limit", WHOLE, revised, note="revised"),
            Calc("revised_upper_limit", "Upper limit", WHOLE, upper, last='""', note="revised"),
        ],
        key="present_lower_limit",
        room=True,
        gaps=False,
    )
