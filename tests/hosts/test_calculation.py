"""The built-in engine on whole workbooks: order, staleness, arrays, names and tables."""

import io
import random

import openpyxl
import pytest

from tests.books import STORED, Refreshed, edited, workbook
from tests.support import formula
from xlcasact.hosts.headless.lone import evaluate_alone, require_formula
from xlcasact.refusal import Refusal
from xlcasact.xlsx.addresses import Place, moved

SHEET = "xl/worksheets/sheet1.xml"


@pytest.mark.parametrize(
    ("text", "result"),
    [
        *{"-2^2": 4, "2^3^2": 64, "1+2&3": "33", "0.1+0.2=0.3": True, "0.3-0.2-0.1": 0, '"a"="A"': True}.items(),
        *{'1<"0"': True, '"z"<FALSE': True, "TRUE+1": 2, 'TRUE&""': "TRUE", '"2"*"50%"': 1, '"a"+1': "#VALUE!"}.items(),
        *{
            '1/3&""': "0.333333333333333",
            '1E+21&""': "1E+21",
            "0^0": "#NUM!",
            "1E308*10": "#NUM!",
            "1/0": "#DIV/0!",
        }.items(),
        *{
            'ISTEXT("#N/A")': True,
            "ISNA(#N/A)": True,
            "nothing": "#NAME?",
            "SUM(1,TRUE)": 2,
            "SUM({1,TRUE})": 1,
        }.items(),
        ("IFERROR(#REF!A1:B2,7)", 7),
        ("SUM(1000.1,2000.2,-3000.3)", 0),
        ("{1,2,3}+{10,20}", [[11, 22, "#N/A"]]),
        ("{1;2}*{10,100}", [[10, 100], [20, 200]]),
    ],
)
def test_excels_rules_where_calc_has_others_or_hides_them(text, result):
    assert formula(text) == result


def test_a_long_chain_is_calculated_from_its_far_end():
    book = Refreshed(workbook({f"A{row}": f"=A{row + 1}+1" for row in range(1, 3000)}))
    assert book["A1"] == 2999


@pytest.mark.parametrize(
    ("cause", "reason"),
    [
        ("=IFERROR(OTHER_ADDIN(1),0)", "OTHER_ADDIN"),
        ("=IF(TRUE,1,KURT(C1))", "KURT"),
        ('=INDIRECT("A"&2)', "circular"),
        ("=IFERROR(INDIRECT(\"'[other.xlsx]S'!A1\"),0)", "another file"),
        ('=IFERROR(SUMPRODUCT(SUMIF(OFFSET(C1,{0;1},0,2),">0")),0)', "array of ranges"),
        ("=SUMPRODUCT(INDEX(C1:D2,0,{1,2}))", "array of ranges"),
        ("=SUM(+C1:C2)", "plus sign"),
        ("=LINEST(C1:C2,C1:C2*0)", "dependent"),
        ("=IFERROR([1]Prices!A1,0)", "another file"),
        ("=IFERROR(A1,0)+1", "circular"),
        ("=A2", "circular"),
        ("=loop", "circular"),
        ('="1,234"+1', "regional"),
        ("=MATCH(2,{3,1,4,1})", "not in order"),
        ("=SUMPRODUCT(IF(C1:C2>0,1,0))", "Ctrl+Shift+Enter"),
        ("=" + "ABS(" * 70 + "1" + ")" * 70, "nested"),
        ("=" + "1+" * 3000 + "1", "nested"),
        ("=1+", "not a formula"),
    ],
    ids=lambda value: value[:24],
)
def test_what_is_not_vouched_for_is_stale_with_all_that_depends_on_it(cause, reason):
    cells = {"A1": cause, "A2": "=IFERROR(A1,5)", "A3:A4": "=SUM(A1:A2 A2:B2)*{1;2}", "B1": "=C1*2", "C1": [4, 5]}
    book = Refreshed(workbook(cells, {"loop": "=loop+1"}))
    assert set(book.stale) == {"A1", "A2", "A3"}
    assert all(reason in why for why in book.stale.values())
    assert [book["A1:A3"], book["B1"]] == [[STORED] * 3, 8]


def test_fixed_arrays_are_cut_padded_and_repeated_as_in_excel():
    cells = {
        "A1:A2": "={1;2;3}",
        "B1:B3": "={1;2}",
        "C1:D2": "={1,2}",
        "E1:F2": "={1;2}",
        "G1:G2": "=7",
        "H1": "={8;9}",
    }
    book = Refreshed(workbook(cells | {"I1": "=SUM(A1:A3)"}))
    assert [book[key] for key in cells] == [[1, 2], [1, 2, "#N/A"], [1, 2, 1, 2], [1, 1, 2, 2], [7, 7], 8]
    assert book["I1"] == 3
    assert book.outcome.cuts() == {Place("Sheet1", 1, 1): (3, 1), Place("Sheet1", 1, 8): (2, 1)}


