"""The zip file of a workbook: its parts, its limits, and saving it safely."""

import io
import os
import posixpath
import re
import secrets
import shutil
import zipfile
import zlib
from pathlib import Path
from urllib.parse import unquote
from xml.etree import ElementTree
from xml.parsers import expat

from xlcasact.refusal import Refusal

MOST_UNPACKED_BYTES = 200_000_000
MOST_PARTS = 20_000

_SAVE_AS = "In Excel, use Save As and choose Excel Workbook (.xlsx)."
_OLE_SIGNATURE = b"\xd0\xcf\x11\xe0"


class Package:
    """The parts of a workbook by name, in their order in the file."""

    def __init__(self, content: bytes, label: str) -> None:
        self.label = label
        _refuse_other_formats(content, label)
        try:
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                entries = archive.infolist()
                unpacked = sum(entry.file_size for entry in entries)
                if unpacked > MOST_UNPACKED_BYTES or len(entries) > MOST_PARTS:
                    raise Refusal(
                        f"{label} is too large: it unpacks to {unpacked / 1e6:,.0f} MB in {len(entries):,} parts, and "
                        f"the limits are {MOST_UNPACKED_BYTES / 1e6:.0f} MB and {MOST_PARTS:,}. Split it, or use Excel."
                    )
                self.parts = {entry.filename: _unpacked(archive, entry) for entry in entries}
        except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, ValueError) as fault:
            raise self.damaged(f"it is cut short or its zip is broken ({fault})") from None
        if "xl/workbook.bin" in self.parts:
            raise Refusal(f"{label} is a binary workbook (.xlsb), which xlcasact cannot read. {_SAVE_AS}")
        if "_rels/.rels" not in self.parts:
            raise Refusal(
                f"{label} is not an Excel workbook, though it is a zip file, as an .ods is. Save it as .xlsx."
            )

    @classmethod
    def open(cls, path: Path) -> "Package":
        try:
            if path.is_dir():
                raise Refusal(f"{path} is a folder. Name the workbooks in it, as in {path / '*.xlsx'}.")
            if path.stat().st_size > MOST_UNPACKED_BYTES:
                raise Refusal(f"{path} is too large: the limit is {MOST_UNPACKED_BYTES / 1e6:.0f} MB.")
            return cls(path.read_bytes(), str(path))
        except FileNotFoundError:
            raise Refusal(f"{path} does not exist. Check the name and the folder.") from None
        except OSError as fault:
            raise Refusal(f"{path} cannot be read: {fault.strerror}. If it is open in Excel, close it.") from None

    def damaged(self, how: str) -> Refusal:
        return Refusal(f"{self.label} is damaged: {how}. Use another copy, or Excel's Open and Repair.")

    def text(self, name: str) -> str:
        """An XML part, checked to be well formed and free of entities."""
        if name not in self.parts:
            raise self.damaged(f"its part {name} is missing")

        def refuse_entities(*_: object) -> None:
            raise Refusal(
                f"{self.label} declares XML entities in {name}, which no spreadsheet writes. It was not read."
            )

        content, parser = self.parts[name], expat.ParserCreate()
        parser.StartDoctypeDeclHandler = refuse_entities
        declared = re.match(rb"""<\?xml[^>]*encoding=["']([\w-]+)""", content)
        encoding = (
            "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else declared[1].decode() if declared else "utf-8"
        )
        try:
            parser.Parse(content, True)
            text = content.decode(encoding).removeprefix("\ufeff")
        except (expat.ExpatError, ValueError, LookupError) as fault:
            raise self.damaged(f"its part {name} is not valid XML ({fault})") from None
        return (
            text
            if encoding.lower() == "utf-8"
            else re.sub(r"""encoding=["'][\w-]+["']""", 'encoding="UTF-8"', text, count=1)
        )

    def tree(self, name: str) -> ElementTree.Element:
        try:
            return ElementTree.fromstring(self.text(name))
        except ElementTree.ParseError as fault:
            raise self.damaged(f"its part {name} is not valid XML ({fault})") from None

    def relations(self, name: str) -> dict[str, tuple[str, str]]:
        """What a part points to: for each id, the kind of relation and the other part's name."""
        folder = posixpath.dirname(name)
        if relations_part(name) not in self.parts:
            return {}
        found = {}
        for relation in self.tree(relations_part(name)):
            target = posixpath.normpath(posixpath.join("/", folder, relation.get("Target", ""))).lstrip("/")
            target = target if target in self.parts else unquote(target)
            found[relation.get("Id", "")] = (relation.get("Type", "").rpartition("/")[2], target)
        return found

    def packed(self, replaced: dict[str, bytes | None]) -> bytes:
        """The file, with these parts replaced, or left out where None."""
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:
            for name, content in (self.parts | replaced).items():
                if content is not None:
                    archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
        return buffer.getvalue()


def relations_part(name: str) -> str:
    folder, file = posixpath.split(name)
    return posixpath.join(folder, "_rels", f"{file}.rels")


def _unpacked(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise NotImplementedError("a compression that workbooks do not use")
    # Asking for the declared size, and no more, keeps a part that lies about it from filling the memory.
    with archive.open(entry) as part:
        return part.read(entry.file_size + 1)


def _refuse_other_formats(content: bytes, label: str) -> None:
    if content.startswith(_OLE_SIGNATURE):
        if "EncryptedPackage".encode("utf-16-le") in content or not label.lower().endswith((".xls", ".xlt", ".xla")):
            raise Refusal(
                f"{label} is protected by a password, or is an old .xls file under another name. "
                "In Excel, remove the password (File, Info, Protect Workbook) and save it as .xlsx."
            )
        raise Refusal(f"{label} is in the old .xls format, which xlcasact cannot read. {_SAVE_AS}")
    if not content.startswith(b"PK"):
        what = "is empty" if not content else "is not an Excel workbook"
        raise Refusal(f"{label} {what}. Give an .xlsx or .xlsm file; data in a CSV file goes in with --set NAME=@FILE.")


def require_writable(path: Path) -> None:
    """Refuse a file that is read-only, or that a spreadsheet has open and would save over."""
    if path.is_dir():
        raise Refusal(f"{path} is a folder. Give a file's name.")
    if not path.parent.is_dir():
        raise Refusal(f"The folder {path.parent} does not exist. Make it first, or choose another.")
    if not path.exists():
        return
    locks = {f"~${path.name}": "Excel", f".~lock.{path.name}#": "LibreOffice"}
    for lock, program in locks.items():
        if path.with_name(lock).exists():
            raise Refusal(
                f"{path} is open in {program}. Close it there, or write a copy with -o. "
                f"If it is not open, delete the hidden file {lock} beside it."
            )
    if not os.access(path, os.W_OK) or not path.stat().st_mode & 0o222:
        raise Refusal(f"{path} is read-only. Make it writable, or write a copy with -o.")


def save(path: Path, content: bytes) -> None:
    """Write a file so that, whatever happens, the path holds the old content or the new."""
    require_writable(path)
    target = path.resolve()
    draft = target.with_name(f".xlcasact-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as fault:
        advice = "Close it in Excel, or choose another folder" if isinstance(fault, PermissionError) else "Make room"
        raise Refusal(
            f"{path} was not written: {fault.strerror}. Nothing was changed. {advice}, and try again."
        ) from None
    finally:
        draft.unlink(missing_ok=True)
