"""A text file's rows: its encoding, its line ends and its delimiter."""

import codecs
import csv
import io
import re
from itertools import islice

from xlcasact.catalogue.errors import show
from xlcasact.datafiles.conventions import Options, is_value
from xlcasact.refusal import Refusal

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_UTF8_LETTER = re.compile(rb"\xc3[\x80-\xbf]")
_LINES_SAMPLED = 500


def decode(content: bytes, options: Options, source: str) -> str:
    marked = next((encoding for mark, encoding in _MARKS.items() if content.startswith(mark)), None)
    start = content[:4000]
    if not marked and start.count(0) > len(start) / 4:
        marked = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    for encoding in [chosen] if (chosen := options.encoding or marked) else ["utf-8", "cp1252"]:
        try:
            text = content.decode(encoding)
        except LookupError:
            raise Refusal(f"--encoding {encoding} is not known. Try utf-8, utf-16, cp1252 or cp1250.") from None
        except ValueError:
            continue
        if encoding == "cp1252" and not chosen and _UTF8_LETTER.search(content):
            raise Refusal(f"{source} mixes UTF-8 with another encoding. Save it as CSV UTF-8, or give --encoding.")
        if "\0" not in text:
            return text.replace("\ufeff", "").rstrip("\x1a")
    raise Refusal(f"{source} is not text that can be read. Save it as CSV UTF-8, or name its encoding with --encoding.")


def split(text: str, options: Options, source: str, cells: int, column: str) -> tuple[list[list[str]], str]:
    """The rows and the delimiter. `cells` is the input's size if it is one row or column, and otherwise 0."""
    text = re.sub(r"\r+\n?", lambda end: "\n" if end[0][-1] == "\n" else "\n" * len(end[0]), text)
    text = re.sub(r"(?m)^[ \u00a0]+$", "", text)
    if hint := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        return _rows(text[hint.end() :], hint[1], source), hint[1]
    sample = "\n".join(line[0] for line in islice(re.finditer(r"(?m)^[^\S\n]*+\S.*", text), _LINES_SAMPLED))
    for delimiter in "\t;|":
        rows = _rows(sample, delimiter, source, strict=False)
        # A title may hold any of these; a row of data holds one only as its delimiter.
        divided = [row for row in rows if len(row) > 1]
        if 2 * len(divided) > len(rows) or any(sum(map(is_value, row)) > 1 for row in divided):
            return _rows(text, delimiter, source), delimiter
    lines = sample.split("\n")
    is_one_row = cells > 1 and len(lines) == 1 and (sample.count(",") > 1 or cells == 2) and not options.decimal
    may_be_a_list = cells and not column.isdecimal() and not is_one_row
    delimiter = "\0" if may_be_a_list and _commas_are_in_numbers(lines, options, source, column) else ","
    return _rows(text, delimiter, source), delimiter


def _commas_are_in_numbers(lines: list[str], options: Options, source: str, column: str) -> bool:
    """A list saved by itself has no delimiter, so its decimal or thousands commas are not quoted."""
    start = next((number for number, line in enumerate(lines) if all(map(is_value, line.split(",")[-1:]))), len(lines))
    header, data = lines[max(start - 1, 0) : start], lines[start:]
    with_commas = [line for line in data if "," in line]
    if not with_commas or not all(map(is_value, with_commas)):
        return False
    if header and all(line.count(",") == header[0].count(",") for line in data):
        # A header of columns has a comma for each of the data's, but so may a title, where a space follows it.
        if re.search(r",\S", header[0]) or (column and "," not in column):
            return False
        could_be_two = True
    else:
        could_be_two = not header and all(re.fullmatch(r"-?\d+,(0|[1-9]\d*)", line.strip()) for line in data)
    if could_be_two and not options.decimal:
        raise Refusal(
            f"{source} has lines such as {show(data[0])}, which could be one number or two, and nothing else decides. "
            "For one number give --decimal comma or --decimal point; for two columns give FILE:COLUMN; "
            "for two values of a list, put each on its own line."
        )
    return True


def _rows(text: str, delimiter: str, source: str, strict: bool = True) -> list[list[str]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = list(reader)
    except csv.Error as fault:
        if not strict:
            return []
        raise Refusal(
            f"{source} cannot be read at line {reader.line_num}: {fault}. Look for an unclosed quotation mark."
        ) from None
    # A stray quotation mark would swallow the rows that follow it.
    if strict and text.count('"') % 2 and (long := [n for n, row in enumerate(rows, 1) if "\n" in "".join(row)]):
        raise Refusal(f"{source} has a quotation mark that is never closed, in row {long[0]}.")
    return rows
