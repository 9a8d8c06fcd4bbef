"""Conners and Feldblum (1997): injury frequency, split into accidents and the readiness to claim."""

from workbooks.source.kit import (
    ANY_TEXT,
    FRACTION,
    PLAIN,
    TEXT,
    WHOLE,
    Calc,
    Divider,
    Input,
    Template,
    above,
    at_least,
    decimals,
    percent,
    points,
    whole,
)

NAME = "1997-conners-auto-cost-drivers"
AREAS, CASES = 200, 5
CHANGE = "+0.0%;-0.0%;0.0%"
PD_FREQUENCY, BI_PER_PD = "PD claims per 100 vehicles", "BI claims per 100 PD claims"


def build() -> Template:
    book = Template(
        NAME,
        title="Personal auto cost drivers",
        job="Split the injury claim frequency of states or territories into accidents and claiming",
        topic="Ratemaking",
        method=[
            "Property damage (PD) claims stand in for accidents. Bodily injury (BI) claims per 100 PD claims then "
            "measure how readily an accident becomes an injury claim. BI frequency is the product of the two, and so "
            "is its relativity to the whole.",
            "The paper finds that states differ little in accidents and greatly in claiming. It also shows who gains "
            "when medical bills are built up and the award is a multiple of them.",
        ],
        use=["Put your states, territories or years on Areas, and the figures for all of them together on Inputs."],
        caveats=[
            "The paper prints the two measures but not their product. The relativities and the split of the variance "
            "are additions.",
            "An area with no BI claims has no logarithm, and is left out of the split of the variance.",
            "BI counts leave out no-fault claims, so a no-fault state cannot be compared with a tort state.",
            "The countrywide figures are inputs, since the exposures that weight them are not printed. Table 2 is a "
            "chart that the scan has lost.",
        ],
    )
    _inputs(book)
    _findings(book)
    _split(book)
    return book


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="Figures for all areas together. The areas themselves are on Areas.")
    sheet.fields(
        "All areas",
        [
            Input("countrywide_pd_frequency", PD_FREQUENCY, decimals(2), above(0)),
            Input("countrywide_bi_per_hundred_pd", BI_PER_PD, decimals(1), above(0)),
        ],
    )
    sheet.fields(
        "The usual range of PD frequency",
        [
            Input("band_above", "Above all areas, by at most", percent(0), at_least(0), keep=True),
            Input("band_below", "Below all areas, by at most", percent(0), FRACTION, keep=True),
        ],
    )
    sheet.fields(
        "Change over a period: in the paper, 1987 to 1992",
        [
            Input("bi_frequency_change", "BI claim frequency", CHANGE, above(-1), note="Optional", optional=True),
            Input("pd_frequency_change", "PD claim frequency", CHANGE, above(-1), optional=True),
        ],
    )
    sheet.fields(
        "Settling a claim",
        [
            Input("settlement_multiple", "Award over medical bills", decimals(1), at_least(0), keep=True),
            Input("attorney_fee_share", "Attorney's share of the award", percent(1), FRACTION, keep=True),
        ],
    )
    sheet.table(
        "Claims to compare",
        CASES,
        [
            Input("medical_bills", "Medical bills", WHOLE, at_least(0), keep=True),
            Input("has_attorney", "Attorney", PLAIN, whole(0, 1), note="1 or 0", keep=True),
        ],
        room=True,
    )
    book.sheet("Areas", "Frequencies by area", "The paper's are its Tables 1 and 3, for 1993.").table(
        "States or territories",
        AREAS,
        [
            Input("states", "Area", TEXT, ANY_TEXT),
            Input("state_pd_frequency", PD_FREQUENCY, decimals(2), above(0)),
            Input("state_bi_per_hundred_pd", BI_PER_PD, decimals(1), at_least(0)),
        ],
        room=True,
    )
    book.check(
        "Inputs: both changes are there, or neither",
        "COUNT(bi_frequency_change)=COUNT(pd_frequency_change)",
        "Inputs: give the change in both frequencies, or in neither",
    )
    book.check(
        "Areas: their figures are in the same units as those on Inputs",
        "AND(MAX(accident_relativity)>0.1,MAX(claiming_relativity)>0.1,"
        "MIN(accident_relativity)<10,MIN(claiming_relativity)<10)",
        "Areas: every area differs tenfold from the figure on Inputs; give both for each 100",
    )


