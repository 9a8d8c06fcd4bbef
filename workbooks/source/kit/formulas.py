"""From a script's formula to a sheet's: `{name}` becomes an address, and a formula that needs it an array formula.

`docs/adding-a-paper.md` has the forms of reference.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from xlcasact.catalogue.kinds import Form, Layout
from xlcasact.catalogue.registry import functions
from xlcasact.hosts.headless.builtins import BUILTINS, plain_name
from xlcasact.hosts.headless.builtins.table import Builtin
from xlcasact.hosts.headless.embedded import Node, parse
from xlcasact.hosts.headless.values import Matrix
from xlcasact.xlsx.addresses import OPAQUE, Area, column_letters, quoted

_TEXT = r'"(?:[^"]|"")*"'
_REFERENCE = re.compile(rf"{_TEXT}|\{{([a-z_]\w*)(?:\[([^\]]*)\])?\}}")
_NAME = re.compile(rf"{OPAQUE}|(?<![\w.!$])([a-z_][a-z0-9_]*)(?![\w.(!])")
_INDEX = re.compile(r"(\$|[ij])?([-+]?\d+)?")
_CALL = re.compile(rf"{OPAQUE}|(?<![\w.])([A-Z][A-Z0-9.]*)(?=\()")
# Excel stores these, and every function with a dot in its name, behind _xlfn.
_NEWER = {"IFNA", "IFS", "SWITCH", "MAXIFS", "MINIFS", "TEXTJOIN", "CONCAT", "XOR", "DAYS", "GAMMA"}


class ScriptError(Exception):
    """A mistake in a template's script."""


@dataclass(frozen=True)
class Position:
    """The cell that a formula is written for: row `i` and column `j`, from 0, of the item at `area`."""

    area: Area
    i: int = 0
    j: int = 0


def absolute(area: Area, seen_from: str = "") -> str:
    return area.absolute.rpartition("!")[2] if area.sheet == seen_from else area.absolute


def names_in(formula: str) -> set[str]:
    """Every item that a script's formula refers to."""
    braced = {match[1] for match in _REFERENCE.finditer(formula) if match[1]} - {"i", "j"}
    return braced | bare_names(_REFERENCE.sub("", formula))


def bare_names(formula: str) -> set[str]:
    return {match[1] for match in _NAME.finditer(formula) if match[1]}


def with_prefixes(formula: str) -> str:
    return _CALL.sub(lambda m: f"_xlfn.{m[1]}" if m[1] and ("." in m[1] or m[1] in _NEWER) else m[0], formula)


def expanded(formula: str, areas: Mapping[str, Area], at: Position) -> str:
    def expand(match: re.Match[str]) -> str:
        name, top, left = match[1], at.area.top, column_letters(at.area.left)
        if name == "i":
            return f"ROWS(${left}${top}:${left}{top + at.i})"
        if name == "j":
            return f"COLUMNS(${left}${top}:{column_letters(at.area.left + at.j)}${top})"
        return _address(name, match[2], areas, at) if name else match[0]

    return _REFERENCE.sub(expand, formula)


def area_of(reference: str, areas: Mapping[str, Area]) -> Area:
    """The fixed cells of a reference written without braces, such as "rate" or "block[:,$2]"."""
    name, _, index = reference.rstrip("]").partition("[")
    if name not in areas:
        raise ScriptError(f"nothing is called {name}")
    if not index:
        return areas[name]
    (top, _), (bottom, _), (left, _), (right, _) = _bounds(name, index, areas[name], Position(areas[name]))
    return Area(areas[name].sheet, top, left, bottom, right)


def _address(name: str, index: str | None, areas: Mapping[str, Area], at: Position) -> str:
    area = area_of(name, areas)
    top, bottom, left, right = _bounds(name, index, area, at) if area.size > 1 else ((0, True),) * 4
    if area.size == 1 or (top, left, bottom, right) == tuple((edge, True) for edge in area[1:]):
        return name
    corners = [
        f"{'$' * fixed_column}{column_letters(column)}{'$' * fixed_row}{row}"
        for (row, fixed_row), (column, fixed_column) in ((top, left), (bottom, right))
    ]
    sheet = "" if area.sheet == at.area.sheet else f"{quoted(area.sheet)}!"
    return sheet + (corners[0] if corners[0] == corners[1] else ":".join(corners))