def test_dynamic_arrays_grow_shrink_and_are_blocked():
    table = '=DIST_DISCRETIZE("table(0: 1)",1,{})'.format
    cells = {
        "A1": "=SUM(C3:C9)",
        "A2": "=ROWS(_xlfn.ANCHORARRAY(C1))",
        "A3": "=COUNT(F1:G9)",
        "A4": "=_xlfn.SINGLE(C1:C9)",
    }
    cells |= {"C1:D2#": table(5), "F1:G4#": table(2), "I1:J2#": table(4), "I4": "mine"}
    book = Refreshed(workbook(cells))
    assert book["A1:A4"] == [9, 5, 4, 3]
    assert book["F1:F4"] == [0, 1, None, None]
    assert book["I1:I4"] == ["#VALUE!", None, None, "mine"]
    assert [error.value for _, error, _ in book.outcome.errors(book.book)] == ["#SPILL!"]
    sheet = openpyxl.load_workbook(io.BytesIO(book.content)).active
    assert [sheet[cell].value.ref for cell in ("C1", "F1", "I1")] == ["C1:D5", "F1:G2", "I1"]
    assert Refreshed(book.content).content == book.content


@pytest.mark.parametrize(
    "prefix",
    ["", "[1]!", "_xludf.", r"'C:\Users\Zoë O''Neil\xlcasact.xlam'!", "xlcasact.xlam!", "ORG.XLCASACT.FUNCTIONS."],
)
def test_our_functions_are_found_behind_any_prefix(prefix):
    book = Refreshed(workbook({"A1": f'={prefix}dist_mean("poisson(3)")&" [1]!DIST_MEAN("'}))
    assert book["A1"] == "3 [1]!DIST_MEAN("


def test_skipped_arguments_and_whole_columns_reach_our_functions():
    cells = {
        "A1": ["x", 5, None, 7, 9],
        "B1": ["y", 3, 4, 8, 5, 6],
        "D1": "=WILCOXON_V(A:A,B:B)",
        "D2": '=WILCOXON_P(A2:A5,,"greater")',
    }
    assert Refreshed(workbook(cells))["D1:D2"] == pytest.approx([4 / 14**0.5, 1 / 8])


def test_an_error_has_its_reason_and_the_errors_function_lists_it():
    cells = {
        "C1:F2": "=CASACT_ERRORS(2)",
        "A1": '=DIST_MEAN(DIST("gamma",-1,1))',
        "A2": "=A1+1",
        "A3": "=1/B1",
        "A4": "=NA()",
    }
    book = Refreshed(workbook(cells, {"chart_x": "=Sheet1!$A$3:$A$4"}))
    assert [reason for _, _, reason in book.outcome.errors(book.book)] == [
        "DIST: The gamma's shape is -1; it must be a number above 0.",
        "It comes from Sheet1!A1.",
        "It divides by zero or by a blank.",
    ]
    assert book["C2:E2"] == ["Sheet1!A1", "DIST", "#NUM!"]


def test_shared_formulas_move_with_their_cells():
    content = workbook({"A1": [1, 2, 3], "B1": '=SUM($A$1:A1)&"A1"', "B2": "=0", "B3": "=0"})
    content = edited(
        edited(content, SHEET, b"<f>0</f>", b'<f t="shared" si="0"/>'),
        SHEET,
        b"<f>SUM",
        b'<f t="shared" ref="B1:B3" si="0">SUM',
    )
    assert Refreshed(content)["B1:B3"] == ["1A1", "3A1", "6A1"]
    assert (
        moved("LOG10(A1)+'B2'!$C3+T[D4]+SUM(E:E,$1:2)+rate1x", 1, 1) == "LOG10(B2)+'B2'!$C4+T[D4]+SUM(F:F,$1:3)+rate1x"
    )


def test_names_and_sheets_of_every_kind():
    cells = {
        "Zoë's 1st!A1": [2, 3, 4],
        "A1": "=SUM(grown)*rate",
        "A2": "=SUM('zoë''s 1ST'!A1:A2)",
        "A3": "=above",
        "Zoë's 1st!C1": "=rate",
    }
    names = {"grown": "=OFFSET('Zoë''s 1st'!$A$1,0,0,COUNT('Zoë''s 1st'!$A:$A))", "rate": "=0.5", "Sheet1!rate": "=10"}
    book = Refreshed(workbook(cells, names | {"above": "=Sheet1!A1048576"}))
    assert [book["A1:A3"], book["Zoë's 1st!C1"]] == [[90, 5, 5], 0.5]


