"""Klinker (1997): log-linear reserves under each way of turning fitted logarithms into money."""

from workbooks.source.kit import (
    ANY_TEXT,
    GENERAL,
    PLAIN,
    WHOLE,
    Calc,
    Input,
    Sheet,
    Template,
    above,
    decimals,
    line,
    one_of,
    percent,
    points,
)
from workbooks.source.papers.triangle_shape import check_diagonal, latest_age

NAME = "1997-klinker-parameter-variance"
SIZE = 15
LOGARITHM = decimals(3)
METHODS = ("frequentist", "finney", "unadjusted", "bayesian")

INVENTED_TRIANGLE = [
    [820, 2710, 3650, 4620, 4910, 5240, 5305, 5390],
    [1130, 2480, 4190, 4750, 5380, 5530, 5720],
    [690, 2950, 3980, 5210, 5540, 5960],
    [1480, 3120, 5260, 5890, 6610],
    [960, 3740, 4910, 6020],
    [1710, 3560, 5830],
    [1050, 4120],
    [1390],
]


def build() -> Template:
    book = Template(
        NAME,
        title="Parameter variance in log-linear reserves",
        job="See how far a log-linear reserve moves with the way that fitted logarithms are turned into money",
        topic="Reserving",
        citation="Frederick L. Klinker, The Parameter Variance Adjustment in Lognormal Linear Models for Loss "
        "Reserves: Bayesian versus Frequentist Analysis, Casualty Actuarial Society, 1997.",
        method=[
            "The logarithm of each increment is fitted by least squares as a level for its origin plus a level for its "
            "age. For a future cell, mu is the fitted logarithm and v is its variance. The residual variance is s2.",
            "The unadjusted estimate of the cell is exp(mu + s2/2). The frequentist one takes v/2 from the exponent, "
            "to be unbiased. The Bayesian one adds v/2, to average over what the parameters might be. Finney's "
            "estimate is the frequentist one with an allowance for s2 being estimated too.",
            "Klinker prefers the Bayesian estimate, and next to it the unadjusted one.",
        ],
        use=[
            "Paste a cumulative triangle on Inputs, oldest origin first. Every increment must be above 0, so paid "
            "losses suit it better than reported ones. Compare the estimates on Reserves, and follow one of them on "
            "Cells.",
        ],
        caveats=[
            "The paper has no data and no worked number, so this workbook reproduces nothing. The triangle is "
            "invented.",
            "The estimates part most where data is thinnest: at the last ages and in the newest origin. The Bayesian "
            "one takes s2 as known. Finney's can be negative where v is far above s2.",
        ],
    )
    _inputs(book)
    _reserves(book)
    _workings(book)
    return book


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="Cumulative losses, oldest origin first. The sample is invented.")
    sheet.fields(
        "Settings",
        [
            Input("tail", "Tail factor", decimals(4), above(0), value=1, keep=True),
            Input("shown_method", "Estimate shown on Cells", GENERAL, one_of(*METHODS), value="bayesian", keep=True),
        ],
    )
    sheet.table(
        "Losses",
        SIZE,
        [
            Input("origin", "Origin", GENERAL, ANY_TEXT, value=range(2018, 2026)),
            Input(
                "triangle", "Development period", WHOLE, width=SIZE, headers=range(1, SIZE + 1), value=INVENTED_TRIANGLE
            ),
        ],
        room=True,
        gaps=False,
    )
    check_diagonal(book, "Inputs")
    book.check(
        "Inputs: every increment is above 0",
        'COUNTIF(increment,"<=0")=0',
        "Inputs: an increment is 0 or less, so it has no logarithm. Find it on Fit",
    )


def _reserves(book: Template) -> None:
    def reserve(method: str) -> Calc:
        formula = f'INDEX(RESERVE_LOGLINEAR(triangle,"{method}",,tail),0,2)'
        return Calc(f"{method}_reserve", method.capitalize(), WHOLE, formula, note="reserve", spill=True, total="sum")

    sheet = book.sheet("Reserves", "The reserve under each estimate", "One regression gives all four.")
    sheet.table(
        "By origin",
        SIZE,
        [
            Calc("reserve_origin", "Origin", GENERAL, "{origin}"),
            Calc("position", "Number", PLAIN, "{i}"),
            latest_age("triangle", "triangle_headers", "Latest period", ""),
            Calc("latest", "Latest", WHOLE, "TRI_LATEST(triangle)", spill=True, total="sum"),
            *map(reserve, METHODS),
            Calc(
                "spread",
                "Bayesian over frequentist",
                percent(1),
                'IF({frequentist_reserve}>0,{bayesian_reserve}/{frequentist_reserve}-1,"")',
                total='IF(frequentist_reserve_total>0,bayesian_reserve_total/frequentist_reserve_total-1,"")',
            ),
        ],
        key="origin",
    )
    # Finney's line would hide under the frequentist one.
    series = [(points if method == "finney" else line)(f"{method}_reserve", method.capitalize()) for method in METHODS]
    sheet.chart("Reserves by origin", "position", series, "Origin, from 1 for the oldest", "Reserve")


def _square(sheet: Sheet, title: str, name: str, format: str, formula: str, key: str = "") -> None:
    """A table in the triangle's shape: one array formula, or with `key` a formula in each cell."""
    cells = Calc(
        name, "Development period", format, formula, width=SIZE, headers=range(1, SIZE + 1), spill=not key, key=key
    )
    sheet.table(title, SIZE, [Calc(f"{name}_origin", "Origin", GENERAL, "{origin}"), cells], key="origin")


def _workings(book: Template) -> None:
    sheet = book.sheet("Fit", "The regression", "A level for each origin and for each age, fitted to the logarithms.")
    freedom = "COUNT(increment)-COUNT(latest)-MAX(latest_age)+1"
    sheet.fields(
        "Residual variance",
        [
            Calc("degrees_of_freedom", "Degrees of freedom", PLAIN, freedom),
            Calc("process_variance", "s2", decimals(4), "SUMSQ(residual)/degrees_of_freedom"),
        ],
    )
    _square(sheet, "Increments", "increment", WHOLE, "TRI_INCREMENTAL(triangle)")
    _square(sheet, "Fitted logarithms, mu", "log_mean", LOGARITHM, "RESERVE_LOGLINEAR_SQUARE(triangle)")
    _square(sheet, "Residuals", "residual", LOGARITHM, "ROUND(LN({increment})-{log_mean},10)", key="increment")

    sheet = book.sheet("Cells", "From logarithms to money", "The future increments are before the tail.")
    _square(
        sheet,
        "Parameter variances, v",
        "parameter_variance",
        decimals(4),
        'RESERVE_LOGLINEAR_SQUARE(triangle,"parameter_variance")',
    )
    mean = "RESERVE_LOGLINEAR_MEAN(log_mean,parameter_variance,process_variance,shown_method,degrees_of_freedom)"
    _square(
        sheet,
        "Future increments, by the estimate chosen on Inputs",
        "future_increment",
        WHOLE,
        f'IF(triangle_headers>latest_age,{mean},"")',
    )
