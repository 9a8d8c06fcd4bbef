"""Pinto and Gogol (1986): reported and paid development for any retention or layer."""

from workbooks.source.kit import (
    GENERAL,
    PLAIN,
    TEXT,
    WHOLE,
    Calc,
    Input,
    Labels,
    Template,
    above,
    line,
    percent,
    points,
    whole,
)
from workbooks.source.papers.pinto_1986_fits import (
    FACTOR,
    FINE,
    INTERVALS,
    LINES,
    OBSERVED,
    PARAMETERS,
    RATIO,
    RETENTIONS,
    add_cumulative_factors,
    add_fits,
    add_fitted_factors,
    add_logarithms,
    age_at,
    months_of,
    observed_intervals,
    retention_labels,
)
from workbooks.source.papers.pinto_1986_illustrations import add_illustrations
from workbooks.source.papers.pinto_1986_paid import add_paid, add_paid_data, at_retention, by_line

NAME = "1986-pinto-excess-loss-development"


def build() -> Template:
    book = Template(
        NAME,
        title="Excess loss development",
        job="Reported and paid development factors for any retention or layer, with a tail",
        topic="Reserving",
        method=[
            "From the first age to each later one, the factor is fitted by a x^b, where x is the retention over the "
            "lowest one. The growth of a and of b from age to age is fitted by 1 + c n^d, which gives the tail.",
            "A layer's factor follows from those at its two ends and the excess ratios there. Paid factors follow from "
            "reported ones and the ratio of paid to reported losses, whose unpaid part decays at a steady rate.",
        ],
        use=[
            "Put your retentions and excess ratios on Inputs, your factors on Factors, and your paid ratios on Paid "
            "data. The three lines keep the paper's names, whatever they hold. Clear any of the last two that you do "
            "not need.",
            "Clear the paper's selected parameters and its rounding of logarithms. Check each line's fit on Figures, "
            "then choose a layer on Layer.",
        ],
        caveats=[
            "Ultimate is the end of the last interval, 363 months in the paper. The tail has not died out there.",
            "The paper rounds logarithms to three places before it fits them. Fits shows the unrounded fit too.",
            "The fit across ages is refused unless a and b grow in every interval. Then select both c and d.",
            "One set of paid ratios serves every retention and layer of a line. Give those that suit your layer.",
            "The paper's retentions are at 1982 cost, its ages are of policy years, and policy limits cap its losses.",
        ],
    )
    _inputs(book)
    add_paid_data(book)
    _layer(book)
    add_fits(book)
    for name in LINES:
        add_fitted_factors(book, name)
    cumulative = book.sheet("Cumulative", "Cumulative factors from the first age", "Losses above each retention.")
    for name in LINES:
        add_cumulative_factors(book, cumulative, name)
    add_paid(book)
    _comparisons(book)
    add_illustrations(book)
    add_logarithms(book)
    return book


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="The observed factors are on Factors, and the paid ratios on Paid data.")
    sheet.fields(
        "Ages and fit",
        [
            Input("first_age", "First age, in months", PLAIN, above(0), value=27, keep=True),
            Input("interval_months", "Months in an interval", PLAIN, above(0), value=12, keep=True),
            Input("last_interval", "Intervals to ultimate", PLAIN, whole(OBSERVED, INTERVALS), value=28, keep=True),
            Input("highest_retention_fitted", "Highest retention fitted", WHOLE, above(0)),
            Input(
                "allowed_miss",
                "Largest miss allowed",
                percent(0),
                above(0),
                note="In the factor over the observed ages",
                value=0.1,
                keep=True,
            ),
            Input(
                "log_decimals", "Places kept in logarithms", PLAIN, whole(2, 15), note="Blank keeps all", optional=True
            ),
        ],
    )
    sheet.table(
        "Selected parameters. A blank is fitted",
        len(LINES),
        [
            Labels("override_line", "Line", TEXT, list(LINES.values())),
            Input("parameter_overrides", "Parameter", FINE, width=6, headers=PARAMETERS, optional=True),
        ],
    )
    sheet.table(
        "Retentions, from the lowest",
        RETENTIONS,
        [
            Input("retentions", "Retention", WHOLE, above(0), rising=True),
            Input(
                "excess_ratios",
                "Ultimate excess over ground-up losses",
                FACTOR,
                above(0),
                width=3,
                headers=list(LINES.values()),
                optional=True,
            ),
        ],
        room=True,
        gaps=False,
    )

    sheet = book.sheet("Factors", "Observed factors", "Age-to-age factors of the losses above each retention.")
    for name, title in LINES.items():
        factors = f"{name}_actual_factors"
        sheet.table(
            title,
            RETENTIONS,
            [
                retention_labels(factors),
                Input(
                    factors,
                    "Months",
                    RATIO,
                    above(0),
                    width=OBSERVED,
                    headers=observed_intervals(factors),
                    optional=name != "olt",
                ),
            ],
            room=True,
        )
        book.check(
            f"Factors, {title}: each row has a retention",
            f'SUMPRODUCT((retentions="")*({factors}<>""))=0',
            f"Factors, {title}: a row has no retention on Inputs",
        )


