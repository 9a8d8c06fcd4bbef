"""Clarke (1986): Craighead curves along the older account years, and lines of best fit across them."""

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
    one_of,
    percent,
    whole,
)
from workbooks.source.papers.clarke_1986_figures import (
    QUARTERS,
    RATIO,
    YEAR_ACROSS,
    YEARS,
    add_figures,
    add_illustrations,
)
from workbooks.source.papers.clarke_1986_premiums import add_premiums

NAME = "1986-clarke-london-market-reserving"
# Name, label and format of RESERVE_BEST_FIT's columns.
LINE = [
    ("ulr", "ULR on the line", percent(2)),
    ("interval", "Interval, + or -", percent(2)),
    ("maximum_deviation", "Maximum deviation", percent(2)),
    ("slope", "Slope", decimals(3)),
    ("constant", "Constant", percent(2)),
    ("t_value", "t value", decimals(2)),
    ("degrees_of_freedom", "Degrees of freedom", PLAIN),
]


def build() -> Template:
    book = Template(
        NAME,
        title="London market reserving",
        job="Ultimate loss ratios with ranges, from Craighead curves and the line of best fit",
        topic="Reserving",
        method=[
            "A curve A (1 - exp(-(t / B)^C)) is fitted to each older account year's loss ratios, with each squared "
            "error weighted by its age t. The year's ultimate loss ratio (ULR) is A, or its latest ratio if higher.",
            "For a younger year, those ULRs are regressed on the older years' ratios at the same quarter. The line "
            "gives the year's ULR, and the scatter about it gives a range.",
        ],
        use=[
            "Put your premiums on Premiums. Divide your cumulative claims by the ultimate premiums found there, and "
            "put the ratios on Loss ratios. A missing quarter stays blank.",
            "On Inputs, give each account year a row, and clear the paper's two replaced ULRs. Where a curve is "
            "refused or fits badly, hold its B. Look at each curve and line on Figures before you accept Results.",
        ],
        caveats=[
            "The interval takes the curves' ULRs as known, so the true uncertainty is greater.",
            "The 1984 slope fails the t test. The text would then use the mean, but Table 1.24 keeps the line, and so "
            "do these inputs. The interval printed for 1978 is a copy of 1979's, and is left out here.",
        ],
    )
    _inputs(book)
    add_premiums(book)
    _curves(book)
    _lines(book)
    _results(book)
    add_figures(book)
    add_illustrations(book)
    return book


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="Settings and selections. The data is on Premiums and Loss ratios.")
    sheet.fields(
        "Settings",
        [
            Input("first_account_year", "First account year", PLAIN, whole(1), value=1971),
            Input(
                "premium_years_used",
                "Account years in the premium factors",
                PLAIN,
                whole(1),
                note="The latest so many",
                keep=True,
            ),
            Input(
                "curve_shape", "Curve shape, C", decimals(2), above(0), note="Blank fits it", keep=True, optional=True
            ),
            Input("first_quarter_fitted", "First quarter in a curve's fit", PLAIN, whole(1), keep=True),
            Input("confidence_level", "Confidence of the interval", percent(0), above(0, 0.999), keep=True),
            Input("test_level", "Confidence of the t test", percent(0), above(0, 0.999), value=0.95, keep=True),
            Input(
                "allowed_replacement",
                "Largest change to a curve's ULR",
                percent(0),
                above(0),
                value=0.05,
                note="Of premium",
                keep=True,
            ),
        ],
    )
    sheet.table(
        "Account years",
        YEARS,
        [
            Calc("account_year", "Account year", PLAIN, "first_account_year+{i}-1", key="final_method"),
            Input("final_method", "Final ULR from", TEXT, one_of("curve", "line", "mean")),
            Input("use_in_regression", "Curve", PLAIN, whole(0, 1), note="1, 0 or blank", optional=True),
            Input("curve_scale_held", "Hold B at", decimals(2), above(0), note="years", value=[], optional=True),
            Input("curve_ulr_override", "Replace the curve's ULR by", RATIO, optional=True),
        ],
        room=True,
        gaps=False,
    )
    sheet.note(
        "Curve: 1 fits a curve and makes the year a point on the lines. 0 fits a curve but keeps the year off the "
        "lines. Blank fits none. The mean is that of the line's points, for a year whose slope fails the t test."
    )

    book.sheet("Loss ratios", subtitle="Table 1.2. Cumulative claims over ultimate premiums.").table(
        "Loss ratios by quarter of development",
        QUARTERS,
        [
            Labels("quarter", "Quarter", PLAIN, range(1, QUARTERS + 1)),
            Calc("age", "Age, t", decimals(2), "{quarter}/4", note="years"),
            Calc("fit_weight", "Weight", decimals(2), "IF({quarter}>=first_quarter_fitted,{age},0)"),
            Input(
                "loss_ratios",
                "Account year",
                RATIO,
                at_least(-1, 30),
                width=YEARS,
                headers=Calc("ratio_year", "", PLAIN, YEAR_ACROSS),
            ),
        ],
        room=True,
    )
    for name, where in (("loss_ratios", "Loss ratios"), ("cumulative_premiums", "Premiums")):
        filled = f'(MMULT(TRANSPOSE(ROW({name})^0),--({name}<>""))>0)'
        book.check(
            f"{where}: there is a column for each account year on Inputs",
            f'SUMPRODUCT(--({filled}<>TRANSPOSE(final_method<>"")))=0',
            f"{where}: the columns with data must match the account years on Inputs",
        )


