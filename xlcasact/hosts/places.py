"""Where xlcasact keeps what it installs, and how another program starts this Python."""

import os
import sys
from pathlib import Path

import xlcasact

# The folder that holds the package. A host imports from here, whatever its own path says.
IMPORT_ROOT = Path(xlcasact.__file__).resolve().parent.parent


def cache_folder() -> Path:
    """For files that can be made again."""
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local") / "xlcasact" / "cache"
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Caches" / "xlcasact"
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "xlcasact"
