"""Klugman and Parsa (1993): minimum distance and grouped likelihood fits of claim sizes and report lags."""

from workbooks.source.kit import (
    GENERAL,
    PLAIN,
    TEXT,
    WHOLE,
    Calc,
    Input,
    Labels,
    Sheet,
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
from workbooks.source.kit.items import Series
from xlcasact.fitting.curves import PARAMETERS

NAME = "1993-klugman-minimum-distance"
ROWS, LIMITS = 60, 20
FAMILY = one_of(*(family for family in PARAMETERS if family != "pareto1"))
LEV, SHARE, PARAMETER, COVARIANCE = decimals(2), decimals(4), decimals(5), "0.0000E+00"
METHODS = {"mle": "Maximum likelihood", "min": "Minimum distance"}

# The arguments of each fit, which its covariance and its test take too.
SIZE_MLE = "size_family,open_class_top,size_counts"
SIZE_MIN = "size_family,size_limit,table_1_empirical_lev,total_losses,lev_weights"
LAG_MLE = "lag_family,lag,new_claims,0,TRUE"
LAG_MIN = 'lag_family,lag,table_4_empirical_cdf,reported_claims,lag_weight,"cdf",0,TRUE'


def build() -> Template:
    book = Template(
        NAME,
        title="Minimum distance fits",
        job="Fit a curve to grouped losses or report lags by minimum distance and by likelihood, with errors and tests",
        topic="Loss models",
        method=[
            "A minimum distance fit chooses the curve whose limited expected values (LEVs), or distribution function, "
            "lie closest to the data's in a weighted sum of squares. Its increased limits factors then follow the "
            "data's. Maximum likelihood on the same classes is shown beside it, and has smaller standard errors.",
            "Example One fits claim sizes. Example Two fits report lags, which are seen only up to the last lag, and "
            "estimates the claims still to be reported.",
        ],
        use=[
            "Put ground-up losses by size class on Losses, or cumulative claim counts on Lags, and choose each family "
            "on Inputs. The examples are independent: leave the paper's data in one that you do not need.",
            "The last size class is open, and its limit stands in for infinity. That limit moves the minimum distance "
            "fit; give it a weight of 0 to leave it out. Enter each class's average loss where you know it.",
            "If a family has no fit its cells are errors, and =CASACT_ERRORS() says why. Choose another.",
        ],
        caveats=[
            "The paper gives 10,000,000 as its stand-in for infinity, but its results need 100,000,000.",
            "The paper gives the variances of the unreported claims as 60.703 and 103.09. Its own method and "
            "covariances give about 856 and 1,153, as here, so its range of 39 to 79 claims is far too narrow.",
            "Section 6's minimum distance covariance is printed as 0.6640, 120.3 and 21,830, which equation 3.4 does "
            "not give. Study shows what it gives. The paper's simulation is not repeated.",
            "Example One's covariances, and that of Example Two's minimum distance fit, are missing from the scan.",
        ],
    )
    _inputs(book)
    _size_fits(book)
    _size_tables(book)
    _lag_fits(book)
    _lag_table(book)
    _study(book)
    _figures(book)
    _full_fits(book)
    return book


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="The choices. The data is on Losses and Lags.")
    sheet.fields(
        "Choices",
        [
            Input("size_family", "Family for sizes", TEXT, FAMILY, value="pareto", keep=True),
            Input("lag_family", "Family for lags", TEXT, FAMILY, value="burr", keep=True),
            Input(
                "lev_decimals",
                "Places kept in LEVs",
                PLAIN,
                whole(0, 15),
                note="The paper rounds them before the fit",
                keep=True,
            ),
            Input("test_level", "Level of the tests", percent(1), above(0, 0.5), keep=True),
        ],
    )
    sheet.table("Limits for Table 3", LIMITS, [Input("table_3_limits", "Limit", WHOLE, above(0), keep=True)], room=True)

    book.sheet("Losses", "Losses by size", "Example One. The first class starts at 0, and the last is open.").table(
        "Size classes",
        ROWS,
        [
            Input("class_upper_limits", "Upper limit", WHOLE, above(0), rising=True),
            Input("class_counts", "Losses", WHOLE, at_least(0)),
            Input("lev_weights", "Weight", decimals(2), at_least(0), note="in the distance"),
            Input("class_average", "Average loss", WHOLE, at_least(0), note="or midpoint", value=None, optional=True),
        ],
        room=True,
        gaps=False,
    )
    book.check(
        "Losses: each average lies within its class",
        'SUMPRODUCT((size_limit<>"")*((size_mean<size_from)+(size_mean>size_limit)))=0',
        "Losses: each average loss must lie within its class",
    )
    book.check(
        "Losses: the open class has an average, if it has losses",
        'OR(INDEX(class_counts,COUNT(class_counts))=0,INDEX(class_average,COUNT(class_counts))<>"")',
        "Losses: the last class is open and has no midpoint, so enter its average loss",
    )

    book.sheet("Lags", "Claims by report lag", "Example Two. No claim is seen beyond the last lag.").table(
        "Reported claims",
        ROWS,
        [
            Input("report_lags", "Lag", GENERAL, above(0), note="months", rising=True),
            Input("cumulative_claims", "Claims", WHOLE, at_least(0), note="cumulative"),
        ],
        room=True,
        gaps=False,
    )
    book.check(
        "Lags: the claims are cumulative", "MIN(new_claims)>=0", "Lags: the claims must be cumulative, and never fall"
    )


