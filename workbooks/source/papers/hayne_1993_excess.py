"""Hayne (1993): one class's excess losses against its group's."""

from workbooks.source.kit import (
    GENERAL,
    PLAIN,
    WHOLE,
    Calc,
    Divider,
    Template,
    decimals,
    percent,
)

YEARS, NULL_VALUES = 12, 20
FOUR = decimals(4)


def excess_test(book: Template) -> None:
    sheet = book.sheet(
        "Excess test", "One class's excess losses against its group's", "Table 3, Exhibit 3 and Section 4."
    )
    ratio = "ROUND(IF({0}>{1},{0}-{1},excess_floor)/{1},{2}_factor_decimals)".format
    sheet.table(
        "Excess factors by year",
        YEARS,
        [
            Calc("rest_limited", "Rest of group", WHOLE, "{group_limited}-{test_class_limited}", note="limited"),
            Calc(
                "rest_unlimited", "Rest of group", WHOLE, "{group_unlimited}-{test_class_unlimited}", note="unlimited"
            ),
            Calc(
                "class_factor",
                "Excess factor",
                FOUR,
                "1+" + ratio("{test_class_unlimited}", "{test_class_limited}", "class"),
                note="class",
            ),
            Calc(
                "rest_factor",
                "Excess factor",
                FOUR,
                "1+" + ratio("{rest_unlimited}", "{rest_limited}", "rest"),
                note="rest",
            ),
            Calc("excess_factor_difference", "Difference", FOUR, "{class_factor}-{rest_factor}"),
            Calc(
                "excess_signed_rank",
                "Signed rank",
                GENERAL,
                "WILCOXON_RANKS(class_factor,rest_factor)",
                spill=True,
                total="sum",
                total_name="excess_signed_rank_sum",
            ),
            Calc("class_log", "ln(factor - 1)", FOUR, "LN({class_factor}-1)", note="class", total="AVERAGE(class_log)"),
            Calc("rest_log", "ln(factor - 1)", FOUR, "LN({rest_factor}-1)", note="rest", total="AVERAGE(rest_log)"),
            Calc(
                "log_ratio",
                "Z",
                FOUR,
                "{rest_log}-{class_log}",
                note="rest less class",
                total="AVERAGE(log_ratio)",
                total_name="log_ratio_mean",
            ),
        ],
        key="group_limited",
        total_label="Sum or mean",
    )
    book.define("rest_losses", "rest_limited", "rest_unlimited")
    book.define("excess_factors", "class_factor", "rest_factor")
    book.define("log_excess", "class_log", "rest_log")
    book.define("log_excess_mean", "class_log_total", "rest_log_total")
    book.check(
        "Excess test: no excess ratio is rounded to zero",
        "MIN(excess_factors)>1",
        "Excess test: an excess ratio is rounded to zero. On Inputs, raise its decimals or the floor",
    )

    direction = 'IF(excess_signed_rank_sum<0,"less","greater")'
    no_excess = '(group_limited<>"")*((test_class_unlimited<=test_class_limited)+(rest_unlimited<=rest_limited)>0)'
    sheet.fields(
        "Tests",
        [
            Calc("years", "Years", PLAIN, "COUNT(log_ratio)"),
            Calc(
                "excess_exact_confidence",
                "Confidence from signed ranks",
                percent(1),
                f"1-WILCOXON_P(class_factor,rest_factor,{direction})",
                note="One-tailed, exact",
            ),
            Divider("The t test on Z"),
            Calc("log_ratio_variance", "Variance of Z", FOUR, "VAR.S(log_ratio)"),
            Calc("excess_t_statistic", "T", FOUR, "log_ratio_mean/SQRT(log_ratio_variance/years)", strong=True),
            Calc(
                "excess_one_tailed_confidence",
                "Confidence, one-tailed",
                percent(1),
                "T.DIST(ABS(excess_t_statistic),years-1,TRUE)",
            ),
            Calc(
                "excess_two_tailed_confidence", "Confidence, two-tailed", percent(1), "2*excess_one_tailed_confidence-1"
            ),
            Calc(
                "floored_years",
                "Years that use the floor",
                PLAIN,
                f"SUMPRODUCT({no_excess})",
                strong=True,
                note="If any do, T depends on the floor: trust the ranks.",
            ),
        ],
    )
    sheet.table(
        "Exact chances for these years",
        NULL_VALUES,
        [
            Calc("null_value", "Sum of signed ranks", PLAIN, "{exact_null_values}"),
            Calc(
                "exact_null_probability",
                "Probability",
                FOUR,
                "WILCOXON_DIST(exact_null_values,years,FALSE)",
                spill=True,
            ),
        ],
        key="exact_null_values",
    )
