"""The sheets of the template for Finger (1993) that estimate the structure variance."""

from workbooks.source.kit import (
    ANY_NUMBER,
    ANY_TEXT,
    GENERAL,
    PLAIN,
    TEXT,
    WHOLE,
    Calc,
    Input,
    Labels,
    Template,
    above,
    at_least,
    decimals,
    line,
    percent,
    points,
    whole,
)

COUNTS, CLASSES = 15, 20
RATIO, SHARE = decimals(3), percent(1)
METHODS = ["Excess", "Regression", "Claim-free", "Woll"]


def add_estimates(book: Template) -> None:
    _counts(book)
    _estimates(book)
    _classes(book)
    _by_class(book)


def _counts(book: Template) -> None:
    def column(name: str, label: str, note: str, formula: str, total: str = "") -> Calc:
        return Calc(f"exhibit_2_{name}", label, RATIO, formula, note=note, total=total)

    def if_any(formula: str, otherwise: str = '""') -> str:
        return f"IF({{doctors_by_count}}=0,{otherwise},{formula})"

    n, w, x = "{prior_claim_count}", "{exhibit_2_weight}", "{exhibit_2_prior_relativity}"
    later = "{exhibit_2_subsequent_frequency}/later_frequency"
    subtitle = "Exhibit 2, Part 1. A row for each first-period count, starting with 0 and 1."
    book.sheet("Counts", "One class over two periods", subtitle).table(
        "Insureds by their first-period claims",
        COUNTS,
        [
            Input("prior_claim_count", "Count", PLAIN, whole(), note="N", rising=True),
            Input("doctors_by_count", "Insureds", WHOLE, at_least(0), note="P", total="sum"),
            Input("subsequent_claims", "Later claims", WHOLE, at_least(0), note="q", total="sum"),
            column("weight", "Share", "w", "{doctors_by_count}/doctors_by_count_total", "sum"),
            column("prior_relativity", "Relative", "x", f"{n}/prior_frequency"),
            column("subsequent_frequency", "Frequency", "q / P", if_any("{subsequent_claims}/{doctors_by_count}")),
            column("subsequent_relativity", "Relative", "y", if_any(later)),
            column("second_moment_term", "w N^2", "", f"{w}*{n}^2", "sum"),
            column("variance_term", "w x^2", "", f"{w}*{x}^2", "sum"),
            column("cross_term", "w x y", "", if_any(f"{w}*{x}*{{exhibit_2_subsequent_relativity}}", "0"), "sum"),
        ],
        key="prior_claim_count",
        room=True,
        gaps=False,
    )
    book.define("exhibit_2_sums", "exhibit_2_second_moment_term_total", "exhibit_2_cross_term_total")
    book.check(
        "Counts: they start with 0 and 1, and some insureds had each",
        "AND({prior_claim_count[$1]}=0,{prior_claim_count[$2]}=1,MIN({doctors_by_count[$1:$2]})>0)",
        "Counts: the first two counts must be 0 and 1, each with some insureds",
    )


def _estimates(book: Template) -> None:
    sheet = book.sheet(
        "Estimates",
        "Four estimates of the structure variance",
        "Exhibit 2, Part 2. One below zero gives no credibility.",
    )
    estimate = "INDEX(XMOD_MERIT_VARIANCE(prior_claim_count,doctors_by_count,subsequent_claims,{{method}}),1,{})".format
    # Woll's estimate divides by the later frequency of the claim-free.
    woll = 'IF({{subsequent_claims[$1]}}=0,"",{})'.format
    sheet.table(
        "By method",
        len(METHODS),
        [
            Labels("method", "Method", TEXT, METHODS),
            Calc("exhibit_2_beta", "Beta", RATIO, estimate(1), last=woll(estimate(1)), strong=True),
            Calc("method_credibility", "Credibility", RATIO, estimate(2), last=woll(estimate(2))),
        ],
    )
    book.define("exhibit_2_credibility", "method_credibility[$1:$3]")
    y, w = "{exhibit_2_subsequent_relativity[$1]}", "{exhibit_2_weight[$1]}"
    sheet.fields(
        "Frequencies, and what follows",
        [
            Calc("prior_frequency", "First-period frequency", RATIO, "SUMPRODUCT(exhibit_2_weight,prior_claim_count)"),
            Calc("later_frequency", "Later frequency", RATIO, "subsequent_claims_total/doctors_by_count_total"),
            Calc(
                "implied_risk_shifting", "Variance over time, delta", RATIO, "{exhibit_2_beta[$1]}-{exhibit_2_beta[$2]}"
            ),
            Calc(
                "best_discount",
                "Best discount with no surcharges",
                SHARE,
                f"IF({y}*{w}<1,MAX((1-{y})/(1-{y}*{w}),0),0)",
            ),
        ],
    )
    book.define("exhibit_2_frequencies", "prior_frequency", "later_frequency")
    total, excess = "exhibit_2_second_moment_term_total-prior_frequency^2", "{exhibit_2_variances[-2]}-prior_frequency"
    sheet.lines(
        "Variance of the first-period count",
        3,
        [
            Calc("exhibit_2_variances", "Variance", RATIO, "prior_frequency", first=total, last=excess),
            Calc(
                "exhibit_2_relative_variances",
                "Over the squared mean",
                RATIO,
                "{exhibit_2_variances}/prior_frequency^2",
            ),
        ],
        header=["Total", "Poisson", "Excess"],
    )
    mixed = (
        'IF({exhibit_2_beta[$1]}>0,DIST("negbin",1/{exhibit_2_beta[$1]},1/(1+prior_frequency*{exhibit_2_beta[$1]})),'
    )
    expected = 'IF(prior_claim_count="","",doctors_by_count_total*DIST_PDF(prior_claim_count,{}))'.format
    poisson = 'DIST("poisson",prior_frequency)'
    sheet.table(
        "Fitted values",
        COUNTS,
        [
            Calc("fitted_count", "Count", PLAIN, "{prior_claim_count}"),
            Calc(
                "fitted_relativity",
                "Modification",
                RATIO,
                "1+{method_credibility[$2]}*({exhibit_2_prior_relativity}-1)",
            ),
            Calc("poisson_insureds", "Poisson", decimals(1), expected(poisson), note="insureds", spill=True),
            Calc(
                "mixed_insureds",
                "Negative binomial",
                decimals(1),
                expected(f"{mixed}{poisson})"),
                note="insureds",
                spill=True,
            ),
        ],
        key="prior_claim_count",
    )
    series = [points("exhibit_2_subsequent_relativity", "Observed"), line("fitted_relativity", "Regression")]
    sheet.chart("Figure 1. Relative frequencies", "exhibit_2_prior_relativity", series, "First period", "Later period")
    series = [
        points("doctors_by_count", "Observed"),
        line("poisson_insureds", "Poisson"),
        line("mixed_insureds", "Negative binomial"),
    ]
    sheet.chart(
        "After Figure 2. Insureds by claim count", "fitted_count", series, "Claims", "Insureds", x_format=GENERAL
    )


