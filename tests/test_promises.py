"""What was released keeps working: its names, and what users stored with it."""

import json

import pytest

from tests.books import Refreshed
from tests.released import RECORD, broken, current
from tests.support import ROOT
from xlcasact.templates.agreement import differences
from xlcasact.xlsx.book import Book


def test_no_released_name_has_gone_or_moved_and_every_name_is_on_record():
    released, now = json.loads(RECORD.read_text()), current()
    assert broken(released, now) == []
    assert released == now, "record the new names: python -m tests.released"


def test_what_counts_as_a_break():
    released = {"arguments F": ["a", "[b]"], "names book": ["x"]}
    assert broken(released, {"arguments F": ["a", "[b]", "[c]"], "names book": ["w", "x"]}) == []
    assert broken(released, {"arguments F": ["a", "[c]", "[b]"], "names book": ["w"]}) == list(released)
    assert broken(released, {"arguments F": ["a", "[b]", "c"]}) == list(released)


@pytest.mark.parametrize("path", sorted((ROOT / "tests" / "stored").glob("*.xlsx")), ids=lambda path: path.name)
def test_a_workbook_of_an_earlier_format_opens_whole(path):
    """These files are never rebuilt. Their values were stored by the release that they are named for."""
    book = Refreshed(path.read_bytes())
    assert not book.stale
    assert not book.outcome.errors(book.book)
    assert differences(Book.open(path), book.book) == []
