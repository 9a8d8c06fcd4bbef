"""What every template owes its case and its user. The files are read with openpyxl, not with our own reader."""

import io
import re

import openpyxl
import pytest
from openpyxl.worksheet.formula import ArrayFormula

from tests.support import ROOT, case
from tests.workbooks.support import Results, scenarios_of, template_of, with_inputs
from workbooks.source.building import faults, is_same_workbook, redrawn, scripts
from xlcasact.engines.recalculation import recalculate
from xlcasact.templates.agreement import differences
from xlcasact.templates.cases import compare, positioned
from xlcasact.templates.library import ALL_PASS, EXAMPLES, Shipped, templates
from xlcasact.xlsx.book import Book

every_template = pytest.mark.parametrize("name", list(scripts()))


def test_every_file_has_a_script_and_every_script_a_file():
    assert [template.name for template in templates()] == list(scripts())


def named_cells(workbook, name):
    ((sheet, address),) = workbook.defined_names[name].destinations
    cells = workbook[sheet][address]
    return cells if isinstance(cells, tuple) else ((cells,),)


def cell_at(cells, at):
    return cells[at[0]][at[1]] if len(at) == 2 else [cell for row in cells for cell in row][sum(at)]


def assert_meets_case(name, content):
    values = openpyxl.load_workbook(io.BytesIO(content), data_only=True)
    formulas = openpyxl.load_workbook(io.BytesIO(content))
    calculated = {
        (sheet.title, *cell)
        for sheet in formulas
        for row in sheet.iter_rows()
        for first in row
        if first.data_type == "f"
        for cell in openpyxl.worksheet.cell_range.CellRange(
            first.value.ref if isinstance(first.value, ArrayFormula) else first.coordinate
        ).cells
    }
    for key in case(name)["inputs"]:
        inputs = {(c.parent.title, c.row, c.column) for row in named_cells(values, key) for c in row}
        assert not inputs & calculated, f"the input {key} holds a formula"
    for key, figure in case(name)["figures"].items():
        cells = named_cells(values, key)
        corrections = {tuple(misprint["at"]): misprint["correct"] for misprint in figure.get("misprints", [])}
        for at, printed in positioned(figure["printed"]):
            if (target := corrections.get(at, printed)) is not None:
                cell = cell_at(cells, at)
                allowed = figure["tolerance"] + figure.get("relative", 0) * abs(target)
                assert abs(cell.value - target) <= allowed * (1 + 1e-9), f"{key}{at} is {cell.value}, not {target}"
                assert (cell.parent.title, cell.row, cell.column) in calculated, f"{key}{at} is not a formula"


@every_template
def test_template(name):
    template, committed = template_of(name), Shipped(name).path.read_bytes()
    fresh = Results(name, {})
    assert faults(template, fresh.book, fresh.outcome)[:10] == []
    assert differences(Book.from_bytes(committed), fresh.book)[:10] == [], "the stored values are not fresh"
    rebuilt = redrawn(template, fresh.book, fresh.outcome).content()
    assert is_same_workbook(committed, rebuilt), f"rebuild it: python -m workbooks.source {name}"
    if (ROOT / "workbooks" / "cases" / f"{name}.json").exists():
        assert_meets_case(name, rebuilt)

    assert name == EXAMPLES or {"About", "Inputs"} <= set(fresh.book.sheets)
    assert not any(re.search("vbaProject|externalLink", part) for part in fresh.book.package.parts)
    assert b"fullCalcOnLoad" not in fresh.book.package.parts["xl/workbook.xml"]
    assert name == EXAMPLES or scenarios_of(name), "a template needs a test with changed inputs"


@every_template
def test_blank_template_asks_for_data_and_shows_no_error(name):
    data = Shipped(name).data_inputs
    blank = Results(name, dict.fromkeys(data))
    assert blank.outcome.errors(blank.book)[:10] == []
    assert not blank.outcome.stale
    assert (blank.check != ALL_PASS) == any(not item.optional for item in template_of(name).inputs if item.name in data)


@pytest.mark.calc
@every_template
def test_calc_agrees_with_the_built_in_engine(name):
    scenarios = {"the paper": {}} | scenarios_of(name)
    books = [with_inputs(name, inputs) for inputs in scenarios.values()]
    for (label, inputs), book, outcome in zip(scenarios.items(), books, recalculate(books, "calc"), strict=True):
        assert outcome.engine == "LibreOffice Calc"
        assert not outcome.stale
        outcome.store_in(book)
        assert differences(Results(name, inputs).book, book)[:10] == [], label
    if paper := template_of(name).case:
        assert all(comparison.holds for comparison in compare(books[0], paper))
