"""Refreshing never harms a workbook, and a file that cannot be read gets a message."""

import errno
import io
import os
import random
import re
import subprocess
import sys
import zipfile

import openpyxl
import pytest

from tests.books import Refreshed, edited, parts, workbook, zipped
from tests.support import ROOT
from xlcasact.actions.freezing import freeze
from xlcasact.refusal import Refusal
from xlcasact.xlsx.book import Book
from xlcasact.xlsx.inputs import set_input
from xlcasact.xlsx.package import MOST_UNPACKED_BYTES, save

SHEET = "xl/worksheets/sheet1.xml"
PLAIN = workbook({"A1": 2, "A2": "text", "B1": "=A1*3", "B2": '=A2&"!"'})
PICTURE = bytes.fromhex(
    "89504e470d0a1a0a0000000d49484452000000010000000108060000001f15c489"
    "0000000d49444154789c6360000002000001e221bc330000000049454e44ae426082"
)


def furnished(book):
    sheet, chart = book.worksheets()[0], book.add_chart({"type": "line"})
    chart.add_series({"values": "=Sheet1!$A$1:$A$3"})
    sheet.insert_chart("E1", chart)
    sheet.insert_image("E20", "dot.png", {"image_data": io.BytesIO(PICTURE)})
    sheet.write_comment("B1", "Mine")
    sheet.conditional_format("B1:B3", {"type": "data_bar", "data_bar_2010": True})
    sheet.write("C9", 5, book.add_format({"bold": True}))
    sheet.set_row(0, 30)
    book.add_vba_project(io.BytesIO(b"macros"), is_stream=True)
    book.add_chartsheet().set_chart(other := book.add_chart({"type": "pie"}))
    other.add_series({"values": "=Sheet1!$A$1:$A$3"})


def test_only_values_change():
    cells = {
        "A1": [1, 2, 3],
        "B1": "=SUM(A1:A3)",
        "C1:C2": '=DIST_MEAN({"poisson(1)";"poisson(2)"})',
        "Other!A1": "note",
    }
    before = parts(workbook(cells, extra=furnished)) | {
        "xl/pivotTables/pivotTable1.xml": b"<pivot/>",
        "customXml/item1.xml": b"\xff",
    }
    after = parts(Refreshed(zipped(before)).content)
    assert list(after) == list(before)
    assert [name for name in before if before[name] != after[name]] == [SHEET]
    assert re.sub(rb"<v>[^<]*</v>", b"", after[SHEET]) == re.sub(rb"<v>[^<]*</v>", b"", before[SHEET])


def test_a_workbook_that_openpyxl_wrote_with_no_values():
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.active.append([4, "=SQRT(A1)", '=DIST("poisson",B1)', "=A1>1", "=1/0", '=""'])
    book.active["A3"] = openpyxl.worksheet.formula.ArrayFormula("A3:B4", "=A1*{1,2;3,4}")
    book.save(buffer)
    sheet = openpyxl.load_workbook(
        io.BytesIO(Refreshed(buffer.getvalue()).content), data_only=True, read_only=True
    ).active
    rows = list(sheet.iter_rows(values_only=True))
    assert rows[0][:5] == (4, 2, "poisson(mean=2)", True, "#DIV/0!")
    assert [row[:2] for row in rows[2:]] == [(4, 8), (12, 16)]


@pytest.mark.parametrize(
    "respell",
    [
        lambda xml: re.sub(r"<(/?)(?!\?)", r"<\1x:", xml).replace("xmlns=", "xmlns:x=").encode(),
        lambda xml: re.sub(r' r="\w+"', "", xml).encode(),
        lambda xml: (
            xml.replace('"', "'")
            .replace("A2&amp;'!'", '<![CDATA[A2&"!"]]>')
            .replace("><", ">\n <")
            .replace("<f>\n ", "<f>")
            .encode()
        ),
        lambda xml: xml.replace("UTF-8", "UTF-16").replace("<row", "<!-- <row> --><row").encode("utf-16"),
    ],
    ids=["prefixed", "no addresses", "spaced, with CDATA", "UTF-16, with comments"],
)
def test_other_writers_xml(respell):
    book = Refreshed(zipped(parts(PLAIN) | {SHEET: respell(parts(PLAIN)[SHEET].decode())}))
    assert book["B1:B2"] == [6, "text!"]
    assert openpyxl.load_workbook(io.BytesIO(book.content), data_only=True).active["B1"].value == 6


