"""`--set`: the same data, as people save it."""

import codecs
import datetime
import io
import random

import openpyxl
import pytest

from tests.books import workbook
from xlcasact.datafiles.conventions import Options
from xlcasact.datafiles.settings import apply_setting
from xlcasact.refusal import Refusal
from xlcasact.xlsx.book import Book

NAMES = {
    "one": "=Sheet1!$A$1",
    "losses": "=Sheet1!$B$2:$B$9",
    "row": "=Sheet1!$A$20:$F$20",
    "block": "=Sheet1!$D$2:$G$9",
    "pair": "=Sheet1!$A$22:$B$22",
    "total": "=Sheet1!$A$2",
}
EMPTY = {system: workbook({"B1": "Paid", "B9": 99, "A2": "=A1"}, NAMES, date_1904=system) for system in (False, True)}
CLEAN = "Zoë,2024-07-01,1234567.5,0.06\nAnn,2024-01-13,-300,0.125\n"
ROWS = [["Zoë", 45474, 1234567.5, 0.06], ["Ann", 45304, -300, 0.125]]


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def result_of(setting, content=None, date1904=False, **options):
    if content is not None:
        with open("data.csv", "wb") as file:  # noqa: PTH123
            file.write(content if isinstance(content, bytes) else content.encode())
    book = Book.from_bytes(EMPTY[date1904])
    apply_setting(book, setting, Options(**options))
    area = book.area_of(setting.partition("=")[0])
    rows = book.values_in(area)
    cells = rows if min(area.height, area.width) > 1 else [cell for row in rows for cell in row]
    while cells and cells[-1] in (None, [None] * area.width):
        cells.pop()
    return cells


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        codecs.BOM_UTF8 + CLEAN.encode(),
        *(CLEAN.encode(encoding) for encoding in ("utf-16", "utf-16-le", "utf-16-be", "cp1252")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n\n", ",,\n,,,\n")),
        *(CLEAN.replace(",", delimiter) for delimiter in (";", "\t", "|", " , ")),
        CLEAN.strip(),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Name,Date,Paid,Rate\n" + CLEAN,
        "2024 losses; final\n\nName,Date,Paid,Rate\n\n" + CLEAN + "Total,,1234267.5,\n",
        "Exported,2024-12-01\nName,Date,Paid,Rate\n" + CLEAN,
        'Zoë,7/1/2024,"$1,234,567.50",6%\nAnn,1/13/2024,(300),12.5%\n',
        "Zoë;01.07.2024;1.234.567,50 €;6 %\nAnn;13.01.2024;-300,00 €;12,5 %\n",
        "Zoë;01/07/24;1\u202f234\u202f567,5;0,06\nAnn;13/01/24;300-;0,125\n",
        'Zoë,1-Jul-24,USD 1234567.5,6E-02\nAnn,"January 13, 2024",\u2212300,.125\n',
        "Zoë\t2024/07/01 00:00:00\t1'234'567.5\t0.06\nAnn\t13 Jan 2024\t-$300\t0.125\n",
    ],
    ids=range(25),
)
def test_every_spelling_gives_the_same_block(content):
    assert result_of("block=@data.csv", content) == ROWS


@pytest.mark.parametrize(
    "content",
    [
        "36.5\n59\n1200",
        "Paid\n36,5\n59\n1200",
        "Paid\n36,5\n59,0\n1200,0",
        '36.5\n59\n"1,200"',
        "36.5\n59\n1,200.00",
        "36.5,59,1200",
        "# Exported: 2024-08-06\n# Net\n36.5\n59\n1200",
        "Losses, net\n\n36,5\n59\n1.200",
    ],
)
def test_a_list_fills_a_column_or_a_row_and_clears_the_rest(content):
    assert result_of("losses=@data.csv", content) == result_of("row=@data.csv") == [36.5, 59, 1200]


def test_a_column_by_its_header_keeps_its_blanks_in_place():
    content = "Paid losses\n\nYear,Paid Losses,Case\n2022,5,1\n2023,,2\n2024,7,3\n"
    assert result_of("losses=@data.csv:paid_losses", content) == result_of("losses=@data.csv:2") == [5, None, 7]
    with pytest.raises(Refusal, match="Did you mean Case"):
        result_of("losses=@data.csv:Cases")
    with pytest.raises(Refusal, match=r"room for 1 column.*FILE:COLUMN"):
        result_of("losses=@data.csv")


