"""The extension's own code. It runs in LibreOffice's Python, which may be old and has none of our packages.

`settings.json` beside it names the worker's command and the functions.
"""

from __future__ import annotations

import contextlib
import json
import math
import os
import queue
import re
import struct
import subprocess
import threading
import time
from pathlib import Path
from typing import Any

import unohelper
from com.sun.star.task import XJob
from com.sun.star.util import XChangesListener
from xlcasact_blanks import keeping_blanks

# Calc's own numbers for its errors. It reads a NaN with one of these as its payload as that error.
ERROR_CODES = {"#NUM!": 503, "#VALUE!": 519, "#NULL!": 521, "#REF!": 524, "#NAME?": 525, "#DIV/0!": 532, "#N/A": 32767}
SHEET_ROWS = 1_048_576
SECONDS_BEFORE_RETRY = 5
FORMULA_CELLS = 16

SETTINGS = json.loads(Path(__file__).with_name("settings.json").read_text(encoding="utf-8"))


def to_worker(cell: Any) -> Any:
    if isinstance(cell, tuple):
        rows = list(cell)
        while len(cell) >= SHEET_ROWS and len(rows) > 1 and all(value == "" for value in rows[-1]):
            rows.pop()
        return {"rows": [[to_worker(value) for value in row] for row in rows], "whole": len(cell) >= SHEET_ROWS}
    if isinstance(cell, float) and not math.isfinite(cell):
        code = struct.unpack("<Q", struct.pack("<d", cell))[0] & 0xFFFF
        return {"error": next((name for name, known in ERROR_CODES.items() if known == code), "#VALUE!")}
    return float(cell) if isinstance(cell, int) else cell


def to_calc(cell: Any) -> Any:
    if isinstance(cell, dict):
        code = ERROR_CODES.get(cell["error"], ERROR_CODES["#VALUE!"])
        return struct.unpack("<d", struct.pack("<Q", 0x7FF8 << 48 | code))[0]
    return cell if isinstance(cell, str) else float(cell)


