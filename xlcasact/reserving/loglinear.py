"""Log-linear regression of losses, and the ways back from fitted logarithms to money."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from xlcasact.catalogue import (
    Array,
    Block,
    ByRow,
    Each,
    EachCount,
    EachNonNegative,
    EachNumber,
    GappedList,
    Mask,
    Positive,
    require,
    with_blanks,
    worksheet_function,
)
from xlcasact.triangles import Factors, Triangle
from xlcasact.triangles.amounts import increments, latest_diagonal, without_room
from xlcasact.triangles.projection import require_factors, selected_factors

Conversion: TypeAlias = Literal["bayesian", "unadjusted", "frequentist", "finney"]

MOST_DESIGN_CELLS = 5_000_000
# Within this bound Finney's series is spent in 80 terms, and keeps seven digits where its signs alternate.
_LARGEST_FINNEY_ARGUMENT = 10


@dataclass(frozen=True)
class _Fit:
    log_mean: Array
    parameter_variance: Array
    process_variance: float
    degrees_of_freedom: int


def _regression(losses: Array, design: Array, undetermined: str) -> _Fit:
    """Least squares on the logarithms of the known losses, read at every row of the design."""
    known = ~np.isnan(losses)
    count, parameters = int(known.sum()), design.shape[1]
    require(count > parameters, "There are {} amounts for {} parameters; there must be more.", count, parameters)
    design = design / np.abs(design[known]).max(axis=0, initial=np.finfo(float).tiny)
    basis, sizes, axes = np.linalg.svd(design[known], full_matrices=False)
    require(sizes[-1] > 1e-10 * sizes[0], undetermined)
    rows, logs = design @ axes.T / sizes, np.log(losses[known])
    log_mean = rows @ (basis.T @ logs)
    variance = np.sum((logs - log_mean[known]) ** 2) / (count - parameters)
    return _Fit(log_mean, variance * (rows**2).sum(axis=1), variance, count - parameters)


def _by_origin_and_age(triangle: Array, dispensable: Mask | bool = False) -> _Fit:
    """The fit of a level for each origin and one for each age, at every cell of the square, row by row.

    A dispensable age is left out if one of its increments has no logarithm.
    """
    origins, ages = triangle.shape
    require(
        triangle.size * (origins + ages) <= MOST_DESIGN_CELLS, "triangle is too large: about 135 by 135 is the most."
    )
    left_out = dispensable & (increments(triangle) <= 0).any(axis=0)
    losses = np.where(left_out, np.nan, increments(triangle)).ravel()
    origin, age = np.divmod(np.arange(triangle.size), ages)
    require(
        ~(losses <= 0),
        "triangle moves by {} into column {} of origin {}. An increment must be above 0 to have a logarithm.",
        losses,
        age + 1,
        origin + 1,
    )
    later_ages = np.flatnonzero(~left_out)[1:]
    design = np.hstack([origin[:, None] == np.arange(origins), age[:, None] == later_ages]).astype(float)
    return _regression(losses, design, "The holes in triangle leave an origin or an age with no level of its own.")


def _finney(t: Array, freedom: Array) -> Array:
    """Finney's g, the hypergeometric 0F1(; m / 2; m t / 2). scipy's overflows where m is large and t is negative."""
    require(
        np.abs(t) <= _LARGEST_FINNEY_ARGUMENT,
        'The two variances differ by {}; "finney" takes a difference of up to {}.',
        2 * np.abs(t),
        2 * _LARGEST_FINNEY_ARGUMENT,
    )
    total = np.ones_like(t)
    for k in range(80, 0, -1):
        total = 1 + total * t * freedom / (k * (freedom + 2 * k - 2))
    return total


@worksheet_function(example='=RESERVE_LOGLINEAR_MEAN(7, 0.1, 0.25, "finney", 10)')
def reserve_loglinear_mean(
    log_mean: EachNumber,
    parameter_variance: EachNonNegative,
    process_variance: EachNonNegative,
    method: Conversion = "bayesian",
    degrees_of_freedom: EachCount | None = None,
) -> Each:
    """The expected loss from a fitted logarithm, with the parameter variance added, left out or taken away.

    With mu the fitted logarithm, v the parameter variance and s2 the process variance, "bayesian" is
    exp(mu + s2 / 2 + v / 2), "unadjusted" is exp(mu + s2 / 2), and "frequentist" is exp(mu + s2 / 2 - v / 2), which is
    unbiased if the variances are known. "finney" is exp(mu) g((s2 - v) / 2), which is unbiased when they are estimated;
    g is Finney's function. Where v is far above s2, it can be negative.

    Args:
        log_mean: The fitted logarithm.
        parameter_variance: The variance of the fitted logarithm.
        process_variance: The variance of a logarithm about its true mean.
        method: "bayesian" (default), "unadjusted", "frequentist" or "finney".
        degrees_of_freedom: The regression's observations less its parameters. Only "finney" needs it.

    Source:
        Klinker, The Parameter Variance Adjustment in Lognormal Linear Models for Loss Reserves (1997).
    """
    if method == "finney":
        freedom = np.asarray(degrees_of_freedom, dtype=float)
        require(~np.isnan(freedom), 'degrees_of_freedom is blank; "finney" needs it.')
        return np.exp(log_mean) * _finney((process_variance - parameter_variance) / 2, freedom)
    sign = {"bayesian": 1, "unadjusted": 0, "frequentist": -1}[method]
    return np.exp(log_mean + (process_variance + sign * parameter_variance) / 2)


@worksheet_function(example='=RESERVE_LOGLINEAR_FIT({500;310;170;105;""}, {1;2;3;4;5})')
def reserve_loglinear_fit(losses: GappedList, predictors: Block) -> ByRow:
    """Regress the logarithms of losses on any predictors, and read the fit at each row. A blank loss is predicted.

    The model is ln(loss) = b0 + b1 x1 + b2 x2 + ..., by least squares. It adds the constant itself.
    RESERVE_LOGLINEAR_MEAN turns the result into money.

    Args:
        losses: Amounts above 0, with a blank in each row that is to be predicted.
        predictors: A row for each loss, and a column for each predictor.

    Columns:
        log_mean: The fitted logarithm.
        parameter_variance: The variance of the fitted logarithm.
        process_variance: The residual variance, the same in each row.
        degrees_of_freedom: The known losses less the parameters, the same in each row.

    Source:
        Klinker, The Parameter Variance Adjustment in Lognormal Linear Models for Loss Reserves (1997).
    """
    require(~(losses <= 0), "losses holds {}; a loss must be above 0 to have a logarithm.", losses)
    require(~np.isnan(predictors), "predictors has a row that is partly blank. Fill it, with 0 if that is meant.")
    require(predictors.size <= MOST_DESIGN_CELLS, "predictors has {} cells; the most is 5,000,000.", predictors.size)
    design = np.column_stack([np.ones(len(losses)), predictors])
    fit = _regression(losses, design, "One of predictors is constant, or follows from the others. Leave it out.")
    return np.column_stack(
        np.broadcast_arrays(fit.log_mean, fit.parameter_variance, fit.process_variance, fit.degrees_of_freedom)
    )


@worksheet_function(example='=RESERVE_LOGLINEAR_SQUARE({100,150,165;110,168,"";120,"",""})')
def reserve_loglinear_square(
    triangle: Triangle, quantity: Literal["log_mean", "parameter_variance"] = "log_mean"
) -> ByRow:
    """The workings of RESERVE_LOGLINEAR for each increment, past and future: the fitted logarithm or its variance.

    Args:
        triangle: Cumulative amounts: a row for each origin, oldest first, and a column for each age.
        quantity: "log_mean" (default) or "parameter_variance".

    Source:
        Klinker, The Parameter Variance Adjustment in Lognormal Linear Models for Loss Reserves (1997).
    """
    observed = without_room(triangle)
    square = np.full(triangle.shape, np.nan)
    square[:, : observed.shape[1]] = getattr(_by_origin_and_age(observed), quantity).reshape(observed.shape)
    return with_blanks(square)


@worksheet_function(example='=RESERVE_LOGLINEAR({100,150,165;110,168,"";120,"",""})', apart=["factors"])
def reserve_loglinear(
    triangle: Triangle, method: Conversion = "bayesian", factors: Factors | None = None, tail: Positive = 1.0
) -> ByRow:
    """Reserves from a regression of the logarithms of the increments, with a level for each origin and for each age.

    Each future increment is converted to money as by RESERVE_LOGLINEAR_MEAN. The two increments beside a hole are
    left out. A selected factor takes the place of the regression for its step, as in the chain ladder.

    An increment of 0 or less has no logarithm. It is refused unless its step has a selected factor, and then that whole
    step is left out of the regression.

    Args:
        triangle: Cumulative amounts: a row for each origin, oldest first, and a column for each age.
        method: "bayesian" (default), "unadjusted", "frequentist" or "finney".
        factors: Selected age-to-age factors. Default, and for a blank: the regression's increments.
        tail: The factor to ultimate from the end of the last age-to-age factor. Default 1.

    Columns:
        ultimate: The latest amount and the future increments, times the tail.
        reserve: The ultimate less the latest amount.

    Source:
        Klinker, The Parameter Variance Adjustment in Lognormal Linear Models for Loss Reserves (1997).
    """
    triangle = without_room(triangle)
    latest, columns = latest_diagonal(triangle)
    steps = triangle.shape[1] - 1
    selected = selected_factors(np.full(steps, np.nan), factors)
    require_factors(selected, steps)
    fit = _by_origin_and_age(triangle, np.append(False, ~np.isnan(selected[:steps])))
    means = reserve_loglinear_mean(
        fit.log_mean, fit.parameter_variance, fit.process_variance, method, fit.degrees_of_freedom
    ).reshape(triangle.shape)
    amounts = latest
    for step, factor in enumerate(selected[:steps]):
        moved = amounts + means[:, step + 1] if np.isnan(factor) else amounts * factor
        amounts = np.where(columns <= step, moved, amounts)
    ultimate = amounts * selected[steps:].prod() * tail
    return np.column_stack([ultimate, ultimate - latest])