def _classes(book: Template) -> None:
    def variance(name: str, note: str) -> Input:
        return Input(f"class_{name}_relative_variance", "Relative variance", RATIO, above(0), note=note)

    def discount(name: str, note: str) -> Input:
        return Input(f"class_{name}_discount", "Claim-free discount", SHARE, ANY_NUMBER, note=note)

    sheet = book.sheet(
        "Classes", subtitle="A relative variance is the variance of insureds' counts over the squared mean."
    )
    sheet.table(
        "Each class's experience",
        CLASSES,
        [
            Input("class_name", "Class", GENERAL, ANY_TEXT, value=range(9)),
            Input("class_doctors", "Insureds", WHOLE, above(0)),
            Input("class_reported_claims", "Claims", WHOLE, above(0), note="reported"),
            variance("reported", "reported"),
            variance("paid", "paid"),
            discount("count", "paid counts"),
            discount("pure_premium", "pure premium"),
        ],
        room=True,
    )
    sheet.table(
        "Regression estimates",
        CLASSES,
        [
            Input("regression_class", "Class", GENERAL, ANY_TEXT, value=range(1, 7)),
            Input("class_regression_beta", "Beta", RATIO, ANY_NUMBER),
        ],
        room=True,
        gaps=False,
        beside=True,
    )
    book.check(
        "Classes: each regression estimate belongs to a class",
        'SUMPRODUCT((regression_class<>"")*ISNA(MATCH(regression_class,class_name,0)))=0',
        "Classes: a regression estimate names a class that is not listed",
    )


def _by_class(book: Template) -> None:
    def beta(name: str, discount: str, note: str) -> Calc:
        formula = f"{{class_{discount}_discount}}*{{class_paid_relative_variance}}"
        return Calc(f"exhibit_4_beta_{name}", "Beta", RATIO, formula, note=note)

    def then_sum(name: str, label: str, formula: str) -> Calc:
        rest = f'IF({{i}}=COUNT(class_regression_beta)+1,SUM({{{name}[:-1]}}),"")'
        return Calc(name, label, RATIO, f"IF({{i}}<=COUNT(class_regression_beta),{formula},{rest})", first=formula)

    sheet = book.sheet("By class", "The structure variance by class", "Exhibits 3, 4 and 5.")
    excess = "{class_reported_relative_variance}-{exhibit_3_poisson_variance}"
    sheet.table(
        "From excess variance, and from claim-free discounts",
        CLASSES,
        [
            Calc("estimated_class", "Class", GENERAL, "{class_name}"),
            Calc("exhibit_3_frequency", "Frequency", RATIO, "{class_reported_claims}/{class_doctors}"),
            Calc("exhibit_3_poisson_variance", "Poisson", RATIO, "1/{exhibit_3_frequency}", note="variance"),
            Calc("exhibit_3_excess_variance", "Excess", RATIO, excess, note="variance"),
            beta("counts", "count", "paid counts"),
            beta("pure_premium", "pure_premium", "pure premium"),
        ],
        key="class_doctors",
    )
    name = 'IF({i}<=COUNTA(regression_class),INDEX(regression_class,{i}),IF({i}=COUNTA(regression_class)+1,"Sum",""))'
    rounded = "ROUND(INDEX(exhibit_3_excess_variance,MATCH({shifting_class},class_name,0)),3)"
    relative = 'IF({shifting_excess}=0,"",{exhibit_5_difference}/{shifting_excess})'
    sheet.table(
        "Do risks shift? The excess variance is to three places, as in the paper",
        CLASSES + 1,
        [
            Calc("shifting_class", "Class", GENERAL, name),
            then_sum("shifting_excess", "Excess", rounded),
            then_sum("shifting_regression", "Regression", "INDEX(class_regression_beta,{i})"),
            Calc("exhibit_5_difference", "Difference", RATIO, "{shifting_excess}-{shifting_regression}"),
            Calc("exhibit_5_relative_difference", "Relative difference", SHARE, relative),
        ],
        key="shifting_class",
    )
