"""Klugman and Parsa (1993): minimum distance and grouped likelihood fits of claim sizes and report lags."""

from workbooks.source.kit import (
    PLAIN,
    TEXT,
    WHOLE,
    Calc,
    Input,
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
from workbooks.source.papers import klugman_1993_lags as lags
from workbooks.source.papers import klugman_1993_sizes as sizes
from workbooks.source.papers.klugman_1993_fits import METHODS, full_fits, matrix
from xlcasact.fitting.curves import PARAMETERS

NAME = "1993-klugman-minimum-distance"
LIMITS = 20
FAMILY = one_of(*(family for family in PARAMETERS if family != "pareto1"))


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
            "on Inputs. The examples are independent: clear the one that you do not need.",
            "The last size class is open, and its limit stands in for infinity. That limit moves the minimum distance "
            "fit; give it a weight of 0 to leave it out. Enter each class's average loss where you know it, "
            "since the midpoint of a wide class overstates it.",
            "If a family has no fit its cells are errors, and =CASACT_ERRORS() says why. Choose another. If the "
            "test of the lags is an error, give the late lags with no new claims a weight of 0.",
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
    sizes.data(book)
    lags.data(book)
    sizes.fits(book)
    sizes.levs(book)
    sizes.limits(book)
    sizes.matrices(book)
    lags.fits(book)
    lags.development(book)
    lags.matrices(book)
    _figures(book)
    _study(book)
    sheet = book.sheet("Full fits", "Each fit in full", "The rows that FIT_GROUPED and FIT_DISTANCE return.")
    full_fits(sheet, "size")
    full_fits(sheet, "lag")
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
            Input(
                "least_expected",
                "Pool classes to expect",
                decimals(1),
                above(0),
                note="In Pearson's test",
                value=5,
                keep=True,
            ),
            Input("basic_limit", "Basic limit", WHOLE, above(0), note="For the limit factors", value=25_000, keep=True),
        ],
    )
    sheet.fields(
        "Rows of data",
        [
            Calc(
                f"{example}_rows",
                label,
                PLAIN,
                f'IF(COUNT({rows})=0,"",COUNT({rows}))',
                note="With none, its results are blank",
            )
            for example, label, rows in (("size", "On Losses", "class_upper_limits"), ("lag", "On Lags", "report_lags"))
        ],
    )
    limits = Input("table_3_limits", "Limit", WHOLE, above(0), keep=True)
    sheet.table("Limits for Table 3", sizes.LIMITS, [limits], room=True)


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
    matrix(sheet, "study_mle_covariance", "Covariance, maximum likelihood", likelihood)
    matrix(sheet, "study_min_covariance", "Covariance, minimum distance", distance)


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
