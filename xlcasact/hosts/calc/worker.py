"""Answers the extension's calls, a line of JSON each way, until LibreOffice closes the pipe."""

import json
import sys
from typing import Any

from xlcasact.catalogue.calling import call_from_cell
from xlcasact.catalogue.cells import WholeColumns
from xlcasact.catalogue.errors import ErrorValue
from xlcasact.catalogue.reasons import label_of
from xlcasact.catalogue.registry import functions


def _argument(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    if "error" in value:
        return ErrorValue(value["error"])
    rows = [[None if cell == "" else _argument(cell) for cell in row] for row in value["rows"]]
    return WholeColumns(rows) if value["whole"] else rows


def answer(request: dict[str, Any]) -> str:
    arguments = [_argument(value) for value in request["arguments"]]
    function = functions().get(request["function"])
    rows = (
        call_from_cell(function, arguments, label_of(arguments), request["date1904"])
        if function
        else [[ErrorValue.NAME]]
    )
    return json.dumps(rows, default=lambda error: {"error": error.value})


def serve() -> None:
    replies, sys.stdout = sys.stdout, sys.stderr
    for line in sys.stdin.buffer:
        print(answer(json.loads(line)), file=replies, flush=True)
