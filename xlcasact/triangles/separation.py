"""The separation method: each increment is a development share times a calendar index."""

import numpy as np
import scipy

from xlcasact.catalogue import (
    Array,
    ByRow,
    GappedBlock,
    GappedList,
    Positive,
    Rate,
    Table,
    require,
    with_blanks,
    worksheet_function,
)
from xlcasact.triangles.factors import to_ultimate
from xlcasact.triangles.kinds import Factors
from xlcasact.triangles.projection import selected_factors

MOST_PERIODS = 200
_MOST_ROUNDS = 20_000


def calendar_periods(shape: tuple[int, ...]) -> Array:
    """The diagonal of each cell, from 0 at the oldest origin's first age."""
    return np.add.outer(np.arange(shape[0]), np.arange(shape[1]))


def _exposure_of(incremental: Array, exposure: Array | None) -> Array:
    if exposure is None:
        return np.ones((len(incremental), 1))
    require(
        (exposure > 0) | (np.isnan(exposure) & np.isnan(incremental).all(axis=1)),
        "exposure is blank, 0 or negative in row {}; each origin with data needs an exposure above 0.",
        np.arange(1, len(exposure) + 1),
    )
    return exposure[:, None]


def _separate(rates: Array) -> tuple[Array, Array]:
    """The shares by age and the index by diagonal that give back the sums along both. NaN where there is no cell."""
    require(max(rates.shape) <= MOST_PERIODS, "incremental is {} by {}; the most is {}.", *rates.shape, MOST_PERIODS)
    origin, age = np.nonzero(~np.isnan(rates))
    by_diagonal = np.full((sum(rates.shape) - 1, rates.shape[1]), np.nan)
    by_diagonal[origin + age, age] = rates[origin, age]
    present = ~np.isnan(by_diagonal)
    age_sums, diagonal_sums = np.nansum(by_diagonal, axis=0), np.nansum(by_diagonal, axis=1)
    require(age_sums.sum() > 0, "The increments per unit of exposure add to {}; it must be above 0.", age_sums.sum())

    ages = np.flatnonzero(present.any(axis=0))
    require(np.diff(ages, prepend=-1) == 1, "incremental has an empty column before column {}; fill it.", ages + 1)
    live, cells = age_sums != 0, present.astype(float)
    ties = cells[diagonal_sums != 0]
    require(
        scipy.sparse.csgraph.connected_components((ties.T @ ties)[live][:, live])[0] == 1
        and ties[:, ages].any(axis=0).all()
        and cells[present.any(axis=1)][:, live].any(axis=1).all(),
        "The increments do not fix every share and index: some ages or diagonals are tied to the rest by no cell, "
        "or only through ones that add to 0. Leave those out, or use longer periods.",
    )

    shares = live / live.sum()
    for _ in range(_MOST_ROUNDS):
        index = np.where(diagonal_sums != 0, diagonal_sums / (cells @ shares), 0.0)
        previous, shares = shares, np.where(live, age_sums / (index @ cells), 0.0)
        shares /= shares.sum()
        if settled := np.all(np.abs(shares - previous) <= 1e-14 * np.abs(shares)):
            break
    require(settled, "The separation did not converge. Look for large negative increments or many zeros.")
    return np.where(present.any(axis=0), shares, np.nan), np.where(present.any(axis=1), index, np.nan)


def _selected(rates: Array, factors: Array | None, tail: float) -> tuple[Array, Array]:
    """The separation on a pattern with selected factors. The index again gives back the sums along the diagonals."""
    shares, index = _separate(rates)
    if factors is None:
        return shares / tail, index * tail
    ages = np.count_nonzero(~np.isnan(shares))
    require(np.isnan(factors[ages - 1 :]), "factors go beyond the last age with data. Put the rest in tail.")
    to_date = np.cumsum(shares[:ages])
    chosen = selected_factors(to_date[1:] / to_date[:-1], factors[: ages - 1])
    require(np.isfinite(chosen), "The fitted pattern starts with a share of 0, so its first factor must be selected.")
    selected = shares.copy()
    selected[:ages] = np.diff(1 / to_ultimate(chosen, tail), prepend=0.0)
    present = ~np.isnan(rates)
    diagonal = calendar_periods(rates.shape)[present]
    sums = [
        np.bincount(diagonal, np.broadcast_to(cells, rates.shape)[present], len(index)) for cells in (rates, selected)
    ]
    require(
        (sums[1] != 0) | np.isnan(index), "With these factors a diagonal has no share of development. Select others."
    )
    return selected, sums[0] / sums[1]


