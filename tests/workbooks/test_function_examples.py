import openpyxl

from xlcasact.catalogue.registry import functions
from xlcasact.templates.library import EXAMPLES, Shipped

SCENARIOS = {}


def test_every_function_has_its_help_and_a_live_example():
    cells = [cell.value for sheet in openpyxl.load_workbook(Shipped(EXAMPLES).path) for row in sheet for cell in row]
    texts = {cell for cell in cells if isinstance(cell, str)}
    live = {cell.text for cell in cells if hasattr(cell, "ref")}
    for function in functions().values():
        assert {function.signature, function.summary} <= texts
        assert function.example in live
