"""The Published sheet, which sets each printed number beside ours, and the stored copy of the paper's inputs."""

from collections.abc import Callable, Sequence
from decimal import Decimal

from workbooks.source.kit.canvas import FIRST_ROW, Canvas
from workbooks.source.kit.checks import Check
from workbooks.source.kit.filling import Filler, cells_of
from workbooks.source.kit.formulas import ScriptError, absolute
from workbooks.source.kit.items import GENERAL, TEXT, WHOLE, Input, decimals
from xlcasact.templates.cases import ROUNDING_ALLOWANCE, Case, Figure, Printed, place_in
from xlcasact.templates.library import PAPER_INPUTS
from xlcasact.xlsx.addresses import Area

_HEADERS = ("Figure", "Printed", "Corrected", "Computed", "Tolerance", "Verdict", "Note")
_TABLE = FIRST_ROW + 6


def draw_published(case: Case, filler: Filler) -> tuple[Canvas, Check]:
    subtitle = "Each number that the paper prints, beside this workbook's. Misprints were model-checked against a scan."
    canvas = Canvas(
        "Published", "Published figures", subtitle, supporting=True, frozen_rows=_TABLE, repeated_rows=(_TABLE, _TABLE)
    )
    canvas.widths = {1: 46, 6: 15, 7: 52}
    for column, header in enumerate(_HEADERS, 1):
        canvas.put(_TABLE, column, header, "header" if 1 < column < 6 else "text header")
    row = _TABLE + 1
    for figure in case.figures:
        row = _draw_figure(canvas, figure, filler, row)
    verdicts = Area(canvas.name, _TABLE + 1, 6, row - 1, 6)
    listed = absolute(verdicts, canvas.name)
    canvas.verdicts.append(verdicts)

    state = '"The inputs are the paper\'s.","The inputs are no longer the paper\'s, so nothing is compared."'
    canvas.formula(FIRST_ROW, 1, f"IF({PAPER_INPUTS},{state})", "divider")
    counts = {
        "Numbers that agree": "agrees",
        "Misprints whose correction agrees": "corrected",
        "Numbers that differ": "DIFFERS",
    }
    for row, (label, verdict) in enumerate(counts.items(), FIRST_ROW + 1):
        canvas.put(row, 1, label, "label")
        canvas.formula(row, 2, f'COUNTIF({listed},"{verdict}")', "value", WHOLE)
    canvas.put(FIRST_ROW + 4, 1, "Share of each tolerance added for binary rounding", "label")
    canvas.put(FIRST_ROW + 4, 2, ROUNDING_ALLOWANCE, "value", "0E+00")
    differing = absolute(canvas.cell(FIRST_ROW + 3, 2))
    return canvas, Check(
        "Published: on the paper's inputs, every figure agrees",
        "Published: a figure differs from the paper's",
        f"{differing}=0",
    )


def _draw_figure(canvas: Canvas, figure: Figure, filler: Filler, row: int) -> int:
    if figure.name not in filler.areas:
        raise ScriptError(f"the case's figure {figure.name} is missing")
    single = len(figure.numbers) == 1 and not figure.numbers[0].at
    heading = f"{figure.exhibit}. {figure.about}"
    if not single:
        canvas.put(row, 1, heading, "figure", span=6)
        canvas.put(row, 7, figure.why_tolerance or None, "figure note")
    number_format = _format_of(figure.numbers)
    for number in figure.numbers:
        row += not single
        place = place_in(filler.areas[figure.name], number.at)
        if place is None:
            raise ScriptError(f"{figure.name} has no cell for the case's position {number.at}")
        position = ", ".join(f"{word} {n + 1}" for word, n in zip(("Row", "column"), number.at, strict=False))
        canvas.put(row, 1, heading if single else f"    {position}", "label")
        canvas.put(row, 2, number.printed, "value", number_format(0))
        canvas.put(row, 3, number.target if number.why else None, "value", number_format(1))
        canvas.formula(row, 4, f'IF({PAPER_INPUTS},{place},"")', "value", number_format(2))
        canvas.put(row, 5, number.tolerance, "value", GENERAL)
        target, word = ("C", "corrected") if number.why else ("B", "agrees")
        close = f"ABS(D{row}-{target}{row})<=E{row}*(1+$B${FIRST_ROW + 4})"
        canvas.formula(
            row, 6, f'IF({PAPER_INPUTS},IF(IFERROR({close},FALSE),"{word}","DIFFERS"),"not compared")', "value", TEXT
        )
        canvas.put(row, 7, number.why or (figure.why_tolerance if single else "") or None, "note")
    return row + 1


def _format_of(numbers: Sequence[Printed]) -> Callable[[int], str]:
    """A figure's number format, with so many more places than the paper prints."""
    places = max([0, *(-int(Decimal(repr(n.printed or 0)).normalize().as_tuple().exponent) for n in numbers)])
    return lambda more: decimals(min(places + more, 12)) if places + more else WHOLE


def draw_stored_inputs(groups: Sequence[Sequence[Input]], filler: Filler) -> Canvas:
    subtitle = "A copy of the paper's inputs, by which the workbook knows that they have changed. Do not edit it."
    canvas = Canvas("Stored inputs", "The paper's inputs", subtitle, supporting=True)
    canvas.widths = {1: 40}
    row, comparisons = FIRST_ROW + 2, []
    for group in groups:
        column, bottom = 2, row
        for item in group:
            down = item.area.height > 1 and not item.across
            if not down and column > 2:
                row, column = bottom + 1, 2
            copy = _draw_copy(canvas, item, row + 2 * down, column if down else 3)
            label_at, same_at = ((row, column), (row + 1, column)) if down else ((row, 1), (row, 2))
            canvas.put(*label_at, item.label or item.name, "header" if down else "label")
            if down:
                canvas.put(row + 1, 1, "Unchanged", "label")
            part = item.area._replace(bottom=item.area.top + copy.height - 1, right=item.area.left + copy.width - 1)
            ours, theirs = absolute(part), absolute(copy, canvas.name)
            same = f'AND(COUNTA({item.name})=COUNTA({theirs}),SUMPRODUCT(--({ours}&""<>{theirs}&""))=0)'
            canvas.formula(*same_at, f'IF(IFERROR({same},FALSE),"same","changed")', "value")
            comparisons.append(same_at)
            bottom = max(bottom, copy.bottom)
            row, column = (row, copy.right + 1) if down else (copy.bottom + 1, 2)
        row = bottom + 2
    body = absolute(Area(canvas.name, FIRST_ROW + 2, 2, row, max(column for _, column in comparisons)), canvas.name)
    canvas.put(FIRST_ROW, 1, "Every input is the paper's", "label", strong=True)
    canvas.formula(FIRST_ROW, 2, f'COUNTIF({body},"changed")=0', "value", strong=True)
    filler.areas[PAPER_INPUTS] = canvas.cell(FIRST_ROW, 2)
    return canvas


def _draw_copy(canvas: Canvas, item: Input, top: int, left: int) -> Area:
    cells = {
        (top + row - item.area.top, left + column - item.area.left): value
        for (row, column), value in cells_of(item, item.value).items()
    }
    for (row, column), value in cells.items():
        canvas.put(row, column, value, "value", item.format if isinstance(item.format, str) else GENERAL)
    return Area(
        canvas.name,
        top,
        left,
        max((row for row, _ in cells), default=top),
        max((column for _, column in cells), default=left),
    )
