"""Harwayne (1961): expense ratios in bands of company size, and their curve."""

import math
from collections.abc import Iterable

from workbooks.source.kit import (
    ANY_TEXT,
    GENERAL,
    PLAIN,
    TEXT,
    Calc,
    Entry,
    Input,
    Labels,
    Spill,
    Template,
    above,
    decimals,
    line,
    percent,
    points,
    whole,
)

NAME = "1961-harwayne-expenses-by-size"
COMPANIES, BANDS, PAPER_BANDS = 300, 14, 10
MEAN, EXTREME, RELATIVE = percent(2), percent(1), "+0%;-0%;0%"
# Reinsurance can make a net expense negative.
RATIO = above(-1, 1)
SECTIONS = {
    "A": "General",
    "B": "Other acquisition",
    "C": "General and other acquisition",
    "D": "Commission",
    "E": "Total",
    "F": "Loss adjustment",
}
LINES = {
    "auto_bi": "Auto bodily injury",
    "auto_pd": "Auto property damage",
    "comprehensive": "Auto fire, theft and comprehensive",
    "collision": "Auto collision",
    "other_bi": "Other bodily injury",
    "other_pd": "Other property damage",
    "all_lines": "All lines",
}


def build() -> Template:
    book = Template(
        NAME,
        title="Expenses by size of company",
        job="Compare expense ratios in bands of premium, and fit their curve against size",
        topic="Ratemaking",
        method=[
            "Companies are grouped in bands of premium, each twice the last. A band's mean leaves out its lowest and "
            "highest ratio if it has more than four companies. The total weights each mean by the band's companies "
            "times its midpoint. A curve in the logarithm of premium sums up the fall with size.",
        ],
        use=[
            "Paste your companies on Companies and set the first band on Inputs. Bands and Curve then follow. The "
            "sheets from Exhibit 1 on hold the paper's band means for 1960, and take any others that you have.",
        ],
        caveats=[
            "The companies are invented: the paper prints only its bands.",
            'The paper fits its curve by "quasi-least squares", which it does not define and which we could not '
            "reproduce. Its constants are inputs, with a least squares fit beside them.",
            "Each section is trimmed apart, so the mean of C is not that of A plus that of B. The total leaves out "
            "taxes and loss adjustment.",
        ],
    )
    _inputs(book)
    _bands(book)
    _curve(book)
    for number, name in enumerate(LINES, 1):
        _exhibit(book, number, name)
    _summary(book)
    _paper_curve(book)
    return book


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="The bands. Your data is on Companies, and the paper's on its exhibits.")
    sheet.fields(
        "Your bands",
        [
            Input(
                "first_floor",
                "First band starts at",
                GENERAL,
                above(0),
                note="Premium, no more than the smallest company's",
                value=1,
            ),
            Input("band_multiple", "Top over bottom", GENERAL, above(1), value=2, keep=True),
            Input("trim_above", "Trim a band of more than", PLAIN, whole(2), note="Companies", value=4, keep=True),
        ],
    )
    floors = Input("first_band_floor", "First band starts at", GENERAL, above(0), note="millions", keep=True)
    sheet.table("The paper's bands", len(LINES), [Labels("line_names", "Line", TEXT, list(LINES.values())), floors])
    constants = Input("curve_coefficients", "Coefficient", decimals(5), keep=True)
    sheet.lines(
        "The paper's curve for auto bodily injury", 3, [constants], header=["Constant", "log P", "log P squared"]
    )

    def invented(at_one: float, fall: float, scatter: float, stride: int) -> list[float]:
        return [round(at_one - fall * n + scatter * math.sin(stride * n), 3) for n in range(len(premiums))]

    premiums = [round(1.1 * 1.13**n, 1) for n in range(40)]
    book.sheet("Companies", subtitle="Premium and expense ratios by company. The sample is invented.").table(
        "Companies",
        COMPANIES,
        [
            Input("company", "Company", TEXT, ANY_TEXT, value=[f"No. {n}" for n in range(1, len(premiums) + 1)]),
            Input("company_premium", "Premium", decimals(1), above(0), note="in any unit", value=premiums),
            Input("company_a", SECTIONS["A"], EXTREME, RATIO, note="(A)", value=invented(0.075, 0.0005, 0.014, 2)),
            Input("company_b", SECTIONS["B"], EXTREME, RATIO, note="(B)", value=invented(0.055, 0.0004, 0.012, 5)),
            Input("company_d", SECTIONS["D"], EXTREME, RATIO, note="(D)", value=invented(0.2, 0.001, 0.02, 9)),
            Calc("company_c", "(A) + (B)", EXTREME, "{company_a}+{company_b}", note="(C)"),
            Calc("company_e", "(C) + (D)", EXTREME, "{company_c}+{company_d}", note="(E)"),
        ],
        key="company",
        room=True,
    )
    book.check(
        "Companies: each falls in a band",
        "AND(MIN(company_premium)>=first_floor,MAX(company_premium)<first_floor*band_multiple^ROWS(band_e_floor))",
        f"Inputs: a company is outside the {BANDS} bands; move the first band or widen them",
    )


