"""Schumi (1989): a cover of each claim's excess, and of the retained losses over an annual aggregate."""

from collections.abc import Callable

from workbooks.source.kit import (
    FRACTION,
    PLAIN,
    TEXT,
    WHOLE,
    Calc,
    Divider,
    Entry,
    Input,
    Labels,
    Template,
    above,
    decimals,
    line,
    percent,
    whole,
)

NAME = "1989-schumi-underlying-aggregate"
SEVERITY_POINTS = 400
# The paper's program held 200 points.
TRACE_POINTS, TRACE_COUNTS = 200, 10
SHOWN_POINTS = [*range(11), 20, 30, 40]
PROBABILITY = decimals(6)

COVER = "DIST_OVER_RETENTION(claim_count,severity,retention,aggregate_retention,loss_unit,cover_points)"
SMALL_CLAIM = "DIST_EMPIRICAL(claim_amount,small_probability)"
EXCESS_CLAIM = "DIST_LAYER(severity,,retention,TRUE)"


def build() -> Template:
    book = Template(
        NAME,
        title="Excess cover over an annual aggregate",
        job="Find the loss distribution of a large deductible with an aggregate, or of specific and aggregate cover",
        topic="Loss models",
        method=[
            "The insured keeps each claim up to a retention, until what it has kept in the year reaches an aggregate. "
            "The cover pays the rest. A large claim feeds both parts of that payment, so they are dependent.",
            "Given the number of claims above the retention, the two parts are independent. Their sum is found for "
            "each such number, and the results are weighted by its chance. The count is negative binomial, or Poisson "
            "if its variance equals its mean.",
        ],
        use=[
            "Enter the count and the retentions on Inputs, and the chance of a claim of each whole number of units on "
            "Severity. DIST_DISCRETIZE puts a curve on such a grid. Leave claims of 0 out of both the count and the "
            "severity.",
            "Read the answer on Cover. The sheets after it retrace the paper's program, and are blank for a problem "
            f"that needs more than its {TRACE_POINTS} points, or more than {TRACE_COUNTS - 1} excess claims.",
        ],
        caveats=[
            "The paper's program cuts each distribution off at a stopping probability and rescales it. The appendices "
            "repeat that, to meet the printed figures. Cover does not.",
            "The program also lost the chance that the retained losses equal the aggregate exactly. That fault is not "
            "repeated, so parts of Appendix C differ from the print.",
        ],
    )
    _inputs(book)
    _cover(book)
    _steps(book)
    _appendix_b(book)
    _appendix_c(book)
    _workings(book)
    return book


def _count(mean: str, size: str = "1/contagion") -> str:
    return f'IF(contagion>0,DIST("negbin",{size},1/(1+{mean}/({size}))),DIST("poisson",{mean}))'


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="The count and the terms. The claim sizes are on Severity.")
    sheet.fields(
        "Claims and terms",
        [
            Input("claim_count_mean", "Expected claims", decimals(2), above(0), note="Ground-up, in a year"),
            Input("claim_count_variance", "Their variance", decimals(2), above(0), note="At least the mean"),
            Input("loss_unit", "Unit of the grid", WHOLE, above(0)),
            Input("primary_points", "Retention, in units", PLAIN, whole(1), note="For each claim"),
            Input(
                "aggregate_points", "Aggregate, in units", PLAIN, whole(0), note="The most that is retained in the year"
            ),
        ],
    )
    sheet.fields(
        "For the appendices only",
        [Input("stopping_probability", "Stopping probability", decimals(5), above(0.9, 0.9999999), keep=True)],
    )
    book.check(
        "Inputs: the count's variance is at least its mean",
        "claim_count_variance>=claim_count_mean",
        "Inputs: the variance of the number of claims must be at least its mean",
    )

    book.sheet("Severity", subtitle="The size of one ground-up claim. Enter 0 for an amount that never occurs.").table(
        "Claim sizes",
        SEVERITY_POINTS,
        [
            Calc("claim_points", "Units", PLAIN, "{i}", key=""),
            Input("severity_probabilities", "Probability", decimals(8), FRACTION),
            Calc("claim_amount", "Amount", WHOLE, "{claim_points}*loss_unit"),
            Calc(
                "claim_probability",
                "Probability",
                decimals(8),
                "{severity_probabilities}/SUM(severity_probabilities)",
                note="adding to 1",
            ),
            Calc(
                "small_probability",
                "Within the retention",
                decimals(8),
                "IF({claim_points}<=primary_points,{claim_probability},0)",
            ),
        ],
        key="severity_probabilities",
        room=True,
        gaps=False,
    )
    book.define("severity", "claim_amount", "claim_probability")
    book.check(
        "Severity: the probabilities add to 1, but for rounding",
        "ABS(SUM(severity_probabilities)-1)<=0.00001",
        "Severity: the probabilities must add to 1",
    )


