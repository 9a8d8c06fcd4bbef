"""Installing the add-in for one Windows user: one file in Excel's start-up folder, and nothing in the registry."""

import os
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from xlcasact.refusal import Refusal

ADDIN_FILE = "xlcasact.xlam"
NO_EXCEL = (
    'Excel for Windows was not found. Use "xlcasact install --calc" for LibreOffice, or "--to FOLDER" only to build '
    "the add-in. For Excel on a Mac or on the web, the manual has the steps for xlwings Lite."
)
_OFFICE = r"Microsoft\Office\16.0\Excel\Security"
_MACROS_OFF = {3: "only signed macros may run", 4: "all macros are disabled"}


@dataclass(frozen=True)
class Excel:
    program: str
    platform: str
    # Why this user's settings would keep the add-in from running, if they would.
    obstacle: str


def _registry() -> Any:
    if sys.platform != "win32" and "winreg" not in sys.modules:
        return None
    return __import__("winreg")


def _setting(root: str, key: str, name: str = "") -> Any:
    """A value from either view of the registry, since Python and Excel may differ in their bits."""
    registry = _registry()
    for view in (registry.KEY_WOW64_64KEY, registry.KEY_WOW64_32KEY) if registry else ():
        try:
            with registry.OpenKey(getattr(registry, root), key, 0, registry.KEY_READ | view) as opened:
                return registry.QueryValueEx(opened, name)[0]
        except OSError:
            continue
    return None


def find_excel() -> Excel | None:
    paths = r"Software\Microsoft\Windows\CurrentVersion\App Paths\excel.exe"
    program = _setting("HKEY_CURRENT_USER", paths) or _setting("HKEY_LOCAL_MACHINE", paths)
    if not program:
        return None
    platform = _setting("HKEY_LOCAL_MACHINE", r"Software\Microsoft\Office\ClickToRun\Configuration", "Platform")
    return Excel(program, {"x86": "32-bit", "x64": "64-bit"}.get(platform, "32-bit or 64-bit"), _obstacle())


def _obstacle() -> str:
    def security(key: str, name: str) -> Any:
        policy = _setting("HKEY_CURRENT_USER", rf"Software\Policies\{_OFFICE}{key}", name)
        return _setting("HKEY_CURRENT_USER", rf"Software\{_OFFICE}{key}", name) if policy is None else policy

    if security("", "DisableAllAddins"):
        return "all add-ins are disabled"
    if security("", "RequireAddinSig"):
        return "add-ins must be signed"
    # The start-up folder is a trusted location, where macros run whatever the macro setting is.
    if security(r"\Trusted Locations", "AllLocationsDisabled") and security("", "VBAWarnings") in _MACROS_OFF:
        return f"trusted locations are off and {_MACROS_OFF[security('', 'VBAWarnings')]}"
    return ""


def addin_path() -> Path:
    roaming = os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming"
    return Path(roaming, "Microsoft", "Excel", "XLSTART", ADDIN_FILE)


def install(content: bytes) -> Path:
    """Put the add-in in place, over an older one."""
    path = addin_path()
    # Excel opens every file in its start-up folder, so the draft is written outside it.
    draft = path.parent.with_name(f"{ADDIN_FILE}.new")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(content)
        draft.replace(path)
    except OSError as fault:
        draft.unlink(missing_ok=True)
        raise Refusal(f"{path} was not written: {fault.strerror}. Close every Excel window, and try again.") from None
    return path


def uninstall() -> Path | None:
    path = addin_path()
    try:
        path.unlink()
    except FileNotFoundError:
        return None
    except OSError as fault:
        raise Refusal(f"{path} was not removed: {fault.strerror}. Close every Excel window, and try again.") from None
    return path
