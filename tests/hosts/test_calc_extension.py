"""The extension in a real, running LibreOffice Calc."""

import json
import math
import secrets
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

from tests.books import workbook
from tests.workbooks.support import Results
from xlcasact.catalogue.registry import functions
from xlcasact.cli import commands
from xlcasact.hosts.calc import installed
from xlcasact.hosts.calc.extension import build_extension, stamp
from xlcasact.hosts.calc.office import find_program, private_profile, run_program
from xlcasact.hosts.calls import calls_ours
from xlcasact.templates.library import find
from xlcasact.xlsx.book import Book

pytestmark = pytest.mark.calc


def as_user(steps, extension=None):
    python = find_program("python") or "/usr/bin/python3"
    pipe = f"xlcasact{secrets.token_hex(6)}"
    with private_profile(extension or build_extension()) as options, ThreadPoolExecutor() as pool:
        pool.submit(
            run_program, "soffice", [*options, "--headless", "--norestore", f"--accept=pipe,name={pipe};urp;"], 300
        )
        script = Path(__file__).with_name("as_calc_user.py")
        done = subprocess.run(
            [python, "-E", script, pipe, json.dumps(steps)], capture_output=True, text=True, timeout=300
        )
    assert done.stdout, done.stderr
    return json.loads(done.stdout)


def test_typed_formulas_errors_and_the_function_wizard():
    typed = {
        "=makeham_q(0;0.5;0;1)": 1 - math.exp(-0.5),
        "=WILCOXON_V(A1:A4;B1:B4)": 4 / 14**0.5,
        "=WILCOXON_V(A:A;B:B)": 4 / 14**0.5,
        '=WILCOXON_P(A1:A4;;"greater")': 1 / 8,
        '=DIST_CDF(0;PANJER_AGG(2;"table(1: 1)"))': math.exp(-2),
        '=DIST("gamma";2;5)': "gamma(shape=2, scale=5)",
        '=IFERROR(DIST_LEV(1;"lognormal(7, -1)");"bad")': "bad",
        '=DIST_MEAN("nothing")': "#VALUE!",
        "=MAKEHAM_Q(0;0.5;0;1;A2)": 1 - math.exp(-0.5),
        "=MAKEHAM_Q(0;A2;0;1)": "#VALUE!",
        "=WILCOXON_V(NA())": "#N/A",
        "=ISERROR(WILCOXON_V(B1:B9))": 1,
        "=SUM(1;MAKEHAM_Q(-1;0;1;1))": "#NUM!",
        "=INDEX(CASACT_ERRORS();1;4)": "age is -1; it must be a number, 0 or more.",
    }
    data = {"A1": "5", "A3": "7", "A4": "9", "B1": "3", "B2": "4", "B3": "8", "B4": "5"}
    steps = [["open"], *(["type", *entry] for entry in data.items())]
    for row, text in enumerate(typed, 1):
        steps += [["type", "B9", "=1/0"]] * ("B9" in text) + [["type", f"D{row}", text], ["read", f"D{row}"]]
    *results, wizard = as_user([*steps, ["wizard"]])
    assert results == pytest.approx(list(typed.values()))
    for name, function in functions().items():
        assert wizard[name] == [function.summary, [[argument.name, argument.help] for argument in function.arguments]]


def test_a_template_follows_its_inputs_and_once_saved_is_one_refresh_from_excel(tmp_path):
    template, saved = find("injured-worker"), tmp_path / "saved.xlsx"
    steps = [["open", template.path.as_uri()], ["read", "average_annuity"], ["type", "interest_rate", "3%"]]
    before, after, check = as_user(
        [*steps, ["read", "average_annuity"], ["read", "overall_check"], ["save", saved.as_uri()]]
    )
    assert before == pytest.approx(11.3258, abs=2e-4)
    assert after == pytest.approx(Results(template.name, {"interest_rate": 0.03})["average_annuity"][0])
    assert check == "All checks pass"

    assert (
        CliRunner()
        .invoke(commands, ["refresh", str(saved), "--set", "interest_rate=6%", "--engine", "builtin"])
        .exit_code
        == 0
    )
    assert CliRunner().invoke(commands, ["check", str(saved), "--engine", "builtin"]).exit_code == 0
    ours = [
        {place: f for place, f in Book.open(path).formulas() if calls_ours(f.text)} for path in (saved, template.path)
    ]
    assert ours[0] == ours[1]
    assert "MAKEHAM_FIT(" in openpyxl.load_workbook(saved)["Fits"]["D7"].value.text


def test_calls_as_excel_saves_them_are_bound_on_opening(tmp_path):
    book = tmp_path / "book.xlsx"
    cells = {"A1": 2, "B1": '=_xludf.DIST_MEAN(DIST("poisson",A1))&" DIST_MEAN("'}
    cells |= {"B2": '=DIST_EXCESS(0,DIST("exponential",A1),limit)', "B3:B4": "=DIST_LEV(A1,{9,1},Sheet1!A2)"}
    book.write_bytes(workbook(cells, {"limit": "=Sheet1!$A$2"}))
    steps = [["open", book.as_uri()], ["type", "A1", "3"], ["read", "B1"], ["read", "B2"], ["read", "B3"]]
    assert as_user(steps) == ["3 DIST_MEAN(", 3, 3]


@pytest.mark.parametrize(
    ("command", "reason"),
    [
        (["/nowhere/python"], "could not be started"),
        ([sys.executable, "-c", "input(); raise SystemExit(1)"], "stopped or did not answer"),
        ([sys.executable, "-c", "import time; time.sleep(100)"], "stopped or did not answer"),
    ],
    ids=["missing", "crashed", "hung"],
)
def test_a_worker_that_fails_gives_an_error_and_not_a_hang(command, reason):
    steps = [
        ["open"],
        ["type", "A1", "=CASACT_VERSION()"],
        ["read", "A1"],
        ["type", "A2", "=INDEX(CASACT_ERRORS();1;4)"],
        ["read", "A2"],
    ]
    shown, why = as_user(steps, build_extension(command, timeout=2))
    assert shown == "#VALUE!"
    assert reason in why


def test_install_again_and_uninstall():
    with private_profile(None) as options:
        assert installed.installed_version(options) is None
        installed.install(options)
        installed.install(options)
        assert installed.installed_version(options) == stamp()
        assert installed.uninstall(options)
        assert not installed.uninstall(options)
