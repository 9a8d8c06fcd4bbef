"""Pinto and Gogol (1986): paid development, from the ratio of paid to reported losses."""

from collections.abc import Callable

from workbooks.source.kit import (
    FRACTION,
    GENERAL,
    PLAIN,
    WHOLE,
    Calc,
    Input,
    Template,
    above,
    decimals,
    whole,
)
from workbooks.source.papers.pinto_1986_fits import (
    INTERVALS,
    LINES,
    OBSERVED,
    RATIO,
    age_at,
    if_given,
    months_of,
)


def by_line(name: str, label: str, format: str, formula: Callable[[str], str], spill: bool = False) -> list[Calc]:
    return [
        Calc(f"{key}_{name}", title, format, if_given(key, formula(key)), note=label, spill=spill)
        for key, title in LINES.items()
    ]


def at_retention(name: str, retention: str, intervals: str, last: str) -> str:
    """Age-to-age factors, of which the one in the `last` interval runs to ultimate."""
    return (
        f"DEV_EXCESS_FACTOR({retention},{name}_parameters,{intervals},IF({intervals}={last},last_interval,{intervals}))"
    )


def add_paid_data(book: Template) -> None:
    sheet = book.sheet(
        "Paid data", "Paid over reported losses", "Section III. A line with no ratios has no paid factors."
    )
    titles = list(LINES.values())
    sheet.fields(
        "Selections",
        [
            Input(
                "outstanding_decay",
                "Decay of the unpaid share",
                decimals(2),
                FRACTION,
                note="In each interval",
                keep=True,
            ),
            Input(
                "paid_intervals",
                "Paid factors wanted",
                PLAIN,
                whole(1, INTERVALS),
                note="The last runs to ultimate",
                value=14,
                keep=True,
            ),
            Input("paid_retention", "Retention for Paid", WHOLE, above(0), value=100000, keep=True),
            Input("late_first_age", "First age of the longer data", PLAIN, above(0), value=63, keep=True),
        ],
    )
    sheet.table(
        "Selected ratios, which the decay extends",
        OBSERVED,
        [
            Calc("early_age", "Age", PLAIN, age_at("{i}")),
            Input(
                "early_paid_ratios", "Paid over reported", RATIO, above(0, 1), width=3, headers=titles, optional=True
            ),
        ],
        room=True,
        gaps=False,
    )
    now, before = "{late_paid_ratios}", "{late_paid_ratios[-1,0]}"
    sheet.table(
        "Longer data, as a guide to the decay",
        OBSERVED,
        [
            Calc("late_age", "Age", PLAIN, "late_first_age+interval_months*({i}-1)"),
            Calc(
                "late_decay",
                "Unpaid share over the one before",
                RATIO,
                f'IF(AND(COUNT({now},{before})=2,{before}<1),(1-{now})/(1-{before}),"")',
                first='""',
                width=3,
                headers=titles,
            ),
            Input("late_paid_ratios", "Paid over reported", RATIO, FRACTION, width=3, headers=titles, optional=True),
        ],
        room=True,
    )
    book.define("outstanding_decay_observed", "late_decay[$2:,:]")
    book.check(
        "Paid data: the paid factors end by ultimate",
        "paid_intervals<=last_interval",
        "Paid data: more factors are wanted than there are intervals to ultimate",
    )


def add_paid(book: Template) -> None:
    titles = list(LINES.values())
    early, before = "{early_paid_ratios[:,j]}", "{paid_to_reported[-1,0]}"
    carried = f'IF({before}="","",IF({{i}}<=COUNT({early}),INDEX({early},{{i}}),1-(1-{before})*outstanding_decay))'
    reported = ",".join(f"{{{name}_paid_base}}" for name in LINES)
    paid = f'IF(ISNUMBER(CHOOSE({{j}},{reported})),CHOOSE({{j}},{reported})*{{}}/{{paid_to_reported}},"")'
    following = 'IF({paid_to_reported[1,0]}="",1,{paid_to_reported[1,0]})'
    book.sheet("Paid", "Paid development", "Section III, at the retention chosen on Paid data.").table(
        "Reported and paid factors",
        INTERVALS,
        [
            Calc("paid_interval", "Interval", PLAIN, 'IF({i}<=paid_intervals,{i},"")'),
            Calc("paid_span", "Months", GENERAL, months_of("{i}", "paid_intervals")),
            *by_line(
                "paid_base",
                "reported",
                RATIO,
                lambda name: at_retention(name, "paid_retention", "paid_interval", "paid_intervals"),
                True,
            ),
            Calc(
                "paid_to_reported",
                "Paid over reported at the start",
                RATIO,
                carried,
                first='IF({early_paid_ratios}="","",{early_paid_ratios})',
                width=3,
                headers=titles,
            ),
            Calc(
                "paid_factors",
                "Paid factor",
                RATIO,
                paid.replace("{}", following),
                last=paid.replace("*{}", ""),
                width=3,
                headers=titles,
                key="paid_to_reported",
                strong=True,
            ),
        ],
        key="paid_interval",
    )
