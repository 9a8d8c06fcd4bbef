"""Harwayne (1961): the size of an assigned risk plan, against the size that drivers' records explain."""

from workbooks.source.kit import (
    ANY_TEXT,
    FRACTION,
    GENERAL,
    PLAIN,
    TEXT,
    Calc,
    Input,
    Template,
    above,
    at_least,
    decimals,
    line,
    percent,
    points,
    whole,
)

NAME = "1961-harwayne-assigned-risk-size"
CLASSES = 20
REGIONS = {"city": "Manhattan, Bronx and Brooklyn", "upstate": "The rest of New York State"}


def build() -> Template:
    book = Template(
        NAME,
        title="The size of an assigned risk plan",
        job="Judge by class whether a residual market is larger than claim frequency explains",
        topic="Ratemaking",
        method=[
            "Suppose that underwriters refuse any risk with an at-fault claim in the last few years. The voluntary "
            "market should then be the share of risks with a clean record, which is a Poisson probability. Where the "
            "voluntary share is below that, the residual market is larger than the records explain.",
            "Risks within a class differ, which leaves more of them clean. The negative binomial allows for that.",
        ],
        use=[
            "Enter each class's claim frequency and voluntary share on Inputs. A total is a row like any other, with "
            "its own frequency. The second region may be left blank.",
        ],
        caveats=[
            "The paper rounds the at-fault frequency to two places, which is coarse at low frequencies. Set the "
            "decimals to 15 to turn that off.",
            "Columns (8) to (11) are additions, on the Poisson with nothing rounded. The last three follow Liscord's "
            "remark that a ratio based on the assigned risks would respond more; he gives no formula.",
        ],
    )
    _inputs(book)
    for number, region in enumerate(REGIONS, 1):
        _table_a(book, number, region)
    book.define("negative_binomial_fault_free", "city_mixed_fault_free[$4]")
    return book


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="The underwriters' rule, and the classes of two regions.")
    sheet.fields(
        "The record that underwriters look at",
        [
            Input("at_fault_share", "Claims at fault", percent(0), FRACTION, note="Share of all claims", keep=True),
            Input("experience_years", "Years of record", GENERAL, above(0), keep=True),
            Input(
                "variance_to_mean", "Variance over mean", decimals(2), at_least(1), note="Over those years", keep=True
            ),
            Input("frequency_decimals", "Decimals kept", PLAIN, whole(2, 15), note="In column (3)", value=2, keep=True),
        ],
    )
    sheet.fields(
        "Regions",
        [
            Input(f"{region}_name", f"Region {number}", TEXT, ANY_TEXT, value=name, optional=True)
            for number, (region, name) in enumerate(REGIONS.items(), 1)
        ],
    )
    for number, region in enumerate(REGIONS, 1):
        second = number == 2
        columns = [
            Input(f"{region}_class", "Class", TEXT, ANY_TEXT, optional=second),
            Input(
                f"{region}_frequency", "Claim frequency", decimals(3), FRACTION, note="a risk, a year", optional=second
            ),
            Input(f"{region}_voluntary_share", "Voluntary share", percent(1), FRACTION, optional=second),
        ]
        sheet.table(f"Region {number}", CLASSES, columns, room=True, beside=second)
    book.check(
        "Inputs, Region 2: each row is whole",
        'SUMPRODUCT(MOD((upstate_class<>"")+(upstate_frequency<>"")+(upstate_voluntary_share<>""),3))=0',
        "Inputs, Region 2: a row is half filled, or the lists differ in length",
    )


def _table_a(book: Template, number: int, region: str) -> None:
    def own(name: str) -> str:
        return f"{{{region}_{name}}}"

    def market(name: str, label: str, format: str, column: int, arguments: str, note: str) -> Calc:
        formula = f"INDEX(RATE_RESIDUAL_MARKET({region}_voluntary_share,{arguments}),0,{column})"
        return Calc(f"{region}_{name}", label, format, formula, note=note, spill=True, strong=column > 1)

    rounded = f"{region}_fault_frequency,1,experience_years"
    exact = f"{region}_frequency,at_fault_share,experience_years"
    sheet = book.sheet(
        f"Region {number}", f"Region {number}: voluntary business and clean records", f"Table A, sheet {number}."
    )
    sheet.fields("Region", [Calc(f"{region}_heading", "Name", TEXT, f'{region}_name&""')])
    sheet.table(
        "By class",
        CLASSES,
        [
            Calc(f"{region}_row", "Class", TEXT, own("class"), note="(1)"),
            Calc(f"{region}_claims", "Claim frequency", decimals(3), own("frequency"), note="(2)"),
            Calc(
                f"{region}_fault_frequency",
                "At fault, rounded",
                "0.00##",
                f"ROUND({own('frequency')}*at_fault_share,frequency_decimals)",
                note="(3)",
            ),
            market("fault_free", "Clean record", percent(0), 1, rounded, "(4)"),
            Calc(f"{region}_voluntary", "Voluntary share", percent(1), own("voluntary_share"), note="(5)"),
            market("ratio", "Ratio, (5) / (4)", decimals(1), 2, rounded, "(6)"),
            market("mixed_fault_free", "Clean, negative binomial", percent(0), 1, f"{rounded},variance_to_mean", "(7)"),
            market("exact_ratio", "Ratio, unrounded", decimals(3), 2, exact, "(8)"),
            Calc(
                f"{region}_expected_residual",
                "Residual, expected",
                percent(1),
                f"1-EXP(-{own('frequency')}*at_fault_share*experience_years)",
                note="(9)",
            ),
            Calc(f"{region}_residual", "Residual, actual", percent(1), f"1-{own('voluntary_share')}", note="(10)"),
            market("residual_ratio", "Ratio, (10) / (9)", decimals(2), 3, exact, "(11)"),
        ],
        key=f"{region}_class",
    )
    sheet.chart(
        "A class above the line has more assigned risks than its record explains",
        f"{region}_expected_residual",
        [points(f"{region}_residual", "Classes"), line(f"{region}_expected_residual", "As expected")],
        "Residual share expected",
        "Actual residual share",
    )