def _full_fits(book: Template) -> None:
    sheet = book.sheet("Full fits", "Each fit in full", "The rows that FIT_GROUPED and FIT_DISTANCE return.")
    likelihood, distance = {"log_likelihood": "Log likelihood", "aic": "AIC"}, {"distance": "Distance"}
    for fit, title, call, measures in (
        ("size_mle", "Sizes, by maximum likelihood", f"FIT_GROUPED({SIZE_MLE})", likelihood),
        ("size_min", "Sizes, by minimum distance", f"FIT_DISTANCE({SIZE_MIN})", distance),
        ("lag_mle", "Lags, by maximum likelihood", f"FIT_GROUPED({LAG_MLE})", likelihood),
        ("lag_min", "Lags, by minimum distance", f"FIT_DISTANCE({LAG_MIN})", distance),
    ):
        cells = [
            Calc(f"{fit}_text", "Distribution", TEXT),
            *(Calc(f"{fit}_{measure}", label, decimals(4)) for measure, label in measures.items()),
            Calc(f"{fit}_p", "Parameters", PARAMETER, width=4, headers=range(1, 5)),
            Calc(f"{fit}_se", "Standard errors", PARAMETER, width=4, headers=range(1, 5)),
        ]
        sheet.table(title, 1, [Spill(call, cells)])


def _estimates(sheet: Sheet, example: str) -> None:
    fits = {f"{example}_{method}": label for method, label in METHODS.items()}
    sheet.fields(
        "Fitted distributions", [Calc(f"{fit}_dist", label, TEXT, f"{fit}_text") for fit, label in fits.items()]
    )
    rows = []
    for fit, label in fits.items():
        rows += [
            Calc(f"{fit}_parameters", label, PARAMETER, f"{{{fit}_p}}", key=f"{fit}_p", strong=True),
            Calc(f"{fit}_errors", "Standard error", PARAMETER, f"{{{fit}_se}}", key=f"{fit}_se"),
        ]
    sheet.lines("Parameters, in the order of the text", 4, rows, header=["First", "Second", "Third", "Fourth"])


def _matrix(sheet: Sheet, name: str, title: str, formula: str) -> None:
    numbers = range(1, 5)
    sheet.lines(
        title, 4, [Calc(name, "Parameter", COVARIANCE, formula, width=4, headers=numbers, spill=True)], header=numbers
    )


def _chi_square(call: str, statistic: str, prefix: str, *more: Calc) -> Spill:
    return Spill(
        f"TRANSPOSE({call})",
        [
            Calc(statistic, "Chi-square", decimals(3)),
            Calc(f"{prefix}_degrees", "Degrees of freedom", PLAIN),
            Calc(f"{prefix}_p_value", "p-value", decimals(4), note="A small value rejects the family", strong=True),
            *more,
        ],
    )


def _pearson(sheet: Sheet, example: str, observed: str) -> None:
    call = f"FIT_CHI_SQUARE({observed},{example}_expected,COUNT({example}_mle_parameters))"
    title = "Pearson's test of the likelihood fit, with classes pooled to expect five"
    sheet.fields(title, [_chi_square(call, f"{example}_pearson", f"{example}_pearson")])


