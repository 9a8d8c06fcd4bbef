"""Small workbooks for tests, written by XlsxWriter as another program would write them."""

import io
import zipfile

import xlsxwriter

from workbooks.source.kit.formulas import with_prefixes
from xlcasact.engines.recalculation import recalculate
from xlcasact.xlsx.addresses import Area
from xlcasact.xlsx.book import Book

STORED = -999


def workbook(cells, names=None, extra=None, **options):
    """A key is "A1" or "Sheet!A1". A range's key, or a formula in braces, makes an array formula, and "A1:A3#" a
    dynamic one. A list fills a column. Every formula's stored value is STORED."""
    buffer = io.BytesIO()
    book = xlsxwriter.Workbook(buffer, {"in_memory": True} | options)
    book.add_worksheet("Sheet1")
    for key, value in cells.items():
        name, _, address = key.rpartition("!")
        sheet = book.get_worksheet_by_name(name or "Sheet1") or book.add_worksheet(name)
        if isinstance(value, list):
            sheet.write_column(address, value)
        elif address.endswith("#"):
            sheet.write_dynamic_array_formula(address[:-1], with_prefixes(value), None, STORED)
        elif ":" in address:
            sheet.write_array_formula(address, with_prefixes(value), None, STORED)
        elif isinstance(value, str) and value.startswith(("=", "{=")):
            sheet.write_formula(address, with_prefixes(value), None, STORED)
        else:
            sheet.write(address, value)
    for name, text in (names or {}).items():
        book.define_name(name, text)
    if extra:
        extra(book)
    book.close()
    return buffer.getvalue()


def parts(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def edited(content, part, old, new):
    members = parts(content)
    assert old in members[part]
    return zipped(members | {part: members[part].replace(old, new)})


class Refreshed:
    """A workbook recalculated, saved and read again. `book["A1"]` is a value, and `book["A1:A3"]` a flat list."""

    def __init__(self, content, engine="builtin"):
        book = Book.from_bytes(content)
        (self.outcome,) = recalculate([book], engine)
        self.outcome.store_in(book)
        self.content = book.content()
        self.book = Book.from_bytes(self.content)
        self.stale = {str(place).removeprefix("Sheet1!"): str(why) for place, why in self.outcome.stale.items()}

    def __getitem__(self, key):
        name, _, address = key.rpartition("!")
        cells = [
            getattr(cell, "value", cell)
            for row in self.book.values_in(Area.read(name or "Sheet1", address))
            for cell in row
        ]
        return cells if ":" in address else cells[0]