@pytest.mark.parametrize(
    "text", ["=1+1", "+1", "@SUM(A1)", ' <a> & "b" ', "_x0041_", "bell\x07\r\nline", "é李😀", "#N/A"]
)
def test_text_stays_text(text):
    book = Book.from_bytes(workbook({"B1": "=note"}, {"note": "=Sheet1!$A$1"}))
    set_input(book, "note", [[text]])
    again = Refreshed(book.content())
    assert again.book.sheets["Sheet1"].values == {(1, 1): text, (1, 2): text}
    assert openpyxl.load_workbook(io.BytesIO(again.content)).active["A1"].data_type == "s"


def test_freezing_takes_out_our_calls_and_nothing_else():
    cells = {
        "A1": '=2*DIST_MEAN("poisson(3)")',
        "A2": "=A1+1",
        "A3": "=mean",
        "A4": "=SUM(_xlfn.ANCHORARRAY(C1))",
        "A5": '="DIST_MEAN("',
    }
    book = Refreshed(
        workbook(cells | {"C1:C2#": '=DIST_LEV({1;2},"table(9: 1)")'}, {"mean": '=DIST_MEAN("poisson(5)")'})
    ).book
    assert len(freeze(book)) == 3
    sheet = openpyxl.load_workbook(io.BytesIO(book.content())).active
    assert [getattr(cell.value, "text", cell.value) for cell in sheet["A"]] == [
        6,
        "=A1+1",
        5,
        "=SUM(Sheet1!$C$1:$C$2)",
        '="DIST_MEAN("',
    ]
    assert Refreshed(book.content())["A1:A4"] == [6, 7, 5, 3]
    assert b"poisson" not in b"".join(parts(book.content()).values())


def test_freezing_reaches_a_name_for_a_spill_and_a_tables_column():
    def add_table(book):
        book.worksheets()[0].add_table("E1:E2", {"columns": [{"formula": '=DIST_MEAN("poisson(4)")'}]})

    cells = {"A1": "=SUM(spill)", "C1:C2#": '=DIST_LEV({1;2},"table(9: 1)")'}
    book = Refreshed(workbook(cells, {"spill": "=_xlfn.ANCHORARRAY(Sheet1!$C$1)"}, add_table)).book
    freeze(book)
    assert Refreshed(book.content())["A1"] == 3
    assert b"DIST_" not in b"".join(parts(book.content()).values())


