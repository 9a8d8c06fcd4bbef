"""Atkinson (1989): IBNR from case reserves alone."""

from workbooks.source.kit import PLAIN, WHOLE, Calc, Input, Spill, Template, above, decimals, line, percent

NAME = "1989-atkinson-case-reserve-ibnr"
YEARS = 40
RATIO = decimals(3)


def build() -> Template:
    book = Template(
        NAME,
        title="IBNR from case reserves",
        job="Estimate IBNR when only the open case reserves and benchmark development factors are known",
        topic="Reserving",
        method=[
            "Benchmark factors say what share of the ultimate is reported at each age, and what share is paid. The "
            "difference is the share held as case reserves. Case reserves over that share give the ultimate, and its "
            "unreported part is the IBNR.",
        ],
        use=[
            "Give a row for each accident year, in order of age. The factors are to ultimate, not age to age. Leave "
            "out a year whose paid and reported factors are equal: the method says nothing about it.",
            "If you know what has been paid, enter it. A large gap from the implied amount says that the benchmark "
            "does not suit this book.",
        ],
        caveats=[
            "IBNR here includes development on known claims. Case reserves that are 10% stronger than the benchmark's "
            "raise it by 10%, and a year with none gets none.",
            "The estimate is unstable at late ages, where the two factors converge. Column 11 shows the leverage.",
            "The paper prints its exhibit twice. The second printing's notes to columns 7 and 10 are wrong.",
        ],
    )
    _inputs(book)
    _exhibit(book)
    book.sheet("Figure", "The benchmark patterns", "The gap between the two lines is held as case reserves.").chart(
        "Share of the ultimate by age",
        "age",
        [line("reported_completion", "Reported"), line("paid_completion", "Paid")],
        "Age in months",
        "Share of the ultimate",
        y_format=percent(0),
    )
    return book


def _inputs(book: Template) -> None:
    book.sheet("Inputs", subtitle="Your case reserves, with benchmark factors for the same ages.").table(
        "Accident years",
        YEARS,
        [
            Input("age_months", "Age", PLAIN, above(0), note="months"),
            Input("reported_ldf", "Reported factor", RATIO, above(0), note="to ultimate"),
            Input("paid_ldf", "Paid factor", RATIO, above(0), note="to ultimate"),
            Input("case_reserves", "Case reserves", WHOLE),
            Input("actual_paid", "Actual paid", WHOLE, note="if known", value=None, optional=True),
        ],
        room=True,
    )
    book.check(
        "Inputs: each paid factor is above the reported one",
        'SUMPRODUCT((paid_ldf<>"")*(paid_ldf<=reported_ldf))=0',
        "Inputs: a paid factor is not above the reported one, so no case reserves are expected at that age",
    )


def _exhibit(book: Template) -> None:
    def amount(name: str, label: str, note: str, strong: bool = False) -> Calc:
        return Calc(name, label, WHOLE, note=note, total="sum", strong=strong)

    book.sheet("IBNR", "IBNR based on case reserves", "Exhibit 1. Columns 11 to 13 are added.").table(
        "By accident year",
        YEARS,
        [
            Calc("age", "(1) Age", PLAIN, "{age_months}", note="months"),
            Calc("reported_factor", "(2) Reported factor", RATIO, "{reported_ldf}"),
            Calc("paid_factor", "(3) Paid factor", RATIO, "{paid_ldf}"),
            Calc("reported_completion", "(4) Share reported", RATIO, "1/{reported_factor}", note="1 / (2)"),
            Calc("paid_completion", "(5) Share paid", RATIO, "1/{paid_factor}", note="1 / (3)"),
            Calc("case_held", "(6) Case reserves", WHOLE, "{case_reserves}", total="sum"),
            Calc(
                "case_share_of_ultimate",
                "(7) Share in case",
                RATIO,
                "{reported_completion}-{paid_completion}",
                note="(4) - (5)",
            ),
            Spill(
                "RESERVE_FROM_CASE(case_reserves,reported_ldf,paid_ldf)",
                [
                    amount("ultimate_loss", "(8) Ultimate", "(6) / (7)"),
                    amount("paid_loss", "(9) Implied paid", "(8) / (3)"),
                    amount("ibnr_reserve", "(10) IBNR", "(8) - (9) - (6)", strong=True),
                ],
            ),
            Calc(
                "ibnr_to_case",
                "(11) IBNR to case",
                RATIO,
                "(1-{reported_completion})/{case_share_of_ultimate}",
                note="(10) / (6)",
            ),
            Calc("unpaid_loss", "(12) Unpaid", WHOLE, "{case_held}+{ibnr_reserve}", note="(6) + (10)", total="sum"),
            Calc("paid_gap", "(13) Actual paid less implied", WHOLE, "{actual_paid}-{paid_loss}", key="actual_paid"),
        ],
        key="age_months",
    )
