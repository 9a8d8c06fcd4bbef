"""The built add-in: its VBA checked statically and run in pyOpenVBA's interpreter. None of this is Excel."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path, PureWindowsPath
from xml.etree import ElementTree

import pyopenvba
import pytest
import pyvbaanalysis
from pyopenvba.apps.excel import ExcelApplication

from tests.books import parts
from xlcasact.catalogue.registry import functions
from xlcasact.hosts.excel.addin import RIBBON_PART, build_addin, is_current, modules_in
from xlcasact.hosts.excel.sources import Installation, literal, modules
from xlcasact.hosts.places import IMPORT_ROOT
from xlcasact.templates.library import EXAMPLES, templates

HOME = PureWindowsPath(r"C:\Users\Zoë O'Neil & 李\xlcasact 100%")
INSTALLATION = Installation(HOME / r".venv\Scripts\pythonw.exe", HOME / ".venv", HOME)
SOURCES = modules(INSTALLATION)


@pytest.fixture(scope="module")
def addin(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "xlcasact.xlam"
    path.write_bytes(build_addin(INSTALLATION))
    return path


def test_the_file_is_sound_and_its_vba_passes_static_analysis(addin):
    assert not pyopenvba.check_file(addin).issues
    assert is_current(addin, INSTALLATION)
    assert not is_current(addin, Installation.current())
    assert {name: found for name, found in pyvbaanalysis.analyze_office_file(addin).items() if found} == {}


def test_the_analysis_does_see_a_reserved_word():
    broken = SOURCES["CasactFunctions"].replace("scale_", "scale")
    module = pyvbaanalysis.ModuleInput("CasactFunctions", pyvbaanalysis.ModuleSymbolKind.STANDARD, broken)
    found = pyvbaanalysis.analyze_project([module], whole_project=False)["CasactFunctions"]
    assert any("scale" in diagnostic.message.lower() for diagnostic in found)


def test_the_vba_is_within_the_editors_limits():
    for name, source in SOURCES.items():
        assert source.isascii(), name
        assert max(map(len, source.splitlines())) < 1023, name
        assert max(map(len, re.split(r"End (?:Sub|Function)", source))) < 30_000, name


def test_only_the_catalogues_functions_are_offered_to_cells_each_with_its_help():
    public = [source for source in SOURCES.values() if "Option Private Module" not in source]
    assert re.findall(r"Public Function (\w+)", "".join(public)) == list(functions())
    for function in functions().values():
        described = re.search(
            rf"Private Sub Describe_{function.name}\(\).*?End Sub", SOURCES["CasactWizard"], re.DOTALL
        )[0]
        assert all(literal(text) in described for text in [function.summary, *(a.help for a in function.arguments)])
        assert 'Category:="xlcasact: ' in described


def test_the_ribbon_has_each_template_twice_and_each_action_exists(addin):
    elements = list(ElementTree.fromstring(parts(addin.read_bytes())[RIBBON_PART]).iter())
    names = [template.name for template in templates() if template.name != EXAMPLES]
    assert sorted(e.get("tag") for e in elements if e.get("tag")) == [
        f"{kind} {n}" for kind in ("blank", "paper") for n in names
    ]
    assert {e.get("onAction") for e in elements} - {None} == set(
        re.findall(r"Public Sub (\w+)", SOURCES["CasactRibbon"])
    )
    identifiers = [e.get("id") for e in elements if e.get("id")]
    assert len(set(identifiers)) == len(identifiers)


def interpreter(*names, **own):
    excel = ExcelApplication()
    excel.add_workbook()
    for name, source in ({name: SOURCES[name] for name in names} | own).items():
        excel.add_module(source, name=name)
    return excel


def test_a_workbook_cannot_choose_what_runs(addin, tmp_path):
    everything = "".join(modules_in(addin).values())
    assert not re.search(r"GetConfig|\.conf\b|PYTHONPATH|CurDir|\.Path\b|Shell", everything)
    assert "Workbook" not in SOURCES["CasactPython"].split("Option Explicit")[1] + SOURCES["CasactSettings"]

    excel = interpreter(
        "CasactSettings",
        Hostile=(
            'Sub Plant()\nActiveSheet.Name = "xlwings.conf"\nRange("A1").Value = '
            '"INTERPRETER_WIN"\nRange("B1").Value = "evil.exe"\nEnd Sub'
        ),
    )
    excel.run("Plant")
    assert excel.run("PythonCommand") == INSTALLATION.command
    assert excel.run("DllFolder") == str(HOME / ".venv")

    # The same command, started in a folder of planted files, must import none of them.
    for planted in ("xlwings.py", "xlcasact.py", "numpy.py", "sitecustomize.py"):
        (tmp_path / planted).write_text("raise SystemExit('planted')")
    (tmp_path / "xlwings.conf").write_text('"PYTHONPATH","."')
    here = Installation(Path(sys.executable).as_posix(), Path(), IMPORT_ROOT)
    command = here.command.replace(
        "xlwings.serve('$(CLSID)')", "import xlcasact.hosts.excel.bridge as b; print(b.__file__)"
    )
    done = subprocess.run(
        shlex.split(command),
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert Path(done.stdout.strip()).is_relative_to(IMPORT_ROOT), done.stderr


# Stands in for CasactPython. It answers with a description of what it was sent.
PYTHON = """
Public Answer As Variant
Public Calls As Long
Public Function InFunctionWizard() As Boolean
    InFunctionWizard = (CStr(Answer) = "wizard")
