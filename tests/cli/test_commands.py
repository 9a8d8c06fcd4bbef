import json
import os
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

from tests.books import STORED, Refreshed, workbook
from tests.support import ROOT
from xlcasact.catalogue.registry import functions
from xlcasact.cli import commands
from xlcasact.hosts.calls import calls_ours
from xlcasact.templates.library import templates
from xlcasact.xlsx.book import Book

GILLAM = "1993-gillam-injured-worker-mortality"


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*arguments, status=0):
    result = CliRunner().invoke(commands, arguments, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def as_program(*arguments, python=()):
    command = [sys.executable, *python, "-m", "xlcasact", *arguments]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | {"PYTHONPATH": str(ROOT)})


def test_help_imports_nothing_heavy():
    done = as_program("--help", python=["-X", "importtime"])
    assert "refresh" in done.stdout
    assert "numpy" not in done.stderr


def test_list():
    assert [line.split()[0] for line in run("list").output.splitlines()] == [template.name for template in templates()]
    assert [line.split()[0] for line in run("list", "--functions").output.splitlines()] == list(functions())


def test_new_takes_any_unique_part_of_a_name_and_never_overwrites_unasked():
    run("new", "INJURED")
    Path(f"{GILLAM}.xlsx").write_text("mine")
    assert "--force" in run("new", "injured", status=2).stderr
    assert Path(f"{GILLAM}.xlsx").read_text() == "mine"
    run("new", "injured", "--force")
    assert "Give more of the name" in run("new", "1993", status=2).stderr
    assert "xlcasact list" in run("new", "nothing", status=2).stderr
    assert "does not exist" in run("new", "injured", "no/such.xlsx", status=2).stderr


def test_a_blank_template_keeps_its_settings_and_takes_the_users_data():
    run("new", "injured", "mine", "--blank")
    book = Book.open(Path("mine.xlsx"))
    assert [book.value_of(name) for name in ("study_age", "injured_makeham_a", "interest_rate")] == [None, "", 0.06]
    Path("p.csv").write_text("Age,Count,Benefit\n60,2,1000\n70,3,1000\n")
    columns = {"pensioner_age": "Age", "pensioner_count": "Count", "pensioner_benefit": "Benefit"}
    output = run("refresh", "mine.xlsx", *(f"--set={name}=@p.csv:{header}" for name, header in columns.items())).output
    assert "Study data: enter the data" in output
    assert Book.open(Path("mine.xlsx")).value_of("total_pensioners") == 5


def test_refresh_lists_errors_stale_cells_and_cuts_and_still_writes():
    cells = {"A1": "=MAKEHAM_Q(age,0,1,1)", "A2": "=OTHER(1)", "A3:A4": "={1;2;3}", "A5": "=NA()", "A6": "=age*2"}
    content = workbook(cells, {"age": "=Sheet1!$B$1", "chart_y": "=Sheet1!$A$5"})
    Path("in.xlsx").write_bytes(content)
    lines = run("refresh", "in.xlsx", "-o", "out.xlsx", "--set", "age=-1", status=1).output.splitlines()
    assert lines[0] == "out.xlsx: 4 formulas calculated by the built-in engine; 1 left stale."
    assert [line.split()[:3] for line in lines[2:]] == [
        ["Sheet1!A1", "is", "#NUM!"],
        ["Sheet1!A2", "is", "stale,"],
        ["Sheet1!A3:A4", "is", "cut:"],
    ]
    assert "age is -1" in lines[2]
    assert Path("in.xlsx").read_bytes() == content
    assert [cell.value for cell in openpyxl.load_workbook("out.xlsx", data_only=True).active["A"]] == [
        "#NUM!",
        STORED,
        1,
        2,
        "#N/A",
        -2,
    ]


@pytest.mark.parametrize(
    "arguments",
    [
        ["missing.xlsx"],
        ["."],
        ["a.xlsx", "--set", "x=1"],
        ["a.xlsx", "-o", "b.xlsm"],
        ["a.xlsx", "a.xlsx"],
        ["a.xlsx", "b.xlsx", "-o", "c.xlsx"],
        ["a.xlsx", "--engine", "abacus"],
    ],
)
def test_an_ordinary_mistake_is_a_refusal_that_changes_nothing(arguments):
    Path("a.xlsx").write_bytes(content := workbook({"A1": "=1+1"}))
    assert run("refresh", *arguments, status=2).stderr
    assert {path.name: path.read_bytes() for path in Path().iterdir()} == {"a.xlsx": content}