def _size_fits(book: Template) -> None:
    def distance(name: str, label: str, fitted: str) -> Calc:
        gaps = f'IF(size_limit="",0,lev_weights*({fitted}-table_1_empirical_lev)^2)'
        return Calc(name, label, WHOLE, f"SUM({gaps})")

    sheet = book.sheet("Size fits", "Example One: the fits of claim sizes", "Section 4 of the paper.")
    _estimates(sheet, "size")
    for name, fit in (("mle", "mle"), ("min_lev", "min")):
        book.define(f"pareto_{name}_alpha", f"size_{fit}_parameters[$1]")
        book.define(f"pareto_{name}_lambda", f"size_{fit}_parameters[$2]")
    unrounded = "INDEX(FIT_DISTANCE(size_family,size_limit,unrounded_lev,total_losses,lev_weights),1,1)"
    sheet.fields(
        "The distance, Q",
        [
            distance("distance_at_mle", "At maximum likelihood", "table_2_mle_lev"),
            distance("distance_at_minimum", "At its minimum", "table_2_min_lev"),
            Calc("unrounded_min_dist", "Fit to unrounded LEVs", TEXT, unrounded),
        ],
    )
    _pearson(sheet, "size", "size_counts")
    _matrix(sheet, "size_mle_covariance", "Covariance, maximum likelihood", f"FIT_GROUPED_COVARIANCE({SIZE_MLE})")
    _matrix(sheet, "size_min_covariance", "Covariance, minimum distance", f"FIT_DISTANCE_COVARIANCE({SIZE_MIN})")
    hessian = f'FIT_DISTANCE_COVARIANCE({SIZE_MIN},"lev",0,FALSE,"hessian")'
    _matrix(sheet, "distance_hessian", "A, the second derivatives of Q", hessian)


def _size_tables(book: Template) -> None:
    sample = "DIST_EMPIRICAL(size_mean,size_counts)"
    chance = 'DIST_SF(size_from,size_mle_dist)-IF(open_class_top="",0,DIST_SF(size_limit,size_mle_dist))'
    book.sheet("LEVs", "Losses and limited expected values", "Tables 1 and 2 of the paper.").table(
        "By size class",
        ROWS,
        [
            Calc("size_from", "Lower limit", WHOLE, "{class_upper_limits[-1]}", first="0"),
            Calc("size_limit", "Upper limit", WHOLE, "{class_upper_limits}"),
            Calc(
                "open_class_top", "Top, for the likelihood", WHOLE, 'IF({size_limit}=MAX(size_limit),"",{size_limit})'
            ),
            Calc(
                "size_mean",
                "Average loss",
                decimals(1),
                'IF({class_average}="",({size_from}+{size_limit})/2,{class_average})',
            ),
            Calc("size_counts", "Losses", WHOLE, "{class_counts}", total="sum", total_name="total_losses"),
            Calc(
                "size_expected",
                "Expected",
                decimals(1),
                f'IF(size_limit="","",total_losses*({chance}))',
                note="by likelihood",
                spill=True,
                total="sum",
            ),
            Calc("unrounded_lev", "Empirical LEV", decimals(4), f"DIST_LEV(size_limit,{sample})", spill=True),
            Calc(
                "table_1_empirical_lev",
                "Empirical LEV",
                LEV,
                "ROUND({unrounded_lev},lev_decimals)",
                note="rounded",
                strong=True,
            ),
            Calc(
                "table_2_mle_lev",
                "Fitted LEV",
                LEV,
                "DIST_LEV(size_limit,size_mle_dist)",
                note="by likelihood",
                spill=True,
            ),
            Calc(
                "table_2_min_lev",
                "Fitted LEV",
                LEV,
                "DIST_LEV(size_limit,size_min_dist)",
                note="by distance",
                spill=True,
            ),
        ],
        key="class_upper_limits",
    )

    def column(name: str, label: str, format: str, formula: str, note: str = "") -> Calc:
        return Calc(name, label, format, formula, note=note, spill=True)

    variance = "DIST_LEV(table_3_limits,size_min_dist,2)-min_lev^2"
    fitted = []
    for fit, note in (("mle", "by likelihood"), ("min", "by distance")):
        error = f"FIT_STANDARD_ERROR(table_3_limits,size_{fit}_dist,size_{fit}_covariance)"
        fitted += [
            column(f"{fit}_lev", "Fitted LEV", WHOLE, f"DIST_LEV(table_3_limits,size_{fit}_dist)", note),
            column(f"{fit}_lev_error", "Std. error", decimals(1), error, note),
        ]
    subtitle = "The empirical LEV's standard deviation is that under the minimum distance fit."
    book.sheet("Table 3", "The uncertainty of the LEVs", subtitle).table(
        "By limit",
        LIMITS,
        [
            Calc("shown_limit", "Limit", WHOLE, "{table_3_limits}"),
            column("shown_lev", "Empirical LEV", WHOLE, f"DIST_LEV(table_3_limits,{sample})"),
            column(
                "table_3_lev_std_dev",
                "Standard deviation",
                decimals(1),
                f'IF(table_3_limits="","",SQRT(({variance})/total_losses))',
            ),
            *fitted,
        ],
        key="table_3_limits",
    )


