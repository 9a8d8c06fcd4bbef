"""Calls as COM would deliver them, through xlwings' real CallUDF, call_udf and converters."""

import pickle
import subprocess
import sys

import openpyxl
import pytest

from tests.books import workbook
from tests.catalogue.examples import example_call
from tests.support import ROOT
from xlcasact.catalogue.registry import functions
from xlcasact.templates.agreement import agree
from xlcasact.templates.library import EXAMPLES, Shipped

BRIDGE = "xlcasact.hosts.excel.bridge"
MISSING, NOT_AVAILABLE, SPILL = -2147352572, -2146826246, -2146826243


def through_xlwings(*calls):
    command = [sys.executable, "-m", "tests.hosts.through_xlwings"]
    done = subprocess.run(command, input=pickle.dumps(calls), capture_output=True, cwd=ROOT)
    assert done.returncode == 0, done.stderr.decode()
    return pickle.loads(done.stdout)


def in_cell(name, *values, cell="[Book1]Sheet1!A1", date1904=False):
    return BRIDGE, "calculate", (name, cell, date1904, *values)


def as_com(value):
    return tuple(tuple(row) for row in value) if isinstance(value, list) else value


def flat(result):
    return [cell for part in result for cell in flat(part)] if isinstance(result, list) else [result]


def test_every_example_gives_the_built_in_engines_result():
    names = [name for name in functions() if name != "CASACT_ERRORS"]
    results = through_xlwings(*(in_cell(name, *map(as_com, example_call(name)[0])) for name in names))
    for name, result in zip(names, results, strict=True):
        expected = flat(example_call(name)[1])
        assert len(flat(result)) == len(expected), name
        assert all(map(agree, flat(result), expected)), name


def test_errors_blanks_shapes_and_digits_survive_the_crossing():
    constant = "table(1e9: 1)"
    calls = {
        in_cell("WILCOXON_V", ((1.0,), (NOT_AVAILABLE,), (3.0,))): 2042,
        in_cell("DIST_LEV", SPILL, constant): 2045,
        in_cell("MAKEHAM_Q", -1.0, 0.0, 1.0, 1.0): 2036,
        in_cell("MAKEHAM_Q", 1.0, MISSING, 1.0, 1.0): 2015,
        in_cell("NO_SUCH_FUNCTION"): 2029,
        in_cell("DIST_LEV", 0.123456, constant, MISSING): 0.123456,
        in_cell("DIST_LEV", 2036, constant, None): 2036.0,
        in_cell("DIST_LEV", ((1.0,), (None,), (0.0,)), constant): [[1.0], [""], [0.0]],
        in_cell("DIST_LEV", ((1.0, 2.0),), constant): [1.0, 2.0],
        in_cell("DIST_LEV", (1.0, 2.0), constant): [1.0, 2.0],
        in_cell("DIST_LEV", ("whole columns", (("Limit",), (5.0,), (None,), (None,))), constant): [[""], [5.0]],
    }
    results = through_xlwings(*calls)
    assert results == list(calls.values())
    assert [type(result) for result in results[:7]] == [int] * 5 + [float] * 2


def test_a_workbook_that_counts_from_1904():
    (factor,) = through_xlwings(in_cell("ONLEVEL_FACTOR", 44012.0, 0.1, "2024-01-01", "2024-12-31", date1904=True))
    assert factor == pytest.approx(1.086419753)


def test_reasons_are_kept_by_cell_and_cleared_on_success():
    bad, good = (in_cell("MAKEHAM_Q", age, 0.0, 1.0, 1.0) for age in (-1.0, 1.0))
    explain = (BRIDGE, "explain", ("[Book1]Sheet1!A1", "=2*makeham_q(B1,0,1,1)", True))
    elsewhere = in_cell("MAKEHAM_Q", 1.0, 0.0, 1.0, 1.0, cell="[Book1]Sheet1!A2")
    _, _, first, listed, _, second = through_xlwings(bad, elsewhere, explain, in_cell("CASACT_ERRORS"), good, explain)
    assert "age is -1" in first
    assert listed[:3] == ["[Book1]Sheet1!A1", "MAKEHAM_Q", "#NUM!"]
    assert "No xlcasact function in this cell refused" in second


def test_the_ribbons_buttons(tmp_path):
    new, saved, sent = (str(tmp_path / f"Zoë's {name}.xlsx") for name in ("new", "saved", "sent"))
    (tmp_path / saved).write_bytes(workbook({"A1": '=[1]!DIST_MEAN("poisson(2)")', "A2": "=A1"}))
    make = (BRIDGE, "new_workbook", ("1993-gillam-injured-worker-mortality", new, True))
    help_, copy = (BRIDGE, "find_help", ("=SUM(PANJER_AGG(1,A1))",)), (BRIDGE, "copy_to_send", (saved, sent))
    made, again, found, copied = through_xlwings(make, make, help_, copy)
    assert (made, copied) == ("", "")
    assert "already exists" in again
    assert openpyxl.load_workbook(new)["Study"]["A8"].value is None
    assert [cell.value for cell in openpyxl.load_workbook(sent).active["A"]] == [-999, "=A1"]
    path, sheet, cell = found.split("\t")
    assert path == str(Shipped(EXAMPLES).path)
    assert openpyxl.load_workbook(path, read_only=True)[sheet][cell].value.startswith("PANJER_AGG(count")


def test_lite_registers_every_function_with_xlwings_own_decorators():
    code = """
import sys
from tests.hosts.through_xlwings import load_windows_code
load_windows_code()
from xlcasact.hosts.lite import *
from xlcasact.catalogue.registry import functions
from tests.catalogue.examples import example_call
for name, function in functions().items():
    custom = globals()[name.lower()]
    described = [(a["name"], a["doc"], "optional" in a, a["options"]["ndim"]) for a in custom.__xlfunc__["args"]]
    assert described == [(a.name, a.help, a.optional, 2) for a in function.arguments], name
    assert custom.__xlfunc__["volatile"] == (name == "CASACT_ERRORS")
for name in ("PANJER_AGG", "WILCOXON_V", "MAKEHAM_Q", "RESERVE_MACK"):
    values, rows = example_call(name)
    assert globals()[name.lower()](*(v if isinstance(v, list) else [[v]] for v in values)) == rows
assert wilcoxon_v([[1], ["#N/A"]], None) == [["#N/A"]]
assert makeham_q([[-1]], [[0]], [[1]], [[1]], [[None]]) == [["#NUM!"]]
assert "age is -1" in casact_errors(None, None)[0][3]
"""
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True).stderr == ""