def test_in_a_batch_one_bad_book_does_not_stop_the_rest():
    for name in "ac":
        Path(f"{name}.xlsx").write_bytes(workbook({"A1": "=1+1"}))
    Path("b.xlsx").write_text("not a workbook")
    done = as_program("refresh", "a.xlsx", "b.xlsx", "c.xlsx", "-o", "done")
    assert done.returncode == 2
    assert "b.xlsx is not an Excel workbook" in done.stderr
    assert "3/3" in done.stderr
    assert [openpyxl.load_workbook(f"done/{name}.xlsx", data_only=True).active["A1"].value for name in "ac"] == [2, 2]


def test_check_changes_nothing_and_finds_a_miss_or_changed_inputs():
    assert "304" in run("check", "injured").output
    run("new", "injured", "mine.xlsx")
    book = openpyxl.load_workbook("mine.xlsx")
    ((sheet, address),) = book.defined_names["total_deaths"].destinations
    book[sheet][address] = "=1"
    book.save("broken.xlsx")
    saved = Path("broken.xlsx").read_bytes()
    assert "total_deaths at Mortality!C7 is 1.0; the paper has 575" in run("check", "broken.xlsx", status=1).output
    assert Path("broken.xlsx").read_bytes() == saved
    run("refresh", "mine.xlsx", "--set", "interest_rate=5%")
    assert "no longer the paper's (interest_rate)" in run("check", "mine.xlsx", status=2).stderr
    published = Book.open(Path("mine.xlsx")).sheets["Published"].values.values()
    assert "not compared" in published
    assert "DIFFERS" not in published
    Path("other.xlsx").write_bytes(workbook({}))
    assert "not one of the templates" in run("check", "other.xlsx", status=2).stderr


def test_eval():
    result = run(
        "eval", "--json", "=1+1", "-1", '{1,"a";TRUE,#N/A}', 'DIST_MEAN("pareto(0.8, 1)")', "PANGER_AGG(1)", status=1
    )
    assert [json.loads(line) for line in result.stdout.splitlines()] == [
        [[2]],
        [[-1]],
        [[1, "a"], [True, {"error": "#N/A"}]],
        [[{"error": "#NUM!"}]],
        [[{"error": "#NAME?"}]],
    ]
    assert "infinite" in result.stderr
    assert "Did you mean PANJER_AGG" in result.stderr
    assert run("eval", "{1,2;3,4}/4").output == "0.25\t0.5\n0.75\t1\n"
    assert "cannot be evaluated" in run("eval", "SUM(1", status=2).stderr


def test_a_frozen_template_needs_no_add_in_and_says_that_it_is_frozen():
    run("new", "injured", "mine.xlsx")
    run("freeze", "mine.xlsx", "-o", "sent.xlsx")
    live, sent = Book.open(Path("mine.xlsx")), Refreshed(Path("sent.xlsx").read_bytes())
    assert dict(sent.book.formulas()) == {place: f for place, f in live.formulas() if not calls_ours(f.text)}
    assert sent.book.value_of("overall_check") == "All checks pass"
    assert "do not follow the inputs" in sent["Fits!A4"]
    assert "frozen copy" in run("refresh", "sent.xlsx", "--set", "interest_rate=8%", status=2).stderr
    assert "-o is empty" in run("refresh", "mine.xlsx", "-o", "", status=2).stderr
    assert "cannot be used" in run("new", "injured", "x" * 300, status=2).stderr
    assert "would be lost" in run("freeze", "mine.xlsx", "-o", "mine.xlsx", status=2).stderr


def test_install_to_a_folder_builds_on_any_system():
    run("install", "--to", "Zoë's add-ins")
    run("install", "--calc", "--to", "Zoë's add-ins")
    assert sorted(path.name for path in Path("Zoë's add-ins").iterdir()) == ["xlcasact.oxt", "xlcasact.xlam"]
