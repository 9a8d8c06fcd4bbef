"""Hayne (1993): which of two sets of class rates foresaw the losses better."""

from workbooks.source.kit import (
    ANY_TEXT,
    FRACTION,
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
    line,
    percent,
    whole,
)
from workbooks.source.papers.hayne_1993_excess import FOUR, NULL_VALUES, YEARS, excess_test

NAME = "1993-hayne-classification-relativities"
CLASSES, PERCENTILES, MOST_PAIRS_CHARTED = 1000, 20, 15
RATE_SETS = ("current", "alternate")


def build() -> Template:
    book = Template(
        NAME,
        title="Testing class rates against actual losses",
        job="Back-test two sets of class rates: accuracy, an underwriting test, and one class's excess losses",
        topic="Ratemaking",
        method=[
            "Accuracy. Each set of rates is balanced to the actual losses, and each class gets a squared error over "
            "its expected losses. Wilcoxon's signed rank test says whether one set's errors are smaller by more than "
            "chance. A positive V favours the alternate rates.",
            "Underwriting. The classes that the alternate rates charge more form group 1. Its ratio of actual to "
            "expected losses is set against those of random groups of the same size.",
            "Excess losses. One class's ratio of unlimited to limited losses is compared, year by year, with that of "
            "the rest of its group, by signed ranks and by a t test on logarithms.",
        ],
        use=[
            "Put your classes on Classes, in any order, and leave out those with no exposure. The two rate columns "
            "may come from any two methods or models. The excess test's years are on Inputs, and stand alone.",
        ],
        caveats=[
            "The paper gives 92% as the two-tailed confidence for V = 0.99; it is 68%. It also exchanges the "
            "one-tailed and two-tailed levels of T. This workbook shows the right ones.",
            "A year with no excess loss takes the floor on Inputs in its place, and T then depends heavily on that "
            "floor. Excess test says how many years do.",
            "Table 2 is random. With 20,000 draws and a fixed seed it is steadier than the paper's, so it agrees only "
            "within the paper's own noise. Table 4 and the results at later reports need data that is not printed.",
        ],
    )
    _inputs(book)
    _summary(book)
    _accuracy(book)
    _underwriting(book)
    excess_test(book)
    _null_distribution(book)
    return book


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="Settings, and the excess test's losses. The classes are on Classes.")
    sheet.fields(
        "Settings",
        [
            Input("draws", "Random groups drawn", WHOLE, whole(100, 200_000), value=20_000, keep=True),
            Input("seed", "Seed", PLAIN, whole(0), value=1, keep=True, note="The same seed gives the same groups"),
            Input("excess_floor", "Excess loss taken where there is none", WHOLE, above(0), value=1, keep=True),
            Input("class_factor_decimals", "Decimals of the class's excess ratio", PLAIN, whole(1, 15), keep=True),
            Input("rest_factor_decimals", "Decimals of the rest's excess ratio", PLAIN, whole(1, 15), keep=True),
            Input(
                "charted_pairs",
                "Pairs in the charted distribution",
                PLAIN,
                whole(2, MOST_PAIRS_CHARTED),
                value=9,
                keep=True,
            ),
        ],
    )
    sheet.table(
        "Losses by year, for the excess test",
        YEARS,
        [
            Input("group_limited", "Whole group", WHOLE, above(0), note="limited"),
            Input("group_unlimited", "Whole group", WHOLE, above(0), note="unlimited"),
            Input("test_class_limited", "Tested class", WHOLE, above(0), note="limited"),
            Input("test_class_unlimited", "Tested class", WHOLE, above(0), note="unlimited"),
        ],
        room=True,
    )
    percentiles = Input("resample_percentiles", "Percentile", percent(1), FRACTION, keep=True)
    sheet.table("For Table 2", PERCENTILES, [percentiles], room=True, beside=True)
    sums = Input("exact_null_values", "Sum of signed ranks", PLAIN, whole(None), keep=True)
    sheet.table("For Section 4", NULL_VALUES, [sums], room=True, beside=True)
    book.check(
        "Inputs: unlimited losses are at least the limited, and the group holds the class",
        "SUMPRODUCT((test_class_unlimited<test_class_limited)"
        "+(group_unlimited-test_class_unlimited<group_limited-test_class_limited)+(group_limited<test_class_limited))=0",
        "Inputs: unlimited losses are below limited ones, or the class exceeds its group",
    )

    book.sheet("Classes", subtitle="One year's experience, and the two sets of rates that were made without it.").table(
        "Class data",
        CLASSES,
        [
            Input("class_code", "Class", GENERAL, ANY_TEXT),
            Input("class_exposure", "Exposure", WHOLE, above(0), note="(1)"),
            Input("class_exposure_unit", "Exposure for one rate", WHOLE, above(0)),
            Input("class_earned_premium", "Earned premium", WHOLE, above(0), note="(2)"),
            Input("class_manual_premium", "Manual premium", WHOLE, above(0), note="(3)"),
            Input("class_losses", "Limited losses", WHOLE, at_least(0), note="(4)"),
            Input("current_rate", "Current rate", decimals(2), above(0), note="(5)"),
            Input("alternate_rate", "Alternate rate", decimals(2), above(0), note="(6)"),
        ],
        room=True,
    )


