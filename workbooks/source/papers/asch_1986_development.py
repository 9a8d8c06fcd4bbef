"""Asch's Exhibits 4 to 7: how claims develop once they are reported."""

from workbooks.source.kit import ANY_TEXT, GENERAL, PLAIN, TEXT, WHOLE, Calc, Input, Labels, Template, percent

YEARS, TRIANGLE_LAGS = 20, 12


def add_development(book: Template) -> None:
    _development_data(book)
    _development(book)


def _development_data(book: Template) -> None:
    sheet = book.sheet(
        "Development data",
        subtitle="Exhibit 4, and the data of Exhibits 6 and 7. Optional. The paper's are in thousands.",
    )
    lags = range(TRIANGLE_LAGS)
    incurred = Input("incurred_by_lag", "Lag", WHOLE, width=TRIANGLE_LAGS, headers=lags, optional=True)
    ages = Labels("incurred_year", "Year", PLAIN, range(1, YEARS + 1))
    sheet.table("Incurred losses, a row for each year of development", YEARS, [ages, incurred], room=True)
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