def _curves(book: Template) -> None:
    ratios = "{loss_ratios[:,i]}"
    # Calc hands a function an empty cell as 0.
    held = ",".join(f'IF({cell}="","",{cell})' for cell in ("curve_shape", "{curve_scale_held}"))
    fit = f'DEV_CURVE_FIT(age,{ratios},"weibull",fit_weight,{held})'
    share = "WEIBULL.DIST(age,{fitted_shape},{fitted_scale},TRUE)"

    def fitted(name: str, label: str, format: str, formula: str, note: str = "") -> Calc:
        return Calc(name, label, format, formula, note=note, key="fitted_points")

    sheet = book.sheet("Curves", "Craighead curves", "Figures 1.3 to 1.13, and the table in Section 4.")
    sheet.table(
        "A curve for each older account year",
        YEARS,
        [
            Calc("curve_year", "Account year", PLAIN, "{account_year}"),
            Calc("latest_quarter", "Latest quarter", PLAIN, f"MAX(ISNUMBER({ratios})*quarter)"),
            Calc("latest_ratio", "Latest ratio", RATIO, f"INDEX({ratios},{{latest_quarter}})"),
            Calc(
                "fitted_points",
                "Quarters fitted",
                PLAIN,
                f"SUMPRODUCT(ISNUMBER({ratios})*(fit_weight>0))",
                key="use_in_regression",
            ),
            fitted(
                "fitted_level",
                "A",
                RATIO,
                f"SUMPRODUCT(fit_weight*{share},{ratios})/SUMPRODUCT(fit_weight*{share}^2*ISNUMBER({ratios}))",
            ),
            fitted("fitted_scale", "B", decimals(2), f"INDEX({fit},1,4)", "years"),
            fitted("fitted_shape", "C", decimals(2), f'IF(curve_shape="",INDEX({fit},1,3),curve_shape)'),
            fitted(
                "fitted_error",
                "Mean squared error",
                decimals(1),
                f"SUM(IF(ISNUMBER({ratios}),fit_weight*(100*({ratios}-{{fitted_level}}*{share}))^2,0))/{{fitted_points}}",
                "points squared",
            ),
            fitted(
                "curve_ulr",
                "Curve ULR",
                RATIO,
                'IF({curve_ulr_override}="",MAX({fitted_level},{latest_ratio}),{curve_ulr_override})',
            ),
            fitted("point_ulr", "ULR as a point on the lines", RATIO, 'IF({use_in_regression}=1,{curve_ulr},"")'),
        ],
        key="account_year",
    )
    book.check(
        "Inputs: a held B or a replaced ULR has a curve",
        'SUMPRODUCT((use_in_regression="")*((curve_scale_held<>"")+(curve_ulr_override<>"")))=0',
        "Inputs: a year with a held B or a replaced ULR needs 1 or 0 under Curve",
    )
    book.check(
        "Curves: each curve has a fit",
        "COUNT(fitted_level)=COUNT(use_in_regression)",
        "Curves: a year's ratios do not level off, so it has no curve. On Inputs, hold its B or C, or fit it no curve",
    )
    fitted_ulr = "IF(fitted_level>latest_ratio,fitted_level,latest_ratio)"
    book.check(
        "Inputs: a replaced ULR is near its curve's",
        f"MAX(IF(ISNUMBER(curve_ulr_override),ABS(curve_ulr_override-{fitted_ulr}),0))<=allowed_replacement",
        "Inputs: a replaced ULR is far from its curve's. Clear it if it is left from other data, or allow more",
    )


