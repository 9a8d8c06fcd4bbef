"""Turns a formula into a Python function of the cell that it is in."""

import re
from enum import Enum
from typing import Any

from xlcasact.catalogue import reasons
from xlcasact.catalogue.calling import call_from_cell
from xlcasact.catalogue.cells import SHEET_COLUMNS, SHEET_ROWS, WholeColumns
from xlcasact.catalogue.declaration import Function
from xlcasact.catalogue.errors import ErrorValue
from xlcasact.catalogue.registry import functions
from xlcasact.hosts.calls import bare
from xlcasact.hosts.headless.builtins import BUILTINS, plain_name
from xlcasact.hosts.headless.builtins.table import Builtin
from xlcasact.hosts.headless.context import Compiled, Context
from xlcasact.hosts.headless.embedded import BadFormula, Node, parse
from xlcasact.hosts.headless.operators import OPERATORS, over_arrays
from xlcasact.hosts.headless.references import MovingCell, origin_of, resolve
from xlcasact.hosts.headless.values import Matrix, Unvouched, disputed
from xlcasact.hosts.outcome import Remedy
from xlcasact.xlsx.addresses import CELL_IN_FORMULA, OPAQUE, Area, Place, column_number
from xlcasact.xlsx.book import Book, Name

_CELLS = re.compile(f"{OPAQUE}|{CELL_IN_FORMULA}")


class Mode(Enum):
    """What a range means where one value is expected."""

    PLAIN = "its cell in the formula's row or column"
    ARRAY = "each of its cells"
    # An array argument, such as SUMPRODUCT's, in a formula that is not an array formula.
    FORCED = "each of its cells, but not to IF and its kind, where Excel and Calc differ"


class OneCell:
    """A reference to one cell. Most of a sheet's work is reading these, so their values have a short way."""

    def __init__(self, cell: MovingCell) -> None:
        self.cell = cell
        sheet, row, down, column, across = cell
        self.value: Compiled = lambda context: context.store.cell(
            sheet,
            (row + down * context.place[1]) % SHEET_ROWS + 1,
            (column + across * context.place[2]) % SHEET_COLUMNS + 1,
        )

    def __call__(self, context: Context) -> Area:
        return self.cell(context.place)


class Compiler:
    def __init__(self, book: Book) -> None:
        self.book = book
        self._shapes: dict[tuple[str, str, bool], Compiled] = {}
        self._names: dict[Name, Compiled] = {}
        self._names_open: set[Name] = set()

    def formula(self, text: str, place: Place, array: bool) -> Compiled:
        """Copies of one formula share one function."""

        def relative(cell: re.Match[str]) -> str:
            if not cell[2] or column_number(cell[2]) > SHEET_COLUMNS:
                return cell[0]
            across = cell[2] if cell[1] else column_number(cell[2]) - place[2]
            return f"\0{across}\0{cell[3]}{cell[4] if cell[3] else int(cell[4]) - place[1]}\0"

        shape = (_CELLS.sub(relative, text), place.sheet, array)
        if shape not in self._shapes:
            try:
                self._shapes[shape] = self._whole(text, place, Mode.ARRAY if array else Mode.PLAIN)
            except Unvouched as why:
                self._shapes[shape] = _always_raises(why)
        return self._shapes[shape]

    def _whole(self, text: str, origin: Place, mode: Mode) -> Compiled:
        try:
            tree = parse(bare(text))
        except BadFormula as fault:
            raise Unvouched(str(fault), Remedy.NONE) from None
        if tree.kind == "infix" and tree.content in "+-" and not re.fullmatch(r"\([^()]*\)", text):
            tree = Node("infix", f"last {tree.content}", tree.parts)
        return self._node(_unsigned(tree), origin, mode)

    def _node(self, node: Node, origin: Place, mode: Mode) -> Compiled:
        content = node.content
        if node.kind in ("value", "omitted"):
            return lambda _: content
        if node.kind == "reference":
            return self._reference(content, origin)
        if node.kind == "call":
            return self._call(node, origin, mode)
        if node.kind == "prefix":
            if content in ("@", "#"):
                return self._call(Node("call", "SINGLE" if content == "@" else "ANCHORARRAY", node.parts), origin, mode)
            if content == "+":
                return _signed(self._node(node.parts[0], origin, mode), mode)
            content, by = ("*", -1.0) if content == "-" else ("/", 100.0)
            node = Node("infix", content, (node.parts[0], Node("value", by)))
        if content in (":", " "):
            return _range_operator(content, *(self._node(part, origin, mode) for part in node.parts))
        if content not in OPERATORS:
            raise Unvouched("it joins several ranges into one reference")
        return _operator(content, *(self._value(part, origin, mode) for part in node.parts))

    def _value(self, node: Node, origin: Place, mode: Mode) -> Compiled:
        """A part whose result is wanted as a value or a Matrix, not as a reference."""
        node = _unsigned(node)
        inner = self._node(node, origin, mode)
        if node.kind == "value" or (node.kind == "infix" and node.content in OPERATORS):
            return inner
        read = Context.intersected if mode is Mode.PLAIN else Context.whole
        if node.kind == "reference" and isinstance(inner, OneCell):
            return inner.value
        return lambda context: read(context, inner(context))

    def _reference(self, text: str, origin: Place) -> Compiled:
        target = resolve(self.book, text, origin)
        if not isinstance(target, Name):
            return OneCell(target) if isinstance(target, MovingCell) else lambda context: target(context.place)
        if target not in self._names:
            if target in self._names_open or len(self._names_open) > 30:
                raise Unvouched(f"the name {target.name} is a circular reference", Remedy.NONE)
            self._names_open.add(target)
            try:
                self._names[target] = self._whole(target.text, origin_of(target), Mode.ARRAY)
            finally:
                self._names_open.remove(target)
        return self._names[target]

    def _call(self, node: Node, origin: Place, mode: Mode) -> Compiled:
        name = plain_name(node.content)
        if name in functions():
            return _our_call(functions()[name], [self._node(part, origin, mode) for part in node.parts])
        if name not in BUILTINS:
            raise Unvouched(f"it uses {name}, which the built-in engine does not vouch for")
        builtin = BUILTINS[name]
        kinds = builtin.kinds(len(node.parts))
        if kinds is None:
            raise Unvouched(
                f"it gives {name} {len(node.parts)} arguments, a form that the built-in engine does not know"
            )
        forced = Mode.ARRAY if mode is Mode.ARRAY else Mode.FORCED
        parts = [
            self._value(part, origin, mode)
            if kind in Builtin.SINGLE_KINDS
            else self._node(part, origin, forced if kind in Builtin.ARRAY_KINDS else mode)
            for part, kind in zip(node.parts, kinds, strict=True)
        ]
        if mode is Mode.FORCED and builtin.chooses and node.parts[0].kind != "value":
            parts[0] = _only_single(name, parts[0])
        return builtin.compiled(parts, kinds, [part.kind == "omitted" for part in node.parts], mode is not Mode.PLAIN)


