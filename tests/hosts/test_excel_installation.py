"""Installing on Windows, against stand-ins for the registry and the user's folders."""

import sys
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import pytest
from click.testing import CliRunner

from xlcasact.cli import commands
from xlcasact.cli.doctoring import REPORT_FILE, run_in_excel
from xlcasact.hosts.calc import office
from xlcasact.hosts.calls import respelled, rewrite_formulas
from xlcasact.hosts.headless.calculation import calculate
from xlcasact.templates.library import find
from xlcasact.xlsx.book import Book

EXCEL = r"Software\Microsoft\Windows\CurrentVersion\App Paths\excel.exe"
SECURITY = r"Software\Policies\Microsoft\Office\16.0\Excel\Security"
VIEWS = {"64-bit": 0x100, "32-bit": 0x200}


@pytest.fixture(params=VIEWS)
def windows(request, monkeypatch, tmp_path):
    """A registry that can only be read, with Excel in one of its two views."""
    view = VIEWS[request.param]
    platform = {"Platform": "x64" if request.param == "64-bit" else "x86"}
    keys = {
        ("machine", EXCEL): {"": r"C:\Program Files\EXCEL.EXE"},
        ("machine", r"Software\Microsoft\Office\ClickToRun\Configuration"): platform,
    }

    @contextmanager
    def open_key(root, key, _, access):
        if (root, key) not in keys or not access & view:
            raise FileNotFoundError
        yield keys[root, key]

    def query(values, name):
        if name not in values:
            raise FileNotFoundError
        return values[name], 1

    constants = {
        "KEY_READ": 1,
        "KEY_WOW64_64KEY": 0x100,
        "KEY_WOW64_32KEY": 0x200,
        "HKEY_CURRENT_USER": "user",
        "HKEY_LOCAL_MACHINE": "machine",
    }
    registry = SimpleNamespace(OpenKey=open_key, QueryValueEx=query, **constants)
    monkeypatch.setattr("xlcasact.hosts.excel.windows._registry", lambda: registry)
    monkeypatch.setenv("APPDATA", str(tmp_path / "Zoë O'Neil" / "Roaming"))
    monkeypatch.setattr("xlcasact.cli.installing.cache_folder", lambda: tmp_path / "cache")
    monkeypatch.setattr("xlcasact.hosts.calc.installed.find_program", lambda *_: None)
    monkeypatch.setattr(office, "find_program", lambda *_: None)
    monkeypatch.chdir(tmp_path)
    folder = tmp_path / "Zoë O'Neil" / "Roaming" / "Microsoft" / "Excel" / "XLSTART"
    return SimpleNamespace(keys=keys, folder=folder, bits=request.param)


def run(*arguments):
    return CliRunner().invoke(commands, arguments, catch_exceptions=False)


def test_install_upgrade_doctor_and_uninstall_beside_xlwings_own_add_in(windows):
    assert 'not installed. Run "xlcasact install"' in run("doctor").output
    windows.folder.mkdir(parents=True)
    (windows.folder / "xlwings.xlam").write_bytes(b"theirs")
    (windows.folder / "xlcasact.xlam").write_bytes(b"an older one")
    older = run("doctor")
    assert (older.exit_code, "another Python or version" in older.output) == (1, True)

    assert run("install").exit_code == 0
    report = run("doctor").output
    assert windows.bits in report
    assert "starts this Python" in report
    assert sorted(path.name for path in windows.folder.parent.rglob("*.*")) == ["xlcasact.xlam", "xlwings.xlam"]

    assert "Removed" in run("uninstall").output
    assert {path.name: path.read_bytes() for path in windows.folder.iterdir()} == {"xlwings.xlam": b"theirs"}
    assert run("uninstall").output == "Nothing was installed.\n"


def test_what_stands_in_the_way_is_named(windows, monkeypatch):
    monkeypatch.setattr("xlcasact.cli.installing.build_addin", lambda _: b"add-in")
    windows.keys["user", SECURITY] = {"RequireAddinSig": 1}
    assert "add-ins must be signed" in run("install").output
    with mock.patch.object(Path, "replace", side_effect=PermissionError(13, "Access is denied")):
        locked = run("install")
    assert (locked.exit_code, "Close every Excel window" in locked.output) == (2, True)
    windows.keys.clear()
    absent = run("install")
    assert (absent.exit_code, "--to FOLDER" in absent.output) == (2, True)


@pytest.mark.parametrize("windows", ["64-bit"], indirect=True)
@pytest.mark.parametrize("faulty", [False, True])
def test_the_report_of_doctor_excel_against_a_stand_in_for_excel(windows, monkeypatch, faulty):
    def opened(file, update_links):
        book = Book.open(file)
        assert all(book.sheets[place.sheet].values.get(place[1:]) is None for place, _ in book.formulas())
        calculate(book).store_in(book)
        rewrite_formulas(book, lambda formula: respelled(formula, lambda _: "[1]!"))
        if faulty:
            book.sheets["Fits"].set_value(*book.area_of("injured_makeham_c")[1:3], 2.0)
        return SimpleNamespace(api=None, save=lambda path: path.write_bytes(book.content()), close=lambda: None)

    excel = mock.MagicMock()
    excel.App.return_value.__enter__.return_value.books.open = opened
    monkeypatch.setitem(sys.modules, "xlwings", excel)
    monkeypatch.setattr("xlcasact.cli.doctoring.templates", lambda: [find("injured-worker")])
    windows.folder.mkdir(parents=True)
    (windows.folder / "xlcasact.xlam").touch()
    run("doctor", "--excel")
    report = Path(REPORT_FILE).read_text(encoding="utf-8")
    assert f"{int(not faulty)} of 1 templates agree in Excel" in report
    assert ("injured_makeham_c" in report) == faulty


@pytest.mark.excel
def test_every_template_in_the_real_excel():
    failed, report = run_in_excel()
    assert not failed, "\n".join(report)