def _bands(book: Template) -> None:
    sheet = book.sheet(
        "Bands", "Your companies by band", "Totals weight each band by its companies times its midpoint."
    )
    settings = "first_floor,ROWS(band_e_number),band_multiple,trim_above"
    for letter in "ECABD":
        band = f"band_{letter.lower()}"
        weights = f"{band}_count*({band}_floor+{band}_top)"
        summary = f"DATA_SIZE_BANDS(company_premium,company_{letter.lower()},{settings})"
        columns = [
            Calc(f"{band}_floor", "Premium from", "#,##0.0##"),
            Calc(f"{band}_top", "To", "#,##0.0##"),
            Calc(f"{band}_count", "Companies", PLAIN, total="sum"),
            Calc(f"{band}_mean", "Mean", MEAN, strong=True, total=f"SUMPRODUCT({weights},{band}_mean)/SUM({weights})"),
            Calc(f"{band}_lowest", "Lowest", EXTREME),
            Calc(f"{band}_highest", "Highest", EXTREME),
        ]
        to_mean = [
            Calc(
                f"{band}_{end}_to_mean",
                f"{end.title()} against mean",
                RELATIVE,
                f'IF(N({{{band}_mean}})=0,"",{{{band}_{end}}}/{{{band}_mean}}-1)',
            )
            for end in ("lowest", "highest")
        ]
        items: list[Entry] = [
            Labels(f"{band}_number", "Band", PLAIN, range(1, BANDS + 1)),
            Spill(summary, columns),
            *to_mean,
        ]
        sheet.table(f"Section {letter}. {SECTIONS[letter]}", BANDS, items, key=f"{band}_floor")


def _curve(book: Template) -> None:
    sheet = book.sheet(
        "Curve", "Your total expense ratio against size", "Least squares, with each company counting alike."
    )
    fit = 'IF(MIN(company_premium)=MAX(company_premium),"",RATE_EXPENSE_CURVE(company_premium,company_e))'
    constants = Spill(fit, [Calc("company_curve", "Coefficient", decimals(5))])
    sheet.lines("The line in log10 of premium P", 2, [constants], header=["Constant", "log P"])
    weighted = "SUMPRODUCT(company_premium,company_e)/SUM(company_premium)"
    sheet.fields(
        "All companies", [Calc("weighted_ratio", "Weighted by premium", MEAN, weighted, note="None is left out")]
    )
    sheet.table(
        "By band",
        BANDS,
        [
            Calc("band_number", "Band", PLAIN, "{i}"),
            Calc("band_midpoint", "Midpoint", "#,##0.0##", "({band_e_floor}+{band_e_top})/2"),
            Calc("band_mean", "Mean", MEAN, "{band_e_mean}"),
            Calc(
                "band_fitted",
                "On the line",
                MEAN,
                'IF(COUNT(company_curve)=0,"",{company_curve[$1]}+{company_curve[$2]}*LOG10({band_midpoint}))',
            ),
        ],
        key="band_e_mean",
    )
    series = [
        points("company_e", "Companies", "company_premium"),
        line("band_fitted", "Line"),
        line("band_mean", "Band means"),
    ]
    sheet.chart("Total expense ratio", "band_midpoint", series, "Premium", "Expense ratio", log_x=True)


