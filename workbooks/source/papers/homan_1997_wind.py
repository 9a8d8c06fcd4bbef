"""Homan (1997): Exhibit 2, the excess wind factor net of the treaty."""

from workbooks.source.kit import (
    PLAIN,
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
    percent,
    points,
    whole,
)

YEARS = 80
RATIO, FACTOR = percent(1), decimals(3)
_COLUMNS = {
    "wind_ratio": ("Wind to non-wind", "(4)", FACTOR),
    "current_wind": ("Projected wind", "(5)", WHOLE),
    "net_wind": ("Net of the treaty", "(6)", WHOLE),
    "net_wind_ratio": ("Net to non-wind", "(7)", FACTOR),
    "excess_ratio": ("Excess ratio", "(9)", FACTOR),
    "excess_losses": ("Excess losses", "(10)", WHOLE),
    "non_excess_losses": ("Non-excess losses", "(11)", WHOLE),
    "non_wind_share": ("Non-wind to non-excess", "(12)", FACTOR),
}
_HISTORY = "wind_losses,non_wind_losses"


def _terms(median: str = "exhibit_2_median_ratio") -> str:
    treaty = 'IF(treaty_limit="","",treaty_limit),treaty_threshold,1-copayment'
    return f"exhibit_2_projected_non_wind,{treaty},median_multiple,minimum_excess_ratio,{median},modeled_event_loss"


def add_history(book: Template) -> None:
    book.sheet("History", "One state's losses", "The latest three years must be the company's own.").table(
        "Losses by year",
        YEARS,
        [
            Input("years", "Year", PLAIN, whole(0)),
            Input("wind_losses", "Wind", WHOLE, at_least(0)),
            Input("non_wind_losses", "Non-wind", WHOLE, above(0)),
        ],
        room=True,
    )
    book.check(
        "History: each year is listed once",
        'SUMPRODUCT((years<>"")*(COUNTIF(years,years)>1))=0',
        "History: a year is listed twice",
    )
    book.check("History: there are at least three years", "COUNT(years)>2", "History: give at least three years")


def add_wind(book: Template) -> None:
    averaged = {"excess_ratio": "exhibit_2_average_excess_ratio", "non_wind_share": "exhibit_2_average_non_wind_share"}
    columns = [
        Calc(
            f"exhibit_2_{name}",
            label,
            format,
            note=number,
            total=f"AVERAGE(exhibit_2_{name})" * (name in averaged),
            total_name=averaged.get(name, ""),
        )
        for name, (label, number, format) in _COLUMNS.items()
    ]
    counted = 'IF({wind}/{non_wind}*exhibit_2_projected_non_wind>modeled_event_loss,"left out",{wind}/{non_wind})'
    subtitle = "A year above the modeled event is left out of the median and the averages."
    book.sheet("Exhibit 2", "Exhibit 2. Excess wind, net of the treaty", subtitle).table(
        "By year",
        YEARS,
        [
            Calc("year", "Year", PLAIN, "{years}", note="(1)"),
            Calc("wind", "Wind", WHOLE, "{wind_losses}", note="(2)"),
            Calc("non_wind", "Non-wind", WHOLE, "{non_wind_losses}", note="(3)"),
            Spill(f"RATE_EXCESS_WIND({_HISTORY},{_terms()})", columns),
            Calc("counted_ratio", "Ratio for the median", FACTOR, counted),
        ],
        key="years",
        total_label="Average",
    )
    sheet = book.sheet("Wind factor", "The excess wind factor", "The rest of Exhibit 2.")
    _factor(sheet)
    series = [points("exhibit_2_current_wind", "Gross"), line("exhibit_2_net_wind", "Net of the treaty")]
    sheet.chart("Wind losses at projected level", "year", series, "Year", "Wind losses")


def _factor(sheet: Sheet) -> None:
    latest = 'AVERAGEIF(years,">="&LARGE(years,MIN(3,COUNT(years))),non_wind_losses)'
    sheet.fields(
        "Levels",
        [
            Calc(
                "text_line_threshold",
                "Suggested threshold",
                WHOLE,
                "line_share_of_treaty*corporate_attachment",
                note="Not used below",
            ),
            Calc(
                "exhibit_2_projected_non_wind",
                "Projected non-wind losses",
                WHOLE,
                f"{latest}*(1+annual_trend)^trend_years",
                note="The latest three years' mean, trended",
            ),
            Calc(
                "paper_median",
                "Median, the paper's way",
                decimals(4),
                "ROUND(SMALL(counted_ratio,INT((COUNT(counted_ratio)+1)/2)),3)",
            ),
            Calc("ordinary_median", "Median, the ordinary way", decimals(4), "MEDIAN(counted_ratio)"),
            Calc(
                "exhibit_2_median_ratio",
                "Median used",
                decimals(4),
                'IF(median_rule="paper",paper_median,ordinary_median)',
            ),
        ],
    )
    event = [
        Calc(f"exhibit_2_event_{name}", f"{number} {label}", format)
        for name, (label, number, format) in _COLUMNS.items()
    ]
    as_a_year = f"RATE_EXCESS_WIND(modeled_event_loss,exhibit_2_projected_non_wind,{_terms()})"
    sheet.fields("The modeled event, as a year", [Spill(f"TRANSPOSE({as_a_year})", event)])
    factors = f"RATE_EXCESS_WIND_FACTOR({_HISTORY},{{}},event_return_period)".format
    sheet.fields(
        "Factors",
        [
            Spill(
                f"TRANSPOSE({factors(_terms())})",
                [
                    Calc("exhibit_2_excess_wind_factor", "Excess wind factor", FACTOR, strong=True),
                    Calc("exhibit_2_historical_factor", "From the history", FACTOR),
                    Calc(
                        "exhibit_2_event_factor",
                        "From the event",
                        FACTOR,
                        note="Its weight is 1 over its return period",
                    ),
                ],
            ),
            Calc("ordinary_factor", "On the ordinary median", FACTOR, f"INDEX({factors(_terms('ordinary_median'))},1)"),
        ],
    )
