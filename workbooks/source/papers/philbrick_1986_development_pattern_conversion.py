"""Philbrick (1986): accident, policy and underwriting year patterns from the lag of a single loss."""

from workbooks.source.kit import (
    PLAIN,
    TEXT,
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
    one_of,
    percent,
    points,
    whole,
)

NAME = "1986-philbrick-development-pattern-conversion"
GIVEN_AGES, AGES, MONTHS = 40, 60, 48
BASES = ("accident", "policy", "underwriting")
SHARE, FACTOR = percent(2), decimals(3)


def build() -> Template:
    book = Template(
        NAME,
        title="Development pattern conversion",
        job="Accident, policy and underwriting year patterns from one another, at any age",
        topic="Reserving",
        method=[
            "A single loss is reported after a lag with distribution F. A year's pattern is F averaged over the dates "
            "on which that year's exposure is earned: one year for an accident year, two for a policy year, and three "
            "for an underwriting year of risks-attaching treaties.",
            "F is fitted to the given pattern by least squares on the shares of ultimate. It then gives the pattern of "
            "any other kind of year, at any age, including ages before the year is fully earned.",
        ],
        use=[
            "On Inputs, give your factors to ultimate, their basis, and the ages that you want. Choose the family that "
            "fits best on Fit, then read Patterns.",
            "Change the amounts by month for growth or seasonal writing. Fill only three months for a quarter.",
        ],
        caveats=[
            "Appendix B is not the paper's integrals. It puts each month's exposure on the month's first day, which "
            "makes the early shares too high. Its sheet repeats that, with the integrals beside it. Patterns uses the "
            "integrals.",
            "A factor leads to the whole year's ultimate. Where the year is not fully earned, it includes losses that "
            "have yet to occur.",
            "Ages before the first given one, or after the last, rest on the family alone. A curve cannot follow a "
            "pattern that develops downward.",
        ],
    )
    _inputs(book)
    _fit(book)
    _patterns(book)
    _exposure(book)
    _appendix_b(book)
    _appendix_c(book)
    return book


def _inputs(book: Template) -> None:
    def months(name: str, label: str) -> Input:
        return Input(name, label, decimals(1), at_least(0), value=[1] * 12, keep=True, optional=True)

    def term(name: str, label: str) -> Input:
        return Input(
            name, label, PLAIN, whole(1, 120), note="Months. An accident year ignores it.", value=12, keep=True
        )

    sheet = book.sheet("Inputs", subtitle="Ages are months from the start of the year.")
    families = one_of("weibull", "loglogistic", "gamma", "exponential")
    sheet.fields(
        "Settings",
        [
            Input("given_basis", "Kind of year in the given pattern", TEXT, one_of(*BASES), value=BASES[0], keep=True),
            Input("lag_family", "Family of the lag", TEXT, families, value="weibull", keep=True),
            term("given_term", "Policy term in the given pattern"),
            term("new_term", "Policy term in the new patterns"),
            Input(
                "allowed_miss",
                "Largest miss allowed in the fit",
                percent(1),
                above(0),
                note="As a share of ultimate",
                value=0.02,
                keep=True,
            ),
        ],
    )
    sheet.table(
        "Given pattern",
        GIVEN_AGES,
        [
            Input("given_ages_in_months", "Age", PLAIN, above(0), rising=True),
            Input("given_accident_year_factors", "Factor to ultimate", FACTOR, above(0)),
        ],
        room=True,
    )
    sheet.table(
        "Ages wanted", AGES, [Input("ages_in_months", "Age", PLAIN, above(0), keep=True)], room=True, beside=True
    )
    sheet.table(
        "Amount written in each month",
        12,
        [
            Labels("writing_month", "Month", PLAIN, range(1, 13)),
            months("given_written", "Given pattern"),
            months("new_written", "New patterns"),
        ],
        room=True,
        beside=True,
    )