class Worker:
    """The other Python, started on first use and again after a failure."""

    def __init__(self) -> None:
        self.process: Any = None
        self.replies: queue.Queue[bytes] = queue.Queue()
        self.lock = threading.Lock()
        self.failure, self.failed_at = "", -math.inf

    def ask(self, request: dict[str, Any]) -> Any:
        """The result's rows, or None if the worker did not give them."""
        with self.lock:
            # A sheet of a thousand calls must not wait for the same failure a thousand times.
            if time.monotonic() - self.failed_at < SECONDS_BEFORE_RETRY:
                return None
            try:
                if self.process is None or self.process.poll() is not None:
                    self._start()
                # Written from a thread, since a worker that has stopped reading would block the write for ever.
                threading.Thread(target=self._send, args=(self.process, request), daemon=True).start()
                return json.loads(self.replies.get(timeout=SETTINGS["timeout"]))
            except (OSError, ValueError, queue.Empty) as fault:
                what = "could not be started" if isinstance(fault, OSError) else "stopped or did not answer"
                self.failure = f'The Python at {SETTINGS["command"][0]} {what}. Run "xlcasact install --calc" again.'
                self.failed_at = time.monotonic()
                if self.process is not None:
                    self.process.kill()
                self.process = None
                return None

    def _start(self) -> None:
        self.process = subprocess.Popen(
            SETTINGS["command"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            cwd=Path.home(),
            env={name: value for name, value in os.environ.items() if not name.startswith("PYTHON")},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self.replies = queue.Queue()
        threading.Thread(target=self._listen, args=(self.process, self.replies), daemon=True).start()

    @staticmethod
    def _send(process: Any, request: dict[str, Any]) -> None:
        with contextlib.suppress(OSError):
            process.stdin.write(json.dumps(request).encode() + b"\n")
            process.stdin.flush()

    @staticmethod
    def _listen(process: Any, replies: queue.Queue[bytes]) -> None:
        for line in process.stdout:
            replies.put(line)
        replies.put(b"")
        process.wait()


WORKER = Worker()


def _method(name: str) -> Any:
    def call(_: Any, document: Any, *arguments: Any) -> Any:
        date1904 = document is not None and document.getPropertyValue("NullDate").Year == 1904
        rows = WORKER.ask({"function": name, "arguments": [to_worker(a) for a in arguments], "date1904": date1904})
        if rows is None:
            rows = [["", "", "#VALUE!", WORKER.failure]] if name == "CASACT_ERRORS" else [[{"error": "#VALUE!"}]]
        return tuple(tuple(to_calc(cell) for cell in row) for row in rows)

    return call


def make_functions(_: Any) -> Any:
    # The interface exists only once the extension is registered, so it cannot be imported above.
    from com.sun.star.lang import XServiceName
    from org.xlcasact import XFunctions

    methods = {name: _method(name) for name in SETTINGS["functions"]}
    methods["getServiceName"] = lambda _: SETTINGS["service"]
    return type("Functions", (unohelper.Base, XFunctions, XServiceName), methods)()


_PREFIX = r"(?:\[\d+\]!|'(?:[^']|'')*'[!#])?(?:_xludf\.)?"
_BARE_CALL = re.compile(
    rf"""(?<![\w.]){_PREFIX}({"|".join(SETTINGS["functions"])})\s*(?=\()|"(?:[^"]|"")*"|'(?:[^']|'')*'""", re.IGNORECASE
)


def mend(document: Any, cells: Any) -> None:
    """Enter our calls among these cells again, in the form that Calc needs.

    Calc does not look up a bare name when it loads a file, and `keeping_blanks` says what else it gets wrong.
    """

    def is_one_cell(name: str) -> bool:
        named = (
            document.NamedRanges.getByName(name).getReferredCells() if document.NamedRanges.hasByName(name) else None
        )
        return named is not None and named.Rows.Count == named.Columns.Count == 1

    for block in cells.queryContentCells(FORMULA_CELLS):
        for down, row in enumerate(block.getFormulaArray()):
            for across, formula in enumerate(row):
                if "_" not in formula and "dist(" not in formula.lower():
                    continue
                bound = _BARE_CALL.sub(lambda m: f"{SETTINGS['service']}.{m[1].upper()}" if m[1] else m[0], formula)
                # An array formula's own braces are not an array constant's.
                start = bound.startswith("{")
                bound = bound[:start] + keeping_blanks(bound[start:], SETTINGS["functions"].__contains__, is_one_cell)
                if bound != formula:
                    _enter(block.getCellByPosition(across, down), formula, bound)


def _enter(cell: Any, formula: str, bound: str) -> None:
    if not formula.startswith("{"):
        cell.setFormula(bound)
    elif cell.getFormula() == formula:
        cursor = cell.Spreadsheet.createCursorByRange(cell)
        cursor.collapseToCurrentArray()
        cursor.setArrayFormula("")
        cursor.setArrayFormula(bound[1:-1])


class Watcher(unohelper.Base, XChangesListener):
    """Mends each formula as it is typed, filled or pasted. The mending is undone with the typing."""

    def __init__(self, document: Any) -> None:
        self.document, self.busy = document, False

    def changesOccurred(self, event: Any) -> None:
        if self.busy:
            return
        self.busy, undo = True, self.document.getUndoManager()
        hidden = undo.isUndoPossible()
        if hidden:
            undo.enterHiddenUndoContext()
        try:
            for change in event.Changes:
                if hasattr(change.ReplacedElement, "queryContentCells"):
                    mend(self.document, change.ReplacedElement)
        finally:
            self.busy = False
            if hidden:
                undo.leaveUndoContext()

    def disposing(self, _: Any) -> None:
        self.document = None


class Binder(unohelper.Base, XJob):
    """Runs when a document is opened or made."""

    def __init__(self, _: Any) -> None:
        super().__init__()

    def execute(self, arguments: Any) -> None:
        environment = next(argument.Value for argument in arguments if argument.Name == "Environment")
        document = next((entry.Value for entry in environment if entry.Name == "Model"), None)
        if document is None or not document.supportsService("com.sun.star.sheet.SpreadsheetDocument"):
            return
        was_modified, undo = document.isModified(), document.getUndoManager()
        undo.lock()
        try:
            for sheet in document.Sheets:
                mend(document, sheet)
        finally:
            undo.unlock()
        document.addChangesListener(Watcher(document))
        if not document.isReadonly():
            document.setModified(was_modified)


g_ImplementationHelper = unohelper.ImplementationHelper()
g_ImplementationHelper.addImplementation(
    make_functions, SETTINGS["service"], ("com.sun.star.sheet.AddIn", SETTINGS["service"])
)
g_ImplementationHelper.addImplementation(Binder, SETTINGS["binder"], (SETTINGS["binder"],))