def _cover(book: Template) -> None:
    ground_up, retained = (
        "DIST_COMPOUND(claim_count,severity)",
        "DIST_COMPOUND(claim_count,DIST_LAYER(severity,retention))",
    )
    sheet = book.sheet("Cover", "The cover's losses in a year", "With no stopping rule.")
    sheet.fields(
        "The model",
        [
            Calc("retention", "Retention", WHOLE, "primary_points*loss_unit"),
            Calc("aggregate_retention", "Aggregate", WHOLE, "aggregate_points*loss_unit"),
            Calc("contagion", "Contagion", decimals(4), "(claim_count_variance-claim_count_mean)/claim_count_mean^2"),
            Calc("claim_count", "Count", TEXT, _count("claim_count_mean")),
            Calc(
                "cover_points",
                "Points needed",
                WHOLE,
                f"ROUND(DIST_QUANTILE(1-1E-10,{ground_up})/loss_unit,0)+1",
                note="To hold all but 1E-10 of the total",
            ),
        ],
    )
    sheet.fields(
        "Expected losses",
        [
            Calc("ground_up_mean", "Ground-up", decimals(2), "claim_count_mean*DIST_MEAN(severity)"),
            Calc(
                "specific_mean",
                "Excess of the retention",
                decimals(2),
                "claim_count_mean*DIST_EXCESS(retention,severity)",
            ),
            Calc(
                "aggregate_mean", "Excess of the aggregate", decimals(2), f"DIST_EXCESS(aggregate_retention,{retained})"
            ),
            Calc(
                "cover_mean", "The cover", decimals(2), f"DIST_MEAN({COVER})", note="From its distribution", strong=True
            ),
            Calc("cover_sd", "Its standard deviation", decimals(2), f"DIST_SD({COVER})"),
            Calc("no_payment", "Chance of no payment", percent(2), f"DIST_CDF(0,{COVER})"),
        ],
    )
    book.check(
        "Cover: its mean is the sum of its two parts' means",
        "ABS(cover_mean-specific_mean-aggregate_mean)<=0.000001*ground_up_mean",
        "Cover: the distribution's mean is not the sum of the two parts",
    )
    levels = [0.5, 0.75, 0.9, 0.95, 0.99, 0.995, 0.999]
    sheet.table(
        "Percentiles",
        len(levels),
        [
            Input("risk_level", "Level", percent(1), above(0, 0.999999), value=levels, keep=True),
            Calc("value_at_risk", "VaR", WHOLE, f"DIST_QUANTILE(risk_level,{COVER})", spill=True),
            Calc("tail_value_at_risk", "TVaR", WHOLE, f"DIST_TVAR(risk_level,{COVER})", spill=True),
        ],
    )
    rows = 26
    sheet = book.sheet(
        "Distribution", "The cover's distribution", "The excess ratio is the share of its losses above the amount."
    )
    sheet.table(
        "By amount",
        rows,
        [
            Calc(
                "cover_amount",
                "Amount",
                WHOLE,
                f"({{i}}-1)*loss_unit*MAX(1,ROUNDUP(MAX(value_at_risk)/loss_unit/{rows - 1},0))",
            ),
            Calc("cover_cdf", "Cumulative probability", PROBABILITY, f"DIST_CDF(cover_amount,{COVER})", spill=True),
            Calc(
                "cover_excess_ratio",
                "Excess ratio",
                PROBABILITY,
                f'IF(cover_mean>0,DIST_EXCESS(cover_amount,{COVER})/cover_mean,"")',
                spill=True,
            ),
        ],
    )
    series = [line("cover_cdf", "Cumulative probability"), line("cover_excess_ratio", "Excess ratio")]
    sheet.chart(
        "The cover's losses", "cover_amount", series, "Amount", "Share", beside=True, y_max=1, y_format=percent(0)
    )


