"""The sheets of Schumi's template that retrace the paper's program, one number of excess claims at a time."""

from collections.abc import Callable

from workbooks.source.kit import PLAIN, TEXT, WHOLE, Calc, Divider, Entry, Input, Labels, Template, decimals, whole

# The paper's program held 200 points.
TRACE_POINTS, TRACE_COUNTS = 200, 10
SHOWN_POINTS = [*range(11), 20, 30, 40]
PROBABILITY = decimals(6)

SMALL_CLAIM = "DIST_EMPIRICAL(claim_amount,small_probability)"
EXCESS_CLAIM = "DIST_LAYER(severity,,retention,TRUE)"


def count_text(mean: str, size: str = "1/contagion") -> str:
    return f'IF(contagion>0,DIST("negbin",{size},1/(1+{mean}/({size}))),DIST("poisson",{mean}))'


def steps(book: Template) -> None:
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
            Calc("expected_excess_claims", "Expected number", decimals(3), "paying_claims*excess_share"),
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
    excess_count = count_text("expected_excess_claims")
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
                "(paying_claims-expected_excess_claims)*(1+contagion*{excess_claims})/(1+contagion*expected_excess_claims)",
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
            Calc(
                "small_count", "Count of other claims", TEXT, count_text("{small_mean}", "1/contagion+{excess_claims}")
            ),
        ],
        key="both_kinds",
    )


def _mean(probabilities: str, amounts: str = "trace_amount") -> str:
    return f"DIST_MEAN(DIST_EMPIRICAL({amounts},{probabilities}))"


def _sd(probabilities: str, amounts: str = "trace_amount") -> str:
    return f"DIST_SD(DIST_EMPIRICAL({amounts},{probabilities}))"


def appendix_b(book: Template) -> None:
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


def appendix_c(book: Template) -> None:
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


def workings(book: Template) -> None:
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
