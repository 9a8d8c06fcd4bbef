"""All use of formualizer: its parser, and those of its functions that `builtins` vouches for.

Its evaluator is not used on whole workbooks. It is silently wrong in ways that no replaced function can mend: in
comparisons, in joining numbers to text, in implicit intersection and in the extents of array formulas.
"""

import re
from dataclasses import dataclass
from functools import cache
from typing import Any

import formualizer

from xlcasact.catalogue.errors import ErrorValue
from xlcasact.hosts.headless.values import Failure, Matrix, Unvouched
from xlcasact.refusal import Refusal
from xlcasact.xlsx.addresses import OPAQUE

# Excel's own limits.
MOST_CHARACTERS = 8192
MOST_NESTING = 64
MOST_OPERATORS = 200

_ERRORS = {error.value: error for error in ErrorValue}
_ERROR_KINDS = {"Div": ErrorValue.DIV0, "Num": ErrorValue.NUM, "Na": ErrorValue.NA}
# The parser gives the error #N/A and the text "#N/A" alike, so text is marked before it is parsed.
_TEXT_MARK = "t"
# Excel keeps the address of a cell whose sheet was deleted.
_LOST_SHEET = re.compile(rf"#REF!\$?[A-Z\d][$:A-Z\d]*|{OPAQUE}")


class BadFormula(Refusal):
    """A formula that cannot be read."""


@dataclass(frozen=True)
class Node:
    """A formula's part. `kind` is "value", "omitted", "reference", "call", "prefix" or "infix"."""

    kind: str
    content: Any = None
    parts: tuple["Node", ...] = ()


def parse(formula: str) -> Node:
    """The tree of a formula, given without its `=`."""
    _require_within_limits(formula)
    marked = re.sub(OPAQUE, lambda m: f'"{_TEXT_MARK}{m[0][1:]}' if m[0][0] == '"' else m[0], formula)
    marked = _LOST_SHEET.sub(lambda m: "#REF!" if m[0][0] == "#" else m[0], marked)
    try:
        return _node(formualizer.parse(f"={marked}").to_dict())
    except (formualizer.ParserError, formualizer.TokenizerError, KeyError):
        raise BadFormula("it is not a formula that can be read") from None


def _require_within_limits(formula: str) -> None:
    if len(formula) > MOST_CHARACTERS:
        raise BadFormula(f"it has {len(formula):,} characters, and the limit is {MOST_CHARACTERS:,}")
    skeleton = re.sub(r"\{[^{}]*\}", "", re.sub(OPAQUE, "", formula))
    operators = [0]
    for mark in re.findall(r"[-+*/^&%=<>(),:@#]| (?<=[\w)] )(?=[\w($])", skeleton):
        if mark == "(":
            operators.append(0)
        elif mark == ")" and len(operators) > 1:
            operators.pop()
        else:
            operators[-1] = 0 if mark == "," else operators[-1] + 1
        if len(operators) > MOST_NESTING + 1 or sum(operators) > MOST_OPERATORS:
            raise BadFormula(
                f"it is nested too deeply: the limits are {MOST_NESTING} brackets and {MOST_OPERATORS} operators"
            )


def _node(tree: dict[str, Any]) -> Node:
    match tree["node_type"]:
        case "Literal":
            return Node("value", _literal(tree["value"]))
        case "Array":
            rows = [[_constant(_node(cell)) for cell in row] for row in tree["rows"]]
            if not rows or not rows[0] or len(set(map(len, rows))) > 1:
                raise BadFormula("the rows of an array constant must be equally long")
            return Node("value", Matrix.of_rows(rows))
        case "Omitted":
            return Node("omitted")
        case "Reference":
            return Node("reference", tree["reference"])
        case "Function":
            return Node("call", tree["name"], tuple(map(_node, tree["args"])))
        case "UnaryOp":
            return Node("prefix", tree["operator"], (_node(tree["operand"]),))
        case "BinaryOp":
            return Node("infix", tree["operator"], (_node(tree["left"]), _node(tree["right"])))
    raise BadFormula("it uses a form that the built-in engine does not know")


def _literal(value: Any) -> Any:
    if isinstance(value, str):
        return value[1:] if value.startswith(_TEXT_MARK) else _ERRORS[value.upper()]
    if value is None or isinstance(value, bool):
        return value
    if value - value != 0:
        raise BadFormula("it holds a number that is too large")
    return float(value)


def _constant(node: Node) -> Any:
    if node.kind == "prefix" and node.content in "+-" and type(number := node.parts[0].content) is float:
        return -number if node.content == "-" else number
    if node.kind not in ("value", "omitted") or type(node.content) is Matrix:
        raise BadFormula("an array constant holds only numbers, text, TRUE, FALSE and errors")
    return node.content


@cache
def _scratch() -> Any:
    book = formualizer.Workbook()
    book.add_sheet("S")
    return book


def library_call(name: str, numbers: tuple[float, ...]) -> float:
    """One of formualizer's functions, on plain numbers."""
    _scratch().set_formula("S", 1, 1, f"={name}({','.join(map(repr, numbers))})")
    result = _scratch().evaluate_cell("S", 1, 1)
    if isinstance(result, dict):
        raise Failure(_ERROR_KINDS.get(result.get("kind", ""), ErrorValue.VALUE))
    if not isinstance(result, int | float):
        raise Unvouched(f"{name} gave no number")
    return float(result)
