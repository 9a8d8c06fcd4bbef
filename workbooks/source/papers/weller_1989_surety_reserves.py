"""Weller (1989): surety reserves, net of the recoveries that each accounting basis allows."""

from workbooks.source.kit import (
    ANY_TEXT,
    FRACTION,
    GENERAL,
    TEXT,
    WHOLE,
    Calc,
    Input,
    Labels,
    Template,
    above,
    at_least,
    bars,
    decimals,
    percent,
)

NAME = "1989-weller-surety-reserves"
CLAIMS = 200
BASES = {"statutory": "Statutory", "gaap": "GAAP", "tax": "Tax"}
# Each kind of recovery: its label, the share that each basis counts, and the invented claims' amounts.
RECOVERIES = {
    "contract_money": ("Contract money", [1, 1, 1], [1400, 300, 0, 2600, 0, 150]),
    "cash_deposits": ("Cash deposits", [1, 1, 1], [100, 0, 50, 0, 0, 0]),
    "letters_of_credit": ("Letters of credit", [1, 1, 1], [250, 200, 0, 500, 0, 0]),
    "mortgages": ("Mortgages", [0, 1, 1], [400, 0, 120, 900, 0, 0]),
    "project_shares": ("Project shares", [0, 0.5, 1], [0, 180, 0, 1200, 0, 0]),
    "other_recoveries": ("Other", [0, 0.5, 1], [300, 90, 60, 400, 140, 30]),
}


def build() -> Template:
    book = Template(
        NAME,
        title="Surety reserves",
        job="Reserve open surety claims, net of recoveries and reinsurance, on the statutory, GAAP and tax bases",
        topic="Reserving",
        citation="Alfred O. Weller, Analysis of Surety Reserves, Casualty Actuarial Society Forum, Fall 1989, "
        "pp. 173-186.",
        method=[
            "The carried reserve is the gross unpaid loss, less the uncollected recoveries that the accounting basis "
            "allows, less reinsurance. Reinsurance applies to the loss after those recoveries, so it too differs by "
            "basis.",
            "Normally the statutory reserve is the highest and the tax reserve the lowest. Reinsurance that shows "
            "only on the statutory basis is not expected to be collected, since other recoveries will come first.",
        ],
        use=[
            "List each open claim on Claims, with the amounts that you expect to recover. On Inputs, set the share of "
            "each kind of recovery that each basis counts, and the terms of a treaty that applies to each claim.",
            "If gross losses are already net of contract money, do not enter that money again.",
        ],
        caveats=[
            "The paper has no data and no estimating method, so this workbook reproduces nothing. The claims, the "
            "treaty, the discount rate and the shares of 50% are invented. The other shares follow the paper's rules "
            "of 1989, which vary by jurisdiction: check them against today's.",
            "A claim's allowed recoveries are capped at its unrecovered loss, so no profit is anticipated. A reserve "
            "is negative where the loss is paid and its recovery is still to come.",
            "Only recoveries are discounted. IBNR is left out. So is adjustment expense, which often cannot be "
            "recovered.",
        ],
    )
    _inputs(book)
    _summary(book)
    for basis, label in BASES.items():
        _basis(book, basis, label)
    return book


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="The accounting rules and the treaty. The open claims are on Claims.")
    sheet.lines(
        "Share of each recovery that is counted",
        len(BASES),
        [
            *(
                Input(f"{kind}_allowed", label, percent(0), FRACTION, value=shares, keep=True)
                for kind, (label, shares, _) in RECOVERIES.items()
            ),
            Input(
                "discount_rate", "Discount rate for recoveries", percent(2), above(-1, 1), value=[0, 0, 0.04], keep=True
            ),
        ],
        header=list(BASES.values()),
    )
    sheet.fields(
        "Reinsurance of each claim",
        [
            Input("treaty_limit", "Limit", WHOLE, at_least(0), value=4000),
            Input("treaty_attachment", "Attachment", WHOLE, at_least(0), value=1000),
            Input("treaty_share", "Share placed", percent(1), FRACTION, value=0.9, note="0 for no reinsurance"),
        ],
    )

    def amount(name: str, label: str, values: list[int], note: str = "", optional: bool = True) -> Input:
        return Input(name, label, WHOLE, at_least(0), value=values, note=note, optional=optional)

    book.sheet("Claims", "Open claims", "A blank recovery counts as none. The sample is invented.").table(
        "Claims",
        CLAIMS,
        [
            Input("claim", "Claim", TEXT, ANY_TEXT, value=[f"S-{number}" for number in range(101, 107)]),
            amount("gross_incurred", "Gross incurred", [4800, 1500, 420, 9500, 260, 700], optional=False),
            amount("gross_paid", "Gross paid", [1200, 350, 60, 2400, 260, 90], optional=False),
            amount("collected", "Recoveries", [200, 0, 0, 600, 40, 0], "collected"),
            amount("reinsurance_collected", "Reinsurance", [0, 0, 0, 300, 0, 0], "collected"),
            *(amount(kind, label, amounts, "to come") for kind, (label, _, amounts) in RECOVERIES.items()),
            Input(
                "years_to_collect", "Years until collected", decimals(1), at_least(0), value=[1.5, 1, 0.5, 2, 1, 0.5]
            ),
        ],
        room=True,
    )
    book.check(
        "Claims: paid does not exceed incurred",
        "SUMPRODUCT(--(gross_paid>gross_incurred))=0",
        "Claims: a claim's gross paid is above its gross incurred",
    )