def _findings(book: Template) -> None:
    def variance_share(name: str, label: str) -> Calc:
        formula = f'IF(ROUND(MAX(log_injury)-MIN(log_injury),9)=0,"",SLOPE(log_{name},log_injury))'
        return Calc(f"{name}_variance_share", label, percent(0), formula)

    sheet = book.sheet("Findings", "Accidents or claiming?", "Tables 1 and 3 together, and footnotes 4 and 9.")
    sheet.fields(
        "All areas",
        [
            Calc(
                "countrywide_bi_frequency",
                "BI claims per 100 vehicles",
                decimals(2),
                "countrywide_pd_frequency*countrywide_bi_per_hundred_pd/100",
            ),
            Calc(
                "bi_per_accident_change",
                "Change in BI claims per accident",
                CHANGE,
                'IF(COUNT(bi_frequency_change,pd_frequency_change)<2,"",'
                "(1+bi_frequency_change)/(1+pd_frequency_change)-1)",
            ),
            Calc("states_outside_band", "Areas with unusual PD frequency", PLAIN, 'SUMPRODUCT(--(unusual<>""))'),
            Divider("Share of the variance of log BI frequency, each area counting alike"),
            variance_share("accident", "Accidents"),
            variance_share("claiming", "Claiming"),
        ],
    )
    sheet.table(
        "Who gains from building up a claim",
        CASES,
        [
            Calc("build_up_bills", "Medical bills", WHOLE, "{medical_bills}"),
            Calc("build_up_award", "Award", WHOLE, "{medical_bills}*settlement_multiple"),
            Calc(
                "build_up_attorney_fee", "Attorney's fee", WHOLE, "{build_up_award}*attorney_fee_share*{has_attorney}"
            ),
            Calc(
                "build_up_net_gain",
                "Claimant's gain",
                WHOLE,
                "{build_up_award}-{build_up_attorney_fee}-{medical_bills}",
            ),
        ],
        key="medical_bills",
    )
    series = [points("claiming_relativity", "Areas")]
    sheet.chart(
        "Each area against all areas",
        "accident_relativity",
        series,
        "Accident relativity",
        "Claiming relativity",
        x_min=0,
    )


def _split(book: Template) -> None:
    excess = "ROUND({accident_relativity}-1,10)"
    book.sheet("Split", "Injury frequency by area", "Relativities are to all areas together.").table(
        "Accidents times claiming",
        AREAS,
        [
            Calc("area", "Area", TEXT, "{states}"),
            Calc(
                "bi_frequency",
                "BI claims per 100 vehicles",
                decimals(2),
                "{state_pd_frequency}*{state_bi_per_hundred_pd}/100",
            ),
            Calc(
                "accident_relativity",
                "Accident relativity",
                decimals(3),
                "{state_pd_frequency}/countrywide_pd_frequency",
            ),
            Calc(
                "claiming_relativity",
                "Claiming relativity",
                decimals(3),
                "{state_bi_per_hundred_pd}/countrywide_bi_per_hundred_pd",
            ),
            Calc(
                "injury_relativity",
                "BI relativity",
                decimals(3),
                "{accident_relativity}*{claiming_relativity}",
                strong=True,
            ),
            Calc(
                "unusual",
                "Unusual PD frequency",
                TEXT,
                f'IF({excess}>band_above,"high",IF({excess}<-band_below,"low",""))',
            ),
            *(
                Calc(
                    f"log_{name}",
                    f"Log of {label}",
                    decimals(3),
                    f'IF({{bi_frequency}}=0,"",LN({{{name}_relativity}}))',
                )
                for name, label in (("accident", "accidents"), ("claiming", "claiming"), ("injury", "BI"))
            ),
        ],
        key="states",
    )
