"""Native charts, and the Chart data sheet that they read. There a missing point is #N/A, since "" would plot as 0."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from workbooks.source.kit.canvas import FIRST_ROW, Canvas
from workbooks.source.kit.filling import Filler
from workbooks.source.kit.formulas import ScriptError, area_of
from workbooks.source.kit.items import GENERAL
from workbooks.source.kit.sections import Chart
from xlcasact.xlsx.addresses import Area, Place

COLOURS = ["#1F4E79", "#D9730D", "#3A8F5B", "#8E44AD", "#B03A2E", "#5D6D7E", "#17A2B8", "#B7950B"]
_FONT = {"name": "Calibri", "size": 9, "color": "#404040", "bold": False}


@dataclass(frozen=True)
class Plot:
    """A chart with the cells of each series' x and y on the Chart data sheet."""

    chart: Chart
    ranges: list[tuple[Area, Area]]
    formats: tuple[str, str]


def draw_chart_data(charts: Sequence[tuple[Canvas, Chart]], filler: Filler, format_of: Callable[[str], str]) -> Canvas:
    canvas = Canvas(
        "Chart data", "Chart data", "What the charts read. #N/A marks a point that is not drawn.", supporting=True
    )
    top = FIRST_ROW
    for owner, chart in charts:
        by_category = any(series.kind == "bars" for series in chart.series)
        columns: dict[str, Area] = {}
        for series in chart.series:
            for reference, label in ((series.x or chart.x, chart.options["x_title"]), (series.values, series.label)):
                if reference not in columns:
                    is_category = by_category and reference == chart.x
                    at = Place(canvas.name, top + 2, len(columns) + 1)
                    columns[reference] = _draw_column(canvas, at, reference, format_of(reference), is_category, filler)
                    canvas.put(top + 1, at.column, label, "header")
        canvas.put(top, 1, chart.title, "section", span=max(len(columns), 5))
        ranges = [(columns[series.x or chart.x], columns[series.values]) for series in chart.series]
        if any(x.height != y.height for x, y in ranges):
            raise ScriptError(f"the chart {chart.title} has x and y of different lengths")
        owner.charts.append(Plot(chart, ranges, (format_of(chart.x), format_of(chart.series[0].values))))
        top = canvas.last_row + 2
    return canvas


def _draw_column(canvas: Canvas, at: Place, reference: str, format: str, is_category: bool, filler: Filler) -> Area:
    source = area_of(reference, filler.areas)
    for row, cell in enumerate(source.cells(), at.row):
        place = Place(source.sheet, *cell)
        formula = f'IF({place}="","",{place})' if is_category else f"IF(ISNUMBER({place}),{place},NA())"
        canvas.formula(row, at.column, formula, "chart value", format)
    stem = "chart_" + re.sub(r"\W+", "_", reference).strip("_")
    name = next(name for n in range(1, 100) if (name := stem if n == 1 else f"{stem}_{n}") not in filler.areas)
    filler.areas[name] = Area(canvas.name, at.row, at.column, at.row + source.size - 1, at.column)
    return filler.areas[name]


def make_chart(workbook: Any, plot: Plot, stored: Callable[[Area], list[Any]]) -> Any:
    """The XlsxWriter chart. `stored` gives a range's values, which previews draw from."""
    spec = plot.chart
    by_category = any(series.kind == "bars" for series in spec.series)
    chart = workbook.add_chart({"type": "column"} if by_category else {"type": "scatter", "subtype": "straight"})
    overlaid = any(series.kind != "bars" for series in spec.series) and by_category
    overlay = workbook.add_chart({"type": "line"}) if overlaid else chart
    for number, (series, (x, y)) in enumerate(zip(spec.series, plot.ranges, strict=True)):
        colour = COLOURS[number % len(COLOURS)]
        dot = {"type": "circle", "size": 4, "fill": {"color": colour}, "border": {"color": colour}}
        looks: dict[str, dict[str, Any]] = {
            "bars": {"fill": {"color": colour}, "gap": 50},
            "line": {"line": {"color": colour, "width": 1.75}, "marker": {"type": "none"}},
            "points": {"line": {"none": True}, "marker": dot},
        }
        cells = {"categories": _cells(x), "values": _cells(y), "categories_data": stored(x), "values_data": stored(y)}
        (chart if series.kind == "bars" else overlay).add_series({"name": series.label} | cells | looks[series.kind])
    if overlaid:
        chart.combine(overlay)
    chart.set_title({"name": spec.title, "name_font": _FONT | {"size": 11, "bold": True, "color": COLOURS[0]}})
    chart.set_x_axis(_axis(spec.options, "x", plot.formats[0]) | {"major_gridlines": {"visible": False}})
    chart.set_y_axis(_axis(spec.options, "y", plot.formats[1]))
    chart.set_legend({"position": "bottom", "font": _FONT} if len(spec.series) > 1 else {"none": True})
    chart.set_chartarea({"border": {"color": "#D0D7DE"}})
    return chart


def _cells(area: Area) -> list[Any]:
    return [area.sheet, area.top - 1, area.left - 1, area.bottom - 1, area.right - 1]


def _axis(options: dict[str, Any], axis: str, format: str) -> dict[str, Any]:
    # An axis's ticks are round numbers, so a column's many decimals would be noise.
    format = "0%" if format == "0.0%" else GENERAL if "." in format and "%" not in format else format
    return {
        "name": options[f"{axis}_title"],
        "name_font": _FONT,
        "num_font": _FONT,
        "num_format": options.get(f"{axis}_format", GENERAL if format == "text" else format),
        "log_base": 10 if options.get(f"log_{axis}") else None,
        "min": options.get(f"{axis}_min"),
        "max": options.get(f"{axis}_max"),
        "label_position": "low",
        "line": {"color": "#9AA5B1"},
        "major_gridlines": {"visible": True, "line": {"color": "#E4E7EB"}},
    }
