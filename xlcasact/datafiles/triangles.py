"""Knowing a triangle's labels from its amounts, where both are numbers."""

import re
from itertools import pairwise
from typing import Any

from xlcasact.catalogue.cells import Grid, is_blank
from xlcasact.datafiles.conventions import is_value

_AGE = re.compile(r"([^\W\d]*)[ .]*(\d{1,3}) *([^\W\d]*)\.?")
_ULTIMATE = re.compile(r"ult|total|tail", re.IGNORECASE)


def _text(cell: Any) -> str:
    return str(cell).strip().removesuffix(".0")


def ends_with_ultimate(header: list[Any]) -> bool:
    return bool(_ULTIMATE.match(_text(header[-1])))


def _ages_in(row: list[Any]) -> list[int]:
    """Rising ages, such as 12, 24 or Dev1, Dev2, after a word or nothing in the corner."""
    found = [_AGE.fullmatch(_text(cell)) for cell in row[1 : len(row) - ends_with_ultimate(row)]]
    if is_value(row[0]) or not all(found) or len({(age[1], age[3].rstrip("s")) for age in found if age}) != 1:
        return []
    ages = [int(age[2]) for age in found if age]
    return ages if len(ages) > 1 and all(a < b for a, b in pairwise(ages)) else []


def _has_usual_ages(row: list[Any]) -> bool:
    ages = _ages_in(row)
    steps = {b - a for a, b in pairwise(ages)}
    return len(ages) > 2 and is_value(row[1]) and len(steps) == 1 and steps <= {1, 3, 6, 12} and ages[0] <= 18


def _narrows(rows: Grid, labels: int = 1) -> bool:
    lengths = [sum(not is_blank(cell) for cell in row) for row in rows[-2:]]
    return len(rows) > 1 and lengths[0] > lengths[1] > labels


def is_header_of_ages(header: list[Any], rows: Grid) -> bool:
    """Whether a row heads the rows below it with ages, so that their first column is of labels."""
    if not rows:
        return False
    if _has_usual_ages(header):
        is_likely = _narrows(rows) or (is_blank(header[0]) and not is_blank(rows[0][0]))
        return is_value(rows[0][0]) or (is_likely and not _has_usual_ages(rows[0]))
    ages = _ages_in(header)
    if not ages or not _narrows(rows):
        return False
    in_months = all(age % 3 == 0 for age in ages) and ages[0] <= 60
    return not is_value(header[1]) or (in_months and is_value(rows[0][0]) and not is_blank(header[0]))


def is_only_ages(header: list[Any], rows: Grid) -> bool:
    """Whether a row is 12, 24, 36 and so on, over a triangle that has no column of labels."""
    return (
        len(header) > 2
        and list(map(_text, header)) == [str(12 * n + 12) for n in range(len(header))]
        and _narrows(rows, 0)
    )


def starts_with_years(rows: Grid) -> bool:
    """Whether rows that grow shorter begin with one year after another."""
    years = [_text(row[0]) for row in rows]
    if len(rows) < 3 or not all(re.fullmatch(r"(19|20)\d\d", year) for year in years):
        return False
    return {int(b) - int(a) for a, b in pairwise(years)} == {1} and _narrows(rows) and _narrows(rows[:-1])
