"""The CAS's 1996 survey of geo-coding, and the use that it found most common: watching accumulations."""

import math

from workbooks.source.kit import (
    ANY_TEXT,
    GENERAL,
    PLAIN,
    TEXT,
    WHOLE,
    Calc,
    Input,
    Labels,
    Spill,
    Template,
    above,
    at_least,
    bars,
    decimals,
    one_of,
    percent,
    points,
    whole,
)

NAME = "1997-cas-geocoding-survey"
LOCATIONS, POINTS, RINGS = 1000, 10, 4
DEGREES = "0.0000"
RISKS = "latitude,longitude,insured_value"
SAMPLE_POINTS = {"Miami": (25.76, -80.19), "Tampa": (27.95, -82.46), "Orlando": (28.54, -81.38)}
PROFILE = {
    "designation": ("Designation", ["FCAS", "ACAS"]),
    "experience": ("Years of experience", ["0 to 5", "6 to 10", "11 to 15", "16 to 20", "21 or more"]),
    "degree": ("College degree", ["None", "BA or equivalent", "MA or equivalent", "Ph.D."]),
    "employer": (
        "Employer",
        [
            "Primary insurer",
            "Reinsurer",
            "Consulting firm",
            "Broker",
            "State insurance department",
            "Other government body",
            "Service organization",
            "University or college",
            "Other",
        ],
    ),
}
# Items 1 and 2: the share who use geo-coded data for each purpose, and the share who think it will become useful.
USES = {
    "Catastrophes": (0.368, 0.908),
    "Territories": (0.309, 0.770),
    "Cost by location": (0.211, 0.638),
    "Marketing": (0.211, 0.599),
    "Competition": (0.164, 0.480),
    "Policy rating": (0.158, 0.474),
    "Reserving": (0.046, 0.145),
    "Other": (0.039, 0.072),
}


def build() -> Template:
    book = Template(
        NAME,
        title="Geo-coding: accumulations and the 1996 survey",
        job="Total the exposure within a distance of a point, and find where it is most concentrated",
        topic="Data",
        method=[
            "The paper surveys how members used location data. Its only arithmetic is the profile of the respondents. "
            "The use that they name most is watching catastrophe exposure, and the other sheets do that.",
            "Distances are along a great circle of a sphere, and may be out by about 0.5%. A location at exactly the "
            "radius is within it.",
        ],
        use=[
            "Paste your locations on Locations, in decimal degrees with west and south negative. Enter the points to "
            "watch and the radii on Inputs. Rings has the totals, and Concentration has a circle about each location.",
        ],
        caveats=[
            "The distances and accumulations are not from the paper, and the locations are invented.",
            "The worst circle of all may be centered between locations, and then holds more than any shown here.",
            "Items 1 and 2 are as printed: the responses behind them are not published.",
        ],
    )
    _inputs(book)
    _rings(book)
    _concentration(book)
    _survey(book)
    return book


def _coordinates(stem: str, places: list[tuple[float, float]]) -> list[Input]:
    north, east = zip(*places, strict=True)
    return [
        Input(f"{stem}latitude", "Latitude", DEGREES, at_least(-90, 90), value=north),
        Input(f"{stem}longitude", "Longitude", DEGREES, at_least(-180, 180), value=east),
    ]


def _sample_places() -> list[tuple[float, float]]:
    """A spiral about each of the sample's points."""
    return [
        (round(north + 0.025 * n * math.sin(2.4 * n), 4), round(east + 0.025 * n * math.cos(2.4 * n), 4))
        for north, east in SAMPLE_POINTS.values()
        for n in range(3, 23)
    ]


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="The distances, and the points to watch. The exposure is on Locations.")
    sheet.fields(
        "Distances",
        [
            Input("unit", "Unit", TEXT, one_of("miles", "km"), value="miles", keep=True),
            Input("concentration_radius", "Radius about a location", GENERAL, above(0), value=10, keep=True),
        ],
    )
    radii = Input("ring_radius", "Radius", GENERAL, above(0), value=[5, 10, 25, 100], keep=True)
    sheet.lines("Rings about each point", RINGS, [radii])
    names = Input("point_name", "Point", TEXT, ANY_TEXT, value=list(SAMPLE_POINTS))
    sheet.table(
        "Points to watch", POINTS, [names, *_coordinates("point_", list(SAMPLE_POINTS.values()))], room=True, gaps=False
    )

    places = _sample_places()
    book.sheet("Locations", "Insured locations", "The sample is invented.").table(
        "Locations",
        LOCATIONS,
        [
            Input("location", "Location", TEXT, ANY_TEXT, value=[f"Site {n}" for n in range(1, len(places) + 1)]),
            *_coordinates("", places),
            Input(
                "insured_value",
                "Insured value",
                WHOLE,
                at_least(0),
                value=[250_000 * (1 + n * 7 % 11) for n in range(len(places))],
            ),
        ],
        room=True,
    )
    book.check(
        "Locations: none is at latitude 0 and longitude 0",
        "COUNTIFS(latitude,0,longitude,0)=0",
        "Locations: one is at latitude 0 and longitude 0, the usual mark of an address that was not found",
    )
    # Near Greenwich or the date line a book may well lie on both sides, and a point's mirror image is its neighbor.
    mirrored = "(ABS(latitude-TRANSPOSE(point_latitude))<3)*(ABS(longitude+TRANSPOSE(point_longitude))<3)"
    book.check(
        "Locations: none lies where a point would be with its longitude's sign changed",
        f"SUMPRODUCT({mirrored}*(ABS(longitude)>30)*(ABS(longitude)<170))=0",
        "Locations: a longitude there, or of a point on Inputs, seems to have the wrong sign; west is negative",
    )