def _fit(book: Template) -> None:
    period = "given_basis,given_term,given_written"
    sheet = book.sheet("Fit", "The lag behind the given pattern", "Section II and Appendix A.")
    sheet.fields(
        "Least squares fit",
        [
            Spill(
                f"TRANSPOSE(DEV_CURVE_FIT(given_age,given_share,lag_family,,,,1,{period}))",
                [
                    Calc("fitted_lag", "Lag of a single loss, in months", TEXT),
                    Calc("lag_level", "Ultimate share, held", SHARE),
                    Calc("lag_shape", "Shape", decimals(4)),
                    Calc("lag_scale", "Scale, in months", decimals(2)),
                    Calc("lag_error", "Sum of squared misses", decimals(6)),
                ],
            ),
            Calc("largest_miss", "Largest miss", SHARE, "MAX(MAX(fit_miss),-MIN(fit_miss))", strong=True),
        ],
    )
    series = [points("given_share", "Given"), line("fitted_share", "Fitted")]
    sheet.chart(
        "The given pattern and its fit", "given_age", series, "Age in months", "Share of ultimate", y_format="0%"
    )
    sheet.table(
        "Given and fitted",
        GIVEN_AGES,
        [
            Calc("given_age", "Age", PLAIN, "{given_ages_in_months}"),
            Calc("given_factor", "Given factor", FACTOR, "{given_accident_year_factors}"),
            Calc("fitted_factor", "Fitted factor", FACTOR, "1/{fitted_share}"),
            Calc("given_share", "Given share", SHARE, "1/{given_factor}"),
            Calc("fitted_share", "Fitted share", SHARE, f"DEV_PATTERN(given_age,fitted_lag,{period})", spill=True),
            Calc("fit_miss", "Miss", SHARE, "ROUND({fitted_share}-{given_share},6)"),
        ],
        key="given_ages_in_months",
    )
    book.check(
        "Fit: there is a best curve",
        "ISNUMBER(lag_scale)",
        "Fit: no curve is best. Check the kind of year on Inputs. With few factors above 1, choose the exponential",
    )
    book.check(
        "Fit: the curve follows the given pattern",
        "largest_miss<=allowed_miss",
        "Fit: the curve misses the given pattern by more than is allowed. On Inputs, try another family or allow more",
    )


def _patterns(book: Template) -> None:
    columns = []
    for basis in BASES:
        label, period = f"{basis.title()} year", f'"{basis}",new_term,new_written'
        columns += [
            Calc(f"{basis}_earned", label, percent(1), f"DEV_EARNED(pattern_age,{period})", note="earned", spill=True),
            Calc(
                f"{basis}_share",
                label,
                SHARE,
                f"DEV_PATTERN(pattern_age,fitted_lag,{period})",
                note="share",
                spill=True,
            ),
            Calc(
                f"{basis}_factor",
                label,
                FACTOR,
                f'IF({{{basis}_share}}>0,1/{{{basis}_share}},"")',
                note="factor",
                strong=True,
            ),
        ]
    subtitle = "From the fitted lag: the exposure earned, the share of ultimate losses, and the factor to ultimate."
    book.sheet("Patterns", "Converted patterns", subtitle).table(
        "By age in months",
        AGES,
        [Calc("pattern_age", "Age", PLAIN, "{ages_in_months}"), *columns],
        key="ages_in_months",
    )


def _exposure(book: Template) -> None:
    sheet = book.sheet("Figures", subtitle="The three patterns, and the exposure diagrams of Section II.")
    series = [line(f"{basis}_share", f"{basis.title()} year") for basis in BASES]
    sheet.chart(
        "Converted patterns", "pattern_age", series, "Age in months", "Share of ultimate", y_format="0%", y_max=1
    )
    series = [line(f"{basis}_monthly", f"{basis.title()} year") for basis in BASES]
    sheet.chart("Exposure earned in each month", "earning_month", series, "Month", "Share of the year", y_format="0%")

    def monthly(basis: str) -> Calc:
        earned = f'DEV_EARNED({{}},"{basis}",new_term,new_written)'.format
        formula = f"ROUND({earned('earning_month')}-{earned('earning_month-1')},10)"
        return Calc(f"{basis}_monthly", f"{basis.title()} year", SHARE, formula, spill=True)

    def stepped(basis: str, before: str) -> Calc:
        last_twelve = 'weight_start,">"&({weight_start}-12),weight_start,"<="&{weight_start}'
        formula = f"SUMIFS({before}_weight,{last_twelve})/12"
        return Calc(f"{basis}_weight", f"{basis.title()} year", SHARE, formula)

    sheet = book.sheet("Exposure", "Exposure by month", "Shares of the whole year's exposure.")
    sheet.table(
        "Earned in each month, as Patterns has it",
        MONTHS,
        [Labels("earning_month", "Month", PLAIN, range(1, MONTHS + 1)), *map(monthly, BASES)],
    )
    sheet.table(
        "Put at each month's start, as Appendix B has it",
        3 * 12,
        [
            Labels("weight_start", "Months from the start", PLAIN, range(3 * 12)),
            Calc("accident_weight", "Accident year", SHARE, "IF({weight_start}<12,1/12,0)"),
            stepped("policy", "accident"),
            stepped("underwriting", "policy"),
        ],
        beside=True,
    )


