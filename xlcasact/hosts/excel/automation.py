"""Driving the user's own Excel through xlwings."""

from collections.abc import Sequence
from pathlib import Path

from xlcasact.hosts.excel import windows
from xlcasact.refusal import Refusal

_FORCE_DISABLE_MACROS = 3


def is_installed() -> bool:
    return windows.find_excel() is not None and windows.addin_path().exists()


def require_installed() -> None:
    if not is_installed():
        raise Refusal(
            'This needs Excel for Windows, with the add-in from "xlcasact install". Try --engine builtin or calc.'
        )


def save_recalculated(files: Sequence[Path], folder: Path) -> list[Path]:
    """Open each file in a hidden Excel of its own, calculate it in full and save it in the folder."""
    require_installed()
    import xlwings

    try:
        with xlwings.App(visible=False) as excel:
            excel.display_alerts = False
            # An Excel that a program starts does not load its start-up folder.
            excel.api.Workbooks.Open(str(windows.addin_path()))
            excel.api.AutomationSecurity = _FORCE_DISABLE_MACROS
            for file in files:
                book = excel.books.open(file, update_links=False)
                excel.api.Run(f"'{windows.ADDIN_FILE}'!BindFormulas", book.api)
                excel.api.CalculateFull()
                book.save(folder / file.name)
                book.close()
    except Exception as fault:  # COM has no narrower class that xlwings keeps to.
        raise Refusal(f'Excel could not recalculate the workbook ({fault}). "xlcasact doctor" may say why.') from None
    return [folder / file.name for file in files]
