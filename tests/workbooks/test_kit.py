"""The kit's own rules, on a template small enough to read."""

import pytest

from tests.books import Refreshed
from workbooks.source.building import built
from workbooks.source.kit import WHOLE, Calc, Input, Template, at_least, one_of, whole
from workbooks.source.kit.formulas import Position, ScriptError, expanded, needs_array
from xlcasact.xlsx.addresses import Area
from xlcasact.xlsx.book import Book

AREAS = {
    "rate": Area("S", 5, 2, 9, 2),
    "paid": Area("S", 5, 3, 9, 6),
    "factor": Area("T", 3, 3, 3, 6),
    "tail": Area("T", 1, 1, 1, 1),
}


@pytest.mark.parametrize(
    ("written", "stored"),
    [
        ("{rate}*{factor}*{tail}", "$B7*T!D$3*tail"),
        ("{rate[-1]}+{rate[$-1]}+SUM({rate[:0]},{rate[:]})", "$B6+$B$9+SUM($B$5:$B7,rate)"),
        ("{paid[0,-1]}+SUM({paid[0,:]},{paid[:,$2]})", "C7+SUM($C7:$F7,$D$5:$D$9)"),
        ('{factor[i]}&"{rate}"&{1,2}&{i}', 'T!E$3&"{rate}"&{1,2}&ROWS($C$5:$C7)'),
    ],
)
def test_references(written, stored):
    assert expanded(written, AREAS, Position(AREAS["paid"], 2, 1)) == stored


def test_a_reference_off_the_end_is_a_mistake():
    with pytest.raises(ScriptError, match="outside rate"):
        expanded("{rate[-1]}", AREAS, Position(AREAS["rate"]))


def test_which_formulas_need_to_be_array_formulas():
    plain = ["SUM(rate)*tail", "SUMPRODUCT(ABS(rate)*2)", "INDEX(rate,2)", "WILCOXON_V(rate)"]
    arrays = ["SUM(rate*2)", "SUMPRODUCT(IF(rate>0,1))", "WILCOXON_V(LN(rate))", "MAX(ROW(rate))"]
    assert [needs_array(text, AREAS) for text in plain + arrays] == [False] * 4 + [True] * 4


@pytest.fixture(scope="module")
def small():
    book = Template("small", title="Small", job="Test", topic="Data", method=["None."], use=[])
    sheet = book.sheet("Inputs")
    sheet.fields("Settings", [Input("basis", "Basis", "text", one_of("paid", "reported"), value="paid", keep=True)])
    columns = [
        Input("claims", "Claims", WHOLE, whole(0), value=[1, 2]),
        Input("losses", "Losses", WHOLE, at_least(0), value=[10, 30], rising=True),
    ]
    sheet.table("Data", 4, columns, room=True, gaps=False)
    book.sheet("Result").table(
        "Averages", 4, [Calc("average", "Average", WHOLE, "{losses}/{claims}", total="sum")], key="claims"
    )
    return book, built(book)[0].content()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({}, "All checks pass"),
        ({("claims", 4): 5.0}, "beyond the room"),
        ({("claims", 2): 5.0}, "half filled"),
        ({("claims", 3): 5.0, ("losses", 3): 50.0}, "blank row"),
        ({("losses", 1): "30"}, "not text"),
        ({("losses", 1): 10.0}, "above the one before"),
        ({("losses", 1): 5.0}, "above the one before"),
        ({("claims", 1): 1.5}, "whole number"),
        ({("basis", 0): "other"}, "one of: paid, reported"),
        ({("claims", 1): 0.0}, "Result: a cell is an error"),
    ],
)
@pytest.mark.parametrize("engine", ["builtin", pytest.param("calc", marks=pytest.mark.calc)])
def test_the_overall_check_notices_a_bad_paste(small, changes, message, engine):
    template, content = small
    book = Book.from_bytes(content)
    for (name, down), value in changes.items():
        area = template.area(name)
        book.sheets[area.sheet].set_value(area.top + down, area.left, value)
    assert message in Refreshed(book.content(), engine).book.value_of("overall_check")
