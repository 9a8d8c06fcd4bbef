"""Powell (1986): the terms of each clause, and the losses."""

from workbooks.source.kit import (
    FRACTION,
    PLAIN,
    WHOLE,
    Input,
    Labels,
    Template,
    above,
    at_least,
    decimals,
    percent,
    whole,
)

CLAIMS, RECOVERIES, SCENARIOS = 500, 20, 4
SHARE, RATE = percent(1), percent(2)
CASES = ["Scenario 1", "Scenario 2"]


def or_blank(name: str) -> str:
    """An optional input as an argument. Calc would hand an empty cell to our functions as 0."""
    return f'IF({name}="","",{name})'


def add_inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="The terms of each clause. The losses are on Claims.")
    sheet.fields(
        "A quota share and an excess treaty",
        [
            Input("quota_share", "Quota share", SHARE, FRACTION),
            Input("excess_rate", "Excess rate", RATE, FRACTION, note="On subject premium"),
            Input("policy_premium", "Gross premium", WHOLE, at_least(0)),
        ],
    )
    layer = ["Limit", "Attachment"]
    sheet.lines("The excess layer", 2, [Input("excess_layer", "Excess treaty", WHOLE, at_least(0))], header=layer)
    sheet.fields(
        "Minimum and deposit",
        [
            Input("deposit_treaty_rate", "Treaty rate", RATE, FRACTION),
            Input("annual_minimum_deposit", "Minimum and deposit", WHOLE, at_least(0), note="For the year"),
            Input("annual_minimum", "Minimum, if it differs", WHOLE, at_least(0), value=None, optional=True),
        ],
    )
    sheet.lines(
        "Subject premium by quarter",
        4,
        [Input("cumulative_written_premium", "Written to date", WHOLE, at_least(0))],
        header=Labels("quarters", "At the end of quarter", PLAIN, [1, 2, 3, 4]),
        room=True,
        gaps=False,
    )
    sheet.fields(
        "A quota share with a sliding scale",
        [
            Input("slide_share", "Share ceded", SHARE, above(0, 1)),
            Input("slide_gross_premium", "Gross premium", WHOLE, above(0)),
        ],
    )
    sheet.lines(
        "The sliding scale",
        5,
        [Input("slide_terms", "Commission", [SHARE, SHARE, decimals(2), SHARE, SHARE], at_least(0))],
        header=["Provisional", "At loss ratio", "Slide", "Minimum", "Maximum"],
    )
    sheet.lines(
        "Losses under the sliding scale",
        SCENARIOS,
        [Input("slide_gross_losses", "Gross losses", WHOLE, at_least(0))],
        header=Labels("slide_scenarios", "Scenario", PLAIN, range(1, SCENARIOS + 1)),
        room=True,
    )
    sheet.fields(
        "A swing rated excess treaty",
        [
            Input("retro_subject_premium", "Subject premium", WHOLE, above(0)),
            Input("retro_loss_cap", "Cap on a rated loss", WHOLE, above(0), note="In the layer", optional=True),
            Input("loss_factor", "Factor on rated losses", decimals(3), above(0), value=1, keep=True),
            Input("transfer_gross_reserve", "A gross reserve", WHOLE, at_least(0), note="To show loss as premium"),
            Input("deductible_rate", "Aggregate deductible", RATE, FRACTION, note="Of subject premium"),
        ],
    )
    sheet.lines(
        "The swing rated layer", 2, [Input("retro_layer", "Swing rated treaty", WHOLE, at_least(0))], header=layer
    )
    sheet.lines(
        "The swing rates",
        4,
        [Input("retro_terms", "Rate on subject premium", RATE, FRACTION)],
        header=["Provisional", "Margin", "Minimum", "Maximum"],
    )
    sheet.fields(
        "Reinstatements",
        [
            Input("reinstatement_limit", "Limit", WHOLE, above(0)),
            Input("reinstatement_rate", "Price of a reinstatement", percent(0), at_least(0), value=1, keep=True),
            Input(
                "reinstatements", "Reinstatements", PLAIN, whole(0), value=None, note="Blank: unlimited", optional=True
            ),
        ],
    )
    parts = {
        "excess_layer": "excess_limit excess_attachment",
        "retro_layer": "retro_limit retro_attachment",
        "slide_terms": "provisional_commission pivot_ratio slide minimum_commission maximum_commission",
        "retro_terms": "provisional_rate margin minimum_rate maximum_rate",
    }
    for item, names in parts.items():
        for position, name in enumerate(names.split(), 1):
            book.define(name, f"{item}[${position}]")
    book.check("Inputs: each layer has a limit", "MIN(excess_limit,retro_limit)>0", "Inputs: a layer's limit is 0")
    book.check(
        "Inputs: the commission slides, and its provisional rate is within its bounds",
        "AND(slide>0,minimum_commission<maximum_commission,"
        "minimum_commission<=provisional_commission,provisional_commission<=maximum_commission)",
        "Inputs: the scale needs a slide above 0, and a provisional commission between a lower and a higher bound",
    )
    book.check(
        "Inputs: the swing's minimum is not above its maximum",
        "minimum_rate<=maximum_rate",
        "Inputs: the minimum rate is above the maximum",
    )


def add_claims(book: Template) -> None:
    sheet = book.sheet("Claims", subtitle="One row for each loss.")
    sheet.table("Two treaties", CLAIMS, [Input("gross_loss", "Gross", WHOLE, at_least(0), headers=["loss"])], room=True)
    sheet.table(
        "Swing rated treaty",
        CLAIMS,
        [Input("retro_claims", "Gross claims", WHOLE, at_least(0), width=2, headers=CASES, optional=True)],
        room=True,
        beside=True,
    )
    sheet.table(
        "Reinstatements, in order",
        RECOVERIES,
        [
            Input("reinstatement_loss", "Ceded", WHOLE, at_least(0), headers=["loss"]),
            Input("months_elapsed", "Months run", decimals(1), at_least(0, 12), headers=["of 12"]),
        ],
        room=True,
        gaps=False,
        beside=True,
    )
    book.check(
        "Claims: no ceded loss is above the limit",
        "MAX(reinstatement_loss)<=reinstatement_limit",
        "Claims: a ceded loss to be reinstated is above the limit",
    )
    book.define("earlier_months", "months_elapsed[$1:$-2]")
    book.define("later_months", "months_elapsed[$2:$-1]")
    book.check(
        "Claims: losses use limited reinstatements in order of time",
        'OR(reinstatements="",SUMPRODUCT((later_months<>"")*(later_months<earlier_months))=0)',
        "Claims: the reinstatements are limited, so list the ceded losses in order of time",
    )
