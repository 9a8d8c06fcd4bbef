"""The Checks sheet, which notices a bad paste and says why."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from workbooks.source.kit.canvas import FIRST_ROW, Canvas
from workbooks.source.kit.filling import Filler, spanning
from workbooks.source.kit.formulas import Position, absolute, expanded
from workbooks.source.kit.items import TEXT, Input
from workbooks.source.kit.sections import Columns, Grouped
from workbooks.source.kit.sheet import Sheet
from xlcasact.templates.library import ALL_PASS, OVERALL_CHECK
from xlcasact.xlsx.addresses import Area


class Check(NamedTuple):
    """What must hold, and the message if it does not. One that `waits` passes until its data is entered.

    One that `asks` for a table's data comes late, so that a part that is left unused hides no fault in another.
    """

    holds: str
    message: str
    condition: str
    waits: bool = False
    asks: bool = False


_ROWS_WATCHED, _COLUMNS_WATCHED = 500, 3


def _required(section: Grouped) -> list[Input]:
    return [item for item in section.inputs() if not item.optional]


def _has_data(section: Grouped, items: Sequence[Input]) -> str:
    if section.room:
        return f"COUNTA({','.join(item.name for item in items)})>0"
    size = sum(item.area.size for item in items)
    return f"COUNTA({','.join(item.name for item in items)})={size}"


def _is_valid(item: Input) -> str:
    name, valid = item.name, item.valid
    if valid.choices:
        choices = ",".join(f'"{choice}"' for choice in valid.choices)
        return f'SUMPRODUCT(({name}<>"")*ISNA(MATCH({name},{{{choices}}},0)))=0'
    conditions = [f'COUNT({name})=SUMPRODUCT(--({name}<>""))']
    if valid.low is not None:
        conditions.append(f"OR(COUNT({name})=0,MIN({name}){'>' if valid.open_low else '>='}{valid.low!r})")
    if valid.high is not None:
        conditions.append(f"OR(COUNT({name})=0,MAX({name})<={valid.high!r})")
    if valid.whole:
        conditions.append(f"SUM(IF(ISNUMBER({name}),{name}-INT({name}),0))=0")
    return f"AND({','.join(conditions)})"


def _filled(item: Input) -> str:
    """For each row of a table, or column of a statement: whether the item has a value there."""
    name = item.name
    if item.width == 1:
        return f'({name}<>"")'
    if item.across:
        return f'(MMULT(TRANSPOSE(ROW({name})^0),--({name}<>""))>0)'
    return f'(MMULT(--({name}<>""),TRANSPOSE(COLUMN({name})^0))>0)'


def input_checks(sheet: Sheet, section: Grouped) -> Iterator[Check]:
    where = f"{sheet.canvas.name}, {section.title}"
    if required := _required(section):
        message = "enter the data" if section.room else "fill every input cell"
        yield Check(
            f"{where}: the inputs are there", f"{where}: {message}", _has_data(section, required), asks=section.room
        )
    yield from _paste_checks(sheet, section, where)
    for item in section.inputs():
        label = f"{sheet.canvas.name}, {item.label or section.title}"
        if item.valid.choices or not item.valid.text:
            message = f"{label}: each entry must be {item.valid.phrase}" + ("" if item.valid.text else ", not text")
            yield Check(f"{label}: {item.valid.phrase}", message, _is_valid(item))
        if item.rising:
            yield Check(f"{label}: the entries rise", f"{label}: each entry must be above the one before", _rises(item))


def _rises(item: Input) -> str:
    """The nth smallest number is first found in the nth filled cell. Blanks are passed over, and ties fail."""
    name, line = item.name, "COLUMN" if item.across else "ROW"
    order = f"{line}({name})-MIN({line}({name}))+1"
    nth_place = f"SMALL(IF(ISNUMBER({name}),{order}),{order})"
    return f"SUM(IF({order}<=COUNT({name}),ABS(MATCH(SMALL({name},{order}),{name},0)-{nth_place}),0))=0"


def _paste_checks(sheet: Sheet, section: Grouped, where: str) -> Iterator[Check]:
    columns = [item for item in section.members() if isinstance(item, Input)]
    if not columns or section.length == 1:
        return
    line = "row" if isinstance(section, Columns) else "column"
    if beyond := _cells_beyond(sheet, section, columns):
        message = f"{where}: there is data beyond the room, which is {section.length:,} {line}s"
        # Given a range to the right of a sheet's last used column, Calc's COUNTA counts that column.
        filled = "+".join(f'SUMPRODUCT(--({absolute(area)}<>""))' for area in beyond)
        yield Check(f"{where}: nothing lies beyond the room", message, f"{filled}=0")
    if not section.room:
        return
    needed = [item for item in columns if not item.optional]
    anything = f"(--{'+'.join(map(_filled, columns))}>0)"
    if needed and len(columns) > 1:
        message = f"{where}: a {line} is half filled, or the lists differ in length"
        yield Check(
            f"{where}: each {line} is whole", message, f"SUMPRODUCT({anything}*(1-{'*'.join(map(_filled, needed))}))=0"
        )
    if not section.gaps:
        first = columns[0].name
        number = f"({line.upper()}({first})-MIN({line.upper()}({first}))+1)"
        message = f"{where}: a blank {line} lies before or among the data"
        yield Check(f"{where}: the data has no gap", message, f"MAX({anything}*{number})=SUM(--{anything})")


def _cells_beyond(sheet: Sheet, section: Grouped, items: list[Input]) -> list[Area]:
    """The empty cells below the inputs and to their right, as far as the next section."""
    others = [other.area for other in sheet.sections]
    block = spanning(items[0].area, items[-1].area)
    watched = []
    if block.bottom == section.area.bottom or isinstance(section, Columns):
        top = section.area.bottom + 1
        stop = min([top + _ROWS_WATCHED, *(area.top for area in others if area.top >= top)])
        watched.append(block._replace(top=top, bottom=stop - 1))
    if block.right == section.area.right or not isinstance(section, Columns):
        left = section.area.right + 1
        level = [
            area.left for area in others if area.left >= left and area.top <= block.bottom and area.bottom >= block.top
        ]
        watched.append(block._replace(left=left, right=min([left + _COLUMNS_WATCHED, *level]) - 1))
    return [area for area in watched if area.height > 0 and area.width > 0]


def error_check(canvas: Canvas) -> Check:
    body = canvas.cell(FIRST_ROW, 1)._replace(bottom=canvas.last_row, right=canvas.columns)
    message = f"{canvas.name}: a cell is an error. For the reason, type =CASACT_ERRORS() in an empty sheet"
    return Check(f"{canvas.name}: no cell is an error", message, f"SUMPRODUCT(--ISERROR({absolute(body)}))=0")


def draw_checks(checks: Sequence[Check], filler: Filler) -> Canvas:
    canvas = Canvas(
        "Checks", "Checks", "The first check that fails is shown at the top of every sheet.", supporting=True
    )
    canvas.columns, canvas.widths = 2, {1: 66, 2: 66}
    first = FIRST_ROW + 3
    canvas.put(first - 1, 1, "What must hold", "text header")
    canvas.put(first - 1, 2, "Result", "text header")
    for row, (holds, message, condition, waits, _) in enumerate(checks, first):
        flag = filler.flag_for(condition) if waits else ""
        condition = expanded(condition, filler.areas, Position(canvas.cell(row, 2)))
        verdict = f'IF(IFERROR({condition},FALSE),"OK",{_text(message)})'
        canvas.put(row, 1, holds, "label")
        filler.write(canvas, row, 2, f'IF({flag},{verdict},"OK")' if flag else verdict, "value", format=TEXT)
    results = canvas.cell(first, 2)._replace(bottom=first + len(checks) - 1)
    listed = absolute(results, canvas.name)
    canvas.put(FIRST_ROW, 1, "Overall", "label", strong=True)
    overall = f'IF(COUNTIF({listed},"OK")=ROWS({listed}),"{ALL_PASS}",INDEX({listed},MATCH(0,--({listed}="OK"),0)))'
    filler.write(canvas, FIRST_ROW, 2, overall, "value", format=TEXT, strong=True)
    filler.areas[OVERALL_CHECK] = canvas.cell(FIRST_ROW, 2)
    canvas.verdicts += [results, canvas.cell(FIRST_ROW, 2)]
    _draw_flags(canvas, filler, results.bottom + 2)
    return canvas


def _draw_flags(canvas: Canvas, filler: Filler, top: int) -> None:
    if filler.flags:
        canvas.put(top, 1, "Results stay blank until their data is entered", "text header")
        canvas.put(top, 2, "Entered", "text header")
    for row, (sections, flag) in enumerate(filler.flags.items(), top + 1):
        ordered = sorted(sections, key=lambda section: section.area)
        conditions = [_has_data(s, [item for item in _required(s) if not item.keep]) for s in ordered]
        canvas.put(row, 1, f"{flag}: {'; '.join(section.title for section in ordered)}", "label")
        canvas.formula(row, 2, f"AND({','.join(conditions)})", "value", TEXT)
        filler.areas[flag] = canvas.cell(row, 2)


def _text(text: str) -> str:
    """Text in a formula, where one piece may have 255 characters at most."""
    pieces = [text[start : start + 240].replace('"', '""') for start in range(0, len(text), 240)]
    return "&".join(f'"{piece}"' for piece in pieces)