def _exhibit(book: Template, number: int, name: str) -> None:
    letters = list(SECTIONS)[: 6 if name == "all_lines" else 5]

    def ratios(measure: str, label: str, format: str, total: str = "") -> Input:
        item = Input(f"{name}_{measure}", label, format, RATIO, width=len(letters), headers=letters, keep=True)
        item.optional, item.total, item.total_name = True, total, f"{name}_total"
        return item

    def to_mean(end: str) -> Calc:
        formula = f'IF({{{name}_average}}=0,"",{{{name}_{end}}}/{{{name}_average}}-1)'
        label, key = f"{end.title()} against the mean", f"{name}_{end}"
        return Calc(f"{name}_{end}_to_mean", label, RELATIVE, formula, width=len(letters), headers=letters, key=key)

    def floors(table: str) -> Calc:
        return Calc(f"{name}_{table}_floor", "Premium from", GENERAL, f"{{{name}_floor}}", key=f"{name}_companies")

    means, weight = f"{{{name}_average[:,j]}}", f"{name}_weight"
    key = "; ".join(f"{letter}, {SECTIONS[letter].lower()}" for letter in letters)
    sheet = book.sheet(
        f"Exhibit {number}", f"{LINES[name]} expense ratios", f"Premium is in millions. Sections: {key}."
    )
    sheet.table(
        "Means by band",
        PAPER_BANDS,
        [
            Calc(f"{name}_floor", "Premium from", GENERAL, f"{{first_band_floor[${number}]}}*2^({{i}}-1)"),
            Calc(f"{name}_midpoint", "Midpoint", GENERAL, f"({{{name}_floor}}+2*{{{name}_floor}})/2"),
            Calc(weight, "Weight", decimals(1), f"{{{name}_companies}}*{{{name}_midpoint}}", total="sum"),
            Input(f"{name}_companies", "Companies", PLAIN, whole(), keep=True, total="sum"),
            ratios("average", "Mean", MEAN, f"SUMPRODUCT({weight},{means})/{weight}_total"),
        ],
        key=f"{name}_companies",
        room=True,
        gaps=False,
    )
    book.check(
        f"Exhibit {number}: each band with companies has a mean in every section",
        f'SUMPRODUCT(({name}_companies>0)*({name}_average=""))=0',
        f"Exhibit {number}: a mean is missing",
    )
    book.check(
        f"Exhibit {number}: each extreme belongs to a band",
        f'SUMPRODUCT(({name}_companies="")*(({name}_lowest<>"")+({name}_highest<>"")))=0',
        f"Exhibit {number}: there are more rows of extremes than of bands",
    )
    extremes = [floors("extreme"), ratios("lowest", "Lowest", EXTREME), ratios("highest", "Highest", EXTREME)]
    sheet.table("Extremes", PAPER_BANDS, extremes, room=True)
    sheet.table("Extremes against the mean", PAPER_BANDS, [floors("relative"), to_mean("lowest"), to_mean("highest")])

    # A band of no companies has no mean, whatever its cells hold.
    occupied = f"{name}_companies>0"
    smaller = f"({occupied})*({name}_floor<MAX(IF({occupied},{name}_floor,0)))"
    without_last = {
        "total": ("Total", f"SUMPRODUCT({smaller},{weight},{means})/SUMPRODUCT({smaller},{weight})"),
        "dearest": ("Highest mean", f"MAX(IF({smaller},{means},-1))"),
    }
    rows = [
        Calc(f"{name}_smaller_{what}", label, MEAN, f'IF(COUNTIF({weight},">0")<2,"",{formula})')
        for what, (label, formula) in without_last.items()
    ]
    sheet.lines("Without the largest band", len(letters), rows, header=letters)