End Function
Public Function CallingCells() As Range
    Set CallingCells = Range("D4:E5")
End Function
Public Function CountsFrom1904(ByVal place As Range) As Boolean
End Function
Public Function Shown(ByVal value As Variant) As String
    Dim cell As Variant
    If Not IsArray(value) Then
        If IsError(value) Then Shown = CStr(value) Else Shown = TypeName(value) & " " & value
        Exit Function
    End If
    Shown = "[" & UBound(value) - LBound(value) + 1 & ":"
    For Each cell In value
        Shown = Shown & " " & Shown(cell)
    Next cell
    Shown = Shown & "]"
End Function
Public Function AskPython(ByVal procedure As String, ByVal sent As Variant) As Variant
    Calls = Calls + 1
    If CStr(Answer) = "down" Then Err.Raise 1000, , "No Python"
    AskPython = Answer
    If IsEmpty(Answer) Then AskPython = sent(0) & Right$(sent(1), 3) & " " & Shown(sent(3)) & " | " & Shown(sent(4))
End Function
"""
CELLS = """
Range("A1").Value = 0.123456: Range("A1").NumberFormat = "$#,##0.00"
Range("B1").Value = 45474: Range("B1").NumberFormat = "yyyy-mm-dd"
Range("A3").Formula = "=NA()": Range("B2").Value = "text"
"""


def run_vba(statements):
    wrapper = re.search(r"Public Function WILCOXON_V.*?End Function", SOURCES["CasactFunctions"], re.DOTALL)[0]
    trial = f"Function Trial()\n{CELLS}\n{statements}\nEnd Function"
    return interpreter("CasactBridge", CasactPython=PYTHON, CasactFunctions=wrapper, Trials=trial).run("Trial")


@pytest.mark.parametrize(
    ("arguments", "sent"),
    [
        ('Range("A1"), Range("B1")', "Double 0.123456 | Double 45474"),
        ('Range("A1:B1")', "[1: Double 0.123456 Double 45474] | Empty "),
        ('Range("A1:A3"), Range("A2")', "[3: Double 0.123456 Empty  Error 2042] | Empty "),
        (', Range("A3")', "Empty  | Error 2042"),
        ("CVErr(2007), Array(1#, 2#)", "Error 2007 | [2: Double 1 Double 2]"),
        ('Range("B:B")', "[2: String whole columns [3: Double 45474 String text Empty ]] | Empty "),
        ('Range("A1,B1")', "Error 2015 | Empty "),
    ],
)
def test_what_the_vba_sends(arguments, sent):
    assert run_vba(f"Trial = WILCOXON_V({arguments})") == f"WILCOXON_V!D4 {sent}"


@pytest.mark.parametrize(
    ("answer", "shown"),
    [
        ("2036&", "Error 2036"),
        ("2036#", "Double 2036"),
        ('"#NUM!"', "String #NUM!"),
        ('"wizard"', "Error 2042"),
        ('"down"', "Error 2015"),
    ],
)
def test_what_the_cell_gets(answer, shown):
    assert run_vba(f"Answer = {answer}\nTrial = Shown(WILCOXON_V(1))") == shown


def test_a_python_that_is_down_is_not_started_again_for_every_cell():
    assert run_vba('Answer = "down"\nWILCOXON_V 1\nWILCOXON_V 1\nTrial = Calls & " " & LastFailure') == "1 No Python"


def test_an_uncalculated_precedent_is_told_from_a_blank():
    looks_empty = 'Dim v\nv = Range("A1:A3").Value2\nTrial = IsUncalculated(Range("A1:A3"), v)\nv(3, 1) = Empty\n'
    assert run_vba(looks_empty + 'Trial = Trial & " " & IsUncalculated(Range("A1:A3"), v)') == "False True"


def test_which_links_and_formulas_are_bound_again():
    excel, own = interpreter("CasactBinding", "CasactSettings"), r"C:\Me\XLSTART\xlcasact.xlam"
    links = [r"C:\Zoë\XLSTART\XLCASACT.XLAM", "https://files/xlcasact.xlam", own.upper(), r"C:\Zoë\not-xlcasact.xlam"]
    assert [excel.run("IsOtherCopy", link, own) for link in links] == [True, True, False, False]
    formulas = ["=2*_xludf.PANJER_AGG(A1,A2)", '=DIST("gamma",1,2)', "=SUM(A1:A3)", "PANJER_AGG is a function"]
    assert [excel.run("CallsOurs", text) for text in formulas] == [True, True, False, False]