def _summary(book: Template) -> None:
    rows = {
        "unpaid": "Gross unpaid",
        "allowed": "Less allowed recoveries",
        "ceded": "Less reinsurance to come",
        "reserve": "Net reserve",
    }

    def row(what: str, label: str) -> Calc:
        totals = ",".join(f"{basis}_{what}_total" for basis in BASES)
        return Calc(f"{what}_by_basis", label, WHOLE, f"CHOOSE({{j}},{totals})", strong=what == "reserve")

    sheet = book.sheet("Summary", "The reserve on each basis", "For all open claims.")
    header = Labels("basis", "", GENERAL, list(BASES.values()))
    sheet.lines("From gross to net", len(BASES), [row(what, label) for what, label in rows.items()], header=header)
    series = [
        bars("allowed_by_basis", "Allowed recoveries"),
        bars("ceded_by_basis", "Reinsurance"),
        bars("reserve_by_basis", "Net reserve"),
    ]
    sheet.chart("How the gross unpaid loss divides", "basis", series, "Basis", "Amount")


def _basis(book: Template, basis: str, label: str) -> None:
    def amount(what: str, heading: str, formula: str, note: str = "") -> Calc:
        """A column of this basis. In a formula, @ starts the name of another."""
        return Calc(
            f"{basis}_{what}",
            heading,
            WHOLE,
            formula.replace("@", f"{basis}_"),
            note=note,
            total="sum",
            strong=what == "reserve",
        )

    column = f"[${list(BASES).index(basis) + 1}]"
    counted = "+".join(f"N({{{kind}}})*{{{kind}_allowed{column}}}" for kind in RECOVERIES)
    discounted = f"{{@counted}}/(1+{{discount_rate{column}}})^{{years_to_collect}}"
    layer = "treaty_share*MIN(MAX({@loss}-treaty_attachment,0),treaty_limit)"
    book.sheet(
        label, f"{label} reserve by claim", "Recoveries come first, and reinsurance applies to what they leave."
    ).table(
        "By claim",
        CLAIMS,
        [
            Calc(f"{basis}_claim", "Claim", TEXT, "{claim}"),
            amount("unpaid", "(1) Gross unpaid", "{gross_incurred}-{gross_paid}"),
            amount("unrecovered", "(2) Incurred less collected", "MAX({gross_incurred}-N({collected}),0)"),
            amount("counted", "(3) Recoveries counted", counted),
            amount("allowed", "(4) Recoveries allowed", f"MIN({discounted},{{@unrecovered}})", "discounted, up to (2)"),
            amount("loss", "(5) Loss to the treaty", "{@unrecovered}-{@allowed}", "(2) - (4)"),
            amount("layer", "(6) Ceded", layer, "ultimate"),
            amount("ceded", "(7) Ceded", "{@layer}-N({reinsurance_collected})", "to come"),
            amount("reserve", "Net reserve", "{@unpaid}-{@allowed}-{@ceded}", "(1) - (4) - (7)"),
        ],
        key="claim",
    )
