"""Gillam (1993): a Makeham curve for claimants' mortality, and its effect on pension reserves."""

from workbooks.source.kit import (
    FRACTION,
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
    percent,
    points,
    whole,
)

NAME = "1993-gillam-injured-worker-mortality"
AGES = 120
RATE = decimals(5)
PARAMETERS = ["0.00000E+00", "0.00000E+00", decimals(6)]


def build() -> Template:
    book = Template(
        NAME,
        title="Injured worker mortality",
        job="Fit a Makeham curve to claimants' deaths, test it against a standard table, and value pensions on both",
        topic="Reserving",
        method=[
            "The force of mortality at age x is A + B C^x. The three constants are fitted to the study by maximum "
            "likelihood, with deaths at each age taken as binomial.",
            "A likelihood ratio test on three degrees of freedom asks whether the standard curve could have given "
            "these deaths. Life annuities on both curves then show what the difference does to a pension reserve.",
        ],
        use=[
            "Put your study on Study and your pensioners on Pensioners, for any ages. Keep ages with no deaths in the "
            "study. Count a claim that closed other than by death as half a life.",
            "The standard curve on Inputs is your selection, and does not follow its fit. If you change the standard "
            "table, read the new fit on Fits and select again.",
        ],
        caveats=[
            "Exhibit 3's fitted column is a least squares fit weighted by lives, though the text describes the "
            "likelihood fit. Both are shown. The test and the annuities use the likelihood fit.",
            "The paper does not say when pensions are paid. Monthly in arrears gives all of Exhibit 4.",
        ],
    )
    _inputs(book)
    _fits(book)
    _mortality(book)
    _annuities(book)
    _figures(book)
    return book


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="The valuation basis. The data is on Study and Pensioners.")
    sheet.fields(
        "Valuation",
        [
            Input("interest_rate", "Interest rate", percent(2), above(-1, 1), note="Effective, a year", keep=True),
            Input("payments_per_year", "Payments a year", PLAIN, whole(1, 365), note="In arrears", keep=True),
        ],
    )
    sheet.lines(
        "Standard curve",
        3,
        [Input("standard_makeham_selected", "Selected constants", PARAMETERS, at_least(0), keep=True)],
        header=["A", "B", "C"],
    )

    book.sheet(
        "Study", "Mortality study", "Lives exposed and deaths at each age, with a standard table's rates."
    ).table(
        "Study data",
        AGES,
        [
            Input("study_age", "Age", PLAIN, at_least(0)),
            Input("study_lives", "Lives", decimals(1), above(0)),
            Input("study_deaths", "Deaths", WHOLE, at_least(0)),
            Input("standard_mortality", "Standard table", RATE, FRACTION, note="one-year rate"),
        ],
        room=True,
    )
    book.check(
        "Study: deaths do not exceed lives",
        "SUMPRODUCT(--(study_deaths>study_lives))=0",
        "Study: at some age there are more deaths than lives",
    )

    book.sheet("Pensioners", subtitle="The lifetime pensions to be valued, grouped by age.").table(
        "Pensioners by age",
        AGES,
        [
            Input("pensioner_age", "Age", PLAIN, at_least(0)),
            Input("pensioner_count", "Pensioners", WHOLE, at_least(0)),
            Input("pensioner_benefit", "Average benefit", WHOLE, at_least(0), note="a year"),
        ],
        room=True,
    )


def _fits(book: Template) -> None:
    sheet = book.sheet("Fits", "Makeham fits and the likelihood ratio test", "Sections 5 and 6 of the paper.")
    fits = {
        "injured": ("Study, by maximum likelihood", "study_age,observed_mortality,study_lives"),
        "weighted": ("Study, by weighted least squares", 'study_age,observed_mortality,study_lives,"least_squares"'),
        "standard": ("Standard table, by least squares", "study_age,standard_mortality"),
    }
    sheet.lines(
        "Fitted constants",
        3,
        [
            *(
                Spill(f"MAKEHAM_FIT({arguments})", [Calc(f"{fit}_makeham", label, PARAMETERS)])
                for fit, (label, arguments) in fits.items()
            ),
            Calc("selected_makeham", "Standard curve, as selected", PARAMETERS, "{standard_makeham_selected}"),
        ],
        header=["A", "B", "C"],
    )
    for fit in (*fits, "selected"):
        for position, constant in enumerate("abc", 1):
            book.define(f"{fit}_makeham_{constant}", f"{fit}_makeham[${position}]")

    likelihood = "LIFE_LOG_LIKELIHOOD(study_lives,study_deaths,{})".format
    sheet.fields(
        "Could the standard curve have given these deaths?",
        [
            Calc(
                "injured_log_likelihood", "Log likelihood, fitted curve", decimals(2), likelihood("injured_mortality")
            ),
            Calc(
                "standard_log_likelihood",
                "Log likelihood, standard curve",
                decimals(2),
                likelihood("selected_mortality"),
            ),
            Calc(
                "likelihood_ratio_statistic",
                "Likelihood ratio statistic",
                decimals(2),
                "2*(injured_log_likelihood-standard_log_likelihood)",
                note="Twice the difference",
            ),
            Calc(
                "likelihood_ratio_p_value",
                "p-value",
                "0.00E+00",
                "CHISQ.DIST.RT(MAX(likelihood_ratio_statistic,0),COUNT(injured_makeham))",
                note="Chi-square, 3 degrees of freedom. A small value rejects the standard curve.",
                strong=True,
            ),
        ],
    )