@pytest.mark.parametrize(
    "heading",
    ["", "\n", "Origin,12,24,36\n", ",12,24,36\n", "AY,24,36,48\n", "AY,Dev1,Dev2,Dev3\n", "AY,First,Second,Third\n"],
)
def test_a_triangle_with_or_without_its_labels(heading):
    rows = [f"{2022 + i}," * bool(heading) + line for i, line in enumerate(["100,150,165", "0,60,", "80"])]
    assert result_of("block=@data.csv", heading + "\n".join(rows)) == [
        [100, 150, 165, None],
        [0, 60, None, None],
        [80, None, None, None],
    ]


@pytest.mark.parametrize(
    ("setting", "content", "values"),
    [
        ("block=@data.csv", "AY,12m,24m,Ult\nH1,5,6,7\nH2,8,,9", [[5, 6, None, None], [8, None, None, None]]),
        ("block=@data.csv", "Class,Rate1,Rate2\n7,5,6\n8,8,9", [[7, 5, 6, None], [8, 8, 9, None]]),
        ("block=@data.csv", ",,\n,,\n,0,", [[None] * 4, [None] * 4, [None, 0, None, None]]),
        ("block=@data.csv", "12,24,36\n5,6,7\n8,9\n4", [[5, 6, 7, None], [8, 9, None, None], [4, None, None, None]]),
        ("block=@data.csv", "North,1,2,3\nSouth,9,5,7", [["North", 1, 2, 3], ["South", 9, 5, 7]]),
        ("losses=@data.csv:2", "Year,Override\nAY 1971,\nAY 1972,\nAY 1973,0.9", [None, None, 0.9]),
        ("pair=@data.csv", "100000,150000", [100000, 150000]),
        ("row=@data.csv", "100,200,300\n", [100, 200, 300]),
        ("losses=@data.csv:Age", "Age, Count\n55,120\n65,85", [55, 65]),
        ("losses=@data.csv", "Paid\n100\n   \n200", [100, 200]),
        ("losses=@data.csv:Rate", "Id,Rate\n1,$1.125\n2,$2.375", [1.125, 2.375]),
        ("losses=@data.csv:Paid", "Id,Paid\n1,100\n2,900\nTotal,1000\nRun in May", [100, 900]),
        ("losses=@data.csv:Paid", "Id,Paid\n1,100\n2,900\nTotal paid,1000", [100, 900]),
        ("losses=@data.csv:Paid", "Kind,Paid\nPartial,100\nFatal,900\nTotal disability,70", [100, 900, 70]),
        ("losses=@data.csv:Paid", "Kind,Paid\nPartial,100\nTotal,900\nTotal,5000", [100, 900, 5000]),
    ],
)
def test_labels_totals_and_commas_are_not_taken_for_data(setting, content, values):
    assert result_of(setting, content) == values


@pytest.mark.parametrize(
    ("setting", "content", "message"),
    [
        ("losses=@data.csv:Paid", "Id,Paid\n1,1,200\n2,900", "more cells in the row"),
        ("losses=@data.csv:Paid", 'Id,Paid,Note\n1,100,"a\n2,900,b\n3,50,"c"\n', "never closed"),
        ("losses=@data.csv", "Age, Count\n55,120\n65,85", "one number or two"),
        ("losses=@data.csv", b"Zo\xc3\xab\nZo\xeb", "mixes UTF-8"),
        ("losses=100,200,300", "", "one number or a list"),
        ("losses=@data.csv:²", "1,2\n3,4", "no column|one number or two"),
    ],
)
def test_what_would_shift_the_data_is_refused(setting, content, message):
    with pytest.raises(Refusal, match=message):
        result_of(setting, content)


def test_a_code_keeps_its_zeros_where_the_input_holds_text():
    book = Book.from_bytes(workbook({"A1": "0005"}, NAMES))
    apply_setting(book, "one=0042", Options())
    assert [book.value_of("one"), *result_of("one=0042")] == ["0042", 42]


def test_a_sheets_own_name_calcs_true_and_a_columns_format():
    def dates(book):
        book.worksheets()[0].set_column("K:K", None, book.add_format({"num_format": "yyyy-mm-dd"}))

    names = {"Sheet1!x": "=Sheet1!$K$1", "Two!x": "=Two!$A$1"}
    book = Book.from_bytes(workbook({"Two!A1": "=TRUE()"}, names, dates))
    with pytest.raises(Refusal, match="several sheets"):
        apply_setting(book, "x=1", Options())
    apply_setting(book, "Sheet1!x=2024-01-05", Options())
    apply_setting(book, "'two'!x=false", Options())
    saved = openpyxl.load_workbook(io.BytesIO(book.content()))
    assert [saved["Sheet1"]["K1"].value, saved["Two"]["A1"].value] == [datetime.datetime(2024, 1, 5), False]