def _lines(book: Template) -> None:
    sheet = book.sheet("Lines", "Lines of best fit", "A year has a line where its quarter has three points or more.")
    columns = {name: (label, format) for name, label, format in LINE}
    order = [*list(columns)[3:], "ulr", "maximum_deviation", "interval"]

    def reversed_column(name: str, label: str, format: str, source: str) -> Calc:
        cell = f"INDEX({source},COUNT(account_year)+1-{{i}})"
        return Calc(name, label, format, f'IF(ISNUMBER({cell}),{cell},"")')

    sheet.table(
        "Table 1.23. The newest year first",
        YEARS,
        [
            reversed_column("table_1_23_year", "Account year", PLAIN, "account_year"),
            reversed_column("table_1_23_ratio", "Latest ratio", percent(2), "latest_ratio"),
            *(reversed_column(f"table_1_23_{name}", *columns[name], f"line_{name}") for name in order),
        ],
        key="account_year",
    )
    sheet.table(
        "The regressions, in the order of the data",
        YEARS,
        [
            Calc("line_year", "Account year", PLAIN, "{account_year}"),
            Calc("line_quarter", "Quarter", PLAIN, "{latest_quarter}"),
            Spill(
                'RESERVE_BEST_FIT(TRANSPOSE(IF(loss_ratios="","",loss_ratios)),point_ulr,confidence_level)',
                [Calc(f"line_{name}", label, format) for name, label, format in LINE],
            ),
        ],
        key="account_year",
    )


def _results(book: Template) -> None:
    def by_method(curve: str, from_line: str, mean: str) -> str:
        return f'IF({{final_method}}="curve",{curve},IF({{final_method}}="line",{from_line},{mean}))'

    on_line = 'IF(ISNUMBER({{line_ulr}}),{{line_{}}},"")'.format
    peers = 'IF(ISNUMBER(TRANSPOSE(INDEX(loss_ratios,{latest_quarter},0)))*ISNUMBER(point_ulr),point_ulr,"")'
    furthest = f"MAX(MAX({peers})-{{table_1_24_ulr}},{{table_1_24_ulr}}-MIN({peers}))"
    passes = "ABS({line_t_value})>=T.INV.2T(1-test_level,{line_degrees_of_freedom})"
    sheet = book.sheet("Results", "Recommended ultimate loss ratios", "Table 1.24, with the amounts that follow.")
    sheet.table(
        "By account year",
        YEARS,
        [
            Calc("result_year", "Account year", PLAIN, "{account_year}"),
            Calc("result_ratio", "Ratio to date", RATIO, "{latest_ratio}"),
            Calc(
                "table_1_24_ulr",
                "ULR",
                RATIO,
                by_method("{curve_ulr}", on_line("ulr"), f"AVERAGE({peers})"),
                strong=True,
            ),
            Calc("final_interval", "Interval, + or -", RATIO, by_method('""', on_line("interval"), furthest)),
            Calc(
                "ultimate_premium",
                "Ultimate premium",
                WHOLE,
                "TRI_LATEST(TRANSPOSE(completed_premiums))",
                spill=True,
                total="sum",
            ),
            Calc(
                "reserve",
                "Claims to come",
                WHOLE,
                "{ultimate_premium}*({table_1_24_ulr}-{result_ratio})",
                total="sum",
                key="table_1_24_ulr",
                strong=True,
            ),
            Calc(
                "reserve_interval",
                "Interval, + or -",
                WHOLE,
                "{ultimate_premium}*{final_interval}",
                key="final_interval",
            ),
            Calc(
                "result_method",
                "ULR from",
                TEXT,
                by_method('IF({curve_ulr_override}="","curve","replaced")', '"line"', '"mean"'),
            ),
            Calc(
                "slope_test",
                "Slope's t test",
                TEXT,
                f'IF(ISNUMBER({{line_t_value}}),IF({passes},"passes","fails"),IF(ISNUMBER({{line_slope}}),"exact",""))',
            ),
        ],
        key="account_year",
    )
    sheet.note(
        "Claims to come are the IBNR if the ratios are incurred, and the whole reserve if they are paid. The interval "
        "about a mean is the maximum deviation. The years' intervals share their points, and do not add."
    )
    book.define("table_1_24_interval", "final_interval[$9:$14]")
    book.check(
        "Results: every account year has a ULR",
        "COUNT(table_1_24_ulr)=COUNT(account_year)",
        "Results: a year has no ULR. On Inputs, give it a curve, or a method that has the points it needs",
    )
