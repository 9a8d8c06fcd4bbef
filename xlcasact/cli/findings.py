"""A recalculation's errors, stale cells and cut arrays, in words."""

from xlcasact.cli import FOUND_A_FAULT
from xlcasact.cli.batch import Report
from xlcasact.hosts.outcome import Outcome
from xlcasact.xlsx.book import Book


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def findings(book: Book, outcome: Outcome) -> Report:
    errors = outcome.errors(book)
    lines = [f"  {place} is {error.value}  {reason}" for place, error, reason in errors]
    # The cells that cause staleness come before those that only depend on them.
    for place, why in sorted(outcome.stale.items(), key=lambda entry: (entry[1].source is not None, entry[0])):
        lines.append(f"  {outcome.extents[place]} is stale, and keeps its stored value. {why}")
    for place, (height, width) in outcome.cuts().items():
        extent = outcome.extents[place]
        lines.append(
            f"  {extent} is cut: its result is {height:,} by {width:,}, "
            f"and it has {extent.height:,} by {extent.width:,} cells."
        )
    for place in outcome.disputed:
        lines.append(f"  {outcome.extents[place]} has {outcome.engine}'s value, and the built-in engine gives another.")
    return Report(FOUND_A_FAULT if errors or outcome.stale else 0, lines)