ENTITIES = b'<!DOCTYPE x [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;">]><worksheet'
UNREADABLE = {
    "old.xls": (b"\xd0\xcf\x11\xe0" + bytes(600), "old .xls format.*Save As"),
    "locked.xlsx": (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password.*remove"),
    "binary.xlsb": (zipped({"xl/workbook.bin": b""}), "xlsb.*Save As"),
    "cut.xlsx": (PLAIN[: len(PLAIN) // 2], "cut short.*another copy"),
    "data.xlsx": (b"a,b\n1,2\n", "not an Excel workbook.*--set"),
    "empty.xlsx": (b"", "is empty"),
    "open.ods": (zipped({"mimetype": b"ods"}), "not an Excel workbook"),
    "entities.xlsx": (edited(PLAIN, SHEET, b"<worksheet", ENTITIES), "XML entities"),
    "broken.xlsx": (edited(PLAIN, SHEET, b"</sheetData>", b""), "not valid XML"),
    "array.xlsx": (edited(PLAIN, SHEET, b"<f>A1", b'<f t="array" ref="B1:XFD1048576">A1'), "limit"),
}


@pytest.mark.parametrize("name", UNREADABLE)
def test_a_file_that_cannot_be_read_gets_its_cause_and_the_way_out(name):
    content, message = UNREADABLE[name]
    with pytest.raises(Refusal, match=message):
        Book.from_bytes(content, name)


def test_damaged_sheets_are_read_or_refused_and_nothing_else():
    chance, xml, read = random.Random(3), parts(PLAIN)[SHEET].decode(), 0
    spots = [match.span(1) for match in re.finditer(r'[">](\w[\w.:*]*)["<]', xml)]
    for _ in range(600):
        start, end = chance.choice(spots)
        mangled = (
            xml[:start]
            + chance.choice(["", "0", "-1", "9" * 12, "nan", "e", "d", "s", "XFE1", "A0", "A1:", "shared", "é"])
            + xml[end:]
        )
        try:
            read += bool(Refreshed(zipped(parts(PLAIN) | {SHEET: mangled.encode()})).content)
        except Refusal:
            continue
    assert read > 100


def test_a_full_disk_leaves_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = tmp_path / "book.xlsx"
    path.write_bytes(PLAIN)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(Refusal, match=r"No space left.*Nothing was changed"):
        save(path, b"new")
    assert {file.name: file.read_bytes() for file in tmp_path.iterdir()} == {"book.xlsx": PLAIN}


@pytest.mark.parametrize(
    ("moment", "left"),
    [("os.fsync", PLAIN), ("shutil.copymode", PLAIN), ("pathlib.Path.unlink", b"new")],
    ids=["writing", "written", "moved"],
)
def test_a_kill_at_each_step_of_saving_leaves_the_old_file_or_the_new(tmp_path, moment, left):
    path = tmp_path / "book.xlsx"
    path.write_bytes(PLAIN)
    code = (
        f"import os, pathlib, shutil, sys; from xlcasact.xlsx.package import save; {moment} = lambda *_, "
        "**__: os._exit(9)"
    )
    assert (
        subprocess.run(
            [sys.executable, "-c", f"{code}; save(pathlib.Path(sys.argv[1]), b'new')", path], cwd=ROOT
        ).returncode
        == 9
    )
    assert path.read_bytes() == left


@pytest.mark.parametrize(
    ("lock", "message"),
    [("~$book.xlsx", "open in Excel"), (".~lock.book.xlsx#", "open in LibreOffice"), (None, "read-only")],
)
def test_a_file_that_is_open_or_read_only_is_left_alone(tmp_path, lock, message):
    path = tmp_path / "book.xlsx"
    path.write_bytes(PLAIN)
    (tmp_path / lock).touch() if lock else path.chmod(0o444)
    with pytest.raises(Refusal, match=message):
        save(path, b"new")
    assert path.read_bytes() == PLAIN


@pytest.mark.skipif(sys.platform != "linux", reason="the caps on memory and time need Linux")
def test_past_each_limit_the_refusal_comes_within_a_gigabyte_and_ten_seconds(tmp_path):
    with (
        zipfile.ZipFile(tmp_path / "bomb.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("x", "w") as part,
    ):
        for _ in range(MOST_UNPACKED_BYTES // 10**7 + 1):
            part.write(bytes(10**7))
    formulas = [
        'PANJER_AGG(5,"gamma(2,1)",1,1E9)',
        'PANJER_AGG(5,"lognormal(7,1)",1,1E6)',
        'DIST_DISCRETIZE("gamma(2,1)",1,1E12)',
        'DIST_SAMPLE("gamma(2,1)",1E9)',
        'DIST_MEAN(REPT("layer(",500)&"poisson(1)"&REPT(")",500))',
        'DIST_QUANTILE(0.5,"geometric(1E-9)")',
        "RESERVE_BOOTSTRAP({1,2,3;2,3,4;3,5,6},1E9)",
    ]
    runs = [
        ["refresh", str(tmp_path / "bomb.xlsx")],
        *(["eval", f] for f in ["(" * 3000 + "1" + ")" * 3000, *formulas]),
    ]
    code = f"""
import resource
resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
resource.setrlimit(resource.RLIMIT_CPU, (10, 10))
from click.testing import CliRunner
from xlcasact.cli import commands
for arguments in {runs!r}:
    result = CliRunner().invoke(commands, arguments, catch_exceptions=False)
    print(result.exit_code, result.stderr.strip())
"""
    done = subprocess.run(
        [sys.executable, "-c", code],
        cwd=ROOT,
        capture_output=True,
        text=True,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
    )
    lines = done.stdout.splitlines()
    assert [line[0] for line in lines] == ["2"] * 2 + ["1"] * len(formulas), done.stderr
    assert all(re.search("limits? |the most is|too slow|more than|at most", line) for line in lines), lines
