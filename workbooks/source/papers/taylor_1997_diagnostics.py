"""Taylor (1997): the checks of the models against the data, and their charts."""

from workbooks.source.kit import (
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
)
from workbooks.source.papers.taylor_1997_data import AGES, SIZE, cohorts, triangle

GROUPS = {
    "lvr": ("Appendix D1. By loan to value ratio", ["60-70%", "70-80%", "80-90%", "Over 90%"]),
    "term": ("Appendix D2. By term in months", ["60-119", "120-179", "180-239", "240 or more"]),
    "area": ("Appendix D3. By area", ["M1 and M4", "M2", "M3", "M5", "Canberra", "Coastal", "Newcastle", "Other"]),
}


def add_claim_sizes(book: Template) -> None:
    sheet = book.sheet("Amounts", "Claim amounts", "Appendix E. These only test the model, and may be left blank.")
    titles = {"observed": "Observed", "fitted": "Fitted by the claim ratio, for the claims that occurred"}
    for name, title in titles.items():
        amounts = Input(f"{name}_claim_amounts", "Development year", WHOLE, width=SIZE, headers=AGES, optional=True)
        sheet.table(title, SIZE, [cohorts(amounts.name), amounts], room=True)
    triangle(
        sheet,
        "model_claim_amounts",
        "The model's count times the fitted average claim, where there was a claim",
        WHOLE,
        "IF(N({claim_counts})=0,0,{model_claim_counts}*{fitted_claim_amounts}/{claim_counts})",
        key="fitted_claim_amounts",
    )

    sheet = book.sheet("Sizes", "The claim size model against the data", "Section 9.2. Amounts are in thousands.")
    labels = {
        "advance": (cohorts("size"), "0,:"),
        "development": (Labels("size_age", "Development year", PLAIN, AGES), ":,i"),
    }
    for by, (label, cells) in labels.items():
        observed, fitted = (f"{name}_by_{by}" for name in titles)

        def in_thousands(name: str, by: str = by, cells: str = cells) -> Calc:
            amounts = f"{{{name}_claim_amounts[{cells}]}}"
            formula = f'IF(COUNT({amounts}),SUM({amounts})/1000,"")'
            return Calc(f"{name}_by_{by}", name.title(), WHOLE, formula, total="sum")

        ratio = Calc(
            f"amount_ratio_by_{by}_year",
            "Ratio",
            percent(0),
            f'IF(AND(COUNT({{{observed}}},{{{fitted}}})=2,N({{{fitted}}})>0),{{{observed}}}/{{{fitted}}},"")',
            total=f'IF({fitted}_total>0,{observed}_total/{fitted}_total,"")',
            total_name="amount_ratio_total" if by == "advance" else "",
        )
        sheet.table(
            f"By {label.label.lower()}", SIZE, [label, *map(in_thousands, titles), ratio], beside=by != "advance"
        )
        book.define(f"amounts_by_{by}_year", observed, fitted)


def add_claim_ratios(book: Template) -> None:
    sheet = book.sheet("Claim ratios", "Claims as a share of the loan", "Appendix D. Nothing here enters the results.")
    sheet.fields(
        "Limits of the mean", [Input("confidence_level", "Confidence", percent(0), above(0, 0.999), keep=True)]
    )
    for by, (title, groups) in GROUPS.items():
        name = f"claim_ratio_by_{by}"
        claims, mean, deviation = (f"{{{name}[0,${n}]}}" for n in (1, 2, 3))
        half = f"T.INV.2T(1-confidence_level,{claims}-1)*{deviation}/SQRT({claims})"
        formats, headers = [WHOLE, percent(1), percent(1)], ["Claims", "Mean", "Standard deviation"]
        sheet.table(
            title,
            len(groups),
            [
                Labels(f"{name}_group", "Group", TEXT, groups),
                Calc(
                    f"claim_ratio_limits_by_{by}",
                    "Limits",
                    percent(1),
                    f"{mean}+{half}",
                    first_across=f"{mean}-{half}",
                    width=2,
                    headers=["Lower", "Upper"],
                ),
                Input(name, "Observed", formats, at_least(0), width=3, headers=headers, keep=True),
            ],
        )