def test_a_name_moves_with_its_cell_and_keeps_its_own_scope():
    names = {"rate": "=1", "Other!rate": "=3", "Other!tripled": "=rate*3", "doubled": "=rate*2", "mine": "=Other!A:A"}
    cells = {"A1": "=Other!tripled", "B1": "=SUM(mine)", "Other!A1": 1, "Other!B1": [20, 40], "Other!C1": "=doubled"}
    book = Refreshed(workbook(cells, names))
    assert [*book["A1:B1"], book["Other!C1"]] == [9, 60, 2]


def test_a_dynamic_array_is_in_its_first_cell_and_does_not_spill_over_a_merge():
    def merge(book):
        book.worksheets()[0].merge_range("D2:E2", None, book.add_format())

    book = Refreshed(workbook({"B2:B4#": "=ROW(A2:A4)-ROW()", "D1:D1#": "={1;2}"}, extra=merge))
    assert book["B2:B4"] == [0, 1, 2]
    assert [error.value for _, error, _ in book.outcome.errors(book.book)] == ["#SPILL!"]


def test_a_subtotal_passes_over_other_subtotals_and_hidden_rows():
    cells = {"A1": [1, 2], "A3": "=SUBTOTAL(9,A1:A2)", "A4": 4, "A5": 8}
    cells |= {"B1": "=SUBTOTAL(9,A1:A4)", "B2": "=SUBTOTAL(109,A:A)", "B3": "=SUBTOTAL(9,A:A)"}
    book = Refreshed(workbook(cells, extra=lambda book: book.worksheets()[0].set_row(4, None, None, {"hidden": True})))
    assert book["B1:B3"] == [7, 7, STORED]


def test_tables():
    def add_table(book):
        columns = [
            {"header": "Paid #"},
            {"header": "Case"},
            {"header": "Both", "formula": "=Claims[@[Paid '#]]+Claims[@[Case]]"},
        ]
        book.worksheets()[0].add_table(
            "A1:C4", {"name": "Claims", "data": [[1, 10], [2, 20]], "columns": columns, "total_row": True}
        )

    sums = [
        "SUM(Claims[Both])",
        "SUM(Claims[[Paid '#]:[Case]])",
        "ROWS(Claims[#All])",
        "Claims[[#Headers],[Case]]",
        "SUM(Claims)",
        "SUM(Claims[No])",
    ]
    book = Refreshed(workbook({f"E{row}": f"={text}" for row, text in enumerate(sums, 1)}, extra=add_table))
    assert book["E1:E6"] == [33, 33, 4, "Case", 66, "#REF!"]


@pytest.mark.parametrize(("system", "first_of_july"), [({}, 45474), ({"date_1904": True}, 44012)])
def test_both_date_systems(system, first_of_july):
    factor = "=ONLEVEL_FACTOR({},0.1,DATE(2024,1,1),DATE(2024,12,31))".format
    cells = {
        "A1": first_of_july,
        "B1": "=DATE(2024,7,1)",
        "B2": "=YEAR(A1)",
        "B3": factor("A1"),
        "B4": factor('"2024-07-01"'),
    }
    assert Refreshed(workbook(cells, **system))["B1:B4"] == pytest.approx(
        [first_of_july, 2024, 1.086419753, 1.086419753]
    )


def test_mangled_formulas_are_evaluated_or_refused_and_nothing_else():
    chance, evaluated = random.Random(2), 0
    seeds = [
        'IF(SUM(B2:C3,{1,2;3,4})>0,TEXT(5%,"0.0")&"x",INDEX({1;2},2))',
        "SUMPRODUCT(-Sheet1!B:B B2:C9,MATCH(1,{1},0))",
        "DIST_SF(2^3,T[a])",
    ]
    for _ in range(1500):
        text = list(chance.choice(seeds))
        for _ in range(chance.randint(1, 3)):
            start = chance.randrange(len(text))
            text[start : start + chance.randint(0, 3)] = chance.choice(
                [*"(){}[],;:!'\"#@$ -9", "1e999", "#REF!", "OFFSET(", "é", "ZZZZ1"]
            )
        try:
            require_formula("".join(text))
        except Refusal:
            continue
        evaluated += len(evaluate_alone("".join(text))[0]) > 0
    assert evaluated > 100
