"""What a script puts on a sheet: inputs, calculations and labels, each a named rectangle of cells."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from xlcasact.xlsx.addresses import Area

WHOLE = "#,##0"
PLAIN = "0"
GENERAL = "General"
SCIENTIFIC = "0.000E+00"
DATE = "yyyy-mm-dd"
TEXT = "text"

FROM_CASE: Any = object()


def decimals(places: int) -> str:
    return f"#,##0.{'0' * places}"


def percent(places: int = 1) -> str:
    return f"0.{'0' * places}%" if places else "0%"


@dataclass(frozen=True)
class Valid:
    """What an input may hold. Excel checks it on typing, and the Checks sheet checks it on pasting too."""

    low: float | None = None
    high: float | None = None
    open_low: bool = False
    whole: bool = False
    choices: tuple[str, ...] = ()
    text: bool = False
    date: bool = False

    @property
    def phrase(self) -> str:
        if self.date:
            return "a date from 1910 on"
        if self.choices or self.text:
            return f"one of: {', '.join(self.choices)}" if self.choices else "text or a number"
        bounds = [f"{'above' if self.open_low else 'at least'} {self.low:,g}"] if self.low is not None else []
        bounds += [f"at most {self.high:,.10g}"] if self.high is not None else []
        return ", ".join(["a whole number" if self.whole else "a number", *([" and ".join(bounds)] if bounds else [])])


ANY_NUMBER = Valid()
ANY_TEXT = Valid(text=True)
# A year typed in place of a date would be a day in 1905.
ANY_DATE = Valid(low=3654, date=True)


def at_least(low: float, high: float | None = None) -> Valid:
    return Valid(low, high)


def above(low: float, high: float | None = None) -> Valid:
    return Valid(low, high, open_low=True)


def whole(low: int | None = 0, high: int | None = None) -> Valid:
    return Valid(low, high, whole=True)


def one_of(*choices: str) -> Valid:
    return Valid(choices=choices, text=True)


FRACTION = at_least(0, 1)


@dataclass(eq=False)
class Item:
    """`format` is a number format, or a list with one for each cell along a vector or each column of a block."""

    name: str
    label: str
    format: str | Sequence[str]
    _: KW_ONLY
    note: str = ""
    width: int = 1
    headers: "Item | Sequence[Any] | None" = None
    total: str = ""
    total_name: str = ""
    strong: bool = False
    area: Area = field(init=False)
    # Whether a vector's cells run across the sheet.
    across: bool = field(init=False, default=False)


@dataclass(eq=False)
class Input(Item):
    """Cells that the user edits. `keep` marks a setting, which `new --blank` leaves; `optional` cells may be blank.

    In a `rising` list, each number must be above all those before it.
    """

    valid: Valid = ANY_NUMBER
    _: KW_ONLY
    value: Any = FROM_CASE
    keep: bool = False
    optional: bool = False
    rising: bool = False


@dataclass(eq=False)
class Calc(Item):
    """One formula for every cell, or with `spill` one array formula for them all.

    `first` and `last` replace it at the ends of the table's length, and `first_across` and `last_across` at the ends
    of a block's width. `key` replaces the table's key for this item, and "" means that it has none.
    """

    formula: str = ""
    _: KW_ONLY
    first: str = ""
    last: str = ""
    first_across: str = ""
    last_across: str = ""
    spill: bool = False
    key: str | None = None


@dataclass(eq=False)
class Labels(Item):
    """Fixed text or numbers that name rows or columns."""

    values: Sequence[Any] = ()


@dataclass(eq=False)
class Spill:
    """One array formula that fills several neighbouring items, each a `Calc` with no formula of its own."""

    formula: str
    items: Sequence[Calc]


@dataclass(frozen=True)
class Divider:
    """A small heading among fields or lines."""

    text: str


@dataclass(frozen=True)
class Series:
    """One series of a chart. `values`, and `x` if it has its own, are references such as "rate" or "block[:,$2]"."""

    kind: str
    values: str
    label: str
    x: str = ""


def line(values: str, label: str, x: str = "") -> Series:
    return Series("line", values, label, x)


def points(values: str, label: str, x: str = "") -> Series:
    return Series("points", values, label, x)


def bars(values: str, label: str) -> Series:
    return Series("bars", values, label)
