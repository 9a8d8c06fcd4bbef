import datetime
import inspect
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import xlcasact
from tests.support import ROOT, formula, refused

EXPONENTIAL = "exponential(mean=1)"


@pytest.mark.parametrize("kind", [list, tuple, np.array, pd.Series, iter, lambda x: pd.Series(x, dtype="Float64")])
def test_a_list_of_any_kind_gives_a_flat_array_with_nan_for_a_blank(kind):
    result = xlcasact.dist_sf(kind([1.0, np.nan, 2.0]), EXPONENTIAL)
    np.testing.assert_allclose(result, [np.exp(-1), np.nan, np.exp(-2)])


def test_shapes_follow_the_arguments():
    assert isinstance(xlcasact.dist_sf(1, EXPONENTIAL), float)
    assert xlcasact.dist_sf([1], EXPONENTIAL).shape == (1,)
    assert xlcasact.dist_sf([[1, 2]], EXPONENTIAL).shape == (1, 2)
    assert xlcasact.dist_sf(pd.DataFrame(np.ones((3, 2))), EXPONENTIAL).shape == (3, 2)
    assert xlcasact.dist_mean(pd.DataFrame({"amount": [0, 10], "probability": [0.5, 0.5]})) == 5


def test_dates_of_every_kind_are_excel_dates():
    dates = [
        datetime.date(2024, 7, 1),
        datetime.datetime(2024, 7, 1),
        pd.Timestamp("2024-07-01"),
        np.datetime64("2024-07-01"),
    ]
    np.testing.assert_array_equal(xlcasact.dist_lev(dates, [[1e6, 1]]), [45474] * 4)
    np.testing.assert_array_equal(
        xlcasact.dist_lev(pd.Series(pd.to_datetime(["2024-07-01", None])), [[1e6, 1]]), [45474, np.nan]
    )


def test_a_frame_has_the_columns_names():
    frame = xlcasact.panjer_agg.frame(count=np.log(2), severity=[[1, 1]], points=2)
    assert frame.to_dict("list") == {"amount": [0, 1], "probability": pytest.approx([0.5, np.log(2) / 2])}


def test_a_refusal_has_the_message_that_a_cell_would_get():
    with refused("#NUM!", "^age is -1; it must be a number, 0 or more.$"):
        xlcasact.makeham_q(-1, 0, 1, 1)
    with refused("#VALUE!", "x is a dict"):
        xlcasact.wilcoxon_v({1: 2})
    assert issubclass(xlcasact.CasactError, ValueError)


def test_the_signature_is_the_worksheet_functions():
    assert list(inspect.signature(xlcasact.panjer_agg).parameters) == [
        "count",
        "severity",
        "step",
        "points",
        "method",
        "labels",
    ]
    assert "panjer_agg" in dir(xlcasact)
    assert not hasattr(xlcasact, "no_such_function")


def test_help_lists_functions_and_describes_one():
    assert [row[0] for row in formula('CASACT_HELP("wilcoxon_")')] == [
        "WILCOXON_DIST",
        "WILCOXON_P",
        "WILCOXON_RANKS",
        "WILCOXON_V",
    ]
    assert [row[0] for row in formula('CASACT_HELP("=wilcoxon_v(")')][:3] == ["WILCOXON_V(x, [y])", "x", "[y]"]
    assert formula("CASACT_VERSION()") == xlcasact.__version__
    with refused("#VALUE!", "Did you mean PANJER_AGG"):
        xlcasact.casact_help("PANGER_AGG")


def test_the_mathematics_needs_only_numpy_and_scipy_and_loads_the_heavy_parts_late():
    code = """
import sys
sys.modules.update(dict.fromkeys(["pandas", "xlwings", "openpyxl", "formualizer", "xlsxwriter", "pyopenvba", "click"]))
import xlcasact
assert "numpy" not in sys.modules
assert xlcasact.wilcoxon_v([1]) == 1
assert not {"scipy.special", "scipy.optimize", "scipy.linalg", "scipy.stats"} & set(sys.modules)
assert xlcasact.dist_quantile(0.99, xlcasact.dist_compound(1000, [[1, 1]])) == 1074
"""
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True).stderr == ""
