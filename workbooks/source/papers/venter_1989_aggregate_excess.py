"""Venter (1989): the aggregate loss by the discrete and the continuous recursion, at four step sizes."""

from workbooks.source.kit import (
    ANY_TEXT,
    TEXT,
    WHOLE,
    Calc,
    Input,
    Sheet,
    Spill,
    Template,
    above,
    at_least,
    decimals,
    line,
    whole,
)

NAME = "1989-venter-aggregate-excess"
# Each expected number of claims has a sheet, with the paper's number of rows.
LEVELS = {"low": ("Low", 11), "mid": ("Middle", 21), "high": ("High", 41)}
GRIDS = (1, 2, 3, 4)
RULES = ("trapezoid", "quadratic")
FIVE = decimals(5)


def build() -> Template:
    book = Template(
        NAME,
        title="Aggregate excess by recursion",
        job="A year's total loss and its excess ratios, by the discrete and the continuous recursion",
        topic="Loss models",
        method=[
            "The discrete recursion puts the severity on a grid, matching probability and mean on pairs of points, and "
            "builds the total's probabilities one point at a time. The continuous recursion does the same for the "
            "total's density, which the trapezoid rule or a quadratic rule then integrates.",
            "The excess ratio is the expected total above an amount, as a share of the exact mean. It prices a stop "
            "loss cover, an aggregate deductible or an insurance charge.",
        ],
        use=[
            "Set the severity, three expected claim counts and the spacing of the rows on Inputs. Read the last "
            "discrete column, which has the finest grid; the columns before it show how far the step still matters.",
            "A severity with a limit has no density, so the continuous columns refuse it. For that, and for many "
            "claims, use the template loss-model.",
        ],
        caveats=[
            "The printed continuous excess ratios mix the rules. The trapezoid ones use the quadratic distribution "
            "function, and the quadratic ones apply the correction to the partial mean with the wrong sign. Each "
            "sheet shows them as printed, and then with each rule applied properly.",
            "The discrete distribution function at an amount is close to the true one half a step higher. Half step "
            "shows this. The discrete excess ratio has no such shift.",
            "Nothing is clipped: a probability above 1 or a negative excess ratio shows that a step is too coarse.",
        ],
    )
    _inputs(book)
    exhibits = [
        book.sheet(title, f"{title} expected number of claims", "Each column is headed by its step.")
        for title, _ in LEVELS.values()
    ]
    _half_step(book)
    workings = book.sheet("Continuous", "The continuous recursion", "The workings behind the continuous columns.")
    for position, (level, sheet) in enumerate(zip(LEVELS, exhibits, strict=True), 1):
        _exhibits(book, sheet, level, position)
        for grid in GRIDS:
            _workings(workings, level, position, grid)
    return book


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="The claim size, the claim counts and the grids.")
    sheet.fields(
        "Claim size",
        [
            Input("pareto_scale", "Pareto scale, b", WHOLE, above(0), note="The chance of more than x is (1 + x/b)^-c"),
            Input("pareto_shape", "Pareto shape, c", decimals(3), above(1)),
            Input(
                "other_severity",
                "Another distribution",
                TEXT,
                ANY_TEXT,
                value=None,
                optional=True,
                note="Optional, and used instead: lognormal(mu=12, sigma=1)",
            ),
            Calc(
                "severity",
                "Distribution used",
                TEXT,
                'IF(other_severity="",DIST("pareto",pareto_shape,pareto_scale),other_severity)',
            ),
            Calc("mean_claim", "Mean claim", WHOLE, "DIST_MEAN(severity)"),
        ],
    )
    sheet.lines(
        "Claim counts, Poisson",
        3,
        [
            Input("expected_claims", "Expected claims", decimals(2), at_least(0.0001, 500)),
            Calc("mean_total", "Expected total loss", WHOLE, "{expected_claims}*mean_claim"),
        ],
        header=[title for title, _ in LEVELS.values()],
    )
    sheet.fields("Rows", [Input("row_spacing", "Total loss between rows", WHOLE, above(0))])
    sheet.lines(
        "Grids",
        4,
        [
            Input("steps_per_row", "Steps between rows", WHOLE, whole(1, 1000), keep=True),
            Calc("step", "Step", WHOLE, "row_spacing/{steps_per_row}"),
        ],
        header=["Coarsest", "Second", "Third", "Finest"],
    )


def _columns(book: Template, name: str, label: str, formula: str, spill: bool = False) -> list[Calc]:
    """A column for each grid, which `#` stands for in the formula. Together they take the name."""
    book.define(name, f"{name}_grid1", f"{name}_grid4")
    return [
        Calc(
            f"{name}_grid{grid}",
            label,
            FIVE,
            formula.replace("#", str(grid)),
            spill=spill,
            headers=Calc(f"{name}_step{grid}", "", WHOLE, f"{{step[${grid}]}}"),
        )
        for grid in GRIDS
    ]