def add_cells(book: Template) -> None:
    def cell(block: str) -> str:
        return f"INDEX({block},{{cell_row}},{{cell_age}}+1)"

    def size_ratio(name: str, label: str, test: str) -> Calc:
        fitted, observed = cell("fitted_claim_amounts"), cell("observed_claim_amounts")
        return Calc(
            name, label, decimals(2), f'IF(AND({{cell_model}}{test}large_cell,N({fitted})>0),{observed}/{fitted},"")'
        )

    sheet = book.sheet("Cells", "The observed cells as a list", "What the Poisson regression and the figures read.")
    sheet.table(
        "One row for each cell of the triangle",
        SIZE * SIZE,
        [
            Calc("cell_row", "Row", PLAIN, "INT(({i}-1)/COLUMNS(claim_counts))+1", key=""),
            Calc("cell_claims", "Claims", WHOLE, f'IF({cell("claim_counts")}="","",{cell("claim_counts")})'),
            Calc(
                "cell_exposure",
                "Loans times risk mix",
                decimals(1),
                f"{cell('exposure')}*INDEX(risk_mix_factor,{{cell_row}})",
            ),
            Calc("cell_age", "Development year, j", PLAIN, "MOD({i}-1,COLUMNS(claim_counts))", key=""),
            Calc("cell_log_age", "ln(j + 1/2)", decimals(3), "LN({cell_age}+1/2)"),
            Calc("cell_log_affordability", "ln A", decimals(3), f"LN({cell('affordability_factor')})"),
            Calc("cell_log_growth", "ln G", decimals(3), f"LN({cell('growth_factor')})"),
            Calc("cell_advance_year", "Year of advance", PLAIN, "first_advance_year+{cell_row}-1"),
            Calc("cell_year", "Experience year", PLAIN, "{cell_advance_year}+{cell_age}"),
            Calc("cell_model", "Model claims", decimals(1), cell("model_claim_counts")),
            Calc(
                "cell_residual", "Standardized residual", decimals(2), "({cell_claims}-{cell_model})/SQRT({cell_model})"
            ),
            Calc(
                "cell_count_ratio",
                "Claims over the model",
                decimals(2),
                'IF({cell_claims}>0,{cell_claims}/{cell_model},"")',
            ),
            size_ratio("cell_large_ratio", "Size ratio, large cells", ">"),
            size_ratio("cell_small_ratio", "Size ratio, small cells", "<="),
        ],
        key="cell_claims",
    )
    book.define("cell_predictors", "cell_age", "cell_log_growth")


def add_figures(book: Template) -> None:
    sheet = book.sheet("Figures", subtitle="Sections 9.1 and 9.2, and Appendix B.")
    series = [points("actual_by_year", "Actual"), line("model_by_year", "Model")]
    sheet.chart("Claims by experience year", "experience_year", series, "Experience year", "Claims")
    sheet.chart(
        "Frequency by age where A and G stay at 1",
        "size_age",
        [line("age_shape", "Shape")],
        "Development year",
        "Relative frequency",
    )
    axes = {"cell_advance_year": "Year of advance", "cell_age": "Development year", "cell_year": "Experience year"}
    for x, title in axes.items():
        residuals = [points("cell_residual", "Residual")]
        sheet.chart(f"Residuals by {title.lower()}", x, residuals, title, "Standardized residual")
    series = [points("cell_large_ratio", "Large cells"), points("cell_small_ratio", "Small cells")]
    sheet.chart(
        "Errors in size against errors in number",
        "cell_count_ratio",
        series,
        "Actual over model claims",
        "Actual over fitted size",
        log_x=True,
    )
