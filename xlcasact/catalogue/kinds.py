"""The kinds of argument and of result, written as a worksheet function's annotations.

A kind says how the cells are checked and shaped, so that a function's body is the mathematics alone.
`docs/extending.md` has the table.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Annotated, Any, TypeAlias

from xlcasact.catalogue.cells import Array, Domain
from xlcasact.catalogue.errors import show, wrong_kind
from xlcasact.catalogue.spelling import LAST_DATE


class Form(Enum):
    """How an argument reaches the body."""

    SINGLE = auto()  # one value; given a range, the body is called for each cell
    EACH = auto()  # a flat array, as long as the other EACH arguments; blank cells are left out
    LIST = auto()  # a flat array, paired row by row with the other lists and blocks
    BLOCK = auto()  # an array of two dimensions with NaN for a blank, paired likewise


class Blanks(Enum):
    """What a blank row does to a list or a block."""

    DROP = auto()  # the row is left out, here and in all that are paired with it
    END = auto()  # position matters: blanks may only follow the last value
    KEEP = auto()  # the row stays, as NaN


@dataclass(frozen=True)
class Kind:
    """A kind of argument: numbers of a `domain`, or whatever `read(name, cell)` makes of a cell.

    `is_one(range)` recognizes a range that is one value, as two columns are one distribution.
    `check(name, values)` may refuse a list or a block once it is read.
    """

    form: Form
    domain: Domain | None = None
    read: Callable[[str, Any], Any] | None = None
    noun: str = ""
    blanks: Blanks = Blanks.DROP
    is_one: Callable[[Any], bool] | None = None
    check: Callable[[str, Any], None] | None = None

    @property
    def phrase(self) -> str:
        """What the argument takes, for help and for reasons."""
        item = self.domain.phrase if self.domain else self.noun
        prefix = {Form.LIST: "a row or column, each ", Form.BLOCK: "a block of cells, each "}
        return prefix.get(self.form, "") + item


def _read_flag(name: str, cell: Any) -> bool:
    word = cell.strip().lower() if isinstance(cell, str) else cell
    if word in (1, "1", "true", "yes"):
        return True
    if word in (0, "0", "false", "no"):
        return False
    raise wrong_kind(f"{name} is {show(cell)}; it must be TRUE or FALSE.")


def _read_text(name: str, cell: Any) -> str:
    if not isinstance(cell, str):
        raise wrong_kind(f"{name} is {show(cell)}; it must be text.")
    return cell.strip()


def _read_key(name: str, cell: Any) -> str | float:
    if isinstance(cell, bool):
        return show(cell)
    return cell.strip() if isinstance(cell, str) else float(cell)


def one_of(words: Sequence[str]) -> Kind:
    """The kind of a `Literal` annotation: an option, in any letter case."""
    noun = "one of " + ", ".join(f'"{word}"' for word in words)
    plain = {word.lower().replace("-", " ").replace("_", " "): word for word in words}

    def read(name: str, cell: Any) -> str:
        typed = str(cell).strip().lower().replace("-", " ").replace("_", " ")
        if typed not in plain:
            raise wrong_kind(f"{name} is {show(cell)}; it must be {noun}.")
        return plain[typed]

    return Kind(Form.SINGLE, read=read, noun=noun)


NUMBER = Domain("a number", lambda x: x == x)
NON_NEGATIVE = Domain("a number, 0 or more", lambda x: x >= 0)
POSITIVE = Domain("a number above 0", lambda x: x > 0)
FRACTION = Domain("a fraction from 0 to 1", lambda x: (x >= 0) & (x <= 1))
RATE = Domain("a rate above -100%", lambda x: x > -1)
WHOLE = Domain("a whole number, 0 or more", lambda x: (x >= 0) & (x <= 2.0**53), whole=True)
COUNT = Domain("a whole number, 1 or more", lambda x: (x >= 1) & (x <= 2.0**53), whole=True)
# A year typed where a date belongs is a serial number below 1 January 1910, in either of Excel's date systems.
DATE = Domain(
    "a date from 1910 on, such as DATE(2024,1,1), not a year", lambda x: (x >= 3654) & (x <= LAST_DATE), dates=True
)
SWITCH = Domain("TRUE or FALSE, or 1 or 0", lambda x: (x == 0) | (x == 1), logical=True)

Number: TypeAlias = Annotated[float, Kind(Form.SINGLE, NUMBER)]
NonNegative: TypeAlias = Annotated[float, Kind(Form.SINGLE, NON_NEGATIVE)]
Positive: TypeAlias = Annotated[float, Kind(Form.SINGLE, POSITIVE)]
Fraction: TypeAlias = Annotated[float, Kind(Form.SINGLE, FRACTION)]
Rate: TypeAlias = Annotated[float, Kind(Form.SINGLE, RATE)]
Whole: TypeAlias = Annotated[int, Kind(Form.SINGLE, WHOLE)]
Count: TypeAlias = Annotated[int, Kind(Form.SINGLE, COUNT)]
Date: TypeAlias = Annotated[float, Kind(Form.SINGLE, DATE)]
Flag: TypeAlias = Annotated[bool, Kind(Form.SINGLE, read=_read_flag, noun="TRUE or FALSE")]
Text: TypeAlias = Annotated[str, Kind(Form.SINGLE, read=_read_text, noun="text")]

# The body always gets an array; the Any lets its default be a plain number.
_Numbers: TypeAlias = Array | Any

EachNumber: TypeAlias = Annotated[_Numbers, Kind(Form.EACH, NUMBER)]
EachNonNegative: TypeAlias = Annotated[_Numbers, Kind(Form.EACH, NON_NEGATIVE)]
EachPositive: TypeAlias = Annotated[_Numbers, Kind(Form.EACH, POSITIVE)]
EachFraction: TypeAlias = Annotated[_Numbers, Kind(Form.EACH, FRACTION)]
EachRate: TypeAlias = Annotated[_Numbers, Kind(Form.EACH, RATE)]
EachWhole: TypeAlias = Annotated[_Numbers, Kind(Form.EACH, WHOLE)]
EachCount: TypeAlias = Annotated[_Numbers, Kind(Form.EACH, COUNT)]
EachDate: TypeAlias = Annotated[_Numbers, Kind(Form.EACH, DATE)]

NumberList: TypeAlias = Annotated[_Numbers, Kind(Form.LIST, NUMBER)]
NonNegativeList: TypeAlias = Annotated[_Numbers, Kind(Form.LIST, NON_NEGATIVE)]
PositiveList: TypeAlias = Annotated[_Numbers, Kind(Form.LIST, POSITIVE)]
FractionList: TypeAlias = Annotated[_Numbers, Kind(Form.LIST, FRACTION)]
RateList: TypeAlias = Annotated[_Numbers, Kind(Form.LIST, RATE)]
WholeList: TypeAlias = Annotated[_Numbers, Kind(Form.LIST, WHOLE)]
DateList: TypeAlias = Annotated[_Numbers, Kind(Form.LIST, DATE)]
KeyList: TypeAlias = Annotated[list[str | float], Kind(Form.LIST, read=_read_key, noun="a name or a code")]

Series: TypeAlias = Annotated[_Numbers, Kind(Form.LIST, NUMBER, blanks=Blanks.END)]
GappedList: TypeAlias = Annotated[_Numbers, Kind(Form.LIST, NUMBER, blanks=Blanks.KEEP)]
Block: TypeAlias = Annotated[Array, Kind(Form.BLOCK, NUMBER)]
GappedBlock: TypeAlias = Annotated[Array, Kind(Form.BLOCK, NUMBER, blanks=Blanks.KEEP)]
SwitchBlock: TypeAlias = Annotated[Array, Kind(Form.BLOCK, SWITCH, blanks=Blanks.KEEP)]


class Layout(Enum):
    """How a result reaches the cells."""

    ONE = auto()  # a number or a text
    EACH = auto()  # a value, or a row of named columns, for each cell of the EACH arguments
    ROW = auto()
    COLUMN = auto()
    TABLE = auto()
    BY_ROW = auto()  # a value or a row for each row of the first list or block


_Values: TypeAlias = Array | Sequence[Any]

Each: TypeAlias = Annotated[Array, Layout.EACH]
Row: TypeAlias = Annotated[_Values, Layout.ROW]
Column: TypeAlias = Annotated[_Values, Layout.COLUMN]
Table: TypeAlias = Annotated[_Values, Layout.TABLE]
ByRow: TypeAlias = Annotated[_Values, Layout.BY_ROW]
