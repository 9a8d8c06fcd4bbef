"""The sheets of Wang's template that compare distributions and measures of risk."""

from workbooks.source.kit import (
    TEXT,
    WHOLE,
    Calc,
    Input,
    Labels,
    Template,
    above,
    decimals,
    percent,
)

INDEX = decimals(3)
SMALL_AMOUNTS = "[<0.1]0.000E+00;#,##0.000"


def add_deviation(book: Template, layers: int) -> None:
    subtitle = "Example 8. The right-tail deviation is the premium at an index of one half, less the expected loss."
    layer = "DIST_LAYER(risk_loss,layer_limit,{deviation_attachments})"
    deviation = "{example_8_right_tail_deviation}"
    difference = f'IF({deviation}>0,{{example_8_standard_deviation}}/{deviation}-1,"")'
    book.sheet("Deviation", "Standard deviation and right-tail deviation", subtitle).table(
        "Layers of the same risk",
        layers,
        [
            Calc("deviation_attachment", "Attachment", WHOLE, "{deviation_attachments}"),
            Calc("example_8_expected_loss", "Expected loss", SMALL_AMOUNTS, f"DIST_MEAN({layer})"),
            Calc("example_8_standard_deviation", "Standard deviation", SMALL_AMOUNTS, f"DIST_SD({layer})", note="(1)"),
            Calc(
                "example_8_right_tail_deviation",
                "Right-tail deviation",
                SMALL_AMOUNTS,
                f'RISKLOAD_DISTORTION({layer},"ph",1/2)-{{example_8_expected_loss}}',
                note="(2)",
            ),
            Calc("example_8_difference", "Difference", percent(2), difference, note="(1) / (2) - 1"),
        ],
        key="deviation_attachments",
    )


def add_comparisons(book: Template) -> None:
    sheet = book.sheet(
        "Comparisons", "The paper's comparisons", "Tables 1 and 2, and section 3.3, each with its inputs."
    )
    sheet.fields(
        "Table 1. Three losses with one mean", [Input("common_mean", "Mean", decimals(2), above(0), keep=True)]
    )
    alike = 'CHOOSE({j},DIST("uniform",0,2*common_mean),DIST("exponential",common_mean),DIST("pareto",2,common_mean))'
    sheet.table(
        "Their premiums",
        2,
        [
            Input("comparison_indices", "Index", INDEX, above(0.5, 1), keep=True),
            Calc(
                "table_1_ph_mean",
                "Premium",
                decimals(2),
                f'RISKLOAD_DISTORTION({alike},"ph",{{comparison_indices}})',
                width=3,
                headers=["Uniform", "Exponential", "Pareto"],
            ),
        ],
    )
    chances = Input("breakdown_probabilities", "", percent(1), above(0, 1), keep=True)
    sheet.table(
        "Table 2. Premium over expected loss for a warranty",
        2,
        [
            Labels("ambiguity", "Estimate", TEXT, ["Agreed", "Ambiguous"]),
            Input("ambiguity_indices", "Index", INDEX, above(0, 1), keep=True),
            Calc(
                "table_2_premium_ratio",
                "By the chance of a breakdown",
                decimals(2),
                "{breakdown_probabilities}^({ambiguity_indices}-1)",
                width=3,
                headers=chances,
            ),
        ],
    )
    mean, ratio = "tail_comparison_mean", "(1+tail_cv^2)"
    sheet.fields(
        "Section 3.3. Five losses with one mean and variance",
        [
            Input(mean, "Mean", decimals(2), above(0), keep=True),
            Input(
                "tail_comparison_variance", "Variance", decimals(2), above(0), note="Above the mean squared", keep=True
            ),
            Calc("tail_cv", "Coefficient of variation", decimals(3), f"SQRT(tail_comparison_variance)/{mean}"),
        ],
    )
    book.check(
        "Comparisons: the variance is above the mean squared",
        "tail_cv>1",
        "Comparisons: a Pareto needs a variance above the mean squared",
    )
    matched = f'RISKLOAD_DISTORTION(DIST_FROM_MOMENTS({{{{tail_family}}}},{mean},tail_cv),"ph",{{}})/{mean}'.format
    sheet.table(
        "Their tails",
        5,
        [
            Labels("tail_family", "Family", TEXT, ["pareto", "lognormal", "invgauss", "gamma", "two points"]),
            Calc("right_tail_index", "Right-tail index", decimals(2), f"{matched('1/2')}-1", last=f"SQRT{ratio}-1"),
            Calc("gini_index", "Gini index", decimals(3), f"1-{matched(2)}", last=f"1-1/{ratio}"),
        ],
    )
