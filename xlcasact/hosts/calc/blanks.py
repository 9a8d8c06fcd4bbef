"""Lets a blank cell reach our functions in Calc. The extension carries this file, so it imports nothing of ours.

Calc hands an add-in the number 0 for an empty cell A1, but keeps the blank in the range A1:A1. So where an argument
of ours is one cell, its formula is rewritten to say so. The rewriting reads both Calc's spelling and Excel's.
"""

from __future__ import annotations

import re
from collections.abc import Callable

_SHEET = r"(?:\$?(?:'(?:[^']|'')*'|\w+)[.!])?"
_CELL = re.compile(rf"{_SHEET}(\$?[A-Z]{{1,3}}\$?\d+)")
_NAME = re.compile(r"[^\W\d]\w*")
_PIECE = re.compile(r""""(?:[^"]|"")*"|'(?:[^']|'')*'|\{[^{}]*\}|[(),;]|[^"'{(),;]+|.""", re.DOTALL)


def keeping_blanks(formula: str, is_ours: Callable[[str], bool], is_one_cell: Callable[[str], bool]) -> str:
    """The formula with each lone cell among our arguments as a range. `is_one_cell` says that of a defined name."""
    # For each open bracket: whether it is one of our calls, and its finished arguments with the one being read.
    calls, arguments = [False], [[""]]
    for piece in _PIECE.findall(formula):
        if piece == "(":
            calls.append(is_ours(re.split(r"\W", arguments[-1][-1])[-1].upper()))
            arguments.append(["(", ""])
        elif piece in ",;)" and len(calls) > 1:
            last = arguments[-1].pop()
            arguments[-1] += [_as_range(last, is_one_cell) if calls[-1] else last, piece, ""]
            if piece == ")":
                calls.pop()
                closed = "".join(arguments.pop())
                arguments[-1][-1] += closed
        else:
            arguments[-1][-1] += piece
    return "".join(text for level in arguments for text in level)


def _as_range(argument: str, is_one_cell: Callable[[str], bool]) -> str:
    text = argument.strip()
    if cell := _CELL.fullmatch(text):
        return argument.replace(text, f"{text}:{cell[1]}")
    if not _NAME.fullmatch(text) or not is_one_cell(text):
        return argument
    # Without its brackets, lag:lag would be the column LAG.
    end = f"({text})" if len(text) <= 3 else text
    return argument.replace(text, f"{end}:{end}")
