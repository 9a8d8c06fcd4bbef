"""Running a template on other inputs."""

import importlib
from functools import cache

import numpy as np

from workbooks.source.building import calculation_faults, scripts
from workbooks.source.kit.filling import cells_of
from xlcasact.hosts.headless.calculation import calculate
from xlcasact.templates.library import OVERALL_CHECK, Shipped
from xlcasact.xlsx.book import Book


@cache
def template_of(name):
    return scripts()[name].build()


def scenarios_of(name):
    """The changed inputs that a template's own tests use."""
    script = scripts()[name].__name__.rpartition(".")[2]
    return importlib.import_module(f"tests.workbooks.test_{script}").SCENARIOS


def with_inputs(name, inputs):
    """The committed workbook with these inputs replaced, not yet calculated."""
    book, template = Book.open(Shipped(name).path), template_of(name)
    items = {item.name: item for item in template.inputs}
    for input_name, value in inputs.items():
        area = template.area(input_name)
        cells = cells_of(items[input_name], value)
        for cell in area.cells():
            new = cells.get(cell)
            number = isinstance(new, int | float) and not isinstance(new, bool)
            book.sheets[area.sheet].set_value(*cell, (float(new) if new == new else None) if number else new)
    return book


class Results:
    """A recalculated template. `results[name]` is any item's values, without the blanks at its end."""

    def __init__(self, name, inputs):
        self.template, self.book = template_of(name), with_inputs(name, inputs)
        self.outcome = calculate(self.book)
        self.outcome.store_in(self.book)
        self.check = self.book.value_of(OVERALL_CHECK)

    def __getitem__(self, name):
        area = self.template.area(name)
        cells = np.array(self.book.values_in(area), dtype=object)
        if area.size == 1:
            return cells.item()
        filled = (cells != "") & np.not_equal(cells, None)
        height, width = (np.flatnonzero(filled.any(axis=axis)).max(initial=-1) + 1 for axis in (1, 0))
        cells = np.where(filled, cells, np.nan)[:height, :width]
        cells = cells.ravel() if 1 in (area.height, area.width) else cells
        return cells.astype(float) if all(isinstance(cell, float) for cell in cells.flat) else cells


def refreshed(name, inputs):
    """The results for good data, which must leave no error, no stale cell and no failed check."""
    results = Results(name, inputs)
    assert calculation_faults(results.book, results.outcome)[:10] == []
    return results


def overall_check(name, inputs):
    """What the overall check says of these inputs."""
    return Results(name, inputs).check
