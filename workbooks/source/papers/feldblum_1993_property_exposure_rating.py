"""Exposure rating of a property risk profile, with the cautions of Feldblum (1993)."""

from workbooks.source.kit import (
    ANY_TEXT,
    FRACTION,
    PLAIN,
    TEXT,
    WHOLE,
    Calc,
    Input,
    Labels,
    Template,
    above,
    at_least,
    decimals,
    line,
    one_of,
    percent,
    points,
)

NAME = "1993-feldblum-property-exposure-rating"
BANDS, POINTS, LAYERS = 100, 150, 4
RATIO, RATE = percent(1), percent(2)

SAMPLE_VALUES = [60_000, 170_000, 360_000, 720_000, 1_400_000, 3_100_000, 6_800_000]
SAMPLE_PREMIUMS = [2_900_000, 3_400_000, 2_600_000, 1_900_000, 1_300_000, 800_000, 350_000]
SAMPLE_DEDUCTIBLES = [500, 1000, 1000, 2500, 5000, 10_000, 25_000]
SAMPLE_SCALE = {0.02: 0.2, 0.05: 0.33, 0.1: 0.45, 0.2: 0.59, 0.4: 0.75, 0.6: 0.85, 0.8: 0.93, 1: 0.98, 1.2: 1}


def build() -> Template:
    book = Template(
        NAME,
        title="Property exposure rating",
        job="Rate per-risk excess layers from a risk profile, on your own first loss scale or an MBBEFD curve",
        topic="Reinsurance",
        citation="Sholom Feldblum, discussion of Ludwig's paper on property exposure rating, Proceedings of the "
        "Casualty Actuarial Society LXXX, 1993, 380-395.",
        method=[
            "A curve or scale gives the share of expected loss that lies below each fraction of insured value. A "
            "layer takes the share between its two ends, and a deductible moves both ends up.",
            "A band's expected loss is its premium times its loss ratio. A layer's loss rate is its part of all "
            "bands' expected losses, over all their premium.",
        ],
        use=[
            "Put the layers on Inputs and the bands on Profile. Choose a curve by its text, or put your own on Scale.",
            "Leave the deductibles blank if the scale was made from losses net of similar deductibles.",
        ],
        caveats=[
            "The discussion has no calculation, so nothing is replicated. The method is standard practice. The "
            "profile and the scale are invented, and the scale is not Salzmann's or Ludwig's.",
            "Feldblum's cautions. One scale suits a uniform homeowners book; among commercial risks the small burn "
            "more completely than the large, and occupancy matters. Each peril needs its own scale: fire drives "
            "per-risk covers, and wind catastrophe covers. Location can stand in for unknown construction and "
            "protection.",
            "Higher deductibles cut subject premium far more than the layer's losses, and so raise the treaty's "
            "rate. Where many small claims make primary rates high, the treaty's rate tends to be low.",
            "Contents, other structures and loss of use can take a loss past the building's amount. A scale may run "
            "past 100% for that reason.",
        ],
    )
    for add in (_inputs, _profile, _scale, _rates, _bands):
        add(book)
    return book


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="The layers and the curve. The sample is invented.")
    sheet.lines(
        "Layers",
        LAYERS,
        [
            Input("limit", "Limit", WHOLE, above(0), value=[250_000, 500_000, 4_000_000]),
            Input("attachment", "Attachment", WHOLE, at_least(0), value=[250_000, 500_000, 1_000_000]),
            Input(
                "reinsurer_loss_ratio",
                "Reinsurer's loss ratio",
                RATIO,
                above(0),
                value=[0.8, 0.75, 0.65],
                note="To load the rate",
            ),
        ],
        header=Labels("layers", "Layer", PLAIN, range(1, LAYERS + 1)),
        room=True,
    )
    sheet.fields(
        "Losses as shares of insured value",
        [
            Input("basis", "Rate on", TEXT, one_of("curve", "scale"), value="curve", keep=True),
            Input(
                "curve",
                "Curve",
                TEXT,
                ANY_TEXT,
                value="swissre(c=3)",
                keep=True,
                note="Such as swissre(c=3) or mbbefd(b=3.7, g=31). A higher c has smaller losses.",
            ),
        ],
    )


def _profile(book: Template) -> None:
    book.sheet(
        "Profile", "The risk profile", "One row for each band of size, or each risk. The sample is invented."
    ).table(
        "Bands",
        BANDS,
        [
            Input("insured_value", "Insured value", WHOLE, above(0), value=SAMPLE_VALUES, note="average"),
            Input("premium", "Premium", WHOLE, above(0), value=SAMPLE_PREMIUMS),
            Input("loss_ratio", "Loss ratio", RATIO, at_least(0), value=[0.6] * len(SAMPLE_VALUES), note="expected"),
            Input(
                "deductible", "Deductible", WHOLE, at_least(0), value=SAMPLE_DEDUCTIBLES, optional=True, note="if any"
            ),
        ],
        room=True,
    )
    book.check(
        "Profile: each deductible is below its insured value",
        'SUMPRODUCT((deductible<>"")*(deductible>=insured_value))=0',
        "Profile: a deductible is not below its insured value",
    )


