"""Clarke (1986): Table 1.1, the development of premiums."""

from workbooks.source.kit import (
    PLAIN,
    WHOLE,
    Calc,
    Input,
    Labels,
    Template,
    decimals,
)
from workbooks.source.papers.clarke_1986_figures import (
    PREMIUM_AGES,
    YEAR_ACROSS,
    YEARS,
)


def add_premiums(book: Template) -> None:
    sheet = book.sheet("Premiums", "Ultimate premiums", "Table 1.1. Development stops at the last row with data.")
    sheet.table(
        "Cumulative premiums received",
        PREMIUM_AGES,
        [
            Labels("premium_age", "Development year", PLAIN, range(1, PREMIUM_AGES + 1)),
            Input(
                "cumulative_premiums",
                "Account year",
                WHOLE,
                width=YEARS,
                headers=Calc("premium_year", "", PLAIN, YEAR_ACROSS),
            ),
        ],
        room=True,
    )
    by_origin = 'TRANSPOSE(IF((cumulative_premiums="")+{},"",cumulative_premiums))'.format
    too_old = "(premium_year<=MAX(account_year)-premium_years_used)"
    sheet.table(
        "Premiums carried forward",
        PREMIUM_AGES,
        [
            Labels("completed_age", "Development year", PLAIN, range(1, PREMIUM_AGES + 1)),
            Calc(
                "completed_premiums",
                "Account year",
                WHOLE,
                f"TRANSPOSE(TRI_COMPLETE({by_origin(0)},premium_factors))",
                spill=True,
                width=YEARS,
                headers=Calc("completed_year", "", PLAIN, YEAR_ACROSS),
            ),
        ],
    )
    sheet.lines(
        "Factors from the latest account years. Where one is blank, all years are used",
        PREMIUM_AGES - 1,
        [Calc("premium_factors", "To the next year", decimals(4), f"TRI_FACTORS({by_origin(too_old)})", spill=True)],
        header=Labels("factor_age", "From development year", PLAIN, range(1, PREMIUM_AGES)),
    )
    book.define("table_1_1_premiums", "completed_premiums[$2:$5,$11:$14]")
