"""The one declaration of a worksheet function, from which every host and all help are derived."""

import inspect
import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin

from xlcasact.catalogue.cells import NumberReader
from xlcasact.catalogue.kinds import Flag, Form, Kind, Layout, one_of

Body = TypeVar("Body", bound=Callable[..., Any])

REQUIRED = inspect.Parameter.empty
DECLARED: dict[str, "Function"] = {}


@dataclass(frozen=True, eq=False)
class Argument:
    """One argument. A blank in an `is_datum` one is a missing observation; in any other it is a missing parameter."""

    name: str
    kind: Kind
    help: str
    default: Any = REQUIRED
    spreads: bool = False
    is_datum: bool = False

    @property
    def optional(self) -> bool:
        return self.default is not REQUIRED

    @property
    def fills_blanks(self) -> bool:
        """Whether a blank cell in a range takes a default number."""
        return self.optional and self.default is not None

    def reader(self, date1904: bool) -> NumberReader:
        assert self.kind.domain is not None
        return NumberReader(self.name, self.kind.domain, self.default == math.inf, date1904)


@dataclass(frozen=True, eq=False)
class Function:
    name: str
    body: Callable[..., Any]
    arguments: tuple[Argument, ...]
    groups: tuple[tuple[Argument, ...], ...]
    layout: Layout
    summary: str
    method: str
    columns: dict[str, str]
    source: str
    example: str
    total_row: bool
    takes_labels: bool
    volatile: bool

    @property
    def package(self) -> str:
        return self.body.__module__.split(".")[1]

    @property
    def signature(self) -> str:
        names = (f"[{a.name}]" if a.optional else a.name for a in self.arguments)
        return f"{self.name}({', '.join(names)})"


def worksheet_function(
    *,
    example: str,
    apart: Sequence[str] = (),
    spread: Sequence[str] = (),
    total_row: bool = False,
    labels: bool = True,
    volatile: bool = False,
) -> Callable[[Body], Body]:
    """Declare a worksheet function. The body comes back unchanged, for other mathematics to call.

    Args:
        example: A formula that works in an empty sheet.
        apart: Lists and blocks are all paired row by row, except these. Each entry names one group: "dates rates".
        spread: Lists for which one value stands for every row. A list with a number as its default always does.
        total_row: A `ByRow` result ends with a total.
        labels: A result with named columns gets the argument `labels`: last, but for the body's keyword-only ones.
        volatile: The function is calculated again whenever anything is.
    """

    def declare(body: Body) -> Body:
        name = body.__name__.upper()
        summary, method, sections = _read_docstring(body)
        helps, columns = _entries(sections.get("Args", "")), _entries(sections.get("Columns", ""))
        signature = inspect.signature(body)
        if list(helps) != list(signature.parameters):
            raise TypeError(f"{name}: the docstring's Args must list {', '.join(signature.parameters)}")
        if name in DECLARED and DECLARED[name].body.__module__ != body.__module__:
            raise TypeError(f"{name} is already declared in {DECLARED[name].body.__module__}")
        kinds = {p.name: _kind(p.annotation) for p in signature.parameters.values()}
        data = [name for name, kind in kinds.items() if kind.form is Form.EACH][:1]
        arguments = [
            Argument(p.name, kinds[p.name], helps[p.name], p.default, p.name in spread, p.name in data)
            for p in signature.parameters.values()
        ]
        if columns and labels:
            place = sum(p.kind is not p.KEYWORD_ONLY for p in signature.parameters.values())
            arguments.insert(place, Argument("labels", _kind(Flag), "TRUE adds a header row. Default FALSE.", False))
        DECLARED[name] = Function(
            name=name,
            body=body,
            arguments=tuple(arguments),
            groups=_groups(arguments, apart),
            layout=_layout(name, signature.return_annotation, arguments),
            summary=summary,
            method=method,
            columns=columns,
            source=" ".join(sections.get("Source", "").split()),
            example=example,
            total_row=total_row,
            takes_labels=bool(columns) and labels,
            volatile=volatile,
        )
        return body

    return declare


def _read_docstring(body: Callable[..., Any]) -> tuple[str, str, dict[str, str]]:
    prose, *rest = re.split(r"^(Args|Columns|Source):\n", inspect.getdoc(body) or "", flags=re.MULTILINE)
    summary, *method = (" ".join(paragraph.split()) for paragraph in prose.strip().split("\n\n"))
    return summary, "\n\n".join(method), dict(zip(rest[::2], rest[1::2], strict=True))


def _entries(section: str) -> dict[str, str]:
    _, *rest = re.split(r"^ {4}(\w+): ", section, flags=re.MULTILINE)
    return {name: " ".join(text.split()) for name, text in zip(rest[::2], rest[1::2], strict=True)}


def _kind(annotation: Any) -> Kind:
    origin, parts = get_origin(annotation), get_args(annotation)
    if origin is Union:
        return _kind(parts[0])
    if origin is Literal:
        return one_of(parts)
    if origin is Annotated and isinstance(parts[-1], Kind):
        return parts[-1]
    raise TypeError(f"{annotation} is not a kind of argument: see xlcasact/catalogue/kinds.py")


def _layout(name: str, annotation: Any, arguments: list[Argument]) -> Layout:
    layout = Layout.ONE if annotation in (float, int, str, bool) else get_args(annotation)[-1]
    if (layout is Layout.EACH) != any(argument.kind.form is Form.EACH for argument in arguments):
        raise TypeError(f"{name}: Each* arguments and the result Each go together")
    return layout


def _groups(arguments: list[Argument], apart: Sequence[str]) -> tuple[tuple[Argument, ...], ...]:
    """The lists and blocks that are paired, the group of the first one first."""
    group_of = {name: entry for entry in apart for name in entry.split()}
    groups: dict[str, list[Argument]] = {}
    for argument in arguments:
        if argument.kind.form in (Form.LIST, Form.BLOCK):
            groups.setdefault(group_of.pop(argument.name, ""), []).append(argument)
    if group_of:
        raise TypeError(f"apart names {', '.join(group_of)}, which is not a list or a block")
    return tuple(map(tuple, groups.values()))
