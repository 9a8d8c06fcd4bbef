"""Setting a workbook's named inputs."""

from xlcasact.catalogue.cells import Grid
from xlcasact.catalogue.errors import suggestion
from xlcasact.refusal import Refusal
from xlcasact.xlsx.addresses import Area, cell_name
from xlcasact.xlsx.book import Book


def input_area(book: Book, name: str) -> Area:
    """The cells of a defined name that may be set."""
    area = book.area_of(name)
    if area is None:
        names = [defined.name for defined in book.names.values() if not defined.name.startswith("_xl")]
        if name.lower() in map(str.lower, names):
            raise Refusal(f"In {book.label}, the name {name} is not one plain range of cells, so it cannot be set.")
        raise Refusal(f"{book.label} has no name {name}.{suggestion(name, names)} Excel's Name Manager lists them.")
    calculated = [cell for cell in book.sheets[area.sheet].calculated_cells() if area.holds(area.sheet, *cell)]
    if calculated:
        raise Refusal(f"{name} is a result, not an input: {area.sheet}!{cell_name(*min(calculated))} holds a formula.")
    return area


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
    new = {(area.top + i, area.left + j): cell for i, row in enumerate(rows) for j, cell in enumerate(row)}
    for cell in [cell for cell in sheet.values if area.holds(area.sheet, *cell) and cell not in new]:
        sheet.set_value(*cell, None)
    for cell, value in new.items():
        sheet.set_value(*cell, value)