def _exhibits(book: Template, sheet: Sheet, level: str, position: int) -> None:
    rows, amount, mean = LEVELS[level][1], f"amount_{level}", f"{{mean_total[${position}]}}"
    total = (
        f"PANJER_AGG({{expected_claims[${position}]}},severity,{{step[$#]}},"
        f'ROWS({amount})*{{steps_per_row[$#]}},"pairs")'
    )

    def continuous(rule: str, column: str) -> str:
        return f"{{{level}_{rule}_{column}#}}"

    def as_printed(partial_mean: str) -> str:
        return f"1-({partial_mean}+{{{amount}}}*(1-{continuous('quadratic', 'cdf')}))/{mean}"

    def amounts(suffix: str) -> Calc:
        return Calc(f"{amount}_{suffix}", "Total loss", WHOLE, f"{{{amount}}}")

    trapezoid_mean, quadratic_mean = (continuous(rule, "mean") for rule in RULES)
    sheet.fields(
        "Claims", [Calc(f"claims_{level}", "Expected number", decimals(2), f"{{expected_claims[${position}]}}")]
    )
    sheet.table(
        "Distribution function",
        rows,
        [
            Calc(amount, "Total loss", WHOLE, "({i}-1)*row_spacing"),
            *(
                c
                for rule in RULES
                for c in _columns(book, f"{rule}_cdf_{level}", rule.title(), continuous(rule, "cdf"))
            ),
            *_columns(book, f"discrete_cdf_{level}", "Discrete", f"DIST_CDF({amount},{total})", spill=True),
        ],
    )
    sheet.table(
        "Excess ratio, with the continuous rules mixed as in the paper",
        rows,
        [
            amounts("printed"),
            *_columns(book, f"trapezoid_excess_ratio_{level}", "Trapezoid", as_printed(trapezoid_mean)),
            *_columns(
                book, f"quadratic_excess_ratio_{level}", "Quadratic", as_printed(f"2*{trapezoid_mean}-{quadratic_mean}")
            ),
            *_columns(
                book, f"discrete_excess_ratio_{level}", "Discrete", f"1-DIST_LEV({amount},{total})/{mean}", spill=True
            ),
        ],
    )
    sheet.table(
        "Excess ratio, with each continuous rule applied properly",
        rows,
        [
            amounts("proper"),
            *(
                c
                for rule in RULES
                for c in _columns(book, f"proper_{rule}_ratio_{level}", rule.title(), continuous(rule, "ratio"))
            ),
        ],
    )
    series = [
        line(f"discrete_cdf_{level}_grid4", "Distribution function"),
        line(f"discrete_excess_ratio_{level}_grid4", "Excess ratio"),
    ]
    sheet.chart(
        "The total loss, on the finest grid", amount, series, "Total loss", "Probability, or share of the mean", y_max=1
    )


def _workings(sheet: Sheet, level: str, position: int, grid: int) -> None:
    title, rows = LEVELS[level]
    columns = {
        "amount": ("Total loss", WHOLE),
        "density": ("Density", "0.000E+00"),
        "cdf": ("Probability", FIVE),
        "mean": ("Partial mean", WHOLE),
        "ratio": ("Excess ratio", FIVE),
    }
    call = f"PANJER_CONTINUOUS({{expected_claims[${position}]}},severity,row_spacing,ROWS(amount_{level})"
    spills = [
        Spill(
            f'{call},"{rule}",{{steps_per_row[${grid}]}})',
            [
                Calc(f"{level}_{rule}_{column}{grid}", label, looks, note=rule)
                for column, (label, looks) in columns.items()
            ],
        )
        for rule in RULES
    ]
    sheet.table(f"{title} expected number of claims, grid {grid}", rows, spills)


def _half_step(book: Template) -> None:
    subtitle = "For the high expected number of claims: the coarse discrete result belongs half a step higher."
    sheet = book.sheet("Half step", "Where the discrete distribution function belongs", subtitle)
    half = "{step[$1]}/2"
    points, substeps = "2*ROWS(amount_high)*{steps_per_row[$1]}", "ROUNDUP({step[$1]}/{step[$4]}/2,0)"
    fine = f'PANJER_CONTINUOUS({{expected_claims[$3]}},severity,{half},{points},"trapezoid",{substeps})'
    sheet.table(
        "Distribution function",
        LEVELS["high"][1],
        [
            Calc("row_amount", "Total loss", WHOLE, "{amount_high}"),
            Calc("coarse_cdf", "Discrete", FIVE, "{discrete_cdf_high_grid1}", note="coarsest grid"),
            Calc("fine_cdf", "Continuous", FIVE, "{trapezoid_cdf_high_grid4}", note="finest grid"),
            Calc("half_step_amount", "Half a step higher", WHOLE, f"{{row_amount}}+{half}", first="{row_amount}"),
            Calc(
                "half_step_cdf_high",
                "Continuous there",
                FIVE,
                f"VLOOKUP(half_step_amount+{half}/2,{fine},3)",
                note="finest grid",
                spill=True,
            ),
            Calc("gap_at_amount", "Discrete less continuous", FIVE, "{coarse_cdf}-{fine_cdf}", note="same amount"),
            Calc(
                "gap_at_half_step",
                "Discrete less continuous",
                FIVE,
                "{coarse_cdf}-{half_step_cdf_high}",
                note="half a step higher",
            ),
        ],
    )
    series = [line("gap_at_amount", "At the same amount"), line("gap_at_half_step", "Half a step higher")]
    sheet.chart("Discrete less continuous distribution function", "row_amount", series, "Total loss", "Difference")