def _summary(book: Template) -> None:
    errors = "current_squared_error,alternate_squared_error"
    sheet = book.sheet("Accuracy", "The accuracy test", "The foot of Exhibit 2. The classes are on Exhibit 2.")
    sheet.lines(
        "Squared errors",
        2,
        [Calc("mean_squared_error", "Mean over the classes", WHOLE, "{squared_error_totals}/class_count")],
        header=["Current", "Alternate"],
    )
    book.define("squared_error_totals", "current_squared_error_total", "alternate_squared_error_total")
    sheet.fields(
        "Signed rank test",
        [
            Calc("class_count", "Classes", WHOLE, "COUNT(current_squared_error)"),
            Calc("signed_rank_sum", "Sum of signed ranks, W", decimals(1), "SUM(signed_rank)"),
            Calc(
                "wilcoxon_statistic",
                "Standardized, V",
                decimals(2),
                f"WILCOXON_V({errors})",
                strong=True,
                note="Above 0 favours the alternate rates",
            ),
            Calc(
                "one_tailed_confidence",
                "Confidence that the alternate is better",
                percent(1),
                "NORM.S.DIST(wilcoxon_statistic,TRUE)",
                note="One-tailed, normal",
            ),
            Calc(
                "two_tailed_confidence",
                "Confidence that they differ",
                percent(1),
                "2*NORM.S.DIST(ABS(wilcoxon_statistic),TRUE)-1",
                note="Two-tailed, normal",
            ),
            Calc(
                "exact_p_value",
                "Exact p-value",
                FOUR,
                f"WILCOXON_P({errors})",
                note="Two-tailed. Prefer it with few classes.",
            ),
        ],
    )


def _accuracy(book: Template) -> None:
    def for_both(name: str, label: str, formula: str, notes: tuple[str, str]) -> list[Calc]:
        return [
            Calc(f"{rates}_{name}", f"{label}, {rates}", WHOLE, formula.replace("@", rates), note=note, total="sum")
            for rates, note in zip(RATE_SETS, notes, strict=True)
        ]

    premium = "{class_exposure}/{class_exposure_unit}*{@_rate}*{class_earned_premium}/{class_manual_premium}"
    expected = "{@_premium}*total_losses/@_premium_total"
    error = "({losses}-{@_expected_losses})^2/{@_expected_losses}"
    subtitle = "Premium is at each set of rates, times earned over manual premium. Expected losses balance to actual."
    book.sheet("Exhibit 2", "Exhibit 2. Errors by class", subtitle).table(
        "Current and alternate rates compared",
        CLASSES,
        [
            Calc("code", "Class", GENERAL, "{class_code}"),
            Calc(
                "losses", "Limited losses", WHOLE, "{class_losses}", note="(4)", total="sum", total_name="total_losses"
            ),
            *for_both("premium", "Premium", premium, ("(7)", "(8)")),
            *for_both("expected_losses", "Expected", expected, ("(9)", "(10)")),
            *for_both("squared_error", "Squared error", error, ("(11)", "(12)")),
            Calc(
                "difference",
                "Difference",
                decimals(2),
                "{current_squared_error}-{alternate_squared_error}",
                note="(11) - (12)",
            ),
            Calc(
                "signed_rank",
                "Signed rank",
                GENERAL,
                "WILCOXON_RANKS(current_squared_error,alternate_squared_error)",
                note="(14)",
                spill=True,
            ),
            Calc("group", "Group", PLAIN, "IF({current_expected_losses}<{alternate_expected_losses},1,2)"),
        ],
        key="class_exposure",
    )
    book.define("total_adjusted_premium", "current_premium_total", "alternate_premium_total")


