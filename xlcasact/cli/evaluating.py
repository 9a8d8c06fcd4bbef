"""`eval`."""

import json
from collections.abc import Sequence

import click

from xlcasact.catalogue.cells import Cell
from xlcasact.catalogue.errors import ErrorValue
from xlcasact.cli import FOUND_A_FAULT
from xlcasact.hosts.headless.lone import evaluate_alone, require_formula


def evaluate(formulas: Sequence[str], as_json: bool) -> int:
    for formula in formulas:
        require_formula(formula)
    status = 0
    for formula in formulas:
        rows, reasons = evaluate_alone(formula)
        if as_json:
            click.echo(json.dumps(rows, default=lambda error: {"error": error.value}))
        else:
            click.echo("\n".join("\t".join(map(_shown, row)) for row in rows))
        for reason in reasons:
            click.echo(reason, err=True)
        if any(ErrorValue in map(type, row) for row in rows):
            status = FOUND_A_FAULT
    return status


def _shown(cell: Cell) -> str:
    if isinstance(cell, ErrorValue):
        return cell.value
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell).upper() if isinstance(cell, bool) else str(cell)
