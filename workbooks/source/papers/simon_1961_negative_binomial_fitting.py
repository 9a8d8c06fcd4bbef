"""Simon (1961): negative binomial fits of claim counts, with Weber's (1961) merit rating from them."""

from workbooks.source.kit import (
    PLAIN,
    TEXT,
    WHOLE,
    Calc,
    Input,
    Labels,
    Sheet,
    Template,
    above,
    at_least,
    decimals,
    line,
    percent,
    points,
    whole,
)

NAME = "1961-simon-negative-binomial-fitting"
COUNTS = 60
CLASSES = 31
FITS = [(zeros, method) for zeros in ("complete", "truncated") for method in ("moments", "likelihood")]
RECORD_YEARS, RECORD_CLAIMS = range(1, 11), range(6)


def build() -> Template:
    book = Template(
        NAME,
        title="Fitting the negative binomial",
        job="Fit claim counts with or without the claim-free class, test the fit, and derive merit rating credits",
        topic="Loss models",
        citation="With D. C. Weber's discussion of Dropkin, Automobile Merit Rating and Inverse Probabilities, "
        "in the same volume, 181-183.",
        method=[
            "The negative binomial has mean r (q - 1), and its variance is q times its mean. It is fitted by moments "
            "and by maximum likelihood, to the complete table and to the table without its zero class.",
            "The truncated fits serve where only units with claims are on file, or the claim-free count is in doubt. "
            "They also estimate that count.",
            "If each unit is Poisson with a rate of its own, the fit says how those rates vary. Merit rating turns "
            "that into the expected frequency of a unit with a given record.",
        ],
        use=[
            "Put your table on Inputs: each number of claims, and how many units had it. The units must have equal "
            "exposure. Leave out the row for 0 if you do not know it; the complete fits are then blank.",
            "Each row is taken as that exact number of claims. Split a last row such as 5 or more if you can, since "
            "entering it as 5 understates the variance.",
            "Where a class on Table 1 expects fewer than about five units, rely on the pooled test on Fits.",
        ],
        caveats=[
            "The paper's two likelihood fits stopped short of the maximum. These are converged.",
            "Many tables have no truncated fit: their counts above 0 vary too little, or so much that r runs to 0. "
            "Fits then says no fit.",
            "Table 2 was an aid to iteration by hand. Nothing else uses it.",
            "Weber gives no figures, so Merit rating replicates nothing. It holds a unit's rate fixed, which gives "
            "old claims too much weight in a long record.",
        ],
    )
    _inputs(book)
    sheet = book.sheet("Fits", "Negative binomial fits", "The foot of Table 1, and other counts for comparison.")
    _summary(book, sheet)
    _fits(sheet)
    _frequencies(book)
    _merit_rating(book)
    _log_ratios(book)
    return book


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="Units, such as policies or miles of road, by their number of claims.")
    sheet.fields(
        "Settings",
        [
            Input(
                "last_class",
                "Last class",
                PLAIN,
                whole(4, CLASSES - 1),
                note="Holds this many claims or more",
                value=7,
                keep=True,
            ),
            Input("least_expected", "Pool classes to expect", decimals(1), above(0), note="Units", value=5, keep=True),
            Input("years_observed", "Years observed", decimals(2), above(0), note="For each unit", value=1, keep=True),
            Input(
                "merit_fit", "Fit for merit rating", PLAIN, whole(1, 4), note="Its number on Fits", value=2, keep=True
            ),
        ],
    )
    sheet.table(
        "Observed counts",
        COUNTS,
        [
            Input("accident_count", "Claims", PLAIN, whole(0)),
            Input("observed_elements", "Units", WHOLE, at_least(0)),
        ],
        room=True,
    )


def _summary(book: Template, sheet: Sheet) -> None:
    def power_sum(name: str, label: str, power: int) -> Calc:
        return Calc(name, label, WHOLE, f"SUMPRODUCT(observed_elements{',accident_count' * power})")

    sheet.fields(
        "Summary of the data",
        [
            Calc("units", "Units, N", WHOLE, "SUM(observed_elements)"),
            power_sum("claims", "Sum of claims", 1),
            power_sum("claims_squared", "Sum of their squares", 2),
            power_sum("claims_cubed", "Sum of their cubes", 3),
            Calc("units_with_claims", "Units with a claim, N'", WHOLE, 'SUMIF(accident_count,">0",observed_elements)'),
            Calc("sample_mean", "Mean", decimals(5), "claims/units"),
            Calc("sample_variance", "Variance", decimals(5), "claims_squared/units-sample_mean^2", note="Divisor N"),
        ],
    )
    book.define("summary_sums", "units", "units_with_claims")
    book.define("sample_mean_variance", "sample_mean", "sample_variance")
    book.check(
        "The counts vary more than a Poisson's",
        "OR(units=units_with_claims,sample_variance>sample_mean)",
        "The variance is not above the mean, so no negative binomial fits. Use the Poisson",
    )


