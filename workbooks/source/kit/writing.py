"""Writes the canvases to a file with XlsxWriter. All the templates' looks are set here."""

import io
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from functools import cache
from typing import Any

import xlsxwriter

from workbooks.source.kit.about import About
from workbooks.source.kit.canvas import FIRST_ROW, Canvas, Mark
from workbooks.source.kit.charts import make_chart
from workbooks.source.kit.formulas import absolute, with_prefixes
from workbooks.source.kit.items import GENERAL, TEXT, Valid
from workbooks.source.kit.sizing import ROW_HEIGHT, RUNS_ON, WIDE_SHEET, column_widths, row_heights
from xlcasact.templates.library import ALL_PASS, DATA_PROPERTY
from xlcasact.xlsx.addresses import Area, cell_name, quoted

FORMAT_VERSION = 1

Values = Mapping[str, Mapping[tuple[int, int], Any]]

_NAVY, _GREY, _RULE = "#1F4E79", "#616E7C", "#9AA5B1"
_HEADER = {"bold": True, "bg_color": "#DDE7F0", "font_color": _NAVY, "valign": "bottom", "align": "right"}
_HEADER |= {"left": 1, "left_color": "#FFFFFF"}
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 15, "font_color": _NAVY, "valign": "vcenter"},
    "subtitle": {"font_color": _GREY},
    "status": {"bold": True, "font_color": "#2E7D32"},
    "section": {
        "bold": True,
        "font_size": 11,
        "font_color": _NAVY,
        "bottom": 2,
        "bottom_color": _NAVY,
        "valign": "bottom",
    },
    "divider": {"bold": True, "font_color": _NAVY},
    "paragraph": {},
    "label": {},
    "link": {"font_color": "#0B5CAD", "underline": 1},
    "note": {"font_color": _GREY, "align": "left", "indent": 1},
    "hint": {"font_color": _GREY, "italic": True},
    "header": _HEADER,
    "text header": _HEADER | {"align": "left", "indent": 1},
    "group header": _HEADER | {"align": "center"},
    "row header": {"font_color": _NAVY, "align": "right"},
    "figure": {"bold": True, "bg_color": "#F0F4F8"},
    "figure note": {"font_color": _GREY, "align": "left", "indent": 1, "bg_color": "#F0F4F8"},
    "value": {"align": "right"},
    "running text": {"align": "left", "indent": 1},
    "chart value": {"align": "right", "font_color": _GREY},
    "total": {"align": "right", "bold": True, "top": 1, "bottom": 1, "border_color": _RULE},
    "input": {"align": "right", "font_color": "#0000FF", "bg_color": "#FFF9E5", "border": 1, "border_color": "#EADFBF"},
}
_PORTRAIT_WIDTH, _LANDSCAPE_WIDTH = 100, 137
_LONG_NUMBER = re.compile(r"[\d.]{12,}")
_LEAST_PAGE = 0.35


def write_file(
    about: About, canvases: Sequence[Canvas], names: Mapping[str, Area], data_inputs: Sequence[str], values: Values
) -> bytes:
    """The workbook. `values` are the formulas' results, where known, by which columns are sized and charts drawn."""
    buffer = io.BytesIO()
    font = {"font_name": "Calibri", "font_size": 10}
    workbook = xlsxwriter.Workbook(buffer, {"in_memory": True, "default_format_properties": font})
    # A full calculation on opening would turn the stored values to #NAME? for a reader without the add-in.
    workbook.set_calc_mode("auto", calc_id=191029)
    workbook.calc_on_load = False
    workbook.set_size(2200, 1400)
    properties = {"title": about.title, "subject": about.job, "category": about.topic, "author": "xlcasact"}
    workbook.set_properties(properties | {"created": datetime(2026, 1, 1)})
    workbook.set_custom_property("xlcasact format", FORMAT_VERSION)
    for name in data_inputs:
        workbook.set_custom_property(DATA_PROPERTY + name, True)

    @cache
    def style(name: str, format: str, strong: bool) -> Any:
        looks = (
            {"valign": "vcenter", "text_wrap": name not in RUNS_ON} | _STYLES[name] | ({"bold": True} if strong else {})
        )
        if format == TEXT:
            return workbook.add_format(looks | {"align": "left", "indent": 1})
        numeric = name in ("value", "chart value", "total", "input")
        return workbook.add_format(looks | {"num_format": format} | ({"text_wrap": False} if numeric else {}))

    for canvas in canvases:
        _SheetWriter(workbook, canvas, style, values).write(about)
    for name, area in names.items():
        workbook.define_name(name, f"={absolute(area)}")
    workbook.close()
    return buffer.getvalue()


