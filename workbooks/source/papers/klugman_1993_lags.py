"""Klugman and Parsa's Example Two: the fits of report lags, and the claims still to be reported."""

from workbooks.source.kit import (
    GENERAL,
    PLAIN,
    WHOLE,
    Calc,
    Input,
    Labels,
    Template,
    above,
    at_least,
    decimals,
    percent,
)
from workbooks.source.papers.klugman_1993_fits import (
    COVARIANCE,
    PARAMETER,
    chi_square,
    covariances,
    estimates,
    fit_call,
    pearson,
    spilled,
)

LAGS = 60
SHARE = decimals(4)


def data(book: Template) -> None:
    subtitle = "Example Two. Every claim must have had until the last lag to be reported, as in one accident year."
    book.sheet("Lags", "Claims by report lag", subtitle).table(
        "Reported claims",
        LAGS,
        [
            Input("report_lags", "Lag", GENERAL, above(0), note="months", rising=True, optional=True),
            Input("cumulative_claims", "Claims", WHOLE, at_least(0), note="cumulative", optional=True),
            Input("own_weight", "Weight", decimals(2), at_least(0), note="if your own", value=None, optional=True),
        ],
        room=True,
        gaps=False,
    )
    book.check(
        "Lags: each lag has its claims",
        'SUMPRODUCT(((report_lags="")<>(cumulative_claims=""))+(report_lags="")*(own_weight<>""))=0',
        "Lags: a row is half filled",
    )
    book.check(
        "Lags: the claims are cumulative", "MIN(new_claims)>=0", "Lags: the claims must be cumulative, and never fall"
    )


def fits(book: Template) -> None:
    sheet = book.sheet("Lag fits", "Example Two: the fits of report lags", "Sections 4 and 5 of the paper.")
    estimates(sheet, "lag")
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
                note="From the parameters alone",
            ),
        ],
        header=["Likelihood", "Distance"],
        key="lag_rows",
    )
    classes = 'COUNTIF(lag_weight,">0")+(INDEX(lag_weight,lag_rows)=0)'
    plain = Calc("chi_square_plain", "As if not fitted", decimals(3), note="Equation 5.1")
    sheet.fields(
        "Test of the minimum distance fit, by equation 5.11",
        [
            chi_square("lag", classes, fit_call("lag_min", "_TEST"), "chi_square_projected", "chi_square", plain),
            Calc(
                "chi_square_critical",
                "Critical value",
                decimals(2),
                'IF(ISNUMBER(chi_square_degrees),CHISQ.INV.RT(test_level,chi_square_degrees),"")',
                note="A larger statistic rejects the family",
            ),
        ],
    )
    pearson(sheet, "lag", "new_claims")


def matrices(book: Template) -> None:
    sheet = book.sheet("Lag errors", "Example Two: the parameters' covariances", "In the order of the fit's text.")
    covariances(sheet, "lag")
    order = Labels("papers_order", "Parameter", PLAIN, [1, 3, 2])
    sheet.table(
        "In the paper's order: for a Burr, alpha, lambda (scale) and tau (gamma)",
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


def development(book: Template) -> None:
    def fitted(name: str, fit: str, note: str) -> Calc:
        formula = f'IF(lag="","",DIST_CDF(lag,lag_{fit}_dist)/DIST_CDF(MAX(lag),lag_{fit}_dist))'
        return spilled("lag", name, "Fitted share", SHARE, formula, note)

    half_or_more = "MAX({table_4_empirical_cdf},0.5)"
    weight = f"1/({half_or_more}*(1-{half_or_more}))"
    subtitle = "The weight is 1 / (F (1 - F)), with F taken as at least a half. Where F is 1 the weight before is kept."
    book.sheet("Table 4", "Claim count development", subtitle).table(
        "By report lag",
        LAGS,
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
                "papers_weight",
                "Weight",
                decimals(2),
                f"IF({{table_4_empirical_cdf}}=1,{{papers_weight[-1]}},{weight})",
                first=weight,
                note="the paper's",
            ),
            Calc("lag_weight", "Weight", decimals(2), 'IF({own_weight}="",{papers_weight},{own_weight})', note="used"),
        ],
        key="report_lags",
    )