def _appendix_b(book: Template) -> None:
    def decay_rate(name: str, label: str, ages: str, note: str) -> Calc:
        fit = f'DEV_CURVE_FIT({ages},given_share,"exponential",,,,1,"accident")'
        return Calc(name, label, decimals(4), f'IF(given_basis="accident",12/INDEX({fit},1,4),"")', note=note)

    subtitle = "The lag is F(x) = 1 - exp(-a x), in years, with annual policies written evenly."
    sheet = book.sheet("Appendix B", "The paper's example", subtitle)
    sheet.fields(
        "The decay rate, a",
        [
            decay_rate(
                "fitted_decay_rate",
                "Fitted, on the paper's timing",
                'IF(given_age="","",given_age+1/2)',
                "The given ages are half a month older",
            ),
            decay_rate("exact_decay_rate", "Fitted, on the integrals", "given_age", "For a given accident year only"),
            Input("selected_decay_rate", "Selected", decimals(4), above(0), note="This sheet follows it", keep=True),
            Calc("selected_lag", "The lag, in months", TEXT, 'DIST("exponential",12/selected_decay_rate)'),
        ],
    )
    reported = "EXPON.DIST(({paper_age}>weight_start)*({paper_age}-weight_start)/12,selected_decay_rate,TRUE)"
    columns = []
    for basis in BASES:
        label, exact = f"{basis.title()} year", f'DEV_PATTERN(paper_age,selected_lag,"{basis}")'
        columns += [
            Calc(f"{basis}_year_share", label, SHARE, f"SUMPRODUCT({basis}_weight,{reported})", note="share"),
            Calc(f"{basis}_year_factor", label, FACTOR, f"1/{{{basis}_year_share}}", note="factor"),
            Calc(f"{basis}_year_integral", "Share by the integral", SHARE, exact, spill=True),
        ]
    sheet.table(
        "With each month's exposure on its first day",
        AGES,
        [Calc("paper_age", "Age", PLAIN, "{ages_in_months}"), *columns],
        key="ages_in_months",
    )


def _appendix_c(book: Template) -> None:
    sheet = book.sheet("Appendix C", "Three reserving methods compared", "Nothing here enters the patterns.")
    sheet.fields(
        "One year at one age",
        [
            Input("expected_losses", "Losses expected at pricing", WHOLE, at_least(0), keep=True),
            Input("expected_share_reported", "Share expected by now", percent(1), above(0), keep=True),
            Input("reported_losses", "Losses reported", WHOLE, at_least(0), keep=True),
        ],
    )
    bornhuetter_ferguson = "INDEX(RESERVE_BF(reported_losses,expected_losses,expected_share_reported),1,1)"
    ultimates = f"expected_losses,expected_losses,{bornhuetter_ferguson},reported_losses/expected_share_reported"
    sheet.lines(
        "Estimates",
        4,
        [
            Calc(
                "known_losses",
                "Known losses",
                WHOLE,
                "reported_losses",
                first="expected_losses*expected_share_reported",
            ),
            Calc("method_ibnr", "IBNR", WHOLE, "{method_ultimate}-{known_losses}"),
            Calc("method_ultimate", "Ultimate", WHOLE, f"CHOOSE({{j}},{ultimates})", strong=True),
        ],
        header=["Pricing assumption", "Loss ratio", "Bornhuetter- Ferguson", "Development factor"],
    )
    book.define("appendix_c_methods", "known_losses", "method_ultimate")
