"""The over-dispersed Poisson bootstrap of the chain ladder."""

from dataclasses import dataclass

import numpy as np

from xlcasact.catalogue import Array, Column, Count, Mask, Positive, Whole, require, worksheet_function
from xlcasact.numerics.draws import DEFAULT_SEED, generator_for
from xlcasact.triangles import Factors, Triangle
from xlcasact.triangles.amounts import increments, latest_diagonal, pairs, without_room
from xlcasact.triangles.projection import require_factors, selected_factors, volume_factors

MOST_CELLS_TIMES_DRAWS = 400_000_000
# Draws are made in batches that keep each array to about this many numbers.
_BATCH_AMOUNTS = 100_000


@dataclass(frozen=True)
class _Model:
    """The chain ladder fitted to a triangle's past, with the origins in order from the most developed."""

    means: Array  # fitted increments, 0 in the future
    columns: Array  # of each origin's latest amount
    paired: Mask  # the origins that estimate each factor
    volume: Array
    residuals: Array
    scale: float


def _since_last_known(cumulative: Array, known: Mask) -> Array:
    """The movement into each known cell from the known one before it, so that a hole joins two increments."""
    values = np.where(known, cumulative, 0.0)
    last_known = np.maximum.accumulate(np.where(known, np.arange(known.shape[1]), 0), axis=1)
    return increments(np.take_along_axis(values, last_known, axis=1))


def _carried_back(triangle: Array, volume: Array) -> Array:
    """The cumulative amounts that the factors imply, back from the latest diagonal. The future repeats the latest."""
    latest, columns = latest_diagonal(triangle)
    taken = np.arange(len(volume)) < columns[:, None]
    begun = np.logical_or.accumulate(np.abs(triangle[:, :-1]) > 0, axis=1)
    require(
        (np.abs(volume) > 0) | ~(taken & begun).any(axis=0),
        "The past cannot be fitted, since triangle gives no factor from column {}, or a factor of 0.",
        np.arange(len(volume)) + 1,
    )
    back = np.where(taken & ~np.isnan(volume), 1 / volume, 1.0)
    return np.cumprod(np.column_stack([back, latest])[:, ::-1], axis=1)[:, ::-1]


def _fitted(triangle: Array, volume: Array) -> _Model:
    triangle = triangle[np.argsort(-latest_diagonal(triangle)[1], kind="stable")]
    cumulative, known = _carried_back(triangle, volume), ~np.isnan(triangle)
    actual, expected = _since_last_known(triangle, known), _since_last_known(cumulative, known)
    varies = np.abs(expected) > 1e-12 * np.abs(cumulative)
    residuals = (actual - expected)[varies] / np.sqrt(np.abs(expected[varies]))
    parameters = varies.any(axis=0).sum() + varies.any(axis=1).sum() - 1
    require(len(residuals) > max(parameters, 0), "triangle has too few amounts to estimate their variance.")
    residuals *= np.sqrt(len(residuals) / (len(residuals) - parameters))
    columns, paired = latest_diagonal(triangle)[1], pairs(triangle)[2]
    return _Model(increments(cumulative), columns, paired, volume, residuals, float(np.mean(residuals**2)))


def _resampled(model: _Model, draws: int, random: np.random.Generator) -> tuple[Array, Array]:
    """For each draw, in a column: the latest diagonal of a resampled triangle, and the errors in its factors."""
    amounts = np.zeros((len(model.means), draws))
    errors = np.zeros((len(model.volume), draws))
    for column, means in enumerate(model.means.T):
        origins = np.count_nonzero(model.columns >= column)
        drawn = model.residuals.take(random.integers(len(model.residuals), size=(origins, draws)))
        drawn *= np.sqrt(np.abs(means[:origins, None]))
        drawn += means[:origins, None]
        if column and np.isfinite(model.volume[column - 1]):
            paired = model.paired[:origins, column - 1].astype(float)
            errors[column - 1] = 1 + (paired @ drawn) / (paired @ amounts[:origins]) - model.volume[column - 1]
        amounts[:origins] += drawn
    return amounts, errors


def _reserves(model: _Model, steps: Array, draws: int, random: np.random.Generator) -> Array:
    latest, errors = _resampled(model, draws, random)
    # Gammas of one scale add to a gamma. So two draws serve every future cell: one for the rises, one for the falls.
    # `net` sums the origins that are being projected, and `gross` sums their sizes.
    net, gross, net_change, gross_change = np.zeros((4, draws))
    for column in range(model.columns.min(), len(steps)):
        factor = steps[column] + errors[column] if column < len(errors) else steps[column]
        joining = latest[model.columns == column]
        net += joining.sum(axis=0)
        gross += np.abs(joining).sum(axis=0)
        net_change += net * (factor - 1)
        gross_change += gross * np.abs(factor - 1)
        net *= factor
        gross *= np.abs(factor)
    if model.scale == 0:
        return net_change
    rises, falls = random.standard_gamma(
        np.abs([gross_change + net_change, gross_change - net_change]) / 2 / model.scale
    )
    return model.scale * (rises - falls)


@worksheet_function(
    example='=RESERVE_BOOTSTRAP({100,150,165,170;110,168,180,"";120,175,"","";130,"","",""}, 5)', apart=["factors"]
)
def reserve_bootstrap(
    triangle: Triangle,
    draws: Count = 10_000,
    seed: Whole = DEFAULT_SEED,
    factors: Factors | None = None,
    tail: Positive = 1.0,
) -> Column:
    """Simulated total reserves, by England and Verrall's over-dispersed Poisson bootstrap, with process error.

    The chain ladder is fitted to the past increments. Their Pearson residuals, times sqrt(n / (n - p)) for n increments
    and p parameters, are resampled into a new triangle, which is projected. Each future increment is then drawn from a
    gamma distribution, with variance the scale times its mean. A negative mean keeps its sign. An increment fitted as 0
    has no residual, and a hole joins the increments on either side of it.

    A selected factor moves by as much as the resampled one moves from the volume-weighted average. The tail, and any
    other factor with no data, adds process error only. Where a resampled column can add to nearly 0, some draws are
    extreme: compare their mean with the chain ladder reserve.

    Args:
        triangle: Cumulative amounts: a row for each origin, oldest first, and a column for each age.
        draws: How many reserves to simulate. Default 10,000.
        seed: The same seed gives the same draws. Default 1.
        factors: Selected age-to-age factors. Default, and for a blank: the volume-weighted average.
        tail: The factor to ultimate from the end of the last age-to-age factor. Default 1.
    """
    random = generator_for(seed, draws)
    triangle = without_room(triangle)
    volume = volume_factors(triangle)
    steps = np.append(selected_factors(volume, factors), tail)
    most = MOST_CELLS_TIMES_DRAWS // max(len(triangle), len(steps)) ** 2
    require(draws <= most, "draws is {}; for a triangle of this size the most is {}.", draws, most)
    model = _fitted(triangle, volume)
    require_factors(steps, model.columns.min())
    batch = 1 + _BATCH_AMOUNTS // max(triangle.shape)
    return np.concatenate(
        [_reserves(model, steps, min(batch, draws - done), random) for done in range(0, draws, batch)]
    )