def _steps(book: Template) -> None:
    used = "(step_weight>0)+(excess_claims<=MAX(traced_counts))"
    fits = (
        f"AND(MAX(running_chance)>stopping_probability,MAX(direct_cut,IF({used},largest_total,0))<=MAX(trace_amount))"
    )
    sheet = book.sheet("Steps", "The paper's steps", "One step for each number of claims above the retention, k.")
    sheet.fields(
        "Excess claims",
        [
            Calc("count_size_parameter", "Size of the count, h", decimals(2), 'IF(contagion>0,1/contagion,"Poisson")'),
            Calc("excess_share", "Share of all claims", PROBABILITY, "DIST_SF(retention,severity)"),
            Calc("expected_excess_claims", "Expected number", decimals(3), "claim_count_mean*excess_share"),
            Calc(
                "direct_cut",
                "Ground-up total stops at",
                WHOLE,
                "DIST_QUANTILE(stopping_probability,DIST_COMPOUND(claim_count,severity))",
            ),
            Calc(
                "both_kinds", "Claims of both kinds", TEXT, 'IF(AND(excess_share>0,SUM(small_probability)>0),"yes","")'
            ),
            Calc(
                "traced",
                "Within the program's room",
                TEXT,
                f'IF({fits},"yes","")',
                note="If this is blank, so are the appendices",
                key="both_kinds",
            ),
        ],
    )
    excess_count = _count("expected_excess_claims")
    sheet.table(
        "Given k excess claims",
        TRACE_COUNTS,
        [
            Labels("excess_claims", "k", PLAIN, range(TRACE_COUNTS)),
            Calc(
                "excess_chance",
                "Probability",
                decimals(7),
                f'IF(both_kinds="","",DIST_PDF(excess_claims,{excess_count}))',
                spill=True,
            ),
            Calc("running_chance", "Running sum", decimals(7), "SUM({excess_chance[:0]})"),
            Calc(
                "step_weight",
                "Weight, until it stops",
                decimals(7),
                "IF({running_chance[-1]}>stopping_probability,0,{excess_chance})",
                first="{excess_chance}",
            ),
            Calc(
                "small_mean",
                "Other claims",
                decimals(3),
                "(claim_count_mean-expected_excess_claims)*(1+contagion*{excess_claims})/(1+contagion*expected_excess_claims)",
                note="mean",
            ),
            Calc(
                "small_variance",
                "Other claims",
                decimals(3),
                "{small_mean}*(1+{small_mean}*contagion/(1+contagion*{excess_claims}))",
                note="variance",
            ),
            Calc(
                "small_cut",
                "Their total stops at",
                WHOLE,
                f"DIST_QUANTILE(stopping_probability,DIST_COMPOUND({{small_count}},{SMALL_CLAIM}))",
            ),
            Calc("largest_total", "Largest total", WHOLE, "{small_cut}+{excess_claims}*MAX(claim_amount)"),
            Calc("small_count", "Count of other claims", TEXT, _count("{small_mean}", "1/contagion+{excess_claims}")),
        ],
        key="both_kinds",
    )


