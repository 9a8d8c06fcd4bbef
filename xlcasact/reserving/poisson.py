"""Poisson regression with a log link, for claim counts or amounts by cell."""

import numpy as np
import scipy

from xlcasact.catalogue import (
    Array,
    Block,
    CasactError,
    NonNegativeList,
    Table,
    require,
    with_blanks,
    worksheet_function,
)

MOST_PREDICTORS = 60
# Rows times the square of the number of terms.
MOST_WORK = 50_000_000


def _deviance(counts: Array, means: Array) -> float:
    return 2 * scipy.special.kl_div(counts, means).sum()


def _maximize(design: Array, counts: Array, offset: Array, start: Array) -> Array:
    """The coefficients of greatest likelihood, by Newton's method with steps halved until the deviance falls."""
    coefficients = start
    for _ in range(100):
        means = np.exp(offset + design @ coefficients)
        information = design.T @ (means[:, None] * design)
        if not np.linalg.cond(information) < 1e13:
            break
        step = np.linalg.solve(information, design.T @ (counts - means))
        if np.abs(step).max() < 1e-9:
            return coefficients + step
        ceiling = _deviance(counts, means) + 1e-12 * counts.sum()
        while np.abs(step).max() > 1e-9 and not _deviance(counts, means * np.exp(design @ step)) <= ceiling:
            step /= 2
        coefficients = coefficients + step
    raise CasactError(
        "The fit did not converge: a coefficient runs off to infinity, as it does where a predictor marks out cells "
        "that have no claims. Merge those cells with others, or drop that predictor."
    )


@worksheet_function(example="=RESERVE_POISSON_FIT({3;9;14;30;41}, {1;2;3;4;5}, {100;120;110;130;125})")
def reserve_poisson_fit(counts: NonNegativeList, predictors: Block, exposure: NonNegativeList = 1) -> Table:
    """Poisson regression: each cell's expected count is its exposure x exp(b0 + b1 x1 + b2 x2 + ...).

    The coefficients are those of greatest likelihood. The result has a row for the constant, then one for each column
    of predictors; an empty column gives a blank row. A cell with a blank, or with no exposure and no claims, is left
    out. Amounts may stand for counts, and then only the scaled error applies.

    Args:
        counts: The claims in each cell.
        predictors: A row for each cell and a column for each predictor, up to 60. A class takes a column of 1s and 0s
            for each level but one.
        exposure: The exposure of each cell. Default 1.

    Columns:
        coefficient: The estimate.
        standard_error: Its standard error, where the variance is the mean.
        scaled_error: The same times the root of Pearson's chi-square over its degrees of freedom, for over-dispersion.
        deviance: The deviance of the model with the terms down to this row. The last is the whole model's.

    Source:
        Taylor, Modelling Mortgage Insurance Claims Experience: A Case Study (1997), Section 8.
    """
    width = predictors.shape[1]
    require(width <= MOST_PREDICTORS, "predictors has {} columns; the most is {}.", width, MOST_PREDICTORS)
    require((exposure > 0) | (counts == 0), "A cell has {} claims and an exposure of 0.", counts)
    used = ~np.isnan(predictors).all(axis=0)
    kept = (exposure > 0) & ~np.isnan(predictors[:, used]).any(axis=1)
    counts, values, offset = counts[kept], predictors[kept][:, used], np.log(exposure[kept])
    cells, terms = len(counts), used.sum() + 1
    require(cells >= terms, "There are {} complete cells for {} coefficients; give more cells.", cells, terms)
    require(cells * terms**2 <= MOST_WORK, "There are {} cells for {} coefficients; group the cells.", cells, terms)
    require(counts.any(), "counts is 0 in every cell, so there is nothing to fit.")

    # The fit runs on orthogonal columns, so that the units of the predictors do not matter.
    sizes = np.append(1, np.maximum(np.abs(values).max(axis=0), 1e-300))
    design, mixing = np.linalg.qr(np.column_stack([np.ones(cells), values]) / sizes / np.sqrt(cells))
    design *= np.sqrt(cells)
    require(
        np.abs(np.diag(mixing))[1:] > 1e-9,
        "Column {} of predictors is constant, or follows from the columns before it. Leave it out.",
        np.flatnonzero(used) + 1,
    )
    found = np.log([counts.sum() / exposure[kept].sum()]) / design[0, 0]
    deviances = []
    for size in range(1, terms + 1):
        found = _maximize(design[:, :size], counts, offset, np.pad(found, (0, size - len(found))))
        means = np.exp(offset + design[:, :size] @ found)
        deviances.append(_deviance(counts, means))

    unmixing = np.linalg.inv(mixing)
    covariance = unmixing @ np.linalg.inv(design.T @ (means[:, None] * design)) @ unmixing.T
    errors = np.sqrt(np.diag(covariance)) / sizes
    pearson = np.where(means > 0, (counts - means) ** 2 / means, 0).sum()
    scaled = errors * (np.sqrt(pearson / (cells - terms)) if cells > terms else np.nan)
    result = np.full((width + 1, 4), np.nan)
    result[np.append(True, used)] = np.column_stack([unmixing @ found / sizes, errors, scaled, deviances])
    return with_blanks(result)
