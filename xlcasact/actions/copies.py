"""A user's own copy of a template."""

from xlcasact.hosts.headless.calculation import calculate
from xlcasact.refusal import Refusal
from xlcasact.templates.library import TEMPLATE_NAME, Shipped
from xlcasact.xlsx.book import Book
from xlcasact.xlsx.inputs import set_input

_FROZEN = "A copy to read: xlcasact's results are values here, and do not follow the inputs."


def new_copy(template: Shipped, blank: bool) -> bytes:
    """The template's file; if `blank`, with the paper's data cleared and its settings kept."""
    if not blank:
        return template.path.read_bytes()
    book = Book.open(template.path)
    for name in template.data_inputs:
        set_input(book, name, [])
    calculate(book).store_in(book)
    # A chart keeps its own copy of its points, which a preview would draw.
    for part in [part for part in book.package.parts if part.startswith("xl/charts/chart")]:
        book.edit_part(part, r"(?s)<c:pt .*?</c:pt>", "")
    return book.content()


def mark_as_frozen(book: Book) -> None:
    """Say under each of a template's headings that it no longer follows its inputs. Other workbooks are left alone."""
    if book.value_of(TEMPLATE_NAME):
        for sheet in book.sheets.values():
            under_the_check = (3, 1) in sheet.formulas and not any(row == 4 for row, _ in sheet.values)
            if under_the_check:
                sheet.set_value(4, 1, _FROZEN)


def require_live(book: Book) -> None:
    if any(sheet.values.get((4, 1)) == _FROZEN for sheet in book.sheets.values()):
        raise Refusal(f"{book.label} is a frozen copy, whose results do not follow its inputs. Use the original.")