def _bounds(name: str, index: str | None, area: Area, at: Position) -> tuple[tuple[int, bool], ...]:
    """The top, bottom, left and right of a reference, each with whether it is fixed."""
    is_block = area.height > 1 and area.width > 1
    parts = (index or ("0,0" if is_block else "0")).replace(" ", "").split(",")
    if len(parts) != 1 + is_block:
        raise ScriptError(f"{{{name}[{index}]}} needs {'a row and a column' if is_block else 'one index'}")
    own = ["i", "j"]
    if not is_block:
        # A vector is read along the formula's own vector, whichever way each runs.
        along = "j" if at.area.height == 1 else "i" if at.area.width == 1 or area.width == 1 else "j"
        own, parts = [along, along], [parts[0], "$1"] if area.width == 1 else ["$1", parts[0]]
    bounds = []
    for part, axis, start, size in zip(parts, own, (area.top, area.left), (area.height, area.width), strict=True):
        first, colon, last = part.partition(":")
        for end, default in ((first, "$1"), (last if colon else first, "$-1")):
            token = _INDEX.fullmatch(end or default)
            if not token:
                raise ScriptError(f"{{{name}[{index}]}} is not a reference")
            number, fixed = int(token[2] or 0), token[1] == "$"
            offset = (number - 1 if number > 0 else size + number) if fixed else getattr(at, token[1] or axis) + number
            if not 0 <= offset < size:
                raise ScriptError(f"{{{name}[{index or 0}]}} is outside {name} at row {at.i + 1}, column {at.j + 1}")
            bounds.append((start + offset, fixed))
    return tuple(bounds)


def needs_array(formula: str, areas: Mapping[str, Area]) -> bool:
    """Whether a one-cell formula works on a range where a plain formula would take one cell of it."""
    needed = False

    def is_many(node: Node, forced: bool) -> bool:
        nonlocal needed
        if node.kind == "reference":
            return ":" in node.content or (node.content in areas and areas[node.content].size > 1)
        if node.kind in ("value", "omitted"):
            return type(node.content) is Matrix
        if node.kind != "call":
            many = any([is_many(part, forced) for part in node.parts])  # noqa: C419 (every part must be visited)
            needed |= many and not forced
            return many or node.content == ":"
        name = plain_name(node.content)
        if name in functions():
            function = functions()[name]
            parts = zip(function.arguments, [is_many(part, False) for part in node.parts], strict=False)
            mapped = any(many and a.kind.form in (Form.EACH, Form.SINGLE) and not a.kind.is_one for a, many in parts)
            return mapped or bool(function.columns) or function.layout not in (Layout.ONE, Layout.EACH)
        kinds = BUILTINS[name].kinds(len(node.parts)) if name in BUILTINS else None
        if kinds is None:
            raise ScriptError(f"{name} with {len(node.parts)} arguments is not among the engine's functions")
        each = [
            is_many(part, forced or kind in Builtin.ARRAY_KINDS) for part, kind in zip(node.parts, kinds, strict=True)
        ]
        lifted = any(many and kind in Builtin.SINGLE_KINDS for many, kind in zip(each, kinds, strict=True))
        numbers_a_range = name in ("ROW", "COLUMN") and any(each)
        needed |= numbers_a_range or name == "TRANSPOSE" or (lifted and (not forced or BUILTINS[name].chooses))
        takes_a_line = name == "INDEX" and any(part.kind == "omitted" or part.content == 0 for part in node.parts[1:])
        gives_array = name in ("TRANSPOSE", "MMULT", "MINVERSE", "FREQUENCY", "OFFSET") or takes_a_line
        return lifted or numbers_a_range or gives_array or (BUILTINS[name].chooses and any(each))

    return is_many(parse(formula), False) or needed
