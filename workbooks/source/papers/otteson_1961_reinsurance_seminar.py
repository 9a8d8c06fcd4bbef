"""Otteson (1961): ceded ratios, and a cedant's own record as a first test of excess and stop loss rates."""

from workbooks.source.kit import (
    ANY_TEXT,
    PLAIN,
    TEXT,
    WHOLE,
    Calc,
    Input,
    Template,
    above,
    at_least,
    line,
    percent,
    points,
    whole,
)

NAME = "1961-otteson-reinsurance-seminar"
GROUPS, YEARS, CLAIMS = 15, 20, 2000
RATIO, RATE = percent(1), percent(2)

SAMPLE_PREMIUMS = [8_000_000, 8_400_000, 8_900_000, 9_300_000, 9_900_000, 10_400_000, 11_000_000, 11_500_000]
SAMPLE_LOSSES = [4_640_000, 5_460_000, 5_070_000, 7_160_000, 6_140_000, 6_660_000, 8_910_000, 7_820_000]
SAMPLE_CLAIMS = {
    2017: [140_000, 310_000],
    2018: [120_000, 265_000, 480_000],
    2019: [180_000],
    2020: [150_000, 390_000, 1_150_000],
    2021: [110_000, 230_000],
    2022: [205_000, 340_000],
    2023: [130_000, 560_000, 820_000],
    2024: [175_000, 290_000],
}


def build() -> Template:
    book = Template(
        NAME,
        title="Burning cost tests",
        job="Compare ceded ratios, and test excess of loss and stop loss rates against a cedant's own record",
        topic="Reinsurance",
        method=[
            "An excess layer's burning cost is its losses over a base. The seminar prefers limited losses to premium "
            "as that base, since premium moves with expense loads and dividends.",
            "A stop loss cover's burning cost is the premium-weighted mean of the loss ratio in its layer. The charge "
            "is that mean for all that lies above the normal loss ratio, taken as level or as a least squares line.",
            "Before pooling cedants, compare their kth largest claims and the mean and spread of their loss ratios.",
        ],
        use=[
            "Put each year's premium and losses on Years, and its large claims on Claims. Bring all of them to one "
            "level of cost and rates, and to ultimate, first.",
            "List every claim above the lower of the attachment and the cap. Smaller ones may be left out.",
        ],
        caveats=[
            "The report's only calculation is the ceded ratios. It proposes the tests in words; the formulas are "
            "ours, and the years and claims are invented.",
            "A burning cost is a first look, not a price. It gives nothing for a part of a layer that the record "
            "never reached, and the sheets say when that is so.",
        ],
    )
    for add in (_inputs, _record, _ceded, _excess, _stop_loss):
        add(book)
    return book


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="The covers to be tested, and the premiums for the ceded ratios.")
    sheet.fields(
        "Excess of loss",
        [
            Input("limit", "Limit", WHOLE, above(0), value=750_000),
            Input("attachment", "Attachment", WHOLE, at_least(0), value=250_000),
            Input("claim_cap", "Cap on a claim in the base", WHOLE, above(0), value=100_000),
            Input("claim_rank", "Rank of the claim to compare", PLAIN, whole(1), value=5, keep=True),
        ],
    )
    sheet.fields(
        "Stop loss",
        [
            Input("stop_limit", "Limit", RATIO, above(0), value=0.2, note="Points of loss ratio"),
            Input("stop_attachment", "Attachment", RATIO, at_least(0), value=0.75),
        ],
    )
    groups = ["100 stock fire companies", "All stock companies", "All mutuals"]
    sheet.table(
        "Direct and ceded premium",
        GROUPS,
        [
            Input("company_group", "Companies", TEXT, ANY_TEXT, value=groups),
            Input("direct_premium", "Direct", WHOLE, above(0), note="millions"),
            Input("ceded_premium", "Ceded", WHOLE, at_least(0), note="millions"),
        ],
        room=True,
    )


def _record(book: Template) -> None:
    invented = "The sample is invented."
    book.sheet("Years", "The cedant's years", f"At one level of cost and rates. {invented}").table(
        "Premium and losses",
        YEARS,
        [
            Input("record_year", "Year", PLAIN, whole(0), value=list(SAMPLE_CLAIMS)),
            Input("record_premium", "Premium", WHOLE, above(0), value=SAMPLE_PREMIUMS),
            Input("record_losses", "All losses", WHOLE, above(0), value=SAMPLE_LOSSES),
        ],
        room=True,
    )
    years, amounts = zip(*((year, claim) for year, claims in SAMPLE_CLAIMS.items() for claim in claims), strict=True)
    book.sheet("Claims", "The cedant's large claims", f"From the first dollar. {invented}").table(
        "Claims",
        CLAIMS,
        [
            Input("claim_year", "Year", PLAIN, whole(0), value=years),
            Input("claim_amount", "Amount", WHOLE, at_least(0), value=amounts),
            Calc("claim_above_cap", "Above the cap", WHOLE, "TREATY_RECOVERY(claim_amount,,claim_cap)", spill=True),
            Calc("claim_in_layer", "In the layer", WHOLE, "TREATY_RECOVERY(claim_amount,limit,attachment)", spill=True),
        ],
        room=True,
    )
    book.check("Years: there are at least two", "COUNT(record_year)>1", "Years: the tests need at least two years")
    book.check(
        "Years: each is listed once",
        'SUMPRODUCT((record_year<>"")*(COUNTIF(record_year,record_year)>1))=0',
        "Years: a year is listed twice",
    )
    book.check(
        "Claims: each one's year is on Years",
        "claims_total>=COUNT(claim_amount)",
        "Claims: a claim's year is not on Years",
    )
    book.check(
        "Claims: they are within their year's losses",
        'SUMPRODUCT((record_year<>"")*(SUMIF(claim_year,record_year,claim_amount)>record_losses))=0',
        "Claims: a year's claims add to more than its losses",
    )