def _curve(fit: str) -> str:
    return ",".join(f"{fit}_makeham_{constant}" for constant in "abc")


def _mortality(book: Template) -> None:
    def rate(name: str, label: str, formula: str, note: str = "", spill: bool = False) -> Calc:
        average = f"SUMPRODUCT(study_lives,{name})/total_lives"
        return Calc(name, label, RATE, formula, note=note, spill=spill, total=average)

    def fitted(name: str, label: str, fit: str, note: str) -> Calc:
        return rate(name, label, f"MAKEHAM_Q(study_age,{_curve(fit)})", note, spill=True)

    subtitle = "Exhibits 2 and 3. Rates for all ages are weighted by lives."
    book.sheet("Mortality", "Observed and fitted mortality", subtitle).table(
        "One-year death rates",
        AGES,
        [
            Calc("age", "Age", PLAIN, "{study_age}"),
            Calc("lives", "Lives", decimals(1), "{study_lives}", total="sum", total_name="total_lives"),
            Calc("deaths", "Deaths", WHOLE, "{study_deaths}", total="sum", total_name="total_deaths"),
            rate("observed_mortality", "Observed", "{deaths}/{lives}"),
            fitted("fitted_mortality", "Fitted", "weighted", "least squares"),
            rate("table_mortality", "Standard table", "{standard_mortality}"),
            fitted("injured_mortality", "Fitted", "injured", "likelihood"),
            fitted("standard_fitted_mortality", "Standard curve", "standard", "as fitted"),
            fitted("selected_mortality", "Standard curve", "selected", "as selected"),
        ],
        key="study_age",
        total_label="All ages",
    )
    book.define("all_ages_mortality", "observed_mortality_total", "table_mortality_total")


def _annuities(book: Template) -> None:
    def annuity(name: str, label: str, fit: str) -> Calc:
        formula = f"MAKEHAM_ANNUITY(pensioner_age,{_curve(fit)},interest_rate,payments_per_year)"
        average = f"SUMPRODUCT(benefits,{name})/benefits_total"
        return Calc(name, label, decimals(4), formula, spill=True, total=average)

    subtitle = "Exhibit 4. Annuities for all ages are weighted by yearly benefits."
    book.sheet("Annuities", "Pension reserves on both curves", subtitle).table(
        "Value of 1 a year for life, and the reserve",
        AGES,
        [
            Calc("annuity_age", "Age", PLAIN, "{pensioner_age}"),
            Calc("pensioners", "Pensioners", WHOLE, "{pensioner_count}", total="sum", total_name="total_pensioners"),
            Calc("benefits", "Yearly benefits", WHOLE, "{pensioner_count}*{pensioner_benefit}", total="sum"),
            annuity("standard_annuity", "Annuity, standard", "selected"),
            annuity("injured_annuity", "Annuity, injured", "injured"),
            Calc("standard_reserve", "Reserve, standard", WHOLE, "{benefits}*{standard_annuity}", total="sum"),
            Calc("injured_reserve", "Reserve, injured", WHOLE, "{benefits}*{injured_annuity}", total="sum"),
            Calc(
                "relative_difference",
                "Injured against standard",
                percent(1),
                "{injured_annuity}/{standard_annuity}-1",
                total="injured_reserve_total/standard_reserve_total-1",
                total_name="reserve_relative_difference",
            ),
        ],
        key="pensioner_age",
        total_label="All ages",
    )
    book.define("average_annuity", "standard_annuity_total", "injured_annuity_total")


def _figures(book: Template) -> None:
    sheet = book.sheet("Figures", subtitle="Figures 1 to 3 of the paper.")
    injured, table = line("injured_mortality", "Injured worker curve"), points("table_mortality", "Standard table")
    figures = {
        "Figure 1. The study and its curve": [points("observed_mortality", "Observed"), injured],
        "Figure 2. The standard table and its curve": [table, line("standard_fitted_mortality", "Fitted curve")],
        "Figure 3. Injured workers against the standard table": [table, injured],
    }
    for title, series in figures.items():
        sheet.chart(title, "age", series, "Age", "One-year death rate")