@worksheet_function(apart=["factors"], example="=TRI_SEPARATION({50,33,24;55,36,26;60,39,29}, {100;100;100})")
def tri_separation(
    incremental: GappedBlock, exposure: GappedList | None = None, factors: Factors | None = None, tail: Positive = 1.0
) -> Table:
    """Separate a triangle of increments into a development pattern and an index for each calendar period.

    The increment per unit of exposure at age j in calendar period k is fitted by share(j) x index(k). The shares add
    to 1, and the fitted cells add to the actual ones down every column and along every diagonal. Blank cells are
    left out, so the early diagonals may be missing.

    The result has a row for each diagonal of the range: its rows plus its columns, less 1.

    Args:
        incremental: Incremental amounts or counts: a row an origin, oldest first, and a column an age. The ages step
            by the length of an origin period.
        exposure: Each origin's exposure or number of claims. Default 1.
        factors: Selected age-to-age factors of the pattern, which is free of the index. A blank keeps the fitted one.
        tail: The factor from the last age to ultimate. The shares then add to 1 / tail. Default 1.

    Columns:
        share: The share of development in each age, from the first.
        index: The index of each calendar period, from the oldest origin's first. Blank where there are no data.

    Source:
        Taylor, Modelling Mortgage Insurance Claims Experience: A Case Study (1997), Section 2.
    """
    shares, index = _selected(incremental / _exposure_of(incremental, exposure), factors, tail)
    return with_blanks(np.column_stack([np.pad(shares, (0, len(incremental) - 1), constant_values=np.nan), index]))


@worksheet_function(apart=["factors"], example="=TRI_SEPARATION_FITTED({50,33,24;55,36,26;60,39,29}, {100;100;100})")
def tri_separation_fitted(
    incremental: GappedBlock,
    exposure: GappedList | None = None,
    trend: Rate | None = None,
    factors: Factors | None = None,
    tail: Positive | None = None,
) -> ByRow:
    """The increments that the separation method fits, and with a trend those that it projects.

    Each is exposure x share x index, as TRI_SEPARATION gives them. A tail falls in the period after the last age.

    Args:
        incremental: Incremental amounts or counts: a row an origin, oldest first, and a column an age. The ages step
            by the length of an origin period.
        exposure: Each origin's exposure or number of claims. Default 1.
        trend: The rate at which the latest index grows in each future period. Default: the future is left blank.
        factors: Selected age-to-age factors of the pattern, which is free of the index. A blank keeps the fitted one.
        tail: The factor from the last age to ultimate. Given, it adds a column to the result. Default: none.

    Source:
        Taylor, Modelling Mortgage Insurance Claims Experience: A Case Study (1997), Section 2.
    """
    units = _exposure_of(incremental, exposure)
    shares, index = _selected(incremental / units, factors, tail or 1.0)
    if tail is not None:
        shares, index = np.append(shares, np.nan), np.append(index, np.nan)
        shares[np.argmax(np.isnan(shares))] = 1 - 1 / tail
    if trend is not None:
        latest = np.flatnonzero(~np.isnan(index))[-1]
        index[latest:] = index[latest] * (1 + trend) ** np.arange(len(index) - latest)
    fitted = units * shares * index[calendar_periods((len(incremental), len(shares)))]
    if exposure is None:
        fitted[np.isnan(incremental).all(axis=1)] = np.nan
    return with_blanks(fitted)