def _ceded(book: Template) -> None:
    subtitle = "Cessions within a group of companies count, so a ratio can pass 100%."
    book.sheet("Ceded", "Ceded ratios", subtitle).table(
        "Reinsurance ceded over direct premium",
        GROUPS,
        [
            Calc("companies", "Companies", TEXT, "{company_group}"),
            Calc("direct", "Direct", WHOLE, "{direct_premium}", note="(1)"),
            Calc("ceded", "Ceded", WHOLE, "{ceded_premium}", note="(2)"),
            Calc("ceded_ratio", "Ratio", RATIO, "{ceded}/{direct}", note="(2) / (1)", strong=True),
        ],
        key="direct_premium",
    )


def _excess(book: Template) -> None:
    def rate(name: str, label: str, base: str) -> Calc:
        total = f"layer_losses_total/{base}_total"
        return Calc(name, label, RATE, f"{{layer_losses}}/{{{base}}}", total=total, total_name=f"burning_{name}")

    sheet = book.sheet("Excess", "Excess of loss: the burning cost", "On premium, and on limited losses.")
    sheet.fields(
        "The record",
        [
            Calc(
                "layer_reached",
                "Part of the layer ever reached",
                RATIO,
                "MAX(claim_in_layer)/limit",
                note="The rest has no cost in these rates",
            ),
            Calc(
                "ranked_claim",
                "Claim of the chosen rank",
                WHOLE,
                'IF(COUNT(claim_amount)<claim_rank,"too few",LARGE(claim_amount,claim_rank))',
            ),
        ],
    )
    by_year = "SUMIF(claim_year,{{year}},{})".format
    sheet.table(
        "By year",
        YEARS,
        [
            Calc("year", "Year", PLAIN, "{record_year}"),
            Calc("premium", "Premium", WHOLE, "{record_premium}", total="sum"),
            Calc("claims", "Claims listed", WHOLE, "COUNTIF(claim_year,{year})", total="sum"),
            Calc("above_cap", "Losses above the cap", WHOLE, by_year("claim_above_cap"), total="sum"),
            Calc("limited_losses", "Limited losses", WHOLE, "{record_losses}-{above_cap}", total="sum"),
            Calc("layer_losses", "Losses in the layer", WHOLE, by_year("claim_in_layer"), total="sum"),
            rate("rate_on_premium", "Rate on premium", "premium"),
            rate("rate_on_losses", "Rate on limited losses", "limited_losses"),
        ],
        key="record_year",
        total_label="All years",
    )


def _stop_loss(book: Template) -> None:
    def ratio(name: str, label: str, formula: str, spill: bool = False, format: str = RATE) -> Calc:
        return Calc(name, label, format, formula, spill=spill, total=f"SUMPRODUCT(premium,{name})/premium_total")

    def trend(year: str) -> str:
        return f"IF(COUNT(record_year)>1,FORECAST({year},loss_ratio,record_year),loss_ratio_total)"

    sheet = book.sheet("Stop loss", "Stop loss: the burning cost", "Ratios for all years are weighted by premium.")
    sheet.fields(
        "The record",
        [
            Calc(
                "stop_reached",
                "Part of the layer ever reached",
                RATIO,
                "MAX(stop_loss_ratio)/stop_limit",
                note="The rest has no cost in these rates",
            ),
            Calc("loss_ratio_mean", "Mean of the loss ratios", RATIO, "AVERAGE(loss_ratio)"),
            Calc("loss_ratio_sd", "Their standard deviation", RATIO, 'IF(COUNT(record_year)>1,STDEV.S(loss_ratio),"")'),
            Calc("next_loss_ratio", "The line, a year after the last", RATIO, trend("MAX(record_year)+1")),
        ],
    )
    sheet.table(
        "By year",
        YEARS,
        [
            Calc("stop_year", "Year", PLAIN, "{record_year}"),
            ratio("loss_ratio", "Loss ratio", "{record_losses}/{record_premium}", format=RATIO),
            ratio(
                "stop_loss_ratio",
                "In the layer",
                "TREATY_RECOVERY(loss_ratio,stop_limit,stop_attachment)",
                spill=True,
            ),
            ratio("level_charge", "Above all years' ratio", "MAX({loss_ratio}-loss_ratio_total,0)"),
            ratio("trend_ratio", "Least squares line", trend("{stop_year}"), format=RATIO),
            ratio("trend_charge", "Above the line", "MAX(ROUND({loss_ratio}-{trend_ratio},12),0)"),
        ],
        key="record_year",
        total_label="All years",
    )
    series = [points("loss_ratio", "Loss ratio"), line("trend_ratio", "Least squares line")]
    book.sheet("Trend", subtitle="A trend makes a level normal ratio overstate the charge.").chart(
        "Loss ratios by year", "stop_year", series, "Year", "Loss ratio"
    )