def _mean(probabilities: str, amounts: str = "trace_amount") -> str:
    return f"DIST_MEAN(DIST_EMPIRICAL({amounts},{probabilities}))"


def _sd(probabilities: str, amounts: str = "trace_amount") -> str:
    return f"DIST_SD(DIST_EMPIRICAL({amounts},{probabilities}))"


def _appendix_b(book: Template) -> None:
    subtitle = "With an aggregate of 0 the cover pays every loss, so the two methods must agree but for their stopping."
    sheet = book.sheet("Appendix B", "The ground-up total, two ways", subtitle)
    methods = {"direct": "Directly", "conditional": "By the number of excess claims"}
    sheet.lines(
        "Moments",
        2,
        [
            Calc(f"{method}_moments", label, WHOLE, _sd(f"{method}_total"), first=_mean(f"{method}_total"))
            for method, label in methods.items()
        ],
        header=["Mean", "Std. deviation"],
        key="traced",
    )
    for method, label in methods.items():
        total = f"{method}_total"
        ratio = f"DIST_EXCESS({method}_amount,DIST_EMPIRICAL(trace_amount,{total}))/{{{method}_moments[$1]}}"
        sheet.table(
            label,
            len(SHOWN_POINTS),
            [
                Labels(f"{method}_points", "Units", PLAIN, SHOWN_POINTS),
                Calc(f"{method}_amount", "Amount", WHOLE, f"{{{method}_points}}*loss_unit"),
                Calc(f"{method}_probability", "Probability", PROBABILITY, f"INDEX({total},{{{method}_points}}+1)"),
                Calc(
                    f"{method}_cumulative",
                    "Cumulative",
                    PROBABILITY,
                    f'SUMIF(trace_points,"<="&{{{method}_points}},{total})',
                ),
                Calc(f"{method}_ratio", "Excess ratio", PROBABILITY, f'IF(traced="","",{ratio})', spill=True),
            ],
            key="traced",
        )
        book.define(f"{method}_table", f"{method}_probability", f"{method}_ratio")


def _over_aggregate(excess_claims: str, aggregate: str) -> str:
    """What the retained losses exceed the aggregate by, at each total of the small claims."""
    over = f"trace_amount+{excess_claims}*retention-{aggregate}"
    return f"IF({over}>0,{over},0)"


def _appendix_c(book: Template) -> None:
    sheet = book.sheet(
        "Appendix C", "Two of the steps in full", "The trace of the paper's program, with its fault corrected."
    )
    sheet.lines(
        "One claim",
        2,
        [
            Calc(
                "primary_severity_moments",
                "Within the retention",
                WHOLE,
                f"DIST_SD({SMALL_CLAIM})",
                first=f"DIST_MEAN({SMALL_CLAIM})",
            ),
            Calc(
                "excess_severity_moments",
                "Excess of a larger claim",
                WHOLE,
                f"DIST_SD({EXCESS_CLAIM})",
                first=f"DIST_MEAN({EXCESS_CLAIM})",
            ),
        ],
        header=["Mean", "Std. deviation"],
        key="traced",
    )
    k = "{traced_counts}"
    small, combined = (f"INDEX({block},0,{k}+1)" for block in ("small_totals", "cover_totals"))
    over = _over_aggregate(k, "aggregate_retention")
    moments = {
        "non_excess": ("Total of the other claims", _mean(small), _sd(small)),
        "over_aggregate": ("Retained losses over the aggregate", _mean(small, over), _sd(small, over)),
        "excess": (
            "Total of the excess amounts",
            f"{k}*{{excess_severity_moments[$1]}}",
            f"SQRT({k})*{{excess_severity_moments[$2]}}",
        ),
        "combined": ("The cover's payment", _mean(combined), _sd(combined)),
    }
    weights = f"excess_chance*(excess_claims<={k})"
    sheet.lines(
        "The steps",
        2,
        [
            Calc("step_probability", "Probability", decimals(5), f"INDEX(excess_chance,{k}+1)"),
            Divider("Number of other claims"),
            Calc("step_count_mean", "Mean", decimals(3), f"INDEX(small_mean,{k}+1)"),
            Calc("step_count_variance", "Variance", decimals(3), f"INDEX(small_variance,{k}+1)"),
            *(
                entry
                for part, (label, mean, sd) in moments.items()
                for entry in (
                    Divider(label),
                    Calc(f"step_{part}_mean", "Mean", WHOLE, mean),
                    Calc(f"step_{part}_sd", "Standard deviation", WHOLE, sd),
                )
            ),
            Divider("Weighted sum of the steps so far, not rescaled"),
            Calc("running_total_probability", "Total probability", decimals(7), f"INDEX(running_chance,{k}+1)"),
            Calc("running_mean", "Mean", WHOLE, f"SUM(trace_amount*MMULT(cover_totals,{weights}))"),
            Calc(
                "running_probabilities",
                "Probability, by units",
                decimals(7),
                f"SUM(MMULT(INDEX(cover_totals,{{i}},0),{weights}))",
                width=10,
                headers=range(10),
            ),
        ],
        header=Input("traced_counts", "Excess claims, k", PLAIN, whole(0, TRACE_COUNTS - 1), value=[0, 5], keep=True),
        key="traced",
    )
    book.define("step_non_excess_count", "step_count_mean", "step_count_variance")
    for part in moments:
        book.define(f"step_{part}_moments", f"step_{part}_mean", f"step_{part}_sd")


