"""SUBTOTAL, which passes over other subtotals and hidden rows."""

import re
from typing import Any

from xlcasact.catalogue.errors import ErrorValue
from xlcasact.hosts.headless.builtins.table import BUILTINS, Call, builtin, require_range
from xlcasact.hosts.headless.values import Matrix, Unvouched, need

_BY_NUMBER = ("AVERAGE", "COUNT", "COUNTA", "MAX", "MIN", "PRODUCT", "STDEV", "STDEVP", "SUM", "VAR", "VARP")
_IS_A_SUBTOTAL = re.compile(r"\b(SUBTOTAL|AGGREGATE)\(", re.IGNORECASE)


@builtin("SUBTOTAL", "ir*r", sees_call=True)
def subtotal(call: Call, number: int, *areas: Any) -> Any:
    need(number // 100 in (0, 1) and 1 <= number % 100 <= len(_BY_NUMBER), ErrorValue.VALUE)
    return BUILTINS[_BY_NUMBER[number % 100 - 1]].body(*(_counted(call, area, number > 100) for area in areas))


def _counted(call: Call, area: Any, only_shown: bool) -> Matrix:
    require_range(area, "it gives SUBTOTAL an array")
    store = call.context.store
    sheet, area = store.book.sheets[area.sheet], store.used_part(area)
    hidden = {row for row in sheet.hidden_rows if area.top <= row <= area.bottom}
    if hidden and not only_shown:
        # It counts rows that the user hid, and not those that a filter hid. The file marks both alike.
        raise Unvouched("it gives SUBTOTAL hidden rows, which a filter may have hidden")
    cells = [
        value
        for cell, value in zip(area.cells(), store.matrix(area).cells, strict=True)
        if cell[0] not in hidden and not (cell in sheet.formulas and _IS_A_SUBTOTAL.search(sheet.formulas[cell].text))
    ]
    return Matrix(len(cells), 1, cells)