def _fits(sheet: Sheet) -> None:
    fit = 'INDEX(FIT_COUNTS("negbin",accident_count,observed_elements,{{fit_zeros}},{{fit_method}}),1,{})'.format
    # This hides no other error: one from the data or the add-in also shows in the Poisson's row below.
    found = f'IF(ISNUMBER({fit(4)}),"yes","no fit")'
    sheet.table(
        "The four fits",
        len(FITS),
        [
            Labels("fit_number", "Fit", PLAIN, range(1, len(FITS) + 1)),
            Labels("fit_zeros", "Table", TEXT, [zeros for zeros, _ in FITS]),
            Labels("fit_method", "Method", TEXT, [method for _, method in FITS]),
            Calc(
                "fit_found",
                "Found",
                TEXT,
                f'IF(AND({{fit_zeros}}="complete",units=units_with_claims),"no zero class",{found})',
                key="",
            ),
            Calc("fitted_r", "r", decimals(4), f'IF({{fit_found}}="yes",{fit(4)},"")'),
            Calc("fitted_q", "q", decimals(4), f"1/{fit(5)}"),
            Calc("r_error", "Std. error of r", decimals(4), fit(8)),
            Calc(
                "claim_free_units",
                "Implied zero class",
                decimals(1),
                'IF({fit_zeros}="complete",units/{fitted_q}^{fitted_r},units_with_claims/({fitted_q}^{fitted_r}-1))',
            ),
        ],
        key="fitted_r",
    )

    expected = "INDEX(fitted_frequency,0,{fit_number})"

    def test(column: int) -> str:
        return f"INDEX(FIT_CHI_SQUARE(class_units,{expected},2,0),1,{column})"

    def pooled(column: int) -> str:
        call = f"INDEX(FIT_CHI_SQUARE(class_units,{expected},2,least_expected),1,{column})"
        return f'IF(COUNTIF({expected},">="&least_expected)<4,"too few",{call})'

    sheet.table(
        "Chi-square tests, on Table 1's classes and with thin ones pooled. A small probability rejects the fit",
        len(FITS),
        [
            Labels("tested_fit", "Fit", PLAIN, range(1, len(FITS) + 1)),
            Calc("chi_square", "Chi-square", decimals(2), test(1)),
            Calc("degrees_of_freedom", "Degrees of freedom", PLAIN, test(2)),
            Calc("chi_square_probability", "Probability", decimals(2), test(3)),
            Calc("thinnest_class", "Thinnest class expects", decimals(1), f"MIN({expected})"),
            Calc("pooled_chi_square", "Chi-square", decimals(2), pooled(1), note="pooled"),
            Calc("pooled_degrees", "Degrees", PLAIN, pooled(2), note="pooled"),
            Calc("pooled_probability", "Probability", decimals(2), pooled(3), note="pooled", strong=True),
        ],
        key="fitted_r",
    )

    other = "INDEX(FIT_COUNTS({{other_family}},accident_count,observed_elements,{{other_zeros}}),1,{})".format

    def measure(name: str, label: str, column: int) -> Calc:
        negbin = f'IF(IF({{other_zeros}}="complete",{{fitted_r[$2]}},{{fitted_r[$4]}})="","no fit",{other(column)})'
        return Calc(name, label, decimals(2), other(column), last=negbin)

    sheet.table(
        "Would a simpler count do? The lowest AIC is best",
        3,
        [
            Labels("other_family", "Family", TEXT, ["poisson", "geometric", "negbin"]),
            Calc("other_zeros", "Table", TEXT, 'IF(units=units_with_claims,"truncated","complete")'),
            measure("other_log_likelihood", "Log likelihood", 2),
            measure("other_aic", "AIC", 3),
        ],
    )
    sheet.fields(
        "Each fit's text, for the DIST functions",
        [
            Calc(
                f"fitted_count_{number}",
                f"Fit {number}",
                TEXT,
                f'INDEX(FIT_COUNTS("negbin",accident_count,observed_elements,"{zeros}","{method}"),1,1)',
                key=f"fitted_r[${number}]",
            )
            for number, (zeros, method) in enumerate(FITS, 1)
        ],
    )