def _workings(book: Template) -> None:
    def column(name: str, label: str, formula: str) -> Calc:
        return Calc(name, label, PROBABILITY, f'IF(traced="","",{formula})', spill=True)

    def stopped(total: str, cut: str) -> str:
        return f"(trace_amount<={cut})*DIST_PDF(trace_amount,{total})/DIST_CDF({cut},{total})"

    def given(k: int, aggregate: str) -> str:
        over = f"DIST_EMPIRICAL({_over_aggregate(f'{{excess_claims[${k + 1}]}}', aggregate)},small_given_{k})"
        excess = f'DIST_COMPOUND(DIST("binomial",{{excess_claims[${k + 1}]}},1),{EXCESS_CLAIM})'
        return f"INDEX(DIST_CONVOLVE({over},{excess},loss_unit,ROWS(trace_amount)),0,2)"

    def units(name: str) -> Labels:
        return Labels(name, "Units", PLAIN, range(TRACE_POINTS))

    def by_count(name: str, title: str, block: str, formula: Callable[[int], str], *leading: Entry) -> None:
        columns = [column(f"{block}_given_{k}", f"k = {k}", formula(k)) for k in range(TRACE_COUNTS)]
        sheet = book.sheet(name, title, "Workings for the appendices.")
        sheet.table("Probabilities, given k excess claims", TRACE_POINTS, [*leading, *columns])
        book.define(f"{block}_totals", columns[0].name, columns[-1].name)

    by_count(
        "Small claims",
        "The total of the other claims, stopped and rescaled",
        "small",
        lambda k: stopped(f"DIST_COMPOUND({{small_count[${k + 1}]}},{SMALL_CLAIM})", f"{{small_cut[${k + 1}]}}"),
        units("trace_points"),
        Calc("trace_amount", "Amount", WHOLE, "{trace_points}*loss_unit"),
    )
    by_count(
        "No aggregate",
        "The cover's payment if the aggregate is 0",
        "ground_up",
        lambda k: given(k, "0"),
        units("ground_up_units"),
        column("direct_total", "Directly", stopped("DIST_COMPOUND(claim_count,severity)", "direct_cut")),
        column("conditional_total", "Weighted sum", "MMULT(ground_up_totals,step_weight)"),
    )
    by_count(
        "With aggregate",
        "The cover's payment",
        "cover",
        lambda k: given(k, "aggregate_retention"),
        units("cover_units"),
    )