def _rings(book: Template) -> None:
    sheet = book.sheet("Rings", "Exposure near each point", "Each circle includes the smaller ones.")
    sheet.fields(
        "The book, and its worst circle about a location",
        [
            Calc("total_value", "Total insured value", WHOLE, "SUM(insured_value)"),
            Calc("worst_radius", "Radius", GENERAL, 'concentration_radius&" "&unit'),
            Calc("worst_value", "Most within the radius", WHOLE, "MAX(value_nearby)", strong=True),
            Calc("worst_share", "Share of the total", percent(1), "worst_value/total_value"),
            Calc("worst_location", "Centered on", GENERAL, "INDEX(location,MATCH(worst_value,value_nearby,0))"),
        ],
    )
    for column, (measure, title) in enumerate((("value", "Insured value"), ("count", "Locations")), 1):
        within = (
            f"INDEX(DATA_ACCUMULATION({{point_latitude}},{{point_longitude}},{RISKS},{{ring_radius}},unit),1,{column})"
        )
        radii = Calc(f"ring_{measure}_radius", "", GENERAL, '{ring_radius}&" "&unit')
        sheet.table(
            title,
            POINTS,
            [
                Calc(f"ring_{measure}_point", "Point", TEXT, "{point_name}"),
                Calc(f"ring_{measure}", "Within", WHOLE, within, width=RINGS, headers=radii),
            ],
            key="point_name",
        )
    series = [points("latitude", "Locations"), points("point_latitude", "Points watched", "point_longitude")]
    sheet.chart("Where the locations are", "longitude", series, "Longitude", "Latitude")


def _concentration(book: Template) -> None:
    nearby = [
        Calc("value_nearby", "Value within the radius", WHOLE, strong=True),
        Calc("count_nearby", "Locations within it", WHOLE),
    ]
    distance = "DATA_DISTANCE(latitude,longitude,{point_latitude[$1]},{point_longitude[$1]},unit)"
    subtitle = "A location's own value is included. The radius, and the unit of distance, are on Inputs."
    book.sheet("Concentration", "Exposure near each location", subtitle).table(
        "A circle about each location",
        LOCATIONS,
        [
            Calc("center", "Location", TEXT, "{location}"),
            Spill(f"DATA_ACCUMULATION(latitude,longitude,{RISKS},concentration_radius,unit)", nearby),
            Calc("first_distance", "Distance to the first point", decimals(1), distance, spill=True),
        ],
        key="location",
    )


def _survey(book: Template) -> None:
    sheet = book.sheet("Survey", "Who answered the survey", "Item 9 of the paper.")
    for name, (title, answers) in PROFILE.items():
        total = "respondents" if name == "designation" else f"{name}_respondents"
        sheet.table(
            title,
            len(answers) + 1,
            [
                Labels(f"{name}_answer", "Answer", TEXT, [*answers, "No response"]),
                Input(f"{name}_count", "Respondents", PLAIN, whole(), keep=True, total="sum", total_name=total),
                Calc(f"{name}_share", "Share", percent(1), f"{{{name}_count}}/{total}", total="sum"),
            ],
        )

    sheet = book.sheet(
        "Uses", "What geo-coded data was used for", "Items 1 and 2. A respondent could name several uses."
    )
    now, expected = zip(*USES.values(), strict=True)
    shares = [
        Labels("in_use", "In use", percent(1), now),
        Labels("expected_use", "Will be useful", percent(1), expected),
    ]
    sheet.table("Share of respondents", len(USES), [Labels("purpose", "Purpose", TEXT, list(USES)), *shares])
    series = [bars(share.name, share.label) for share in shares]
    sheet.chart("Uses in 1996, and those expected", "purpose", series, "Purpose", "Share of respondents")
