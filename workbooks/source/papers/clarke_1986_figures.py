"""Clarke (1986): the charts of the curves and lines, and the side illustrations."""

from workbooks.source.kit import (
    GENERAL,
    PLAIN,
    Calc,
    Input,
    Labels,
    Template,
    at_least,
    decimals,
    line,
    percent,
    points,
    whole,
)

YEARS, QUARTERS, PREMIUM_AGES = 20, 100, 15
RATIO = percent(1)
YEAR_ACROSS = "first_account_year+{j}-1"


def add_figures(book: Template) -> None:
    sheet = book.sheet("Figures", subtitle="Choose account years by their number: 1 is the oldest.")

    def chosen(name: str, label: str, format: str, source: str) -> Calc:
        return Calc(name, label, format, f"INDEX({source},{{curves_shown}})")

    sheet.lines(
        "Three curves",
        3,
        [
            Input("curves_shown", "Number of the year", PLAIN, whole(1, YEARS), value=[5, 6, 10], keep=True),
            chosen("curve_shown_year", "Account year", PLAIN, "account_year"),
            chosen("curve_level", "A", RATIO, "fitted_level"),
            chosen("curve_scale", "B", decimals(2), "fitted_scale"),
            chosen("curve_shown_shape", "C", decimals(2), "fitted_shape"),
            chosen("curve_mean_squared_error", "Mean squared error", decimals(1), "fitted_error"),
        ],
        header=["First", "Second", "Third"],
    )
    sheet.fields(
        "One line",
        [
            Input("line_shown", "Number of the year", PLAIN, whole(1, YEARS), value=13, keep=True),
            Calc("line_shown_year", "Account year", PLAIN, "INDEX(account_year,line_shown)"),
            Calc("line_shown_quarter", "Quarter", PLAIN, "INDEX(latest_quarter,line_shown)"),
        ],
    )
    for n, which in enumerate(("first", "second", "third"), 1):
        series = [points(f"shown_actual[:,${n}]", "Actual"), line(f"shown_fitted[:,${n}]", "Curve")]
        sheet.chart(f"The {which} curve", "shown_age", series, "Age in years", "Loss ratio")
    band = [
        line(name, label, "band_ratio")
        for name, label in (("band_line", "Line"), ("band_low", "Low"), ("band_high", "High"))
    ]
    series = [points("shown_ulr", "Older years"), *band]
    sheet.chart("The line and its interval", "shown_ratio", series, "Ratio at the quarter", "ULR", x_format="0%")
    _plotted(book)


def _plotted(book: Template) -> None:
    sheet = book.sheet("Plotted", "The points behind the figures", "They follow the years chosen on Figures.")
    actual = "INDEX(loss_ratios,{i},{curves_shown[j]})"
    curve = "{curve_level[j]}*WEIBULL.DIST({shown_age},{curve_shown_shape[j]},{curve_scale[j]},TRUE)"
    order = ["First", "Second", "Third"]
    sheet.table(
        "Curves",
        QUARTERS,
        [
            Calc("shown_age", "Age", decimals(2), 'IF({quarter}<=MAX(latest_quarter),{age},"")'),
            Calc("shown_actual", "Actual", RATIO, f'IF({actual}="","",{actual})', width=3, headers=order),
            Calc("shown_fitted", "Curve", RATIO, f'IF({{curve_level[j]}}="","",{curve})', width=3, headers=order),
        ],
        key="shown_age",
    )
    ratio = "INDEX(loss_ratios,line_shown_quarter,{i})"
    ends = "shown_ratio,INDEX(latest_ratio,line_shown)"
    across = f"MIN({ends})+(MAX({ends})-MIN({ends}))*({{i}}-1)/(ROWS(shown_ratio)-1)"
    spread = "SQRT(1+1/COUNT(shown_ratio)+({band_ratio}-AVERAGE(shown_ratio))^2/DEVSQ(shown_ratio))"
    sheet.table(
        "Line",
        YEARS,
        [
            Calc(
                "shown_ratio",
                "Ratio at the quarter",
                RATIO,
                f'IF(line_shown_quarter="","",IF({ratio}="","",{ratio}))',
                key="point_ulr",
            ),
            Calc("shown_ulr", "ULR", RATIO, "{point_ulr}", key="shown_ratio"),
            Calc(
                "band_ratio",
                "Ratio",
                RATIO,
                f'IF(ISNUMBER(INDEX(line_slope,line_shown)),{across},"")',
            ),
            Calc(
                "band_line", "Line", RATIO, "INDEX(line_constant,line_shown)+INDEX(line_slope,line_shown)*{band_ratio}"
            ),
            Calc(
                "band_interval",
                "Interval",
                RATIO,
                f"T.INV.2T(1-confidence_level,COUNT(shown_ratio)-2)*STEYX(shown_ulr,shown_ratio)*{spread}",
            ),
            Calc("band_low", "Low", RATIO, "{band_line}-{band_interval}"),
            Calc("band_high", "High", RATIO, "{band_line}+{band_interval}"),
        ],
        key="band_ratio",
        beside=True,
    )


def add_illustrations(book: Template) -> None:
    sheet = book.sheet("Illustrations", subtitle="Section 6 and Appendix 2. Nothing here enters the results.")
    sheet.fields(
        "A minimum reserve at Lloyd's",
        [
            Input("lloyds_paid_loss_ratio", "Paid loss ratio", RATIO, at_least(0), keep=True),
            Input("lloyds_audit_percentage", "Audit percentage", RATIO, at_least(0), keep=True),
            Input("lloyds_slope", "Slope of the market's line", decimals(2), keep=True),
            Input("lloyds_constant", "Constant of the market's line", RATIO, keep=True),
            Calc(
                "lloyds_old_ulr", "ULR by the audit percentage", RATIO, "lloyds_paid_loss_ratio+lloyds_audit_percentage"
            ),
            Calc("lloyds_new_ulr", "ULR by the line", RATIO, "lloyds_slope*lloyds_paid_loss_ratio+lloyds_constant"),
            Calc("lloyds_reserve", "Reserve by the line", RATIO, "lloyds_new_ulr-lloyds_paid_loss_ratio", strong=True),
        ],
    )
    book.define("lloyds_example", "lloyds_old_ulr", "lloyds_reserve")
    scales, shapes, ages = [1, 2, 4], [0.75, 1.5, 3], [n / 2 for n in range(21)]
    by_scale = "WEIBULL.DIST({sketch_age},{sketch_shape[$2]},{sketch_scale[j]},TRUE)"
    by_shape = "WEIBULL.DIST({sketch_age},{sketch_shape[j]},{sketch_scale[$2]},TRUE)"
    sheet.table(
        "The curve's share of A, as B or C moves from the middle values",
        len(ages),
        [
            Labels("sketch_age", "Age in years", decimals(1), ages),
            Calc("by_scale", "B", RATIO, by_scale, width=3, headers=Labels("sketch_scale", "", GENERAL, scales)),
            Calc("by_shape", "C", RATIO, by_shape, width=3, headers=Labels("sketch_shape", "", GENERAL, shapes)),
        ],
    )
    for letter, name, values in (("B", "by_scale", scales), ("C", "by_shape", shapes)):
        series = [line(f"{name}[:,${n}]", f"{letter} = {value}") for n, value in enumerate(values, 1)]
        sheet.chart(
            f"The effect of {letter}",
            "sketch_age",
            series,
            "Age in years",
            "Share of A",
            x_max=max(ages),
            y_max=1,
        )
