"""The step between cells and a body, on small functions that show what arrives."""

import math
from typing import Literal

import numpy as np
import pytest

from xlcasact.catalogue import (
    Block,
    ByRow,
    Count,
    Each,
    EachDate,
    EachFraction,
    EachNumber,
    Flag,
    GappedList,
    KeyList,
    Number,
    NumberList,
    Row,
    Series,
    Table,
    reasons,
    worksheet_function,
)
from xlcasact.catalogue.calling import call_from_cell
from xlcasact.catalogue.cells import WholeColumns
from xlcasact.catalogue.declaration import DECLARED
from xlcasact.catalogue.errors import ErrorValue

VALUE, NUM, NA = [[ErrorValue.VALUE]], [[ErrorValue.NUM]], [[ErrorValue.NA]]


def declared(body, columns="", **options):
    body.__doc__ = "Help.\n\nArgs:\n" + "".join(
        f"    {name}: Help.\n" for name in body.__code__.co_varnames[: body.__code__.co_argcount]
    )
    body.__doc__ += "\nColumns:\n" + "".join(f"    {name}: Help.\n" for name in columns.split()) if columns else ""
    body.__doc__ = body.__doc__.replace("\n", "\n    ")
    worksheet_function(example="", **options)(body)
    function = DECLARED.pop(body.__name__.upper())
    return lambda *values, **host: call_from_cell(function, values, "A1", **host)


@declared
def scaled(x: EachNumber, factor: EachNumber, share: EachFraction = 1) -> Each:
    return x * factor * share


@declared
def day(date: EachDate) -> Each:
    return date


@declared
def inverse(x: Number, times: Count = 1, how: Literal["plain", "two-sided"] = "plain", negate: Flag = False) -> float:
    return times / x * (2 if how == "two-sided" else 1) * (-1 if negate else 1)


@declared
def products(x: NumberList, y: NumberList | None = None, limit: NumberList = math.inf) -> ByRow:
    return np.minimum(x if y is None else x * y, limit)


@declared
def flows(amounts: Series) -> Row:
    return amounts


def _by_key(keys: KeyList, block: Block, selected: GappedList | None = None) -> ByRow:
    return [*([key, np.nansum(row)] for key, row in zip(keys, block, strict=True)), ["all", np.nansum(block)]]


by_key = declared(_by_key, "key total", total_row=True, apart=["selected"])


def column(*cells):
    return [[cell] for cell in cells]


def test_an_error_anywhere_is_the_result():
    assert products(column(1.0, ErrorValue.NA, "text")) == NA
    assert scaled(None, 1.0, [[ErrorValue.DIV0]]) == [[ErrorValue.DIV0]]


@pytest.mark.parametrize("blank", [None, "", "  "])
def test_a_blank_is_no_observation_and_zero_is_one(blank):
    assert scaled(column(1.0, blank, 0.0), 2.0) == column(2, "", 0)
    assert scaled(blank, 2.0) == [[""]]
    assert products(column(1.0, 2.0, 0.0), column(3.0, blank, 5.0)) == column(3, "", 0)


def test_a_blank_parameter_is_refused_and_a_blank_option_is_its_default_cell_by_cell():
    assert scaled(1.0, None) == inverse(None) == products(None) == VALUE
    assert scaled(4.0, 2.0, None) == [[8]]
    assert scaled(4.0, 2.0, column(0.5, None, 0.0)) == column(4, 8, 0)
    assert inverse(2.0, [[None, 3.0]], None, None) == [[0.5, 1.5]]
    assert products(column(5.0, 6.0), None, column(None, 2.0)) == column(5, 2)


def test_a_paired_range_that_is_all_blank_is_not_taken_as_omitted():
    assert products(column(1.0, 2.0), column(None, None)) == VALUE


@pytest.mark.parametrize(
    ("text", "number"),
    [
        *{"1200": 1200, " 6%": 0.06, "$1,200.50": 1200.5, "(300)": -300, "2024-07-01": 45474, "-$5": -5}.items(),
        *{"1.1%": 0.011, "1,200,000": 1.2e6, "$1,200": 1200, "1e3": 1000, ".5": 0.5, "\u22122": -2}.items(),
        *{"1 Jul 2024": 45474, "July 1, 2024": 45474, "7/13/2024": 45486, "13/7/2024": 45486}.items(),
        *{"7/7/2024": 45480, "2024-07-01 18:00": 45474.75}.items(),
    ],
)
def test_text_with_one_meaning_is_read(text, number):
    assert scaled(text, 1.0) == [[number]]