def _summary(book: Template) -> None:
    def by_line(template: str, names: Iterable[str]) -> str:
        """Each row takes the formula for its own line, whose name stands for the @."""
        return f"CHOOSE({{i}},{','.join(template.replace('@', name) for name in names)})"

    def sections(stem: str, letters: str) -> list[Labels]:
        names = Labels(f"{stem}_section", "Expense", TEXT, [SECTIONS[letter] for letter in letters])
        return [names, Labels(f"{stem}_letter", "Section", TEXT, list(letters))]

    def total(stem: str, name: str) -> str:
        return f"INDEX({name}_total,MATCH({{{stem}_letter}},{name}_average_headers,0))"

    single, auto = list(LINES)[:6], list(LINES)[:4]
    sheet = book.sheet("Summary", "The paper's totals", "Exhibits 8 and 9, and the tables in the text.")
    totals = [Calc(f"{name}_summary", LINES[name], EXTREME, total("exhibit_8", name)) for name in single]
    sheet.table("Exhibit 8. By line", 5, [*sections("exhibit_8", "ABDCE"), *totals])
    book.define("exhibit_8_summary", totals[0].name, totals[-1].name)
    combined = Calc("exhibit_9_summary", "All lines", EXTREME, total("exhibit_9", "all_lines"))
    sheet.table("Exhibit 9. All lines", 6, [*sections("exhibit_9", "FABDCE"), combined])

    sheet.table(
        "Section E: the dearest band against the total",
        len(single),
        [
            Labels("dearest_line", "Line", TEXT, [LINES[name] for name in single]),
            Calc("dearest_mean", "Highest mean", MEAN, by_line("MAX(IF(@_companies>0,{@_average[:,$5]},-1))", single)),
            Calc("line_total", "Total", MEAN, by_line("{@_total[$5]}", single)),
            Calc("highest_group_excess", "Difference", MEAN, "{dearest_mean}-{line_total}"),
        ],
    )
    sheet.table(
        "Section C without the largest band (in the paper, Allstate)",
        len(auto),
        [
            Labels("smaller_line", "Line", TEXT, [LINES[name] for name in auto]),
            Calc("smaller_total", "Total", EXTREME, by_line("{@_smaller_total[$3]}", auto)),
            Calc("smaller_dearest", "Highest mean", EXTREME, by_line("{@_smaller_dearest[$3]}", auto)),
            Calc("smaller_excess", "Difference", EXTREME, "{smaller_dearest}-{smaller_total}", key="smaller_total"),
        ],
    )
    book.define("without_largest_group", "smaller_total", "smaller_excess")


def _paper_curve(book: Template) -> None:
    def on_curve(name: str, label: str, constants: str) -> Calc:
        terms = f"{{{constants}[$1]}}+{{{constants}[$2]}}*{{log_premium}}+{{{constants}[$3]}}*{{log_premium}}^2"
        formula = f'IF(COUNT({constants})=0,"",{terms})'
        return Calc(name, label, MEAN, formula)

    sheet = book.sheet("Paper curve", "Auto bodily injury: total expense against size", "Exhibit 1, section E.")
    fit = "RATE_EXPENSE_CURVE(auto_bi_midpoint,{auto_bi_average[:,$5]},auto_bi_companies,2)"
    sheet.lines(
        "Coefficients, for P in millions",
        3,
        [
            Calc("printed_curve", "The paper's", decimals(5), "{curve_coefficients}"),
            Spill(
                f'IF(COUNTIF(auto_bi_companies,">0")<3,"",{fit})',
                [Calc("fitted_curve", "Least squares, by companies", decimals(5))],
            ),
        ],
        header=["Constant", "log P", "log P squared"],
    )
    power = Calc("power_form_constant", "10 to the first constant", decimals(4), "10^{curve_coefficients[$1]}")
    sheet.fields("The paper's curve as a power", [power])
    sheet.table(
        "By band",
        PAPER_BANDS,
        [
            Calc("curve_premium", "Midpoint", GENERAL, "{auto_bi_midpoint}"),
            Calc("log_premium", "log P", decimals(3), "LOG10({curve_premium})"),
            Calc("curve_mean", "Mean", MEAN, "{auto_bi_average[0,$5]}", key="auto_bi_average[0,$5]"),
            on_curve("printed_ratio", "The paper's", "printed_curve"),
            on_curve("fitted_ratio", "Least squares", "fitted_curve"),
        ],
        key="auto_bi_companies",
    )
    series = [
        points("curve_mean", "Mean"),
        line("printed_ratio", "The paper's curve"),
        points("auto_bi_lowest[:,$5]", "Lowest"),
        points("auto_bi_highest[:,$5]", "Highest"),
    ]
    sheet.chart(
        "Total expense ratio",
        "curve_premium",
        series,
        "Premium, in millions",
        "Expense ratio",
        log_x=True,
        y_format="0%",
    )
