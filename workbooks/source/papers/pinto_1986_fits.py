"""Pinto and Gogol (1986): the fit of each line, and its table of factors."""

from workbooks.source.kit import (
    GENERAL,
    WHOLE,
    Calc,
    Divider,
    Sheet,
    Spill,
    Template,
    decimals,
)

RETENTIONS, OBSERVED, INTERVALS = 12, 12, 40
LINES = {"olt": "OL&T", "mc": "M&C", "products": "Products"}
PARAMETERS = ["First a", "First b", "c for a", "d for a", "c for b", "d for b"]
FACTOR, RATIO, FINE = decimals(3), decimals(4), decimals(5)


def if_given(name: str, formula: str) -> str:
    """A line other than the first may have no factors."""
    return formula if name == "olt" else f'IF(COUNT({name}_actual_factors)=0,"",{formula})'


def age_at(interval: str) -> str:
    """The age at the start of an interval."""
    return f"first_age+interval_months*({interval}-1)"


def months_of(interval: str, open_ended: str = "") -> str:
    end = f"first_age+interval_months*{interval}"
    return f'{age_at(interval)}&"-"&' + (f'IF({interval}={open_ended},"ult.",{end})' if open_ended else f"({end})")


def observed_intervals(name: str) -> Calc:
    return Calc(f"{name}_interval", "Months", GENERAL, months_of("{j}"))


def retention_labels(name: str) -> Calc:
    return Calc(f"{name}_retention", "Retention", WHOLE, "{retentions}", key="retentions")


def add_fits(book: Template) -> None:
    sheet = book.sheet("Fits", "The fitted parameters", "Section II. Selected parameters replace fitted ones.")
    formats, fitted = [FINE] * 6 + [WHOLE], 'IF(fitted_log_retention="","",{})'.format

    lines = ",".join(f"{{{name}_parameters}}" for name in LINES)

    def fits(suffix: str, retentions: str, factors: str) -> list[Spill]:
        return [
            Spill(
                if_given(
                    name, f"DEV_EXCESS_FIT({fitted(retentions)},{name}_{factors},{{parameter_overrides[${n},:]}})"
                ),
                [Calc(f"{name}_{suffix}", title, formats)],
            )
            for n, (name, title) in enumerate(LINES.items(), 1)
        ]

    sheet.lines(
        "Parameters",
        7,
        [
            *fits("parameters", "{retentions[$1]}*EXP(fitted_log_retention)", "rounded_factors"),
            Divider("With no rounding of logarithms"),
            *fits("unrounded", "retentions", "actual_factors"),
            Divider("For Layer"),
            Calc("layer_parameters", "The chosen line", formats, f"CHOOSE(layer_line,{lines})"),
        ],
        header=[*PARAMETERS, "Base"],
    )
    book.define("first_interval_parameters", "olt_parameters[$1]", "products_parameters[$2]")
    book.define("tail_parameters", "olt_parameters[$3]", "products_parameters[$6]")
    for name, title in LINES.items():
        logs, a, fitted_a = f"{{{name}_logs[:,j]}}", f"{name}_a", f"{name}_fitted_a"
        sheet.lines(
            f"{title}: the values of a and b",
            OBSERVED,
            [
                Calc(f"{name}_b", "Actual b, cumulative", RATIO, f"SLOPE({logs},fitted_log_retention)"),
                Calc(
                    a,
                    "Actual a, cumulative",
                    RATIO,
                    f'IF(COUNT({logs})=0,"",EXP(INTERCEPT({logs},fitted_log_retention)))',
                ),
                Calc(f"{a}_step", "Actual a", RATIO, f"{{{a}}}/{{{a}[-1]}}", first=f"{{{a}}}"),
                Calc(fitted_a, "Fitted a", RATIO, f"{{{name}_fitted_factors[j,$1]}}"),
                Calc(f"{fitted_a}_product", "Fitted a, cumulative", RATIO, f"PRODUCT({{{fitted_a}[:0]}})"),
            ],
            header=observed_intervals(a),
            key=a,
        )
    book.define("mc_a_values", "mc_a", "mc_fitted_a_product")