def _lag_fits(book: Template) -> None:
    sheet = book.sheet("Lag fits", "Example Two: the fits of report lags", "Sections 4 and 5 of the paper.")
    _estimates(sheet, "lag")
    sheet.lines(
        "Claims still to be reported",
        2,
        [
            Calc(
                "share_reported",
                "Share reported",
                percent(2),
                "DIST_CDF(MAX(lag),lag_min_dist)",
                first="DIST_CDF(MAX(lag),lag_mle_dist)",
            ),
            Calc(
                "share_error",
                "Its standard error",
                percent(2),
                'FIT_STANDARD_ERROR(MAX(lag),lag_min_dist,lag_min_covariance,"cdf")',
                first='FIT_STANDARD_ERROR(MAX(lag),lag_mle_dist,lag_mle_covariance,"cdf")',
            ),
            Calc(
                "unreported_claims",
                "Expected unreported",
                decimals(2),
                "reported_claims*(1/{share_reported}-1)",
                strong=True,
            ),
            Calc(
                "unreported_error",
                "Its standard error",
                decimals(2),
                "reported_claims*{share_error}/{share_reported}^2",
                note="Of the expected number, from the parameters",
            ),
        ],
        header=["Likelihood", "Distance"],
    )
    plain = Calc("chi_square_plain", "As if not fitted", decimals(3), note="Equation 5.1")
    sheet.fields(
        "Test of the minimum distance fit, by equation 5.11",
        [
            _chi_square(f"FIT_DISTANCE_TEST({LAG_MIN})", "chi_square_projected", "chi_square", plain),
            Calc(
                "chi_square_critical",
                "Critical value",
                decimals(2),
                "CHISQ.INV.RT(test_level,chi_square_degrees)",
                note="A larger statistic rejects the family",
            ),
        ],
    )
    _pearson(sheet, "lag", "new_claims")
    _matrix(sheet, "lag_mle_covariance", "Covariance, maximum likelihood", f"FIT_GROUPED_COVARIANCE({LAG_MLE})")
    _matrix(sheet, "lag_min_covariance", "Covariance, minimum distance", f"FIT_DISTANCE_COVARIANCE({LAG_MIN})")
    order = Labels("papers_order", "Parameter", PLAIN, [1, 3, 2])
    sheet.table(
        "In the paper's order: the Burr's alpha, lambda (scale) and tau (gamma)",
        3,
        [
            order,
            Calc("burr_mle", "Likelihood", PARAMETER, "INDEX(lag_mle_parameters,{papers_order})"),
            Calc("burr_min_distance", "Distance", PARAMETER, "INDEX(lag_min_parameters,{papers_order})"),
            Calc(
                "burr_mle_covariance",
                "Covariance, maximum likelihood",
                COVARIANCE,
                "INDEX(lag_mle_covariance,{papers_order},{papers_order[j]})",
                width=3,
                headers=order.values,
            ),
        ],
    )