@pytest.mark.parametrize(
    "text", ["1,234", "1,5", "01/02/2024", "1/2/24", "12abc", "nan", "inf", "1e999", "(3", "--3", "$5%", "1_000", True]
)
def test_anything_else_is_refused(text):
    assert scaled(text, 1.0) == VALUE


def test_a_header_is_skipped_and_keeps_its_row():
    assert scaled(column("Amount", 1.0), 2.0) == column("", 2)
    assert scaled([["Amount", 1.0]], [["Factor", 3.0]]) == [["", 3]]
    assert products(column("x", 2.0), column("y", 3.0)) == column("", 6)


@pytest.mark.parametrize("first", ["1O0", "$ abc", "-5x", "2024 losses"])
def test_a_mistyped_number_is_not_a_header(first):
    assert products(column(first, 1.0)) == scaled(column(first, 1.0), 1.0) == VALUE


def test_a_header_on_one_of_two_paired_ranges_is_refused():
    assert products(column("x", 2.0), column(1.0, 3.0)) == scaled(column("x", 2.0), column(1.0, 3.0)) == VALUE
    assert products(column(1.0, "x")) == VALUE


def test_a_result_has_its_ranges_shape():
    assert scaled([[1.0, 2.0]], 2.0) == [[2, 4]]
    assert scaled(column(1.0, 2.0), [[10.0, 100.0]]) == [[10, 100], [20, 200]]
    assert inverse([[1.0, 2.0], [4.0, None]]) == [[1, 0.5], [0.25, ""]]
    assert products([[1.0, 2.0]], column(3.0, 4.0)) == [[3, 8]]


def test_unequal_lengths_and_blocks_for_lists_are_refused():
    assert products(column(1.0, 2.0), column(1.0, 2.0, 3.0)) == products(column(1.0, 2.0), 2.0) == VALUE
    assert scaled(column(1.0, 2.0), column(1.0, 2.0, 3.0)) == products([[1.0, 2.0], [3.0, 4.0]]) == VALUE


def test_only_whole_columns_are_trimmed():
    assert scaled(column(1.0, None, None), 2.0) == column(2, "", "")
    assert scaled(WholeColumns(column("x", 1.0, None, None)), 2.0) == column("", 2)
    assert products(WholeColumns(column(1.0, 2.0, None)), WholeColumns(column(3.0, None, None))) == column(3, "")


def test_a_number_out_of_range_is_refused_and_never_rounded():
    assert inverse(1.0, 2.7) == inverse(1.0, 0.0) == scaled(1.0, 1.0, 1.2) == NUM
    assert inverse(1.0, 0.1 * 30) == [[3]]


def test_options_are_words_in_any_case():
    assert inverse(1.0, None, " Two Sided", "true") == [[-2]]
    assert inverse(1.0, None, "three") == inverse(1.0, None, None, 2.0) == VALUE


def test_nan_and_infinity_never_reach_a_cell():
    assert inverse(0.0) == scaled(1e200, 1e200) == scaled(column(1.0, 1e200), 1e200) == NUM


def test_a_gap_in_a_series_is_refused_since_it_would_shift_what_follows():
    assert flows(column(1.0, 0.0, 3.0, None)) == [[1, 0, 3]]
    assert flows(column(1.0, None, 3.0)) == VALUE


def test_a_total_follows_the_ranges_last_row_and_labels_come_first():
    result = by_key(column("a", None, 7.0, None), [[1.0, 2.0], [None, None], [3.0, None], [None, None]], None, True)
    assert result == [["key", "total"], ["a", 3], ["", ""], [7, 3], ["", ""], ["all", 6]]


def test_dates_of_a_1904_workbook_arrive_in_the_1900_system():
    assert day(column(44012.0, "2024-07-01"), date1904=True) == column(45474, 45474)
    assert scaled(44012.0, 1.0, date1904=True) == [[44012]]


def test_a_reason_names_the_argument_and_goes_when_the_cell_is_mended():
    scaled(1.0, 1.0, column(0.5, 1.2))
    assert reasons.recorded("A1", "SCALED").text == "share holds 1.2; it must be a fraction from 0 to 1."
    inverse(1.0)
    assert reasons.recorded("A1", "SCALED")
    scaled(1.0, 1.0, 0.5)
    assert reasons.recorded("A1", "SCALED") is None


def test_too_many_arguments_and_a_range_where_a_table_needs_one_value_are_refused():
    def grid(size: Count) -> Table:
        return np.ones((size, size))

    assert day(1.0, 2.0) == declared(grid)(column(1.0, 2.0)) == VALUE
