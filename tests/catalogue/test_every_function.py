"""What holds for every function in the catalogue, present and future."""

import faulthandler
import math
import os
import random
import re

import pytest
from openpyxl.utils import FORMULAE

from tests.catalogue.examples import example_call
from xlcasact.catalogue import reasons
from xlcasact.catalogue.calling import INTERNAL_FAULT, call_from_cell
from xlcasact.catalogue.cells import WholeColumns
from xlcasact.catalogue.errors import ErrorValue
from xlcasact.catalogue.registry import functions

every_function = pytest.mark.parametrize("name", list(functions()))

# Set XLCASACT_FUZZ to a larger number for a longer search.
TRIALS = int(os.environ.get("XLCASACT_FUZZ", "40"))
NUMBERS = [0.0, -1.0, 1.0, 2.0, 0.5, -0.999999, 1e-9, 1e-300, 1e9, 1e15, 1e300, -1e300, 37.0, 45474.0, 0.999999999]
DISTRIBUTIONS = [
    *("pareto(0.8, 1000)", "normal(0, 1)", "table(0: 1)", "table(5: 0.5)", "poisson(0)", "binomial(3, 1)"),
    *("lognormal(700, 9)", "gamma(1e-9, 1e-9)", "layer(exponential(1), 5, 900)", "compound(2, table(1: 0.5, 3: 0.5))"),
]
ODDITIES = [
    None,
    "",
    "text",
    True,
    ErrorValue.NA,
    [[None], [None]],
    [[1.0, 2.0], [3.0, 4.0]],
    [["a"], ["b"]],
    WholeColumns([[1.0]]),
]


@every_function
def test_declaration(name):
    function = functions()[name]
    assert re.fullmatch(r"[A-Z]{3,}_[A-Z_]+|DIST", name)
    assert name not in FORMULAE
    for text in [function.summary, *(argument.help for argument in function.arguments)]:
        assert 0 < len(text) <= 255, "Excel's function wizard stops at 255 characters"
    assert re.match(rf"=.*\b{name}\(", function.example)
    rows = example_call(name)[1]
    assert not isinstance(rows[0][0], ErrorValue)
    assert not function.columns or len(rows[0]) == len(function.columns)


def spoiled(value, chance):
    if isinstance(value, list) and chance.random() < 0.8:
        rows, number = [list(row) for row in value], chance.choice([*NUMBERS, None])
        how = chance.randrange(5)
        if how == 0:
            chance.choice(rows)[chance.randrange(len(rows[0]))] = number
        elif how == 1:
            rows = [[number if type(cell) is float else cell for cell in row] for row in rows]
        elif how == 2:
            rows = [
                [cell * (number or 0) if type(cell) is float and abs(cell) < 1e8 else cell for cell in row]
                for row in rows
            ]
        return rows[::-1] if how == 3 else [list(line) for line in zip(*rows, strict=True)] if how == 4 else rows
    if isinstance(value, str) and "(" in value and chance.random() < 0.8:
        return chance.choice(DISTRIBUTIONS)
    return chance.choice(NUMBERS if chance.random() < 0.8 else ODDITIES)


@every_function
def test_no_argument_gives_a_traceback_nan_or_infinity_or_hangs(name):
    function, chance = functions()[name], random.Random(name)
    example = [*example_call(name)[0], *[None] * len(function.arguments)][: len(function.arguments)]
    for _ in range(TRIALS if example else 1):
        values = list(example)
        if chance.random() < 0.15:
            keep = chance.randint(1, 2)
            values = [(v[:keep] if len(v) > 1 else [v[0][:keep]]) if isinstance(v, list) else v for v in values]
        for position in chance.sample(range(len(values)), min(chance.randint(1, 2), len(values))):
            values[position] = spoiled(values[position], chance)
        faulthandler.dump_traceback_later(240, exit=True, file=2)
        try:
            rows = call_from_cell(function, values, "A1")
        finally:
            faulthandler.cancel_dump_traceback_later()
        reason = reasons.recorded("A1", name)
        assert not (reason and INTERNAL_FAULT in reason.text), (values, reason.text)
        assert len(set(map(len, rows))) == 1, values
        for cell in {cell for row in rows for cell in row}:
            assert type(cell) in (str, bool, ErrorValue) or math.isfinite(cell), values