def _lag_table(book: Template) -> None:
    def fitted(name: str, fit: str, note: str) -> Calc:
        formula = f'IF(lag="","",DIST_CDF(lag,lag_{fit}_dist)/DIST_CDF(MAX(lag),lag_{fit}_dist))'
        return Calc(name, "Fitted share", SHARE, formula, note=note, spill=True)

    half_or_more = "MAX({table_4_empirical_cdf},0.5)"
    weight = f"1/({half_or_more}*(1-{half_or_more}))"
    subtitle = "The weight is 1 / (F (1 - F)), with F taken as at least a half. Where F is 1 the weight before is kept."
    book.sheet("Table 4", "Claim count development", subtitle).table(
        "By report lag",
        ROWS,
        [
            Calc("lag", "Lag", GENERAL, "{report_lags}"),
            Calc(
                "new_claims",
                "New claims",
                WHOLE,
                "{cumulative_claims}-{cumulative_claims[-1]}",
                first="{cumulative_claims}",
                total="sum",
                total_name="reported_claims",
            ),
            Calc(
                "lag_expected",
                "Expected",
                decimals(1),
                "reported_claims*({table_4_mle_cdf}-{table_4_mle_cdf[-1]})",
                first="reported_claims*{table_4_mle_cdf}",
                note="by likelihood",
                total="sum",
            ),
            Calc(
                "table_4_empirical_cdf", "Observed share, F", SHARE, "{cumulative_claims}/reported_claims", strong=True
            ),
            fitted("table_4_mle_cdf", "mle", "by likelihood"),
            fitted("table_4_min_distance_cdf", "min", "by distance"),
            Calc(
                "lag_weight",
                "Weight",
                decimals(2),
                f"IF({{table_4_empirical_cdf}}=1,{{lag_weight[-1]}},{weight})",
                first=weight,
            ),
        ],
        key="report_lags",
    )


def _study(book: Template) -> None:
    subtitle = "Section 6: how well a sample from a known Pareto would fix its parameters."
    sheet = book.sheet("Study", "The precision of a planned study", subtitle)
    sheet.fields(
        "The true distribution",
        [
            Input("study_pareto_alpha", "Shape, alpha", decimals(2), above(0), keep=True),
            Input("study_pareto_lambda", "Scale, lambda", WHOLE, above(0), keep=True),
            Input("study_sample_size", "Sample size", WHOLE, whole(1), keep=True),
            Calc("study_dist", "Distribution", TEXT, 'DIST("pareto",study_pareto_alpha,study_pareto_lambda)'),
        ],
    )
    likelihood = 'FIT_GROUPED_COVARIANCE("pareto",study_top,study_expected)'
    levs = "DIST_LEV(study_limits,study_dist)"
    distance = f'FIT_DISTANCE_COVARIANCE("pareto",study_limits,{levs},study_sample_size,study_weights)'
    _matrix(sheet, "study_mle_covariance", "Covariance, maximum likelihood", likelihood)
    _matrix(sheet, "study_min_covariance", "Covariance, minimum distance", distance)
    sheet.table(
        "Class limits",
        LIMITS,
        [
            Input("study_limits", "Limit", WHOLE, above(0), rising=True, keep=True),
            Input("study_weights", "Weight", decimals(2), at_least(0), value=[*[1] * 7, 2, 4, 8, 16, 16], keep=True),
        ],
        room=True,
        gaps=False,
    )
    chance = 'DIST_SF(study_from,study_dist)-IF(study_top="",0,DIST_SF(study_top,study_dist))'
    sheet.table(
        "What the classes expect",
        LIMITS + 1,
        [
            Calc("study_from", "From", WHOLE, "{study_top[-1]}", first="0"),
            Calc("study_top", "To", WHOLE, 'IF({i}<=COUNT(study_limits),INDEX(study_limits,{i}),"")'),
            Calc(
                "study_expected",
                "Losses",
                decimals(1),
                f'IF(study_from="","",study_sample_size*({chance}))',
                spill=True,
            ),
        ],
        beside=True,
    )


def _figures(book: Template) -> None:
    sheet = book.sheet("Figures", subtitle="Both fits against the data.")

    def series(observed: str, likelihood: str, distance: str) -> list[Series]:
        return [points(observed, "Observed"), line(likelihood, METHODS["mle"]), line(distance, METHODS["min"])]

    levs = series("table_1_empirical_lev", "table_2_mle_lev", "table_2_min_lev")
    sheet.chart("Example One: limited expected values", "size_limit", levs, "Limit", "LEV", log_x=True, y_format=WHOLE)
    shares = series("table_4_empirical_cdf", "table_4_mle_cdf", "table_4_min_distance_cdf")
    sheet.chart(
        "Example Two: claims reported", "lag", shares, "Lag", "Share of those seen", y_max=1, y_format=percent(0)
    )
