"""Pinto and Gogol's development of excess losses, as a power of the retention."""

import math

import numpy as np

from xlcasact.catalogue import (
    Array,
    Block,
    Each,
    EachCount,
    EachPositive,
    GappedList,
    PositiveList,
    Row,
    Series,
    require,
    worksheet_function,
)
from xlcasact.numerics.lines import fit_line

MOST_INTERVALS = 1000


def _curves_by_age(multiples: Array, factors: Array) -> tuple[Array, Array]:
    """A and B of A x^B, fitted to the factors from the first age to the end of each interval."""
    curves = []
    for interval, logs in enumerate(np.cumsum(np.log(factors), axis=1).T, 1):
        known = ~np.isnan(logs)
        require(
            len(np.unique(multiples[known])) >= 2,
            "Interval {} needs two retentions or more that have a factor in it and in every earlier one.",
            interval,
        )
        curves.append(fit_line(np.log(multiples[known]), logs[known]))
    intercepts, slopes = np.transpose(curves)
    return np.exp(intercepts), slopes


def _decay(name: str, values: Array) -> tuple[float, float]:
    """c and d of 1 + c n^d, fitted to each value over the one before."""
    require(len(values) >= 3, "factors has {} intervals; the fit across ages needs 3 or more.", len(values))
    intervals, growth = np.arange(2, len(values) + 1), values[1:] / values[:-1] - 1
    require(
        np.isfinite(growth) & (growth > 1e-12),
        f"The fitted {name} goes from {{}} to {{}} in interval {{}}; it must grow in every interval. Smooth the "
        f"factors, leave out erratic retentions, or give {name}_scale and {name}_power in selected.",
        values[:-1],
        values[1:],
        intervals,
    )
    intercept, slope = fit_line(np.log(intervals), np.log(growth))
    return math.exp(intercept), slope


@worksheet_function(
    example="=DEV_EXCESS_FIT({10000;50000;250000}, {1.62,1.26,1.11,1.04;1.72,1.33,1.15,1.06;1.75,1.38,1.22,1.1})",
    apart=["selected"],
)
def dev_excess_fit(retentions: PositiveList, factors: Block, selected: GappedList | None = None) -> Row:
    """Fit a model of excess development by retention and age, for DEV_EXCESS_FACTOR to read.

    The factor from the first age to the end of interval n is A(n) x^B(n), where x is the retention over the lowest
    one. A and B are fitted to each interval by a line through the logarithms. From n = 2 on, A(n) / A(n - 1) is
    then fitted by 1 + a_scale n^a_power, and B likewise, which smooths them and extends them into the tail.

    That last step is refused unless A and B grow in every interval, or both of its parameters are selected.

    Args:
        retentions: The retention of each row of factors.
        factors: Age-to-age factors of the losses above each retention: a row a retention, a column an interval.
        selected: Six cells, in the order of the result. A number replaces the fitted parameter, and no other.

    Columns:
        first_a: A(1), the first interval's factor at the lowest retention.
        first_b: B(1), the power of the retention in the first interval.
        a_scale: The multiplier in the growth of A.
        a_power: The power of n in the growth of A.
        b_scale: The multiplier in the growth of B.
        b_power: The power of n in the growth of B.
        base_retention: The lowest retention, which is the unit of x.

    Source:
        Pinto and Gogol, An Analysis of Excess Loss Development (1986), Section II.
    """
    selected = np.full(6, np.nan) if selected is None else selected
    require(len(selected) == 6, "selected has {} cells; it must have 6, blank where the fit stands.", len(selected))
    require(~(factors <= 0), "factors holds {}; a development factor must be above 0.", factors)
    intervals = np.flatnonzero(~np.isnan(factors).all(axis=0))[-1] + 1
    require(intervals <= MOST_INTERVALS, "factors has {} intervals; the most is {}.", intervals, MOST_INTERVALS)
    a, b = _curves_by_age(retentions / retentions.min(), factors[:, :intervals])
    fitted = [a[0], b[0]]
    for name, values, pair in (("a", a, selected[2:4]), ("b", b, selected[4:])):
        fitted.extend(_decay(name, values) if np.isnan(pair).any() else pair)
    return [*np.where(np.isnan(selected), fitted, selected), retentions.min()]