def _underwriting(book: Template) -> None:
    sheet = book.sheet(
        "Underwriting", "The underwriting test", "Group 1 holds the classes that the alternate rates charge more."
    )
    sheet.table(
        "Table 1. Actual over expected losses",
        2,
        [
            Labels("group_number", "Group", PLAIN, [1, 2]),
            Calc("underwriting_group_count", "Classes", WHOLE, "COUNTIF(group,{group_number})"),
            Calc("group_losses", "Losses", WHOLE, "SUMIF(group,{group_number},losses)"),
            *(
                Calc(
                    f"{rates}_ratio",
                    f"At {rates} rates",
                    decimals(3),
                    f"{{group_losses}}/SUMIF(group,{{group_number}},{rates}_expected_losses)",
                )
                for rates in RATE_SETS
            ),
        ],
    )
    book.define("underwriting_ratio", "current_ratio", "alternate_ratio")
    resampled = (
        "DATA_RESAMPLED_RATIO(resample_percentiles,losses,current_expected_losses,"
        "{underwriting_group_count[$1]},draws,seed)"
    )
    sheet.table(
        "Table 2. Random groups",
        PERCENTILES,
        [
            Calc("percentile", "Percentile", percent(1), "{resample_percentiles}"),
            Calc("resampled_ratio", "Random group", decimals(3), resampled, note="current rates", spill=True),
            Calc("group_one_ratio", "Group 1", decimals(3), "{current_ratio[$1]}", note="current rates"),
        ],
        key="resample_percentiles",
    )
    series = [line("resampled_ratio", "Random groups of the same size"), line("group_one_ratio", "Group 1")]
    sheet.chart(
        "Is group 1's ratio more than chance?", "percentile", series, "Percentile", "Actual over expected", x_max=1
    )


def _null_distribution(book: Template) -> None:
    sheet = book.sheet(
        "Exhibit 1",
        "Exhibit 1. The signed rank sum when nothing differs",
        "The normal curve is close even with few pairs.",
    )
    sheet.fields(
        "Range and spread",
        [
            Calc("largest_sum", "Largest sum", WHOLE, "charted_pairs*(charted_pairs+1)/2"),
            Calc("sum_sd", "Standard deviation", decimals(2), "SQRT(largest_sum*(2*charted_pairs+1)/3)"),
        ],
    )
    series = [line("exact_cdf", "Exact"), line("normal_cdf", "Normal")]
    sheet.chart(
        "Exact and normal distribution functions", "rank_sum", series, "Sum of signed ranks", "Probability", y_max=1
    )
    sheet.table(
        "Cumulative probabilities",
        MOST_PAIRS_CHARTED * (MOST_PAIRS_CHARTED + 1) // 2 + 1,
        [
            Calc("rank_sum", "Sum of signed ranks", PLAIN, 'IF({i}>largest_sum+1,"",2*({i}-1)-largest_sum)'),
            Calc("exact_cdf", "Exact", FOUR, "WILCOXON_DIST(rank_sum,charted_pairs)", spill=True),
            Calc("normal_cdf", "Normal", FOUR, "NORM.S.DIST({rank_sum}/sum_sd,TRUE)"),
        ],
        key="rank_sum",
    )
