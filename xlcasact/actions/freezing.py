"""A copy to send: our calls become their values, and every other formula stays live."""

import re

from xlcasact.hosts.calls import calls_ours
from xlcasact.xlsx.addresses import OPAQUE, Area, Place
from xlcasact.xlsx.book import Book
from xlcasact.xlsx.markup import unescaped

_WORD = re.compile(rf"{OPAQUE}|([^\W\d][\w.]*)")
_COLUMN_FORMULA = re.compile(r"<calculatedColumnFormula[^>]*>([^<]*)</calculatedColumnFormula>")
_SPILL_OF = re.compile(r"_xlfn\.ANCHORARRAY\(((?:(?:'(?:[^']|'')+'|[^'!()]+)!)?\$?[A-Z]+\$?\d+)\)", re.IGNORECASE)


def freeze(book: Book) -> list[Place]:
    """Take out each formula that calls one of our functions, itself or through a defined name. Its values stay."""
    names = _names_that_call(book)
    frozen = {place: formula for place, formula in book.formulas() if _needs_us(formula.text, names)}
    for place in frozen:
        book.sheets[place.sheet].set_formula(place.row, place.column, None)
    for defined in [defined for defined in book.names.values() if defined.name.lower() in names]:
        book.set_name(defined, "#N/A")
    _fix_spills(book, {place: formula.extent for place, formula in frozen.items() if formula.extent})
    _fix_tables(book, names)
    if frozen:
        # Excel repairs a file whose calculation chain lists a cell with no formula, and makes the chain again itself.
        book.drop_parts("calcChain")
    _drop_link_to_add_in(book)
    return list(frozen)


def _needs_us(formula: str, names: set[str]) -> bool:
    return calls_ours(formula) or bool(names and names & {word.lower() for word in _WORD.findall(formula)})


def _names_that_call(book: Book) -> set[str]:
    names: set[str] = set()
    while more := {n.name.lower() for n in book.names.values() if _needs_us(n.text, names)} - names:
        names |= more
    return names


def _fix_spills(book: Book, extents: dict[Place, Area]) -> None:
    """A1# means nothing once A1 is a constant, so it becomes the range that it was."""

    def with_ranges(formula: str, sheet: str) -> str:
        def as_range(match: re.Match[str]) -> str:
            first = book.area_at(match[1]) if "!" in match[1] else Area.read(sheet, match[1])
            extent = extents.get(Place(first.sheet, first.top, first.left)) if first else None
            return extent.absolute if extent else match[0]

        return _SPILL_OF.sub(as_range, formula)

    book.rewrite(with_ranges)


def _fix_tables(book: Book, names: set[str]) -> None:
    """A table would put its column's formula in each new row."""
    for part in [part for part in book.package.parts if re.fullmatch(r"xl/tables/[^/]+\.xml", part)]:
        if any(_needs_us(unescaped(found[1]), names) for found in _COLUMN_FORMULA.finditer(book.package.text(part))):
            book.edit_part(part, _COLUMN_FORMULA.pattern, lambda m: "" if _needs_us(unescaped(m[1]), names) else m[0])


def _drop_link_to_add_in(book: Book) -> None:
    """Formulas know links by their order, so the add-in's can go only where the workbook has no other."""
    links = [part for kind, part in book.package.relations(book.main_part).values() if kind == "externalLink"]
    targets = [target for part in links for _, target in book.package.relations(part).values()]
    if targets and all(target.lower().endswith("xlcasact.xlam") for target in targets):
        book.drop_parts("externalLink")
        book.edit_part(book.main_part, r"(?s)<(\w+:)?externalReferences>.*?</(\w+:)?externalReferences>", "")
