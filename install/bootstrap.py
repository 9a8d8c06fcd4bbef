"""Sets xlcasact up on a machine that has only Python. It uses the standard library alone, and may be run again.

python install/bootstrap.py          install, copy the templates to a folder, and check them
python install/bootstrap.py test     install what the tests need, and run them; further arguments go to pytest
"""

from __future__ import annotations

import argparse
import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = PROGRAMS / ("python.exe" if os.name == "nt" else "python")
LEAST_PYTHON = (3, 11)
FIRST_TO_OPEN = "loss-model.xlsx"


def run(*arguments: str | Path, quiet: bool = False) -> int:
    """Run the environment's Python."""
    try:
        return subprocess.run(
            [str(PYTHON), *map(str, arguments)], cwd=ROOT, capture_output=quiet, check=False
        ).returncode
    except OSError:
        return 1


def set_up(extras: str = "") -> None:
    """Make the environment and install the project in it, unless that is done for this folder and these needs."""
    if run("-m", "pip", "--version", quiet=True):
        print(f"Making a Python environment in {ENVIRONMENT}", flush=True)
        if subprocess.run([sys.executable, "-m", "venv", "--clear", str(ENVIRONMENT)], check=False).returncode:
            sys.exit("The environment could not be made. On Debian or Ubuntu, install the package python3-venv.")
    stamp = ENVIRONMENT / f"installed{extras}"
    needs = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    if stamp.exists() and stamp.read_text() == needs and not run("-c", "import numpy, scipy, xlwings", quiet=True):
        return
    print("Installing xlcasact and the packages that it needs. The first time, this takes a minute or two.", flush=True)
    if run("-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", f".{extras}"):
        sys.exit("The packages could not be installed. Check the connection or the proxy, close Excel, and try again.")
    stamp.write_text(needs)


def copy_templates(folder: Path) -> None:
    """A file that is already there may hold the user's work, so it is left alone."""
    shipped = sorted((ROOT / "workbooks").glob("*.xlsx"))
    new = [template for template in shipped if not (folder / template.name).exists()]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for template in new:
            shutil.copyfile(template, folder / template.name)
    except OSError as fault:
        sys.exit(f"The templates could not be put in {folder}: {fault.strerror}. Choose a folder with --templates.")
    print(f"Copied {len(new)} templates to {folder}, and left {len(shipped) - len(new)} that were there.", flush=True)


def install(templates: Path) -> int:
    set_up()
    has_excel = not run("-c", "from xlcasact.hosts.excel.windows import find_excel; assert find_excel()", quiet=True)
    status = run("-m", "xlcasact", "install") if has_excel else 0
    copy_templates(templates)
    print("Recalculating each template and checking it against its paper.", flush=True)
    status = run("-m", "xlcasact", "check") or status
    if status:
        print(f'\nSomething failed: see above. "{PROGRAMS / "xlcasact"} doctor" may say more.')
        return status
    print(f"\nAll is in place. Open {templates / FIRST_TO_OPEN}, or function-examples.xlsx beside it.")
    if not has_excel:
        print('No Excel for Windows was found. For LibreOffice Calc, run "xlcasact install --calc".')
    print(f"The command is {PROGRAMS / 'xlcasact'}. Keep the folder {ROOT}, since the add-in runs from it.")
    return 0


def test(arguments: list[str]) -> int:
    """LibreOffice's part is slow, so it comes second."""
    set_up("[test]")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    pytest = ["-m", "pytest", "-q", "--numprocesses", "auto", "--dist", "worksteal"]
    if arguments:
        return run(*pytest, *arguments)
    return run(*pytest, "-m", "not calc") or run(*pytest, "-m", "calc")


def main() -> int:
    if sys.version_info < LEAST_PYTHON:
        sys.exit(f"xlcasact needs Python 3.11 or later, and this is {sys.version.split()[0]}. Get it from python.org.")
    if sys.argv[1:2] == ["test"]:
        return test(sys.argv[2:])
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--templates", type=Path, default=ROOT / "templates", help="where to put the templates")
    return install(parser.parse_args().templates.resolve())


if __name__ == "__main__":
    sys.exit(main())
