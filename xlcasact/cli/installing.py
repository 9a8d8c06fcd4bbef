"""`install` and `uninstall`."""

import shutil
from pathlib import Path

import click

from xlcasact.hosts.calc import extension, installed
from xlcasact.hosts.excel import windows
from xlcasact.hosts.excel.addin import build_addin
from xlcasact.hosts.excel.sources import Installation
from xlcasact.hosts.places import cache_folder
from xlcasact.refusal import Refusal
from xlcasact.xlsx.package import save


def install(calc: bool, folder: Path | None) -> None:
    if folder:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as fault:
            raise Refusal(f"The folder {folder} cannot be made: {fault.strerror}.") from None
        path = folder / (extension.FILE_NAME if calc else windows.ADDIN_FILE)
        save(path, extension.build_extension() if calc else build_addin(Installation.current()))
        click.echo(f"Built {path}. It is not installed, and it starts only this Python.")
    elif calc:
        installed.install()
        click.echo("Installed the extension. Start LibreOffice Calc again, and type =CASACT_VERSION() in a cell.")
    else:
        excel = windows.find_excel()
        if excel is None:
            raise Refusal(windows.NO_EXCEL)
        path = windows.install(build_addin(Installation.current()))
        click.echo(f"Installed {path}. Start Excel again: it has a tab called xlcasact.")
        if excel.obstacle:
            click.echo(f"In Excel's Trust Center {excel.obstacle}, so it will not run until that is changed.")


def uninstall(only_calc: bool) -> None:
    removed = []
    if not only_calc and (path := windows.uninstall()):
        removed.append(f"Removed {path}.")
    if installed.uninstall():
        removed.append("Removed the extension from LibreOffice.")
    shutil.rmtree(cache_folder(), ignore_errors=True)
    click.echo("\n".join(removed) or "Nothing was installed.")
