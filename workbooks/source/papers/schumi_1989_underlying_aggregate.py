"""Schumi (1989): a cover of each claim's excess, and of the retained losses over an annual aggregate."""

from workbooks.source.kit import (
    FRACTION,
    PLAIN,
    TEXT,
    WHOLE,
    Calc,
    Input,
    Template,
    above,
    at_least,
    decimals,
    line,
    percent,
    whole,
)
from workbooks.source.papers import schumi_1989_trace as trace
from workbooks.source.papers.schumi_1989_trace import PROBABILITY, TRACE_COUNTS, TRACE_POINTS

NAME = "1989-schumi-underlying-aggregate"
SEVERITY_POINTS = 400
COVER = "DIST_OVER_RETENTION(claim_count,severity,retention,aggregate_retention,loss_unit,cover_points)"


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
            "Severity. DIST_DISCRETIZE puts a curve on such a grid. The chance that it gives to 0 units goes on "
            "Inputs.",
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
    trace.steps(book)
    trace.appendix_b(book)
    trace.appendix_c(book)
    trace.workings(book)
    return book


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="The count and the terms. The claim sizes are on Severity.")
    sheet.fields(
        "Claims and terms",
        [
            Input("claim_count_mean", "Expected claims", decimals(2), above(0), note="Ground-up, in a year"),
            Input("claim_count_variance", "Their variance", decimals(2), above(0), note="At least the mean"),
            Input(
                "zero_probability",
                "Chance of 0 units",
                PROBABILITY,
                at_least(0, 0.999999),
                note="For one claim, if any",
                value=None,
                optional=True,
            ),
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

    subtitle = "One ground-up claim; 0 for a size that never occurs. The paper's were inferred, not printed."
    book.sheet("Severity", subtitle=subtitle).table(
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
        "ABS(SUM(zero_probability,severity_probabilities)-1)<=0.00001",
        "Severity: the probabilities must add to 1, with any chance of 0 units on Inputs",
    )


def _cover(book: Template) -> None:
    ground_up, retained = (
        "DIST_COMPOUND(claim_count,severity)",
        "DIST_COMPOUND(claim_count,DIST_LAYER(severity,retention))",
    )
    sheet = book.sheet(
        "Cover", "The cover's losses in a year", "Exact on the grid: the paper's stopping probability plays no part."
    )
    sheet.fields(
        "The model",
        [
            Calc("retention", "Retention", WHOLE, "primary_points*loss_unit"),
            Calc("aggregate_retention", "Aggregate", WHOLE, "aggregate_points*loss_unit"),
            Calc("contagion", "Contagion", decimals(4), "(claim_count_variance-claim_count_mean)/claim_count_mean^2"),
            Calc("paying_claims", "Claims above 0", decimals(2), "claim_count_mean*(1-N(zero_probability))"),
            Calc("claim_count", "Their count", TEXT, trace.count_text("paying_claims")),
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
            Calc("ground_up_mean", "Ground-up", decimals(2), "paying_claims*DIST_MEAN(severity)"),
            Calc(
                "specific_mean",
                "Excess of the retention",
                decimals(2),
                "paying_claims*DIST_EXCESS(retention,severity)",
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