class _Exact(float):
    """XlsxWriter keeps 16 digits, and an input such as 3 / 7 needs 17 to stay the case's."""

    def __format__(self, _: str) -> str:
        return repr(float(self)).removesuffix(".0")


class _SheetWriter:
    def __init__(self, workbook: Any, canvas: Canvas, style: Any, values: Values) -> None:
        self.workbook, self.canvas, self.style, self.values = workbook, canvas, style, values
        self.sheet = workbook.add_worksheet(canvas.name)
        # The kit has already put _xlfn. where it belongs, and XlsxWriter's own search for that is slow.
        self.sheet._prepare_formula = lambda formula, *_, **__: formula.removeprefix("=")
        self.widths = column_widths(canvas, self._shown)
        self.heights = row_heights(canvas, self._shown, self.widths) | {1: 26}

    def _shown(self, row: int, column: int) -> Any:
        content = self.canvas.marks[row, column].content
        calculated = content is None or self.canvas.marks[row, column].is_formula
        value = self.values.get(self.canvas.name, {}).get((row, column)) if calculated else content
        # A fitted parameter has a digit more or less on another machine, and that must not change the layout.
        return _LONG_NUMBER.sub("0" * 19, value) if isinstance(value, str) else value

    def write(self, about: About) -> None:
        sheet, canvas = self.sheet, self.canvas
        sheet.hide_gridlines(2)
        sheet.set_default_row(ROW_HEIGHT)
        for column, width in enumerate(self.widths):
            sheet.set_column(column, column, width)
        for row, height in self.heights.items():
            sheet.set_row(row - 1, height)
        self._write_cells()
        for area, valid, label in canvas.validations:
            sheet.data_validation(area.local, _validation(valid, label))
        self._colour_verdicts()
        self._place_charts()
        sheet.freeze_panes(canvas.frozen_rows, int(canvas.columns > WIDE_SHEET))
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576", "formula_differs": "A1:XFD1048576"})
        has_inputs = bool(canvas.validations)
        sheet.set_tab_color(_RULE if canvas.supporting else "#F0B429" if has_inputs else _NAVY)
        self._set_up_pages(about)

    def _write_cells(self) -> None:
        sheet, canvas = self.sheet, self.canvas
        in_arrays = {cell for area in canvas.arrays for cell in area.cells()}
        for area, formula in canvas.arrays.items():
            mark = canvas.marks[area.top, area.left]
            looks = self._looks(mark, runs_on=mark.span > 1)
            sheet.write_array_formula(
                area.top - 1, area.left - 1, area.bottom - 1, area.right - 1, with_prefixes(formula), looks
            )
        firsts = {(area.top, area.left) for area in canvas.arrays}
        for (row, column), mark in canvas.marks.items():
            if (row, column) not in in_arrays:
                self._write_cell(row - 1, column - 1, mark)
            elif (row, column) not in firsts:
                sheet.write_number(row - 1, column - 1, 0, self._looks(mark, runs_on=mark.span > 1))

    def _looks(self, mark: Mark, runs_on: bool = False) -> Any:
        """An array formula cannot be in merged cells, so its text runs on over them instead."""
        mark = replace(mark, style="running text", format=GENERAL) if runs_on else mark
        return self.style(mark.style, mark.format, mark.strong)

    def _write_cell(self, row: int, column: int, mark: Mark) -> None:
        sheet, looks, content = self.sheet, self._looks(mark), mark.content
        if mark.span > 1:
            sheet.merge_range(row, column, row, column + mark.span - 1, None, looks)
        if mark.is_formula:
            sheet.write_formula(row, column, with_prefixes(content), looks)
        elif mark.style == "link":
            sheet.write_url(row, column, f"internal:{quoted(content)}!A1", looks, content)
        elif isinstance(content, str) and content:
            sheet.write_string(row, column, content, looks)
        elif type(content) is float:
            sheet.write_number(row, column, _Exact(content), looks)
        else:
            sheet.write(row, column, content, looks)

    def _colour_verdicts(self) -> None:
        bad = self.workbook.add_format({"font_color": "#9C0006", "bg_color": "#FFC7CE"})
        for area in self.canvas.verdicts:
            cell = cell_name(area.top, area.left)
            fine = ",".join(f'{cell}="{word}"' for word in ("", "OK", ALL_PASS, "agrees", "corrected", "not compared"))
            self.sheet.conditional_format(
                area.local, {"type": "formula", "criteria": f"=NOT(OR({fine}))", "format": bad}
            )

    def _place_charts(self) -> None:
        def stored(area: Area) -> list[Any]:
            cells = (self.values.get(area.sheet, {}).get(cell) for cell in area.cells())
            return [
                float(f"{cell:.6g}") if type(cell) is float else cell if type(cell) is str and cell else None
                for cell in cells
            ]

        for plot in self.canvas.charts:
            area, chart = plot.chart.area, make_chart(self.workbook, plot, stored)
            width = sum(math.floor(7 * width + 5) for width in self.widths[area.left - 1 : area.right])
            chart.set_size({"width": min(width - 4, 760), "height": round(area.height * ROW_HEIGHT * 4 / 3) - 4})
            self.sheet.insert_chart(
                area.top - 1,
                area.left - 1,
                chart,
                {"object_position": 2, "y_offset": 2, "description": plot.chart.title},
            )

    def _set_up_pages(self, about: About) -> None:
        sheet, canvas = self.sheet, self.canvas
        width = math.fsum(self.widths) + 0.7 * len(self.widths)
        landscape = width > 1.45 * _PORTRAIT_WIDTH
        if landscape:
            sheet.set_landscape()
        sheet.set_paper(1)
        sheet.set_margins(0.5, 0.5, 0.6, 0.7)
        sheet.fit_to_pages(1, 1 if canvas.name == "About" else 0)
        sheet.set_footer(f"&L&8{about.title.replace('&', '&&')}&C&8&A&R&8Page &P of &N")
        if canvas.repeated_rows:
            sheet.repeat_rows(canvas.repeated_rows[0] - 1, canvas.repeated_rows[1] - 1)
        scale = min(1.0, (_LANDSCAPE_WIDTH if landscape else _PORTRAIT_WIDTH) / width)
        sheet.set_h_pagebreaks(self._page_breaks((490 if landscape else 665) / scale))

    def _page_breaks(self, page_height: float) -> list[int]:
        """Start a new page before a chart or a short table that would otherwise be cut.

        A spreadsheet's own breaks cannot be foreseen to the row, so up to the last section every break is ours.
        """
        breaks, used = [], 0.0
        charts = {plot.chart.area.top for plot in self.canvas.charts}
        for row in range(1, max(self.canvas.kept_together, default=0) + 1):
            height = self.heights.get(row, ROW_HEIGHT)
            bottom = self.canvas.kept_together.get(row, row)
            whole = math.fsum(self.heights.get(r, ROW_HEIGHT) for r in range(row, bottom + 1))
            # A table is cut rather than leave the page before it almost empty.
            moves = whole <= page_height and (row in charts or used > _LEAST_PAGE * page_height)
            if row > FIRST_ROW and used + (whole if moves else height) > page_height:
                breaks.append(row - 1)
                used = 0.0
            used += height
        return breaks


def _validation(valid: Valid, label: str) -> dict[str, Any]:
    message = {"error_title": "Check this entry", "error_message": f"{label}: enter {valid.phrase}."[:250]}
    if valid.text:
        return message | {"validate": "list", "source": list(valid.choices)} if valid.choices else {"validate": "any"}
    rule: dict[str, Any] = {
        "criteria": ">" if valid.open_low else ">=",
        "value": -1e300 if valid.low is None else valid.low,
    }
    if valid.high is not None:
        rule = {"criteria": "between", "minimum": rule["value"], "maximum": valid.high}
    return message | rule | {"validate": "integer" if valid.whole else "decimal"}
