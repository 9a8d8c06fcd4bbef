"""Setting a workbook's named inputs."""

from xlcasact.catalogue.cells import Grid
from xlcasact.catalogue.errors import suggestion
from xlcasact.refusal import Refusal
from xlcasact.xlsx.addresses import Area, cell_name
from xlcasact.xlsx.book import Book
from xlcasact.xlsx.sheet import Formula, Sheet

_LOGICALS = (Formula("TRUE()"), Formula("FALSE()"))


def input_area(book: Book, name: str) -> Area:
    """The cells of a defined name that may be set."""
    area = book.area_of(name)
    if area is None:
        names = [defined.name for defined in book.names.values() if not defined.name.startswith("_xl")]
        scopes = [scope for key, scope in book.names if key == name.lower()]
        if len(scopes) > 1 and all(scopes):
            raise Refusal(
                f"In {book.label}, several sheets have the name {name}. Choose one, as in {scopes[0]}!{name}."
            )
        if scopes:
            raise Refusal(f"In {book.label}, the name {name} is not one plain range of cells, so it cannot be set.")
        raise Refusal(f"{book.label} has no name {name}.{suggestion(name, names)} Excel's Name Manager lists them.")
    sheet = book.sheets[area.sheet]
    calculated = [cell for cell in sheet.calculated_cells() - _logicals(sheet) if area.holds(area.sheet, *cell)]
    if calculated:
        raise Refusal(f"{name} is a result, not an input: {area.sheet}!{cell_name(*min(calculated))} holds a formula.")
    return area


def _logicals(sheet: Sheet) -> set[tuple[int, int]]:
    """Calc saves a typed TRUE or FALSE as a formula."""
    return {cell for cell, formula in sheet.formulas.items() if formula in _LOGICALS}


def set_input(book: Book, name: str, rows: Grid) -> None:
    """Fill a name's cells from its first. Those left over are cleared, and data that does not fit is refused."""
    area = input_area(book, name)
    height, width = len(rows), max(map(len, rows), default=0)
    if (area.height == 1 and width == 1) or (area.width == 1 and height == 1):
        cells = [cell for row in rows for cell in row or [None]]
        rows = [cells] if area.height == 1 else [[cell] for cell in cells]
        height, width = len(rows), max(map(len, rows), default=0)
    for size, room, lines in ((height, area.height, "rows"), (width, area.width, "columns")):
        if size > room:
            unit = lines.removesuffix("s") if room == 1 else lines
            raise Refusal(f"{name} has room for {room:,} {unit}, and the data has {size:,}. Nothing was changed.")
    sheet = book.sheets[area.sheet]
    for cell in [cell for cell in _logicals(sheet) if area.holds(area.sheet, *cell)]:
        sheet.set_formula(*cell, None)
        book.drop_parts("calcChain")
    new = {(area.top + i, area.left + j): cell for i, row in enumerate(rows) for j, cell in enumerate(row)}
    for cell in [cell for cell in sheet.values if area.holds(area.sheet, *cell) and cell not in new]:
        sheet.set_value(*cell, None)
    for cell, value in new.items():
        sheet.set_value(*cell, value)
