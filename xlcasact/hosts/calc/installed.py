"""The extension in the user's own LibreOffice."""

import re
import tempfile
from collections.abc import Sequence
from pathlib import Path

from xlcasact.hosts.calc.extension import FILE_NAME, IDENTIFIER, build_extension
from xlcasact.hosts.calc.office import find_program, unopkg
from xlcasact.refusal import Refusal

_ADVICE = "Close LibreOffice, see that its Python scripting is installed, and try again."


def install(options: Sequence[str] = ()) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, FILE_NAME)
        file.write_bytes(build_extension())
        added = unopkg("add", "--force", str(file), *options)
    if added.returncode:
        raise Refusal(f"LibreOffice did not take the extension. {_ADVICE} It said: {added.stdout.strip()}")


def installed_version(options: Sequence[str] = ()) -> str | None:
    if find_program("unopkg") is None:
        return None
    listing = unopkg("list", *options).stdout
    found = re.search(rf"Identifier: {re.escape(IDENTIFIER)}\s+Version: (\S+)", listing)
    return found[1] if found else None


def uninstall(options: Sequence[str] = ()) -> bool:
    """Whether there was an extension to remove."""
    if installed_version(options) is None:
        return False
    removed = unopkg("remove", IDENTIFIER, *options)
    if removed.returncode:
        raise Refusal(f"LibreOffice did not remove the extension. {_ADVICE} It said: {removed.stdout.strip()}")
    return True