@pytest.mark.parametrize(
    ("content", "option", "settled", "values"),
    [
        ('"1,234"\n5', "--decimal", {"decimal": "."}, [1234, 5]),
        ("1,234\n5", "--decimal", {"decimal": ","}, [1.234, 5]),
        ("1,5\n2,5", "--decimal", {"decimal": ","}, [1.5, 2.5]),
        ("01/02/2024\n03/04/2024", "--dates", {"day_first": True}, [45323, 45385]),
        ("01/02/2024", "--dates", {"day_first": False}, [45293]),
        (b"\x8d\x8f\n1", "--encoding", {"encoding": "cp1250"}, [1]),
    ],
)
def test_what_is_ambiguous_names_the_option_that_settles_it(content, option, settled, values):
    with pytest.raises(Refusal, match=option):
        result_of("losses=@data.csv", content)
    assert result_of("losses=@data.csv", **settled) == values


def test_a_file_that_contradicts_itself_is_refused():
    for content in ('1.5\n"2,5"\n', "13/01/2024\n01/13/2024\n"):
        with pytest.raises(Refusal, match=r"mixes|both"):
            result_of("losses=@data.csv", content)


@pytest.mark.parametrize("first", ["n/a", "inf", "about 12", "1O0", "=1+1", "#N/A"])
def test_a_bad_first_value_is_not_taken_for_a_header(first):
    assert result_of("losses=@data.csv", f"{first}\n2\n3") == [first, 2, 3]


def test_a_header_over_text_is_known_by_the_inputs_label_or_by_the_option():
    assert (
        result_of("losses=@data.csv", "Paid\nAnn\nBob")
        == result_of("losses=@data.csv", "Who\nAnn\nBob", header=True)
        == ["Ann", "Bob"]
    )
    assert result_of("losses=@data.csv", "Ann\n1\n2", header=False) == ["Ann", 1, 2]


@pytest.mark.parametrize("text", ["=1+1", "+cmd", "-A1", "@SUM(A1)", "=HYPERLINK(1)"])
def test_text_like_a_formula_stays_text(text):
    assert result_of(f"one={text}") == result_of("one=@data.csv", text) == [text]


def test_single_values():
    given = {
        "6%": [0.06],
        "-5": [-5],
        "2024-07-01": [45474],
        "true": [True],
        "": [],
        "@@a.csv": ["@a.csv"],
        "a=b": ["a=b"],
    }
    assert {text: result_of(f"one={text}") for text in given} == given
    assert result_of("one=2024-07-01", date1904=True) == [44012]


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("one", "NAME=VALUE"),
        ("loses=1", "Did you mean losses"),
        ("total=1", "holds a formula"),
        ("one=1,234", "--decimal"),
        ("one=@missing.csv", "does not exist"),
        ("losses=@data.csv", "room for 8 rows, and the data has 9"),
    ],
)
def test_mistakes_are_refused(setting, message):
    with pytest.raises(Refusal, match=message):
        result_of(setting, "1\n" * 9)


def test_a_workbooks_sheet_and_column():
    source = openpyxl.Workbook()
    source.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
    source.active.title = "Claims 2024"
    for row in [
        ["Claims"],
        [],
        ["Name", "Date", "Paid", "Rate"],
        *([n, datetime.date(1899, 12, 30) + datetime.timedelta(d), p, r] for n, d, p, r in ROWS),
    ]:
        source.active.append(row)
    source.save("data.xlsx")
    assert result_of("block=@data.xlsx") == ROWS
    assert result_of("losses=@data.xlsx:Paid") == [1234567.5, -300]
    source.create_sheet("Notes")["A1"] = "=1+1"
    source.save("data.xlsx")
    assert result_of("losses=@data.xlsx:claims 2024:Date") == [45474, 45304]
    for setting, message in (("losses=@data.xlsx", "Name one"), ("losses=@data.xlsx:Notes", "no stored value")):
        with pytest.raises(Refusal, match=message):
            result_of(setting)


def test_mangled_files_are_read_or_refused_and_nothing_else():
    chance, read = random.Random(4), 0
    for _ in range(700):
        content = bytearray(("Name,Date,Paid,Rate\n" + CLEAN).encode())
        for _ in range(chance.randint(1, 4)):
            start = chance.randrange(len(content) + 1)
            content[start : start + chance.choice([0, 1, 9, 60])] = chance.choice(
                [b'"', b";", b",", b"\n", b"\0", b"\xff", b"Total", b"", b"\xc2\xb2", b'\n""\n']
            )
        try:
            read += bool(
                result_of(
                    chance.choice(["block=@data.csv", "losses=@data.csv", "row=@data.csv:Paid", "row=@data.csv:2"]),
                    bytes(content),
                )
            )
        except Refusal:
            continue
    assert read > 100