@worksheet_function(example="=DEV_EXCESS_FACTOR({50000,250000}, {1.64,0.024,1.408,-2.456,4.657,-2.006,10000}, 1, 28)")
def dev_excess_factor(
    retention: EachPositive, parameters: Series, interval: EachCount, last_interval: EachCount = None
) -> Each:
    """The development factor of the losses above a retention, for one interval or a run of them.

    It is A(n) x^B(n) at the end of the run over the same at its start, with A and B as in DEV_EXCESS_FIT. A row of
    retentions and a column of intervals give a table. The model may never stop developing, so the last interval that
    you count as ultimate is an assumption.

    Args:
        retention: The retention, at the cost level of the data.
        parameters: The seven cells that DEV_EXCESS_FIT gives.
        interval: The interval at whose start the factor begins; 1 is the first of the data.
        last_interval: The interval at whose end it stops, up to 1,000. Default: the same interval.

    Source:
        Pinto and Gogol, An Analysis of Excess Loss Development (1986), Section II.
    """
    require(len(parameters) == 7, "parameters has {} numbers; give the 7 from DEV_EXCESS_FIT.", len(parameters))
    first_a, first_b, a_scale, a_power, b_scale, b_power, base = parameters
    require(base > 0, "The base retention in parameters is {}; it must be above 0.", base)
    last = np.where(np.isnan(last_interval), interval, last_interval)
    require(last >= interval, "last_interval is {}; it must not be before interval, {}.", last, interval)
    require(last <= MOST_INTERVALS, "An interval is {}; the most is {}.", last, MOST_INTERVALS)
    later = np.arange(2, last.max() + 1)
    a = np.append(first_a, 1 + a_scale * later**a_power)
    require(a > 0, "parameters give a factor of {} at the base retention; it must be above 0.", a)
    log_a = np.append(0, np.cumsum(np.log(a)))
    b = np.append(0, np.cumprod(np.append(first_b, 1 + b_scale * later**b_power)))
    start, end = interval.astype(int) - 1, last.astype(int)
    return np.exp(log_a[end] - log_a[start]) * (retention / base) ** (b[end] - b[start])


@worksheet_function(
    example="=DEV_LAYER_FACTOR(200000, 50000, {50000;100000;250000}, {0.484;0.372;0.24}, {3.15;3.668;4.485})"
)
def dev_layer_factor(
    limit: EachPositive,
    attachment: EachPositive,
    retentions: PositiveList,
    excess_ratios: PositiveList,
    factors: PositiveList,
) -> Each:
    """A layer's factor to ultimate, from the factors of the losses above each retention.

    For the layer from c to d it is (f(c) - f(d)) / (f(c) / U(c) - f(d) / U(d)), where f is the excess ratio and U the
    factor. Between retentions, ln f is a straight line in the retention, and ln U in its logarithm. A layer that
    reaches outside the retentions is refused. For an unlimited layer the factor is U itself.

    Args:
        limit: The width of the layer.
        attachment: The bottom of the layer.
        retentions: Retentions, in rising order.
        excess_ratios: The ultimate losses above each retention, as amounts or as shares of ground-up losses.
        factors: The factor to ultimate of the losses above each retention, all from one age.

    Source:
        Pinto and Gogol, An Analysis of Excess Loss Development (1986), Section V.
    """
    require(np.diff(retentions) > 0, "retentions has {} after {}; they must rise.", retentions[1:], retentions[:-1])
    require(
        np.diff(excess_ratios) < 0,
        "excess_ratios has {} after {}; they must fall as the retention rises.",
        excess_ratios[1:],
        excess_ratios[:-1],
    )
    ends = np.array([attachment, attachment + limit])
    require(
        (ends[0] >= retentions[0]) & (ends[1] <= retentions[-1] * (1 + 1e-13)),
        "The layer runs from {} to {}; it must lie within the retentions, {} to {}.",
        *ends,
        retentions[0],
        retentions[-1],
    )
    require(limit >= 1e-6 * attachment, "limit is {}; it must be at least a millionth of the attachment.", limit)
    ultimate = np.exp(np.interp(ends, retentions, np.log(excess_ratios)))
    reported = ultimate / np.exp(np.interp(np.log(ends), np.log(retentions), np.log(factors)))
    require(
        reported[0] > reported[1],
        "The factors and excess_ratios leave no reported losses between {} and {}. Check that they belong together.",
        *ends,
    )
    return (ultimate[0] - ultimate[1]) / (reported[0] - reported[1])
