"""Checks of the quality of data: the size of an audit, and this period's codes against the last."""

import math

import numpy as np
import scipy

from xlcasact.catalogue import (
    Array,
    Count,
    Fraction,
    KeyList,
    NonNegativeList,
    Row,
    Table,
    require,
    worksheet_function,
)
from xlcasact.numerics.keys import key_name

MOST_SAMPLE = 5_000_000
MOST_ROWS = 100_000
_PRIOR = "prior_codes prior_counts"
_CODES = '{"A";"B";"C"}, {"A";"B";"C"}, {60;25;15}, {0.5;0.3;0.2}'
# 7% of 100 records is 7, though 0.07 x 100 is a little more.
_SLACK = 1 - 1e-12


@worksheet_function(example="=DATA_AUDIT_SAMPLE(0.01, 0.99, 10000)")
def data_audit_sample(error_rate: Fraction, confidence: Fraction, population: Count | None = None) -> float:
    """The records to draw at random so that an error of a given extent shows in at least one of them.

    The least n for which (1 - error_rate)^n is at most 1 - confidence. From a finite population the records are drawn
    without replacement, and the number in error is error_rate x population, rounded up.

    Args:
        error_rate: The share of records that the error touches.
        confidence: The chance of finding it, such as 0.99.
        population: The number of records in the file. Default: so many that it does not matter.

    Source:
        CAS Committee on Management Data and Information, White Paper on Data Quality (1997), section IV.B.
    """
    require(0 < error_rate < 1, "error_rate is {}; it must be above 0 and below 1.", error_rate)
    require(0 < confidence < 1, "confidence is {}; it must be above 0 and below 1.", confidence)
    log_miss = math.log1p(-confidence) * _SLACK
    unlimited = max(math.ceil(log_miss / math.log1p(-error_rate)), 1)
    if population is None:
        return unlimited
    wrong = math.ceil(error_rate * population * _SLACK)
    most = min(unlimited, population - wrong + 1)
    require(most <= MOST_SAMPLE, "error_rate is {}; finding so rare an error takes millions of records.", error_rate)
    log_clean = np.cumsum(np.log1p(-wrong / (population - np.arange(most - 1.0))))
    return int(np.count_nonzero(log_clean > log_miss)) + 1


def _profile(
    codes: list[str | float], prior_codes: list[str | float], counts: Array | None, prior_counts: Array | None
) -> tuple[list[str | float], Array, Array]:
    """Each code as it is first written, with its actual and its expected count."""
    positions: dict[str, int] = {}
    listed: list[str | float] = []
    which = []
    for code in [*codes, *prior_codes]:
        which.append(positions.setdefault(key_name(code), len(listed)))
        if which[-1] == len(listed):
            listed.append(code)
    actual = np.bincount(which[: len(codes)], counts, len(listed)).astype(float)
    prior = np.bincount(which[len(codes) :], prior_counts, len(listed))
    for name, total in (("counts", actual.sum()), ("prior_counts", prior.sum())):
        require(0 < total < math.inf, name + " add to {}, which gives no shares to compare.", total)
    return listed, actual, prior / prior.sum() * actual.sum()


@worksheet_function(example=f"=DATA_PROFILE({_CODES})", apart=[_PRIOR])
def data_profile(
    codes: KeyList,
    prior_codes: KeyList,
    counts: NonNegativeList | None = None,
    prior_counts: NonNegativeList | None = None,
    rows: Count | None = None,
) -> Table:
    """This period's records by code against an earlier profile, the most suspect code first.

    A code's expected count is its earlier share of this period's total. New codes come first, the commonest first;
    the others follow by their part in the chi-square statistic. Letter case is ignored, and 10 is the same code as
    "10" but not as "010". Give the codes without their header.

    Args:
        codes: The code of each record in this period, such as its territory.
        prior_codes: The code of each record in the earlier period.
        counts: The number of records that each entry of codes stands for. Default: one each.
        prior_counts: The same for prior_codes; shares will do. Default: one each.
        rows: The number of rows: the worst codes, and blanks after the last. Default: all the codes.

    Columns:
        code: The code.
        actual: Its count in this period.
        expected: Its count if the earlier shares had held.
        chi_square: (actual - expected)^2 / expected; blank where none is expected.
        change: "new" for a code that had no records before, "gone" for one that has none now.

    Source:
        CAS Committee on Management Data and Information, White Paper on Data Quality (1997), section V.A.
    """
    listed, actual, expected = _profile(codes, prior_codes, counts, prior_counts)
    rows = rows or len(listed)
    require(rows <= MOST_ROWS, "The result would have {} rows; give rows a value of at most {}.", rows, MOST_ROWS)
    known = expected > 0
    part = np.where(known, (actual - expected) ** 2 / expected, 0)
    new, gone = ~known & (actual > 0), known & (actual == 0)
    worst = np.lexsort((-np.where(new, actual, part), ~new))[:rows]
    table = [
        [
            listed[i],
            actual[i],
            expected[i],
            part[i] if known[i] else None,
            "new" if new[i] else "gone" if gone[i] else None,
        ]
        for i in worst
    ]
    return table + [[None] * 5] * (rows - len(table))


@worksheet_function(example=f"=DATA_PROFILE_TEST({_CODES})", apart=[_PRIOR])
def data_profile_test(
    codes: KeyList,
    prior_codes: KeyList,
    counts: NonNegativeList | None = None,
    prior_counts: NonNegativeList | None = None,
) -> Row:
    """The chi-square test of this period's records by code against an earlier profile.

    The statistic is the total of DATA_PROFILE's column. The p-value holds for counts of records and not for amounts.
    It takes the earlier shares as exact, and needs about 5 records expected in each code. A new code has no expected
    count: where there is one the p-value is blank, since the profile has already failed.

    Args:
        codes: The code of each record in this period, such as its territory.
        prior_codes: The code of each record in the earlier period.
        counts: The number of records that each entry of codes stands for. Default: one each.
        prior_counts: The same for prior_codes; shares will do. Default: one each.

    Columns:
        statistic: The chi-square statistic, over the codes of the earlier period.
        degrees_of_freedom: The number of those codes, less 1.
        p_value: The chance of so large a statistic if nothing has changed; blank with a new code or only one code.
        new_codes: The number of codes that had no records before.
        gone_codes: The number of codes that have none now.

    Source:
        CAS Committee on Management Data and Information, White Paper on Data Quality (1997), section V.A.
    """
    _, actual, expected = _profile(codes, prior_codes, counts, prior_counts)
    known = expected > 0
    statistic, freedom = ((actual - expected)[known] ** 2 / expected[known]).sum(), known.sum() - 1
    new = np.count_nonzero(actual[~known])
    p_value = scipy.special.chdtrc(freedom, statistic) if freedom and not new else None
    return [statistic, freedom, p_value, new, np.count_nonzero(actual[known] == 0)]
