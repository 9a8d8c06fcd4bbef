"""Aggregate probabilities by Fourier transform.

A transform of length N folds the probability at k + N onto k. Damping the severity by e^(-tilt k / N) first, and
undoing that afterwards, shrinks what is folded by e^-tilt, at the price of magnifying rounding errors.
"""

import math

import numpy as np
import scipy

from xlcasact.catalogue import Array
from xlcasact.distributions.counting import ClaimCounts, chance_of_no_loss, unmodified

_FOLDED_ALLOWED = 2e-15


def aggregate_by_transform(count: ClaimCounts, severity: Array, points: int) -> Array:
    """The first `points` probabilities of the total, right to about 1e-13. Those lost in rounding are 0."""
    plain, factor = unmodified(count)
    severity = severity[:points]
    reachable = math.exp(min(float(plain.log_pgf(np.float64(min(severity.sum(), 1) - 1))), 0))
    length = scipy.fft.next_fast_len(2 * points, real=True)
    tilt = 14.0
    found = _damped(plain, severity, points, length, tilt)
    # Only what lies beyond the grid can have been folded, and that much is known.
    if (reachable - 1 - found.sum()) * math.exp(-tilt) > _FOLDED_ALLOWED:
        length, tilt = scipy.fft.next_fast_len(4 * points, real=True), 36.0
        found = _damped(plain, severity, points, length, tilt)
    scale = min(1.0, 2 * plain.mean)
    noise = (
        scale * 2e-16 * max(1.0, math.sqrt(plain.mean)) / math.sqrt(points) * np.exp(tilt / length * np.arange(points))
    )
    probabilities = np.where(found > noise + scale * math.exp(-36.0) * (tilt > 14), factor * found, 0.0)
    probabilities[0] = chance_of_no_loss(count, severity[0])
    return probabilities


def _damped(count: ClaimCounts, severity: Array, points: int, length: int, tilt: float) -> Array:
    """The probabilities, with 1 taken from the first: that keeps their digits when claims are rare."""
    damping = np.exp(-tilt / length * np.arange(points))
    damped = severity * damping[: len(severity)]
    damped[0] -= 1
    transform = scipy.fft.rfft(damped, length)
    del damped
    # In pieces, so that the working arrays stay small beside the transform.
    for piece in np.array_split(transform, 1 + len(transform) // 2**16):
        piece[:] = _exp_less_one(count.log_pgf(piece))
    return scipy.fft.irfft(transform, length, overwrite_x=True)[:points] / damping


def _exp_less_one(exponent: Array) -> Array:
    result = np.full_like(exponent, -1.0)
    matters = exponent.real > -40
    result[matters] = scipy.special.expm1(exponent[matters])
    return result


def survival_in_window(
    count: ClaimCounts, severity: Array, start: int, points: int, added_variance: float = 0.0
) -> Array:
    """P(total > k) for `points` values of k from `start`, below which the total has no probability to speak of.

    If the severity's probabilities add to less than 1, this is the chance of a total above k with no claim among the
    missing. `added_variance`, in squared steps, is what the grid added to the total; it is taken out again if the
    total is smooth enough for that.
    """
    length, tilt = scipy.fft.next_fast_len(4 * points, real=True), 32.0
    missing = max(1 - severity.sum(), 0.0)
    missing = missing if missing > 1e-12 else 0.0
    above = np.cumsum(severity[:0:-1])[::-1]
    log_z = -(tilt + 2j * math.pi * np.arange(length // 2 + 1)) / length
    # E[z^X] - 1 is (z - 1) times the transform of P(X > k), a form that keeps its digits near z = 1.
    transform = scipy.fft.rfft(above * np.exp(-tilt / length * np.arange(len(above))), length) if len(above) else 0
    exponent = count.log_pgf(scipy.special.expm1(log_z) * transform - missing)
    log_reachable = float(count.log_pgf(np.float64(-missing)))
    undamping = np.exp(tilt / length * np.arange(points))
    if not start:
        probabilities = scipy.fft.irfft(_exp_less_one(exponent), length)[:points] * undamping
        return math.expm1(log_reachable) - np.cumsum(probabilities)
    exponent -= start * log_z
    band = int(np.argmax(exponent.real < -50))
    correction = -added_variance * log_z[:band] ** 2 / 2
    if band and correction[-1].real < 20:
        exponent[:band] += correction
    transform = np.zeros_like(exponent)
    transform[exponent.real > -50] = np.exp(exponent[exponent.real > -50])
    return math.exp(log_reachable) - np.cumsum(scipy.fft.irfft(transform, length)[:points] * undamping)