def _scale(book: Template) -> None:
    slope = "({scale_share}-{scale_share[-1]})/({scale_ratio}-{scale_ratio[-1]})"
    subtitle = 'Used if Inputs says "scale". In rising order, to a share of 100%. The sample is invented.'
    book.sheet("Scale", "Your first loss scale", subtitle).table(
        "Points",
        POINTS,
        [
            Input(
                "scale_ratio",
                "Loss over insured value",
                RATIO,
                at_least(0),
                value=list(SAMPLE_SCALE),
                optional=True,
                rising=True,
            ),
            Input(
                "scale_share",
                "Share of loss below it",
                RATIO,
                FRACTION,
                value=list(SAMPLE_SCALE.values()),
                optional=True,
            ),
            Calc(
                "slope",
                "Slope",
                decimals(3),
                f'IF({{scale_ratio}}>{{scale_ratio[-1]}},{slope},"")',
                first='IF({scale_ratio}>0,{scale_share}/{scale_ratio},"")',
                key="scale_ratio",
                note="should fall",
            ),
        ],
        room=True,
        gaps=False,
    )
    book.check(
        "Scale: each row is whole",
        'SUMPRODUCT(--((scale_ratio="")<>(scale_share="")))=0',
        "Scale: a row is half filled",
    )
    book.check(
        "Scale: it ends at 100%, if it is used",
        'OR(basis="curve",MAX(scale_share)=1)',
        "Scale: enter a scale that ends at a share of 100%",
    )


def _rates(book: Template) -> None:
    sheet = book.sheet("Rates", "The layers' rates", "Rates are on the whole profile's premium.")
    sheet.fields("Basis", [Calc("rated_on", "Rated on", TEXT, 'IF(basis="curve",curve,"your scale")', strong=True)])
    sheet.lines(
        "By layer",
        LAYERS,
        [
            Calc("layer_limit", "Limit", WHOLE, "{limit}"),
            Calc("layer_attachment", "Attachment", WHOLE, "{attachment}"),
            Calc("layer_loss", "Expected loss", WHOLE, "SUMPRODUCT(expected_loss,{layer_share[:,j]})"),
            Calc("loss_rate", "Loss rate", RATE, "{layer_loss}/SUM(premium)"),
            Calc("layer_premium", "Premium", WHOLE, "{layer_loss}/{reinsurer_loss_ratio}"),
            Calc("premium_rate", "Rate", RATE, "{layer_premium}/SUM(premium)", strong=True),
            Calc("rate_on_line", "Rate on line", RATIO, "{layer_premium}/{limit}"),
        ],
        header=Calc("layer", "Layer", PLAIN, 'IF({limit}="","",{layers})'),
        key="limit",
    )
    rises = "SUM(IF(ISNUMBER(earlier_slope),IF(ISNUMBER(later_slope),--(later_slope>earlier_slope*(1+1E-9)),0),0))"
    book.define("earlier_slope", "slope[$1:$-2]")
    book.define("later_slope", "slope[$2:$-1]")
    sheet.fields(
        "Your scale",
        [
            Calc(
                "slope_rises",
                "Points where its slope rises",
                PLAIN,
                rises,
                note="A true scale has none; rounding can make a few",
            )
        ],
    )
    series = [line("curve_share", "Curve"), points("scale_share", "Your scale", x="scale_ratio")]
    sheet.chart(
        "The curve and the scale", "curve_ratio", series, "Loss over insured value", "Share of loss below it", y_max=1
    )


def _bands(book: Template) -> None:
    terms = "limit,attachment,deductible"
    on_curve = f"TREATY_EXPOSURE_SHARE(insured_value,curve,{terms})"
    on_scale = f"TREATY_FIRST_LOSS_SHARE(insured_value,scale_ratio,scale_share,{terms})"
    shares = f'IF(limit="","",IF(basis="curve",{on_curve},{on_scale}))'
    book.sheet(
        "Bands", "Each band's share in each layer", "A band is rated at its average value, so keep bands narrow."
    ).table(
        "By band",
        BANDS,
        [
            Calc("band_value", "Insured value", WHOLE, "{insured_value}"),
            Calc("band_premium", "Premium", WHOLE, "{premium}", total="sum"),
            Calc("expected_loss", "Expected loss", WHOLE, "{premium}*{loss_ratio}", total="sum"),
            Calc(
                "layer_share",
                "Share of expected loss in layer",
                RATE,
                shares,
                spill=True,
                width=LAYERS,
                headers=range(1, LAYERS + 1),
            ),
        ],
        key="insured_value",
    )
    ratios = [0, 0.01, 0.02, 0.035, *(twentieths / 20 for twentieths in range(1, 21))]
    book.sheet("Curve", "The curve's points", "For the chart on Rates.").table(
        "Points",
        len(ratios),
        [
            Labels("curve_ratio", "Loss over insured value", RATIO, ratios),
            Calc(
                "curve_share", "Share of loss below it", RATIO, "TREATY_EXPOSURE_SHARE(1,curve,curve_ratio)", spill=True
            ),
        ],
    )
