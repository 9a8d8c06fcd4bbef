"""What a formula can see as it runs."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from xlcasact.catalogue.errors import ErrorValue
from xlcasact.hosts.headless.store import Store
from xlcasact.hosts.headless.values import Matrix
from xlcasact.xlsx.addresses import Area, Place


@dataclass(slots=True)
class Context:
    """One cell's calculation. It may be started again once its precedents are ready, so costly calls are kept."""

    store: Store
    place: Place
    calls: dict[Any, Any] = field(default_factory=dict)
    refusals: list[tuple[ErrorValue, str]] = field(default_factory=list)

    def whole(self, value: Any) -> Any:
        """A reference as its value or values."""
        if type(value) is not Area:
            return value
        sheet, top, left, bottom, right = value
        return self.store.cell(sheet, top, left) if top == bottom and left == right else self.store.matrix(value)

    def intersected(self, value: Any) -> Any:
        """A reference as one value: outside an array formula, a range means its cell in this row or column."""
        if type(value) is not Area:
            return value
        sheet, top, left, bottom, right = value
        row, column = top if top == bottom else self.place[1], left if left == right else self.place[2]
        return (
            self.store.cell(sheet, row, column)
            if top <= row <= bottom and left <= column <= right
            else ErrorValue.VALUE
        )

    def used(self, value: Any) -> Any:
        """A reference as an array without its empty end, for functions that pass over blanks."""
        return self.store.matrix(self.store.used_part(value)) if type(value) is Area else value

    def array(self, value: Any) -> Matrix:
        value = self.whole(value)
        return value if type(value) is Matrix else Matrix(1, 1, [value])


# A compiled formula, or part of one. It gives a value, a Matrix or an Area.
Compiled = Callable[[Context], Any]