def _unsigned(node: Node) -> Node:
    return _unsigned(node.parts[0]) if node.kind == "prefix" and node.content == "+" else node


def _signed(part: Compiled, mode: Mode) -> Compiled:
    """A plus sign where a range could stand, as in SUM(+A1:A3)."""

    def read(context: Context) -> Any:
        value = part(context)
        if mode is Mode.PLAIN and type(value) is Area and value.size > 1:
            raise disputed("it puts a plus sign before a range")
        return context.whole(value)

    return read


def _always_raises(why: Unvouched) -> Compiled:
    def stale(_: Context) -> Any:
        raise Unvouched(why.reason, why.remedy)

    return stale


def _only_single(name: str, part: Compiled) -> Compiled:
    def checked(context: Context) -> Any:
        value = part(context)
        if type(value) is Matrix:
            raise Unvouched(
                f"it gives {name} a range outside an array formula; enter it with Ctrl+Shift+Enter", Remedy.EXCEL
            )
        return value

    return checked


def _operator(symbol: str, left: Compiled, right: Compiled) -> Compiled:
    apply = OPERATORS[symbol]

    def operate(context: Context) -> Any:
        a, b = left(context), right(context)
        return over_arrays(symbol, a, b) if type(a) is Matrix or type(b) is Matrix else apply(a, b)

    return operate


def _range_operator(symbol: str, left: Compiled, right: Compiled) -> Compiled:
    start, end = (min, max) if symbol == ":" else (max, min)

    def operate(context: Context) -> Any:
        a, b = left(context), right(context)
        if type(a) is not Area or type(b) is not Area or a.sheet != b.sheet:
            return next((side for side in (a, b) if type(side) is ErrorValue), ErrorValue.VALUE)
        area = Area(a.sheet, start(a.top, b.top), start(a.left, b.left), end(a.bottom, b.bottom), end(a.right, b.right))
        return area if area.height > 0 and area.width > 0 else ErrorValue.NULL

    return operate


def _our_call(function: Function, parts: list[Compiled]) -> Compiled:
    def as_argument(context: Context, value: Any) -> Any:
        if type(value) is Area and value.height == SHEET_ROWS:
            return WholeColumns(context.store.matrix(context.store.used_part(value)._replace(right=value.right)).rows())
        value = context.whole(value)
        return value.kept(Matrix.rows) if type(value) is Matrix else value

    def call(context: Context) -> Any:
        if call not in context.calls:
            arguments = [as_argument(context, part(context)) for part in parts]
            cell = str(context.place)
            rows = call_from_cell(function, arguments, cell, context.store.book.date1904)
            if reason := reasons.recorded(cell, function.name):
                context.refusals.append((reason.error, f"{function.name}: {reason.text}"))
            context.calls[call] = rows[0][0] if len(rows) == len(rows[0]) == 1 else Matrix.of_rows(rows)
        return context.calls[call]

    return call
