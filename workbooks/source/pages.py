"""A template's printed pages as pictures, to be looked at. It needs LibreOffice, poppler and ImageMagick."""

import re
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

from xlcasact.actions.freezing import freeze
from xlcasact.hosts.calc.office import convert
from xlcasact.xlsx.book import Book

_PAGES_A_PICTURE = 2


def pictures(workbook: Path, folder: Path, sheets: dict[str, int]) -> list[Path]:
    """So many first pages of each of these sheets, side by side in a few PNG files."""
    folder.mkdir(parents=True, exist_ok=True)
    for old in folder.glob(f"{workbook.stem}-*.png"):
        old.unlink()
    with tempfile.TemporaryDirectory() as scratch:
        # Calc calculates array formulas again on loading, whatever is stored, so it gets the copy that needs no add-in.
        book, copy = Book.open(workbook), Path(scratch, workbook.name)
        freeze(book)
        copy.write_bytes(book.content())
        (pdf,) = convert([copy], "pdf", Path(scratch))
        text = subprocess.run(["pdftotext", "-layout", pdf, "-"], capture_output=True, text=True, check=True).stdout
        seen: Counter[str] = Counter()
        pages = []
        for number, page in enumerate(text.split("\f")[:-1], 1):
            sheet = next((name for name in sheets if re.search(rf"\s{re.escape(name)}\s+Page \d", page)), "")
            seen[sheet] += 1
            if sheet and seen[sheet] <= sheets[sheet]:
                pages.append(Path(scratch, f"{number}.png"))
                one_page = ["-f", str(number), "-l", str(number), "-singlefile"]
                subprocess.run(["pdftoppm", "-png", "-r", "90", *one_page, pdf, pages[-1].with_suffix("")], check=True)
        made: list[Path] = []
        for start in range(0, len(pages), _PAGES_A_PICTURE):
            made.append(folder / f"{workbook.stem}-{len(made) + 1}.png")
            frame = [
                "-trim",
                "+repage",
                "-bordercolor",
                "white",
                "-border",
                "12",
                "-bordercolor",
                "gray",
                "-border",
                "1",
            ]
            subprocess.run(
                ["convert", *pages[start : start + _PAGES_A_PICTURE], *frame, "+append", made[-1]], check=True
            )
    return made
