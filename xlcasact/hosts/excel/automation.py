"""Driving the user's own Excel through xlwings."""

from collections.abc import Sequence
from pathlib import Path

from xlcasact.refusal import Refusal


def is_installed() -> bool:
    return False


def save_recalculated(files: Sequence[Path], folder: Path) -> list[Path]:
    raise Refusal("Excel for Windows was not found. Use --engine builtin or --engine calc.")
