"""Werland and Pitts (1997): Exhibits 4 and 5, the areas and their zones."""

from workbooks.source.kit import (
    ANY_TEXT,
    PLAIN,
    WHOLE,
    Calc,
    Input,
    Spill,
    Template,
    above,
    at_least,
    decimals,
    line,
    points,
    whole,
)

AREAS, ZONES = 2000, 15
MONEY = decimals(2)


def add_areas(book: Template) -> None:
    book.sheet("Areas", "The model's output", "One row for each zip code or other area that has insured value.").table(
        "Areas",
        AREAS,
        [
            Input("zip_area", "Area", "General", ANY_TEXT, value=[], optional=True, note="if named"),
            Input("zip_insured_value", "Insured value", WHOLE, above(0), note="thousands"),
            Input("zip_expected_loss", "Expected loss", WHOLE, at_least(0), note="a year"),
            Input("zip_zone", "My zone", PLAIN, whole(1, ZONES), optional=True),
        ],
        room=True,
    )
    book.check(
        "Areas: each has a zone, if your own zones are used",
        'OR(zone_choice<>"mine",COUNT(zip_zone)=COUNT(zip_insured_value))',
        "Areas: an area has no zone. Give it one, or choose the suggested zones on Inputs",
    )


def add_zones(book: Template) -> None:
    different = "SUM(--(FREQUENCY(exhibit_4_loss_cost,exhibit_4_loss_cost)>0))"
    statewide = "SUM(zip_expected_loss)/SUM(zip_insured_value)"
    book.sheet("Exhibit 4", "Exhibit 4. Loss costs by area", "Per 1,000 of insured value.").table(
        "Areas and their zones",
        AREAS,
        [
            Calc("area", "Area", "General", 'IF({zip_area}="",{i},{zip_area})'),
            Calc(
                "exhibit_4_loss_cost",
                "Loss cost",
                MONEY,
                "{zip_expected_loss}/{zip_insured_value}",
                total=statewide,
                total_name="exhibit_4_statewide_loss_cost",
            ),
            Calc(
                "suggested_zone",
                "Suggested zone",
                PLAIN,
                f"RATE_ZONES(exhibit_4_loss_cost,MIN(suggested_zones,{different}),zip_insured_value)",
                spill=True,
            ),
            Calc("area_zone", "Zone used", PLAIN, 'IF(zone_choice="mine",{zip_zone},{suggested_zone})'),
        ],
        key="zip_insured_value",
        total_label="Statewide",
    )

    sheet = book.sheet("Exhibit 5", "Exhibit 5. Zone rates", "Per 1,000 of insured value.")
    sheet.table(
        "Relativities and rates",
        ZONES + 1,
        [
            Calc("zone", "Zone", PLAIN, 'IF(COUNTIF(area_zone,{i})>0,{i},"")', last='"Statewide"'),
            Spill(
                "RATE_TERRITORIES(zones,area_zone,zip_expected_loss,zip_insured_value)",
                [
                    Calc("exhibit_5_insured_value", "Insured value", WHOLE, note="thousands"),
                    Calc("exhibit_5_expected_loss", "Expected loss", WHOLE),
                    Calc("exhibit_5_loss_cost", "Loss cost", MONEY),
                    Calc("exhibit_5_relativity", "Relativity", MONEY),
                ],
            ),
            Calc(
                "exhibit_5_zone_rate",
                "Zone rate",
                MONEY,
                "{exhibit_5_relativity}*exhibit_1_indicated_rate",
                key="zone",
                strong=True,
            ),
        ],
    )
    book.define("zones", "zone[$1:$-2]")
    series = [points("exhibit_4_loss_cost", "Areas", x="area_zone"), line("exhibit_5_loss_cost", "Zones")]
    sheet.chart("Loss costs within each zone", "zone", series, "Zone", "Loss cost")