def _frequencies(book: Template) -> None:
    def fitted(number: int, zeros: str, method: str) -> Calc:
        count, units = f"fitted_count_{number}", "units" if zeros == "complete" else "units_with_claims"
        chance = f"IF(class_claims=last_class,DIST_SF(last_class-1,{count}),DIST_PDF(class_claims,{count}))"
        left_out = 'class_claims=""' if zeros == "complete" else '(class_claims="")+(class_claims=0)'
        formula = f'IF({count}="","",IF({left_out},"",{units}*{chance}))'
        return Calc(f"{zeros}_{method}", method.capitalize(), decimals(1), formula, note=zeros, spill=True, total="sum")

    columns = [fitted(number, *fit) for number, fit in enumerate(FITS, 1)]
    sheet = book.sheet("Table 1", "Observed and fitted units", "Table 1 of the paper.")
    sheet.table(
        "Units by number of claims",
        CLASSES,
        [
            Calc("class_claims", "Claims", PLAIN, 'IF({i}-1<=last_class,{i}-1,"")'),
            Calc("class_open", "", TEXT, 'IF({class_claims}=last_class,"or more","")'),
            Calc(
                "class_units",
                "Observed",
                WHOLE,
                'SUMIF(accident_count,IF({class_claims}=last_class,">=","=")&{class_claims},observed_elements)',
                total="sum",
            ),
            *columns,
        ],
        key="class_claims",
    )
    book.define("fitted_frequency", columns[0].name, columns[-1].name)
    series = [
        points("class_units", "Observed"),
        line("complete_likelihood", "Likelihood, complete"),
        line("truncated_likelihood", "Likelihood, truncated"),
    ]
    sheet.chart(
        "Observed and fitted units",
        "class_claims",
        series,
        "Claims (the last class holds the tail)",
        "Units",
        beside=True,
    )


def _merit_rating(book: Template) -> None:
    subtitle = "Weber's discussion: after c claims in s years, a unit's rate is gamma with r + c and a + s."
    sheet = book.sheet("Merit rating", "Merit rating from the fit", subtitle)
    sheet.fields(
        "Claim rates across units",
        [
            Calc("merit_r", "Shape, r", decimals(4), "INDEX(fitted_r,merit_fit)"),
            Calc(
                "merit_a",
                "Rate, a",
                decimals(4),
                "years_observed/(INDEX(fitted_q,merit_fit)-1)",
                note="Years observed / (q - 1)",
                key="merit_r",
            ),
            Calc(
                "class_frequency",
                "Class frequency",
                decimals(4),
                "merit_r/merit_a",
                note="r / a, a year",
                key="merit_r",
            ),
        ],
    )
    book.check(
        "The fit for merit rating exists",
        'merit_r<>""',
        "Inputs: the fit for merit rating must be one that Fits has found. With no zero class it must be 3 or 4",
    )
    sheet.table(
        "Frequency relative to the class",
        len(RECORD_YEARS),
        [
            Labels("record_years", "Years, s", PLAIN, RECORD_YEARS),
            Calc(
                "credibility",
                "Credibility",
                percent(1),
                'IF(merit_r="","",CRED_BUHLMANN(record_years,merit_a))',
                note="s / (s + a)",
                spill=True,
            ),
            Calc(
                "relativity",
                "Claims in the record, c",
                decimals(3),
                "(merit_r+{record_claims})/(merit_a+{record_years})/class_frequency",
                width=len(RECORD_CLAIMS),
                headers=Labels("record_claims", "", PLAIN, RECORD_CLAIMS),
            ),
        ],
        key="merit_r",
    )
    sheet.table(
        "Chance of no claim next year",
        len(RECORD_YEARS),
        [
            Calc("chance_years", "Years, s", PLAIN, "{record_years}"),
            Calc("chance_p", "p", decimals(4), "1-1/(merit_a+{chance_years}+1)", note="1-1/(a+s+1)"),
            Calc(
                "claim_free_chance",
                "Claims in the record, c",
                percent(1),
                "{chance_p}^(merit_r+{record_claims})",
                width=len(RECORD_CLAIMS),
                headers=RECORD_CLAIMS,
            ),
        ],
        key="merit_r",
    )


def _log_ratios(book: Template) -> None:
    sheet = book.sheet("Table 2", "ln q / (q - 1)", "Table 2 of the paper. q is the row's heading plus the column's.")
    for part, title, rows, places in (("fine", "q below 2", 10, 2), ("coarse", "q from 2", 6, 1)):
        q = f"({{{part}_q_start}}+{{{part}_q_step}})"
        steps = Input(f"{part}_q_step", "Step of q", decimals(places), at_least(0), keep=True)
        sheet.table(
            title,
            rows,
            [
                Input(f"{part}_q_start", "q", decimals(1), at_least(1), keep=True),
                Calc(f"log_ratio_{part}", "Plus", decimals(4), f'IF({q}=1,"",LN{q}/({q}-1))', width=10, headers=steps),
            ],
        )