def _layer(book: Template) -> None:
    sheet = book.sheet("Layer", "Factors for one layer", "Any retention, or any layer within the retentions.")
    unlimited = "DEV_EXCESS_FACTOR(layer_attachment,layer_parameters,{interval},last_interval)"
    by_retention = "DEV_EXCESS_FACTOR(retentions,layer_parameters,{interval},last_interval)"
    limited = (
        f"DEV_LAYER_FACTOR(layer_limit,layer_attachment,retentions,INDEX(excess_ratios,0,layer_line),{by_retention})"
    )
    paid_ratio = "INDEX(paid_to_reported,{i},layer_line)"

    def step(name: str, label: str) -> Calc:
        this, following = f"{{{name}}}", f"{{{name}[1]}}"
        formula = f'IF({following}="",{this},{this}/{following})'
        return Calc(f"{name}_step", label, FACTOR, formula, note="to the next age", last=this, key=name)

    sheet.table(
        "By age in months. The last factor in each column runs to ultimate",
        INTERVALS,
        [
            Calc("interval", "Interval", PLAIN, 'IF({i}<=last_interval,{i},"")'),
            Calc("layer_age", "Age", PLAIN, age_at("{interval}")),
            step("layer_reported", "Reported"),
            Calc(
                "layer_reported",
                "Reported",
                FACTOR,
                f'IF(layer_limit="",{unlimited},{limited})',
                note="to ultimate",
                strong=True,
            ),
            Calc("layer_paid_ratio", "Paid over reported", RATIO, paid_ratio),
            step("layer_paid", "Paid"),
            Calc(
                "layer_paid",
                "Paid",
                FACTOR,
                "{layer_reported}/{layer_paid_ratio}",
                note="to ultimate",
                key="layer_paid_ratio",
                strong=True,
            ),
        ],
        key="interval",
    )
    sheet.fields(
        "The layer",
        [
            Input(
                "layer_line", "Line", PLAIN, whole(1, len(LINES)), note="1 OL&T, 2 M&C, 3 Products", value=1, keep=True
            ),
            Input("layer_attachment", "Attachment", WHOLE, above(0), value=100000),
            Input("layer_limit", "Limit", WHOLE, above(0), note="Blank is unlimited", value=400000, optional=True),
        ],
        beside=True,
    )
    _check_layers(book, "Layer", "layer_limit", "layer_attachment")


def _check_layers(book: Template, sheet: str, limit: str, attachment: str) -> None:
    outside = f"({attachment}<MIN(retentions))+({attachment}+{limit}>MAX(retentions))"
    book.check(
        f"{sheet}: a limited layer lies within the retentions",
        f"SUM(IF(ISNUMBER({limit}),{outside},0))=0",
        f"{sheet}: a layer reaches outside the retentions on Inputs, where there are no excess ratios",
    )


def _comparisons(book: Template) -> None:
    sheet = book.sheet("Comparisons", subtitle="Several layers, and a benchmark. Clear a table that you do not need.")

    def layers(name: str) -> str:
        ratios = f"{{excess_ratios[:,${list(LINES).index(name) + 1}]}}"
        factors = f"DEV_LAYER_FACTOR(layer_limits,layer_attachments,retentions,{ratios},{name}_to_ultimate)"
        return f'IF(COUNT({ratios})*COUNT(layer_limits)=0,"",{factors})'

    sheet.table(
        "Section V. Layers, from the first age to ultimate",
        6,
        [
            Input("layer_limits", "Limit", WHOLE, above(0), value=[950000, 450000, 200000, 50000], optional=True),
            Input("layer_attachments", "Attachment", WHOLE, above(0), value=[50000] * 4, optional=True),
            *by_line("layer_factors", "", FACTOR, layers, spill=True),
        ],
        room=True,
    )
    _check_layers(book, "Comparisons", "layer_limits", "layer_attachments")
    book.check(
        "Comparisons: the benchmark ends by ultimate",
        "COUNT(raa_factors)<=last_interval",
        "Comparisons: the benchmark has more factors than there are intervals to ultimate",
    )
    book.define("olt_factor_to_ultimate", "olt_to_ultimate[$3:$7]")
    sheet.fields("Benchmark", [Input("compared_retention", "Retention", WHOLE, above(0), value=250000, keep=True)])

    def fitted(name: str) -> str:
        return at_retention(name, "compared_retention", "compared_interval", "COUNT(raa_factors)")

    sheet.table(
        "The lines' mean beside the benchmark, which in the paper is the RAA's",
        20,
        [
            Calc("compared_interval", "Interval", PLAIN, "{i}"),
            Calc("compared_span", "Months", GENERAL, months_of("{i}", "COUNT(raa_factors)")),
            *by_line("compared", "", FACTOR, fitted, spill=True),
            Calc(
                "raa_comparison_fitted",
                "Mean",
                FACTOR,
                "AVERAGE({olt_compared},{mc_compared},{products_compared})",
                strong=True,
            ),
            Input("raa_factors", "Benchmark", FACTOR, above(0), optional=True),
        ],
        key="raa_factors",
        room=True,
        gaps=False,
    )

    sheet = book.sheet("Figures", subtitle="The factor over the observed ages, by retention.")
    for name, title in LINES.items():
        series = [points(f"{name}_actual_product", "Actual"), line(f"{name}_fitted_product", "Fitted")]
        sheet.chart(title, "retentions", series, "Retention", "Factor", log_x=True)