def add_fitted_factors(book: Template, name: str) -> None:
    title, parameter = LINES[name], f"{{{{{name}_parameters[${{}}]}}}}".format
    sheet = book.sheet(title.replace("&", ""), f"{title} fitted factors", "Losses above each retention.")
    factors = f"{name}_fitted_factors"
    power, growth = f"{name}_power", f"{parameter(5)}*{{i}}^{parameter(6)}"
    sheet.table(
        "Age-to-age factors",
        INTERVALS,
        [
            Calc(f"{name}_span", "Months", GENERAL, if_given(name, f'IF({{interval}}="","",{months_of("{i}")})')),
            Calc(power, "Cumulative b", FINE, f"{{{power}[-1]}}*(1+{growth})", first=parameter(2)),
            Calc(f"{name}_fitted_b", "b", FINE, f"{{{power}}}-{{{power}[-1]}}", first=f"{{{power}}}"),
            Calc(
                factors,
                "Retention",
                FINE,
                if_given(name, f"DEV_EXCESS_FACTOR({factors}_retention,{name}_parameters,interval)"),
                spill=True,
                width=RETENTIONS,
                headers=retention_labels(factors),
            ),
        ],
        key=f"{name}_span",
    )


def add_cumulative_factors(book: Template, sheet: Sheet, name: str) -> None:
    title, factors = LINES[name], f"{name}_fitted_factors"
    actual, observed = f"{{{name}_actual_factors[j,:]}}", f"COUNT({name}_a)"
    sheet.lines(
        title,
        RETENTIONS,
        [
            Calc(
                f"{name}_actual_product",
                "Actual, over the observed ages",
                FACTOR,
                if_given(name, f'IF(COUNT({actual})={observed},PRODUCT({actual}),"")'),
            ),
            Calc(
                f"{name}_fitted_product",
                "Fitted, over the observed ages",
                FACTOR,
                if_given(name, f"PRODUCT(IF(interval<={observed},{{{factors}[:,j]}},1))"),
            ),
            Calc(
                f"{name}_to_ultimate",
                "Fitted, to ultimate",
                FACTOR,
                if_given(name, f"PRODUCT({{{factors}[:,j]}})"),
                strong=True,
            ),
        ],
        header=retention_labels(f"{name}_product"),
        key="retentions",
    )
    book.define(f"{name}_cumulative_comparison", f"{name}_actual_product", f"{name}_fitted_product")
    fitted = f"ISNUMBER({name}_actual_product)*({name}_product_retention<=highest_retention_fitted)"
    book.check(
        f"{title}: the factors have a fit",
        f"OR(COUNT({name}_actual_factors)=0,COUNT({name}_parameters)>0)",
        f"{title}: there is no fit. It needs two retentions and three intervals, with a and b growing in each. Read "
        "them on Fits, and smooth the factors or select c and d on Inputs",
    )
    book.check(
        f"{title}: the fit follows the observed factors",
        f"MAX(IF({fitted},ABS({name}_fitted_product/{name}_actual_product-1),0))<=allowed_miss",
        f"{title}: the fit is far from the observed factors. On Inputs, clear or change its selected parameters",
    )


def add_logarithms(book: Template) -> None:
    def rounded(value: str) -> str:
        return f'IF(log_decimals="",LN({value}),ROUND(LN({value}),log_decimals))'

    sheet = book.sheet("Logarithms", "The data as it is fitted", "Rounded as the paper rounds it, if Inputs says so.")
    fitted = f'IF({{retentions}}<=highest_retention_fitted,{rounded("{retentions}/{retentions[$1]}")},"")'
    for name, title in LINES.items():
        logs, so_far = f"{name}_logs", f"{{{name}_actual_factors[0,:0]}}"
        label = (
            Calc("fitted_log_retention", "ln x", RATIO, fitted, key="retentions")
            if name == "olt"
            else Calc(f"{name}_log_retention", "ln x", RATIO, "{fitted_log_retention}")
        )
        formula = f'IF(COUNT({so_far})={{j}},{rounded(f"PRODUCT({so_far})")},"")'
        sheet.table(
            f"{title}: logarithms of the cumulative factors",
            RETENTIONS,
            [label, Calc(logs, "Months", RATIO, formula, width=OBSERVED, headers=observed_intervals(logs))],
            key="fitted_log_retention",
        )
        factors = f"{name}_rounded_factors"
        sheet.table(
            f"{title}: the age-to-age factors that they imply",
            RETENTIONS,
            [
                retention_labels(factors),
                Calc(
                    factors,
                    "Months",
                    RATIO,
                    f"EXP({{{logs}}}-{{{logs}[0,-1]}})",
                    first_across=f"EXP({{{logs}}})",
                    key=logs,
                    width=OBSERVED,
                    headers=observed_intervals(factors),
                ),
            ],
        )
