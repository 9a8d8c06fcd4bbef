"""Finding and running LibreOffice. Our own runs use a private profile, so they never touch the user's."""

import hashlib
import os
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from xlcasact.hosts.places import cache_folder
from xlcasact.refusal import Refusal

_SECONDS_TO_START, _SECONDS_A_FILE = 180, 120
_PROFILES_KEPT = 12
_ALWAYS_RECALCULATE = """<?xml version="1.0" encoding="UTF-8"?>
<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="OOXMLRecalcMode"><value>0</value></prop></item>
</oor:items>
"""


def find_program(name: str = "soffice") -> Path | None:
    """One of LibreOffice's programs, on the PATH or where its installer puts it."""
    folders = [
        Path(os.environ.get(root, "C:/Program Files"), "LibreOffice", "program")
        for root in ("PROGRAMW6432", "PROGRAMFILES(X86)")
    ]
    folders = folders if sys.platform == "win32" else [Path("/Applications/LibreOffice.app/Contents/MacOS")]
    if office := shutil.which("soffice") or shutil.which("libreoffice"):
        folders.insert(0, Path(office).resolve().parent)
    found = shutil.which(name, path=os.pathsep.join(map(str, folders)))
    return Path(found) if found else None


def run_program(
    name: str, arguments: Sequence[str], seconds: float = _SECONDS_TO_START
) -> subprocess.CompletedProcess[str]:
    program = find_program(name)
    if program is None:
        raise Refusal(
            "LibreOffice was not found. Install it, with Calc and its Python scripting, or put soffice on the PATH."
        )
    # LibreOffice finds its own Python's library through these, and would be led astray by ours.
    environment = {key: value for key, value in os.environ.items() if not key.startswith("PYTHON")}
    if sys.platform == "linux":
        environment["PATH"] = os.pathsep.join(["/usr/bin", environment.get("PATH", "")])
    with subprocess.Popen(
        [str(program), *arguments],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
        env=environment,
        start_new_session=True,
    ) as process:
        try:
            output, _ = process.communicate(timeout=seconds)
        except BaseException as interruption:
            _end(process)
            if isinstance(interruption, subprocess.TimeoutExpired):
                raise Refusal(f"LibreOffice did not finish in {seconds:.0f} seconds, and was stopped.") from None
            raise
    return subprocess.CompletedProcess(process.args, process.returncode, output)


def _end(process: subprocess.Popen[str]) -> None:
    """soffice is a launcher, so its children must go too."""
    if sys.platform == "win32":
        subprocess.run(["taskkill", "/T", "/F", "/PID", str(process.pid)], capture_output=True, check=False)
    else:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)


def unopkg(action: str, *arguments: str) -> subprocess.CompletedProcess[str]:
    """LibreOffice's extension manager. It lets root install only for all users."""
    shared = ["--shared"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    return run_program("unopkg", [action, *shared, *arguments])


def profile_options(folder: Path) -> list[str]:
    """The options that keep a run's settings and extensions in this folder."""
    shared = (folder / "shared").as_uri()
    return [
        f"-env:UserInstallation={folder.as_uri()}",
        f"-env:UNO_SHARED_PACKAGES={shared}",
        f"-env:UNO_SHARED_PACKAGES_CACHE={shared}/cache",
    ]


@contextmanager
def private_profile(extension: bytes | None, recalculating: bool = False) -> Iterator[list[str]]:
    """Options for a profile of its own, with this extension or none. Making one is slow, so a copy is kept."""
    with tempfile.TemporaryDirectory(prefix="xlcasact-", ignore_cleanup_errors=True) as scratch:
        profile = Path(scratch, "profile")
        program = find_program()
        stamp = f"{program} {program.stat().st_mtime if program else 0}".encode()
        kept = cache_folder() / f"calc-{hashlib.sha256(stamp + (extension or b'')).hexdigest()[:16]}"
        try:
            shutil.copytree(kept, profile)
        except OSError:
            shutil.rmtree(profile, ignore_errors=True)
            _make_profile(profile, extension)
            _keep(profile, kept)
        if recalculating:
            (profile / "user" / "registrymodifications.xcu").write_text(_ALWAYS_RECALCULATE, encoding="utf-8")
        yield profile_options(profile)


def _make_profile(profile: Path, extension: bytes | None) -> None:
    (profile / "shared" / "cache").mkdir(parents=True)
    if extension is not None:
        file = profile.with_name("xlcasact.oxt")
        file.write_bytes(extension)
        added = unopkg("add", str(file), *profile_options(profile))
        if added.returncode:
            raise Refusal(
                f"LibreOffice refused the extension. Is its Python scripting installed? It said: {added.stdout.strip()}"
            )
    run_program("soffice", [*profile_options(profile), "--headless", "--terminate_after_init"])


def _keep(profile: Path, kept: Path) -> None:
    draft = kept.with_name(f"draft-{os.getpid()}")
    with suppress(OSError):
        shutil.copytree(profile, draft)
        draft.rename(kept)
        for old in sorted(kept.parent.glob("calc-*"), key=lambda folder: folder.stat().st_mtime)[:-_PROFILES_KEPT]:
            shutil.rmtree(old)
    shutil.rmtree(draft, ignore_errors=True)


def convert(files: Sequence[Path], suffix: str, folder: Path, extension: bytes | None = None) -> list[Path]:
    """Open each file and save it in the folder. With the extension, everything is recalculated first."""
    with private_profile(extension, recalculating=extension is not None) as options:
        arguments = [
            *options,
            "--headless",
            "--norestore",
            "--convert-to",
            suffix,
            "--outdir",
            str(folder),
            *map(str, files),
        ]
        result = run_program("soffice", arguments, _SECONDS_TO_START + _SECONDS_A_FILE * len(files))
    made = [folder / f"{file.stem}.{suffix}" for file in files]
    if not all(path.exists() for path in made):
        raise Refusal(
            f"LibreOffice could not open or save the workbook. Is Calc installed? It said: {result.stdout.strip()}"
        )
    return made
