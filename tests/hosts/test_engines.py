"""Handing a workbook to a real spreadsheet, and what must stay stale even then."""

import dataclasses

import pytest

from tests.books import STORED, Refreshed, workbook
from xlcasact.engines import recalculation
from xlcasact.refusal import Refusal

BEYOND_ANY = {
    "A1": "=IFERROR(OTHER_ADDIN(1),0)",
    "A2": "=IFERROR([1]Prices!A1,0)",
    "A3": "=IFERROR(KURT(A4,1,2,3),0)",
    "A4": "=A3+1",
    "A5": "=KURT(1,2,3,9)+A1",
    "A6": "=SUM(A5)",
}


def use_instead(monkeypatch, **changes):
    monkeypatch.setattr(
        recalculation, "SPREADSHEETS", {"calc": dataclasses.replace(recalculation.SPREADSHEETS["calc"], **changes)}
    )


@pytest.mark.calc
@pytest.mark.parametrize("engine", ["auto", "calc"])
def test_calc_completes_a_workbook_and_leaves_stale_what_it_cannot_know(engine):
    fresh = {"B1": "=MAXA(C1:C2)", "B2": '=DIST_MEAN("poisson(2)")*B1', "B3": "=C1+1", "C1": [4, 9]}
    newer = {"D1": "=IFERROR(_xlfn.VALUETOTEXT(4),0)", "D2": "=D1+B1", "E1:E2#": "=MAXA(C1:C2)*{1;2;3}"}
    book = Refreshed(workbook(BEYOND_ANY | fresh | newer), engine)
    assert book.outcome.engine.startswith("LibreOffice Calc")
    assert book["B1:B3"] == [9, 18, 5]
    assert set(book.stale) == {*BEYOND_ANY, "D1", "D2", "E1"}
    assert {book[cell] for cell in book.stale} == {STORED}
    assert "VALUETOTEXT" in book.stale["D2"]


@pytest.mark.calc
def test_by_default_calc_is_not_trusted_where_it_differs_from_excel():
    cells = {
        "A1": True,
        "B1": "=SUM(A1:A2)",
        "B2": "=MAXA(B1)",
        "B3": "=MAXA(C1)",
        "B4": "=YEAR(5)",
        "C1": 3,
    }
    book = Refreshed(workbook(cells), "auto")
    assert book["B1:B4"] == [0, STORED, 3, STORED]
    assert list(map(str, Refreshed(workbook(cells), "calc").outcome.disputed)) == ["Sheet1!B1"]


@pytest.mark.calc
def test_what_follows_a_cell_from_calc_keeps_excels_rules():
    cells = {
        "A1": [100, 200, True, False],
        "B1": "=MAXA(A1:A2)",
        "B2": "=SUMPRODUCT(A1:A2,A3:A4)+B1",
        "B3": '=IF(B1>0,DIST("poisson",2)="poisson(mean=2)")',
        "B4": "=MAXA(B5,B1)",
        "B5": "=B1*0+YEAR(Z1)",
        "B6": "=AVEDEV(A1:A4)",
        "B7": "=IFERROR(newer,-1)",
        "B8": '=DIST_MEAN(DIST("poisson",-B1))',
        "C1:C2#": "=B1*{1;2;3}",
    }
    book = Refreshed(workbook(cells, {"newer": "=_xlfn.XLOOKUP(1,Sheet1!$A$1:$A$2,Sheet1!$A$1:$A$2)"}), "auto")
    assert book["B1:B8"] == [200, 200, True, STORED, STORED, STORED, STORED, "#NUM!"]
    assert book["C1:C3"] == [200, 400, 600]
    assert "mean is -200" in book.outcome.errors(book.book)[0][2]


@pytest.mark.calc
def test_a_borrowed_value_keeps_its_type_and_hides_no_doubt():
    def formatted(book):
        book.worksheets()[0].write_formula("B1", "=MAXA(A1:A2)>5", book.add_format({"num_format": "0.00"}))

    cells = {"A1": [1, 8], "B2": "=IF(B1=TRUE,100,0)", "B3": "=IFNA(MODE(A1:A2),0)", "C1": 10, "C2": "=OTHER_ADDIN(1)"}
    book = Refreshed(workbook(cells | {"B4": '=EVEN(SUMIF(A1:A2,">0",C1))'}, extra=formatted), "auto")
    assert book["B1:B4"] == [True, 100, STORED, STORED]
    assert [type(cell) for cell in Refreshed(workbook({"A1": "=--(MAXA(6)>5)"}), "auto")["A1:A1"]] == [float]


def test_no_spreadsheet_is_started_for_what_none_can_calculate(monkeypatch):
    use_instead(monkeypatch, is_installed=lambda: True, save_recalculated=lambda *_: pytest.fail("it was started"))
    book = Refreshed(workbook(BEYOND_ANY), "auto")
    assert set(book.stale) == set(BEYOND_ANY)
    assert "another add-in" in book.stale["A6"]


def test_cells_stay_stale_when_there_is_no_spreadsheet_or_it_fails(monkeypatch):
    def failing(*_):
        raise Refusal("It crashed.")

    content = workbook({"A1": "=MAXA(B1)", "A2": "=1+1"})
    use_instead(monkeypatch, is_installed=lambda: False)
    assert Refreshed(content, "auto")["A1:A2"] == [STORED, 2]
    use_instead(monkeypatch, is_installed=lambda: True, save_recalculated=failing)
    book = Refreshed(content, "auto")
    assert book["A1:A2"] == [STORED, 2]
    assert "It crashed." in book.outcome.engine


@pytest.mark.parametrize("engine", ["builtin", pytest.param("calc", marks=pytest.mark.calc)])
def test_an_empty_cell_is_a_blank_and_not_zero_in_every_engine(engine):
    excess = '=DIST_EXCESS(0,"table(7: 1)",{})'.format
    cells = {
        "A1": excess("C1"),
        "A2": excess("limit"),
        "A3": excess("'Zoë (2)'!$A$2"),
        "A4": '=DIST("poisson",C1)',
        "A5": excess("cap"),
        "A6": excess("top"),
        "C3": 4,
        "Zoë (2)!A1": 1,
    }
    names = {"limit": "=Sheet1!$C$2", "cap": "=Sheet1!$C$3", "top": "=Sheet1!$C$4"}
    assert Refreshed(workbook(cells, names), engine)["A1:A6"] == [7, 7, 7, "#VALUE!", 4, 7]
